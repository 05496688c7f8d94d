"""Missing values, against the dense Gaussian formulas and R."""

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import toeplitz
from scipy.stats import multivariate_normal

import symarma as sa
from symarma.likelihood.batched import Objective
from symarma.likelihood.gaps import ManyGapsObjective

TRUTH = sa.ARMA([0.7], [0.4], 2.0, 5.0)


def with_gaps(n, count, model=TRUTH):
    x = model.simulate(n, seed=1)
    x[np.random.default_rng(2).choice(n, count, replace=False)] = np.nan
    return x


@pytest.mark.parametrize("criterion", ["ml", "css", "uls"])
@pytest.mark.parametrize(
    "p, q, options", [(1, 1, {}), (3, 0, {"d": 1}), (0, 2, {"d": 2}), (1, 0, {"seasonal": (0, 1, 1, 4)})]
)
def test_the_banded_and_the_dense_criteria_agree(criterion, p, q, options):
    x, chance = with_gaps(90, 25), np.random.default_rng(0)
    x[-1] = np.nan
    x[:3] = 5 if criterion == "css" else np.nan  # css takes them as given
    design = sa.fit(x, p, q, missing="allow", regressors=chance.normal(size=90), **options)._design
    points = chance.uniform(-0.2, 0.2, (3, sum(design.parametrization.order)))
    found = []
    for objective in (Objective(design, criterion), ManyGapsObjective(design, criterion)):
        at, units = objective(points), objective.to_regression
        regression = objective.offset + at.regression @ units.T
        variance = at.sigma2 * objective.scale**2
        spread = at.sigma2[:, None, None] * (units @ at.spread @ units.T)
        found.append([at.cost + objective.constant, at.gradient, variance, regression, spread])
    for dense, banded in zip(*found):
        assert banded == pytest.approx(dense, rel=1e-7, abs=1e-7)


def test_likelihood_residuals_and_forecasts_are_those_of_the_observed_values():
    x = with_gaps(120, 50)
    found = sa.fit(x, 1, 1, missing="allow")
    seen, mean = np.flatnonzero(~np.isnan(x)), found.model.mean
    covariance = toeplitz(found.model.autocovariance(122))
    past, cross = covariance[np.ix_(seen, seen)], covariance[120:, seen]
    assert found.loglikelihood == pytest.approx(
        multivariate_normal(cov=past).logpdf(x[seen] - mean), abs=1e-9
    )
    scores = np.linalg.solve(np.linalg.cholesky(past), x[seen] - mean)
    assert found.residuals[seen] == pytest.approx(scores * found.model.sigma2**0.5)
    forecast, weights = found.forecast(3), np.linalg.solve(past, cross.T).T
    assert forecast.mean == pytest.approx(mean + weights @ (x[seen] - mean))
    assert forecast.standard_error**2 == pytest.approx(np.diag(covariance[120:, 120:] - weights @ cross.T))


def test_a_long_series_with_a_fifth_missing():
    found = sa.fit(with_gaps(10_000, 2000), 1, 1, missing="allow")
    assert found.converged and found.observations == 8000
    assert found.loglikelihood == pytest.approx(found.maxima[0].loglikelihood, abs=1e-6)
    for name, true in {"ar1": 0.7, "ma1": 0.4, "mean": 5, "sigma2": 2}.items():
        assert abs(found.estimates[name] - true) < 4 * found.estimate_errors[name]


def test_a_gap_in_a_regressor_is_a_gap_in_the_series():
    x, z = TRUTH.simulate(60, seed=3), np.cos(np.arange(60.0))
    holes = np.isin(np.arange(60), [0, 17, 18])
    found = sa.fit(x, 1, 0, regressors=np.where(holes, np.nan, z), missing="allow")
    same = sa.fit(np.where(holes, np.nan, x), 1, 0, regressors=z, missing="allow")
    assert found.estimates == pytest.approx(same.estimates, rel=1e-6) and "regressor" in found.notes[0]
    with pytest.raises(sa.InputError, match="regressor"):
        sa.fit(x, 1, 0, regressors=np.where(holes, np.nan, z))


def test_future_regressors_are_matched_by_their_dates():
    dates = pd.date_range("2000-01-01", periods=50, freq="MS")
    table = pd.DataFrame({"z": np.cos(np.arange(50.0))}, dates)
    found = sa.fit(pd.Series(TRUTH.simulate(40, seed=3), dates[:40]), 1, 0, regressors=table[:40])
    right = found.forecast(2, regressors=table.to_numpy()[40:42]).mean.tolist()
    for rows in (
        table,
        table[::-1][:10].sort_index(),
        table.to_period("M"),
        table[40:42].reset_index(drop=True),
    ):
        assert found.forecast(2, regressors=rows).mean.tolist() == right
    for rows in (table[:2], table[41:43], table[39:41]):
        with pytest.raises(sa.InputError, match="needs 2003-05-01 to 2003-06-01"):
            found.forecast(2, regressors=rows)


@pytest.mark.parametrize(
    "model", ["(1 - a B) X = e", "(1 - a B) X = (1 + b B) e", "(1 - a B - B^2/10) X = e"]
)
def test_a_search_that_ends_at_its_bound_has_not_converged(model):
    walk = np.cumsum(np.random.default_rng(0).choice([-1.0, 1.0], 30))
    found = sa.fit(1e6 + walk, model=model, mean=False)
    assert not found.converged or found.model.sigma2 < 2


def test_one_difference_is_enough_for_a_variance():
    found = sa.fit([5, 1, 2, 3, 4, 5, 6, 7], 0, 0, seasonal=(0, 1, 0, 7))
    assert found.forecast(2).mean.tolist() == [1, 2] and found.model.sigma2 == pytest.approx(4)
    assert found.aicc == np.inf and "could not be made" in found.summary().text


def test_gaps_that_hide_the_odd_lags_are_noted():
    y = sa.ARMA([0.8]).simulate(100, seed=1)
    y[1::2] = np.nan
    assert any("a multiple of 2 steps" in note for note in sa.fit(y, 1, 0, missing="allow").notes)


@pytest.mark.parametrize("as_dates", [False, True])
def test_future_regressors_are_matched_by_any_labels(as_dates):
    pandas = pytest.importorskip("pandas")
    index = pandas.date_range("2010", periods=22, freq="MS").date if as_dates else range(1990, 2012)
    x = pandas.Series(np.random.default_rng(0).normal(size=22), index, name="x")
    found = sa.fit(10 * x[:20] + np.arange(20) % 3, 0, 0, regressors=x[:20])
    expected = found.forecast(2, regressors=x.to_numpy()[20:]).mean
    assert list(found.forecast(2, regressors=x[::-1]).mean) == list(expected)
    with pytest.warns(sa.SymarmaWarning, match="by position"):
        found.forecast(2, regressors=pandas.Series([1.0, 2.0], ["a", "b"], name="x"))

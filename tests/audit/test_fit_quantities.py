"""Each quantity of a fit is the project's own by default, and its other definitions match closed forms."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import symarma as sa
from symarma.audit.claims.given import Given
from symarma.audit.fits import coefficients, diagnostics
from symarma.audit.fits.context import FitContext
from symarma.audit.fits.placing import Box
from symarma.audit.fits.reading import Reading
from symarma.audit.fits.table import FitTable
from symarma.audit.programs import profiles
from symarma.likelihood.batched import SEARCHES

from ..claims import check, failures, series_of, significant

X = (sa.ARMA([0.5, -0.4], [0.4]).simulate(90, seed=5) + 9).round(3)
GAPPED = np.where(np.isin(np.arange(90), [1, 40, 88]), np.nan, np.cumsum(X).round(3))
CASES = {
    "plain": (X, {"p": 2, "q": 1}),
    "white": (X, {"p": 0, "q": 0, "mean": False}),
    "css": (X, {"p": 2, "q": 1, "method": "css"}),
    "uls": (X, {"p": 2, "q": 1, "method": "uls"}),
    "css with gaps": (GAPPED, {"p": 1, "q": 1, "d": 1, "mean": "drift", "method": "css"}),
    "drift with gaps": (GAPPED, {"p": 2, "q": 0, "d": 1, "mean": "drift"}),
    "seasonal": (GAPPED, {"p": 2, "q": 0, "d": 1, "seasonal": [0, 1, 0, 4]}),
    "written": (X, {"model": "(1 - a B + 0.4 B^2) X = (1 + b B) e", "regressors": {"t": list(range(90))}}),
}


def wrong(numbers, series=X, digits=5, **given):
    return failures({"series": series_of(series), **given}, numbers, digits)


def estimates(fit):
    return {"estimates": dict(fit.estimates)}


@pytest.mark.parametrize("name", CASES)
def test_what_the_fit_reports_is_confirmed(name):
    series, options = CASES[name]
    fit, future = sa.fit(series, missing="allow", **options), {"t": list(range(90, 95))}
    later, test = fit.forecast(5, regressors=future if name == "written" else None), fit.ljung_box(10)
    numbers = estimates(fit) | {key: getattr(fit, key) for key in ("loglikelihood", "aic", "aicc", "bic")}
    numbers |= {"n": fit.observations, "ljung_box": test.statistic, "ljung_box_p": test.p_value}
    numbers |= {
        "forecast": later.mean,
        "forecast_errors": later.standard_error,
        "forecast_lower": later.lower,
    }
    if errors := list(fit.estimate_errors.values())[:-1]:
        numbers["standard_errors"] = errors
    given = {"series": series_of(series), "software": "symarma", "lags": 10, **options}
    given |= {"future": future} if name == "written" else {}
    found = failures(given, numbers, 4, passing=["confirmed"])
    assert found == []


def test_the_expected_information_of_an_autoregression():
    fit = sa.fit(X, 1, 0)
    errors = [np.sqrt((1 - fit.estimates["ar1"] ** 2) / len(X))]
    assert wrong(estimates(fit) | {"standard_errors": errors}, p=1, q=0) == []


def test_conditional_least_squares_is_a_regression_on_the_past():
    from statsmodels.api import OLS

    found = OLS(X[2:], np.column_stack([X[1:-1], X[:-2], np.ones(88)])).fit()
    numbers = {"ar": found.params[:2], "constant": found.params[2], "constant_error": found.bse[2]}
    numbers |= {"standard_errors": found.bse, "p_values": found.pvalues, "upper": found.conf_int()[:, 1]}
    numbers |= {"sigma2": found.scale, "sum_of_squares": found.ssr, "bic": found.bic}
    numbers |= {"degrees_of_freedom": int(found.df_resid), "covariances": found.cov_params()}
    numbers["correlations"] = found.cov_params() / np.outer(found.bse, found.bse)
    table = {key: numbers[key] for key in ("ar", "constant", "standard_errors", "p_values", "upper")}
    table["degrees_of_freedom"] = numbers["degrees_of_freedom"]
    assert check("fit", {"p": 2, "q": 0, "method": "css"}, significant(table, 5)).ok
    given = {"p": 2, "q": 0, "method": "css", "software": "gretl"}
    del numbers["p_values"], numbers["upper"]  # gretl has the normal law
    assert wrong(numbers, **given) == []
    for key in ("constant_error", "degrees_of_freedom", "covariances", "correlations"):
        found = wrong(numbers | {key: numbers[key] * 2}, **given)
        assert {x.split("[")[0] for x in found} == {key}


@pytest.mark.parametrize("key", ["rmse", "mae", "mape", "ljung_box_df", "box_pierce_df"])
def test_accuracy_and_the_freedom_of_tests(key):
    errors = X - X.mean()
    known = {"rmse": errors.std(), "mae": abs(errors).mean(), "mape": 100 * abs(errors / X).mean()}
    for factor, expected in [(1, []), (2, [key])]:
        assert wrong({key: known.get(key, 10) * factor}, p=0, q=0, lags=10) == expected


def test_roots_and_their_periods():
    """1 - z/2 + z²/4 vanishes at 2 exp(±iπ/3). They need no data."""
    claim = {"ar": ["0.50000", "-0.25000"], "ma": ["0.50000"], "ar_roots": ["1.000±1.732i"]}
    claim |= {"ar_moduli": ["2.000"] * 2, "ar_periods": ["6.00"] * 2}
    claim |= {"ma_roots": ["-2.000"], "ma_frequencies": ["0.500"]}
    assert {x.verdict for x in check("fit", {"p": 2, "q": 1}, claim).results[3:]} == {"consistent"}
    assert not check("fit", {"p": 2, "q": 1}, claim | {"ar_periods": ["6.10"]}).ok


@pytest.mark.parametrize(
    "centre",
    ["median", "mean"],
)
def test_forecasts_are_transformed_back(centre):
    from scipy.stats import lognorm

    fit = sa.fit(np.log(X), 1, 0)
    later = fit.forecast(5)
    law = lognorm(later.standard_error, scale=np.exp(later.mean))
    numbers = {"forecast": getattr(law, centre)(), "forecast_upper": law.ppf(0.975)}
    assert wrong(estimates(fit) | numbers, p=1, q=0, transform="log") == []


@pytest.mark.parametrize("criterion", ["aic", "bic"])
def test_the_selected_order(criterion):
    best = sa.select_order(X, 2, 1, criterion).best.model.order
    assert wrong({"selected_order": list(best)}, p=2, q=1, criterion=criterion) == []


def test_the_criteria_of_astsa():
    fit, n, k = sa.fit(X, 2, 1), len(X), 4
    for aicc in (
        fit.aic / n + (2 * k**2 + 2 * k) / (n - k - 1) / n,
        np.log(fit.model.sigma2) + (n + k) / (n - k - 2),
    ):
        assert wrong(estimates(fit) | {"aicc": aicc}, p=2, q=1, software="R") == []


def context_of(series, **given):
    return FitContext(Given(series=[None if np.isnan(x) else Fraction(str(x)) for x in series], **given), {})


def test_a_model_that_is_not_stationary_has_no_likelihood():
    with np.errstate(all="ignore"):
        assert np.isnan(context_of(X, p=1, q=0).view("exact", np.array([1.01, 9])).loglikelihood)


@pytest.mark.parametrize("orders", [{"d": 1}, {"d": 2}, {"d": 1, "seasonal": (0, 1, 0, 4)}])
def test_the_exact_filter_does_not_settle_while_differences_use_values_up(orders):
    """Its variances are those of an MA(1) of the differences."""
    view = context_of(X, p=0, q=1, mean=False, **orders).view("exact", np.array([0.8]))
    powers = 0.8 ** (2 * np.arange(1, view.n + 1))
    assert view.n == len(X) - view.used_up
    assert view.counted(view.found)[1][0] == pytest.approx((1 - 0.64 * powers) / (1 - powers))


def test_every_option_of_a_profile_means_something_of_its_own():
    """A misspelt one would raise, or fall through to the meaning of another."""
    options = {"squares": {"plain", "all plain"}, "forecasts": {"recursion"}}  # what the code falls back on
    for profile in (x for method in SEARCHES for x in profiles(method)):
        for topic, names in profile.options.items():
            options.setdefault(topic, set()).update(names)
    formulas = coefficients.FORMULAS | diagnostics.FORMULAS
    numbers = "n sigma2 loglikelihood aicc constant_error ljung_box ljung_box_df degrees_of_freedom".split()
    claim = dict.fromkeys(numbers, "<1e9") | {"p_values": ["<2"], "forecast_upper": ["<1e9"]}
    given, own = {"p": 1, "q": 1, "d": 1, "mean": "drift", "lags": 5, "transform": "log"}, profiles("ml")[0]
    settings = [
        (context_of(np.cumsum(X)[:30].round(3), **given), {}),
        (context_of(np.append(GAPPED[:30], np.nan), **given), {"start": ["R's"]}),
        (context_of(X[:30], **given | {"d": 2, "seasonal": (0, 1, 0, 4)}), {"start": ["conditional"]}),
    ]

    def meaning(topic, name):
        for context, others in settings:
            table, box = FitTable(claim, context), Box(np.array([0.3, 0.6, 0.1]), [])
            profile = replace(own, options={**own.options, **others, topic: [name]})
            reading = Reading(context, table, box, profile, formulas)
            yield from (reading.span(key).tobytes() for key in claim)

    with np.errstate(all="ignore"):
        for topic, names in options.items():
            meanings = {}
            for name in names:
                assert meanings.setdefault(tuple(meaning(topic, name)), name) == name, topic

"""Burg's and the innovations estimators, against the textbook, R and statsmodels."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import toeplitz
from statsmodels.regression.linear_model import burg as their_burg
from statsmodels.tsa.arima.datasets.brockwell_davis_2002.data.dowj import dowj
from statsmodels.tsa.arima.datasets.brockwell_davis_2002.data.lake import lake
from statsmodels.tsa.stattools import innovations_algo

import symarma as sa
from symarma.algebra.rings import solve_exactly
from symarma.estimate.methods.autoregressive import burg, burg_recursion
from symarma.estimate.methods.innovations import ar_equations, innovations, ma_from_weights
from symarma.estimate.result import Sample
from symarma.numeric.levinson import innovations_recursion

LAKE, DOW = np.asarray(lake), np.diff(dowj)


def sample(x, p, q):
    return Sample(np.asarray(x) - np.mean(x), p, q, True)


@pytest.mark.parametrize(
    "method, x, p, q, printed",
    [
        (burg, DOW, 1, 0, [0.4371, 0.1423]),
        (burg, LAKE, 2, 0, [1.0449, -0.2456, 0.4706]),
        (innovations, DOW, 0, 2, [0.4269, 0.2704, 0.1470]),
        (innovations, LAKE, 1, 1, [0.7234, 0.3596, 0.4757]),
    ],
)
def test_brockwell_and_davis(method, x, p, q, printed):
    model = method(sample(x, p, q)).model
    assert [*model.ar, *model.ma, model.sigma2] == pytest.approx(printed, abs=5e-5)


def test_burg_on_fractions_gives_both_of_rs_variances():
    x = [Fraction(str(value)) for value in LAKE]
    mean = sum(x) / len(x)
    ar, sigma2, levinson = burg_recursion([value - mean for value in x], 2)
    assert {type(value) for value in (*ar, sigma2, levinson)} == {Fraction}
    from_r = [1.0449266513859314, -0.2455983980725726, 0.4705717513147623, 0.4788715420508040]
    assert [*ar, sigma2, levinson] == pytest.approx(from_r, rel=1e-12)


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.integers(0, 999), st.integers(1, 6), st.sampled_from([1e-150, 1.0, 1e150]))
def test_statsmodels_agrees(seed, order, scale):
    x = sa.ARMA([0.5], [0.3]).simulate(80, seed=seed)
    ar, sigma2 = their_burg(x, order)
    model = burg(sample(x * scale, order, 0)).model
    assert [*model.ar, model.sigma2 / scale**2] == pytest.approx([*ar, sigma2], rel=1e-9)
    gamma = sa.sample_autocovariance(x, order + 3)
    theta, variances = innovations_algo(gamma, nobs=order + 4)
    model = innovations(sample(x * scale, 0, order), recursions=order + 3).model
    assert model.ma == pytest.approx(theta[-1, :order], rel=1e-9)
    assert innovations_recursion(gamma)[len(gamma) - 1 :] == pytest.approx(variances, rel=1e-9)


@pytest.mark.parametrize("p, q", [(2, 0), (0, 2), (3, 1), (1, 3)])
def test_true_weights_give_the_model_back_exactly(p, q):
    model = sa.ARMA(["1/2", "-1/3", "1/7"][:p], ["1/4", "1/5", "-1/6"][:q])
    weights = model.ma_weights(p + q)[1:]
    ar = solve_exactly(ar_equations(weights, p, q))
    assert sa.ARMA(ar, ma_from_weights(weights, ar, q)) == model


def test_standard_errors_are_the_delta_methods():
    found = sa.fit(LAKE, 1, 1, "innovations")
    _, one, two = found.model.ma_weights(2)
    covariance = np.array([[1, one], [one, 1 + one**2]]) / len(LAKE)
    slopes = np.array([[-two / one**2, 1 / one], [1 + two / one**2, -1 / one]])  # of ψ2/ψ1 and ψ1 - ψ2/ψ1
    errors = found.standard_errors
    assert [*errors["ar"], *errors["ma"]] == pytest.approx(np.diag(slopes @ covariance @ slopes.T) ** 0.5)


def test_standard_errors_at_high_orders():
    x = sa.ARMA([0.5]).simulate(900, seed=1)
    found = sa.fit(x, 30, 0, "burg")
    model, errors = found.model, found.standard_errors
    information = 900 * toeplitz(model.autocovariance(29)) / model.sigma2
    assert errors["ar"] == pytest.approx(np.linalg.inv(information).diagonal() ** 0.5, rel=1e-12)
    assert errors["sigma2"] == pytest.approx(model.sigma2 * (2 / 900) ** 0.5)
    assert errors["mean"] == pytest.approx((model.sigma2 / 900) ** 0.5 / (1 - sum(model.ar)))
    found = sa.fit(x, 0, 60, "innovations")
    squares = np.cumsum(np.square([1, *found.model.ma[:-1]]))  # Brockwell and Davis, section 5.1.3
    assert found.standard_errors["ma"] == pytest.approx((squares / 900) ** 0.5, rel=1e-12)


@pytest.mark.parametrize("method", [burg, innovations])
def test_white_noise(method):
    assert method(sample(DOW, 0, 0)).model.sigma2 == pytest.approx(DOW.var())


def test_refusals():
    with pytest.raises(sa.InputError, match="pure AR"):
        burg(sample(LAKE, 1, 1))
    for p in (1, 2):
        with pytest.raises(sa.NoSolutionError, match="no noise"):
            burg(sample([1.0, -1.0] * 9, p, 0))
    for recursions, cause in [(1, "at least 2"), (98, "fewer than"), (2.5, "whole"), (999, "limit")]:
        with pytest.raises(sa.SymarmaError, match=cause):
            innovations(sample(LAKE, 1, 1), recursions=recursions)
    with pytest.raises(sa.NoSolutionError, match="positive definite"):
        innovations(sample(LAKE, 0, 1), "n-k", 90)
    assert "not invertible" in innovations(sample(LAKE, 0, 1)).notes[0]

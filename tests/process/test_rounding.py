"""Rounding decides nothing: not the side of the circle on which a root lies, nor whether a model exists."""

import warnings
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import firwin
from sympy import sqrt

import symarma as sa
from symarma import ARMA, derive
from symarma.core.errors import SymarmaWarning
from symarma.core.numbers import exact
from symarma.numeric.polynomials import from_roots, lagged_products, multiply
from symarma.numeric.roots import placement
from symarma.numeric.sensitivity import model_error
from symarma.process.identify import identify_quietly

TINY = F(1, 10**40)
SIZES = st.sampled_from([F(1, 2), F(2), F(1), F(-1), 1 - TINY, 1 + TINY, F(-3), F(-1, 3), F(9, 10)])
TURNS = st.sampled_from([(1,), (F(3, 5), F(4, 5)), (0, 1), (F(-5, 13), F(12, 13))])
METHODS = pytest.mark.parametrize("method", ["tovstik", "yule-walker"])


def ar_place(model):
    return placement([F(1), *(-exact(x) for x in model.ar)])


def ma_place(model):
    return placement([F(1), *map(exact, model.ma)])


def near(value, truth, digits=28):
    return abs(exact(value) - exact(sympy.S(truth))) < F(1, 10**digits)


@given(st.lists(st.tuples(SIZES, TURNS), max_size=5))
def test_roots_are_counted_on_each_side(roots):
    polynomial = [F(x) for x in from_roots([[size * x for x in turn] for size, turn in roots])]
    inside = sum(len(turn) for size, turn in roots if abs(size) > 1)
    assert placement(polynomial) == (inside, sum(len(turn) for size, turn in roots if abs(size) == 1))


@given(st.lists(st.integers(-1, 1), max_size=5), st.lists(st.integers(-2, 2), max_size=4))
def test_roots_are_counted_when_the_ends_mirror_each_other(end, middle):
    polynomial = [F(x) for x in (1, *end, *middle, *end[::-1], 1)]
    sizes = abs(np.roots(np.array(polynomial[::-1], float)))
    inside, on = placement(polynomial)
    assert sum(sizes < 0.99) <= inside <= inside + on <= sum(sizes < 1.01)


@given(st.lists(st.sampled_from([1.0, -1.0, 1.0001, 0.9999, 1.00001, 3.0, 0.7, -1.3]), max_size=7))
def test_float_roots_keep_their_places(roots):
    wanted = (sum(abs(r) < 1 for r in roots), sum(abs(r) == 1 for r in roots))
    assert ar_place(ARMA.from_roots(ar=roots)) == ma_place(ARMA.from_roots(ma=roots)) == wanted


def test_every_way_to_a_model_keeps_a_root_outside():
    a = sympy.Symbol("a")
    models = [
        ARMA(ar=[1 - TINY]).invertible(digits=20),
        ARMA(ar=[1 - TINY], ma=[2]).invertible(digits=20),
        ARMA(ar=[1 - sqrt(2) / 10**90], ma=[2]).invertible(digits=20),
        ARMA.from_roots(ar=[1.0001] * 5),
        ARMA([1 - a]).subs({a: 1e-30}),
        ARMA([F(3, 2) - TINY, -(1 - TINY) / 2], [-0.5]).reduced(),
        ARMA.from_convention("lag-polynomial", [1 + TINY, -1.0], [1]),
        ARMA([1 - TINY], sigma2=1.0).downsample(2),
        ARMA.from_roots(ar=[0.3, 7.0], ma=[0.3]),
    ]
    assert [model.is_stationary for model in models] == [True] * len(models)
    assert ARMA(ma=[1 - TINY], sigma2=1.0).truncated("0.01").is_invertible
    assert ARMA(ma=[1 + TINY]).invertible(digits=20).is_invertible
    assert all(type(x) is float for x in ARMA.from_roots(ar=[1.1, 3.0]).ar)


@pytest.mark.parametrize(
    ("covariances", "on"),
    [([8, 5, 1], 1), ([8.0, 5.0, 1.0], 1), (lagged_products([F(1), 2, 2, 2, 1]), 4)]
    + [(lagged_products(multiply([F(1), 1, -1, 1, 1], [1, 3])), 2)],
)
def test_unit_roots_of_a_factor_stay_on_the_circle(covariances, on):
    model = sa.identify(covariances, 0, len(covariances) - 1)
    assert ma_place(model) == (0, on)
    assert np.allclose(np.array(model.autocovariance(len(model.ma)), float), np.array(covariances, float))


@METHODS
def test_a_common_irrational_scale(method):
    model = sa.identify([3 * sqrt(3), 2 * sqrt(3), sqrt(3)], 0, 2, method=method)
    assert model.ma == (1, 1) and near(model.sigma2, sqrt(3))


@METHODS
def test_irrational_covariances_are_enclosed(method):
    truth = ARMA([sqrt(2) / 3], [sqrt(2) / 2], 2)
    model = sa.identify(truth.autocovariance(2), 1, 1, method=method)
    assert near(model.ar[0], truth.ar[0]) and near(model.ma[0], truth.ma[0]) and near(model.sigma2, 2)
    with pytest.raises(sa.NoSolutionError, match="spectrum"):
        sa.identify([2, sqrt(2)], 0, 1, method=method)
    with pytest.raises(sa.NotStationaryError):
        sa.identify([4, 1, sqrt(2)], 1, 1, method=method)


def test_irrational_covariances_near_a_boundary_get_no_false_refusal():
    assert sa.identify([1, 1 - sqrt(2) / 10**150], 1, 0).is_stationary
    with pytest.raises(sa.PrecisionError):
        sa.identify([4, 2 * sqrt(2), 1], 0, 2)  # θ = (√2, 1), with both roots on the circle
    with pytest.raises(sa.NoSolutionError, match=r"singular.*ARMA\(1,0\)"):
        sa.identify([4, 2 * sqrt(2), 2, sqrt(2)], 2, 1)


def test_long_aggregates():
    model = ARMA([0.1], [0.4]).aggregate(365)
    assert model.ar == (0.0,)
    for source in ARMA([0.1], [0.4]), ARMA([0.5123456789012345, 0.3123456789012345], [0.4]):
        gamma = source.autocovariance(730)
        lags = np.subtract.outer(np.arange(365), np.arange(365))
        sums = [gamma[abs(lags + shift)].sum() for shift in (0, 365)]
        assert np.allclose(source.aggregate(365).autocovariance(1), sums, rtol=1e-12)


@pytest.mark.parametrize("taps", [17, 18, 51])
def test_a_float_filter_becomes_minimum_phase(taps):
    h = firwin(taps, 0.273)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SymarmaWarning)
        model = ARMA(ma=h[1:] / h[0], sigma2=h[0] ** 2).invertible()
    assert ma_place(model).inside == 0 and all(type(x) is float for x in model.ma)
    assert np.allclose(
        model.autocovariance(taps - 1), np.correlate(h, h, "full")[taps - 1 :], rtol=0, atol=1e-12
    )
    if taps == 17:
        assert model.sigma2**0.5 == pytest.approx(0.0174336475, abs=1e-10)


def test_float_covariances_that_dip_by_their_rounding():
    h = np.ones(5) / 5
    with pytest.warns(SymarmaWarning, match="dips below"):
        model = sa.identify(np.correlate(h, h, "full")[4:], 0, 4)
    assert np.allclose(model.ma, 1) and ma_place(model).inside == 0
    with pytest.raises(sa.NoSolutionError):
        sa.identify([2 / 3, 1 / 3 + 1e-12], 0, 1)


def test_the_estimated_error_is_the_error_that_rounding_makes():
    truth = ARMA.from_roots(ar=["1.1", "1.2"], ma=["1.25", "-1.5"])
    gamma, step = truth.autocovariance(4), F(1, 10**20)
    for k in range(5):
        rounding = [step * (j == k) for j in range(5)]
        moved = sa.identify([g + r for g, r in zip(gamma, rounding)], 2, 2, digits=40)
        changes = [abs(exact(x) - y) / abs(truth.ar[0]) for x, y in zip(moved.ar, truth.ar)]
        changes += [abs(exact(x) - y) for x, y in zip((*moved.ma, moved.sigma2), (*truth.ma, 1))]
        estimate = model_error(gamma, rounding, truth.ar, [F(1), *truth.ma])
        assert estimate * 3**0.5 / float(max(changes)) == pytest.approx(1, rel=1e-4)


def test_rounded_input_that_leaves_few_digits_is_warned_of():
    gamma = ARMA.from_roots(ma=["1.01"] * 3).autocovariance(3)
    floats = [float(g * F(1, 3)) for g in gamma]
    solver = derive.moments(0, 3).solver()
    clustered = ARMA(-np.poly([0.9, 0.901, 0.902, 0.903])[1:], np.poly([0.7] * 4)[1:])
    for call in (
        lambda: sa.identify(floats, 0, 3),
        lambda: solver(*floats),
        clustered.ar_roots,
        clustered.ma_roots,
    ):
        with pytest.warns(SymarmaWarning, match="rounding alone leaves only about"):
            call()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert identify_quietly(floats, 0, 3).is_invertible
        assert isinstance(sa.identify(gamma, 0, 3).sigma2, mpmath.mpf)
        sa.identify(ARMA([0.5, 0.2], [0.4]).autocovariance(3), 2, 1)
        derive.moments(0, 3).solver("numpy")(*floats)
        ARMA([1.0, -0.25]).ar_roots()
        ARMA([0.51, 0.23]).ar_roots()

"""Formulas in k, h and n, against the recursions that give one value at a time."""

from fractions import Fraction as F
from itertools import accumulate

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational as R

from symarma import ARMA, InputError, LimitError, NotStationaryError
from symarma.numeric.polynomials import negated, product

a, b, theta, Theta, sigma2, k, h = sympy.symbols("a b theta Theta sigma2 k h")
POINT = {a: R(2, 3), b: R(-3, 5), theta: R(4, 5), Theta: R(-1, 3), sigma2: R(3, 2)}


def lag(value, period=1):
    return [1, *[0] * (period - 1), value]


def model_of(ar, ma=(), variance=1):
    return ARMA(negated(product(ar)[1:]), product(ma)[1:], variance)


def check(formula, values, symbol=k, first=0, lags=None):
    assert not formula.has(sympy.I, sympy.Float)
    formula = formula.subs(POINT)
    for j in lags or range(first, first + len(values)):
        got, expected = formula.subs(symbol, j), sympy.S(values[j - first])
        assert abs(sympy.N(got, 50) - expected) <= 1e-35 * (1 + abs(expected)), j


def check_weights(model, last, lags=None):
    numbers = model.subs({x: v for x, v in POINT.items() if sympy.Tuple(*model._values).has(x)})
    psi = numbers.ma_weights(last)
    check(model.ma_weights_formula(k), psi, lags=lags)
    check(model.ar_weights_formula(k), numbers.ar_weights(last), lags=lags)
    sums = list(accumulate(numbers.sigma2 * x**2 for x in psi))
    check(model.forecast_variance(h), sums, h, 1, lags and [j + 1 for j in lags])
    assert numbers.forecast_variance(last + 1) == sums[-1]


inside = st.sampled_from([F(1, 2), F(-1, 2), F(1, 4), F(-2, 3), F(1, 16)])
anywhere = inside | st.sampled_from([1, -1, -1, 2])
pairs = st.sampled_from([[1, -1, F(1, 2)], [1, F(1, 3), F(1, 4)], [1, F(-1, 2), F(-1, 4)]])


def factors(values):
    plain = st.lists(values.map(lag), max_size=2) | st.lists(pairs, max_size=2, unique_by=str).map(
        lambda x: x[:1] * len(x)
    )
    seasonal = st.tuples(st.lists(values, max_size=2), st.sampled_from([3, 4, 7]))
    return st.builds(lambda x, y: x + [lag(v, y[1]) for v in y[0]], plain, seasonal)


@settings(max_examples=6, deadline=None, derandomize=True)
@given(factors(anywhere), factors(anywhere))
def test_weights_and_forecast_variance_follow_the_recursion(ar, ma):
    check_weights(model_of(ar, ma, 2), 22)


@settings(max_examples=10, deadline=None, derandomize=True)
@given(factors(inside), factors(anywhere))
def test_covariances_and_the_variance_of_the_mean_follow_the_recursion(ar, ma):
    model = model_of(ar, ma, 2)
    check(model.autocovariance_formula(k), model.autocovariance(20))
    check(model.mean_variance(k), [model.mean_variance(n) for n in range(1, 21)], first=1)


@pytest.mark.parametrize(
    "ar, ma, period",
    [
        ([lag(-1), lag(-1, 52)], [lag(theta), lag(Theta, 52)], 52),
        ([lag(-a), lag(-b, 4)], [], 4),
        ([lag(-a)], [lag(Theta, 12)], 12),
        ([[1] * 12], [lag(theta)], 12),
        ([[1, -a, -b]], [lag(theta)], 3),
        ([lag(-a), lag(-a)], [], 3),
        ([lag(R(-1, 2)), lag(-b / 3, 4)], [lag(theta / 5)], 4),
    ],
)
def test_models_in_symbols(ar, ma, period):
    model = model_of(ar, ma, sigma2)
    check_weights(
        model, 5 * period + 2, [m * period + r for m in (0, 1, 2, 4) for r in (0, 1, 2, period - 1)]
    )
    assert not model.ma_weights_formula().has(sympy.RootSum)
    assert sympy.count_ops(model.ma_weights_formula()) < 80


@pytest.mark.parametrize(
    "ar, ma",
    [([], [theta]), ([a], [theta]), ([a], [1]), ([], [-1]), (["1/2"], [3]), (["1/2"], [-2]), ([a, b], [])],
)
def test_partial_correlations(ar, ma):
    numbers = ARMA(*([sympy.S(x).subs(POINT) for x in side] for side in (ar, ma)))
    check(ARMA(ar, ma).partial_autocorrelation_formula(), numbers.partial_autocorrelation(9))


def test_seasonal_covariances_in_symbols():
    model = model_of([lag(-a), lag(-b, 12)], variance=sigma2)
    numbers = model.subs({x: POINT[x] for x in (a, b, sigma2)})
    check(model.autocovariance_formula(), numbers.autocovariance(26))
    assert model.mean_variance(h).subs(POINT).subs(h, 17) == numbers.mean_variance(17)


def test_a_long_season_beside_a_plain_factor_in_symbols():
    model, lags = model_of([lag(-a), lag(-b, 120)]), [0, 1, 119, 120, 121, 250]
    check_weights(model, 250, lags)
    gamma = model.subs({a: POINT[a], b: POINT[b]}).autocovariance(250)
    check(model.autocovariance_formula(), gamma, lags=lags)


@pytest.mark.parametrize(
    "ar, ma",
    [([[1, -a / 2, -b / 2], lag(Theta, 3)], []), ([lag(-a), lag(-b), lag(Theta / 3, 4)], [lag(1 / theta)])],
)
def test_coefficients_that_are_quotients(ar, ma):
    model = model_of(ar, ma)
    numbers = model.subs({x: POINT[x] for x in sympy.Tuple(*model._values).free_symbols})
    check(model.autocovariance_formula(), numbers.autocovariance(9))


def test_sums_over_roots_can_be_taken_at_a_lag():
    check_weights(ARMA(["1/2", "-3/10", "1/5", "1/7"], [1]), 6)
    sparse = ARMA([a, *[0] * 10, b])
    formula = sparse.ma_weights_formula()
    assert formula.has(sympy.RootSum) and sympy.expand(formula.subs(k, 13)) == a**13 + 2 * a * b


def test_formulas_read_as_in_a_textbook():
    assert ARMA([1], [theta], sigma2).forecast_variance(h) == sigma2 * (1 + (h - 1) * (1 + theta) ** 2)
    assert ARMA([a], sigma2=sigma2).forecast_variance(h) == sigma2 * (1 - a ** (2 * h)) / (1 - a**2)
    assert ARMA([a], [theta]).ma_weights_formula().args[-1].expr == (a + theta) * a ** (k - 1)


def test_complex_roots_give_a_cosine_where_the_sign_is_known():
    r, w = sympy.symbols("r w", positive=True)
    for ar in ([1, "-1/2"], [r, -(r**2)], [2 * r * sympy.cos(w), -(r**2)]):
        formula = ARMA(ar).ma_weights_formula()
        assert formula.has(sympy.sin) and not formula.has(sympy.I)
        for point in ({r: R(1, 2), w: 1}, {r: R(1, 2), w: 4}):
            numbers = ARMA([sympy.S(x).subs(point) for x in ar])
            check(formula.subs(point), [sympy.Float(x, 45) for x in numbers.ma_weights(5, digits=45)])


@pytest.mark.parametrize(
    "call, error",
    [
        (lambda: ARMA([a]).ma_weights_formula(a), InputError),
        (lambda: ARMA([a]).ar_weights_formula("k"), InputError),
        (lambda: ARMA([a]).forecast_variance(0), InputError),
        (lambda: ARMA([a]).forecast_variance(h, digits=5), InputError),
        (lambda: ARMA(ma=[1, 2]).partial_autocorrelation_formula(), InputError),
        (lambda: ARMA([1]).partial_autocorrelation_formula(), NotStationaryError),
        (lambda: ARMA(range(1, 41)).ma_weights_formula(), LimitError),
        (lambda: ARMA([a, 0, 0, b, 1]).forecast_variance(h), LimitError),
        (lambda: ARMA(range(1, 21)).forecast_variance(h), LimitError),
        (lambda: model_of([lag(R(1, 3**400)), lag(theta, 500)]).ma_weights_formula(), LimitError),
        (lambda: model_of([lag(R(1, 3**40)), lag(R(1, 2), 500)]).autocovariance_formula(), LimitError),
    ],
)
def test_refusals(call, error):
    with pytest.raises(error):
        call()


def test_a_double_root_with_a_radical_beside_its_symbol():
    root = sympy.Symbol("a") / sympy.sqrt(2)
    formula = ARMA([2 * root, -(root**2)]).ma_weights_formula()
    (lag,) = formula.free_symbols - root.free_symbols
    assert [formula.subs(lag, j) for j in range(4)] == [(j + 1) * root**j for j in range(4)]

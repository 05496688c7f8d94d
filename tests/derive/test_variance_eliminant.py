"""The eliminant for the innovation variance, against the variances of all complex factors."""

import pickle
from fractions import Fraction
from itertools import product

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import symarma as sa
from symarma.derive import variance_eliminant
from symarma.numeric.polynomials import lagged_products

from ..support import agrees, stable_polynomials

a, b, c, q, s = sympy.symbols("a b c q sigma2")
POINT = {a: 2, b: sympy.Rational(-1, 3), c: 5, q: 7}


def assert_roots_are_all_variances(polynomial, covariances):
    with mpmath.workdps(80):
        r = [mpmath.mpf(sympy.N(x, 90)) for x in covariances]
        in_x = sum(x * 2 * sympy.chebyshevt(k, s / 2) for k, x in enumerate(covariances)) - covariances[0]
        sums = [mpmath.mpmathify(x) for x in sympy.Poly(in_x, s).nroots(n=80, maxsteps=2000)]
        pairs = [[(x + sign * mpmath.sqrt(x * x - 4)) / 2 for sign in (1, -1)] for x in sums]
        variances = [r[-1] * mpmath.fprod(-z for z in roots) for roots in product(*pairs)]
        for x in (mpmath.mpf(3) / 7, r[0] * 1.1, -r[0] / 3):
            found = mpmath.polyval([mpmath.mpf(sympy.N(y, 90)) for y in polynomial], x)
            assert abs(found / mpmath.fprod(x - v for v in variances) - 1) < 1e-20


def test_the_hodrick_prescott_filter():
    expected = s**4 - (q + 4) * s**3 + (6 - 2 * q) * s**2 - (q + 4) * s + 1
    assert variance_eliminant([q + 6, -4, 1]).polynomial == sympy.Poly(expected, s)


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.integers(30, 99), st.lists(st.integers(-9, 9).filter(bool), max_size=6))
def test_integers(variance, later):
    covariances = [variance, *later]
    assert_roots_are_all_variances(variance_eliminant([*covariances, 0]).polynomial.all_coeffs(), covariances)


@pytest.mark.parametrize(
    "covariances",
    [
        [a + 9, b - 4, 1, 0, b, 2],
        lagged_products([1, a, b, c]),
        [q / 2 + 9, 1, a / 3, (a - 1) * (a - 3)],
        [1 / (a**2 - 1), a / (q + 1), 1 / q],
        [q + sympy.sqrt(2), sympy.sqrt(a), sympy.cos(b)],
        [Fraction(7, 2), Fraction(1, 3), 1],
    ],
)
def test_formulas(covariances):
    found = variance_eliminant(covariances)
    coefficients = [x.xreplace(POINT) for x in found.polynomial.all_coeffs()]
    assert_roots_are_all_variances(coefficients, [sympy.S(x).xreplace(POINT) for x in covariances])
    shown = [x.xreplace(POINT) for x in found.parts["coefficients"].values[::-1]]
    assert [float(x) for x in shown] == pytest.approx([float(x) for x in coefficients], rel=1e-12)


def test_it_is_a_derivation_like_any_other():
    found = pickle.loads(pickle.dumps(variance_eliminant([q + 6, -4, 1])))
    assert found == variance_eliminant([q + 6, -4, 1]) != variance_eliminant([q + 7, -4, 1])
    assert "(4 + q)*sigma2**3" in found.text() and r"\sigma^{2}" in found.latex()
    scope = {}
    exec(found.code("python"), scope)  # noqa: S102
    assert scope[found.name](2, 3)[0] == found.lambdify()(2, q=3)[0] == found.polynomial.eval(2).subs(q, 3)


def test_a_users_own_sigma2_stays_apart():
    found = variance_eliminant([s + 2, -1])
    assert found.polynomial.all_coeffs() == [1, -s - 2, 1]
    assert found.lambdify().arguments == ("sigma2prime", "sigma2")


def test_the_solver_gives_the_invertible_variance():
    found = variance_eliminant([q + 6, -4, 1])
    with mpmath.workdps(70):
        expected = sa.factorize(["6.000625", -4, 1], 60).sigma2
        assert abs(found.solver(digits=50)("1/1600")[0] - expected) < 1e-50
    expected = np.array([[sa.factorize([7.0, -4, 1]).sigma2, 1, np.nan]])
    assert found.solver("numpy")([1, 0, -1]) == pytest.approx(expected, nan_ok=True)
    with pytest.raises(sa.NoSolutionError):
        found.solver()(-1)
    with pytest.raises(sa.InputError, match="a start is for"):
        found.solver().newton(1, start=[0])


@settings(max_examples=25)
@given(stable_polynomials(4, least=1, nearness=4), st.integers(1, 40), st.sampled_from([1, 3, 8]))
def test_the_solver_recovers_a_known_variance_to_many_digits(factor, top, bottom):
    variance = Fraction(top, bottom)
    solve = variance_eliminant([variance * x for x in lagged_products(factor)]).solver(digits=1000)
    assert agrees(solve(), [variance], 1000)


@pytest.mark.parametrize("covariances", [[], [0, 1], [-1, 0], [0], "q", [1, "q"], [1, sympy.I], 5])
def test_bad_input(covariances):
    with pytest.raises(sa.InputError):
        variance_eliminant(covariances)


@pytest.mark.parametrize(
    "covariances",
    [[99, *[1] * 12], [10**40, *[1] * 10], sympy.symbols("r:7"), [(a + b + c) ** 99, 1]],
)
def test_limits(covariances):
    with pytest.raises(sa.LimitError):
        variance_eliminant(covariances)


def test_numbers_too_long_to_write_are_kept_in_the_polynomial():
    found = variance_eliminant([10**3001, 10**3000])
    assert found.polynomial.TC() == 10**6000
    with pytest.raises(sa.LimitError, match="too long"):
        found.text()


def test_long_integers_reach_machine_code_as_doubles():
    found = variance_eliminant([10**12, 10**11])
    assert "1.0000000000000000e+22" in found.code("c") and "1.0000000000000000d+22" in found.code("fortran")
    assert found.lambdify("numpy")(0.0) == 1e22
    vast = variance_eliminant([10**201, 10**200])
    of_model = sa.derive.moments(sa.ARMA([], [10**200], s))
    for attempt in (
        lambda: vast.code("c"),
        lambda: vast.lambdify("numpy"),
        lambda: of_model.lambdify("numpy"),
    ):
        with pytest.raises(sa.PrecisionError, match="float64"):
            attempt()


@pytest.mark.parametrize(
    "covariances, value, error, cause",
    [
        ([1 + a**2, sympy.I * a], 1, sa.InputError, "real formulas"),
        ([1 + a**2, sympy.sqrt(a)], 1, sa.InputError, "rational in their symbols"),
        ([1 + a**2, 1 / a], 0, sa.InputError, "denominator"),
        ([a, 1], -3, sa.NoSolutionError, "is a variance"),
    ],
)
def test_a_solver_says_why_it_has_no_value(covariances, value, error, cause):
    with pytest.raises(error, match=cause):
        variance_eliminant(covariances).solver("mpmath")(value)

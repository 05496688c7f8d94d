import pickle
import random
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import symarma as sa

from ..support import agrees, covariances, floats, fraction, from_partials, gap, stable_polynomials, times

METHODS = ["auto", "newton", "eliminant", "roots", "iteration"]
NEAR = 1 - F(1, 10**30)
HARD = {
    "eightfold root": times(*[[1, F(99, 100)]] * 8),
    "roots 1e-30 from the circle": times([1, NEAR], [1, F(1, 2), NEAR], [3, 1]),
    "huge": [F(10**200) * x for x in (3, 1, 1)],
    "small": [F(x, 10**200) for x in (3, 1, 1)],
    "tiny last coefficient": [1, F(1, 3), F(1, 10**80)],
}


def assert_proved(found, p, digits, invertible=True):
    assert gap(found.coefficients, p) <= fraction(found.error_bound) <= max(map(abs, p)) / F(10**digits)
    assert agrees(found.ma, [F(x) / p[0] for x in p[1:]], digits) and agrees(
        [found.sigma2], [F(p[0]) ** 2], digits
    )
    assert found.invertible is invertible


@pytest.mark.parametrize("method", METHODS)
def test_wilsons_example(method):
    assert_proved(sa.factorize(["8004", "2491", "622", "85"], 50, method), [85, 27, 7, 1], 50)
    assert sa.factorize([8004.0, 2491, 622, 85], method=method).coefficients == (85.0, 27.0, 7.0, 1.0)


@pytest.mark.parametrize("method", ["newton", "roots", "eliminant"])
@pytest.mark.parametrize("name", HARD)
def test_hard_cases(name, method):
    p = HARD[name]
    if method == "eliminant" and len(p) > 6:
        with pytest.raises(sa.LimitError, match="newton"):
            sa.factorize(covariances(p), 40, method)
    else:
        assert_proved(sa.factorize(covariances(p), 40, method), p, 40)


@pytest.mark.parametrize(
    "p",
    [
        times(*[[1, F(99, 100)]] * 3),
        times(*[[10, 9]] * 6),
        [F(10**100), F(10**99)],
        [F(1, 10**100), F(1, 10**101)],
        [1, F(1, 10**300)],
    ],
)
def test_hard_cases_in_floats(p):
    found = sa.factorize(floats(covariances(p)))
    assert found.coefficients == pytest.approx(floats(p), rel=2e-16, abs=0)
    assert gap(found.coefficients, p) <= found.error_bound


@settings(max_examples=120)
@given(
    st.sampled_from([20, 1000, 10**12]).flatmap(lambda n: stable_polynomials(7, nearness=n)),
    st.integers(1, 3),
    st.integers(1, 70),
    st.integers(-40, 40),
)
def test_truth_lies_within_the_bound(factor, repeats, digits, scale):
    p = times(*[factor] * repeats, [F(10) ** scale])
    assert_proved(sa.factorize(covariances(p), digits), p, digits)


@settings(max_examples=20)
@given(
    st.lists(st.tuples(st.sampled_from([-1, 1]), st.integers(1, 25)), min_size=1, max_size=5),
    st.sampled_from(METHODS[1:4]),
)
def test_methods_agree_near_the_circle(partials, method):
    p = from_partials([sign * (1 - F(1, 10**k)) for sign, k in partials])
    assert_proved(sa.factorize(covariances(p), 20, method), p, 20)


def test_iteration_agrees_or_says_that_it_cannot():
    p = times([1, F(1, 2)], [1, F(-1, 3), F(1, 5)], [1, 0, F(1, 4)])
    assert_proved(sa.factorize(covariances(p), 40, "iteration"), p, 40)
    for name in ("eightfold root", "roots 1e-30 from the circle"):
        with pytest.raises(sa.PrecisionError, match="newton"):
            sa.factorize(covariances(HARD[name]), 40, "iteration")


def test_order_200_and_ten_thousand_digits():
    chance = random.Random(1)
    p = from_partials([F(chance.randint(-20, 20) or 1, 64) for _ in range(200)])
    assert_proved(sa.factorize(covariances(p), 50), p, 50)
    p = times([3, 1], [7, -2, 5], [1, F(6, 7)])
    for method in ("newton", "eliminant"):
        assert_proved(sa.factorize(covariances(p), 10_000, method), p, 10_000)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "p", [[1, 1, 1, 1], [1, 2, 1], times([1, -1], [1, -1], [1, -1], [2, 1]), times([1, 0, 1], [2, 1], [2, 1])]
)
def test_boundary(p, method):
    assert_proved(sa.factorize(covariances(p), 60, method), p, 60, invertible=False)


@given(
    stable_polynomials(3),
    st.lists(
        st.sampled_from([[1, 1], [1, -1], [1, 0, 1], [1, F(1, 3), 1], [1, 1, 1, 1, 1]]),
        min_size=1,
        max_size=5,
    ),
    st.integers(1, 2),
)
def test_unit_roots_of_any_multiplicity(factor, units, repeats):
    p = times(*[factor] * repeats, *units)
    assert_proved(sa.factorize(covariances(p), 30), p, 30, invertible=False)


def test_irrational_unit_roots():
    # The spectrum (4cos²w + 2cos w - 3)² has one double root on the circle and one off it.
    r = covariances([1, 1, -1, 1, 1])
    found = sa.factorize(r, 60)
    assert not found.invertible
    assert agrees(covariances([fraction(x) for x in found.coefficients]), r, 59)
    assert abs(np.roots(floats(found.coefficients))).max() < 1 + 1e-7
    assert len(sa.factorize_all(r)) == 3


def test_trailing_zeros_and_order_zero():
    for method in METHODS:
        assert sa.factorize([5.0, 2, 0, 0], method=method).coefficients == (2, 1, 0, 0)
        assert sa.factorize([9.0], method=method).coefficients == (3,)
        assert sa.factorize([5.0, 0, 0, 0, 0, 2], method=method).coefficients == (2, 0, 0, 0, 0, 1)


@pytest.mark.parametrize(
    "r, words",
    [
        ([1, "0.6"], "fail"),
        ([1, 0, "0.6"], "not sufficient"),
        ([2 + F(1, 9) - F(1, 10**60), F(2, 3), 1], "not sufficient"),
    ],
)
def test_no_solution_names_a_frequency(r, words):
    with pytest.raises(sa.NoSolutionError, match=words) as caught:
        sa.factorize(r)
    error = pickle.loads(pickle.dumps(caught.value))
    with mpmath.workdps(200):
        assert (
            sum(
                (2 if k else 1) * mpmath.mpmathify(F(x)) * mpmath.cos(k * mpmath.mpf(error.frequency))
                for k, x in enumerate(r)
            )
            < 0
        )


@given(st.lists(st.integers(-6, 6), min_size=1, max_size=6))
def test_existence_matches_a_fine_grid(tail):
    r = [14, *tail]
    lowest = (2 * np.fft.rfft(r, 2**14).real - r[0]).min()
    if lowest < -1e-9:
        with pytest.raises(sa.NoSolutionError):
            sa.factorize(r)
    elif lowest > 1e-3:
        assert sa.factorize(r).invertible


def test_a_value_of_the_spectrum_says_when_it_is_for_rescaled_covariances():
    r = sympy.Symbol("r")
    with pytest.raises(sa.NoSolutionError, match="divided by R.0., .*the spectrum .* is -1.0 at") as caught:
        sa.factorize([10 * r, 10 * r])
    assert caught.value.cosine == -1
    with pytest.raises(sa.NoSolutionError, match="covariances: the spectrum .* is -10.0 at"):
        sa.factorize([10, 10])


def test_irrational_input():
    assert agrees(sa.factorize([3, sympy.sqrt(2)], 60).coefficients, [sympy.sqrt(2).evalf(80), 1], 60)
    with pytest.raises(sa.PrecisionError):
        sa.factorize([4, 2 * sympy.sqrt(2), 1])  # (1, √2, 1) has roots on the circle
    with pytest.raises(sa.NoSolutionError):
        sa.factorize([1, sympy.sqrt(2)])


def test_all_factors():
    r = [8004, 2491, 622, 85]
    found = sa.factorize_all(r, 40)
    assert [f.invertible for f in found] == [True, False, False, False]
    for f, p in zip(found, [[85, 27, 7, 1], [17, 87, 11, 5], [5, 11, 87, 17], [1, 7, 27, 85]]):
        assert gap(f.coefficients, p) <= fraction(f.error_bound) < F(1, 10**38)
    assert len(sa.factorize_all(covariances(times(*[[k, 1] for k in range(2, 8)])))) == 64
    assert len(sa.factorize_all(covariances(times([2, 1], [2, 1], [1, 1])))) == 3
    with pytest.raises(sa.LimitError, match="8,192"):
        sa.factorize_all(covariances(times(*[[k, 1] for k in range(2, 15)])))


@given(st.lists(st.integers(-5, 5), min_size=2, max_size=6).filter(lambda p: p[0] > 0 and p[-1]))
def test_any_factor_is_among_all(p):
    assert any(gap(f.coefficients, p) <= fraction(f.error_bound) for f in sa.factorize_all(covariances(p)))


@pytest.mark.parametrize(
    "r",
    [
        [3, 1],
        [6, 1, 2],
        [10, 1, 2, 1],
        [20, 1, 2, 1, 3],
        [4, 3, 2, 1],
        [8, 5, 1],
        [16008, 4982, 1244, 170],
        [3, 1, 0],
        [7],
        [12, 7, 4, 3, 1],
    ],
)
def test_exact_factors(r):
    exact, numeric = sa.factorize_exact(r), sa.factorize(r, 30)
    assert not any(x.has(sympy.Float) for x in exact.coefficients)
    assert agrees([sympy.Float(x.evalf(40), 40) for x in exact.coefficients], numeric.coefficients, 29)
    assert exact.invertible == numeric.invertible


def test_exact_forms():
    assert sa.factorize_exact([8004, 2491, 622, 85]).coefficients == (85, 27, 7, 1)
    assert sa.factorize_exact([3, 1]).ma == ((3 - sympy.sqrt(5)) / 2,)
    assert sa.factorize_exact([10, 1, 2, 1]).coefficients[0].has(sympy.CRootOf)
    a = sympy.Symbol("a")
    assert sa.factorize_exact([1, 0, a]).invertible.subs(a, sympy.Rational(3, 5)) == sympy.false
    with pytest.raises(sa.LimitError):
        sa.factorize_exact([30, 1, 2, 1, 3, 1, 2])


def test_exact_factor_keeps_the_roots_on_the_circle_and_reflects_the_others():
    golden = (3 + sympy.sqrt(5)) / 2  # 1 + 3z + z² has the roots -golden and -1/golden
    found = sa.factorize_exact(covariances(times([1, 1, 1], [1, 3, 1]))).coefficients
    true = np.convolve([1, 1, 1], [golden, 2, 1 / golden])
    assert [sympy.radsimp(x - y) for x, y in zip(found, true)] == [0] * 5


def test_exact_factor_refuses_a_salem_polynomial():
    with pytest.raises(sa.LimitError, match="both on and off the unit circle"):
        sa.factorize_exact(covariances([1, -1, -1, -1, 1]))

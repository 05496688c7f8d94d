"""The exact decision whether a factor exists, on spectra whose zeros are known by construction."""

from fractions import Fraction as F
from math import comb

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from symarma.core.errors import NoSolutionError
from symarma.numeric.polynomials import cosine_sum
from symarma.proof import existence
from symarma.proof.existence import UnitRoots, cosine_polynomial, unit_roots

from ..support import covariances, times

TINY = F(1, 10**60)
MIXED = [1, 1, -1, 1, 1]  # 4cos²ω + 2cos ω - 3, with one root on the circle and one off it


def lowered(p, depth):
    """The covariances of p, with the whole spectrum moved down."""
    first, *rest = covariances(p)
    return [first - depth, *rest]


def with_spectrum(*factors):
    """Covariances whose spectrum is the product of these polynomials in cos ω."""
    polynomial = times(*factors)
    r = [F(0)] * len(polynomial)
    for n, x in enumerate(polynomial):  # expand cosⁿ ω = ((z + 1/z)/2)ⁿ
        for j in range(n // 2 + 1):
            r[n - 2 * j] += x * comb(n, j) / 2**n
    return r


def spectrum(r, frequency):
    terms = [mpmath.mpf(x.numerator) / x.denominator * mpmath.cos(k * frequency) for k, x in enumerate(r)]
    return 2 * sum(terms) - terms[0]


def refusal(r):
    """The error for these covariances, once the spectrum is seen to be negative where it says."""
    r = [F(x) for x in r]
    with pytest.raises(NoSolutionError) as caught:
        unit_roots(r)
    error = caught.value
    assert isinstance(error.cosine, F) and abs(error.cosine) <= 1
    with mpmath.workdps(600):
        assert spectrum(r, mpmath.mpf(error.frequency)) < 0
        assert spectrum(r, mpmath.acos(mpmath.mpf(error.cosine.numerator) / error.cosine.denominator)) < 0
    return error


@pytest.fixture
def without_grid(monkeypatch):
    """Leave the decision to the exact test, by pointing the short cut at ω = π/2."""
    monkeypatch.setattr(existence, "find_dips", lambda r: (np.array([np.pi / 2]), np.zeros(1)))


def test_cosine_polynomial_worked_by_hand():
    # 6·(1 + cos ω + (2/3) cos 2ω) = 8c² + 6c + 2
    assert cosine_polynomial([F(1), F(1, 2), F(1, 3)]).all_coeffs() == [8, 6, 2]


@given(st.lists(st.fractions(-9, 9), min_size=1, max_size=6), st.fractions(-1, 1))
def test_the_spectrum_in_whole_numbers_is_the_plain_sum(r, cosine):
    assert existence.exact_spectrum(r, cosine) == cosine_sum(r, cosine)


def test_a_year_of_unit_roots():
    assert unit_roots([F(365 - k) for k in range(365)]) == UnitRoots([1] * 365, [])


def test_roots_at_the_ends_are_parted_from_irrational_ones_that_repeat_as_often():
    found = unit_roots(covariances(times(MIXED, [1, -1], [1, 1])))
    assert found.rational == [1, 0, -1]
    assert [[x / polynomial[-1] for x in polynomial] for polynomial, _ in found.mixed] == [[-3, 14, 1]]


@pytest.mark.parametrize("p", [[3], [2, 1], [2, -1], [85, 27, 7, 1], [4, 4, 1], [1, F(1, 3), 1 - TINY]])
def test_a_positive_spectrum_has_no_unit_roots(p):
    found = unit_roots(covariances(p))
    assert found == UnitRoots([1], []) and not found


@pytest.mark.parametrize("rest", [[1], [3, 1, 1]])
@pytest.mark.parametrize(
    "units",
    [
        [[1, 1]],
        [[1, -1]],
        [[1, 0, 1]],
        [[1, F(-19, 10), 1]],
        [[1, 1, 1, 1, 1]],
        [[1, F(1, 3), 1]] * 3,
        [[1, 1], [1, 1], [1, -1], [1, -1], [1, -1], [1, 1, 1], [1, 0, 1], [1, 0, 1]],
    ],
)
def test_unit_roots_are_found_with_their_multiplicities(units, rest):
    found = unit_roots(covariances(times(rest, *units)))
    assert found == UnitRoots(times(*units), []) and found
    assert all(isinstance(x, F) for x in found.rational)


@pytest.mark.parametrize("power", [1, 2, 3])
def test_irrational_unit_roots_are_kept_as_a_polynomial(power):
    found = unit_roots(covariances(times(*[MIXED] * power)))
    assert found and found.rational == [1]
    ((polynomial, repeats),) = found.mixed
    # With cos ω = (1 - t)/(1 + t), the numerator of 4cos²ω + 2cos ω - 3 is 3 - 14t - t².
    assert [x / polynomial[-1] for x in polynomial] == [-3, 14, 1]
    assert repeats == power and isinstance(repeats, int)


@pytest.mark.parametrize(
    "p",
    [[1, 1], [1, -1], [1, F(1, 3), 1], [1, F(-19, 10), 1], MIXED, times([1, F(1, 3), 1], [1, F(1, 3), 1])],
)
def test_the_least_step_decides(p):
    assert not unit_roots(lowered(p, -TINY))
    assert unit_roots(lowered(p, 0))
    refusal(lowered(p, TINY))


@pytest.mark.parametrize(
    "r",
    [
        [1, F(3, 5)],
        [1, F(-3, 5)],
        lowered([1, -1], TINY),  # the sign changes just beside ω = 0
        lowered([1, 1], F(1, 10**6)),  # and beside π
        [7, 6, 3, 1],  # (1 + 2cos ω)³ changes sign at a triple root
        [7, -6, 3, -1],
        [2, 0, -1, 1],
        with_spectrum(
            [F(-1, 2), 0, 1], *[[F(-1, 2) - F(1, 10**9), 0, 1]] * 3
        ),  # a simple root by a triple one
    ],
)
def test_every_change_of_sign_is_found_without_the_grid(r, without_grid):
    refusal(r)


def test_a_zero_of_the_spectrum_is_not_offered_as_a_negative_value(without_grid):
    refusal([2, 1, 1])  # 2cos ω (1 + 2cos ω) vanishes at π/2
    refusal(with_spectrum([1, -1], [1 - F(1, 10**6), -1]))  # negative just beside a zero at ω = 0
    edge = 1 - F(1, 10**70)  # so near ω = 0 that the cosine rounds to that zero
    refusal(with_spectrum([1, -1], [edge, -1], [edge - F(1, 10**90), -1]))


@pytest.mark.parametrize("r", [[-1], [-5, 2], [-2, 1], [-3, -2, -1]])
def test_a_spectrum_that_is_nowhere_positive_is_refused(r):
    refusal(r)


@pytest.mark.parametrize("scale", [F(1, 10**400), 1, 10**400])
def test_the_error_names_the_lowest_point_of_a_wide_dip(scale):
    error = refusal([scale * x for x in (1, 0, F(3, 5))])
    assert error.cosine == 0
    assert isinstance(error.frequency, float) and error.frequency == float(mpmath.pi / 2)


def test_a_narrow_dip_is_printed_with_enough_digits_to_find_it():
    r = lowered([1, F(1, 3), 1], TINY)
    printed = str(refusal(r)).split("w = ")[1].split(". ")[0]
    with mpmath.workdps(600):
        assert spectrum(r, mpmath.mpf(printed)) < 0


def test_the_error_gives_the_order_the_value_and_the_frequency():
    error = refusal([1, 0, F(2, 3)])
    assert error.cause == "no real MA(2) has these covariances"
    assert "is -0.3333 at frequency w = 1.5707963." in error.detail
    assert "factorize_approximate" in error.advice


@pytest.mark.parametrize(
    "r, verdict",
    [
        ([F(1, 10), 0, F(3, 50)], "hold, but they are not sufficient."),
        (with_spectrum([0, 1], [1, 2], [3, 2], [3, -2]), "hold, but they are not sufficient."),
        ([1, F(3, 5)], "fail."),
        ([1, F(-3, 5)], "fail."),
        ([2, -2, 1], "fail."),  # the conditions are strict, and the spectrum is zero at ω = 0
        ([10, F(1, 10), -1, 0, 6], "hold, but they are not sufficient."),
    ],
)
def test_the_error_says_whether_the_admissibility_conditions_hold(r, verdict):
    assert verdict in str(refusal(r))

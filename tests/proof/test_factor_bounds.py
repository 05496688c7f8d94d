"""Proved factors where unit roots, an irrational scale or a poor first precision put the bounds to work."""

from fractions import Fraction as F
from math import isqrt

import numpy as np
import pytest

from symarma.core.errors import NoSolutionError
from symarma.numeric.balls import Ball, widened
from symarma.numeric.roots import Root
from symarma.proof import factor, matrix_factor
from symarma.proof.certificate import Enclosure
from symarma.proof.existence import unit_roots
from symarma.proof.krawczyk import has_one_zero
from symarma.solve.newton import newton

from ..support import covariances, gap, times

# Each has two roots on the circle and a real pair that mirror each other; z + 1/z = (1 ± √13)/2 in the first.
MIXED, MIXED_NEAR_ONE = [1, -1, -1, -1, 1], [1, 1, -1, 1, 1]


def root(x, bits=2000):
    return F(isqrt(int(x * 4**bits)), 2**bits)


def invertible_factor(sign):
    """Of MIXED, or for the sign -1 of MIXED_NEAR_ONE. The real root inside moves to its mirror image."""
    on, off = (1 - root(13)) / 2, (1 + root(13)) / 2
    outer = (off + root(off**2 - 4)) / 2
    return times([1, -sign * on, 1], [outer, -sign], [1, -sign / outer])


@pytest.mark.parametrize("digits", [10, 100, 300])
def test_an_irrational_scale_is_enclosed_to_any_digits(digits):
    found = Enclosure([F(1), F(-1, 3)], F(0), True).scaled(2, digits)
    assert gap(found.values, [root(2), -root(2) / 3]) <= found.radius < F(2, 10**digits)


def test_irrational_unit_roots_on_both_sides_of_a_quarter_turn():
    given = covariances(times(MIXED, MIXED_NEAR_ONE))
    assert len(factor.irrational_unit_factor(unit_roots(given), 64)) == 5
    found = factor.proved_factor(given, 100, newton)
    assert gap(found.values, times(invertible_factor(1), invertible_factor(-1))) <= found.radius


@pytest.mark.parametrize("lost", range(0, 100, 9))
def test_rough_unit_roots_cost_time_and_no_digits(monkeypatch, lost):
    sharp = factor.irrational_unit_factor

    def rough(units, bits):
        one, middle, last = sharp(units, bits)
        return [one, widened(middle + F(1, 2 ** (bits - lost)), F(1, 2 ** (bits - lost))), last]

    monkeypatch.setattr(factor, "irrational_unit_factor", rough)
    found = factor.proved_factor(covariances(MIXED), 100, newton)
    assert gap(found.values, invertible_factor(1)) <= found.radius <= found.values[0] / 2**100


def test_the_rest_is_certified_with_the_doubt_that_unit_roots_leave(monkeypatch):
    problems, certify = [], factor.certify
    monkeypatch.setattr(factor, "certify", lambda *x: problems.append(x[0]) or certify(*x))
    factor.proved_factor(covariances(MIXED), 100, newton)
    rest = covariances([1, -(1 + root(13)) / 2, 1])
    assert problems and all(gap(x.covariances, rest) <= x.slack for x in problems)


def test_a_product_with_unit_roots_is_not_accepted_before_it_has_its_bits(monkeypatch):
    radii = iter([F(1, 2**90), F(1, 2**200)])
    monkeypatch.setattr(factor, "certify", lambda *_: Enclosure([F(2), F(1)], next(radii), True))
    assert factor.proved_factor(covariances(times([1, 1], [2, 1])), 100, None).radius <= F(2, 2**100)


def test_a_list_of_factors_waits_for_the_digits_of_small_coefficients(monkeypatch):
    monkeypatch.setattr(factor, "rising", lambda *_: range(80, 400, 16))
    near, small = 1 - F(1, 3**30), F(1, 3**40)
    found = factor.enclose_all(covariances(times([1, near], [1, small])), 100)
    true = [times(a, b) for a in ([1, near], [near, 1]) for b in ([1, small], [small, 1])]
    for x, p in zip(found, sorted(true, reverse=True), strict=True):
        assert gap(x.values, p) <= x.radius <= min(p) / 2**100


def test_a_list_of_factors_waits_for_a_root_whose_disc_covers_the_circle(monkeypatch):
    sharp, wide = factor.polynomial_roots, Root(F(1, 4), F(0), F(3, 2), 1)
    monkeypatch.setattr(factor, "polynomial_roots", lambda x, bits: sharp(x, bits) if bits > 99 else [wide])
    assert not factor._inside([F(5), F(2)], 20, F(0), 8)
    assert gap(factor.enclose_all([F(5), F(2)], 20)[0].values, [2, 1]) < 1e-6


def test_only_roots_clear_of_the_circle_are_swapped():
    given = covariances([1, F(1, 2)])
    assert [len(factor.enclose_all(given, 20, near)) for near in (F(49, 100), F(51, 100))] == [2, 1]


@pytest.mark.parametrize("slope", [1, 3])
def test_krawczyk_reads_a_slope_that_is_a_whole_number(slope):
    """For slope·x = slope/2, about x = 0."""
    inverse, residual = np.array([[Ball.of(F(1, slope), 64)]]), np.array([Ball.of(F(-slope, 2), 64)])
    jacobian = np.array([[slope]], object)
    assert [has_one_zero(inverse, residual, jacobian, [r]) for r in (F(49, 100), F(51, 100))] == [False, True]


def test_a_determinant_keeps_its_zero_coefficients():
    assert matrix_factor._determinant(np.array([[[2]], [[0]], [[-1]]], object)) == [2, 0, -1]


def test_a_singular_spectrum_is_refused_at_its_unit_root_and_no_other():
    given = covariances(times([1, 0, 1], [1, F(-4, 5)]))
    with pytest.raises(NoSolutionError, match="x is singular at the frequency 1.5707963") as refusal:
        matrix_factor.require_positive_spectrum(np.array(given).reshape(-1, 1, 1), ["x"])
    assert refusal.value.frequency == pytest.approx(np.pi / 2)

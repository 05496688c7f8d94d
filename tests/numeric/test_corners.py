"""Balls, affine forms and root counts, at the corners where their bounds are tight."""

from fractions import Fraction as F
from itertools import count, product
from math import isqrt
from random import Random

import pytest
import sympy

from symarma.numeric import elementary, roots
from symarma.numeric.affine import Affine, hull
from symarma.numeric.balls import Ball, ball_around
from symarma.numeric.elementary import ComplexBall

from ..support import times


def holds(ball, value):
    low, high = ball.ends()
    return low <= value <= high


def root_of_two(places):
    """From below."""
    return F(isqrt(2 * 100**places), 10**places)


def test_a_sum_holds_the_ends_of_a_term_far_below_its_last_bit():
    for middle, radius in product(range(120, 136), range(56, 72)):
        coarse, fine = Ball(1, 0, 0, 4), Ball(middle, radius, -9, 64)
        assert all(holds(coarse + fine, 1 + end) for end in fine.ends())


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("places", [20, 60, 100, 400])
def test_a_ball_holds_a_constant_whose_terms_cancel(places, sign):
    gap = sympy.sqrt(2) - sympy.Rational(root_of_two(places))
    true = root_of_two(places + 200) - root_of_two(places)
    assert holds(Ball.of(sign * gap, 64), sign * true)
    assert holds(Ball.of(sign / gap, 64), sign / true)
    assert holds(Ball.of(sign * gap * 10**places + 1, 64), sign * true * 10**places + 1)


@pytest.mark.parametrize("zero", [sympy.Float(0), (1 + sympy.sqrt(2)) ** 2 - 3 - 2 * sympy.sqrt(2)])
def test_a_ball_holds_a_constant_that_is_zero(zero):
    assert holds(Ball.of(zero, 64), 0)


def test_a_number_to_a_complex_power():
    power = 2 ** ComplexBall.of(-3, 64)
    assert holds(power.real, F(1, 8)) and power.imag.is_zero


def test_the_functions_for_compiled_formulas():
    functions = elementary.functions(64)
    assert holds(functions.sqrt(Ball.of(9, 64)), 3)
    assert holds(functions.cos(functions.pi / 3), F(1, 2)) and holds(functions.sin(functions.pi / 6), F(1, 2))


def test_every_long_centre_is_rounded_within_its_error():
    chance = Random(0)
    for _ in range(100):
        value = F(chance.getrandbits(900), chance.getrandbits(900))
        found = Affine(value)
        assert found.low <= value <= found.high


def test_an_error_takes_from_the_range_that_is_attained():
    x = Affine.unknown(F(0), 1.0, count())
    low, high = (x + (Affine(F(0), 0.125) + Affine(F(0), 0.125))).attained(1)
    assert F(-3, 4) <= low < F(-74, 100) and F(74, 100) < high <= F(3, 4)


@pytest.mark.parametrize("step", [lambda y: y + 1, lambda y: 2 * y, lambda y: y + y])
def test_a_value_that_may_jump_attains_nothing_after_more_arithmetic(step):
    x = Affine.unknown(F(0), 1.0, count())
    assert (x + step(hull(F(0), F(1, 100)))).attained(1) is None


def test_a_disc_holds_the_whole_rectangle_of_its_root(monkeypatch):
    real, imag = Ball(1, 4, -4, 64), Ball(16, 3, -4, 64)  # the real part is given as zero
    monkeypatch.setattr(roots, "isolated_roots", lambda *_: [(real, imag, 1)])
    upper, _ = roots.polynomial_roots([1, 0, 1], 10)
    for x, y in product(real.ends(), imag.ends()):
        assert (x - upper.real) ** 2 + (y - upper.imag) ** 2 <= upper.radius**2


@pytest.mark.parametrize("bits", [20, 100, 300])
def test_roots_have_the_bits_that_were_asked_for(bits):
    assert all(root.radius * 2**bits <= 1 for root in roots.polynomial_roots([-2, 0, 0, 1], bits))


def test_a_clearance_is_below_the_least_modulus_however_few_the_bits():
    """The least modulus of a + b·z^n on the circle is ||a| - |b||."""
    values = [F(k, 7) for k in range(-40, 41, 3) if k]
    proved = 0
    for a, b, n, bits in product(values, values, (1, 4), (2, 4, 10)):
        if found := roots.clearance([a, *[F(0)] * (n - 1), b], bits):
            assert found.floor < abs(abs(a) - abs(b)) and found.inside == n * (abs(b) > abs(a))
            proved += 1
    assert proved > 1000


def test_a_pair_of_mirror_images_has_one_root_inside():
    mirrored = times([1, -2], [1, F(-1, 2)])
    assert roots.placement(mirrored) == (1, 0)
    assert roots.placement(times(mirrored, [1, 3], [1, 1, 1])) == (2, 2)


@pytest.mark.parametrize("order", [2, 3, 6, 12])
def test_a_false_alarm_of_the_screen_proves_no_inner_root(monkeypatch, order):
    monkeypatch.setattr(roots, "seems_to_have_inner_root", lambda _: True)
    assert not roots.has_inner_root(times(*[[1, F(9, 10)]] * order))


def test_a_partial_that_may_be_just_below_one_proves_no_inner_root(monkeypatch):
    monkeypatch.setattr(roots, "seems_to_have_inner_root", lambda _: True)
    monkeypatch.setattr(roots, "first_large_partial", lambda _: ball_around(1, F(1, 1000), 64))
    assert not roots.has_inner_root([F(1), F(-1, 2)])

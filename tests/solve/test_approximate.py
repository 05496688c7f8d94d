from contextlib import suppress
from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

import symarma as sa
from symarma.core.numbers import exact
from symarma.numeric.balls import ball_around, middle, radius
from symarma.numeric.polynomials import from_roots, lagged_products
from symarma.numeric.precision import lift, working
from symarma.numeric.roots import root_balls
from symarma.proof.factor import touching_factor
from symarma.solve import nearest

from ..support import EXAMPLE_2, EXAMPLE_3, agrees, floats

RULES = ["largest-real-part", "largest-modulus"]


def test_tovstik_example_2():
    found = sa.factorize_approximate(EXAMPLE_2, rule="largest-modulus")
    printed = np.array([-0.449 + 0.475j, 1 / (0.556 - 0.892j)])  # the second pair, reflected by (42)
    roots = np.sort_complex([z for z in np.roots(floats(found.coefficients)) if z.imag > 0])
    assert abs(roots - printed).max() < 1e-3
    assert found.invertible and found.distance > 0.5
    assert float(found.autocovariance[0]) == pytest.approx(2.759)


def test_tovstik_example_3():
    found = sa.factorize_approximate(EXAMPLE_3, rule="largest-real-part")
    printed, p = np.array([0.675, 0.050, 0.339, 0.308, 0.072]), floats(found.coefficients)
    assert max((printed - 5e-4) / p) <= min((printed + 5e-4) / p)  # one scale gives every printed digit
    assert "Approximation" in repr(found)


@pytest.mark.parametrize("rule", ["nearest", *RULES])
def test_two_precisions_agree(rule):
    low, high = (sa.factorize_approximate(EXAMPLE_3, digits, rule) for digits in (30, 60))
    assert agrees(low.coefficients, high.coefficients, 30) and agrees([low.distance], [high.distance], 30)


def test_nearest_in_closed_form():
    found = sa.factorize_approximate([1, 0.6])  # the projection onto the line R(0) = 2 R(1)
    assert found.autocovariance == pytest.approx([1.04, 0.52], rel=1e-15)
    assert found.distance == pytest.approx(0.2 / 5**0.5, rel=1e-15) and not found.invertible
    assert float(sa.factorize_approximate(["2", "1." + "0" * 49 + "1"]).distance) == pytest.approx(
        2e-50 / 5**0.5, rel=1e-15
    )


@settings(max_examples=25)
@given(st.lists(st.integers(-9, 9), min_size=1, max_size=5).filter(lambda tail: tail[-1]))
def test_nearest_is_never_farther(tail):
    r = np.array([10.0, *tail])
    nearest = sa.factorize_approximate(r).distance
    for rule in RULES:
        try:
            assert nearest <= sa.factorize_approximate(r, rule=rule).distance * (1 + 1e-14)
        except sa.NoSolutionError as error:
            assert "rule" in str(error)
    rival = minimize(lambda p: np.sum((np.correlate(p, p, "full")[len(tail) :] - r) ** 2), r / 3)
    assert nearest <= rival.fun**0.5 + 1e-9


def test_valid_input_is_not_approximated():
    for rule in ["nearest", *RULES]:
        found = sa.factorize_approximate([5.0, 2], rule=rule)
        assert (found.coefficients, found.distance) == ((2, 1), 0)


def test_rules_explain_where_they_do_not_apply():
    with pytest.raises(sa.NoSolutionError, match="admissibility"):
        sa.factorize_approximate([1, 0.6], rule="largest-modulus")
    with pytest.raises(sa.NoSolutionError, match="divides by zero"):
        sa.factorize_approximate([1, 0.1, 0, 0.05, 2], rule="largest-modulus")


def holds(ball, value):
    low, high = ball.ends()
    return low <= value <= high


@pytest.mark.parametrize("weight", [0, "0.01", "0.05", 1])
@pytest.mark.parametrize("raised", ["0", "1/1000", "1/10"])
def test_the_projection_is_enclosed_from_a_wrong_candidate(monkeypatch, raised, weight):
    """That of (1, 0.6) is (1.04, 0.52), with the weight 0.04 at π."""
    with working(100) as ctx:
        wrong = [F("1.04") + F(raised), F("0.52")], {ctx.mpf(3): ctx.mpf(weight)}
        monkeypatch.setattr(nearest, "_verified", lambda *_: wrong)
        assert all(map(holds, nearest.nearest_valid(ctx, [F(1), F("0.6")]), [F("1.04"), F("0.52")]))


@pytest.mark.parametrize("step", [F(1, 10), F(1, 10**4)])
def test_the_bound_of_the_projection_counts_both_of_its_terms(monkeypatch, step):
    """Along the cone's edge only the misfit shows the error, and with a larger weight only the product."""
    with working(100) as ctx:
        for moved, weight in [((2 * step, step), F("0.04")), ((step, -2 * step), F("0.04") + step)]:
            wrong = [F("1.04") + moved[0], F("0.52") + moved[1]], {+ctx.pi: lift(ctx, weight)}
            monkeypatch.setattr(nearest, "_verified", lambda *_, wrong=wrong: wrong)
            assert all(map(holds, nearest.nearest_valid(ctx, [F(1), F("0.6")]), [F("1.04"), F("0.52")]))


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(st.integers(-3, 3), min_size=1, max_size=5), st.integers(8, 60), st.randoms())
def test_root_balls_hold_the_roots_of_a_polynomial_at_their_edge(roots, bits, chance):
    reach = F(1, 2**bits)
    balls = [
        ball_around(x + chance.choice((-reach, reach)), reach, 200) for x in from_roots([[x] for x in roots])
    ]
    with suppress(ZeroDivisionError):
        found = sorted(root_balls(balls[::-1]), key=lambda z: middle(z.real))
        assert all(holds(z.real, x) and holds(z.imag, 0) for z, x in zip(found, sorted(roots), strict=True))


@pytest.mark.parametrize("p", [[2, 1], [1, 1], [1, -3, 3, -1], [2, 1, 2, 0, 0], [6, -1, -4, 3]])
def test_a_factor_is_enclosed_however_it_touches_the_circle(p):
    reach = F(1, 2**300)
    found = touching_factor([ball_around(x - reach, reach, 600) for x in lagged_products(p)])
    true = [exact(x) for x in sa.factorize(lagged_products(p), digits=120).coefficients]
    assert all(map(holds, found, true)) and max(map(radius, found)) < 1e-6


@pytest.mark.parametrize("last", ["0.7", "0.8"])
def test_the_rules_keep_odd_lags_at_zero(last):
    found = sa.factorize_approximate([1, 0, 0, 0, last], rule="largest-modulus")
    assert found.ma[0] == found.ma[2] == 0 and float(found.autocovariance[0]) == 1
    assert last != "0.7" or float(found.distance) == pytest.approx(0.252469347269409)


@pytest.mark.parametrize("rule", ["nearest", *RULES])
def test_the_scale_of_the_covariances_does_not_matter(rule):
    tiny, plain = (sa.factorize_approximate([f"1e{k}", 0, f"0.6e{k}"], rule=rule) for k in (-200, 0))
    assert agrees(tiny.ma, plain.ma, 14)


@pytest.mark.parametrize("power", [40, 60])
def test_a_small_coefficient_has_its_own_digits(power):
    low, high = (
        sa.factorize_approximate([1, F(1, 10**power), F(3, 5)], n).coefficients[1] for n in (30, 120)
    )
    assert abs(exact(low) / exact(high) - 1) < 1e-29


def test_a_root_at_the_turning_point_is_enclosed_at_the_next_precision():
    covariances = lagged_products([600, 599, -1])
    with pytest.raises(ZeroDivisionError):
        touching_factor([ball_around(x, F(0), 600) for x in covariances])
    assert all(map(holds, touching_factor([ball_around(x, F(0), 1200) for x in covariances]), [600, 599, -1]))

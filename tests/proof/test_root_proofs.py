"""Bounds on roots, projections and optima, on inputs so poor that no guard bits hide a missing term."""

from contextlib import suppress
from fractions import Fraction as F
from itertools import product
from math import isqrt
from types import SimpleNamespace

import numpy as np
import pytest

import symarma as sa
from symarma.algebra import rings
from symarma.audit.arithmetic.elementary import _at
from symarma.core import internals
from symarma.core.numbers import exact
from symarma.core.output import Output
from symarma.likelihood.fixed_point import Filter
from symarma.likelihood.innovations import Process, deviations
from symarma.numeric import roots
from symarma.numeric.balls import ball_around, largest, middle, radius
from symarma.numeric.elementary import ComplexBall
from symarma.numeric.polynomials import from_roots, lagged_products
from symarma.numeric.precision import lift, working
from symarma.numeric.wilson import float_jacobian
from symarma.proof import factor, optimum
from symarma.proof.float_batch import UNIT_ROUNDOFF, FloatCheck, misfit
from symarma.proof.variation import Stencil, Variation, drift
from symarma.solve import approximate, nearest

BITS = 400


def holds(ball, value):
    low, high = ball.ends()
    return low <= value <= high


def ball(value, reach=0):
    return ball_around(value, F(reach), BITS)


@pytest.mark.parametrize("centres", [[(1, 0), (-1, 0), (0, 1), (0, -1)], [(0, 1), (0, -1)]])
def test_root_balls_reach_a_repeated_root_from_wrong_centres(monkeypatch, centres):
    """For n centres, each of Weierstrass's steps goes only 1/n of the way."""
    wrong = [roots.Root(F(x), F(y), F(0), 1) for x, y in centres]
    monkeypatch.setattr(roots, "polynomial_roots", lambda *_: wrong)
    assert all(z.holds_zero for z in roots.root_balls([ball(0)] * len(centres) + [ball(1)]))


def test_roots_are_not_accepted_before_each_has_its_bits(monkeypatch):
    """The first precision is too low, and only the root at zero is exact."""
    true = [F(0), F(1, 3) + F(1, 3**700), F(2)]
    monkeypatch.setattr(rings, "rising", lambda bits, _: [80, bits])
    found = rings.isolated_roots(from_roots([[x] for x in true])[::-1], 100)
    for x, value in zip(sorted((x for x, _, _ in found), key=middle), true, strict=True):
        assert holds(x, value) and radius(x) <= value / 2**95


def test_a_pair_whose_discs_meet_the_axis_is_not_taken_for_real_roots(monkeypatch):
    """The roots are 1 ± ε·i. Poor starts get one step between tests for acceptance."""
    tiny = F(1, 2**600)
    monkeypatch.setattr(rings, "_NUDGE", 0)
    monkeypatch.setattr(rings, "at_most", lambda *_: [0])
    monkeypatch.setattr(rings, "rising", lambda bits, _: [4 * bits] * 30)
    for above, below in [(3, -1 / 3), (1.5, -0.5), (2, -0.9), (1, -0.1)]:
        starts = [(rings.flint.acb(1, y * float(tiny)), 1) for y in (above, below)]
        monkeypatch.setattr(rings, "_by_flint", lambda _, starts=starts: starts)
        found = rings.isolated_roots([1 + tiny**2, -2, 1], 100)
        assert all(any(holds(y, value) for _, y, _ in found) for value in (tiny, -tiny))


def test_the_projection_is_enclosed_where_the_duality_gap_counts_twice(monkeypatch):
    """(1, 1/2) is its own projection. The candidate is inside the cone, and its weight explains half."""
    step = F(1, 100)
    with working(100) as ctx:
        wrong = [1 + step, F(1, 2) - 2 * step], {+ctx.pi: lift(ctx, step / 2)}
        monkeypatch.setattr(nearest, "_verified", lambda *_: wrong)
        assert all(map(holds, nearest.nearest_valid(ctx, [F(1), F(1, 2)]), [1, F(1, 2)]))


@pytest.mark.parametrize("scale", [F(1, 1000), F(1000)])
@pytest.mark.parametrize("excess", [F(1, 10**9), F(1, 10)])
def test_an_approximation_waits_for_the_digits_of_its_distance(monkeypatch, scale, excess):
    """The first enclosure has one coefficient that is just too wide, and off centre."""
    p = [scale, 2 * scale, scale]
    valid = lagged_products(p)
    given = [valid[0], valid[1] + excess * valid[0], valid[2]]
    wanted = internals.bits_for(30) + approximate.guard_bits(given)
    reach = F(11, 10) * excess * scale / 2**wanted
    tries = iter([[ball(p[0]), ball(p[1]), ball(scale + reach, reach)], [ball(x) for x in p]])
    monkeypatch.setattr(approximate, "nearest_valid", lambda *_: [ball(x) for x in valid])
    monkeypatch.setattr(approximate, "touching_factor", lambda _: next(tries))
    assert abs(approximate.approximate_factor(given, "nearest", 30)[2] - scale) < reach / 2


SIZE, RELATIVE, COUNT = F(1, 10), F(1, 2), 10


def enclosures(curvature, gradient, bound, unscaled=F(1), doubt=F(1, 2)):
    """From an expansion with one value and one regressor, whose balls are wide by the share ``doubt``."""

    def wide(x):
        return ball(x, x * doubt)

    expansion = SimpleNamespace(
        point=(F(0),),
        size=SIZE,
        variation=Variation(bound, RELATIVE),
        gradient=[wide(gradient)],
        hessian=[[ball(-curvature)]],
        covariance=[[wide(1 / curvature)]],
        centre=SimpleNamespace(
            sigma2=wide(F(1, 100)), unscaled=[[wide(unscaled)]], regression=[ball(0)], loglikelihood=ball(0)
        ),
        stencil=SimpleNamespace(gradient=lambda *_: [ball(1)]),
        objective=SimpleNamespace(count=COUNT, method="ml"),
    )
    return optimum._Expansion.enclosures(expansion)


@pytest.mark.parametrize("curvature", [F(1, 100), F(10**9)])
@pytest.mark.parametrize("unscaled", [F(1, 10), F(1000)])
def test_each_quantity_is_widened_by_its_drift_to_the_optimum(curvature, unscaled):
    top, distance = F(3, 2), F(1, 10**6)  # the wide balls reach to `top` times their middle
    found = enclosures(curvature, distance * curvature / (2 * top**2), curvature, unscaled)

    def moves(bound, order=0):
        return drift(bound, SIZE, distance, order)

    most = RELATIVE * F(isqrt(int(top**2 * unscaled / 100 * COUNT * 10**40)), 10**20)
    sigma2, known = (top * x + moves(RELATIVE * top * x) for x in (F(1, 100), unscaled))
    variance = 1 / (curvature - moves(curvature, 2))
    least = [distance, moves(most), variance, sigma2 * known + variance * (1 + moves(most, 1)) ** 2, sigma2]
    for x, value in zip([*found.estimates, *found.variances, found.sigma2], least, strict=True):
        assert largest(x) >= value
    assert radius(found.loglikelihood) >= moves(curvature)


def test_no_optimum_is_proved_where_the_hessian_may_lose_half_its_curvature():
    distance = SIZE / 2**10 * F(99, 100)
    bound = F(51, 100) / drift(F(1), SIZE, distance, 2)
    assert enclosures(F(1), distance / 2, bound, doubt=0) is None
    assert enclosures(F(1), distance / 2, bound / 4, doubt=0)


def test_second_differences_allow_for_the_fourth_power_at_both_ends():
    def evaluate(point):
        return SimpleNamespace(loglikelihood=ball(point[0] ** 4))

    origin = (F(0),)
    assert Stencil(evaluate, origin, evaluate(origin), F(1), F(1, 64)).hessian(F(1))[0][0].holds_zero


def test_every_number_of_a_proof_needs_its_own_digits():
    output = Output.of((), 20)
    sharp = optimum.OptimumEnclosures([ball(1)], [ball(1)], ball(4), ball(1))

    def rounded(**changes):
        return optimum._rounded(SimpleNamespace(count=8), sharp._replace(**changes), output, True)

    assert rounded().errors == (1, 2)
    rough, tiny = ball(1, F(4, 2**output.bits)), F(1, 10**100)
    assert not any([rounded(variances=[rough]), rounded(sigma2=rough), rounded(loglikelihood=rough)])
    assert not rounded(estimates=[ball(tiny, tiny / 2)])  # it is no zero, and has no digits
    assert not rounded(estimates=[ball(0, F(1, 10**35))])
    assert rounded(estimates=[ball(0, tiny)]).estimates[0] == 0


def test_a_function_value_of_the_audit_is_enclosed_however_small():
    assert _at("cos", 0).centre == 1
    for name, x in [("atan", F(-1, 3)), ("exp", F(300)), ("exp", F(-600)), ("sin", F(10**40, 3))]:
        found = _at(name, x)
        with working(3000) as ctx:
            assert abs(exact(getattr(ctx, name)(lift(ctx, x))) - found.centre) <= found.radius


def column(values):
    return np.array(values, float).reshape(-1, 1)


def float_check(covariances, ar=(), **changes):
    check = FloatCheck(column(covariances), column(ar))
    vars(check).update(changes)
    return check


@pytest.mark.parametrize(
    "doubt",
    [
        {"own_error": column([0, 1e-8])},
        {"by_ar_misfit": column([0, -1])[:, None], "ar_misfit": column([1e-8])},
        {"ar_error": np.array([1e-4])},
        {"decided": np.array([False])},
    ],
)
def test_a_dip_that_the_errors_can_explain_is_no_refusal(doubt):
    dipping = [1, 0.5 + 1e-8]
    assert float_check(dipping).surely_unsolvable()[0] and not float_check([1, 0.4]).surely_unsolvable()[0]
    assert not float_check(dipping, **doubt).surely_unsolvable()[0]


@pytest.mark.parametrize("sign", [1, -1])
def test_the_float_check_places_an_ar_root_only_if_its_error_allows(sign):
    assert not float_check([1, sign * 1.5], [sign * 1.5]).stationary[0]
    assert not float_check([1, sign * (1 + 1e-9)], [sign * (1 - 1e-9)]).decided[0]


def test_the_float_check_bounds_a_long_ar_part():
    true = [F(12, 5), F(-48, 25), F(64, 125)]
    gamma = sa.ARMA(true, []).autocovariance(3)
    for shift in np.eye(3) * 1e-9:
        check = float_check([x / gamma[0] for x in gamma], np.array(true, float) + shift)
        assert check.ar_error[0] >= 1e-9


def test_the_float_check_counts_roundings_whatever_the_signs():
    plus, minus = (float_check([1, sign * 0.5, 0.25], [sign * 0.5]) for sign in (1, -1))
    assert (plus.own_error == minus.own_error).all() and plus.ar_misfit == minus.ar_misfit


def test_the_float_check_gives_no_bound_for_the_wrong_kind_of_model():
    def error(p, **changes):
        return float_check(lagged_products(p), **changes).error(column(p))[0]

    good, no = [1, 0.5], np.array([False])
    assert error(good) < 1e-13 and error(good, own_error=column([0, 1e-9])) > 1e-9
    assert error(good, own_error=column([0, 0])) > 2.0**-53  # the products are rounded too
    assert error(good, decided=no) == error(good, stationary=no) == np.inf
    assert all(error(p) == np.inf for p in ([-1, 0.5], [1, 3, 0.5], [1, -3, 0.5]))


def test_the_float_check_has_the_slopes_of_its_covariances():
    gamma = sa.ARMA([F(1, 2), F(-1, 3)], [F(2, 5)]).autocovariance(3)
    gamma, ar = np.array([x / gamma[0] for x in gamma], float), np.array([1 / 2, -1 / 3])
    check = float_check(gamma, ar)
    for i, step in enumerate(np.linalg.inv([[gamma[1], gamma[0]], [gamma[2], gamma[1]]]).T):
        slope = (float_check(gamma, ar + 1e-7 * step).covariances - check.covariances) / 1e-7
        assert abs(slope) == pytest.approx(abs(check.by_ar_misfit[:, i]), abs=1e-4)


@pytest.mark.parametrize("p", [[1, 1.6, 0.64], [1, -1.6, 0.64], [1, 0.1, -0.2]])
def test_the_float_check_asks_what_kantorovich_asks(p):
    p, inverse = np.array(p), np.linalg.inv(float_jacobian(np.array(p)))

    def error(doubt):
        return float_check(lagged_products(list(p)), own_error=column([doubt] * 3)).error(column(p))[0]

    for signs in product([1e-11, -1e-11], repeat=3):
        moved = p + inverse @ signs
        assert error(1e-11) > 1.99 * max(abs(moved[0] ** 2 - 1), *abs(moved / moved[0] - p))
    assert error(1.01 / (4 * len(p) * abs(inverse).sum(axis=1).max() ** 2)) == np.inf


def test_the_float_check_keeps_its_columns_apart():
    p = np.array([[1, 0.5, 0.1], [1, 3, 0.5]]).T
    errors = FloatCheck(np.array(lagged_products(list(p))), np.zeros((0, 2))).error(p)
    assert errors[0] < 1e-13 and errors[1] == np.inf


def test_the_float_check_is_the_same_for_a_series_with_alternating_signs():
    plus, minus = (
        float_check(lagged_products(p)).error(column(p))[0]
        for p in ([1, 2.25, 1.6875, 0.421875], [1, -2.25, 1.6875, -0.421875])
    )
    assert plus == pytest.approx(minus, rel=1e-6, abs=0) and plus < 1e-6


def test_the_ar_error_goes_through_the_toeplitz_matrix():
    gamma = [1, 0.9, 0.7, 0.5]
    matrix = [[gamma[abs(i - j)] for j in range(3)] for i in range(3)]
    check = float_check(gamma, np.linalg.solve(matrix, gamma[1:]) + 1e-9)
    assert check.ar_error[0] == pytest.approx((abs(np.linalg.inv(matrix)) @ check.ar_misfit).sum())


def test_the_rounding_of_a_misfit_grows_with_the_square_of_the_coefficients():
    p = [0.25] * 16
    assert misfit(column(p), column(lagged_products(p)))[0] >= 16 * UNIT_ROUNDOFF * sum(p) ** 2


def test_a_root_is_inside_only_with_its_whole_disc(monkeypatch):
    clear, crossing, wide = (
        roots.Root(F(x), F(0), F(reach), 1) for x, reach in [("1/2", "1/4"), ("9/10", "1/5"), (0, 3)]
    )
    monkeypatch.setattr(factor, "polynomial_roots", lambda *_: [clear, crossing, wide])
    assert factor._inside([F(1)], 20, F(0), 8) == [clear]


def test_complex_powers_read_the_whole_exponent():
    zero, two = ComplexBall.of(0, BITS), ComplexBall.of(2, BITS)
    assert not (two ** ComplexBall(ball(0), ball(1))).imag.holds_zero
    with suppress(ZeroDivisionError):
        assert not (zero ** F(-1, 2)).is_zero
    with suppress(ZeroDivisionError):
        assert not (zero ** ComplexBall(ball(-1), ball(1))).is_zero


def test_the_response_of_a_filter_bounds_its_error():
    response = Filter([], [ball_around(F(-1, 2), F(1, 100), BITS)], 10, 30).response
    assert all(abs(x - F(51, 100) ** k * 2**30) <= response.error for k, x in enumerate(response.values))


def test_deviations_are_of_the_differences():
    assert deviations(Process([], [], 1, 1, (1, -1)), np.array([1.0, 4, 9])) == [2, 4]

"""The certificate and the Schur-Cohn test, on worked cases and on candidates that are wrong on purpose."""

import random
from fractions import Fraction as F
from itertools import product

import mpmath
import numpy as np
import pytest

from symarma.core import limits
from symarma.core.errors import PrecisionError
from symarma.numeric.roots import circle_floor, is_stable
from symarma.proof.certificate import (
    Candidate,
    Enclosure,
    Problem,
    certify,
    kantorovich,
    residual,
    shifted,
)

from ..support import covariances, from_partials, gap, times

HALF = [F(1), F(1, 2)]  # its covariances are 5/4 and 1/2, which need no scaling


def candidate_for(problem, p, bits):
    return Candidate([int(x * F(2) ** (bits - problem.exponent)) for x in p], bits)


def proposing(p, calls=None):
    """A method that offers p, whatever the problem."""

    def method(problem, bits, previous):
        if calls is not None:
            calls.append((bits, previous))
        return candidate_for(problem, p, bits)

    return method


def random_factor(chance):
    return from_partials([F(chance.randrange(-19, 20, 2), 20) for _ in range(chance.randint(1, 5))])


def test_floor_worked_by_hand():
    assert circle_floor([7]) == 7
    assert circle_floor([1000, 0]) == 998  # two roundings are allowed for
    assert circle_floor([1000, 0, 0]) == 995  # and three more
    assert circle_floor([1000, 500]) == circle_floor([1000, -500]) == 498  # (750 - 2)/(1 + 1/2)
    # k = 1/4 leaves (960, 480), and k = 1/2 leaves 720. Then (720 - 2)/(3/2) = 478, and (478 - 3)/(5/4).
    assert circle_floor([1024, 640, 256]) == 380


@pytest.mark.parametrize("a", [[0], [-5], [0, 0], [-9, 1], [9, 9], [9, -9], [9, 10], [100, 250, 99], [2, 1]])
def test_no_floor_with_a_root_in_the_disc_or_too_few_digits(a):
    assert circle_floor(a) == 0


def test_floor_is_a_lower_bound_where_rounding_matters_most():
    chance, proved = random.Random(0), 0
    for _ in range(400):
        a = [chance.randint(20, 90), *(chance.randint(-30, 30) for _ in range(chance.randint(1, 4)))]
        if floor := circle_floor(a):
            proved += 1
            assert abs(np.roots(a)).max(initial=0) < 1
            assert 0 < floor <= abs(np.fft.fft(a, 512)).min()
    assert proved > 100


def test_stability_of_quadratics_is_the_known_triangle():
    for a, b in product([F(k, 3) for k in range(-7, 8)], repeat=2):
        assert is_stable([F(1), a, b]) == (abs(a) - 1 < b < 1)


@pytest.mark.parametrize("rest", [[1], [3, 1], [5, -2, 3], [7, 1, -2, 3]])
@pytest.mark.parametrize("side", [-1, 0, 1])
def test_stability_is_exact_where_rounding_cannot_tell(rest, side):
    modulus = 1 + F(side, 10**60)
    for near in ([1, modulus], [1, -modulus], [1, F(1, 3), modulus]):
        assert is_stable(times(near, rest)) == (side < 0)


def test_stability_with_a_cluster_of_roots_at_the_circle():
    for last, stable in [(1 - F(1, 10**30), True), (1, False), (1 + F(1, 10**30), False)]:
        assert is_stable(times(*[[1, 1 - F(1, 10**30)]] * 3, [1, last])) == stable
        assert is_stable(times(*[[1, F(1, 10**30) - 1]] * 3, [1, last])) == stable


def test_stability_at_a_high_order():
    assert is_stable([2, *[0] * 40, 1])
    for side in (-1, 0, 1):  # short, but with long numbers
        assert is_stable(times([1, F(1, 3), 1 + F(side, 7**400)], [3, 1])) == (side < 0)
    assert not is_stable([2, *[0] * 40, 3])


def test_fixed_point_arithmetic():
    assert [shifted(13, places) for places in (2, 1, 0, -1, -2)] == [52, 26, 13, 6, 3]
    assert Candidate([12, -5], 4).at(6) == [48, -20]
    assert Candidate([12, -5], 4).at(3) == [6, -3]
    assert Candidate.of(mpmath.mp, [1.5, -0.25], 4) == ([24, -4], 4)
    assert residual([20, 9, 1], [3, 2, 1]) == [6, 1, -2]


@pytest.mark.parametrize("exponent", [-40, -1, 0, 3, 40])
def test_problems_are_scaled_by_a_power_of_four(exponent):
    scale = F(4) ** exponent
    problem = Problem([F(5, 4) * scale, F(-1, 2) * scale])
    assert (problem.exponent, problem.slack) == (exponent, 0)
    assert problem.target(4) == [320, -128]
    assert problem.fixed(scale / 3, 4) == 85
    assert problem.lifted(mpmath.mp) == [1.25, -0.5]
    assert problem.lifted(mpmath.mp, [3 * scale]) == [3]


def test_enclosures_keep_their_radius_and_drop_only_what_it_covers():
    for invertible in (True, False):
        found = Enclosure([F(2), F(-1, 4), F(1, 8), F(-1, 9)], F(1, 8), invertible)
        assert found.significant == [2, F(-1, 4), 0, 0]
        padded = found.padded(5)
        assert padded == Enclosure([*found.values, 0], F(1, 8), invertible)
        assert {type(x) for x in padded.values + padded.significant} == {F}


def test_bound_worked_by_hand():
    # For p = (1024, 512): size 1536, floor 510, so the inverse Jacobian is below 1536/510² = 1/169.3.
    candidate, unit = Candidate([1024, 512], 10), F(1, 2**20)

    def error(first, second, slack=0):
        problem = Problem([F(5, 4) + first * unit, F(1, 2) + second * unit], slack * unit)
        return kantorovich(problem, candidate).error

    assert error(0, 0) == 2
    assert error(1000, -689) == 20  # with 4 for rounding the misfit is 1693, and the step just under 10
    assert error(1000, -690) == 22
    assert error(1, 0, slack=844) == 20  # slack counts once for each covariance
    assert error(0, 0, slack=845) == 22
    # The condition 4·2·1536·step <= 510² allows a step of 21, which is a misfit of 3556.
    assert error(3552, 0) == 42
    assert error(3553, 0) is None


def test_condition_holds_up_to_equality():
    # For white noise it reads 4·step <= p, and the step is (|R - p²| + 2)//p + 1.
    assert kantorovich(Problem([F(1024**2 + 262141, 2**20)]), Candidate([1024], 10)).error == 512
    assert kantorovich(Problem([F(1024**2 + 262142, 2**20)]), Candidate([1024], 10)).error is None


def test_bound_covers_the_truth_and_is_no_less_than_the_theorem_gives():
    chance, outcomes = random.Random(1), set()
    for _ in range(150):
        p = random_factor(chance)
        problem = Problem(covariances(p))
        true = [x * F(2) ** (80 - problem.exponent) for x in p]
        noise = 2 ** chance.randint(0, 78)
        wrong = [int(x) + chance.randint(-noise, noise) for x in true]
        error = kantorovich(problem, Candidate(wrong, 80)).error
        outcomes.add(error is None)
        if error is not None:
            beta = F(sum(map(abs, wrong)), circle_floor(wrong) ** 2)
            eta = beta * sum(abs(x - y) for x, y in zip(covariances(true), covariances(wrong)))
            assert gap(wrong, true) <= 2 * eta <= error
            assert (4 * beta * eta) ** 2 * len(p) <= 1
    assert outcomes == {True, False}


@pytest.mark.parametrize("p", [[1, 2], [-2, -1], [1, 1], [17, 87, 11, 5], [5, 11, 87, 17], [1, 7, 27, 85]])
def test_solutions_that_are_not_the_invertible_one_are_refused(p):
    problem = Problem(covariances(p))
    exact = candidate_for(problem, p, 60)
    assert not any(residual(problem.target(60), exact.p))
    for offset in (-1000, 0, 1000):
        assert kantorovich(problem, Candidate([exact.p[0] + offset, *exact.p[1:]], 60)).error is None


@pytest.mark.parametrize("closeness", [4, 20, 60])
def test_a_tiny_residual_proves_nothing_where_no_solution_exists(closeness):
    distance = F(1, 2**closeness)
    p = [F(1), 1 - distance]
    first, second = covariances(p)
    problem = Problem([first - 2 * distance**2, second])  # the spectrum at π is -distance²
    candidate = candidate_for(problem, p, 400)
    assert circle_floor(candidate.p)
    assert kantorovich(problem, candidate).error is None
    assert kantorovich(Problem([first, second]), candidate).error is not None
    assert kantorovich(Problem([first, second], slack=2 * distance**2), candidate).error is None


def test_bound_covers_every_problem_within_the_slack():
    for moves in product([F(-1, 10000), F(1, 10000)], repeat=2):
        other = [x + move for x, move in zip(HALF, moves)]
        slack = gap(covariances(other), covariances(HALF))
        found = certify(Problem(covariances(HALF), slack), 2, proposing(HALF))
        assert gap(found.values, other) <= found.radius


@pytest.mark.parametrize("exponent", [-100, 0, 49, 50, 51, 100])
def test_enclosure_is_the_proved_bound_in_the_units_of_the_problem(exponent):
    p = [x * F(2) ** exponent for x in HALF]
    found = certify(Problem(covariances(p)), 10, lambda *_: Candidate([2**50, 2**49], 50))
    assert found == Enclosure(p, 2 * F(2) ** (exponent - 50), invertible=True)


def test_a_proved_bound_is_accepted_only_if_it_is_as_tight_as_wanted():
    def once(problem, bits, previous):
        return None if previous else Candidate([1024, 512], 10)  # its bound is 2 = p_0/2^9

    assert certify(Problem(covariances(HALF)), 9, once).radius == F(1, 2**9)
    assert certify(Problem(covariances(HALF)), 10, once) is None


def test_white_noise_needs_no_method():
    found = certify(Problem([F(2)]), 100, None)
    (root,) = found.values
    assert (root - found.radius) ** 2 < 2 < (root + found.radius) ** 2
    assert found.radius * 2**100 <= root


def test_precision_rises_until_an_ill_conditioned_factor_is_proved():
    p, calls = [F(1), 1 - F(1, 3**40)], []
    problem = Problem(covariances(p))
    found = certify(problem, 10, proposing(p, calls))
    assert gap(found.values, p) <= found.radius <= F(1, 2**10)
    assert 1 < len(calls) <= 4
    earlier = [candidate_for(problem, p, bits) for bits, _ in calls[:-1]]
    assert [previous for _, previous in calls] == [None, *earlier]


@pytest.mark.parametrize("wrong", [[F(1, 2), F(1)], [F(1), F(1, 2) + F(1, 2**20)], [F(1), F(0)]])
def test_a_method_that_stays_wrong_ends_at_the_limit(wrong, monkeypatch):
    monkeypatch.setattr(limits, "WORKING_BITS", 560)
    calls = []
    with pytest.raises(PrecisionError, match="350 bits"):
        certify(Problem(covariances(HALF)), 30, proposing(wrong, calls))
    assert [bits for bits, _ in calls] == [70, 110, 190, 350]


@pytest.mark.parametrize("scale", [F(1, 2**200), F(1), F(2**200)])
def test_slack_ends_the_search_only_when_more_bits_cannot_help(scale):
    p = [scale, F(0), scale * (1 - F(1, 3**40))]
    wide, narrow = (Problem(covariances(p), scale**2 / 2**bits) for bits in (20, 400))
    calls = []
    assert certify(wide, 10, proposing(p, calls)) is None
    assert len(calls) <= 2
    found = certify(narrow, 10, proposing(p))
    assert gap(found.values, p) <= found.radius


@pytest.mark.parametrize("bits", [300, 600, 3000])
@pytest.mark.parametrize("gap_bits", [1, 100, 250])
def test_the_floor_of_a_long_candidate_is_true_and_tight(bits, gap_bits):
    p = [(1 << bits) + 12345, (1 << bits - gap_bits) - (1 << bits) - 1]
    least = p[0] + p[1]  # at z = 1
    assert least // 2 < circle_floor(p) <= least

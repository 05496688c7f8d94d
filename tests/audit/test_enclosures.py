"""The audit's proofs on worked cases, at exact points, and on candidates that they must refuse."""

from fractions import Fraction as F
from itertools import count

import pytest

from symarma.audit.arithmetic import enclosures
from symarma.audit.arithmetic.enclosures import Disc, are_apart, root_disc, roots, stable
from symarma.audit.arithmetic.factors import factor, has_factor, real_factors
from symarma.core.errors import NoSolutionError
from symarma.numeric.affine import Affine, Unresolved, centre, hull
from symarma.numeric.polynomials import from_roots, lagged_products
from symarma.proof import krawczyk
from symarma.proof.krawczyk import affine_factor

from ..numeric.test_affine import form_at, holds, points, spans, touching_zero, unknowns


def solve_linear(matrix, right):
    return enclosures.solve_linear([[*row, x] for row, x in zip(matrix, right)])


def about(middle, radius):
    return Affine(F(middle), radius)


def fractions(*values):
    return [F(x) for x in values]


def assert_recovers(solve, middle, radius, excess):
    """``solve`` builds a problem from its answer and solves it: each point must come back."""
    inputs = unknowns(middle, radius)
    found = solve(*inputs)
    for epsilons, values in points(inputs, (-1, F(1, 3), 1)):
        assert all(holds(form, x, epsilons) for form, x in zip(found, values, strict=True))
    assert all(form.radius < radius * (1 + excess) for form in found)


@pytest.mark.parametrize(
    "ar, expected",
    [
        (["0.5"], True),
        (["-1.1"], False),
        (["1.4", "-0.5"], True),
        (["0.6", "0.5"], False),
        (["-0.6", "0.5"], False),
        (["0.1", "0.3", "-0.9"], False),
        (["1.5", "-0.75", "0.125"], True),
    ],
)
def test_stability(ar, expected):
    assert stable(fractions(*ar)) is expected
    assert stable(unknowns(ar, 1e-4)) is expected


def test_stability_on_the_circle():
    assert stable([F(1, 2), F(1, 2)]) is False
    assert stable([about(0, 0.1), F(1)]) is False
    with pytest.raises(Unresolved):
        stable(unknowns(["0.5", "0.499"], 1e-3))


@pytest.mark.parametrize("radius, excess", [(1e-8, 1e-6), (0.03, 0.5)])
def test_linear_systems_hold_their_solutions(radius, excess):
    def solve(x, y, z):
        matrix = [[0, 2 + y, x], [3 + z, x, -1], [1, y, 4 + x]]  # the first pivot is zero
        return solve_linear(matrix, [a * x + b * y + c * z for a, b, c in matrix])

    assert_recovers(solve, ["0.5", "-0.25", "2"], radius, excess)


def test_long_linear_systems_hold_their_solutions(monkeypatch):
    monkeypatch.setattr(enclosures, "_ALWAYS_ELIMINATED", 0)
    monkeypatch.setattr(enclosures, "_MOST_ELIMINATED", 0)
    test_linear_systems_hold_their_solutions(0.01, 0.5)
    (x,) = solve_linear([[about(2, 1.0)]], [about(0, 1.0)])
    assert spans(x, -1, 1)
    test_singular_systems()


def test_a_system_that_floats_cannot_invert_is_eliminated(monkeypatch):
    monkeypatch.setattr(enclosures, "_ALWAYS_ELIMINATED", 0)
    _, y = solve_linear([[1, 1], [1, 1 + F(1, 10**30)]], [0, about(1, 0.5)])
    assert spans(y, F(10**30, 2), F(3 * 10**30, 2))


def test_what_may_not_exist_is_never_said_to_be_attained(monkeypatch):
    """Each result depends on the doubtful input only at second order, where no slope carries the doubt."""
    monkeypatch.setattr(enclosures, "_ALWAYS_ELIMINATED", 0)
    (x,) = unknowns([0], 1e-3)
    for one, exists in ((about(1, 1e-3), True), (hull(F(999, 1000), F(1001, 1000)), False)):
        near_zero = min(roots([x, 1, one]), key=lambda root: abs(centre(root[0])))
        for value in (*solve_linear([[one]], [x]), *near_zero, factor([one, x])[1]):
            assert bool(value.attained(1)) is exists


def test_worked_linear_systems():
    assert solve_linear([[2, 1], [1, 3]], [1, 0]) == [F(3, 5), F(-1, 5)]
    x, y = solve_linear([[2, 1], [1, 3]], [about(1, 1.0), 0])
    assert spans(x, 0, F(6, 5)) and spans(y, F(-2, 5), 0)
    # x + a·y = 0 and b·x + y = 1: at the corners the elimination's second-order terms decide.
    inputs = unknowns([0, 0], 0.5)
    x, y = solve_linear([[1, inputs[0]], [inputs[1], 1]], [0, 1])
    for epsilons, (a, b) in points(inputs):
        assert holds(x, -a / (1 - a * b), epsilons) and holds(y, 1 / (1 - a * b), epsilons)


def test_linear_systems_with_wide_pivots():
    (x,) = solve_linear([[about(2, 1.0)]], [about(0, 1.0)])
    assert spans(x, -1, 1)
    # a·x + b·y = u and y = v, so x = (u - b·v)/a is at most (1 + 8/4)/(1/2).
    x, y = solve_linear([[about(1, 0.5), about(0, 0.25)], [0, 1]], [about(0, 1.0), about(0, 8.0)])
    assert spans(x, -6, 6) and spans(y, -8, 8)


def test_singular_systems():
    with pytest.raises(NoSolutionError, match="singular"):
        solve_linear([[1, 2], [2, 4]], [1, 1])
    for corner in ("4", "4.05"):
        with pytest.raises(Unresolved):
            solve_linear([[1, 2], [2, about(corner, 0.1)]], [1, 1])


def test_exact_roots():
    assert sorted(roots([0, 4, -4, 1])) == [[0], [2], [2]]
    (negative,), (positive,) = sorted(roots([-2, 0, 1]), key=lambda root: centre(root[0]))
    assert positive.low**2 < 2 < positive.high**2 and negative.high**2 < 2 < negative.low**2
    assert positive.radius < 1e-110


@pytest.mark.parametrize("radius, excess", [(1e-40, 1e-9), (1e-8, 1e-6), (0.02, 0.6)])
def test_roots_hold_their_values(radius, excess):
    def solve(x, real, imag):
        found = roots(from_roots([(x,), (real, imag)])[::-1])
        return [part for root in sorted(found, key=len) for part in root]

    assert_recovers(solve, ["-7/3", "2/3", "9/7"], radius, excess)


def test_narrow_coefficients_give_narrow_roots():
    found = roots([about(-2, 1e-100), 0, 0, 0, 0, 1])
    assert max(part.radius for root in found for part in root) < 1e-100


def test_worked_discs():
    # z² - 4 ± 1 from 2: the step is ±1/4, and h²/4 is left out within the radius 1.1/4.
    disc = root_disc([about(-4, 1.0), 0, 1], [F(2)])
    assert (disc.centre, disc.radius) == (2, pytest.approx(0.275))
    reach = F(1, 4) + F(11, 40) ** 2 / 4
    assert spans(disc.parts[0], 2 - reach, 2 + reach)
    # (2 ± 1/10)·z - 1 from 0: the step is 1/2, and the slope's uncertainty leaves out h/20.
    disc = root_disc([-1, about(2, 0.1)], [F(0)])
    assert spans(disc.parts[0], F(1, 2) - F(11, 400), F(1, 2) + F(11, 400))
    # z³/4 + z ± 1/2 from 0: the step is ±1/2, and h³/4 is left out.
    disc = root_disc([about(0, 0.5), 1, 0, F(1, 4)], [F(0)])
    assert spans(disc.parts[0], -F(1, 2) - F(11, 20) ** 3 / 4, F(1, 2) + F(11, 20) ** 3 / 4)


def test_a_worked_complex_disc():
    # z³ - 2z + 4 at its root 1 + i: the slope is -2 + 6i, and the Taylor terms are (3 + 3i)·h² + h³.
    disc = root_disc([about(4, 0.25), -2, 0, 1], [F(1), F(1)])
    radius = 1.1 * 0.25 / 40**0.5
    remainder = (6 * radius**2 + radius**3) / 40**0.5
    assert (disc.centre, disc.radius) == (1 + 1j, pytest.approx(radius))
    assert [x.radius for x in disc.parts] == pytest.approx([1 / 80 + remainder, 3 / 80 + remainder])


def test_a_rough_candidate_still_encloses_the_root():
    real, imag = root_disc([4, -2, 0, 1], fractions("1.03", "0.96")).parts
    assert holds(real, 1) and holds(imag, 1) and real.radius < 0.005
    assert holds(root_disc([-1, 0, 1], [F(4, 5)]).parts[0], 1)


@pytest.mark.parametrize(
    "coefficients, z",
    [
        ([1, 0, 1], ["0.9"]),  # no real root
        ([F(1, 1000), 0, 1], ["0.03"]),
        ([1, -2, 1], ["1.01"]),  # a double root
        ([-1, 0, 1], ["0", "1"]),  # no complex root
        ([-1, 1, 0, 0, 0, 3], ["0"]),  # only the last Taylor term tells
        ([-1, about(1, 1.0)], ["1"]),  # the slope may vanish
    ],
)
def test_rouche_refuses_a_wrong_candidate(coefficients, z):
    with pytest.raises(Unresolved):
        root_disc(coefficients, fractions(*z))


def test_rouche_refuses_at_the_ends_of_the_float_range():
    with pytest.raises(Unresolved):  # the slope may vanish, and slope times radius underflows
        root_disc([0, about(F(1, 10**60), 1e-59)], [F(0)])
    with pytest.raises(Unresolved):  # the powers of the radius overflow
        roots([about(-1, 1e100), 0, 0, 0, 1])


@pytest.mark.parametrize(
    "coefficients",
    [
        [1, about(0, 0.1)],  # the degree is not known
        [1, 1, about("0.01", 0.02)],
        [about(0, 0.5)],
        [touching_zero(1)],
        [touching_zero(-1)],
        [about(1, 1e-9), -2, 1],  # a double root at the centre
        [about("0.99", 0.02), -2, 1],  # two real roots that may be a pair
        [about("1.01", 0.02), -2, 1],  # a pair that may be real
    ],
)
def test_roots_that_may_change_their_kind_are_unresolved(coefficients):
    with pytest.raises(Unresolved):
        roots(coefficients)


def test_discs_must_be_apart(monkeypatch):
    def apart(*circles):
        return are_apart([Disc(complex(z), radius, []) for z, radius in circles])

    assert apart((1, 0.4), (2, 0.59), (3j, 2.4))
    assert not apart((1, 0.25), (9, 1.0), (2, 0.75))
    assert not apart((5 + 1j, 1.0))  # it touches its mirror image
    assert not apart((0, 0.5), (1 + 1e-13, 0.5))
    assert not apart((1e6, 0.0), (1e6 + 1e-9, 0.0))  # the centres' rounding may be all that parts them
    assert not apart((0, 0.0), (0, 0.0))
    monkeypatch.setattr(enclosures, "root_disc", lambda *_: Disc(0j, 1.0, []))
    with pytest.raises(Unresolved):
        roots([about(-1, 0.01), 0, 1])


@pytest.mark.parametrize(
    "covariances, exists, strictly",
    [
        ([5, 2], True, True),
        ([F(1, 2), 0, 0], True, True),
        ([2, 1], True, False),
        ([2, -1, 0], True, False),
        ([F(1999, 1000), 1], False, False),
        ([3, 0, 2], False, False),  # positive at 0 and π, negative between
        ([0, 0], False, False),
        ([about(-1, 0.5), 0], False, False),
        ([about(1, 0.01), about("0.52", 0.01)], False, False),
        ([about("0.25", 0.001), about("0.1", 0.02)], True, True),
        ([about("2.21", 0.0), about(1, 0.1)], True, True),
    ],
)
def test_whether_a_factor_exists(covariances, exists, strictly):
    assert has_factor(covariances) is exists
    assert has_factor(covariances, strictly=True) is strictly


@pytest.mark.parametrize(
    "covariances",
    [
        [about(0, 0.1)],
        [about("-0.05", 0.1)],
        [about("0.05", 0.1)],
        [about(2, 1e-30), 1],
        [about("2.05", 0.1), 1],
        [about("1.95", 0.1), 1],
        [F("2.19"), about(1, 0.1)],  # a lag counts twice
        [F("2.19"), about(0, 0.05), about(1, 0.05), about(0, 0.1)],
        [F(1), about(0, 0.6)],
        [2 * about(1, 0.1).high, about(1, 0.1)],  # the spectrum touches zero at the very end
    ],
)
def test_existence_is_unresolved_where_the_inputs_disagree(covariances):
    with pytest.raises(Unresolved):
        has_factor(covariances)


@pytest.mark.parametrize("radius, excess", [(1e-8, 1e-6), (0.02, 0.5)])
def test_factors_hold_their_values(radius, excess):
    assert_recovers(lambda *p: factor(lagged_products(p)), ["7/3", "-2/3", "3/7"], radius, excess)
    near = fractions("-0.4", "0.7", "-2.3")
    assert_recovers(lambda *p: factor(lagged_products(p), near), ["-3/7", "2/3", "-7/3"], radius, excess)


@pytest.mark.parametrize(
    "covariances, near, expected",
    [
        ([5, 2], None, [2, 1]),
        ([5, 2], ["1", "2.2"], [1, 2]),
        ([F(5, 9), F(2, 9)], None, [F(2, 3), F(1, 3)]),
        ([F(5, 9), F(2, 9)], ["0.3", "0.7"], [F(1, 3), F(2, 3)]),
        ([F(5, 9 * 10**60), F(2, 9 * 10**60)], ["3e-31", "7e-31"], [F(1, 3 * 10**30), F(2, 3 * 10**30)]),
        ([F(2, 9), F(1, 9)], None, [F(1, 3), F(1, 3)]),
        # Newton's method cannot start from these, and the nearest of all factors is taken.
        ([F(2, 9), F(1, 9)], ["-0.3", "-0.3"], [F(-1, 3), F(-1, 3)]),
        ([F(2, 9), F(1, 9)], ["0.3", "0.3"], [F(1, 3), F(1, 3)]),
    ],
)
def test_exact_covariances_give_a_factor_to_full_precision(covariances, near, expected):
    found = factor(covariances, near and fractions(*near))
    assert all(
        holds(x, value) and x.radius < abs(value) * 1e-105 for x, value in zip(found, expected, strict=True)
    )


def test_all_factors():
    found = sorted([float(centre(x)) for x in p] for p in real_factors((F(5), F(2))))
    assert found == [[1, 2], [2, 1]]


def test_beside_the_boundary_only_the_sum_of_squares_is_known():
    covariances = [hull(F(7, 2), F(4)), F(19, 10)]
    first, second = factor(covariances)
    assert spans(first, 0, 2) and spans(second, -2, 2)
    assert all(spans(x, -2, 2) for x in factor(covariances, fractions(1, 1)))
    first, second = factor([hull(F(7, 2), F(4)), F(18, 10)])  # here the centre has a factor
    assert spans(first, 0, 2) and spans(second, -2, 2)
    assert spans(factor([hull(F(-1), F(1, 4))])[0], 0, F(1, 2))


@pytest.mark.parametrize("covariances", [[1, 1], [0, 0], [-1], [about(1, 0.1), 1], [about(-1, 0.1)]])
@pytest.mark.parametrize("near", [None, [F(1), F(1)]])
def test_impossible_covariances_have_no_factor(covariances, near):
    with pytest.raises(NoSolutionError, match="no real"):
        factor(covariances, near)


def test_a_worked_krawczyk_box():
    # p² = 4 ± 1/4 from 2: the step is ±1/16, and d²/4 is left out within the box 1.05/16.
    (p,) = affine_factor([about(4, 0.25)], [F(2)])
    reach = F(1, 16) + F(21, 320) ** 2 / 4
    assert spans(p, 2 - reach, 2 + reach)


def test_krawczyk_rounds_outwards(monkeypatch):
    """The margins are too small to see, so they are magnified."""
    monkeypatch.setattr(krawczyk, "UP", 1.02)
    (p,) = affine_factor([about(4, 0.25)], [F(2)])
    assert p.radius == pytest.approx(1 / 16 + (1.05 / 16) ** 2 / 4 * 1.02)
    with pytest.raises(Unresolved):  # this box contracts, but by less than the margin
        affine_factor([about(1, 0.89)], [F(1)])
    monkeypatch.setattr(krawczyk, "UP", 1.25)
    with pytest.raises(Unresolved):
        affine_factor([about(4, 0.25)], [F(2)])
    monkeypatch.undo()
    # Y·J is the identity here, and each entry may be off by two roundings of (its size + 1).
    monkeypatch.setattr(krawczyk, "PRODUCT_ROUNDING", 0.001)
    found = affine_factor([about(1, 2e-20), 0], fractions(1, 0))
    assert [p.radius * 1e20 for p in found] == pytest.approx([1 + 0.004 * 1.05, 0.002 * 1.05], rel=0.05)


def test_rouche_rounds_outwards(monkeypatch):
    monkeypatch.setattr(enclosures, "UP", 1.02)
    disc = root_disc([about(-4, 0.25), 0, 1], [F(2)])
    radius = 1.1 * 1.02 / 16
    assert disc.radius == pytest.approx(radius)
    assert disc.parts[0].radius == pytest.approx(1 / 16 + radius**2 / 4 * 1.02**2)
    assert root_disc([about(0, 1.0), 1], [F(0)]).radius == pytest.approx(1.1 * 1.02)


@pytest.mark.parametrize("radius", [0.3, 0.5, 0.6])
def test_krawczyk_widens_its_box_until_it_holds(radius):
    variance = Affine.unknown(F(1), radius, count())
    (p,) = affine_factor([variance], [F(1)])
    for epsilons, (value,) in points([variance]):
        low, high = form_at(p, epsilons)
        assert low > 0 and low**2 <= value <= high**2


def test_krawczyk_corrects_a_rough_candidate():
    first, second = affine_factor([5, 2], fractions("2.02", "0.97"))
    assert holds(first, 2) and holds(second, 1) and first.radius < 0.002


def test_krawczyk_pays_for_the_rounding_of_its_inverse():
    for gap in (F(1, 3), F(1, 3000), F(1, 7 * 10**6)):
        for scale in (F(1, 10**20), 1, 10**20):
            p = [scale * (1 + gap), scale * F(-1)]
            candidate = [p[0] * (1 + F(1, 10**40)), p[1]]
            assert all(map(holds, affine_factor(lagged_products(p), candidate), p))


@pytest.mark.parametrize(
    "covariances, p",
    [
        ([5, 2], ["1.5", "1.4"]),  # between two factors
        ([5, 2], ["2", "-1"]),
        ([5, 2], ["1", "1"]),  # a singular Jacobian
        ([5, 2], ["1e-120", "0"]),
        ([2, 1], ["1.001", "0.999"]),  # a root on the circle
        ([F("1.999999"), 1], ["1.001", "0.999"]),  # no factor, by a little
        ([-1], ["1"]),
        ([about(1, 1.01)], ["1"]),  # some of the values enclosed have no factor
        ([about(1, 0.96)], ["1"]),  # the box maps into itself, but holds the singular point 0
        ([about(5, 1.01), 2], ["2", "1"]),
        ([5, about(2, 0.51)], ["2", "1"]),
    ],
)
def test_krawczyk_refuses_a_wrong_candidate(covariances, p):
    with pytest.raises(Unresolved):
        affine_factor(covariances, fractions(*p))

"""The audit's functions and long systems hold their values, on wide inputs and where floats round."""

from fractions import Fraction as F

import mpmath
import pytest

from symarma.audit.arithmetic import elementary, enclosures
from symarma.audit.arithmetic.factors import real_factors
from symarma.numeric.affine import Affine, Unresolved, centre

from ..numeric.test_affine import holds, points, unknowns
from ..support import fraction

mp = mpmath.mp.clone()
mp.dps = 200


def at(function, x):
    return fraction(function(mp.mpf(x.numerator) / x.denominator))


@pytest.mark.parametrize(
    "name, middle, radius",
    [
        ("cos", 0, 1e-7),
        ("cos", 1, 0.1),
        ("cos", 0, 3.0),
        ("arctan", "0.58", 0.01),
        ("arctan", -3, 0.01),
        ("log", "0.01", 1e-4),
        ("log", 100, 10.0),
        ("exp", 5, 0.01),
        ("exp", 0, 5.0),
    ],
)
def test_a_function_holds_its_value_at_each_point(name, middle, radius):
    inputs = unknowns([middle], radius)
    found = getattr(elementary, name)(*inputs)
    for epsilons, (x,) in points(inputs):
        assert holds(found, at(getattr(mp, name.replace("arc", "a")), x), epsilons)


@pytest.mark.parametrize("middle", [0, "0.5", 7])
def test_the_chi_squared_tail_holds_its_values(middle):
    """With two degrees of freedom it is exp(-x/2)."""
    inputs = unknowns([middle], 0.25)
    found = elementary.chi_squared_tail(*inputs, 2)
    assert all(holds(found, at(mp.exp, -max(x, F(0)) / 2)) for _, (x,) in points(inputs))


def test_a_long_formula_is_enclosed_at_a_point_and_over_a_box():
    (at_point,) = elementary.enclosed(lambda x, y: [x / y], 1, 3)
    over_box, _ = elementary.enclosed(lambda x, y, z: [x / y, z], 1, 3, Affine(F(0), 1.0))
    assert holds(at_point, F(1, 3)) and holds(over_box, F(1, 3))


@pytest.fixture
def never_eliminated(monkeypatch):
    monkeypatch.setattr(enclosures, "_ALWAYS_ELIMINATED", 0)
    monkeypatch.setattr(enclosures, "_MOST_ELIMINATED", 0)


def test_a_long_system_that_may_be_singular_is_unresolved(never_eliminated):
    with pytest.raises(Unresolved):
        enclosures.solve_linear([[Affine(F(1), 1.5), F(1)]])


def test_a_long_system_that_is_almost_singular_holds_its_far_end(never_eliminated):
    pivot = Affine(F(1), 1 - 2.0**-10)
    (x,) = enclosures.solve_linear([[pivot, F(1)]])
    assert holds(x, 1 / (1 - F(pivot.radius)))


def test_a_long_system_pays_a_rounding_for_each_term_of_a_product():
    """Here the products happen to be exact, but the check of the inverse cannot know that."""
    n = 30
    right = [*[F(0)] * (n - 1), Affine(F(0), 1.0)]
    first, *_ = enclosures.solve_linear([[*(F(i == j) for j in range(n)), right[i]] for i in range(n)])
    assert first.radius >= n * 2.0**-53


def test_a_last_covariance_of_zero_leaves_room_for_a_delay():
    found = sorted([float(centre(x)) for x in p] for p in real_factors([F(5), F(2), F(0)]))
    assert found == [[0, 1, 2], [0, 2, 1], [1, 2, 0], [2, 1, 0]]

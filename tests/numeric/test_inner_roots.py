"""The quick search for a root inside the unit circle, on polynomials whose roots are known."""

from fractions import Fraction as F

import pytest

from symarma.numeric import roots as inner_roots
from symarma.numeric.polynomials import multiply

ON_THE_CIRCLE = [F(1)] * 61
OUTSIDE = [F(1), *[F(0)] * 59, F(1, 2)]


@pytest.mark.parametrize("rest", [ON_THE_CIRCLE, OUTSIDE])
@pytest.mark.parametrize("root", [F(1, 2), 1 - F(1, 10**9), F(1), F(-1), 1 + F(1, 10**9), F(2)])
def test_the_decision_is_exact(rest, root, monkeypatch):
    polynomial = multiply(rest, [F(1), -1 / root])
    if abs(root) >= 1:
        assert not inner_roots.seems_to_have_inner_root(polynomial)
    monkeypatch.setattr(inner_roots, "seems_to_have_inner_root", lambda _: True)  # it must decide nothing
    assert inner_roots.has_inner_root(polynomial) is (abs(root) < 1)


def test_a_root_well_inside_is_found_without_counting(monkeypatch):
    monkeypatch.delattr(inner_roots, "placement")
    assert inner_roots.has_inner_root(multiply(ON_THE_CIRCLE, [F(1), F(-5, 2), F(1)]))

"""How many roots of a polynomial lie inside the unit circle, and how many on it."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from .numbers import exact
from .polynomials import common_factor, derivative, exact_quotient, trim
from .precision import rising
from .progress import progress

_FIRST_BITS = 128
# The ends of a factor with its roots outside. If its degree is past the depth to which a polynomial's two
# ends can mirror each other, their unspecial ratio keeps the reductions from meeting |k| = 1.
_SKEW = (1_000_003, 10_007)


class Placement(NamedTuple):
    """The numbers of roots inside the unit circle and on it, with their repeats."""

    inside: int
    on: int


ALL_OUTSIDE = Placement(0, 0)


class Clearance(NamedTuple):
    """``inside`` roots lie in the disc, and |a(z)| > ``floor`` on the circle.

    By Rouché's theorem, changes that add up to ``floor`` or less move no root onto the circle.
    """

    inside: int
    floor: Fraction


def clearance(polynomial: Sequence[Fraction], bits: int) -> Clearance | None:
    """The Schur-Cohn reductions of ``stability.circle_floor``, for roots on both sides of the circle.

    Returns None if so many bits prove nothing, as is always so with a root on the circle.
    """
    fixed = [(x.numerator << bits) // x.denominator for x in polynomial]
    gap = [0] * (len(polynomial) // 2 + 1)
    a = [_SKEW[0] * x + _SKEW[1] * y for x, y in zip(fixed + gap, gap + fixed)]
    steps = []
    for n in progress(range(len(a) - 1, 0, -1), "placing the roots"):
        if abs(a[n]) == abs(a[0]):
            return None
        if turned := abs(a[n]) > abs(a[0]):  # reversing keeps |a| on the circle, and swaps the sides
            a.reverse()
        places = a[0].bit_length()
        k = (a[n] << places) // a[0]
        if abs(k) >> places:
            return None
        a = [x - (k * y >> places) for x, y in zip(a, a[:0:-1])]
        steps.append((n, abs(k), places, turned))
    inside, floor = 0, abs(a[0])
    for n, k, places, turned in reversed(steps):
        floor = ((floor - n - 1) << places) // ((1 << places) + k)
        inside = n - inside if turned else inside
    floor = floor // sum(_SKEW) - len(polynomial) - 1
    return Clearance(inside, Fraction(floor, 1 << bits)) if floor > 0 else None


def first_bits(polynomial: Sequence[object]) -> int:
    """Bits that settle most polynomials of this length."""
    return _FIRST_BITS + len(polynomial) // 2


def placement(polynomial: Sequence[Fraction]) -> Placement:
    """Decide exactly, for a polynomial that does not vanish at 0."""
    a = trim(polynomial)
    if found := clearance(a, first_bits(a)):
        return Placement(found.inside, 0)
    # This factor holds the roots on the circle, and the pairs that are mirror images in it.
    mirrored = [exact(x) for x in common_factor(a, a[::-1])]
    rest = exact_quotient(a, mirrored)
    # Cohn's theorem: it has as many roots inside as its derivative has outside.
    pairs = placement(derivative(mirrored)[::-1]).inside if len(mirrored) > 1 else 0
    for bits in rising(2 * first_bits(a), "the side of the unit circle on which a root lies"):
        if found := clearance(rest, bits):
            return Placement(found.inside + pairs, len(mirrored) - 1 - 2 * pairs)
    raise AssertionError("rising() ends by raising")

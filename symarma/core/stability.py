"""Whether a polynomial has all its roots outside the unit circle (the Schur-Cohn test)."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from math import gcd

from .circle import ALL_OUTSIDE, placement
from .errors import PrecisionError
from .polynomials import integer_multiple

_EXACT_ORDER, _EXACT_BITS = 24, 2_000  # past this order, or order times bits, the exact test is too slow
_GUARD_BITS, _GUARD_BITS_PER_LAG = 64, 4


def circle_floor(a: list[int]) -> int:
    """A proved lower bound of |a(z)| on |z| <= 1, or 0 where the digits of ``a`` give none.

    One reduction gives b = a - k·reverse(a) + e, where each of the n + 1 rounding errors e is below
    one unit. On the circle |reverse(a)| = |a|, so |a| >= (|b| - n - 1)/(1 + |k|); and by Rouché's
    theorem a has no root in the disc if b has none.
    """
    bits = a[0].bit_length()
    reflections = []
    for n in range(len(a) - 1, 0, -1):
        if abs(a[n]) >= a[0]:
            return 0
        k = (a[n] << bits) // a[0]
        a = [x - (k * y >> bits) for x, y in zip(a, a[:0:-1])]
        reflections.append(abs(k))
    floor = a[0]
    for n, k in enumerate(reversed(reflections), start=1):
        floor = ((floor - n - 1) << bits) // ((1 << bits) + k)
    return max(floor, 0)


def is_stable(coefficients: Sequence[Fraction | int]) -> bool:
    """Decide exactly, for fractions with a positive constant term."""
    a, _ = integer_multiple(coefficients)
    order = len(a) - 1
    if (order > _EXACT_ORDER or order * a[0].bit_length() > _EXACT_BITS) and abs(a[-1]) < a[0]:
        with suppress(PrecisionError):
            return placement([Fraction(x, a[0]) for x in a]) == ALL_OUTSIDE
    # The rounded test settles most cases, and spares the exact one its growing integers.
    if circle_floor([x << (_GUARD_BITS + _GUARD_BITS_PER_LAG * len(a)) for x in a]):
        return True
    while len(a) > 1:
        if abs(a[-1]) >= a[0]:
            return False
        a = [a[0] * x - a[-1] * y for x, y in zip(a, a[:0:-1])]
        content = gcd(*a)
        a = [x // content for x in a]
    return True

"""Quick ways to find that a long polynomial has a root inside the unit circle.

``placement`` counts all the roots, which takes many seconds at order 1,000. The Levinson recursion can stop
at the first coefficient past 1.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from operator import mul

from ..core.balls import Ball
from ..core.circle import first_bits, placement
from .second_order import lower_order

_LONG = 50  # up to this order, counting is quick too
_SCREEN_BITS = 300
_DOUBT_BITS = 64  # a coefficient that is 1 to this many bits may belong to a root on the circle


def seems_to_have_inner_root(polynomial: Sequence[Fraction]) -> bool:
    """No proof: only for passing over a candidate."""
    if len(polynomial) <= _LONG:
        return False
    a = [(x.numerator << _SCREEN_BITS) // x.denominator for x in polynomial]
    while len(a) > 1 and abs(a[-1]) < a[0] - (a[0] >> _DOUBT_BITS):
        k = (a[-1] << _SCREEN_BITS) // a[0]
        a = [x - (k * y >> _SCREEN_BITS) for x, y in zip(a, a[:0:-1])]
    return abs(a[-1]) > a[0] + (a[0] >> _DOUBT_BITS)


def has_inner_root(polynomial: Sequence[Fraction]) -> bool:
    """Decide exactly, for a polynomial that starts with 1."""
    # With all roots moved out a little, those on the circle no longer stop the recursion.
    shrink = 1 - Fraction(1, 2 ** len(polynomial).bit_length())
    moved = list(map(mul, polynomial, accumulate([shrink] * len(polynomial), mul, initial=Fraction(1))))
    if seems_to_have_inner_root(moved):
        ar = [Ball.of(-x, first_bits(moved)) for x in moved[1:]]
        while ar and ar[-1] ** 2 < 1:
            ar = lower_order(ar)
        if ar and ar[-1] ** 2 > 1:
            return True
    return placement(polynomial).inside > 0

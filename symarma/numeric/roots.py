"""Where a polynomial's roots lie: each in a disc; or inside the unit circle, on it or outside."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from math import prod
from operator import mul
from typing import Any, NamedTuple

from ..algebra.rings import isolated_roots
from ..core.numbers import exact_values
from ..core.progress import progress
from .balls import Ball, centres, largest, middle, radius, significant, widened
from .elementary import ComplexBall
from .levinson import first_large_partial, step_down_fixed
from .polynomials import common_factor, derivative, evaluate, exact_quotient, normalized, trim
from .precision import rising

_GUARD_BITS = 8

_FIRST_BITS = 128
# The ends of a factor with its roots outside. If its degree is past the depth to which a polynomial's two
# ends can mirror each other, their unspecial ratio keeps the reductions from meeting |k| = 1.
_SKEW = (1_000_003, 10_007)


_LONG = 50  # up to this order, counting is quick too
_SCREEN_BITS = 300
_DOUBT_BITS = 64  # a coefficient that is 1 to this many bits may belong to a root on the circle


@dataclass(frozen=True)
class Root:
    """A root within ``radius`` of real + i·imag. ``imag`` is zero exactly when the root is real."""

    real: Fraction
    imag: Fraction
    radius: Fraction
    multiplicity: int

    @property
    def squared_modulus(self) -> Fraction:
        return self.real**2 + self.imag**2

    @property
    def parts(self) -> tuple[Fraction, ...]:
        return (self.real, self.imag) if self.imag else (self.real,)


def real_form(roots: Sequence[Root]) -> list[tuple[Fraction, ...]]:
    """Roots with their repeats, and one entry for a conjugate pair, as ``from_roots`` takes them."""
    return [root.parts for root in roots if root.imag >= 0 for _ in range(root.multiplicity)]


def polynomial_roots(coefficients: Sequence[Fraction | int], bits: int) -> list[Root]:
    """Every distinct root, to ``bits`` bits of its own size. Coefficients are lowest power first."""
    roots = []
    for real, imag, multiplicity in isolated_roots(coefficients, bits + _GUARD_BITS):
        reach = 2 * (radius(real) + radius(imag))  # twice, since a real part near zero is given as zero
        if not imag < 0:
            signs = (1,) if imag.is_zero else (1, -1)
            roots += [Root(significant(real), s * middle(imag), reach, multiplicity) for s in signs]
    return roots


def root_balls(coefficients: Sequence[Ball]) -> list[ComplexBall]:
    """One ball for each root, repeats included, of every polynomial in the balls.

    For distinct centres z, the roots are the eigenvalues of diag(z) - w·1', for Weierstrass's steps w.
    By Gershgorin's theorem each group of discs of radius n|w| has as many roots as centres.
    """
    monic, bits = [x / coefficients[-1] for x in coefficients], coefficients[-1].bits
    rough, spread = centres(monic)
    rough[0] += spread + Fraction(1, 2**bits)  # which parts repeated roots by about their uncertainty
    found = [root for root in polynomial_roots(rough, bits) for _ in range(root.multiplicity)]
    points = [ComplexBall(Ball.of(root.real, bits), Ball.of(root.imag, bits)) for root in found]
    steps: list[Any] = [evaluate(monic, z) / prod(z - w for w in points if w is not z) for z in points]
    reach = Fraction(2 * len(points) * sum(largest(w.real) + largest(w.imag) for w in steps))
    return [ComplexBall(widened(z.real, reach), widened(z.imag, reach)) for z in points]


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


def _fixed_floor(a: list[int], degrees: Iterable[int], may_turn: bool) -> tuple[int, int]:
    """The number of roots in the disc, and a lower bound of |a| on the circle: proved if that is positive.

    One reduction gives b = a - k·reverse(a) + e, where each of the n + 1 rounding errors e is below one
    unit. On the circle |reverse(a)| = |a|, so |a| >= (|b| - n - 1)/(1 + |k|); and by Rouché's theorem a has
    as many roots in the disc as b. Turning a round keeps |a| on the circle, and swaps the sides.
    """
    steps = []
    for n in degrees:
        if turned := may_turn and abs(a[n]) > abs(a[0]):
            a = a[::-1]
        if abs(a[n]) >= abs(a[0]):
            return 0, 0
        places = a[0].bit_length()
        k, a = step_down_fixed(a, places)
        steps.append((n, abs(k), places, turned))
    inside, floor = 0, abs(a[0])
    for n, k, places, turned in reversed(steps):
        floor = ((floor - n - 1) << places) // ((1 << places) + k)
        inside = n - inside if turned else inside
    return inside, floor


def circle_floor(a: list[int]) -> int:
    """A proved lower bound of |a(z)| on |z| <= 1, for a_0 > 0; or 0 where the digits of ``a`` give none."""
    return max(_fixed_floor(a, range(len(a) - 1, 0, -1), False)[1], 0) if a[0] > 0 else 0


def clearance(polynomial: Sequence[Fraction], bits: int) -> Clearance | None:
    """None if so many bits prove nothing, as is always so with a root on the circle."""
    fixed = [(x.numerator << bits) // x.denominator for x in polynomial]
    gap = [0] * (len(polynomial) // 2 + 1)
    a = [_SKEW[0] * x + _SKEW[1] * y for x, y in zip(fixed + gap, gap + fixed)]
    inside, floor = _fixed_floor(a, progress(range(len(a) - 1, 0, -1), "placing the roots"), True)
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
    mirrored = exact_values(common_factor(a, a[::-1]))
    rest = exact_quotient(a, mirrored)
    # Cohn's theorem: it has as many roots inside as its derivative has outside.
    pairs = placement(derivative(mirrored)[::-1]).inside if len(mirrored) > 1 else 0
    for bits in rising(2 * first_bits(a), "the side of the unit circle on which a root lies"):
        if found := clearance(rest, bits):
            return Placement(found.inside + pairs, len(mirrored) - 1 - 2 * pairs)
    raise AssertionError("rising() ends by raising")


def is_stable(coefficients: Sequence[Fraction | int]) -> bool:
    """Decide exactly, for fractions with a positive constant term."""
    return placement(normalized(exact_values(coefficients))) == ALL_OUTSIDE


def seems_to_have_inner_root(polynomial: Sequence[Fraction]) -> bool:
    """No proof, but it stops at the first |k| > 1, where ``placement`` takes many seconds at order 1,000."""
    if len(polynomial) <= _LONG:
        return False
    a = [(x.numerator << _SCREEN_BITS) // x.denominator for x in polynomial]
    while len(a) > 1 and abs(a[-1]) < a[0] - (a[0] >> _DOUBT_BITS):
        _, a = step_down_fixed(a, _SCREEN_BITS)
    return abs(a[-1]) > a[0] + (a[0] >> _DOUBT_BITS)


def has_inner_root(polynomial: Sequence[Fraction]) -> bool:
    """Decide exactly, for a polynomial that starts with 1."""
    # With all roots moved out a little, those on the circle no longer stop the recursion.
    shrink = 1 - Fraction(1, 2 ** len(polynomial).bit_length())
    moved = list(map(mul, polynomial, accumulate([shrink] * len(polynomial), mul, initial=Fraction(1))))
    if seems_to_have_inner_root(moved):
        large = first_large_partial([Ball.of(-x, first_bits(moved)) for x in moved[1:]])
        if large is not None and large**2 > 1:
            return True
    return placement(polynomial).inside > 0

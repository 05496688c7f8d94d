"""The proof that a candidate lies close to the invertible factor.

Everything here is integer arithmetic. A candidate holds p_k·2^bits, for covariances scaled so that
R(0) is about 1. docs/mathematics.md proves the bound.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import isqrt
from operator import sub
from typing import NamedTuple

import mpmath
import sympy

from ..core.numbers import exact, magnitude, to_sympy
from ..core.types import Context, Number
from ..numeric.polynomials import lagged_products, pad
from ..numeric.precision import lift, rising
from ..numeric.roots import circle_floor

# These choose the precisions to try. They affect the time taken, and never what is proved.
_FIRST_GUARD_BITS = 40
_BITS_PAST_SLACK = 64


def shifted(value: int, places: int) -> int:
    return value << places if places >= 0 else value >> -places


class Problem:
    """Covariances with a nonzero last entry, each known to within ``slack``.

    Coefficients are divided by 2^exponent, and covariances by its square.
    """

    def __init__(self, covariances: Sequence[Fraction], slack: Fraction = Fraction(0)) -> None:
        self.covariances, self.slack = covariances, slack
        self.exponent = magnitude(covariances[0]) // 2

    def fixed(self, value: Fraction, bits: int) -> int:
        top, bottom = value.as_integer_ratio()
        return shifted(top, 2 * (bits - self.exponent)) // bottom

    def target(self, bits: int) -> list[int]:
        """What the lagged products of a candidate should be."""
        return [self.fixed(value, bits) for value in self.covariances]

    def candidate(self, factor: Sequence[Fraction], bits: int) -> "Candidate":
        """From coefficients in the user's units."""
        unit = Fraction(2) ** (self.exponent - bits)
        return Candidate([x // unit for x in factor[: len(self.covariances)]], bits)

    def lifted(self, ctx: Context, values: Sequence[Number] | None = None) -> list[mpmath.mpf]:
        """The scaled covariances, or other values in their units, as mpf."""
        return [ctx.ldexp(lift(ctx, v), -2 * self.exponent) for v in values or self.covariances]


class Candidate(NamedTuple):
    p: list[int]
    bits: int

    @classmethod
    def of(cls, ctx: Context, values: Sequence[Number], bits: int) -> "Candidate":
        return cls([int(ctx.ldexp(v, bits)) for v in values], bits)

    def at(self, bits: int) -> list[int]:
        return [shifted(x, bits - self.bits) for x in self.p]


@dataclass(frozen=True)
class Enclosure:
    """Each true coefficient is within ``radius`` of its entry in ``values``.

    With ``notes``, the true factor may be that of nearby covariances, and ``moved`` farther away.
    """

    values: list[Fraction]
    radius: Fraction
    invertible: bool
    notes: tuple[str, ...] = ()
    moved: Fraction = Fraction(0)

    def padded(self, length: int) -> "Enclosure":
        return replace(self, values=pad(self.values, length, Fraction(0)))

    def scaled(self, variance: Number, digits: int) -> "Enclosure":
        """For covariances that are this many times as large. Its root is taken to so many digits."""
        scale = exact(sympy.sqrt(to_sympy(variance)), digits)
        radius = scale * (2 * self.radius + max(map(abs, self.values)) / 10**digits)
        return replace(self, values=[scale * x for x in self.values], radius=radius)

    @property
    def significant(self) -> list[Fraction]:
        """The values, with zero for those that cannot be told from it."""
        return [x if abs(x) > self.radius else Fraction(0) for x in self.values]


# A method proposes a candidate at a precision, perhaps from its last one. It need not be right.
Method = Callable[[Problem, int, Candidate | None], Candidate | None]


def residual(target: list[int], p: list[int]) -> list[int]:
    return list(map(sub, target, lagged_products(p)))


class Bound(NamedTuple):
    """What Kantorovich's theorem says of a candidate."""

    error: int | None  # in the candidate's units; None if nothing is proved
    lost_bits: int | None  # to conditioning; None if the candidate is not shown to be invertible


def kantorovich(problem: Problem, candidate: Candidate) -> Bound:
    """Bound the distance from the candidate to the invertible factor."""
    p, bits = candidate
    floor = circle_floor(p)
    if not floor:
        return Bound(None, None)
    size, count = sum(map(abs, p)), len(p)
    uncertainty = problem.fixed(problem.slack, bits) + 2  # the slack and the target are both rounded down
    misfit = sum(map(abs, residual(problem.target(bits), p))) + count * uncertainty
    step = size * misfit // floor**2 + 1  # size/floor² bounds the inverse of the Jacobian
    proved = 4 * count * size * step <= floor**2  # 2·count bounds the Jacobian's Lipschitz constant
    lost_bits = (count * size // floor).bit_length()
    return Bound(2 * step if proved else None, lost_bits)


def unscaled(problem: Problem, candidate: Candidate, error: int) -> Enclosure:
    unit = Fraction(2) ** (problem.exponent - candidate.bits)
    return Enclosure([x * unit for x in candidate.p], error * unit, invertible=True)


def certify(problem: Problem, wanted: int, method: Method) -> Enclosure | None:
    """Raise the precision until the error is proved below p_0/2^wanted.

    Returns None if the method gives up, or if the problem's slack is too wide for that.
    """
    candidate: Candidate | None = None
    what = "the factor, whose roots are close to the unit circle,"
    for bits in rising(wanted + _FIRST_GUARD_BITS, what, kept=wanted):
        if len(problem.covariances) == 1:  # white noise needs no method
            candidate = Candidate([isqrt(problem.target(bits)[0])], bits)
        else:
            candidate = method(problem, bits, candidate)
        if candidate is None:
            return None
        error, _ = kantorovich(problem, candidate)
        if error is not None and error << wanted <= candidate.p[0]:
            return unscaled(problem, candidate, error)
        if problem.slack and bits > _BITS_PAST_SLACK - magnitude(problem.slack / problem.covariances[0]):
            return None
    raise AssertionError("rising() ends by raising")

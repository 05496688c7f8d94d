"""Spectral factors of covariances that are fractions or enclosures."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from typing import cast

from ...core.errors import LimitError, NoSolutionError
from ...core.types import Vector
from ...numeric.affine import (
    BITS,
    POINT_BITS,
    UP,
    Affine,
    Unresolved,
    Value,
    centre,
    ends,
    hull,
    is_exact,
    radii,
    size,
    sqrt,
)
from ...numeric.polynomials import cosine_sum, from_roots, multiply, negated, trim
from ...proof.certificate import Enclosure
from ...proof.existence import unit_roots
from ...proof.factor import enclose_all
from ...proof.krawczyk import affine_factor
from ...solve.newton import minimum_phase
from .enclosures import roots

_ALL_FACTORS_BITS = BITS - 60
_CANDIDATE_BITS = 64

_MOST_FLIPS = 9  # real roots and conjugate pairs; each doubles the work


def has_factor(covariances: Vector, strictly: bool = False) -> bool:
    """Whether the spectrum is nowhere negative or, if ``strictly``, everywhere positive."""
    middle = list(map(centre, covariances))
    if ends(covariances[0])[1] <= 0:
        return False
    if middle[0] <= 0:
        raise Unresolved
    try:
        units = unit_roots(trim(middle))
    except NoSolutionError as error:
        if error.cosine is not None and cosine_sum(covariances, error.cosine) < 0:
            return False
        raise Unresolved from None
    if is_exact(covariances):
        return not (strictly and units)
    with suppress(NoSolutionError):  # the spectrum is lowered by at most this much at any frequency
        lowered = middle[0] - Fraction(2 * radii(covariances).sum() * UP)
        if lowered > 0 and not unit_roots(trim([lowered, *middle[1:]])):
            return True
    raise Unresolved


def _as_affine(found: Enclosure) -> list[Value]:
    return [Affine(x, size(found.radius)) for x in found.values]


def factor(covariances: Vector, near: Sequence[Fraction] | None = None) -> list[Value]:
    """The invertible factor or, given ``near``, the real factor that lies near it."""
    middle = list(map(centre, covariances))

    def at_centre(bits: int) -> list[Value]:
        if near is None or not (found := real_factors(middle)):  # with none, minimum_phase names the cause
            return _as_affine(minimum_phase(middle, bits))
        choices = [cast(list[Value], x) for p in found for x in (p, negated(p))]
        return min(choices, key=lambda p: sum(abs(centre(x) - y) for x, y in zip(p, near)))

    if middle[0] > 0:
        if is_exact(covariances):
            return at_centre(POINT_BITS)
        with suppress(Unresolved, NoSolutionError):  # at a unit root, the Jacobian is singular
            return affine_factor(covariances, list(map(centre, at_centre(_CANDIDATE_BITS))))
    with suppress(Unresolved):
        if not has_factor(covariances):
            raise NoSolutionError("no real factor has these covariances.")
    return loose_factor(covariances, signed=bool(near))


def loose_factor(covariances: Vector, signed: bool) -> list[Value]:
    """Beside the boundary all that is sure is Σ p² = R(0), and that p_0 is positive unless it is signed."""
    bound = ends(sqrt(max(ends(covariances[0])[1], Fraction(0))))[1]
    return [hull(-bound if k or signed else Fraction(0), bound) for k in range(len(covariances))]


def real_factors(covariances: Vector) -> list[Vector]:
    """Enclosures that hold every real factor up to its sign, or Unresolved. The invertible one is first."""
    used = trim(covariances) or covariances[:1]
    zeros = [Fraction(0)] * (len(covariances) - len(used))  # they leave room for a delay
    try:
        found = _exact_factors(*map(centre, used)) if is_exact(used) else _enclosed_factors(used)
    except NoSolutionError:
        return []
    return [[*zeros[:delay], *p, *zeros[delay:]] for delay in range(len(zeros) + 1) for p in found]


def _enclosed_factors(covariances: Vector) -> list[Vector]:
    """Reversing a real divisor of a factor keeps its covariances, and all factors arise in this way."""
    invertible = factor(covariances)
    if len(invertible) - 1 > 2 * _MOST_FLIPS:
        raise Unresolved
    if len(invertible) == 1:
        return [invertible]
    found = roots(invertible[::-1])
    if len(found) > _MOST_FLIPS:
        raise Unresolved
    factors: list[Vector] = [invertible[:1]]
    for root in found:
        divisor = from_roots([root])
        factors = [multiply(p, choice) for p in factors for choice in (divisor, divisor[::-1])]
    return [invertible, *factors[1:-1], invertible[::-1]]


@lru_cache(maxsize=8)
def _exact_factors(*covariances: Fraction) -> list[Vector]:
    if covariances[0] <= 0:
        return [] if any(covariances) else [covariances]
    try:
        return list(map(_as_affine, enclose_all(covariances, _ALL_FACTORS_BITS)))
    except LimitError:
        raise Unresolved from None

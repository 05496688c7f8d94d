"""From the candidates of a method to a proved factor, with or without roots on the unit circle."""

from collections.abc import Sequence
from fractions import Fraction
from math import prod

from ..core import limits
from ..core.errors import LimitError
from ..core.numbers import magnitude
from ..core.progress import progress
from ..numeric.balls import Ball, ball_around, centres, maximum
from ..numeric.elementary import sqrt
from ..numeric.polynomials import (
    ONE,
    dot,
    from_power_sums,
    from_roots,
    multiply,
    pad,
    product,
    reflected,
    remove_factor,
    trim,
    two_sided,
)
from ..numeric.precision import rising
from ..numeric.roots import Root, polynomial_roots, root_balls
from .certificate import Enclosure, Method, Problem, certify
from .existence import UnitRoots, unit_roots

_LEAST_GUARD_BITS = 12
_MOST_GUARD_BITS = 4096
_WORKING_GUARD_BITS = 64

_COUNTING_BITS = 20  # enough to refuse most lists that are too long before the real work
_ALL_FACTORS_WORKING_GUARD_BITS = 32
_FULL_LIST_BITS = 1000  # past this precision, proportionally fewer factors are listed


def guard_bits(covariances: Sequence[Fraction]) -> int:
    """Extra bits that keep small coefficients accurate in their own right."""
    spread = magnitude(covariances[0]) - min(map(magnitude, filter(None, covariances)))
    return _LEAST_GUARD_BITS + min(spread, _MOST_GUARD_BITS)


def proved_factor(covariances: Sequence[Fraction], wanted: int, method: Method) -> Enclosure:
    """The factor to within p_0/2^wanted. Raises NoSolutionError if there is no real factor."""
    trimmed = trim(covariances)
    if units := unit_roots(trimmed):
        return _on_boundary(trimmed, units, wanted, method).padded(len(covariances))
    found = certify(Problem(trimmed), wanted, method)
    assert found is not None  # only slack makes a full method give up
    return found.padded(len(covariances))


def tight_centres(balls: Sequence[Ball], wanted: int) -> tuple[list[Fraction], Fraction] | None:
    """The midpoints and their radius, if that is at most the first midpoint over 2^wanted."""
    values, radius = centres(balls)
    return (values, radius) if radius * 2**wanted <= values[0] else None


def irrational_unit_factor(units: UnitRoots, bits: int) -> list[Ball]:
    """The factor that the ``mixed`` unit roots make."""
    factors = []
    for polynomial, power in units.mixed:
        for root in polynomial_roots(polynomial, bits):
            if root.real > 0 and not root.imag:
                t = ball_around(root.real, root.radius, bits)
                factors += [[ONE, -2 * (1 - t) / (1 + t), ONE]] * power
    return [Ball.of(x, bits) for x in product(factors)]


def _on_boundary(covariances: Sequence[Fraction], units: UnitRoots, wanted: int, method: Method) -> Enclosure:
    """Split the unit roots off, since every iteration crawls towards them, and factor the rest."""
    rest = remove_factor(covariances, units.rational)
    precise = wanted + 2 * len(covariances)
    for bits in rising(precise + _WORKING_GUARD_BITS, "the factor with roots on the unit circle"):
        irrational, problem = irrational_unit_factor(units, bits), Problem(rest)
        if units.mixed:
            inner = tight_centres(remove_factor([Ball.of(r, bits) for r in rest], irrational), precise)
            if inner is None or not inner[1]:
                continue
            problem = Problem(*inner)
        if found := certify(problem, precise, method):
            others = [ball_around(x, found.radius, bits) for x in found.values]
            if whole := tight_centres(multiply(multiply(irrational, units.rational), others), wanted):
                return Enclosure(*whole, invertible=False)
    raise AssertionError("rising() ends by raising")


def touching_factor(covariances: Sequence[Ball]) -> list[Ball]:
    """The factor of any spectrum in the balls that is nowhere negative, however flatly it touches zero.

    Reflected into the disc, the roots of the generating polynomial are the factor's own, each twice.
    """
    c = covariances[0].bits  # any number that is no root will do, and this one differs at each try
    degree, one = 2 * len(covariances) - 2, Ball.of(1, c)
    # z = (1 + cw)/(c + w) keeps the disc, and brings in the roots at infinity that a zero last lag leaves.
    powers = (product([[1, c]] * k + [[c, 1]] * (degree - k)) for k in range(degree + 1))
    turned = root_balls([dot(two_sided(covariances), column) for column in zip(*powers)])
    inside = [w / maximum([one, w.squared_modulus()]) for w in turned]
    roots = [(1 + c * w) / (c + w) for w in inside]
    shape = from_power_sums([sum((z**k).real for z in roots) / 2 for k in range(1, len(covariances))], one)
    scale = sqrt(covariances[0] / dot(shape, shape))
    return [scale * x for x in shape]


def enclose_all(covariances: Sequence[Fraction], bits: int, near: Fraction = Fraction(0)) -> list[Enclosure]:
    """Every real factor with p_0 > 0, to ``bits`` bits; the one with no root inside the circle is first.

    Roots within ``near`` of the circle are not swapped.
    """
    trimmed = trim(covariances)
    limits.whole(len(trimmed) - 1, "the order for listing all factors", limits.ROOTS_ORDER)
    units = unit_roots(trimmed)
    rest = remove_factor(trimmed, units.rational)
    wanted = bits + guard_bits(trimmed)
    _check_count(polynomial_roots(two_sided(rest), _COUNTING_BITS), bits, near)
    for precision in rising(
        wanted + _ALL_FACTORS_WORKING_GUARD_BITS + 2 * len(trimmed), "the list of factors"
    ):
        factors = []
        for shape in progress(factor_shapes(rest, units, near, precision), "scaling the factors"):
            scale = sqrt(trimmed[0] / dot(shape, shape))
            factors.append(tight_centres([scale * x for x in shape], wanted))
        proved = [f for f in factors if f]
        if proved and all(factors):
            proved[1:] = sorted(proved[1:], key=lambda f: f[0], reverse=True)
            return [
                Enclosure(pad(p, len(covariances), Fraction(0)), radius, invertible=k == 0 and not units)
                for k, (p, radius) in enumerate(proved)
            ]
    raise AssertionError("rising() ends by raising")


def _inside(roots: Sequence[Root]) -> list[Root]:
    """One root of each conjugate pair, of those whose whole disc is inside the circle."""
    return [r for r in roots if r.imag >= 0 and r.radius < 1 and r.squared_modulus < (1 - r.radius) ** 2]


def _swaps(root: Root, near: Fraction) -> int:
    """How many times a root inside the circle may be swapped for its mirror image."""
    return root.multiplicity if root.squared_modulus < (1 - near) ** 2 else 0


def _check_count(roots: Sequence[Root], bits: int, near: Fraction) -> None:
    count = prod(_swaps(root, near) + 1 for root in _inside(roots))
    most = limits.SOLUTIONS * _FULL_LIST_BITS // max(bits, _FULL_LIST_BITS)
    if count > most:
        raise LimitError(
            f"there are {count:,} real factors, past the limit of {most:,} at this precision.",
            advice="factorize gives the invertible one.",
        )


def factor_shapes(rest: Sequence[Fraction], units: UnitRoots, near: Fraction, bits: int) -> list[list[Ball]]:
    """The factors scaled to start with 1; none if a root could not be placed."""
    irrational = irrational_unit_factor(units, bits)
    roots = polynomial_roots(two_sided(rest), bits)
    _check_count(roots, 0, near)
    inside = _inside(roots)
    if sum(len(root.parts) * root.multiplicity for root in inside) != len(rest) - len(irrational):
        return []
    shapes = [multiply(irrational, units.rational)]
    for root in progress(inside, "listing the factors"):
        own = [ball_around(part, root.radius, bits) for part in root.parts]
        repeats = root.multiplicity
        swapped = range(_swaps(root, near) + 1)
        choices = [from_roots([own] * (repeats - k) + [reflected(own)] * k) for k in swapped]
        shapes = [multiply(shape, choice) for shape in shapes for choice in choices]
    return shapes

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
    units = unit_roots(trimmed := trim(covariances))
    # Any unit roots are split off, since every iteration crawls towards them.
    rest, precise = remove_factor(trimmed, units.rational), wanted + 2 * len(trimmed) * bool(units)
    for bits in rising(precise + _WORKING_GUARD_BITS, "the factor with roots on the unit circle"):
        irrational, problem = irrational_unit_factor(units, bits), Problem(rest)
        if units.mixed:
            inner, slack = centres(remove_factor([Ball.of(r, bits) for r in rest], irrational))
            if not 0 < slack * 2**precise <= inner[0]:
                continue
            problem = Problem(inner, slack)
        if found := certify(problem, precise, method):
            if not units:
                return found.padded(len(covariances))
            others = [ball_around(x, found.radius, bits) for x in found.values]
            values, radius = centres(multiply(multiply(irrational, units.rational), others))
            if radius * 2**wanted <= values[0]:
                return Enclosure(values, radius, invertible=False).padded(len(covariances))
    raise AssertionError("rising() ends by raising")


def irrational_unit_factor(units: UnitRoots, bits: int) -> list[Ball]:
    """The factor that the ``mixed`` unit roots make."""
    factors = []
    for polynomial, power in units.mixed:
        for root in polynomial_roots(polynomial, bits):
            if root.real > 0 and not root.imag:
                t = ball_around(root.real, root.radius, bits)
                factors += [[ONE, -2 * (1 - t) / (1 + t), ONE]] * power
    return [Ball.of(x, bits) for x in product(factors)]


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
    sums = [sum(((z**k).real for z in roots), 0 * one) / 2 for k in range(1, len(covariances))]
    return _scaled(from_power_sums(sums, one), covariances[0])


def _scaled(shape: Sequence[Ball], variance: Ball | Fraction) -> list[Ball]:
    return multiply(shape, [sqrt(variance / dot(shape, shape))])


def enclose_all(covariances: Sequence[Fraction], bits: int, near: Fraction = Fraction(0)) -> list[Enclosure]:
    """Every real factor with p_0 > 0, to ``bits`` bits; the one with no root inside the circle is first.

    Roots within ``near`` of the circle are not swapped.
    """
    trimmed = trim(covariances)
    limits.whole(len(trimmed) - 1, "the order for listing all factors", limits.ROOTS_ORDER)
    units = unit_roots(trimmed)
    rest = remove_factor(trimmed, units.rational)
    wanted = bits + guard_bits(trimmed)
    _inside(rest, _COUNTING_BITS, near, limits.SOLUTIONS * _FULL_LIST_BITS // max(bits, _FULL_LIST_BITS))
    for precision in rising(
        wanted + _ALL_FACTORS_WORKING_GUARD_BITS + 2 * len(trimmed), "the list of factors"
    ):
        irrational = irrational_unit_factor(units, precision)
        inside = _inside(rest, precision, near, limits.SOLUTIONS)
        if sum(len(root.parts) * root.multiplicity for root in inside) != len(rest) - len(irrational):
            continue  # a root could not be placed
        shapes = [multiply(irrational, units.rational)]
        for root in progress(inside, "listing the factors"):
            own = [ball_around(part, root.radius, precision) for part in root.parts]
            swapped = range(_swaps(root, near) + 1)
            choices = [from_roots([own] * (root.multiplicity - k) + [reflected(own)] * k) for k in swapped]
            shapes = [multiply(shape, choice) for shape in shapes for choice in choices]
        factors = [centres(_scaled(shape, trimmed[0])) for shape in progress(shapes, "scaling the factors")]
        if all(radius * 2**wanted <= p[0] for p, radius in factors):
            factors[1:] = sorted(factors[1:], reverse=True)
            return [
                Enclosure(p, radius, invertible=k == 0 and not units).padded(len(covariances))
                for k, (p, radius) in enumerate(factors)
            ]
    raise AssertionError("rising() ends by raising")


def _inside(covariances: Sequence[Fraction], bits: int, near: Fraction, most: int) -> list[Root]:
    """One root of each conjugate pair, of those whose whole disc is inside the circle.

    Raises LimitError if they make more than ``most`` factors.
    """
    roots = polynomial_roots(two_sided(covariances), bits)
    inside = [r for r in roots if r.imag >= 0 and r.radius < 1 and r.squared_modulus < (1 - r.radius) ** 2]
    if (count := prod(_swaps(root, near) + 1 for root in inside)) > most:
        raise LimitError(
            f"there are {count:,} real factors, past the limit of {most:,} at this precision.",
            advice="factorize gives the invertible one.",
        )
    return inside


def _swaps(root: Root, near: Fraction) -> int:
    """How many times a root inside the circle may be swapped for its mirror image."""
    return root.multiplicity if root.squared_modulus < (1 - near) ** 2 else 0

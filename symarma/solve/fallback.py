"""Tovstik's (2023) rules for covariances that have no factor (section 3.3).

The arithmetic is passed in, so the same code runs on balls and on the audit's enclosures.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, Generic, Literal, NamedTuple, get_args

from ..core import limits
from ..core.errors import NoSolutionError
from ..core.types import S
from ..numeric.balls import Ball, maximum
from ..numeric.elementary import sqrt
from ..numeric.polynomials import cosine_sum, from_roots, in_powers, reflected, squared_modulus
from ..numeric.roots import root_balls
from .methods import back_substitute, eliminant_at

Rule = Literal["largest-real-part", "largest-modulus"]
RULES: tuple[Rule, ...] = get_args(Rule)

_POLE_RATIO = 10**20  # of a squared coefficient to R(0)


class RootFunctions(NamedTuple, Generic[S]):
    """What the rules need beyond arithmetic. Roots are in the form that ``from_roots`` takes."""

    sqrt: Callable[[S], S]
    roots: Callable[[Sequence[S]], Sequence[Sequence[S]]]
    largest: Callable[[list[S]], S]


def in_balls(bits: int) -> RootFunctions[Any]:  # from fractions to balls
    """Each root of a conjugate pair is listed, and a real one has two parts too."""
    return RootFunctions(
        lambda x: sqrt(Ball.of(x, bits)), lambda a: [(z.real, z.imag) for z in root_balls(a)], maximum
    )


def check_applicable(covariances: Sequence[Fraction]) -> None:
    advice = "The rule 'nearest' goes higher."
    limits.whole(
        len(covariances) - 1, "the order for Tovstik's rules", limits.BACK_SUBSTITUTION_ORDER, 1, advice
    )
    if any(cosine_sum(covariances, end) < 0 for end in (1, -1)):
        raise NoSolutionError(
            "Tovstik's rules need her admissibility conditions, which fail here",
            detail="the spectrum is negative at frequency 0 or pi.",
            advice="Use the rule 'nearest'.",
        )


def substituted_factor(covariances: Sequence[S], rule: str, functions: RootFunctions[S]) -> list[S]:
    """Choose p_0 among the eliminant's complex roots by the rule, and back-substitute."""
    parameters, coefficients = eliminant_at(covariances, functions)
    roots = functions.roots(coefficients)
    if rule == "largest-real-part":
        p0 = functions.largest([root[0] for root in roots])
    else:
        p0 = functions.sqrt(functions.largest(list(map(squared_modulus, roots))))
    with suppress(ZeroDivisionError):
        if len(covariances) == 5 and not any(covariances[1::2]):
            # The odd coefficients solve homogeneous equations, so zero serves where those are singular.
            last = covariances[4] / p0
            return list(in_powers([p0, parameters[0] - p0 - last, last], 2))
        p = back_substitute(p0, parameters)
        # Rounding turns an exact pole into a huge number, which must not pass for an answer.
        if not any(x * x > covariances[0] * _POLE_RATIO for x in p):
            return p
    raise NoSolutionError(
        f"the back-substitution divides by zero at the p_0 of the rule {rule!r}.", advice="Use another rule."
    )


def reflect_inside(lead: S, roots: Sequence[Sequence[S]], functions: RootFunctions[S]) -> list[S]:
    """The polynomial with the same spectrum, and its characteristic roots inside the circle."""
    inside = []
    for root in roots:
        size = squared_modulus(root)
        if size > 1:
            is_pair = len(root) == 2
            lead = lead * (size if is_pair else functions.sqrt(size))
            root = reflected(root)
        inside.append(root)
    return [lead * x for x in from_roots(inside)]

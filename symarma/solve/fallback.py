"""Tovstik's (2023) rules for covariances that have no factor: section 3.3, and equation (42).

``functions`` supplies ``sqrt``, ``roots`` (in the form of ``from_roots``) and ``largest``, so the
same code runs on mpf and on the audit's enclosures.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core import limits
from ..core.errors import NoSolutionError
from ..core.numbers import Vector, exact
from ..core.polynomials import cosine_sum, from_roots, reflected, squared_modulus
from ..core.precision import lift
from ..core.roots import polynomial_roots, real_form
from .by_eliminant import back_substitute, eliminant_at

RULES = ("largest-real-part", "largest-modulus")


@dataclass(frozen=True)
class MpFunctions:
    ctx: Any
    largest = staticmethod(max)

    def sqrt(self, value: Any) -> Any:
        return self.ctx.sqrt(max(value, 0))

    def roots(self, coefficients: Vector) -> list[list[Any]]:
        found = polynomial_roots([exact(x) for x in coefficients], self.ctx.prec)
        return [[lift(self.ctx, part) for part in root] for root in real_form(found)]


class FloatFunctions:
    largest = staticmethod(max)

    def sqrt(self, value: float) -> float:
        return max(value, 0) ** 0.5

    def roots(self, coefficients: Vector) -> list[list[float]]:
        found = np.roots(coefficients[::-1]).tolist()
        return [[z.real, z.imag] if z.imag else [z.real] for z in found if z.imag >= 0]


def check_applicable(covariances: Vector) -> None:
    advice = "The rule 'nearest' goes higher."
    limits.whole(
        len(covariances) - 1, "the order for Tovstik's rules", limits.BACK_SUBSTITUTION_ORDER, 1, advice
    )
    if any(cosine_sum(covariances, end) < 0 for end in (1, -1)):
        raise NoSolutionError(
            "Tovstik's rules need her admissibility conditions (16), which fail here. Use the rule 'nearest'."
        )


def substituted_factor(covariances: Vector, rule: str, functions: Any) -> list[Any]:
    """Choose p_0 among the eliminant's complex roots by the rule, and back-substitute."""
    parameters, coefficients = eliminant_at(covariances, functions)
    roots = functions.roots(coefficients)
    if rule == "largest-real-part":
        p0 = functions.largest([root[0] for root in roots])
    else:
        p0 = functions.sqrt(functions.largest([squared_modulus(root) for root in roots]))
    try:
        p = back_substitute(p0, parameters)
        # Rounding turns an exact pole into a huge number, which must not pass for an answer.
        if not any(x * x > covariances[0] * 10**20 for x in p):
            return p
    except ZeroDivisionError:
        pass
    raise NoSolutionError(
        f"the back-substitution divides by zero at the p_0 of the rule {rule!r}. Use another rule."
    )


def reflect_inside(lead: Any, roots: Vector, functions: Any) -> list[Any]:
    """The polynomial with the same spectrum, and its characteristic roots inside the circle."""
    inside = []
    for root in roots:
        size = squared_modulus(root)
        if size > 1:
            lead, root = lead * (size if len(root) == 2 else functions.sqrt(size)), reflected(root)
        inside.append(root)
    return [lead * x for x in from_roots(inside)]


def fallback_factor(covariances: Vector, rule: str, functions: Any) -> list[Any]:
    """The rule's factor after reflection, not yet rescaled."""
    p = substituted_factor(covariances, rule, functions)
    return reflect_inside(p[0], functions.roots(p[::-1]), functions)

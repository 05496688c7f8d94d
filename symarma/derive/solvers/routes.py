"""How each kind of derivation leads from the covariances to the parameters."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from ...core import limits
from ...core.errors import InputError
from ...core.output import Output
from ...core.types import Functions, Number, S, Scalar
from ...numeric.polynomials import derivative, evaluate, pad
from ...numeric.precision import working
from ...proof.certificate import Candidate, Enclosure, Problem
from ..part import Part
from .equations import Equations, MomentEquations, YuleWalkerEquations, numbered_names

if TYPE_CHECKING:
    from ..derivation import Derivation

_EQUATIONS: dict[str, type[Equations]] = {"yule_walker": YuleWalkerEquations, "moments": MomentEquations}

_FLOAT_STEPS = 200
_STEPS_A_BIT = 16
_GUARD_BITS = 16


@dataclass(frozen=True)
class ByEliminant:
    """MA(q), from the largest root of its eliminant."""

    parts: Mapping[str, Part]
    q: int
    p, stem = 0, "R"

    @property
    def outputs(self) -> tuple[str, ...]:
        return numbered_names("p", self.q, first=0)

    def left_sides(self, ar: Sequence[S], gamma: Sequence[S]) -> list[S]:
        return list(gamma)

    def candidate(
        self,
        ar: Sequence[Fraction],
        sums: Sequence[Fraction],
        problem: Problem,
        bits: int,
    ) -> Candidate:
        count = len(problem.covariances)
        with working(bits + _GUARD_BITS) as ctx:
            covariances = pad(problem.lifted(ctx), self.q + 1, ctx.zero)
            try:
                p = self._factor(covariances, ctx, ctx.eps, _STEPS_A_BIT * bits)
            except ZeroDivisionError:  # the denominators vanish only through rounding: more bits will do
                p = [ctx.zero] * count
            return Candidate.of(ctx, p[:count], bits)

    def float_factors(self, known: np.ndarray) -> np.ndarray:
        """p_0..p_m for each column, or NaN."""
        return np.array(self._factor(known, np, np.finfo(float).eps, _FLOAT_STEPS))

    def _factor(self, covariances: Any, functions: Functions, epsilon: Scalar, steps: int) -> list[Any]:
        """For mpf, or for arrays of many problems: Tovstik (2023), section 3.

        No root has a real part above p_0 <= √R(0), so Newton's method descends to it from there.
        """
        parameters, coefficients = eliminant_at(self.parts, covariances, functions)
        real = [x.real for x in coefficients]
        root, slope = functions.sqrt(covariances[0]), derivative(real)
        for _ in range(steps):
            step = evaluate(real, root) / evaluate(slope, root)
            falling = (step > root * epsilon) & (step < root)
            if not np.any(falling):
                break
            root = root - step * falling
        return [x.real for x in self.parts["back_substitution"].evaluate(root, *parameters)]

    def results(self, ar: Sequence[S], factor: Sequence[S]) -> list[Sequence[S]]:
        """The outputs, in groups that share a unit."""
        return [factor]


Route = ByEliminant | Equations


def rounded_results(
    route: Route, ar: Sequence[Fraction], factor: Enclosure, output: Output
) -> tuple[Number, ...]:
    return tuple(x for group in route.results(ar, factor.significant) for x in output.rounded(group))


def route_of(derivation: "Derivation") -> Route:
    if derivation.kind in _EQUATIONS:
        return _EQUATIONS[derivation.kind](derivation.parts, *derivation.orders)
    if derivation.kind != "eliminant":
        raise InputError(
            f"{derivation.kind} has no solver; lambdify evaluates its formulas.",
            advice="Solvers come from eliminant, variance_eliminant, yule_walker and moments.",
        )
    advice = "Use derive.moments(0, m).solver(), or factorize."
    m = limits.whole(derivation.orders[0], "m for a solver", limits.BACK_SUBSTITUTION_ORDER, advice=advice)
    return ByEliminant(derivation.parts, m)


def eliminant_at(
    parts: Mapping[str, Part], covariances: Sequence[S], functions: Functions
) -> tuple[list[S], list[S]]:
    """The eliminant's parameters C, D, R2..Rm, and its coefficients, lowest power first."""
    _, _, c, d = parts["sums"].evaluate(*covariances, functions=functions)
    parameters = [c, d, *covariances[2:]]
    return parameters, parts["coefficients"].evaluate(*parameters)[::-1]

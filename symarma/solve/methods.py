"""The methods beside Newton's.

They are the derived eliminant, the roots of the generating polynomial (Tovstik, 2023, Remark 1), and the
linearly convergent iteration of Taraskin (1998), equation (88).
"""

from collections.abc import Sequence
from contextlib import suppress
from math import isqrt

from ..core import limits
from ..core.errors import NoSolutionError, PrecisionError
from ..core.progress import at_most
from ..core.types import Functions, S
from ..derive.eliminant import eliminant
from ..derive.solvers import routes
from ..numeric.polynomials import ONE, dot
from ..numeric.roots import circle_floor
from ..proof.certificate import Candidate, Problem
from ..proof.factor import enclose_all

_CHEAP_BITS = 1000  # up to here, a product's cost hardly depends on its length
_DIVERGED_BITS = 8  # past the 2^m that bounds an invertible θ
_SETTLED_UNITS_PER_LAG = 256


def eliminant_at(covariances: Sequence[S], functions: Functions) -> tuple[list[S], list[S]]:
    return routes.eliminant_at(eliminant(len(covariances) - 1).parts, covariances, functions)


def back_substitute(p0: S, parameters: Sequence[S]) -> list[S]:
    return eliminant(len(parameters) - 1).parts["back_substitution"].evaluate(p0, *parameters)


def by_eliminant(problem: Problem, bits: int, previous: Candidate | None) -> Candidate:
    return routes.route_of(eliminant(len(problem.covariances) - 1)).candidate((), (), problem, bits)


def by_roots(problem: Problem, bits: int, previous: Candidate | None) -> Candidate | None:
    with suppress(NoSolutionError):  # within their slack, the covariances may have no factor
        (factor,) = enclose_all(problem.covariances, bits, near=ONE)  # no root is swapped
        return problem.candidate(factor.values, bits)
    return None


def iteration(problem: Problem, bits: int, previous: Candidate | None) -> Candidate:
    target = problem.target(bits)
    m, one = len(target) - 1, 1 << bits
    theta = [one] + [0] * m
    # Each product costs more as the order and the precision grow, so fewer steps are allowed.
    affordable = limits.ITERATION_WORK / (m + 1) ** 2 / max(bits / _CHEAP_BITS, 1) ** 2
    steps = min(limits.ITERATION_STEPS, int(affordable))
    reason = f"did not converge in {steps:,} steps"
    for _ in at_most(steps, "the linear iteration"):
        before, total = list(theta), dot(theta, theta)
        if total >> 2 * (bits + m + _DIVERGED_BITS):
            reason = "diverged"
            break
        for k in range(m, 0, -1):  # θ_k = R(k)/σ² - Σ θ_j θ_{j+k}, with σ² = R(0)/Σθ²
            theta[k] = (target[k] * total // target[0] - dot(theta[1:], theta[k + 1 :])) >> bits
        if max(abs(x - y) for x, y in zip(theta, before)) < _SETTLED_UNITS_PER_LAG * m:
            if circle_floor(theta):
                sigma = isqrt((target[0] << 2 * bits) // dot(theta, theta))
                return Candidate([sigma * x >> bits for x in theta], bits)
            reason = "reached a factor that is not invertible"
            break
    raise PrecisionError(
        f"the linear iteration {reason}, although a solution exists.", advice="Use method='newton'."
    )

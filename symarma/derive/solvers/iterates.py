"""Newton's method on the Yule-Walker system from a caller's start, as its source describes it."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np

from ...core.numbers import exact_values, to_text
from ...core.output import Output
from ...core.progress import progress
from ...core.tables import text_table
from ...core.types import Number
from ...numeric.polynomials import normalized
from ...numeric.precision import lift, working
from ...proof.factor import enclose_all
from .equations import YuleWalkerEquations, numbered_names
from .routes import rounded_results
from .stages import Solution

_SHOWN_DIGITS = 15
# Towards a double root the residuals shrink as the square of the steps, and need twice their bits.
_PRECISION_MULTIPLE = 3


@dataclass(frozen=True, repr=False)
class NewtonRun:
    """Where Newton's method led from a given start.

    Attributes
    ----------
    iterates : tuple of tuples
        The unknowns of stage 2 at each step, the start first.
    values : tuple or None
        The solver's ``outputs`` at the solution reached, with proved digits; None if none was reached.
    solution : int or None
        Its place among all real solutions, from 0 and by falling sigma2, as ``factorize_all`` lists them.
    invertible : bool
        Whether the run reached the invertible solution.
    outcome : str
        The same in words.
    """

    iterates: tuple[tuple[Number, ...], ...]
    values: tuple[Number, ...] | None
    solution: int | None
    invertible: bool
    outcome: str

    def __repr__(self) -> str:
        header = ["step", *numbered_names("theta", len(self.iterates[0]))]
        rows = [[str(n), *(to_text(x, _SHOWN_DIGITS) for x in row)] for n, row in enumerate(self.iterates)]
        return f"{text_table(header, rows)}\n{self.outcome}"


def run_newton(
    equations: YuleWalkerEquations,
    gamma: Sequence[Fraction],
    problem: Solution,
    start: Sequence[Number],
    steps: int,
    output: Output,
) -> NewtonRun:
    factors = enclose_all(problem.covariances, output.bits)
    with working(_PRECISION_MULTIPLE * output.bits) as ctx:
        lifted = np.frompyfunc(partial(lift, ctx), 1, 1)
        known = lifted([*problem.ar, *equations.sums(problem.ar, gamma)])[:, None]
        iterates = [lifted(list(start))[:, None]]
        singular = False
        for _ in progress(range(steps), "Newton's method"):
            try:
                iterates.append(equations.reduced_step(iterates[-1], known))
            except ZeroDivisionError:
                singular = True
                break
            change = abs(iterates[-1] - iterates[-2]).max()
            if change <= ctx.ldexp(1 + abs(iterates[-1]).max(), -output.bits):
                break
    shown = tuple(output.rounded(column[:, 0]) for column in iterates)
    end = exact_values(iterates[-1][:, 0])
    near = Fraction(1, 2 ** (output.bits // 2))
    reached = [
        place
        for place, factor in enumerate(factors)
        if all(abs(x + y) < near * (1 + abs(y)) for x, y in zip(end, normalized(factor.values)[1:]))
    ]
    if len(reached) == 1:
        found = factors[reached[0]]
        values = rounded_results(equations, problem.ar, found, output)
        kind = "the invertible solution" if found.invertible else "a solution that is not invertible"
        outcome = f"Reached {kind}: number {reached[0] + 1} of {len(factors)}, by falling sigma2."
        return NewtonRun(shown, values, reached[0], found.invertible, outcome)
    if reached:
        outcome = (
            f"Reached values that {len(reached)} solutions share, "
            "and that the reduced equations cannot tell apart. The solver itself gives the invertible one."
        )
    elif abs(end[-1]) < near:
        outcome = f"Reached no solution: theta{len(end)} went to 0, a false root of the reduced equations."
    elif singular:
        outcome = "Reached no solution: the Jacobian is singular at the last iterate."
    else:
        outcome = f"Reached no solution: the iterates did not settle in {len(iterates) - 1} steps."
    return NewtonRun(shown, None, None, False, outcome)

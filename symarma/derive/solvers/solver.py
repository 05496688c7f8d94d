"""The solver that users get from a derivation, and its Newton's method from their own start."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ...core import limits
from ...core.errors import InputError, NoSolutionError, NotStationaryError, PrecisionError
from ...core.numbers import as_numbers, exact_values, float_array, to_text
from ...core.output import Output
from ...core.progress import progress
from ...core.series import rational, read_covariances
from ...core.tables import text_table
from ...core.types import ArrayPair, FloatArray, Number, NumberLike, NumbersLike
from ...numeric.linear import solve_each
from ...numeric.polynomials import normalized
from ...numeric.precision import lift, working
from ...numeric.sensitivity import warn_of_rounding
from ...proof.certificate import Enclosure
from ...proof.factor import enclose_all
from ...proof.float_batch import SMALLEST_VARIANCE, FloatCheck
from ..lambdified import NamedFunction, Signature
from .equations import YuleWalkerEquations, numbered_names
from .routes import Route, rounded_results, route_of
from .stages import Solution, ar_system, by_route, input_noise, require_variance, rounding_error, solve_values

_SHOWN_DIGITS = 15
# Towards a double root the residuals shrink as the square of the steps, and need twice their bits.
_PRECISION_MULTIPLE = 3

if TYPE_CHECKING:
    from ..derivation import Derivation

_CHUNK_VALUES = 1_000_000  # in the Jacobians of the problems that are solved together

ACCURACY = 1e-8


@dataclass(frozen=True)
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
        known = lifted([*problem.ar, *equations.left_sides(problem.ar, gamma)[: equations.q + 1]])[:, None]
        iterates = [lifted(list(start))[:, None]]
        singular = False
        for _ in progress(range(steps), "Newton's method"):
            try:
                iterates.append(equations.step_on(iterates[-1], known))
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


@dataclass(frozen=True, repr=False)
class Solver(NamedFunction):
    """A function from the covariances to the invertible solution, which runs on a derivation's parts.

    Pass ``arguments`` in order or by name; it returns ``outputs``.

    Attributes
    ----------
    derivation : Derivation
        The equations that it solves.
    output : Output
        The type of the results, and their digits.

    Examples
    --------
    >>> from symarma import derive
    >>> solve = derive.moments(0, 1).solver()
    >>> solve
    <function (gamma0, gamma1) -> (theta1, sigma2)>
    >>> solve(5, 2)
    (mpf('0.5'), mpf('4.0'))
    """

    derivation: "Derivation"
    output: Output

    def __post_init__(self) -> None:
        route_of(self.derivation)  # a derivation with no solver is refused at once

    @property
    def _route(self) -> Route:
        return route_of(self.derivation)

    def _signature(self) -> Signature:
        return numbered_names(self._route.stem, sum(self.derivation.orders), first=0), self._route.outputs

    def _with_mpmath(self, values: Sequence[object]) -> tuple[Number, ...]:
        ar, factor = self._proved(values)
        results = rounded_results(self._route, ar, factor, self.output)
        warn_of_rounding(rounding_error(values, ar, factor), "covariances", "solution")
        return results

    def _proved(self, values: Sequence[object]) -> tuple[Sequence[Fraction], Enclosure]:
        checked, _ = read_covariances(values, self.output.digits)
        found = solve_values(checked, self._route.p, self.output, partial(by_route, self._route))
        return found.ar, found.factor(self.output.bits)

    def _columns(self, arrays: Sequence[np.ndarray]) -> FloatArray:
        """A column for each problem."""
        return np.array([float_array(a, name).ravel() for a, name in zip(arrays, self.arguments)])

    def _with_numpy(self, arrays: Sequence[np.ndarray]) -> np.ndarray:
        covariances = self._columns(arrays)
        results = np.empty_like(covariances)
        width = _CHUNK_VALUES // len(arrays) ** 2
        for start in progress(range(0, arrays[0].size, width), "solving"):
            chunk = slice(start, start + width)
            with np.errstate(all="ignore"):
                results[:, chunk], doubtful = solve_columns(self._route, covariances[:, chunk])
            for i in progress(doubtful, "solving with more digits"):
                with suppress(NoSolutionError, NotStationaryError, PrecisionError):
                    found = self._proved([a.flat[start + i] for a in arrays])
                    results[:, start + i] = rounded_results(self._route, *found, self.output)
        return results.reshape(len(results), *arrays[0].shape)

    def newton(
        self, *values: NumberLike, start: NumbersLike, steps: int = 200, **named: NumberLike
    ) -> NewtonRun:
        """Plain Newton's method on stage 2 of the Yule-Walker system, from a start of your own.

        Parameters
        ----------
        *values : numbers
            The autocovariances of one problem, from lag 0.
        start : sequence of numbers
            theta1..theta(q-1), or theta1 for q = 1, in Box and Jenkins's signs.
        steps : int
            The most steps to take.
        **named : numbers
            The autocovariances not given in order, by name.

        Returns
        -------
        NewtonRun
            The iterates, and which solution they reached, if any.

        Raises
        ------
        InputError
            Unless this is the solver of a Yule-Walker system with q >= 1.
        NoSolutionError, NotStationaryError
            If the covariances have no real solution, or no stationary one.

        Examples
        --------
        >>> from symarma import derive
        >>> derive.yule_walker(0, 1).solver().newton(5, 2, start=[-3]).outcome
        'Reached a solution that is not invertible: number 2 of 2, by falling sigma2.'
        """
        if self.derivation.kind != "yule_walker" or not self.derivation.orders[1]:
            raise InputError("a start is for stage 2 of derive.yule_walker(p, q), with q of 1 or more.")

        equations = YuleWalkerEquations(self.derivation.parts, *self.derivation.orders)
        first = as_numbers(start, "start")
        if len(first) != equations.unknowns:
            names = ", ".join(numbered_names("theta", equations.unknowns))
            raise InputError(f"start must hold the unknowns of stage 2 ({names}); got {len(first)} values.")
        steps = limits.whole(steps, "steps", limits.ITERATION_STEPS, least=1)
        checked, _ = read_covariances(self._in_order(values, named), self.output.digits)
        gamma = rational(checked, "Newton's method from a start")
        problem = by_route(equations, gamma, input_noise(checked))
        require_variance(problem.covariances[0], *self.derivation.orders)
        return run_newton(equations, gamma, problem, first, steps, self.output)


def solve_columns(route: Route, covariances: np.ndarray) -> ArrayPair:
    """The outputs or NaN for each column, and the columns that float64 could not settle."""
    p, count = route.p, covariances.shape[1]
    valid = np.isfinite(covariances).all(axis=0) & (covariances[0] > 0)
    gamma = covariances / np.where(covariances[0] > SMALLEST_VARIANCE, covariances[0], np.nan)
    rows: np.ndarray = np.array(ar_system(list(gamma), p, route.q)).reshape(p, p + 1, count)
    ar = solve_each(rows[:, :-1], rows[:, -1:])[:, 0]
    check = FloatCheck(gamma, ar)
    hopeful = valid & ~check.surely_unsolvable()
    variance = check.covariances[0]
    sums, residuals = np.split(route.left_sides(list(ar), list(gamma)), [route.q + 1])
    known = np.concatenate([ar, sums / variance])
    factor = np.full((route.q + 1, count), np.nan)
    tried = hopeful & check.decided
    if tried.any():
        factor[:, tried] = route.float_factors(known[:, tried]) * np.sqrt(variance[tried])
    good = hopeful & (check.error(factor) + abs(residuals).sum(axis=0) < ACCURACY)
    groups = route.results(list(ar), list(factor * np.sqrt(covariances[0])))
    return np.where(good, [row for group in groups for row in group], np.nan), np.flatnonzero(hopeful & ~good)

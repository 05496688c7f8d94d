"""The solver for the symbols of a user's own model."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import mpmath
import numpy as np

from ...algebra.shape import shape_of
from ...core.errors import NoSolutionError, PrecisionError, warn
from ...core.floats import rounding_of
from ...core.numbers import exact, magnitude
from ...core.output import Output, nearest_floats
from ...core.progress import at_most, progress
from ...core.series import read_covariances
from ...core.types import Context, Number
from ...numeric import elementary
from ...numeric.balls import Ball, ball_around, significant
from ...numeric.linear import inverse_each, inverses
from ...numeric.precision import lift, rising, working
from ...numeric.sensitivity import warn_of_rounding
from ...proof.krawczyk import has_one_zero
from ..lambdified import Signature
from ..part import in_columns
from .search import SAME_FIT, STARTS, Search
from .solver import ACCURACY, Solver
from .stages import gave_up, input_noise

_CHUNK_VALUES = 2_000_000  # in the Jacobians of the problems that are solved together
_LARGEST_QUIET_MISFIT = 1e-8  # of the covariance at lag 0
_SAME_IN_MORE_DIGITS = 1e-40
_ROUNDING = 2.0**-48  # of one equation, as a share of the size of its terms

_SPARE_BITS = 256  # a value that is smaller than the box is returned as 0, so the box is made very small
_GUARD_BITS = 192
_LAST_STEP_BITS = 64  # by which the last step is smaller than the box
_DOUBLINGS = 4
_NEWTON_STEPS = 50
_WORST_FLOAT_CONDITION = 1e10
_LARGEST_PRECISE_INVERSE = 60  # equations


class ModelSolution:
    """A stationary, invertible solution near a rough state of the search; else it raises NoSolutionError.

    ``state`` is a column of mpf, and ``misfit`` is its distance from all the covariances. The derived
    equations move the point. The proof takes its residuals and slopes from the model's definition.
    """

    def __init__(self, search: Search, values: Sequence[Number], rough: np.ndarray) -> None:
        self.search, self.values, self.state = search, values, rough[:, None]
        self._refine(_SPARE_BITS)

    def rounding_error(self, relative: Sequence[float]) -> float:
        """How far the unknowns may move, if the given covariances are uncertain by these shares."""
        n, lags, state = self.search.n, list(self.search.lags), self.state.astype(float)
        slopes = self.inverse[:n] @ self.search.by_covariances(state[:n])[:, lags, 0]
        moves = slopes.astype(float) * (state[n:, 0] * relative)[lags]
        return float((np.linalg.norm(moves, axis=1) / self.search.sizes(state[:n, 0])).max())

    def unknowns(self, output: Output) -> tuple[Number, ...]:
        """Each to its own digits; or 0, if a far smaller box holds 0."""
        for box_bits in rising(2 * output.bits + _SPARE_BITS, "a symbol's value", _DOUBLINGS):
            self._refine(box_bits)
            box = self._proved_box(box_bits)
            if all(x.holds_zero or x.is_accurate(output.bits + 1) for x in box):
                return tuple(output.rounded([significant(x)])[0] for x in box)
        raise AssertionError("rising() ends by raising")

    def _proved_box(self, box_bits: int) -> list[Ball]:
        search, n, bits = self.search, self.search.n, box_bits + _GUARD_BITS
        given, functions = [Ball.of(x, bits) for x in self.values], elementary.functions(bits)
        unit = given[0] if search.has_free_variance else 1
        as_balls = np.frompyfunc(Ball.of, 2, 1)
        centre = as_balls(self.state, bits)
        for lag in search.lags:
            centre[n + lag] = given[lag] / unit
        box, radius = centre.copy(), Fraction(2) ** (magnitude(exact(self.state[n, 0])) - box_bits)
        radii = [radius * Fraction(size) for size in self.units]
        box[search.free, 0] = [ball_around(x, r, bits) for x, r in zip(centre[search.free, 0], radii)]
        try:
            residual = search.equations(centre[:n], centre[n:], functions)[:, 0, 0]
            slopes = search.equations(box[:n], box[n:], functions)[:, 1:]
            jacobian = search.square(slopes, search.by_covariances(box[:n], functions))[:, :, 0]
            is_proper = all(x > 0 for x in search.margins(box[:n], functions).flat)
        except ZeroDivisionError:
            raise not_isolated() from None
        inverse = as_balls(self.inverse, _GUARD_BITS)
        if not (is_proper and has_one_zero(inverse, residual, jacobian, radii)):
            is_isolated = is_proper and has_one_zero(inverse, 0 * residual, jacobian, radii)
            raise gave_up() if is_isolated else not_isolated()
        box[n - 1] *= unit
        return list(box[:n, 0])

    def _refine(self, box_bits: int) -> None:
        """Newton's method on the derived equations."""
        search, n = self.search, self.search.n
        with working(box_bits + _GUARD_BITS) as ctx:
            given = np.array([lift(ctx, x) for x in self.values])
            given /= given[0] if search.has_free_variance else 1
            state, lags = np.frompyfunc(ctx.mpf, 1, 1)(self.state), list(search.lags)
            state[n:][lags, 0] = given[lags]
            goal = ctx.ldexp(given[0], -box_bits - _LAST_STEP_BITS)
            try:
                for _ in at_most(_NEWTON_STEPS, "adding digits"):
                    residual = in_columns(search.parts["moments"], state, functions=ctx)[:, 0]
                    matrix = search.jacobian(state, ctx)[:, :, 0]
                    self._invert(ctx, matrix)
                    step = self._solved(ctx, matrix, residual, given[0])
                    state[search.free, 0] -= step
                    if abs(step / self.units).max() < goal:
                        break
                else:
                    raise not_isolated()
                if not (search.margins(state[:n], ctx) > 0).all():
                    raise not_isolated()
            except (ZeroDivisionError, TypeError):  # a singular matrix, or a complex root
                raise not_isolated() from None
            self.state, self.misfit = state, abs(state[n:, 0] - given).max() / given[0]

    def _invert(self, ctx: Context, matrix: np.ndarray) -> None:
        """An approximate inverse: in float64, unless that keeps too few digits."""
        rough = matrix.astype(float)
        # Powers of two give the unknowns a common scale without any rounding.
        self.units = np.ldexp(1.0, -np.frexp(abs(rough).max(axis=0))[1])
        scaled = inverses((rough * self.units)[:, :, None])[0]
        self.inverse = scaled * self.units[:, None]
        if not abs(scaled).max() < _WORST_FLOAT_CONDITION and len(matrix) <= _LARGEST_PRECISE_INVERSE:
            self.inverse = inverse_each(ctx.one * matrix[:, :, None])[:, :, 0]
        elif not np.isfinite(self.inverse).all():
            raise not_isolated()

    def _solved(self, ctx: Context, matrix: np.ndarray, right: np.ndarray, unit: mpmath.mpf) -> np.ndarray:
        """A Newton step, by corrections from the approximate inverse. Short numbers make cheap products."""
        rows, columns = np.nonzero(matrix)
        rest, total, size = right.copy(), right * 0, abs(right).max()
        goal = max(size * min(size / unit, 1) / _WORST_FLOAT_CONDITION, unit * ctx.eps)
        while size > goal:
            scale = ctx.ldexp(1, ctx.mag(size))
            step = (self.inverse @ (rest / scale).astype(self.inverse.dtype)).astype(object) * scale
            total += step
            np.subtract.at(rest, rows, matrix[rows, columns] * step[columns])
            before, size = size, abs(rest).max()
            if not size < before / 2:
                raise not_isolated()
        return total


@dataclass(frozen=True, repr=False)
class ModelSolver(Solver):
    """A function from the covariances at lags 0..p+q to the symbols of a model.

    The result reproduces the covariances at ``lags``. A warning says if it does not reproduce the others.
    """

    def __post_init__(self) -> None:
        self.lags  # noqa: B018  # a model that is not identified is refused at once

    def __reduce__(self) -> tuple[object, ...]:
        return ModelSolver, (self.derivation, self.output)

    @cached_property
    def _search(self) -> Search:
        return Search(shape_of(*self.derivation.given), self.derivation.parts)

    @property
    def lags(self) -> tuple[int, ...]:
        """The lags whose covariances are matched: one for each output."""
        return self._search.lags

    def _signature(self) -> Signature:
        return self.derivation.parts["moments"].arguments[self._search.n :], self._search.unknowns

    def _with_mpmath(self, values: Sequence[object]) -> tuple[Number, ...]:
        search = self._search
        checked, _ = read_covariances(values, self.output.digits)
        unit = exact(checked[0]) if search.has_free_variance else 1
        gamma = nearest_floats([exact(x) / unit for x in checked])[:, None]
        with np.errstate(all="ignore"):
            shares = [float(rounding_of(x) / (abs(exact(y)) or 1)) for x, y in zip(values, checked)]
            solution = self._only_solution(checked, search.solve(gamma)[:, 0])
            results = solution.unknowns(self.output)
        self._warn_of_misfit(solution.state[search.n :].astype(float), gamma)
        warn_of_rounding(solution.rounding_error(shares), "covariances", "solution")
        return results

    def _only_solution(self, values: Sequence[Number], states: np.ndarray) -> ModelSolution:
        """Floats may split one solution, or tie two that differ, so rivals are compared in more digits."""
        if np.isnan(states[0, 0]):
            raise NoSolutionError(
                f"no single stationary, invertible model of this form was found with these covariances at "
                f"lags {', '.join(map(str, self.lags))}."
            )
        solutions = []
        for rough in states.T[~np.isnan(states[0])]:
            with suppress(NoSolutionError):
                solutions.append(ModelSolution(self._search, values, rough))
        if not solutions:
            raise not_isolated()
        best, *others = sorted(solutions, key=lambda solution: solution.misfit)
        tie = SAME_FIT if input_noise(values) else _SAME_IN_MORE_DIGITS
        for other in others:
            if (
                other.misfit < best.misfit + tie
                and abs(other.state - best.state).max() > _SAME_IN_MORE_DIGITS
            ):
                names = self.outputs[: -1 if self._search.has_free_variance else None]
                first, second = (
                    ", ".join(f"{name} = {float(x):.6g}" for name, x in zip(names, each.state[:, 0]))
                    for each in (best, other)
                )
                raise NoSolutionError(
                    f"the model is not identified by these covariances: ({first}) and ({second}) fit alike.",
                    advice="Give a symbol a value, or one name to a square such as sigma^2.",
                )
        return best

    def _warn_of_misfit(self, fitted: np.ndarray, gamma: np.ndarray) -> None:
        misfit = np.nan_to_num(abs(fitted - gamma) / gamma[0]).max(axis=1, initial=0)
        if misfit.max() > _LARGEST_QUIET_MISFIT:
            is_fixed = self._search.variance.is_number
            advice = (
                " The noise variance was held fixed; make it a symbol to solve for it." if is_fixed else ""
            )
            warn(
                f"The solution reproduces the covariances at lags {', '.join(map(str, self.lags))}, but not "
                f"all the others: lag {misfit.argmax()} is off by {misfit.max():.2g} times the variance. "
                f"That is to be expected of sample covariances.{advice}"
            )

    def _with_numpy(self, arrays: Sequence[np.ndarray]) -> np.ndarray:
        search, n = self._search, self._search.n
        given = self._columns(arrays)
        valid = np.flatnonzero(np.isfinite(given).all(axis=0) & (given[0] > 0))
        unit = given[0] if search.has_free_variance else np.ones_like(given[0])
        states = np.full((n + len(given), given.shape[1]), np.nan)
        width = 1 + _CHUNK_VALUES // (len(given) * (len(given) + n * STARTS))
        with np.errstate(all="ignore"):
            gamma = given / unit
            for start in progress(range(0, len(valid), width), "solving"):
                chunk = valid[start : start + width]
                found = search.solve(gamma[:, chunk])
                states[:, chunk] = best = found[:, :, 0]
                is_settled = self._is_accurate(best) & np.isnan(found[0, :, 1:]).all(axis=1)
                states[n - 1, chunk] *= unit[chunk]
                for k in np.flatnonzero(~np.isnan(best[0]) & ~is_settled):
                    states[:n, chunk[k]] = np.nan
                    with suppress(NoSolutionError, PrecisionError):
                        checked, _ = read_covariances([a.flat[chunk[k]] for a in arrays], self.output.digits)
                        states[:n, chunk[k]] = self._only_solution(checked, found[:, k]).unknowns(self.output)
            states[:, np.isnan(states[0])] = np.nan
            self._warn_of_misfit(states[n:], gamma)
        return states[:n].reshape(n, *arrays[0].shape)

    def _is_accurate(self, state: np.ndarray) -> np.ndarray:
        """By a first-order bound on the error, from the model's definition and not the derived parts."""
        search, n = self._search, self._search.n
        equations, by_covariances = search.equations(state[:n], state[n:]), search.by_covariances(state[:n])
        inverse = inverses(search.square(equations[:, 1:], by_covariances))
        noise = _ROUNDING * abs(by_covariances).sum(axis=1) * state[n]
        error = np.einsum("cij,jc->ic", abs(inverse[:, :n]), abs(equations[:, 0]) + noise)
        is_clear = (search.margins(state[:n])[1:] > ACCURACY).all(axis=0)
        return (error < ACCURACY * search.sizes(state[:n])).all(axis=0) & is_clear


def not_isolated() -> NoSolutionError:
    return NoSolutionError(
        "no single solution could be proved: at these covariances the chosen lags do not identify the "
        "symbols, or a root is on the unit circle, or very nearly so."
    )

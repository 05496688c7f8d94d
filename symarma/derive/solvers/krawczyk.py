"""More digits of a solution for a user's symbols, and Krawczyk's proof of them.

If Y is any matrix, |I - Y J| <= 1/2 over a box of radius r, and |Y F| < r/2 at its centre, then F has
exactly one zero in the box. The derived equations move the point; F and J come from the model's definition.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import count

import mpmath
import numpy as np

from ...core.errors import NoSolutionError, PrecisionError
from ...core.numbers import exact, magnitude
from ...core.precision import centres, enclose, lift, rising, working
from ...core.progress import progress
from ...core.types import Context, Number
from ..enclosed import enclosing
from .columns import in_columns, inverses
from .search import Search
from .stages import UNPROVED

_SPARE_BITS = 256  # a value that is smaller than the box is returned as 0, so the box is made very small
_GUARD_BITS = 128
_LAST_STEP_BITS = 64  # by which the last step is smaller than the box
_DOUBLINGS = 4
_EPSILON, _UNDERFLOW = 2.0**-52, 2.0**-1000
_CONTRACTION = 0.49  # below 1/2 by more than the rounding of its own sum


def _not_isolated() -> NoSolutionError:
    return NoSolutionError(
        "no single solution could be proved: at these covariances the chosen lags do not identify the "
        "symbols, or a root is on the unit circle, or very nearly so."
    )


def _column(values: Sequence[object]) -> np.ndarray:
    return np.array(values, dtype=object)[:, None]


class Proof:
    """For one problem: the covariances as given, and the state that the search found."""

    def __init__(self, search: Search, values: Sequence[Number], rough: np.ndarray) -> None:
        self.search, self.values, self.rough = search, values, rough
        point, gamma = np.split(rough[:, None], [search.n])
        self.by_covariances = search.model.by_covariances(point)
        matrix = search.square(search.model.equations(point, gamma)[:, 1:], self.by_covariances)
        # Powers of two give the unknowns a common scale without any rounding.
        self.units = np.ldexp(1.0, -np.frexp(abs(matrix).max(axis=(0, 2)))[1])
        self.inverse = inverses(matrix * self.units[:, None])[0]
        if not np.isfinite(self.inverse).all():
            raise _not_isolated()

    def rounding_error(self, relative: Sequence[float]) -> float:
        """How far the unknowns may move, if the given covariances are uncertain by these shares."""
        n, lags = self.search.n, list(self.search.lags)
        slopes = (self.inverse * self.units[:, None])[:n] @ self.by_covariances[:, lags, 0]
        sizes = self.search.model.sizes(self.rough[:n])
        moves = slopes * (self.rough[n:] * relative)[lags]
        return float((np.linalg.norm(moves, axis=1) / sizes).max())

    def unknowns(self, bits: int) -> list[Fraction]:
        """Each within 2^-bits of its own size; or 0, if a far smaller box holds 0."""
        for box_bits in rising(2 * bits + _SPARE_BITS, "a symbol's value", _DOUBLINGS):
            with working(box_bits + _GUARD_BITS, intervals=True) as ctx:
                box = self._box(ctx, box_bits)
                found = [(centres([x]), 0 in x) for x in box]
            pairs = [(Fraction(0), Fraction(0)) if zero else (c[0][0], c[1]) for c, zero in found if c]
            if all(radius * 2 ** (bits + 1) <= abs(x) for x, radius in pairs):
                return [x for x, _ in pairs]
        raise AssertionError("rising() ends by raising")

    def _box(self, ctx: Context, bits: int) -> np.ndarray:
        search, model, n = self.search, self.search.model, self.search.n
        given = [enclosing(ctx, x) for x in self.values]
        unit = given[0] if model.has_free_variance else ctx.one
        centre = _column([ctx.mpf(float(x)) for x in self.rough])
        for lag in search.lags:
            centre[n + lag] = given[lag] / unit
        radius = Fraction(2) ** (magnitude(exact(float(self.rough[n]))) - bits)
        for i, x in zip(search.free, self._refined(centre, radius, ctx.prec)):
            centre[i] = enclose(ctx, x)
        box = centre.copy()
        for i, size in zip(search.free, self.units):
            box[i] = centre[i, 0] + enclose(ctx, Fraction(0), radius * Fraction(size))
        if not (self._contracts(ctx, box) and all(x.a > 0 for x in model.margins(box[:n], ctx).flat)):
            raise _not_isolated()
        reach = enclose(ctx, radius * Fraction(_CONTRACTION / abs(self.inverse).sum(axis=1).max()))
        if not all(abs(x).b < reach.a for x in model.equations(centre[:n], centre[n:], ctx)[:, 0, 0]):
            raise PrecisionError(UNPROVED)
        if model.has_free_variance:
            box[n - 1] = box[n - 1, 0] * unit
        return box[:n, 0]

    def _refined(self, centre: np.ndarray, radius: Fraction, bits: int) -> list[Fraction]:
        """Newton's method on the derived equations."""
        search = self.search
        with working(bits) as ctx:
            state = _column([ctx.mpf(x.mid.a) for x in centre.flat])
            before, goal = ctx.inf, ctx.ldexp(lift(ctx, radius), -_LAST_STEP_BITS)
            for _ in progress(count(), "adding digits"):
                residual = in_columns(search.parts["moments"], state, functions=ctx)[:, 0]
                if (size := max(map(abs, residual))) < goal:
                    break
                matrix = search.jacobian(state, ctx)[:, :, 0]
                step = self._solved(ctx, matrix, residual, max(size**2 / state[search.n, 0], goal / 2))
                before = self._shrunk(step, before)
                state[search.free, 0] -= step
            return [exact(x) for x in state[search.free, 0]]

    def _solved(self, ctx: Context, matrix: np.ndarray, right: np.ndarray, misfit: mpmath.mpf) -> np.ndarray:
        """A linear system, by corrections from the float64 inverse. They are short, so products are cheap."""
        rows, columns = np.nonzero(matrix)
        rest, total, before = right.copy(), right * 0, ctx.inf
        while (size := max(map(abs, rest))) > misfit:
            scale = ctx.ldexp(1, ctx.mag(size))
            step = np.array(
                [scale * float(x) for x in self.inverse @ (rest / scale).astype(float) * self.units]
            )
            before = self._shrunk(step, before)
            total += step
            np.subtract.at(rest, rows, matrix[rows, columns] * step[columns])
        return np.asarray(total)

    def _shrunk(self, step: np.ndarray, before: mpmath.mpf) -> mpmath.mpf:
        """The length of a step, which must be under half that of the one before."""
        length = max(abs(step / self.units))
        if not length < before / 2:
            raise _not_isolated()
        return length

    def _contracts(self, ctx: Context, box: np.ndarray) -> bool:
        search, (point, gamma) = self.search, np.split(box, [self.search.n])
        slopes = search.model.equations(point, gamma, ctx)[:, 1:]
        matrix = search.square(slopes, search.model.by_covariances(point, ctx))[:, :, 0]
        middle, radius = np.zeros((2, *matrix.shape))
        for place, x in np.ndenumerate(matrix):
            if not isinstance(x, int):  # the zeros of a sparse model
                middle[place], radius[place] = float(x.mid.a), float(x.delta.b) + _UNDERFLOW
        # The second term covers the rounding to float64, and that of the matrix product.
        radius = radius + (len(matrix) + 2) * _EPSILON * abs(middle)
        gap = abs(np.eye(len(matrix)) - self.inverse @ (middle * self.units))
        return bool((gap + abs(self.inverse) @ (radius * self.units)).sum(axis=1).max() < _CONTRACTION)

"""The float64 search for a user's symbols, on the derived equations and their Jacobian.

A state is the n unknowns followed by the covariances, with one problem in each column. The covariances at
n chosen lags are held as given. The others are unknowns too, which makes the equations a square system.
"""

from collections.abc import Mapping

import numpy as np

from ...algebra.shape import Shape, period
from ...core.errors import InputError, NoSolutionError
from ...core.numbers import is_formula
from ...core.progress import at_most, progress
from ...core.types import ArrayPair, Functions
from ...numeric.linear import inverses, solve_each
from ..part import Part, in_columns
from .definition import ModelDefinition

STARTS = 48
_SHARE_AT_EDGES = 0.25  # of the starting values, which lie just inside 1 or -1
_DRAWS, _DRAWS_AT_ONCE = 20_000, 250
_WIDEST_START = 3  # powers of ten, for symbols that are not of the size of a coefficient
_RANK_POINTS, _RANK_TOLERANCE = 16, 1e-11
_FITTING_STEPS, _NEWTON_STEPS = 200, 40
_FIRST_DAMPING, _LEAST_DAMPING, _MOST_DAMPING, _DAMPING_RATIO = 1e-2, 1e-15, 1e8, 5
_LEAST_GAIN = 1e-6  # a fit ends with an undamped step that gains less than this share of the misfit
_CANDIDATES = 4
_SETTLED, _SAME_POINT, SAME_FIT = 1e-8, 1e-5, 1e-10
_PERFECT_FIT = 1e-24  # a sum of squares
_TINY = 1e-300


class Search(ModelDefinition):
    """Only the methods of this class use the derived parts. Those that it inherits check their results."""

    def __init__(self, shape: Shape, parts: Mapping[str, Part]) -> None:
        super().__init__(shape)
        self.parts, self.n = parts, len(self.unknowns)
        if not self.n:
            raise InputError("the model has no symbols to solve for.")
        with np.errstate(all="ignore"):
            self.starts = self._admissible_points()
            self.lags = self._informative_lags()
        # The rows of a state that are solved for.
        self.free = [i for i in range(self.n + self.size) if i - self.n not in self.lags]

    def _admissible_points(self) -> np.ndarray:
        random = np.random.default_rng(0)
        shape = (self.n, _DRAWS)
        spread = np.where(np.arange(_DRAWS) % 2, _WIDEST_START, 0)
        sizes = 10.0 ** (spread * random.uniform(-1, 1, shape)) * random.uniform(0, 1, _DRAWS) ** 0.5
        points = random.uniform(-1, 1, shape) * sizes
        edges = np.sign(points) * (1 - 10.0 ** -random.uniform(1, _WIDEST_START, shape))
        points = np.where(random.uniform(0, 1, shape) < _SHARE_AT_EDGES, edges, points)
        if self.has_free_variance:  # the covariances are then scaled to a variance of 1
            points[-1] = random.uniform(0, 1, _DRAWS)
        admissible = points[:, :0]
        for batch in progress(np.hsplit(points, _DRAWS // _DRAWS_AT_ONCE), "choosing starts"):
            admissible = np.hstack([admissible, batch[:, (self.margins(batch) > 0).all(axis=0)]])
            if admissible.shape[1] >= STARTS:
                break
        if not admissible.size:
            raise NoSolutionError("no values of the symbols were found to make it stationary and invertible.")
        return admissible[:, np.arange(STARTS) % admissible.shape[1]]

    def _preferred_lags(self) -> list[int]:
        lags = [0] if self.variance.free_symbols else []
        for factor in sorted(dict.fromkeys(self.factors), key=period):
            for lag in (j for j, x in enumerate(factor) if is_formula(x) and x.free_symbols):
                later = range(lag, self.size, period(factor))
                lags += [k for k in later if k not in lags][:1]
        return list(dict.fromkeys([*lags, *range(1, self.size), 0]))

    def _informative_lags(self) -> tuple[int, ...]:
        """In order of preference, each lag whose covariance tells something that those before it do not."""
        points = self.starts[:, :_RANK_POINTS]
        inverse = inverses(self.by_covariances(points))
        constants = self.equations(points, np.zeros((self.size, points.shape[1])))[:, 0]
        gamma = -np.einsum("cij,jc->ic", inverse, constants)
        slopes = inverse @ np.moveaxis(self.equations(points, gamma)[:, 1:], -1, 0)
        slopes = np.nan_to_num(slopes / abs(slopes).max(axis=1, keepdims=True))
        lags: list[int] = []
        for lag in self._preferred_lags():
            if np.linalg.matrix_rank(slopes[:, [*lags, lag]], _RANK_TOLERANCE).max() > len(lags):
                lags.append(lag)
            if len(lags) == self.n:
                return tuple(sorted(lags))
        raise NoSolutionError(
            f"the model is not identified: its covariances fix only {len(lags)} combinations of its "
            f"{self.n} symbols ({', '.join(map(str, self.unknowns))}).",
            advice="Give a symbol a value.",
        )

    def _slopes(self, state: np.ndarray, functions: Functions = np) -> np.ndarray:
        slopes = in_columns(self.parts["jacobian"], state, functions=functions)
        return slopes.reshape(self.size, self.n, -1)

    def jacobian(self, state: np.ndarray, functions: Functions = np) -> np.ndarray:
        """That of the square system."""
        return self.square(self._slopes(state, functions), self.by_covariances(state[: self.n], functions))

    def square(self, slopes: np.ndarray, by_covariances: np.ndarray) -> np.ndarray:
        return np.concatenate([slopes, by_covariances], axis=1)[:, self.free]

    def _fitted(self, state: np.ndarray, moving: np.ndarray, first_lag: int = 0) -> ArrayPair:
        """Levenberg and Marquardt's method on the equations from a lag on."""
        n, state = self.n, state.copy()
        residual = in_columns(self.parts["moments"], state)[first_lag:] / state[n]
        cost, damping = (residual**2).sum(axis=0), np.full(state.shape[1], _FIRST_DAMPING)
        active = np.flatnonzero(np.isfinite(cost))
        for _ in at_most(_FITTING_STEPS, "searching"):
            if not active.size:
                break
            trial = state[:, active]
            slopes = self._slopes(trial)[first_lag:] * moving[:, None] / trial[n]
            normal = np.einsum("kic,kjc->ijc", slopes, slopes)
            normal[range(n), range(n)] = normal[range(n), range(n)] * (1 + damping[active]) + _TINY
            gradient = np.einsum("kic,kc->ic", slopes, residual[:, active])
            trial[:n] -= solve_each(normal, gradient[:, None])[:, 0]
            moved = in_columns(self.parts["moments"], trial)[first_lag:] / trial[n]
            gain = 1 - (moved**2).sum(axis=0) / cost[active]
            good = gain > 0
            if not first_lag:  # the AR side alone may go round by models that are not stationary
                good &= (self.margins(trial[:n])[1:] > 0).all(axis=0)
            taken = active[good]
            state[:, taken], residual[:, taken] = trial[:, good], moved[:, good]
            cost[taken] = (moved[:, good] ** 2).sum(axis=0)
            damping[active] *= np.where(good, 1 / _DAMPING_RATIO, _DAMPING_RATIO)
            damping = damping.clip(_LEAST_DAMPING)
            going = (damping[active] < _MOST_DAMPING) & ~(
                good & (gain < _LEAST_GAIN) & (damping[active] <= _LEAST_DAMPING)
            )
            active = active[going & (cost[active] > _LEAST_DAMPING**2)]
        return state, np.where(np.isfinite(cost), cost, np.inf)

    def _matched(self, state: np.ndarray) -> np.ndarray:
        """Newton's method on the square system; NaN unless it settles on a stationary, invertible model."""
        n, found = self.n, np.full_like(state, np.nan)
        state, active = state.copy(), np.arange(state.shape[1])
        for _ in range(_NEWTON_STEPS):
            if not active.size:
                break
            inverse = inverses(self.jacobian(state))
            step = np.einsum("cij,jc->ic", inverse, in_columns(self.parts["moments"], state))
            state[self.free] -= step
            size = (abs(step[:n]) / np.maximum(abs(state[:n]), 1)).max(axis=0)
            found[:, active[size < _SETTLED]] = state[:, size < _SETTLED]
            state, active = state[:, size >= _SETTLED], active[size >= _SETTLED]
        return np.where((self.margins(found[:n]) > 0).all(axis=0), found, np.nan)

    def _apart(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        return (abs(a - b) > _SAME_POINT * self.sizes(a)).any(axis=0)

    def solve(self, gamma: np.ndarray) -> np.ndarray:
        """Along a third axis: the state nearest to all the covariances, and others as near; or NaN."""
        n, count = self.n, gamma.shape[1]
        starts = np.concatenate([np.tile(self.starts, count), np.repeat(gamma, STARTS, axis=1)])
        starts[:n] *= starts[n] ** self.scale_powers[:, None]
        in_ar = np.array([any(x.has(u) for x in self.ar.values()) for u in self.unknowns])
        staged = starts.copy()
        if in_ar.any():  # every other start fits the AR side first, from the equations that hold no other
            with_ar, _ = self._fitted(starts[:, ::2], in_ar, max(self.ma) + 1)
            staged[:, ::2], _ = self._fitted(with_ar, ~in_ar)
        ends, cost = self._fitted(staged, np.ones(n, bool))
        ends, cost = ends.reshape(-1, count, STARTS), cost.reshape(count, STARTS)
        found = np.full((len(starts), count, 2 * _CANDIDATES), np.nan)
        for k in range(_CANDIDATES):
            best = ends[:, range(count), cost.argmin(axis=1)]
            left = np.isfinite(cost).any(axis=1)
            found[:, left, k] = self._matched(best[:, left]) if left.any() else np.nan
            # Where floats are too coarse for Newton's method, a perfect fit is left to the proof.
            perfect = np.isnan(found[0, :, k]) & (cost.min(axis=1) < _PERFECT_FIT)
            found[:, perfect, k] = best[:, perfect]
            cost[~self._apart(ends[:n], best[:n, :, None])] = np.inf
        for k in range(_CANDIDATES):  # covariances that are far from the model's may mislead the fit
            if (left := np.isnan(found[0]).all(axis=1)).any():
                found[:, left, _CANDIDATES + k] = self._matched(starts[:, k::STARTS][:, left])
        misfit = np.nan_to_num(abs(found[n:] - gamma[:, :, None]).max(axis=0) / gamma[0, :, None], nan=np.inf)
        best = found[:, range(count), misfit.argmin(axis=1)]
        rivals = self._apart(found[:n], best[:n, :, None]) & (misfit < misfit.min(axis=1)[:, None] + SAME_FIT)
        return np.dstack([best, np.where(rivals, found, np.nan)])

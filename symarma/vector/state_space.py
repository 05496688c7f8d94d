"""A system as s_t = T s_{t-1} + R (e_t, 1), whose series are the first entries of the state s."""

import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import sympy
from numpy.typing import ArrayLike

from ..algebra.rings import Ring
from ..core import limits
from ..core.errors import InputError
from ..core.numbers import float_array
from ..core.progress import progress
from ..core.types import FloatArray
from ..notation.system import System
from ..numeric.linear import inverse
from ..process.simulation import Seed, generator_of
from .matrices import checked_array, each, written

_ACCURACY = 1e-10  # of a covariance in float64, as a share of the two standard deviations


_DOUBLINGS = 32  # enough for the largest stable root
_LARGEST_STABLE = 1 - 1e-7  # in float64, a root nearer the circle cannot be told from a unit root


class StateSpace(NamedTuple):
    """In any arithmetic, for k series, r shocks and n entries of the state."""

    transition: np.ndarray  # (n, n)
    inputs: np.ndarray  # (n, r + 1)
    covariance: np.ndarray  # (r, r)

    @classmethod
    def of(cls, system: System) -> "StateSpace":
        """Entry i + kj of the state is what the present and the past add to series i in j steps."""
        count, k, _ = system.weights.shape
        weights = np.dstack([system.weights, np.eye(count, 1, dtype=int) * system.intercept])
        if (weights[0, :, :k] != 0).any():
            exact_weights = each(Ring.holding(weights.flat), weights)
            try:
                undo = inverse(
                    (np.eye(k, dtype=int) - exact_weights[0, :, :k]).tolist(), exact_weights.flat[0] ** 0
                )
                weights = each(written, undo @ exact_weights)
                if sympy.Tuple(*weights.flat).has(sympy.zoo, sympy.nan):  # as roots can make it
                    raise ZeroDivisionError
            except ZeroDivisionError:
                raise InputError("the equations do not determine the present values of the series.") from None
        transition = np.eye(count * k, k=k, dtype=weights.dtype)
        transition[:-k, :k] = weights[1:, :, :k].reshape(-1, k)
        inputs = weights[:, :, k:].reshape(count * k, -1)
        size = k * (count - bool(count > 1 and (inputs[-k:] == 0).all()))
        return cls(transition[:size, :size], inputs[:size], system.covariance)

    def floats(self) -> "StateSpace":
        return StateSpace(*(float_array(x, "the system") for x in self))

    def state_covariance(self, series: int) -> tuple[FloatArray, bool]:
        """P = TPT' + RΣR' in float64, and whether it is shown to be accurate.

        Let X = TXT' + D, where D has the variance of each entry's series. If X is positive definite, T is
        stable, and a residual within ±εD makes an error within ±εX.
        """
        t, r = self.transition, self.inputs[:, :-1]
        with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
            p = _lyapunov(t, noise := r @ self.covariance @ r.T)
            variances = np.resize(p.diagonal()[:series], len(t))
            x, units = _lyapunov(t, np.diag(variances)), np.outer(variances**0.5, variances**0.5)
            terms = abs(t) @ abs(p) @ abs(t).T + abs(r) @ abs(self.covariance) @ abs(r).T
            misfit = (abs(t @ p @ t.T + noise - p) + 2 * sys.float_info.epsilon * terms) / units
            np.linalg.cholesky(np.array([x, x - t @ x @ t.T]) / units)
            return p, bool(np.linalg.norm(misfit) * (x.diagonal() / variances).max() < _ACCURACY)
        return p, False

    def simulate(
        self, series: int, n: int | None, seed: Seed, noise: ArrayLike | None
    ) -> Iterator[FloatArray]:
        """The rows of values. The start is stationary where it can be, unless the shocks are given."""
        t, r, constant = self.transition, self.inputs[:, :-1], self.inputs[:, -1]
        state, generator = 0 * constant, generator_of(seed)
        if is_stable := max(abs(np.linalg.eigvals(t))) < _LARGEST_STABLE:
            state = np.linalg.solve(np.eye(len(t)) - t, constant)
        if noise is None:
            n = limits.whole(n, "n", limits.DESIGN_CELLS // len(t), least=1)
            if is_stable:
                state += _drawn(generator, self.state_covariance(series)[0], 1)[0]
            noise = _drawn(generator, self.covariance, n)
        else:
            noise = float_array(checked_array(noise, "noise"), "noise")
            if noise.shape[1:] != r.shape[1:] or n not in (None, len(noise)):
                raise InputError(
                    f"noise must have n rows and {r.shape[1]} columns, not the shape {noise.shape}."
                )
        for push in progress(noise @ r.T + constant, "simulating"):
            yield (state := t @ state + push)[:series].copy()


def _lyapunov(t: FloatArray, right: FloatArray) -> FloatArray:
    """Σ T^j·right·T'^j, by doubling. Unlike scipy's solver, this keeps its digits in any units."""
    for _ in range(_DOUBLINGS):
        before, right, t = right, right + t @ right @ t.T, t @ t
        if (before == right).all():
            break
    return (right + right.T) / 2


def _drawn(generator: np.random.Generator, covariance: FloatArray, count: int) -> FloatArray:
    """Normal rows. The matrix is scaled first, so that a small series keeps its digits beside a large one."""
    spread = np.sqrt(abs(covariance.diagonal()))
    unit = np.where(spread, spread, 1)
    correlations = covariance / np.outer(unit, unit)
    return spread * generator.multivariate_normal(0 * unit, correlations, count, check_valid="ignore")


def responses(transition: np.ndarray, state: np.ndarray, rows: int, last: int) -> np.ndarray:
    """The first rows of T^h·state, for h = 0..last."""
    found = np.empty((last + 1, rows, state.shape[1]), state.dtype)
    for lag in progress(range(last + 1), "later lags"):
        found[lag] = (state := transition @ state if lag else state)[:rows]
    return found

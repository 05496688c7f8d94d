"""Many factorizations at once: Wilson's iteration, vectorised across the problems."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core import limits
from ..core.errors import InputError, NoSolutionError, PrecisionError
from ..core.numbers import as_number
from ..core.precision import FLOAT_DIGITS, Output
from .factorize import enclose_factor
from .result import significant

ACCURACY = 1e-9
_CHUNK_VALUES = 40_000  # keeps the working arrays in the processor's cache
_EPSILON = 2.0**-53


@dataclass(frozen=True, eq=False)
class Batch:
    """One row a problem. Where ``ok`` is false there is no factor, and the coefficients are NaN."""

    coefficients: np.ndarray
    ok: np.ndarray
    invertible: np.ndarray

    def __repr__(self) -> str:
        rows, size = self.coefficients.shape
        return f"<Batch of {rows:,} MA({size - 1}) problems, {np.count_nonzero(self.ok):,} solved>"


def factorize_many(autocovariances: Any) -> Batch:
    """Factorize each row of an array of shape (n, m + 1), in float64.

    In a row marked ``ok``, every coefficient is within 1e-9·√R(0) of the true one. Rows too
    ill-conditioned for that in float64 go through ``factorize``, about a thousand times more slowly.
    A row with no real factor, with R(0) <= 0 or with a value that is not finite is not ``ok``.

    >>> factorize_many([[5, 2], [1, 0.6]]).ok
    array([ True, False])
    """
    try:
        table = np.asarray(autocovariances)
    except ValueError:
        raise InputError("the rows of autocovariances must all have the same length.") from None
    if table.ndim != 2 or not table.shape[1] or table.dtype.kind not in "iufOU":
        raise InputError(
            f"autocovariances must be real, of shape (n, m + 1); got {table.dtype}, {table.shape}."
        )
    limits.whole(table.shape[1] - 1, "the order", limits.ORDER)
    batch = Batch(np.empty(table.shape), np.empty(len(table), bool), np.empty(len(table), bool))
    rows = max(_CHUNK_VALUES // table.shape[1], 512)
    with np.errstate(all="ignore"):
        for start in range(0, len(table), rows):
            chunk = slice(start, start + rows)
            _solve_chunk(table[chunk], batch.coefficients[chunk], batch.ok[chunk], batch.invertible[chunk])
    for array in (batch.coefficients, batch.ok, batch.invertible):
        array.flags.writeable = False
    return batch


def _as_floats(rows: np.ndarray) -> np.ndarray:
    """One column a problem."""
    if rows.dtype.kind in "iu" or rows.dtype == float:
        return np.array(rows.T, dtype=float, order="C")
    if rows.dtype.kind == "f":  # a float32 means its shortest decimal, as everywhere
        return np.array(rows.T.astype(str), dtype=float, order="C")
    try:
        values = [v if isinstance(v, float) else float(as_number(v, "autocovariances")) for v in rows.T.flat]
    except OverflowError:
        raise InputError(
            "a covariance is outside the range of float64; use factorize with digits=."
        ) from None
    return np.array(values).reshape(rows.T.shape)


def _solve_chunk(rows: np.ndarray, coefficients: np.ndarray, ok: np.ndarray, invertible: np.ndarray) -> None:
    covariances = _as_floats(rows)
    variance = covariances[0].copy()
    r = covariances / variance
    p = _wilson(r)
    ok[:] = invertible[:] = _accurate(p, r) & (variance > 1e-290)
    coefficients[:] = (p * np.sqrt(variance)).T
    doubtful = np.flatnonzero(~ok)
    coefficients[doubtful] = np.nan
    doubtful = doubtful[np.isfinite(r[:, doubtful]).all(axis=0) & (variance[doubtful] > 0)]
    for i in doubtful[~_surely_negative(r[:, doubtful])]:
        try:
            found = enclose_factor([as_number(v, "autocovariances") for v in rows[i]], 53)
            coefficients[i] = Output("float", FLOAT_DIGITS).rounded(significant(found))
        except (NoSolutionError, PrecisionError):
            continue
        ok[i], invertible[i] = True, found.invertible


def _solve_linear(p: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Solve J(p) x = right for each column, by the Schur-Cohn reduction, which needs no pivoting."""
    x, reflections = right.copy(), []
    for n in range(len(p) - 1, 0, -1):
        k = p[n] / p[0]
        p = p[:n] - k * p[n:0:-1]
        x[n] /= p[0]
        x[1:n] -= x[n] * p[:0:-1]
        reflections.append(k)
    x[0] /= 2 * p[0]
    for n, k in enumerate(reversed(reflections), start=1):
        x[: n + 1] -= k * x[n::-1]
    return x


def _wilson(r: np.ndarray, start: np.ndarray | None = None, steps: int = 40) -> np.ndarray:
    """Iterate until p_0 stops falling. With R(0) = 1, the first iterate is r itself."""
    p = r if start is None else start
    for done in range(1, steps + 1):
        before, p = p[0], _solve_linear(p, r) + 0.5 * p
        moving = before - p[0] > 1e-9
        if 3 * np.count_nonzero(moving) <= len(moving):  # go on with the slow ones alone
            if (slow := np.flatnonzero(moving)).size:
                p[:, slow] = _wilson(r.take(slow, axis=1), p.take(slow, axis=1), steps - done)
            break
    return p


def _accurate(p: np.ndarray, r: np.ndarray) -> np.ndarray:
    """Which columns are invertible, and have a Newton step so small that they meet the accuracy."""
    size = len(p)
    misfit = sum(abs(np.einsum("ij,ij->j", p[: size - k], p[k:]) - r[k]) for k in range(size))
    misfit = misfit + (size + 3) * _EPSILON * abs(p).sum(axis=0) ** 2  # its own rounding, and the input's
    reduced, floor = p, p[0].copy()
    for n in range(size - 1, 0, -1):
        k = reduced[n] / reduced[0]
        reduced = reduced[:n] - k * reduced[n:0:-1]
        floor *= np.maximum(1 - abs(k), 0)
    # floor <= |p| on the circle, and the mean of 1/|p|² is 1/(p_0·reduced): together they bound J⁻¹.
    good = 3 * misfit < ACCURACY * floor * np.sqrt(p[0] * reduced[0])
    again = np.flatnonzero(~good & (floor > 0) & (misfit < ACCURACY))
    if again.size:  # that bound is quick but pessimistic; the largest entry of J⁻¹ is sharp
        hard, largest = p.take(again, axis=1), np.zeros(again.size)
        for unit in np.eye(size):
            column = _solve_linear(hard, np.broadcast_to(unit[:, None], hard.shape))
            largest = np.maximum(largest, abs(column).max(axis=0))
        good[again] = 2 * misfit[again] * largest < ACCURACY
    return good


def _surely_negative(r: np.ndarray) -> np.ndarray:
    """Which columns have a spectrum that is negative by more than rounding can explain."""
    lags = np.arange(len(r))[:, None]
    series = r * np.where(lags, 2, 1)
    margin = -16 * len(r) * _EPSILON * abs(series).sum(axis=0)
    grid = np.linspace(0, np.pi, 16 * len(r))
    values = series.T @ np.cos(lags * grid)
    negative = values.min(axis=1) < margin
    rest = np.flatnonzero(~negative)
    omega, series = grid[values[rest].argmin(axis=1)], series[:, rest]
    for _ in range(4):  # Newton's method finds dips narrower than the grid
        omega = omega - (lags * series * np.sin(lags * omega)).sum(axis=0) / (
            lags**2 * series * np.cos(lags * omega)
        ).sum(axis=0)
    negative[rest] = (abs(omega) < 4) & ((series * np.cos(lags * omega)).sum(axis=0) < margin[rest])
    return negative

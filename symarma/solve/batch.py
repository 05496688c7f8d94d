"""Many factorizations at once: a fast pass for all, and more care for the rows that need it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..core import limits
from ..core.containers import as_array
from ..core.errors import InputError, NoSolutionError, PrecisionError
from ..core.floats import FLOAT_BITS
from ..core.numbers import as_numbers, exact, exact_values, float_array
from ..core.output import FLOATS
from ..core.progress import progress
from ..core.types import FloatArray, NumberLike
from ..numeric.polynomials import integer_multiple, lagged_products
from ..numeric.wilson import solve_in_columns
from ..proof.float_batch import SMALLEST_VARIANCE, inverse_size, misfit, quick_error, surely_negative
from .factorize import enclose_factor

ACCURACY = 1e-9
_CHUNK_VALUES = 40_000  # keeps the working arrays in the processor's cache
_LEAST_CHUNK_ROWS = 512
_WILSON_STEPS = 40
_SETTLED_FALL = 1e-9  # of p_0 in one step
_REFINABLE_STEP = 0.1  # from farther away, Newton's method is not worth trying
_REFINING_STEPS = 4
_REFINED_STEP = ACCURACY / 100
_FIXED_BITS = 60  # coefficients below 2 then fit in int64

Table = NDArray[np.generic]  # the user's rows: floats, integers, text or objects


@dataclass(frozen=True, eq=False)
class Batch:
    """The factors of many problems, one in each row, in read-only arrays.

    Attributes
    ----------
    coefficients : ndarray of float, shape (n, m + 1)
        p_0..p_m, or NaN where there is no factor.
    ok : ndarray of bool, shape (n,)
        Whether the row has a factor.
    invertible : ndarray of bool, shape (n,)
        Whether it has one with no root on the unit circle.
    """

    coefficients: FloatArray
    ok: NDArray[np.bool_]
    invertible: NDArray[np.bool_]

    def __repr__(self) -> str:
        rows, size = self.coefficients.shape
        return f"<Batch of {rows:,} MA({size - 1}) problems, {np.count_nonzero(self.ok):,} solved>"


def factorize_many(autocovariances: ArrayLike | Sequence[Sequence[NumberLike]]) -> Batch:
    """Factorize each row of an array, in float64.

    In a row marked ``ok``, every coefficient is within 1e-9·√R(0) of the true one. Rows too
    ill-conditioned for that in float64 go through ``factorize``, about a thousand times more slowly.

    Parameters
    ----------
    autocovariances : array_like, shape (n, m + 1)
        R(0), ..., R(m) in each row.

    Returns
    -------
    Batch
        A row with no real factor, with R(0) <= 0 or with a value that is not finite is not ``ok``.

    Raises
    ------
    InputError
        If the input is not a table of real numbers.
    LimitError
        If the order is past its limit.

    Notes
    -----
    Beyond the result, memory use is a few megabytes. A masked entry or pd.NA makes its row not `ok`.

    Examples
    --------
    >>> factorize_many([[5, 2], [1, 0.6]]).ok
    array([ True, False])
    """
    table = _as_table(autocovariances)
    limits.whole(table.shape[1] - 1, "the order", limits.ORDER)
    batch = Batch(np.empty(table.shape), np.empty(len(table), bool), np.empty(len(table), bool))
    rows = max(_CHUNK_VALUES // table.shape[1], _LEAST_CHUNK_ROWS)
    with np.errstate(all="ignore"):
        for start in progress(range(0, len(table), rows), "factorizing rows"):
            _first_pass(table, batch, slice(start, start + rows))
        doubtful = np.flatnonzero(~batch.ok)  # gathered, so that the costlier checks are vectorised too
        for start in progress(range(0, len(doubtful), rows), "checking doubtful rows"):
            _second_pass(table, batch, doubtful[start : start + rows])
    for array in (batch.coefficients, batch.ok, batch.invertible):
        array.flags.writeable = False
    return batch


def _as_table(autocovariances: object) -> Table:
    table = as_array(autocovariances, "autocovariances")
    if table.ndim != 2 or not table.shape[1] or table.dtype.kind not in "iufOU":
        raise InputError(
            f"autocovariances must be real, of shape (n, m + 1); got {table.dtype}, {table.shape}."
        )
    return table


def _as_floats(rows: Table) -> FloatArray:
    """One column a problem."""
    return np.ascontiguousarray(float_array(rows, "autocovariances", advice="Use factorize.").T)


def wilson(r: FloatArray, start: FloatArray | None = None, steps: int = _WILSON_STEPS) -> FloatArray:
    """Iterate until p_0 stops falling. With R(0) = 1, the first iterate is r itself."""
    p = r if start is None else start
    for done in range(1, steps + 1):
        before, p = p[0], solve_in_columns(p, r) + 0.5 * p
        moving = before - p[0] > _SETTLED_FALL
        if 3 * np.count_nonzero(moving) <= len(moving):  # go on with the slow ones alone
            if (slow := np.flatnonzero(moving)).size:
                p[:, slow] = wilson(r.take(slow, axis=1), p.take(slow, axis=1), steps - done)
            break
    return p


def _first_pass(table: Table, batch: Batch, rows: slice) -> None:
    covariances = _as_floats(table[rows])
    r = covariances / covariances[0]
    p = wilson(r)
    batch.ok[rows] = batch.invertible[rows] = (quick_error(p, r) < ACCURACY) & (
        covariances[0] > SMALLEST_VARIANCE
    )
    batch.coefficients[rows] = (p * np.sqrt(covariances[0])).T


def _second_pass(table: Table, batch: Batch, rows: NDArray[np.intp]) -> None:
    covariances = _as_floats(table[rows])
    r, scale = covariances / covariances[0], np.sqrt(covariances[0])
    p = np.ascontiguousarray(batch.coefficients[rows].T) / scale
    # In a type wider than float64, a positive R(0) may have been rounded to 0.
    valid = np.isfinite(covariances).all(axis=0) & (
        (covariances[0] > 0) | (not np.can_cast(table.dtype, float))
    )
    inverse = np.where(covariances[0] > SMALLEST_VARIANCE, inverse_size(p), np.inf)
    step = inverse * misfit(p, r)
    good = 2 * step < ACCURACY
    hard = np.flatnonzero(~good & (step < _REFINABLE_STEP))
    if hard.size:
        p[:, hard], good[hard] = _refined(table[rows[hard]], p[:, hard], inverse[hard])
    batch.ok[rows] = batch.invertible[rows] = good
    batch.coefficients[rows] = np.where(good, p * scale, np.nan).T
    left = np.flatnonzero(valid & ~good)
    refuted = surely_negative(r[:, left]) & (covariances[0, left] > SMALLEST_VARIANCE)
    for i in progress(rows[left[~refuted]], "factorizing hard rows"):
        if exact((values := as_numbers(table[i], "autocovariances"))[0]) <= 0:
            continue
        with suppress(NoSolutionError, PrecisionError):
            found = enclose_factor(values, FLOAT_BITS)
            batch.coefficients[i] = FLOATS.rounded(found.significant)
            batch.ok[i], batch.invertible[i] = True, found.invertible


def _refined(rows: Table, p: FloatArray, inverse: FloatArray) -> tuple[FloatArray, NDArray[np.bool_]]:
    """Newton steps with exact residuals, and which columns then pass Kantorovich's test."""
    target = np.empty(p.shape, object)
    for j, row in enumerate(rows):
        integers, _ = integer_multiple(exact_values(as_numbers(row, "autocovariances")))
        target[:, j] = [(x << 2 * _FIXED_BITS) // integers[0] for x in integers]
    for _ in range(_REFINING_STEPS):
        whole = (np.clip(np.nan_to_num(p), -2, 2) * 2.0**_FIXED_BITS).astype(np.int64).astype(object)
        residual = target - np.array(lagged_products(list(whole)))
        step = solve_in_columns(p, residual.astype(float) / 4.0**_FIXED_BITS)
        p = p + step
    size = abs(step).max(axis=0)
    converges = 8 * len(p) ** 2 * np.maximum(inverse, inverse_size(p)) * size < 1
    return p, (size < _REFINED_STEP) & converges

"""Small linear systems: exact, in any field, symmetric, batched, and by minors.

A matrix is a list of rows. In a batch it is an array, with the problems on its last axis.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TypeAlias

import numpy as np
from sympy.polys.matrices import DomainMatrix

from ..algebra.rings import Ratio, RatioField, Ring
from ..core.progress import progress
from ..core.types import S
from .balls import Ball
from .polynomials import ONE, ZERO

MOST_MINORS = 11  # rows; their number doubles with each

Matrix: TypeAlias = list[list[S]]


def solve(rows: Matrix[S]) -> Matrix[S]:
    """A⁻¹B from the rows of [A B], by Gauss-Jordan elimination; ZeroDivisionError if A may be singular."""
    size, rows = len(rows), [list(row) for row in rows]
    for k in progress(range(size), "solving a linear system"):
        best = max(range(k, size), key=lambda i: _merit(rows[i][k]))
        rows[k], rows[best] = rows[best], rows[k]
        if not _merit(rows[k][k])[0]:
            raise ZeroDivisionError("the matrix is singular")
        pivot = {j: x / rows[k][k] for j, x in enumerate(rows[k]) if j > k and x}
        for i, row in enumerate(rows):
            for j, x in pivot.items() if row[k] else ():
                row[j] = x if i == k else row[j] - row[k] * x
    return [row[size:] for row in rows]


def _merit(pivot: object) -> tuple[bool, int]:
    """Whether it is surely not zero; then, large balls and short formulas are best."""
    if isinstance(pivot, Ball):
        return not pivot.holds_zero, pivot.size
    if isinstance(pivot, Ratio):
        return bool(pivot), -pivot.size
    return bool(pivot), 0


def inverse(matrix: Matrix[S], one: S) -> Matrix[S]:
    places = range(len(matrix))
    return solve([[one * x for x in (*matrix[i], *(int(i == j) for j in places))] for i in places])


def eliminate_symmetric(matrix: Sequence[Sequence[S]], count: int) -> tuple[Matrix[S], list[S]]:
    """Gauss-Jordan steps on the first ``count`` rows of a symmetric matrix, in half the work; and the pivots.

    [[A, B], [B', C]] becomes [[-A⁻¹, A⁻¹B], [B'A⁻¹, C - B'A⁻¹B]], and the pivots multiply to det A.
    A is definite if they all have one sign. A pivot that may be zero is a ZeroDivisionError.
    """
    rows, pivots = [list(row) for row in matrix], []
    for k in range(count):
        column = list(rows[k])
        pivots.append(column[k])
        scaled = [x / column[k] for x in column]
        for i, row in enumerate(rows):
            factor = -scaled[i]
            for j in range(i + 1):
                row[j] = rows[j][i] = row[j] + factor * column[j]
        for i, row in enumerate(rows):
            row[k] = rows[k][i] = scaled[i]
        rows[k][k] = -1 / column[k]
    return rows, pivots


def solve_each(matrix: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Gaussian elimination with pivoting, for a system at each index of the last axis.

    Unlike LAPACK it takes mpf objects too, and a singular system spoils only its own solution.
    """
    size, systems = len(matrix), np.arange(matrix.shape[2])
    rows = np.concatenate([matrix, right], axis=1)
    for k in range(size):
        best = k + abs(rows[k:, k]).argmax(axis=0)
        pivot = rows[best, k:, systems].T
        rows[best, k:, systems] = rows[k, k:].T
        pivot = pivot / pivot[0]
        rows[:, k:] -= rows[:, k, None] * pivot
        rows[k, k:] = pivot
    return rows[:, size:]


def inverse_each(matrix: np.ndarray) -> np.ndarray:
    return solve_each(matrix, np.broadcast_to(np.eye(len(matrix), dtype=int)[:, :, None], matrix.shape))


def inverses(matrix: np.ndarray) -> np.ndarray:
    """By LAPACK, for large float64 matrices. The result has the problems on its first axis; it may be NaN."""
    with suppress(np.linalg.LinAlgError):
        return np.linalg.inv(np.moveaxis(matrix, -1, 0))
    with np.errstate(all="ignore"):  # LAPACK refuses them all if one is singular
        return np.moveaxis(inverse_each(matrix), -1, 0)


def _minors(rows: Sequence[Sequence[S]]) -> dict[int, S]:
    """The largest minors of the rows, keyed by the bit mask of their columns.

    Expansion by minors only ever multiplies by one entry. For short polynomials that beats elimination.
    """
    minors: dict[int, S] = {0: ONE}
    for row in rows:
        larger: dict[int, S] = {}
        for mask, minor in minors.items():
            for j, entry in enumerate(row):
                if entry and not mask >> j & 1:
                    term = (-entry if (mask >> j).bit_count() % 2 else entry) * minor
                    key = mask | 1 << j
                    larger[key] = larger[key] + term if key in larger else term
        minors = larger
    return minors


def determinant(matrix: Sequence[Sequence[S]]) -> S:
    """By minors. Only a matrix of ``Ratio`` may be too large for that, and goes to Bareiss's elimination."""
    if (size := len(matrix)) <= MOST_MINORS:
        return _minors(matrix).get((1 << size) - 1, ZERO)
    return DomainMatrix(matrix, (size, size), RatioField(Ring.holding(matrix[0]))).det()


def null_vector(rows: Sequence[Sequence[S]]) -> list[S]:
    """A solution of n homogeneous equations in n + 1 unknowns, by Cramer's rule."""
    minors, all_columns = _minors(rows), (2 << len(rows)) - 1
    return [(-1) ** j * minors.get(all_columns - (1 << j), ZERO) for j in range(len(rows) + 1)]


def symmetric(entry: Callable[[int, int], S], size: int) -> Matrix[S]:
    """The matrix with these entries, of which only those with i ≥ j are computed."""
    lower = [[entry(i, j) for j in range(i + 1)] for i in range(size)]
    return [[lower[max(i, j)][min(i, j)] for j in range(size)] for i in range(size)]


def as_rows(entries: Sequence[S], width: int) -> Matrix[S]:
    return [list(entries[start : start + width]) for start in range(0, len(entries), width or 1)]

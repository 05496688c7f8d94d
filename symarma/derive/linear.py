"""Division-free linear algebra for small matrices of sparse polynomials.

Expansion by minors, each computed once, only ever multiplies by one entry of the matrix. The
entries here have a few terms, so this beats elimination, which multiplies and divides whole minors.
"""

from typing import Any

from ..core.numbers import Vector


def _minors(rows: Vector) -> dict[int, Any]:
    """The largest minors of the rows, keyed by the bit mask of their columns."""
    minors: dict[int, Any] = {0: 1}
    for row in rows:
        larger: dict[int, Any] = {}
        for mask, minor in minors.items():
            for j, entry in enumerate(row):
                if entry and not mask >> j & 1:
                    term = (-entry if (mask >> j).bit_count() % 2 else entry) * minor
                    key = mask | 1 << j
                    larger[key] = larger[key] + term if key in larger else term
        minors = larger
    return minors


def determinant(matrix: Vector) -> Any:
    return _minors(matrix).get((1 << len(matrix)) - 1, 0)


def null_vector(rows: Vector) -> list[Any]:
    """A solution of n homogeneous equations in n + 1 unknowns, by Cramer's rule."""
    minors, size = _minors(rows), len(rows) + 1
    return [(-1) ** j * minors.get((1 << size) - 1 - (1 << j), 0) for j in range(size)]

"""The linear system in Newton's method for a moving average: J(p)·d = b (Wilson, 1969).

J is the Jacobian of the covariances Σ p_j p_{j+k}, so the system is p(z) d(1/z) + p(1/z) d(z) = b(z). The
Schur-Cohn reduction solves it in O(m²) with no pivoting. Its two forms are twins: whole numbers for any
precision, and numpy for a batch.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..core.types import FloatArray
from .levinson import step_down_fixed


@lru_cache(maxsize=16)
def _jacobian_indices(size: int) -> tuple[NDArray[np.int_], NDArray[np.int_]]:
    """Row k, column j of the Jacobian is p[j + k] + p[j - k]; entries past the ends are zero."""
    k, j = np.ogrid[:size, :size]
    return np.minimum(j + k, size), np.where(j >= k, j - k, size)


def float_jacobian(p: FloatArray) -> FloatArray:
    """J, (m + 1, m + 1, ...), for p of shape (m + 1, ...)."""
    above, below = _jacobian_indices(len(p))
    padded: FloatArray = np.concatenate((p, np.zeros((1, *p.shape[1:]))))
    return padded[above] + padded[below]


def solve_in_integers(p: list[int], misfit: list[int], bits: int) -> list[int] | None:
    """p has ``bits`` places and the misfit twice as many. Returns None if p is not invertible."""
    d, reflections = list(misfit), []
    for n in range(len(p) - 1, 0, -1):
        if abs(p[n]) >= p[0]:
            return None
        k, p = step_down_fixed(p, bits)
        if p[0] <= 0:
            return None
        top = d[n] = d[n] // p[0]
        d[1:n] = [x - top * y for x, y in zip(d[1:n], p[:0:-1])]
        reflections.append(k)
    d[0] //= 2 * p[0]
    for n, k in enumerate(reversed(reflections), start=1):
        d[: n + 1] = [x - (k * y >> bits) for x, y in zip(d, d[n::-1])]
    return d


def solve_in_columns(p: FloatArray, right: FloatArray) -> FloatArray:
    """p, the right side and the result are (m + 1, problems)."""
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

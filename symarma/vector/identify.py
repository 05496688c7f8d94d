"""The generalized Yule-Walker system of a vector model: its linear stage, and what that leaves."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from ..algebra.rings import UNLIMITED, Ring, solve_exactly
from ..core.errors import NoSolutionError
from ..core.numbers import magnitude
from ..core.types import ArrayPair
from ..numeric.linear import solve
from ..numeric.sensitivity import warn_of_rounding
from ..proof.matrix_factor import both_ways, lagged_matrices
from .matrices import each, written

_ROUNDINGS = 100  # of the input, within which equations count as singular


def yule_walker_stages(gamma: np.ndarray, p: int, noise: float, names: Sequence[str]) -> ArrayPair:
    """From Γ(0..p + q) in fractions: A_1..A_p, and R(0..q) of the series after the AR filter.

    The equations are Γ(h) = Σ A_j Γ(h - j) for h = q + 1..q + p. ``noise`` is the input's relative rounding.
    """
    count, k, _ = gamma.shape
    q, table = count - p - 1, each(Ring((), UNLIMITED), both_ways(gamma))
    # Block (h, j) is Γ(h - j)', for j = 0..p.
    blocks = (
        table[count - 1 - np.subtract.outer(range(count), range(p + 1))].swapaxes(1, 2).reshape(count * k, -1)
    )
    right, matrix = np.hsplit(blocks[(q + 1) * k :], [k])
    if p:
        _require_identified(each(written, matrix), gamma[0].diagonal(), noise, names)
    ar = np.array(solve(np.hstack([matrix, right]).tolist()), object).reshape(-1, k)
    weights = np.vstack([np.eye(k, dtype=int), -ar])
    sums = (
        (blocks @ weights).reshape(gamma.shape).swapaxes(1, 2)
    )  # Σ weights_j Γ(h - j), which is 0 past lag q
    covariances = lagged_matrices(sums, weights.reshape(-1, k, k).swapaxes(1, 2))[: q + 1]
    return each(written, ar.reshape(p, k, k).swapaxes(1, 2)), each(written, covariances)


def _require_identified(
    matrix: np.ndarray, variances: np.ndarray, noise: float, names: Sequence[str]
) -> None:
    """Column (j, i) of the matrix goes with series i at lag j + 1."""
    spread = np.resize([Fraction(2) ** (magnitude(x) // 2) for x in variances], len(matrix))
    _, sizes, directions = np.linalg.svd((matrix / np.outer(spread, spread)).astype(float))
    is_singular = solve_exactly([[*row, 0] for row in matrix]) is None
    if is_singular or sizes[-1] < _ROUNDINGS * noise:
        lag, series = divmod(int(abs(directions[-1]).argmax()), len(names))
        nearly = "" if is_singular else " to within the rounding of the input"
        raise NoSolutionError(
            "these covariances identify no single model of this order",
            detail=f"its AR equations are singular{nearly}, "
            f"and leave the weights on {names[series]} at lag {lag + 1} open.",
            advice="Try a lower order.",
        )
    warn_of_rounding(noise and noise / sizes[-1], "covariances", "model")

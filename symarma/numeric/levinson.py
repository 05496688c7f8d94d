"""The Levinson recursions, which tie a polynomial, its partial correlations and its covariances together.

One step down, the Schur-Cohn reduction, is a ← a - k·reverse(a) with k = a_n/a_0, which lowers the degree.
All roots of a lie outside the unit circle exactly when every |k| < 1. For a = 1 - Σ φ_j z^j, the -k are the
partial correlations. The step stands here once for each arithmetic that needs its own; ``wilson`` fuses it
into a linear solve.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from ..core.progress import progress
from ..core.types import FloatArray, S
from .polynomials import ONE, ZERO


def step_down(ar: Sequence[S]) -> list[S]:
    """In any field: the best predictor from one value fewer."""
    k = ar[-1]
    scale = 1 - k**2
    return [(x + k * y) / scale for x, y in zip(ar[:-1], ar[-2::-1])]


def step_down_fixed(a: list[int], places: int) -> tuple[int, list[int]]:
    """In fixed point: k·2^places, and the reduced polynomial, each entry off by less than one unit."""
    k = (a[-1] << places) // a[0]
    return k, [x - (k * y >> places) for x, y in zip(a, a[:0:-1])]


def reflections(a: np.ndarray) -> np.ndarray:
    """Batched: every k, (n, problems), of the polynomials (n + 1, problems)."""
    found = np.empty_like(a[1:])
    for n in range(len(a) - 1, 0, -1):
        found[n - 1] = a[n] / a[0]
        a = a[:n] - found[n - 1] * a[n:0:-1]
    return found


def partials_of_rows(ar: FloatArray) -> FloatArray:
    """The same for AR coefficients and their partial correlations, both (problems, p)."""
    return -reflections(np.concatenate([np.ones((1, len(ar))), -ar.T])).T


def roots_within(ar: FloatArray, radius: float) -> np.ndarray:
    """Whether all the characteristic roots of each row of AR coefficients are smaller than the radius."""
    return np.all(abs(partials_of_rows(ar / radius ** np.arange(1, ar.shape[1] + 1))) < 1, axis=1)


def step_up(ar: Sequence[S], partial: S) -> list[S]:
    """In any field: the best predictor from one value more."""
    return [*(x - partial * y for x, y in zip(ar, ar[::-1])), partial]


def step_up_in_place(table: FloatArray) -> None:
    """Batched: from partial correlations (p, ...) to AR coefficients."""
    for order in range(1, len(table)):
        earlier = table[:order]
        earlier -= table[order] * earlier[::-1]


def predictors(ar: Sequence[S]) -> list[Sequence[S]]:
    """The best predictors of the pure AR process from 0, 1, ..., p earlier values."""
    levels = [ar]
    for _ in progress(ar, "the Levinson recursion"):
        levels.append(step_down(levels[-1]))
    return levels[::-1]


def first_large_partial(ar: Sequence[S]) -> S | None:
    """From the highest lag down, the first that is not shown to be below 1 in size; None if all are."""
    while ar and ar[-1] ** 2 < 1:
        ar = step_down(ar)
    return ar[-1] if ar else None


def schur_steps(top: Sequence[S], bottom: Sequence[S], last: int) -> Iterator[tuple[S, list[S]]]:
    """Schur's algorithm on the quotient Σ γ(k + 1) z^k / Σ γ(k) z^k, in any terms.

    Each step gives a partial correlation, and the new ``bottom`` without the terms that no later lag needs.
    If the terms are the covariances, that is the next column of their matrix's LD factor.
    """
    zero = bottom[0] * 0  # sympy's algebraic numbers do not divide a plain integer
    for remaining in progress(range(last, 0, -1), "partial correlations"):
        partial = (zero + top[0]) / bottom[0]
        pairs, opposite = list(zip(top[:remaining], bottom)), -partial
        top = [*(x + opposite * y for x, y in pairs[1:]), ZERO]
        bottom = [y + opposite * x for x, y in pairs]
        yield partial, bottom


def partial_correlations(covariances: Sequence[S]) -> list[S]:
    """From lag 0."""
    return [ONE, *(partial for partial, _ in schur_steps(covariances[1:], covariances, len(covariances) - 1))]


def innovations_recursion(covariances: Sequence[S]) -> list[S]:
    """θ_m1..θ_mm and then v_0..v_m from γ(0..m): the last row and the pivots of the matrix's LDL' factors."""
    steps = schur_steps(covariances[1:], covariances, len(covariances) - 1)
    columns = [covariances, *(column for _, column in steps)]
    return [column[-1] / column[0] for column in columns[-2::-1]] + [column[0] for column in columns]

"""The three criteria with σ² and the regression profiled out, and their gradients, for many models at once.

Write x = Θw and e = Φw. The r = max(p, q) values z of w before the sample have precision K/σ², where K is
the Schur-Cohn matrix of Φ, and they enter the shocks through the Bezoutian C of Φ and Θ: with the filters
started from rest, e = Θ⁻¹(Φx + Cz). So z, the gaps and the regression are the unknowns of one small
least-squares problem, which minimises e'e + z'Kz. Its normal matrix also gives the determinant.
"""

from functools import lru_cache
from typing import Literal, NamedTuple, get_args

import numpy as np
import scipy

from ..core.types import ArrayPair, FloatArray
from .design import Design

_LARGEST_DENSE = 20_000  # entries of the map from coefficients to factors

Criterion = Literal["ml", "css", "uls"]
SEARCHES: tuple[Criterion, ...] = get_args(Criterion)

LARGEST_VARIANCE = 1e13  # of w, in units of σ²; past it K is singular to rounding
LEAST_VARIANCE = 1e-32  # rounding noise, squared: a perfect fit still needs a positive variance
_FLOOR = 1e-100  # keeps an impulse response clear of subnormal numbers, which are slow
_DIED_OUT = 1e-17
_FIRST_SPAN = 200  # values of the impulse response
_SPAN_GROWTH = 5
_HUGE = 1e100
RIDGE = 1e-14  # a gap among the values that css takes as given may touch no shock
_BATCH_ENTRIES = 40_000  # keeps a batch in the processor's cache


def divide(series: FloatArray, polynomials: FloatArray, backwards: bool = False) -> FloatArray:
    """series[c, s] over polynomials[s], from rest, as one banded system. The input may be overwritten."""
    if (width := polynomials.shape[1]) == 1:
        return series
    band = polynomials[:, None].repeat(series.shape[2], axis=1)
    for lag in range(1, width):
        band[:, -lag:, lag] = 0  # keeps the models apart
    right = series.reshape(len(series), -1).T
    solved, _ = scipy.linalg.lapack.dtbtrs(band.reshape(-1, width).T, right, "L", "NT"[backwards], "U", 1)
    return solved.T.reshape(series.shape)


def windows(series: FloatArray, count: int, start: int) -> FloatArray:
    """A view in which [..., lag, t] is series[..., start + t - lag]. The series must be contiguous."""
    *outer, step = series.strides
    shape = (*series.shape[:-1], count, series.shape[-1] - start)
    return np.ndarray(shape, float, series, start * step, (*outer, -step, step))


def delayed(row: FloatArray, lags: np.ndarray) -> FloatArray:
    """A row for each lag, with zeros before the series starts."""
    longest = int(lags.max(initial=0))
    return windows(np.concatenate([np.zeros(longest), row]), longest + 1, longest)[lags]


class Presample:
    """The Schur-Cohn matrix K of Φ and the Bezoutian C of Φ and Θ, side by side, with r rows.

    A filter's first r outputs are L·(its first r inputs) + U·(the r before them), for two triangles L and U.
    With a for Φ and b for Θ, K = La·La' - Ua'·Ua and C = La·Ub - Lb·Ua. So [K C] is one product of two
    factors, whose entries are linear in the coefficients.
    """

    def __init__(self, coefficients: FloatArray, p: int, r: int) -> None:
        self.linear, constant = _factor_map(p, coefficients.shape[1] - p, r)
        factors = (coefficients @ self.linear + constant).reshape(len(coefficients), 3 * r, 3 * r)
        self.left, self.right = factors[:, :r], factors[:, r:]
        both = self.left @ transposed(self.right)
        self.precision, self.bezoutian = both[:, :, :r], both[:, :, r:]

    def gradient(self, by_precision: FloatArray, by_bezoutian: FloatArray) -> FloatArray:
        """By the coefficients, from the gradients by the entries of K and C."""
        by_both = np.concatenate([by_precision, by_bezoutian], axis=2)
        by_factors = np.concatenate([by_both @ self.right, transposed(by_both) @ self.left], axis=1)
        return by_factors.reshape(len(by_both), -1) @ self.linear.T


@lru_cache(maxsize=16)  # a grid of orders to (3,3); at a long season, each takes a megabyte
def _factor_map(p: int, q: int, r: int) -> ArrayPair:
    """The linear and the constant part of the two factors' entries. Booleans keep the second small."""
    # The factors are laid out in labels: 1 for the number 1, k + 2 for coefficient k, and a sign.
    a, b = np.zeros((2, 2 * r + 2 + p + q), int)
    a[: p + 1], b[: q + 1] = [1, *-np.arange(2, p + 2)], [1, *np.arange(p + 2, p + q + 2)]
    below = np.subtract.outer(np.arange(r), np.arange(r))
    lower_a, lower_b, upper_a, upper_b = np.tril(a[below]), np.tril(b[below]), a[r + below], b[r + below]
    zero = 0 * below
    labels = np.block(
        [[lower_a, upper_a.T, lower_b], [lower_a, -upper_a.T, zero], [upper_b.T, zero, -upper_a.T]]
    ).ravel()
    places = np.flatnonzero(abs(labels) > 1)
    entries = np.sign(labels[places]).astype(float), (abs(labels[places]) - 2, places)
    linear = scipy.sparse.csc_array(entries, shape=(p + q, len(labels)))
    return linear.toarray() if (p + q) * len(labels) <= _LARGEST_DENSE else linear, labels == 1


def inverse_roots(matrices: FloatArray) -> FloatArray:
    """Upper triangles R for which R·R' is the inverse; NaN for a matrix that is not positive definite."""
    roots = np.empty_like(matrices)
    for root, matrix in zip(roots, matrices):
        factor, failed = scipy.linalg.lapack.dpotrf(matrix)
        root[:] = np.nan if failed else scipy.linalg.lapack.dtrtri(factor)[0]
    return roots


def transposed(matrices: FloatArray) -> FloatArray:
    return matrices.swapaxes(1, 2)


class Points(NamedTuple):
    """A row for each model, in the scaled units of the `Objective`."""

    cost: FloatArray  # minus the log-likelihood, up to a constant; infinite where float64 fails
    gradient: FloatArray  # by the search's coordinates, or without derivatives by (ar, ma)
    sigma2: FloatArray
    regression: FloatArray
    spread_root: FloatArray  # R, where the spread is R·R'

    @property
    def spread(self) -> FloatArray:
        """The regression's covariance over σ², were the model known."""
        return self.spread_root @ transposed(self.spread_root)


class Objective:
    """The regressors are made orthonormal, and y is replaced by its scaled least-squares residual."""

    def __init__(self, design: Design, criterion: Criterion) -> None:
        self.criterion = criterion
        self.p, self.q = design.parametrization.order
        self.given = self.p if criterion == "css" else 0
        self.r = 0 if criterion == "css" else max(self.p, self.q)
        self.n, self.gaps = design.n - self.given, design.gaps.shape[1]
        columns, y = np.hstack([design.gaps, design.regressors]), design.y
        sizes = abs(columns).max(axis=0)
        basis, triangle = np.linalg.qr(columns / sizes)
        to_columns = np.linalg.inv(triangle) / sizes[:, None]
        fitted = to_columns @ (y @ basis)
        residual = y - columns @ fitted
        largest = abs(residual).max() or 1.0
        self.scale = float(np.sqrt(np.mean((residual / largest) ** 2)) * largest) or 1.0
        self.x = residual / self.scale
        self.lead = max(self.q, self.r)  # zeros before a series, so that its lags are views of it
        data = np.zeros((columns.shape[1] + 1, self.p + len(y)))
        data[:-1, self.p :], data[-1, self.p :] = basis.T, self.x
        self.lagged = windows(data, self.p + 1, self.p + self.given)
        self.offset = fitted[self.gaps :]
        self.to_regression = self.scale * to_columns[self.gaps :, self.gaps :]
        self.constant = self.n * (np.log(self.scale) + (1 + np.log(2 * np.pi)) / 2)
        if criterion == "ml":
            self.constant += np.log(abs(triangle.diagonal() * sizes)[: self.gaps]).sum()

    def __call__(self, coefficients: FloatArray, derivatives: FloatArray | None = None) -> Points:
        """At rows of AR and then MA coefficients, whose ``derivatives`` are (models, coordinates, p + q)."""
        size = max(_BATCH_ENTRIES // (len(self.x) * (len(self.lagged) + 1) + self.r**2), 1)
        parts = [self._batch(coefficients[k : k + size]) for k in range(0, len(coefficients), size)]
        cost, gradient, *others = map(np.concatenate, zip(*parts)) if parts[1:] else parts[0]
        return Points(
            cost, gradient if derivatives is None else (derivatives @ gradient[:, :, None])[:, :, 0], *others
        )

    def _impulse_response(self, b: FloatArray) -> FloatArray:
        """That of Θ⁻¹, cut off once it has died out."""
        length, span = self.lagged.shape[2], _FIRST_SPAN + 2 * self.r
        while True:
            is_whole = 2 * span > length
            span = length if is_whole else span
            impulse = np.full((1, len(b), self.lead + span), _FLOOR)
            impulse[:, :, self.lead] = 1
            response = divide(impulse, b)
            if is_whole or abs(response[:, :, -2 * self.r :]).max() < _DIED_OUT:
                return response
            span *= _SPAN_GROWTH

    def _batch(self, coefficients: FloatArray) -> Points:
        p, q, r, lead, models = self.p, self.q, self.r, self.lead, len(coefficients)
        columns, _, length = self.lagged.shape
        integrated, ones = r + self.gaps, np.ones((models, 1))
        a = np.concatenate([ones, -coefficients[:, :p]], axis=1)
        b = np.concatenate([ones, coefficients[:, p:]], axis=1)
        filtered = np.zeros((columns, models, lead + length))
        np.matmul(a, self.lagged, out=filtered[:, :, lead:])
        filtered = divide(filtered, b)
        data = filtered[:, :, lead:].swapaxes(0, 1)

        # The rows of the least-squares problem. Past the span, those of z are zero.
        span, early = 0, data[:, :, :0]
        if r:
            presample = Presample(coefficients, p, r)
            response = self._impulse_response(b)
            responses = windows(response[0], r, lead).copy()
            span = responses.shape[2]
            early = np.concatenate([transposed(presample.bezoutian) @ responses, data[:, :, :span]], axis=1)
        late = data[:, :, span:]
        normal = early @ transposed(early.copy())
        normal[:, r:, r:] += late @ transposed(late)
        if r:
            normal[:, :r, :r] += presample.precision
        else:
            normal[:, : self.gaps, : self.gaps] += RIDGE * np.eye(self.gaps)
        normal[:, -1, -1] = _HUGE  # the weights do not depend on it, and a perfect fit stays regular
        root = inverse_roots(normal)
        weights = root[:, :, -1:] / root[:, -1:, -1:]
        across = transposed(weights)
        shocks = np.concatenate([across @ early, across[:, :, r:] @ late], axis=2)
        squares = shocks @ transposed(shocks)
        if r:
            squares += across[:, :, :r] @ presample.precision @ weights[:, :r]
        sigma2 = np.maximum(squares / self.n, LEAST_VARIANCE)
        cost = self.n / 2 * np.log(sigma2[:, 0, 0])

        # The gradient, in reverse. The weights minimise the squares, so their own change drops out.
        pulls = weights / sigma2
        by_normal = pulls * across  # twice the gradient
        if self.criterion == "ml":
            cost -= np.log(root.diagonal(0, 1, 2)[:, :integrated]).sum(axis=1)
            by_normal += root[:, :, :integrated] @ transposed(root[:, :, :integrated])
        is_usable = np.isfinite(cost)
        if r:
            variance_root = inverse_roots(presample.precision)
            variances = variance_root @ transposed(variance_root)
            is_usable &= variances[:, 0, 0] < LARGEST_VARIANCE
        by_normal[~is_usable] = 0  # a NaN would spread to the other models of a banded solve
        by_early, by_filtered = by_normal @ early, np.zeros(filtered.shape)
        by_data = by_filtered[:, :, lead:].swapaxes(0, 1)
        by_data[:, :, :span] = by_early[:, r:]
        np.matmul(by_normal[:, r:, r:], late, out=by_data[:, :, span:])
        back = divide(by_filtered, b, backwards=True)[:, :, lead:]
        by_a = (back @ transposed(self.lagged)).sum(axis=0)
        by_b = np.einsum("cst,csjt->sj", back, windows(filtered, q, lead - 1)[..., :-1]) if q else a[:, :0]
        if r and q:
            by_responses = np.zeros((models, r, lead + span + r))
            np.matmul(presample.bezoutian, by_early[:, :r], out=by_responses[:, :, lead:-r])
            model, row, step = by_responses.strides  # skewing the rows undoes their delays
            skewed = np.ndarray((models, r, lead + span), float, by_responses, 0, (model, row + step, step))
            back = divide(skewed.sum(axis=1)[None], b, backwards=True)[:, :, lead:]
            by_b += np.einsum("cst,csjt->sj", back, windows(response, q, lead - 1)[..., :-1])
        gradient = -np.concatenate([by_a[:, 1:], by_b], axis=1)
        if r:
            by_precision = by_normal[:, :r, :r]
            if self.criterion == "ml":
                cost += np.log(variance_root.diagonal(0, 1, 2)).sum(axis=1)
                by_precision = by_precision - variances
            gradient += presample.gradient(by_precision / 2, responses @ transposed(by_early[:, :r]))
        is_usable &= np.isfinite(gradient).all(axis=1)
        cost[~is_usable], gradient[~is_usable] = np.inf, 0
        regression = slice(integrated, -1)
        return Points(
            cost, gradient, sigma2[:, 0, 0], -weights[:, regression, 0], root[:, regression, regression]
        )

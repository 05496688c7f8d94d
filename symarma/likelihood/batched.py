"""The three criteria with σ² and the regression profiled out, and their gradients, for many models at once.

Write x = Θw and e = Φw. The r = max(p, q) values z of w before the sample have precision K/σ², where K is
the Schur-Cohn matrix of Φ, and they enter the shocks through the Bezoutian C of Φ and Θ: with the filters
started from rest, e = Θ⁻¹(Φx + Cz). So z, the gaps and the regression are the unknowns of one small
least-squares problem, which minimises e'e + z'Kz. Its normal matrix also gives the determinant.
"""

from typing import Literal, NamedTuple, get_args

import numpy as np

from ..core.types import FloatArray
from .batched_filters import InverseFilter, Presample, inverse_roots, transposed, windows
from .design import Design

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
_STORED_ENTRIES = 2_000_000  # of the data at every lag
_BATCH_ENTRIES = 40_000  # keeps a batch in the processor's cache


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
        if self.lagged.size <= _STORED_ENTRIES:
            self.lagged = self.lagged.copy()
        self.offset = fitted[self.gaps :]
        self.to_regression = self.scale * to_columns[self.gaps :, self.gaps :]
        self.constant = self.n * (np.log(self.scale) + (1 + np.log(2 * np.pi)) / 2)
        if criterion == "ml":
            self.constant += np.log(abs(triangle.diagonal() * sizes)[: self.gaps]).sum()

    def __call__(self, coefficients: FloatArray, derivatives: FloatArray | None = None) -> Points:
        """At rows of AR and then MA coefficients, whose ``derivatives`` are (models, coordinates, p + q)."""
        size = max(_BATCH_ENTRIES // (len(self.x) * (len(self.lagged) + 1) + self.r**2), 1)
        parts = [self._batch(coefficients[k : k + size]) for k in range(0, len(coefficients), size)]
        cost, gradient, *others = map(np.concatenate, zip(*parts)) if len(parts) > 1 else parts[0]
        return Points(
            cost, gradient if derivatives is None else (derivatives @ gradient[:, :, None])[:, :, 0], *others
        )

    def _impulse_response(self, b: FloatArray, whole: InverseFilter) -> tuple[FloatArray, InverseFilter]:
        """That of Θ⁻¹, cut off once it has died out, and the filter for its length."""
        length, span = self.lagged.shape[2], _FIRST_SPAN + 2 * self.r
        while True:
            is_whole = 2 * span > length
            span = length if is_whole else span
            impulse = np.full((1, len(b), self.lead + span), _FLOOR)
            impulse[:, :, self.lead] = 1
            divide = whole if is_whole else InverseFilter(b, self.lead + span)
            response = divide(impulse)
            if is_whole or abs(response[:, :, -2 * self.r :]).max() < _DIED_OUT:
                return response, divide
            span *= _SPAN_GROWTH

    def _batch(self, coefficients: FloatArray) -> Points:
        p, q, r, lead, models = self.p, self.q, self.r, self.lead, len(coefficients)
        columns, _, length = self.lagged.shape
        integrated, ones = r + self.gaps, np.ones((models, 1))
        a = np.concatenate([ones, -coefficients[:, :p]], axis=1)
        b = np.concatenate([ones, coefficients[:, p:]], axis=1)
        divide, filtered = InverseFilter(b, lead + length), np.zeros((columns, models, lead + length))
        np.matmul(a, self.lagged, out=filtered[:, :, lead:])
        filtered = divide(filtered)
        data = filtered[:, :, lead:].swapaxes(0, 1)

        # The rows of the least-squares problem. Past the span, those of z are zero.
        span, early = 0, data[:, :, :0]
        if r:
            presample = Presample(coefficients, p, r)
            response, divide_response = self._impulse_response(b, divide)
            responses = windows(response[0], r, lead).copy()
            span = responses.shape[2]
            early = np.concatenate([transposed(presample.bezoutian) @ responses, data[:, :, :span]], axis=1)
        late = data[:, :, span:]
        normal = early @ transposed(early.copy())
        if span < length:
            normal[:, r:, r:] += late @ transposed(late)
        if r:
            normal[:, :r, :r] += presample.precision
        else:
            normal[:, : self.gaps, : self.gaps] += RIDGE * np.eye(self.gaps)
        normal[:, -1, -1] = _HUGE  # the weights do not depend on it, and a perfect fit stays regular
        root = inverse_roots(normal)
        weights = root[:, :, -1:] / root[:, -1:, -1:]
        across = transposed(weights)
        shocks = across @ early
        if span < length:
            shocks = np.concatenate([shocks, across[:, :, r:] @ late], axis=2)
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
        if not is_usable.all():  # a NaN would spread to the other models of a banded solve
            by_normal[~is_usable] = 0
        by_early, by_filtered = by_normal @ early, np.zeros(filtered.shape)
        by_data = by_filtered[:, :, lead:].swapaxes(0, 1)
        by_data[:, :, :span] = by_early[:, r:]
        if span < length:
            np.matmul(by_normal[:, r:, r:], late, out=by_data[:, :, span:])
        back = divide(by_filtered, backwards=True)[:, :, lead:]
        by_a = (back @ transposed(self.lagged)).sum(axis=0)
        by_b = np.einsum("cst,csjt->sj", back, windows(filtered, q, lead - 1)[..., :-1]) if q else a[:, :0]
        if r and q:
            by_responses = np.zeros((models, r, lead + span + r))
            np.matmul(presample.bezoutian, by_early[:, :r], out=by_responses[:, :, lead:-r])
            model, row, step = by_responses.strides  # skewing the rows undoes their delays
            skewed = np.ndarray((models, r, lead + span), float, by_responses, 0, (model, row + step, step))
            back = divide_response(skewed.sum(axis=1)[None], backwards=True)[:, :, lead:]
            by_b += np.einsum("cst,csjt->sj", back, windows(response, q, lead - 1)[..., :-1])
        gradient = -np.concatenate([by_a[:, 1:], by_b], axis=1)
        if r:
            by_precision = by_normal[:, :r, :r]
            if self.criterion == "ml":
                cost += np.log(variance_root.diagonal(0, 1, 2)).sum(axis=1)
                by_precision = by_precision - variances
            gradient += presample.gradient(by_precision / 2, responses @ transposed(by_early[:, :r]))
        is_usable &= np.isfinite(gradient).all(axis=1)
        if not is_usable.all():
            cost[~is_usable], gradient[~is_usable] = np.inf, 0
        regression = slice(integrated, -1)
        return Points(
            cost, gradient, sigma2[:, 0, 0], -weights[:, regression, 0], root[:, regression, regression]
        )

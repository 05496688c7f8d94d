"""The objective in float64, as a function of all the coefficients. It finds points, and proves nothing."""

from collections.abc import Callable, Iterator
from itertools import combinations, islice

import numpy as np
from scipy.optimize import Bounds, minimize

from ...core.types import FloatArray
from ...likelihood.batched import Criterion, Objective
from ...likelihood.design import Design, Maximum
from ...numeric.levinson import roots_within

_STEP = 1e-4  # of a coefficient's scale, for a gradient
_CURVATURE_STEP = 1e-2
_WALL = 1.0  # the cost that a climb sees where there is no likelihood, above that of its start
_MOST_ROUNDS = 300
_MOST_TWINS = 256
_ON_CIRCLE = 1 + 1e-6
_LEVEL = 1e-3  # the slope, for each scale, at the end of a climb that has arrived

Limit = FloatArray | float


def _polynomial(roots: np.ndarray) -> FloatArray:
    return np.real(np.poly(roots)[1:])


def hessian_of(
    cost: Callable[[FloatArray], FloatArray], centre: FloatArray, outer: FloatArray, inner: FloatArray
) -> FloatArray:
    """Central differences of a gradient that is itself taken by central differences."""
    size, signs = len(centre), np.array([1.0, -1.0])
    first, second = (np.multiply.outer(signs, np.diag(steps)) for steps in (outer, inner))
    if not size:
        return np.zeros((0, 0))
    moves = (first[:, :, None, None] + second).reshape(-1, size)
    distinct, places = np.unique(moves + 0.0, axis=0, return_inverse=True)
    costs = cost(centre + distinct)[places.ravel()].reshape(2, size, 2, size)
    found = np.einsum("a,aibj,b->ij", signs, costs, signs) / (4 * np.outer(outer, inner))
    return (found + found.T) / 2


class Surface:
    """A vector holds the model's values and then the regression. σ² is profiled out."""

    def __init__(self, design: Design, method: Criterion, top: Maximum) -> None:
        self.method, self._coefficients = method, design.parametrization.rows
        self._reflectable = design.parametrization.places("ma") if method == "ml" else []
        self.objective, self.size = Objective(design, method), design.size
        values = top.vector[: self.size]
        spread = self.objective(self._coefficients(values[None])).spread[0]
        to_regression, ratio = self.objective.to_regression, top.sigma2 / self.objective.scale**2
        variances = ratio * (to_regression @ spread @ to_regression.T).diagonal()
        slopes = abs(np.array(design.parametrization.jacobian(values), float)).max(axis=0, initial=0)
        own = 1 / np.where(slopes > 0, slopes, 1) / np.sqrt(self.objective.n) if self.size else []
        self.scales: FloatArray = np.concatenate([own, np.sqrt(variances)])  # about a standard error each

    @np.errstate(all="ignore")
    def evaluated(self, vectors: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The objective and σ² for each row. The objective is -inf where the model has none."""
        objective, p = self.objective, self.objective.p
        coefficients, gains = self._coefficients(vectors[:, : self.size]), np.ones(len(vectors))
        usable = np.isfinite(coefficients).all(axis=1)
        if self.method != "css":
            usable &= roots_within(coefficients[:, :p], 1)
        if self.method == "uls":
            usable &= roots_within(-coefficients[:, p:], _ON_CIRCLE)
        coefficients[~usable] = 0
        if self.method == "ml":
            for k in np.flatnonzero(~roots_within(-coefficients[:, p:], _ON_CIRCLE)):
                # The invertible twin has the same likelihood, with a larger σ².
                roots = np.roots([1, *coefficients[k, p:]])
                squares = np.maximum(abs(roots) ** 2, 1)
                coefficients[k, p:], gains[k] = _polynomial(roots / squares), squares.prod()
        found = objective(coefficients)
        scaled = np.linalg.solve(objective.to_regression, (vectors[:, self.size :] - objective.offset).T).T
        away = scaled - found.regression
        precision = np.linalg.pinv(np.nan_to_num(found.spread))
        sigma2 = found.sigma2 + np.einsum("si,sij,sj->s", away, precision, away) / objective.n
        heights = -found.cost - objective.constant - objective.n / 2 * np.log(sigma2 / found.sigma2)
        return np.where(usable & np.isfinite(heights), heights, -np.inf), sigma2 * objective.scale**2 / gains

    def point(self, vector: FloatArray) -> Maximum:
        height, sigma2 = self.evaluated(vector[None])
        return Maximum(vector, float(sigma2[0]), float(height[0]))

    def heights(self, vectors: FloatArray) -> FloatArray:
        return self.evaluated(vectors)[0]

    @np.errstate(all="ignore")
    def _height_and_slope(self, vector: FloatArray) -> tuple[float, FloatArray]:
        """The gradient is in units of the scales."""
        steps = _STEP * np.diag(self.scales)
        found = self.heights(np.vstack([vector, vector + steps, vector - steps]))
        above, below = np.split(np.where(np.isfinite(found[1:]), found[1:], found[0]), 2)
        return found[0], (above - below) / (2 * _STEP)

    def climbed(self, start: FloatArray, low: Limit = -np.inf, high: Limit = np.inf) -> Maximum:
        """The highest point that is reached from the start, within any bounds."""
        origin, scales = np.clip(start, low, high), self.scales
        first = self.point(origin)
        if not np.isfinite(first.loglikelihood) or not len(origin) or np.all(low == high):
            return first

        def cost(steps: FloatArray) -> tuple[float, FloatArray]:
            height, slope = self._height_and_slope(origin + steps * scales)
            return (first.loglikelihood - height, -slope) if np.isfinite(height) else (_WALL, 0 * steps)

        bounds = Bounds((low - origin) / scales, (high - origin) / scales)
        options = {"maxiter": _MOST_ROUNDS, "ftol": 1e-12, "gtol": 1e-7}
        end = minimize(cost, 0 * origin, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
        return self.point(origin + end.x * scales)

    def information(self, vector: FloatArray) -> FloatArray:
        """Minus the Hessian, in units of ``scales``. It means little next to a unit AR root."""
        steps = np.ones(len(vector))
        matrix = hessian_of(
            lambda x: -self.heights(vector + x * self.scales),
            0 * steps,
            _CURVATURE_STEP * steps,
            _STEP * steps,
        )
        return np.nan_to_num(matrix, posinf=0, neginf=0)

    def is_maximum(self, point: Maximum) -> bool:
        is_level = (abs(self._height_and_slope(point.vector)[1]) < _LEVEL).all()
        return bool(is_level and (np.linalg.eigvalsh(self.information(point.vector)) > 0).all())

    def twins(self, point: Maximum) -> Iterator[Maximum]:
        """The points with some MA roots reflected in the unit circle. They have the same likelihood."""
        groups = [
            (span, root)
            for span in self._reflectable
            for root in np.roots([1, *point.vector[span]])
            if root and root.imag >= 0
        ]
        subsets = (chosen for k in range(len(groups)) for chosen in combinations(groups, k + 1))
        for chosen in islice(subsets, _MOST_TWINS):
            vector = point.vector.copy()
            for place, root in chosen:
                roots = np.roots([1, *vector[place]]).astype(complex)
                for each in {root, root.conjugate()}:
                    roots[abs(roots - each).argmin()] = 1 / each
                vector[place] = _polynomial(roots)
            yield self.point(vector)

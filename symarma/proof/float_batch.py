"""Checks on factors in float64, with one problem in each column and R(0) = 1."""

import numpy as np
from numpy.typing import NDArray

from ..core.types import FloatArray
from ..numeric.levinson import reflections
from ..numeric.linear import inverse_each
from ..numeric.polynomials import filtered, lagged_products
from ..numeric.second_order import ar_side
from ..numeric.wilson import float_jacobian, solve_in_columns
from .existence import dips_near

SMALLEST_VARIANCE = 1e-290  # below this, covariances lose digits to underflow
UNIT_ROUNDOFF = 2.0**-53
_ROUNDINGS_PER_LAG = 16  # a generous count for one value of the spectrum
_GRID_POINTS_PER_LAG = 16

_WELL_KNOWN = 1e-6  # an AR part with a larger error decides nothing
_SAFETY = 4  # on first-order errors, where a decision rests on them


def misfit(p: FloatArray, r: FloatArray) -> FloatArray:
    """A bound on the residuals' sum that allows for its own rounding, and for the input's."""
    total = abs(lagged_products(list(p)) - r).sum(axis=0)
    return total + (len(p) + 3) * UNIT_ROUNDOFF * abs(p).sum(axis=0) ** 2


def _margin(p: FloatArray) -> FloatArray:
    """About the reciprocal of a bound on J⁻¹; zero unless p is invertible."""
    k = abs(reflections(p))
    floor = np.maximum(p[0], 0) * np.maximum(1 - k, 0).prod(axis=0)
    # floor <= |p| on the circle, and the mean of 1/|p|² is 1/(p_0² ∏(1 - k²)).
    return floor * abs(p[0]) * np.sqrt((1 - k * k).prod(axis=0))


def quick_error(p: FloatArray, r: FloatArray) -> FloatArray:
    """A cheap, pessimistic bound on the distance from the invertible factor."""
    return 3 * misfit(p, r) / _margin(p)


def inverse_size(p: FloatArray) -> FloatArray:
    """The largest entry of J⁻¹, or infinity unless p is invertible."""
    largest = np.where(_margin(p) > 0, 0, np.inf)
    for unit in np.eye(len(p)):
        largest = np.maximum(
            largest, abs(solve_in_columns(p, np.broadcast_to(unit[:, None], p.shape))).max(axis=0)
        )
    return largest


def surely_negative(r: FloatArray) -> NDArray[np.bool_]:
    """Which columns have a spectrum that is negative by more than rounding can explain."""
    lags = np.arange(len(r))
    series = r.T * np.where(lags, 2, 1)
    margin = -_ROUNDINGS_PER_LAG * len(r) * UNIT_ROUNDOFF * abs(series).sum(axis=1)
    grid = np.linspace(0, np.pi, _GRID_POINTS_PER_LAG * len(r))
    lowest = (series @ np.cos(np.outer(lags, grid))).argmin(axis=1)
    return dips_near(series, lowest, grid[1]).values < margin


# Checks in float64 on ARMA models found from covariances, with one problem in each column.
#
# They use the model's definition and no derived formula. Covariances are scaled so that gamma_0 = 1.


def _times(matrix: FloatArray, vector: FloatArray) -> FloatArray:
    return (matrix * vector).sum(axis=1)


class FloatCheck:
    """First-order error bounds: each residual, with its rounding, carried through the inverse Jacobian."""

    def __init__(self, gamma: FloatArray, ar: FloatArray) -> None:
        p, q = len(ar), len(gamma) - len(ar) - 1
        a = np.concatenate([np.ones_like(gamma[:1]), -ar])
        ar_lags = np.arange(q + 1, q + p + 1)
        ma_lags = np.arange(q + 1)[:, None]
        j = np.arange(1, p + 1)
        # Two roundings are in each scaled covariance, and more in the sums. ``error`` doubles this.
        self.rounding = (3 * p + q + 4) * UNIT_ROUNDOFF / 2
        self.ar_misfit = abs(ar_side(ar, gamma, ar_lags)) + self.rounding * ar_side(
            -abs(ar), abs(gamma), ar_lags
        )
        inverse = inverse_each(gamma[abs(ar_lags[:, None] - j)])
        self.ar_error = _times(abs(inverse), self.ar_misfit).sum(axis=0)
        self.covariances = np.array(filtered(list(a), list(gamma), q + 1))
        self.own_error = self.rounding * np.array(filtered(list(abs(a)), list(abs(gamma)), q + 1))
        slopes = ar_side(ar, gamma, ma_lags + j) + ar_side(
            ar, gamma, j - ma_lags
        )  # of the covariances, by phi
        self.by_ar_misfit = np.einsum("kjn,jin->kin", slopes, inverse)
        k = abs(reflections(a))
        # ∏|1 - k| is a floor of |a| on the circle, so by Rouché's theorem the error moves no root across.
        self.decided = (self.ar_error < _WELL_KNOWN) & (abs(1 - k).prod(axis=0) > _SAFETY * self.ar_error)
        self.stationary = (k < 1).all(axis=0)

    def surely_unsolvable(self) -> NDArray[np.bool_]:
        """Which columns have no stationary model, by more than rounding can explain."""
        errors = self.own_error + _times(abs(self.by_ar_misfit), self.ar_misfit)
        raised = self.covariances.copy()
        raised[0] += _SAFETY * (errors.sum(axis=0) + len(errors) * self.ar_error**2)
        return self.decided & (~self.stationary | surely_negative(raised))

    def error(self, factor: FloatArray) -> FloatArray:
        """A bound for phi, for theta, and relative for sigma2; infinite unless stationary and invertible."""
        size = len(factor)

        inverse = inverse_each(float_jacobian(factor))
        products, sizes = (np.array(lagged_products(list(x))) for x in (factor, abs(factor)))
        misfit = abs(products - self.covariances) + self.rounding * sizes
        through_ar = np.einsum("jkn,kin->jin", inverse, self.by_ar_misfit)
        errors = _times(abs(inverse), misfit + self.own_error) + _times(abs(through_ar), self.ar_misfit)
        relative = (errors + abs(factor / factor[0]) * errors[0]).max(axis=0) / factor[0]
        # Kantorovich's condition: only then does the first-order term govern the error.
        linear = 4 * size * abs(inverse).sum(axis=1).max(axis=0) * errors.max(axis=0) < 1
        invertible = (factor[0] > 0) & (abs(reflections(factor)) < 1).all(axis=0)
        trusted = self.decided & self.stationary & invertible & linear
        return np.where(trusted, 2 * np.maximum(relative, self.ar_error), np.inf)

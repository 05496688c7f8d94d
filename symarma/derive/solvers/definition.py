"""A user's model in numbers, straight from its coefficients: what checks a derived solver's answer.

Arrays hold one problem in each column, as float64 or as intervals.
"""

from functools import cached_property

import numpy as np
import sympy

from ...algebra.compiled import Compiled
from ...algebra.shape import Factor, Shape, expanded, period
from ...core.numbers import to_sympy
from ...core.types import Functions
from ...numeric.levinson import reflections
from ..part import in_columns
from ..symbols import arguments

Terms = dict[int, sympy.Expr]  # a polynomial's coefficients that are not zero, by lag


def _terms(polynomial: Factor) -> Terms:
    return {lag: to_sympy(x) for lag, x in enumerate(polynomial) if x != 0}


def _times(u: np.ndarray, v: np.ndarray) -> np.ndarray:
    """The product of two numbers, each followed by its derivatives."""
    return np.concatenate([u[:1] * v[:1], u[1:] * v[:1] + u[:1] * v[1:]])


class ModelDefinition:
    """The stationary part of a model, whose unknowns are its symbols and then those of its variance."""

    def __init__(self, shape: Shape) -> None:
        self.factors = (*shape.stationary_factors, *shape.ma_factors)
        self.ar, self.ma = _terms(expanded(shape.stationary_factors)), _terms(shape.ma_polynomial)
        self.variance = to_sympy(shape.sigma2)
        self.unknowns = arguments(shape)
        self.size = max(self.ar) + max(self.ma) + 1
        self._own = self.unknowns[len(shape.symbols) :]  # those that only the variance has
        self.has_free_variance = self.variance in self._own
        self._factors = [Compiled(self.unknowns, f[:: period(f)]) for f in self.factors]
        signed = [
            x if x.is_nonnegative else -x for x in self.unknowns if x.is_nonnegative or x.is_nonpositive
        ]
        self._signs = Compiled(self.unknowns, [self.variance, *signed])

    @cached_property
    def scale_powers(self) -> np.ndarray:
        """About the power of the series' variance with which each unknown grows."""
        polynomial = self.variance.as_poly(*self._own) if self._own else None
        power = 1 / max(polynomial.total_degree(), 1) if polynomial else 0
        return np.array([power if x in self._own else 0.0 for x in self.unknowns])

    def sizes(self, point: np.ndarray) -> np.ndarray:
        """What errors are measured by: a symbol's size, or at least 1 unless it is in the variance."""
        floors = [float(not self.variance.has(x)) for x in self.unknowns]
        return np.maximum(abs(point).T, floors).T

    @cached_property
    def _coefficients(self) -> Compiled:
        values = [*self.ar.values(), *self.ma.values(), self.variance]
        return Compiled(self.unknowns, [y for x in values for y in (x, *map(x.diff, self.unknowns))])

    def margins(self, point: np.ndarray, functions: Functions = np) -> np.ndarray:
        """All positive if the model is stationary and invertible, and its symbols have their assumed signs.

        The first is the variance.
        """
        found = [reflections(in_columns(part, point, functions=functions)) for part in self._factors]
        return np.concatenate(
            [in_columns(self._signs, point, functions=functions), *(1 - abs(k) for k in found)]
        )

    def _with_slopes(self, point: np.ndarray, functions: Functions) -> list[np.ndarray]:
        values = in_columns(self._coefficients, point, functions=functions)
        return list(values.reshape(-1, len(point) + 1, point.shape[1]))

    def equations(self, point: np.ndarray, gamma: np.ndarray, functions: Functions = np) -> np.ndarray:
        """For each lag, the residual of its moment equation, and then its derivatives by the unknowns."""
        *coefficients, variance = self._with_slopes(point, functions)
        ar, ma = dict(zip(self.ar, coefficients)), dict(zip(self.ma, coefficients[len(self.ar) :]))
        zero = variance * 0
        psi: list[np.ndarray] = []
        for k in range(max(ma) + 1):
            psi.append(ma.get(k, zero) - sum(_times(x, psi[k - j]) for j, x in ar.items() if 0 < j <= k))
        rows = [sum(x * gamma[abs(k - j)] for j, x in ar.items()) for k in range(self.size)]
        for k in range(len(psi)):
            rows[k] -= _times(variance, sum((_times(x, psi[j - k]) for j, x in ma.items() if j >= k), zero))
        return np.array(rows)

    def by_covariances(self, point: np.ndarray, functions: Functions = np) -> np.ndarray:
        """The derivative of each equation by each covariance."""
        matrix = np.zeros((self.size, self.size, point.shape[1]), point.dtype)
        lags = np.arange(self.size)
        for j, coefficient in zip(self.ar, self._with_slopes(point, functions)):
            matrix[lags, abs(lags - j)] += coefficient[0]
        return matrix

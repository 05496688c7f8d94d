"""Checked arrays, and matrices of polynomials. An exact array holds objects."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..algebra.rings import Ratio
from ..algebra.tidy import tidy_product
from ..core.containers import as_array
from ..core.errors import InputError
from ..core.numbers import as_numbers, from_sympy, to_sympy
from ..core.types import ArrayPair, Number
from ..numeric.polynomials import pad

_ASYMMETRY = 1e-12  # of the largest entry; a product of float matrices is symmetric only to rounding


def checked_array(values: object, name: str, symbols: bool = False) -> np.ndarray:
    """An array of checked numbers: of float64 if all are floats."""
    array = as_array(values, name)
    return np.array(as_numbers(array.ravel(), name, symbols)).reshape(array.shape)


def symmetrized(matrix: np.ndarray, name: str) -> np.ndarray:
    """A square matrix that is symmetric: exactly, or if it is of floats, to their rounding."""
    if matrix.dtype == float and abs(matrix - matrix.T).max() <= _ASYMMETRY * abs(matrix).max():
        return np.where(np.tri(len(matrix)), matrix.T, matrix)
    for i, j in np.argwhere(matrix != matrix.T):
        if to_sympy(matrix[i, j]) != to_sympy(matrix[j, i]):
            raise InputError(f"{name} must be symmetric, but its entries [{i}, {j}] and [{j}, {i}] differ.")
    return matrix


def each(convert: Callable[[Any], object], array: np.ndarray) -> np.ndarray:
    """An array of objects, with each entry converted."""
    return np.frompyfunc(convert, 1, 1)(array)


def written(value: Ratio) -> Number:
    return from_sympy(tidy_product([(value, 1)])) if value.number is None else value.number


def independent_shocks(covariance: np.ndarray) -> ArrayPair:
    """L and d, where a matrix of ``Ratio`` is L·diag(d)·L', and no d is 0."""
    columns, variances = [], []
    for k in range(len(covariance)):
        variance, column = covariance[k, k], covariance[:, k]
        if to_sympy(written(variance)).is_negative or (not variance and any(column)):
            advice = (
                "Rounding can do that to a singular one: give it exactly, or use fewer shocks with impact=."
            )
            raise InputError(f"covariance is not positive semidefinite, from its row {k} on.", advice=advice)
        if variance:
            columns.append(column / variance)
            variances.append(variance)
            covariance = covariance - np.outer(columns[-1], column)
    if not variances:
        raise InputError("every shock has the variance 0.")
    return np.array(columns).T, np.array(variances)


def coefficient_matrices(polynomials: np.ndarray) -> np.ndarray:
    """(powers, m, n) from an (m, n) matrix of polynomials."""
    lists, zero = [x.coefficients() for x in polynomials.flat], polynomials.flat[0] * 0
    length = max(1, *map(len, lists))
    return np.array([pad(x, length, zero) for x in lists]).T.reshape(length, *polynomials.shape)

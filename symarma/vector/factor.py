"""The invertible factor of a vector moving average, and the model that it completes."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial
from math import isqrt

import numpy as np
from numpy.typing import ArrayLike

from ..algebra.rings import cyclic_reduction
from ..core import limits
from ..core.errors import InputError
from ..core.numbers import magnitude
from ..core.output import Output
from ..core.series import rational
from ..core.types import Number
from ..derive.solvers.equations import numbered_names
from ..numeric.balls import Ball, ball_around, largest, significant
from ..numeric.linear import inverse
from ..numeric.precision import rising
from ..proof.factor import guard_bits
from ..proof.matrix_factor import factor_error, require_positive_spectrum
from ..solve.result import kept_bits
from .matrices import checked_array, each, symmetrized

_GUARD_BITS = 64
_BITS_PER_SERIES = 24  # about what the proof loses for each
_BITS_PER_STEP = 8  # a root that needs one more step of the iteration costs the proof more than this
_SPARE_BITS = 8
_DOUBLINGS = 6


@dataclass(frozen=True, eq=False)
class MatrixFactorization:
    """The result of `factorize_matrix`. Its arrays hold floats or mpf.

    Attributes
    ----------
    coefficients : ndarray of shape (q + 1, k, k)
        P_0..P_q. P_0 is lower triangular with a positive diagonal, and det P(z) is proved to have no root in
        |z| <= 1.
    ma : ndarray of shape (q, k, k)
        P_j P_0⁻¹ for j = 1..q, as `VARMA` takes them.
    covariance : ndarray of shape (k, k)
        P_0 P_0', the covariance of the innovations.
    error_bound : float or mpf
        A proved bound on the error of every entry of ``coefficients``.
    """

    coefficients: np.ndarray
    ma: np.ndarray
    covariance: np.ndarray
    error_bound: Number


def read_matrices(values: object, digits: int | None) -> tuple[np.ndarray, Output]:
    """Covariance matrices from lag 0, as fractions."""
    matrices = checked_array(values, "autocovariance")
    if matrices.ndim != 3 or not matrices.size or matrices.shape[1] != matrices.shape[2]:
        raise InputError(
            f"autocovariance must hold square matrices from lag 0, not the shape {matrices.shape}."
        )
    matrices[0] = symmetrized(matrices[0], "the covariance at lag 0")
    numbers = matrices.ravel().tolist()
    return np.array(rational(numbers, "the matrix factor")).reshape(matrices.shape), Output.of(
        numbers, digits
    )


def factorize_matrix(autocovariance: ArrayLike, digits: int | None = None) -> MatrixFactorization:
    """Solve R(h) = Σ P_{j+h} P_j' for the invertible P_0..P_q, with a proved error bound.

    Parameters
    ----------
    autocovariance : array of shape (q + 1, k, k)
        R(0)..R(q), where R(h)[i, j] is cov(x_i(t + h), x_j(t)). Floats are taken as exact.
    digits : int, optional
        The correct digits of each entry. By default floats give floats, and exact input 30 digits.

    Returns
    -------
    MatrixFactorization
        An entry that cannot be told from zero, with over twice the digits, is 0.

    Raises
    ------
    NoSolutionError
        If the spectrum is singular or indefinite. The error says which, and has the ``frequency``.
    LimitError
        Past 20 series, k(q + 1) = 100, or 1,000 digits.

    Notes
    -----
    A spectrum is singular where some combination of the series has no variance, and indefinite where that
    variance would be negative. The rounding of floats can turn the one into the other.

    Examples
    --------
    >>> from symarma import factorize_matrix
    >>> factorize_matrix([[[5.0, 2.0], [2.0, 5.0]], [[2.0, 1.0], [0.0, 0.0]]]).coefficients.tolist()
    [[[2.0, 0.0], [1.0, 2.0]], [[1.0, 0.0], [0.0, 0.0]]]
    """
    covariances, output = read_matrices(autocovariance, digits)
    return matrix_factor(covariances, output, numbered_names("x", covariances.shape[1]))


def _candidate(target: np.ndarray, bits: int) -> np.ndarray:
    """In whole numbers. Blocks of q + 1 values follow an MA(1), whose innovations have the covariance X.

    The first block column of X is P_j P_0', so its Cholesky factor starts with the P_j.
    """
    count, k, _ = target.shape
    lags = np.subtract.outer(range(count), range(count))
    table = np.concatenate([target, 0 * target, target[:0:-1].swapaxes(1, 2)])
    within, across = (table[x].swapaxes(1, 2).reshape(count * k, -1).tolist() for x in (lags, lags + count))
    x = np.array(cyclic_reduction(within, across, bits, bits // _BITS_PER_STEP), object)[:, :k]
    for j in range(k):
        x[j:, j] -= x[j:, :j] @ x[j, :j]
        x[:, j] //= isqrt(x[j, j])
        x[:j, j] = 0
    return x.reshape(target.shape)


def check_factor(series: int, count: int, output: Output) -> None:
    limits.whole(series, "the number of series in a matrix factor", limits.FACTOR_SERIES)
    limits.whole(series * count, "the number of series times the number of lags", limits.FACTOR_STATE)
    limits.whole(output.digits, "digits for a matrix factor", limits.PROOF_DIGITS)


def matrix_factor(covariances: np.ndarray, output: Output, names: Sequence[str]) -> MatrixFactorization:
    """For fractions, of the series with these names."""
    count, k, _ = covariances.shape
    check_factor(k, count, output)
    diagnose = cache(partial(require_positive_spectrum, covariances, names))
    sizes = sorted(filter(None, abs(covariances).ravel().tolist()), reverse=True) or [Fraction(1)]
    # So far below the largest entry, a ball that holds zero is taken for it.
    depth = 2 * (output.bits + guard_bits(sizes))
    what = "the factor, whose roots are close to the unit circle,"
    for bits in rising(depth + _GUARD_BITS + _BITS_PER_SERIES * k, what, _DOUBLINGS):
        unit = Fraction(2) ** (magnitude(sizes[0]) // 2 - bits)
        with suppress(ZeroDivisionError, ValueError):  # the iteration broke down
            p = _candidate(covariances // unit**2, bits)
            if (error := factor_error(covariances / unit**2, p)) is not None and error < 2 ** (bits - depth):
                factor = each(partial(ball_around, reach=error, bits=bits), p) * Ball.of(unit, bits)
                parts = (
                    factor,
                    factor[1:] @ inverse(factor[0].tolist(), Ball.of(1, bits)),
                    factor[0] @ factor[0].T,
                )
                if all(
                    x.holds_zero or x.is_accurate(output.bits + _SPARE_BITS) for y in parts for x in y.flat
                ):
                    bound = max(map(largest, factor.flat)) / 2 ** (kept_bits(output) - 1)
                    coefficients, ma, covariance = (
                        np.array(output.rounded(map(significant, x.flat))).reshape(x.shape) for x in parts
                    )
                    return MatrixFactorization(coefficients, ma, covariance, output.upper_bound(bound))
                continue
        diagnose()
    raise AssertionError("rising() ends by raising")

"""One-step prediction errors of a series under a known model, with a bound on their error.

After the first p values the series is passed through the AR filter A (Ansley, 1979). For unit noise the
covariance matrix Ω of the result w is banded, so its Cholesky factor L takes O(n) time and memory. The
residuals are s = L⁻¹w.

In either arithmetic the computed factor is exact for some Ω + E, and the computed s for some w + d, where d
includes the rounding of the differences. Let λ be at most the least eigenvalue of Ω, and δ = ‖E‖/λ < 1/4.
Then the computed factor is L·T with ‖TT' - I‖ ≤ δ. So each pivot is off by a share δ at most, and s by
‖T - I‖·‖s‖ + ‖d‖/√λ. Here ‖T - I‖ is below √n·δ, and below (1 + log₂ n)·δ to first order.

In float64, a second factorization shows that λ is as large as the bound needs (Rump, 2006). In fixed point,
1/√λ ≤ ‖a‖₁·C(n + q - 1, q) serves for every model: the inverse of the minimum-phase MA filter has at worst
the weights of 1/(1 - B)^q.
"""

import math
import sys
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from operator import mul
from typing import NamedTuple

import numpy as np

from ..core import limits
from ..core.errors import InputError, warn
from ..core.numbers import exact, is_formula, longest_bits
from ..core.output import FLOATS, Output, finite, nearest_floats
from ..core.progress import progress
from ..core.series import as_floats, exact_deviations
from ..core.types import FloatArray, Number, S, Scalar, Vector
from ..numeric.balls import Ball, middle, radius, widened
from ..numeric.elementary import log, pi
from ..numeric.enclosures import ZERO_BITS, converted, flattened, own_digits, rational_values
from ..numeric.polynomials import applied, lag_polynomial, lagged_products, ma_polynomial, negated, pad
from ..numeric.precision import rising
from ..numeric.second_order import ar_side, autocovariances
from .fixed_point import Column, Filter

_FLOAT_BOUND = 1e-8  # of the residuals' length; the error itself is usually a thousand times smaller
_ROUNDING = sys.float_info.epsilon / 2
_FIRST_BITS = 128
_LARGE_LEVEL = 1e3  # in deviations; such a level is differenced or subtracted exactly
_ROW_COST = 20  # of an entry of the factor, in products
_MOST_PRODUCTS = 10**8  # for a result in float64: a few seconds
_MEAN_CANCELLATION = 1e5  # a mean this far below the values is not left to float64,
_PRECISE_MEAN_LENGTH = 10_000  # in a series up to this length


class Process(NamedTuple):
    """A stationary model and its mean, for a series after the lag polynomial ``operator``."""

    ar: Vector
    ma: Vector
    sigma2: Scalar = 1
    mean: Scalar = 0
    operator: Vector = (1,)


class Innovations(NamedTuple):
    """``band[k, t]`` is entry (t + k, t) of L. The ``residuals`` have the variance of the noise."""

    band: FloatArray
    residuals: FloatArray


def band_columns(ar: Sequence[S], ma: Sequence[S], sigma2: S) -> list[list[S]]:
    """The first p columns of the band, from the diagonal down, and then the one that repeats."""
    p, q = len(ar), len(ma)
    width = max(p, q + 1)
    gamma = autocovariances(ar, ma, sigma2, p + q)
    cross = pad([ar_side(ar, gamma, k) for k in range(q + 1)], width)
    first = [[gamma[k] if t + k < p else cross[k] for k in range(width)] for t in range(p)]
    return [*first, pad([sigma2 * x for x in lagged_products(ma_polynomial(ma))], width)]


def deviations(model: Process, series: np.ndarray) -> list[Number]:
    """The exact differences of checked series values, less the mean."""
    if len(model.operator) > 1:
        sums = applied(model.operator, exact_deviations(series))
        series = np.fromiter((x.expand() if is_formula(x) else x for x in sums), object)
    return exact_deviations(series, model.mean)


def _length(model: Process, series: np.ndarray) -> int:
    if len(series) <= (d := len(model.operator) - 1):
        raise InputError(f"the model's differences use up {d} values, and the series has only {len(series)}.")
    return len(series) - d


def innovations(model: Process, series: np.ndarray, ahead: int = 0, bounded: bool = True) -> Innovations:
    """The band runs ``ahead`` of the series. Float64 serves where its bound allows, and else fixed point."""
    length = _length(model, series) + ahead
    with suppress(ValueError), np.errstate(all="ignore"):  # not positive definite, or not finite, in floats
        found, is_bounded = _in_float64(model, series, length)
        if is_bounded or not bounded:
            return found
        width = len(found.band)
        if length * width * (width + _ROW_COST) > _MOST_PRODUCTS or length > limits.EXACT_SERIES_LENGTH:
            warn("a root near the unit circle, or a large level, may cost this long series some digits.")
            return found
    values = deviations(model, series)
    for bits in rising(_FIRST_BITS + _lost_bits(model, length), "the prediction errors"):
        if precise := _in_fixed_point(model, [values], length, bits):
            rows, _, (column,) = precise
            if column.error << FLOATS.bits < max(map(abs, column.values)) or not any(values):
                break
    band, unit = np.zeros((len(rows[0]), length)), Fraction(2) ** column.exponent
    for k in range(min(band.shape)):
        band[k, : length - k] = nearest_floats(Fraction(row[k], 1 << bits) for row in rows[k:])
    residuals = nearest_floats(x * unit for x in column.values)
    return Innovations(finite(band, "the prediction errors"), finite(residuals, "the prediction errors"))


def _in_float64(model: Process, series: np.ndarray, length: int) -> tuple[Innovations, bool]:
    """Also whether the bound holds. It is taken for Ω scaled to a unit diagonal."""
    from scipy.linalg import cholesky_banded, lapack, norm

    p, a, operator = len(model.ar), nearest_floats(lag_polynomial(model.ar)), nearest_floats(model.operator)
    columns = np.array(
        rational_values(
            lambda *x: flattened(band_columns(*x)), (model.ar, model.ma, 1), FLOATS, "the covariances"
        ),
        float,
    )
    omega = columns.reshape(p + 1, -1)[np.minimum(np.arange(length), p), :length].T
    levels, (mean,) = as_floats(series), nearest_floats([model.mean])
    x = np.convolve(levels, operator, "valid") - mean
    n, sizes = len(x), np.convolve(abs(levels), abs(operator), "valid") + abs(mean)  # of the terms of x
    if not sizes.max() <= _LARGE_LEVEL * abs(x).max() and n <= limits.EXACT_SERIES_LENGTH:
        sizes = abs(x := nearest_floats(deviations(model, series)))
    band, w = cholesky_banded(omega, lower=True), np.concatenate([x[:p], np.convolve(x, a)[p:n]])
    residuals = lapack.dtbtrs(band[:, :n], w, uplo="L")[0]
    reach = np.minimum(abs(band).max(axis=1) / np.sqrt(omega[0].min()), 1).sum()  # bounds the norm of |L|
    of_factor = (len(band) + 3) * _ROUNDING * reach**2 * (1 + math.log2(length))
    of_data = (p + len(operator) + 4) * _ROUNDING * abs(a).sum() * norm(sizes) / (norm(residuals) or 1)
    omega[0] *= 1 - max(4 * of_factor / _FLOAT_BOUND, (2 * of_data / _FLOAT_BOUND) ** 2)
    return Innovations(band, residuals), not lapack.dpbtrf(omega, lower=1)[1]


def _gain(model: Process, length: int) -> int:
    """A bound on 1/√λ."""
    size = sum(abs(exact(x)) for x in model.ar)
    return (math.ceil(size) + 2) * math.comb(length + len(model.ma) - 1, len(model.ma))


def _lost_bits(model: Process, length: int) -> int:
    return 2 * (length * _gain(model, length)).bit_length()


def _in_fixed_point(
    model: Process, series: Sequence[Sequence[Number]], length: int, bits: int
) -> tuple[list[list[int]], Fraction, list[Column]] | None:
    """L, with entry (t, t - k) at [t][k] in units of 2^-bits; δ; and the residuals of each series.

    None if the bits are too few.
    """
    lifted = partial(converted, partial(Ball.of, bits=bits))
    ar, ma, one = lifted((model.ar, model.ma, 1))
    try:
        balls = lifted(band_columns(ar, ma, one))
    except ZeroDivisionError:
        return None
    omega = [[math.floor(middle(x) * 4**bits) for x in column] for column in balls]
    p, width = len(ar), len(omega[0])
    rows: list[list[int]] = []
    for t in progress(range(length), "prediction errors"):
        row = [0] * width
        for k in range(min(t, width - 1), 0, -1):
            row[k] = (omega[min(t - k, p)][k] - sum(map(mul, row[k + 1 :], rows[-k][1:]))) // rows[-k][0]
        row[0] = math.isqrt(max(omega[min(t, p)][0] - sum(map(mul, row, row)), 0))
        if not row[0]:
            return None
        rows.append(row)
    pivot, gain = (max(row[0] for row in rows) >> bits) + 1, _gain(model, length)
    misfit = max(radius(x) for column in balls for x in column) + Fraction(2 * pivot + 2, 1 << bits)
    if 4 * (delta := 2 * width * misfit * gain**2) >= 1:
        return None
    found = []
    for values in series:
        x, residuals = Column.of(values, bits), list[int]()
        w = Filter(negated(ar), [], len(values), bits)(x)
        for row, value in zip(rows, x.values[:p] + w.values[p:]):
            residuals.append(((value << bits) - sum(map(mul, row[1:], residuals[:-width:-1]))) // row[0])
        error = length * (delta * max(map(abs, residuals)) + gain * (pivot + w.error))
        found.append(Column(residuals, math.ceil(error), x.exponent))
    return rows, delta, found


def precise_loglikelihood(model: Process, series: np.ndarray, output: Output) -> Number:
    n, values = _length(model, series), deviations(model, series)

    def enclosure(bits: int) -> Vector | None:
        if not (found := _in_fixed_point(model, [values], n, bits)):
            return None
        rows, delta, (residuals,) = found
        determinant = math.prod(Ball(row[0], 0, -bits, bits) for row in rows)
        sigma2 = Ball.of(model.sigma2, bits)
        total = n * log(2 * pi(bits) * sigma2) + residuals.dot(residuals, bits) / sigma2
        return [widened(-total / 2 - log(Ball.of(determinant, bits)), n * delta)]

    return output.rounded(own_digits(enclosure, output, "the likelihood", _lost_bits(model, n)))[0]


def best_linear_mean(model: Process, series: np.ndarray, output: Output) -> Number:
    """Generalized least squares on a constant."""
    n = len(series)
    if output.kind == "float":
        x = as_floats(series)
        ones = innovations(model, np.ones(n)).residuals
        residuals = innovations(model._replace(mean=float(x[0])), series).residuals
        with np.errstate(all="ignore"):
            weights = ones / abs(ones).max()
            mean = float(x[0] + weights @ residuals / (weights @ ones))
        if abs(x).max() / _MEAN_CANCELLATION <= abs(mean) < np.inf or n > _PRECISE_MEAN_LENGTH:
            return mean
    values = exact_deviations(series)

    def enclosure(bits: int) -> Vector | None:
        """The second entry sets the scale, since the mean may be zero."""
        if not (found := _in_fixed_point(model, [[1] * n, values], n, bits)):
            return None
        ones, residuals = found[-1]
        return [ones.dot(residuals, bits) / ones.dot(ones, bits), max(abs(exact(x)) for x in values)]

    zero_bits = output.bits + ZERO_BITS + longest_bits(values)
    found, _ = own_digits(
        enclosure, output, "the mean", _lost_bits(model, n), lambda _, depth: depth > zero_bits
    )
    return output.rounded([found])[0]

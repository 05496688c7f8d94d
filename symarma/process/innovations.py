"""One-step prediction errors of a series under a model: its likelihood, residuals and forecasts.

After the first p values the series is passed through the AR filter (Ansley, 1979). The covariance
matrix of the result is banded, so its Cholesky factor takes O(n) time and memory.
"""

from dataclasses import dataclass
from fractions import Fraction
from statistics import NormalDist
from typing import Any

import numpy as np

from ..core.errors import InputError
from ..core.numbers import Scalar, Vector
from ..core.polynomials import lag_polynomial, lagged_products, pad
from ..core.precision import FLOAT_DIGITS, Output, lift, rising, working
from ..core.series import as_floats, as_fractions
from ..derive.symbols import ar_side
from .parameters import Parameters
from .second_order import autocovariances

_AGREEMENT = 1e-10


def _band_columns(ar: Vector, ma: Vector, sigma2: Scalar) -> list[list[Scalar]]:
    """The first p columns of the band, from the diagonal down, and then the one that repeats."""
    p, q = len(ar), len(ma)
    width, gamma = max(p, q + 1), autocovariances(ar, ma, sigma2, p + q)
    cross = pad([ar_side(ar, gamma, k) for k in range(q + 1)], width)
    first = [[gamma[k] if t + k < p else cross[k] for k in range(width)] for t in range(p)]
    return [*first, pad([sigma2 * x for x in lagged_products([1, *ma])], width)]


@dataclass(frozen=True, eq=False)
class Innovations:
    """``band[k, t]`` is entry (t + k, t) of the Cholesky factor; ``scores`` have unit variance."""

    band: np.ndarray
    scores: np.ndarray

    @property
    def loglikelihood(self) -> float:
        n = len(self.scores)
        return float(
            -n / 2 * np.log(2 * np.pi) - np.log(self.band[0, :n]).sum() - self.scores @ self.scores / 2
        )


class Whitener:
    """The float64 Cholesky factor for one model and length."""

    def __init__(self, model: Parameters, length: int, scale: int = 1) -> None:
        from scipy.linalg import cholesky_banded

        def entries(_: Any, lifted: Parameters) -> Vector:
            return [scale**2 * x for column in _band_columns(*lifted) for x in column]

        self.ar = [float(x) for x in model.ar]
        columns = np.array(model.numerically(entries, FLOAT_DIGITS, "the covariances"), dtype=float)
        columns = columns.reshape(len(self.ar) + 1, -1)[:, :length]
        self.band = cholesky_banded(columns[np.minimum(np.arange(length), len(self.ar))].T, lower=True)

    def __call__(self, x: np.ndarray) -> np.ndarray:
        from scipy.linalg.lapack import dtbtrs

        w = np.convolve(x, lag_polynomial(self.ar))[: len(x)]
        w[: len(self.ar)] = x[: len(self.ar)]
        return dtbtrs(self.band[:, : len(x)], w, uplo="L")[0]


def innovations(model: Parameters, mean: Fraction, x: np.ndarray, ahead: int = 0) -> Innovations:
    """In float64 where that is accurate, which a second run with different rounding shows."""
    try:
        with np.errstate(all="ignore"):
            runs = [Whitener(model, len(x) + ahead, scale) for scale in (1, 3)]
            centred = x - float(mean)
            first, second = (
                Innovations(runs[0].band, runs[0](centred)),
                Innovations(runs[1].band / 3, runs[1](3 * centred)),
            )
            if _agree(first, second):
                return first
    except ValueError:  # not positive definite, or not finite, after rounding
        pass
    deviations, previous = [value - mean for value in as_fractions(x)], None
    for bits in rising(
        128 + max(v.denominator.bit_length() for v in model.values), "the prediction errors", 6
    ):
        with working(bits) as ctx:
            try:
                rows, scores = _cholesky(ctx, model.map(lambda v: lift(ctx, v)), deviations, ahead)
            except ZeroDivisionError:
                continue
        band = np.zeros((len(rows[0]), len(rows)))
        for k in range(min(band.shape)):
            band[k, : len(rows) - k] = [row[k] for row in rows[k:]]
        current = Innovations(band, np.array(scores, dtype=float))
        if previous and _agree(previous, current):
            break
        previous = current
    return current


def _agree(a: Innovations, b: Innovations) -> bool:
    close = abs(a.scores - b.scores).max() <= _AGREEMENT * abs(a.scores).max()
    return bool(close and abs(a.band[0] / b.band[0] - 1).max() <= _AGREEMENT)


def _cholesky(
    ctx: Any, model: Parameters, deviations: Vector, ahead: int
) -> tuple[list[list[Any]], list[Any]]:
    """The factor in mpf, where ``rows[t][k]`` is entry (t, t - k), and the scores."""
    columns, p = _band_columns(*model), len(model.ar)
    x, width = [lift(ctx, value) for value in deviations], len(columns[0])
    rows: list[list[Any]] = []
    scores: list[Any] = []
    for t in range(len(x) + ahead):
        row = [ctx.zero] * width
        for k in range(min(t, width - 1), 0, -1):
            row[k] = (columns[min(t - k, p)][k] - ctx.fdot(row[k + 1 :], rows[t - k][1:])) / rows[t - k][0]
        pivot = columns[min(t, p)][0] - ctx.fdot(row, row)
        if pivot <= 0:
            raise ZeroDivisionError  # too few bits
        row[0] = ctx.sqrt(pivot)
        rows.append(row)
        if t < len(x):
            w = x[t] - ctx.fdot(model.ar, x[t - p : t][::-1]) if t >= p else x[t]
            scores.append((w - ctx.fdot(row[1:], scores[:-width:-1])) / row[0])
    return rows, scores


def precise_loglikelihood(model: Parameters, mean: Fraction, series: Vector, output: Output) -> Scalar:
    deviations = [value - mean for value in series]

    def formula(ctx: Any, lifted: Parameters) -> Vector:
        rows, scores = _cholesky(ctx, lifted, deviations, 0)
        determinant = ctx.fprod(row[0] for row in rows)
        return [-len(rows) * ctx.log(2 * ctx.pi) / 2 - ctx.log(determinant) - ctx.fdot(scores, scores) / 2]

    return output.rounded(model.numerically(formula, output.digits, "the likelihood"))[0]


def best_linear_mean(model: Parameters, series: np.ndarray, output: Output) -> Scalar:
    """Generalized least squares on a constant."""
    if output.kind == "float":
        x = as_floats(series)
        ones, scores = (
            innovations(model.numeric(), Fraction(0), v).scores for v in (np.ones(len(x)), x - x[0])
        )
        return float(x[0] + ones @ scores / (ones @ ones))
    values = as_fractions(series)

    def formula(ctx: Any, lifted: Parameters) -> Vector:
        ones, scores = (_cholesky(ctx, lifted, v, 0)[1] for v in ([1] * len(values), values))
        return [ctx.fdot(ones, scores) / ctx.fdot(ones, ones), lift(ctx, max(map(abs, values)))]

    return output.rounded(model.numerically(formula, output.digits + 10, "the mean")[:1])[0]


@dataclass(frozen=True, eq=False)
class Forecast:
    """Best linear predictions, with Gaussian intervals that take the model as known."""

    mean: np.ndarray
    standard_error: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    level: float


def forecast(model: Parameters, mean: Fraction, x: np.ndarray, steps: int, level: float) -> Forecast:
    from scipy.signal import lfilter, lfiltic

    n, a = len(x), lag_polynomial([float(v) for v in model.ar])
    if n < len(model.ar):
        raise InputError(
            f"forecasting with AR order {len(model.ar)} needs that many values; the series has {n}."
        )
    found = innovations(model, mean, x, steps)
    known, unknown = np.zeros(steps), np.zeros((steps, steps))
    for k, diagonal in enumerate(found.band):
        for j in range(max(k - n, 0), steps):
            if j >= k:
                unknown[j, j - k] = diagonal[n + j - k]
            else:
                known[j] += diagonal[n + j - k] * found.scores[n + j - k]
    state = lfiltic([1], a, x[: -len(a) : -1] - float(mean))
    centre = float(mean) + (lfilter([1], a, known, zi=state)[0] if model.ar else known)
    error = np.linalg.norm(lfilter([1], a, unknown, axis=0), axis=1)
    reach = NormalDist().inv_cdf((1 + level) / 2) * error
    return Forecast(centre, error, centre - reach, centre + reach, level)

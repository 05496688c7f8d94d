"""Missing values in linear time: prediction errors across them, and the three criteria.

Each gap holds some filler, which is off by an unknown δ with a flat prior. The scores of the filled series
are then s = e + u, where e is unit white noise, and u is δ passed through the differences, the AR filter and
the inverse of the banded Cholesky factor. So u depends only on the last few values of δ and of u itself.
These are the state of a Kalman filter, with the exact diffuse steps of Koopman (1997).
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import repeat
from typing import NamedTuple

import numpy as np
import scipy

from ..core.errors import InputError
from ..core.output import nearest_floats
from ..core.progress import progress
from ..core.types import FloatArray
from .batched import LARGEST_VARIANCE, LEAST_VARIANCE, RIDGE, Criterion, Objective, Points
from .design import Design
from .innovations import band_columns

_CANCELLED = 1e-9  # the weights of δ are about 1
_NEGLIGIBLE = np.finfo(float).eps ** 2

_STEP = 1e-30


class Bridged(NamedTuple):
    """For n rows of scores in c columns, and m gaps."""

    scores: FloatArray  # (n, c): given the observed past alone, and NaN in the m rows that the gaps use up
    log_determinant: float  # what the gaps add to that of the covariance matrix
    guesses: FloatArray  # (m, c): of each δ, given the values before it
    variances: FloatArray  # (m,): of those guesses


def bridge(
    scores: FloatArray, band: FloatArray, ar: FloatArray, differences: FloatArray, missing: Sequence[int]
) -> Bridged:
    """``band[k, t]`` is entry (t + k, t) of the factor for unit noise, and ``missing`` counts in levels."""
    p, d, width = len(ar), len(differences) - 1, len(band)
    later = np.convolve(differences, [1, *-ar])
    early = np.pad(differences, (0, p))  # the first p values are not filtered
    lags, delays = np.arange(len(later)), np.arange(1, width)
    # Each δ and each u takes the place of the oldest, so nothing is shifted.
    size, numbers = len(later) + width, {place: k for k, place in enumerate(missing)}
    mean, (known, diffuse) = np.zeros((size, scores.shape[1])), (covariances := np.zeros((2, size, size)))
    found, guesses, variances = scores.copy(), np.zeros((len(missing), mean.shape[1])), np.zeros(len(missing))
    log_determinant, pending, is_felt = 0.0, 0, False
    for place in progress(range(min(missing, default=0), len(scores) + d), "bridging the gaps"):
        if not (is_felt or place in numbers):
            continue
        t, delta, u = place - d, place % len(later), len(later) + (place - d) % width
        mean[delta] = covariances[:, delta] = covariances[:, :, delta] = 0
        if place in numbers:
            diffuse[delta, delta], pending, is_felt = 1, pending + 1, True
        if t < 0:
            continue
        weights = np.zeros(size)
        weights[(place - lags) % len(later)] = later if t >= p else early
        weights[len(later) + (t - delays[:t]) % width] = -band[delays[:t], t - delays[:t]]
        weights /= band[0, t]
        rows = covariances @ weights
        rows[:, u] = rows @ weights
        mean[u], covariances[:, u], covariances[:, :, u] = weights @ mean, rows, rows
        error, variance = scores[t] - mean[u], rows[0, u] + 1
        if pending and rows[1, u] * band[0, t] ** 2 > _CANCELLED:
            gain, pending = rows[1] / rows[1, u], pending - 1
            known += gain[:, None] * (gain * variance - rows[0]) - rows[0, :, None] * gain
            diffuse -= gain[:, None] * rows[1] if pending else diffuse
            found[t], variance = np.nan, rows[1, u]
        else:
            gain = rows[0] / variance
            known -= gain[:, None] * rows[0]
            found[t] = error / np.sqrt(variance)
        mean += gain[:, None] * error
        log_determinant += np.log(variance)
        if place in numbers:
            guesses[numbers[place]], variances[numbers[place]] = mean[delta], known[delta, delta]
        elif not (is_felt := bool(pending or known.trace() > _NEGLIGIBLE)):
            mean[:] = known[:] = 0
    if pending:
        raise InputError(
            "the differences leave some missing values undetermined, as when a season is never observed."
        )
    return Bridged(found, float(log_determinant), guesses, variances)


# The three criteria for a series with many gaps, in time linear in its length.
#
# Let w be the series after the AR filter, with its first p values left alone, so that Ω = cov(w) is banded.
# Let G hold what a unit in each gap adds to w. With K = [[Ω, G], [G', 0]], the observed values have the
# log-determinant log |det K| and the sum of squares (w, 0)'K⁻¹(w, 0). In order of time K is banded too.
# Conditional least squares leaves out the first p rows, and has Ω = ΘΘ'.
#
# The gradient is by complex steps: Im f(x + ih)/h is f'(x) to rounding. ``Objective`` has a dense row for
# each gap, but its gradient is free and it takes many models in one call, so it wins up to about 30 gaps.


class ManyGapsObjective(Objective):
    """Every entry of K is one of a few numbers, and ``entries`` says which, in LAPACK's band storage."""

    def __init__(self, design: Design, criterion: Criterion) -> None:
        super().__init__(replace(design, missing=()), criterion)
        self.constant *= 1 - len(design.missing) / self.n
        self.n -= len(design.missing)
        self.differences = nearest_floats(design.parametrization.operator)
        length, reach = self.lagged.shape[2], self.p + len(self.differences)
        self.head = self.q if criterion == "css" else self.p  # the columns of Ω that differ from the rest
        self.width = self.q + 1 if criterion == "css" else max(self.p, self.q + 1)
        # Each gap stands in the middle of the rows that it touches.
        starts = np.array(design.missing) - (len(self.differences) - 1) - self.given
        order = np.argsort(np.argsort(np.concatenate([np.arange(length), starts + reach / 2 - 0.25])))
        self.rows, gaps = order[:length], order[length:]
        t, lag = np.nonzero(np.add.outer(np.arange(length), np.arange(self.width)) < length)
        of_omega = self.rows[t + lag], self.rows[t], 2 + np.minimum(t, self.head) * self.width + lag
        touched = np.add.outer(starts, np.arange(reach))
        gap, lag = np.nonzero((touched >= 0) & (touched < length))
        t, first = touched[gap, lag], 2 + (self.head + 1) * self.width
        of_gaps = self.rows[t], gaps[gap], first + reach * (t + self.given < self.p) + lag
        i, j, entry = map(np.concatenate, zip(of_omega, of_gaps, (gaps, gaps, np.ones_like(gaps))))
        self.band = int(abs(i - j).max())
        self.entries = np.zeros((len(order), 3 * self.band + 1), np.int32)
        self.entries[j, 2 * self.band + i - j] = self.entries[i, 2 * self.band + j - i] = entry

    def __call__(self, coefficients: FloatArray, derivatives: FloatArray | None = None) -> Points:
        directions = repeat(np.eye(self.p + self.q)) if derivatives is None else derivatives
        rows = map(self._point, coefficients, directions)
        return Points(*map(np.array, zip(*rows)))

    def _point(self, coefficients: FloatArray, directions: FloatArray) -> tuple[FloatArray | float, ...]:
        count = len(self.lagged) - 1
        try:
            steps = coefficients + 1j * _STEP * directions if len(directions) else [coefficients + 0j]
            costs, variances, normals = zip(*map(self._profile, steps))
            gradient, normal = np.imag(costs)[: len(directions)] / _STEP, normals[0].real
            spread = np.linalg.inv(normal[:-1, :-1])
            if np.isfinite([costs[0].real, *gradient]).all():
                return (
                    costs[0].real,
                    gradient,
                    variances[0],
                    spread @ normal[:-1, -1],
                    np.linalg.cholesky(spread),
                )
        except np.linalg.LinAlgError:
            pass
        return np.inf, np.zeros(len(directions)), 1.0, np.zeros(count), np.eye(count)

    def _profile(self, coefficients: np.ndarray) -> tuple[complex, float, np.ndarray]:
        """The cost, σ², and the normal matrix of the regressors and the series."""
        ar, ma = np.split(coefficients, [self.p])
        a, b = np.append(1, -ar), np.append(1, ma)
        if self.criterion == "css":
            omega = [
                [b[: t + 1][: len(b) - k] @ b[k : k + t + 1] for k in range(self.width)]
                for t in range(self.q + 1)
            ]
        else:
            omega = band_columns(list(ar), list(ma), 1 + 0j)
        if not 0 < omega[0][0].real < LARGEST_VARIANCE:
            raise np.linalg.LinAlgError("the model is not stationary to rounding")
        weights = np.convolve(a, self.differences), np.pad(self.differences, (0, self.p))
        table = np.concatenate([[0, -RIDGE * (self.criterion == "css")], *omega, *weights])
        w = np.einsum("j,cjt->tc", a, self.lagged)
        w[: self.p - self.given] = self.lagged[:, 0, : self.p - self.given].T
        right = np.zeros((len(self.entries), w.shape[1]), complex, "F")
        right[self.rows] = w
        factors, _, solved, _ = scipy.linalg.lapack.zgbsv(
            self.band, self.band, table[self.entries].T, right, True
        )
        normal = right.T @ solved
        squares = normal[-1, -1] - normal[-1, :-1] @ np.linalg.solve(normal[:-1, :-1], normal[:-1, -1])
        sigma2 = squares / self.n if squares.real > LEAST_VARIANCE * self.n else LEAST_VARIANCE
        cost = self.n / 2 * np.log(sigma2)
        if self.criterion == "ml":
            pivots = factors[2 * self.band]
            cost += (np.log(abs(pivots.real)).sum() + 1j * (pivots.imag / pivots.real).sum()) / 2
        return cost, sigma2.real, normal

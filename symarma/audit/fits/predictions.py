"""One-step prediction errors of a series in levels, for many parameters at once and from any start.

The state is Harvey's for the stationary part, followed by the past levels that the differences need.
Programs differ in what they assume of those levels before the series begins.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_discrete_lyapunov

from ...core.output import nearest_floats
from ...core.types import FloatArray
from ...likelihood.design import Design

DIFFUSE_VARIANCE = 1e6  # of the past levels: times σ² in R's arima, and as it stands in statsmodels
_USED_UP = 1e-7  # what is left of an infinite variance is rounding


class Predictions(NamedTuple):
    """A row for each model and a column for each time."""

    means: FloatArray
    errors: FloatArray  # NaN at a gap, and where an infinite variance uses the value up
    variances: FloatArray  # over σ²
    diffuse_logarithm: FloatArray | float = 0.0  # of the product of the infinite variances' factors


def polynomials(design: Design, parameters: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Φ and Θ of the stationary part, a row for each row of parameters, lowest power first."""
    rows = design.parametrization.rows(parameters[:, : design.size])
    ar, ma = np.split(rows, design.parametrization.order[:1], axis=1)
    return np.insert(-ar, 0, 1, axis=1), np.insert(ma, 0, 1, axis=1)


def levels(design: Design, ahead: int = 0) -> FloatArray:
    """The series, with NaN at its gaps and for some steps after it."""
    series = np.append(design.series.astype(float), np.full(ahead, np.nan))
    series[list(design.missing)] = np.nan
    return series


def explained(design: Design, parameters: FloatArray, future: FloatArray) -> FloatArray:
    """The mean and the regression in levels. ``future`` has a row for each regressor, a column a step."""
    from scipy.signal import lfilter

    length = len(design.series) + future.shape[1]
    trend = lfilter([1.0], nearest_floats(design.parametrization.operator), np.ones(length))
    columns = [np.append(past.astype(float), later) for past, later in zip(design.columns.values(), future)]
    table = np.array([trend, *columns] if design.mean is None else columns).reshape(-1, length)
    weights = parameters[:, design.size :][:, : len(table)]
    return weights @ table + float(design.mean or 0) * trend


def states(design: Design) -> int:
    """How many the filter has: those of the ARMA part, and the past levels."""
    p, q = design.parametrization.order
    return max(p, q + 1) + design.parametrization.lost


def statsmodels_start(design: Design) -> FloatArray:
    """The covariance of the past levels when its own states, the partly differenced series, have unit one."""
    size = design.parametrization.lost
    rows, done = [], np.ones(1)
    for factor in sorted(design.parametrization.shape.differences, key=len):
        rows += [np.pad(done, (lag, size - lag - len(done))) for lag in range(len(factor) - 1)]
        done = np.convolve(done, nearest_floats(factor))
    to_levels = np.linalg.inv(np.reshape(rows, (size, size)))
    return to_levels @ to_levels.T


def _outer(left: FloatArray, right: FloatArray) -> FloatArray:
    return left[:, :, None] * right[:, None]


def exact_predictions(
    design: Design, parameters: FloatArray, start: FloatArray | None, future: FloatArray
) -> Predictions:
    """Kalman's filter, with Koopman's exact steps while some variance is infinite.

    ``start`` is the covariance over σ², of the past levels (None: infinite) or of all the states.
    """
    (ar, ma), size, past = polynomials(design, parameters), states(design), design.parametrization.lost
    r, unknown = size - past, past if start is None else 0
    row = np.append(np.eye(r)[0], -nearest_floats(design.parametrization.operator)[1:])
    transition, covariance = np.zeros((2, len(ar), size, size))
    transition[:, :r, :r], transition[:, r:, r:] = np.eye(r, k=1), np.eye(past, k=-1)
    transition[:, : ar.shape[1] - 1, 0], transition[:, r : r + 1] = -ar[:, 1:], row
    loading = np.pad(ma, ((0, 0), (0, size - ma.shape[1])))
    noise = _outer(loading, loading)
    for moves, shocks, target in zip(transition[:, :r, :r], noise[:, :r, :r], covariance[:, :r, :r]):
        is_stationary = np.isfinite([moves, shocks]).all() and abs(np.linalg.eigvals(moves)).max() < 1
        target[:] = solve_discrete_lyapunov(moves, shocks) if is_stationary else np.nan
    infinite = np.diag(np.arange(size) >= r).astype(float)
    if start is not None:
        first = size - start.shape[-1]
        covariance[:, first:, first:] = start
    means = explained(design, parameters, future)
    errors, variances = np.full((2, *means.shape), np.nan)
    state, logarithm = 0 * loading, np.zeros(len(ar))
    for t, value in enumerate(levels(design, future.shape[1]).tolist()):
        means[:, t] += state @ row
        shared = covariance @ row
        variances[:, t] = variance = shared @ row
        if not np.isnan(value):
            error, gain = value - means[:, t], shared / variance[:, None]
            covariance -= _outer(gain, shared)
            if unknown and (factor := row @ infinite @ row) > _USED_UP:
                finite, gain = gain, infinite @ row / factor
                covariance += _outer(variance[:, None] * (gain - finite), gain - finite)
                infinite -= factor * np.outer(gain, gain)
                unknown, logarithm = unknown - 1, logarithm + np.log(factor)
            else:
                errors[:, t] = error
            state += error[:, None] * gain
        state = (transition @ state[:, :, None])[:, :, 0]
        covariance = transition @ covariance @ transition.swapaxes(1, 2) + noise
        if unknown:
            infinite = transition[0] @ infinite @ transition[0].T
    return Predictions(means, errors, variances, logarithm)


def conditional_predictions(design: Design, parameters: FloatArray, from_zero: bool) -> Predictions:
    """The first values are given, or else earlier ones are zero, like the shocks. A gap spoils the rest."""
    from scipy.signal import lfilter

    centred = levels(design) - explained(design, parameters, np.zeros((len(design.columns), 0)))
    errors, operator = np.full_like(centred, np.nan), nearest_floats(design.parametrization.operator)
    for row, series, ar, ma in zip(errors, centred, *polynomials(design, parameters)):
        differences = np.convolve(series, operator, "valid")
        driving = np.convolve(differences, ar)[0 if from_zero else len(ar) - 1 : len(differences)]
        row[-len(driving) :] = lfilter([1.0], ma, driving)
    return Predictions(levels(design) - errors, errors, np.ones_like(errors))


def continued(design: Design, parameters: FloatArray, shocks: FloatArray, future: FloatArray) -> Predictions:
    """Forecasts by the model's recursion from these past shocks, and their variances by the ψ-weights."""
    from scipy.signal import lfilter, lfiltic

    length, steps = len(design.series), np.arange(future.shape[1])
    (ar,), (ma,) = polynomials(design, parameters[None])
    whole, (means,) = (
        np.convolve(ar, nearest_floats(design.parametrization.operator)),
        explained(design, parameters[None], future),
    )
    state = lfiltic(ma, whole, (levels(design) - means[:length])[::-1], shocks[::-1])
    ahead = means[length:] + lfilter(ma, whole, 0.0 * steps, zi=state)[0]
    return Predictions(ahead[None], shocks, np.cumsum(lfilter(ma, whole, 1.0 * (steps == 0)) ** 2)[None])

"""One-step prediction errors of a series in levels, for many parameters at once and from any start.

The state is Harvey's for the stationary part, followed by the past levels that the differences need.
Programs differ in what they assume of those levels before the series begins.
"""

from typing import NamedTuple

import numpy as np

from ...core.output import nearest_floats
from ...core.types import FloatArray
from ...likelihood.design import Design

DIFFUSE_VARIANCE = 1e6  # of the past levels: times σ² in R's arima, and as it stands in statsmodels
_USED_UP = 1e-7  # what is left of an infinite variance is rounding
_SETTLED = 1e-15
_BATCH_ENTRIES = 2_000_000


class Predictions(NamedTuple):
    """A row for each model and a column for each time."""

    means: FloatArray
    errors: FloatArray  # NaN at a gap, and where an infinite variance uses the value up
    variances: FloatArray  # over σ²
    diffuse_logarithm: float = 0.0  # of the product of the infinite variances' factors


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


def exact_predictions(
    design: Design, parameters: FloatArray, start: FloatArray | None, future: FloatArray
) -> Predictions:
    """``start`` holds each model's covariance over σ², of the past levels (None: infinite) or all states."""
    size = max(design.parametrization.order) + len(design.parametrization.operator)
    step = max(_BATCH_ENTRIES // max(size**2, len(design.series)), 1)
    parts = [
        _filtered(design, parameters[k : k + step], None if start is None else start[k : k + step], future)
        for k in range(0, len(parameters), step)
    ]
    means, errors, variances = (np.concatenate(rows) for rows in zip(*(part[:3] for part in parts)))
    return Predictions(means, errors, variances, parts[0].diffuse_logarithm)


def _system(design: Design, parameters: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
    """The observation's row, and each model's transition, noise and stationary covariance."""
    from scipy.linalg import solve_discrete_lyapunov

    ar, ma = polynomials(design, parameters)
    past = -nearest_floats(design.parametrization.operator)[1:]
    size = states(design)
    r = size - len(past)
    row = np.concatenate([np.eye(r)[0], past])
    transition = np.zeros((len(ar), size, size))
    transition[:, :r, :r] = np.eye(r, k=1)
    transition[:, : ar.shape[1] - 1, 0] = -ar[:, 1:]
    transition[:, r:, r:] = np.eye(len(past), k=-1)
    transition[:, r : r + 1] = row
    loading = np.pad(ma, ((0, 0), (0, size - ma.shape[1])))
    noise = loading[:, :, None] * loading[:, None]
    covariance = np.zeros_like(noise)
    for moves, shocks, target in zip(transition[:, :r, :r], noise[:, :r, :r], covariance[:, :r, :r]):
        is_stationary = np.isfinite([moves, shocks]).all() and abs(np.linalg.eigvals(moves)).max() < 1
        target[:] = solve_discrete_lyapunov(moves, shocks) if is_stationary else np.nan
    return row, transition, noise, covariance


def _filtered(
    design: Design, parameters: FloatArray, start: FloatArray | None, future: FloatArray
) -> Predictions:
    """Kalman's filter, with Koopman's exact steps while some variance is infinite."""
    row, transition, noise, covariance = _system(design, parameters)
    past = design.parametrization.lost
    r, unknown = len(row) - past, past if start is None else 0
    infinite = np.diag(np.arange(len(row)) >= r).astype(float)
    if start is not None:
        first = len(row) - start.shape[1]
        covariance[:, first:, first:] = start
    series, means = levels(design, future.shape[1]), explained(design, parameters, future)
    errors, variances = np.full_like(means, np.nan), np.empty_like(means)
    state, logarithm, is_settled = np.zeros((len(parameters), len(row))), 0.0, False
    for t, value in enumerate(series.tolist()):
        means[:, t] += state @ row
        shared = covariance @ row
        variances[:, t] = variance = shared @ row
        error, updated = value - means[:, t], covariance
        if np.isnan(value):
            is_settled = False
        elif unknown and (factor := row @ infinite @ row) > _USED_UP:
            gain = infinite @ row / factor
            state += error[:, None] * gain
            cross = shared[:, :, None] * gain
            updated = (
                covariance + variance[:, None, None] * np.outer(gain, gain) - cross - cross.swapaxes(1, 2)
            )
            infinite -= factor * np.outer(gain, gain)
            unknown, logarithm = unknown - 1, logarithm + np.log(factor)
        else:
            errors[:, t], gain = error, shared / variance[:, None]
            state += error[:, None] * gain
            if not is_settled:
                updated = covariance - gain[:, :, None] * shared[:, None]
        state = (transition @ state[:, :, None])[:, :, 0]
        if unknown:
            infinite = transition[0] @ infinite @ transition[0].T
        if not is_settled:
            updated = transition @ updated @ transition.swapaxes(1, 2) + noise
            is_steady = abs(updated - covariance).max() < _SETTLED
            is_settled, covariance = is_steady and not (unknown or np.isnan(errors[:, t]).all()), updated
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

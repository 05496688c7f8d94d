"""Simulation that is stationary from its first value, with no burn-in."""

from typing import Any

import numpy as np

from ..core import limits
from ..core.errors import InputError, PrecisionError, quoted
from ..core.polynomials import dot, lag_polynomial
from ..core.precision import FLOAT_DIGITS
from ..core.series import as_floats
from .parameters import Parameters
from .second_order import predictors


def simulate(model: Parameters, n: int | None, seed: Any, noise: Any) -> np.ndarray:
    """The deviations from the mean."""
    from scipy.signal import lfilter, lfiltic

    ar, ma, sigma2 = model.map(float)
    if noise is not None and not callable(noise):
        shocks = as_floats(noise)
        if n is not None and n != len(shocks):
            raise InputError(f"noise has {len(shocks)} values, but n is {quoted(n)}.")
        return _finite(lfilter([1, *ma], lag_polynomial(ar), shocks))
    n = limits.whole(n, "n", limits.SERIES_LENGTH, least=1)
    try:
        generator = np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(
            f"seed must be a non-negative integer or a numpy Generator, not {quoted(seed)}."
        ) from None
    p, size = len(ar), max(n + len(ma), len(ar) + 1)
    values = (
        sigma2**0.5 * generator.standard_normal(size)
        if noise is None
        else as_floats(noise(generator, size)).copy()
    )
    if len(values) != size:
        raise InputError(f"noise was asked for {size} values, and returned {len(values)}.")
    # The pure AR process starts from its exact predictors of orders 0..p-1 and their error variances.
    rows = iter(model.numerically(_starting_rows, FLOAT_DIGITS, "the start of the simulation"))
    for t in range(p):
        shrinkage, *predictor = (float(next(rows)) for _ in range(t + 1))
        values[t] = values[t] * np.exp(-shrinkage / 2) + dot(predictor, values[:t][::-1].tolist())
    if p:
        state = lfiltic([1], lag_polynomial(ar), values[:p][::-1])
        values[p:] = lfilter([1], lag_polynomial(ar), values[p:], zi=state)[0]
    return _finite(np.convolve(values, [1, *ma], mode="valid")[:n])


def _starting_rows(ctx: Any, model: Parameters) -> list[Any]:
    """For each t < p: log(noise variance / prediction error variance), then the predictor."""
    levels = predictors(model.ar)
    logs = [ctx.log(1 - level[-1] ** 2) for level in levels[1:]]
    if not all(map(ctx.isfinite, logs)):
        raise ZeroDivisionError  # too few bits
    return [x for t, level in enumerate(levels[:-1]) for x in (ctx.fsum(logs[t:]), *level)]


def _finite(values: np.ndarray) -> np.ndarray:
    if not np.isfinite(values).all():
        raise PrecisionError("the simulated values overflow float64; rescale the model.")
    return values

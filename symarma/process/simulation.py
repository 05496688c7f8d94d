"""Simulation that is stationary from its first value, with no burn-in. Differences are summed from zero."""

import sys
from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice
from typing import Any, TypeAlias

import numpy as np

from ..core import limits
from ..core.errors import InputError, quoted, warn
from ..core.numbers import exact, longest_bits, magnitude
from ..core.output import FLOATS, Output, finite, nearest_floats
from ..core.series import as_floats
from ..core.types import FloatArray, Number, NumbersLike, S
from ..numeric.levinson import predictors
from ..numeric.polynomials import ONE, dot, series_quotient
from ..numeric.precision import lift, square_root, working
from ..numeric.sensitivity import TOLERATED, is_plainly_safe, peak_gain
from .parameters import Integrated, Parameters, by_multiplicity

_PRECISE_PRODUCTS = 1_000_000
_START = "the start of the simulation"

Seed: TypeAlias = (
    int
    | np.integer
    | Sequence[int]
    | np.random.SeedSequence
    | np.random.BitGenerator
    | np.random.Generator
    | None
)
Noise: TypeAlias = Callable[[np.random.Generator, int], NumbersLike] | NumbersLike | None


def simulate(model: Integrated, n: int | None, seed: Seed, noise: Noise) -> FloatArray:
    from scipy.signal import lfilter

    with np.errstate(all="ignore"):
        values = _deviations(model.stationary, n, seed, noise) + nearest_floats([model.mean])
        for factor in by_multiplicity(model.operator):  # a repeated root would magnify the rounding
            values = lfilter([1], nearest_floats(factor), values)
        return finite(values, "the simulated values")


def _deviations(model: Parameters, n: int | None, seed: Seed, noise: Noise) -> FloatArray:
    from scipy.signal import lfilter  # slow to import

    p, q = len(model.ar), len(model.ma)
    if from_rest := noise is not None and not callable(noise):
        shocks: Any = as_floats(noise)
        if n is not None and n != len(shocks):
            raise InputError(f"noise has {len(shocks)} values, but n is {quoted(n)}.")
    else:
        n = limits.whole(n, "n", limits.SERIES_LENGTH, least=1)
        shocks = _drawn(max(n + q, p + 1), seed, noise, model.sigma2)
    output = _precision(model, len(shocks))
    with working(output.bits) as ctx:
        lifted: Callable[[Any], np.ndarray] = nearest_floats
        if output is not FLOATS:
            lifted = np.frompyfunc(partial(lift, ctx), 1, 1)
            shocks = np.frompyfunc(ctx.mpf, 1, 1)(shocks)
        a, b = map(lifted, model.sides)

        # The pure AR process starts from its exact predictors of orders 0..p-1 and their error variances.
        rows, start = iter([] if from_rest else model.enclosed(_starting_rows, output, _START)), list[float]()
        for t in range(0 if from_rest else p):
            spread, *predictor = lifted([ctx.sqrt(next(rows)), *islice(rows, t)])
            start.insert(0, shocks[t] * spread + dot(predictor, start))
            shocks[t] = dot(start, list(a))  # the shock that leads there from rest
        shocks = (
            lfilter([1], a, shocks) if output is FLOATS else series_quotient([*shocks], [*a], len(shocks))
        )
        return np.asarray(np.convolve(shocks, b)[0 if from_rest else q : len(shocks)][:n], float)


def generator_of(seed: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(
            f"seed must be a non-negative integer or a numpy Generator, not {quoted(seed)}."
        ) from None


def _drawn(size: int, seed: Seed, noise: Noise, sigma2: Number) -> FloatArray:
    generator = generator_of(seed)
    if not callable(noise):
        return generator.standard_normal(size) * float(square_root(sigma2))
    values = as_floats(noise(generator, size)).copy()
    if len(values) != size:
        raise InputError(f"noise was asked for {size} values, and returned {len(values)}.")
    return values


def _precision(model: Parameters, length: int) -> Output:
    """Float64, unless the recursion would drift; then enough for the variance of the pure AR process."""
    ar = nearest_floats(model.ar)
    if is_plainly_safe(ar.tolist()) or sys.float_info.epsilon * abs(ar).sum() * peak_gain(ar) <= TOLERATED:
        return FLOATS
    if length * (len(ar) + len(model.ma)) > _PRECISE_PRODUCTS:
        warn("an AR root lies so near the unit circle that rounding alters a simulation of this length.")
        return FLOATS
    gain = magnitude(exact(model.enclosed(_starting_rows, FLOATS, _START)[0]))
    return Output("mpf", 2 * FLOATS.digits + (gain + longest_bits(model.values)) // 3)


def _starting_rows(ar: Sequence[S], *_: object) -> list[S]:
    """For each t < p: the prediction error's variance over that of the noise, then the predictor."""
    levels = predictors(ar)
    rows: list[S] = []
    ratio: S = ONE
    for lower, level in zip(levels[-2::-1], levels[::-1]):
        ratio = ratio / (1 - level[-1] ** 2)
        rows[:0] = [ratio, *lower]
    return rows

"""Tests of randomness and of stationarity by counting inversions: Taraskin (1998), appendices 1 and 2."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate

import numpy as np

from ..core import limits
from ..core.errors import InputError
from ..core.progress import progress
from ..core.series import exact_deviations, levelled_floats, series_values
from ..core.types import FloatArray, NumbersLike
from .sample import require_variation

EXACT_LENGTH = 100
_LEAST_VALUES = 3
_SEGMENT_LENGTH = 10  # by default, as far as the two bounds below allow
_FEWEST_SEGMENTS = 5
_MOST_SEGMENTS = 20


@dataclass(frozen=True)
class InversionTest:
    """The result of `inversion_test`.

    Attributes
    ----------
    inversions : int
        The number of pairs in which the earlier value is the larger.
    mean, variance : float
        Those of that number, if every order of the values is equally likely.
    p_value : float
        Two-sided.
    exact : bool
        Whether the p-value comes from the exact distribution, not the normal approximation.
    """

    inversions: int
    mean: float
    variance: float
    p_value: float
    exact: bool


@dataclass(frozen=True)
class StationarityTest:
    """The result of `stationarity_test`.

    Attributes
    ----------
    segments : int
        The number of segments.
    level, spread : InversionTest
        The tests on the segments' means, and on their mean squares.
    p_value : float
        The two tests joined by Bonferroni's rule: twice the smaller p-value, and at most 1.
    """

    segments: int
    level: InversionTest
    spread: InversionTest
    p_value: float


def count_inversions(x: FloatArray) -> int:
    """The pairs i < j with x_i > x_j, by one stable partition for each bit of the ranks."""
    # A permutation and its inverse have the same inversions, and a stable partition moves the entries by
    # twice the number that it removes.
    ranks, count = np.argsort(x, kind="stable"), 0
    for bit in progress(range(len(x).bit_length())[::-1], "counting inversions"):
        moved = np.argsort(ranks >> bit, kind="stable")
        count += int(abs(moved - np.arange(len(x))).sum())
        ranks = ranks[moved]
    return count // 2


def arrangements(ties: Sequence[int]) -> list[int]:
    """How many orders of a multiset have 0, 1, 2, ... inversions: a Gaussian multinomial coefficient."""
    counts, n = [1], 0
    for size in ties:
        for k in range(1, size + 1):  # times (1 - z^n)/(1 - z^k)
            n += 1
            counts = [a - b for a, b in zip(counts + [0] * n, [0] * n + counts)]
            for offset in range(k):
                counts[offset::k] = accumulate(counts[offset::k])
            del counts[len(counts) - k :]
    return counts


def percentage_points(n: int, tails: Sequence[Fraction]) -> list[Fraction]:
    """The u with P(U > u) equal to each tail, for n distinct values, interpolated between whole counts."""
    counts = arrangements([1] * n)
    at_most = list(accumulate(counts))
    points = []
    for tail in tails:
        wanted = (1 - tail) * at_most[-1]
        u = bisect_left(at_most, wanted)
        points.append(u - (at_most[u] - wanted) / counts[u])
    return points


def inversion_test(series: NumbersLike) -> InversionTest:
    """Test that the values are independent and alike, against a trend in either direction.

    Equal values form no inversion, and the null distribution allows for them. It is exact up to 100
    values, and normal with a continuity correction beyond.

    Parameters
    ----------
    series : array_like
        The observations, in order of time.

    Returns
    -------
    InversionTest
        The number of inversions, and its p-value.

    Raises
    ------
    InputError
        If the series is malformed, constant, or shorter than 3 values.
    LimitError
        If the series is too long.

    References
    ----------
    Taraskin (1998), Statistical analysis of autoregressive and moving-average time series,
    appendices 1 and 2.

    Examples
    --------
    >>> import symarma as sa
    >>> sa.inversion_test([1, 2, 3, 4]).p_value == 2 / 24
    True
    """
    x = series_values(series)
    if x.dtype == object:  # compared as they are, since rounding would make ties
        x = _ranks(x)
    if len(x) < _LEAST_VALUES:
        raise InputError(
            f"the series is too short: the inversion test needs {_LEAST_VALUES} values, not {len(x)}."
        )
    require_variation(x)
    return _test(x)


def _ranks(values: np.ndarray) -> np.ndarray:
    # By order alone, since equal values may be written differently.
    keys = np.array(exact_deviations(values), object)
    try:
        return np.sort(keys).searchsorted(keys)
    except TypeError:
        raise InputError("sympy cannot order the values.", advice="Give them as plain numbers.") from None


def _test(x: FloatArray) -> InversionTest:
    n, count = len(x), count_inversions(x)
    _, sizes = np.unique(x, return_counts=True)
    tied = sizes[sizes > 1].tolist()
    mean = (n * (n - 1) - sum(t * (t - 1) for t in tied)) / 4
    variance = (n * (n - 1) * (2 * n + 5) - sum(t * (t - 1) * (2 * t + 5) for t in tied)) / 72
    if n > EXACT_LENGTH:
        p_value = math.erfc(max(abs(count - mean) - 0.5, 0) / math.sqrt(2 * variance)) if variance else 1
    else:
        counts = arrangements(sizes.tolist())
        p_value = 2 * min(sum(counts[: count + 1]), sum(counts[count:])) / sum(counts)
    return InversionTest(count, mean, variance, min(p_value, 1.0), n <= EXACT_LENGTH)


def stationarity_test(series: NumbersLike, segments: int | None = None) -> StationarityTest:
    """Look for a trend in the level or the spread, across segments of the series.

    Taraskin takes each segment from an independent run. Here they are cut from one series, so they
    should be much longer than its correlation interval.

    Parameters
    ----------
    series : array_like
        The observations, in order of time.
    segments : int, optional
        At least 3. By default a tenth of the length, held between 5 and 20.

    Returns
    -------
    StationarityTest
        The two inversion tests, and their joint p-value.

    Raises
    ------
    InputError
        If the series is malformed or constant, or has fewer than two values for each segment.

    References
    ----------
    Taraskin (1998), Statistical analysis of autoregressive and moving-average time series,
    appendices 1 and 2.

    Examples
    --------
    >>> import symarma as sa
    >>> sa.stationarity_test(range(100)).level.p_value < 0.001
    True
    """
    x = levelled_floats(series)
    if segments is None:
        count = min(max(len(x) // _SEGMENT_LENGTH, _FEWEST_SEGMENTS), _MOST_SEGMENTS)
    else:
        count = limits.whole(segments, "segments", limits.LAGS, _LEAST_VALUES)
    if len(x) < 2 * count:
        raise InputError(f"the series is too short: {count} segments need {2 * count} values, not {len(x)}.")
    require_variation(x)
    x = np.ldexp(x, -np.frexp(abs(x).max())[1])  # exactly, so that equal means of whole numbers stay equal
    level, spread = (
        _test(np.array([*map(np.mean, np.array_split(y, count))])) for y in (x - x[0], (x - x.mean()) ** 2)
    )
    return StationarityTest(count, level, spread, min(2 * min(level.p_value, spread.p_value), 1.0))

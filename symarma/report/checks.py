"""Signs that a series is not stationary, or that a model's residuals are not white noise."""

from contextlib import suppress

import numpy as np

from ..core.errors import InputError
from ..core.types import FloatArray
from ..estimate.result import Fit, LjungBox
from ..io.dates import Timeline
from ..statistics.inversions import StationarityTest, stationarity_test
from ..statistics.sample import sample_autocorrelation

HIGH_CORRELATION = 0.7  # below this a short series would pass for a random walk by its length alone
_UNIT_ROOT_POINT = 14.1  # the 5% point of n(1 - r1) for a random walk (Dickey and Fuller)
_END_EFFECTS = 1.5  # they pull the sample's r1 down, so the point is widened
_SMALLEST_P = 1e-300  # below this, float64 soon rounds to zero
_TREND_LEVEL = 0.01
_WHITENESS_LEVEL = 0.05
_MICROSECONDS_PER_HOUR = 3_600_000_000
_PERIODS = {  # by the unit and the step of the dates
    ("M", 1): 12,
    ("M", 2): 6,
    ("M", 3): 4,
    ("M", 6): 2,
    ("D", 1): 7,
    ("B", 1): 5,
    ("us", _MICROSECONDS_PER_HOUR): 24,
}
_FEWEST_SEASONS = 4
_STRONG_SEASON = 0.5  # above this correlation, a difference at its lag lowers the variance


def p_text(p: float, digits: int) -> str:
    return f"< {_SMALLEST_P}" if p < _SMALLEST_P else f"{p:.{digits}g}"


def _p_is(p: float) -> str:
    return f"p {'' if p < _SMALLEST_P else '= '}{p_text(p, 2)}"


def correlation(x: FloatArray, lag: int) -> float:
    """The sample correlation, or 0 for constant values."""
    return float(sample_autocorrelation(x, lag)[lag]) if np.ptp(x) else 0.0


def could_be_random_walk(x: FloatArray) -> bool:
    first = correlation(x, 1)
    return first > HIGH_CORRELATION and len(x) * (1 - first) < _END_EFFECTS * _UNIT_ROOT_POINT


def period_of(timeline: Timeline | None) -> int | None:
    """How many of these dates make a year, a week or a day, if they are evenly spaced."""
    if timeline is None or timeline.spacing is None or timeline.spacing.gaps.size:
        return None
    return _PERIODS.get((timeline.spacing.unit, timeline.spacing.step))


def has_strong_season(x: FloatArray, period: int) -> bool:
    """Whether the series, less its moving average over a period, resembles itself a period later."""
    if len(x) < _FEWEST_SEASONS * period:
        return False
    trend = np.convolve(x, np.full(period, 1 / period), "valid")
    return correlation(x[period // 2 :][: len(trend)] - trend, period) > _STRONG_SEASON


def drift_test(x: FloatArray) -> StationarityTest | None:
    with suppress(InputError):  # too short for segments
        return stationarity_test(x)
    return None


def _whiteness_test(fit: Fit, period: int | None) -> LjungBox:
    """Ljung and Box's test, at the usual lags or over two seasons, whichever finds more."""
    test = fit.ljung_box()
    if period and test.lags < 2 * period <= len(fit.residuals) // 2:
        return min(test, fit.ljung_box(2 * period), key=lambda each: each.p_value)
    return test


def series_warnings(x: FloatArray, stationarity: StationarityTest | None, differenced: bool) -> list[str]:
    signs = []
    if stationarity and stationarity.p_value < _TREND_LEVEL:
        what = "level" if stationarity.level.p_value <= stationarity.spread.p_value else "spread"
        signs.append(
            f"its {what} drifts across {stationarity.segments} segments ({_p_is(stationarity.p_value)})"
        )
    if could_be_random_walk(x):
        signs.append(
            f"its lag-1 correlation, {correlation(x, 1):.3f}, "
            "is one that a random walk of this length could have"
        )
    advice = "The models assume stationarity; consider differencing or removing the trend."
    if differenced:
        advice = "The recommended model takes differences, but those of the course-work study do not."
    return [f"The series looks non-stationary: {'; and '.join(signs)}. {advice}"] if signs else []


def residual_warnings(fit: Fit, period: int | None) -> list[str]:
    found, whiteness = [], _whiteness_test(fit, period)
    if whiteness.p_value < _WHITENESS_LEVEL:
        found.append(
            "The residuals of the recommended model are not white noise "
            f"(Ljung-Box {_p_is(whiteness.p_value)} at {whiteness.lags} lags). "
            "It misses some of the pattern, so its forecast and standard errors may mislead."
        )
    drift = drift_test(np.asarray(fit.residuals))
    if drift and drift.spread.p_value < _TREND_LEVEL:
        found.append(
            f"The spread of the residuals changes with time ({_p_is(drift.spread.p_value)}), so the "
            "forecast's intervals may be too narrow or too wide. If it grows with the level, take logarithms."
        )
    return found

"""What a study of a series finds. The tables and the page are made from this."""

from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..core.errors import InputError
from ..core.series import as_floats
from ..core.types import FloatArray
from ..estimate.arguments import Mean
from ..estimate.fit import fit
from ..estimate.result import Fit
from ..estimate.selection import select_order
from ..estimate.summary import WHITENESS_LEVEL, p_text
from ..likelihood.design import Seasonal
from ..statistics.inversions import StationarityTest, stationarity_test
from ..statistics.lagged_sums import Divisor
from ..statistics.sample import LjungBox, sample_autocorrelation, sample_autocovariance, sum_squared_error

HIGH_CORRELATION = 0.7  # below this a short series would pass for a random walk by its length alone
_UNIT_ROOT_POINT = 14.1  # the 5% point of n(1 - r1) for a random walk (Dickey and Fuller)
_END_EFFECTS = 1.5  # they pull the sample's r1 down, so the point is widened
_TREND_LEVEL = 0.01
_GROWTH_POINT = 2.6  # of a normal variable, passed one time in 200
_LEAST_ELASTICITY = 0.5  # of the spread to the level: from here, logarithms suit better than the values
_FEWEST_SEASONS = 4
_STRONG_SEASON = 0.5  # above this correlation, a difference at its lag lowers the variance

_LARGEST_ORDER, _LARGEST_WITH_SEASON = 3, 2
_MOST_COMPARED = 5000  # a longer series has its orders compared on this many last values
_ROUNDING_SHARE = 1e-10  # of the range: differences that vary less belong to an exact line or cycle


@dataclass(frozen=True, eq=False)
class Moments:
    """The moments of a series or of a model.

    Attributes
    ----------
    mean, variance : float
        The mean and the variance.
    autocorrelation : ndarray
        The correlations, from lag 0.
    """

    mean: float
    variance: float
    autocorrelation: FloatArray

    @classmethod
    def of(cls, x: FloatArray, lags: int, divisor: Divisor) -> "Moments":
        """The sample moments of a series.

        Parameters
        ----------
        x : ndarray
            The observations, as floats.
        lags, divisor
            As in `sample_autocovariance`.

        Returns
        -------
        Moments
            Its mean, variance and correlations.
        """
        correlations = np.asarray(sample_autocorrelation(x, lags, divisor))
        return cls(float(x.mean()), float(sample_autocovariance(x, 0, divisor)[0]), correlations)

    def error(self, other: "Moments") -> float:
        """How far these correlations are from others.

        Parameters
        ----------
        other : Moments
            The moments to compare with.

        Returns
        -------
        float
            The sum of the squared differences, over the lags that both have.
        """
        return float(sum_squared_error(self.autocorrelation.tolist(), other.autocorrelation.tolist()))


@dataclass(frozen=True, eq=False)
class Comparison:
    """The model with the lowest score in one class (AR, MA or mixed), beside a series simulated from it.

    Attributes
    ----------
    name : str
        Such as "AR(3)" or "ARMA(2,1)".
    fit : Fit
        The fit.
    theory, simulated : Moments
        The model's own moments, and those of the simulated series.
    simulation : ndarray
        That series, as long as the one studied.
    """

    name: str
    fit: Fit
    theory: Moments
    simulated: Moments
    simulation: FloatArray


def correlation(x: FloatArray, lag: int) -> float:
    """The sample correlation, or 0 for constant values."""
    return float(sample_autocorrelation(x, lag)[lag]) if np.ptp(x) else 0.0


def could_be_random_walk(x: FloatArray) -> bool:
    first = correlation(x, 1)
    return first > HIGH_CORRELATION and len(x) * (1 - first) < _END_EFFECTS * _UNIT_ROOT_POINT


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


def series_warnings(x: FloatArray, stationarity: StationarityTest | None, differenced: bool) -> list[str]:
    signs = []
    if stationarity and stationarity.p_value < _TREND_LEVEL:
        what = "level" if stationarity.level.p_value <= stationarity.spread.p_value else "spread"
        signs.append(
            f"its {what} drifts across {stationarity.segments} segments "
            f"(p-value {p_text(stationarity.p_value)})"
        )
    if could_be_random_walk(x):
        signs.append(
            f"its lag-1 correlation, {correlation(x, 1):.3f}, "
            "is one that a random walk of this length could have"
        )
    advice = "The models assume stationarity; consider differencing or removing the trend."
    if differenced:
        advice = "So the recommended model takes differences."
    return [f"The series looks non-stationary: {'; and '.join(signs)}. {advice}"] if signs else []


def _whiteness(fit: Fit, period: int | None) -> LjungBox:
    """Ljung and Box's test, at the usual lags or over two seasons, whichever finds more."""
    test = fit.ljung_box()
    if period and test.lags < 2 * period <= len(fit.residuals) // 2:
        return min(test, fit.ljung_box(2 * period), key=lambda each: each.p_value)
    return test


def _spread_grows(values: FloatArray, residuals: FloatArray) -> bool:
    """Whether positive values have errors that grow with their predictions, nearly in proportion."""
    level, size = values - residuals, abs(residuals)
    with np.errstate(all="ignore"):
        r = np.corrcoef(level, size)[0, 1]
        elasticity = r * (size.std() / size.mean()) / (level.std() / level.mean())
    return values.min() > 0 and r * len(size) ** 0.5 > _GROWTH_POINT and elasticity > _LEAST_ELASTICITY


def residual_warnings(fit: Fit, period: int | None, suggest_logs: bool) -> list[str]:
    found, known = [], ~np.isnan(fit.residuals)
    with suppress(InputError):  # too few residuals, as the summary says
        if (test := _whiteness(fit, period)).p_value < WHITENESS_LEVEL:
            hint = "" if period else " If the series has a season, give its period."
            found.append(
                f"The residuals are not white noise (Ljung-Box p-value {p_text(test.p_value)} at {test.lags} "
                f"lags). The model misses a pattern, so its forecast and standard errors may mislead.{hint}"
            )
    residuals = fit.residuals[known]
    if suggest_logs and _spread_grows(as_floats(fit._data.series)[-len(known) :][known], residuals):
        found.append(
            "The spread grows with the level. Try logarithms: --transform log, or analyze's transform."
        )
    elif (drift := drift_test(residuals)) and drift.spread.p_value < _TREND_LEVEL:
        found.append(
            f"The spread of the residuals changes with time (p-value {p_text(drift.spread.p_value)}), so the "
            "forecast's intervals may be too narrow or too wide."
        )
    return found


def bridged(x: FloatArray) -> FloatArray:
    """With straight lines across the gaps, for what cannot do without values there."""
    known = np.flatnonzero(~np.isnan(x))
    return np.interp(np.arange(len(x)), known, x[known]) if known.size else np.zeros(len(x))


def differences(x: FloatArray, period: int | None) -> tuple[int, Seasonal | None]:
    """The number of plain differences, and a seasonal one with its MA term. They must leave some noise."""
    given, x, seasonal = x, bridged(x), None
    noise, wanders = _ROUNDING_SHARE * np.ptp(x), could_be_random_walk(x)
    if (
        period
        and has_strong_season(x, period)
        and np.ptp(rest := bridged(given[period:] - given[:-period])) > noise
    ):
        x, seasonal, wanders = rest, (0, 1, 1, period), correlation(rest, 1) > HIGH_CORRELATION
    return int(wanders and np.ptp(np.diff(x)) > noise), seasonal


def recommend(x: FloatArray, period: int | None, max_p: int, max_q: int) -> tuple[Fit, str]:
    """The recommended fit, and how it was chosen."""
    d, seasonal = differences(x, period)
    largest = _LARGEST_WITH_SEASON if seasonal else _LARGEST_ORDER
    max_p, max_q = min(max_p, largest), min(max_q, largest)
    # After one difference, a mean is a steady trend. After two it would be a parabola, so none is tried.
    mean: Mean = "drift" if d + bool(seasonal) == 1 else True
    selection = select_order(
        x[-_MOST_COMPARED:], max_p, max_q, d=d, seasonal=seasonal, mean=mean, missing="allow"
    )
    best = selection.best
    p, q = next((trial.p, trial.q) for trial in selection.trials if trial.fit is best)
    refit = partial(fit, x, p, q, d=d, seasonal=seasonal, missing="allow")
    if len(x) > _MOST_COMPARED:
        best = refit(mean=mean)
    if mean == "drift":
        best = min(refit(), best, key=lambda found: found.bic)

    reasons = []
    if seasonal:
        reasons.append(
            f"The series has a strong season, so it is differenced at lag {period}, with a seasonal MA term."
        )
    elif period:
        reasons.append(
            f"Lag {period} is not differenced: that needs a strong season, over at least {_FEWEST_SEASONS} "
            "periods, that does not repeat exactly."
        )
    if d:
        what = "What is left still wanders" if seasonal else "The series could be a random walk"
        reasons.append(f"{what}, so it is differenced at lag 1.")
    where = f", on the last {_MOST_COMPARED} values" if len(x) > _MOST_COMPARED else ""
    reasons.append(f"Of the orders up to ({max_p},{max_q}), ({p},{q}) has the lowest BIC{where}.")
    return best, " ".join(reasons)

"""Sample moments of a series: Taraskin (1998), section 3.2.

Floats are handled in float64. Exact values, or any values with ``digits``, in exact arithmetic.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ..core import limits
from ..core.errors import InputError, quoted
from ..core.numbers import first
from ..core.series import (
    as_floats,
    exact_deviations,
    levelled_floats,
    series_output,
    series_values,
)
from ..core.types import FloatArray, Number, Numbers, NumbersLike, S, Vector
from ..likelihood.innovations import Process, best_linear_mean
from ..numeric import second_order
from ..numeric.polynomials import ZERO
from ..process.model import ARMA
from ..process.parameters import Parameters
from .lagged_sums import DIVISORS as DIVISORS
from .lagged_sums import Centre, LaggedSums, lagged_sums, partial_correlations, sample_output
from .lagged_sums import Divisor as Divisor

_EXACT_MEAN_LENGTH = 100_000
_VALUES_PER_LAG = 10  # the default search for the correlation interval
_FEWEST_LAGS = 10

TOVSTIK_LAGS = 30
SAMARA_LAGS = 10


def require_variation(values: np.ndarray) -> None:
    if (values == values[0]).all():
        raise InputError(
            f"the series is constant (all {len(values)} values are equal), so it has no correlations."
        )


def usable_lags(wanted: int, length: int) -> int:
    """As many of the wanted lags as a series of this length has under every divisor."""
    return max(min(wanted, length - 2), 0)


def _precisely(sums: LaggedSums, finish: Callable[[Vector], Vector]) -> Numbers:
    values = sums.precisely(finish, "the sample moments") if sums.irrational else finish(sums.exactly())
    return sums.output.sequence(sums.output.rational(values))


def sample_autocovariance(
    series: NumbersLike, lags: int, divisor: Divisor = "n", mean: Centre = None, digits: int | None = None
) -> Numbers:
    """The sample autocovariances of a series.

    Parameters
    ----------
    series : array_like
        The observations, in order of time.
    lags : int
        The last lag.
    divisor : {"n", "n-1", "n-k", "n-k-1"}
        What divides the sum of products at lag k. Only "n" always gives a valid covariance sequence.
    mean : number or "separate", optional
        The known mean; by default the sample mean. "separate" centres each of the two shifted stretches
        on its own mean, as Taraskin does.
    digits : int, optional
        Work exactly, and round to mpf values with this many correct digits.

    Returns
    -------
    ndarray or tuple
        Lags 0 to `lags`: an array for floats, fractions for exact values, or mpf values.

    Raises
    ------
    InputError
        If the series is malformed, or too short for the lags.
    LimitError
        If the work is past the limits of exact arithmetic.
    PrecisionError
        If a result in floats is outside the range of float64.

    Notes
    -----
    Floats are summed in float64, by FFT past 100 lags. Exact arithmetic matches every certified digit of
    NIST's nine univariate test sets.

    References
    ----------
    Taraskin (1998), Statistical analysis of autoregressive and moving-average time series,
    section 3.2.

    Examples
    --------
    >>> import symarma as sa
    >>> sa.sample_autocovariance([1, 2, 3], 1)
    (Fraction(2, 3), Fraction(0, 1))
    """
    sums = LaggedSums(series, lags, divisor, mean, digits)
    if not (scaled := sums.in_floats()):
        return _precisely(sums, list)
    values, unit = scaled
    sums.output.rounded([Fraction(abs(values).max()) * unit])  # refuses what float64 cannot hold
    return np.ldexp(values, unit.numerator.bit_length() - unit.denominator.bit_length())


def sample_autocorrelation(
    series: NumbersLike, lags: int, divisor: Divisor = "n", mean: Centre = None, digits: int | None = None
) -> Numbers:
    """The sample autocovariances, divided by the one at lag 0.

    Parameters
    ----------
    series : array_like
        The observations, in order of time.
    lags : int
        The last lag.
    divisor, mean, digits
        As in `sample_autocovariance`.

    Returns
    -------
    ndarray or tuple
        Lags 0 to `lags`: an array for floats, fractions for exact values, or mpf values.

    Raises
    ------
    InputError
        If the series is malformed, constant, or too short for the lags.

    Examples
    --------
    >>> import symarma as sa
    >>> sa.sample_autocorrelation([1, 2, 3, 4], 1)
    (Fraction(1, 1), Fraction(1, 4))
    """
    sums = LaggedSums(series, lags, divisor, mean, digits)
    require_variation(sums.values)
    if scaled := sums.in_floats():
        return scaled[0] / scaled[0][0]
    return _precisely(sums, second_order.correlations)


def sample_partial_autocorrelation(
    series: NumbersLike, lags: int, divisor: Divisor = "n", mean: Centre = None, digits: int | None = None
) -> Numbers:
    """Partial correlations by the Durbin-Levinson recursion. With divisor "n" they lie in [-1, 1].

    Parameters
    ----------
    series : array_like
        The observations, in order of time.
    lags : int
        The last lag.
    divisor, mean, digits
        As in `sample_autocovariance`.

    Returns
    -------
    ndarray or tuple
        Lags 0 to `lags`: an array for floats, fractions for exact values, or mpf values.

    Raises
    ------
    InputError
        If the series is malformed, constant or too short, or its correlations are singular.
    LimitError
        If there are too many lags.
    """
    limits.whole(lags, "lags", limits.QUADRATIC_LAGS)
    sums = LaggedSums(series, lags, divisor, mean, digits)
    require_variation(sums.values)
    return partial_correlations(sums)


def sample_variance(
    series: NumbersLike, divisor: Divisor = "n-1", mean: Centre = None, digits: int | None = None
) -> Number:
    """The sample variance of a series.

    Parameters
    ----------
    series : array_like
        The observations, in order of time.
    divisor, mean, digits
        As in `sample_autocovariance`, but the divisor is "n-1" by default.

    Returns
    -------
    float, Fraction or mpf
        The variance, exact for exact values.

    Raises
    ------
    InputError
        If the series is malformed, or too short for the divisor.
    PrecisionError
        If a result in floats is outside the range of float64.
    """
    return first(sample_autocovariance(series, 0, divisor, mean, digits))


def sample_mean(series: NumbersLike, model: ARMA | None = None, digits: int | None = None) -> Number:
    """The arithmetic mean or, given a model, the best linear unbiased mean under it.

    Parameters
    ----------
    series : array_like
        The observations, in order of time.
    model : ARMA, optional
        Its correlations weight the observations.
    digits : int, optional
        Return an mpf with this many correct digits.

    Returns
    -------
    float, Fraction or mpf
        The mean.

    Raises
    ------
    InputError
        If the series is malformed, or the model is no `ARMA`.
    NotStationaryError
        If the model is not stationary.

    References
    ----------
    Taraskin (1998), Statistical analysis of autoregressive and moving-average time series,
    equation (69).
    """
    values = series_values(series)
    if model is None:
        output = sample_output(values, digits)
        if output.kind == "float" and len(values) > _EXACT_MEAN_LENGTH:
            return float((as_floats(values) / len(values)).sum())
        return output.rational([sum(exact_deviations(values)) / Fraction(len(values))])[0]
    if not isinstance(model, ARMA):
        raise InputError(f"model must be an ARMA, not {quoted(model)}.")
    output = series_output(values, digits, (*model.ar, *model.ma))
    return best_linear_mean(Process(*Parameters.of(model.ar, model.ma, 1).stationary()), values, output)


def correlation_interval(series: NumbersLike, lags: int | None = None, divisor: Divisor = "n") -> int:
    """The last lag at which the size of the sample correlation reaches 1/e.

    Parameters
    ----------
    series : array_like
        The observations, in order of time.
    lags : int, optional
        The last lag searched. By default a tenth of the length, and at least 10 if the series allows.
    divisor : str
        As in `sample_autocovariance`.

    Returns
    -------
    int
        The lag; 0 if no other reaches 1/e.

    Raises
    ------
    InputError
        If the series is malformed, constant, or too short for the lags.

    References
    ----------
    Samara University course work (2018), variant 51, equation (8).
    """
    x = levelled_floats(series)
    if lags is None:
        lags = usable_lags(max(len(x) // _VALUES_PER_LAG, _FEWEST_LAGS), len(x))
    correlations = np.asarray(sample_autocorrelation(x, lags, divisor))
    return int(np.flatnonzero(abs(correlations) >= np.exp(-1))[-1])


def sum_squared_error(model: Sequence[S], sample: Sequence[S]) -> S:
    """The criterion of the Samara course work, its equation (16)."""
    return sum(((a - b) ** 2 for a, b in zip(model[1:], sample[1:])), ZERO)


def mean_squared_error(model: Sequence[S], sample: Sequence[S]) -> S:
    """The square of Tovstik's criterion, her equation (44)."""
    return sum_squared_error(model, sample) / len(sample)


@dataclass(frozen=True)
class LjungBox:
    """The result of `Fit.ljung_box`.

    Attributes
    ----------
    statistic : float
        Ljung and Box's Q.
    degrees_of_freedom : int
        The lags, less the model's free coefficients.
    p_value : float
        From the chi-squared distribution. A small one says that the residuals are correlated.
    lags : int
        The number of correlations tested.
    """

    statistic: float
    degrees_of_freedom: int
    p_value: float
    lags: int


def gapped_correlations(
    x: FloatArray, lags: int, is_centred: bool = True
) -> tuple[int, FloatArray, FloatArray]:
    """The number of values that are not NaN; and from lag 1, their correlations and numbers of pairs."""
    present = ~np.isnan(x)
    values = np.where(present, x - is_centred * np.nansum(x) / present.sum(), 0)
    sums, pairs = (lagged_sums(y, lags) for y in (values / abs(values).max(), present * 1.0))
    return int(present.sum()), sums[1:] / sums[0], np.rint(pairs[1:])


def ljung_box(residuals: FloatArray, lags: int, fitted: int) -> LjungBox:
    """Each correlation is weighed by its number of observed pairs. A lag with none is not tested."""
    from scipy.special import chdtrc

    if lags >= len(residuals):
        raise InputError(f"the series is too short: {len(residuals)} values give no lag {lags}.")
    require_variation(residuals)
    n, r, pairs = gapped_correlations(residuals, lags)
    tested = int(np.count_nonzero(pairs))
    if tested <= fitted:
        raise InputError(f"the gaps leave only {tested} of the {lags} lags to test.", advice="Use more lags.")
    statistic = float(n * (n + 2) * np.sum(r[pairs > 0] ** 2 / pairs[pairs > 0]))
    return LjungBox(statistic, tested - fitted, float(chdtrc(tested - fitted, statistic)), tested)

"""A known model held against a series: its forecasts, likelihood and residuals."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import InitVar, dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ..core.errors import InputError
from ..core.numbers import magnitude
from ..core.output import FLOAT_DIGITS, FLOATS, finite, nearest_floats
from ..core.series import exact_deviations
from ..core.tables import Rows, html_table, text_table
from ..core.types import FloatArray, Scalar, Vector
from ..io.ordering import following_index, load_pandas
from ..numeric.enclosures import rational_values
from ..numeric.polynomials import dot, lag_polynomial, multiply, negated
from ..numeric.precision import lift, square_root, working
from ..numeric.second_order import continued, ma_weights
from .gaps import Bridged, bridge
from .innovations import Innovations, Process, deviations, innovations

if TYPE_CHECKING:
    import pandas  # type: ignore[import-untyped, unused-ignore]

_LEAST_DIGITS = 6
_ERROR_DIGITS = 4
_MOST_ROWS = 60


def digits_beside(value: float, error: float) -> int:
    """Enough significant digits of a value for its standard error to show in them."""
    with np.errstate(all="ignore"):
        needed = np.ceil(np.log10(np.divide(abs(value), error))) + _ERROR_DIGITS
    return int(min(max(_LEAST_DIGITS, needed), FLOAT_DIGITS))


@dataclass(frozen=True, eq=False)
class Forecast:
    """Best linear predictions, with Gaussian intervals that take the model as known.

    Attributes
    ----------
    mean : ndarray
        The prediction for each step ahead.
    standard_error : ndarray
        The standard deviation of each prediction's error.
    lower, upper : ndarray
        The ends of the intervals.
    level : float
        The probability that each interval holds its value.
    index : pandas.Index or None
        The dates, or whole numbers, that continue a pandas Series. None if it has no regular ones.
    """

    mean: FloatArray
    standard_error: FloatArray
    lower: FloatArray
    upper: FloatArray
    level: float
    _dates: InitVar["pandas.Index | None"] = None  # no field, so that `asdict` gives numbers alone

    def __post_init__(self, dates: "pandas.Index | None") -> None:
        self.index: pandas.Index | None
        vars(self)["index"] = dates

    def to_frame(self) -> "pandas.DataFrame":
        """Make a pandas table of the forecasts.

        Returns
        -------
        pandas.DataFrame
            The columns mean, standard_error, lower and upper, under `index`, or under the steps from 1.

        Raises
        ------
        InputError
            If pandas is not installed.
        """
        pandas = load_pandas()
        steps = pandas.RangeIndex(1, len(self.mean) + 1, name="step")
        columns = {name: getattr(self, name) for name in ("mean", "standard_error", "lower", "upper")}
        return pandas.DataFrame(columns, steps if self.index is None else self.index)

    def _texts(self) -> Iterator[list[str]]:
        """Each forecast and the ends of its interval, with digits enough to show the least error."""
        digits = digits_beside(max(abs(self.mean)), min(self.standard_error))
        for values in zip(self.mean, self.lower, self.upper):
            yield [f"{x:#.{digits}g}".rstrip(".") for x in values]

    def _table(self) -> tuple[list[str], Rows]:
        percent = f"{100 * self.level:.{FLOAT_DIGITS - 1}g}%"
        labels = range(1, len(self.mean) + 1) if self.index is None else self.index.astype(str)
        rows = [
            [str(label), mean, f"{error:.{_LEAST_DIGITS}g}", *ends]
            for label, error, (mean, *ends) in zip(labels, self.standard_error, self._texts())
        ]
        if len(rows) > _MOST_ROWS:
            rows[_MOST_ROWS // 2 : -_MOST_ROWS // 2] = [["..."] * len(rows[0])]
        first = "step" if self.index is None else ""
        return [first, "forecast", "standard error", f"lower {percent}", f"upper {percent}"], rows

    def __repr__(self) -> str:
        return text_table(*self._table())

    def _repr_html_(self) -> str:
        return html_table(*self._table())


def require_forecast(value: object) -> None:
    if not isinstance(value, Forecast):
        raise InputError(
            f"expected a Forecast, not {type(value).__name__}.", advice="Pass fit.forecast(steps)."
        )


def _ar_responses(model: Process, series: np.ndarray, steps: int) -> FloatArray:
    """The AR recursion from the last values, and from an impulse: rounded coefficients would drift."""
    p, d = len(model.ar), len(model.operator) - 1
    latest = series[len(series) - p - d :]
    recent = deviations(model, latest) if p else []
    levels = exact_deviations(latest[p:]) if d else []

    def responses(ar: Vector, start: list[Scalar], sums: Vector, path: list[Scalar], mean: Scalar) -> Vector:
        for deviation in continued(ar, start, p + steps - 1)[p:]:
            path.append(mean + deviation + dot(sums, path[: -d - 1 : -1]))
        whole = negated(multiply(lag_polynomial(ar), lag_polynomial(sums))[1:]) if d else ar
        return [*path[d:], *ma_weights(whole, [], steps - 1)]

    inputs = model.ar, recent, negated(model.operator[1:]), levels, model.mean
    found = rational_values(responses, inputs, FLOATS, "the forecasts")
    return np.array(found, float).reshape(2, steps)


def normal_quantile(level: Fraction) -> float:
    """The z with P(|Z| < z) = level, with bits enough for a level next to 1."""
    with working(2 * FLOATS.bits - magnitude(1 - level)) as ctx:
        return float(ctx.sqrt(2) * ctx.erfinv(lift(ctx, level)))


@dataclass(frozen=True, eq=False)
class Observed:
    """``series`` holds checked values in levels, with a filler at each place in ``missing``."""

    model: Process
    series: np.ndarray
    missing: Sequence[int] = ()
    bounded: bool = True  # otherwise float64 serves even without a bound on its error

    def _bridged(self, found: Innovations, steps: int = 0) -> Bridged:
        """The values to forecast are gaps too, filled so that their residuals are zero."""
        places = [*self.missing, *range(len(self.series), len(self.series) + steps)]
        ar, operator = nearest_floats(self.model.ar), nearest_floats(self.model.operator)
        return bridge(np.pad(found.residuals, (0, steps))[:, None], found.band, ar, operator, places)

    @cached_property
    def _filtered(self) -> tuple[float, FloatArray]:
        """The log-determinant of the observed values for unit noise, and their residuals."""
        found = innovations(self.model, self.series, bounded=self.bounded)
        whole = 2 * float(np.log(found.band[0]).sum())
        if not self.missing:
            return whole, found.residuals
        bridged = self._bridged(found)
        return whole + bridged.log_determinant, bridged.scores[:, 0]

    @property
    def residuals(self) -> FloatArray:
        """With NaN where a gap uses one up."""
        return self._filtered[1].copy()

    @property
    def loglikelihood(self) -> float:
        (log_determinant, residuals), sigma = self._filtered, square_root(self.model.sigma2)
        with np.errstate(all="ignore"):
            scores = residuals[~np.isnan(residuals)] / sigma
            terms = finite(log_determinant + scores @ scores, "the terms of the likelihood")
        return float(-len(scores) * math.log(math.sqrt(2 * math.pi) * sigma) - terms / 2)

    def forecast(
        self, steps: int, level: Fraction, past: "pandas.Index | None", explained: FloatArray | float = 0
    ) -> Forecast:
        """``past`` is the index of the series, and ``explained`` is what a regression adds to each step."""
        from scipy.linalg import toeplitz

        model, series, d = self.model, self.series, len(self.model.operator) - 1
        n, order = len(series) - d, len(model.ar) + d
        if len(series) < order:
            raise InputError(
                f"forecasting with AR order {order} needs that many values; the series has {len(series)}."
            )
        # With no differences observed only the band is used, and any value gives the same one.
        found = innovations(model, series if n else np.ones(d + 1), steps)
        known = np.zeros(steps)  # what the past innovations add to each step
        unknown = np.zeros((steps, steps))  # the weights of the future ones
        for k, diagonal in enumerate(found.band):
            for j in range(max(k - n, 0), steps):
                if j >= k:
                    unknown[j, j - k] = diagonal[n + j - k]
                else:
                    known[j] += diagonal[n + j - k] * found.residuals[n + j - k]
        path, weights = _ar_responses(model, series, steps)
        with np.errstate(all="ignore"):
            response = toeplitz(weights, np.zeros(steps))
            mean = path + response @ known + explained
            spread = np.hypot.reduce(response @ unknown, axis=1)  # squares could overflow
            if self.missing:
                bridged = self._bridged(found, steps)
                mean, spread = mean - bridged.guesses[-steps:, 0], np.sqrt(bridged.variances[-steps:])
            error = spread * square_root(model.sigma2)
            reach = normal_quantile(level) * error
            lower, upper = finite(np.array([mean - reach, mean + reach]), "the forecasts")
        return Forecast(mean, error, lower, upper, float(level), following_index(past, steps))

"""What every estimator takes, and the one type of result that they all give."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, NotRequired, TypedDict

import mpmath
import numpy as np

from ..core import limits
from ..core.errors import InputError
from ..core.numbers import to_text
from ..core.output import Output
from ..core.series import as_floats
from ..core.types import Context, FloatArray, Number
from ..io.ordering import load_pandas
from ..likelihood.design import Design, Parametrization
from ..likelihood.forecast import Forecast, Observed, require_forecast
from ..likelihood.innovations import Process
from ..numeric.polynomials import exact_quotient, lag_polynomial, negated
from ..numeric.precision import working
from ..process.model import ARMA
from ..process.model.base import as_proportion
from ..process.parameters import Parameters
from ..statistics.sample import LjungBox as LjungBox
from ..statistics.sample import ljung_box
from .observations import Index, Regressors, future_columns
from .summary import Summary, summary

if TYPE_CHECKING:
    import pandas  # type: ignore[import-untyped, unused-ignore]

    from ..report.report import Report

_AGREEMENT = 1e-11  # in the log-likelihood, for each value
_LJUNG_BOX_FREEDOM = 10  # the default lags are this many more than the free coefficients,
_LJUNG_BOX_SEASONS = 2  # and span this many seasons


class OrderTooLargeError(InputError):
    """The series, or its covariances, are too few for this order."""


class StandardErrors(TypedDict):
    """The standard errors of a model's parameters, under the same names."""

    ar: tuple[Number, ...]
    ma: tuple[Number, ...]
    sigma2: Number
    mean: Number
    seasonal_ar: NotRequired[tuple[Number, ...]]
    seasonal_ma: NotRequired[tuple[Number, ...]]
    symbols: NotRequired[tuple[Number, ...]]
    regressors: NotRequired[tuple[Number, ...]]


class Sample(NamedTuple):
    """A series with its sample mean or known mean removed."""

    x: FloatArray
    p: int
    q: int
    free_mean: bool


@dataclass(frozen=True)
class Estimate:
    """An estimator's answer for a ``Sample``: the model's mean is relative to what was removed."""

    model: ARMA
    converged: bool = True
    standard_errors: StandardErrors | None = None
    notes: tuple[str, ...] = ()
    h: int | None = None
    correlation_error: Number | None = None
    _: KW_ONLY
    maxima: tuple["LocalMaximum", ...] = field(default=(), compare=False)
    _estimates: dict[str, Number] | None = field(default=None, compare=False)
    _errors: Sequence[Number] | None = field(default=None, compare=False)  # in the same order


@dataclass(frozen=True)
class LocalMaximum:
    """One of `Fit.maxima`, in float64.

    Attributes
    ----------
    estimates : dict
        As in `Fit.estimates`.
    loglikelihood : float
        Its height. For "css" and "uls" it is that of their own criterion, not the exact likelihood.
    """

    estimates: dict[str, Number]
    loglikelihood: float


@dataclass(frozen=True, kw_only=True)
class Fit(Estimate):
    """A fitted model, with what is needed to judge it.

    A fit from `fit_covariances` has no series, so its likelihood, information criteria, residuals and
    forecasts raise InputError.

    Attributes
    ----------
    model : ARMA
        The estimate, in its factors. With regressors, it is the model of what they leave of the series.
    converged : bool
        False if a search stopped short or, for "css" and "uls", ended at the unit circle.
    standard_errors : dict or None
        With the keys "ar", "ma", "sigma2" and "mean", and where they apply "seasonal_ar", "seasonal_ma",
        "regressors", and "symbols" for the coefficients of a written model. None at the unit circle, where
        the information is not positive, and for methods that have none.
    notes : tuple of str
        Reasons for caution: a root at the unit circle, a search that stopped short, an approximation,
        a dated series that was put in time order.
    h : int or None
        For the method "tovstik", the last lag of its least squares.
    correlation_error : number or None
        For the method "tovstik", the root-mean-square gap between the model's and the sample's correlations.
    method : str
        The estimator.
    parameters : int
        How many were estimated: the free coefficients, the regressors, sigma2, and the mean unless given.
    series : ndarray or None
        A read-only copy of the observations, in time order, with NaN for missing ones.
    maxima : tuple of LocalMaximum
        The distinct optima that the search found, best first. Empty for a method without a search.
    error_bound : mpf or None
        With `digits`, a proved bound on the error of each estimate but sigma2; otherwise None.

    Notes
    -----
    `model`: An MA root that would cancel a difference is moved off the circle by less than the last digit,
    which keeps the trend or season.

    `converged`: True if the point is no saddle, and a Newton step promises under 1e-5 of log-likelihood.
    False within 2e-8 of a unit AR root.

    `standard_errors`: For "ml", "css" and "uls" they come from the observed information, with sigma2
    sqrt(2/n) for sigma2. For "moments", "filtered-moments", "burg" and "innovations" they are asymptotic.
    That of sigma2 assumes Gaussian noise.

    `maxima`: At most eight.
    """

    method: str
    parameters: int
    series: FloatArray | None = field(compare=False)

    error_bound: Number | None = None
    _design: Design | None = field(default=None, compare=False)
    _index: Index = field(default=None, compare=False)
    _name: object = field(default=None, compare=False)

    _loglikelihood: float | None = field(default=None, compare=False)

    @property
    def estimates(self) -> dict[str, Number]:
        """By name: ar1, ma1, sar1, sma1 or the model's symbols; a free mean; the regressors; sigma2."""
        if self._estimates is not None:
            return dict(self._estimates)
        model = self.model
        return dict(
            zip(Parametrization.of_orders(*model.order).names, (*model.ar, *model.ma)), sigma2=model.sigma2
        )

    @property
    def estimate_errors(self) -> dict[str, Number] | None:
        """The standard errors under the names of `estimates`, or None if there are none."""
        return None if self._errors is None else dict(zip(self.estimates, self._errors))

    @property
    def _data(self) -> Design:
        if self._design is None:
            raise InputError(
                "this fit was made from covariances alone.", advice="Use fit.model with a series."
            )
        return self._design

    def _explained(self, columns: Mapping[str, np.ndarray]) -> FloatArray | float:
        return sum(float(self.estimates[name]) * as_floats(column) for name, column in columns.items())

    @cached_property
    def _observed(self) -> Observed:
        """The design's differences count, even where a fitted MA root at the circle would cancel one."""
        design, (ar, ma, sigma2) = self._data, self.model._exact
        operator = design.parametrization.operator
        stationary = Parameters.of(
            negated(exact_quotient(lag_polynomial(ar), operator)[1:]), ma, sigma2
        ).stationary()
        series = (
            as_floats(design.series) - self._explained(design.columns) if design.columns else design.series
        )
        return Observed(Process(*stationary, self.model.mean, operator), series, design.missing)

    @property
    def observations(self) -> int:
        """The n of the likelihood: the length of the series, less its differences and missing values."""
        return self._data.n

    @cached_property
    def loglikelihood(self) -> float:
        """The exact Gaussian log-likelihood at the estimates, whatever the method; an mpf with `digits`."""
        if self._loglikelihood is not None:
            return self._loglikelihood
        if self.method == "ml":
            # Near the unit circle a bound is slow to get. The search's own algorithm can vouch instead.
            found = replace(self._observed, bounded=False).loglikelihood
            if abs(found - self.maxima[0].loglikelihood) < _AGREEMENT * self.observations:
                return found
        return self._observed.loglikelihood

    def _criterion(self, penalty: Callable[[Context], Number]) -> mpmath.mpf | float:
        """From the penalty for each parameter, in the precision of the log-likelihood."""
        output = Output.of([self.loglikelihood], None)
        with working(2 * output.bits) as ctx:
            return output.rounded([self.parameters * penalty(ctx) - 2 * ctx.convert(self.loglikelihood)])[0]

    @property
    def aic(self) -> float:
        """Akaike's criterion for k parameters: 2k - 2 loglikelihood."""
        return self._criterion(lambda ctx: 2)

    @property
    def aicc(self) -> float:
        """Akaike's criterion corrected for n values: aic + 2k(k + 1)/(n - k - 1); infinite for n ≤ k + 1."""
        spare = self.observations - self.parameters - 1
        return self._criterion(lambda ctx: ctx.mpf(2 * self.observations) / spare) if spare > 0 else math.inf

    @property
    def bic(self) -> float:
        """Schwarz's criterion for k parameters and n values: k log n - 2 loglikelihood."""
        return self._criterion(lambda ctx: ctx.log(self.observations))

    @property
    def residuals(self) -> FloatArray:
        """One for each differenced value, as in `ARMA.residuals`, with NaN where a gap uses one up."""
        return self._observed.residuals

    def dated_residuals(self) -> "pandas.Series":
        """Put the residuals under the index of the series.

        Returns
        -------
        pandas.Series
            It starts later than the series by what the differences use up.

        Raises
        ------
        InputError
            If the series was no pandas Series.
        """
        values, index = self.residuals, self._index
        if index is None:
            raise InputError("the series has no dates.", advice="Give it as a pandas Series with an index.")
        return load_pandas().Series(values, index[-len(values) :], name="residual")

    def ljung_box(self, lags: int | None = None) -> LjungBox:
        """Test that the residuals are white noise.

        Parameters
        ----------
        lags : int, optional
            More than the free coefficients. By default 10 more, or two seasons, if the series allows.

        Returns
        -------
        LjungBox
            The statistic and its p-value.

        Raises
        ------
        InputError
            If the lags are too few, or too many for the series, or the fit has no series.
        """
        fitted, season = self._data.size, self._data.parametrization.season
        if lags is None:
            lags = min(max(fitted + _LJUNG_BOX_FREEDOM, _LJUNG_BOX_SEASONS * season), self.observations - 1)
        return ljung_box(self.residuals, limits.whole(lags, "lags", limits.LAGS, fitted + 1), fitted)

    def forecast(self, steps: int, level: float = 0.95, regressors: Regressors | None = None) -> Forecast:
        """Forecast past the end of the series, taking the fitted model as the true one.

        Parameters
        ----------
        steps : int
            How many values to forecast.
        level : float
            The probability that each interval covers its value.
        regressors : table, optional
            Their future values, one row a step, if the fit has regressors. After a dated fit, dated rows are
            matched by their dates, so the table may hold others too.

        Returns
        -------
        Forecast
            The forecasts and their intervals, in the levels of the series.

        Raises
        ------
        InputError
            If an argument is out of range, the regressors are not those of the fit, or the fit has no series.
        """

        steps = limits.whole(steps, "steps", limits.QUADRATIC_LAGS, least=1)
        future = future_columns(regressors, list(self._data.columns), steps, self._index)
        return self._observed.forecast(
            steps, as_proportion(level, "level"), self._index, self._explained(future)
        )

    def summary(self) -> Summary:
        """Lay out the estimates, their standard errors, the criteria, a residual check and the notes.

        Returns
        -------
        Summary
            It shows as text in a terminal, and as tables in Jupyter.
        """
        return summary(self)

    def report(self, forecast: Forecast | None = None, period: int | None = None) -> "Report":
        """Check the fit, and lay it out with a forecast and plots. ``save`` writes it as a web page.

        Parameters
        ----------
        forecast : Forecast, optional
            One from `forecast`. By default there are 12 steps, or none if the fit has regressors.
        period : int, optional
            The length of a season, which the residuals are checked for. By default it comes from the dates.

        Returns
        -------
        Report
            For a fit from covariances it has only the summary and the roots.

        Examples
        --------
        >>> import symarma as sa
        >>> sa.fit(sa.ARMA([0.6]).simulate(200, seed=1), 1, 0).report().warnings
        ()
        """
        from ..report.report import described, report_of  # the one import from a higher package

        if forecast is not None:
            require_forecast(forecast)
        data = described(np.empty(0) if self.series is None else self.series, self._index, self._name)
        return report_of(self, data, period, forecast)

    def _repr_html_(self) -> str:
        return self.summary().html

    def __repr__(self) -> str:
        figures = [] if self.series is None else [f"loglikelihood={float(self.loglikelihood):.4f}"]
        if self.correlation_error is not None:
            figures += [f"h={self.h}", f"correlation_error={to_text(self.correlation_error, 4)}"]
        return (
            f"Fit({self.model!r}, method={self.method!r}, {', '.join(figures)}, converged={self.converged})"
        )

    def _repr_latex_(self) -> str:
        return self.model._repr_latex_()

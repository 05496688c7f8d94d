"""A fitted model held against its design: the likelihood, residuals and forecasts.

Each missing value is an unknown with a flat prior. With Z the whitened gap columns, its best guess is the
least-squares one, and the guesses have the covariance (Z'Z)⁻¹. The series is filled with them, and the
results for a complete series are then corrected for that covariance.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from ..core.errors import InputError, PrecisionError
from ..core.polynomials import exact_quotient, lag_polynomial, negated
from ..core.precision import finite, nearest_floats, square_root
from ..core.progress import progress
from ..core.series import as_floats
from ..core.types import FloatArray, Number
from ..process import forecasting
from ..process.differences import Integrated, differenced_series
from ..process.forecast_result import Forecast
from ..process.innovations import Innovations, Whitener, innovations
from ..process.model import ARMA
from ..process.parameters import Parameters
from .design import Design

_CANCELLED = 1e-9  # gap columns have entries of about 1
_NEGLIGIBLE = np.finfo(float).eps ** 2


def staggered(gaps: FloatArray) -> tuple[FloatArray, list[int]]:
    """Columns with the same span that start in different rows, and those rows, rising.

    These are the rows that the gaps use up. Only gaps among the first values need any elimination.
    """
    found: dict[int, FloatArray] = {}
    for column in gaps.T:
        while (rows := np.flatnonzero(abs(column) > _CANCELLED)).size and (row := int(rows[0])) in found:
            column = column - column[row] / found[row][row] * found[row]
        if not rows.size:
            raise InputError(
                "the differences leave some missing values undetermined, as when a season is never observed."
            )
        found[row] = column
    starts = sorted(found)
    return np.array([found[row] for row in starts]).reshape(-1, len(gaps)).T, starts


class _Filled(NamedTuple):
    """The series less its regression, with the best guess at each missing value."""

    series: np.ndarray
    scores: FloatArray
    loglikelihood: float  # as if the guesses had been observed
    triangle: FloatArray  # R of Z = QR


@dataclass(frozen=True, eq=False)
class Evaluation:
    """``model`` is the process that the series follows, once its regression is taken out."""

    design: Design
    model: Integrated
    regression: Mapping[str, Number]

    @classmethod
    def of(cls, design: Design, model: ARMA, estimates: Mapping[str, Number]) -> Self:
        """The design's differences count, even where a fitted MA root at the circle would cancel one."""
        differences = design.specification.shape.differences
        ar, ma, sigma2 = model._exact
        if differences:
            ar = negated(exact_quotient(lag_polynomial(ar), design.specification.operator)[1:])
        stationary = Parameters.of(ar, ma, sigma2).stationary()
        return cls(design, Integrated(differences, stationary, model.mean), estimates)

    def _explained(self, columns: Mapping[str, np.ndarray]) -> FloatArray:
        weights = nearest_floats(self.regression[name] for name in columns)
        return np.asarray(weights @ np.array([as_floats(column) for column in columns.values()]))

    def _whitener(self, ahead: int = 0) -> Whitener:
        try:
            return Whitener(self.model.stationary, len(self.design.y) + ahead)
        except np.linalg.LinAlgError:
            raise PrecisionError("the model is too nearly deterministic to bridge gaps in float64.") from None

    def _innovations_of(self, series: np.ndarray) -> Innovations:
        return innovations(self.model.stationary, self.model.mean, differenced_series(self.model, series))

    @cached_property
    def _filled(self) -> _Filled:
        design, series, triangle = self.design, self.design.series, np.zeros((0, 0))
        if design.columns or design.missing:
            series = as_floats(series) - (self._explained(design.columns) if design.columns else 0)
        if design.missing:
            basis, triangle = np.linalg.qr(np.apply_along_axis(self._whitener(), 0, design.gaps))
            scores = self._innovations_of(series).scores
            series[list(design.missing)] -= np.linalg.solve(triangle, scores @ basis)
        found = self._innovations_of(series)
        return _Filled(series, found.scores, found.loglikelihood, triangle)

    @property
    def loglikelihood(self) -> float:
        widths = np.sqrt(2 * np.pi) / abs(self._filled.triangle.diagonal())
        return self._filled.loglikelihood + float(np.log(widths).sum())

    @property
    def residuals(self) -> FloatArray:
        scores = self._filled.scores
        with np.errstate(over="ignore"):
            finite(scores * (scale := square_root(self.model.stationary.sigma2)), "the residuals")
        if self.design.missing:
            gaps, starts = staggered(self.design.gaps)
            scores = _recursive_residuals(
                scores, scale * np.apply_along_axis(self._whitener(), 0, gaps), starts
            )
        return scale * scores

    def forecast(self, steps: int, level: Fraction, future: Mapping[str, np.ndarray]) -> Forecast:
        found = forecasting.forecast(self.model, self._filled.series, steps, level)
        if not (future or self.design.missing):
            return found
        mean = found.mean + (self._explained(future) if future else 0)
        error = np.hypot(found.standard_error, self._gap_errors(steps) if self.design.missing else 0)
        reach = forecasting._normal_reach(level) * error
        lower, upper = finite(np.array([mean - reach, mean + reach]), "the forecasts")
        return replace(found, mean=mean, standard_error=error, lower=lower, upper=upper)

    def _gap_errors(self, steps: int) -> FloatArray:
        """The standard deviation that the unknown missing values pass on to each forecast.

        A forecast is the continuation whose scores are zero, so its change with a missing value is the one
        that cancels that value's own future scores.
        """
        from scipy.linalg import solve_triangular

        design, whitener = self.design, self._whitener(steps)

        def future_scores(place: int, length: int) -> FloatArray:
            return whitener(design.differenced(np.arange(length + steps) == place))[-steps:]

        places = progress(design.missing, "following each missing value")
        by_gaps = np.array([future_scores(place, len(design.series)) for place in places]).T
        # A future value has no scores before its own, so a short stretch of the past serves.
        p = len(self.model.stationary.ar)
        whitener.band, past = whitener.band[:, -p - steps :], p + len(design.series) - len(design.y)
        by_future = np.array([future_scores(past + step, past) for step in range(steps)]).T
        weights = solve_triangular(by_future, by_gaps, lower=True)
        errors: FloatArray = np.hypot.reduce(abs(np.linalg.solve(self._filled.triangle.T, weights.T)))
        return errors


def _recursive_residuals(scores: FloatArray, gaps: FloatArray, starts: list[int]) -> FloatArray:
    """Standardised prediction errors when each gap is guessed from the past alone; NaN where one starts."""
    residuals = scores.copy()
    guess, covariance = np.zeros(len(starts)), np.zeros((len(starts), len(starts)))
    is_felt = abs(gaps) > _NEGLIGIBLE
    ends = len(gaps) - is_felt[::-1].argmax(axis=0)
    ended = begun = 0
    for t in progress(np.flatnonzero(is_felt.any(axis=1)), "finding residuals across the gaps"):
        while ends[ended] <= t:
            ended += 1
        live = slice(ended, begun)
        row, known = gaps[t, live], covariance[live, live]
        gain = known @ row
        error, variance = scores[t] - row @ guess[live], 1 + row @ gain
        if begun < len(starts) and t == starts[begun]:
            pivot = gaps[t, begun]
            guess[begun], covariance[begun, begun] = error / pivot, variance / pivot**2
            covariance[begun, live] = covariance[live, begun] = -gain / pivot
            residuals[t] = np.nan
            begun += 1
        else:
            guess[live] += gain * error / variance
            known -= np.outer(gain, gain / variance)
            residuals[t] = error / np.sqrt(variance)
    return residuals

"""A known model held against a series, which may have gaps: the likelihood, residuals and forecasts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ..core.output import finite, nearest_floats
from ..core.types import FloatArray
from ..io.ordering import following_index
from ..numeric.precision import square_root
from .forecast import Forecast, normal_quantile, predictions
from .gaps import Bridged, bridge
from .innovations import Innovations, Process, innovations

if TYPE_CHECKING:
    import pandas  # type: ignore[import-untyped, unused-ignore]


@dataclass(frozen=True, eq=False)
class Observed:
    """``series`` holds checked values in levels, with a filler at each place in ``missing``."""

    model: Process
    series: np.ndarray
    missing: Sequence[int] = ()

    def _bridged(self, found: Innovations, steps: int = 0) -> Bridged:
        """The values to forecast are gaps too, filled so that their residuals are zero."""
        places = [*self.missing, *range(len(self.series), len(self.series) + steps)]
        ar, operator = nearest_floats(self.model.ar), nearest_floats(self.model.operator)
        return bridge(np.pad(found.residuals, (0, steps))[:, None], found.band, ar, operator, places)

    @cached_property
    def _filtered(self) -> tuple[float, FloatArray]:
        """The log-determinant of the observed values for unit noise, and their residuals."""
        found = innovations(self.model, self.series)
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
        mean, error = predictions(self.model, self.series, steps)
        if self.missing:
            bridged = self._bridged(innovations(self.model, self.series, steps), steps)
            mean = mean - bridged.guesses[-steps:, 0]
            error = square_root(self.model.sigma2) * np.sqrt(bridged.variances[-steps:])
        with np.errstate(all="ignore"):
            mean, reach = mean + explained, normal_quantile(level) * error
            lower, upper = finite(np.array([mean - reach, mean + reach]), "the forecasts")
        return Forecast(mean, error, lower, upper, float(level), following_index(past, steps))

"""Which maximum a printed fit belongs to, and at which points its other numbers may have been computed."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core.types import FloatArray
from ...likelihood.design import Maximum
from .surface import Surface
from .table import FitTable

# How far below a maximum a fit may stop and be close, in log-likelihood: a third of a standard error.
# Of 404 fits by R and statsmodels, 95% stopped within 0.003, and nine past this.
SLACK = 0.05
SAME_HEIGHT = 1e-4
_LIKE_THE_REST = 10  # σ² stops no more than this many times as far below the maximum as the coefficients
_MISMATCH = 3.0  # the weight of a printed likelihood or variance that is not a maximum's own


@dataclass(frozen=True, eq=False)
class Box:
    """A point, and the two ends of each axis along which it is uncertain.

    ``blamed`` holds the places whose printed coefficients are taken to be wrong.
    """

    centre: FloatArray
    ends: list[FloatArray]
    blamed: Collection[int] = ()
    slack: float = SLACK  # how far below the maximum a searched σ² may put the fit


class Placing:
    """``peak`` is the maximum nearest to what is printed, and ``printed`` the best point of the cell."""

    def __init__(self, surface: Surface, table: FitTable, maxima: list[Maximum]) -> None:
        self.surface, self.table, self.top = surface, table, maxima[0]
        self.twins = [twin for x in maxima for twin in surface.twins(x)]
        self.peaks = [*maxima, *self.twins]
        self.peak = min(self.peaks, key=self.distance)
        self.printed, self.shortfall = self._within(())
        if self.shortfall > SLACK and np.isfinite(self.printed.loglikelihood):
            self._look_further()

    @cached_property
    def summit(self) -> Maximum:
        """Where a climb from the printed coefficients ends."""
        return self.surface.climbed(self.printed.vector)

    def offsets(self, point: Maximum) -> FloatArray:
        """How far each coefficient lies outside its cell, in about its standard errors."""
        return abs(point.vector - np.clip(point.vector, *self.table.bounds())) / self.surface.scales

    def distance(self, point: Maximum) -> float:
        """It grows slowly, so that one misprint does not outweigh the numbers that agree."""
        total = float(np.log1p(self.offsets(point) ** 2).sum())
        if height := self.table.number("loglikelihood"):
            total += _MISMATCH * (abs(float(height.value) - point.loglikelihood) > SLACK + height.unit)
        if variance := self.table.number("sigma2"):
            gap = max(abs(float(variance.value) - point.sigma2) - float(variance.unit), 0) / point.sigma2
            total += min(float(np.log1p(gap**2 * self.surface.objective.n / 2)), _MISMATCH)
        return total

    def _within(self, free: Collection[int]) -> tuple[Maximum, float]:
        """The best point of the cell with these places freed, and how far it is from being the peak."""
        vector, (low, high) = self.peak.vector, self.table.bounds(free)
        if ((low <= vector) & (vector <= high)).all():
            return self.peak, 0.0
        best = self.surface.climbed(vector, low, high)
        shortfall = self.peak.loglikelihood - best.loglikelihood
        if shortfall <= SLACK:  # a point as high as the peak may be on the side of another hill
            gain = self.surface.climbed(best.vector).loglikelihood - best.loglikelihood
            shortfall = max(abs(shortfall), gain)
        return best, shortfall

    def _look_further(self) -> None:
        """Try a maximum that the search missed."""
        if self.surface.is_maximum(self.summit):
            known = [x for x in self.peaks if abs(x.loglikelihood - self.summit.loglikelihood) < SAME_HEIGHT]
            climbed = min(known, key=self.distance, default=self.summit)
            is_near = self.summit.loglikelihood - self.printed.loglikelihood <= SLACK
            if is_near or self.distance(climbed) < self.distance(self.peak):
                self.peak = climbed
                self.printed, self.shortfall = self._within(())

    @cached_property
    def farthest(self) -> list[int]:
        """The places whose coefficients miss the peak, the farthest first."""
        offsets = self.offsets(self.peak)
        return [int(k) for k in np.argsort(-offsets) if offsets[k]]

    @cached_property
    def astray(self) -> list[int]:
        """The fewest of the farthest places without which the rest are within the slack."""
        count = 0
        while (self._within(self.farthest[:count])[1] if count else self.shortfall) > SLACK:
            count += 1
        return self.farthest[:count]

    @cached_property
    def _information(self) -> FloatArray:
        return self.surface.information(self.peak.vector)

    def _slack_steps(self, places: list[int]) -> FloatArray:
        """The half-axes of the ellipsoid within the slack, when only these places move."""
        curvatures, axes = np.linalg.eigh(self._information[np.ix_(places, places)])
        steps = np.zeros((len(places), len(self._information)))
        steps[:, places] = (axes * np.sqrt(2 * SLACK / np.maximum(abs(curvatures), SAME_HEIGHT))).T
        return steps * self.surface.scales

    def box(self, blamed: Collection[int] = (), share: float = 1.0) -> Box:
        """The rounding of the printed coefficients, the slack of the unprinted, a share of the blamed's."""
        centre = (self._within(blamed)[0] if blamed else self.printed).vector
        places = list(range(len(centre)))
        reach = np.diag(np.hypot.reduce(self._slack_steps(places), axis=0, initial=0))
        trusted, bounds = self.table.cell.keys() - set(blamed), self.table.bounds(blamed)
        ends = [np.clip(centre + side * reach[k], *bounds) for k in trusted for side in (-1, 1)]
        unprinted = [k for k in places if k not in self.table.cell]
        steps = [*self._slack_steps(unprinted), *share * self._slack_steps(list(blamed))]
        ends += [centre + side * step for step in steps for side in (-1, 1)]
        is_placed = self.table.is_complete and share * bool(blamed) < 1 and not (blamed and self.astray)
        return Box(centre, ends, blamed, min(SLACK, _LIKE_THE_REST * self.shortfall) if is_placed else SLACK)


def cell_box(table: FitTable) -> Box:
    """Without data there is the cell alone. What is not printed is NaN."""
    low, high = table.bounds()
    centre = (low + high) / 2
    return Box(
        centre, [centre + side * step for step in np.diag(np.nan_to_num(high - centre)) for side in (-1, 1)]
    )

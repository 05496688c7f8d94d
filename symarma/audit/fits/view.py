"""A fit at one point, as a program sees it that starts the likelihood in its own way."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...core.types import FloatArray
from ...likelihood.design import Design, Side
from ...numeric.levinson import roots_within
from ...numeric.second_order import autocovariances
from .predictions import (
    DIFFUSE_VARIANCE,
    Predictions,
    conditional_predictions,
    exact_predictions,
    polynomials,
    states,
    statsmodels_start,
)
from .surface import Surface

# "conditional" takes the first values as given, and "zero" puts zeros before them.
CONDITIONAL = ("conditional", "zero")
_UNCONSTRAINED = "statsmodels', all diffuse"  # with enforce_stationarity=False
OF_STATSMODELS = ("statsmodels'", _UNCONSTRAINED)
STARTS = ("exact", "R's", "statsmodels'", *CONDITIONAL)

_DIFFUSE_ROUNDING = 1e-6  # a start of 1e6 cancels six digits
_CANCELLATION = 2e-14
_WIDEST_START = 1e8  # times σ²; a wider one adds only rounding
_R_LARGEST_VARIANCE = 1e4  # R leaves a value out of the likelihood when its variance is this many σ²
_VARIANCE_RANGE = 10  # in logarithms, about the exact σ²
_ON_CIRCLE = 0.999  # the size of a characteristic root
_PRESAMPLE = 200  # backforecast shocks
_BATCH_ENTRIES = 2_000_000


@dataclass(frozen=True, eq=False)
class View:
    """``parameters`` are the values and then the regression. A *row* is those, and then σ²."""

    design: Design
    method: str
    start: str
    parameters: FloatArray
    stated_sigma2: float | None = None

    def predictions(self, rows: FloatArray, future: FloatArray | None = None) -> Predictions:
        design = self.design
        future = np.zeros((len(design.columns), 0)) if future is None else future
        if self.start in CONDITIONAL:
            return conditional_predictions(design, rows, self.start == "zero")
        step, parts = max(_BATCH_ENTRIES // max(states(design) ** 2, len(design.series)), 1), []
        for batch in np.split(rows, range(step, len(rows), step)):
            unit, first = np.eye(self.used_up), self.used_up - design.parametrization.lost
            start = DIFFUSE_VARIANCE * unit if self.start == "R's" else None
            if self.start in OF_STATSMODELS:
                unit[first:, first:] = statsmodels_start(design)
                start = np.minimum(DIFFUSE_VARIANCE / batch[:, -1:, None], _WIDEST_START) * unit
            parts.append(exact_predictions(design, batch, start, future))
        return Predictions(*map(np.concatenate, zip(*parts)))

    def counted(self, found: Predictions) -> tuple[FloatArray, FloatArray]:
        """The errors and the variances of the values that enter the likelihood."""
        kept = np.asarray(~np.isnan(found.errors).all(axis=0))
        if self.start == "R's":
            kept &= found.variances[0] < _R_LARGEST_VARIANCE
        elif self.start in OF_STATSMODELS:
            kept[: self.used_up] = False
        return found.errors[:, kept], found.variances[:, kept]

    def heights(self, rows: FloatArray, is_profiled: bool = False) -> tuple[FloatArray, FloatArray]:
        """The log-likelihoods and the mean squares. If profiled, the second stand for the rows' σ²."""
        found = self.predictions(rows)
        errors, variances = self.counted(found)
        squares = np.sum(errors**2 / variances, axis=1) / errors.shape[1]
        sigma2 = squares if is_profiled else rows[:, -1]
        total = errors.shape[1] * (np.log(2 * np.pi * sigma2) + squares / sigma2) + found.diffuse_logarithm
        return -(total + np.log(variances).sum(axis=1)) / 2, squares

    @property
    def used_up(self) -> int:
        return states(self.design) if self.start == _UNCONSTRAINED else self.design.parametrization.lost

    @property
    def is_unscaled(self) -> bool:
        """Whether the start does not grow with σ², so that no formula gives the best σ²."""
        return self.start in OF_STATSMODELS and self.used_up > 0

    @property
    def has_own_maximum(self) -> bool:
        """Whether its likelihood peaks elsewhere than the one that ``fit`` maximises."""
        if self.start in CONDITIONAL:
            return self.method != "css" or self.start == "zero" or bool(self.design.missing)
        return self.is_unscaled

    @cached_property
    def found(self) -> Predictions:
        return self.predictions(np.append(self.parameters, self.sigma2 if self.is_unscaled else 1)[None])

    @cached_property
    def n(self) -> int:
        return self.counted(self.found)[0].size

    @cached_property
    def sigma2(self) -> float:
        """The stated one, or else the one that maximises the likelihood."""
        if self.stated_sigma2 is not None:
            return self.stated_sigma2
        if not self.is_unscaled:
            errors, variances = self.counted(self.found)
            return float(np.sum(errors**2 / variances) / errors.size)
        from scipy.optimize import minimize_scalar

        exact = replace(self, start="exact").sigma2

        def cost(logarithm: float) -> float:
            return -float(self.heights(np.append(self.parameters, exact * np.exp(logarithm))[None])[0][0])

        bounds = (-_VARIANCE_RANGE, _VARIANCE_RANGE)
        return float(exact * np.exp(minimize_scalar(cost, bounds=bounds, method="bounded").x))

    @property
    def row(self) -> FloatArray:
        return np.append(self.parameters, self.sigma2)

    @cached_property
    def loglikelihood(self) -> float:
        return float(self.heights(self.row[None])[0][0])

    @cached_property
    def rounding(self) -> float:
        """The relative error that a wide start causes. That of statsmodels is widest if σ² is small."""
        if not self.used_up or self.start not in ("R's", *OF_STATSMODELS):
            return 0.0
        width = DIFFUSE_VARIANCE / np.float64(self.sigma2 if self.is_unscaled else 1)
        narrowed = self.level / _WIDEST_START * (width > _WIDEST_START)
        return float(_DIFFUSE_ROUNDING + width * _CANCELLATION + narrowed)

    @property
    def level(self) -> float:
        """The size of the series, in units of σ."""
        return float(abs(self.design.series.astype(float)).max() / np.sqrt(self.sigma2))

    @cached_property
    def polynomials(self) -> list[FloatArray]:
        return [side[0] for side in polynomials(self.design, self.parameters[None])]

    def reaches(self, side: Side, radius: float = _ON_CIRCLE) -> bool:
        """Whether a characteristic root of this side is at least so large."""
        return not roots_within(-self.polynomials[side == "ma"][None, 1:], radius)[0]

    @cached_property
    def shocks(self) -> FloatArray:
        """Their expected values given the whole differenced series, the backforecast ones first."""
        from scipy.linalg import solve_toeplitz
        from scipy.signal import lfilter

        design, (ar, ma) = self.design, self.polynomials
        centred = design.y - design.regressors @ self.parameters[design.size :]
        covariances = autocovariances(list(-ar[1:]), list(ma[1:]), 1.0, len(centred) - 1)
        weights = solve_toeplitz(covariances, centred, check_finite=False) * (np.nan if design.missing else 1)
        return lfilter(ma, ar, np.pad(weights[::-1], (0, _PRESAMPLE)))[::-1]


class ProgramSurface(Surface):
    """The likelihood of a view that has its own maximum."""

    def __init__(self, surface: Surface, view: View) -> None:
        vars(self).update(vars(surface))
        self.view = view

    @np.errstate(all="ignore")
    def evaluated(self, vectors: FloatArray) -> tuple[FloatArray, FloatArray]:
        rows = np.column_stack([vectors, np.full(len(vectors), self.view.sigma2)])
        heights, squares = self.view.heights(rows, is_profiled=not self.view.is_unscaled)
        return np.where(np.isfinite(heights), heights, -np.inf), squares

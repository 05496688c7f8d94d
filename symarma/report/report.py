"""The report of a fit: its checks, its forecast, and a page with plots."""

import os
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias, cast

import numpy as np

from ..core import limits
from ..core.errors import InputError, choose, quoted
from ..core.output import finite
from ..core.types import FloatArray
from ..estimate.observations import Index
from ..estimate.result import Fit
from ..io.files import write_text
from ..io.ordering import index_timeline
from ..io.reading import Observations
from ..likelihood.forecast import Forecast
from .findings import residual_warnings
from .page import html_page
from .tables import report_text

Transform: TypeAlias = Literal["log"] | None

TITLE = "ARMA study"
_FORECAST_STEPS = 12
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
_LOG_NOTE = (
    "The model, its residuals and the correlations are of the logarithms. A study or a command forecasts the "
    "mean of the series itself; in Python, this fit's own forecast and report stay in logarithms."
)


class Page:
    """How a `Report` shows itself. A `Study` has all its attributes, and shows itself alike."""

    def _folded(self) -> list[str]:
        """Further parts of the page."""
        return []

    def html(self, title: str = TITLE) -> str:
        """One self-contained page with the tables and plots.

        Parameters
        ----------
        title : str
            The page's heading, as plain text.

        Returns
        -------
        str
            The HTML.

        Raises
        ------
        InputError
            If matplotlib is not installed.
        """
        return html_page(cast(Report, self), title)

    def save(self, path: str | os.PathLike[str], title: str = TITLE) -> None:
        """Write the page of `html` to a file.

        Parameters
        ----------
        path : str or path
            The file. If writing fails, an existing one is kept as it was.
        title : str
            The page's heading, as plain text.

        Raises
        ------
        InputError
            If matplotlib is not installed, or the file cannot be written.
        """
        write_text(path, [self.html(title)])

    def __repr__(self) -> str:
        return report_text(cast(Report, self))


@dataclass(frozen=True, eq=False, repr=False)
class Report(Page):
    """The result of `Fit.report`. It prints as text, and saves as a page with plots.

    Attributes
    ----------
    fit : Fit
        The fit.
    forecast : Forecast or None
        Its forecast, in the series' own units.
    warnings : tuple of str
        Signs that the model does not suit the series, such as residuals that are not white noise.
    reason : str
        How the model was chosen, if `analyze` chose it.
    description : str
        What was read: the number of values and, where known, their column and span.
    notes : tuple of str
        What there is to say about the reading, such as that the series was put in time order.
    """

    fit: Fit
    forecast: Forecast | None
    warnings: tuple[str, ...]
    reason: str
    description: str
    notes: tuple[str, ...]
    _data: Observations


def season_of(data: Observations, period: int | None) -> int | None:
    """The period if given; or how many evenly spaced dates make a year, a week or a day."""
    if period is not None:
        return limits.whole(period, "period", limits.EXPANDED_ORDER, least=2)
    spacing = data.timeline and data.timeline.spacing
    return _PERIODS.get((spacing.unit, spacing.step)) if spacing and not spacing.gaps.size else None


def transformed(x: FloatArray, transform: Transform) -> FloatArray:
    if transform is None:
        return x
    choose(transform, ("log",), "transform")
    for place in np.flatnonzero(x <= 0):
        raise InputError(f"logarithms need positive values, but value {place + 1} is {x[place]:g}.")
    return np.log(x)


def _exponential(ahead: Forecast) -> Forecast:
    """The forecast of a series from that of its logarithms, which makes each value lognormal."""
    with np.errstate(all="ignore"):
        variance = ahead.standard_error**2
        mean = np.exp(ahead.mean + variance / 2)
        parts = np.array([mean, mean * np.sqrt(np.expm1(variance)), *np.exp([ahead.lower, ahead.upper])])
    mean, error, lower, upper = finite(parts, "the forecasts")
    return Forecast(mean, error, lower, upper, ahead.level, ahead.index)


def report_of(
    fit: Fit,
    data: Observations,
    period: int | None,
    forecast: Forecast | None = None,
    transform: Transform = None,
) -> Report:
    """The fit and any forecast are of the transformed data."""
    warnings = residual_warnings(fit, season_of(data, period), not transform) if fit._design else []
    if fit._design and not (forecast or fit._design.columns):
        forecast = fit.forecast(_FORECAST_STEPS)
    if transform:
        fit, forecast = replace(fit, notes=(*fit.notes, _LOG_NOTE)), forecast and _exponential(forecast)
    return Report(fit, forecast, tuple(warnings), "", data.description, data.notes, data)


def described(values: FloatArray, index: Index, name: object, notes: tuple[str, ...] = ()) -> Observations:
    """Values that came from Python, like those of a file."""
    timeline, name = index_timeline(index), name if isinstance(name, str) else ""
    column = name and f" from column {quoted(name)}"
    span = f", {timeline.span}" if timeline else ""
    description = f"Read {len(values):,} values{column}{span}." if len(values) else ""
    notes += timeline.gap_notes() if timeline else ()
    return Observations(values, timeline, notes, description, name=name)

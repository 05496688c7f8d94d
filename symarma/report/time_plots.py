"""Plots against time, at a series' own dates if it has any; and the frame that all plots share."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ..core.containers import as_vector
from ..core.errors import InputError, quoted
from ..core.tables import printable
from ..core.types import FloatArray, NumbersLike
from ..estimate.observations import observations
from ..io.dates import Timeline
from ..io.ordering import index_of, index_timeline
from ..io.reading import Observations
from ..likelihood.forecast import Forecast, require_forecast

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SAMPLE, MODEL, SIMULATED = "#555555", "#0072b2", "#d55e00"

_MOST_POINTS = 2000
_LONGEST_NAME = 40  # characters that fit beside an axis
_LEAST_PAST, _PAST_PER_STEP = 60, 5  # the values shown before a forecast


def require_matplotlib() -> None:
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise InputError(
            "plots need matplotlib.",
            advice="Install symarma's 'plot' extra, or run `pip install matplotlib`.",
        ) from None


def axes_for(ax: Axes | None) -> Axes:
    if ax is None:
        require_matplotlib()
        from matplotlib import pyplot

        ax = pyplot.subplots()[1]
    if not hasattr(ax, "spines"):
        raise InputError(f"ax must be a matplotlib Axes, not {quoted(ax)}.")
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def legend_above(ax: Axes) -> None:
    ax.legend(
        frameon=False, ncols=3, loc="lower center", bbox_to_anchor=(0.5, 1), fontsize="small", columnspacing=1
    )


def placed_in_time(values: NumbersLike | Observations) -> tuple[np.ndarray, FloatArray, Timeline | None]:
    """From the earliest value: where on the time axis each one goes, the values, and any dates."""
    if isinstance(values, Observations):
        x, timeline = values.values, values.timeline
    else:
        x, index = observations(as_vector(values, "the series"), missing="allow").floats, index_of(values)
        timeline = None if index is None or index.nlevels > 1 or index.hasnans else index_timeline(index)
    if timeline is None:
        return np.arange(1, len(x) + 1), x, None
    positions, ordered, _ = timeline.arranged("time")
    return ordered.clock, x[positions], ordered


def _times_ahead(times: np.ndarray, timeline: Timeline | None, ahead: Forecast) -> np.ndarray:
    if timeline and (own := index_timeline(ahead.index)):  # pandas knows holidays and clock changes
        return own.clock
    steps = len(ahead.mean)
    if timeline is not None and (labels := replace(timeline, quarters=False).following(steps)):
        return np.array(labels, "datetime64[us]")
    step = (times[-1] - times[0]) / (len(times) - 1) if len(times) > 1 else 1
    return times[-1] + step * np.arange(1, steps + 1)


def _draw(ax: Axes, times: np.ndarray, x: FloatArray, source: object, label: str | None = None) -> None:
    """The axis takes the name of the ``source`` of the values."""
    if len(x) <= _MOST_POINTS:
        style = ".-" if np.isnan(x).any() else "-"  # a value between two gaps is on no line
        ax.plot(times, x, style, color=SAMPLE, linewidth=0.8, label=label)
    else:
        starts = np.linspace(0, len(x), _MOST_POINTS // 2, endpoint=False).astype(int)
        lowest, highest = np.fmin.reduceat(x, starts), np.fmax.reduceat(x, starts)
        ax.fill_between(times[starts], lowest, highest, color=SAMPLE, linewidth=0.3, label=label)
    ax.set_xlabel("time")
    ax.set_ylabel(printable(str(getattr(source, "name", "") or "value"))[:_LONGEST_NAME], parse_math=False)
    if times.dtype.kind == "M":
        from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

        ticks = AutoDateLocator(minticks=3, maxticks=7)  # type: ignore[no-untyped-call]
        ax.xaxis.set_major_locator(ticks)
        ax.xaxis.set_major_formatter(ConciseDateFormatter(ticks))  # type: ignore[no-untyped-call]


def series(values: NumbersLike | Observations, ax: Axes | None = None) -> Axes:
    """Plot a series, with its mean and one standard deviation either side.

    A series of more than 2000 values shows as its envelope.

    Parameters
    ----------
    values : array_like
        The observations, in order of time. A pandas Series with dates is drawn at those dates.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    InputError
        If the series is malformed, or matplotlib is not installed.
    """
    times, x, _ = placed_in_time(values)
    ax = axes_for(ax)
    _draw(ax, times, x, values)
    mean, spread = float(np.nanmean(x)), float(np.nanstd(x))
    ax.axhline(mean, color=SIMULATED, linewidth=1, label="mean")
    for level, label in ((mean + spread, "± standard deviation"), (mean - spread, None)):
        ax.axhline(level, color=SIMULATED, linestyle=":", linewidth=1, label=label)
    legend_above(ax)
    return ax


def forecast(values: NumbersLike | Observations, ahead: Forecast, ax: Axes | None = None) -> Axes:
    """Plot a forecast with its intervals, after the end of its series.

    The last 60 values are shown, or five for each step ahead if that is more.

    Parameters
    ----------
    values : array_like
        The observations, in order of time. The dates of a pandas Series are shown and continued.
    ahead : Forecast
        The result of `Fit.forecast` or `ARMA.forecast` for that series.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    InputError
        If the series is malformed, `ahead` is no forecast, or matplotlib is not installed.
    """
    require_forecast(ahead)
    times, x, timeline = placed_in_time(values)
    ax, shown = axes_for(ax), max(_LEAST_PAST, _PAST_PER_STEP * len(ahead.mean))
    _draw(ax, times[-shown:], x[-shown:], values, "series")
    future = _times_ahead(times, timeline, ahead)
    ax.plot(future, ahead.mean, ".-", color=MODEL, markersize=4, linewidth=1, label="forecast")
    interval = f"{100 * ahead.level:g}% interval"
    # The edge keeps the interval of a single step visible.
    ax.fill_between(future, ahead.lower, ahead.upper, color=MODEL, alpha=0.2, linewidth=1, label=interval)
    legend_above(ax)
    return ax

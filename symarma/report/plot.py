"""Plots of correlations, spectra and roots."""

from __future__ import annotations

import math
from statistics import NormalDist
from typing import TYPE_CHECKING

import numpy as np

from ..algebra.formulas import has_symbols
from ..algebra.shape import shape_of
from ..core.errors import InputError
from ..core.series import as_floats
from ..core.types import FloatArray, Numbers, NumbersLike
from ..io.ordering import time_ordered
from ..process.model import ARMA
from ..statistics.lagged_sums import Divisor
from ..statistics.sample import sample_autocorrelation, sample_partial_autocorrelation
from .time_plots import MODEL, SAMPLE, SIMULATED, axes_for, legend_above, placed_in_time

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_GUIDE, _BARS = "#999999", "#bbbbbb"
_NORMAL_POINT = NormalDist().inv_cdf(0.975)
_MOST_BARS = 100  # more are no wider than lines, which are far quicker to draw
_CURVE_POINTS = 400
_CIRCLE_POINTS = 200
_BAND_WIDTH = 3  # the fewest frequencies that one point of the periodogram averages
_MOST_BANDS = 120
_LONGEST_STRETCH = 2**20  # of one Fourier transform, whose memory is several times that of its values
_DENSITY_FLOOR = 1e-6  # times the median; a zero would stretch the logarithmic axis without end


def _require_numbers(model: ARMA, with_variance: bool = False) -> None:
    if shape_of(model).symbols or (with_variance and has_symbols([model.sigma2])):
        raise InputError(
            "a model with symbols cannot be plotted.", advice="Give them values with model.subs."
        )


def _bars(ax: Axes, sample: FloatArray, first_lag: int) -> None:
    lags = np.arange(first_lag, len(sample))
    if len(lags) <= _MOST_BARS:
        ax.bar(lags, sample[first_lag:], width=0.5, color=_BARS, label="sample")
    else:
        ax.vlines(lags, 0, sample[first_lag:], color=_BARS, label="sample")


def _band(ax: Axes, count: int) -> None:
    """Lines between which 95% of the correlations of so many values of white noise lie."""
    for sign, label in ((1, "95% band of white noise"), (-1, None)):
        ax.axhline(sign * _NORMAL_POINT / count**0.5, color=MODEL, linestyle="--", linewidth=0.8, label=label)
    ax.margins(y=0.08)  # or a band beyond every bar would lie on the frame


def _label_lags(ax: Axes, quantity: str) -> None:
    ax.axhline(0, color=SAMPLE, linewidth=0.6)
    ax.locator_params(axis="x", integer=True)
    ax.set(xlabel="lag", ylabel=quantity)
    legend_above(ax)


def bars_in_band(sample: Numbers, count: int, quantity: str, ax: Axes) -> Axes:
    """From lag 1, since the correlation at lag 0 would dwarf the others."""
    _bars(ax, np.array(sample), first_lag=1)
    _band(ax, count)
    _label_lags(ax, quantity)
    return ax


def correlations(
    values: NumbersLike,
    model: ARMA | None = None,
    simulated: NumbersLike | None = None,
    lags: int = 20,
    divisor: Divisor = "n",
    ax: Axes | None = None,
) -> Axes:
    """Plot the sample correlations of a series, against a model's and those of a simulated series.

    Parameters
    ----------
    values : array_like
        The observations, in order of time. A pandas Series with dates is put in that order.
    model : ARMA, optional
        Its correlations are drawn as a line. Without one, the 95% band of white noise is drawn.
    simulated : array_like, optional
        A second series, whose correlations are drawn as crosses.
    lags, divisor
        As in `sample_autocovariance`.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    InputError
        If a series is malformed, constant or too short, the model has symbols,
        or matplotlib is not installed.
    NotStationaryError
        If the model is not stationary.
    """
    x = placed_in_time(values)[1]
    sample = np.array(sample_autocorrelation(x, lags, divisor))
    ax = axes_for(ax)
    _bars(ax, sample, first_lag=0)
    if model is None:
        _band(ax, len(x))
    else:
        _require_numbers(model)
        theory = np.array(model.autocorrelation(lags), float)
        ax.plot(theory, "o-", color=MODEL, markersize=3.5, linewidth=1, label="model")
    if simulated is not None:
        second = sample_autocorrelation(placed_in_time(simulated)[1], lags, divisor)
        ax.plot(np.array(second), "x", color=SIMULATED, label="simulated")
    _label_lags(ax, "correlation")
    return ax


def partial_correlations(values: NumbersLike, lags: int = 20, ax: Axes | None = None) -> Axes:
    """Plot the sample partial correlations from lag 1, with the 95% band of white noise, ±1.96/√n.

    Past lag p, those of an AR(p) keep to the same band.

    Parameters
    ----------
    values : array_like
        The observations, in order of time. A pandas Series with dates is put in that order.
    lags : int
        The last lag.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    InputError
        If the series is malformed, constant or too short, or matplotlib is not installed.
    """
    x = as_floats(time_ordered(values))
    return bars_in_band(sample_partial_autocorrelation(x, lags), len(x), "partial correlation", axes_for(ax))


def _smoothed_periodogram(x: FloatArray) -> list[list[float]]:
    """The centre and the mean power of each band of frequencies, on the scale of the spectral density.

    A very long series gives the mean of the periodograms of equal stretches.
    """
    from scipy.signal import welch

    length = len(x) // math.ceil(len(x) / _LONGEST_STRETCH)
    found = welch(x - x.mean(), 2 * np.pi, "boxcar", length, 0, detrend=False, return_onesided=False)
    count = np.clip(length // 2 // _BAND_WIDTH, 1, _MOST_BANDS)
    return [
        [band.mean() for band in np.array_split(abs(y[1 : length // 2 + 1]), count) if band.size]
        for y in found
    ]


def spectrum(model: ARMA, values: NumbersLike | None = None, ax: Axes | None = None) -> Axes:
    """Plot a model's spectral density from 0 to π, over the smoothed periodogram of a series.

    Parameters
    ----------
    model : ARMA
        The model.
    values : array_like, optional
        The series. Its periodogram is averaged in at most 120 bands.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    InputError
        If the series is malformed, the model has symbols, or matplotlib is not installed.
    NotStationaryError
        If the model is not stationary.
    """
    _require_numbers(model, with_variance=True)
    omega = np.linspace(0, np.pi, _CURVE_POINTS)
    density, ax = np.array(model.spectral_density(omega), float), axes_for(ax)
    if values is not None:
        frequencies, power = _smoothed_periodogram(as_floats(placed_in_time(values)[1]))
        ax.plot(frequencies, power, ".", color=_GUIDE, markersize=4, label="periodogram")
    ax.plot(omega, np.maximum(density, _DENSITY_FLOOR * np.median(density)), color=MODEL, label="model")
    ax.set(xlabel="frequency", ylabel="spectral density", yscale="log", xlim=(0, np.pi))
    ax.set_xticks([0, np.pi / 2, np.pi], ["0", "π/2", "π"])
    legend_above(ax)
    return ax


def roots(model: ARMA, ax: Axes | None = None) -> Axes:
    """Plot the characteristic roots, which lie inside the circle for a stationary, invertible model.

    Parameters
    ----------
    model : ARMA
        The model.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, on a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    InputError
        If the model has symbols, or matplotlib is not installed.
    LimitError
        If an order is past the limit for finding roots.
    """
    _require_numbers(model)
    ax, circle = axes_for(ax), np.exp(1j * np.linspace(0, 2 * np.pi, _CIRCLE_POINTS))
    ax.plot(circle.real, circle.imag, color=_GUIDE, linewidth=0.8)
    for found, label, marker, color in (
        (model.ar_roots, "AR", "x", MODEL),
        (model.ma_roots, "MA", "o", SIMULATED),
    ):
        z = np.array(found(characteristic=True), complex)
        ax.plot(z.real, z.imag, marker, color=color, fillstyle="none", label=label)
    ax.set(aspect="equal", xlabel="characteristic (inverse) roots: real part", ylabel="imaginary part")
    legend_above(ax)
    return ax

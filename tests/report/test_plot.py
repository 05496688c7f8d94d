"""What the plots draw, read back from their axes."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
import sympy
from matplotlib.figure import Figure
from scipy.signal import periodogram
from statsmodels.tsa.stattools import acf

import symarma as sa


@pytest.fixture
def ax():
    return Figure().subplots()


def drawn(ax, label):
    (line,) = (line for line in ax.lines if line.get_label() == label)
    return line.get_xydata().T


def test_the_periodogram_is_scipys_averaged_in_bands(ax):
    model = sa.ARMA([0.5], [0.3], 2, 10)
    x = model.simulate(301, seed=1)
    assert sa.plot.spectrum(model, x, ax) is ax
    expected = np.array(periodogram(x, fs=2 * np.pi, return_onesided=False))[:, 1:151]
    assert drawn(ax, "periodogram") == pytest.approx(expected.reshape(2, 50, 3).mean(axis=2))


@pytest.mark.parametrize("stretch", [50_000, 7_000])
def test_the_periodogram_and_the_density_share_a_scale(ax, stretch, monkeypatch):
    monkeypatch.setattr("symarma.report.plot._LONGEST_STRETCH", stretch)
    model = sa.ARMA([0.5], [], 2)
    sa.plot.spectrum(model, model.simulate(50_000, seed=1), ax)
    omega, density = drawn(ax, "model")
    assert density == pytest.approx(2 / (2 * np.pi * (1.25 - np.cos(omega))))
    centres, power = drawn(ax, "periodogram")
    assert np.mean(power / np.interp(centres, omega, density)) == pytest.approx(1, abs=0.03)


def test_correlations(ax):
    model = sa.ARMA(["0.5"])
    x, simulated = model.simulate(100, seed=1), model.simulate(100, seed=2)
    assert sa.plot.correlations(x, model, simulated, lags=4, ax=ax) is ax
    assert [bar.get_height() for bar in ax.patches] == pytest.approx(acf(x, nlags=4))
    assert drawn(ax, "model").tolist() == [[0, 1, 2, 3, 4], [1, 1 / 2, 1 / 4, 1 / 8, 1 / 16]]
    assert drawn(ax, "simulated")[1] == pytest.approx(acf(simulated, nlags=4))


def test_many_correlations_are_drawn_as_lines(ax):
    x = sa.ARMA([0.5]).simulate(400, seed=1)
    sa.plot.correlations(x, lags=300, ax=ax)
    tops = np.array([segment[1] for segment in ax.collections[0].get_segments()])
    assert tops[:, 0].tolist() == list(range(301)) and not ax.patches
    assert tops[:, 1] == pytest.approx(acf(x, nlags=300))


def test_a_dated_series_is_put_in_time_order(ax):
    model = sa.ARMA([0.8])
    x = model.simulate(60, seed=1)
    shuffled = pd.Series(x, pd.date_range("2000", periods=60)).sample(frac=1, random_state=0)
    sa.plot.correlations(shuffled, model, shuffled, lags=3, ax=ax)
    assert [bar.get_height() for bar in ax.patches] == pytest.approx(acf(x, nlags=3))
    assert drawn(ax, "simulated")[1] == pytest.approx(acf(x, nlags=3))
    found, true = (sa.plot.spectrum(model, values, Figure().subplots()) for values in (shuffled, x))
    assert drawn(found, "periodogram") == pytest.approx(drawn(true, "periodogram"))


def test_roots_are_the_characteristic_ones(ax):
    assert sa.plot.roots(sa.ARMA([0, -0.25], [0.8]), ax) is ax
    assert sorted(drawn(ax, "AR").T.tolist()) == [[0, -0.5], [0, 0.5]]
    assert drawn(ax, "MA").T.tolist() == [[-0.8, 0]]


def test_a_short_series_is_drawn_whole_with_its_mean_and_spread(ax):
    assert sa.plot.series([1, 5, 1, 5], ax) is ax
    values, *levels = ax.lines
    assert values.get_xydata().tolist() == [[1, 1], [2, 5], [3, 1], [4, 5]]
    assert sorted(line.get_ydata()[0] for line in levels) == [1, 3, 5]


def test_the_envelope_of_a_long_series_keeps_its_extremes(ax):
    x = np.random.default_rng(0).normal(size=10_007)
    heights = sa.plot.series(x, ax).collections[0].get_paths()[0].vertices[:, 1]
    assert (heights.min(), heights.max()) == (x.min(), x.max())


def test_a_model_with_symbols_is_refused(ax):
    model = sa.ARMA([sympy.Symbol("a")])
    for draw in (sa.plot.roots, sa.plot.spectrum, partial(sa.plot.correlations, range(30))):
        with pytest.raises(sa.InputError, match="symbols cannot be plotted"):
            draw(model, ax=ax)


def test_a_forecast_is_drawn_at_its_own_dates(ax):
    workdays = pd.offsets.CustomBusinessDay(holidays=["2024-12-25"])
    dates = pd.date_range(end="2024-12-23", periods=30, freq=workdays)
    model = sa.ARMA([0.5])
    series = pd.Series(model.simulate(30, seed=1), dates)
    sa.plot.forecast(series, model.forecast(series, 3), ax)
    (line,) = (line for line in ax.lines if line.get_label() == "forecast")
    assert pd.DatetimeIndex(line.get_xdata()).day.tolist() == [24, 26, 27]

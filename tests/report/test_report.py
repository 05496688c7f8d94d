"""The study's recommendation, its warnings, and the dates of its tables and plots."""

import io
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.arima.model import ARIMA
from statsmodels.tsa.stattools import pacf

import symarma as sa
from symarma.io.reading import read_observations

AR1 = sa.ARMA([0.6], mean=10).simulate(200, seed=2)


def months(values):
    return pd.Series(values, pd.period_range("1990-01", periods=len(values), freq="M"))


def line(ax, label):
    (found,) = (each for each in ax.lines if each.get_label() == label)
    return found


def test_the_study_leads_with_the_likelihood_fit():
    study, peer = sa.analyze(AR1, 2, 1), ARIMA(AR1, order=(1, 0, 0)).fit(cov_type="approx")
    assert study.recommended.method == "ml" and study.recommended.bic == pytest.approx(peer.bic, abs=1e-4)
    assert study.forecast.mean == pytest.approx(peer.forecast(12), abs=1e-3)
    assert study.selection.method == "moments" and study.warnings == ()
    text = repr(study)
    assert text.index("ARMA(1,0)") < text.index("Forecast")
    assert "Sample moments" in study.comparison() and "Sample moments" not in text
    shown = [float(x) for x in re.search(r"\nar1 +(\S+) +(\S+)", text).groups()]
    assert shown == pytest.approx([peer.params[1], peer.bse[1]], abs=2e-4)
    shown = [float(x) for x in re.search(r"\n\+1 +(\S+) +(\S+) +(\S+)", text).groups()]
    assert shown == pytest.approx([peer.forecast(1)[0], *peer.get_forecast(1).conf_int()[0]], abs=6e-3)


def test_residuals_that_are_not_white_are_warned_of():
    x = sa.ARMA([0, 0, 0, 0, 0.25]).simulate(200, seed=1)
    study = sa.analyze(x, 1, 0)
    fitted = sum(study.recommended.model.order)
    peer = acorr_ljungbox(study.recommended.residuals, [10 + fitted], model_df=fitted)
    assert f"p-value {peer.lb_pvalue.item():.4f} " in study.warnings[-1]
    assert "not white" in study.warnings[-1] and "not white" in repr(study)


def test_a_weak_season_is_not_differenced_but_is_warned_of():
    x = sa.ARMA([], [0] * 11 + [0.45]).simulate(300, seed=3)
    assert sa.analyze(x, 0, 0).warnings == ()
    study = sa.analyze(months(x), 0, 0)
    assert study.recommended.observations == 300 and "at 24 lags" in study.warnings[-1]


@pytest.mark.parametrize("drift, names", [(0, ["sigma2"]), (0.5, ["mean", "sigma2"])])
def test_a_random_walk_is_differenced(drift, names):
    x = np.random.default_rng(1).normal(drift, size=200).cumsum()
    study = sa.analyze(x, 1, 0)
    assert list(study.recommended.estimates) == names and "ARIMA(0,1,0)" in repr(study)
    slope = np.diff(x).mean() if drift else 0
    assert study.forecast.mean == pytest.approx(x[-1] + slope * np.arange(1, 13))


def test_a_strong_season_gets_the_airline_model():
    season = np.tile(10 * np.sin(np.arange(12)), 12)
    x = season + sa.ARMA.parse("(1 - B)(1 - B^12) X = (1 - 0.3 B)(1 - 0.6 B^12) e").simulate(144, seed=1)
    study = sa.analyze(months(x), 1, 1)
    assert "ARIMA(0,1,1)(0,1,1)[12]" in repr(study)
    peer = ARIMA(np.diff(x[12:] - x[:-12]), order=(0, 0, 1), seasonal_order=(0, 0, 1, 12), trend="n").fit()
    assert list(study.recommended.estimates.values()) == pytest.approx(peer.params, abs=1e-3)


@pytest.mark.parametrize("x", [np.arange(60.0), np.tile([1.0, 5, 2, 7], 15), np.array([1.0, 3, 2, 5, 4])])
def test_an_exact_line_or_cycle_or_a_few_values_still_have_a_study(x):
    study = sa.analyze(months(x), 1, 1, lags=2)
    assert study.recommended.observations == len(x) and "Forecast" in repr(study)


@pytest.mark.parametrize("seed", range(5))
def test_a_random_walk_is_warned_of(seed):
    x = np.random.default_rng(seed).normal(size=500).cumsum()
    assert "non-stationary" in sa.analyze(x, 1, 0).warnings[0]


@pytest.mark.parametrize(
    "criterion, heading", [("samara", "sum of squared errors"), ("tovstik", "RMS error"), ("bic", "bic")]
)
def test_the_study_names_its_scores_in_words(criterion, heading):
    assert re.search(f"status +{heading} +sigma2", sa.analyze(AR1, 1, 0, criterion=criterion).comparison())


def test_a_p_value_is_never_shown_as_zero():
    study = sa.analyze(sa.ARMA([0.2, 0, -0.8]).simulate(3000, seed=1), 1, 0)
    assert re.search("residuals +< 0.0001", study.comparison())
    assert "p-value < 0.0001 at" in study.warnings[0]


def test_a_growing_spread_is_warned_of():
    x = np.random.default_rng(1).normal(size=200) * np.linspace(1, 8, 200)
    assert "spread of the residuals" in sa.analyze(x, 0, 0).warnings[-1]


def test_white_noise_is_the_best_of_no_class():
    study = sa.analyze(sa.ARMA([0.8]).simulate(300, seed=1), 1, 1)  # no MA(1) has this correlation
    assert [best.name for best in study.best] == ["AR(1)", "ARMA(1,1)"]
    assert re.search("0,1 +does not exist", study.comparison())
    assert [best.name for best in sa.analyze(AR1 * (-1) ** np.arange(200) % 1, 0, 1).best] == ["MA(1)"]


def test_a_files_column_and_dates_are_shown_as_text():
    rows = "".join(f"{1900 + i // 4}Q{i % 4 + 1},{x}\n" for i, x in enumerate(AR1))
    study = sa.analyze(read_observations(io.StringIO("date,<i>flow\n" + rows)), 1, 0)
    assert repr(study).startswith("Read 200 values from column '<i>flow', 1900Q1 to 1949Q4.")
    page = study.html("<u>")
    assert "&lt;i&gt;flow" in page and "<i>" not in page and "<u>" not in page
    assert "<td>1950Q1</td>" in page and "partial correlations" in page
    assert page.index("The model") < page.index("<details><summary>Comparison") < page.index("Sample moments")


def test_a_pandas_series_gives_its_name_and_dates():
    text = repr(sa.analyze(months(AR1).rename("a\x1bb")[::-1], 1, 0))
    assert "1990-01 to 2006-08" in text and "\n2006-09 " in text and "\x1b" not in text


def test_partial_correlations_and_their_band():
    ax = sa.plot.partial_correlations(AR1, 5, Figure().subplots())
    assert [bar.get_height() for bar in ax.patches] == pytest.approx(pacf(AR1, 5, "ldb")[1:])
    assert [bar.get_center()[0] for bar in ax.patches] == [1, 2, 3, 4, 5]
    levels = sorted(each.get_ydata()[0] for each in ax.lines)
    assert levels == pytest.approx([-1.96 / 200**0.5, 0, 1.96 / 200**0.5], rel=1e-4)


@settings(max_examples=12, deadline=None, derandomize=True)
@given(st.sampled_from(["YS", "QS", "ME", "W", "B", "h"]), st.integers(1, 5), st.booleans())
def test_plots_show_and_continue_the_dates(frequency, steps, backwards):
    dates = pd.date_range("1990-01-01", periods=20 + steps, freq=frequency)
    series = pd.Series(AR1[:20], dates[:20])[:: -1 if backwards else 1]
    ahead = sa.ARMA([0.6], mean=10).forecast(AR1[:20], steps)
    ax = sa.plot.forecast(series, ahead, Figure().subplots())
    for label, times, values in (("series", dates[:20], AR1[:20]), ("forecast", dates[20:], ahead.mean)):
        assert (line(ax, label).get_xdata() == times).all()
        assert (line(ax, label).get_ydata() == values).all()
    assert set(ax.collections[0].get_paths()[0].vertices[:, 1]) == {*ahead.lower, *ahead.upper}
    assert (sa.plot.series(series, Figure().subplots()).lines[0].get_xdata() == dates[:20]).all()


def test_a_forecast_without_dates_follows_the_positions():
    ax = sa.plot.forecast(AR1, sa.ARMA([0.6]).forecast(AR1, 2), Figure().subplots())
    assert line(ax, "forecast").get_xdata().tolist() == [201, 202]
    with pytest.raises(sa.InputError, match="expected a Forecast"):
        sa.plot.forecast(AR1, 2)

"""The report of any fit; and a study's period, logarithms and gaps."""

import io
import re

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy.stats import lognorm

import symarma as sa

AR1 = sa.ARMA([0.6], mean=10).simulate(200, seed=2)
TREND = np.linspace(0, 2, 200) + (AR1 - 10) / 20


def suggests_logs(report):
    return any("logarithms" in warning for warning in report.warnings)


def test_a_report_has_the_fits_forecast_dates_and_name():
    fit = sa.fit(pd.Series(AR1, pd.period_range("1990-01", periods=200, freq="M"), name="flow"), 1, 0)
    assert fit.report().forecast.mean == pytest.approx(fit.forecast(12).mean)
    text = repr(fit.report(fit.forecast(2)))
    assert "column 'flow'" in text and text.splitlines()[-1].startswith("2006-10 ")


def test_without_a_future_or_a_series_there_is_no_forecast():
    assert sa.fit(AR1, 1, 0, regressors={"trend": np.arange(200)}).report().forecast is None
    report = sa.fit_covariances([2, 1], 1, 0).report()
    assert report.forecast is None and report.html().count("<img") == 1


def test_a_reports_period_finds_a_season_in_the_residuals():
    fit = sa.fit(sa.ARMA([], [0] * 11 + [0.45]).simulate(300, seed=3), 0, 0)
    assert fit.report().warnings == () and "at 24 lags" in fit.report(period=12).warnings[0]


def test_the_forecast_of_logarithms_is_lognormal():
    found = sa.analyze(np.exp(AR1), 1, 0, transform="log").forecast
    logs = sa.fit(AR1, 1, 0).forecast(12)
    law = lognorm(logs.standard_error, scale=np.exp(logs.mean))
    expected = np.array([law.mean(), law.std(), *law.interval(0.95)])
    assert [found.mean, found.standard_error, found.lower, found.upper] == pytest.approx(expected, rel=1e-5)


def test_the_airline_passengers_agree_with_r(reference_data):
    x = np.loadtxt(reference_data / "r" / "AirPassengers.txt")
    study = sa.analyze(x, 1, 1, period=12, transform="log")
    assert "ARIMA(0,1,1)(0,1,1)[12]" in repr(study) and "of the logarithms" in repr(study)
    # R's forecast(Arima(..., lambda=0), biasadj=TRUE), with the maximum-likelihood sigma2.
    assert study.forecast.mean[[0, 11]] == pytest.approx([450.7259, 478.8303], abs=0.01)


@pytest.mark.parametrize("value", [0, -1])
def test_a_value_without_a_logarithm_is_named(value):
    with pytest.raises(sa.InputError, match=f"value 201 is {value}"):
        sa.analyze([*AR1, value], transform="log")


@pytest.mark.parametrize(
    "x, expected",
    [
        (np.exp(TREND), True),
        (1 + TREND, False),
        (np.exp(TREND) - 1.5, False),  # some values are negative
    ],
)
def test_logarithms_are_suggested_where_the_spread_grows_with_the_level(x, expected):
    assert suggests_logs(sa.fit(x, 1, 0, d=1).report()) == expected


def test_logarithms_are_not_suggested_twice():
    assert not suggests_logs(sa.analyze(np.exp(np.exp(TREND)), 1, 0, transform="log"))


def test_the_recommended_fit_does_not_invent_missing_values():
    x = np.where(np.arange(200) % 7 == 3, np.nan, AR1)
    expected = sa.fit(x, 1, 0, missing="allow").loglikelihood
    assert sa.analyze(x, 1, 0, missing="allow").fit.loglikelihood == pytest.approx(expected)
    with pytest.raises(sa.InputError, match="missing"):
        sa.analyze(x)


def test_the_comparison_calls_no_model_best_and_marks_those_that_fail():
    text = sa.analyze(sa.ARMA([0.2, 0, -0.8]).simulate(300, seed=1), 1, 0).comparison()
    assert "(fails)" in text and not re.search(r"\bbest\b", text, re.I)
    assert "(fails)" not in sa.analyze(AR1, 1, 0).comparison()


def test_a_files_dates_and_name_reach_the_axes():
    x = sa.read_series(io.StringIO("date,$a_$\n2019Q3,1.5\n2019Q4,2.5\n2020Q1,0.5\n"), dates=True)
    assert list(x.index.strftime("%Y-%m-%d")) == ["2019-07-01", "2019-10-01", "2020-01-01"]
    label = sa.plot.series(x, Figure().subplots()).yaxis.label
    assert label.get_text() == "$a_$" and not label.get_parse_math()
    with pytest.raises(sa.InputError, match="no dates"):
        sa.read_series(io.StringIO("1\n2\n"), dates=True)


def test_a_plot_of_roots_says_which_they_are():
    assert "inverse" in sa.plot.roots(sa.ARMA([0.5]), Figure().subplots()).get_xlabel()


def test_residuals_are_drawn_at_the_times_of_their_values(monkeypatch):
    drawn = {}
    monkeypatch.setattr("symarma.report.time_plots.series", lambda data, ax: drawn.update({data.name: data}))
    fit = sa.fit(AR1.cumsum(), 0, 0, d=2)
    fit.report().html()
    assert np.array_equal(drawn["residual"].values, [np.nan, np.nan, *fit.residuals], equal_nan=True)


def test_a_period_is_suggested_only_where_none_is_known():
    fit = sa.fit(sa.ARMA([], [0, 0, 0, 0.8]).simulate(200, seed=3), 0, 0)
    assert "give its period" in fit.report().warnings[0]
    assert "give its period" not in fit.report(period=4).warnings[0]


def test_a_series_with_gaps_is_drawn_but_has_no_periodogram():
    x = np.where(np.arange(200) == 190, np.nan, AR1)
    fit = sa.fit(x, 1, 0, missing="allow")
    ax = sa.plot.forecast(x, fit.forecast(3), Figure().subplots())
    assert np.array_equal(ax.lines[0].get_ydata(), x[-60:], equal_nan=True)
    with pytest.raises(sa.InputError, match="missing"):
        sa.plot.spectrum(fit.model, x, Figure().subplots())


def test_calendar_quarters_are_forecast_as_quarters():
    fit = sa.fit(pd.Series(AR1, pd.period_range("1950Q1", periods=200, freq="Q")), 1, 0)
    assert repr(fit.report(fit.forecast(2))).splitlines()[-1].startswith("2000Q2 ")


def test_a_study_keeps_the_dates_and_tells_of_one_that_is_absent():
    x = pd.Series(AR1, pd.period_range("1990-01", periods=200, freq="M"), name="flow")
    again = repr(sa.analyze(x, 1, 0).recommended.report())
    assert "column 'flow'" in again and again.splitlines()[-1].startswith("2007-08 ")
    with pytest.warns(sa.SymarmaWarning, match="gap"):
        fit, study = sa.fit(x.drop(x.index[5]), 1, 0), sa.analyze(x.drop(x.index[5]), 1, 0)
    for report in (fit.report(), study):
        assert repr(report).count("gap between 1990-05 and 1990-07") == 1

"""Fits at the unit circle, of dated and short series, and with options that make no sense."""

import warnings

import numpy as np
import pytest
import sympy
from scipy.linalg import toeplitz
from scipy.signal import lfilter

import symarma as sa
from symarma.core import limits
from symarma.core.errors import SymarmaWarning
from symarma.io.ordering import time_ordered

pd = pytest.importorskip("pandas")
SERIES = sa.ARMA([0.6], [0.3]).simulate(60, seed=1)


def ma1_costs(x, method, thetas):
    """Each method's objective from its definition, in units of log-likelihood."""
    n = len(x)
    if method == "css":
        return np.array([n / 2 * np.log(np.sum(lfilter([1], [1, t], x) ** 2)) for t in thetas])
    values, vectors = np.linalg.eigh(toeplitz(np.eye(n)[1]))
    spectra = 1 + thetas[:, None] ** 2 + thetas[:, None] * values
    squares = ((x @ vectors) ** 2 / spectra).sum(axis=1)
    return n / 2 * np.log(squares) + (method == "ml") * np.log(spectra).sum(axis=1) / 2


@pytest.mark.parametrize("method", ["ml", "css", "uls"])
def test_an_optimum_on_the_circle_is_found_exactly(method):
    found = sa.fit([1.0, -2, 2, -1, 1, -2, 1, 0], 0, 1, method, mean=False)
    assert found.model.ma == (-1,) and "MA root" in found.notes[0] and found.standard_errors is None


@pytest.mark.parametrize(("method", "runs"), [("ml", 40), ("css", 20), ("uls", 6)])
def test_short_fits_match_a_fine_grid(method, runs):
    grid = np.linspace(-1, 1, 1001)
    for seed in range(runs):
        x = sa.ARMA(ma=[-0.9]).simulate(20, seed=seed)
        found, costs = sa.fit(x, 0, 1, method, mean=False), ma1_costs(x, method, grid)
        theta = np.array(found.model.ma)
        assert ma1_costs(x, method, theta)[0] <= costs.min() + 1e-7
        assert (abs(theta[0]) == 1) == (abs(grid[costs.argmin()]) == 1) == bool(found.notes)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "index",
    [
        pd.date_range("1990-01-31", periods=60, freq="ME"),
        pd.date_range("2021-10-30", periods=60, freq="h", tz="Europe/Berlin"),
        pd.date_range("2021-03-01", periods=60, freq="D", tz="Europe/Berlin"),
        pd.bdate_range("2021-03-01", periods=60),
        pd.period_range("1990Q1", periods=60, freq="Q"),
    ],
)
def test_a_dated_series_is_fitted_in_time_order(index):
    rising, plain = pd.Series(SERIES, index), sa.fit(SERIES, 1, 0)
    assert sa.fit(rising, 1, 0).notes == ()
    for series in (rising[::-1], rising.sample(frac=1, random_state=0)):
        found = sa.fit(series, 1, 0)
        assert found.model == plain.model and found.forecast(1).mean == plain.forecast(1).mean
        assert len(found.notes) == 1 and "put in time order" in found.notes[0]


def test_order_and_gaps_are_reported_once_and_repeats_refused():
    series = pd.Series(SERIES, pd.date_range("2020-01-01", periods=61).delete(9))[::-1]
    for run in (sa.select_order, sa.analyze):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            assert repr(run(series, 1, 1)).count("put in time order") == 1
        assert len(caught) == 1 and "between 2020-01-09 and 2020-01-11" in str(caught[0].message)
    with pytest.warns(SymarmaWarning, match="newest to oldest"):
        assert time_ordered(series[:20]).tolist() == SERIES[40:].tolist()
    with pytest.raises(sa.InputError, match=r"series\[0\] and series\[60\]"):
        sa.fit(pd.concat([series, series]), 1, 0)
    with pytest.raises(sa.InputError, match="missing"):
        sa.fit(pd.Series(SERIES, series.index.insert(3, pd.NaT)[:60]), 1, 0)


def test_orders_too_large_for_a_short_series_are_marked():
    trials = sa.select_order([3, 1, 4, 1, 5, 9, 2], 2, 2).trials
    assert [(t.p, t.q) for t in trials if t.status != "fitted"] == [(2, 2)]
    assert trials[-1].status == "too large" and "8 values" in trials[-1].reason
    with pytest.raises(sa.InputError, match="too short"):
        sa.select_order([3, 1, 4])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"divisor": "bogus"}, "unknown divisor"),
        ({"lags": -5}, "at least 1"),
        ({"mean": 1e300}, "so far from the series"),
        ({"mean": -(10**400)}, "so far from the series"),
    ],
)
def test_bad_and_unused_options_are_refused(options, message):
    with pytest.raises(sa.InputError, match=message):
        sa.select_order(SERIES, 1, 0, **options)


@pytest.mark.parametrize("options", [{"lags": 5}, {"divisor": "n-k"}])
def test_an_option_without_effect_is_a_warning(options):
    with pytest.warns(sa.SymarmaWarning, match="has no use"):
        sa.select_order([3, 1, 4, 1, 5, 9, 2, 6], 1, 0, **options)


def test_a_model_takes_a_dated_series_in_time_order():
    series = pd.Series([3.0, 2.0, 1.0], pd.date_range("2020-01-01", periods=3)[::-1])
    with pytest.warns(sa.SymarmaWarning, match="time order"):
        assert sa.ARMA([0.5]).forecast(series, 1).mean == [1.5]


@pytest.mark.parametrize(
    ("rows", "work"),
    [
        (3, lambda: sa.fit(SERIES, 5, 0)),
        (8, lambda: sa.fit(SERIES, 0, 1, seasonal=(0, 0, 1, 4), regressors=range(60))),
    ],
)
def test_the_size_of_a_search_is_limited(monkeypatch, rows, work):
    monkeypatch.setattr(limits, "SEARCH_CELLS", len(SERIES) * rows)
    work()
    monkeypatch.setattr(limits, "SEARCH_CELLS", len(SERIES) * rows - 1)
    with pytest.raises(sa.LimitError):
        work()


def test_a_grid_past_a_limit_is_refused_before_any_fit(monkeypatch):
    monkeypatch.setattr("symarma.estimate.selection.fit_design", None)
    monkeypatch.setattr(limits, "SEARCH_CELLS", 60 * 4)
    with pytest.raises(sa.LimitError, match="length of the series"):
        sa.select_order(SERIES, 3, 1)


DIGITS_OF_PI = np.array([3.0, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8])


@pytest.mark.parametrize(
    "x, arguments, options, error, cause",
    [
        (1e200 * DIGITS_OF_PI, (1, 0), {}, sa.InputError, "outside the range of float64"),
        (DIGITS_OF_PI, (1, 0, "yule-walker"), {}, sa.InputError, "the method 'moments'"),
        ([sympy.sqrt(2), 1, 3, 2, 5, 1], (1, 0), {"digits": 20}, sa.InputError, "rational data only"),
        (DIGITS_OF_PI, (6, 0, "quasi-ml"), {}, sa.InputError, "more than 12 values"),
        (
            DIGITS_OF_PI,
            (0, 0),
            {"regressors": {1: range(12), "1": DIGITS_OF_PI[::-1]}},
            sa.InputError,
            "same name",
        ),
        ([1, 0, 0, 0, 0, 0, -1], (2, 0, "quasi-ml"), {}, sa.NoSolutionError, "singular"),
        ([1, 0, 0, 0, -1, 0, 0, 0], (1, 1, "innovations"), {"recursions": 2}, sa.NoSolutionError, "singular"),
    ],
)
def test_a_fit_that_cannot_be_made_says_why(x, arguments, options, error, cause):
    with pytest.raises(error, match=cause):
        sa.fit(x, *arguments, **options)


def test_a_criterion_of_correlations_takes_no_regressors():
    with pytest.raises(sa.InputError, match="takes no regressors"):
        sa.select_order(DIGITS_OF_PI, 1, 1, criterion="tovstik", regressors=np.arange(12))


def test_a_selection_survives_a_best_fit_that_cannot_be_proved():
    overdifferenced = np.diff(np.random.default_rng(1).normal(size=30))
    with pytest.warns(SymarmaWarning, match="stays in float64: .* boundary"):
        best = sa.select_order(overdifferenced, 1, 1, digits=20).best
    assert not best.model.ar and best.model.ma == pytest.approx([-1]) and isinstance(best.model.sigma2, float)


def test_a_lag_that_the_gaps_leave_no_pair_for_cannot_be_tested():
    x = np.full(23, np.nan)
    x[::2] = DIGITS_OF_PI
    with pytest.raises(sa.InputError, match="only 0 of the 1 lags"):
        sa.fit(x, 0, 0, missing="allow").ljung_box(1)


def test_a_holiday_is_noted_and_no_weekly_season_is_assumed():
    days = pd.bdate_range("2023-01-02", periods=100)
    week = pd.Series(np.tile([110, 100, 100, 100, 90], 20) + np.random.default_rng(1).normal(size=100), days)
    assert "lag 5" in sa.analyze(week, 1, 1).reason
    with pytest.warns(sa.SymarmaWarning, match="shifts any season"):
        study = sa.analyze(week.drop(days[97]), 1, 1)
    assert "lag 5" not in study.reason and study.forecast.index[0] == pd.Timestamp("2023-05-22")


@pytest.mark.filterwarnings("error")
def test_a_falling_index_without_dates_gets_a_warning():
    years = pd.Series(SERIES, range(1950, 2010))
    for series in (years[::-1], years.set_axis(years.index.astype(str))[::-1]):
        with pytest.warns(sa.SymarmaWarning, match="The index falls"):
            sa.fit(series, 1, 0)
    for series in (years, pd.Series(SERIES)[::-1], pd.Series(SERIES, ["A"] * 60)):
        sa.fit(series, 1, 0)


@pytest.mark.parametrize(
    "index, label",
    [
        (pd.period_range("1871", periods=60, freq="Y-JUN"), "1931"),
        (pd.period_range("2002Q1", periods=60, freq="Q-MAR"), "2017Q1"),
        (pd.date_range(end="2021-03-28 01:00", periods=60, freq="h", tz="Europe/Berlin"), "2021-03-28 03:00"),
        (pd.date_range("2020", periods=60, freq="10ns"), "2020-01-01 00:00:00.000000600"),
    ],
)
def test_a_report_labels_its_forecast_as_pandas_does(index, label):
    table = str(sa.fit(pd.Series(SERIES, index), 1, 0).report()).splitlines()
    assert table[-12].startswith(label)


@pytest.mark.parametrize("unit", ["s", "us", "ns"])
def test_hours_have_a_daily_season_at_any_resolution(unit):
    hours = pd.date_range("2020", periods=60, freq="h", unit=unit)
    assert "Lag 24" in sa.analyze(pd.Series(SERIES, hours), 1, 0).reason

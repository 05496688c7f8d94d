"""The index of a pandas Series carries through to results, beside the plain arrays."""

import dataclasses
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import symarma as sa

from ..support import ROOT

MODEL = sa.ARMA([0.5])
MONTHS = pd.date_range("2001-01-01", periods=15, freq="MS")
INDEXES = {
    "months": MONTHS.rename("month"),
    "month ends": pd.DatetimeIndex(list(MONTHS - pd.Timedelta(days=1))),
    "noon on the 15th": (MONTHS + pd.Timedelta(days=14, hours=12)).tz_localize("Europe/Paris"),
    "hours at a clock change": pd.date_range("2021-03-27 13:00", periods=15, freq="h", tz="Europe/Paris"),
    "days at a clock change": pd.date_range("2021-03-16", periods=15, tz="Europe/Paris"),
    "business days and a holiday": pd.bdate_range("2021-03-03", periods=16).delete(4),
    "quarters": pd.period_range("2001Q1", periods=15, freq="Q-MAR"),
    "every other month": pd.period_range("2001-01", periods=30, freq="M")[::2],
    "years": pd.Index(range(1900, 1975, 5)),
    "positions": pd.RangeIndex(15),
}


@pytest.mark.parametrize("index", INDEXES.values(), ids=INDEXES)
def test_the_index_continues(index):
    found = MODEL.forecast(pd.Series(np.arange(12.0), index[:12]), 3)
    assert list(found.index) == list(index[12:]) and found.index.name == index.name
    assert type(found.mean) is np.ndarray and found.mean[-1] == 11 / 8
    assert found.to_frame().loc[index[12], "mean"] == 5.5
    assert pickle.loads(pickle.dumps(found)).index.equals(found.index)


def test_newest_first():
    with pytest.warns(sa.SymarmaWarning, match="time order"):
        found = MODEL.forecast(pd.Series(np.arange(12.0), MONTHS[:12])[::-1], 3)
    assert list(found.index) == list(MONTHS[12:]) and found.mean[0] == 5.5


@pytest.mark.filterwarnings("ignore::symarma.SymarmaWarning")
@pytest.mark.parametrize("index", [MONTHS.delete(3), [1, 2, 4], [3, 2, 1], list("abc"), [7]])
def test_no_dates_are_made_up(index):
    found = MODEL.forecast(pd.Series(1.0, index), 2)
    assert found.index is None and list(found.to_frame().index) == [1, 2]


def test_a_forecast_shows_as_a_table():
    found = MODEL.forecast(pd.Series([1.0, 2.0, 4.0], MONTHS[:3]), 100, level=0.9)
    lines = repr(found).split("\n")
    assert "lower 90%" in lines[0] and lines[1].split() == [
        "2001-04-01",
        "2.00000",
        "1",
        "0.355146",
        "3.64485",
    ]
    assert len(lines) == 62 and lines[-1].startswith("2009-07-01")
    assert "<td>2001-04-01</td><td>2.00000</td>" in found._repr_html_()
    assert list(dataclasses.asdict(found)) == ["mean", "standard_error", "lower", "upper", "level"]
    assert "999999998.04" in repr(sa.ARMA(mean=1e9).forecast([1e9], 1))


def test_differencing_uses_up_the_first_dates():
    series = pd.Series(np.arange(15.0) ** 2, MONTHS)
    residuals = sa.fit(series, model="(1 - B^12) X = e").dated_residuals()
    assert residuals.to_dict() == series.diff(12).dropna().to_dict()


def test_other_input_does_not_load_pandas():
    code = "import sys, symarma; repr(symarma.ARMA([.5]).forecast([1.], 2)); print('pandas' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "False\n"


@pytest.mark.filterwarnings("ignore:The dates are not evenly spaced")
def test_after_irregular_dates_a_regressor_gives_its_next_rows():
    dates = pd.Timestamp("2020-01-01") + pd.to_timedelta(np.cumsum([1, 2, 5, 11, 3, 7, 17, 4, 9, 13]), "D")
    z, x = pd.Series(np.arange(10.0) ** 2, dates), pd.Series([3.0, 1, 4, 1, 5, 9, 2], dates[:7])
    found = sa.fit(x, 0, 0, regressors={"z": z[:7]})
    with pytest.warns(sa.SymarmaWarning, match="taken from 2020-02-20 to 2020-02-29"):
        ahead = found.forecast(2, regressors={"z": z})
    assert np.allclose(ahead.mean, np.polyval(np.polyfit(z[:7], x, 1), z[7:9]))


def test_monthly_values_on_changing_days_are_forecast_by_month():
    dates = pd.DatetimeIndex([f"2020-{month:02}-{10 + month**2 % 7}" for month in range(1, 13)])
    ahead = sa.fit(pd.Series(np.cos(np.arange(12)), dates), 0, 0).forecast(2)
    assert [line.split()[0] for line in str(ahead).splitlines()[1:]] == ["2021-01", "2021-02"]

"""Columns of dates: their spellings, order, gaps and continuation."""

from datetime import date, datetime, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from symarma import InputError
from symarma.io.cells import is_date
from symarma.io.dates import read_timeline


def read(texts):
    texts = texts.split("|") if isinstance(texts, str) else texts
    return read_timeline(texts, range(2, len(texts) + 2))


def notes(texts):
    return " ".join(read(texts).arranged("time")[2])


@pytest.mark.parametrize(
    ("texts", "following"),
    [
        ("1990-10|1990-11|1990-12", "1991-01"),
        ("1990M10|1990M11|1990M12", "1991-01"),
        ("199010|199011|199012", "1991-01"),
        ("1990.10|1990.11|1990.12", "1991-01"),
        ("1990.75|1990.833|1990.917", "1991-01"),
        ("1958.208|1958.292|1958.375", "1958-06"),
        ("Oct-68|Nov-68|Dec-68|Jan-69", "1969-02"),
        ("1990Q2|1990Q3|1990Q4", "1991Q1"),
        ("1990|1991|1992", "1993"),
        ("19900227|19900228|19900301", "1990-03-02"),
        ("1991-11-30|1991-12-31|1992-01-31", "1992-02-29"),
        ("1991-11-01|1991-12-01|1992-01-01", "1992-02-01"),
        ("01/11/1990|01/12/1990|01/01/1991", "1991-02"),
        ("11/1/99|12/1/99|1/1/00", "2000-02"),
        ("2020-W52|2020-W53|2021-W01", "2021-01-11"),
        ("2021-03-28T00:00+01:00|2021-03-28T01:00+01:00|2021-03-28T03:00+02:00", "2021-03-28T04:00"),
        ("2021-03-27T00:00+01:00|2021-03-28T00:00+01:00|2021-03-29T00:00+02:00", "2021-03-30"),
        ([f"2021-03-28 0{hour}:00" for hour in (0, 1, 3, 4)], "2021-03-28T05:00"),
        ([f"2021-10-31 0{hour}:00" for hour in (0, 1, 2, 2, 3)], "2021-10-31T04:00"),
        ("1/13/2020 11:00 AM|1/13/2020 12:00 PM|1/13/2020 1:00 PM", "2020-01-13T14:00"),
    ],
)
def test_regular_dates_continue_and_need_no_note(texts, following):
    assert read(texts).following(1) == (following,)
    assert not notes(texts)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.dates(date(1970, 1, 1), date(2030, 1, 1)),
    st.sampled_from(["%F", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%d-%b-%y", "%a, %B %d, %Y", "%Y%m%d"]),
    st.sampled_from([1, 7]),
    st.permutations(range(40)),
)
def test_what_strftime_writes_is_read_back_in_time_order(start, spelling, step, shuffle):
    days = [start + timedelta(step * i) for i in range(40)]
    positions, timeline, _ = read([days[i].strftime(spelling) for i in shuffle]).arranged("time")
    assert timeline.times.astype("datetime64[D]").tolist() == days
    assert np.array(shuffle)[positions].tolist() == list(range(40))


@pytest.mark.parametrize(
    "texts", ["1|2|3", "a|b|c", "1500|1720|1610|1500", "1990.15|1992.18|1993.4", "1/2|1/3"]
)
def test_other_columns_are_not_dates(texts):
    assert read(texts) is None
    assert not any(map(is_date, texts.split("|")))


def test_order_and_gaps_are_noted():
    falling = read("1992|1991|1990")
    assert falling.span == "1990 to 1992" and falling.following(1) is None
    positions, _, (note,) = falling.arranged("file")
    assert positions.tolist() == [0, 1, 2] and "keeps that order" in note
    assert "newest to oldest, so the series was put in time order" in notes("1992|1991|1990")
    assert "1990-01 comes after 1990-02" in notes("1990-02|1990-01|1990-03")
    assert "gap between 1990-03 and 1990-05" in notes("1990-01|1990-02|1990-03|1990-05")
    assert "gap" in notes([str(datetime(2021, 6, 1, hour)) for hour in (0, 1, 3, 4)])
    assert "1990-02-01 or 1990-01-02?" in notes("01/01/1990|01/02/1990|01/03/1990")


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        ("1990|1991|1992|1990|1991|1992", "lines 2 and 5: the dates repeat"),
        ("2021-02-27|2021-02-28|2021-02-29", "line 4: '2021-02-29' is not a date"),
        ("2021-02-27|soon|2021-03-01", "line 3"),
        ("01/05/1990|03/02/1990|02/09/1990|07/01/1990", "depends on it"),
    ],
)
def test_faults_name_their_lines(texts, message):
    with pytest.raises(InputError, match=message):
        read(texts)


def test_business_days_continue_past_a_holiday_with_a_note():
    texts = "2021-03-31|2021-04-01|2021-04-06|2021-04-07|2021-04-08|2021-04-09"
    assert read(texts).following(1) == ("2021-04-12",)
    assert "between 2021-04-01 and 2021-04-06" in str(notes(texts))

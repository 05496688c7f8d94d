"""Every column is a time axis, a label or data; and the advice of an error can be followed."""

import ast
import gzip
import io
import re
import shlex
import zipfile

import numpy as np
import pytest

import symarma as sa
from symarma.cli import main
from symarma.io.reading import read_observations, read_rows

VALUES = [42.3, 52.25, 46.1, 56.05, 49.9, 43.75, 53.7, 47.55]
OTHER = [x + 40 for x in VALUES]
YEARS = [str(2000 + k) for k in range(8)]
MONTHS = [f"2015-0{k + 1}" for k in range(8)]


def observe(text, **options):
    return read_observations(io.BytesIO(text.encode()), **{"order": "time", **options})


def lines(header, row, *columns):
    return header + "\n" + "".join(row.format(*cells) + "\n" for cells in zip(*columns))


@pytest.mark.parametrize(
    "spelling",
    "{y}:{q}|{y}.{q}|{y}-{r}|{r}/{y}|{y} T{q}|{q}T{y}|{y}K{q}|Qtr {q} {y}|{q}. Quartal {y}|{r} кв. {y} г.|"
    "{q} квартал {y}|{y}_Q{q}|{y}:{m:02}|{m:02}.{y}|{y}M{m:02}D01".split("|"),
)
def test_quarters_newest_first(spelling):
    quarters = [(2019 + k // 4, k % 4 + 1) for k in range(8)]
    dates = [spelling.format(y=y, q=q, m=3 * q - 2, r=["I", "II", "III", "IV"][q - 1]) for y, q in quarters]
    found = observe(lines("when;level", "{};{}", dates[::-1], VALUES[::-1]))
    assert found.values.tolist() == VALUES and len(found.notes) == 1
    assert found.timeline.times[-1] == np.datetime64("2020-10-01")


@pytest.mark.parametrize(
    "names",
    [
        "янв фев мар апр май июн июл авг",
        "Январь Февраль Март Апрель Май Июнь Июль Август",
        "Jan Feb Mrz Apr Mai Jun Jul Aug",
        "janv. févr. mars avr. mai juin juil. août",
        "enero febrero marzo abril mayo junio julio agosto",
        "gen feb mar apr mag giu lug ago",
        "sty lut mar kwi maj cze lip sie",
    ],
)
@pytest.mark.parametrize("row", ["{} 2016;{}", "{}-16;{}", "2016;{};{}"])
def test_months_by_name(names, row):
    header = "year;m;level" if row.startswith("2016") else "m;level"
    found = observe(lines(header, row, names.split()[::-1], VALUES[::-1]))
    assert found.values.tolist() == VALUES and found.timeline.times[0] == np.datetime64("2016-01-01")


@pytest.mark.parametrize(
    "header, row", [("when,x", "FY2020 P{},{}"), ("Date,x", "p{},{}"), ("year,week,x", "2020,{},{}")]
)
def test_time_that_is_not_understood_gets_a_note(header, row):
    found = observe(lines(header, row, range(8, 0, -1), VALUES))
    assert found.values.tolist() == VALUES and "looks like time" in found.notes[0]


def test_rates_are_not_months():
    rates = [1.2016, 1.1985, 1.2003, 1.1999]
    assert observe(lines("t,rate", "{},{}", range(4), rates)).values.tolist() == rates


@pytest.mark.parametrize(
    "text",
    [
        lines("flow,month,level", "STAT:X(1.0),{},{}", MONTHS, VALUES),
        lines("updated,month,level", "2024-03-12,{},{}", MONTHS, VALUES),
        lines("updated,month,level", "2024-03-1{2},{0},{1}", MONTHS, VALUES, "33332222"),
        lines("LAST UPDATE,TIME_PERIOD,OBS_VALUE,UNIT_MULT", "14/04/23 23:00:00,{},{},3", YEARS, VALUES),
        lines('"Title","level"\n"Release date","15-02-2024"\n"Notes",', '"{}","{}"', YEARS, VALUES),
        '"Source","An office",\n\n'
        + lines("Country,Code," + ",".join(YEARS) + ",", "N,NOR," + "{}," * 8, *zip(VALUES)),
        lines("flow,updated,year,OBS_VALUE,n", "A,14/04/23,{},{},1700", YEARS, VALUES),
        lines("", "{}," * 7 + "{}", *zip(YEARS, VALUES)),
    ],
)
def test_labels_and_keys_are_no_data(text):
    found = observe(text)
    assert (found.values.tolist(), found.notes) == (VALUES, ())


def test_quarters_down_and_years_across():
    text = lines("q,2000,2001,2002", "Q{},{},{},", "1234", VALUES[:4], VALUES[4:])
    assert observe(text).values.tolist() == VALUES


def test_a_repeated_date_gets_a_note():
    dates = [*MONTHS[:4], *MONTHS[3:7]]
    for step in (1, -1):
        found = observe(lines("date,x", "{},{}", dates[::step], VALUES[::step]))
        assert found.values.tolist() == VALUES and "dates repeat" in found.notes[-1]
    stray = lines("date,x", "{},{}", [*MONTHS[:7], MONTHS[0]], VALUES)
    assert observe(stray, order="file").values.tolist() == VALUES
    with pytest.raises(sa.InputError, match="lines 2 and 9"):
        observe(stray)


@pytest.mark.parametrize(
    "header, row",
    [
        ("Date,level,adjusted", "{0},{1},{2},-1"),
        ('"Date","level"', '"{3}","{0}",{1}'),
        ('"level","adjusted"', '"{0}",{1},{2}'),
        ("level,adjusted", "{3},{1},{2}"),
    ],
)
def test_a_short_header_that_the_data_settle(header, row):
    assert (
        observe(lines(header, row, MONTHS, VALUES, OTHER, range(1, 9)), column="level").values.tolist()
        == VALUES
    )


def test_a_short_header_is_otherwise_a_question():
    text = lines("Okres,level,adjusted", "{},{},{},-1", MONTHS, VALUES, OTHER)
    for column in ("level", None):
        with pytest.raises(sa.InputError, match="3 names for 4 columns"):
            observe(text, column=column)
    assert observe(text, column=2).values.tolist() == VALUES
    with pytest.raises(sa.InputError, match="2 names for 3 columns"):
        read_rows(io.StringIO("R0,R1\n5.5,2,1\n10,3,1\n"))


STACKED = lines(
    "geo,partner,time,x",
    "{},{},{},{}",
    ["AT"] * 8 + ["DE"] * 8,
    ["DE"] * 8 + ["AT"] * 8,
    YEARS * 2,
    VALUES + OTHER,
)
ACROSS = lines(
    "Country Name,Series," + ",".join(f"{year} [YR{year}]" for year in YEARS),
    '"{}",{}' + ",{}" * 8,
    ["Bahamas, The"] * 2 + ["Chad"],
    ["GDP", "CPI", "GDP"],
    *zip(VALUES, OTHER, OTHER),
)
FLAGGED = lines(
    "unit,geo\\time\t" + " \t".join([*YEARS[::-1], "1999"]),
    "PC,{}" + "\t{} p" + "\t{} " * 7 + "\t: c",
    ["AT", "BE"],
    *zip(VALUES[::-1], OTHER),
)


@pytest.mark.filterwarnings("ignore::symarma.SymarmaWarning")
@pytest.mark.parametrize("text", [STACKED, ACROSS + "Last Updated: 11/12/2015,,\n", FLAGGED])
def test_the_advice_on_several_series_can_be_followed(text, tmp_path, capsys):
    path = tmp_path / "download.csv"
    path.write_text(text)
    with pytest.raises(sa.InputError, match="holds . series") as error:
        sa.read_series(path)
    label, flags = re.fullmatch(r".*?label=(.*) \((--label .*)\)\.", error.value.advice).groups()
    assert sa.read_series(path, label=ast.literal_eval(label), order="time").tolist() == VALUES
    assert main(["fit", str(path), "--order", "0,0", *shlex.split(flags)]) == 0
    assert "mean = 48.95" in capsys.readouterr().out
    claim = f'format = 1\n[[claim]]\ncompute = "sample"\nprinted = {{ mean = "{np.mean(VALUES):.3f}" }}\n'
    (tmp_path / "c.toml").write_text(claim + f'given = {{ data = "download.csv", label = {label} }}')
    assert [result.verdict for result in sa.verify(tmp_path / "c.toml").results] == ["confirmed"]


def test_labels():
    assert observe(ACROSS, column="chad").values.tolist() == OTHER
    for label, cause in [("AT", "'geo=AT' or 'partner=AT'"), ("FR", "no row"), ("months", "no dates that")]:
        with pytest.raises(sa.InputError, match=cause):
            observe(STACKED, label=label)


def test_a_decimal_mark_is_that_of_the_whole_file():
    text = lines(
        "time,unit,x", '{},{},"{}"', YEARS[:3] * 2, "aaabbb", "14.847 14.791 14.655 7,0 7,1 6,9".split()
    )
    with pytest.raises(sa.InputError, match="ambiguous"):
        observe(text, label="a")
    assert observe(text, label="a", decimal=",").values.tolist() == [14847, 14791, 14655]


def test_of_several_frequencies_the_finest_is_read():
    quarters = [f"{2000 + k // 4} Q{k % 4 + 1}" for k in range(8)]
    text = lines('"Title","GDP"\n"CDID","ABMI"', '"{}","{}"', YEARS + quarters, OTHER + VALUES)
    found = observe(text)
    assert (
        found.values.tolist() == VALUES and "label='years'" in found.notes[0] and "'GDP'" in found.description
    )
    assert observe(text, column="ABMI", label="years").values.tolist() == OTHER


def test_holidays_can_be_dropped_or_kept():
    text = "DATE,DGS10\n2012-02-16,1.99\n2012-02-17,2.01\n2012-02-20,.\n2012-02-21,2.05\n"
    with pytest.raises(sa.InputError, match="missing='drop'"):
        observe(text)
    with pytest.warns(sa.SymarmaWarning, match="left out: 1, the first on line 4"):
        assert sa.read_series(io.StringIO(text), missing="drop").tolist() == [1.99, 2.01, 2.05]
    assert np.isnan(sa.read_series(io.StringIO(text), missing="allow")[2])


def test_archives(monkeypatch):
    text, packed = lines("year,x", "{},{}", YEARS, VALUES), io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("Metadata_Country.csv", "code,year\nA,2000\n")
        archive.writestr("API.csv", text)
    for content in (packed.getvalue(), gzip.compress(text.encode())):
        assert sa.read_series(io.BytesIO(content)).tolist() == VALUES
        with pytest.raises(sa.InputError):
            sa.read_series(io.BytesIO(content[:-30]))
    monkeypatch.setattr("symarma.core.limits.SERIES_FILE_BYTES", 1000)
    with pytest.raises(sa.LimitError):
        sa.read_series(io.BytesIO(gzip.compress(b"1\n" * 1000)))


def test_no_column_across_is_dropped_in_silence():
    found = observe("Country,2015,2016,2017,2018p\nAT,1.5,2.5,3.5,4.5\n")
    assert found.values.tolist() == [1.5, 2.5, 3.5] and "'2018p'" in found.notes[0]
    with pytest.raises(sa.InputError, match=r"'2017\*' is no date"):
        observe("Country,2014,2015,2016,2017*,2018\nAT,0.5,1.5,2.5,3.5,4.5\n")


def test_numbered_weeks_are_no_months():
    weeks, values = (
        [f"{2001 + k // 52}-{k % 52 + 1:02}" for k in range(104)],
        [k * k % 17 for k in range(104)],
    )
    across = f"shop,{','.join(weeks)}\nA,{','.join(map(str, values))}\n"
    for text in (across, lines("week,sales", "{},{}", weeks[::-1], values[::-1])):
        assert observe(text).values.tolist() == values


@pytest.mark.parametrize("date", ["2001.0{}", "2015年{}月"])
def test_row_names_of_r_before_any_date(date):
    text = lines('"month","y"', '"{}","{}",{}', range(1, 9), map(date.format, range(1, 9)), VALUES)
    found = observe(text, column="y")
    assert found.values.tolist() == VALUES and not found.notes


def test_a_column_without_a_name_may_be_the_rest_of_a_number():
    found = observe(lines("date,y", "{},{},5", MONTHS, [3, 1, 4, 1, 5, 9, 2, 6]), column="y")
    assert "the last column has no name" in found.notes[0]


def test_a_column_that_divides_the_date_is_no_label():
    years, periods = ["2019"] * 4 + ["2020"] * 4, ["09", "10", "11", "12", "01", "02", "03", "04"]
    found = observe(lines("ID,Year,Period,Value", "CU,{},M{},{}", years[::-1], periods[::-1], VALUES[::-1]))
    assert found.values.tolist() == VALUES
    text = lines("date,SettlementPeriod,y", "{}-01-01,{},{}", years, [1, 2, 3, 4] * 2, VALUES)
    assert observe(text, column="y").values.tolist() == VALUES


def test_a_fiscal_year_runs_on():
    found = observe("Year,Q2,Q3,Q4,Q1\n2020,5,6,7,8\n2019,1,2,3,4\n")
    assert found.values.tolist() == [1, 2, 3, 4, 5, 6, 7, 8] and "runs on into the next" in found.notes[0]


def test_a_second_column_of_dates_is_noted():
    found = observe(lines("d1,a,d2,b", "{},{},{},{}", MONTHS, OTHER, MONTHS[::-1], VALUES), column="b")
    assert "column 3 has others" in found.notes[0]


@pytest.mark.parametrize(
    ("future", "fault"), [("2008,,\n2009,,5\n", "line 10: the regressor"), ("2009,,5\n", "needs a row")]
)
def test_future_regressors_leave_no_step_out(future, fault, tmp_path, capsys):
    (path := tmp_path / "data.csv").write_text(
        lines("year,y,x", "{},{},{}", YEARS, VALUES, [3, 1, 4, 1] * 2) + future
    )
    flags = "--column y --regressors x --order 0,0 --forecast 1 --missing drop"
    assert main(["fit", str(path), *flags.split()]) == 2 and fault in capsys.readouterr().err


def test_a_gap_does_not_turn_a_table_into_one_series():
    with pytest.raises(sa.InputError, match="any of columns 1, 2, 3"):
        observe("3 100 4\n1 500 9\n2 NA 5\n3 500 8\n9 700 2", missing="allow")

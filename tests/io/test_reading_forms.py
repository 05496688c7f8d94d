"""Files as people save them give the right series, with a note or a question wherever there is doubt."""

import datetime
import io
import re
import warnings

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import symarma as sa
from symarma.io.reading import read_observations, read_rows

VALUES = [10.5, 12.04, 8.67, 9.0, 9.2]


def observe(text, **options):
    return read_observations(io.BytesIO(text.encode()), **options)


def table(header, row, values=VALUES):
    return header + "\n" + "".join(row.format(k=k, x=x) + "\n" for k, x in enumerate(values, start=1))


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return io.BytesIO(file.getvalue())


@pytest.mark.parametrize(
    "text, column",
    [
        ("[1] 10.50 12.04  8.67\n[4]  9.00  9.20\n", None),
        ("Time Series:\nStart = 1\nEnd = 5\nFrequency = 1\n[1] 10.5 12.04 8.67 9 9.2\n", None),
        ("     Qtr1 Qtr2 Qtr3 Qtr4\n2020      10.5 12.04 8.67\n2021 9.0 9.2\n", None),
        ("     Qtr1 Qtr2 Qtr3 Qtr4\n2020      10.5 12.04 8.67\n2021 9.0 9.2\n", "all"),
        ("Q4,Q3,Q2,Q1,year\n8.67,12.04,10.5,,99\n,,9.2,9,00\n", None),
        ("Year,Jan,Feb,Mar,Apr,May,Total\n2020,10.5,12.04,8.67,9,9.2,49.41\n", None),
        (table("# north south east", "{x} 1{k}.5 7.{k}"), "north"),
        (table("#a,b", "{x},1{k}.5"), "a"),
        (table("Price,Close,High\nTicker,ABC,ABC\nDate,,", "2020-0{k}-01,{x},99.5"), "Close"),
        (table("date,level\n,(m)", "2020-0{k}-01,{x}"), "level"),
        (table("Station,Oslo\nLatitude,59.9\ndate,x", "2020-0{k}-01,{x}"), None),
        (table("year,month,x", "2020,{k},{x}"), None),
        (table("date,time,x", "2020-01-01,0{k}:00,{x}"), None),
        (table("date x", "2020-01-0{k} {x}"), None),
        (table("", "2020-01-01 0{k}:00 {x}"), None),
        (table("date,x,remark", "2020-0{k},{x}"), None),
        (table("x", "{x}\n"), None),
        ("flag,x\nA,10.5\nA,12.04\nE,8.67\nA,9\nA,9.2\n", None),
        ("month,x\nJan,10.5\nJan,12.04\nJan,8.67\nFeb,9\nFeb,9.2\n", None),
        ("strike,x\n0,10.5\n0,12.04\n0,8.67\n1,9\n1,9.2\n", "x"),
        (table("place,year,x", '"Upper\nlake",199{k},{x}'), None),
        (table("year,x\n,-", "199{k}.0,{x}"), None),
        ("```\nx\n１０．５\n12.04\n8.67\n9\n9.2\n```\n", None),
    ],
)
def test_forms_that_need_no_note(text, column):
    found = observe(text, column=column)
    assert (found.values.tolist(), found.notes) == (VALUES, ())


@pytest.mark.parametrize(
    "text, note",
    [
        (table("date,x", "2020-0{k},{x}%"), "sign %"),
        (table("x", "{x} %"), "sign %"),
        (table("date,x", "2020-0{k},${x}"), r"sign \$"),
        (table("date;x", "2020-0{k};{x} €").replace(".", ","), "sign €"),
        (table("date,x\n2019-12,", "2020-0{k},{x}"), "start.*line 2"),
        (table("Missing: -999\ndate,x", "2020-0{k},{x}") + "2020-06,-999.0\n", "end.*line 8"),
        (table("date,x", "2020-0{k},{x}") + "Total,49.41\n", "left out.*line 7"),
        (table("x", "{x}") + "\nSource: our survey\n", "left out.*line 8"),
        (table("x\nabout 10.0", "{x}"), "holds a number.*line 2"),
        ("t,x\n5,10.5\n4,12.04\n3,8.67\n2,9\n1,9.2\n", "'t'.* looks like time"),
        (table("season,x", "{k}a/1991,{x}"), "'season'.* looks like time"),
        (table("l2.04", "{x}"), "mistyped.*line 1"),
        ("x\n10.5\n12.04\n\n8.67\n9\n9.2\n", "line 4"),
        (
            "c,year,x\nA,1990,10.5\nA,1991,12.04\nB,1992,8.67\nB,1993,9\nB,1994,9.2\n",
            "1 changes from 'A' to 'B'",
        ),
        ("x,place\n10.5,Oslo\n12.04,\n8.67,\n9,Bergen\n9.2,\n", "2 changes from 'Oslo' to 'Bergen'"),
        ("10.5 12.04 8.67\n9 9.2\n", "one after another"),
    ],
)
def test_what_is_dropped_or_doubtful_is_noted(text, note):
    found = observe(text)
    assert found.values.tolist() == VALUES
    assert len(found.notes) == 1 and re.search(note, found.notes[0])


@pytest.mark.parametrize(
    "text, words",
    [
        (table("Date,Close,Volume", "2020-0{k},${x},10{k}07"), "2 .'Close'., 3 .'Volume'"),
        (table("Date,Weight,Count", "2020-0{k},{x} kg,{k}{k}"), "2 .'Weight'., 3"),
        (table("# north south east", "{x} 9.{k} 10.{k}"), "'north'.*'south'.*'east'"),
        (table("", "{x},9.{k},10.{k}") + "9.5,9.6\n", "any of columns"),
        ("date;x\n2020-01;1.000\n2020-02;1.204\n2020-03;867\n", "line 2.*thousands"),
        ("sales\n1990,15\n1992,18\n1995,11\n", "line 2.*years and counts"),
        ("Missing: -99.99\ndate,x\n202001,1.5\n202002,-99.99\n202003,2\n", "line 4.*missing"),
        ("c,date,x\nA,2020-01,1\nB,2020-01,5\nA,2020-02,2\nB,2020-02,7\n", "repeat.*2 series: .A., .B."),
        ('t,x,remark\n1,5.5,"dry\n2,7.5,wet\n3,6.5,wet"\n', "line 2.*not closed"),
        ("x\n$5\n€6\n", "different units"),
        ("[1] 1 2 3\n[7] 4 5\n", r"line 2.*\[4\]"),
        ("Q1 Q2 Q3 Q4\n2020 1 2 3 4\n2021 1 2 3\n2022 1 2 3 4\n", "line 3.*missing"),
    ],
)
def test_questions_name_the_cause(text, words):
    with pytest.raises(sa.InputError, match=words):
        observe(text)


def test_the_answers_to_those_questions():
    assert observe("d;x\n2020-01;1.204\n2020-02;867\n", decimal=",").values.tolist() == [1204, 867]
    assert observe("sales\n1990,15\n1992,18\n1995,11\n", column=2).values.tolist() == [15, 18, 11]
    assert observe("sales\n1990,15\n1992,18\n", decimal=",").values.tolist() == [1990.15, 1992.18]


@pytest.mark.parametrize("values", [[1.5], [1.5, 2.5, 0.5], [7, 3, 5, 9, 4, 8], [1e-9, 2.5, 3.5, 4.5, 1.5]])
def test_a_header_of_pandas_is_never_data_in_silence(values):
    found = observe(pd.Series(values).to_csv(index=False))
    assert found.values.tolist() == [0, *values] and re.match("line 1.*pandas", found.notes[0])
    assert not observe(pd.Series([0, *values], name="x").to_csv(index=False)).notes


def test_names_that_may_be_parts_of_a_date():
    assert observe("year,mm\n1990,812\n1991,640\n1992,701\n").values.tolist() == [812, 640, 701]
    assert observe("yyyy,mm,x\n1990,11,5\n1990,12,3\n1991,1,4\n").timeline.span == "1990-11 to 1991-01"
    assert observe("month,x\n199101,4\n199012,3\n199011,5\n", order="time").values.tolist() == [5, 3, 4]


def test_accounts():
    found = observe('t,x\n1,"$1,234.50"\n2,($7.25)\n3,$3-\n4,"12,34,567"\n')
    assert found.values.tolist() == [1234.5, -7.25, -3, 1234567]
    assert observe("x\n1 204\n867\n2 310\n").values.tolist() == [1204, 867, 2310]


def test_missing_value_codes():
    text = "t,x\n1,1.5\n2,-999\n3,2\n4,0\n"
    declared = observe("# missing values are -999\n" + text, missing="allow")
    np.testing.assert_array_equal(declared.values, [1.5, np.nan, 2, 0])
    undeclared = observe(text)
    assert undeclared.values[1] == -999 and "line 3" in undeclared.notes[0]
    assert observe("# missing values: 0\n" + text).values[3] == 0


@pytest.mark.parametrize("row", ["2020-0{k},{x}", "0{k}/01/2020,{x}", "199{k},{x}", "20200{k},{x}"])
def test_time_order(row):
    header, *rows = table("date,x", row).splitlines()
    text = "\n".join([header, *reversed(rows)])
    assert observe(text, order="time").values.tolist() == VALUES
    with pytest.warns(UserWarning, match="newest to oldest"):
        assert sa.read_series(io.StringIO(text)).tolist() == VALUES[::-1]


@pytest.mark.parametrize("year", ["Year", ""])
@pytest.mark.parametrize("rows, columns", [(1, -1), (-1, 1), (-1, -1)])
def test_a_table_of_years_may_run_either_way(year, rows, columns):
    header, *body = f"{year},Q1,Q2,Q3,Q4", "2020,,10.5,12.04,8.67", "2021,9,9.2,,"
    text = "\n".join(",".join(line.split(",")[::columns]) for line in [header, *body[::rows]])
    found = observe(text, order="time")
    assert found.values.tolist() == VALUES and found.timeline.span == "2020Q2 to 2021Q2"


def test_description():
    found = observe(table("Date,Close", "2020-0{k}-01,{x}"))
    assert found.description == "Read 5 values from column 'Close', 2020-01-01 to 2020-05-01."
    assert observe("1\n5\n2\n").description == "Read 3 values."


def test_workbooks():
    values = [1.204, 867, 2.5e-7]
    rows = [
        ["Levels"],
        [],
        ["date", "x"],
        *([datetime.date(2020, k + 1, 1), x] for k, x in enumerate(values)),
    ]
    found = read_observations(workbook(about=[["Version", 2]], data=rows))
    assert found.values.tolist() == values and found.timeline.span == "2020-01-01 to 2020-03-01"
    assert "'about'" in found.notes[0]
    assert read_observations(workbook(data=[[None, x] for x in values[:2]])).values.tolist() == values[:2]
    assert read_rows(workbook(data=[["R0", "R1"], [5.5, 2]])) == [["5.5", "2"]]
    with pytest.raises(sa.InputError, match="workbook cannot be read"):
        read_observations(io.BytesIO(workbook(data=rows).getvalue()[:-30]))


def test_a_stray_cell_far_to_the_right_cannot_fill_memory(monkeypatch):
    monkeypatch.setattr("symarma.core.limits.SHEET_CELLS", 600)
    rows = [["x", *[None] * 98, "checked"], *([x] for x in VALUES)]
    assert read_observations(workbook(data=rows), "x").values.tolist() == VALUES
    with pytest.raises(sa.LimitError, match="100 columns"):
        read_observations(workbook(data=[*rows, [1.5]]))


def test_progress(terminal):
    observe(table("date,x", "{k} Jan 2020,{x}"))
    read_observations(workbook(data=[[x] for x in VALUES]))
    assert all(f"reading {what}" in terminal() for what in ("rows", "numbers", "dates", "the workbook"))


@pytest.mark.parametrize(
    "text",
    [
        "5.5 2\n10 1/3\n",
        "5.5 2\n10,1/3\n",
        "# R0 R1\n5.5 2\n10 1/3\n",
        '"5.5","2"\n"10","1/3"\n',
        "R0;R1\n5,5;2\n10;1/3\n",
        "R1,R0,remark\n2,5.5,checked\n1/3,10\n",
        "5.5,2,\n10,1/3,\n",
        ",R0,R1\n0,5.5,2\n1,10,1/3\n",
        "name,R0,R1\na,5.5,2\nb,10,1/3\n",
    ],
)
def test_rows(text):
    assert read_rows(io.StringIO(text)) == [["5.5", "2"], ["10", "1/3"]]


def test_rows_are_exact_and_whole():
    assert read_rows(io.StringIO("5,2\n10,300\n")) == [["5", "2"], ["10", "300"]]
    assert read_rows(io.StringIO(f"1.{'0' * 40}1 1e-999\n")) == [[f"1.{'0' * 40}1", "1e-999"]]
    with pytest.raises(sa.InputError, match="line 2 has 2 values"):
        read_rows(io.StringIO("5.5,2.25,0.5\n10.25,3.5,\n"))


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    st.lists(st.integers(-(10**9), 10**9), min_size=3, max_size=8),
    st.sampled_from([",", ";", "\t"]),
    st.sampled_from([("", "."), (",", "."), (".", ","), (" ", ","), ("'", "."), ("", ",")]),
    st.sampled_from(["{}", "${}", "{} €", "{}%"]),
)
def test_formatted_amounts_come_back(cents, delimiter, marks, unit):
    signs = str.maketrans(dict(zip(",.", marks)))
    texts = [unit.format(f"{amount / 100:,.2f}".translate(signs)) for amount in cents]
    frame = pd.DataFrame({"year": range(1990, 1990 + len(texts)), "x": texts})
    assert observe(frame.to_csv(sep=delimiter, index=False)).values.tolist() == [c / 100 for c in cents]


@settings(max_examples=300, derandomize=True, deadline=None)
@given(
    st.lists(st.sampled_from([*'15,,; \t\n\n\n#"$%()/-.', "[1]", "2020", "Q1 Q2 Q3", "year", "NA", "1e999"]))
)
def test_odd_files_raise_only_our_errors(pieces):
    for read in (read_rows, lambda file: read_observations(file).values):
        try:
            assert len(read(io.StringIO("".join(pieces))))
        except sa.InputError as error:
            assert str(error)


def test_thousands_that_count_up_are_not_dropped_in_silence():
    assert sa.read_series(io.StringIO("sales\n12 234\n13 045\n14 456\n")).tolist() == [12234, 13045, 14456]
    text = "1 234,5\n2 345,5\n3 456,5\n"
    with pytest.warns(sa.SymarmaWarning, match="'1 234,5'.* one number"):
        assert sa.read_series(io.StringIO(text)).tolist() == [234.5, 345.5, 456.5]
    with warnings.catch_warnings(action="error"):
        assert sa.read_series(io.StringIO(text), column=2)[0] == 234.5
        assert sa.read_series(io.StringIO("t x\n" + text))[0] == 234.5


def test_a_year_of_four_digits_gets_no_century():
    text = "date,x\n" + "".join(f"{year:04}-01-01,{year}.5\n" for year in range(1, 201))
    assert sa.read_series(io.StringIO(text), order="time").tolist() == [k + 0.5 for k in range(1, 201)]


QUARTERS = "Year,Q1,Q2,Q3,Q4\n2020,1,2,3,4\n"


@pytest.mark.parametrize(
    "text, values",
    [
        ("[1] 1.5 2 3\n[4] 4 5\n> \n", [1.5, 2, 3, 4, 5]),
        ("t, x\n1,6\n2,2\n3,1\n", [6, 2, 1]),
        ("2003 1\n2002 7\n2001 3\n", [3, 7, 1]),
        ("Mar 2020 1.5\nJan 2020 2.5\nFeb 2020 3.5\n", [2.5, 3.5, 1.5]),
        ("year,month,day,x\n2020,3,1,3\n2020,2,28,7\n2020,2,29,2\n", [7, 2, 3]),
        ("time,x\n2020.0577,9\n2020.0385,4\n2020.0192,1\n2020.0000,5\n", [5, 1, 4, 9]),
    ],
    ids=["R's prompt", "spaced header", "falling years", "month and year", "three columns", "weeks"],
)
@pytest.mark.filterwarnings("ignore::symarma.SymarmaWarning")
def test_what_stands_beside_the_values_only_orders_them(text, values):
    assert sa.read_series(io.StringIO(text), order="time").tolist() == values


@pytest.mark.parametrize(
    "text, values, note",
    [
        (QUARTERS + "2021,5,6,7,8\nMean,3,4,5,6\n", [1, 2, 3, 4, 5, 6, 7, 8], "below the data: line 4"),
        ("3 1 4\n1 5 9\n2 6 5\n3 5 8\n9 7 2\n", list(map(int, "314159265358972")), "one after another"),
        ("t;x\n1;998,5\n2;1.204\n3;987,25\n", [998.5, 1204, 987.25], "'1.204' was read as thousands"),
        ("t;x\n1;1,501\n2;1,204\n3;1,253\n", [1.501, 1.204, 1.253], "may group thousands"),
        (
            "t,x\n2020-01-01,1\n2020-01-03,7\n2020-01-08,3\n2020-01-19,4\n2020-02-27,2\n",
            [1, 7, 3, 4, 2],
            "not evenly",
        ),
    ],
)
def test_a_likely_reading_is_taken_and_noted(text, values, note):
    with pytest.warns(sa.SymarmaWarning, match=note):
        assert sa.read_series(io.StringIO(text)).tolist() == values


@pytest.mark.parametrize(
    "text, cause",
    [
        ("Year Q1 Q2 Q3 Q4 Total\n2020 1 2 3 4 10\n2021 5 6 11\n", "line 3: .* is short"),
        (QUARTERS + "Mean,3,4,5,6\n2021,5,6,7,8\n", "line 3: .* does not start with a year"),
        (QUARTERS + "2021,5,6,7,8,9\n", "line 3: .* 6 fields, not 5"),
        ("Year,Place,Jan,Feb,Mar\n2020,Oslo,1,2,3\n2021,Rome,4,5,6\n", "any of columns 3"),
        ("place,2001,2002,2003\nOslo,1,2,3\nOslo,4,5,6\n", "several rows have the same labels"),
        ("place,2001,2002,2003\nOslo,1,2,3,4\n", "line 2: .* 5 fields, not 4"),
        ("place,2001,2002,2003\nOslo,1,2\n", "line 2: .* 3 fields, not 4"),
        ("2001,2002,2003\n1.5,2.5,3.5\n4,5,6\n", "any of columns 1, 2, 3"),
        ("unit,geo\\time\t2001\t2002\t2003\nEUR,AT\t1\t2\t3\nBE\t4\t5\t6\n", "any of columns 2, 3, 4"),
        ("3 100 4\n1 500 9\n2 600 5\n3 500 8\n9 700 2\n", "any of columns 1, 2, 3"),  # by their ranges
        ("3 1.5 4\n1 5.5 9\n2 6.5 5\n3 5.5 8\n9 7.5 2\n", "any of columns 1, 2, 3"),  # by their decimals
        ("3 1 4\n1 5 9\n2 6x 5\n3 5 8\n9 7 2\n", "line 3: '6x' is not a number"),
        ("t;x\n1;1,5\n2;1.204\n3;1,25\n", "'1,5' and line 3 has '1.204'"),
        ("t;x\n1;1,500\n2;1.204\n3;1,250\n", "'1,500' and line 3 has '1.204'"),
        (
            "t,x\n2020-01-01 11:00 PM,1\n2020-01-01 13:00 PM,2\n2020-01-02 01:00 AM,3\n",
            "line 3: .* not a date",
        ),
        pytest.param('a,b\n1,"' + "x" * 140_000 + '"\n2,3\n', "line 2: field larger", id="a huge cell"),
    ],
)
def test_a_table_that_cannot_be_trusted_is_refused(text, cause):
    with pytest.raises(sa.InputError, match=cause):
        sa.read_series(io.StringIO(text))


def test_a_name_that_two_columns_share_picks_neither():
    with pytest.raises(sa.InputError, match="share a name"):
        sa.read_series(io.StringIO("x,x\n1,2\n3,4\n"), "x")


def test_clocks_do_not_go_forward_twice():
    rows = "".join(f"2021-03-14 0{hour}:00,{hour % 3}\n" for hour in (0, 1, 3, 5, 6, 7, 8))  # a Sunday
    with pytest.warns(sa.SymarmaWarning, match="2 gaps"):
        sa.read_series(io.StringIO("date,x\n" + rows))

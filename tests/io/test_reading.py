import io
import re
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import symarma as sa
from symarma.io.files import read_text

pytestmark = pytest.mark.filterwarnings("ignore::symarma.core.errors.SymarmaWarning")

VALUES = [1.5, -2.25, 3.0, 0.125]


def read(text, encoding="utf-8", **options):
    return sa.read_series(io.BytesIO(text.encode(encoding)), **options).tolist()


@pytest.mark.parametrize(
    "text",
    [
        "1.5\n-2.25\n3\n0.125\n",
        "1.5\r\n\r\n−2.25\r\n+3e0\r\n.125",
        "1.5\r-2.25\r3\r0.125\r",
        "1.5 -2.25 3 0.125",
        "1.5 -2.25 3\n0.125\n",
        "1.5, -2.25, 3, 0.125",
        "1,5 -2,25 3 0,125",
        "Series A, 1970\n\nvalue\n1.5\n-2.25\n3\n0.125\n",
        "# a comment\n1.5\n-2.25\n3\n0.125\n",
        "value\n1,5\n-2,25\n3\n0,125\n",
        "date,level\n2020-01-01,1.5\n2020-01-02,-2.25\n2020-01-03,3\n2020-01-04,0.125\n,\n",
        "Report 7;\ndate;level\n01.01.2020;1,5\n02.01.2020;-2,25\n03.01.2020;3\n04.01.2020;0,125\n",
        "t\tx\n1\t1.5\n2\t-2.25\n3\t3\n4\t0.125\n",
        "x\tt\n1.5\t1\n-2.25\t2\n3\t3\n0.125\t4\n",
        ",0\n1875-01-01,1.5\n1876-01-01,-2.25\n1877-01-01,3\n1878-01-01,0.125\n",
        "1875 1.5\n1876 -2.25\n1877 3\n1878 0.125\n",
        ",0\n0,1.5\n1,-2.25\n2,3\n3,0.125\n",
        '"x"\n"1" 1.5\n"2" -2.25\n"3" 3\n"4" 0.125\n',
        'month,x\nJan,"1,5"\nFeb,"-2,25"\nMar,3\nApr,"0,125"\n',
        "sep=;\nyear;x;remark\n1990;1.5;\n1992;-2.25;dry\n1993;3;\n1999;0.125;\n",
    ],
)
def test_layouts(text):
    assert read(text) == VALUES


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1251"])
def test_encodings(encoding):
    assert read("Вес;Рост\n1,5;7\n-2,25;9\n3;8\n0,125;1\n", encoding, column="вес") == VALUES


@pytest.mark.parametrize(
    "title, encoding, right",
    [("时间序列", "gbk", False), ("시계열", "cp949", False), ("Étude", "cp1252", True)],
)
def test_a_guessed_code_page_is_shown(title, encoding, right):
    text = f'title = "{title}"'
    with pytest.warns(sa.SymarmaWarning, match="not UTF-8, so Windows-125. was guessed") as caught:
        assert (read_text(io.BytesIO(text.encode(encoding)), 100) == text) == right
    assert (title in str(caught[0].message)) == right
    with warnings.catch_warnings(action="error"):
        assert read_text(io.BytesIO(text.encode("utf-16")), 100) == text


def test_one_zero_byte_does_not_make_utf16():
    with pytest.raises(sa.InputError, match="plain text"):
        read("x\0\n" + "1.5\n" * 100 + "\n")


def test_columns():
    text = "température,b\n1.5,7\n-2.25,9\n3,8\n0.125,1\n"
    assert (
        read(text, "cp1252", column="température") == read(text, column=1) == read(text, column="1") == VALUES
    )
    assert read("1.5,-2.25\n3,0.125\n", column="all") == VALUES
    for column in ("c", 0, 3, 1.5):
        with pytest.raises(sa.InputError, match="column"):
            read(text, column=column)


def test_unnamed_pandas_series():
    for values in ([110.94, 110.69, 110.43, 110.56, 110.75, 110.84], [78, -58, 53, -65, 13, -6]):
        assert read(pd.Series(values).to_csv()) == values


def test_dates_that_run_backwards():
    with pytest.warns(UserWarning, match="newest to oldest"):
        assert read("date,x\n2020-03,1\n2020-02,5\n2020-01,2\n") == [1, 5, 2]


def test_thousands():
    assert read("1,234\n2,345\n", decimal=",") == [1.234, 2.345]
    assert read("1,234\n2,345\n", decimal=".") == [1234, 2345]
    assert read('t,x\n1,"1,234.5"\n2,"12,345"\n3,7\n') == [1234.5, 12345, 7]
    assert read("t;x\n1;1\u00a0234,5\n2;2 345\n3;7\n") == [1234.5, 2345, 7]


@pytest.mark.parametrize(
    "text, words",
    [
        ("a,b\n1.5,7\n-2,9\n3,8\n", "line 2.*columns 1 .*, 2"),
        ("1.5 7\n-2 9\n3 8\n", "columns"),
        ("1,234\n2,345\n7,100\n", "line 1.*ambiguous"),
        ("x\n1,234\n5,345\n", "line 2.*ambiguous"),
        ("16,6\n16,3\n", "ambiguous"),
        ("x\n1.5\n2,5\n3.5\n4.5", "line 3"),
        ("1\n2\nNA\n4\n", "line 3.*missing"),
        ("inf\n2\n3\n", "line 1.*not a number"),
        ("1.2x\n2\n3\n", "line 1.*not a number"),
        ('x\n1\n""\n3\n', "line 3.*missing"),
        ("date,x\n2020-01-01,1\n2020-01-02,\n2020-01-03,3\n", "line 3.*missing"),
        ("t,x\n1,5.5\n2\n3,7.5\n", "line 3.*missing"),
        ("t,x\n1,5.5\n2,6,5\n3,7.5\n", "line 3.*too many"),
        ("t,x\n1,5%\n2,0.06\n3,7%\n", "line 2.*line 3.*units"),
        ("date,x\n2020-01,1\n2020-02,5\n2020-03,2\nLater,8\n", "line 5"),
        ("t,x\n1,\n2,\n3,\n", "line 2.*missing"),
        ("t\tx\n1\t\n2\t\n3\t\n", "line 2.*missing"),
        ("t\n1\n2\n3\n", "only an index"),
        ("t,p\n21.5,990\n19.0,1003\n20.1,997\n", "columns"),
        (";", "empty"),
        ("0\n1.5\n2.5\n0.5\n1.0\n", "line 1.*pandas"),
        ("1\n2\nabc\n", "line 3.*not a number"),
        ("1\n1e999\n", "line 2.*range"),
        ("1\n1e-999\n", "line 2.*range"),
        ("", "empty"),
        ("only words\n", "no numbers"),
        ("PK\x03\x04abc", "plain text"),
    ],
)
def test_refusals_name_the_line(text, words):
    with pytest.raises(sa.InputError, match=words):
        read(text)


@pytest.fixture
def short_blocks(monkeypatch):
    """A file of a few thousand characters counts as long."""
    monkeypatch.setattr("symarma.io.series._HEAD", 500)
    monkeypatch.setattr("symarma.io.series._BLOCK", re.compile(r"(?s:.{1,700}).*\n?"))


DAYS = pd.date_range("1950-01-01", periods=200).strftime("%F").tolist()


def test_long_dated_files_stay_on_the_quick_route(short_blocks, monkeypatch):
    monkeypatch.setattr("symarma.core.limits.TABLE_FILE_BYTES", 1000)
    x = np.random.default_rng(1).normal(size=len(DAYS)).tolist()
    header, *rows = ['"","date","x"\n', *(f'"{k}","{day}",{x[k]}\n' for k, day in enumerate(DAYS))]
    assert read(header + "\n".join(reversed(rows)), order="time") == x
    with pytest.raises(sa.InputError, match="lines 2 and 202"):
        read(header + "".join(rows) + rows[0], order="time")
    with pytest.raises(sa.LimitError, match="line 202"):
        read(header + "".join(rows) + "Total,,5\n")


@pytest.mark.parametrize("name, labels", [("country", "AB"), ("station_id", "73")])
def test_a_second_series_far_down_is_noted(name, labels, short_blocks):
    rows = (f"{day},{labels[k > 150]},{k % 7}.5\n" for k, day in enumerate(DAYS))
    with pytest.warns(sa.SymarmaWarning, match=f"column 2 changes from '{labels[0]}' to '{labels[1]}'"):
        read(f"date,{name},x\n" + "".join(rows), column="x")


def test_a_long_file_is_sorted_by_all_its_dates(short_blocks):
    rows = [f"{day},{k}.5\n" for k, day in enumerate(reversed(DAYS))]
    assert read("".join(rows), order="time") == [k + 0.5 for k in reversed(range(200))]


def test_long_plain_files(tmp_path, short_blocks):
    x = np.random.default_rng(0).normal(size=200).tolist()
    text = "value\n" + "".join(f"{v!r}\n" for v in x)
    assert read(text) == x
    table = "t;x;remark\r\n" + "".join(f"{k};{v!r};a\r\n".replace(".", ",") for k, v in enumerate(x))
    assert read(table) == read(table + "\r\n;;\r\n") == x
    for last in ("200;;a\r\n201;1;a", "Later;5;a", "200;1.5;a"):
        with pytest.raises(sa.InputError, match="line 202"):
            read(table + last)
    with pytest.raises(sa.InputError, match="line 202"):
        read(text + "1.2.3.4e\n")
    with pytest.raises(sa.InputError, match="cannot read"):
        sa.read_series(tmp_path / "absent.txt")


@settings(max_examples=400)
@given(
    st.text('0123456789012345.,.,;\t  \n\n\n\r-e"x#/', max_size=40),
    st.sampled_from([None, None, 1, 2, "x", "all"]),
    st.sampled_from([None, None, ",", "."]),
)
def test_fuzzed_files_give_numbers_or_a_clear_error(text, column, decimal):
    try:
        values = read(text, column=column, decimal=decimal)
    except sa.InputError as error:
        assert str(error)
    else:
        assert values and np.isfinite(values).all()


@pytest.mark.parametrize(
    "years", [("2012/13", "2011/12", "2010/11"), ("2021-2022", "2020-2021", "2019-2020")]
)
def test_fiscal_years_are_dates(years):
    text = "Year,Value\n" + "".join(f"{year},{k}.5\n" for k, year in enumerate(years))
    with pytest.warns(sa.SymarmaWarning, match="time order") as caught:
        assert sa.read_series(io.StringIO(text), order="time").tolist() == [2.5, 1.5, 0.5]
    assert len(caught) == 1


def test_a_row_of_years_is_not_read_in_silence():
    with pytest.warns(sa.SymarmaWarning, match="row of years"):
        sa.read_series(io.StringIO("2018,2019,2020,2021\n1.9,1.8,-7.5,6.4"), "all")

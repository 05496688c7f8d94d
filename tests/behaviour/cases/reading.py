"""Series read from small files of many layouts."""

import datetime
import io
import itertools
from pathlib import Path

from ..calls import later, named, sa
from ..inputs import BytesIO, StringIO, file

read = sa.read_series
VALUES = ["10.5", "-1.25", "3", "7.75"]
MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split()
DATES = {
    "iso": "2020-01-13|2020-01-14|2020-01-15|2020-01-16",
    "dotted": "13.01.2020|14.01.2020|15.01.2020|16.01.2020",
    "american": "1/13/2020|1/14/2020|1/15/2020|1/16/2020",
    "ambiguous": "01/02/2020|01/03/2020|01/04/2020|01/05/2020",
    "short_years": "1/1/98|1/1/99|1/1/00|1/1/01",
    "years": "1999|2000|2001|2002",
    "months": "2019-11|2019-12|2020-01|2020-02",
    "month_codes": "2019M11|2019M12|2020M01|2020M02",
    "month_names": "Nov 2019|Dec 2019|Jan 2020|Feb 2020",
    "russian_months": "ноябрь 2019|декабрь 2019|январь 2020|февраль 2020",
    "quarters": "2019Q3|2019Q4|2020Q1|2020Q2",
    "quarters_first": "Q3 2019|Q4 2019|Q1 2020|Q2 2020",
    "compact": "20200113|20200114|20200115|20200116",
    "times": "2020-01-13 10:00|2020-01-13 11:00|2020-01-13 12:00|2020-01-13 13:00",
    "zoned": "2020-01-13T10:00:00Z|2020-01-13T11:00:00Z|2020-01-13T12:00:00Z|2020-01-13T13:00:00Z",
    "fractional": "2020.00|2020.25|2020.50|2020.75",
    "weekdays": "2020-01-09|2020-01-10|2020-01-13|2020-01-14",
    "backwards": "2020-04|2020-03|2020-02|2020-01",
    "unsorted": "2020-02-01|2020-01-01|2020-04-01|2020-03-01",
    "gap": "2020-01|2020-02|2020-03|2020-07",
    "repeated": "2020-01-13|2020-01-14|2020-01-14|2020-01-15",
    "impossible": "2020-02-27|2020-02-28|2020-02-30|2020-03-01",
}
TEXTS = [
    *(
        "",
        "\n\n",
        "x\n",
        "5",
        "1\n2\n3",
        "1\r\n2\r\n3\r\n",
        "1\r2\r3\r",
        "1\n2\n\n3\n",
        "1 2 3 4 5",
        "1,2,3,4,5",
    ),
    *("1.5 2.5 3.5\n4.5 5.5 6.5\n7.5\n", "1 234\n2 345\n3 456\n", "0,1,2\n5.5,6.5,7.5\n8.5,9.5,1.5\n"),
    *(
        "1,5\n2,5\n3,25\n",
        "1,234\n2,345\n",
        "1.204\n867\n1.310\n",
        '"1,234.5"\n"2,345.5"\n',
        "1.234,5\n2.345,5\n",
    ),
    *(
        "1'234.5\n2'345.5\n",
        "1\xa0234,5\n2\xa0345,5\n",
        "$5.50\n$6.25\n",
        "5%\n6.5%\n",
        "5 €\n6 €\n",
        "$5\n6%\n",
    ),
    *("(7.25)\n3.5\n", "−1.5\n+2.5\n", "1e3\n2.5E-2\n", "1D3\n2D2\n", ".5\n5.\n", "1/3\n2/3\n", "1e999\n2\n"),
    *("1\ninf\n2\n", "1\nnan\n2\n", "1\nNA\n2\n", "NA\n1\n2\nNA\n", "1\nabc\n2\n", "1\n-\n2\n", "1\n2*\n3\n"),
    *("Missing: -99.99\n1.5\n-99.99\n2.5\n", "1.5\n2.5\n-999\n1.8\n2.1\n", "l2.04\n12.5\n13.5\n"),
    *("# level\n1.5\n2.5\n# end\n", "Title\n\nlevel\n1.5\n2.5\n", "level\n1.5\n2.5\nSource: a survey\n"),
    *("name,v\na,1.5\nb,2.5\nTotal,4\n", '"","x"\n"1",5.5\n"2",6.5\n"3",4.5\n', ",v\n0,5.5\n1,6.5\n2,4.5\n"),
    *("[1] 1.5 2.5 3.5\n[4] 4.5 5.5\n", "c(1.5, 2.5, 3.5)", "[1.5, 2.5, 3.5]", "1\x002\x00\x01\x02"),
    "Time Series:\nStart = 1\nEnd = 3\nFrequency = 1\n[1] 2.5 3.5 1.5\n",
    "     Qtr1 Qtr2 Qtr3 Qtr4\n1960  1.5  2.5  3.5  4.5\n1961  5.5  6.5\n",
    "Year," + ",".join(MONTHS) + "\n2019" + ",1.5,2.5,4" * 4 + "\n2020" + ",3.5,2,1" * 4 + "\n",
    "year,month,v\n2019,11,1.5\n2019,12,2.5\n2020,1,3.5\n",
    "year,quarter,v\n2020,1,1.5\n2019,4,2.5\n2019,3,3.5\n",
    "date,time,v\n2020-01-01,10:00,1.5\n2020-01-01,11:00,2.5\n2020-01-01,12:00,0.5\n",
    "country,year,v\nA,2000,1.5\nA,2001,2.5\nB,2002,3.5\nB,2003,4.5\n",
    "country,year,v\nA,2000,1.5\nA,2001,2.5\nB,2000,3.5\nB,2001,4.5\n",
    "date,v\n2020-01-01,1.5\n2020-01-02,\n2020-01-03,2.5\n",
    "| t | v |\n|---|---|\n| 1 | 1.5 |\n| 2 | 2.5 |\n| 3 | 0.5 |\n",
    "sep=;\nt;v\n1;1,5\n2;2,5\n3;0,5\n",
]


@later
def workbook(*sheets):
    import openpyxl

    book, stream = openpyxl.Workbook(), io.BytesIO()
    for place, rows in enumerate(sheets):
        sheet = book.create_sheet() if place else book.active
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


def table(rows, separator=","):
    return "".join(separator.join(row) + "\n" for row in rows)


def tables():
    separators = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " "}
    headers = {"bare": [], "named": [("date", "level")], "titled": [("Lake level",), ("date", "level")]}
    for separator, header, mark in itertools.product(separators, headers, ("point", "comma")):
        numbers = [x.replace(".", ",") for x in VALUES] if mark == "comma" else VALUES
        rows = [*headers[header], *zip(DATES["iso"].split("|"), numbers)]
        yield read(file(f"{separator}_{header}_decimal_{mark}.csv", table(rows, separators[separator])))
    for name, dates in DATES.items():
        path = file(f"dates_{name}.csv", table([("date", "level"), *zip(dates.split("|"), VALUES)]))
        yield from (read(path), read(path, order="time"))
    for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1251", "cp1252"):
        name = "Größe" if encoding == "cp1252" else "Уровень"
        path = file(f"{encoding}.csv", f"{name};other\n1,5;7,5\n2,5;3,5\n0,5;9,5\n".encode(encoding))
        yield read(path, name)


def options():
    wide = file(
        "wide.csv", "date,low,High price\n,m,USD\n2020-01,1.5,4.5\n2020-02,2.5,6.5\n2020-03,0.5,5.5\n"
    )
    for column in (
        None,
        "low",
        "LOW",
        "High price",
        "High",
        "USD",
        "date",
        "all",
        "other",
        1,
        3,
        "2",
        0,
        9,
        1.5,
    ):
        yield read(wide, column=column)
    yield read(file("comment.txt", "# u v\n1.5 4.5\n2.5 3.5\n"), "v")
    yield read(file("block.txt", "1.5 4.5\n2.5 3.5\n"), "all")
    for text in ("1,234\n2,345\n", "1.204\n867\n", "1.5\n2.5\n"):
        yield from (read(StringIO(text), decimal=mark) for mark in (".", ",", ";"))
    yield from (read(wide, "low", order="other"), read(StringIO("2\n1\n"), order="time"))
    stacked = file(
        "stacked.csv", "geo,year,v\nA,2000,1.5\nA,2001,\nA,2002,2\nB,2000,3.5\nB,2001,4.5\nB,2002,1\n"
    )
    yield from (read(stacked, label=label) for label in ("A", "B", ["geo=B"], "C", 1))
    yield from (read(stacked, label="A", missing=rule) for rule in ("drop", "allow", "other"))
    yield from map(read, ("absent.csv", ".", None, 3.5, [1, 2], BytesIO(b"1\n2\n")))
    yield read(later(Path)(file("plain.txt", "1\n2\n")))


def workbooks():
    days = [[datetime.datetime(2020, 1, day), day / 4] for day in (3, 2, 1)]
    for name, sheets in {
        "column": [[[1.5], [2], [3.25]]],
        "dated": [[["date", "level"], *days]],
        "two_sheets": [[["About"], [1]], [["v"], [4.5], [5.5], [6.5]]],
        "text_cells": [[["v"], ["1,5"], ["2,5"]]],
        "offset": [[[], [None, "v"], [None, 1.5], [None, 2.5]]],
        "hole": [[["year", "v"], [2000, 1.5], [2001, None], [2002, 2.5]]],
        "formula": [[[1.5], ["=A1*2"], [2.5]]],
        "truths": [[[True], [False]]],
        "empty": [[]],
    }.items():
        path = file(f"{name}.xlsx", workbook(*sheets))
        yield from (read(path), read(path, "v" if name != "dated" else "level", order="time"))
    yield read(BytesIO(named("workbook", workbook([[1.5], [2.5]]))))
    yield from (
        read(file("broken.xlsx", b"PK\x03\x04broken")),
        read(file("old.xls", b"\xd0\xcf\x11\xe0" + bytes(20))),
    )


def cases():
    yield from (read(named(f"file({text!r})", file("data.txt", text))) for text in TEXTS)
    yield from tables()
    yield from options()
    yield read(file("quarters.csv", "date,v\n2019Q3,1.5\n2019Q4,2.5\n2020Q1,0.5\n"), dates=True)
    yield read(file("undated.txt", "1\n2\n"), dates=True)
    yield from workbooks()

"""Series that run along the lines of a file, and not down one column."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import pairwise

import numpy as np

from ..core.errors import InputError, quoted
from .cells import (
    TITLE_ROWS,
    Cell,
    Row,
    Table,
    has_digit,
    is_date,
    is_missing,
    is_number,
    is_ruling,
    looks_like_value,
    without_trailing_blanks,
)
from .columns import SeriesCells
from .date_spellings import month_number, with_weeks
from .header import Frame
from .index import date_part, is_year, quarter_number, runs_steadily, whole_number
from .labels import one_frequency, refuse_several_series, rows_with

_POSITION = re.compile(r"\[([0-9]{1,12})\]")
_YEAR = re.compile("[0-9]{1,4}")  # R counts years from 1 unless it is told otherwise
_FEW_ROWS = 5  # fewer lines than this hardly make a series in a column
_MOST = 0.8

_YEAR_CODE = re.compile(r" \[YR\w+\]$")  # the World Bank heads a column 1990 [YR1990]
_FLAG = re.compile(r" [a-z]*(?:@[A-Z])?$")  # Eurostat's, as in "12.3 p" and ": c"
_LONGEST_STEP = 10  # years
_FEWEST_DATES = 3


def _from_header(table: Table, is_header: Callable[[Row], object]) -> list[Row]:
    """The rows from the first such one on; none if titles alone cannot stand above it."""
    return next((table.rows[i:] for i, row in enumerate(table.rows[:TITLE_ROWS]) if is_header(row)), [])


def printed_vector(table: Table) -> SeriesCells | None:
    """What R prints for a vector: each line starts with the position of its first value."""
    rows = _from_header(table, lambda row: row.cells[0] == "[1]")
    cells: list[Cell] = []
    for row in rows:
        if row.cells == [">"]:  # the prompt
            continue
        position = _POSITION.fullmatch(row.cells[0])
        if not position or int(position[1]) != len(cells) + 1:
            raise InputError(f"{row} should start with [{len(cells) + 1}], to continue the vector above it.")
        cells += [Cell(row.line, text) for text in row.cells[1:]]
    return SeriesCells(cells, " from a vector printed by R") if cells else None


def periods_named(names: list[str]) -> dict[int, str]:
    """The columns named for months or quarters, in reading order, with the ending that each gives a year."""
    months = {j: f"-{n:02}" for j, name in enumerate(names) if (n := month_number(name))}
    periods = months or {j: f"Q{n}" for j, name in enumerate(names) if (n := quarter_number(name))}
    backwards = all(a > b for a, b in pairwise(periods.values()))
    return dict(sorted(periods.items(), reverse=backwards))


def period_dates(years: Iterable[str], periods: dict[int, str], notes: list[str]) -> list[str]:
    """The date of each period of each year. A fiscal year runs on into the next."""
    endings = list(periods.values())
    turn = endings.index(min(endings))
    if not turn or endings[turn:] + endings[:turn] != sorted(endings):
        return [year + ending for year in years for ending in endings]
    notes.append("each year of the table runs on into the next, and was taken to be named for its start.")
    return [f"{int(year) + (k >= turn)}{ending}" for year in years for k, ending in enumerate(endings)]


def _years_first(rows: list[Row]) -> list[Row]:
    """A header and the rows under it, with the column of years moved to the front."""
    names = rows[0].cells
    at = next((j for j, name in enumerate(names) if date_part(name) == "year"), 0)
    if not at and not names[-1] and list(periods_named(names))[-1] == 0:
        at = len(names) - 1  # R's unnamed column, in a table that was mirrored
    return [Row(line, ["".join(cells[at : at + 1]), *cells[:at], *cells[at + 1 :]]) for line, cells in rows]


def _filled_out(rows: list[Row], width: int, periods: Iterable[int]) -> Iterator[Row]:
    """With spaces for delimiters, the earliest year lacks its start and the latest its end."""
    only_periods = list(periods) == list(range(1, width))
    years = sorted(int(row.cells[0]) for row in rows)
    for row in rows:
        year, *values = row.cells
        blanks = [""] * (width - len(row.cells))
        if blanks and not only_periods:
            raise InputError(f"{row} is short, and its values cannot be matched to the columns.")
        if blanks and years[0] < int(year) < years[-1]:
            raise row.wrong_width(width)
        yield Row(row.line, [year, *values, *blanks] if int(year) == years[-1] else [year, *blanks, *values])


def year_table(table: Table, column: str | int | None, notes: list[str]) -> SeriesCells | None:
    """A row for each year and a column for each month or quarter."""
    rows = _from_header(table, lambda row: len(periods_named(row.cells)) > 2)
    if not rows or column not in (None, "all"):
        return None
    header, *rows = _years_first([row for row in rows if not is_ruling(row.cells)])
    names = without_trailing_blanks(header.cells)
    if 0 in periods_named(names):
        names = ["", *names]
    periods = periods_named(names)
    rows = [Row(line, [whole_number(cells[0]), *cells[1:]]) for line, cells in rows if cells != header.cells]
    if rows and any(text and not is_number(text) for text in rows[0].cells[1 : min(periods)]):
        return None  # each row is a place or a product
    while rows and not looks_like_value(rows[-1].cells[0]):
        notes.append(f"left out below the data: {rows.pop()}.")
    if not rows or not _YEAR.fullmatch(rows[0].cells[0]):
        return None
    for row in rows:
        if not _YEAR.fullmatch(row.cells[0]):
            raise InputError(f"{row} does not start with a year, as the rows above it do.")
        if any(row.cells[len(names) :]):
            raise row.wrong_width(len(names))
    if table.delimiter == " ":
        rows = list(_filled_out(rows, len(names), periods))
    # From the earliest value to the latest. Years without a century go by the file's order.
    cells = [Cell(row.line, row.cell(j)) for row in rows for j in periods]
    dates = period_dates([row.cells[0] for row in rows], periods, notes)
    dated = all(is_year(row.cells[0]) for row in rows)
    in_time = sorted(range(len(cells)), key=dates.__getitem__) if dated else range(len(cells))
    filled = [rank for rank, i in enumerate(in_time) if cells[i].text] or [0]
    used = sorted(in_time[filled[0] : filled[-1] + 1])
    first, *_, last = (names[j] for j in periods)
    place = f" from columns {first!r} to {last!r}, year by year"
    return SeriesCells([cells[i] for i in used], place, [dates[i] for i in used if dated])


def every_cell(frame: Frame, notes: list[str]) -> SeriesCells:
    line, first = frame.body[0].line, without_trailing_blanks(frame.body[0].cells)
    if (
        frame.body[1:]
        and len(first) > 2
        and all(text.isdecimal() and len(text) == 4 for text in first)
        and {int(b) - int(a) for a, b in pairwise(first)} in ({1}, {-1})
    ):
        notes.append(f"line {line} looks like a row of years, but was read as values.")
    cells = [Cell(line, text) for line, texts in frame.body for text in without_trailing_blanks(texts)]
    return SeriesCells(cells, ", row by row")


def _columns_are_alike(rows: list[list[str]]) -> bool:
    """Columns of different quantities give themselves away by their ranges or their decimals."""
    complete = (cells for cells in rows if not any(map(is_missing, cells)))
    with suppress(ValueError):
        table = np.array([[float(text.replace(",", ".")) for text in cells] for cells in complete])
        whole = (table == np.floor(table)).all(axis=0)
        return table.min(axis=0).max() <= table.max(axis=0).min() and whole.any() == whole.all()
    return True  # reading the cells will name the bad one


def is_run_on(frame: Frame, notes: list[str]) -> bool:
    """Whether the lines hold many values of one series. If they might be columns, a note says so."""
    rows = [without_trailing_blanks(row.cells) for row in frame.body]
    widths = list(map(len, rows))
    if len(frame.names) > 1 or frame.misfit or max(widths) == 1 or any(map(is_date, rows[0])):
        return False
    if len(rows) == 1:
        return True
    if frame.names or max(widths) < 3 or not all(map(looks_like_value, rows[0])):
        return False
    if runs_steadily([cells[0] for cells in rows]):
        return False
    spaced, few = frame.delimiter == " ", len(rows) < _FEW_ROWS
    if len(set(widths[:-1])) > 1:  # text that was wrapped, or a table with holes
        run_on = spaced and max(widths) > 3 and widths.count(max(widths)) < _MOST * len(rows)
    elif widths[-1] != widths[0]:
        continued = not any(row.cells[-1] for row in frame.body[:-1])
        run_on = spaced or few or continued or widths[0] >= _FEW_ROWS
    else:
        run_on = spaced and (few or _columns_are_alike(rows))
    if run_on:
        notes.append(
            "the lines were read one after another, as one series. If they hold columns, pick one with "
            "column= (--column); column='all' confirms this reading."
        )
    return run_on


def _dates_in(header: Row) -> dict[int, str]:
    """The columns that are headed by dates, if the row is such a header."""
    texts = [whole_number(_YEAR_CODE.sub("", cell)) for cell in header.cells]
    dates = {j: text for j, text in enumerate(with_weeks(texts)) if is_number(text) or is_date(text)}
    if len(set(dates.values())) < max(len(dates), _FEWEST_DATES):
        return {}
    if not all(is_year(text) or is_date(text) for text in dates.values()):
        return {}
    if all(map(is_year, dates.values())) and not _YEAR_CODE.search(header.cells[min(dates)]):
        steps = abs(np.diff(list(map(int, dates.values()))))  # measurements may look like years
        return dates if np.median(steps) == 1 or steps.min() == steps.max() <= _LONGEST_STEP else {}
    return dates


def time_across(
    table: Table, column: str | int | None, wanted: Sequence[str], notes: list[str]
) -> SeriesCells | None:
    """The one row that has the wanted labels. Here ``column`` too names a series by a label."""
    header, *rows = _from_header(table, _dates_in) or [Row(0, [])]
    dates = _dates_in(header)
    if not dates or column == "all" or column in dates.values():
        return None
    if any(is_date(row.cell(j)) for row in rows[:1] for j in dates):  # then both are rows of data
        return None
    has_flags = "\\" in header.cells[0]  # as in unit,geo\time

    def values(row: Row) -> list[str]:
        return [_FLAG.sub("", row.cell(j)) if has_flags else row.cell(j) for j in dates]

    def labels(row: Row) -> list[str]:
        if has_flags:
            return row.cells[0].partition("\\")[0].split(",", header.cells[0].count(","))
        return [row.cell(j) for j in range(len(header.cells)) if j not in dates]

    filled = [row for row in rows if any(map(is_number, values(row)))]
    above = [row for row in table.rows[: -len(rows) - 1] if all(is_number(row.cell(j)) for j in dates)]
    if above or not filled or (len(filled) > 1 and not any(labels(filled[0]))):
        return None
    if filled[-1] is not rows[-1] and not any(values(rows[-1])) and not any(labels(rows[-1])[1:]):
        notes.append(f"the text below the data was left out, to {rows[-1]}.")
    names, rest = labels(header), list(map(labels, filled))
    if any(len(each) != len(names) for each in rest):
        return None
    periods = periods_named([row.cells[0] for row in filled])
    if len(periods) > 2 and all(map(is_year, dates.values())) and column is None and not wanted:
        cells = [Cell(filled[i].line, filled[i].cell(j)) for j in dates for i in periods]
        return SeriesCells(cells, ", year by year", period_dates(dates.values(), periods, notes))
    kept = rows_with([*wanted, *([] if column is None else [str(column)])], names, rest)
    if len(kept) > 1:
        context = f"line {header.line}: time runs across the columns, and"
        refuse_several_series(names, [rest[i] for i in kept], [""] * len(kept), range(len(names)), context)
        raise InputError(f"{context} several rows have the same labels.", advice="Keep one of them.")
    row = filled[kept[0]]
    if any(row.cells[len(header.cells) :]) or len(row.cells) <= max(dates):
        raise row.wrong_width(len(header.cells))
    for j, name in enumerate(header.cells):
        if j not in dates and (j > min(dates) or has_digit(name)) and is_number(row.cell(j)):
            fault = (
                f"column {j + 1} holds a number, but its heading {quoted(name)} is no date like the others"
            )
            if has_digit(name) and min(dates) < j < max(dates):
                raise InputError(f"line {header.line}: {fault}.", advice="Mend the heading, or remove it.")
            notes.append(f"{fault}, so it was left out.")
    if flagged := [row.cells[j] for j, text in zip(dates, values(row)) if text != row.cells[j]]:
        notes.append(f"the flags beside the values, as in {flagged[0]!r}, were dropped.")
    times, texts = list(dates.values()), values(row)
    kept = one_frequency(times, texts, wanted, notes)
    others = [text for other in filled for text in values(other)]
    return SeriesCells(
        [Cell(row.line, texts[i]) for i in kept],
        f" from line {row.line}",
        [times[i] for i in kept],
        others=others,
    )

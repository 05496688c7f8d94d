"""Reading numbers from files as people save them: the right series, or a question that names the cause."""

import io
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress, count, pairwise
from numbers import Integral
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from ..core import limits
from ..core.errors import InputError, choose, quoted, warn
from ..core.progress import TELL, progress
from ..core.types import FloatArray
from .cells import Cell, Row, Table, is_date, is_missing, looks_like_value, without_trailing_blanks
from .dates import LineNumbers, Timeline, read_timeline
from .files import Source, decoded, is_workbook, read_content, unpacked
from .header import Frame, frame_of
from .index import is_index
from .labels import note_stacked_series
from .layout import table_of_text, table_of_workbook
from .numerals import blank_out_codes, note_empty_lines, plain_decimals, without_missing_ends
from .ordering import load_pandas
from .series import Choice, series_in_table, series_in_text

if TYPE_CHECKING:
    import pandas  # type: ignore[import-untyped, unused-ignore]

Missing = Literal["refuse", "drop", "allow"]


Columns = dict[str, list[float]]

_NUMBERED = re.compile(r"(\D+)([0-9]{1,6})(\D*)")


@dataclass(frozen=True)
class Observations:
    """A series, and what there is to say about how it was read."""

    values: FloatArray
    timeline: Timeline | None
    notes: tuple[str, ...]
    description: str
    lines: LineNumbers = ()  # for each value, if it came from a file
    end_gaps: int = 0  # missing values before the first and after the last, which were left out
    name: str = ""  # of its column


def read_series(
    source: Source,
    column: str | int | None = None,
    decimal: Literal[".", ","] | None = None,
    *,
    order: Literal["file", "time"] = "file",
    label: str | Sequence[str] = (),
    missing: Missing = "refuse",
    dates: bool = False,
) -> "FloatArray | pandas.Series":
    """Read a series from a text file, a CSV file or an .xlsx workbook.

    Parameters
    ----------
    source : path or open file
        "-" is standard input.
    column : str or int, optional
        A name, a number counted from 1, or "all" to read every cell row by row.
    decimal : {".", ","}, optional
        The decimal mark. Like ``column``, it is needed only where the file is ambiguous.
    order : {"file", "time"}
        Keep the file's order, or sort the values by their dates.
    label : str or sequence of str, optional
        Picks one of several series by what its rows hold: "AT", or "geo=AT" to name the column. "years",
        "quarters" or "months" picks a frequency.
    missing : {"refuse", "drop", "allow"}
        A missing value inside the series is an error, is left out, or is NaN.
    dates : bool
        Keep the dates and the column's name, for `fit` and `analyze`. This needs pandas.

    Returns
    -------
    numpy.ndarray or pandas.Series
        The values, as float64. With ``dates``, a month, a quarter or a year stands at its first day.

    Raises
    ------
    InputError
        If the file is ambiguous or holds several series, or a value is missing or no number. The message
        names the line. With ``dates``, also if the file has none.
    LimitError
        If the file is too large.

    Warns
    -----
    SymarmaWarning
        If the dates are out of order or have gaps, or something that might be data was left out.

    Notes
    -----
    Tables may be split by commas, semicolons, tabs, bars or spaces, under titles and several rows of names.
    UTF-32 needs a byte-order mark. Thousands may be grouped by commas, points, spaces or apostrophes. Dates
    may be split over columns, and quarters written 2020Q4, 2020:4 or 2020-IV. A date or number that never
    changes is a label. Where years, quarters and months share an axis, the finest are read.

    These are errors: mixed units; a header with one name too few, unless the data show which; a repeated
    date that leaves the order in doubt; a heading such as 2020p between dates. A code declared as in
    "Missing: -99.99" is a missing value.

    These are left out with a warning: missing values at either end, totals and remarks below the data,
    flags as in "12.3 p", an empty line among undated values, and a heading such as 2020p at either end.

    These are read with a warning: an undeclared -999; several series one below another whose dates do not
    repeat, as one; three or more like values a line with no header, row by row; lines like "1 234", "2
    345", as two columns; a first row "0,1,2", as data unless it looks like a header; years that start in
    another month, on into the next year; a time column that is not understood, in the file's order.
    """
    observations = read_observations(source, column, decimal, order=order, label=label, missing=missing)
    warn(*observations.notes)
    if not dates:
        return observations.values
    if observations.timeline is None:
        raise InputError("no dates were found beside the series.", advice="Leave out dates=True.")
    return load_pandas().Series(
        observations.values, observations.timeline.clock, name=observations.name or None
    )


def _text_or_sheet(source: Source, most: int, decimal: str | None) -> str | Table:
    if decimal is not None:
        choose(decimal, (".", ","), "decimal mark")
    content = unpacked(read_content(source, most), most)
    if isinstance(content, bytes) and is_workbook(content):
        return table_of_workbook(content, decimal)
    return decoded(content)[0]  # a wrong code page garbles names, but changes no number


def read_observations(
    source: Source,
    column: str | int | None = None,
    decimal: str | None = None,
    *,
    order: str = "file",
    label: Sequence[str] = (),
    missing: str = "refuse",
) -> Observations:
    """Like ``read_series``, with notes in place of warnings."""
    choose(order, ("file", "time"), "order")
    choose(missing, ("refuse", "drop", "allow"), "rule for missing values")
    if isinstance(column, bool) or not (column is None or isinstance(column, str | Integral)):
        raise InputError(f"column must be a name or a number, not {quoted(column)}.")
    labels = tuple(label) if isinstance(label, list | tuple) else (label,)
    if not all(isinstance(each, str) for each in labels):
        raise InputError(f"label must be a string or a list of strings, not {quoted(label)}.")
    choice = Choice(column, decimal, labels)
    content = _text_or_sheet(source, limits.SERIES_FILE_BYTES, decimal)
    series = (
        series_in_table(content, choice) if isinstance(content, Table) else series_in_text(content, choice)
    )
    notes = series.notes
    note_stacked_series(series.selection.labels, notes)
    blank_out_codes(series.values, series.lines, series.remarks, notes)
    kept = without_missing_ends(series.values, series.lines, notes)
    values, lines, dates = series.values[kept], series.lines[kept], series.selection.dates[kept]
    present = ~np.isnan(values)
    gaps = lines[~present]
    if missing == "drop" and gaps.size:
        notes.append(f"missing values were left out: {len(gaps):,}, the first on line {gaps[0]}.")
        values, lines, dates = values[present], lines[present], list(compress(dates, present))
    timeline = read_timeline(dates, lines, order == "time") if dates else None
    if missing == "refuse" and gaps.size:
        advice = (
            "Leave such rows out with missing='drop' (--missing drop), or keep them for a fit with 'allow'."
        )
        raise InputError(f"line {gaps[0]}: a value is missing.", advice=advice)
    span = ""
    if timeline is None:
        note_empty_lines(series.empty_lines, lines, notes)
        if any((len(a), a) >= (len(b), b) for a, b in pairwise(dates)):
            notes.append("the dates could not be read as a sequence in time, so the file's order was kept.")
    else:
        indices, timeline, remarks = timeline.arranged(order)
        values, lines, span = values[indices], lines[indices], f", {timeline.span}"
        notes += remarks
    size = "1 value" if len(values) == 1 else f"{len(values):,} values"
    description = f"Read {size}{series.selection.place}{span}."
    TELL.get()(description)
    end_gaps = len(series.values) - (kept.stop - kept.start)
    return Observations(values, timeline, tuple(notes), description, lines, end_gaps, series.selection.name)


def read_rows(source: Source, decimal: str | None = None) -> list[list[str]]:
    """The numbers in each row of a table, as plain decimals or quotients of two, so that they stay exact.

    A comma separates values unless spaces, tabs or semicolons do. Columns of labels are left out.
    """
    table = _text_or_sheet(source, limits.TABLE_FILE_BYTES, decimal)
    if isinstance(table, str):
        table = table_of_text(table, 2, decimal)  # rows have a second column, so "5,2" is two
    notes = list(table.notes)
    found = _rows(frame_of(table, notes), decimal)
    parts = [Cell(n, part.strip()) for n, cells in found for text in cells for part in text.split("/", 1)]
    if decimal is None and table.delimiter != ";" and not any("," in part.text for part in parts):
        decimal = "."
    plain = iter(plain_decimals(parts, decimal, table.delimiter, notes)[0])
    rows = [["/".join(next(plain) for _ in text.split("/", 1)) for text in cells] for _, cells in found]
    warn(*notes)
    TELL.get()(f"Read a table of {len(rows)} by {len(rows[0])} numbers.")
    return rows


def read_regressors(
    source: Source, names: Sequence[str], series: Observations, steps: int, **options: Any
) -> tuple[Columns, Columns]:
    """Each column's values in the rows of the series, and in the ``steps`` rows that follow it in time.

    ``options`` are those with which the series was read.
    """
    past: Columns = {}
    future: Columns = {}

    for name in progress([name.strip() for name in names], "reading regressors"):
        if isinstance(source, io.BytesIO):
            source.seek(0)
        column = read_observations(source, name, order="time", **options | {"missing": "allow"})
        warn(*(note for note in column.notes if note not in series.notes))
        places = dict(zip(column.lines, count()))
        if len(places) < len(column.lines):
            raise InputError(f"the regressor {quoted(name)} must be one column of a table.")
        past[name] = [float(column.values[places[x]]) if x in places else math.nan for x in series.lines]
        absent = [line for line, value in zip(series.lines, past[name]) if math.isnan(value)]
        if absent and (options.get("missing") != "allow" or steps and series.lines[-1] not in places):
            advice = "Give it one, or fit around the gap with --missing allow."
            raise InputError(f"line {absent[0]}: the regressor {quoted(name)} has no value.", advice=advice)
        future[name] = _ahead(name, column, places[series.lines[-1]], steps) if steps else []
    return past, future


def _ahead(name: str, column: Observations, last: int, steps: int) -> list[float]:
    """The values that follow the one at ``last``, with no step left out."""
    rows = range(last + 1, last + 1 + steps)
    if rows.stop > len(column.values):
        raise InputError(
            f"a forecast of {steps} steps needs that many later values of {quoted(name)}.",
            advice="Add rows that hold the regressors, and leave the series empty there.",
        )
    spacing = column.timeline and column.timeline.spacing
    for row in rows:
        if math.isnan(column.values[row]):
            raise InputError(f"line {column.lines[row]}: the regressor {quoted(name)} has no value.")
        if spacing and 0.5 < spacing.share < 1 and row - 1 in spacing.gaps:
            raise InputError(
                f"line {column.lines[row]}: the date before this one needs a row, for the forecast."
            )
    return column.values[rows].tolist()


def _value_columns(frame: Frame) -> list[int]:
    """The named columns without labels and remarks. Names like R0 and R1 settle their order."""
    kept = []
    for j, name in enumerate(frame.names):
        texts = [cells[j] for _, cells in frame.body if j < len(cells) and cells[j]]
        numeric = any(looks_like_value(text) and not is_date(text) for text in texts)
        counts_rows = j == 0 and (not name or is_index(name, texts, leading=False))
        if (numeric and not counts_rows) or (not texts and _NUMBERED.fullmatch(name)):
            kept.append(j)
    numbered = {j: match for j in kept if (match := _NUMBERED.fullmatch(frame.names[j]))}
    if len(numbered) == len(kept) and len({match.group(1, 3) for match in numbered.values()}) == 1:
        kept.sort(key=lambda j: int(numbered[j][2]))
    return kept


def _rows(frame: Frame, decimal: str | None) -> list[Row]:
    if frame.misfit and frame.delimiter != " ":
        raise frame.misfit.within("", advice="Mend the header, or remove it.")
    rows = [Row(line, without_trailing_blanks(cells)) for line, cells in frame.body]
    if decimal != "," and frame.delimiter in (" ", ","):  # typed lines may mix commas and spaces
        rows = [Row(n, re.split(r"\s*,\s*|\s+", cells[0]) if len(cells) == 1 else cells) for n, cells in rows]
    width = len(frame.names) if len(frame.names) > 1 else len(rows[0].cells)
    columns = _value_columns(frame) if len(frame.names) > 1 else list(range(width))
    if not columns:
        raise InputError(f"{rows[0]} has only labels, and no values.")
    for line, cells in rows:
        if not max(columns) < len(cells) <= width:
            raise InputError(
                f"line {line} has {len(cells)} values, and the first has {width}.",
                advice="Give every row the same length, with 0 for a value that is zero.",
            )
        if any(is_missing(cells[j]) for j in columns):
            raise InputError(f"line {line}: a value is missing.")
    return [Row(line, [cells[j] for j in columns]) for line, cells in rows]

"""Reading a series from a file as people save it. What is ambiguous is refused, with the line."""

import io
import re
from contextlib import suppress
from numbers import Integral
from typing import Any

import numpy as np

from ..core import limits
from ..core.errors import InputError, choose, quoted
from ..core.files import read_text
from .cells import Cell, is_date, is_missing, is_number, looks_like_value, numbers_in
from .layout import Layout, Row, split_rows, usual_width

_INDEX_NAMES = {
    "",
    "index",
    "idx",
    "id",
    "t",
    "time",
    "timestamp",
    "date",
    "year",
    "month",
    "day",
    "obs",
    "n",
    "no",
    "#",
    "№",
    "год",
    "дата",
    "unnamed: 0",
}
_PLAIN_SIZE = 100_000


def read_series(source: Any, column: str | int | None = None, decimal: str | None = None) -> np.ndarray:
    """The values of a text or CSV file (or an open file, or "-" for standard input), in file order.

    ``column`` is a name, a number counted from 1, or "all" to read every cell row by row. ``decimal``
    is "." or ",". Both are needed only where the file is ambiguous, and the error then says so.
    """
    if decimal is not None:
        choose(decimal, (".", ","), "decimal mark")
    if not (
        column is None
        or isinstance(column, str)
        or (isinstance(column, Integral) and not isinstance(column, bool))
    ):
        raise InputError(f"column must be a name or a number, not {quoted(column)}.")
    text = read_text(source, limits.SERIES_FILE_BYTES)
    if column is None and decimal != "," and (plain := _plain_values(text)) is not None:
        return plain
    limits.whole(len(text), "the size of a file that is not one plain number a line", limits.TABLE_FILE_BYTES)
    layout = split_rows(text, column, decimal)
    header, body = _split_header(layout)
    if (column == "all" and "all" not in header) or (
        column is None and _is_run_on(layout.delimiter, header, body)
    ):
        cells = [Cell(row.line, text) for row in body for text in _without_trailing_blanks(row.cells)]
    else:
        cells = _column_cells(header, body, column)
    return numbers_in(cells, decimal, layout.delimiter == ";")


def _plain_values(text: str) -> np.ndarray | None:
    """A long file of one number a line, perhaps below a one-word header, at the speed of numpy's parser."""
    if len(text) < _PLAIN_SIZE:
        return None
    header = re.match(r"[^\W\d][\w.]*\r?\n", text)
    start = header.end() if header and not is_missing(header[0].strip()) else 0
    if re.compile(r"[^0-9.eE+\r\n-]|[eE]-[0-9]{3}").search(text, start):
        return None
    with suppress(ValueError):  # the general reader then finds the line at fault
        values = (
            np.loadtxt(io.BytesIO(text[start:].encode()), ndmin=1) if text[start:].strip() else np.empty(0)
        )
        if values.size and values.ndim == 1 and np.isfinite(values).all():
            return values
    return None


def _without_trailing_blanks(cells: list[str]) -> list[str]:
    return cells[:-1] if len(cells) > 1 and not cells[-1] else cells


def _split_header(layout: Layout) -> tuple[list[str], list[Row]]:
    """The column names, if there are any, and the data rows. Titles above them are passed over."""
    rows = layout.rows
    if not rows:
        raise InputError("the file is empty.")
    numeric = [row for row in rows[:500] + rows[-500:] if any(map(is_number, row.cells))]
    if not numeric:
        raise InputError(
            f"the file has no numbers; line {rows[-1].line} is {quoted(' '.join(rows[-1].cells))}."
        )
    width = usual_width(numeric)
    usual = [row.cells for row in numeric if len(row.cells) == width]
    valued = [
        j for j in range(width) if 2 * sum(is_number(c[j]) or is_date(c[j]) for c in usual) > len(usual)
    ]

    def is_data(cells: list[str]) -> bool:
        if cells[0] == "" and width > 1 and cells[1:] == [str(k) for k in range(width - 1)]:
            return False  # pandas names unnamed columns so
        filled = [cell for cell in cells if cell] or cells
        if len(cells) != width or (len(filled) == 1 < width):  # a title, unless it is mostly values
            return 2 * sum(looks_like_value(c) or is_date(c) for c in filled) > len(filled)
        return any(
            looks_like_value(cells[j]) and (cells[j] or width == 1) or is_date(cells[j])
            for j in valued or range(width)
        ) and not (
            layout.delimiter == " "
            and 2 * sum(not looks_like_value(cells[j]) and not is_date(cells[j]) for j in valued) > width
        )

    start = next((i for i, row in enumerate(rows) if is_data(row.cells)), None)
    if start is None:
        raise InputError(
            f"no column of numbers was found; line {numeric[0].line} is {quoted(' '.join(numeric[0].cells))}."
        )
    names = rows[start - 1].cells if start else []
    if width == 1 and names:
        names = [" ".join(names)]
    elif len(names) == width - 1 > 0 and (
        layout.delimiter != " " or _counts([row.cells[0] for row in rows[start:]])
    ):
        names = ["", *names]  # R leaves the column of row names unnamed
    return names if len(_without_trailing_blanks(names)) == width or len(names) == width else [], rows[start:]


def _counts(texts: list[str]) -> bool:
    """Whether a column rises steadily, as an index, years or dates written as numbers do."""
    if len(texts) < 3 or not all(is_number(text) for text in texts):
        return False
    try:
        steps = np.diff([float(text.replace(",", ".")) for text in texts])
    except ValueError:
        return False
    compact_dates = all(re.fullmatch(r"(1[89]|20)\d\d(0[1-9]|1[0-2])(\d\d)?", text) for text in texts)
    return bool(steps.min() > 0 and (compact_dates or steps.max() < 1.05 * steps.min()))


def _is_run_on(delimiter: str, header: list[str], body: list[Row]) -> bool:
    """Whether the lines hold many values of one series, rather than columns."""
    rows = [_without_trailing_blanks(row.cells) for row in body]
    widths = [len(cells) for cells in rows]
    if header or any(is_date(cell) for cell in rows[0]):
        return False
    if len(rows) == 1:
        return True
    if max(widths) < 3 or not all(map(looks_like_value, rows[0])) or _counts([cells[0] for cells in rows]):
        return False
    if len(set(widths[:-1])) > 1:  # uneven lines: text that was wrapped, or a table with holes
        return delimiter == " " and max(widths) > 3 and widths.count(max(widths)) < 0.8 * len(rows)
    if widths[-1] != widths[0]:
        return True
    return delimiter == " " and _columns_are_alike(rows)


def _columns_are_alike(rows: list[list[str]]) -> bool:
    """Columns of different quantities give themselves away by their ranges or their decimals."""
    if len(rows) < 5:
        return True
    try:
        table = np.array([[float(text.replace(",", ".")) for text in cells] for cells in rows])
    except ValueError:
        return True  # reading the cells will name the bad one
    whole = (table == table.round()).all(axis=0)
    return bool(table.min(axis=0).max() <= table.max(axis=0).min() and whole.any() == whole.all())


def _describe(header: list[str], columns: Any) -> str:
    return ", ".join(f"{j + 1}" + (f" ({quoted(header[j])})" if header else "") for j in list(columns)[:12])


def _named_column(header: list[str], width: int, column: Any) -> int:
    if isinstance(column, str):
        # A code page is told from the letters, and a short name may have too few to tell it.
        spellings = {column, column.encode("cp1251", "replace").decode("cp1252", "replace")}
        for fold in (str, str.casefold):
            found = [j for j, name in enumerate(header) if fold(name) in {fold(s.strip()) for s in spellings}]
            if len(found) > 1:
                raise InputError(f"columns {_describe(header, found)} share a name; pick one by its number.")
            if found:
                return found[0]
    if not re.fullmatch("[0-9]{1,9}", str(column)) or not 1 <= int(column) <= width:
        raise InputError(
            f"there is no column {quoted(column)}. The columns are: {_describe(header, range(width))}."
        )
    return int(column) - 1


def _value_column(header: list[str], columns: list[list[str]], line: int) -> int:
    """The one column that is neither text, dates nor an index."""
    candidates = [j for j, texts in enumerate(columns) if any(map(is_number, texts))]
    filled = [j for j, texts in enumerate(columns) if any(texts) and not is_date(texts[-1])]
    while candidates and candidates[0] < max(filled, default=0):
        j = candidates[0]
        if not (_counts(columns[j]) or (header and header[j].casefold() in _INDEX_NAMES)):
            break
        if len(candidates) == 1:  # only the index is numeric: the values are in a form that must be reported
            return max(filled)
        del candidates[0]
    if len(candidates) != 1:
        raise InputError(
            f"line {line}: the series could be in any of columns "
            f"{_describe(header, candidates or range(len(columns)))}. "
            "Pick one with column= (--column), or use 'all' if each line holds several values of one series."
        )
    return candidates[0]


def _column_cells(header: list[str], body: list[Row], column: Any) -> list[Cell]:
    width = len(header) or usual_width(body)
    for line, cells in body:
        if len(cells) < width or any(cells[width:]):
            cause = "a value is missing" if len(cells) < width else "there are too many values"
            raise InputError(
                f"line {line}: {cause}: {quoted(' '.join(cells))} has {len(cells)} fields, not {width}."
            )
    columns = [[row.cells[j] for row in body] for j in range(width)]
    chosen = (
        _value_column(header, columns, body[0].line)
        if column is None
        else _named_column(header, width, column)
    )
    # A total below the table, or a header with a number in it, has a word where others have a date or index.
    if chosen > 0 and len(body) > 3 and all(any(c.isdigit() for c in text) for text in columns[0][1:-1]):
        for row in (body[0], body[-1]):
            if not any(c.isdigit() for c in row.cells[0]):
                raise InputError(
                    f"line {row.line}: {quoted(' '.join(row.cells))} is not like the data rows. Remove or "
                    "mend it."
                )
    return [Cell(row.line, text) for row, text in zip(body, columns[chosen])]

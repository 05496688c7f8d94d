"""From a file's content to the values of one series, each with its line."""

import re
from array import array
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import compress, count
from typing import NamedTuple

import numpy as np

from ..core import limits
from ..core.errors import InputError, LimitError
from ..core.progress import progress
from ..core.types import FloatArray
from .cells import Row, Table
from .columns import SeriesCells, select_column
from .header import frame_of
from .index import date_texts
from .labels import blocks_of
from .layout import table_of_text
from .numerals import floats_in, refuse_foreign_mark
from .shapes import every_cell, is_run_on, printed_vector, time_across, year_table

_HEAD = 100_000  # characters of a long file that are read cell by cell
_BLOCK = re.compile(r"(?s:.{1,1000000}).*\n?")  # whole lines, of about a million characters


class Choice(NamedTuple):
    """What the user has said about a file."""

    column: str | int | None = None
    decimal: str | None = None
    labels: tuple[str, ...] = ()


@dataclass(frozen=True)
class ReadSeries:
    """Values in the file's order, with NaN for missing ones, and what stood around them."""

    values: FloatArray
    lines: np.ndarray
    empty_lines: list[int]
    selection: SeriesCells
    mark: str
    remarks: list[Row]
    notes: list[str]


def series_in_table(table: Table, choice: Choice) -> ReadSeries:
    notes, (column, decimal, wanted) = list(table.notes), choice
    selection = None if wanted else printed_vector(table) or year_table(table, column, notes)
    if selection := selection or time_across(table, column, wanted, notes):
        used = {cell.line for cell in selection.cells}
        remarks = [*table.comments, *(row for row in table.rows if row.line not in used)]
    else:
        frame = frame_of(table, notes)
        row_by_row = not wanted and (
            "all" not in frame.names if column == "all" else column is None and is_run_on(frame, notes)
        )
        selection = every_cell(frame, notes) if row_by_row else select_column(frame, column, wanted, notes)
        remarks = frame.remarks
    values, mark = floats_in(selection.cells, decimal, table.delimiter, notes)
    if decimal is None and mark == ".":
        refuse_foreign_mark(selection.cells, selection.others)
    lines = np.array([cell.line for cell in selection.cells])
    empty = [] if selection.column is None else list(table.empty_lines)
    return ReadSeries(values, lines, empty, selection, mark, remarks, notes)


def series_in_text(text: str, choice: Choice) -> ReadSeries:
    """A long file is read quickly if all its rows have the plain form of its first ones."""
    reached, (column, decimal, wanted) = 1, choice
    if len(text) > 2 * _HEAD and not wanted and (position := text.find("\n", _HEAD) + 1):
        with suppress(InputError):  # reading the whole file will give the reason
            table = table_of_text(text[: position - 1].removesuffix("\r"), column, decimal)
            head = series_in_table(table, choice)
            if row := _row_pattern(table, head):
                whole = _continued(head, row, text, position)
                if isinstance(whole, ReadSeries):
                    return whole
                reached = whole
    if len(text) > limits.TABLE_FILE_BYTES:
        raise LimitError(
            f"past the limit of {limits.TABLE_FILE_BYTES // 10**6} MB, a file must be one plain number a "
            "line or a plain table of one series, with no ambiguity. "
            f"This one stops being so at about line {reached}."
        )
    return series_in_table(table_of_text(text, column, decimal), choice)


def _captured(selection: SeriesCells) -> list[int]:
    return sorted({selection.column or 0, *selection.time_columns.values(), *selection.labels})


def _row_pattern(table: Table, head: ReadSeries) -> re.Pattern[str] | None:
    """A row like the table's last, with the cells that matter captured; or an empty line."""
    chosen, captured, last = head.selection.column, _captured(head.selection), table.rows[-1]
    if chosen is None or head.selection.others or table.delimiter in (head.mark, "\n"):
        return None
    if last.line != head.lines[-1] or captured[-1] >= len(last.cells):
        return None
    if not re.fullmatch(rf"[\w{head.mark}+-]*", "".join(cell.text for cell in head.selection.cells)):
        return None  # units or thousands, which every later row must be held against
    gap = r"[ \t]+" if table.delimiter == " " else re.escape(table.delimiter)
    bare = r'[^\s"]+' if table.delimiter == " " else rf'[^\r\n"{gap}]*'
    fields = [rf'(?:"[^\r\n"]*"|{bare})'] * len(last.cells)
    fields[0] = f'(?="?[0-9]){fields[0]}'  # a total or a comment is not a row
    fields[chosen] = rf"[+-]?[0-9]{{1,40}}(?:[{head.mark}][0-9]{{0,40}})?(?:[eE][+-]?[0-9]{{1,2}})?"
    for j in captured:
        fields[j] = f"({fields[j]})"
    return re.compile(rf"^ *(?:{gap.join(fields)} *)?\r?$", re.MULTILINE)


def _continued(head: ReadSeries, row: re.Pattern[str], text: str, position: int) -> ReadSeries | int:
    """The head, extended by the rest of the text; or the number of the first line that is not plain."""
    selection, captured = head.selection, _captured(head.selection)
    values, lines = array("d", head.values), array("i", head.lines)
    line = text.count("\n", 0, position) + 1
    for match in progress(list(_BLOCK.finditer(text, position)), "reading the file"):
        block = match[0].removesuffix("\n")
        found = row.findall(block)
        if len(found) != block.count("\n") + 1:
            return line + next(k for k, each in enumerate(block.split("\n")) if not row.match(each))
        columns = dict(zip(captured, zip(*found) if len(captured) > 1 else [found]))
        numbers = columns.pop(selection.column or 0)
        values.extend([float(number.replace(",", ".")) for number in numbers if number])
        lines.extend(compress(count(line), numbers))
        head.empty_lines.extend(k for k, number in enumerate(numbers, line) if not number)
        cells = {j: [cell.strip(' \t"') for cell in compress(columns[j], numbers)] for j in columns}
        if selection.time_columns:
            selection.dates.extend(date_texts({part: cells[j] for part, j in selection.time_columns.items()}))
        for j, labels in selection.labels.items():
            labels.extend(blocks_of(cells[j]))
        line += len(found)
    return replace(head, values=np.asarray(values), lines=np.asarray(lines))

"""Which column of a table holds the series."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from ..core.errors import InputError, quoted
from .cells import Cell, has_digit, is_date, is_missing, is_number, usual_width
from .header import Frame
from .index import INDEX_NAMES, counts_down, date_texts, is_index, tidied, time_columns
from .stacked import label_blocks

_MOST_LISTED = 12
_SAMPLE = 1000


@dataclass(frozen=True)
class Selection:
    """The cells of a series, and their dates if there are any. ``place`` completes "Read 5 values"."""

    cells: list[Cell]
    place: str
    dates: list[str] = field(default_factory=list)
    column: int | None = None
    time_columns: dict[str, int] = field(default_factory=dict)
    labels: dict[int, list[str]] = field(default_factory=dict)  # of the blocks of rows, by column


def _describe(names: list[str], columns: Iterable[int]) -> str:
    listed = [f"{j + 1} ({quoted(names[j])})" if names else f"{j + 1}" for j in columns]
    return ", ".join(listed[:_MOST_LISTED]) + (", ..." if len(listed) > _MOST_LISTED else "")


def _folded(name: str) -> str:
    return " ".join(name.casefold().split())


def _named_column(frame: Frame, width: int, column: str | int) -> int:
    if isinstance(column, str):
        # A code page is told from the letters, and a short name may have too few to tell it.
        spellings = {column.strip(), column.strip().encode("cp1251", "replace").decode("cp1252", "replace")}
        for names in frame.headers:
            for fold in (str, _folded):
                found = [j for j, name in enumerate(names) if fold(name) in map(fold, spellings)]
                if len(found) > 1:
                    raise InputError(
                        f"columns {_describe(names, found)} share a name; pick one by its number."
                    )
                if found:
                    return found[0]
    if not re.fullmatch("[0-9]{1,9}", str(column)) or not 1 <= int(column) <= width:
        raise InputError(
            f"there is no column {quoted(column)}. The columns are: {_describe(frame.names, range(width))}."
        )
    return int(column) - 1


def _holds_values(texts: list[str], labels: bool) -> bool:
    """Values in a form that cannot be read, such as "12 kg" or "1.2M", still make a column a rival."""
    sample = [] if labels else texts[:_SAMPLE]
    like_values = [text for text in sample if re.match(r"\W{0,2}[0-9]", text) and not is_date(text)]
    return 2 * len(like_values) > len(sample) or any(map(is_number, set(texts)))


def _value_column(frame: Frame, names: list[str], columns: list[list[str]], times: Iterable[int]) -> int:
    """The one column that is neither text, dates nor an index."""
    rest = [j for j in range(len(columns)) if j not in times]
    numeric = [j for j in rest if _holds_values(columns[j], j == 0 or names[j].casefold() in INDEX_NAMES)]
    candidates: list[int] = []
    for j in numeric:
        # After the dates, an unnamed column that rises steadily may well be the series.
        leading = not candidates and j < numeric[-1] and not any(time < j for time in times)
        if not is_index(names[j], columns[j], leading or (j == 0 and len(columns) > 1)):
            candidates.append(j)
    # With only an index in numbers, the values are in some form that reading them will report.
    others = [j for j in set(rest) - set(numeric) if not is_date(columns[j][-1])]
    if len(candidates or others) == 1:
        return (candidates or others)[0]
    line = frame.body[0].line
    if not candidates:
        raise InputError(
            f"line {line}: only an index or dates were found, and no values.",
            advice="To read one of them, name it with column= (--column).",
        )
    advice = "Pick one with column= (--column)"
    if len(candidates) == len(columns):
        advice += ", or use 'all' if each line holds several values of one series"
    raise InputError(
        f"line {line}: the series could be in any of columns {_describe(frame.names, candidates)}.",
        advice=advice + ".",
    )


def _check_widths(frame: Frame, columns: list[list[str]], notes: list[str]) -> None:
    """A row may leave out remarks at its end. If it lacks a number, the others may have shifted."""
    width = len(columns)
    needed = next((j + 1 for j in reversed(range(width)) if any(map(is_number, set(columns[j])))), width)
    for row in frame.body:
        if any(row.cells[width:]):
            raise row.wrong_width(width)
        if len(row.cells) < needed:
            if row is not frame.body[-1] or frame.delimiter == " ":
                raise row.wrong_width(width)
            notes.append(f"the last row is short, so the file may have been cut off: {row}.")


def _check_ends(frame: Frame, labels: list[str]) -> None:
    """A total, or a header with a number in it, has a word where other rows have a date or an index."""
    if len(labels) > 3 and all(map(has_digit, labels[1:-1])):
        for row in (frame.body[0], frame.body[-1]):
            if not has_digit(row.cells[0]):
                raise InputError(f"{row} is not like the data rows. Remove or mend it.")


def select_column(frame: Frame, column: str | int | None, notes: list[str]) -> Selection:
    """The named column, or the only one that can be the series."""
    body = frame.body
    width = len(frame.names) or usual_width(body)
    columns = [[row.cell(j) for row in body] for j in range(width)]
    _check_widths(frame, columns, notes)
    names = frame.names or ["?"] * width
    chosen = None if column is None else _named_column(frame, width, column)
    columns = list(map(tidied, names, columns))
    times = time_columns(names, columns) if width > 1 else {}
    if chosen is None:
        chosen = _value_column(frame, names, columns, times.values())
    if chosen in times.values():
        times = {}
    if chosen > 0 and (0 in times.values() or not any(map(is_missing, columns[0]))):
        _check_ends(frame, columns[0])
    for j, name in enumerate(names):
        if not times and j != chosen and counts_down(name, columns[j]):
            notes.append(
                f"column {quoted(name)} runs backwards, but holds no dates, so the file's order was kept."
            )
    dates = date_texts({part: columns[j] for part, j in times.items()}) if times else []
    if frame.names and names[chosen]:
        place = f" from column {quoted(names[chosen])}"
    else:
        place = f" from column {chosen + 1}" if width > 1 else ""
    cells = [Cell(row.line, row.cell(chosen)) for row in body]
    return Selection(
        cells, place, dates, chosen, times, label_blocks(names, columns, {chosen, *times.values()})
    )

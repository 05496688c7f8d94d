"""Which column of a table holds the series."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from ..core.errors import InputError, quoted
from .cells import Cell, Row, has_digit, is_date, is_missing, is_number, usual_width
from .date_spellings import month_number
from .dates import few_repeat
from .header import Frame
from .index import (
    INDEX_NAMES,
    date_part,
    date_texts,
    is_index,
    may_hide_the_order,
    names_time,
    time_columns,
    whole_number,
)
from .labels import folded, label_blocks, listed, one_frequency, refuse_several_series, rows_with

_VALUE_NAME = re.compile(r"obs_value|v4_[0-9]+", re.IGNORECASE)  # by the standards of SDMX and of the ONS
_SAMPLE = 1000
_FEW_ROWS = 3


@dataclass(frozen=True)
class SeriesCells:
    """The cells of a series, and their dates if there are any. ``place`` completes "Read 5 values"."""

    cells: list[Cell]
    place: str
    dates: list[str] = field(default_factory=list)
    column: int | None = None
    time_columns: dict[str, int] = field(default_factory=dict)
    labels: dict[int, list[str]] = field(default_factory=dict)  # of the blocks of rows, by column
    others: Sequence[str] = ()  # the values of the series that were passed over, which share its decimal mark
    name: str = ""


def _describe(names: list[str], columns: Iterable[int]) -> str:
    return listed([f"{j + 1} ({quoted(names[j])})" if names else f"{j + 1}" for j in columns])


def _named_column(frame: Frame, width: int, column: str | int) -> int:
    if isinstance(column, str):
        # A code page is told from the letters, and a short name may have too few to tell it.
        spellings = {column.strip(), column.strip().encode("cp1251", "replace").decode("cp1252", "replace")}
        for names in frame.headers:
            for fold in (str, folded):
                found = [j for j, name in enumerate(names) if fold(name) in map(fold, spellings)]
                if len(found) > 1:
                    raise InputError(
                        f"columns {_describe(names, found)} share a name; pick one by its number."
                    )
                if found:
                    return found[0]
    if frame.misfit and not str(column).isdecimal():
        raise frame.misfit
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
    # A number that never changes, such as a unit's code, is a label.
    candidates = [
        j for j in candidates if len(set(columns[j])) > 1 or len(columns[j]) < _FEW_ROWS
    ] or candidates
    candidates = [j for j in candidates if _VALUE_NAME.fullmatch(names[j])] or candidates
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
    if frame.misfit:
        raise frame.misfit
    advice = "Pick one with column= (--column)"
    if len(candidates) == len(columns):
        advice += ", or use 'all' if each line holds several values of one series"
    raise InputError(
        f"line {line}: the series could be in any of columns {_describe(frame.names, candidates)}.",
        advice=advice + ".",
    )


def _check_widths(body: list[Row], delimiter: str, columns: list[list[str]], notes: list[str]) -> None:
    """A row may leave out remarks at its end. If it lacks a number, the others may have shifted."""
    width = len(columns)
    needed = next((j + 1 for j in reversed(range(width)) if any(map(is_number, set(columns[j])))), width)
    for row in body:
        if any(row.cells[width:]):
            raise row.wrong_width(width)
        if len(row.cells) < needed:
            if row is not body[-1] or delimiter == " ":
                raise row.wrong_width(width)
            notes.append(f"the last row is short, so the file may have been cut off: {row}.")


def _check_ends(body: list[Row], labels: list[str]) -> None:
    """A total, or a header with a number in it, has a word where other rows have a date or an index."""
    if len(labels) > 3 and all(map(has_digit, labels[1:-1])):
        for row in (body[0], body[-1]):
            if not has_digit(row.cells[0]):
                raise InputError(f"{row} is not like the data rows. Remove or mend it.")


def _check_repeats(names: list[str], dates: list[str], columns: list[list[str]], taken: set[int]) -> None:
    """Dates that repeat, under labels that account for it."""
    if few_repeat(dates) and dates in (sorted(dates), sorted(dates)[::-1]):
        return

    among = [j for j, x in enumerate(columns) if j not in taken and all(x) and 2 * len(set(x)) <= len(x) + 1]
    # A column that divides the date further names no series.
    among = [j for j in among if not (names_time(names[j]) or all(map(month_number, columns[j])))]
    refuse_several_series(names, list(zip(*columns)), dates, among, "the dates repeat, because")


def select_column(
    frame: Frame, column: str | int | None, wanted: Sequence[str], notes: list[str]
) -> SeriesCells:
    """The named column, or the only one that can be the series, in the rows that have the wanted labels."""
    width = len(frame.names) or usual_width(frame.body)
    names = frame.names or ["?"] * width
    rows = [cells + [""] * (width - len(cells)) for _, cells in frame.body]
    kept = rows_with(wanted, names, rows)
    body = [frame.body[i] for i in kept]
    columns = [[row.cell(j) for row in body] for j in range(width)]
    _check_widths(body, frame.delimiter, columns, notes)
    chosen = None if column is None else _named_column(frame, width, column)
    columns = [
        list(map(whole_number, texts)) if date_part(name) else texts for name, texts in zip(names, columns)
    ]
    times = time_columns(names, columns) if width > 1 else {}
    if chosen is None:
        chosen = _value_column(frame, names, columns, times.values())
    if chosen in times.values():
        times = {}
    if chosen > 0 and (0 in times.values() or not any(map(is_missing, columns[0]))):
        _check_ends(body, columns[0])
    for j, name in enumerate(names):
        if not times and j != chosen and may_hide_the_order(name, columns[j]):
            notes.append(
                f"column {_describe(frame.names, [j])} looks like time, but gives no dates and does not "
                "plainly run forwards. The file's order was kept."
            )
    if chosen > 1 and times and chosen - 1 not in times.values() and is_number(columns[chosen - 2][0]):
        beside = columns[chosen - 1]
        if is_date(beside[0]) and len(set(beside)) > 1 and beside not in (columns[j] for j in times.values()):
            notes.append(
                f"the dates are those of column {min(times.values()) + 1}; column {chosen} has others."
            )
    dates = date_texts({part: columns[j] for part, j in times.items()}) if times else []
    if len(used := one_frequency(dates, columns[chosen], wanted, notes)) < len(dates):
        kept = [kept[i] for i in used]
        dates, *columns = ([texts[i] for i in used] for texts in (dates, *columns))
    taken = {chosen, *times.values()}
    _check_repeats(names, dates, columns, taken)
    name = names[chosen] if frame.names else ""
    place = f" from column {quoted(name) if name else chosen + 1}" if name or width > 1 else ""
    cells = [Cell(frame.body[i].line, rows[i][chosen]) for i in kept]
    others = [row[chosen] for row in rows] if len(kept) < len(frame.body) else []
    return SeriesCells(cells, place, dates, chosen, times, label_blocks(names, columns, taken), others, name)

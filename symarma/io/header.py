"""From a table to its column names, its data rows, and the text around them."""

import re
from dataclasses import dataclass

from ..core.errors import InputError
from .cells import (
    Row,
    Table,
    both_ends,
    has_digit,
    is_date,
    is_number,
    is_ruling,
    looks_like_value,
    usual_width,
    without_trailing_blanks,
)
from .index import INDEX_NAMES, is_year, runs_one_way, runs_steadily

_SAMPLE = 500
_SAMPLE_BELOW_HEADER = 50
_LOOKALIKES = str.maketrans("lIOoОо", "110000")
_NUMBERED_NAME = re.compile(r"[A-Za-z][0-9]+")
_SUMMARY = re.compile(r"(grand )?totals?|sum|summe|gesamt|mean|average|итого|всего", re.IGNORECASE)
_REMARK = re.compile(r"[^\W\d]{3}[^:]*:.*|[©*] ?\w.*|\([0-9]+ rows\)")


@dataclass(frozen=True)
class Frame:
    """A table in its parts. ``headers`` has the rows of names, with the main one first."""

    delimiter: str
    headers: list[list[str]]
    body: list[Row]
    remarks: list[Row]
    misfit: InputError | None = None  # why the header cannot name the columns

    @property
    def names(self) -> list[str]:
        return self.headers[0] if self.headers else []


def _is_value(text: str) -> bool:
    return is_number(text) or is_date(text) or bool(re.fullmatch(r"[+-]?[0-9.]+/[0-9.]+", text))


def _first_data_row(table: Table, width: int, valued: list[int]) -> int | None:
    """``valued`` are the columns that mostly hold numbers or dates."""

    def is_data(cells: list[str]) -> bool:
        if cells[0] == "" and width > 1 and cells[1:] == list(map(str, range(width - 1))):
            return False  # pandas names unnamed columns so
        if is_ruling(cells):
            return False
        filled = [cell for cell in cells if cell] or cells
        if len(cells) != width or (len(filled) == 1 < width):  # a title, unless it is mostly values
            return 2 * sum(map(looks_like_value, filled)) > len(filled)
        # Where the other rows have values, a header has words. In a title, a number is outnumbered by them.
        values = [cells[j] for j in valued or range(width) if cells[j] or width == 1]
        found = sum(map(looks_like_value, values))
        return found > 0 and (table.delimiter != " " or 2 * found >= len(values))

    rows = table.rows
    start = next((i for i, row in enumerate(rows) if is_data(row.cells)), None)
    if start is not None and 0 in valued:
        # Lines such as "Latitude,59.9" are no data if a header follows them.
        for i in range(start, len(rows) - 1):
            if rows[i].cells[0] and looks_like_value(rows[i].cells[0]):
                break
            if not is_data(rows[i].cells) and is_data(rows[i + 1].cells):
                start = i + 1
        # Above dated rows, one that starts with a word holds a key and its value.
        later = [row.cells[0] for row in rows[start : start + _SAMPLE]]
        if 2 * sum(is_date(text) or is_year(text) for text in later) > len(later) and width > 1:
            start += next(i for i, text in enumerate(later) if has_digit(text) or not text)
    return start


def _is_footer(row: Row, width: int, first: Row, valued: list[int]) -> bool:
    filled = [cell for cell in row.cells if cell]
    if not filled or looks_like_value(filled[0]):
        return False
    if width > 1 and _SUMMARY.fullmatch(filled[0].rstrip(":")):
        return True
    # A label may hold a colon, as a remark does.
    like_data = len(valued) > 1 or _REMARK.fullmatch(" ".join(first.cells))
    if (
        like_data
        and len(row.cells) == width
        and all(looks_like_value(row.cells[j]) for j in valued)
        and any(map(_is_value, filled))
    ):
        return False
    if _REMARK.fullmatch(" ".join(filled)):
        return True
    return not any(map(looks_like_value, filled)) and (width > 1 or len(filled) > 1 or " " in filled[0])


def _as_names(header: Row, width: int, table: Table, body: list[Row]) -> list[str] | None:
    """The cells of a row as the names of the columns, if they can be."""
    cells = header.cells
    if width == 1:
        return [" ".join(cells)]
    if len(without_trailing_blanks(cells)) <= width <= len(cells):
        return cells[:width]
    if len(cells) != width - 1:
        return None
    # One name short: R leaves the column of row names unnamed, and other programs the last column.
    first, second = ([row.cell(j) for row in body[:_SAMPLE]] for j in (0, 1))
    is_time = [all(map(is_date, texts)) or runs_steadily(texts) for texts in (first, second)]
    if not any(any(row.cells[width - 1 :]) for row in body):  # the rows end in a delimiter
        return [*cells, ""]
    counts_rows = first[0] in ("0", "1") and is_time[0]
    if cells[0].casefold() in INDEX_NAMES and any(is_time):
        is_second = is_time[1] or (counts_rows and header.line in table.set_off)
        return ["", *cells] if is_second else [*cells, ""]
    are_names = (
        is_time[0]
        or (width == 2 and runs_one_way(first))
        or (table.delimiter != " " and not any(map(is_number, first)))
    )
    like_r = width == 2 or header.line in table.set_off or all(map(_NUMBERED_NAME.fullmatch, cells))
    return ["", *cells] if counts_rows or (are_names and like_r) else None


def _headers(table: Table, above: list[Row], body: list[Row], width: int) -> list[list[str]]:
    headers: list[list[str]] = []
    for row in reversed(above):
        names = _as_names(row, width, table, body)
        if names is None or (headers and len(row.cells) != width):
            break
        headers.append(names)
    if not headers:
        comments = [row.cells for row in table.comments if row.line < body[0].line]
        if comments and len(comments[-1]) == width and not any(map(is_number, comments[-1])):
            return comments[-1:]

    def merit(names: list[str]) -> tuple[int, bool, bool]:
        """Titles and groups have fewer distinct names than the main row, and units stand in brackets."""
        filled = {name.casefold() for name in names if name and not _is_value(name)}
        return (
            len(filled),
            bool(filled & {*INDEX_NAMES, "title"}),
            not any(name[0] in "([" for name in filled),
        )

    return sorted(headers, key=merit, reverse=True)


def _check_first_row(body: list[Row], width: int, notes: list[str]) -> None:
    """pandas heads unnamed columns 0, 1, 2. Above many values that all have points, that is likely."""
    first, *later = body[:_SAMPLE_BELOW_HEADER]
    if not later or first.cells != list(map(str, range(width))):
        return
    doubt = f"{first} may be data, or the header that pandas gives unnamed columns."
    advice = "If it is a header, remove it or name the columns; if it is data, write it with a decimal point."
    if len(later) > 3 and all("." in row.cells[-1] for row in later):
        raise InputError(doubt, advice=advice)
    notes.append(f"{doubt} It was read as data. {advice}")


def _may_be_mistyped(text: str) -> bool:
    digits, letters = sum(c.isdigit() for c in text), sum(c.isalpha() for c in text)
    return (digits > 0 and is_number(text.translate(_LOOKALIKES))) or (digits > letters and " " not in text)


def frame_of(table: Table, notes: list[str]) -> Frame:
    """Find the data rows. What is passed over, and might have been data, is noted."""
    rows = table.rows
    if not rows:
        raise InputError("the file is empty.")
    numeric = [row for row in both_ends(rows) if any(map(_is_value, row.cells))]
    if not numeric:
        raise InputError(f"the file has no numbers; see {rows[-1]}.")
    width = usual_width([row for row in numeric if looks_like_value(row.cells[0])] or numeric)
    usual = [row.cells for row in numeric if len(row.cells) == width]
    valued = [j for j in range(width) if 2 * sum(_is_value(cells[j]) for cells in usual) > len(usual)]
    start = _first_data_row(table, width, valued)
    if start is None:
        raise InputError(f"no column of numbers was found; see {numeric[0]}.")
    end = len(rows)
    while end > start + 1 and _is_footer(rows[end - 1], width, rows[start], valued):
        end -= 1
    above, body, below = rows[:start], rows[start:end], rows[end:]
    if not above:
        _check_first_row(body, width, notes)
    for row in above:
        if len(row.cells) == width == 1 and _may_be_mistyped(row.cells[0]):
            notes.append(f"taken as a heading, though it may be a mistyped value: {row}.")
        elif any(is_number(word) and not is_year(word) for word in " ".join(row.cells).split()) and (
            has_digit(row.cells[0].partition(" ")[0])
            or (row is above[-1] and (width == 1 or all(map(is_number, row.cells[1:]))))
        ):
            notes.append(f"taken as a heading, though it holds a number: {row}.")
    if below:
        notes.append(f"the text below the data was left out, from {below[0]}.")
    headers, misfit = _headers(table, above, body, width), None
    if above and not headers and len(above[-1].cells) > 1:
        misfit = InputError(
            f"{above[-1]} has {len(above[-1].cells)} names for {width} columns, so which is which?",
            advice="Mend the header, or pick the series by its number with column= (--column).",
        )
    if table.delimiter == "," and headers and not headers[0][-1] and body[0].cell(width - 1).isdecimal():
        notes.append(f"the last column has no name. If a comma is part of a number, see {body[0]}.")
    return Frame(table.delimiter, headers, body, [*above, *table.comments, *below], misfit)

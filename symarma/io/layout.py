"""From text or a workbook to a table of cells."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Sequence
from itertools import pairwise

from ..core import limits
from ..core.errors import InputError, LimitError, SymarmaError, quoted
from ..core.progress import progress
from .cells import (
    TITLE_ROWS,
    UNIT,
    Cell,
    Row,
    Table,
    both_ends,
    cleaned,
    is_missing,
    is_number,
    looks_like_value,
    without_trailing_blanks,
)

_MOST = 0.8  # the share of words that decides, so that a typo does not
_WORD = re.compile(rf'"[^"]*"|^{UNIT} +[0-9(-][^ \t]*|[^ \t]+(?: {UNIT}(?=[ \t]|$))?')
_YEAR_FIRST = re.compile(r"(1[6-9]|20)[0-9]{2}([0-9]{2}){0,2}")
_PADDED_GROUP = re.compile(" 0[0-9]{2}")
_RULE = r"(?=[-=_+|: \t]*$).*[-=_]{3}.*"
_DECORATION = re.compile(rf'{_RULE}|```\w*|"?sep=."?[,;]*')  # rules, code fences and Excel's hint

_MARKUP = 10  # a sheet's XML is about this many times as long as the same table in text


def _counts_rows(words: list[str]) -> bool:
    """Whether the words count up, or are years in order."""
    if len(words) < 3 or not all(re.fullmatch("[0-9]{1,18}", word) for word in words):
        return False
    steps = {int(b) - int(a) for a, b in pairwise(words)}
    return steps == {1} or (all(map(_YEAR_FIRST.fullmatch, words)) and (min(steps) > 0 or max(steps) < 0))


def _commas_are_in_numbers(lines: list[Cell], header: str, column: object, decimal: str | None) -> bool:
    """For lines with commas and no other delimiter: do they belong to the numbers?"""
    words = [word for _, text in lines for word in _WORD.findall(cleaned(text))]
    whole = [is_number(word) or ("," not in word and looks_like_value(word)) for word in words]
    if sum(whole) < _MOST * len(words) or "," in re.sub(r'"[^"]*"|, (?=[^,]*$)', "", header):
        return False
    if "," in header and decimal is None and all("," in text for _, text in lines):
        return False  # "price, $" is one name only if some line has no comma
    if decimal == "," or len(words) > len(lines):
        return True
    if column is not None and (not header or str(column) == "2"):
        return False
    if decimal:
        return "," not in header
    # "16,6" is one number or two. A header settles it, and so do signs that only a fraction shows.
    like_fractions = any(re.search(",0[0-9]", word) or "," not in word for word in words)
    if (header or like_fractions) and not _counts_rows([word.partition(",")[0] for word in words]):
        return True
    line, text = next(entry for entry in lines if "," in entry.text)
    raise InputError(
        f"line {line}: {quoted(text)} is ambiguous",
        detail="the comma may be a decimal mark, group thousands, or separate two columns, such as years "
        "and counts.",
        advice="Give the decimal mark with decimal= (--decimal), or pick a column with column= (--column).",
    )


def _spaces_are_in_numbers(lines: list[Cell], header: str, decimal: str | None) -> bool:
    """Whether "1 204" is one number: it is under a single name, unless the 1 counts the rows."""
    texts = [cleaned(text) for _, text in lines]
    if not all(map(is_number, texts)):
        return False
    if _counts_rows([text.split()[0] for text in texts]) and not any(map(_PADDED_GROUP.search, texts)):
        return False
    words = {len(text.split(" ")) for text in texts}
    return max(words) == 2 and (len(header.split()) == 1 or (decimal is not None and 1 in words))


def _is_data(text: str) -> bool:
    if re.fullmatch(r",0(,[0-9]+)*", text.strip()):  # pandas' header for unnamed columns
        return False
    words = [cleaned(word) for word in re.split(r'[\s,;|"]+', text) if word]
    return bool(words) and (looks_like_value(words[0]) or is_number(words[-1]))


def _delimiter(lines: list[Cell], comments: list[Cell], column: object, decimal: str | None) -> str:
    """The first candidate that half of the data lines hold; a line break if each line is one cell."""
    sample = both_ends(lines)
    data = [entry for entry in sample if _is_data(entry.text)] or sample
    unquoted = [re.sub(r'"[^"]*"', "", text) for _, text in data]
    tabs_only_indent = not any("\t" in text.strip() for _, text in sample)
    candidates = ";|," if tabs_only_indent else ";\t|,"
    found = next((c for c in candidates if 2 * sum(c in text for text in unquoted) >= len(unquoted)), " ")
    above = [text for line, text in sample if line < data[0].line]
    names = [text for line, text in comments if line == data[0].line - 1 and re.search(r"\S,\S", text)]
    header = (above or names or [""])[-1]
    if found == "," and _commas_are_in_numbers(data, header, column, decimal):
        found = " "
    return "\n" if found == " " and _spaces_are_in_numbers(data, header, decimal) else found


def _split_fields(lines: list[Cell], delimiter: str) -> list[Row]:
    texts = (text for _, text in progress(lines, "reading rows"))
    reader = csv.reader(texts, delimiter=delimiter, skipinitialspace=delimiter != "\t")
    rows: list[Row] = []
    used = 0
    try:
        for cells in reader:
            line = lines[used].line
            if rows and reader.line_num > used + 1:
                first, *later = (text.count(delimiter) for _, text in lines[used : reader.line_num])
                completed = first + 1 < len(cells) == len(rows[-1].cells)  # a line break in a cell
                if max(later) >= max(first, 1) and not completed:
                    raise InputError(
                        f"line {line}: a quotation mark is not closed, and swallows the rows after it."
                    )
            rows.append(Row(line, list(map(cleaned, cells))))
            used = reader.line_num
    except csv.Error as error:
        raise InputError(f"line {lines[reader.line_num - 1].line}: {error}.") from None
    return rows


def _split(lines: list[Cell], delimiter: str) -> list[Row]:
    if delimiter == "\n":
        return [Row(line, [cleaned(text)]) for line, text in lines]
    if delimiter == " ":
        return [
            Row(line, [cleaned(word.strip('"')) for word in _WORD.findall(cleaned(text))])
            for line, text in progress(lines, "reading rows")
        ]
    return _split_fields(lines, delimiter)


def _note_spaces(rows: list[Row]) -> list[str]:
    """A note if the two columns, which have no two names, could be numbers with spaces for thousands."""
    sample = both_ends(rows)
    start = next((i for i, row in enumerate(sample) if is_number(row.cells[0])), len(sample))
    data = sample[start:]
    if not data or (start and len(sample[start - 1].cells) == 2):
        return []
    if not all(len(row.cells) == 2 and is_number(" ".join(row.cells)) for row in data):
        return []
    return [
        f"{data[0]} was read as two values, but may be one number. If it is, remove the spaces; "
        "column=2 (--column) confirms this reading."
    ]


def table_of_text(text: str, column: object, decimal: str | None) -> Table:
    """Cut text into rows and cells. Lines that start with # are comments."""
    lines, comments, empty = [], [], []
    for number, line in enumerate(re.split(r"\r\n|\r|\n", text.rstrip("\x1a")), start=1):
        content = cleaned(line)
        if not content:
            empty.append(number)
        elif content.startswith("#") and not is_missing(content) and not re.match("#[,;\t]", content):
            comments.append(Cell(number, content.lstrip("# ").replace('"', "")))
        elif not _DECORATION.fullmatch(content) or is_missing(content):
            lines.append(Cell(number, line))
    if not lines:
        raise InputError("the file is empty.")
    delimiter = _delimiter(lines, comments, column, decimal)
    rows = _split(lines, delimiter)
    if delimiter != " ":
        empty = sorted(empty + [row.line for row in rows if not any(row.cells)])
        rows = [row for row in rows if any(row.cells)]
    notes = _note_spaces(rows) if delimiter == " " and column is None else []
    set_off = {line for line, text in lines[:TITLE_ROWS] if text.startswith(('"', " "))}
    return Table(delimiter, rows, _split(comments, delimiter), empty, notes, set_off)


def _text(value: object, decimal: str | None) -> str:
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        if text[-4:-3] == ".":  # a fourth decimal keeps 1.204 from looking like thousands
            text += "0"
        return text.replace(".", decimal or ".")
    return cleaned(str(value))


def _rows(sheet_rows: Iterable[Sequence[object]], decimal: str | None) -> list[Row]:
    rows, filled, width = [], 0, 0
    for line, values in enumerate(progress(sheet_rows, "reading the workbook"), start=1):
        cells = without_trailing_blanks(["" if value is None else _text(value, decimal) for value in values])
        rows.append(Row(line, cells))
        filled, width = filled + any(cells), max(width, len(cells))
        if filled * width > limits.SHEET_CELLS:
            raise LimitError(
                f"a sheet of {width:,} columns is past the limit of {limits.SHEET_CELLS:,} cells.",
                advice="Delete the columns that are not needed, or save the sheet as CSV.",
            )
    return rows


def _sheets(content: bytes, decimal: str | None) -> dict[str, list[Row]]:
    """The rows of each visible sheet."""
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > (most := _MARKUP * limits.TABLE_FILE_BYTES):
            raise LimitError(f"unpacked, the workbook is larger than the limit of {most // 10**6} MB.")
    sheets = {}
    for sheet in openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True).worksheets:
        if sheet.sheet_state == "visible":
            sheet.reset_dimensions()  # some writers state too few rows
            sheets[sheet.title] = _rows(sheet.iter_rows(values_only=True), decimal)
    return sheets


def table_of_workbook(content: bytes, decimal: str | None) -> Table:
    """The sheet with the most rows of numbers. Lines are the sheet's row numbers."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no values
            sheets = _sheets(content, decimal)
    except SymarmaError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        raise InputError(
            f"the workbook cannot be read: {quoted(str(error), 100)}.", advice="Save it again, or as CSV."
        ) from None
    sizes = {name: sum(any(map(is_number, row.cells)) for row in rows) for name, rows in sheets.items()}
    if not any(sizes.values()):
        raise InputError("the workbook has no numbers.", advice="If it has formulas, open it and save it.")
    name = max(sizes, key=sizes.__getitem__)
    notes = []
    if others := [quoted(other) for other in sizes if sizes[other] and other != name]:
        notes.append(
            f"sheet {quoted(name)} was read. To read {' or '.join(others)}, save it as a file of its own."
        )
    rows = [row for row in sheets[name] if any(row.cells)]
    left = min(next(j for j, text in enumerate(row.cells) if text) for row in rows)
    right = max(len(row.cells) for row in rows)
    block = [Row(line, cells[left:] + [""] * (right - len(cells))) for line, cells in rows]
    return Table("", block, (), [row.line for row in sheets[name] if not any(row.cells)], notes)

"""A table of cells, and what the text of one cell may be."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from statistics import multimode
from typing import NamedTuple, TypeVar

from ..core import limits
from ..core.errors import InputError, quoted
from ..core.numbers import DECIMAL
from .date_spellings import fields_of

Item = TypeVar("Item")

TITLE_ROWS = 100  # that may stand above a header
GROUP_SPACES = " '’\u00a0\u202f\u2009"
UNIT = r"(?:[%‰]|[A-Z]{0,2}\$|[€£¥₽₹₩₺₴₪¢]|USD|EUR|GBP|CHF|JPY|CNY|RUB|руб\.?|kr\.?|zł|Kč)"
_DECORATED = re.compile(rf"([+-]?)({UNIT})?\s*([+-]?[0-9.,](?:.*[0-9.])?)\s*({UNIT})?")
_BRACKETED = re.compile(rf"({UNIT})?\s*\(([^+-].*)\)\s*({UNIT})?")
_TO_ASCII = str.maketrans("−–－＋．，％０１２３４５６７８９", "---+.,%0123456789")
_INVISIBLE = "\u200b\ufeff\u200e\u200f"
_DIGIT = re.compile("[0-9]")
_CLOCK_TIME = re.compile(r"[0-9]{1,2}:[0-9]{2}[0-9:.+Z-]*(?: ?[AaPp][Mm])?")
_SAMPLE = 500  # rows from each end
_MISSING = re.compile(
    r"|n/?a|n\.a\.|<na>|nan|null|none|missing|-{1,3}|—|\.{1,3}|…|:|\?|\*+|#(n/a|div|value|ref|num|н/д|nv).*",
    re.IGNORECASE,
)


def _number_pattern(mark: str, other: str) -> re.Pattern[str]:
    separator = f"[{other}{GROUP_SPACES}]"
    thousands = rf"[1-9][0-9]{{0,2}}(?:{separator}[0-9]{{3}})+"
    lakhs = r"[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}|" if other == "," else ""
    whole = f"(?:{lakhs}{thousands}|[0-9]+)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eEdD][+-]?[0-9]+)?")


NUMBER_WITH = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
NUMBER = re.compile("|".join(each.pattern for each in (DECIMAL, *NUMBER_WITH.values())))


class Cell(NamedTuple):
    line: int
    text: str


class Row(NamedTuple):
    line: int
    cells: list[str]

    def __str__(self) -> str:
        return f"line {self.line}: {quoted(' '.join(self.cells).strip())}"

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def wrong_width(self, width: int) -> InputError:
        fault = "too many values" if len(self.cells) > width else "a value missing"
        return InputError(f"{self} has {fault}: {len(self.cells)} fields, not {width}.")


@dataclass(frozen=True)
class Table:
    """The rows that hold anything. ``delimiter`` is " " for white space, and "" in a workbook."""

    delimiter: str
    rows: list[Row]
    comments: Sequence[Row] = ()
    empty_lines: Sequence[int] = ()
    notes: Sequence[str] = ()
    set_off: Collection[int] = ()  # the first lines that start with a quotation mark or a space


def both_ends(rows: list[Item]) -> list[Item]:
    """Enough rows to tell the form of a table."""
    return rows if len(rows) <= 2 * _SAMPLE else rows[:_SAMPLE] + rows[-_SAMPLE:]


def usual_width(rows: Sequence[Row]) -> int:
    return max(multimode(len(row.cells) for row in rows))


def without_trailing_blanks(cells: list[str]) -> list[str]:
    end = len(cells)
    while end > 1 and not cells[end - 1]:
        end -= 1
    return cells[:end]


def cleaned(text: str) -> str:
    return text.strip() if text.isascii() else text.strip().strip(_INVISIBLE).translate(_TO_ASCII)


def is_ruling(cells: list[str]) -> bool:
    """Whether a row has only dashes, as one of units has where there are none."""
    return len(cells) > 1 and not "".join(cells).strip("-—")


def split_unit(text: str) -> tuple[str, str]:
    """A number and its currency or percent sign. An accountant's brackets or last minus become a sign."""
    if len(text) > limits.NUMBER_LENGTH or DECIMAL.fullmatch(text):
        return text, ""
    if match := _BRACKETED.fullmatch(text):
        text = f"-{match[1] or ''}{match[2]}{match[3] or ''}"
    elif text.endswith("-"):
        text = "-" + text[:-1]
    if match := _DECORATED.fullmatch(text):
        return match[1] + match[3], (match[2] or "") + (match[4] or "")
    return text, ""


def is_number(text: str) -> bool:
    """Whether the text is a number under either decimal mark."""
    return 0 < len(text) <= limits.NUMBER_LENGTH and bool(
        DECIMAL.fullmatch(text) or NUMBER.fullmatch(split_unit(text)[0])
    )


def is_date(text: str) -> bool:
    """Whether the text is a date or a time that cannot be a number."""
    return has_digit(text) and not is_number(text) and (is_clock_time(text) or fields_of(text) is not None)


def is_clock_time(text: str) -> bool:
    return bool(_CLOCK_TIME.fullmatch(text))


def is_missing(text: str) -> bool:
    return bool(_MISSING.fullmatch(text))


def has_digit(text: str) -> bool:
    return bool(_DIGIT.search(text))


def looks_like_value(text: str) -> bool:
    """A number, a date, or what stands where one has gone wrong. A header does not look like this."""
    if is_number(text) or is_missing(text) or text.lower().lstrip("+-") in ("inf", "infinity", "∞"):
        return True
    mistyped = re.match(r"\W{0,2}[0-9]", text) and sum(c.isalpha() for c in text) <= 2
    return bool(mistyped) or is_date(text)

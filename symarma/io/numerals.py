"""From cells to numbers, and the codes and places of missing values."""

import re
from collections.abc import Sequence
from itertools import compress

import numpy as np

from ..core.errors import InputError, quoted
from ..core.progress import progress
from ..core.types import FloatArray
from .cells import GROUP_SPACES, NUMBER, NUMBER_WITH, Cell, Row, is_missing, split_unit

_OTHER_MARK = {".": ",", ",": "."}
_MARK_NAMES = {".": "point", ",": "comma"}
_TO_PLAIN = {
    mark: str.maketrans(mark + "dDE", ".eee", other + GROUP_SPACES) for mark, other in _OTHER_MARK.items()
}
_NAME_THE_MARK = "Give the decimal mark with decimal=',' or decimal='.' (--decimal)."
_GROUP = 3  # digits
_FAR_APART = 10  # whole numbers this many times the others suggest that the others are thousands

_DECLARATION = re.compile(r"missing|no[ _]?data|fill[ _]?value|not available|fehlw|пропуск", re.IGNORECASE)
_NUMBER = re.compile(r"(?<![\w.-])-?[0-9]+(?:[.,][0-9]+)?(?:[eE]\+?[0-9]+)?")
_CODE = re.compile(r"-.*|99+(?:[.,][0-9]*)?|.*[eE].*")  # unlike a count or a year
_USUAL_CODES = (-99.0, -99.9, -99.99, -999.0, -999.9, -999.99, -9999.0, -99999.0, 999.9, 9999.0, 99999.0)


def _without_units(cells: Sequence[Cell], notes: list[str]) -> list[Cell]:
    """The cells without their currency or percent signs, which must agree."""
    numbers = []
    first_with: dict[str, Cell] = {}
    for cell in progress(cells, "reading numbers"):
        digits, unit = split_unit(cell.text)
        if not NUMBER.fullmatch(digits):
            raise InputError(f"line {cell.line}: {quoted(cell.text)} is not a number.")
        first_with.setdefault(unit, cell)
        numbers.append(Cell(cell.line, digits))
    if not first_with.keys() & {"%", "‰"}:
        first_with.pop("", None)  # accounts often print the currency on some rows only
    if len(first_with) > 1:
        one, other, *_ = first_with.values()
        raise InputError(
            f"line {one.line} has {quoted(one.text)} and line {other.line} has {quoted(other.text)}, "
            "in different units.",
            advice="Write all the values in one unit.",
        )
    for unit, cell in first_with.items():
        notes.append(f"the sign {unit} was dropped: {quoted(cell.text)} is read as written, unscaled.")
    if bracketed := next((cell for cell in cells if "(" in cell.text), None):
        notes.append(f"values in brackets, like {quoted(bracketed.text)}, were read as negative.")
    return numbers


def _first_misfit(cells: Sequence[Cell], mark: str) -> Cell | None:
    return next((cell for cell in cells if not NUMBER_WITH[mark].fullmatch(cell.text)), None)


def _decimal_mark(cells: Sequence[Cell], delimiter: str, notes: list[str]) -> str:
    """The one mark under which every cell is a number."""
    marked = [cell for cell in cells if "." in cell.text or "," in cell.text]
    if not marked:
        return "."
    comma, point = _first_misfit(marked, "."), _first_misfit(marked, ",")
    if comma and point:
        raise _two_marks(comma, point)
    if proof := comma or point:
        mark = "," if comma else "."
        grouped = [cell for cell in marked if _OTHER_MARK[mark] in cell.text]
        # "1.204" among decimal commas may be a slip, unless some cell can only be grouped, or is as large.
        if grouped and not _first_misfit(grouped, _OTHER_MARK[mark]):
            if not any(cell.text.lstrip("+-").find(mark) >= _GROUP for cell in marked):
                raise _two_marks(proof, grouped[0])
            notes.append(f"line {grouped[0].line}: {quoted(grouped[0].text)} was read as thousands.")
        return mark
    # Every mark is followed by just three digits, and so may group thousands.
    first = marked[0]
    mark = "," if "," in first.text else "."
    if other := next((cell for cell in marked if mark not in cell.text), None):
        raise _two_marks(first, other)
    whole = [abs(float(text)) for _, text in cells if re.fullmatch("[+-]?[1-9][0-9]{0,2}", text)]
    smallest = min(abs(float(cell.text.translate(_TO_PLAIN[mark]))) for cell in marked)
    # Who writes 867 without decimals does not write 1.200 with them.
    like_thousands = whole and (
        any(cell.text.endswith("0") for cell in marked) or min(whole) > _FAR_APART * smallest
    )
    if like_thousands or (mark == "," and delimiter != ";"):
        raise InputError(
            f"line {first.line}: {quoted(first.text)} is ambiguous",
            detail=f"its {_MARK_NAMES[mark]} may be a decimal mark or may group thousands.",
            advice=_NAME_THE_MARK,
        )
    if delimiter == ";":
        notes.append(
            f"the {_MARK_NAMES[mark]} in {quoted(first.text)} was read as a decimal mark, but may group "
            f"thousands. {_NAME_THE_MARK}"
        )
    return mark


def _two_marks(one: Cell, other: Cell) -> InputError:
    return InputError(
        f"line {one.line} has {quoted(one.text)} and line {other.line} has {quoted(other.text)}: "
        "which is the decimal mark?",
        advice="Mend the file, or say so with decimal= (--decimal).",
    )


def refuse_foreign_mark(cells: Sequence[Cell], others: Sequence[str]) -> None:
    """14.847 is in doubt where other series of the file have decimal commas."""
    pointed = [cell for cell in cells if "." in cell.text and not is_missing(cell.text)]
    if pointed and not _first_misfit(pointed, ","):
        for text in others:
            if NUMBER_WITH[","].fullmatch(text) and not NUMBER_WITH["."].fullmatch(text):
                line, first = pointed[0]
                raise InputError(
                    f"line {line}: {quoted(first)} is ambiguous beside {quoted(text)}.", advice=_NAME_THE_MARK
                )


def plain_decimals(
    cells: Sequence[Cell], decimal: str | None, delimiter: str, notes: list[str]
) -> tuple[list[str], str]:
    """Each number with a decimal point and nothing but its digits; and the mark that the file uses."""
    numbers = _without_units(cells, notes)
    mark = decimal or _decimal_mark(numbers, delimiter, notes)
    if decimal and (odd := _first_misfit(numbers, mark)):
        raise InputError(
            f"line {odd.line}: {quoted(odd.text)} is not a number with {mark!r} as the decimal mark."
        )
    return "\n".join(cell.text for cell in numbers).translate(_TO_PLAIN[mark]).split(), mark


def floats_in(
    cells: Sequence[Cell], decimal: str | None, delimiter: str, notes: list[str]
) -> tuple[FloatArray, str]:
    """The value of each cell, or NaN where it is missing; and the mark that the file uses."""
    is_present = [not is_missing(cell.text) for cell in cells]
    present = list(compress(cells, is_present))
    texts, mark = plain_decimals(present, decimal, delimiter, notes)
    numbers = np.array(list(map(float, texts)))
    for i in np.flatnonzero(np.isinf(numbers) | (numbers == 0)):
        if texts[i].partition("e")[0].strip("+-0."):  # not written as zero
            line, text = present[i]
            raise InputError(f"line {line}: {quoted(text)} is outside the range of float64.")
    values = np.full(len(cells), np.nan)
    values[is_present] = numbers
    return values, mark


def blank_out_codes(values: FloatArray, lines: np.ndarray, remarks: Sequence[Row], notes: list[str]) -> None:
    """Put NaN for the codes that the file declares, and note what only looks like such a code."""
    for row in remarks:
        text = " ".join(row.cells)
        for number in _NUMBER.findall(text) if _DECLARATION.search(text) else ():
            found = values == float(number.replace(",", "."))
            if _CODE.fullmatch(number):
                values[found] = np.nan
            elif found.any():
                notes.append(
                    f"the value {number} on line {lines[found.argmax()]} was read as data, but see {row}."
                )
    suspect = np.isin(values, _USUAL_CODES)
    if suspect.any() and (rest := values[~suspect & ~np.isnan(values)]).size > 2:
        low, high = float(rest.min()), float(rest.max())
        apart = suspect & ((values < low - (high - low)) | (values > high + (high - low)))
        if apart.any():
            notes.append(
                f"the value {values[apart][0]:g} on line {lines[apart][0]} was read as data, but looks like "
                "a code for a missing value."
            )


def without_missing_ends(values: FloatArray, lines: np.ndarray, notes: list[str]) -> slice:
    """The stretch from the first value to the last."""
    present = ~np.isnan(values)
    if not present.any():
        raise InputError(f"line {lines[0]}: a value is missing.")
    start, stop = int(present.argmax()), len(values) - int(present[::-1].argmax())
    for end, dropped in (("start", lines[:start]), ("end", lines[stop:])):
        if len(dropped):
            notes.append(
                f"missing values at the {end} were left out: {len(dropped):,}, from line {dropped[0]}."
            )
    return slice(start, stop)


def note_empty_lines(empty: Sequence[int], lines: np.ndarray, notes: list[str]) -> None:
    """Without dates, an empty line among the values may be a missing one; not so if all are spaced out."""
    span = range(lines[0], lines[-1])
    inside = [line for line in empty if line in span]
    if inside and not (len(lines) > 2 and np.ptp(np.diff(lines)) == 0):
        more = f" (and {len(inside) - 1:,} more)" if len(inside) > 1 else ""
        notes.append(
            f"an empty line was passed over: line {inside[0]}{more}. If it stands for a missing value, the "
            "later values are out of step."
        )

"""The columns that count or date the rows."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

import numpy as np

from .cells import has_digit, is_clock_time, is_date, is_number
from .date_spellings import MONTH_NUMBERS

_PART_NAMES = {
    "year": "year yr yyyy jahr année año год",
    "quarter": "quarter qtr quartal квартал",
    "month": "month mon mo mm monat mois mes месяц",
    "week": "week",
    "day": "day dy dd tag jour день",
    "hour": "hour hr",
    "minute": "minute",
}
_PART_OF = {name: part for part, names in _PART_NAMES.items() for name in names.split()}
_LARGEST = {"mm": 12, "hr": 24}  # beyond these, the names mean rainfall and heart rate
_TIME_NAMES = {"t", "time", "timestamp", "date", "datetime", "period", "datum", "дата"}
INDEX_NAMES = {*_PART_OF, *_TIME_NAMES, "", "unnamed: 0", "index", "id", "obs", "n", "no", "#", "№"}
_WRITTEN = {"date": "{}", "year": "{}", "quarter": "Q{}", "month": "-{:0>2}", "day": "-{:0>2}"}
_WRITTEN |= {"clock": " {}", "hour": " {:0>2}", "minute": ":{:0>2}"}
_COMPACT_DATE = re.compile(r"(1[89]|20)\d\d(0[1-9]|1[0-2])(\d\d)?")
_EVEN = 1.05  # the ratio of steps that rounded decimal years may show
_SAMPLE = 50


def is_year(text: str) -> bool:
    return bool(re.fullmatch("[12][0-9]{3}", text))


def whole_number(text: str) -> str:
    """A year or a month without the ".0" or the thousands mark that a spreadsheet gave it."""
    if text.isdecimal():
        return text
    if re.fullmatch(r"[12][,.\s][0-9]{3}", text):
        return text[0] + text[2:]
    return re.sub(r"^([0-9]+)[.,]0+$", r"\1", text)


def month_number(text: str) -> int | None:
    return MONTH_NUMBERS.get(text.casefold().rstrip("."))


def names_years(name: str) -> bool:
    return _PART_OF.get(name.casefold()) == "year"


def quarter_number(text: str) -> int | None:
    match = re.fullmatch("(?:q|qtr|quarter) ?([1-4])", text.casefold())
    return int(match[1]) if match else None


def tidied(name: str, texts: list[str]) -> list[str]:
    """The cells of a column, as whole numbers if it is named for a part of a date."""
    return list(map(whole_number, texts)) if name.casefold() in _PART_OF else texts


def _steps(texts: Sequence[str]) -> np.ndarray:
    try:
        with np.errstate(all="ignore"):
            return np.diff([float(text.replace(",", ".")) for text in texts])
    except ValueError:
        return np.empty(0)


def runs_steadily(texts: Sequence[str]) -> bool:
    """Whether a column runs as an index, years or dates written as numbers do."""
    if (steps := _steps(texts)).size < 2 or not all(map(is_number, texts[:_SAMPLE])):
        return False
    if all(map(_COMPACT_DATE.fullmatch, texts)):
        return True
    if all(map(is_year, texts)) and (steps == -1).all():
        return True
    return bool(steps.min() > 0 and steps.max() / _EVEN < steps.min())


def _is_date_part(name: str, texts: Sequence[str]) -> bool:
    if name.casefold() not in _PART_OF or not all(re.fullmatch("[0-9]{1,9}", text) for text in texts):
        return False
    return max(map(int, texts), default=0) <= _LARGEST.get(name.casefold(), np.inf)


def is_index(name: str, texts: Sequence[str], leading: bool) -> bool:
    """By its name and its values together, or by its values alone where an index would stand."""
    name = name.casefold()
    if len(texts) > 3 and not has_digit(texts[-1]):  # an odd last row, which is refused later
        texts = texts[:-1]
    if _is_date_part(name, texts):
        return True
    if name in INDEX_NAMES and (steps := _steps(texts)).size:
        dated = name != "t" and name in _TIME_NAMES and all(is_year(text[:4]) for text in texts)
        return bool(dated or (steps > 0).all() or (steps == -1).all())
    return leading and runs_steadily(texts)


def counts_down(name: str, texts: Sequence[str]) -> bool:
    """Whether a column is named for time, and its numbers fall."""
    steps = _steps(texts if name.casefold() in _TIME_NAMES else [])
    return bool(steps.size > 1 and steps.max() < 0)


def _mostly_dates(texts: Sequence[str]) -> bool:
    return 2 * sum(map(is_date, texts[:_SAMPLE])) > len(texts[:_SAMPLE])


def _calendar_parts(names: Sequence[str], columns: Sequence[Sequence[str]]) -> dict[str, int]:
    parts: dict[str, int] = {}
    for j, (name, texts) in enumerate(zip(names, columns)):
        if all(map(month_number, texts)):
            parts.setdefault("month", j)
        elif all(map(quarter_number, texts)):
            parts.setdefault("quarter", j)
        elif _is_date_part(name, texts):
            parts.setdefault(_PART_OF[name.casefold()], j)
    if parts and "year" not in parts:  # "Jan 2020" and "2020 Q1", cut at the space
        beside = parts.get("month", parts.get("quarter", -2))
        for j in (beside + 1, beside - 1):
            if 0 <= j < len(columns) - 1 and names[j] == "?" and all(map(is_year, columns[j])):
                parts["year"] = j
    return parts


def time_columns(names: Sequence[str], columns: Sequence[Sequence[str]]) -> dict[str, int]:
    """The columns that date the rows, by the part of a date that each holds. "?" is no name."""
    parts = _calendar_parts(names, columns)
    dated = [j for j, texts in enumerate(columns) if _mostly_dates(texts)]
    clocks = [j for j in dated if is_clock_time(columns[j][0])]
    hours = {part: j for part, j in parts.items() if part in ("hour", "minute")}
    clock = {"clock": clocks[0]} if clocks else hours
    if days := [j for j in dated if not is_clock_time(columns[j][0])]:
        return {"date": days[0], **clock}
    for part in ("month", "day"):
        if part in parts and all(map(_COMPACT_DATE.fullmatch, columns[parts[part]])):
            return {"date": parts[part], **clock}
    if "year" in parts and all(map(is_year, columns[parts["year"]])):
        if {"month", "day"} <= parts.keys():
            return {part: parts[part] for part in ("year", "month", "day")} | clock
        if parts.keys() & {"week", "day"} or clock:
            return {}
        within = "month" if "month" in parts else "quarter"
        return {part: parts[part] for part in ("year", within) if part in parts}
    for j, (name, texts) in enumerate(zip(names, columns)):
        if is_year(texts[0][:4]) and is_index(name, texts, j == 0 and len(columns) > 1):
            return {"date": j, **clock}
    return {}


def date_texts(parts: Mapping[str, Iterable[str]]) -> list[str]:
    """One date for each row of the columns that ``time_columns`` found."""
    written = [part for part in _WRITTEN if part in parts and (part != "minute" or "hour" in parts)]
    template = "".join(_WRITTEN[part] for part in written) + (":00" if written[-1] == "hour" else "")
    columns = [parts[part] if part in ("date", "clock") else map(_number, parts[part]) for part in written]
    return list(map(str.strip, map(template.format, *columns)))


@lru_cache
def _number(part: str) -> int | str:
    return month_number(part) or quarter_number(part) or whole_number(part)

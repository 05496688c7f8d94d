"""The columns that count or date the rows."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np

from .cells import has_digit, is_clock_time, is_date, is_number
from .date_spellings import DOTTED_PERIODS, month_number, read_numbers, with_weeks
from .dates import counts_time

_PART_NAMES = {
    "year": "year yr yyyy jahr année año год",
    "quarter": "quarter qtr quartal trimestre квартал",
    "month": "month mon mo mm monat mois mes месяц",
    "week": "week",
    "day": "day dy dd tag jour день",
    "hour": "hour hr",
    "minute": "minute",
}
_PART_OF = {name: part for part, names in _PART_NAMES.items() for name in names.split()}
_LARGEST = {"mm": 12, "hr": 24}  # beyond these, the names mean rainfall and heart rate
_TIME_NAMES = {
    "t",
    "time",
    "timestamp",
    "date",
    "datetime",
    "period",
    "time_period",
    "datum",
    "fecha",
    "дата",
    "период",
}
INDEX_NAMES = {*_PART_OF, *_TIME_NAMES, "", "unnamed: 0", "index", "id", "obs", "n", "no", "#", "№"}
_WRITTEN = {"date": "{}", "year": "{}", "quarter": "Q{}", "month": "-{:0>2}", "day": "-{:0>2}"}
_WRITTEN |= {"clock": " {}", "hour": " {:0>2}", "minute": ":{:0>2}"}
_COMPACT_DATE = re.compile(r"(1[89]|20)\d\d(0[1-9]|1[0-2])(\d\d)?")
_EVEN = 1.05  # the ratio of steps that rounded decimal years may show
_SAMPLE = 50
_LIKE_A_DATE = re.compile(
    r"(?<![0-9.,])(1[89]|20)[0-9]{2}(?![0-9])|[0-9][-/:][0-9]|^\w+[-/'’]\d\d$|^\d\d-\w+$"
)


def is_year(text: str) -> bool:
    return bool(re.fullmatch("[12][0-9]{3}", text))


def whole_number(text: str) -> str:
    """A year or a month without the ".0" or the thousands mark that a spreadsheet gave it."""
    if text.isdecimal():
        return text
    if re.fullmatch(r"[12][,.\s][0-9]{3}", text):
        return text[0] + text[2:]
    return re.sub(r"^([0-9]+)[.,]0+$", r"\1", text)


def names_time(name: str) -> bool:
    """By the whole name, or by a word in it, as in "SettlementPeriod"."""
    words = [name, *re.findall(r"\w{4,}", name), *re.findall("[A-Z][a-z]{3,}", name)]
    return not {*_TIME_NAMES, *_PART_OF, "slot"}.isdisjoint(map(str.casefold, words))


def date_part(name: str) -> str:
    """Such as "year", if the name stands for a part of a date."""
    return _PART_OF.get(name.casefold(), "")


def quarter_number(text: str) -> int | None:
    match = re.fullmatch("(?:q|qtr|quarter) ?([1-4])", text.casefold())
    return int(match[1]) if match else None


def _steps(texts: Sequence[str]) -> np.ndarray:
    try:
        with np.errstate(all="ignore"):
            return np.diff([float(text.replace(",", ".")) for text in texts])
    except ValueError:
        return np.empty(0)


def runs_one_way(texts: Sequence[str]) -> bool:
    return (steps := _steps(texts)).size > 2 and bool((steps > 0).all() or (steps < 0).all())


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
    if not date_part(name) or not all(re.fullmatch("[0-9]{1,9}", text) for text in texts):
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


def _calendar_parts(names: Sequence[str], columns: Sequence[Sequence[str]]) -> dict[str, int]:
    parts: dict[str, int] = {}
    for j, (name, texts) in enumerate(zip(names, columns)):
        if all(map(month_number, texts)):
            parts.setdefault("month", j)
        elif all(map(quarter_number, texts)):
            parts.setdefault("quarter", j)
        elif _is_date_part(name, texts):
            parts.setdefault(date_part(name), j)
    if parts and "year" not in parts:  # "Jan 2020" and "2020 Q1", cut at the space
        beside = parts.get("month", parts.get("quarter", -2))
        for j in (beside + 1, beside - 1):
            if 0 <= j < len(columns) - 1 and names[j] == "?" and all(map(is_year, columns[j])):
                parts["year"] = j
    return parts


def _mostly_dates(texts: Sequence[str]) -> bool:
    """Years count too, where they stand among quarters or months."""
    sample = texts[:: max(1, len(texts) // _SAMPLE)]
    dates = sum(map(is_date, sample)) if with_weeks(texts) is texts else len(sample)
    return dates > 0 and 2 * (dates + sum(map(is_year, sample))) > len(sample)


def _are_dotted_periods(texts: Sequence[str]) -> bool:
    """04.2018 and 2018.4 are numbers too, and a measurement would not run through the year."""
    for pattern in DOTTED_PERIODS:
        if all(re.fullmatch(pattern, text) for text in texts):
            return (reading := read_numbers(texts)) is not None and counts_time(reading.clock)
    return False


def _time_axes(names: Sequence[str], columns: Sequence[Sequence[str]]) -> Iterator[dict[str, int]]:
    """Each way to date the rows: the columns, by the part of a date that each holds."""
    parts = _calendar_parts(names, columns)
    dated = [j for j, texts in enumerate(columns) if _mostly_dates(texts) or _are_dotted_periods(texts)]
    clocks = [j for j in dated if is_clock_time(columns[j][0])]
    hours = {part: j for part, j in parts.items() if part in ("hour", "minute")}
    clock = {"clock": clocks[0]} if clocks else hours
    days = [j for j in dated if j not in clocks]
    days += [
        parts[x]
        for x in ("month", "day")
        if x in parts and all(map(_COMPACT_DATE.fullmatch, columns[parts[x]]))
    ]
    yield from ({"date": j, **clock} for j in days)
    if "year" in parts and all(map(is_year, columns[parts["year"]])):
        if {"month", "day"} <= parts.keys():
            yield {part: parts[part] for part in ("year", "month", "day")} | clock
        elif not (parts.keys() & {"week", "day"} or clock):
            within = "month" if "month" in parts else "quarter"
            yield {part: parts[part] for part in ("year", within) if part in parts}
        return
    for j, (name, texts) in enumerate(zip(names, columns)):
        is_free = not days or name.casefold() in _TIME_NAMES  # beside dates, a count of rows is no year
        if is_free and is_year(texts[0][:4]) and is_index(name, texts, j == 0):
            yield {"date": j, **clock}


def time_columns(names: Sequence[str], columns: Sequence[Sequence[str]]) -> dict[str, int]:
    """The axis that tells most rows apart. A date that never changes is a label. "?" is no name."""

    def merit(axis: dict[str, int]) -> tuple[bool, int]:
        is_named = names[next(iter(axis.values()))].casefold() in (*_TIME_NAMES, *_PART_OF)
        return is_named, len(set(zip(*(columns[j] for j in axis.values()))))

    axes = [axis for axis in _time_axes(names, columns) if merit(axis)[1] > 1 or len(columns[0]) == 1]
    return max(axes, key=merit, default={})


def may_hide_the_order(name: str, texts: Sequence[str]) -> bool:
    """Whether a column looks like time, and does not plainly run forwards."""
    numbers = [str(_number(text)) for text in texts]
    is_named = names_time(name) or name.casefold() == "obs"
    if (steps := _steps(numbers)).size:
        # Months and weekdays fall now and then, when they start again.
        is_time = is_named or not any(map(is_number, texts)) or all(map(_LIKE_A_DATE.search, texts))
        return is_time and 2 * (steps < 0).sum() > (steps > 0).sum()
    sample, fields = texts[:_SAMPLE], [re.findall("[0-9]{1,9}", text) for text in texts]
    if all(x and is_year(x[0]) for x in fields) and all(
        a < b for a, b in pairwise([*map(int, x)] for x in fields)
    ):
        return False
    return len(set(texts)) > 1 and (
        is_named or 2 * sum(bool(_LIKE_A_DATE.search(x)) for x in sample) > len(sample)
    )


def date_texts(parts: Mapping[str, Iterable[str]]) -> list[str]:
    """One date for each row of the columns that ``time_columns`` found."""
    written = [part for part in _WRITTEN if part in parts and (part != "minute" or "hour" in parts)]
    template = "".join(_WRITTEN[part] for part in written) + (":00" if written[-1] == "hour" else "")
    columns = [parts[part] if part in ("date", "clock") else map(_number, parts[part]) for part in written]
    return list(map(str.strip, map(template.format, *columns)))


@lru_cache
def _number(part: str) -> int | str:
    return month_number(part) or quarter_number(part) or whole_number(part)

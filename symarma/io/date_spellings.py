"""The ways of writing a date, and the calendar fields that each one gives."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

HOUR, DAY = np.timedelta64(1, "h"), np.timedelta64(1, "D")
_LONGEST_DATE = 60
_WEEKS_SAMPLED = 200
_LAST_SHORT_YEAR = 68  # as in POSIX: 68 is 2068, and 69 is 1969

_NUMERALS = "I II III IV V VI VII VIII IX X XI XII"
_ROMAN = {text: i for i, text in enumerate(_NUMERALS.split(), 1)}
_NAME = r"(?:de )?(?P<name>[A-Za-zÀ-žА-яЁёЄ-Їє-ї]{3,12})\.?(?: de)?"
_QUARTER = r"(?:Q|T|Kv?|Qtr|Quarter|Quartal|trim(?:estre)?|кв(?:артал)?|Кв(?:артал)?)\.?"
_WHICH_QUARTER = r"(?P<quarter>[1-4]|I{1,3}|IV)"
_PART = f"(?P<part>[0-9]{{1,2}}|{'|'.join(_ROMAN)})"  # a quarter or a month: the column tells which
_YEAR, _ANY_YEAR = r"(?P<year>\d{4})", r"'?(?P<year>\d{4}|\d\d)"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?"
_CLOCK = (
    r"(?:(?:T|,? +)(?P<hour>\d\d?):(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:\.\d+)?))? ?(?P<half>[ap]m)?"
    r" ?(?P<zone>Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?)?"
)
_SPELLINGS = [
    re.compile(pattern + r"(?: ?г(?:ода|\.)?)?", re.IGNORECASE | re.ASCII)
    for pattern in (
        rf"{_YEAR}(?P<mark>[-/.])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?){_CLOCK}",
        rf"{_WEEKDAY}(?P<day>\d\d?)(?P<either_way>[-/])(?P<month>\d\d?)(?P=either_way){_ANY_YEAR}{_CLOCK}",
        rf"(?P<day>\d\d?)\.(?P<month>\d\d?)\.{_ANY_YEAR}{_CLOCK}",
        rf"{_YEAR}(?:[-/]|[- ]?M)(?P<month>0?[1-9]|1[0-2])",
        r"(?P<month>0?[1-9]|1[0-2])-(?P<year>[12]\d{3})",
        r"(?P<month>0?[1-9]|1[0-2])/(?P<year>1[89]\d\d|20\d\d)",
        rf"{_YEAR}M(?P<month>\d\d)D(?P<day>\d\d)",
        rf"{_YEAR}[-:/._ ]*{_QUARTER}[- ]?{_WHICH_QUARTER}",
        rf"{_YEAR}[-/, ]+{_WHICH_QUARTER}\.? ?{_QUARTER}",
        rf"{_QUARTER} ?{_WHICH_QUARTER}[-/,. ]*{_ANY_YEAR}",
        rf"{_WHICH_QUARTER}(?:st|nd|rd|th|er|e|-й|[.º])? ?{_QUARTER}[-/, ]*{_ANY_YEAR}",
        rf"{_YEAR}(?::|[-/. ]?(?=[IVX])){_PART}",
        rf"(?=[IVX]){_PART}[-/. ]{_YEAR}",
        rf"{_YEAR}[- ]?[SH](?P<half_year>[12])",
        rf"{_YEAR}-?W(?P<week>\d\d)",
        rf"{_NAME},?[-/ ]?{_ANY_YEAR}",
        rf"{_YEAR}[-/ ]?{_NAME}(?:[-/ ]{_DAY}{_CLOCK})?",
        rf"{_WEEKDAY}{_DAY}[-/ ]?{_NAME},?[-/ ]?{_ANY_YEAR}{_CLOCK}",
        rf"{_WEEKDAY}{_NAME}[-/ ]{_DAY}(?:, ?|[-/ ]){_ANY_YEAR}{_CLOCK}",
        rf"{_YEAR}(?P<month>\d\d)(?P<day>\d\d)T(?P<hour>\d\d)(?P<minute>[0-5]\d)(?P<second>[0-5]\d)?Z?",
    )
]
DOTTED_PERIODS = (
    r"(?P<month>0?[1-9]|1[0-2])\.(?P<year>(?:1[89]|20)[0-9]{2})",
    r"(?P<year>(?:1[6-9]|20)[0-9]{2})\.(?P<quarter>[1-4])",
)
_COMPACT_MONTH = r"(?P<year>(?:1[6-9]|2[01])[0-9]{2})(?P<month>[0-9]{2})"
_SPLIT_YEAR = re.compile(rf"{_YEAR}[-/](?P<next>\d\d|\d{{4}})", re.ASCII)  # a school or fiscal year
_YEAR_AND_NUMBER = re.compile(r"\d{4}-[0-5]\d", re.ASCII)

Fields = dict[str, str | None]
_NUMBERS = ("year", "month", "day", "week", "either_way", "fiscal", "quarter", "may_be_quarter", "short_year")
_RECORD = np.dtype([*((name, np.int16) for name in _NUMBERS), ("time", "m8[us]"), ("zone", "m8[m]")])

_LANGUAGES = (
    "en",
    "de",
    "de_AT",
    "fr",
    "es",
    "it",
    "pt",
    "nl",
    "sv",
    "da",
    "nb",
    "fi",
    "pl",
    "cs",
    "ru",
    "uk",
)
_SHORTEST = 3  # letters
_SHORTENED = (_SHORTEST, 4, None)  # spreadsheets cut names where the locale data do not


class DateReading(NamedTuple):
    """One way to read a column: wall-clock times (NaT where there is none), and their zones' offsets."""

    clock: np.ndarray
    offsets: np.ndarray | None = None  # minutes ahead of UTC
    quarters: bool = False


def fields_of(text: str) -> Fields | None:
    """The parts of a date, or None if it is in no known spelling."""
    if len(text) <= _LONGEST_DATE:
        for spelling in _SPELLINGS:
            fields = match.groupdict() if (match := spelling.fullmatch(text)) else {}
            if fields and ("name" not in fields or month_number(fields["name"])):
                return fields
        if (match := _SPLIT_YEAR.fullmatch(text)) and str(int(match["year"]) + 1).endswith(match["next"]):
            return match.groupdict()
    return None


def with_weeks(texts: Sequence[str]) -> Sequence[str]:
    """2001-12 is a week, not a month, where 2001-13 and 2001-14 stand beside it."""
    present = set(filter(_YEAR_AND_NUMBER.fullmatch, texts[:_WEEKS_SAMPLED]))
    if any(text.endswith("-14") and text[:-1] + "3" in present for text in present):
        return [text.replace("-", "-W") if _YEAR_AND_NUMBER.fullmatch(text) else text for text in texts]
    return texts


@lru_cache
def _offset(zone: str | None) -> int | None:
    """Minutes ahead of UTC."""
    if not zone:
        return None
    digits = re.sub(r"\D", "", zone).ljust(4, "0")
    return (60 * int(digits[:2]) + int(digits[2:])) * (-1 if zone[0] == "-" else 1)


def calendar_dates(years: np.ndarray, months: np.ndarray, days: np.ndarray | int = 1) -> np.ndarray:
    """Midnight of each day, or NaT where the calendar has no such day."""
    month = ((years - 1970) * 12 + months - 1).astype("datetime64[M]")
    dates = month.astype("datetime64[D]") + (days - 1) * DAY
    valid = (months >= 1) & (months <= 12) & (dates.astype("datetime64[M]") == month)
    return np.where(valid, dates, np.datetime64("NaT", "D")).astype("datetime64[us]")


def _full_years(years: np.ndarray) -> np.ndarray:
    """Give two-digit years the centuries that keep them closest together."""
    short = np.unique(years[years < 100])
    last = short[np.diff(short, append=short[0] + 100).argmax()] if short.size < 100 else _LAST_SHORT_YEAR
    end = last + (2000 if last <= _LAST_SHORT_YEAR else 1900)
    return np.where(years < 100, end - (last - years) % 100, years)


def _time_of_day(row: Fields) -> int | None:
    """Microseconds since midnight."""
    hour = int(row.get("hour") or 0)
    if hour > (12 if row.get("half") else 24):
        return None
    if half := row.get("half"):
        hour = hour % 12 + 12 * (half.lower() == "pm")
    return round(1e6 * (3600 * hour + 60 * int(row.get("minute") or 0) + float(row.get("second") or 0)))


def _count(text: str | None) -> int:
    return _ROMAN.get(text.upper()) or int(text) if text else 0


def _record(row: Fields) -> tuple[int | None, ...]:
    """The fields as numbers, in the order of ``_RECORD``."""
    quarter, part = _count(row.get("quarter")), row.get("part") or ""
    month = month_number(row.get("name") or "") or _count(row.get("month") or part)
    if not ("month" in row or month or part):
        month = max(1, 3 * quarter - 2, 6 * _count(row.get("half_year")) - 5)
    date = int(row["year"] or 0), month, int(row.get("day") or 1), int(row.get("week") or 0)
    kind = "either_way" in row, "next" in row, quarter, month <= 4 and part[:1] not in ("", "0")
    return *date, *kind, len(row["year"] or "") == 2, _time_of_day(row), _offset(row.get("zone"))


def read_fields(rows: Iterable[Fields]) -> list[DateReading]:
    """The readings of a column: one, or for 01/02/03 day first, month first and year first."""
    records = np.fromiter(map(_record, rows), _RECORD)
    written_years, months, days, weeks = (records[name].astype(int) for name in _NUMBERS[:4])
    years = _full_years(written_years) if records["short_year"].any() else written_years  # 0001 is the year 1
    either_way = records["either_way"]
    if records["fiscal"].any():  # then 2010/11 is no month either
        months = np.where(either_way, months, 1)
    if records["may_be_quarter"].all():  # 2020:4, but not 2020:04, and not beside 2020:5
        records["quarter"], months = months, 3 * months - 2
    dates = [calendar_dates(years, months, days)]
    if either_way.any():
        dates.append(np.where(either_way, calendar_dates(years, days, months), dates[0]))
    if either_way.all() and written_years.max() < 100:
        dates.append(calendar_dates(_full_years(days), months, written_years))
    if weeks.any():
        fourth = calendar_dates(years, months, days + 3).astype("datetime64[D]")  # always in week 1
        mondays = np.busday_offset(fourth, weeks - 1, roll="backward", weekmask="Mon")
        dates = [np.where(weeks > 0, mondays, each) for each in dates]
    unzoned = np.isnat(records["zone"])
    offsets = None if unzoned.all() else np.where(unzoned, np.timedelta64(0, "m"), records["zone"])
    return [DateReading(each + records["time"], offsets, bool(records["quarter"][0])) for each in dates]


def read_numbers(texts: Sequence[str]) -> DateReading | None:
    """Dates that are also numbers: 1990, 199003, 19900301, 1990.25, 1990.03, 03.1990 and 1990.4."""
    for pattern in (_COMPACT_MONTH + "(?P<day>[0-9]{2})", _COMPACT_MONTH, *DOTTED_PERIODS):
        rows = [match.groupdict() for match in map(re.compile(pattern).fullmatch, texts) if match]
        if len(rows) == len(texts):
            return read_fields(rows)[0]
    if not all(re.fullmatch(r"(1\d|2[01])\d\d([.,]\d{1,15})?", text, re.ASCII) for text in texts):
        return None
    values = np.array([text.replace(",", ".") for text in texts], float)
    clock = _decimal_years(values, max(1, max(map(len, texts)) - len("1990.")))
    return None if clock is None else DateReading(clock)


def _decimal_years(values: np.ndarray, decimals: int) -> np.ndarray | None:
    years = values.astype(int)
    rounding = max(10.0**-decimals, 1e-4)
    twelfths = (values - years) * 12
    hundredths = np.rint((values - years) * 100).astype(int)
    if decimals == 2 and hundredths.min() >= 1 and hundredths.max() <= 12:
        return calendar_dates(years, hundredths)
    for middle in (0, 0.5):  # a month is dated by its start or by its middle
        months = np.rint(twelfths - middle)
        if np.abs(twelfths - middle - months).max() <= min(12 * rounding, 0.125):
            return calendar_dates(years, months.astype(int) + 1)
    distinct, ranks = np.unique(values, return_inverse=True)
    even, step = np.linspace(distinct[0], distinct[-1], len(distinct), retstep=True)
    if not (step < 1 and np.abs(distinct - even).max() <= min(rounding, step / 2)):
        return None
    year = np.timedelta64(1, "Y").astype("timedelta64[us]")
    return np.datetime64("1970", "us") + (distinct[0] - 1970) * year + ranks * (step * year)


@cache
def _months() -> dict[str, int]:
    """From Unicode's locale data, which take a tenth of a second to load. A name has one meaning, or none."""
    from babel import Locale

    meanings = defaultdict(set)
    for language, context, width, size in product(
        _LANGUAGES, ("format", "stand-alone"), ("wide", "abbreviated"), _SHORTENED
    ):
        for number, name in Locale.parse(language).months[context][width].items():
            meanings[name.casefold().rstrip(".")[:size]].add(number)
    meanings.update(mar={3}, mrz={3})  # English, though it is Finnish for November; and Windows' German
    return {name: numbers.pop() for name, numbers in meanings.items() if len(numbers) == 1}


def month_number(text: str) -> int | None:
    name = text.casefold().rstrip(".")
    if re.fullmatch("M(0[1-9]|1[0-2])", text):  # as the statistical offices number them
        return int(text[1:])
    if len(name) < _SHORTEST or not name.isalpha():
        return None
    return _months().get(name)

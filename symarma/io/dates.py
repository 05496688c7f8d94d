"""A column of dates: reading it, putting it in time order, and continuing it."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

import numpy as np

from ..core.errors import InputError, quoted
from ..core.progress import progress
from .date_spellings import DAY, HOUR, DateReading, Fields, fields_of, read_fields, read_numbers, with_weeks

LineNumbers: TypeAlias = Sequence[int] | np.ndarray

_MOSTLY = 0.75
_SAMPLE = 100  # cells that decide whether a column is one of dates

_MICROSECOND = np.timedelta64(1, "us")
_LONGEST_HOLIDAY = 4  # weekdays in a row
_DRIFT_IN_MONTH = 4 * DAY  # the first or last business day of a month moves this far
_SHORTEST_MONTH = 24  # days, with that drift
_CLOCK_CHANGE_MONTHS = (3, 4, 9, 10, 11)


@dataclass(frozen=True)
class Spacing:
    """The usual step between rising dates."""

    unit: str  # "M", "D", "B" for business days, or "us"
    step: int
    gaps: np.ndarray  # positions of the dates after which the step is another
    share: float  # of the steps that are the usual one, or a holiday between business days


@dataclass(frozen=True, eq=False)
class Timeline:
    """The dates of a series.

    Attributes
    ----------
    labels : sequence of str
        The dates as written.
    times : ndarray of datetime64
        The moments that they stand for: in UTC if they have zones, and free of clock changes.
    clock : ndarray of datetime64
        The same moments by the local clock.
    quarters : bool
        Whether the dates are written as quarters.
    doubt : str
        A note on what the dates leave open, or nothing.
    """

    labels: Sequence[str]
    times: np.ndarray
    clock: np.ndarray
    quarters: bool = False
    doubt: str = ""

    @classmethod
    def of(cls, labels: Sequence[str], reading: DateReading) -> "Timeline":
        clock, offsets, quarters = reading
        return cls(
            labels, without_clock_changes(clock) if offsets is None else clock - offsets, clock, quarters
        )

    def __len__(self) -> int:
        return len(self.times)

    @property
    def span(self) -> str:
        """The earliest and the latest date, as written."""
        return f"{self.labels[int(self.times.argmin())]} to {self.labels[int(self.times.argmax())]}"

    @cached_property
    def rising(self) -> np.ndarray:
        """The positions of the dates, from the earliest to the latest."""
        if self.times[0] > self.times[-1] and self.runs_one_way:  # so that repeated dates turn round too
            return np.arange(len(self))[::-1]
        return np.argsort(self.times, kind="stable")

    @cached_property
    def spacing(self) -> Spacing | None:
        times, first = np.unique(self.times, return_index=True)
        return spacing_of(times, self.clock[first]) if len(times) > 1 else None

    @property
    def runs_one_way(self) -> bool:
        steps = np.diff(self.times).astype(int)
        return bool((steps >= 0).all() or (steps <= 0).all())

    def first_repeat(self) -> tuple[int, int] | None:
        """The positions of the first date that comes again, and of its return."""
        repeats = np.flatnonzero(np.diff(self.times[self.rising]).astype(int) == 0)
        if not repeats.size:
            return None
        first = repeats[self.rising[repeats + 1].argmin()]
        pair = self.rising[first : first + 2]
        return int(pair.min()), int(pair.max())

    def take(self, positions: np.ndarray) -> "Timeline":
        """The dates at these positions."""
        labels = [self.labels[i] for i in positions.tolist()]
        return replace(self, labels=labels, times=self.times[positions], clock=self.clock[positions])

    def disorder(self) -> str:
        """How the dates depart from time order, or nothing."""
        falls = np.flatnonzero(self.times[1:] < self.times[:-1])
        if not falls.size:
            return ""
        if self.runs_one_way:
            return "the dates run from newest to oldest"
        first = int(falls[0])
        return f"the dates are out of order ({self.labels[first + 1]} comes after {self.labels[first]})"

    def gap_notes(self) -> tuple[str, ...]:
        """A note if the dates are not evenly spaced."""
        if self.spacing is None or not (gaps := self.spacing.gaps).size:
            return ()
        before, after = (self.labels[int(i)] for i in self.rising[gaps[0] : gaps[0] + 2])
        if self.spacing.share < 0.5:
            fault = "the dates are not evenly spaced"
        elif gaps.size == 1:
            fault = f"the dates have a gap between {before} and {after}"
        else:
            fault = f"the dates have {gaps.size} gaps, the first between {before} and {after}"
        return (
            f"{fault}; the values are treated as evenly spaced, which shifts any season. To fit around a "
            "gap, add its dates without values, and allow missing values.",
        )

    def arranged(self, order: str) -> tuple[np.ndarray, "Timeline", tuple[str, ...]]:
        """The positions of the values in "file" or "time" order, their dates, and notes on both."""
        notes = (self.doubt,) if self.doubt else self.gap_notes()
        if disorder := self.disorder():
            if order == "time":
                turned = f"{disorder}, so the series was put in time order."
                return self.rising, self.take(self.rising), (turned, *notes)
            kept = f"{disorder}, and the series keeps that order; put it in time order before forecasting."
            notes = (kept, *notes)
        return np.arange(len(self)), self, notes

    def following(self, n: int) -> tuple[str, ...] | None:
        """ISO labels of the next n periods, or None unless the dates rise regularly."""
        if self.spacing is None or self.spacing.share < 1 or self.doubt or self.disorder():
            return None
        ahead, last = self.spacing.step * np.arange(1, n + 1), self.clock[-1]
        if self.spacing.unit == "M":
            return self._months_ahead(ahead)
        day = last.astype("datetime64[D]")
        if self.spacing.unit == "B":
            future = np.busday_offset(day, ahead) + (last - day)
        else:
            future = last + ahead.astype(f"timedelta64[{self.spacing.unit}]")
        return iso_labels(future, last)

    def _months_ahead(self, ahead: np.ndarray) -> tuple[str, ...]:
        months = self.clock[-1].astype("datetime64[M]") + ahead
        if self.quarters:
            return tuple(f"{1970 + m // 12}Q{m % 12 // 3 + 1}" for m in months.astype(int).tolist())
        into, left = days_into_month(self.clock), days_to_month_end(self.clock)
        ends = months + days_to_month_end(months)
        days = np.minimum(months + into.max(), ends)
        if not left.astype(int).any():
            return iso_labels(ends)
        same_day = (np.minimum(into.max(), into + left) == into).all()
        if same_day and (into.astype(int).any() or self.labels[-1].count("-") > 1):
            return iso_labels(days)
        years_only = self.labels[-1].isdigit() and len(self.labels[-1]) == len("1990")
        return tuple(np.datetime_as_string(months, "Y" if years_only else "M").tolist())


def iso_labels(times: np.ndarray, *others: np.datetime64) -> tuple[str, ...]:
    """ISO text for times, no finer than they and the others need."""
    every = np.append(times, np.array(others, times.dtype))
    unit = next(
        u for u in ("D", "m", "s", "ms", "us", "ns") if (every.astype(f"datetime64[{u}]") == every).all()
    )
    return tuple(times.astype(f"datetime64[{unit}]").astype(str).tolist())


def read_timeline(labels: Sequence[str], lines: LineNumbers, to_sort: bool = True) -> Timeline | None:
    """The dates in a column, or None if it holds something else. ``lines`` are for messages.

    A repeated date is an error only where it leaves the order in doubt, or shows several series.
    """
    labels = with_weeks(labels)
    sample = labels[:: max(1, len(labels) // _SAMPLE)]
    if 2 * sum(map(bool, map(fields_of, sample))) > len(sample):
        timeline = _spelled_dates(labels, lines)
    elif (reading := read_numbers(labels)) and counts_time(reading.clock):
        timeline = Timeline.of(labels, reading)
    else:
        return None
    if not (repeat := timeline.first_repeat()):
        return timeline
    fault = (
        f"lines {lines[repeat[0]]} and {lines[repeat[1]]}: the dates repeat ({quoted(labels[repeat[1]])})."
    )
    if timeline.runs_one_way or (not to_sort and few_repeat(timeline.times.tolist())):
        return replace(timeline, doubt=f"{fault} Every row was kept, as a step of its own.")
    raise InputError(
        fault,
        advice="Correct the date; or, if the file holds several series, pick one with label= (--label).",
    )


def few_repeat(dates: Sequence[Hashable]) -> bool:
    """Whether any repeats look like slips, and not like a second series."""
    return len(set(dates)) >= _MOSTLY * len(dates)


def counts_time(clock: np.ndarray) -> bool:
    """Whether numbers that could be dates behave as dates do, and not as measurements."""
    distinct = np.unique(clock)
    if len(distinct) < 3 or np.isnat(clock).any():
        return False
    share = spacing_of(distinct, distinct).share
    if len(distinct) == len(clock) and share == 1:
        return True
    steps = np.diff(clock).astype(int)
    rises, falls = (steps > 0).sum(), (steps < 0).sum()
    return bool(share >= _MOSTLY and max(rises, falls) >= _MOSTLY * (rises + falls))


def _spelled_dates(labels: Sequence[str], lines: LineNumbers) -> Timeline:
    def not_a_date(position: int) -> InputError:
        message = f"line {lines[position]}: {quoted(labels[position])} is not a date like the others."
        return InputError(message, advice="Correct it, or remove the line.")

    def fields(position: int) -> Fields:
        if (found := fields_of(labels[position])) is None:
            raise not_a_date(position)
        return found

    readings = read_fields(map(fields, progress(range(len(labels)), "reading dates")))
    possible = [Timeline.of(labels, each) for each in readings if not np.isnat(each.clock).any()]
    if not possible:
        raise not_a_date(int(min((np.isnat(each.clock) for each in readings), key=np.sum).argmax()))
    return _most_regular(possible, lines)


def _most_regular(possible: list[Timeline], lines: LineNumbers) -> Timeline:
    """Choose between day first and month first."""

    def regularity(timeline: Timeline) -> tuple[float, bool]:
        share = timeline.spacing.share if timeline.spacing else 1
        return share if share >= _MOSTLY else 0, timeline.runs_one_way

    if len(possible) == 1:
        return possible[0]
    best, rival = sorted(possible, key=regularity, reverse=True)[:2]
    differences = np.flatnonzero(best.times != rival.times)
    if regularity(best) > regularity(rival) or not differences.size:
        return best
    at = int(differences[0])
    one, other = (timeline.clock[at].astype("datetime64[D]") for timeline in (best, rival))
    question = f"line {lines[at]}: is {quoted(best.labels[at])} {one} or {other}?"
    if np.array_equal(best.rising, rival.rising):
        return replace(best, doubt=f"{question} The order of the values is the same either way.")
    raise InputError(
        f"{question} The order of the values depends on it.", advice="Write dates as YYYY-MM-DD."
    )


def days_to_month_end(clock: np.ndarray) -> np.ndarray:
    next_month = (clock.astype("datetime64[M]") + np.timedelta64(1, "M")).astype("datetime64[D]")
    return next_month - clock.astype("datetime64[D]") - DAY


def days_into_month(clock: np.ndarray) -> np.ndarray:
    return clock.astype("datetime64[D]") - clock.astype("datetime64[M]")


def _steps(times: np.ndarray, clock: np.ndarray) -> Iterator[tuple[str, np.ndarray]]:
    """The steps between the dates, in each unit that suits them."""
    days = clock.astype("datetime64[D]")
    day_steps = np.diff(days).astype(int)
    if (
        day_steps.min() >= _SHORTEST_MONTH
        and min(map(np.ptp, (days_into_month(days), days_to_month_end(days)))) <= _DRIFT_IN_MONTH
    ):
        yield "M", np.diff(days.astype("datetime64[M]")).astype(int)
    if day_steps.min() >= 1 and np.ptp(clock - days) <= HOUR:
        yield "D", day_steps
        if day_steps.min() == 1 and days[-1] - days[0] > 4 * DAY and np.is_busday(days).all():
            steps = np.busday_count(days[:-1], days[1:])
            if np.median(steps) == 1:
                yield "B", steps
    else:
        yield "us", np.diff(times) // _MICROSECOND
        yield "us", np.diff(clock) // _MICROSECOND


def spacing_of(times: np.ndarray, clock: np.ndarray) -> Spacing:
    """The spacing with the fewest gaps, for two or more rising times and their wall-clock readings."""
    found = []
    for unit, steps in _steps(times, clock):
        sizes, counts = np.unique(steps, return_counts=True)
        step = int(sizes[counts.argmax()])
        usual = steps <= 1 + _LONGEST_HOLIDAY if unit == "B" else steps == step
        found.append(Spacing(unit, step, np.flatnonzero(steps != step), usual.mean()))
    return max(found, key=lambda spacing: spacing.share)


def without_clock_changes(clock: np.ndarray) -> np.ndarray:
    """Undo daylight saving in times without a zone: an hour lost or repeated early on a Sunday."""
    steps = np.diff(clock)
    if len(steps) < 3:
        return clock
    usual = np.sort(steps)[len(steps) // 2]
    if not np.timedelta64(0, "s") < abs(usual) <= HOUR:
        return clock
    jumps = np.flatnonzero(abs(steps - usual) == HOUR)
    moments = np.minimum(clock[jumps], clock[jumps + 1])
    days, months = moments.astype("datetime64[D]"), moments.astype("datetime64[M]").astype(int)
    likely = np.is_busday(days, weekmask="Sun") & (moments - days <= 3 * HOUR)
    likely &= np.isin(months % 12 + 1, _CLOCK_CHANGE_MONTHS)
    changes = jumps[likely]
    excess = steps[changes] - usual
    if (excess[1:] == excess[:-1]).any():  # clocks go forward and back in turn
        return clock
    shifts = np.zeros(len(clock), steps.dtype)
    shifts[changes + 1] = excess
    return clock - np.cumsum(shifts)

"""The dates of a pandas Series: its order, and the labels of results. Other input never loads pandas."""

import sys
from contextlib import suppress
from types import ModuleType
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from ..core.errors import InputError, warn
from ..core.tables import capitalized
from .date_spellings import DateReading
from .dates import Timeline

if TYPE_CHECKING:
    import pandas  # type: ignore[import-untyped, unused-ignore]

Series = TypeVar("Series")


def index_of(series: object) -> "pandas.Index | None":
    """The index of a pandas object, and None for anything else. Put the series in time order first."""
    pandas, index = sys.modules.get("pandas"), getattr(series, "index", None)
    return index if pandas and isinstance(index, pandas.Index) else None


def index_timeline(index: "pandas.Index | None") -> Timeline | None:
    if index is None:
        return None
    pandas = load_pandas()
    if index.inferred_type == "date":
        index = pandas.DatetimeIndex(index)
    if not isinstance(index, pandas.DatetimeIndex | pandas.PeriodIndex):
        return None
    if index.hasnans:
        raise InputError(f"the date of series[{index.isna().argmax()}] is missing.")
    if isinstance(index, pandas.PeriodIndex):
        return Timeline.of(
            index.astype(str), DateReading(np.asarray(index.to_timestamp()), None, index.freqstr == "Q-DEC")
        )
    local = index.tz_localize(None)
    offsets = None if index.tz is None else np.asarray(local - index.tz_convert(None))
    return Timeline.of(local.astype(str), DateReading(np.asarray(local), offsets))


def time_ordered_with_notes(series: Series) -> tuple[Series, tuple[str, ...]]:
    """The series in time order, and a note if that changed it. One without dates is returned as it is.

    Repeated dates are an InputError, and a gap is a warning.
    """
    if (timeline := index_timeline(index := index_of(series))) is None:
        # An index that ends in 0 counts rows, which the user has turned round.
        if (
            index is not None
            and len(index)
            and index.is_monotonic_decreasing
            and index[-1] not in (0, index[0])
        ):
            warn("The index falls, but holds no dates, so its first value is taken as the earliest.")
        return series, ()
    if repeat := timeline.first_repeat():
        first, second = repeat
        raise InputError(
            f"the dates repeat: series[{first}] and series[{second}] are both at {timeline.labels[first]}.",
            advice="A series has one value a date; select one series, or combine the values.",
        )
    warn(*map(capitalized, timeline.gap_notes()))
    if not (disorder := timeline.disorder()):
        return series, ()
    note = f"{capitalized(disorder)}, so the series was put in time order."
    return series.take(timeline.rising), (note,)  # type: ignore[attr-defined]


def time_ordered(series: Series) -> Series:
    """The same, with the note as a warning, for a result that has no notes."""
    ordered, notes = time_ordered_with_notes(series)
    warn(*notes)
    return ordered


def load_pandas() -> ModuleType:
    try:
        import pandas  # noqa: F401
    except ImportError:
        raise InputError("this result is a pandas object: run `pip install pandas`.") from None
    return sys.modules["pandas"]


def following_index(index: "pandas.Index | None", steps: int) -> "pandas.Index | None":
    """The labels that come next, or None unless they are dates or whole numbers that rise regularly."""
    if index is None or not (len(index) and index.is_monotonic_increasing and index.is_unique):
        return None
    pandas, future = load_pandas(), None
    index = pandas.DatetimeIndex(index) if index.inferred_type == "date" else index
    with suppress(ValueError, OverflowError):  # past the last date of pandas, or lost in a clock change
        if isinstance(index, pandas.DatetimeIndex):
            future = _following_dates(index, steps)
        elif isinstance(index, pandas.PeriodIndex) or index.dtype.kind in "iu":
            future = _following_counts(index, steps)
    return None if future is None else future.rename(index.name)


def _following_counts(index: "pandas.Index", steps: int) -> "pandas.Index | None":
    pandas = load_pandas()
    periods = isinstance(index, pandas.PeriodIndex)
    counts = index.asi8 if periods else index.to_numpy()
    strides = np.unique(np.diff(counts)).tolist() or ([index.freq.n] if periods else [])
    if len(strides) != 1:
        return None
    future = [int(counts[-1]) + strides[0] * k for k in range(1, steps + 1)]
    return pandas.Index([pandas.Period(ordinal=x, freq=index.freq) for x in future] if periods else future)


def _following_dates(index: "pandas.DatetimeIndex", steps: int) -> "pandas.Index | None":
    pandas, last = load_pandas(), index[-1]
    if frequency := index.freq or pandas.DatetimeIndex(index, freq="infer").freq:
        return pandas.date_range(last, periods=steps + 1, freq=frequency)[1:]
    # pandas names no frequency for the 15th of each month, or for business days with holidays.
    timeline = index_timeline(index)
    if not (timeline and timeline.spacing and (labels := timeline.following(steps))):
        return None
    if timeline.spacing.unit == "us":
        return pandas.date_range(last, periods=steps + 1, freq=f"{timeline.spacing.step}us")[1:]
    if len(labels[0]) == len("1990-01"):  # the day drifts, so only the month is known
        return pandas.PeriodIndex(labels, freq="M")
    clock = last.tz_localize(None)
    return (pandas.DatetimeIndex(labels).normalize() + (clock - clock.normalize())).tz_localize(index.tz)

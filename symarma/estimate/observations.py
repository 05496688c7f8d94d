"""The checks on a series to be fitted, its missing values and its regressors."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal, TypeAlias, get_args

import numpy as np

from ..core import limits
from ..core.containers import as_array, as_vector
from ..core.errors import InputError, choose, quoted, warn
from ..core.series import as_floats, series_values
from ..core.types import FloatArray, NumbersLike
from ..io.ordering import following_index, index_of, index_timeline, time_ordered, time_ordered_with_notes

if TYPE_CHECKING:
    import pandas  # type: ignore[import-untyped, unused-ignore]

Missing = Literal["refuse", "allow"]
Regressors: TypeAlias = NumbersLike | Iterable[NumbersLike] | Mapping[str, NumbersLike]
Index: TypeAlias = "pandas.Index | None"


@dataclass(frozen=True, eq=False)
class CheckedSeries:
    """Checked numbers in time order. At each ``missing`` place, ``values`` repeats a neighbour."""

    values: np.ndarray
    missing: tuple[int, ...]
    columns: dict[str, np.ndarray]
    index: Index
    notes: tuple[str, ...]
    name: object

    @cached_property
    def floats(self) -> FloatArray:
        """A read-only copy, with NaN for missing values."""
        x = np.array(as_floats(self.values))
        x[list(self.missing)] = np.nan
        x.flags.writeable = False
        return x


def observations(
    series: NumbersLike, regressors: Regressors | None = None, missing: Missing = "refuse"
) -> CheckedSeries:
    choose(missing, get_args(Missing), "missing")
    ordered, notes = time_ordered_with_notes(series)
    values, places = _filled(ordered, missing)
    given = {} if regressors is None else _named_columns(regressors)
    limits.whole(
        len(values) * len(given), "the length of the series times its regressors", limits.DESIGN_CELLS
    )
    columns, absent = {}, set(places)
    for name, column in given.items():
        checked, gaps = _checked(name, column, len(values), "value of the series", missing)
        rows = np.arange(len(values))[_rows(name, index_of(column), index_of(series), index_of(ordered))]
        columns[name] = checked[rows]
        absent.update(np.flatnonzero(np.isin(rows, gaps)).tolist())
    if len(absent) > len(places):
        notes += (
            f"{len(absent) - len(places):,} values count as missing, since a regressor is missing there.",
        )
    if absent and (step := np.gcd.reduce(np.diff(np.delete(np.arange(len(values)), list(absent))))) > 1:
        notes += (
            f"only values a multiple of {step} steps apart are observed, so other models may fit as well.",
        )
    return CheckedSeries(
        values, tuple(sorted(absent)), columns, index_of(ordered), notes, getattr(series, "name", None)
    )


def future_columns(
    regressors: Regressors | None, names: list[str], steps: int, past: Index
) -> dict[str, np.ndarray]:
    """The regressors of a forecast: by name if they have names, and otherwise by position."""
    if regressors is None:
        if names:
            raise InputError(
                f"a forecast needs the future values of the regressors: {', '.join(map(quoted, names))}.",
                advice="Pass regressors=, with one row for each step.",
            )
        return {}
    if not names:
        raise InputError("this fit has no regressors, so its forecast takes none.")
    given = _named_columns(regressors)
    if _labelled(regressors) is None and len(given) == len(names):
        given = dict(zip(names, given.values()))
    if set(given) != set(names):
        fitted, found = (", ".join(map(quoted, x)) for x in (names, given))
        raise InputError(f"the fit has the regressors {fitted}, but the forecast was given {found}.")
    return {
        name: _checked(name, _rows_ahead(name, given[name], steps, past), steps, "step")[0] for name in names
    }


def _rows_ahead(name: str, column: object, steps: int, past: Index) -> object:
    """If the regressor and the series both have labels, its values at those that follow the series."""
    labels, following = index_of(column), following_index(past, steps)
    own, fitted, expected = map(index_timeline, (labels, past, following))
    if labels is None or past is None or labels.tolist() == list(range(len(labels))):
        return column  # the default index is no labels
    if own is None or fitted is None:
        if following is not None and labels.is_unique and (rows := labels.get_indexer(following)).min() >= 0:
            return column.take(rows)  # type: ignore[attr-defined]
        if past.tolist() != list(range(len(past))):
            warn(f"the labels of {quoted(name)} do not follow the series, so it was matched by position.")
        return time_ordered(column)
    # A month or a quarter may be dated by its start or by its end.
    unit = "datetime64[M]" if fitted.spacing and fitted.spacing.unit == "M" else own.clock.dtype
    if expected:
        rows = own.rising[np.isin(own.clock[own.rising].astype(unit), expected.clock.astype(unit))]
    else:
        rows = own.rising[own.times[own.rising] > fitted.times[-1]][:steps]
    if len(rows) != steps or own.take(rows).first_repeat():
        dates = expected.span if expected else f"the {steps} dates after {fitted.labels[-1]}"
        raise InputError(
            f"the regressor {quoted(name)} runs from {own.span}, but the forecast needs {dates}.",
            advice="Give one row for each of those dates, or pass an array to match them by position.",
        )
    if not expected:
        warn(f"the series' dates are irregular, so {quoted(name)} was taken from {own.take(rows).span}.")
    return column.take(rows)  # type: ignore[attr-defined]


def _filled(series: object, missing: Missing) -> tuple[np.ndarray, tuple[int, ...]]:
    array = as_vector(series, "the series")
    absent = np.zeros(len(array), bool)
    if array.dtype.kind == "f":
        absent = np.isnan(array)
    elif array.dtype == object:
        absent[:] = [x is None or (isinstance(x, float | np.floating) and np.isnan(x)) for x in array]
    if not absent.any():
        return series_values(array).copy(), ()
    if missing == "refuse":
        try:
            series_values(series)
        except InputError as error:
            raise InputError(error.cause, advice='To fit around the gaps, pass missing="allow".') from None
    if absent.all():
        raise InputError("every value of the series is missing.")
    latest = np.maximum.accumulate(np.where(absent, absent.argmin(), np.arange(len(array))))
    return series_values(array[latest]), tuple(np.flatnonzero(absent).tolist())


def _labelled(table: object) -> list[tuple[object, object]] | None:
    """The columns of a dict, a DataFrame or a named Series."""
    if isinstance(table, Mapping) or (hasattr(table, "columns") and hasattr(table, "items")):
        return list(table.items())
    name = getattr(table, "name", None)
    return None if name is None else [(name, table)]


def _named_columns(table: object) -> dict[str, object]:
    pairs = _labelled(table)
    if pairs is None:
        array = as_array(table, "the regressors")
        if array.ndim not in (1, 2):
            raise InputError(f"the regressors must be a column or a table of numbers, not {quoted(table)}.")
        columns = array.T if array.ndim == 2 else [array if index_of(table) is None else table]
        pairs = [(f"x{k}", column) for k, column in enumerate(columns, 1)]
    limits.whole(len(pairs), "the number of regressors", limits.REGRESSORS)
    named = {str(name): column for name, column in pairs}
    if len(named) < len(pairs):
        raise InputError("two regressors have the same name.")
    return named


def _checked(
    name: str, column: object, length: int, each: str, missing: Missing = "refuse"
) -> tuple[np.ndarray, tuple[int, ...]]:
    try:
        array = as_vector(column, "it")
        if array.dtype == bool or all(isinstance(x, bool | np.bool_) for x in array):
            array = array.astype(int)
        values, gaps = _filled(array, missing)
        as_floats(values)
    except InputError as error:
        raise InputError(f"in the regressor {quoted(name)}, {error.cause}") from None
    if len(values) != length:
        raise InputError(
            f"the regressor {quoted(name)} has {len(values)} values; it needs {length}, one for each {each}."
        )
    return values, gaps


def _rows(name: str, own: Index, given: Index, ordered: Index) -> np.ndarray | slice:
    """Where a regressor has the values that go with the ordered series: by label, or else by position."""
    if given is None or ordered is None:
        return slice(None)
    if own is not None and not own.equals(given):
        if own.is_unique and given.is_unique and (rows := own.get_indexer(ordered)).min() >= 0:
            return rows
        if own.tolist() != list(range(len(own))):  # the default index is no labels
            raise InputError(
                f"the regressor {quoted(name)} and the series have different indexes.",
                advice="Align them, or pass the regressors as an array to match them by position.",
            )
    return slice(None) if ordered.equals(given) else given.get_indexer(ordered)

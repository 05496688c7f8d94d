"""Taking values out of any container without changing one of them.

numpy promotes a mixed list to one type, pandas widens a float32 as it iterates, and a DataFrame
iterates over its labels. So every list, series and table of the user's is opened here.
"""

from collections.abc import Iterable, Mapping, Set
from itertools import chain, islice
from typing import Any, TypeGuard

import mpmath
import numpy as np

from . import limits
from .errors import InputError, LimitError, quoted

_EXACT_INTEGERS = 2**53  # a float64 holds every integer below this
_DEEPEST = 32  # lists within lists, as in numpy


def as_list(values: object, name: str) -> list[object]:
    """The items of an ordered collection, or of a table with one row or one column."""
    if type(values) is np.ndarray and values.ndim == 1 and values.dtype == float:
        return values.tolist()
    if _is_array(values):
        return list(as_vector(values, name))
    if not _is_ordered(values):
        raise InputError(f"{name} must be a list of numbers, not {quoted(values)}.")
    if isinstance(values, range) and values[limits.SERIES_LENGTH :]:  # refused without being written out
        raise LimitError(f"{name} is longer than the limit of {limits.SERIES_LENGTH:,} values.")
    items = list(islice(values, limits.SERIES_LENGTH + 1))  # a generator may never end
    limits.whole(len(items), f"the length of {name}", limits.SERIES_LENGTH)
    return items


def as_vector(values: object, name: str) -> np.ndarray:
    """Like ``as_array``, for one row or one column."""
    array = as_array(values, name)
    if not array.ndim:
        raise InputError(f"{name} must be a list of numbers, not {quoted(values)}.")
    if array.ndim > 2 or (array.ndim == 2 and 1 not in array.shape):
        raise InputError(f"{name} must be one column of numbers, not a table of shape {array.shape}.")
    return array.reshape(-1)


def as_array(values: object, name: str, depth: int = 0) -> np.ndarray:
    """A plain array of the same values: of objects, if no dtype holds them all. Missing ones are NaN."""
    if depth > _DEEPEST:
        raise InputError(f"{name} has lists nested more than {_DEEPEST} deep.")
    if _is_array(values):
        return _from_array(values, name)
    if not _is_ordered(values):
        return _packed([values]).reshape(())
    items: list[Any] = as_list(values, name)
    kinds = set(map(type, items))
    if not any(_is_ordered(x) or _is_array(x) for x in {type(x): x for x in items}.values()):
        return _packed(items)
    if kinds <= {list, tuple} and len(set(map(len, items))) == 1:  # a plain table, in one pass
        cells = as_array(list(chain.from_iterable(items)), name, depth + 1)
        return cells.reshape(len(items), len(items[0]), *cells.shape[1:])
    return _stacked([as_array(item, name, depth + 1) for item in items], name)


def _is_ordered(values: object) -> TypeGuard[Iterable[object]]:
    return isinstance(values, Iterable) and not isinstance(values, str | bytes | Mapping | Set)


def _is_array(values: object) -> bool:
    has_array = hasattr(values, "__array__") and not isinstance(values, np.generic | type)
    return has_array or isinstance(values, mpmath.matrix)


def _from_array(values: Any, name: str) -> np.ndarray:  # pandas is optional, so its types are not named
    if isinstance(values, mpmath.matrix):
        return as_array(values.tolist(), name)
    if hasattr(values, "iloc") and values.ndim == 2 and values.shape[1]:  # each column has its own dtype
        return _stacked([_from_array(column, name) for _, column in values.items()], name).T
    missing = np.array(False)
    if isinstance(values, np.ma.MaskedArray) and values.dtype.names is None:
        missing = np.ma.getmaskarray(values)
    elif hasattr(values, "isna") and getattr(values, "nlevels", 1) == 1:  # a MultiIndex cannot say
        missing = np.asarray(values.isna())
    if not missing.any():
        array = np.asarray(values)
        return array.astype(object) if array.dtype.kind == "T" else array  # numpy's text of any length
    present = np.asarray(values[~missing])
    inexact = present.dtype.kind in "fc"
    array = np.full(missing.shape, np.nan, present.dtype if inexact else object)
    array[~missing] = present if inexact else _objects(present)
    return array


def _objects(array: np.ndarray) -> np.ndarray:
    """Unlike ``astype(object)``, this leaves a float32 a float32."""
    return np.fromiter(array.flat, object, array.size).reshape(array.shape)


def _stacked(rows: list[np.ndarray], name: str) -> np.ndarray:
    if len({row.shape for row in rows}) > 1:
        raise InputError(f"the rows of {name} must all have the same length.")
    if len({row.dtype for row in rows}) == 1:
        return np.stack(rows)
    if all(map(_fits_float64, rows)):
        return np.array(rows, float)
    return np.stack(list(map(_objects, rows)))


def _fits_float64(array: np.ndarray) -> bool:
    if array.dtype.kind in "iu":
        return bool((abs(array.astype(float)) < _EXACT_INTEGERS).all())
    return array.dtype == float


def _packed(items: list[Any]) -> np.ndarray:
    kinds = set(map(type, items))
    if gaps := {kind for kind in kinds if kind.__name__ == "NAType"}:  # pandas.NA
        return _packed([np.nan if type(x) in gaps else x for x in items])
    if kinds <= {int, float, np.float64}:
        if int not in kinds or all(abs(x) < _EXACT_INTEGERS for x in items if type(x) is int):
            return np.array(items, np.int64 if kinds == {int} else float)
    elif len(kinds) == 1 and isinstance(items[0], np.number | complex):
        return np.array(items)
    return np.fromiter(items, object, len(items))

"""The inputs of a claim: what each key holds, and the box of values that round to them."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, TypeVar, TypeVarTuple

from ...core import limits
from ...core.errors import InputError, choose, quoted
from ...core.types import Scalar, Vector
from ...notation.formula import Tree, parse
from ...numeric.affine import Affine
from ...process.conventions import CONVENTIONS, Convention, convention_named
from .file import Claim
from .printed import Printed, as_flag, as_list, as_table, as_text, read_printed, read_root

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")
Reader = Callable[[object, str], Any]  # takes a TOML value, and its name for messages

_GAPS = ("na", "nan")
_CORRELATIONS = ("autocorrelation", "model_autocorrelation")
_STANDARD = CONVENTIONS["standard"]


def _datum(value: object, name: str) -> Fraction:
    """Data count as exact, so a bare float loses nothing."""
    return read_printed(str(value) if isinstance(value, float) else value, name).value


def _is_gap(value: object) -> bool:
    return value is None or (isinstance(value, str | float) and str(value).strip().lower() in _GAPS)


def _list_of(read: Reader, most: int, kind: type = list) -> Reader:
    """``_each_number`` looks for rounded numbers in lists, so long exact data are tuples."""
    return lambda value, name: kind(
        read(x, f"{name}[{i}]") for i, x in enumerate(as_list(value, name, most=most))
    )


_numbers = _list_of(read_printed, limits.CLAIM_LIST)
_coefficients = _list_of(read_printed, limits.CLAIM_ORDER + 1)
_regressor = _list_of(_datum, limits.CLAIM_SERIES, tuple)
_series = _list_of(lambda x, name: None if _is_gap(x) else _datum(x, name), limits.CLAIM_SERIES, tuple)


def _regressors(value: object, name: str) -> object:
    if isinstance(value, dict):
        return _table_of(_regressor)(value, name)
    return _texts(value, name, "a list of column names, or a table of lists")


def _texts(value: object, name: str, description: str = "a text, or a list of them") -> tuple[str, ...]:
    names = [value] if isinstance(value, str) else as_list(value, name, description, limits.CLAIM_TABLE)
    return tuple(as_text(x, f"{name}[{i}]") for i, x in enumerate(names))


def _seasonal(value: object, name: str) -> tuple[int, ...]:
    description = "[P, D, Q, s], such as [0, 1, 1, 12]"
    items = as_list(value, name, description)
    if len(items) != 4:
        raise InputError(f"{name} must be {description}, not {quoted(value)}.")
    return tuple(limits.whole(x, f"{name}[{i}]", limits.ORDER) for i, x in enumerate(items))


def _level(value: object, name: str) -> Fraction:
    """Written as "0.95", "95%" or 95."""
    is_percentage = isinstance(value, str) and value.endswith("%")
    level = _datum(str(value)[:-1] if is_percentage else value, name)
    if is_percentage or level > 1:
        level /= 100
    if not 0 < level < 1:
        raise InputError(f'{name} must lie between 0 and 1, such as "0.95", not {quoted(value)}.')
    return level


def _word(value: object, name: str) -> str:
    return as_text(value, name).strip().lower()


def _software(value: object, name: str) -> str:
    """In lower case, and without a version: "R 4.3.1" is "r"."""
    return re.sub(r"\s+(version |v)?\d[\w.]*$", "", _word(value, name))


def _transform(value: object, name: str) -> str:
    return choose(_word(value, name), ("log", "log10", "sqrt"), "transform")


def _roots(value: object, name: str) -> list[list[Printed]]:
    """One entry for each real root and each conjugate pair."""
    found = _list_of(read_root, limits.CLAIM_ORDER)(value, name)
    single = [[p.value for p in parts] for parts, pair in found if len(parts) == 2 and not pair]
    for real, imag in single:
        if single.count([real, imag]) != single.count([real, -imag]):
            raise InputError(
                f"{name}: a complex root has no conjugate.", advice='Write a pair as "0.6±0.7i".'
            )
    roots = [list(parts) for parts, pair in found if pair or len(parts) == 1 or parts[1].value >= 0]
    limits.whole(sum(map(len, roots)), f"the number of {name}", limits.CLAIM_ORDER)
    return roots


def _table_of(read: Reader) -> Reader:
    def read_table(value: object, name: str) -> dict[str, object]:
        table = as_table(value, name)
        limits.whole(len(table), f"the length of {name}", limits.CLAIM_TABLE)
        return {key: read(item, f"{name}.{key}") for key, item in table.items()}

    return read_table


def _count(most: int) -> Reader:
    return lambda value, name: limits.whole(value, name, most)


def _formula(value: object, name: str) -> Tree:
    return parse(value)


def _convention(value: object, name: str) -> Convention:
    return convention_named(as_text(value, name).lower())


def _column(value: object, name: str) -> str | int:
    if not isinstance(value, str | int):
        raise InputError(f"{name} must be a name or a number, not {quoted(value)}.")
    return value


def _mean(value: object, name: str) -> object:
    return value if isinstance(value, bool) or value == "sample" else read_printed(value, name)


def _key(read: Reader, default: object = None) -> Any:
    """A field of ``Given`` that a claim file may set."""
    return field(default_factory=lambda: default, metadata={"read": read})


@dataclass(frozen=True, slots=True)
class Given:
    """The inputs at one point or over one box: each printed number is a fraction or an enclosure."""

    autocovariance: Vector | None = _key(_numbers)
    autocorrelation: Vector | None = _key(_numbers)
    model_autocorrelation: Vector | None = _key(_numbers)
    variance: Scalar | None = _key(read_printed)
    p: int | None = _key(_count(limits.CLAIM_ORDER))
    q: int | None = _key(_count(limits.CLAIM_ORDER))
    rule: str | None = _key(as_text)

    ar: Vector | None = _key(_coefficients)
    ma: Vector | None = _key(_coefficients)
    sigma2: Scalar = _key(read_printed, Fraction(1))
    convention: Convention = _key(_convention, _STANDARD)
    ar_roots: Sequence[Vector] | None = _key(_roots)
    ma_roots: Sequence[Vector] | None = _key(_roots)
    characteristic: bool = _key(as_flag, False)

    roots: Sequence[Vector] | None = _key(_roots)
    lead: Scalar = _key(read_printed, Fraction(1))
    reflect: bool = _key(as_flag, False)

    series: Sequence[Fraction | None] | None = _key(_series)
    data: Path | None = _key(as_text)
    column: str | int | None = _key(_column)
    label: Sequence[str] = _key(_texts, ())
    decimal: str | None = _key(as_text)
    difference: int = _key(_count(limits.DIFFERENCES), 0)
    divisor: str | None = _key(as_text)
    mean: Affine | Fraction | bool | Literal["sample"] = _key(_mean, True)
    method: str | None = _key(as_text)
    n: int | None = _key(_count(limits.SERIES_LENGTH))
    constant: Scalar | None = _key(read_printed)
    frequencies: Vector | None = _key(_numbers)
    levels: Vector | None = _key(_numbers)

    d: int = _key(_count(limits.DIFFERENCES), 0)
    seasonal: tuple[int, int, int, int] | None = _key(_seasonal)
    model: str | None = _key(as_text)
    regressors: Sequence[str] | Mapping[str, Sequence[Fraction]] | None = _key(_regressors)
    future: Mapping[str, Sequence[Fraction]] = _key(_table_of(_regressor), {})
    transform: Literal["log", "log10", "sqrt"] | None = _key(_transform)
    software: str | None = _key(_software)
    level: Fraction = _key(_level, Fraction(95, 100))
    lags: int | None = _key(_count(limits.CLAIM_LIST))
    criterion: str | None = _key(_word)
    recursions: int | None = _key(_count(limits.QUADRATIC_LAGS))

    formula: Tree | None = _key(_formula)
    values: Mapping[str, Scalar] = _key(_table_of(read_printed), {})
    derivation: str | None = _key(as_text)
    m: int | None = _key(_count(limits.CLAIM_ORDER))
    form: str | None = _key(as_text)
    define: Mapping[str, Tree] = _key(_table_of(_formula), {})
    factor: Tree = _key(_formula, Fraction(1))

    # No key of a file: it replaces the invertible factorization while another solution is tried.
    solver: Callable[[Vector], Vector] | None = None
    # Nor is this: it asks for the second way of writing a model's quantities.
    rewritten: bool = False
    # What a kind wants to compute only once for all the points and boxes of a claim.
    memory: dict[object, Any] = field(default_factory=dict)

    @property
    def has_series(self) -> bool:
        return self.data is not None or self.series is not None


READERS: dict[str, Reader] = {key.name: key.metadata["read"] for key in fields(Given) if key.metadata}


def remembered(compute: Callable[[Given, *Arguments], T]) -> Callable[[Given, *Arguments], T]:
    """Compute once for a whole claim. The result must not depend on any rounded or changed input."""

    def recall(given: Given, *arguments: *Arguments) -> T:
        key = (compute, *arguments)
        if key not in given.memory:
            given.memory[key] = compute(given, *arguments)
        return given.memory[key]

    return recall


def needed(**alternatives: T | None) -> T:
    """The first of these inputs that the claim gives, as in ``needed(p=given.p)``."""
    for value in alternatives.values():
        if value is not None:
            return value
    raise InputError(f"given needs {' or '.join(alternatives)}.")


def _each_number(item: object, convert: Callable[[Printed], object]) -> Any:  # of the same shape
    if isinstance(item, Printed):
        return convert(item)
    if isinstance(item, list):
        return [_each_number(x, convert) for x in item]
    if isinstance(item, dict):
        return {key: _each_number(x, convert) for key, x in item.items()}
    return item


@dataclass(frozen=True)
class Inputs:
    """What ``given`` holds, with each number as it is printed."""

    items: dict[str, object]
    from_lag_one: bool = False  # the correlations were given without lag 0
    memory: dict[object, Any] = field(default_factory=dict)

    @cached_property
    def rounded(self) -> list[Printed]:
        """The numbers that are known only to their last digit."""
        numbers: list[Printed] = []
        _each_number(self.items, numbers.append)
        return [number for number in numbers if number.unit]

    def with_exact(self, numbers: Collection[Printed]) -> "Inputs":
        """The same inputs, with these numbers taken as exact."""
        return Inputs(
            _each_number(self.items, lambda x: as_exact(x) if x in numbers else x), self.from_lag_one
        )

    def at(self, values: Vector, **changes: object) -> Given:
        """The inputs with these values for the rounded numbers, and with some fields changed."""
        remaining = iter(values)

        def value_of(number: Printed) -> Scalar:
            return next(remaining) if number.unit else number.value

        return Given(**_each_number(self.items, value_of) | changes, memory=self.memory)

    def as_printed(self) -> Given:
        return self.at([number.value for number in self.rounded])


def as_exact(number: Printed) -> Printed:
    return replace(number, unit=Fraction(0))


def read_given(claim: Claim, keys: Collection[str]) -> Inputs:
    """Read ``given``, which may have these keys."""
    items: dict[str, Any] = {}
    for key, value in as_table(claim.given, "given").items():
        items[key] = READERS[choose(key, keys, "key in given")](value, f"given.{key}")
    for entry in as_list(claim.exact, "exact", "a list of keys"):
        key = choose(entry, items, "key in exact")
        items[key] = _each_number(items[key], as_exact)
    from_lag_one = False
    for key in _CORRELATIONS:
        match items.get(key):
            case [Printed() as first, *rest] if -1 <= first.value < 1:
                items[key] = [read_printed(1, key), first, *rest]
                from_lag_one = True
    # In these lists a leading 1 is there by definition, not by rounding.
    style = items.get("convention", _STANDARD)
    for key in (
        *_CORRELATIONS,
        *["ar"] * style.ar_polynomial,
        *["ma"] * (style.ma_polynomial and not style.unit_noise),
    ):
        match items.get(key):
            case [Printed(value=1) as one, *rest]:
                items[key] = [as_exact(one), *rest]
    if "data" in items:
        items["data"] = claim.folder / items["data"]
    return Inputs(items, from_lag_one)

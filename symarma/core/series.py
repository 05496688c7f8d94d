"""The checks on an observed series and on a list of covariances, and a series less its mean."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np

from . import limits
from .containers import as_list, as_vector
from .errors import InputError, LimitError
from .floats import NARROW
from .numbers import (
    as_number,
    as_numbers,
    exact,
    exact_values,
    float_array,
    from_sympy,
    is_formula,
    to_sympy,
    to_text,
)
from .output import Output, nearest_floats
from .types import FloatArray, Number

_OFFSET_RATIO = 1e4  # a mean this many times the spread costs float64 too many digits

_SYMMETRY = Fraction(1, 10**6)  # of R(0); the halves of a computed list may differ by rounding
_SHOWN_DIGITS = 8


def series_values(series: object) -> np.ndarray:
    """A one-dimensional array of finite floats, or else of checked numbers as objects."""
    array = as_vector(series, "the series")
    if array.dtype.kind not in "iufOU":
        raise InputError(f"the series must be one column of real numbers, not of {array.dtype}.")
    if not array.size:
        raise InputError("the series is empty.")
    limits.whole(array.size, "the length of the series", limits.SERIES_LENGTH)
    if array.dtype.kind in "OU":
        return np.fromiter(as_numbers(array, "series"), object, array.size)
    if not (finite := np.isfinite(array)).all():
        position = int(finite.argmin())
        raise InputError(f"series[{position}] is {array[position]}; missing values are not supported.")
    return float_array(array, "the series") if array.dtype.type in NARROW else array


def as_floats(series: object) -> FloatArray:
    return float_array(series_values(series), "the series", advice="Rescale it.")


def as_fractions(values: np.ndarray) -> list[Fraction]:
    """The exact values of checked series values."""
    advice = "Use a shorter series, or pass floats and no digits where float64 can give the answer."
    limits.whole(
        len(values), "the length of a series in exact arithmetic", limits.EXACT_SERIES_LENGTH, 1, advice
    )
    return exact_values(as_numbers(values, "series"))


def series_output(values: np.ndarray, digits: int | None, others: Iterable[object] = ()) -> Output:
    kinds = values if values.dtype == object else [0.0] if values.dtype.kind == "f" else []
    return Output.of([*kinds, *others], digits)


def has_formulas(values: np.ndarray) -> bool:
    return values.dtype == object and any(map(is_formula, values))


def exact_deviations(values: np.ndarray, mean: Number = 0) -> list[Number]:
    """Checked series values less a number: fractions, or sympy constants where they are irrational."""
    fractions, centre = as_fractions(values), exact(mean)  # these refuse symbols, and too long a series
    if not is_formula(mean) and not has_formulas(values):
        return [x - centre for x in fractions] if centre else list(fractions)
    terms = [x if is_formula(x) else to_sympy(fraction) for x, fraction in zip(values, fractions)]
    return [from_sympy(x - to_sympy(mean)) for x in terms]


def levelled_floats(series: object) -> FloatArray:
    """A series as floats, less its first value if rounding it beside its level would cost digits."""
    values = series_values(series)
    x = as_floats(values)
    if len(x) > limits.EXACT_SERIES_LENGTH or not is_offset(x):
        return x
    return nearest_floats(exact_deviations(values, as_number(values[0], "series")))


def is_offset(x: FloatArray) -> bool:
    """Whether the level of a series dwarfs its spread."""
    return bool(abs(x[0]) / _OFFSET_RATIO > x.max() / 2 - x.min() / 2)


def read_covariances(autocovariance: object, digits: int | None) -> tuple[tuple[Number, ...], Output]:
    items = as_list(autocovariance, "autocovariance")
    if not items:
        raise InputError("autocovariance is empty; give R(0), R(1), ..., R(m).")
    limits.whole(len(items) - 1, "the order (the number of covariances less one)", limits.ORDER)
    values = as_numbers(items, "autocovariance")
    if exact(values[0]) <= 0:
        raise InputError(
            f"R(0) is a variance and must be positive, not {to_text(exact(values[0]), 6)}.",
            advice=two_sided_advice(exact_values(values)),
        )
    output = Output.of(values, digits)
    if len(values) * output.digits > limits.ORDER_TIMES_DIGITS:
        raise LimitError(
            f"{len(values)} covariances at {output.digits:,} digits are past the limit of "
            f"{limits.ORDER_TIMES_DIGITS:,} digits in all.",
            advice="Ask for fewer digits.",
        )
    return values, output


def rational(values: Sequence[Number], task: str) -> list[Fraction]:
    """The exact values, for a task that must decide things about them exactly."""
    for value in values:
        if is_formula(value):
            raise InputError(
                f"{task} needs rational covariances, not {value}.", advice="Evaluate it first, with sympy.N."
            )
    return exact_values(values)


def two_sided_advice(values: Sequence[Fraction]) -> str:
    """A hint if the values look like R(-m), ..., R(m), and else nothing."""
    m, odd = divmod(len(values), 2)
    peaked = odd and m and values[m] == max(map(abs, values)) > abs(values[0])
    if not peaked or any(abs(x - y) > values[m] * _SYMMETRY for x, y in zip(values, reversed(values))):
        return ""
    return (
        f"The list looks two-sided, R(-{m}), ..., R({m}). "
        f"Give only its last {m + 1} values, from R(0) = {to_text(values[m], _SHOWN_DIGITS)} on."
    )

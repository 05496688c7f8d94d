"""Reading users' numbers, and writing numbers as text."""

import math
import re
import sys
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import TypeGuard

import mpmath
import numpy as np
import sympy

from . import floats, internals, limits
from .constants import evaluated
from .containers import as_array, as_list
from .errors import InputError, LimitError, quoted
from .internals import rounded_quotient
from .types import Context, FloatArray, Number

DECIMAL = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE](?P<exponent>[+-]?[0-9]+))?")
_LONGEST_COMPLEX = 400


def parse_decimal(text: str, name: str) -> Decimal:
    """Read a plain decimal, keeping its trailing zeros."""
    if len(text) > limits.NUMBER_LENGTH:
        raise LimitError(f"{name} is longer than the limit of {limits.NUMBER_LENGTH:,} characters.")
    match = DECIMAL.fullmatch(text.strip().replace("−", "-"))
    if not match:
        raise InputError(
            f"{name}: {quoted(text)} is not a finite number.", advice="Write it like 0.3, 1e-5 or 1/3."
        )
    if abs(float(match["exponent"] or 0)) > limits.EXPONENT:
        raise LimitError(f"{name}: the exponent of {quoted(text)} is past the limit of ±{limits.EXPONENT:,}.")
    return Decimal(match[0])


def parse_fraction(text: str, name: str) -> Fraction:
    """Read a decimal or a quotient of two, exactly."""
    top, slash, bottom = text.partition("/")
    if slash and not any(map(str.isdigit, top)):  # so that the message quotes all of "n/a"
        top = text
    value = Fraction(parse_decimal(top, name))
    if not slash:
        return value
    divisor = Fraction(parse_decimal(bottom, name))
    if not divisor:
        raise InputError(f"{name}: {quoted(text)} divides by zero.")
    return value / divisor


def as_number(value: object, name: str, symbols: bool = False) -> Number:
    """Check one input and normalise it to a Fraction, a float, an mpf or a sympy expression."""
    if isinstance(value, str | Decimal):
        return parse_fraction(str(value), name)
    if isinstance(value, floats.AnyFloat):
        if not (math.isfinite(value) or np.isfinite(value)):  # a longdouble has a wider range
            raise InputError(f"{name} is {value}; every value must be finite.")
        return floats.as_float_or_fraction(value)
    if type(value) is Fraction:
        _check_size(max(value.numerator.bit_length(), value.denominator.bit_length()), name)
        return value
    if isinstance(value, np.ndarray) and not value.ndim and value.dtype != object:
        return as_number(as_array(value, name)[()], name)
    if isinstance(value, Rational) and not isinstance(value, bool | np.timedelta64):
        return as_number(exact(value), name)
    if isinstance(value, sympy.Expr):
        return _as_expression(value, name, symbols)
    if isinstance(value, mpmath.mp.constant):
        raise InputError(
            f"{name}: an mpmath constant has no fixed precision.", advice="Pass sympy's, or an mpf."
        )
    if internals.is_binary(value):
        return _as_mpf(value, name)
    raise InputError(f"{name} must be a real number, not {quoted(value)}.")


def _check_size(bits: int, name: str) -> None:
    if bits > limits.NUMBER_BITS:
        raise LimitError(f"{name} takes more than the limit of {limits.NUMBER_BITS:,} bits to write exactly.")


def _as_mpf(value: mpmath.mpf, name: str) -> mpmath.mpf:
    if not mpmath.isfinite(value):
        raise InputError(f"{name} is {value}; every value must be finite.")
    mantissa, exponent = internals.binary_parts(value)
    _check_size(max(abs(exponent), mantissa.bit_length(), exponent + mantissa.bit_length()), name)
    return internals.from_binary(mantissa, exponent)


def _as_expression(value: sympy.Expr, name: str, symbols: bool) -> Number:
    if value.is_Float:
        return as_number(float(value), name) if _is_float64(value) else _as_mpf(value, name)
    if value.free_symbols and not symbols:
        raise InputError(f"{name} must be a number here, not the formula {quoted(value)}.")
    if value.has(sympy.nan, sympy.oo, -sympy.oo, sympy.zoo) or value.is_real is False:
        raise InputError(f"{name} must be real and finite, not {quoted(value)}.")
    value = value.xreplace({x: to_sympy(as_number(x, name)) for x in value.atoms(sympy.Float)})
    return as_number(value, name) if value.is_Rational else value


def _is_float64(value: sympy.Float) -> bool:
    short = internals.float_precision(value) <= floats.FLOAT_BITS
    return short and bool(mpmath.mp.convert(float(value)) == mpmath.mp.convert(value))


def as_numbers(values: object, name: str, symbols: bool = False) -> tuple[Number, ...]:
    items = as_list(values, name)
    if not all(type(x) is float and math.isfinite(x) for x in items):
        items = [as_number(x, f"{name}[{i}]", symbols) for i, x in enumerate(items)]
    return floats.read_together(items)


def float_array(values: np.ndarray, name: str, advice: str = "Ask for digits.") -> FloatArray:
    """An array of real numbers of any type, as the nearest float64. NaN and infinity pass."""
    try:
        with np.errstate(over="raise", under="ignore"):
            if values.dtype.type in floats.NARROW:
                return np.fromiter(floats.widened(values), float).reshape(values.shape)
            if values.dtype.kind in "iuf":
                return values.astype(float, copy=False)
        return np.array([_nearest_float(v, name) for v in values.flat], float).reshape(values.shape)
    except (OverflowError, FloatingPointError):
        raise InputError(f"{name} has a value outside the range of float64.", advice=advice) from None


def _nearest_float(value: object, name: str) -> float:
    if isinstance(value, float) or (isinstance(value, np.floating) and not np.isfinite(value)):
        return float(value)
    number = as_number(value, name)
    return number if isinstance(number, float) else float(exact(number))


def split_complex(text: str) -> tuple[str, str, bool] | None:
    """The real and imaginary parts of "0.6-0.7i" or "0.6±0.7i", and whether it is a pair."""
    match = re.fullmatch(
        r"(.*?)(?<![eE])([-+±]|^)(?:[ij]\*?([0-9.][^±]*)|((?:[eE][-+]|[^-+±])*?)\*?[ij])",
        "".join(text[:_LONGEST_COMPLEX].replace("−", "-").split()),
    )
    if not match or len(text) > _LONGEST_COMPLEX:
        return None
    real, sign, after, before = match.groups()
    return real or "0", sign.replace("±", "") + (after or before or "1"), sign == "±"


def first(values: Sequence[Number] | FloatArray) -> Number:
    """The first of a computed sequence, as a plain float if it is numpy's."""
    return float(values[0]) if isinstance(values[0], float) else values[0]


def is_formula(value: object) -> TypeGuard[sympy.Expr]:
    return isinstance(value, sympy.Expr)


def exact(value: object, digits: int = 60) -> Fraction:
    """The exact value of a number. A float means the simpler of its shortest decimal and its binary value.

    An irrational sympy constant has none; it is evaluated to ``digits`` digits.
    """
    if type(value) is Fraction:
        return value
    if isinstance(value, floats.AnyFloat):
        return floats.meaning(value)
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if is_formula(value):
        number = evaluated(value, digits)
        if not (number.is_Float or number.is_Rational):
            raise InputError(
                f"this needs a real number, not {quoted(value)}.", advice="Substitute values first."
            )
        return exact(number) if number.is_Rational else internals.binary_fraction(number)
    return internals.binary_fraction(value)


def exact_values(values: Iterable[object]) -> list[Fraction]:
    return list(map(exact, values))


def to_sympy(value: object) -> sympy.Expr:
    if is_formula(value):
        return value
    return sympy.Rational(exact(value))


def sympy_values(values: Iterable[object]) -> list[sympy.Expr]:
    return list(map(to_sympy, values))


def from_sympy(value: sympy.Expr) -> Fraction | sympy.Expr:
    return exact(value) if value.is_Rational else value


def carried_digits(values: Iterable[object]) -> int:
    """The most digits that any mpf among the values holds."""
    bits = max(
        (internals.binary_parts(v)[0].bit_length() for v in values if isinstance(v, mpmath.mpf)), default=0
    )
    return internals.digits_in(bits)


def longest_bits(values: Iterable[Number]) -> int:
    """The length of the longest numerator or denominator, those inside formulas included."""
    level, parts = sympy.sift(values, is_formula, binary=True)
    while level:  # sympy's atoms() would visit a shared part each time that it occurs
        parts += [x for x in level if x.is_Rational]
        level = {y for x in level for y in x.args}
    return max((n.bit_length() for x in map(exact, parts) for n in x.as_integer_ratio()), default=0)


def magnitude(value: Fraction) -> int:
    """log2 |value|, to within one."""
    top, bottom = value.as_integer_ratio()
    return top.bit_length() - bottom.bit_length()


def to_mpf(
    value: object, bits: int, rounding: internals.Rounding = "nearest", ctx: Context = mpmath.mp
) -> mpmath.mpf:
    """A number correctly rounded to ``bits`` bits, whatever the precision of the context."""
    if internals.is_binary(value) and not is_formula(value):
        return rounded_quotient(value, 1, bits, rounding, ctx)
    return rounded_quotient(*exact(value, bits // 3).as_integer_ratio(), bits, rounding, ctx)


def to_text(value: object, digits: int | None = None) -> str:
    """A number as text that reads back. With ``digits``, exact numbers become decimals too."""
    if isinstance(value, float):
        return float.__repr__(value) if digits is None else f"{value:.{digits}g}"
    if isinstance(value, Fraction | int):
        if digits is not None:
            return to_text(to_mpf(value, 4 * digits + 20), digits)
        top = str(Decimal(value.numerator))  # Decimal has no cap on the length of an integer
        return top if value.denominator == 1 else f"{top}/{Decimal(value.denominator)}"
    if isinstance(value, mpmath.mpf):
        return mpmath.nstr(value, digits or max(carried_digits([value]), sys.float_info.dig))
    return str(value)


def list_text(values: Iterable[object], digits: int | None = None) -> str:
    return "[" + ", ".join(to_text(v, digits) for v in values) + "]"

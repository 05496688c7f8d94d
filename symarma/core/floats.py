"""What a float means: the simpler of its shortest decimal and its exact binary value."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias, TypeVar, cast

import numpy as np

AnyFloat: TypeAlias = float | np.floating
Item = TypeVar("Item")

FLOAT_BITS = 53
NARROW = (np.float16, np.float32)  # each value is read by its meaning, not by its bits
_MARGIN_SHARE = 6  # the binary value must be shorter by a sixth of the type's bits, so typed decimals stay
_EVIDENT_SHARE = 0.76  # of the type's bits (12 digits of a float64): rounding is seldom this short
_MARGIN = FLOAT_BITS // _MARGIN_SHARE
_WIDEST_NUMERATOR = 48  # bits, in a list of fractions with one denominator
_LIST_EVIDENCE = 24  # bits that such a list must save; chance does so about once in a million lists


class Dyadic(float):
    """A float that means its binary value, as the rest of its list showed."""


def _precision(value: AnyFloat) -> int:
    return FLOAT_BITS if isinstance(value, float) else int(np.finfo(value.dtype).nmant) + 1


def _narrowed(value: AnyFloat) -> AnyFloat:
    """A longdouble that holds a float64 was made from one, and means the same."""
    if type(value) is Dyadic:
        return value
    if isinstance(value, float) or (_precision(value) > FLOAT_BITS and float(value) == value):
        return float(value)
    return value


def _shortest(value: AnyFloat) -> str:
    return repr(value) if isinstance(value, float) else np.format_float_scientific(value)


def _decimal_length(text: str) -> int:
    """The bits in the significant digits of a decimal."""
    return int(text.partition("e")[0].replace(".", "").rstrip("0").lstrip("-") or 0).bit_length()


def _binary_length(value: AnyFloat) -> int:
    """The bits from the first 1 to the last."""
    top = value.as_integer_ratio()[0]
    return top.bit_length() - (top & -top).bit_length() + bool(top)


def meaning(value: AnyFloat) -> Fraction:
    """0.1 is a tenth, and 41409225 / 2**26 is itself."""
    value = _narrowed(value)
    text = _shortest(value)
    margin = _precision(value) // _MARGIN_SHARE
    if type(value) is Dyadic or _binary_length(value) + margin < _decimal_length(text):
        return Fraction(*value.as_integer_ratio())
    return Fraction(Decimal(text))


def widened(values: np.ndarray) -> Iterator[float]:
    """The ``meaning`` of each float16 or float32, as a float64. Fractions take five times as long."""
    margin = _precision(values.dtype.type()) // _MARGIN_SHARE
    for value, text in zip(map(float, values.flat), values.astype(str).flat):
        is_binary = not math.isfinite(value) or _binary_length(value) + margin < _decimal_length(text)
        yield value if is_binary else float(text)


def rounding_of(value: object) -> Fraction:
    """How far the number that the user meant may be from ``exact(value)``.

    It is 0 for exact types, mpf and evidently exact floats, and else half a unit in the last place
    of the value's own type. ``as_number`` widens a float32, so pass the value as it was given.
    """
    if not isinstance(value, AnyFloat):
        return Fraction(0)
    value = _narrowed(value)
    bits = _precision(value)
    length = min(_binary_length(value), _decimal_length(_shortest(value)))
    if type(value) is Dyadic or length <= _EVIDENT_SHARE * bits:
        return Fraction(0)
    exponent = max(int(np.frexp(value)[1]), int(np.finfo(type(value)).minexp) + 1)
    return Fraction(2) ** (exponent - bits - 1)


def as_float_or_fraction(value: AnyFloat) -> float | Fraction:
    """The float64 with the same meaning, or the meaning itself if there is none."""
    value = _narrowed(value)
    if isinstance(value, float):
        return value
    meant, nearest = meaning(value), float(value)
    if np.isfinite(nearest) and meaning(nearest := float(meant)) == meant:
        return nearest
    return meant


def read_together(values: Sequence[Item]) -> tuple[Item, ...]:
    """Checked numbers, with their floats read as fractions over one power of two if that is far simpler.

    Alone, a long numerator may by chance have a decimal that is as short.
    """
    floats = [x for x in values if isinstance(x, float)]
    if any(_binary_length(x) > _WIDEST_NUMERATOR for x in floats):
        return tuple(values)
    two_ways = [x for x in floats if Decimal(repr(x)) != Decimal.from_float(x)]
    denominator = max((x.as_integer_ratio()[1] for x in two_ways), default=1)
    savings = [_decimal_length(repr(x)) - int(Fraction(x) * denominator).bit_length() for x in two_ways]
    if sum(savings) < _LIST_EVIDENCE or min(savings) < -_MARGIN:
        return tuple(values)
    return tuple(
        cast(Item, Dyadic(x)) if isinstance(x, float) and (meaning(x) != x or rounding_of(x)) else x
        for x in values
    )

"""The values of a claim file: their types, and printed numbers, whose digits set the tolerance."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal, localcontext
from fractions import Fraction
from typing import TypeVar

from ...core import limits
from ...core.errors import InputError, LimitError, quoted
from ...core.numbers import parse_decimal, parse_fraction, split_complex, to_text

T = TypeVar("T")

_LARGEST = 10**50
_FINEST_UNIT = Fraction(1, 10**400)
_SPARE_DIGITS = 10  # for leading zeros and an exponent
_READABLE_DENOMINATOR = 100  # an exact value is shown as a fraction below this, and else in decimals
_EXACT_DIGITS = 12
_SKIPPED = ("", "-")


def _typed(value: object, expected: type[T], name: str, description: str) -> T:
    if not isinstance(value, expected):
        raise InputError(f"{name} must be {description}, not {quoted(value)}.")
    return value


def as_text(value: object, name: str) -> str:
    return _typed(value, str, name, "a string")


def as_flag(value: object, name: str) -> bool:
    return _typed(value, bool, name, "true or false")


def as_table(value: object, name: str, description: str = "a table") -> dict[str, object]:
    return _typed(value, dict, name, description)


def as_list(value: object, name: str, description: str = "a list", most: int | None = None) -> list[object]:
    items: list[object] = _typed(value, list, name, description)
    if most is not None:
        limits.whole(len(items), f"the length of {name}", most)
    return items


def entries(value: object, name: str, most: int = limits.CLAIM_LIST) -> Iterator[tuple[int, str, object]]:
    """Those of a printed list that are not skipped, with their places and labels."""
    items = as_list(value, f"printed.{name}", most=limits.CLAIM_LIST)
    if len(items) > most:
        raise InputError(f"printed.{name} has more entries than this fit gives.")
    return ((i, f"{name}[{i}]", item) for i, item in enumerate(items) if item not in _SKIPPED)


def require_entries(count: int, name: str) -> None:
    if not count:
        raise InputError(f"{name} is empty, so there is nothing to check.")


@contextmanager
def errors_within(place: str) -> Iterator[None]:
    """Put the place in front of every complaint about the input."""
    try:
        yield
    except (InputError, LimitError) as error:
        raise error.within(f"{place}: ") from None


@dataclass(frozen=True)
class Printed:
    """``unit`` is one in the last printed place, or 0 for an exact number."""

    text: str
    value: Fraction
    unit: Fraction

    def cell(self, cut_off: bool = False) -> tuple[Fraction, Fraction]:
        """The values that round to this number and, if ``cut_off``, those that truncate to it too."""
        below = self.unit if cut_off and self.value <= 0 else self.unit / 2
        above = self.unit if cut_off and self.value >= 0 else self.unit / 2
        return self.value - below, self.value + above

    def meets(self, low: Fraction, high: Fraction, cut_off: bool = False) -> bool:
        """A tie may be rounded either way, but truncation never loses a whole unit."""
        start, end = self.cell()
        wide_start, wide_end = self.cell(cut_off)
        return (low <= end and start <= high) or (low < wide_end and wide_start < high)

    def beside(self, value: Fraction, extra: int = 2) -> str:
        """A computed value with a few more digits than this number has."""
        if not self.unit:
            return (
                to_text(value) if value.denominator < _READABLE_DENOMINATOR else to_text(value, _EXACT_DIGITS)
            )
        place = Decimal(self.unit.numerator) / Decimal(self.unit.denominator)
        with localcontext(prec=4 * limits.PRINTED_DIGITS):
            shown = Decimal(round(value / self.unit * 10**extra)).scaleb(place.adjusted() - extra)
        return f"{shown:e}" if "e" in self.text.lower() else f"{shown:f}"


def read_printed(item: object, name: str) -> Printed:
    """A string is rounded to its last digit. A TOML integer, or a fraction such as "1/3", is exact."""
    if isinstance(item, float):
        raise InputError(
            f"{name}: write {item!r} in quotes, as it is printed.",
            advice="A bare float loses its trailing zeros, and the digits set the tolerance.",
        )
    if isinstance(item, bool) or not isinstance(item, int | str):
        raise InputError(f"{name} must be a number in quotes, not {quoted(item)}.")
    text = to_text(item) if isinstance(item, int) else item
    if sum(c.isdigit() for c in text) > limits.PRINTED_DIGITS + _SPARE_DIGITS:
        raise LimitError(f"{name} has more than the limit of {limits.PRINTED_DIGITS} digits.")
    plain = "".join(text.replace(",", ".").replace("–", "-").split())
    if isinstance(item, int) or "/" in plain:
        value, unit = parse_fraction(plain, name), Fraction(0)
    else:
        number = parse_decimal(plain if plain.count(".") < 2 else text, name)
        value, unit = Fraction(number), Fraction(10) ** int(number.as_tuple().exponent)
    if abs(value) > _LARGEST or unit > _LARGEST or 0 < unit < _FINEST_UNIT:
        raise LimitError(f"{name}: {quoted(text)} is outside the limits of claim files, 1e-400 to 1e50.")
    return Printed(text, value, unit)


class PrintedBound(Printed):
    """Such as "<.0001". The bound itself is rounded, as in R's "<2e-16"."""

    def cell(self, cut_off: bool = False) -> tuple[Fraction, Fraction]:
        low, high = super().cell()
        return (Fraction(-_LARGEST), high) if "<" in self.text else (low, Fraction(_LARGEST))


def read_bounded(item: object, name: str) -> Printed:
    """A number, or a bound on one."""
    if not isinstance(item, str) or not item.startswith(("<", ">")):
        return read_printed(item, name)
    number = read_printed(item[1:].removeprefix("="), name)
    return PrintedBound(item, number.value, number.unit)


def read_root(item: object, name: str) -> tuple[tuple[Printed, ...], bool]:
    """A real root as one number or a complex one as two, and whether it was written as a pair."""
    if not isinstance(item, str) or not (split := split_complex(item.replace(",", "."))):
        return (read_printed(item, name),), False
    real, imag, pair = split
    return (read_printed(0 if real == "0" else real, name), read_printed(imag.lstrip("+"), name)), pair

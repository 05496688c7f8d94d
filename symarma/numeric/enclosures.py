"""Values whose digits are earned by enclosures, each entry on its own."""

import sys
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any, TypeAlias

import mpmath

from ..core.floats import FLOAT_BITS
from ..core.numbers import exact, is_formula
from ..core.output import Output
from ..core.types import Vector
from .balls import Ball, Operators
from .precision import rising

_SPARE_BITS = 8
_GUARD_BITS = 96
_DOUBLINGS = 10
_UNDERFLOW = sys.float_info.min_exp - FLOAT_BITS - 1  # below this power of two, a float is zero
ZERO_BITS = 3400  # over a thousand digits
_PRIME = 3**160 + 112  # far from the powers of 2 and of 10, of which inputs are made

Formula: TypeAlias = Callable[..., Vector]  # rational, and in the arithmetic of its arguments
Arguments: TypeAlias = Sequence[Any]  # of a formula: each is a number, or a list of them


class Residue(Operators):
    """A fraction modulo a prime of 254 bits. It tells zero from tiny, which no enclosure can."""

    __slots__ = ("value",)

    def __init__(self, value: int) -> None:
        self.value = value % _PRIME

    @classmethod
    def of(cls, value: object) -> "Residue":
        if isinstance(value, Residue):
            return value
        if type(value) is int:
            return cls(value)
        fraction = exact(value)
        return cls(fraction.numerator) / fraction.denominator

    def __add__(self, other: object) -> "Residue":
        return Residue(self.value + Residue.of(other).value)

    def __mul__(self, other: object) -> "Residue":
        return Residue(self.value * Residue.of(other).value)

    def __truediv__(self, other: object) -> "Residue":
        divisor = Residue.of(other).value
        if not divisor:
            raise ZeroDivisionError("the divisor is zero")
        return Residue(self.value * pow(divisor, -1, _PRIME))

    def __bool__(self) -> bool:
        return bool(self.value)

    def __neg__(self) -> "Residue":
        return Residue(-self.value)

    __radd__, __rmul__, _like = __add__, __mul__, of


def own_digits(
    compute: Callable[[int], Vector | None],
    output: Output,
    what: str,
    guard: int = 0,
    is_zero: Callable[[int, int], bool] = lambda index, depth: False,
) -> list[mpmath.mpf]:
    """Run ``compute(bits)`` in balls at doubling precision, until every entry has its own digits.

    ``compute`` returns None if it has too few bits. A ball around zero is put to ``is_zero``, with its
    index and the bits by which it lies below the largest entry.
    """
    wanted = output.bits + _SPARE_BITS
    for bits in rising(wanted + _GUARD_BITS + guard, what, _DOUBLINGS):
        if (values := compute(bits)) is None:
            continue
        balls = [Ball.of(x, bits) for x in values]
        unsettled = [i for i, x in enumerate(balls) if not x.is_accurate(wanted)]
        if unsettled:
            sizes = [x.size for x in balls if not x.holds_zero]
            if output.kind == "float" and sizes:
                unsettled = [i for i in unsettled if balls[i].size > _UNDERFLOW]
            largest = max(sizes, default=0)
            if not all(balls[i].holds_zero and is_zero(i, largest - balls[i].size) for i in unsettled):
                continue
        return [mpmath.mp.zero if x.holds_zero else x.centre() for x in balls]
    raise AssertionError("rising() ends by raising")


def converted(convert: Callable[[Any], object], inputs: Arguments) -> Arguments:
    return [list(map(convert, x)) if isinstance(x, Sequence) else convert(x) for x in inputs]


def flattened(inputs: Arguments) -> Vector:
    return [y for x in inputs for y in (x if isinstance(x, Sequence) else [x])]


def rational_values(
    formula: Formula, inputs: Arguments, output: Output, what: str, guard: int = 0
) -> list[mpmath.mpf]:
    """The values of a rational formula; ZeroDivisionError if it divides by zero at rational inputs.

    With irrational inputs, an entry counts as zero once it is a thousand digits below the last digit of
    the largest.
    """
    irrational = any(map(is_formula, flattened(inputs)))

    @cache
    def residues() -> Vector:
        return formula(*converted(Residue.of, inputs))

    def is_zero(index: int, depth: int) -> bool:
        if irrational:
            return depth > output.bits + ZERO_BITS
        return not residues()[index]

    def compute(bits: int) -> Vector | None:
        try:
            return formula(*converted(partial(Ball.of, bits=bits), inputs))
        except ZeroDivisionError:
            if not irrational:
                residues()  # raises again if the divisor is zero itself, and not just its ball
            return None

    return own_digits(compute, output, what, guard, is_zero)

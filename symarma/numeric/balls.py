"""Midpoint-radius numbers on Python integers: enclosures that cost less than mpmath's plain numbers."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any

import mpmath

from ..core import internals
from ..core.numbers import exact, is_formula, magnitude
from ..core.types import S

_RADIUS_BITS = 30  # midpoint bits far below the radius say nothing, and are dropped
BOUND_BITS = 64  # for error bounds, which need few digits


class Operators:
    """What follows from +, unary -, * and /, for a type whose ``_like`` takes any number into it."""

    __slots__ = ()

    def __sub__(self: S, other: object) -> S:
        return self + -self._like(other)  # type: ignore[attr-defined]

    def __rsub__(self: S, other: object) -> S:
        return -self + other

    def __rtruediv__(self: Any, other: object) -> Any:
        return self._like(other) / self

    def __pow__(self: S, power: int) -> S:
        return by_squaring(self, power)


class Ball(Operators):
    """The numbers within ``radius``·2^exponent of ``middle``·2^exponent. Arithmetic keeps ``bits`` bits."""

    __slots__ = ("bits", "exponent", "middle", "radius")

    def __init__(self, middle: int, radius: int, exponent: int, bits: int) -> None:
        excess, noise = middle.bit_length() - bits, radius.bit_length() - _RADIUS_BITS
        if noise > excess:
            excess = noise
        if excess > 0:  # each of the two shifts loses less than one unit
            middle, radius, exponent = middle >> excess, (radius >> excess) + 2, exponent + excess
        self.middle, self.radius, self.exponent, self.bits = middle, radius, exponent, bits

    @classmethod
    def of(cls, value: object, bits: int) -> "Ball":
        """A ball that holds a number. For an irrational constant it rests on sympy's error bounds."""
        if isinstance(value, Ball):
            return value
        if type(value) is int:
            return cls(value, 0, 0, bits)
        if is_formula(value) and not value.is_Rational:
            constant = exact(value, internals.digits_in(bits))
            return ball_around(constant, abs(constant) / 2**bits, bits)
        fraction = exact(value)
        shift = max(bits - 1 - magnitude(fraction), 0)
        middle, remainder = divmod(fraction.numerator << shift, fraction.denominator)
        if remainder or not middle:
            return cls(middle, bool(remainder), -shift, bits)
        zeros = (middle & -middle).bit_length() - 1  # a short midpoint keeps products exact
        return cls(middle >> zeros, 0, zeros - shift, bits)

    @property
    def size(self) -> int:
        """Every number in the ball is smaller than 2^size."""
        return (abs(self.middle) + self.radius).bit_length() + self.exponent

    @property
    def holds_zero(self) -> bool:
        return abs(self.middle) <= self.radius

    @property
    def is_zero(self) -> bool:
        return not (self.middle or self.radius)

    @property
    def whole_number(self) -> int | None:
        """The one number in the ball, if that is whole."""
        return None if self.radius or middle(self).denominator > 1 else int(middle(self))

    def _like(self, other: object) -> "Ball":
        return Ball.of(other, self.bits)

    def is_accurate(self, bits: int) -> bool:
        return self.radius << bits <= abs(self.middle)

    def centre(self) -> mpmath.mpf:
        return internals.from_binary(self.middle, self.exponent)

    def ends(self) -> tuple[Fraction, Fraction]:
        return middle(self) - radius(self), middle(self) + radius(self)

    def __add__(self, other: object) -> "Ball":
        coarse, fine = self, other if type(other) is Ball else Ball.of(other, self.bits)
        if not (fine.middle or fine.radius):
            return coarse
        if not (coarse.middle or coarse.radius):
            return fine
        gap = coarse.exponent - fine.exponent
        if gap < 0:
            coarse, fine, gap = fine, coarse, -gap
        middle, radius = fine.middle, fine.radius
        dropped = gap - 2 * self.bits
        if dropped > 0:
            middle, radius, gap = middle >> dropped, (radius >> dropped) + 2, gap - dropped
        middle, radius = (coarse.middle << gap) + middle, (coarse.radius << gap) + radius
        return Ball(middle, radius, coarse.exponent - gap, self.bits)

    def __mul__(self, other: object) -> "Ball":
        x = other if type(other) is Ball else Ball.of(other, self.bits)
        radius = abs(self.middle) * x.radius + (abs(x.middle) + x.radius) * self.radius
        return Ball(self.middle * x.middle, radius, self.exponent + x.exponent, self.bits)

    def __truediv__(self, other: object) -> "Ball":
        x = self._like(other)
        least = abs(x.middle) - x.radius
        if least <= 0:
            raise ZeroDivisionError("the divisor's ball holds zero")
        shift = max(self.bits + x.middle.bit_length() - self.middle.bit_length() - 1, 0)
        middle, remainder = divmod(self.middle << shift, x.middle)
        spread = (self.radius << shift) + (abs(middle) + 1) * x.radius if self.radius or self.middle else 0
        radius = -(-spread // least) + bool(remainder)
        return Ball(middle, radius, self.exponent - x.exponent - shift, self.bits)

    def __neg__(self) -> "Ball":
        return Ball(-self.middle, self.radius, self.exponent, self.bits)

    def __abs__(self) -> "Ball":
        return -self if self.middle < 0 else self

    def __lt__(self, other: object) -> bool:
        """Whether it holds for all numbers in the two balls."""
        gap = self - other
        return gap.middle + gap.radius < 0

    def __gt__(self, other: object) -> bool:
        return self._like(other) < self

    __radd__, __rmul__, __le__, __ge__ = __add__, __mul__, __lt__, __gt__


def middle(x: Ball) -> Fraction:
    return x.middle * Fraction(2) ** x.exponent


def radius(x: Ball) -> Fraction:
    return x.radius * Fraction(2) ** x.exponent


def largest(x: Ball) -> Fraction:
    """No number in the ball has a larger modulus."""
    return abs(middle(x)) + radius(x)


def widened(x: Ball, by: Fraction) -> Ball:
    bound = Ball.of(by, BOUND_BITS)
    return x + Ball(0, abs(bound.middle) + bound.radius, bound.exponent, x.bits)


def maximum(balls: Iterable[Ball]) -> Ball:
    """It holds the largest of any numbers in them, even where they overlap."""
    return reduce(lambda a, b: (a + b + abs(a - b)) / 2, balls)


def ball_around(value: object, reach: Fraction, bits: int) -> Ball:
    return widened(Ball.of(value, bits), reach)


def centres(balls: Sequence[Ball]) -> tuple[list[Fraction], Fraction]:
    """The midpoints, and the largest radius."""
    return list(map(middle, balls)), max(map(radius, balls))


def by_squaring(x: S, power: int) -> S:
    """A whole power of a ball or any other enclosure."""
    result: S = x if power > 0 else x * 0 + 1
    if power < 0:
        result /= by_squaring(x, -power)
    for bit in bin(max(power, 1))[3:]:
        result = result * result * x if bit == "1" else result * result
    return result


def significant(x: Ball) -> Fraction:
    """The middle, or zero if the ball cannot be told from it."""
    return Fraction(0) if x.holds_zero else middle(x)

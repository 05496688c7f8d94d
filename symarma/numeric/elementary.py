"""Square roots, exponentials, logarithms and waves of real and complex balls.

Each result holds the function's value at every number in its argument. Like a division, a function
raises ZeroDivisionError if its ball reaches a place where it is not analytic.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial
from types import SimpleNamespace
from typing import NoReturn, TypeVar

from ..algebra.rings import function_at
from .balls import BOUND_BITS, Ball, Operators, by_squaring, largest


@dataclass(frozen=True, slots=True)
class ComplexBall(Operators):
    """A rectangle. With an imaginary part of exactly zero, it stays real."""

    real: Ball
    imag: Ball

    @classmethod
    def of(cls, value: object, bits: int) -> "ComplexBall":
        return value if isinstance(value, ComplexBall) else cls(Ball.of(value, bits), Ball.of(0, bits))

    def _like(self, other: object) -> "ComplexBall":
        return ComplexBall.of(other, self.real.bits)

    @property
    def holds_zero(self) -> bool:
        return self.real.holds_zero and self.imag.holds_zero

    @property
    def is_zero(self) -> bool:
        return self.real.is_zero and self.imag.is_zero

    def squared_modulus(self) -> Ball:
        return self.real**2 + self.imag**2

    def __add__(self, other: object) -> "ComplexBall":
        z = self._like(other)
        return ComplexBall(self.real + z.real, self.imag + z.imag)

    def __mul__(self, other: object) -> "ComplexBall":
        z = self._like(other)
        return ComplexBall(self.real * z.real - self.imag * z.imag, self.real * z.imag + self.imag * z.real)

    def __truediv__(self, other: object) -> "ComplexBall":
        z = self._like(other)
        if z.imag.is_zero:
            return ComplexBall(self.real / z.real, self.imag / z.real)
        return self * ComplexBall(z.real, -z.imag) / z.squared_modulus()

    def __neg__(self) -> "ComplexBall":
        return ComplexBall(-self.real, -self.imag)

    def __pow__(self, power: object) -> "ComplexBall":
        """The principal value."""
        z = self._like(power)
        if z.imag.is_zero and (whole := z.real.whole_number) is not None:
            return by_squaring(self, whole)
        return self if self.is_zero and z.real > 0 else exp(z * log(self))

    def __rpow__(self, base: object) -> "ComplexBall":
        return self._like(base) ** self

    def __lt__(self, other: object) -> NoReturn:
        raise TypeError("complex numbers have no order")

    __radd__, __rmul__, __le__, __gt__, __ge__ = __add__, __mul__, __lt__, __lt__, __lt__


AnyBall = TypeVar("AnyBall", Ball, ComplexBall)


def sqrt(x: Ball) -> Ball:

    if not (x.is_zero or x > 0):
        raise ZeroDivisionError("the ball is not positive")
    return _by_arb("sqrt", x)


def _by_arb(name: str, x: AnyBall) -> AnyBall:
    z = ComplexBall.of(x, x.bits) if isinstance(x, Ball) else x
    value = ComplexBall(*function_at(name, z.real, z.imag))
    return value.real if isinstance(x, Ball) else value


exp, cos, sin = (partial(_by_arb, name) for name in ("exp", "cos", "sin"))


def log(x: AnyBall) -> AnyBall:
    """The principal value."""
    if not (x > 0 if isinstance(x, Ball) else x.real > 0 or x.imag.is_zero or not x.imag.holds_zero):
        raise ZeroDivisionError("the ball meets zero or the negative axis")
    return _by_arb("log", x)


@lru_cache(maxsize=8)
def pi(bits: int) -> Ball:
    return log(ComplexBall.of(-1, bits)).imag


def functions(bits: int) -> SimpleNamespace:
    """What a compiled formula needs, for real balls."""
    return SimpleNamespace(sqrt=sqrt, cos=cos, sin=sin, exp=exp, pi=pi(bits))


def root_above(x: Fraction) -> Fraction:
    """A number that is not below the square root."""
    return largest(sqrt(Ball.of(x, BOUND_BITS)))

"""Affine arithmetic: enclosures that remember how each value depends on each rounded input.

A value is centre + Σ slope_i·ε_i ± error, for unknown ε_i in [-1, 1]. Sums are exact in the ε_i, and
each nonlinear step puts its remainder on a new one. Like a mean-value form, this overestimates a
range only to second order in the inputs' rounding, where plain intervals lose a factor at each step.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from operator import mul
from typing import Any, TypeAlias, cast

import numpy as np

from ..core.errors import NoSolutionError
from ..core.numbers import magnitude
from ..core.types import FloatArray, S, Scalar, Vector
from .balls import Operators

BITS = 420  # the precision of a centre that is too long to keep exactly
POINT_BITS = BITS - 40  # of the roots or the factor of exact numbers; the rest absorbs later rounding
UP = 1 + 2.0**-36  # covers the rounding of the float64 sums and products that make a bound
_ROUNDING = 2.0**-50  # covers the relative error of one float64 operation on a slope
_UNDERFLOW = 1e-290  # covers whatever is too small for float64
# The product of two numbers within these limits cannot overflow.
_LARGEST_MAGNITUDE = 450
_LARGEST_RADIUS = 1e140
_MOST_SYMBOLS = 16_000  # every later value carries a slope for each, which costs time and memory
_NO_SLOPES = np.zeros(0)


class Unresolved(Exception):
    """The enclosures are too wide to go on."""


def size(value: Fraction) -> float:
    """An upper bound of |value|."""
    return abs(as_float(value)) * UP + _UNDERFLOW


def as_float(value: Fraction) -> float:
    """The nearest float, or Unresolved for a value so large that bounds could overflow."""
    if magnitude(value) > _LARGEST_MAGNITUDE:
        raise Unresolved
    return float(value)


def rounded(value: Fraction) -> Fraction:
    """The value to BITS bits."""
    scale = Fraction(2) ** (BITS + 2 - magnitude(value))
    return round(value * scale) / scale


class Affine(Operators):
    """An enclosure, of which every value is within ``radius`` of ``centre``.

    ``symbols`` numbers the new ε_i; all values of one calculation share it. ``is_continuous`` says that the
    value exists for all the inputs, and moves with them without a jump.
    """

    __slots__ = ("centre", "error", "is_continuous", "radius", "slopes", "symbols")

    def __init__(
        self,
        centre: Fraction,
        error: float = 0.0,
        slopes: FloatArray = _NO_SLOPES,
        symbols: Iterator[int] | None = None,
        is_continuous: bool = True,
    ) -> None:
        if centre.denominator.bit_length() > 2 * BITS:
            centre = rounded(centre)
            error += size(centre) * 2.0**-BITS
        self.centre: Fraction = centre
        self.slopes = slopes
        self.symbols = symbols
        self.is_continuous = is_continuous
        self.error: float = error * UP + _UNDERFLOW
        self.radius: float = (float(abs(slopes).sum()) if symbols else 0.0) * UP + self.error
        if not self.radius < _LARGEST_RADIUS:
            raise Unresolved

    @classmethod
    def unknown(cls, centre: Fraction, radius: float, symbols: Iterator[int]) -> "Affine":
        """An input that is independent of all earlier ones."""
        slopes = np.zeros(next(symbols) + 1)
        slopes[-1] = radius
        return cls(centre, 0.0, slopes, symbols)

    @classmethod
    def of(cls, value: Scalar) -> "Affine":
        return value if isinstance(value, Affine) else cls(centre(value))

    @classmethod
    def linear(
        cls, centre: Fraction, terms: list[tuple[float, "Affine"]], remainder: float = 0.0
    ) -> "Affine":
        """centre + Σ weight·(value - its centre) ± remainder, for weights that are right to float64."""
        symbols = next((value.symbols for _, value in terms if value.symbols), None)
        error = sum(
            abs(w) * (v.error + _ROUNDING * (len(terms) + 2) * v.radius) + _UNDERFLOW * v.radius
            for w, v in terms
        )
        if not error + remainder < _LARGEST_RADIUS:
            raise Unresolved
        is_continuous = all(value.is_continuous for _, value in terms)
        if symbols is None:
            return cls(centre, error + remainder, is_continuous=is_continuous)
        # A remainder that matters gets an ε of its own, so it can cancel later.
        fresh = remainder > error and (length := next(symbols) + 1) <= _MOST_SYMBOLS
        if not fresh:
            length = max(len(value.slopes) for _, value in terms)
        slopes = np.zeros(length)
        for weight, value in terms:
            slopes[: len(value.slopes)] += weight * value.slopes
        if fresh:
            slopes[-1] = (remainder + error) * UP
            return cls(centre, 0.0, slopes, symbols, is_continuous)
        return cls(centre, error + remainder, slopes, symbols, is_continuous)

    @property
    def low(self) -> Fraction:
        return self.centre - Fraction(self.radius * UP)

    @property
    def high(self) -> Fraction:
        return self.centre + Fraction(self.radius * UP)

    def attained(self, inputs: int) -> tuple[Fraction, Fraction] | None:
        """A range of which every value is taken somewhere, if the first ε_i are those of the inputs.

        At two opposite corners the slopes carry the value past the ends, whatever the remainders are.
        Between the corners, a continuous function takes every value between.
        """
        own, others = (float(abs(part).sum()) for part in np.split(self.slopes, [inputs]))
        reach = Fraction(own / UP**3) - Fraction((others + self.error) * UP)  # each input is widened by UP²
        return (self.centre - reach, self.centre + reach) if self.is_continuous and reach > 0 else None

    def __add__(self, other: "Operand") -> "Affine":
        if not isinstance(other, Affine):
            return Affine(self.centre + other, self.error, self.slopes, self.symbols, self.is_continuous)
        return Affine.linear(self.centre + other.centre, [(1.0, self), (1.0, other)])

    __radd__ = __add__

    def __neg__(self) -> "Affine":
        return Affine(-self.centre, self.error, -self.slopes, self.symbols, self.is_continuous)

    def __sub__(self, other: "Operand") -> "Affine":  # type: ignore[override]
        return self + -other

    def __mul__(self, other: "Operand") -> Any:  # an Affine, except that a product with 0 is exact
        if not isinstance(other, Affine):
            if not other:
                return Fraction(0)
            return Affine.linear(self.centre * other, [(as_float(Fraction(other)), self)])
        if other is self:  # the square of the deviation lies in [0, radius²]
            half = self.radius**2 * UP / 2
            return Affine.linear(self.centre**2 + Fraction(half), [(2 * as_float(self.centre), self)], half)
        terms = [(as_float(other.centre), self), (as_float(self.centre), other)]
        return Affine.linear(self.centre * other.centre, terms, self.radius * other.radius * UP)

    __rmul__ = __mul__

    def __rtruediv__(self, other: Any) -> Any:
        # 1/(c + d) = 1/c - d/c² + d²/(c²·(c + d))
        clearance = abs(self.centre) - Fraction(self.radius * UP)
        if clearance <= 0:
            raise Unresolved
        slope = as_float(1 / self.centre**2)
        remainder = (slope + _UNDERFLOW) * self.radius * size(Fraction(self.radius) / clearance) * UP
        return other * Affine.linear(1 / self.centre, [(-slope, self)], remainder)

    def __truediv__(self, other: "Operand") -> Any:
        return self * (Fraction(1) / other)

    def __abs__(self) -> "Affine":
        if self.low < 0 < self.high:
            return hull(Fraction(0), max(-self.low, self.high))
        return self if self.centre > 0 else -self

    def __gt__(self, other: "Operand") -> bool:
        """True or False for every value enclosed, or else Unresolved."""
        gap = self - other
        if gap.low <= 0 <= gap.high:
            raise Unresolved
        return gap.centre > 0

    def __lt__(self, other: "Operand") -> bool:
        return not self > other

    __ge__, __le__ = __gt__, __lt__


Value: TypeAlias = Affine | Fraction
Operand: TypeAlias = Affine | Fraction | int


def is_exact(values: Iterable[object]) -> bool:
    return not any(isinstance(value, Affine) for value in values)


def radii(values: Vector) -> FloatArray:
    return np.array([Affine.of(value).radius for value in values])


def hull(low: Fraction, high: Fraction) -> Affine:
    """Everything from low to high, with no memory of what it depends on, nor of where it exists."""
    return Affine((low + high) / 2, size((high - low) / 2), is_continuous=False)


def left_over(radius: float, inputs: Vector) -> Affine:
    """The remainder of a smooth function of these inputs. It exists only where they all do."""
    is_continuous = all(x.is_continuous for x in inputs if isinstance(x, Affine))
    return Affine(Fraction(0), radius, is_continuous=is_continuous)


def weighted_sum(weights: Sequence[Fraction], values: Vector) -> Value:
    """Their dot product in one step."""
    middle = sum(map(mul, weights, map(centre, values)), Fraction(0))
    terms = [(as_float(w), x) for w, x in zip(weights, values) if w and isinstance(x, Affine)]
    return Affine.linear(middle, terms) if terms else middle


def centre(value: Scalar) -> Fraction:
    # The shared formulas promise only a Scalar; in the audit it is an enclosure or a rational.
    return value.centre if isinstance(value, Affine) else Fraction(cast(Fraction, value))


def ends(value: Scalar) -> tuple[Fraction, Fraction]:
    return (value.low, value.high) if isinstance(value, Affine) else (centre(value), centre(value))


def largest_size(value: Scalar) -> float:
    """An upper bound of |x| for every x enclosed."""
    return max(map(size, ends(value)))


def _root(value: Fraction) -> Fraction:
    """√value from below, to BITS bits; exact for a perfect square."""
    return Fraction(math.isqrt(value.numerator * value.denominator << 2 * BITS), value.denominator << BITS)


def sqrt(value: Scalar) -> Value:
    """The square roots of the enclosed values that have one."""
    low, high = ends(value)
    if high < 0:
        raise NoSolutionError("this is the square root of a negative number.")
    if high == 0:
        return Fraction(0)
    if low <= 0:
        return hull(Fraction(0), _root(high) * Fraction(UP))
    root = _root(centre(value))
    if not isinstance(value, Affine) and root**2 == value:
        return root
    value = Affine.of(value)
    spread = size(Fraction(value.radius) / value.centre)
    # √(1 + t) is within t²/2 of 1 + t/2 for |t| <= 1; the last term is the rounding of the root.
    remainder = size(root) * (spread**2 / 2 + 2.0 ** (1 - BITS))
    return Affine.linear(root, [(as_float(1 / (2 * root)), value)], remainder * UP)


def largest(values: Sequence[S]) -> S:
    """The maximum, even where the enclosures overlap."""
    best = max(values, key=centre)
    shortfall = max((ends(value - best)[1] for value in values if value is not best), default=Fraction(0))
    return best + hull(Fraction(0), shortfall) if shortfall > 0 else best

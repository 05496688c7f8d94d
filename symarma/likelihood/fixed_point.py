"""ARMA filters in fixed point, with a bound on their error that is found afterwards.

Balls would widen by Σ|θ| at every step of a recursion. Here the recursion runs on plain integers. Its
result w satisfies Θw = Φz + d, where each entry of d is a few units, so w is off by Θ⁻¹d. That is at most
max|d| times the gain ‖h‖₁, where h is the impulse response of 1/Θ over the length of the series. The
computed response g has Θg = impulse + d, so g = h + h*d, and ‖h‖₁ ≤ ‖g‖₁/(1 - ‖d‖₁).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import ceil, floor
from operator import mul
from typing import Self

from ..core.numbers import exact, magnitude
from ..core.types import Number
from ..numeric.balls import Ball, middle, radius
from ..numeric.linear import Matrix, symmetric


@dataclass(frozen=True, eq=False)
class Column:
    """Numbers in units of 2^exponent, each off by at most ``error`` units."""

    values: list[int]
    error: int
    exponent: int

    @classmethod
    def of(cls, numbers: Sequence[Number], bits: int) -> Self:
        values = [exact(x, bits) for x in numbers]  # far less than a unit off
        exponent = max((magnitude(x) for x in values if x), default=0) - bits
        unit = Fraction(2) ** exponent
        return cls([x // unit for x in values], 2, exponent)

    @cached_property
    def total(self) -> int:
        return sum(map(abs, self.values))

    def dot(self, other: "Column", bits: int) -> Ball:
        error = self.error * (other.total + len(self.values) * other.error) + other.error * self.total
        return Ball(sum(map(mul, self.values, other.values)), error, self.exponent + other.exponent, bits)


def gram(columns: Sequence[Column], bits: int) -> Matrix[Ball]:
    return symmetric(lambda i, j: columns[i].dot(columns[j], bits), len(columns))


def _in_units(coefficients: Sequence[Ball], bits: int) -> tuple[list[tuple[int, int]], int]:
    """The lags past 0 with their weights in units of 2^-bits; and by how many units these are off in all."""
    weights = [floor(middle(x) * 2**bits) for x in coefficients]
    error = sum(ceil(radius(x) * 2**bits) + 1 for x in coefficients)
    return [(lag, weight) for lag, weight in enumerate(weights, start=1) if weight], error


class Filter:
    """Φ/Θ started from rest, for the coefficients of the two polynomials past their leading 1.

    It raises ZeroDivisionError if the bits are too few for the growth of 1/Θ.
    """

    def __init__(self, top: Sequence[Ball], bottom: Sequence[Ball], length: int, bits: int) -> None:
        self._top, self._bottom, self._bits = _in_units(top, bits), _in_units(bottom, bits), bits
        one = 1 << bits
        response, defect = self._divided([one << bits] + [0] * (length - 1))
        if length * defect >= one:
            raise ZeroDivisionError("the filter's gain has no bound")
        self.gain = Fraction(sum(map(abs, response)), one - length * defect)
        self.response = Column(response, ceil(self.gain * defect), -bits)

    def _divided(self, values: list[int]) -> tuple[list[int], int]:
        """The recursion, on values with ``bits`` extra bits; and a bound on the entries of d."""
        (terms, error), bits = self._bottom, self._bits
        start = terms[-1][0] if terms else 0
        result, too_large = [0] * start, 1 << 3 * bits
        for value in values:
            for lag, weight in terms:
                value -= weight * result[-lag]
            if abs(value) > too_large:
                raise ZeroDivisionError("the filter explodes")
            result.append(value >> bits)
        return result[start:], 2 + (error * max(map(abs, result)) >> bits)

    def __call__(self, column: Column, given: int = 0) -> Column:
        """The first ``given`` values are used by Φ, and have no result of their own."""
        z, bits, (terms, error) = column.values, self._bits, self._top
        sums = [x << bits for x in z]
        for lag, weight in terms:
            sums[lag:] = [total + weight * x for total, x in zip(sums[lag:], z)]
        result, defect = self._divided(sums[given:])
        size = (1 << bits) + sum(abs(weight) for _, weight in terms) + error
        defect += 1 + (error * max(map(abs, z)) + size * column.error >> bits)
        return Column(result, ceil(self.gain * defect), column.exponent)

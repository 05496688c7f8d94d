"""Formulas with powers in a lag, and with sin, cos, exp and log: in intervals, and exactly."""

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from math import prod
from typing import Any, TypeAlias

import sympy

from ...algebra.rings import Ratio, Ring
from ...core import limits
from ...core.errors import LimitError
from ...notation.formula import OPERATIONS, Call, Chain, Power, Tree
from ...numeric import elementary
from ...numeric.affine import Unresolved
from ...numeric.balls import Ball
from ...numeric.elementary import ComplexBall
from ...numeric.polynomials import evaluate, pad
from .families import sign_on_half_lines, square_root
from .printed_model import PrintedModel

_LARGEST_VALUE = 10**4000
_SPARE = 10  # generators for powers in the lag, and for logarithms

Value: TypeAlias = Any  # a Ratio, or a ComplexBall, as the arithmetic has it


def evaluator(name: Callable[[str], Value], arithmetic: "Intervals | Exact") -> Callable[[Tree], Value]:
    def value(tree: Tree) -> Value:
        match tree:
            case str():
                return name(tree)
            case Chain(first, rest):
                total = value(first)
                for symbol, operand in rest:
                    total = OPERATIONS[symbol](total, value(operand))
                return total
            case Power(Call("abs", argument), Fraction() as power) if power % 2 == 0:
                return arithmetic.power(arithmetic.squared_modulus(value(argument)), value(power / 2))
            case Power(base, exponent):
                return arithmetic.power(value(base), value(exponent))
            case Call("sqrt", argument):
                return value(Power(argument, Fraction(1, 2)))
            case Call("abs", argument):
                return value(Call("sqrt", Power(tree, Fraction(2))))
            case Call("exp", argument):
                return arithmetic.exp(value(argument))
            case Call("log", argument):
                return arithmetic.log(value(argument))
            case Call(function, argument):
                turn = arithmetic.i * value(argument)
                forth, back = arithmetic.exp(turn), arithmetic.exp(-turn)
                return (forth + back) / 2 if function == "cos" else (forth - back) / (2 * arithmetic.i)
        return arithmetic.number(tree)

    return value


class Intervals:
    """Complex balls. Unresolved and ZeroDivisionError stand for a value that may not exist."""

    def __init__(self, bits: int) -> None:
        self.number: Callable[[object], Value] = partial(ComplexBall.of, bits=bits)
        self.i: Value = ComplexBall(Ball.of(0, bits), Ball.of(1, bits))
        self.pi, self.e = self.number(elementary.pi(bits)), elementary.exp(self.number(1))

    def squared_modulus(self, value: ComplexBall) -> Value:
        return self.number(value.squared_modulus())

    def exp(self, value: ComplexBall) -> ComplexBall:
        return elementary.exp(self._limited(value, limits.CLAIM_EXPONENT))

    def log(self, value: ComplexBall) -> ComplexBall:
        if not (value.real > 0 and value.imag.holds_zero):
            raise Unresolved
        return elementary.log(value)

    def power(self, base: ComplexBall, exponent: ComplexBall) -> ComplexBall:
        self._limited(exponent, limits.CLAIM_EXPONENT)
        if base.is_zero or (exponent.imag.is_zero and exponent.real.whole_number is not None):
            return self._limited(base**exponent, _LARGEST_VALUE)
        return self.exp(exponent * self.log(base))

    def _limited(self, value: ComplexBall, most: int) -> ComplexBall:
        if not value.squared_modulus() < most**2 + 1:
            raise Unresolved
        return value


class Exact:
    """Rational functions, in which each power in the lag and each logarithm is a further symbol.

    An identity in those symbols holds for their values too. ``step`` is a whole number from 0 on.
    """

    def __init__(self, model: PrintedModel) -> None:
        self.model = model
        further = [sympy.Dummy() for _ in range(7 + _SPARE)]
        self.number = self.ring = Ring([*model.symbols, *further], limits.FORMULA_WORK)
        gens = self.ring.gens[len(model.symbols) :]
        # The last two stand for exp(iω/2) and (-1)^step.
        self.i, self.pi, self.e, self.omega, self.step, self._turn, self._alternating, *self._spare = gens
        self._powers = defaultdict[Ratio, Ratio](self._new_symbol)
        self._logarithms = self._powers.copy()

    def is_zero(self, value: Ratio) -> bool:
        top, bottom = (
            [not part.at({self._alternating: self.ring(x)}) % (self.i**2 + 1) for x in (1, -1)]
            for part in value.fraction
        )
        return all(top) and not any(bottom)

    def squared_modulus(self, value: Ratio) -> Value:
        top, bottom = (
            evaluate(x.at({self.i: -self.i}).coefficients(self._turn), 1 / self._turn) for x in value.fraction
        )
        return value * top / bottom

    def log(self, value: Ratio) -> Ratio:
        return self._logarithms[self._real(value)]

    def exp(self, value: Ratio) -> Ratio:
        """Of a sum of multiples of iω/2, iπ, iπ·step and logarithms."""
        top, bottom = value.fraction
        terms = (self.ring.from_terms({powers: x}) / bottom for powers, x in top.terms().items())
        return prod(map(self._exp_of_term, terms), start=self.ring.one)

    def _exp_of_term(self, term: Ratio) -> Ratio:
        for argument, logarithm in self._logarithms.items():
            if term.degree(logarithm) > 0:
                return self.power(argument, term / logarithm)
        if term.degree(self.omega) > 0:
            return self._turn ** self._whole(2 * term / (self.i * self.omega))
        return self.power(-self.ring.one, term / (self.i * self.pi))

    def power(self, base: Ratio, exponent: Ratio) -> Ratio:
        if base == self.e:
            return self.exp(exponent)
        slope = pad(exponent.coefficients(self.step), 2, self.ring.zero)[1]
        halves = self._whole(2 * (exponent - slope * self.step))
        result = square_root(self._sign, self._real(base)) ** halves if halves % 2 else base ** (halves // 2)
        return result * self._to_the_step(self._real(base)) ** self._whole(slope) if slope else result

    def _to_the_step(self, base: Ratio) -> Ratio:
        if not base:
            raise Unresolved
        content, factors = base.factors()
        sign = self._alternating if content < 0 else self.ring.one
        numbers = [(self.ring(abs(content.numerator)), 1), (self.ring(content.denominator), -1)]
        return prod((self._powers[x] ** n for x, n in numbers + factors if x != 1), start=sign)

    def _new_symbol(self) -> Ratio:
        if not self._spare:
            raise LimitError(f"the formula has more than {_SPARE} different powers and logarithms.")
        return self._spare.pop()

    def _real(self, value: Ratio) -> Ratio:
        if any(p.degree(x) > 0 for p in value.fraction for x in (self.i, self._turn)):
            raise Unresolved
        return value

    def _whole(self, value: Ratio) -> int:
        if value.number is None or value.number.denominator > 1:
            raise Unresolved
        whole = int(value.number)
        limits.whole(abs(whole), "a power in the formula", limits.CLAIM_EXPONENT)
        return whole

    def _sign(self, polynomial: Ratio) -> int:
        """A first-order factor's coefficient is in (-1, 1)."""
        shape = self.model.shape
        first_order = [f[-1] for f in (*shape.stationary_factors, *shape.ma_factors) if not any(f[1:-1])]
        bounded = [self.ring(s) for s in self.model.symbols if s in first_order or -s in first_order]
        variance = [self.ring(s) for s in self.model.symbols if s == self.model.variance]
        return sign_on_half_lines(polynomial, bounded, [self.pi, self.step, *variance])

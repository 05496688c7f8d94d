"""A model's parameters as exact values, and the choice of arithmetic for formulas in them."""

import sys
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple, TypeAlias

import mpmath
import sympy
from sympy.logic.boolalg import Boolean

from ..algebra.formulas import has_symbols
from ..algebra.lag_polynomials import margins, never_stable
from ..algebra.rings import field_of
from ..algebra.shape import Factor, as_coefficient, expanded
from ..algebra.tidy import tidy
from ..core import limits
from ..core.errors import InputError, NotStationaryError, quoted
from ..core.numbers import exact, exact_values, from_sympy, is_formula, list_text, sympy_values, to_sympy
from ..core.output import Output
from ..core.types import Number, Numbers, Scalar, Vector
from ..derive.symbols import DIFFERENCE_ADVICE
from ..likelihood.innovations import Process
from ..numeric.enclosures import converted, rational_values
from ..numeric.polynomials import (
    common_factor,
    derivative,
    exact_quotient,
    lag_polynomial,
    ma_polynomial,
    negated,
    trim,
)
from ..numeric.roots import is_stable

_QUOTED_COEFFICIENTS = 8
_QUOTED_DIGITS = 8
_FULL_LAGS_DIGITS = 100  # past this many digits, the limit on lags falls in proportion
_FEWEST_LAGS = 10
_BITS_PER_ORDER = 3  # about what enclosures lose in a Levinson step
_SHORT_LAGS = 500  # up to here, a common factor costs less than the search for it

Formula: TypeAlias = Callable[[Vector, Vector, Scalar], Vector]  # of ar, ma and sigma2
Condition: TypeAlias = bool | Boolean


def simplified(value: object) -> Fraction | sympy.Expr:
    """A number as a fraction, or a formula in a tidy form."""
    if not is_formula(value):
        return exact(value)
    if not value.free_symbols:
        denested = value.replace(lambda e: e.is_Pow and e.exp == sympy.S.Half, sympy.sqrtdenest)
        value = sympy.radsimp(sympy.simplify(denested))
    return from_sympy(tidy(value))


def simplified_values(values: Iterable[object]) -> list[Fraction | sympy.Expr]:
    return list(map(simplified, values))


def _positive(margin: sympy.Expr) -> Boolean:
    """sympy is slow to find that it cannot tell the sign of a long sum in plain symbols."""
    plain = margin.free_symbols and not any(x.is_extended_real for x in margin.free_symbols)
    return sympy.Gt(margin, 0, evaluate=not (plain and margin.is_polynomial()))


def roots_outside(polynomial: Sequence[Number]) -> Condition:
    """Whether 1 + a_1 z + ... has no root in |z| <= 1: a bool, or for symbols the condition."""
    if not any(map(is_formula, polynomial)):
        return is_stable(exact_values(polynomial))
    condition = sympy.And(*map(_positive, margins([polynomial])))
    if condition in (sympy.true, sympy.false):
        return bool(condition)
    if not condition.free_symbols:
        raise InputError(f"sympy cannot decide {condition}.", advice="Give the parameters as plain numbers.")
    return condition


class Parameters(NamedTuple):
    """Fractions or sympy expressions, without trailing zeros."""

    ar: Sequence[Number]
    ma: Sequence[Number]
    sigma2: Number

    @classmethod
    def of(cls, ar: Vector, ma: Vector, sigma2: Scalar) -> "Parameters":
        return cls(trim([*map(as_coefficient, ar)]), trim([*map(as_coefficient, ma)]), as_coefficient(sigma2))

    @property
    def values(self) -> tuple[Number, ...]:
        return (*self.ar, *self.ma, self.sigma2)

    @property
    def sides(self) -> tuple[list[Number], list[Number]]:
        """The AR and the MA lag polynomial."""
        return lag_polynomial(self.ar), ma_polynomial(self.ma)

    @property
    def symbolic(self) -> bool:
        return any(map(is_formula, self.values))

    @property
    def has_symbols(self) -> bool:
        return has_symbols(self.values)

    def map(self, convert: Callable[[Number], Number]) -> "Parameters":
        return Parameters(*converted(convert, self))

    def reduced(self) -> "Parameters":
        a, b = self.sides
        shared = common_factor(a, b)
        if len(shared) == 1:
            return self
        a, b = exact_quotient(a, shared), exact_quotient(b, shared)
        return Parameters(negated(a[1:]), b[1:], self.sigma2).map(simplified)

    def condition(self, side: int) -> Condition:
        """``roots_outside`` for one of the two ``sides``, once common factors are cancelled."""
        is_clear = not has_symbols(self.sides[side]) and roots_outside(self.sides[side])
        return is_clear or roots_outside(self.reduced().sides[side])

    def stationary(self) -> "Parameters":
        """A form of the model that formulas for moments may use."""
        if not has_symbols(self.ar) and roots_outside(lag_polynomial(self.ar)):
            return self
        reduced = self.reduced()
        polynomial = lag_polynomial(reduced.ar)
        if never_stable([polynomial]) if has_symbols(polynomial) else not roots_outside(polynomial):
            shown = list_text(self.ar[:_QUOTED_COEFFICIENTS], _QUOTED_DIGITS)
            raise NotStationaryError(
                f"the model with ar={shown} is not stationary",
                detail="1 - sum ar[j] z^j has a root on or inside the unit circle, so it has no moments.",
                advice=DIFFERENCE_ADVICE,
            )
        return reduced

    def exactly(self, formula: Formula) -> list[Number]:
        """A rational formula's exact values, as fractions or sympy expressions."""
        if not self.symbolic:
            return list(map(exact, formula(*self)))
        try:
            return self._in_field(formula, algebraic=True)
        except sympy.polys.polyerrors.NotInvertible:  # nested radicals can defeat sympy's number fields
            return self._in_field(formula, algebraic=None)

    def _in_field(self, formula: Formula, algebraic: bool | None) -> list[Number]:
        field, elements = field_of(sympy_values(self.values), algebraic)
        results = formula(elements[: len(self.ar)], elements[len(self.ar) : -1], elements[-1])
        return list(map(cache(simplified), (field.to_sympy(field.convert(x)) for x in results)))

    def enclosed(self, formula: Formula, output: Output, what: str, guard: int = 0) -> list[mpmath.mpf]:
        """A rational formula's values, each with the digits of the output."""
        return rational_values(formula, self, output, what, guard + _BITS_PER_ORDER * len(self.ar))

    def evaluate(self, formula: Formula, output: Output, what: str, lags: int = 0, guard: int = 0) -> Numbers:
        """A rational formula's values up to some lag, as users get them."""
        if output.kind == "exact":
            values = self.exactly(formula)
            return tuple(map(to_sympy, values) if self.symbolic else values)
        # The radii would keep a cancelled root, and die out more slowly than the values.
        model = self.reduced() if lags > _SHORT_LAGS and self.ar and self.ma and not self.symbolic else self
        return output.sequence(output.rounded(model.enclosed(formula, output, what, guard)))

    def lag_count(self, lags: int, output: Output, quadratic: bool = False, counted: bool = False) -> int:
        """Check a number of lags against the limit for this arithmetic.

        ``counted`` says that the caller limits the work in free symbols by itself.
        """
        if is_formula(lags) and lags.free_symbols:
            raise InputError(
                f"lags must be a whole number, not {quoted(lags)}.",
                advice="For a formula in the lag, use a method such as autocovariance_formula.",
            )
        most = limits.QUADRATIC_LAGS if quadratic else limits.LAGS
        advice = ""
        if output.kind == "exact":
            few = self.symbolic and not (counted and self.has_symbols)
            linear, square = limits.SYMBOLIC_LAGS if few else limits.EXACT_LAGS
            most = square if quadratic else linear
            advice = "Exact values grow with the lag; with numbers, pass digits= to go further."
        elif output.digits > _FULL_LAGS_DIGITS:
            most = max(most * _FULL_LAGS_DIGITS // output.digits, _FEWEST_LAGS)
        return limits.whole(lags, "lags", most, advice=advice)


class Integrated(NamedTuple):
    """A process whose differences follow the ``stationary`` model, with this ``mean``. There may be none."""

    differences: Sequence[Factor]
    stationary: Parameters
    mean: Number
    covariances: Sequence[Number] = ()  # of its MA side, if they defined it

    @property
    def operator(self) -> Factor:
        return expanded(self.differences)

    @property
    def process(self) -> Process:
        return Process(*self.stationary, self.mean, self.operator)


def divided(polynomial: Vector, divisor: Vector) -> Factor:
    return tuple(map(simplified, exact_quotient(polynomial, divisor)))


def distinct_roots(polynomial: Vector) -> Factor:
    """The polynomial with each root once."""
    return divided(polynomial, common_factor(polynomial, derivative(polynomial)))


def by_multiplicity(polynomial: Vector) -> list[Factor]:
    """Factors without repeated roots, each dividing the next: (1 - B), (1 - B^12) for their product."""
    factors: list[Factor] = []
    while len(polynomial) > 1:
        factors.insert(0, distinct_roots(polynomial))
        polynomial = divided(polynomial, factors[0])
    return factors


def float_if_lossless(value: Number) -> Number:
    """A model of floats holds as a float every coefficient that one can stand for."""
    is_float = type(value) is Fraction and abs(value) <= sys.float_info.max and exact(float(value)) == value
    return float(value) if is_float else value

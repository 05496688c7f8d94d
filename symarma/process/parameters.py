"""A model's parameters as exact values, and the choice of arithmetic for formulas in them."""

from collections.abc import Callable
from typing import Any, NamedTuple

import sympy

from ..core import limits
from ..core.errors import InputError, NotStationaryError
from ..core.numbers import Scalar, Vector, exact, from_sympy, is_formula, list_text, to_sympy
from ..core.polynomials import common_factor, exact_quotient, lag_polynomial, negated, trim
from ..core.precision import Output, converge, lift
from ..core.stability import is_stable
from ..derive.conditions import invertibility

_FACTORED_TERMS = 150

Formula = Callable[[Vector, Vector, Scalar], Vector]


def simplified(value: Scalar) -> Scalar:
    if not is_formula(value):
        return exact(value)
    if not value.free_symbols:
        denested = value.replace(lambda e: e.is_Pow and e.exp == sympy.S.Half, sympy.sqrtdenest)
        return from_sympy(sympy.radsimp(sympy.simplify(denested)))
    # Factoring a long polynomial takes minutes, and seldom makes it easier to read.
    long = any(len(total.args) > _FACTORED_TERMS for total in value.atoms(sympy.Add))
    return value if long else from_sympy(sympy.factor(value))


def roots_outside(polynomial: Vector) -> Any:
    """Whether 1 + a_1 z + ... has no root in |z| <= 1: a bool, or for symbols the condition."""
    if not any(map(is_formula, polynomial)):
        return is_stable(polynomial)
    order = limits.whole(len(polynomial) - 1, "the order for a condition in symbols", limits.CONDITION_ORDER)
    margins = invertibility(order).parts["conditions"].evaluate(*map(to_sympy, polynomial[1:]))
    condition = sympy.And(*(sympy.expand(margin) > 0 for margin in margins))
    if condition in (sympy.true, sympy.false):
        return bool(condition)
    if not condition.free_symbols:
        raise InputError(f"sympy cannot decide {condition}; give the parameters as plain numbers.")
    return condition


class Parameters(NamedTuple):
    """Fractions or sympy expressions, without trailing zeros."""

    ar: Vector
    ma: Vector
    sigma2: Scalar

    @classmethod
    def of(cls, ar: Vector, ma: Vector, sigma2: Scalar) -> "Parameters":
        def value(x: Scalar) -> Scalar:
            return from_sympy(x) if is_formula(x) else exact(x)

        return cls(trim([value(x) for x in ar]), trim([value(x) for x in ma]), value(sigma2))

    @property
    def values(self) -> tuple[Scalar, ...]:
        return (*self.ar, *self.ma, self.sigma2)

    @property
    def symbolic(self) -> bool:
        return any(map(is_formula, self.values))

    def map(self, convert: Callable[[Scalar], Scalar]) -> "Parameters":
        return Parameters([convert(x) for x in self.ar], [convert(x) for x in self.ma], convert(self.sigma2))

    def numeric(self, digits: int = 60) -> "Parameters":
        """Fractions throughout; an InputError if a symbol is left."""
        return self.map(lambda x: exact(x, digits))

    def reduced(self) -> "Parameters":
        shared = common_factor(lag_polynomial(self.ar), [1, *self.ma])
        if len(shared) == 1:
            return self
        a, b = exact_quotient(lag_polynomial(self.ar), shared), exact_quotient([1, *self.ma], shared)
        return Parameters(negated(a[1:]), b[1:], self.sigma2).map(simplified)

    def condition(self, polynomial: Callable[["Parameters"], Vector]) -> Any:
        """``roots_outside`` for one of the two polynomials, once common factors are cancelled."""
        return roots_outside(polynomial(self)) is True or roots_outside(polynomial(self.reduced()))

    def stationary(self) -> "Parameters":
        """A form of the model that formulas for moments may use."""
        if any(map(is_formula, self.ar)):  # before the test below, which is itself slow at such orders
            limits.whole(len(self.ar), "the AR order in symbols", limits.SYMBOLIC_AR_ORDER)
        if roots_outside(lag_polynomial(self.ar)) is True:
            return self
        reduced = self.reduced()
        if roots_outside(lag_polynomial(reduced.ar)) is False:
            raise NotStationaryError(
                f"the model with ar={list_text(self.ar[:8], 8)} is not stationary: 1 - sum ar[j] z^j has a "
                "root on or inside the unit circle, so it has no moments. Difference the series, or "
                "check the signs."
            )
        return reduced

    def exactly(self, formula: Formula) -> list[Scalar]:
        """A rational formula's exact values, as fractions or sympy expressions."""
        if not self.symbolic:
            return [exact(x) for x in formula(*self)]
        try:
            return self._in_field(formula, algebraic=True)
        except sympy.polys.polyerrors.NotInvertible:  # nested radicals can defeat sympy's number fields
            return self._in_field(formula, algebraic=None)

    def _in_field(self, formula: Formula, algebraic: bool | None) -> list[Scalar]:
        values, p = [to_sympy(x) for x in self.values], len(self.ar)
        field, elements = sympy.construct_domain(values, field=True, extension=algebraic)
        results = formula(elements[:p], elements[p:-1], elements[-1])
        return [simplified(field.to_sympy(field.convert(x))) for x in results]

    def numerically(
        self, formula: Callable[[Any, "Parameters"], Vector], digits: int, what: str, guard: int = 0
    ) -> list[Any]:
        """``formula(ctx, parameters as mpf)``, at a precision that earns the digits."""
        guard += max(x.denominator.bit_length() for x in self.numeric(10).values)
        return converge(lambda ctx: formula(ctx, self.map(lambda x: lift(ctx, x))), digits, what, guard)

    def evaluate(self, formula: Formula, output: Output, what: str) -> Vector:
        if output.kind == "exact":
            return tuple(self.exactly(formula))
        return output.sequence(
            output.rounded(self.numerically(lambda _, x: formula(*x), output.digits, what))
        )

    def lag_count(self, lags: int, output: Output, quadratic: bool = False) -> int:
        """Check a number of lags against the limit for this arithmetic."""
        most, advice = limits.QUADRATIC_LAGS if quadratic else limits.LAGS, ""
        if output.kind == "exact":
            linear, square = limits.SYMBOLIC_LAGS if self.symbolic else limits.EXACT_LAGS
            most = square if quadratic else linear
            advice = "Exact values grow with the lag; with numbers, pass digits= to go further."
        elif output.digits > 100:
            most = max(most * 100 // output.digits, 10)
        return limits.whole(lags, "lags", most, advice=advice)

"""The value of a parsed text: an operator on each series, and a constant."""

from collections.abc import Collection, Iterable
from fractions import Fraction
from typing import NamedTuple

import sympy

from ..core import limits
from ..core.errors import InputError
from ..core.numbers import as_number, to_sympy
from ..core.types import Number
from .formula import Call, Chain, Power, Tree
from .grammar import BESIDE, NotationParser, names_in
from .operators import MINUS_ONE, ONE, ZERO, Algebra, Operator, common_divisors
from .tokens import DIFFERENCE, LAG_OPERATORS, LEAD, LOGARITHM, Name, is_operator


class Form(NamedTuple):
    """Without series, ``rest`` is an operator that waits for one. Beside them, it is a constant."""

    series: dict[str, Operator]
    rest: Operator = ZERO

    @property
    def is_zero(self) -> bool:
        return all(x.scale == 0 for x in (*self.series.values(), self.rest))


class Evaluator:
    def __init__(self, parser: NotationParser, series: Collection[str] = ()) -> None:
        self.parser, self.series, self.algebra = parser, series, Algebra()

    def __call__(self, tree: Tree) -> Form:
        match tree:
            case Name():
                return self._name(tree)
            case Chain() if tree.rest[0][0] in "+-":
                return self._sum(tree)
            case Chain():
                return self._product(tree)
            case Power():
                return self._power(tree)
            case Call():
                return Form({}, Operator(self._root(tree.argument)))
        return Form({}, Operator(to_sympy(tree)))

    def error(self, tree: Tree, cause: str, advice: str = "") -> InputError:
        """It points at the first series or operator in the tree, or else at its first name."""
        names = sorted(names_in(tree), key=lambda x: not (x in self.series or is_operator(x)))
        if not names:
            return InputError(f"{cause}.", advice=advice)
        return self.parser.error(names[0], cause, advice)

    def scalar(self, tree: Tree, what: str) -> sympy.Expr:
        form = self(tree)
        if form.series or form.rest.degree:
            raise self.error(tree, f"{what} cannot hold a series or the lag operator")
        return form.rest.scale

    def _name(self, name: Name) -> Form:
        if name in self.series:
            return Form({str(name): Operator(shift=name.lag or 0)})
        if name.lag is not None or name.startswith(LOGARITHM):
            raise self.error(
                name, f"{name} is neither the series nor its noise, so it can have no log or index"
            )
        if name in (*LAG_OPERATORS, LEAD):
            return Form({}, Operator(shift=-1 if name == LEAD else 1))
        if not (difference := DIFFERENCE.fullmatch(name)):
            return Form({}, Operator(sympy.Symbol(str(name))))
        lag = difference["lag"] or "1"
        if not lag.isdigit() or not 0 < Fraction(lag[:9]) <= limits.ORDER or len(lag) > 9:
            raise self.error(name, f"the lag of a difference must be a number from 1 to {limits.ORDER:,}")
        return Form({}, self.algebra.add([ONE, Operator(sympy.S.NegativeOne, int(lag))]))

    def without_divisors(self, form: Form, names: Iterable[str]) -> tuple[list[Operator], sympy.Expr]:
        """The operators on these series, and the constant, once both sides are multiplied out of ratios."""
        operators = [form.series.get(name, ZERO) for name in names]
        divisors = common_divisors(operators)
        return [x.over(divisors) for x in operators], self.algebra.at_one(form.rest.over(divisors))

    def _apply(self, operator: Operator, form: Form) -> Form:
        series = {name: self.algebra.multiply(operator, x) for name, x in form.series.items()}
        if series and form.rest.scale != 0:
            divisor = self.algebra.at_one(Operator(factors=operator.divisors))
            if self.algebra.is_zero(divisor):
                raise InputError(
                    "a constant is divided by a difference.", advice="Multiply both sides by it."
                )
            operator = Operator(self.algebra.at_one(operator) / divisor)
        return Form(series, self.algebra.multiply(operator, form.rest))

    def _sum(self, chain: Chain) -> Form:
        terms = [("+", chain.first), *chain.rest]
        forms = [self(tree) if sign == "+" else self._apply(MINUS_ONE, self(tree)) for sign, tree in terms]
        names = dict.fromkeys(name for form in forms for name in form.series)
        for form, (_, tree) in zip(forms, terms):
            if names and form.rest.degree:
                raise self.error(tree, "this operator acts on no series", "Write the series after it.")
        series = {name: self.algebra.add(form.series.get(name, ZERO) for form in forms) for name in names}
        return Form(series, self.algebra.add(form.rest for form in forms))

    def _product(self, chain: Chain) -> Form:
        value, divided = self(chain.first), False
        for symbol, tree in chain.rest:
            other = Form({}, self._reciprocal(tree)) if symbol == "/" else self(tree)
            if value.series and other.series:
                raise self.error(tree, "two series are multiplied, and an ARMA model is linear")
            if symbol == BESIDE and value.series and not other.rest.degree:
                advice = "Write a coefficient in front of its series, or with *."
                raise self.error(tree, "this follows a series, so it is not taken for a factor", advice)
            if symbol == BESIDE and divided and other.rest.degree and not other.series:
                raise self.error(tree, "this factor may stand above the line or below it", "Add brackets.")
            divided = symbol == "/" and bool(other.rest.degree)
            value = self._apply(other.rest, value) if value.series else self._apply(value.rest, other)
        return value

    def _reciprocal(self, tree: Tree) -> Operator:
        series, divisor = self(tree)
        if series:
            raise self.error(tree, "a series is a divisor, and an ARMA model is linear")
        if self.algebra.is_zero(divisor.scale):
            raise self.error(tree, "the text divides by zero")
        return Operator(1 / divisor.scale, -divisor.shift, divisor.divisors, divisor.factors)

    def _root(self, tree: Tree) -> sympy.Expr:
        value = self.scalar(tree, "a square root")
        if value.is_negative:
            raise self.error(tree, "the text takes the square root of a negative number")
        return self.algebra.root(value)

    def _power(self, tree: Power) -> Form:
        power = self.scalar(tree.exponent, "a power")
        if not (power.is_Rational and power.q.bit_count() == 1):
            place = tree.exponent if power.free_symbols else tree
            raise self.error(place, "a power must be a whole number, or stand for square roots")
        root = tree.base
        for _ in range(limits.whole(power.q, "a root", limits.FORMULA_POWER).bit_length() - 1):
            root = Call("sqrt", root)
        base = self(root) if power >= 0 else Form({}, self._reciprocal(root))
        if base.series:
            raise self.error(tree, "a series has a power, and an ARMA model is linear")
        if base.rest.shift and base.rest == Operator(shift=base.rest.shift):
            return Form(
                {}, Operator(shift=base.rest.shift * limits.whole(abs(power.p), "a lag", limits.ORDER))
            )
        result = ONE
        for _ in range(limits.whole(abs(power.p), "a power", limits.FORMULA_POWER)):
            result = self.algebra.multiply(result, base.rest)
        return Form({}, result)


def read_value(value: object, name: str) -> Number:
    """A number or a formula, which may be given as text."""
    if not isinstance(value, str):
        return as_number(value, name, symbols=True)
    try:
        parser = NotationParser(value)
        tree = parser.total()
        if parser.tokens:
            raise parser.fail("an operator")
        found = Evaluator(parser).scalar(tree, "a value")
    except InputError as error:
        raise error.within(f"{name}: ") from None
    return as_number(found, name, symbols=True)

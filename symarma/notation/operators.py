"""Polynomials in the lag operator that keep their factors, with a limit on the work of multiplying them."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import reduce
from itertools import dropwhile
from math import ceil, comb, prod
from operator import and_, or_
from typing import NamedTuple

import sympy

from ..algebra.shape import Factor
from ..core import limits
from ..core.errors import LimitError
from ..core.numbers import longest_bits, to_sympy

_FORMULA_COST = 30  # of one term in symbols
_BITS_PER_UNIT = 2_000
_ROOT_COST = 30  # of one bit under a square root, where sympy looks for square factors

Terms = tuple[tuple[int, sympy.Expr], ...]  # the lags in order, each with its coefficient


class Operator(NamedTuple):
    """scale · B^shift · ∏ factors / ∏ divisors, where each factor and divisor starts with 1."""

    scale: sympy.Expr = sympy.S.One
    shift: int = 0
    factors: tuple[Terms, ...] = ()
    divisors: tuple[Terms, ...] = ()

    @property
    def degree(self) -> int:
        """0 only for a number."""
        return abs(self.shift) + sum(factor[-1][0] for factor in self.factors + self.divisors)

    def over(self, divisors: Counter[Terms]) -> "Operator":
        """Its numerator over these divisors, which include its own."""
        extra = divisors - Counter(self.divisors)
        return Operator(self.scale, self.shift, (*self.factors, *extra.elements()))

    @property
    def dense_factors(self) -> tuple[Factor, ...]:
        lookups = map(dict, self.factors)
        return tuple(
            tuple(terms.get(lag, sympy.S.Zero) for lag in range(max(terms) + 1)) for terms in lookups
        )


ZERO, ONE, MINUS_ONE = (Operator(sympy.Integer(n)) for n in (0, 1, -1))


def common_divisors(operators: Iterable[Operator]) -> Counter[Terms]:
    return reduce(or_, (Counter(x.divisors) for x in operators), Counter())


def _term_count(value: sympy.Expr) -> int:
    """A bound on the terms that multiplying out gives, in denominators too."""
    if value.is_Pow and value.exp.is_Rational:
        power, terms = ceil(abs(value.exp)), _term_count(value.base)
        return min(comb(terms + power - 1, power), limits.MODEL_TEXT_WORK)
    counts = list(map(_term_count, value.args))
    return min(sum(counts) if value.is_Add else prod(counts), limits.MODEL_TEXT_WORK)


class Algebra:
    """The arithmetic of operators for one text or file."""

    def __init__(self) -> None:
        self.work = 0

    def spend(self, work: int) -> None:
        self.work += work
        if self.work > limits.MODEL_TEXT_WORK:
            raise LimitError("multiplying this out takes more work than the limit allows.")

    def times(self, x: sympy.Expr, y: sympy.Expr) -> sympy.Expr:
        size = (1 + longest_bits([x, y]) // _BITS_PER_UNIT) ** 2
        if x.is_Rational and y.is_Rational:
            self.spend(size)
            return x * y
        self.spend(size * _FORMULA_COST * _term_count(x) * _term_count(y))
        product = sympy.expand(x * y)
        for power in (x.exp for x in product.atoms(sympy.Pow) if x.exp.is_Rational):
            limits.whole(max(abs(power.p), power.q), "a power", limits.FORMULA_POWER)
        return product

    def is_zero(self, x: sympy.Expr) -> bool:
        """Multiplying out does not show that a sum of quotients cancels."""
        self.spend(prod(_term_count(term.as_numer_denom()[1]) for term in sympy.Add.make_args(x)))
        return bool(self.times(x.as_numer_denom()[0], sympy.S.One).is_zero)

    def root(self, x: sympy.Expr) -> sympy.Expr:
        self.spend(_ROOT_COST * longest_bits([x]))
        return sympy.sqrt(x)

    def multiply(self, a: Operator, b: Operator) -> Operator:
        limits.whole(a.degree + b.degree, "the highest lag", limits.ORDER)
        scale = self.times(a.scale, b.scale)
        if scale == 0:
            return ZERO
        factors, divisors = Counter(a.factors + b.factors), Counter(a.divisors + b.divisors)
        kept = (factors - divisors).elements() if divisors else a.factors + b.factors
        return Operator(scale, a.shift + b.shift, tuple(kept), tuple((divisors - factors).elements()))

    def add(self, operators: Iterable[Operator]) -> Operator:
        """The factors that all the terms share stay factors."""
        parts = [x for x in operators if x.scale != 0]
        if len(parts) < 2:
            return parts[0] if parts else ZERO
        divisors = common_divisors(parts)
        parts = [x.over(divisors) for x in parts]
        shared = reduce(and_, (Counter(x.factors) for x in parts))
        rests = (x._replace(factors=tuple((Counter(x.factors) - shared).elements())) for x in parts)
        terms = _collected(term for rest in rests for term in self.expand(rest))
        terms = tuple(dropwhile(lambda term: self.is_zero(term[1]), terms))
        if not terms:
            return ZERO
        shift, scale = terms[0]
        later = [(lag - shift, self.times(x, 1 / scale)) for lag, x in terms[1:]]
        own = [((0, sympy.S.One), *later)] if later else []
        return Operator(scale, shift, (*own, *shared.elements()), tuple(divisors.elements()))

    def expand(self, operator: Operator) -> Terms:
        terms: Terms = ((operator.shift, operator.scale),)
        for factor in operator.factors:
            terms = _collected((i + j, self.times(x, y)) for i, x in terms for j, y in factor)
        return terms

    def at_one(self, operator: Operator) -> sympy.Expr:
        """What the operator's numerator makes of the constant 1."""
        return sympy.Add(*(x for _, x in self.expand(operator)))

    def check(self, factors: Iterable[Factor]) -> None:
        """Refuse factors whose product is past the limits."""
        total = ONE
        for factor in factors:
            terms = _collected(enumerate(map(to_sympy, factor)))
            total = self.multiply(total, Operator(factors=(terms,)))
        self.expand(total)


def _collected(terms: Iterable[tuple[int, sympy.Expr]]) -> Terms:
    by_lag = defaultdict(list)
    for lag, value in terms:
        by_lag[lag].append(value)
    totals = ((lag, sympy.Add(*by_lag[lag])) for lag in sorted(by_lag))
    return tuple((lag, total) for lag, total in totals if total != 0)

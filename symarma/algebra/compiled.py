"""Formulas as a Python function that works in the arithmetic of its arguments.

Users' names never reach the code, and neither does anything but arithmetic and a few functions.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from itertools import groupby
from typing import Any

import sympy
from sympy import Symbol
from sympy.printing.str import StrPrinter

from ..core.errors import InputError, quoted
from ..core.numbers import sympy_values
from ..core.types import Functions, S

FUNCTIONS = ("sqrt", "cos", "sin", "exp", "pi")
TRANSCENDENTAL = (sympy.cos, sympy.sin, sympy.exp)
_LONG_SUM = 24  # terms
_LONGEST_CHAIN = 100  # a longer chain of + overflows Python's compiler


Definition = tuple[Symbol, sympy.Expr]


def nested(total: sympy.Expr, show: Callable[[sympy.Expr], str], added: Callable[[list[str]], str]) -> str:
    """The code of a sum, in which a*b + a*c has become a*(b + c). ``added`` writes each inner sum."""
    products = [sympy.Mul.make_args(term) for term in total.args]
    counts = Counter(factor for product in products for factor in product)
    factors = sorted(counts, key=lambda x: (x.is_Number, -counts[x]))
    places = {x: place for place, x in enumerate(factors)}

    def grouped(rows: Sequence[list[int]]) -> str:
        terms = []
        for first, group in groupby(rows, key=lambda row: row[:1]):
            rests = [row[1:] for row in group]
            if len(rests) == 1:
                terms.append("*".join(show(factors[i]) for i in first + rests[0]) or show(sympy.S.One))
            else:
                terms.append(f"{show(factors[first[0]])}*{grouped(rests)}")
        return added(terms)

    return grouped(sorted(sorted(places[x] for x in product) for product in products))


class _ArithmeticPrinter(StrPrinter):  # type: ignore[misc]  # sympy is untyped
    """Python that keeps its arguments' type: integers are its only constants."""

    def __init__(self, names: Mapping[Symbol, Symbol]) -> None:
        super().__init__({"order": "none"})
        self.names = names

    def _print_Symbol(self, symbol: Symbol) -> str:
        return self.names.get(symbol, symbol).name

    _print_Dummy = _print_Symbol

    def _print_Pow(self, power: sympy.Pow, rational: bool = False) -> str:
        if not power.exp.is_Rational or power.exp.q == 1 or power.exp.q.bit_count() > 1:
            return super()._print_Pow(power, rational)
        roots = power.exp.q.bit_length() - 1  # every arithmetic has square roots, and few have other powers
        return f"({'sqrt(' * roots}{self._print(power.base)}{')' * roots}**{power.exp.p})"

    def _print_Rational(self, number: sympy.Rational) -> str:
        return f"({number.p}*_one/{number.q})"

    def _print_Add(self, total: sympy.Add, order: str | None = None) -> str:
        if len(total.args) < _LONG_SUM:
            return super()._print_Add(total, order)

        def added(terms: list[str]) -> str:
            return f"({' + '.join(terms)})" if len(terms) < _LONGEST_CHAIN else f"sum([{', '.join(terms)}])"

        return nested(total, cache(self._factor), added)

    def _factor(self, factor: sympy.Expr) -> str:
        if factor.is_Pow and factor.exp.is_negative:  # 1/x would make a float of a whole number x
            return f"(_one/({self._print(1 / factor)}))"
        return f"({self._print(factor)})"


@dataclass(frozen=True)
class Compiled:
    """The ``values`` as a function of the ``arguments``. They may use the names that ``steps`` define."""

    arguments: Sequence[Symbol]
    values: Sequence[sympy.Expr | Fraction]
    steps: Sequence[Definition] = ()

    @cached_property
    def _function(self) -> Callable[..., list[Any]]:  # in the arithmetic of its arguments
        symbols, values = [*self.arguments, *dict(self.steps)], sympy_values(self.values)
        require_arithmetic([*values, *dict(self.steps).values()], symbols)
        names, one = {x: Symbol(f"_{k}") for k, x in enumerate(symbols)}, Symbol("_one")
        return sympy.lambdify(
            [one, *map(Symbol, FUNCTIONS), *map(names.get, self.arguments)],
            [sympy.Mul(x, one, evaluate=False) if x.is_Integer else x for x in values],
            modules=[{}],
            printer=_ArithmeticPrinter(names),
            use_imps=False,
            cse=lambda results: ([(names[name], value) for name, value in self.steps], results),
            docstring_limit=0,
        )

    def __call__(self, *arguments: S, functions: Functions | None = None, one: S | None = None) -> list[S]:
        """Constants are multiples of ``one``: by default that of the arguments, or else a fraction."""
        unit = one if one is not None else arguments[0] * 0 + 1 if arguments else Fraction(1)
        return self._function(unit, *(getattr(functions, name, None) for name in FUNCTIONS), *arguments)

    evaluate = __call__  # as a derivation's part names it

    def __reduce__(self) -> tuple[object, ...]:
        return Compiled, (self.arguments, self.values, self.steps)  # a lambdified function does not pickle


def require_arithmetic(formulas: Iterable[sympy.Expr], symbols: Iterable[Symbol]) -> None:
    """Nothing else is ever printed as code, so no text of the user's can be run."""
    pending, seen = list(formulas), {*symbols, sympy.pi}
    while pending:
        node = pending.pop()
        if node in seen:
            continue
        seen.add(node)
        if not (node.is_Add or node.is_Mul or node.is_Pow or node.is_Rational or node.func in TRANSCENDENTAL):
            raise InputError(
                f"{quoted(str(node))} cannot be turned into code, as powers, cos, sin and exp can.",
                advice="Write a symbol in its place, and pass its value.",
            )
        pending += node.args

"""Formulas as a Python function that works in the arithmetic of its arguments."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache
from typing import Protocol

import sympy
from sympy import Symbol
from sympy.printing.str import StrPrinter

from ..core.errors import InputError, quoted
from ..core.types import S
from .nesting import Term, nested
from .symbols import Definition

FUNCTIONS = ("sqrt", "cos", "sin", "exp", "pi")
TRANSCENDENTAL = (sympy.cos, sympy.sin, sympy.exp)
_LONG_SUM = 24  # terms
_LONGEST_CHAIN = 100  # a longer chain of + overflows Python's compiler


class Compiled(Protocol):
    def __call__(self, *values: S | Fraction | None) -> list[S]: ...


class _ArithmeticPrinter(StrPrinter):  # type: ignore[misc]  # sympy is untyped
    """Python that keeps its arguments' type: integers are its only constants."""

    def _print_Rational(self, number: sympy.Rational) -> str:
        return f"({number.p}*_one/{number.q})"

    def _print_Add(self, total: sympy.Add, order: str | None = None) -> str:
        if len(total.args) < _LONG_SUM:
            return str(super()._print_Add(total, order))
        show = cache(self._factor)

        def sum_of(terms: Sequence[Term]) -> str:
            shown = [
                "*".join([*map(show, factors), *([f"({sum_of(inner)})"] if inner else [])]) or "1"
                for factors, inner in terms
            ]
            return " + ".join(shown) if len(shown) < _LONGEST_CHAIN else f"sum([{', '.join(shown)}])"

        return sum_of(nested(total))

    def _factor(self, factor: sympy.Expr) -> str:
        if factor.is_Pow and factor.exp.is_negative:  # 1/x would make a float of a whole number x
            return f"(_one/({self._print(1 / factor)}))"
        return f"({self._print(factor)})"


def compiled(
    arguments: Sequence[Symbol], steps: Sequence[Definition], values: Sequence[sympy.Expr]
) -> Compiled:
    """It takes the arithmetic's 1, then ``FUNCTIONS``, then the arguments, whose names must be safe."""
    function: Compiled = sympy.lambdify(
        [Symbol("_one"), *map(Symbol, FUNCTIONS), *arguments],
        list(values),
        modules=[{}],
        printer=_ArithmeticPrinter({"order": "none"}),
        use_imps=False,
        cse=lambda results: (list(steps), results),
        docstring_limit=0,
    )
    return function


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

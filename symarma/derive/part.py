"""One group of equations of a derivation, and the function that it defines."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import sympy
from sympy import Symbol
from sympy.printing.str import StrPrinter

from ..core.numbers import Vector
from .symbols import LAMBDA, Definition

_FUNCTIONS = ("sqrt", "cos", "pi")


class _ArithmeticPrinter(StrPrinter):
    """Python that keeps its arguments' type: integers are its only constants."""

    def _print_Rational(self, number: sympy.Rational) -> str:
        return f"({number.p}*_one/{number.q})"

    def _print_Add(self, total: sympy.Add, order: str | None = None) -> str:
        if len(total.args) < 100:
            return super()._print_Add(total, order)
        return f"sum([{', '.join(map(self._print, total.args))}])"  # a long chain of + overflows the compiler


@dataclass(frozen=True)
class Part:
    """``equations`` are for reading. The function maps ``arguments`` to ``values``, named by ``outputs``.

    ``steps`` are named intermediate results, which the values may use.
    """

    title: str
    arguments: tuple[Symbol, ...]
    outputs: tuple[str, ...]
    values: tuple[sympy.Expr, ...]
    equations: tuple[sympy.Basic, ...]
    steps: tuple[Definition, ...] = ()

    @classmethod
    def formulas(
        cls, title: str, arguments: Vector, formulas: Mapping[Symbol, Any], steps: Iterable[Definition] = ()
    ) -> "Part":
        """A part that gives each symbol by a formula."""
        steps = tuple(steps)
        values = tuple(sympy.S.Zero + value for value in formulas.values())
        shown = tuple(equation(*pair) for pair in (*steps, *zip(formulas, values)))
        return cls(title, tuple(arguments), tuple(map(str, formulas)), values, shown, steps)

    @classmethod
    def system(cls, title: str, arguments: Vector, sides: Vector, steps: Iterable[Definition] = ()) -> "Part":
        """A part of equations (left, right), whose function gives left - right."""
        steps = tuple(steps)
        outputs = tuple(f"residual{k}" for k in range(len(sides)))
        shown = tuple(equation(*pair) for pair in (*steps, *sides))
        return cls(title, tuple(arguments), outputs, tuple(a - b for a, b in sides), shown, steps)

    @classmethod
    def inequalities(cls, title: str, arguments: Vector, margins: Vector) -> "Part":
        """A part of conditions, which hold where every value of its function is positive."""
        outputs = tuple(f"margin{k}" for k in range(len(margins)))
        shown = tuple(sympy.Gt(margin, 0, evaluate=False) for margin in margins)
        return cls(title, tuple(arguments), outputs, tuple(margins), shown)

    @cached_property
    def is_rational(self) -> bool:
        expressions = (*self.values, *(value for _, value in self.steps))
        return not any(
            e.has(sympy.cos, sympy.pi) or any(not power.exp.is_Integer for power in e.atoms(sympy.Pow))
            for e in expressions
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return Part, tuple(
            getattr(self, field.name) for field in fields(self)
        )  # without the compiled function

    def for_code(self) -> "Part":
        """The same function without the name ``lambda``, which Python reserves."""
        if LAMBDA not in self.arguments:
            return self
        rename = {LAMBDA: Symbol("lam")}
        return Part(
            self.title,
            tuple(rename.get(a, a) for a in self.arguments),
            self.outputs,
            tuple(v.xreplace(rename) for v in self.values),
            self.equations,
            tuple((name, v.xreplace(rename)) for name, v in self.steps),
        )

    @cached_property
    def _compiled(self) -> Callable[..., list[Any]]:
        part = self.for_code()
        return sympy.lambdify(
            [Symbol("_one"), *map(Symbol, _FUNCTIONS), *part.arguments],
            list(part.values),
            modules=[{}],
            printer=_ArithmeticPrinter({"order": "none"}),
            cse=lambda values: (list(part.steps), values),
            docstring_limit=0,
        )

    def evaluate(self, *arguments: Any, functions: Any = None) -> list[Any]:
        """The values, in the arguments' own arithmetic. ``functions`` supplies sqrt, cos and pi."""
        one = arguments[0] * 0 + 1 if arguments else 1
        return self._compiled(one, *(getattr(functions, name, None) for name in _FUNCTIONS), *arguments)


def equation(left: Any, right: Any) -> sympy.Eq:
    return sympy.Eq(left, right, evaluate=False)

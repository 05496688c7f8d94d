"""One group of equations of a derivation, and the function that it defines."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from fractions import Fraction
from functools import cached_property

import sympy
from sympy import Symbol

from ..core.types import Functions, S
from .compiled import FUNCTIONS, TRANSCENDENTAL, Compiled, compiled, require_arithmetic
from .names import code_names
from .symbols import Definition


@dataclass(frozen=True)
class Part:
    """One group of equations, and the function from ``arguments`` to ``values`` that it defines.

    Attributes
    ----------
    title : str
        A heading for the equations.
    arguments : tuple of sympy.Symbol
        What the function takes, in order.
    outputs : tuple of str
        A name for each value.
    values : tuple of sympy.Expr
        What the function returns, in terms of the arguments and the steps.
    equations : tuple
        The sympy equations or inequalities, for reading.
    steps : tuple of (sympy.Symbol, sympy.Expr)
        Named intermediate results. Each may use those before it.
    """

    title: str
    arguments: tuple[Symbol, ...]
    outputs: tuple[str, ...]
    values: tuple[sympy.Expr, ...]
    equations: tuple[sympy.Basic, ...]
    steps: tuple[Definition, ...] = ()

    @classmethod
    def formulas(
        cls,
        title: str,
        arguments: Sequence[Symbol],
        formulas: Mapping[Symbol, sympy.Expr],
        steps: Iterable[Definition] = (),
    ) -> "Part":
        """A part that gives each symbol by a formula.

        Parameters
        ----------
        title : str
            A heading for the equations.
        arguments : sequence of sympy.Symbol
            What the function takes, in order.
        formulas : mapping of sympy.Symbol to sympy.Expr
            Each output, and its formula.
        steps : iterable of (sympy.Symbol, sympy.Expr)
            Named intermediate results.

        Returns
        -------
        Part
            Its values are the formulas.
        """
        steps = tuple(steps)
        values = tuple(sympy.S.Zero + value for value in formulas.values())
        shown = tuple(equation(*pair) for pair in (*steps, *zip(formulas, values)))
        return cls(title, tuple(arguments), tuple(map(str, formulas)), values, shown, steps)

    @classmethod
    def system(
        cls,
        title: str,
        arguments: Sequence[Symbol],
        sides: Sequence[tuple[sympy.Expr, sympy.Expr]],
        steps: Iterable[Definition] = (),
    ) -> "Part":
        """A part of equations to be solved.

        Parameters
        ----------
        title : str
            A heading for the equations.
        arguments : sequence of sympy.Symbol
            What the function takes, in order.
        sides : sequence of (sympy.Expr, sympy.Expr)
            The left and right side of each equation.
        steps : iterable of (sympy.Symbol, sympy.Expr)
            Named intermediate results.

        Returns
        -------
        Part
            Its values are the residuals, left - right.
        """
        steps = tuple(steps)
        outputs = tuple(f"residual{k}" for k in range(len(sides)))
        shown = tuple(equation(*pair) for pair in (*steps, *sides))
        return cls(title, tuple(arguments), outputs, tuple(a - b for a, b in sides), shown, steps)

    @classmethod
    def inequalities(cls, title: str, arguments: Sequence[Symbol], margins: Sequence[sympy.Expr]) -> "Part":
        """A part of conditions.

        Parameters
        ----------
        title : str
            A heading for the equations.
        arguments : sequence of sympy.Symbol
            What the function takes, in order.
        margins : sequence of sympy.Expr
            The expressions that must be positive.

        Returns
        -------
        Part
            Its values are the margins.
        """
        outputs = tuple(f"margin{k}" for k in range(len(margins)))
        shown = tuple(sympy.Gt(margin, 0, evaluate=False) for margin in margins)
        return cls(title, tuple(arguments), outputs, tuple(margins), shown)

    @cached_property
    def is_rational(self) -> bool:
        """Whether the values need only the four operations of arithmetic: no root, cosine or π."""
        expressions = (*self.values, *(value for _, value in self.steps))
        return not any(
            e.has(*TRANSCENDENTAL, sympy.pi) or any(not power.exp.is_Integer for power in e.atoms(sympy.Pow))
            for e in expressions
        )

    def __reduce__(self) -> tuple[object, ...]:
        """Pickle the fields alone, without the compiled function."""
        return Part, tuple(getattr(self, field.name) for field in fields(self))

    def for_code(self, *taken: str) -> "Part":
        """The same function, in names that are safe in every programming language.

        Parameters
        ----------
        *taken : str
            Further names to keep clear of.

        Returns
        -------
        Part
            It has ``lam`` in place of ``lambda``, for example.

        Raises
        ------
        InputError
            If a formula holds a function other than a power, cos, sin or exp.
        """
        symbols = [*self.arguments, *(name for name, _ in self.steps)]
        require_arithmetic([*self.values, *(value for _, value in self.steps)], symbols)
        rename = code_names(symbols, taken)
        if not rename:
            return self
        return Part(
            self.title,
            tuple(rename.get(a, a) for a in self.arguments),
            self.outputs,
            tuple(v.xreplace(rename) for v in self.values),
            self.equations,
            tuple((rename.get(name, name), v.xreplace(rename)) for name, v in self.steps),
        )

    @cached_property
    def _compiled(self) -> Compiled:
        part = self.for_code()
        return compiled(part.arguments, part.steps, part.values)

    def evaluate(self, *arguments: S, functions: Functions | None = None, one: S | None = None) -> list[S]:
        """The values, in the arguments' own arithmetic. Unlike ``lambdify``, it checks nothing.

        Parameters
        ----------
        *arguments : numbers, arrays or sympy expressions
            A value for each of ``arguments``, in order.
        functions : module or mpmath context, optional
            Supplies ``sqrt``, ``pi``, ``cos`` and the like, as numpy does. Needed unless ``is_rational``.
        one : number, optional
            The 1 of the arithmetic to use if there are no arguments; exact by default.

        Returns
        -------
        list
            A value for each of ``outputs``.

        Examples
        --------
        >>> from fractions import Fraction
        >>> from symarma import derive
        >>> derive.autocovariance(1, 0).parts["autocovariance"].evaluate(Fraction(1, 2), 3)
        [Fraction(4, 1), Fraction(2, 1)]
        """
        unit = arguments[0] * 0 + 1 if arguments else Fraction(1) if one is None else one
        return self._compiled(unit, *(getattr(functions, name, None) for name in FUNCTIONS), *arguments)


def equation(left: sympy.Expr, right: sympy.Expr) -> sympy.Eq:
    return sympy.Eq(left, right, evaluate=False)

"""One group of equations of a derivation, and the function that it defines."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import starmap

import numpy as np
import sympy
from sympy import Symbol

from ..algebra.compiled import TRANSCENDENTAL, Compiled, Definition, require_arithmetic
from ..algebra.formulas import has_radicals
from ..algebra.printing import spelled, unused_stem
from ..algebra.rings import Ring
from ..core.progress import progress
from ..core.types import Functions, S
from .printers.languages import code_names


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
        shown = tuple(
            equation(x, y) for x, y in (*steps, *zip(formulas, values)) if x != y
        )  # a step may be an output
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
        shown = tuple(starmap(equation, (*steps, *sides)))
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

    @property
    def _expressions(self) -> list[sympy.Expr]:
        return [*dict(self.steps).values(), *self.values]

    @cached_property
    def is_rational(self) -> bool:
        """Whether the values need only the four operations of arithmetic: no root, cosine or π."""

        return not any(e.has(*TRANSCENDENTAL, sympy.pi) or has_radicals(e) for e in self._expressions)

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
        symbols = [*self.arguments, *dict(self.steps)]
        require_arithmetic(self._expressions, symbols)
        rename = code_names(symbols, taken)

        def renamed(formulas: Iterable[sympy.Expr]) -> tuple[sympy.Expr, ...]:
            return tuple(x.xreplace(rename) for x in formulas)

        steps = tuple(map(renamed, self.steps))
        return (
            replace(self, arguments=renamed(self.arguments), values=renamed(self.values), steps=steps)
            if rename
            else self
        )

    @cached_property
    def _compiled(self) -> Compiled:
        return Compiled(self.arguments, self.values, self.steps)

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
        return self._compiled(*arguments, functions=functions, one=one)


def equation(left: sympy.Expr, right: sympy.Expr) -> sympy.Eq:
    return sympy.Eq(left, right, evaluate=False)


def in_columns(part: Part | Compiled, *blocks: np.ndarray, functions: Functions = np) -> np.ndarray:
    """A row for each of the part's values, from the rows of these blocks as its arguments."""
    arguments = np.concatenate(blocks)
    values = np.empty((len(part.values), arguments.shape[1]), arguments.dtype)
    rows = arguments[:, 0] if values.shape[1] == 1 else arguments  # scalars are quicker than arrays of one
    zero = rows[0] * 0  # gives a constant value the type of the others
    for row, value in zip(values, part.evaluate(*rows, functions=functions)):
        row[:] = zero + value
    return values


def _slopes(value: sympy.Expr, symbols: set[Symbol]) -> dict[Symbol, sympy.Expr]:
    ring = Ring.holding([value])  # a polynomial is differentiated many times faster than an expression
    if all(x.is_Symbol for x in ring.generators) and ring(value).fraction[1] == 1:
        return {x: ring(value).derivative(ring(x)).formula for x in symbols}
    return {x: value.diff(x) for x in symbols}


def unused_symbol(name: str, taken: Iterable[Symbol]) -> Symbol:
    """The name, primed until it is none of these."""
    while any(spelled(x.name) == name for x in taken):
        name += "prime"
    return Symbol(name)


def jacobian(part: Part, unknowns: Sequence[Symbol], title: str) -> Part:
    """A part with the derivative of each value by each unknown, row by row."""
    steps = list(part.steps)
    gradients: dict[Symbol, dict[Symbol, sympy.Expr]] = {x: {x: sympy.S.One} for x in unknowns}

    def gradient(value: sympy.Expr) -> dict[Symbol, sympy.Expr]:
        slopes = _slopes(value, value.free_symbols & gradients.keys()).items()
        return {
            x: sympy.Add(*(slope * gradients[y][x] for y, slope in slopes if x in gradients[y]))
            for x in unknowns
        }

    for name, value in part.steps:
        slopes = {x: slope for x, slope in gradient(value).items() if slope != 0}
        gradients[name] = {x: unused_symbol(f"d{name}_{x}", part.arguments) for x in slopes}
        steps += zip(gradients[name].values(), slopes.values())
    stem = unused_stem("J", part.arguments)
    entries = {
        Symbol(f"{stem}{i}_{j}"): slope
        for i, value in enumerate(progress(part.values, "deriving the Jacobian"), start=1)
        for j, slope in enumerate(gradient(value).values(), start=1)
    }
    return Part.formulas(title, part.arguments, entries, steps)

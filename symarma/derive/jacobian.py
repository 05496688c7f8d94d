"""The Jacobian of a part, by the chain rule through its named steps."""

from collections.abc import Sequence

import sympy
from sympy import Symbol

from ..core.progress import progress
from .names import unused_stem
from .part import Part
from .written_out import written_out


def _slopes(value: sympy.Expr, symbols: set[Symbol]) -> dict[Symbol, sympy.Expr]:
    ring = sympy.ring(sorted(value.free_symbols, key=str), sympy.QQ)[0]
    try:
        polynomial = ring(value)  # differentiated many times faster than an expression
    except ValueError:
        return {x: value.diff(x) for x in symbols}
    return {x: written_out(polynomial.diff(ring(x))) for x in symbols}


def _unused(name: str, taken: Sequence[Symbol]) -> Symbol:
    while any(x.name == name for x in taken):
        name = f"d{name}"
    return Symbol(name)


def jacobian(part: Part, unknowns: Sequence[Symbol], title: str) -> Part:
    """A part with the derivative of each value by each unknown, row by row."""
    steps = list(part.steps)
    gradients: dict[Symbol, dict[Symbol, sympy.Expr]] = {x: {x: sympy.S.One} for x in unknowns}

    def gradient(value: sympy.Expr) -> dict[Symbol, sympy.Expr]:
        terms: dict[Symbol, list[sympy.Expr]] = {x: [] for x in unknowns}
        for symbol, slope in _slopes(value, value.free_symbols & gradients.keys()).items():
            for unknown, inner in gradients[symbol].items():
                terms[unknown].append(slope * inner)
        return {x: sympy.Add(*terms[x]) for x in unknowns}

    for name, value in part.steps:
        slopes = {x: slope for x, slope in gradient(value).items() if slope != 0}
        gradients[name] = {x: _unused(f"d{name}_{x}", part.arguments) for x in slopes}
        steps += zip(gradients[name].values(), slopes.values())
    stem = unused_stem("J", part.arguments)
    entries = {
        Symbol(f"{stem}{i}_{j}"): slope
        for i, value in enumerate(progress(part.values, "deriving the Jacobian"), start=1)
        for j, slope in enumerate(gradient(value).values(), start=1)
    }
    return Part.formulas(title, part.arguments, entries, steps)

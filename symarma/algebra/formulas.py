"""Questions about users' formulas, answered without expanding anything large."""

import random
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache

import sympy
from sympy.core.function import AppliedUndef

from ..core.errors import InputError
from ..core.numbers import exact, is_formula

_EXPANDED_SYMBOLS = 24
_EXPANDED_NODES = 6_000
_EXPANDED_POWER = 12
_PROBES = 8
_PROBE_DIGITS = 150


def has_symbols(values: Iterable[object]) -> bool:
    """Whether any of the items, checked or not, is a formula with free symbols."""
    return any(is_formula(value) and value.free_symbols for value in values)


def written_size(values: Sequence[sympy.Expr]) -> int:
    """The number of nodes in the formulas as they print. Shared parts are visited once."""

    @cache
    def size(node: sympy.Basic) -> int:
        return 1 + sum(map(size, node.args))

    return sum(map(size, values))


def can_expand(values: Sequence[sympy.Expr]) -> bool:
    """Whether multiplying the formulas out is likely to be quick."""
    if written_size(values) > _EXPANDED_NODES:
        return False
    if len(sympy.Tuple(*values).free_symbols) > _EXPANDED_SYMBOLS:
        return False
    powers = (power for value in values for power in value.atoms(sympy.Pow))
    return not any(x.base.is_Add and x.exp.is_Rational and abs(x.exp) > _EXPANDED_POWER for x in powers)


def vanishes(formula: Callable[[list[Fraction]], Fraction], values: Sequence[sympy.Expr]) -> bool | None:
    """Whether a rational formula in the values is zero for all values of their symbols; None if none is real.

    It is tried at seeded points, which also finds identities among sines or exponentials: a true zero
    leaves only rounding, and that changes with the precision.
    """
    unknowns = set().union(*(v.free_symbols | v.atoms(AppliedUndef) for v in values))
    generator, found = random.Random(0), None
    for _ in range(_PROBES):
        point = {x: _sample(x, generator) for x in sorted(unknowns, key=str)}
        numbers = [value.xreplace(point) for value in values]
        try:
            coarse, close = ([exact(x, n * _PROBE_DIGITS) for x in numbers] for n in (1, 2))
        except InputError:  # the values are not real at this point
            continue
        fine = formula(close)
        if fine and (coarse == close or 2 * abs(formula(coarse) - fine) < abs(fine)):
            return False
        found = True
    return found


def _sample(symbol: sympy.Expr, generator: random.Random) -> sympy.Rational:
    sign = 1 if symbol.is_nonnegative else -1 if symbol.is_nonpositive else generator.choice((1, -1))
    if symbol.is_integer:
        return sympy.Integer(sign * generator.randint(1, 30))
    # Powers of two keep common denominators short.
    return sympy.Rational(sign * generator.randint(1, 2**20), 2 ** generator.randint(14, 23))


def has_radicals(value: sympy.Expr) -> bool:
    return any(not power.exp.is_Integer for power in value.atoms(sympy.Pow))

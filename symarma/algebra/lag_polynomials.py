"""Lag polynomials in symbols: their factors, however they were written, and the conditions for stability."""

from collections.abc import Sequence
from functools import partial
from typing import TypeAlias

import sympy

from ..core import limits
from ..core.types import Scalar, Vector
from ..numeric.linear import determinant
from ..numeric.polynomials import coefficient_at, evaluate, in_powers, normalized, trim
from ..numeric.roots import is_stable
from .rings import Ratio, Ring
from .shape import period

_ENTRY_COST = 40  # in products of terms; even the zeros of Jury's matrices take time
_QUICK_ORDER = 6  # up to here, all the margins of a factor cost next to nothing

Factors: TypeAlias = Sequence[Vector]  # lag polynomials, each from its leading 1


def ring_of(polynomials: Factors, *others: Scalar) -> Ring:
    return Ring.holding([*others, *(x for polynomial in polynomials for x in polynomial)])


def split(ring: Ring, polynomials: Factors) -> list[list[Ratio]]:
    """The factors in symbols. One in B^s is never split into lower powers."""
    found = []
    for polynomial in (trim(list(map(ring, x))) for x in polynomials):
        if (step := period(polynomial)) > 1:
            found += [list(in_powers(factor, step)) for factor in split(ring, [polynomial[::step]])]
        elif len(parts := _seasonal_parts(polynomial) or _other_parts(polynomial)) > 1:
            found += split(ring, parts)
        elif len(polynomial) > 1:
            found.append(polynomial)
    return found


def _seasonal_parts(polynomial: list[Ratio]) -> list[list[Ratio]]:
    """a(B) and b(B^s), where a has a degree below s: both can then be read off the product."""
    for step in range(len(polynomial) - 1, 1, -1):
        if polynomial[step]:
            short, seasonal = trim(polynomial[:step]), polynomial[::step]
            if len(polynomial) == len(short) + step * (len(seasonal) - 1) and all(
                x == polynomial[k % step] * seasonal[k // step] for k, x in enumerate(polynomial)
            ):
                return [short, list(in_powers(seasonal, step))]
    return []


def _other_parts(polynomial: list[Ratio]) -> list[list[Ratio]]:
    return (
        [factor for factor, count in irreducible(polynomial) for _ in range(count)]
        if symbol_count(polynomial)
        else []
    )


def irreducible(polynomial: Sequence[Ratio]) -> list[tuple[list[Ratio], int]]:
    """The factors, each starting with 1, and how often each is repeated."""
    _, powers = polynomial[0].ring.joined(polynomial).factors()
    return [(normalized(factor.coefficients()), count) for factor, count in powers if factor.degrees[0]]


def symbol_count(factor: Sequence[Ratio]) -> int:
    """The fewer of its symbols and its coefficients in symbols. The work grows steeply with this."""
    varying = [part.degrees for x in factor if x.number is None for part in x.fraction]
    return min(len(varying) // 2, sum(map(any, zip(*varying))))


def check_symbols(factor: Sequence[Ratio], most: int) -> None:
    limits.whole(symbol_count(factor), "the number of coefficients in symbols in one factor", most)


def _jury_margins(a: list[Ratio]) -> list[Ratio]:
    """The inner determinants of Jury's two matrices."""
    size, found = len(a) - 2, []
    a[0].ring.spend(_ENTRY_COST * size**4)

    at = partial(coefficient_at, a, zero=a[0] * 0)

    for sign in (1, -1):
        for rim in reversed(range((size + 1) // 2)):
            inner = range(rim, size - rim)
            found.append(
                determinant([[at(j - i) + sign * at(2 * size - i - j) for j in inner] for i in inner])
            )
    return found


def margins(polynomials: Factors, quick: bool = False) -> list[sympy.Expr]:
    """The Schur-Cohn test in Jury's form: values that are all positive just if no root has |z| <= 1.

    A product passes when each factor does, and a factor in B^s when the same factor in B does. A factor in
    fractions is decided: it gives no margin, or the margin 0. With ``quick``, a long factor gives only some,
    which must be positive but do not suffice.
    """
    ring, found = ring_of(polynomials), []
    for factor in (x[:: period(x)] for x in split(ring, polynomials)):
        if None not in (numbers := [x.number for x in factor]):
            found += [] if is_stable([x or 0 for x in numbers]) else [ring.zero]
            continue
        found += [evaluate(factor, 1), evaluate(factor, -1)]
        if quick and len(factor) - 1 > _QUICK_ORDER and any(x.formula.free_symbols for x in factor):
            found += [1 - factor[-1], 1 + factor[-1]]
        else:
            check_symbols(factor, limits.CONDITION_ORDER)
            found += _jury_margins(factor)
    formulas = [x.formula for x in dict.fromkeys(map(ring, found))]
    return formulas if ring.is_free else list(map(sympy.expand, formulas))


def never_stable(polynomials: Factors) -> bool:
    """Whether a quick test shows a root in |z| <= 1, whatever the symbols are."""
    return any(margin.is_positive is False for margin in margins(polynomials, quick=True))

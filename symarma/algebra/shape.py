"""A model as it was written: its factors, its differences and its free symbols."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, reduce
from math import gcd
from typing import TypeAlias

import sympy

from ..core import limits
from ..core.errors import InputError, quoted
from ..core.numbers import exact, exact_values, from_sympy, is_formula, to_sympy
from ..core.types import Functions, Number, S
from ..numeric.polynomials import (
    common_factor,
    exact_quotient,
    from_poly,
    in_powers,
    normalized,
    to_poly,
    trim,
)
from ..numeric.roots import placement
from .compiled import Compiled
from .formulas import can_expand, has_radicals, has_symbols
from .tidy import tidy

Coefficient: TypeAlias = Fraction | sympy.Expr
Factor: TypeAlias = tuple[Coefficient, ...]  # lowest power first, starting with 1

_ZERO, _ONE = Fraction(0), Fraction(1)


@dataclass(frozen=True)
class Shape:
    """∏ ar_factors X = ∏ ma_factors ε. A repeated factor is listed again, and a factor of 1 is left out.

    ``mean`` is the mean of the differenced series. ``symbols`` are those of the coefficients: the ones
    that are given keep their order, and any others follow as they first appear.
    """

    ar_factors: tuple[Factor, ...] = ()
    ma_factors: tuple[Factor, ...] = ()
    sigma2: Coefficient = _ONE
    mean: Coefficient = _ZERO
    symbols: tuple[sympy.Symbol, ...] = ()

    def __post_init__(self) -> None:
        ar, ma = _exact_factors(self.ar_factors), _exact_factors(self.ma_factors)
        formulas = [x for factor in ar + ma for x in factor if is_formula(x)]
        present = [s for x in formulas for s in sorted(x.free_symbols, key=str)]
        vars(self).update(  # the class is frozen, so plain assignment is refused
            ar_factors=ar,
            ma_factors=ma,
            sigma2=as_coefficient(self.sigma2),
            mean=as_coefficient(self.mean),
            symbols=tuple(s for s in dict.fromkeys([*self.symbols, *present]) if s in present),
        )

    @cached_property
    def ar_polynomial(self) -> Factor:
        return expanded(self.ar_factors)

    @cached_property
    def ma_polynomial(self) -> Factor:
        return expanded(self.ma_factors)

    @property
    def differences(self) -> tuple[Factor, ...]:
        """The AR factors with all their roots on the unit circle, those inside a longer factor included."""
        return tuple(unit for units, _ in self._split_factors for unit in units)

    @property
    def stationary_factors(self) -> tuple[Factor, ...]:
        """What is left of the AR factors. Nothing here says that their roots are outside the circle."""
        return tuple(rest for _, rest in self._split_factors if len(rest) > 1)

    def factors_at(
        self, values: Sequence[S], one: S | None = None, functions: Functions | None = None
    ) -> tuple[list[list[S]], list[list[S]]]:
        """The stationary AR factors and the MA factors, at values of ``symbols`` in any arithmetic."""
        found = iter(self._coefficients(*values, one=one, functions=functions))
        ar, ma = (
            [[next(found) for _ in x] for x in side] for side in (self.stationary_factors, self.ma_factors)
        )
        return ar, ma

    @cached_property
    def _coefficients(self) -> Compiled:
        return Compiled(
            self.symbols, [x for factor in self.stationary_factors + self.ma_factors for x in factor]
        )

    @cached_property
    def _split_factors(self) -> list[tuple[list[Factor], Factor]]:
        return list(map(_split, self.ar_factors))


def period(factor: Sequence[Number]) -> int:
    """The gcd of the factor's lags; 1 if it has none."""
    return gcd(*(lag for lag, x in enumerate(factor) if x != 0)) or 1


def shape_of(model: object) -> Shape:
    shape = model if isinstance(model, Shape) else getattr(model, "_shape", None)
    if not isinstance(shape, Shape):
        raise InputError(f"expected an ARMA model, not {quoted(model)}.")
    return shape


def expanded(factors: Sequence[Sequence[Coefficient]]) -> Factor:
    """The product. Seasonal factors are mostly zeros, which are passed over."""
    return reduce(_times, map(tuple, factors or [[_ONE]]))


def _times(a: Factor, b: Sequence[Coefficient]) -> Factor:
    result: list[Coefficient] = [_ZERO] * (len(a) + len(b) - 1)
    terms = [(j, y) for j, y in enumerate(b) if y != 0]
    for i, x in enumerate(a):
        for j, y in terms if x != 0 else ():
            result[i + j] += x * y
    return tuple(x if has_symbols([x]) and has_radicals(x) else _multiplied_out(x) for x in result)


def _multiplied_out(value: Number) -> Coefficient:
    return as_coefficient(sympy.expand(value) if is_formula(value) and can_expand([value]) else value)


def as_coefficient(value: object) -> Coefficient:
    return from_sympy(value) if is_formula(value) else exact(value)


def _exact_factors(factors: Sequence[Sequence[Number]]) -> tuple[Factor, ...]:
    trimmed = (tuple(trim([as_coefficient(x) for x in factor])) for factor in factors)
    return tuple(factor for factor in trimmed if len(factor) > 1)


def _split(factor: Factor) -> tuple[list[Factor], Factor]:
    """The factors with roots on the unit circle, and the rest."""
    step = period(factor)
    rest, units = factor[::step], []
    while len(unit := _unit_divisor(rest)) > 1:
        units.append(in_powers(unit, step))
        rest = tuple(map(_multiplied_out, exact_quotient(rest, unit)))
    return units, in_powers(rest, step)


def _unit_divisor(factor: Factor) -> Sequence[Coefficient]:
    """One divisor with all its roots on the circle, whatever the symbols are; or 1."""
    if len(factor) == 3 and factor[2] == 1 and (to_sympy(factor[1]) ** 2 - 4).is_negative:
        return factor  # such as 1 - √3 B + B², which has no rational multiple of its degree
    rational = _rational_divisor(factor)
    mirrored = exact_values(common_factor(rational, rational[::-1]))  # has every root on the circle
    for lag in range(len(mirrored) - 1, 0, -1):
        if not any(sum(mirrored[start::lag]) for start in range(lag)):
            return in_powers((_ONE, -_ONE), lag)
    if len(mirrored) == 1 or _all_on_circle(mirrored):
        return mirrored
    # Only an explosive model gets here, and factoring a long polynomial takes minutes.
    limits.whole(len(mirrored) - 1, "the number of AR roots that mirror each other", limits.ROOTS_ORDER)
    parts = (normalized(from_poly(part)) for part, _ in to_poly(mirrored).factor_list()[1])
    return next(filter(_all_on_circle, parts), (_ONE,))


def _all_on_circle(polynomial: Sequence[Coefficient]) -> bool:
    return placement(exact_values(polynomial)).on == len(polynomial) - 1


def _rational_divisor(factor: Factor) -> Sequence[Coefficient]:
    """The gcd of the rational polynomials that multiply each product of symbols."""
    if not any(map(is_formula, factor)):
        return factor
    parts: dict[sympy.Expr, list[Coefficient]] = defaultdict(lambda: [_ZERO] * len(factor))
    for lag, value in enumerate(factor):
        for term in sympy.Add.make_args(to_sympy(_multiplied_out(value))):
            number, symbols = term.as_coeff_Mul(rational=True)
            parts[symbols][lag] += exact(number)
    return trim(reduce(common_factor, parts.values()))


def cancelled_factors(shape: Shape) -> Shape:
    """Without what any AR factor shares with any MA factor."""
    ar, ma = list(shape.ar_factors), list(shape.ma_factors)
    pairs = [(i, j) for i in range(len(ar)) for j in range(len(ma))]
    for i, j in sorted(pairs, key=lambda pair: ar[pair[0]] != ma[pair[1]]):  # equal factors go whole
        if len(shared := common_factor(ar[i], ma[j])) > 1:
            ar[i], ma[j] = (
                tuple(from_sympy(tidy(x)) for x in exact_quotient(side, shared)) for side in (ar[i], ma[j])
            )
    return replace(shape, ar_factors=tuple(ar), ma_factors=tuple(ma))

"""What the derivations share: symbols, orders, and the sides of a user's own model."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple, Protocol

import sympy
from sympy import Symbol

from ..algebra.compiled import Definition
from ..algebra.formulas import can_expand
from ..algebra.lag_polynomials import Factors, never_stable
from ..algebra.printing import formula_text, unused_stem
from ..algebra.shape import Shape, cancelled_factors, shape_of
from ..core import limits
from ..core.errors import InputError, NotStationaryError
from ..core.numbers import to_sympy
from ..core.types import Number
from ..notation import display
from ..numeric.polynomials import lag_polynomial, ma_polynomial

SIGMA2, LAMBDA = Symbol("sigma2"), Symbol("lambda")
MODEL = "X(t) = sum phi_j X(t-j) + e(t) + sum theta_j e(t-j), with var e = sigma2."
CACHED = 128  # derivations of one kind
GO_NUMERIC = "Numeric models (symarma.ARMA, symarma.identify) go higher."

# Written out, the weights grow like the partition numbers, so later ones are named instead.
WEIGHTS_WRITTEN_OUT = 4

DIFFERENCE_ADVICE = "Check the signs. Leave any differences out of the equation, or use model.differenced()."


def numbered(stem: str, last: int, first: int = 1, avoid: Iterable[Symbol] = ()) -> tuple[Symbol, ...]:
    """stem1, stem2, ...; or stemprime1, ... if the user's symbols in ``avoid`` have that stem."""
    stem = unused_stem(stem, avoid)
    return tuple(Symbol(f"{stem}{k}") for k in range(first, last + 1))


def orders(
    p: object, q: object, most_p: int = limits.SYSTEM_ORDER, most_q: int = limits.SYSTEM_ORDER
) -> tuple[int, int]:
    return limits.whole(p, "p", most_p, advice=GO_NUMERIC), limits.whole(q, "q", most_q, advice=GO_NUMERIC)


class Model(Protocol):
    """``ARMA``, which this package cannot import."""

    @property
    def _shape(self) -> Shape: ...


def stationary_sides(shape: Shape) -> tuple[Factors, Factors]:
    shape = cancelled_factors(shape)
    if never_stable(shape.ar_factors):
        raise NotStationaryError(
            "the model is not stationary",
            detail="Its AR side has a root on or inside the unit circle, so it has no moments.",
            advice=DIFFERENCE_ADVICE,
        )
    return shape.ar_factors, shape.ma_factors


def arguments(shape: Shape) -> tuple[sympy.Symbol, ...]:
    """The symbols of the coefficients, then those of the variance."""
    return tuple(dict.fromkeys([*shape.symbols, *sorted(to_sympy(shape.sigma2).free_symbols, key=str)]))


class Subject(NamedTuple):
    """What a derivation is about: a user's own model, or the general one of some orders."""

    shape: Shape
    name: str = "the model"
    is_general: bool = False
    covariances: tuple[Number, ...] = ()  # of the MA side, where they defined it

    @classmethod
    def of(cls, p: object, q: object, most: int = limits.SYSTEM_ORDER) -> "Subject":
        if isinstance(getattr(p, "_shape", p), Shape):
            if q is not None:
                raise InputError("a model has its own orders, so q must be left out.")
            known = getattr(getattr(p, "_state", None), "covariances", ())
            return cls(shape_of(p), covariances=tuple(known))
        return cls.general(*orders(p, q, most, most))

    @classmethod
    def general(cls, p: int, q: int) -> "Subject":
        sides = lag_polynomial(numbered("phi", p)), ma_polynomial(numbered("theta", q))
        return cls(Shape((tuple(sides[0]),), (tuple(sides[1]),), SIGMA2), f"ARMA({p},{q})", True)

    @property
    def orders(self) -> tuple[int, int]:
        return len(self.shape.ar_polynomial) - 1, len(self.shape.ma_polynomial) - 1

    @property
    def given(self) -> tuple[Shape, ...]:
        return () if self.is_general else (self.shape,)

    @property
    def notation(self) -> str:
        if self.is_general:
            return MODEL
        sides = display.equation(replace(self.shape, sigma2=1, mean=0), (), ("X(t)", "e(t)"))
        return f"{sides}, with var e = {formula_text(self.shape.sigma2)}."

    @property
    def latex(self) -> str:
        equation = display.equation_latex(replace(self.shape, mean=0), ())
        breakable = equation.replace(r"\left(", "(").replace(r"\right)", ")")
        return f"${breakable}$, where $B$ is the lag operator."


def impulse_response(
    stem: str,
    ar: Mapping[int, sympy.Expr],
    ma: Mapping[int, sympy.Expr],
    last: int,
    avoid: Iterable[Symbol] = (),
) -> tuple[list[sympy.Expr], list[Definition]]:
    """The response to one shock, for lag polynomials by their terms; and the weights that are named."""
    weights, definitions = [sympy.S.One], []
    for k, name in enumerate(numbered(stem, last, avoid=avoid), start=1):
        earlier = {j: -weights[k - j] for j in ar if 0 < j <= k}
        weight = ma.get(k, 0) + sum_of_products(ar, earlier)
        if k > WEIGHTS_WRITTEN_OUT and weight.is_Add and any(earlier.values()):
            definitions.append((name, weight))
            weight = name
        weights.append(weight)
    return weights, definitions


def sum_of_products(first: Mapping[int, sympy.Expr], second: Mapping[int, sympy.Expr]) -> sympy.Expr:
    total = sympy.Add(*(first[j] * x for j, x in second.items()))
    return sympy.expand(total) if can_expand([total]) or total.is_polynomial() else total

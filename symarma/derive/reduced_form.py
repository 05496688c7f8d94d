"""The ARMA model that one series of a system follows, in the system's own symbols."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Protocol

import sympy
from sympy import Symbol

from ..algebra.lag_polynomials import ring_of, split
from ..algebra.printing import unused_stem
from ..algebra.shape import Shape
from ..core.errors import InputError, LimitError, quoted
from ..core.numbers import to_sympy
from ..core.tables import printable
from ..core.types import Number
from ..numeric.polynomials import lagged_products, ma_polynomial, negated
from .derivation import Derivation, Parts
from .estimators import CLOSED_FORM_ORDER
from .part import Part, unused_symbol
from .symbols import Subject, numbered
from .variance_eliminant import variance_polynomial


class Equations(Protocol):
    """``VARMA``, which this package cannot import."""

    @property
    def _symbols(self) -> tuple[sympy.Symbol, ...]: ...

    def _reduced_form(self, series: str) -> tuple[list[Number], list[Number], Number]: ...


@dataclass(frozen=True, repr=False)
class ReducedForm(Derivation):
    """The derivation that `reduced_form` returns. It has every attribute and method of ``Derivation``.

    Attributes
    ----------
    ar : tuple of sympy.Expr
        The series' AR coefficients, in the signs of ``ARMA`` and with any differences multiplied in.
    covariances : tuple of sympy.Expr
        R(0)..R(q) of its MA side.
    """

    ar: tuple[sympy.Expr, ...]
    covariances: tuple[sympy.Expr, ...]


def reduced_form(system: Equations, series: str) -> ReducedForm:
    """The AR polynomial of one series of a system, and the equations for its MA side.

    Parameters
    ----------
    system : VARMA
        In symbols or numbers, of any order, and with any unit roots.
    series : str
        One of its ``names``.

    Returns
    -------
    ReducedForm
        Its parts are "ar", the coefficients; "covariances", those of the MA side, which is the main part;
        and "equations", which tie them to θ and σ². "constant" is there if the series has one, and
        "eliminant", the polynomial of `variance_eliminant`, if that is within its limit. Past MA order 2
        the eliminant is long, and prints only when it is named.

    Raises
    ------
    InputError
        If the system has no such series.
    NoSolutionError
        If no shock reaches the series.

    Examples
    --------
    >>> from symarma import VARMA, derive
    >>> level = VARMA.parse("y_t = m_t + e_t; m_t = m_{t-1} + u_t", {"u": "q"})
    >>> d = derive.reduced_form(level, "y")
    >>> d.ar, d.covariances
    ((1,), (q + 2, -1))
    """
    if not hasattr(system, "_reduced_form"):
        raise InputError(f"expected a VARMA system, not {quoted(system)}.")
    polynomial, values, constant = system._reduced_form(series)
    ar, covariances = (tuple(map(to_sympy, x)) for x in (negated(polynomial[1:]), values))
    p, q, symbols = len(ar), len(covariances) - 1, system._symbols
    phi, theta, r = (numbered(*x, avoid=symbols) for x in (("phi", p, 1), ("theta", q, 1), ("R", q, 0)))
    # The square of a symbol sigma prints as sigma2 does.
    variance = unused_symbol("sigma2", [*symbols, *(Symbol(f"{x}2") for x in symbols)])
    c = Symbol(unused_stem("c", symbols))
    sides = [(x, variance * y) for x, y in zip(r, lagged_products(ma_polynomial(theta)))]
    builders: dict[str, Callable[[], Part]] = {
        "ar": partial(Part.formulas, "AR coefficients", symbols, dict(zip(phi, ar))),
        **({"constant": partial(Part.formulas, "Constant", symbols, {c: constant})} if constant != 0 else {}),
        "covariances": partial(
            Part.formulas, "Covariances of the MA side", symbols, dict(zip(r, covariances))
        ),
        "equations": partial(
            Part.system, "MA equations", (*theta, variance, *symbols), sides, tuple(zip(r, covariances))
        ),
    }
    with suppress(LimitError):
        eliminant = variance_polynomial(covariances, variance).parts
        builders["eliminant"] = lambda: replace(
            eliminant["polynomial"], title="Eliminant for the variance", arguments=(variance, *symbols)
        )
    ring = ring_of([polynomial])
    factors = tuple(tuple(x.formula for x in factor) for factor in split(ring, [polynomial]))
    shape = Shape(factors, (tuple(ma_polynomial(theta)),), variance)
    subject = Subject(shape, f"{printable(series)}, an ARMA({p},{q})")
    meaning = f"${r[0].name[:-1]}_k$ is the covariance of the right side at lag $k$."
    meaning += f" The series adds the constant ${c}$ to it." * (constant != 0)
    parts = Parts(["eliminant"] * (q > CLOSED_FORM_ORDER), **builders)
    found = Derivation._about(subject, "reduced_form", "Reduced form", meaning, "covariances", parts)
    found = replace(found, given=(system, series), powers_of=(variance,))
    return ReducedForm(**vars(found), ar=ar, covariances=covariances)

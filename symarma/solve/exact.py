"""The invertible factor in exact terms: rationals, radicals or roots of integer polynomials."""

from collections.abc import Sequence
from fractions import Fraction

import sympy

from ..algebra.formulas import has_symbols
from ..algebra.rings import Ring, as_poly
from ..algebra.tidy import tidy
from ..core import limits
from ..core.errors import LimitError
from ..core.numbers import as_numbers, exact_values, is_formula, sympy_values, to_sympy
from ..core.series import read_covariances
from ..core.types import NumbersLike
from ..derive.eliminant import eliminant
from ..derive.estimators import CLOSED_FORM_ORDER, factor_in_radicals
from ..numeric.polynomials import (
    Z,
    from_poly,
    integer_multiple,
    lagged_products,
    normalized,
    pad,
    product,
    to_poly,
    trim,
)
from ..numeric.roots import has_inner_root
from ..proof.existence import cosine_polynomial, unit_roots
from .factorize import enclose_factor
from .methods import back_substitute, eliminant_at
from .newton import minimum_phase
from .result import Factorization
from .symbolic import factor_formulas, factorize_in_symbols, read_formulas

_RECOGNITION_GUARD_BITS = 64
_DECIDING_BITS = 20  # any proved precision settles invertibility


def factorize_exact(autocovariance: NumbersLike) -> Factorization:
    """Find the factor that ``factorize`` gives, as exact sympy numbers.

    Rational factors are found at any order. Otherwise each irreducible part of the spectrum gives
    radicals up to order 2 and ``CRootOf`` up to order 5.

    Parameters
    ----------
    autocovariance : sequence of numbers or formulas
        R(0), ..., R(m). Symbols and irrational constants work up to order 2.

    Returns
    -------
    Factorization
        With ``error_bound`` 0. For symbols, ``invertible`` is the condition.

    Raises
    ------
    InputError
        If the covariances are malformed, or R(0) is not positive.
    NoSolutionError
        If the spectrum is negative somewhere.
    LimitError
        If the factor has no exact form within those orders.

    Notes
    -----
    An irreducible part with roots both on and off the unit circle has no exact form here.

    Examples
    --------
    >>> factorize_exact([3, 1]).coefficients
    (1/2 + sqrt(5)/2, -1/2 + sqrt(5)/2)
    """
    values = as_numbers(autocovariance, "autocovariance", symbols=True)
    if has_symbols(values):
        return factorize_in_symbols(read_formulas(values, None), "exact")
    values, _ = read_covariances(values, None)
    if any(map(is_formula, values)):
        invertible = enclose_factor(values, _DECIDING_BITS).invertible
        parts = factor_formulas(values, len(values))
    else:
        covariances = trim(exact_values(values))
        invertible = not unit_roots(covariances)
        p = pad(_algebraic_factor(covariances), len(values), sympy.S.Zero)
        parts = tuple(p), tuple(tidy(x / p[0]) for x in p[1:]), tidy(p[0] ** 2)
    return Factorization(*parts, invertible, "exact", None, sympy.S.Zero)


def rational_shape(covariances: Sequence[Fraction]) -> list[Fraction] | None:
    """1, θ_1..θ_m of the minimum-phase factor if they are rational; the last covariance is nonzero."""
    # By Gauss's lemma a rational θ_k has a denominator that divides the last integer covariance.
    integers, _ = integer_multiple(covariances)
    wanted = 2 * integers[0].bit_length() + len(integers) + _RECOGNITION_GUARD_BITS
    theta = normalized(minimum_phase(covariances, wanted).values)
    shape = [Fraction(round(x * integers[-1]), integers[-1]) for x in theta]
    products = lagged_products(shape)
    solves = all(x * covariances[0] == r * products[0] for x, r in zip(products, covariances))
    return shape if solves and not has_inner_root(shape) else None


def _algebraic_factor(covariances: Sequence[Fraction]) -> list[sympy.Expr]:
    shape: Sequence[sympy.Expr] | None = rational_shape(covariances)
    if shape is None:
        parts = cosine_polynomial(covariances).factor_list()[1]
        if len(covariances) - 1 <= CLOSED_FORM_ORDER or (len(parts) == 1 and parts[0][1] == 1):
            return list(map(tidy, _irreducible_factor(covariances)))
        shape = product([factor for part, power in parts for factor in _factors_of_part(part, power)])
    shape = sympy_values(shape)
    scale = sympy.sqrt(tidy(to_sympy(covariances[-1]) / (shape[0] * shape[-1])))  # R(m) = p_0 p_m
    return [tidy(scale * x) for x in shape]


def _factors_of_part(part: sympy.Poly, power: int) -> list[Sequence[sympy.Expr]]:
    """What an irreducible polynomial in cos ω, to this power, contributes to the factor."""
    degree = part.degree()
    in_z = from_poly(part.transform(to_poly([1, 0, 1]), to_poly([0, 2])))
    on_circle = part.count_roots(-1, 1)
    if degree == 1 and abs(end := part.root(0)) == 1:
        return [[1, -end]] * power
    if on_circle == degree:
        return [normalized(in_z)] * (power // 2)
    if on_circle:
        factor = part.as_expr().subs(Z, sympy.Symbol("cos_w"))
        raise LimitError(
            f"the spectrum's factor {factor} has roots both on and off the unit circle, "
            "which exact results do not cover.",
            advice="Use factorize with digits=.",
        )
    covariances = [x if in_z[degree] > 0 else -x for x in in_z[degree:]]
    return [rational_shape(covariances) or _irreducible_factor(covariances)] * power


def _irreducible_factor(covariances: Sequence[Fraction]) -> list[sympy.Expr]:
    m = len(covariances) - 1
    values = sympy_values(covariances)
    if m <= CLOSED_FORM_ORDER:
        return factor_in_radicals(values)
    advice = "The factor is irrational; use factorize with digits=."
    limits.whole(m, "the order for an exact factor", limits.BACK_SUBSTITUTION_ORDER, advice=advice)
    # The product over both signs of A and B is rational, and p_0 is still its largest root.
    ring, parts = Ring(sympy.symbols("a b")), eliminant(m).parts
    a, b = ring.gens
    (norm,) = parts["polynomial"].evaluate(ring.variable, (a + b) / 2, (a - b) / 2, *map(ring, values[2:]))
    for x, square in zip((a, b), parts["admissibility"].evaluate(*values)):
        norm = norm * norm.at({x: -x}) % (x**2 - square)
    p0 = as_poly(norm.coefficients()[::-1], sympy.Symbol("x")).real_roots()[-1]
    return back_substitute(p0, eliminant_at(values, sympy)[0])

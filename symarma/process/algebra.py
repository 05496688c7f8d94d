"""New processes from old: reflection, sums, downsampling and aggregation.

Each operation finds an AR polynomial and the covariances of the MA side. Cancelling what the two
share makes the orders minimal, and factorization gives the MA part. Integrated processes are first
differenced just enough to make the result stationary.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from itertools import zip_longest
from typing import cast

import mpmath
import sympy

from ..algebra.formulas import has_radicals, has_symbols
from ..algebra.moments import field_autocovariances
from ..algebra.shape import Factor, Shape, expanded, period
from ..algebra.tidy import tidy
from ..core import limits
from ..core.errors import LimitError, warn
from ..core.numbers import exact, exact_values, from_sympy, is_formula, sympy_values, to_sympy
from ..core.output import Output
from ..core.progress import progress
from ..core.types import Number, Scalar, Vector
from ..derive.estimators import CLOSED_FORM_ORDER
from ..numeric.polynomials import (
    common_factor,
    convolved,
    dot,
    exact_quotient,
    filtered,
    in_powers,
    integer_multiple,
    lag_polynomial,
    lagged_products,
    multiply,
    negated,
    normalized,
    pad,
    remove_factor,
    trim,
    two_sided,
    with_powers_of_roots,
)
from ..numeric.roots import has_inner_root
from ..numeric.second_order import autocovariances
from ..solve.exact import rational_shape
from ..solve.factorize import enclose_factor
from ..solve.rounded import rounded_factor, summation_rounding
from ..solve.symbolic import by_factors, factor_formulas, symbolic_factor
from .parameters import (
    Integrated,
    Parameters,
    by_multiplicity,
    distinct_roots,
    divided,
    simplified,
    simplified_values,
)
from .rounding import rounded_model

_GUARD_DIGITS = 10
_EXPANDED_OPERATIONS = 2_000


def _in_radicals(ar: Sequence[Number], covariances: Sequence[Number], variance: Number = 1) -> Parameters:
    """A ``variance`` is positive, so where it only scales the covariances it stays outside the roots."""
    values = sympy_values(covariances)
    if not has_symbols(values):
        p = symbolic_factor(values)
        found = Parameters(ar, normalized(p)[1:], p[0] ** 2)
        return found.map(lambda x: x if to_sympy(x).free_symbols else simplified(x))
    scale = to_sympy(variance)
    scaled = [tidy(x / scale) for x in values]
    if not scale.free_symbols or any(x.has(*scale.free_symbols) for x in scaled):
        scale, scaled = sympy.S.One, values
    ma, sigma2 = (
        by_factors(scaled)
        if len(values) > CLOSED_FORM_ORDER + 1
        else factor_formulas(scaled, len(values))[1:]
    )
    return Parameters(ar, list(map(from_sympy, ma)), from_sympy(tidy(scale * sigma2)))


def _without_radicals(value: Number) -> Number:
    """The covariances of an earlier result are free of the radicals in its coefficients."""
    if not (is_formula(value) and value.free_symbols and has_radicals(value)):
        return value
    if value.count_ops() > _EXPANDED_OPERATIONS:
        return value
    top, bottom = (sympy.expand(side) for side in sympy.together(value).as_numer_denom())
    # If the quotient has no radicals, it is also the quotient of the terms that have none.
    above, below = (
        sympy.Add(*(x for x in sympy.Add.make_args(side) if not has_radicals(x))) for side in (top, bottom)
    )
    return above / below if below != 0 and sympy.expand(top * below - bottom * above) == 0 else value


def from_covariances(
    ar: Sequence[Number], covariances: Sequence[Number], output: Output, variance: Number = 1
) -> Parameters:
    """The model with this AR part whose MA side has these covariances."""
    if output.kind == "exact" and any(map(is_formula, covariances)):
        return _in_radicals(ar, covariances, variance)
    limits.whole(len(covariances) - 1, "the MA order of the result", limits.ORDER)
    if output.kind == "exact" and (shape := rational_shape(exact_values(covariances))):
        return Parameters(ar, shape[1:], covariances[0] / dot(shape, shape))
    if output.kind == "exact" and any(map(is_formula, ar)):
        return from_covariances([], covariances, output)._replace(ar=ar)
    if any(map(is_formula, covariances)):
        return rounded_model(ar, partial(enclose_factor, covariances), output)
    known = exact_values(covariances)
    if output.kind != "float":
        return rounded_model(ar, partial(enclose_factor, known), output, known)
    factor = cache(lambda bits: rounded_factor(known, bits, summation_rounding(known)))
    model = rounded_model(ar, factor, output, known)
    if notes := factor(output.bits).notes:
        warn(" ".join(notes))
    return model


def _minimal(polynomial: Vector, covariances: Vector, output: Output, variance: Number) -> Integrated:
    """The model of lowest orders for an AR lag polynomial and the covariances of the MA side."""
    polynomial = trim(simplified_values(polynomial))
    covariances = trim([simplified(_without_radicals(x)) for x in covariances])
    shared = common_factor(polynomial, two_sided(covariances))
    ar = negated(exact_quotient(polynomial, shared)[1:])
    rest = simplified_values(remove_factor(covariances, shared))
    return Integrated((), from_covariances(simplified_values(ar), rest, output, variance), 0, rest)


def _ma_side(model: Parameters, extra: Vector) -> list[Number]:
    """The covariances of the MA side, once both sides are multiplied by the polynomial ``extra``."""
    weights, denominator = _cleared(multiply([Fraction(1), *model.ma], extra))
    return [model.sigma2 * x / denominator**2 for x in lagged_products(weights)]


def _own_covariances(model: Parameters) -> list[Number]:
    """Of an MA side to reflect. Past the closed forms, a factor in symbols would stay as it is."""
    if has_symbols(model.ma):
        advice = "Write the model in factors, or substitute numbers."
        limits.whole(
            len(trim(model.ma)), "the order of an MA factor in symbols", CLOSED_FORM_ORDER, 0, advice
        )
    return simplified_values(_ma_side(model, [1]))


def reflected_model(model: Parameters, output: Output) -> Parameters:
    return from_covariances(model.ar, _own_covariances(model), output, model.sigma2)


def reflected_factors(shape: Shape, output: Output) -> tuple[Shape, Output]:
    """Each MA factor reflected as a polynomial in its own power of B; and how to round the result."""
    finer = Output("exact" if output.kind == "exact" else "mpf", output.digits + _GUARD_DIGITS)
    formulas = any(map(is_formula, (*shape.ma_polynomial, shape.sigma2)))
    factors, sigma2 = [], shape.sigma2
    for factor in shape.ma_factors:
        step = period(factor)
        found = Parameters((), factor[step::step], Fraction(1))
        if found.symbolic or has_inner_root(exact_values(factor[::step])):
            covariances = _own_covariances(found)
            found = from_covariances([], covariances, finer)
            if output.kind == "exact" and isinstance(found.sigma2, mpmath.mpf):
                if formulas:
                    found = _in_radicals([], covariances)
                else:
                    output = replace(output, kind="mpf")
        factors.append(in_powers([Fraction(1), *found.ma], step))
        sigma2 *= found.sigma2 if is_formula(found.sigma2) else exact(found.sigma2)
    return replace(shape, ma_factors=tuple(factors), sigma2=simplified(sigma2)), output


def _filtered_model(model: Parameters, weights: Factor) -> Parameters:
    if len(weights) == 1:
        return model
    return model._replace(ma=expanded([(Fraction(1), *model.ma), weights])[1:])


def _filtered_mean(mean: Number, weights: Vector) -> sympy.Expr:
    return to_sympy(mean) * sum(map(to_sympy, weights))


def independent_sum(first: Integrated, second: Integrated, output: Output) -> Integrated:
    """Its differences are the least common multiple of theirs, so each term lacks some of them."""
    shared = common_factor(first.operator, second.operator)
    first_lacks, second_lacks = divided(second.operator, shared), divided(first.operator, shared)
    terms = _filtered_model(first.stationary, first_lacks), _filtered_model(second.stationary, second_lacks)
    mean = _filtered_mean(first.mean, first_lacks) + _filtered_mean(second.mean, second_lacks)
    differences = by_multiplicity(expanded([first.operator, first_lacks]))
    return _stationary_sum(*terms, output)._replace(differences=differences, mean=simplified(mean))


def _stationary_sum(first: Parameters, second: Parameters, output: Output) -> Integrated:
    a, b = lag_polynomial(first.ar), lag_polynomial(second.ar)
    shared = common_factor(a, b)
    only_a, only_b = exact_quotient(a, shared), exact_quotient(b, shared)
    sides = zip_longest(_ma_side(first, only_b), _ma_side(second, only_a), fillvalue=0)
    return _minimal(multiply(a, only_b), [x + y for x, y in sides], output, second.sigma2)


def _cleared(values: Vector) -> tuple[list[Scalar], int]:
    """Fractions as integers over one denominator, which spares a gcd at each step; others unchanged."""
    fractions = [x for x in values if isinstance(x, Fraction)]
    if len(fractions) < len(values):
        return list(values), 1
    integers, denominator = integer_multiple(fractions)
    return list(integers), denominator


def sampled(model: Integrated, step: int, summed: bool, output: Output) -> Integrated:
    """Every step-th value of the process or, if ``summed``, of its moving sums of ``step`` values.

    The new differences are the fewest in B^step that, with the sum, hold the old ones. What is left over
    is a filter on the stationary part.
    """
    most = limits.SYMBOLIC_LAGS[0] if model.stationary.symbolic else limits.SAMPLING_STEP
    limits.whole(step * max(len(model.stationary.ar), 1), "the step times the AR order", most)
    window = (Fraction(1),) * (step if summed else 1)
    shared = common_factor(model.operator, window) if model.differences else [Fraction(1)]
    needed = divided(model.operator, shared)
    powered = (with_powers_of_roots(factor, step) for factor in by_multiplicity(needed))
    differences = [distinct_roots(simplified_values(factor)) for factor in powered]
    operator = expanded(differences)
    limits.whole(
        step * (len(operator) - 1), "the step times the order of the differences", limits.DIFFERENCED_LAGS
    )
    weights = expanded([divided(in_powers(operator, step), needed), divided(window, shared)])
    if any(map(is_formula, weights)):
        found = _sampled_filter(_filtered_model(model.stationary, weights), step, [Fraction(1)], output)
    else:
        found = _sampled_filter(model.stationary, step, weights, output)
    return found._replace(differences=differences, mean=simplified(_filtered_mean(model.mean, weights)))


def _sampled_filter(model: Parameters, step: int, weights: Vector, output: Output) -> Integrated:
    """Every step-th value of a moving sum of the process, with these rational weights."""
    window = len(weights)
    integers, denominator = _cleared(weights)
    pairs = lagged_products(integers)  # the weight of the pairs of terms at each distance
    model = model._replace(sigma2=model.sigma2 / denominator**2)
    p = len(model.ar)
    order = (p * (step - 1) + len(model.ma) + window - 1) // step
    last = (order + p) * step + window - 1

    def formula(ar: Vector, ma: Vector, sigma2: Scalar) -> Vector:
        # Over one denominator, which holds base^last, the AR recursion is one in integers.
        tops, base = _cleared(ar)
        known = last if model.symbolic else p + len(ma)
        first, scale = _cleared(field_autocovariances(ar, ma, sigma2, known))
        gamma = [x * base**last for x in first]
        for _ in range(known, last):
            gamma.append(cast(int, dot(tops, reversed(gamma))) // base)
        one = sigma2 / sigma2
        powered = with_powers_of_roots([one, *(-x * base**j for j, x in enumerate(tops))], step)
        polynomial = [x / base ** (n * step) for n, x in enumerate(powered)]
        weights, below = _cleared(polynomial)
        sums = filtered(weights, convolved(pairs, gamma, order + p + 1, step), order + 1)
        return [*polynomial, *(one * x / (below**2 * scale * base**last) for x in sums)]

    values = model.exactly(formula)
    return _minimal(values[: p + 1], values[p + 1 :], output, model.sigma2)


def leading_weights(model: Parameters, epsilon: Fraction) -> list[Fraction]:
    """The fewest weights ψ_0..ψ_M that hold 1 - ε of the variance, for a model in fractions."""
    missing = exact((1 - epsilon) * autocovariances(model.ar, model.ma, Fraction(1), 0)[0])
    weights: list[Fraction] = []
    for shock in progress(pad(exact_values((1, *model.ma)), limits.ORDER + 1), "the weights"):
        weights.append(shock + dot(weights[::-1], model.ar))
        missing -= weights[-1] ** 2
        if missing <= 0:
            return weights
    raise LimitError(
        f"holding that much of the variance takes an MA order past the limit of {limits.ORDER}.",
        advice="Use a larger epsilon, or ma_weights.",
    )

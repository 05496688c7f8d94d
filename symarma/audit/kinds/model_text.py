"""A claim's model in its factors, and what they decide: standard errors, cycles and the spectrum."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, lru_cache, partial
from math import gcd, prod
from typing import NamedTuple, cast

import sympy

from ...algebra.compiled import Compiled
from ...algebra.shape import Factor
from ...core import limits
from ...core.errors import InputError, NoSolutionError, quoted
from ...core.numbers import is_formula, to_sympy
from ...core.types import Scalar, Vector
from ...notation.equation import Equation, read_equation
from ...notation.formula import Token
from ...notation.statement import Statement
from ...notation.tokens import Name
from ...numeric.affine import Affine, sqrt
from ...numeric.linear import symmetric
from ...numeric.polynomials import cosine_sum, lagged_products, negated, product, squared_modulus
from ...numeric.second_order import autocovariances
from ...process.asymptotics import congruent
from ..arithmetic.elementary import arctan, cos, enclosed, pi
from ..arithmetic.enclosures import FUNCTIONS, ar_variances, inverse_diagonal, roots, stable
from ..claims.file import Claim
from ..claims.given import Given, Inputs, as_exact, needed
from ..claims.printed import Printed, errors_within, read_printed
from .registry import Defined, Endless, Offered, Unordered

_LISTS = ("ar", "ma", "ar_roots", "ma_roots", "d", "seasonal")


class Factors(NamedTuple):
    """Lag polynomials that start with 1. ``stated`` has sigma2 and the mean, if the text gives them."""

    ar: Sequence[Vector]
    ma: Sequence[Vector]
    differences: Sequence[Vector]
    noise_scale: Scalar  # the square of the noise's coefficient
    stated: Mapping[str, Scalar]


def _with_symbols(text: str, keep_ones: bool) -> tuple[Equation, dict[str, Printed]]:
    parser, numbers = Statement(text), {}
    for position, token in reversed(list(enumerate(parser.tokens))):
        if re.search("[.eE]", token.number):
            number = read_printed(token.number, "given.model")
            if not (keep_ones and number.value == 1):
                name = Name(f"number{token.start}", token.start)
                numbers[str(name)] = number
                # As (name*1), backwards: the factor 1 keeps a constant from being taken for a series.
                parser.tokens[position : position + 1] = [
                    Token(symbol=")"),
                    Token("1"),
                    Token(symbol="*"),
                    Token(name=name),
                    Token(symbol="("),
                ]
    return read_equation(parser), numbers


@lru_cache(maxsize=16)
def _read(text: str) -> tuple[Equation, dict[str, Printed]]:
    with errors_within("given.model"):
        # Read plainly first, so that an error shows the text as it was written.
        shape, stated = read_equation(Statement(text))
        scalars = [to_sympy(shape.sigma2), *stated.values()]
        if free := [*shape.symbols, *(symbol for x in scalars for symbol in x.free_symbols)]:
            raise InputError(
                f"{quoted(str(free[0]))} needs a value.", advice="A formula claim takes symbols."
            )
        for side in (shape.ar_polynomial, shape.ma_polynomial):
            limits.whole(len(side) - 1, "the highest lag", limits.ROOTS_ORDER)
        try:
            return _with_symbols(text, keep_ones=False)
        except InputError:  # the present value may be written with the coefficient 1.0
            return _with_symbols(text, keep_ones=True)


def with_model_numbers(claim: Claim, inputs: Inputs) -> Inputs:
    """The inputs with the decimals of the model's text among their ``values``."""
    if "mean" in inputs.items and "constant" in inputs.items:
        raise InputError("give mean or constant, not both.")
    if not isinstance(text := inputs.items.get("model"), str):
        return inputs
    (_, stated), numbers = _read(text)
    for key in (*_LISTS, *stated, *(["constant"] if "mean" in stated else [])):
        if key in inputs.items:
            raise InputError(f"the text of the model already settles {key}, so leave that key out.")
    if isinstance(claim.exact, list) and "model" in claim.exact:
        numbers = {name: as_exact(number) for name, number in numbers.items()}
    return replace(inputs, items={**inputs.items, "values": numbers})


def written_factors(text: str) -> list[Factor]:
    """The stationary AR factors and then the MA, with a symbol for each decimal, even for 0.00."""
    shape = _read(text)[0].shape
    return [*shape.stationary_factors, *shape.ma_factors]


@lru_cache(maxsize=16)
def _settings(text: str) -> Compiled:
    """The square of the noise's coefficient, and what the text states."""
    (shape, stated), numbers = _read(text)
    return Compiled([*map(sympy.Symbol, numbers)], [shape.sigma2, *stated.values()])


def factors_of(text: str, values: Mapping[str, Scalar]) -> Factors:
    shape, stated = _read(text)[0]
    ar, ma = shape.factors_at([values[x.name] for x in shape.symbols], Fraction(1), FUNCTIONS)
    scale, *settings = _settings(text)(*values.values(), one=Fraction(1), functions=FUNCTIONS)
    differences = [
        Compiled((), x)(functions=FUNCTIONS) if any(map(is_formula, x)) else x for x in shape.differences
    ]
    return Factors(ar, ma, differences, scale, dict(zip(stated, settings)))


class _Estimated(NamedTuple):
    """The lags that have a coefficient, in the factor at this place of the AR factors and then the MA."""

    place: int
    symbol: str
    lags: list[int]
    period: int


def _estimated(given: Given, model: Factors) -> list[_Estimated]:
    """In the order ar, ma, seasonal ar, seasonal ma. A lag that the text leaves out is fixed at 0."""
    found = []
    for place, factor in enumerate(written_factors(given.model) if given.model else [*model.ar, *model.ma]):
        if lags := [lag for lag, x in enumerate(factor) if lag and not (given.model and x == 0)]:
            found.append(_Estimated(place, "phi" if place < len(model.ar) else "theta", lags, gcd(*lags)))
    return sorted(found, key=lambda each: each.period > 1)


def coefficient_names(given: Given, model: Factors) -> list[str]:
    """What a paper would call each coefficient that has a standard error."""
    names: list[str] = []
    for _, symbol, lags, period in _estimated(given, model):
        own = [f"{symbol.title() if period > 1 else symbol}_{lag // period}" for lag in lags]
        names += [f"{name} of a later factor" if name in names else name for name in own]
    return [*names, "the mean"]


def _variances(factors: list[Vector], free: list[list[int]]) -> Vector:
    """The score of lag k in the factor F is B^k ε/F: a filter of ε/D, where D is the product of all."""
    whole = negated(product(factors)[1:])
    if not stable(whole):
        raise NoSolutionError("these errors need a stationary and invertible model.")
    size = len(whole)
    if list(map(len, free)) == [size]:
        return ar_variances(whole)
    gamma = enclosed(partial(autocovariances, last=size), whole, [], 1)
    others = [product(factors[:i] + factors[i + 1 :]) for i in range(len(factors))]

    scores = [[0] * (lag - 1) + other for other, lags in zip(others, free) for lag in lags]
    return inverse_diagonal(congruent(scores, symmetric(lambda i, j: gamma[i - j], size)))


def standard_errors(given: Given, model: Factors, sigma2: Scalar) -> Defined:
    @cache
    def variances() -> Vector:
        factors, estimated = [*model.ar, *model.ma], _estimated(given, model)
        own = _variances([factors[x.place] for x in estimated], [x.lags for x in estimated])
        gain = Fraction(1) * sum(product(model.ma)) / sum(product(model.ar))
        return [*own, sigma2 * gain**2]

    def errors(lost: int, _: int) -> Vector:
        if (n := needed(n=given.n) - lost) < 1:
            raise InputError("n is too small for standard errors.")
        return [sqrt(x / n) for x in variances()]

    def products(_: int) -> int:
        """Those of inverting the information, which one factor without gaps does not need."""
        free = [each.lags for each in _estimated(given, model)]
        return 0 if len(free) == 1 and len(free[0]) == free[0][-1] else 2 * sum(map(len, free)) ** 3

    definitions: Defined = {"": Endless(partial(errors, 0), products)}
    if lost := sum(len(factor) - 1 for factor in model.differences):
        definitions[f"with n less the {lost} values lost to differences"] = Endless(
            partial(errors, lost), products
        )
    return definitions


def _turns(root: Vector) -> Scalar:
    """The size of the root's angle, in cycles."""
    if len(root) == 1:
        return Fraction(1, 2) if root[0] < 0 else Fraction(0)
    return (pi() / 2 - arctan(root[0] / abs(Affine.of(root[1])))) / (2 * pi())


def moduli(found: Sequence[Vector]) -> list[list[Scalar]]:
    """The moduli as real roots; that of a conjugate pair is listed twice."""
    sizes = (sqrt(squared_modulus(root)) if len(root) > 1 else abs(cast(Affine, root[0])) for root in found)
    return [[size] for size, root in zip(sizes, found) for _ in root]


def root_quantities(given: Given, name: str, side: Sequence[Vector]) -> Offered:
    """Of the factors of the side "ar" or "ma". A positive real root has no period."""
    found = cache(lambda: [root for x in side for root in roots(x[::-1] if given.characteristic else x)])

    def frequencies(unit: Scalar, signed: bool) -> list[Vector]:
        listed: list[Vector] = []
        for root in found():
            frequency = _turns(root) * unit
            listed += [[frequency], [-frequency]] if signed else [[frequency]] * len(root)
        return listed

    ways = {
        "": (1, False),
        "in radians": (2 * pi(), False),
        "with the sign of the angle": (1, True),
        "in radians, with the sign of the angle": (2 * pi(), True),
    }
    return {
        f"{name}_roots": Unordered(found),
        f"{name}_moduli": Unordered(lambda: moduli(found())),
        f"{name}_frequencies": {title: Unordered(partial(frequencies, *way)) for title, way in ways.items()},
        f"{name}_periods": Unordered(lambda: [[1 / x] for (x,) in frequencies(1, False) if x != 0]),
    }


def spectral_density(given: Given, factors: Factors, sigma2: Scalar) -> Defined:
    def density(in_cycles: bool, scale: Scalar) -> Vector:
        sides = [list(map(lagged_products, side)) for side in (factors.ma, factors.ar)]
        found = []
        for frequency in needed(frequencies=given.frequencies):
            cosine = cos(frequency * (turn if in_cycles else 1))
            top, bottom = (prod(cosine_sum(x, cosine) for x in side) for side in sides)
            found.append(sigma2 * top / bottom * scale)
        return found

    turn = 2 * pi()
    ways: dict[str, tuple[bool, Scalar]] = {
        "": (False, 1 / turn),
        "without the divisor 2π": (False, 1),
        "with the divisor π, as a one-sided density": (False, 1 / pi()),
        "for frequencies in cycles, without the divisor 2π": (True, 1),
        "for frequencies in cycles, with the divisor 2π": (True, 1 / turn),
        "for frequencies in cycles, as a one-sided density": (True, 2),
    }
    return {name: partial(density, *way) for name, way in ways.items()}

"""Rounding a model, so that every root keeps its place: outside the unit circle, on it, or inside.

Where the digits asked for would move a root, more are kept: as longer mpf or, in a model of floats,
as fractions. Where no rounding holds a root on the circle, the exact values are kept. A computed
float factor stays in floats if a change in its last digits is enough.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Context as DecimalContext
from fractions import Fraction
from functools import cache
from itertools import islice

from ..core.numbers import exact, exact_values, is_formula, magnitude, to_mpf
from ..core.output import Output
from ..core.types import Number
from ..numeric.balls import centres
from ..numeric.polynomials import common_factor, exact_quotient, multiply, normalized, product, trim
from ..numeric.precision import rising
from ..numeric.roots import ALL_OUTSIDE, Placement, clearance, first_bits, placement, seems_to_have_inner_root
from ..proof.certificate import Enclosure
from ..proof.existence import UnitRoots, unit_roots
from ..proof.factor import irrational_unit_factor
from .parameters import Parameters

_AR_SIGN, _MA_SIGN = -1, 1  # of the coefficients in their lag polynomials
_IRRATIONAL_DOUBLINGS = 6
_ROUGH_DIGITS = 10
_ONE = Fraction(1)
_FIRST_HAIR, _HAIR_GROWTH = Fraction(1, 2**52), 8
# The most by which a float factor is changed to keep it in floats; and one whose notes say it is less exact.
_LARGEST_NUDGE, _LARGEST_NOTED_NUDGE = Fraction(1, 10**13), Fraction(1, 10**9)


def _polynomial(coefficients: Sequence[Number], sign: int, digits: int = _ROUGH_DIGITS) -> list[Fraction]:
    """The lag polynomial, with irrational constants evaluated to ``digits`` digits."""
    return [_ONE, *(sign * exact(x, digits) for x in coefficients)]


def _plainly(coefficients: Sequence[Number], output: Output) -> Sequence[Number]:
    """Rounded beside the leading 1, next to which a coefficient too small for a float is 0."""
    return [0.0 if isinstance(x, float) and not x else x for x in output.rounded([_ONE, *coefficients])[1:]]


def _longer(coefficients: Sequence[Number], output: Output) -> Sequence[Number]:
    if output.kind != "float":
        return _plainly(coefficients, output)
    decimals = DecimalContext(prec=output.digits)
    fractions = (exact(x, output.digits) for x in coefficients)
    return [Fraction(decimals.divide(x.numerator, x.denominator)) for x in fractions]


def _in_place(
    coefficients: Callable[[int], Sequence[Number]], sign: int, wanted: Placement, output: Output
) -> Sequence[Number]:
    """The shortest rounding with the roots where they are wanted; ``coefficients`` takes a number of bits."""
    rounded = _plainly(coefficients(output.bits), output)
    for _ in rising(output.bits, "a rounding that moves no root across the unit circle"):
        if placement(_polynomial(rounded, sign)) == wanted:
            break
        if wanted.on:
            return coefficients(output.bits)
        output = replace(output, digits=2 * output.digits)
        rounded = _longer(coefficients(output.bits), output)
    return rounded


def _irrational_placement(coefficients: Sequence[Number], sign: int) -> Placement | None:
    """None if a root cannot be told from the circle."""
    size = max(magnitude(x) for x in _polynomial(coefficients, sign))
    for bits in islice(rising(first_bits(coefficients), "the roots"), _IRRATIONAL_DOUBLINGS):
        # The floor is at least 2^-bits, which is far above the error of these values.
        if found := clearance(_polynomial(coefficients, sign, bits + size), bits):
            return Placement(found.inside, 0)
    return None


def _side(coefficients: Sequence[Number], sign: int, output: Output) -> Sequence[Number]:
    wanted: Placement | None
    if any(map(is_formula, coefficients)):
        wanted = _irrational_placement(coefficients, sign)
    else:
        rounded, polynomial = _plainly(coefficients, output), _polynomial(coefficients, sign)
        if _polynomial(rounded, sign) == polynomial:
            return rounded
        wanted = placement(polynomial)
    return coefficients if wanted is None else _in_place(lambda _: coefficients, sign, wanted, output)


def _needs_cancelling(model: Parameters) -> bool:
    """Whether the two sides share a root that is not outside, which rounding would split in two."""
    if not (model.ar and model.ma) or model.symbolic:
        return False
    shared = common_factor(*model.sides)
    return placement(exact_values(shared)) != ALL_OUTSIDE


def rounded_parameters(model: Parameters, output: Output) -> Parameters:
    """Exact parameters, as users get them."""
    if output.kind == "exact":
        return model
    (sigma2,) = output.rounded([model.sigma2])
    if _needs_cancelling(model):
        return model._replace(sigma2=sigma2)
    return Parameters(_side(model.ar, _AR_SIGN, output), _side(model.ma, _MA_SIGN, output), sigma2)


def _unit_factor(covariances: Sequence[Fraction], output: Output) -> list[Fraction]:
    """The factor with the roots on the circle. Rounding keeps simple ones there, if it keeps the symmetry."""
    units = unit_roots(trim(covariances))
    factors = [units.rational]
    for part, power in units.mixed:
        bits = output.bits + first_bits(part) + 2 * len(covariances)
        values, _ = centres(irrational_unit_factor(UnitRoots([_ONE], [(part, 1)]), bits))
        factors += [[values[min(k, len(values) - 1 - k)] for k in range(len(values))]] * power
    return product(factors)


def _with_unit_roots(
    ma: Callable[[int], Sequence[Fraction]], covariances: Sequence[Fraction], output: Output
) -> Sequence[Number]:
    """Only the rest is rounded, so that the product has the roots on the circle exactly."""
    unit = _unit_factor(covariances, output)
    wanted = Placement(0, len(unit) - 1)
    rounded = _plainly(ma(output.bits), output)
    if placement(_polynomial(rounded, _MA_SIGN)) == wanted:
        return rounded
    growth = 2 * len(covariances)  # in bits, of errors in the quotient and in the product

    def rest(bits: int) -> list[Fraction]:
        return exact_quotient([_ONE, *ma(bits + 2 * growth)], unit)[1:]

    finer = Output("mpf", output.digits + growth)
    whole = multiply(unit, _polynomial(_in_place(rest, _MA_SIGN, ALL_OUTSIDE, finer), _MA_SIGN))[1:]
    binary = [to_mpf(x, x.numerator.bit_length() + 1) for x in whole]
    return binary if output.kind != "float" and exact_values(binary) == whole else whole


def _nudged(ma: Sequence[Fraction], output: Output, most: Fraction, strict: bool) -> Sequence[Number] | None:
    """Rounded with no root inside (nor, if ``strict``, on the circle), by moving all roots out by a hair.

    Returns None if a coefficient would change by more than ``most`` of itself, as for repeated roots.
    """
    hair = Fraction(0)
    while hair * len(ma) <= most:
        rounded = _plainly([x * (1 - k * hair) for k, x in enumerate(ma, start=1)], output)
        if not seems_to_have_inner_root(polynomial := _polynomial(rounded, _MA_SIGN)):
            inside, on = placement(polynomial)
            if not (inside or (strict and on)):
                return rounded
        hair = max(_FIRST_HAIR, _HAIR_GROWTH * hair)
    return None


def rounded_model(
    ar: Sequence[Number],
    factor: Callable[[int], Enclosure],
    output: Output,
    covariances: Sequence[Fraction] | None = None,
) -> Parameters:
    """An exact AR part and a proved factor, as users get them.

    ``factor`` takes a number of bits. Its exact ``covariances``, where known, give its roots on the circle.
    """
    enclosed = cache(factor)
    found = enclosed(output.bits)

    def ma_at(bits: int) -> list[Fraction]:
        return normalized(enclosed(bits).significant)[1:]

    if found.invertible:
        floats = output.kind == "float" and _nudged(ma_at(output.bits), output, _LARGEST_NUDGE, strict=True)
        ma = floats or _in_place(ma_at, _MA_SIGN, ALL_OUTSIDE, output)
    elif found.notes or covariances is None:
        rough = ma_at(output.bits)
        ma = _nudged(rough, output, _LARGEST_NOTED_NUDGE, strict=False) or _plainly(rough, output)
    else:
        ma = _with_unit_roots(ma_at, covariances, output)
    (sigma2,) = output.rounded([found.values[0] ** 2])
    return Parameters(ar if output.kind == "exact" else _side(ar, _AR_SIGN, output), ma, sigma2)

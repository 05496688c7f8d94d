"""Functions past the square root, for fractions and enclosures, and long rational formulas."""

from fractions import Fraction
from functools import cache

from ...core.numbers import exact
from ...core.output import Output
from ...core.types import Scalar, Vector
from ...numeric.affine import (
    BITS,
    UP,
    Affine,
    Unresolved,
    Value,
    as_float,
    ends,
    hull,
    is_exact,
    size,
)
from ...numeric.enclosures import Formula, converted, flattened, rational_values
from ...numeric.precision import lift, working

_GUARD_BITS = 200  # also cover the reduction of the largest angle that a claim can hold
_POINT_DIGITS = 115  # more than a claim may print
_ERROR = 10.0 ** (2 - _POINT_DIGITS)


def _at(name: str, *arguments: Fraction | int, **options: bool) -> Affine:
    """The function of this name in mpmath."""
    with working(BITS + _GUARD_BITS) as ctx:
        value = getattr(ctx, name)(*(lift(ctx, x) for x in arguments), **options)
        middle = exact(value) if abs(value) > ctx.ldexp(1, -2 * BITS) else Fraction(0)
    return Affine(middle, size(middle) * _ERROR + 2.0**-BITS)


def _tangent(at_centre: Affine, slope: Fraction, curvature: float, x: Affine) -> Affine:
    """Taylor's theorem, where ``curvature`` bounds the second derivative."""
    remainder = at_centre.radius * (1 + x.radius) + curvature * x.radius**2 / 2
    return Affine.linear(at_centre.centre, [(as_float(slope), x)], remainder * UP)


@cache
def pi() -> Affine:
    return _at("acos", -1)


def cos(angle: Scalar) -> Affine:
    x = Affine.of(angle)

    return _tangent(_at("cos", x.centre), -_at("sin", x.centre).centre, 1.0, x)


def arctan(value: Scalar) -> Affine:
    x = Affine.of(value)
    return _tangent(_at("atan", x.centre), 1 / (1 + x.centre**2), 1.0, x)


def log(value: Scalar) -> Affine:
    x = Affine.of(value)
    if x.low <= 0:
        raise Unresolved
    return _tangent(_at("ln", x.centre), 1 / x.centre, size(1 / x.low**2), x)


def exp(value: Scalar) -> Affine:
    x = Affine.of(value)
    if x.high > BITS:
        raise Unresolved
    middle, top = (_at("exp", point) for point in (x.centre, x.high))
    return _tangent(middle, middle.centre, size(top.high), x)


@cache
def normal_reach(level: Fraction) -> Affine:
    """The z with P(|Z| < z) = level."""
    return _at("erfinv", level) * _at("sqrt", 2)


def chi_squared_tail(statistic: Scalar, freedom: int) -> Affine:
    """It falls as the statistic grows, so the ends of the one give the ends of the other."""
    most, least = (
        _at("gammainc", Fraction(freedom, 2), max(end / 2, Fraction(0)), regularized=True)
        for end in ends(statistic)
    )
    return hull(least.low, most.high)


def enclosed(formula: Formula, *inputs: Vector | Scalar) -> list[Value]:
    """A rational formula whose fractions would grow too long, at a point or over a box."""
    if not is_exact(flattened(inputs)):
        return list(
            map(Affine.of, formula(*converted(lambda x: Fraction(x) if isinstance(x, int) else x, inputs)))
        )
    found = rational_values(formula, inputs, Output("mpf", _POINT_DIGITS), "the values")
    return [Affine(x, size(x) * _ERROR) if x else x for x in map(exact, found)]

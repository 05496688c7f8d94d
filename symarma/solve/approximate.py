"""Moving averages for covariances that have none, given on request only."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, Literal, get_args

from ..core import internals, limits
from ..core.errors import NoSolutionError, choose
from ..core.output import DEFAULT_DIGITS
from ..core.series import rational, read_covariances
from ..core.types import NumbersLike
from ..numeric.balls import Ball, middle, radius, significant
from ..numeric.polynomials import dot, integer_multiple, lagged_products, normalized, pad, trim
from ..numeric.precision import rising, square_root, working
from ..numeric.roots import circle_floor
from ..proof.factor import guard_bits, touching_factor
from . import fallback
from .factorize import enclose_factor
from .nearest import nearest_valid
from .result import Approximation, ma_and_variance

Rule = Literal["nearest", fallback.Rule]
RULES: tuple[Rule, ...] = get_args(Rule)

_STABILITY_MARGIN = 256  # in units of the last digit

_GUARD_BITS = 24  # for each covariance
_ROOT_LOSS = 4  # the distance to the projection is a square root of the rounding, and a double root another
_DOUBLINGS = 9


def factorize_approximate(
    autocovariance: NumbersLike, digits: int | None = None, rule: Rule = "nearest"
) -> Approximation:
    """Find a moving average whose covariances come close to the given ones, and say how close.

    Covariances that have a factor get that factor, at distance 0.

    Parameters
    ----------
    autocovariance : sequence of numbers
        R(0), ..., R(m).
    digits : int, optional
        Significant digits of the results, which are then mpf. By default floats give floats, and
        exact numbers give 30 digits.
    rule : {"nearest", "largest-real-part", "largest-modulus"}
        "nearest" minimises the Euclidean distance; its spectrum touches zero, so it is not
        invertible. The others are Tovstik's (m <= 5): they choose p_0 among the eliminant's complex
        roots, reflect the factor's roots in the unit circle as needed, and rescale to R(0).

    Returns
    -------
    Approximation
        The factor, its covariances, and their distance from the input.

    Raises
    ------
    InputError
        If the covariances are not rational numbers, R(0) is not positive, or the rule is unknown.
    NoSolutionError
        If one of Tovstik's rules does not apply to these covariances.
    LimitError
        If the order or the digits are past the rule's limit.
    PrecisionError
        If the problem is too degenerate for the digits to be earned.

    Notes
    -----
    Tovstik's rules need a spectrum that is not negative at 0 or π. They use the minimal eliminant, so they
    never pick a spurious root. The digits are proved to be those of the rule, relative to p_0.

    References
    ----------
    T. M. Tovstik (2023), Stationary reversible processes MA and ARMA, section 3.3.

    Examples
    --------
    >>> round(factorize_approximate([1, 0.6]).distance, 6)
    0.089443
    """
    choose(rule, RULES, "rule")
    values, output = read_covariances(autocovariance, digits)
    covariances = rational(values, "an approximation")
    try:
        found = enclose_factor(covariances, output.bits)
        p, invertible = found.significant, found.invertible
        fitted = covariances
    except NoSolutionError:
        # The distance may be tiny, and needs its own digits.
        digits = max(output.digits, DEFAULT_DIGITS)
        limits.whole(digits, "digits for an approximation", limits.APPROXIMATION_DIGITS)
        p = approximate_factor(covariances, rule, digits)
        fitted = lagged_products(p)
        # It must keep clear of zero on the unit disc by more than its own error.
        invertible = (
            rule != "nearest" and circle_floor([int(x / p[0] * 10**digits) for x in p]) > _STABILITY_MARGIN
        )
    gaps = [x - r for x, r in zip(fitted, covariances)]
    distance = square_root(dot(gaps, gaps), output)
    ma, sigma2 = ma_and_variance(p, output)
    return Approximation(
        output.rounded(p), ma, sigma2, invertible, rule, output.shown, output.rounded(fitted), distance
    )


def approximate_factor(covariances: Sequence[Fraction], rule: str, digits: int) -> list[Fraction]:
    """The rule's factor for covariances that have none, accurate enough to give the distance too."""
    if rule == "nearest":
        limits.whole(len(covariances) - 1, "the order for the rule 'nearest'", limits.NEAREST_ORDER)
    else:
        fallback.check_applicable(trim(covariances))

    def fitted(bits: int) -> list[Ball]:
        if rule == "nearest":
            with working(bits) as ctx:
                return nearest_valid(ctx, covariances)
        correlations: list[Any] = normalized(trim(covariances))
        found = lagged_products(fallback.substituted_factor(correlations, rule, fallback.in_balls(bits)))
        return [x / found[0] * covariances[0] for x in found]

    # Rounded to too few bits, an input that barely fails would pass for valid.
    guard = max(map(abs, integer_multiple(covariances)[0])).bit_length()
    wanted = internals.bits_for(digits) + guard_bits(covariances)
    for bits in rising(
        _ROOT_LOSS * wanted + _GUARD_BITS * len(covariances) + guard,
        f"the factor by the rule {rule!r}",
        _DOUBLINGS,
    ):
        with suppress(ZeroDivisionError):
            p = touching_factor(found := fitted(bits))
            # A small distance is a difference of nearly equal numbers, and needs that many more digits.
            share = min(
                max(abs(middle(x) - r) for x, r in zip(found, covariances)) / covariances[0], Fraction(1)
            )
            if max(map(radius, p)) * 2**wanted <= share * middle(p[0]):
                return pad(list(map(significant, p)), len(covariances), Fraction(0))
    raise AssertionError("rising() ends by raising")

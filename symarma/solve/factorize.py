"""Spectral factorization: the moving average that has given covariances."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Literal

from ..algebra.formulas import has_symbols
from ..core import limits
from ..core.containers import as_list
from ..core.errors import InputError, NoSolutionError, choose
from ..core.numbers import exact, exact_values, is_formula, rounding_of, to_sympy
from ..core.series import rational, read_covariances
from ..core.types import Number, NumbersLike
from ..numeric.polynomials import lagged_products, trim
from ..numeric.precision import rising
from ..proof.certificate import Enclosure, Method, Problem, certify
from ..proof.existence import exact_spectrum, unit_roots
from ..proof.factor import enclose_all, guard_bits
from .methods import by_eliminant, by_roots, iteration
from .newton import minimum_phase, newton, short_factorization
from .result import Factorization, factorization
from .rounded import rounded_factor, summation_rounding
from .sensitivity import other_factor_notes, sensitivity_notes, spectrum_rounding
from .symbolic import factorize_in_symbols, read_formulas

MethodName = Literal["auto", "newton", "eliminant", "roots", "iteration"]

# Each method with the highest order that it takes.
METHODS: dict[MethodName, tuple[Method, int]] = {
    "newton": (newton, limits.ORDER),
    "eliminant": (by_eliminant, limits.BACK_SUBSTITUTION_ORDER),
    "roots": (by_roots, limits.ROOTS_ORDER),
    "iteration": (iteration, limits.ORDER),
}

_IRRATIONAL_DOUBLINGS = 4
_IRRATIONAL_GUARD_DIGITS = 4

_ON_THE_CIRCLE = Fraction(1, 10**6)
_OWN_COVARIANCES = (
    "The spectrum dips below zero within the rounding of the input. The error bound refers to the "
    "covariances of the first factor, whose roots within 1e-6 of the unit circle are not swapped."
)


def factorize(
    autocovariance: NumbersLike, digits: int | None = None, method: MethodName = "auto"
) -> Factorization:
    """Solve R(k) = Σ p_j p_{j+k} for the invertible p_0..p_m, with a proved error bound.

    Roots near the unit circle make the problem ill-conditioned. That costs time and no digits.

    Parameters
    ----------
    autocovariance : sequence of numbers or formulas
        R(0), ..., R(m). With sympy symbols (m <= 2) the result is in formulas, from the eliminant.
    digits : int, optional
        Significant digits of the results, which are then mpf. By default floats give floats, and
        exact numbers give 30 digits.
    method : {"auto", "newton", "eliminant", "roots", "iteration"}
        "newton" is Wilson's iteration, which "auto" picks for numbers. "eliminant" (m <= 5) and
        "roots" (m <= 100) follow Tovstik, and "iteration" is Taraskin's linear scheme.

    Returns
    -------
    Factorization
        Where the spectrum touches zero, ``invertible`` is False. For symbols it is the condition.
        ``notes`` says if float input dips below zero within its rounding, or leaves few digits.

    Raises
    ------
    InputError
        If the covariances are malformed, R(0) is not positive, or the method is unknown.
    NoSolutionError
        If the spectrum is negative somewhere (for floats, by more than their rounding). The error
        holds the frequency.
    LimitError
        If the order or the digits are past the method's limit.
    PrecisionError
        If the digits cannot be proved, as with "iteration" near the unit circle.

    Notes
    -----
    "newton" converges for every valid input, and "roots" works with a root within 1e-1000 of the circle. A
    method that you name does the work itself or raises. Only "eliminant" runs derived code.

    If floats give a spectrum that is nowhere negative, the result is their own factor; about half the
    digits are lost if it touched zero before rounding. If it dips within rounding, `error_bound` is the
    distance from the factor of a raised spectrum, and the note gives the rise. Past order 100, a spectrum
    that touches zero is raised too, by about 1e-35 R(0). Methods other than "newton" raise it by the whole
    allowance, and put no roots back on the circle. Floats too short to have been rounded, like 0.6, count
    as exact.

    References
    ----------
    G. Wilson (1969), Factorization of the covariance generating function of a pure moving average
    process.

    T. M. Tovstik (2023), Stationary reversible processes MA and ARMA.

    Taraskin (1998), Statistical analysis of autoregressive and moving-average time series.

    Examples
    --------
    >>> factorize([8004.0, 2491.0, 622.0, 85.0]).coefficients
    (85.0, 27.0, 7.0, 1.0)
    """
    choose(method, ("auto", *METHODS), "method")
    name = "newton" if method == "auto" else method
    items = as_list(autocovariance, "autocovariance")
    if name == "newton" and (result := short_factorization(items, digits)):
        return result
    if has_symbols(items):
        if method not in ("auto", "eliminant"):
            raise InputError(
                f"method={method!r} is numeric, but these covariances hold symbols.",
                advice="Use method='auto' or 'eliminant', or substitute numbers first.",
            )
        return factorize_in_symbols(read_formulas(items, digits), "eliminant")
    values, output = read_covariances(items, digits)
    solver, most = METHODS[name]
    limits.whole(len(trim(values)) - 1, f"the order for method={name!r}", most, advice="Use method='newton'.")
    found = enclose_factor(values, output.bits, solver, items)
    if not found.notes and (rounding := spectrum_rounding(items)):
        found = replace(found, notes=sensitivity_notes(exact_values(values), found, rounding))
    return factorization(found, output, name)


def enclose_factor(
    values: Sequence[Number], bits: int, method: Method = newton, given: Sequence[object] = ()
) -> Enclosure:
    """The minimum-phase factor, tight enough to round to ``bits`` bits.

    Rounded floats may dip below zero by their rounding. ``given`` holds them in their original types.
    """
    covariances = exact_values(values)
    wanted = bits + guard_bits(covariances)
    if not any(map(is_formula, values)):
        if not (rounding := max(map(rounding_of, given or values))):
            return minimum_phase(covariances, wanted, method)
        return rounded_factor(
            covariances, bits, summation_rounding(covariances, rounding), method, limits.ROOTS_ORDER
        )
    ratios = [to_sympy(value) / to_sympy(values[0]) for value in values]
    if all(ratio.is_Rational for ratio in ratios):  # one irrational scale leaves the decision exact
        with suppress(NoSolutionError):  # the refusal below speaks in the user's units
            return minimum_phase(exact_values(ratios), wanted, method).scaled(values[0], wanted)
    # Irrational constants such as sqrt(2) enter the proof as narrow intervals.
    for digits in rising(wanted // 2, "the factor of these irrational covariances", _IRRATIONAL_DOUBLINGS):
        covariances = trim([exact(value, digits + _IRRATIONAL_GUARD_DIGITS) for value in values])
        slack = max(map(abs, covariances)) / 10**digits
        try:
            unit_roots(covariances)
        except NoSolutionError as error:
            assert error.cosine is not None
            if exact_spectrum(covariances, error.cosine) < -2 * len(values) * slack:
                raise
            continue
        if found := certify(Problem(covariances, slack), wanted, method):
            return found.padded(len(values))
    raise AssertionError("rising() ends by raising")


def factorize_all(autocovariance: NumbersLike, digits: int | None = None) -> tuple[Factorization, ...]:
    """Find every real factor with p_0 > 0.

    There are up to 2^m. Their negatives are solutions too, and are not listed.

    Parameters
    ----------
    autocovariance : sequence of numbers
        R(0), ..., R(m).
    digits : int, optional
        Significant digits of the results, which are then mpf. By default floats give floats, and
        exact numbers give 30 digits.

    Returns
    -------
    tuple of Factorization
        By falling p_0. The first is the one that ``factorize`` gives.

    Raises
    ------
    InputError
        If the covariances are not rational numbers, or R(0) is not positive.
    NoSolutionError
        If the spectrum is negative somewhere (for floats, by more than their rounding).
    LimitError
        If the order, the digits or the number of factors is past its limit.

    Examples
    --------
    >>> [(f.coefficients, f.invertible) for f in factorize_all([5.0, 2.0])]
    [((2.0, 1.0), True), ((1.0, 2.0), False)]
    """
    items = as_list(autocovariance, "autocovariance")
    values, output = read_covariances(items, digits)
    covariances, rounding = rational(values, "listing all factors"), spectrum_rounding(items)
    try:
        first, *others = enclose_all(covariances, output.bits)
    except NoSolutionError:
        if not rounding:
            raise
        first = enclose_factor(values, output.bits, given=items)
        others = enclose_all(lagged_products(first.values), output.bits, _ON_THE_CIRCLE)[1:]
        others = [replace(each, notes=(_OWN_COVARIANCES, *first.notes[1:])) for each in others]
    else:
        first = replace(first, notes=sensitivity_notes(covariances, first, rounding))
        if rounding and first.invertible:
            share = rounding / covariances[0]
            others = [replace(each, notes=first.notes or other_factor_notes(each, share)) for each in others]
    return tuple(factorization(each, output, "roots") for each in (first, *others))

"""Claims about what follows from covariances, with the tests of Ljung and Box, and of Box and Pierce."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial

from ...core import limits
from ...core.errors import InputError, NoSolutionError, choose
from ...core.types import Scalar, Vector
from ...derive.solvers.stages import ar_system
from ...numeric import levinson, second_order
from ...numeric.affine import Unresolved, centre, is_exact, largest, sqrt
from ...numeric.polynomials import cosine_sum, extend, filtered, lag_polynomial, negated, normalized, trim
from ...process.parameters import Parameters
from ...proof.existence import cosine_polynomial
from ...solve import fallback as rules
from ...solve.methods import eliminant_at
from ..arithmetic.elementary import chi_squared_tail
from ..arithmetic.enclosures import FUNCTIONS, roots, solve_linear, stable
from ..arithmetic.factors import factor, has_factor
from ..claims.given import Given, needed
from ..other_solutions import allow_other_solutions
from .model_text import moduli
from .models import MODEL_KEYS, covariances_of, fit_errors, read_model, sample_correlations
from .numeric import kind
from .registry import Defined, Endless, Offered, Quantities, Unordered


def portmanteau(given: Given, correlations: Callable[[int], Vector], length: Callable[[], int]) -> Offered:
    """``p`` and ``q`` count the coefficients that were fitted, if the series is one of residuals."""

    def lags() -> int:
        return limits.whole(needed(lags=given.lags), "lags", length() - 1, least=1)

    def statistic(weighted: bool) -> Scalar:
        n, r = length(), correlations(lags())
        if len(r) <= lags():
            raise InputError(f"lags is {lags()}, but the correlations end at lag {len(r) - 1}.")
        total: Scalar = sum(
            r[k] ** 2 * (Fraction(n + 2, n - k) if weighted else 1) for k in range(1, lags() + 1)
        )
        return n * total

    def p_value(weighted: bool, lost: int) -> Scalar:
        if lags() <= lost:
            raise InputError(f"lags must be more than the {lost} fitted coefficients.")
        return chi_squared_tail(statistic(weighted), lags() - lost)

    fitted = (given.p or 0) + (given.q or 0)
    losses = {"": fitted}
    if fitted:
        losses["with as many degrees of freedom as lags"] = 0
        losses["with one more degree of freedom lost to the mean"] = fitted + 1
    found: dict[str, Callable[[], Scalar] | Defined] = {}
    for name, weighted in (("ljung_box", True), ("box_pierce", False)):
        found[name] = partial(statistic, weighted)
        found[f"{name}_p"] = {x: partial(p_value, weighted, k) for x, k in losses.items()}
    return found


def _covariances(given: Given, least: int = 1, most: int = limits.CLAIM_ORDER + 1) -> Vector:
    values = needed(autocovariance=given.autocovariance, autocorrelation=given.autocorrelation)
    if len(values) < least:
        raise InputError(f"this needs at least {least} covariances, from lag 0; got {len(values)}.")
    limits.whole(len(values), "the number of covariances", most)
    return values


def _unit_root_count(covariances: Vector) -> int:
    """The distinct roots on the unit circle of the generating polynomial, Tovstik's (9)."""
    if not is_exact(covariances):
        raise Unresolved
    f = cosine_polynomial(trim(list(map(centre, covariances))) or [Fraction(1)])
    return 2 * int(f.count_roots(-1, 1)) - sum(cosine_sum(covariances, end) == 0 for end in (1, -1))


def moving_average(given: Given, covariances: Callable[[], Vector]) -> Quantities:
    """The quantities of a factorization; ``given.solver`` stands in when another solution is tried."""
    p = cache(lambda: (given.solver or factor)(covariances()))

    def scaled() -> Vector:
        if given.autocorrelation is not None and given.autocovariance is None:
            raise InputError(
                "correlations do not fix the scale.",
                advice="Give autocovariance, or check ma in the standard convention.",
            )
        return p()

    def shape() -> Vector:
        return normalized(p())[1:]

    def sigma2() -> Scalar:
        if len(covariances()) == 1 and given.autocorrelation is None:  # exact, with no square root taken
            return covariances()[0]
        return scaled()[0] ** 2

    def invertible() -> bool:
        return has_factor(covariances(), strictly=True) and (not given.solver or stable(negated(shape())))

    return {
        "coefficients": scaled,
        "ma": lambda: scaled() if given.convention.unit_noise else given.convention.write_ma(shape(), 1),
        "sigma2": sigma2,
        "filtered_autocovariance": covariances,
        "exists": lambda: has_factor(covariances()),
        "invertible": invertible,
        "admissible": lambda: all(cosine_sum(covariances(), end) > 0 for end in (1, -1)),
        "unit_roots": lambda: _unit_root_count(covariances()),
    }


@kind("factorize", "autocovariance", "autocorrelation", "convention", review=allow_other_solutions)
def factorize(given: Given) -> Quantities:
    covariances = _covariances(given)
    return moving_average(given, lambda: covariances)


@kind("identify", "p", "q", "autocovariance", "autocorrelation", *MODEL_KEYS, review=allow_other_solutions)
def identify(given: Given) -> Quantities:
    p, q = needed(p=given.p), needed(q=given.q)
    if any(part is not None for part in (given.ar, given.ma, given.ar_roots, given.ma_roots)):
        gamma = covariances_of(read_model(given), p + q)
    else:
        gamma = _covariances(given, p + q + 1, limits.CLAIM_LIST)
    ar = cache(lambda: solve_linear(ar_system(gamma, p, q)[:p]))

    def correlations(last: int) -> Vector:
        return extend(ar(), [1, *second_order.correlations(gamma[: p + q + 1])[1:]], last)

    def singular() -> bool:
        try:
            ar()
        except NoSolutionError:
            return True
        return False

    return {
        "ar": lambda: given.convention.write_ar(ar()),
        **moving_average(given, cache(lambda: filtered(lag_polynomial(ar()), gamma, q + 1))),
        "stationary": lambda: stable(ar()),
        "singular": singular,
        "autocorrelation": Endless(correlations),
        **fit_errors(given, correlations),
    }


@kind("correlations", "autocovariance", "autocorrelation", "n", "lags", "p", "q")
def correlations(given: Given) -> Offered:
    tested = (
        replace(given, lags=len(given.autocorrelation or given.autocovariance or [1]) - 1)
        if given.lags is None
        else given
    )
    return {
        **portmanteau(tested, lambda _: sample_correlations(given), lambda: needed(n=given.n)),
        "autocorrelation": lambda: sample_correlations(given),
        "partial_autocorrelation": lambda: levinson.partial_correlations(sample_correlations(given)),
    }


@kind("eliminant", "autocovariance")
def eliminant(given: Given) -> Quantities:
    covariances = _covariances(given, 2, limits.ELIMINANT_ORDER + 1)
    derived = cache(lambda: eliminant_at(covariances, FUNCTIONS))
    found = cache(lambda: roots(derived()[1]))
    return {
        "A": lambda: sqrt(cosine_sum(covariances, 1)),
        "B": lambda: sqrt(cosine_sum(covariances, -1)),
        "C": lambda: derived()[0][0],
        "D": lambda: derived()[0][1],
        "coefficients": lambda: derived()[1][::-1],
        "roots": Unordered(found),
        "moduli": Unordered(lambda: moduli(found())),
        "largest_modulus": lambda: largest([x for (x,) in moduli(found())]),
        "real_roots": lambda: sum(len(root) == 1 for root in found()),
    }


@kind("fallback", "autocovariance", "rule", "ar", "convention", "variance")
def fallback(given: Given) -> Quantities:
    covariances = _covariances(given, 2, limits.BACK_SUBSTITUTION_ORDER + 1)
    rule = choose(needed(rule=given.rule), rules.RULES, "rule")
    substituted = cache(lambda: rules.substituted_factor(covariances, rule, FUNCTIONS))
    found = cache(lambda: roots(substituted()[::-1]))
    # Tovstik's Remark 1 fixes the scale so that the factor has the variance R(0).
    p0 = cache(lambda: substituted()[0] * sqrt(covariances[0] / sum(x**2 for x in substituted())))
    p = cache(lambda: rules.reflect_inside(p0(), found(), FUNCTIONS))

    @cache
    def deviation() -> Scalar:
        return sqrt(covariances_of(Parameters(read_model(given).ar, normalized(p())[1:], p()[0] ** 2), 0)[0])

    def variance() -> Scalar:
        if given.variance is None and not given.ar:  # without an AR part, R(0) is the variance
            return covariances[0]
        return needed(variance=given.variance)

    scale = cache(lambda: sqrt(variance()) / deviation())
    return {
        "p0": p0,
        "roots": Unordered(found),
        "invertible": lambda: stable(negated(normalized(substituted())[1:])),
        "standard_deviation": deviation,
        "rescaled_p0": lambda: p0() * scale(),
        "coefficients": lambda: [x * scale() for x in p()],
        "ma": lambda: normalized(p())[1:],
    }

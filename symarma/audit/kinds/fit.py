"""Claims about the estimates from a published series."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from itertools import takewhile

from ...core.errors import InputError, choose
from ...core.numbers import exact
from ...core.types import Number, Scalar, Vector
from ...estimate.fit import METHODS, fit
from ...estimate.result import Fit
from ...likelihood.batched import SEARCHES
from ...likelihood.innovations import Process
from ...numeric.affine import Affine, Unresolved, size, sqrt
from ...numeric.polynomials import lag_polynomial, lagged_products
from ..arithmetic.elementary import log
from ..claims.file import Claim
from ..claims.given import Given, needed, read_given
from ..claims.printed import as_table, as_text, read_bounded
from ..fits.judge import FitJudge
from ..judge import Judge, Kind, Results
from ..other_solutions import allow_other_solutions
from ..results import FAULTS, Result
from .covariances import moving_average
from .forecasts import Forecaster, forecast_quantities
from .moment_estimators import ESTIMATORS, MomentEstimate, Variant, generalized_moments
from .numeric import judge_numbers
from .registry import KINDS, Defined, Offered, Quantities
from .series import (
    SERIES_KEYS,
    centre_of,
    complete,
    difference_operator,
    present,
    require_varying,
    sample_mean,
)

_METHODS = dict.fromkeys([*METHODS, *ESTIMATORS])
_MODEL_KEYS = ("p", "d", "q", "seasonal", "model", "regressors", "mean", "convention")
_KEYS = (*SERIES_KEYS, *_MODEL_KEYS, "method", "software", "level", "lags", "criterion", "future", "n")
_OTHER_MEAN = "A mean that rounds to the given one produces it."
_LOOSE_MEAN = "It depends on how the given mean was rounded; list it in exact if it was not."

FIT_KEYS = (*SERIES_KEYS, "p", "d", "q", "seasonal", "method", "divisor", "mean", "convention", "software")
_FLOAT_ACCURACY = 1e-9
_MOST_FITS = 16

_MORE_KEYS = ("level", "lags", "criterion", "recursions")
_LIKELIHOOD = ("loglikelihood", "aic", "aicc", "bic")

_FACTOR_QUANTITIES = ("ma", "sigma2", "filtered_autocovariance")


def judge_fit(claim: Claim) -> list[Result]:
    given = as_table(claim.given, "given")
    method = choose(as_text(given.get("method", "ml"), "given.method"), _METHODS, "method")
    if method in ESTIMATORS:
        return judge_numbers(Kind(_quantities, (*FIT_KEYS, *_MORE_KEYS), _review), claim)
    if method not in SEARCHES:
        return judge_numbers(Kind(_float_quantities, FIT_KEYS, allow_other_solutions), claim)

    def judged(given: Given) -> list[Result]:
        return FitJudge(given, claim.printed).results()

    if given.get("mean") == "drift":  # no other kind has one
        inputs = read_given(replace(claim, given={**given, "mean": True}), _KEYS)
        return judged(inputs.at([], mean="drift"))
    inputs = read_given(claim, _KEYS)
    results = judged(inputs.as_printed())
    if not inputs.rounded or all(result.verdict in ("confirmed", "truncated") for result in results):
        return results
    (mean,) = inputs.rounded  # nothing else that a fit is given is rounded
    below, above = (judged(inputs.at([end])) for end in mean.cell())
    return list(map(_over_the_mean, results, below, above))


def _over_the_mean(result: Result, *ends: Result) -> Result:
    """From the verdicts at the given mean and at both ends of its rounding."""
    if result.verdict not in (*FAULTS, "close"):
        return result
    try:
        printed = read_bounded(result.printed, result.quantity).value
        values = [Fraction(x.computed) for x in (result, *ends)]
    except ValueError:  # one is unknown
        return result
    low, high = min(values), max(values)
    if low <= printed <= high or any(x.verdict == "confirmed" for x in ends):
        return replace(result, verdict="consistent", remark=_OTHER_MEAN)
    is_clear = all(x.verdict == "refuted" for x in ends) and max(low - printed, printed - high) > high - low
    if result.verdict == "refuted" and not is_clear:
        return replace(result, verdict="undecided", remark=_LOOSE_MEAN)
    return result


def approximate(value: Number, least_scale: float = 0.0) -> Affine:
    if not math.isfinite(value):
        raise Unresolved
    middle = exact(float(value))
    return Affine(middle, _FLOAT_ACCURACY * max(size(middle), least_scale))


def _float_fit(given: Given, p: int) -> Fit:
    """It gives no enclosure over a rounded mean, and is made at a few means only."""
    mean = sample_mean(given) if given.mean == "sample" else given.mean
    fits: dict[object, Fit] = given.memory.setdefault(("fits", given.divisor), {})
    if isinstance(mean, Affine) or (mean not in fits and len(fits) >= _MOST_FITS):
        raise Unresolved
    if mean not in fits:
        options = {
            key: value for key in ("divisor", "recursions") if (value := getattr(given, key)) is not None
        }
        method = choose("moments" if given.method == "yule-walker" else given.method, METHODS, "method")
        fits[mean] = fit(complete(given), p, given.q or 0, method, mean, **options)
    return fits[mean]


def _factorizes(given: Given) -> bool:
    return bool(given.q) and given.method == "moments"


def _review(judge: Judge, results: Results) -> Results:
    return allow_other_solutions(judge, results) if _factorizes(judge.inputs.as_printed()) else {}


def _selected_order(given: Given, variant: Variant) -> int:
    """As R's ar chooses it. ``lags`` is the highest order tried."""
    if given.q or given.method == "innovations":
        raise InputError("an order is selected for pure AR fits only; give p and q.")
    n = len(present(given))
    usual = min(int(10 * math.log10(n)), (n - 2) // 2 if given.method == "ols" else n - 1)
    criterion = choose(given.criterion or "aic", ("aic", "bic"), "criterion")
    penalty = 2 if criterion == "aic" else log(n)
    # With the divisor n-k the recursion can reach a negative variance, and has no models from there on.
    variances = takewhile(lambda x: not x < 0, variant.variances(usual if given.lags is None else given.lags))
    scores = [n * log(variance) + penalty * order for order, variance in enumerate(variances)]
    best = min(scores, key=lambda score: score.centre)
    if not all(score is best or score > best for score in scores):
        raise Unresolved
    return scores.index(best)


def _quantities(given: Given) -> Offered:
    key = ("variants", given.divisor, given.mean is True, centre_of(given), given.solver)
    if key not in given.memory:  # they remember their solutions
        given.memory[key] = ESTIMATORS[str(given.method)](given)
    known: list[Variant] = given.memory[key]
    variants = [x for x in known if given.software in x.software] or known
    style = given.convention

    def order(variant: Variant) -> int:
        if given.p is not None or given.method == "innovations":
            return given.p or 0
        return _selected_order(given, variant)

    @cache
    def estimate(variant: Variant) -> MomentEstimate:
        require_varying(given)
        return variant.estimate(order(variant))

    def each(read: Callable[[MomentEstimate], Scalar | Vector]) -> Defined:
        def value(variant: Variant) -> Scalar | Vector:
            return read(estimate(variant))

        return {v.name: partial(value, v) for v in variants}

    def process(variant: Variant) -> Process:
        return Process(*estimate(variant).model, estimate(variant).mean, difference_operator(given))

    def ma(found: MomentEstimate) -> Vector:
        return style.write_ma(found.model.ma, sqrt(found.model.sigma2) if style.unit_noise else 1)

    def constant(about: Scalar) -> Defined:
        return each(lambda found: (found.mean - about) * sum(lag_polynomial(found.model.ar)))

    means, constants = each(lambda found: found.mean), constant(Fraction(0))
    if given.method == "ols" and given.mean is True and given.software != "statsmodels":
        means["as the sample mean"] = partial(centre_of, given)
        name = "for the series less its sample mean, as by R's ar.ols"
        constants[name] = constant(sample_mean(given))[""]
    offered: Offered = {
        "ar": each(lambda found: style.write_ar(found.model.ar)),
        "ma": each(ma),
        "sigma2": each(lambda found: found.model.sigma2),
        "filtered_autocovariance": each(
            lambda found: [found.model.sigma2 * x for x in lagged_products([1, *found.model.ma])]
        ),
        "mean": means,
        "constant": constants,
        "standard_errors": each(lambda found: list(map(sqrt, found.error_variances()))),
        "selected_order": {v.name: partial(_selected_order, given, v) for v in variants},
        **forecast_quantities(given, {v.name: Forecaster(given, partial(process, v)) for v in variants}),
        **({} if given.method == "ols" else _likelihoods(lambda: _float_fit(given, order(known[0])))),
    }
    if not _factorizes(given):
        return offered
    solved = generalized_moments(given)
    return {**offered, **{name: solved[name] for name in ("ar", *_FACTOR_QUANTITIES)}}


def _likelihoods(fitted: Callable[[], Fit]) -> Quantities:
    return {name: partial(lambda name: approximate(getattr(fitted(), name)), name) for name in _LIKELIHOOD}


def _float_quantities(given: Given) -> Quantities:
    fitted, _ = partial(_float_fit, given, needed(p=given.p)), needed(q=given.q)

    def factor() -> Vector:
        sigma = sqrt(approximate(fitted().model.sigma2))
        return [sigma, *(sigma * approximate(x, 1) for x in fitted().model.ma)]

    solving = replace(given, solver=given.solver or (lambda _: factor()))
    solved = moving_average(solving, cache(lambda: lagged_products(factor())))
    return {
        "ar": lambda: given.convention.write_ar([approximate(x, 1) for x in fitted().model.ar]),
        **{name: solved[name] for name in _FACTOR_QUANTITIES},
        "mean": partial(centre_of, given),  # each of these estimators takes the sample's
        **_likelihoods(fitted),
    }


KINDS["fit"] = judge_fit

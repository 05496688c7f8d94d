"""Claims about a model, a polynomial, or a line of arithmetic."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from typing import Any

from ...core.errors import InputError, NotStationaryError
from ...core.types import Scalar, Vector
from ...likelihood.innovations import Process
from ...notation.formula import Arithmetic
from ...numeric import second_order
from ...numeric.affine import is_exact, sqrt
from ...numeric.enclosures import Formula
from ...numeric.polynomials import (
    from_roots,
    lag_polynomial,
    lagged_products,
    negated,
    pad,
    product,
    reflected,
)
from ...process.parameters import Parameters
from ...solve.fallback import reflect_inside
from ...statistics.sample import mean_squared_error, sum_squared_error
from ..arithmetic.elementary import enclosed
from ..arithmetic.enclosures import FUNCTIONS, stable
from ..claims.given import Given, needed
from ..judge import Judge, Results
from ..results import FAULTS
from .forecasts import Forecaster, forecast_quantities
from .model_text import (
    Factors,
    coefficient_names,
    factors_of,
    moduli,
    root_quantities,
    spectral_density,
    standard_errors,
)
from .numeric import kind
from .registry import Defined, Endless, Offered, Quantities, Quantity, Unordered
from .series import SERIES_KEYS, difference_operator, observed

MODEL_KEYS = ("ar", "ma", "sigma2", "convention", "ar_roots", "ma_roots", "characteristic")
_PROCESS_KEYS = ("model", "d", "seasonal", "mean", "constant")
_MORE_KEYS = (*_PROCESS_KEYS, "autocorrelation", "frequencies", "n", "level", "software", *SERIES_KEYS)
_MOST_EXACT_COEFFICIENTS = 24  # past which a model's moments are fractions of thousands of digits
_DIFFERENCED = "for the differenced series"
_AS_GIVEN = "This is the model as given, not scaled to a standard leading coefficient."
_REWRITTEN = {
    "ar": _AS_GIVEN,
    "ma": _AS_GIVEN,
    "sigma2": _AS_GIVEN,
    "ar_weights": "These weights have the signs of the standard convention, not of the one named.",
}


def read_model(given: Given) -> Parameters:
    for side, coefficients, found in (("ar", given.ar, given.ar_roots), ("ma", given.ma, given.ma_roots)):
        if coefficients is not None and found is not None:
            raise InputError(f"give {side} or {side}_roots, not both.")
    ar, ma, sigma2 = given.convention.read(given.ar or [], given.ma or [], given.sigma2)

    def polynomial(found: Sequence[Vector]) -> Vector:
        return from_roots(found if given.characteristic else list(map(reflected, found)))[1:]

    if given.ar_roots:
        ar = negated(polynomial(given.ar_roots))
    if given.ma_roots:
        ma = polynomial(given.ma_roots)
    return Parameters(ar, ma, sigma2)


def _reduced(model: Parameters) -> Parameters:
    return Parameters.of(*model).reduced() if is_exact([*model.ar, *model.ma, model.sigma2]) else model


def _of_stationary(formula: Formula, model: Parameters, last: int) -> Vector:
    ar, ma, sigma2 = _reduced(model)
    if not stable(ar):
        raise NotStationaryError("the model is not stationary.")
    if len(ar) + len(ma) <= _MOST_EXACT_COEFFICIENTS:
        return formula(ar, ma, sigma2, last)
    return enclosed(partial(formula, last=last), ar, ma, sigma2)


def covariances_of(model: Parameters, last: int) -> Vector:
    return _of_stationary(second_order.autocovariances, model, last)


def sample_values_of(given: Given) -> Vector:
    return needed(autocorrelation=given.autocorrelation, autocovariance=given.autocovariance)


def sample_correlations(given: Given) -> Vector:
    values = sample_values_of(given)
    if not values or (given.autocorrelation and values[0] != 1):
        raise InputError(
            "the list of correlations or covariances starts at lag 0, where the correlation is 1."
        )
    return [1, *second_order.correlations(values)[1:]]


def fit_errors(given: Given, fitted: Callable[[int], Vector]) -> Quantities:
    """The two criteria, for a function that gives the model's correlations up to a lag."""

    def both() -> tuple[Vector, Vector]:
        sample = sample_correlations(given)
        return fitted(len(sample) - 1), sample

    return {
        "sum_squared_error": lambda: sum_squared_error(*both()),
        "rms_error": lambda: sqrt(mean_squared_error(*both())),
    }


def _review(judge: Judge, results: Results) -> Results:
    """Judge each list in the way of writing it that suits it better, and name the standard errors."""
    other = Judge(judge.kind, judge.inputs, judge.targets, rewritten=True)
    found: Results = {}
    for name, remark in _REWRITTEN.items():
        group = judge.targets.get(name, [])
        if faults := sum(results[target].verdict in FAULTS for target in group):
            trial = {target: other.result(target) for target in group}
            if sum(result.verdict in FAULTS for result in trial.values()) < faults:
                found |= {t: replace(r, remark=f"{remark} {r.remark}".strip()) for t, r in trial.items()}
    given = judge.inputs.as_printed()
    names = coefficient_names(given, _written(given)[0]) if "standard_errors" in judge.targets else []
    for target in judge.targets.get("standard_errors", []):
        if target.index is not None and target.index < len(names):
            found[target] = replace(results[target], name=f"the standard error of {names[target.index]}")
    return found


def _written(given: Given) -> tuple[Factors, Process]:
    """The model in the factors in which it is given, and multiplied out."""
    if given.model is None:
        parameters = read_model(given)
        operator = difference_operator(given)
        differences = [operator] if len(operator) > 1 else []
        factors = Factors([lag_polynomial(parameters.ar)], [[1, *parameters.ma]], differences, 1, {})
    else:
        factors = factors_of(given.model, given.values)
        sigma2 = factors.noise_scale * factors.stated.get("sigma2", given.sigma2)
        parameters = Parameters(negated(product(factors.ar)[1:]), product(factors.ma)[1:], sigma2)
    mean: Scalar = Fraction(0)
    if given.constant is not None:
        mean = given.constant / sum(lag_polynomial(parameters.ar))
    elif given.mean == "sample":
        mean = _differenced_mean(given, product(factors.differences))
    elif not isinstance(given.mean, bool):
        mean = given.mean
    return factors, Process(*parameters, factors.stated.get("mean", mean), product(factors.differences))


def _differenced_mean(given: Given, operator: Vector) -> Scalar:
    x: Sequence[Any] = observed(given)  # with None at the gaps
    lags = [lag for lag, weight in enumerate(operator) if weight != 0]
    times = [t for t in range(lags[-1], len(x)) if all(x[t - lag] is not None for lag in lags)]
    if not times:
        raise InputError("the series is too short to have a mean.")
    return sum(operator[lag] * x[t - lag] for t in times for lag in lags) / Fraction(len(times))


@kind("model", *MODEL_KEYS, *_MORE_KEYS, review=_review)
def model(given: Given) -> Offered:
    factors, process = _written(given)
    parameters = Parameters(*process[:3])
    ar, ma, sigma2 = parameters
    integrated = negated(product([lag_polynomial(ar), *factors.differences])[1:])
    covariances = cache(lambda last: covariances_of(parameters, last))

    def correlations(last: int) -> Vector:
        return [1, *second_order.correlations(covariances(last))[1:]]

    def partial_correlations(last: int) -> Vector:
        return _of_stationary(second_order.model_partial_correlations, parameters, max(last, 1))

    style, as_given = given.convention, given.rewritten

    def ar_weights(ar: Vector, last: int) -> Vector:
        # Box and Jenkins write 1 - π_1 B - ..., as they write 1 - θ_1 B - ...
        first, *rest = second_order.ar_weights(ar, ma, last)
        return [first, *(rest if given.rewritten else [style.ma_sign * x for x in rest])]

    def written_ar(side: Vector) -> Vector:
        return given.ar if as_given and given.ar else style.write_ar(pad(side, len(integrated)))

    def either(quantity: Callable[[Vector], Quantity]) -> Quantity | Defined:
        """Of the whole model, or of its differenced series."""
        if not factors.differences:
            return quantity(ar)
        return {"": quantity(integrated), _DIFFERENCED: quantity(ar)}

    moments: Quantities = {
        "variance": lambda: covariances(0)[0],
        "standard_deviation": lambda: sqrt(covariances(0)[0]),
        "autocovariance": Endless(covariances),
        "autocorrelation": Endless(correlations),
        "partial_autocorrelation": Endless(partial_correlations),
    }

    return {
        "ar": either(lambda side: partial(written_ar, side)),
        "ma": lambda: given.ma if as_given and given.ma else style.write_ma(ma, sqrt(sigma2)),
        "sigma2": lambda: given.sigma2 if as_given and not given.model else sigma2,
        "mean": lambda: process.mean,
        "constant": {
            "": lambda: process.mean * sum(lag_polynomial(ar)),
            "as the mean, which R's arima and statsmodels' ARIMA print as a constant": lambda: process.mean,
        },
        **{name: {_DIFFERENCED: x} if factors.differences else x for name, x in moments.items()},
        "filtered_autocovariance": lambda: [sigma2 * x for x in lagged_products([1, *ma])],
        "ma_weights": either(lambda side: Endless(partial(second_order.ma_weights, side, ma))),
        "ar_weights": either(lambda side: Endless(partial(ar_weights, side))),
        **root_quantities(given, "ar", [*factors.ar, *factors.differences]),
        **root_quantities(given, "ma", factors.ma),
        "spectral_density": spectral_density(given, factors, sigma2),
        "standard_errors": standard_errors(given, factors, sigma2),
        **forecast_quantities(given, {"": Forecaster(given, lambda: process)}),
        "stationary": either(lambda side: lambda: stable(_reduced(parameters._replace(ar=side)).ar)),
        "invertible": lambda: stable(negated(_reduced(parameters).ma)),
        **fit_errors(given, correlations),
    }


@kind("polynomial", "roots", "lead", "reflect")
def polynomial(given: Given) -> Quantities:
    found = needed(roots=given.roots)

    def coefficients() -> Vector:
        if given.reflect:
            return reflect_inside(given.lead, found, FUNCTIONS)
        return [given.lead * x for x in from_roots(found)]

    return {"coefficients": coefficients, "moduli": Unordered(lambda: moduli(found))}


@kind("correlation-error", "model_autocorrelation", "autocorrelation", "autocovariance")
def correlation_error(given: Given) -> Quantities:
    fitted = needed(model_autocorrelation=given.model_autocorrelation)
    if len(fitted) != len(sample_values_of(given)) or fitted[:1] != [1]:
        raise InputError("both lists must run from lag 0 to the same last lag.")
    return fit_errors(given, lambda last: fitted)


@kind("arithmetic", "formula", "values")
def arithmetic(given: Given) -> Quantities:
    formula = needed(formula=given.formula)
    evaluate = Arithmetic[Scalar](given.values, sqrt, Fraction)
    return {"value": lambda: evaluate(formula)}

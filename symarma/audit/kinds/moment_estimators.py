"""The estimators that are algebraic in the data, each in the variants that books and programs use."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial, reduce
from typing import Any, NamedTuple

from ...core import limits
from ...core.errors import InputError
from ...core.types import Scalar, Vector
from ...estimate.methods import innovations as by_innovations
from ...estimate.methods.autoregressive import burg_recursion
from ...estimate.methods.moments import moment_variances
from ...likelihood.chandrasekhar import exact_columns, predicted
from ...numeric.levinson import innovations_recursion, partial_correlations, step_up
from ...numeric.polynomials import lag_polynomial
from ...numeric.second_order import long_run_variance
from ...process.conventions import CONVENTIONS
from ...process.parameters import Parameters
from ..arithmetic.elementary import enclosed
from ..arithmetic.enclosures import ar_variances, solve_linear
from ..claims.given import Given, needed
from .covariances import identify
from .registry import Quantities
from .series import autoregression, centre_of, complete, covariances, present, require_varying

_R, _STATSMODELS, _BOTH = ("r",), ("statsmodels",), ("r", "statsmodels")


class MomentEstimate(NamedTuple):
    model: Parameters
    mean: Scalar
    error_variances: Callable[[], Vector]  # of ar, ma, and the mean or the constant


class Variant(NamedTuple):
    name: str
    software: tuple[str, ...]
    estimate: Callable[[int], MomentEstimate]  # takes the AR order
    variances: Callable[[int], Vector] = lambda _: ()  # for choosing an order: from 0 to this one


def _require_pure_ar(given: Given) -> None:
    if given.q:
        raise InputError(f"{given.method} is for pure AR models.", advice="Use q = 0, or another method.")


def _about_centre(given: Given, model: Parameters, variances: Callable[[], Vector]) -> MomentEstimate:
    """``variances`` are n times those of the coefficients."""

    def with_mean() -> Vector:
        of_mean = [long_run_variance(*model)] if given.mean is True or given.mean == "sample" else []
        return [x / Fraction(len(present(given))) for x in (*variances(), *of_mean)]

    return MomentEstimate(model, centre_of(given), with_mean)


def _levinson(given: Given, p: int, divisor: str | None = None) -> tuple[Vector, Vector]:
    """The Yule-Walker coefficients, and the variance at each order."""

    def formula(gamma: Vector) -> Vector:
        ar: Vector = reduce(step_up, partial_correlations(gamma)[1:], [])
        return [*ar, *innovations_recursion(gamma)[p:]]

    found = enclosed(formula, covariances(given, p, divisor))
    return found[:p], found[p:]


def _with_sample_errors(given: Given, model: Parameters, divisor: str | None = None) -> MomentEstimate:
    """The covariance σ²Γ⁻¹/n with the sample's own Γ, as R has it."""

    def variances() -> Vector:
        ar, own = _levinson(given, len(model.ar), divisor)
        return [x * model.sigma2 / own[-1] for x in ar_variances(ar)]

    return _about_centre(given, model, variances)


def generalized_moments(given: Given) -> Quantities:
    gamma = covariances(given, needed(p=given.p) + needed(q=given.q))
    require_varying(given)
    return identify(replace(given, autocovariance=gamma))


def _arma_moments(given: Given, _: int) -> MomentEstimate:
    solved = generalized_moments(replace(given, convention=CONVENTIONS["standard"]))
    model = Parameters(*(compute() for name in ("ar", "ma", "sigma2") if callable(compute := solved[name])))  # type: ignore[arg-type]
    return _about_centre(given, model, lambda: enclosed(moment_variances, model.ar, model.ma, 1)[:-1])


def yule_walker(given: Given) -> list[Variant]:
    if given.q and given.method == "moments":
        return [Variant("", (), partial(_arma_moments, given))]
    _require_pure_ar(given)
    solved = cache(partial(_levinson, given))

    def variant(
        name: str, software: tuple[str, ...], lost: int | None, divisor: str | None = None
    ) -> Variant:
        def estimate(p: int) -> MomentEstimate:
            (ar, variances), n = solved(p, divisor), len(present(given))
            factor = 1 if lost is None else Fraction(n, n - p - lost)
            return _with_sample_errors(given, Parameters(ar, [], variances[-1] * factor), divisor)

        return Variant(name, software, estimate, lambda most: solved(most, divisor)[1])

    variants = [
        variant("", _STATSMODELS, None),
        variant("with the variance times n/(n-p-1), as by R's ar.yw", _R, 1),
        variant("with the variance times n/(n-p)", (), 0),
    ]
    if given.divisor is None:
        variants.append(
            variant("with the divisor n-k, as by statsmodels' yule_walker", _STATSMODELS, None, "n-k")
        )
    return variants


def burg(given: Given) -> list[Variant]:
    _require_pure_ar(given)

    @cache
    def solved(p: int) -> Vector:
        """The coefficients, and then the two variances."""

        def formula(x: Vector) -> Vector:
            found = burg_recursion(x, p)
            return [*found.ar, found.sigma2, found.levinson_sigma2]

        limits.whole(p, "the order", len(complete(given)) - 1)
        mean = centre_of(given)
        return enclosed(formula, [x - mean for x in complete(given)])

    def variant(name: str, software: tuple[str, ...], place: int, from_sample: bool) -> Variant:
        def estimate(p: int) -> MomentEstimate:
            model = Parameters(solved(p)[:p], [], solved(p)[place])
            if from_sample:
                return _with_sample_errors(given, model)
            return _about_centre(given, model, lambda: ar_variances(model.ar))

        return Variant(name, software, estimate, lambda most: [solved(p)[place] for p in range(most + 1)])

    return [
        variant("", _STATSMODELS, -2, False),
        variant("with the variance from Levinson's recursion, as by R's ar.burg", _R, -1, True),
        variant("as by R's ar.burg with var.method = 2", _R, -2, True),
    ]


def innovations(given: Given) -> list[Variant]:
    q = needed(q=given.q)

    def estimate(recursions: int | None, from_residuals: bool, p: int) -> MomentEstimate:
        n, mean = len(complete(given)), centre_of(given)
        recursions = by_innovations.checked_recursions(recursions, n, p + q)

        def mean_square(ar: Vector, ma: Vector, one: Scalar, x: Vector) -> Vector:
            errors, _ = predicted(ar, x, columns := exact_columns(ar, ma, one, n), 0)
            return [sum(error**2 / column[0] for error, column in zip(errors, columns)) / n]

        found = enclosed(innovations_recursion, covariances(given, recursions))
        weights, sigma2 = found[:recursions], found[-1]
        ar = solve_linear(by_innovations.ar_equations(weights, p, q))
        ma = by_innovations.ma_from_weights(weights, ar, q)
        if from_residuals:
            (sigma2,) = enclosed(mean_square, ar, ma, 1, [x - mean for x in complete(given)])
        return _about_centre(
            given,
            Parameters(ar, ma, sigma2),
            lambda: enclosed(by_innovations.innovation_variances, ar, ma, 1)[:-1],
        )

    variants = [
        Variant("", (), partial(estimate, given.recursions, True)),
        Variant("with the variance of the last recursion", (), partial(estimate, given.recursions, False)),
    ]
    if given.recursions is None and not given.p:
        variants.append(
            Variant("with q recursions, as by statsmodels", _STATSMODELS, partial(estimate, q, False))
        )
    return variants


def least_squares(given: Given) -> list[Variant]:
    _require_pure_ar(given)
    solved, centre, has_constant = cache(partial(autoregression, given)), centre_of(given), given.mean is True

    def variant(
        name: str, software: tuple[str, ...], about: Any, constant: bool, unbiased: bool = False
    ) -> Variant:
        def estimate(p: int) -> MomentEstimate:
            coefficients, squares, rows, diagonal = solved(p, about, constant)
            ar, sigma2 = coefficients[:p], squares / (rows - unbiased * len(coefficients))
            mean = about + coefficients[p] / sum(lag_polynomial(ar)) if constant else about
            return MomentEstimate(Parameters(ar, [], sigma2), mean, lambda: [sigma2 * x for x in diagonal])

        def variances(most: int) -> Vector:
            return [x.squares / x.rows for x in (solved(p, about, constant) for p in range(most + 1))]

        return Variant(name, software, estimate, variances)

    about, corrected = 0 if has_constant else centre, "with the variance divided by its degrees of freedom"
    variants = [variant("", _BOTH, about, has_constant), variant(corrected, _BOTH, about, has_constant, True)]
    if has_constant:  # R's constant is that of the centred series, so its error differs
        variants.append(variant("as by R's ar.ols", _R, centre, True))
        variants.append(variant("about the sample mean, with no constant", _R, centre, False))
    return variants


ESTIMATORS: dict[str, Callable[[Given], list[Variant]]] = {
    "moments": yule_walker,
    "yule-walker": yule_walker,
    "burg": burg,
    "innovations": innovations,
    "ols": least_squares,
}

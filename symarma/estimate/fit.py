"""One entry point for all the estimators, and the way from their numbers to a model and named estimates."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Literal, TypedDict, Unpack, get_args

import numpy as np

from ..algebra.shape import Factor, Shape, period
from ..core.errors import InputError, choose
from ..core.numbers import exact_values
from ..core.output import FLOATS, Output
from ..core.series import has_formulas
from ..core.types import Number, NumbersLike, Vector
from ..likelihood.batched import SEARCHES, Criterion
from ..likelihood.design import Design, Seasonal
from ..numeric.polynomials import common_factor
from ..process.model import ARMA
from ..proof.optimum import check_limits, prove
from ..statistics.lagged_sums import Divisor
from .arguments import Mean, check_search_size, checked_design, parametrization_of
from .arguments import checked_spread as checked_spread
from .methods.autoregressive import burg, quasi_likelihood
from .methods.innovations import innovations
from .methods.moments import filtered_moments, moments
from .methods.tovstik import Rule, tovstik
from .observations import CheckedSeries, Missing, Regressors, observations
from .result import Estimate, Fit, LocalMaximum, Sample, StandardErrors
from .search.optimum import optimum as search

Method = Literal[
    "ml",
    "moments",
    "filtered-moments",
    "tovstik",
    "quasi-ml",
    "approximate-ml",
    "css",
    "uls",
    "burg",
    "innovations",
]
METHODS: tuple[Method, ...] = get_args(Method)
# These take a Sample. The others are SEARCHES.
_SOLVERS: dict[str, Callable[..., Estimate]] = {
    "moments": moments,
    "filtered-moments": filtered_moments,
    "tovstik": tovstik,
    "quasi-ml": partial(quasi_likelihood, False),
    "approximate-ml": partial(quasi_likelihood, True),
    "burg": burg,
    "innovations": innovations,
}
_GAP_BIAS = (
    "Least squares fills each gap with the value that fits best. With many gaps that biases the estimates; "
    "the method 'ml' has no such bias."
)


_OPTIONS = {name: list(inspect.signature(estimator).parameters)[1:] for name, estimator in _SOLVERS.items()}


def model_of(design: Design, estimates: Mapping[str, Number], output: Output = FLOATS) -> ARMA:
    """Plain orders give a plain model. Any other keeps its factors, and its fixed coefficients stay exact."""
    parametrization, sigma2 = design.parametrization, estimates["sigma2"]
    mean = estimates["mean"] if design.mean is None else output.rounded([design.mean])[0]
    values = [estimates[name] for name in parametrization.names]
    if parametrization.is_plain and not parametrization.lost:
        p = parametrization.order[0]
        return ARMA(values[:p], values[p:], sigma2, mean)
    shape = parametrization.shape
    ar, ma = shape.factors_at(exact_values(values))
    apart = tuple(_apart_from(parametrization.operator, tuple(factor), output) for factor in ma)
    return ARMA._from_factors(Shape((*shape.differences, *map(tuple, ar)), apart), sigma2, mean)


def _apart_from(differences: Vector, factor: Factor, output: Output) -> Factor:
    """An MA factor, with its roots moved out by less than its last digit if it shares one with a difference.

    A model cancels shared roots, and would lose the trend or the season that the difference carries.
    """
    if len(differences) == 1 or len(common_factor(differences, factor)) == 1:
        return factor
    shrink, step = 1 - Fraction(1, 10**output.digits), period(factor)
    return tuple(x * shrink ** (lag // step) for lag, x in enumerate(factor))


def grouped(design: Design, listed: Sequence[Number]) -> StandardErrors:
    """The keys past the first four are there only for the models that have such parameters."""
    errors = dict(zip(design.names, listed))

    ar, ma, *seasonal = (tuple(errors[x] for x in names) for names in design.parametrization.groups.values())
    found: StandardErrors = {"ar": ar, "ma": ma, "sigma2": errors["sigma2"], "mean": errors.get("mean", 0.0)}
    if design.parametrization.is_written:
        found["symbols"] = tuple(listed[: design.size])
    elif any(seasonal):
        found["seasonal_ar"], found["seasonal_ma"] = seasonal
    if design.columns:
        found["regressors"] = tuple(errors[name] for name in design.columns)
    return found


class FitOptions(TypedDict, total=False):
    """The keywords that `fit` hands to its method."""

    divisor: Divisor
    lags: int | None
    h: int | None
    rule: Rule
    recursions: int | None


def options_of(method: str) -> list[str]:
    if method == "yule-walker":
        raise InputError("Yule-Walker estimates are the method 'moments'.")
    return _OPTIONS.get(choose(method, METHODS, "method"), [])


def fit(
    series: NumbersLike,
    p: int | None = None,
    q: int | None = None,
    method: Method = "ml",
    mean: Mean = True,
    *,
    d: int = 0,
    seasonal: Seasonal | None = None,
    model: str | ARMA | None = None,
    regressors: Regressors | None = None,
    missing: Missing = "refuse",
    digits: int | None = None,
    **options: Unpack[FitOptions],
) -> Fit:
    """Estimate an ARMA model from a series, with any differences, seasonal factors and regressors.

    Parameters
    ----------
    series : array_like
        The observations, in order of time. A pandas Series with dates is put in that order.
    p, q : int
        The AR and MA orders. Give both, or else `model`.
    method : str
        "ml" is exact Gaussian maximum likelihood; "css" and "uls" are conditional and unconditional least
        squares. The rest take only orders and differences: the moment methods "moments", "filtered-moments",
        "tovstik" and "innovations", and for q = 0 "burg", "quasi-ml" and "approximate-ml".
    mean : bool, "drift" or number
        True to estimate the mean of a model without differences, False for zero, or its known value. The
        mean of a differenced series is zero, unless this is a number, or "drift" to estimate it.
    d : int
        The number of differences.
    seasonal : (P, D, Q, s), optional
        The seasonal AR order, differences and MA order, and the period.
    model : str or ARMA, optional
        In place of the orders, as in `ARMA.parse`. Its symbols are estimated, and its numbers are fixed.
    regressors : table, optional
        An array, a DataFrame or a dict of columns, with a row for each value. They are differenced too.
    missing : {"refuse", "allow"}
        Whether the series may hold NaN or None. The likelihood is then that of the observed values.
    digits : int, optional
        For "ml", "css" and "uls": prove a local optimum, and give the estimates, their standard errors and
        the log-likelihood as mpf values with this many digits. Otherwise the work is in float64.
    **options
        The moment methods take `divisor`, as in `sample_autocovariance`. "tovstik" also takes `lags`, the
        last sample covariance used (30 by default), and `h` and `rule`, as in `fit_covariances`.
        "innovations" takes `recursions` (17 by default).

    Returns
    -------
    Fit
        The model. Its `converged` and `notes` say how far to trust a search.

    Raises
    ------
    InputError
        If the series is malformed, constant or too short, its dates repeat, a known mean is absurdly far
        from it, a regressor adds nothing to the others, or the method does not take an option.
    LimitError
        If an order, the size of the design, or the work of a proof is past its limit.
    NoSolutionError, NotStationaryError
        If the equations of a moment or linear method have no solution, or no stationary one.
    PrecisionError
        If float64 cannot evaluate the likelihood, or `digits` cannot be proved, as at the unit circle or on
        a flat ridge.

    Notes
    -----
    "css" takes the first differenced values as given, as many as the AR order multiplied out, and earlier
    shocks as zero. "uls" minimises the exact likelihood's sum of squares. "ml" finds the mean and
    regressors by generalized least squares. "filtered-moments" takes the MA part from the AR-filtered
    series. "quasi-ml" and "approximate-ml" drop the likelihood's determinant, which makes the equations
    linear; the second scales each sum to n terms. For "burg", sigma2 is the mean square of the last errors,
    as with R's var.method = 2.

    A written model may state its mean or constant, as a number or a symbol; the estimate is always called
    "mean", and sigma2 is always estimated. A known mean must lie within 1e12 times the range of the series.
    Regressors from an array are named x1, x2, ...; pandas rows are matched by index. A masked value, or a
    gap in a regressor, is a gap. "ml" integrates gaps out, in time linear in the length; "css" and "uls"
    fill each with the value that fits best. Gaps that the differences leave undetermined are refused.
    Weekends, month ends and daylight saving are no gaps in the dates, but a skipped holiday is one. With
    `digits`, residuals, forecasts and `maxima` stay in float64.

    References
    ----------
    Taraskin (1998), Statistical analysis of autoregressive and moving-average time series,
    section 3.3 and equations (107)-(132).

    Tovstik (2023), Stationary reversible processes MA and ARMA, sections 4.2 and 4.3.

    Samara University course work (2018), variant 51, section 6.2, for "filtered-moments".

    Examples
    --------
    >>> import symarma as sa
    >>> x = sa.ARMA([0.6]).simulate(2000, seed=1)
    >>> round(sa.fit(x, 1, 0).model.ar[0], 1)
    0.6
    >>> list(sa.fit(x, model="(1 - a B) X = (1 + b B^3) e").estimates)
    ['a', 'b', 'mean', 'sigma2']
    """
    allowed = options_of(method)
    for name in options:
        if name not in allowed:
            raise InputError(
                f"method {method!r} has no option {name!r}; it takes: {', '.join(allowed) or 'none'}.",
                advice="Write the order as in fit(series, p, q, d=1)." if name == "order" else "",
            )
    parametrization, mean, notes = parametrization_of(p, q, d, seasonal, model, mean)
    data = observations(series, regressors, missing)
    design = checked_design(data, parametrization, mean)
    if digits is not None:
        check_provable(design, method, digits)
    found = fit_design(design, replace(data, notes=(*notes, *data.notes)), method, options)
    return found if digits is None else proved(found, digits)


def check_provable(design: Design, method: Method, digits: int) -> None:
    """Refuse before the search what the proof would refuse after it."""
    if method not in SEARCHES:
        raise InputError(f"method {method!r} takes no digits.", advice=f"Use one of: {', '.join(SEARCHES)}.")
    check_limits(design, method, digits)
    if any(map(has_formulas, (design.series, *design.columns.values()))):
        raise InputError("digits are proved for rational data only.", advice="Evaluate the formulas first.")


def proved(found: Fit, digits: int) -> Fit:
    """The fit of a search, refined and proved."""
    design = found._data
    proof = prove(design, found.method, np.array([*found.estimates.values()], float)[: design.size], digits)
    estimates = dict(zip(design.names, proof.estimates))
    return replace(
        found,
        model=model_of(design, estimates, Output.of((), digits)),
        converged=True,
        standard_errors=grouped(design, proof.errors),
        error_bound=proof.error_bound,
        _estimates=estimates,
        _errors=proof.errors,
        _loglikelihood=proof.loglikelihood,
    )


def fit_design(design: Design, data: CheckedSeries, method: Method, options: FitOptions) -> Fit:
    """The work of `fit`, on checked arguments."""
    found = _searched(design, method) if method in SEARCHES else _solved(design, method, options)
    errors = None if found._errors is None else grouped(design, found._errors)
    found = replace(found, standard_errors=errors, notes=(*found.notes, *data.notes))
    return Fit(
        **vars(found),
        method=method,
        parameters=len(design.names),
        series=data.floats,
        _design=design,
        _index=data.index,
        _name=data.name,
    )


def _searched(design: Design, method: Criterion) -> Estimate:
    check_search_size(design, method)
    given = design.parametrization.order[0]
    optimum = search(design, method)
    maxima = tuple(
        LocalMaximum(
            dict(zip(design.names, [*x.vector.tolist(), x.sigma2])),
            x.loglikelihood,
        )
        for x in optimum.maxima
    )
    estimates, errors = dict(maxima[0].estimates), None
    if optimum.covariance is not None:
        last = optimum.maxima[0].sigma2 * (2 / (design.n - given * (method == "css"))) ** 0.5
        errors = [*np.sqrt(optimum.covariance.diagonal()).tolist(), last]
    return Estimate(
        model_of(design, estimates),
        optimum.converged,
        notes=(*optimum.notes, _GAP_BIAS) if design.missing and method != "ml" else optimum.notes,
        maxima=maxima,
        _estimates=estimates,
        _errors=errors,
    )


def _solved(design: Design, method: Method, options: FitOptions) -> Estimate:
    if not design.is_plain:
        raise InputError(
            f"method {method!r} takes no seasonal factors, written model, regressors or missing values.",
            advice=f"Use one of: {', '.join(SEARCHES)}.",
        )
    free_mean = design.mean is None
    checked_spread(design.differenced(design.series))
    centre = float(design.y.mean()) if free_mean else 0.0
    found = _SOLVERS[method](Sample(design.y - centre, *design.parametrization.order, free_mean), **options)

    model, mean = found.model, [centre] * free_mean
    estimates = dict(zip(design.names, [*model.ar, *model.ma, *mean, model.sigma2]))
    return replace(found, model=model_of(design, estimates), _estimates=estimates)

"""The table of coefficients, and the variance, likelihood and criteria, by each known definition.

Where a number follows from others that are printed, it is computed from them, so it is checked with no data.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from ...core.errors import choose
from ...core.types import FloatArray
from ..claims.given import needed
from ..kinds.series import end_gaps
from .information import UNREPEATED
from .predictions import levels, polynomials, states
from .reading import Reading, Span, exactly, over
from .table import CRITERIA
from .view import View

_PENALTIES: dict[str, Callable[[int, FloatArray], FloatArray]] = {
    "aic": lambda k, n: np.full_like(n, 2 * k),  # known even where n is not
    "aicc": lambda k, n: 2 * k * n / np.maximum(n - k - 1, 1),
    "bic": lambda k, n: k * np.log(n),
    "hqic": lambda k, n: 2 * k * np.log(np.log(n)),
}
_LOG_TWO_PI = np.log(2 * np.pi)
# Steps that grow with each coefficient spoil a Hessian past this level, in units of σ, or this AR root.
_FAR_LEVEL, _PERSISTENT = 100, 0.98
_TINY = 1e-300
_SQUARES = ("standardised", "all standardised", "plain", "all plain", "without backforecasts")


def _n(reading: Reading) -> int:
    """How many values enter the likelihood."""
    view, design = reading.view, reading.context.design
    if view.has_own_maximum and design.missing:
        return view.n
    is_conditioned = view.start == "conditional" or (view.start == "exact" and view.method == "css")
    return design.n - design.parametrization.order[0] * is_conditioned


def _size(reading: Reading, topic: str = "size") -> Span:
    design, length = reading.context.design, len(reading.context.design.series)
    sizes = {"n": design.n, "observed length": length - len(design.missing), "with gaps": len(design.y)}
    inner = np.flatnonzero(~np.isnan(levels(design)))
    sizes["first to last"] = len(design.y) - length + int(np.ptp(inner)) + 1
    sizes["after the states"] = length - states(design)
    size = reading.pick(topic, sizes | {"length": length, "after conditioning": _n(reading)})
    if gaps := end_gaps(reading.context.given):
        size += reading.pick("gaps at the ends", {"left out": 0, "counted": gaps})
    return reading.count(size)


def _freedom(reading: Reading, topic: str = "freedom") -> Span:
    design, n, k = reading.context.design, _n(reading), len(reading.context.names)
    counts = {"n": n, "n - k": n - k, "n - k - 1": n - k - 1, "length - k": len(design.series) - k}
    counts |= {"n - AR and MA coefficients": n - design.size}
    return reading.count(
        reading.pick(topic, counts | {"differences": design.n, "differences - k": design.n - k})
    )


def _squares(reading: Reading, topic: str) -> Span:
    way = reading.choice(topic, _SQUARES)

    def measure(view: View) -> tuple[float, float]:
        errors, variances = view.found[1:3] if way.startswith("all") else view.counted(view.found)
        if way == "without backforecasts":
            errors = view.shocks[-view.n :]
        total = float(np.nansum(errors**2 / (variances if way.endswith("standardised") else 1)))
        if view.start == "exact" and view.method == "css":  # gaps are filled by least squares
            total = reading.context.surface.point(view.parameters).sigma2 * _n(reading)
        return total, total

    return reading.measured(measure)


def _sigma2(reading: Reading) -> Span:
    if (searched := reading.searched_variance()) is not None:
        return searched
    squares = _squares(reading, "squares") if reading.context.has_data else reading.known("sum_of_squares")
    return over(np.divide, squares, _freedom(reading, "divisor"))


def _loglikelihood(reading: Reading) -> Span:
    context = reading.context
    n, constants = context.design.n, {"without 2 pi": _LOG_TWO_PI, "without constants": _LOG_TWO_PI + 1}
    way = reading.choice("likelihood", ["full", "exact, at this variance", "on all differences", *constants])

    def measure(view: View) -> tuple[float, float]:
        if way == "exact, at this variance":
            return context.view("exact", view.parameters, context.information(view).sigma2).loglikelihood, n
        if way == "on all differences":
            return -n / 2 * (np.log(context.information(view).sigma2) + _LOG_TWO_PI + 1), n
        return view.loglikelihood + n / 2 * constants.get(way, 0), n

    return reading.measured(measure)


def _criterion(name: str, reading: Reading) -> Span:
    design, penalty, k = reading.context.design, _PENALTIES[name], len(reading.context.names)
    length, form = len(design.series), reading.choice("criteria", ())
    means = design.mean is None
    counts = {"k + 1": k + 1, "k": k, "k + 1, less the mean": k + 1 - means, "k, less the mean": k - means}
    count, n = reading.pick("count", counts), _size(reading)
    if "log variance" in form:
        logarithm = np.log(reading.known("sigma2"))
        if form.startswith("astsa"):
            olds = {
                "aic": 1 + 2 * k / length,
                "aicc": (length + k) / (length - k - 2 or np.nan),
                "bic": k * np.log(length) / length,
            }
            return over(np.add, logarithm, olds.get(name, np.nan) * reading.count(1))
        is_each, one = "per observation" in form, form.endswith("plus 1")
        return over(lambda x, n: (n * x + penalty(count, n)) / n**is_each + one, logarithm, n)
    height = reading.known("loglikelihood")
    if reading.choice("jacobian", ()) == "included":
        height = height + reading.context.log_jacobian
    if form.startswith("astsa"):  # it leaves σ² out of the correction
        differences = len(design.parametrization.shape.differences)
        m = reading.count({"n": design.n, "length": length}.get(form.split()[-1], length - differences))
        own = over(lambda m, n: 2 + penalty(k, m) if name == "aicc" else penalty(k + 1, n), m, n)
        return over(lambda own, height, m: (own - 2 * height) / m, own, height, m)
    total = over(lambda height, n: penalty(count, n) - 2 * height, height, n)
    return over(np.divide, total, n) if form == "per observation" else total


def _selected_order(reading: Reading) -> Span:
    """Each order is fitted by a search, so a choice that differs is no proof of a mistake."""
    penalty = _PENALTIES[choose(needed(criterion=reading.context.given.criterion), CRITERIA, "criterion")]
    extra = reading.pick("count", {"k + 1": 0, "k": -1, "k + 1, less the mean": -1, "k, less the mean": -2})
    n = _size(reading)[0]
    by_variance = reading.choice("selection", ["likelihood", "log variance"]) == "log variance"

    def score(order: tuple[int, int]) -> tuple[float, int]:
        count, height, sigma2 = reading.context.each_order[order]
        misfit = n * np.log(sigma2) if by_variance else -2 * height
        return (penalty(count + extra, n) + misfit).item(), sum(order)

    return np.tile(np.array(min(reading.context.each_order, key=score), float), (3, 1))


def _mean(view: View) -> float:
    design = view.design
    return float(view.parameters[design.size] if design.mean is None else design.mean)


def _constant(reading: Reading) -> Span:
    """R calls the mean the intercept, and statsmodels' ARIMA calls it the constant."""
    is_mean = reading.choice("constant", ["of the equation", "the mean"]) == "the mean"
    return reading.measured(lambda view: (_mean(view) * (is_mean or view.polynomials[0].sum()), 0), False)


def _has_constant_row(reading: Reading) -> bool:
    return (
        reading.context.design.mean is None and reading.choice("mean's row", ["mean", "constant"]) != "mean"
    )


def _has_sigma_row(reading: Reading) -> bool:
    return reading.choice("last row", ()) != "variance"


def _covariances(
    reading: Reading, form: Callable[[FloatArray], FloatArray], of_constant: bool = False
) -> Span:
    """``form`` takes the matrix to what is printed."""
    context, size = reading.context, len(reading.context.design.names)
    kind, n, place = reading.choice("information", ()), _n(reading), context.design.size
    factor = n / max(reading.pick("scaling", {"none": n, "n/(n - k)": n - size + 1, "n/(n - 1)": n - 1}), 1)

    def measure(view: View) -> tuple[FloatArray, FloatArray]:
        information, change = context.information(view), np.eye(size)
        matrix, stray = context.covariance(information, kind)
        if of_constant or _has_constant_row(reading):
            sums = polynomials(context.design, information.stencil)[0].sum(axis=1, keepdims=True)
            if reading.choice("constant's error", ()) == "delta method":
                change[place] = _mean(view) * information.slopes(sums)[:, 0]
            change[place, place] = sums[0, 0]
        if _has_sigma_row(reading):
            change[-1, -1] = 1 / (2 * np.sqrt(view.sigma2))
        matrix = factor * change @ matrix @ change.T
        roots = np.sqrt(abs(matrix.diagonal()))
        is_far = reading.profile.has_relative_steps and (
            view.level > _FAR_LEVEL or view.reaches("ar", _PERSISTENT)
        )
        stray += UNREPEATED * bool(is_far or (matrix.diagonal() < 0).any())
        # The variances grow and the covariances shrink, so that no correlation stays as it is.
        shift = 2 * (stray + reading.profile.stray) * np.outer(roots, roots) * (2 * np.eye(size) - 1)
        margin = abs(form(matrix + shift) - form(matrix))
        return form(matrix), margin / (reading.profile.rounding + view.rounding)

    return reading.measured(measure, size=len(form(np.eye(size))))


def _correlation(matrix: FloatArray) -> FloatArray:
    return np.ravel(matrix / np.sqrt(np.outer(matrix.diagonal(), matrix.diagonal())))


def _roots_of_diagonal(matrix: FloatArray) -> FloatArray:
    return np.sqrt(matrix.diagonal())


def _printed_covariances(reading: Reading) -> Span:
    span = _covariances(reading, np.ravel)
    if not reading.context.has_data:
        span[:, :: len(reading.context.design.names) + 1] = _errors(reading) ** 2
    return span


def _constant_error(reading: Reading) -> Span:
    if reading.context.design.mean is not None:
        return exactly(0)
    return _covariances(reading, _roots_of_diagonal, True)[:, [reading.context.design.size]]


def _errors(reading: Reading) -> Span:
    return np.maximum(reading.known("standard_errors"), _TINY)


def _estimates(reading: Reading) -> Span:
    """What stands in each row of the table."""
    span = reading.measured(lambda view: (view.parameters, 0), False)
    if _has_constant_row(reading):
        span[:, [reading.context.design.size]] = reading.known("constant")
    return np.hstack([span, reading.known("sigma" if _has_sigma_row(reading) else "sigma2")])


def _student_freedom(reading: Reading, is_student: bool) -> Span:
    return reading.known("degrees_of_freedom") if is_student else exactly(np.inf)


def quantile(reading: Reading, is_student: bool) -> Span:
    """How many standard errors a limit lies from its centre."""
    from scipy.special import stdtrit

    return stdtrit(_student_freedom(reading, is_student), float(1 + reading.context.given.level) / 2)


def _is_student(reading: Reading) -> bool:
    return reading.choice("law", ["normal", "Student"]) == "Student"


def _p_values(reading: Reading) -> Span:
    from scipy.special import stdtr

    z = reading.known("z_values")
    size = np.array([abs(z[0]), np.maximum(np.maximum(z[1], -z[2]), 0), np.maximum(-z[1], z[2])])
    span = over(
        lambda freedom, z: 2 * stdtr(freedom, -z), _student_freedom(reading, _is_student(reading)), size
    )
    span[:, -1] /= 1 + reading.choice("last row", ()).endswith("one-sided")
    return span


def _limit(side: int, reading: Reading) -> Span:
    reach = quantile(reading, _is_student(reading))
    span = over(lambda x, z, error: x + side * z * error, _estimates(reading), reach, _errors(reading))
    if reading.choice("last row", ()).endswith("one-sided"):
        span[:, -1] = np.maximum(span[:, -1], 0)
    return span


FORMULAS: dict[str, Callable[[Reading], Span]] = {
    "n": partial(_size, topic="printed size"),
    "degrees_of_freedom": _freedom,
    "sum_of_squares": partial(_squares, topic="printed squares"),
    "sigma2": _sigma2,
    "sigma": lambda reading: np.sqrt(np.maximum(reading.known("sigma2"), 0)),
    "loglikelihood": _loglikelihood,
    **{name: partial(_criterion, name) for name in CRITERIA},
    "selected_order": _selected_order,
    "constant": _constant,
    "constant_error": _constant_error,
    "standard_errors": partial(_covariances, form=_roots_of_diagonal),
    "covariances": _printed_covariances,
    "correlations": partial(_covariances, form=_correlation),
    "z_values": lambda reading: over(np.divide, _estimates(reading), _errors(reading)),
    "p_values": _p_values,
    "lower": partial(_limit, -1),
    "upper": partial(_limit, 1),
}

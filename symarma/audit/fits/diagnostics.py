"""The forecasts, residuals and roots of a fit, by each known definition."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ...core.errors import InputError, quoted
from ...core.types import FloatArray
from ...numeric.polynomials import lagged_products
from ...statistics.sample import gapped_correlations
from ..claims.given import needed
from .coefficients import quantile
from .predictions import continued, levels
from .reading import Reading, Span, exactly, over
from .table import FORECASTS, ROOTS
from .view import CONDITIONAL, View

_INVERSES: dict[str | None, Callable[[FloatArray], FloatArray]] = {
    "log": np.exp,
    "log10": partial(np.power, 10.0),
    "sqrt": lambda x: np.sign(x) * x**2,
}
_SCALES = ("as fitted", "transformed back")
_MEANS = ("median", "mean", "mean, to second order")
_MINITAB_QUANTILE = 4.5e-4  # the error of its rational approximation
_AMPLIFIED = 10  # what a sum of squared correlations makes of rounding
_ROOT_ROUNDING = 10  # in units of the filters' rounding: a double root keeps half the digits
_FAR = 1e100  # stands for a distance that is not finite, in matching roots
_RESIDUALS = ("all standardised", "standardised", "plain", "all plain")


def _is_transformed_back(reading: Reading, topic: str) -> bool:
    return bool(reading.context.given.transform) and reading.choice(topic, _SCALES) != _SCALES[0]


def _ahead(reading: Reading, of_errors: bool) -> Span:
    """On the fitted scale, the forecasts or else their variances over σ²."""
    context, names, groups = reading.context, list(reading.context.design.columns), reading.table.groups
    entries = [x for key in FORECASTS for x in groups.get(key, ())]
    steps = 1 + max(x.index for x in entries)
    future = np.zeros((len(names), steps))
    for row, name in zip(future, names if context.has_data else ()):
        values = context.given.future.get(name, ())[:steps]
        if any(x.index >= len(values) and x.quantity != "forecast_errors" for x in entries):
            raise InputError(f"the forecasts need a value of {quoted(name)} for each step, in given.future.")
        row[: len(values)] = values
    way = reading.choice("forecasts", ["filter", "psi weights", "recursion"])

    def measure(view: View) -> tuple[FloatArray, FloatArray]:
        if way == "filter" or (way == "psi weights" and not of_errors):
            start = (
                reading.choice("forecast start", ["exact", "R's"])
                if view.start in CONDITIONAL
                else view.start
            )
            found = context.ahead(
                context.view(start, view.parameters, view.stated_sigma2), steps, future.tobytes()
            )
        else:
            shocks = (
                np.zeros(1)
                if of_errors
                else np.nan_to_num(view.found.errors / np.sqrt(view.found.variances))[0]
            )
            found = continued(view.design, view.parameters, shocks, future)
        means, variances = found.means[0, -steps:], found.variances[0, -steps:]
        return (variances, variances) if of_errors else (means, abs(means) + np.sqrt(view.sigma2 * variances))

    return reading.measured(measure, way == "filter" or not of_errors, steps)


def _forecast(reading: Reading) -> Span:
    means = _ahead(reading, False)
    if not _is_transformed_back(reading, "scale"):
        return means
    return _centre(reading, means, reading.known("forecast_errors") ** 2)


def _centre(reading: Reading, means: FloatArray, variances: FloatArray | float) -> FloatArray:
    """Of a prediction, on the scale of the data."""
    transform, way = reading.context.given.transform, reading.choice("centre", _MEANS)
    medians, variances = _INVERSES[transform](means), variances * (way != "median")
    if transform == "sqrt":
        return medians + variances
    half = np.log(_INVERSES[transform](np.ones(1))) ** 2 * variances / 2
    return medians * (np.exp(half) if way == "mean" else 1 + half)


def _forecast_limit(side: int, reading: Reading) -> Span:
    way = reading.choice("quantile", ["normal", "to 3 places", "to 2 places", "to 0 places", "Student"])
    z = quantile(reading, way == "Student")
    if way.endswith("places"):
        z = z.round(int(way.split()[1]))
    elif way == "Minitab's":
        z = z + _MINITAB_QUANTILE * np.array([[0], [-1], [1]])
    is_back = _is_transformed_back(reading, "scale")
    means = _ahead(reading, False) if is_back else reading.known("forecast")
    span = over(lambda x, z, error: x + side * z * error, means, z, reading.known("forecast_errors"))
    return _INVERSES[reading.context.given.transform](span) if is_back else span


def _residuals(reading: Reading, view: View, topic: str) -> FloatArray:
    """They end with the series, and are NaN at its gaps."""
    way = reading.choice(topic, _RESIDUALS)
    if way.startswith("backforecast"):
        presample = view.design.parametrization.order[1] * way.endswith("presample")
        return view.shocks[-view.n - presample :]
    found = view.found.errors[0] / (np.sqrt(view.found.variances[0]) if "standardised" in way else 1)
    if not way.startswith("all"):
        found = found[view.used_up :]
    elif view.start == "conditional":  # R puts zeros at the start
        found = np.where(
            np.arange(len(found)) < view.used_up + view.design.parametrization.order[0], 0, found
        )
    present = np.flatnonzero(~np.isnan(found))
    if way.endswith("gaps filled") and len(present):
        return np.interp(np.arange(present[0], present[-1] + 1), present, found[present])
    return np.nan_to_num(found) if way.endswith("gaps zero") else found


def _lags(reading: Reading) -> int:
    lags, n = needed(lags=reading.context.given.lags), reading.context.design.n
    if not 0 < lags < n:
        raise InputError(f"lags must lie between 1 and {n - 1}, not {lags}.")
    return lags


def _statistic(is_ljung_box: bool, reading: Reading) -> Span:
    def measure(view: View) -> tuple[float, float]:
        residuals, steps = _residuals(reading, view, "residuals"), np.arange(1, _lags(reading) + 1)
        n, r, pairs = gapped_correlations(
            residuals, len(steps), not reading.choice("residuals", ()).endswith("not centred")
        )
        if view.design.missing and reading.choice("gaps", ["pairs", "R's"]) == "R's":
            r, pairs = r * n / (pairs + steps), n - 1.0 * steps
        total = float(np.sum(n * r**2 * ((n + 2) / np.maximum(pairs, 1) if is_ljung_box else 1)))
        return total, _AMPLIFIED * (1 + total)

    return reading.measured(measure)


def _test_freedom(reading: Reading) -> Span:
    own, everything = reading.context.design.size, len(reading.context.names)
    lost = reading.pick(
        "degrees lost", {"AR and MA coefficients": own, "none": 0, "all coefficients": everything}
    )
    return exactly(_lags(reading) - lost)


def _test_p(test: str, reading: Reading) -> Span:
    from scipy.special import chdtrc

    return over(chdtrc, reading.known(f"{test}_df"), np.maximum(reading.known(test), 0))


def _accuracy(name: str, reading: Reading) -> Span:
    is_back = _is_transformed_back(reading, "accuracy scale")
    sigma2 = reading.span("sigma2")[0] if is_back else 0.0

    def measure(view: View) -> tuple[float, float]:
        errors = _residuals(reading, view, "fitted values")
        series = levels(view.design)[-len(errors) :]
        if is_back:
            fitted = _centre(reading, series - errors, sigma2)
            series = _INVERSES[reading.context.given.transform](series)
            errors = series - fitted
        terms = {"rmse": errors**2, "mae": abs(errors), "mape": 100 * abs(errors / series)}[name]
        value = float(np.nansum(terms) / np.sum(~np.isnan(terms))) ** (0.5 if name == "rmse" else 1)
        return value, value

    return reading.measured(measure)


def _roots(key: str, reading: Reading) -> Span:
    """Each printed root is paired with a computed one of its own, in any order."""
    from scipy.optimize import linear_sum_assignment

    (side, part), parametrization = key.split("_"), reading.context.design.parametrization
    entries, width = reading.table.groups[key], 2 if part == "roots" else 1
    printed = np.zeros((entries[-1].index // width + 1, width))
    printed.flat[[x.index for x in entries]] = [x.printed.value for x in entries]
    rows = sorted({x.index // width for x in entries})
    way = reading.choice("polynomial", ["multiplied out", "with the differences", "by factor"])
    power = reading.pick("roots", {"of the lag polynomial": 1, "inverse": -1})

    def measure(view: View) -> tuple[FloatArray, FloatArray]:
        factors = [view.polynomials[side == "ma"]]
        if way == "with the differences" and side == "ar":
            factors.append(np.array(parametrization.operator, float))
        elif way == "by factor":
            sign = 1 if side == "ma" else -1
            factors = [np.append(1, sign * view.parameters[at]) for at in parametrization.places(side)]
        found = (
            np.array([z for x in factors if np.isfinite(x).all() for z in np.roots(x[::-1])], complex)
            ** power
        )
        turns = np.angle(found) / (2 * np.pi)
        if part == "frequencies":  # a negative real root is half a turn away in either direction
            signs = {
                "none": abs(turns),
                "signed": np.where(found.imag, turns, abs(turns)),
                "mirrored": np.where(found.imag, turns, -abs(turns)),
            }
            turns = reading.pick("signs", signs) * reading.pick(
                "angles", {"cycles": 1.0, "radians": 2 * np.pi, "degrees": 360.0}
            )
        columns = {
            "roots": [found.real, found.imag],
            "moduli": [abs(found)],
            "frequencies": [turns],
            "periods": [1 / abs(turns)],
        }
        values, paired = np.column_stack(columns[part]), np.full(printed.shape, np.nan)
        gaps = abs(printed[rows, None] - values).sum(axis=2)
        own, chosen = linear_sum_assignment(np.sqrt(np.nan_to_num(gaps, nan=_FAR, posinf=_FAR)))
        paired[np.array(rows)[own]] = values[chosen]
        return paired.ravel(), _ROOT_ROUNDING * (1 + abs(paired).sum(axis=1)).repeat(width)

    if len(rows) > parametrization.order[side == "ma"] + parametrization.lost * (side == "ar"):
        raise InputError(f"printed.{key} has more entries than this fit gives.")
    return reading.measured(measure, False)


def _filtered_autocovariance(reading: Reading) -> Span:
    shape = reading.measured(lambda view: (np.array(lagged_products(view.polynomials[1].tolist())), 1), False)
    return over(np.multiply, shape, reading.span("sigma2"))


FORMULAS: dict[str, Callable[[Reading], Span]] = {
    "forecast": _forecast,
    "forecast_errors": lambda reading: np.sqrt(
        _ahead(reading, True) * np.maximum(reading.known("sigma2"), 0)
    ),
    "forecast_lower": partial(_forecast_limit, -1),
    "forecast_upper": partial(_forecast_limit, 1),
    "ljung_box": partial(_statistic, True),
    "box_pierce": partial(_statistic, False),
    **{f"{test}_df": _test_freedom for test in ("ljung_box", "box_pierce")},
    **{f"{test}_p": partial(_test_p, test) for test in ("ljung_box", "box_pierce")},
    **{name: partial(_accuracy, name) for name in ("rmse", "mae", "mape")},
    **{key: partial(_roots, key) for key in ROOTS},
    "filtered_autocovariance": _filtered_autocovariance,
}

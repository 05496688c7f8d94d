"""Models as other sources write them: sign conventions, and the fitted results of statsmodels."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import factorial, prod
from typing import Any, Literal, NoReturn, TypeAlias

from ..algebra.shape import Factor, Shape
from ..core.errors import InputError, choose, quoted
from ..core.numbers import as_number, exact
from ..core.types import S
from ..numeric.polynomials import lag_polynomial, ma_polynomial, negated, normalized

ConventionName: TypeAlias = Literal["standard", "box-jenkins", "lag-polynomial", "tovstik", "samara"]

Result: TypeAlias = Any  # statsmodels has no types

_TREND_POWERS = {"n": (), "c": (0,), "t": (1,), "ct": (0, 1), "ctt": (0, 1, 2)}


@dataclass(frozen=True)
class Convention:
    """Each side is written either as coefficients or as a whole lag polynomial, leading term included."""

    ar_polynomial: bool = False
    ma_polynomial: bool = False
    ma_sign: int = 1
    unit_noise: bool = False  # the noise has variance 1, and the MA polynomial carries its scale

    def read(self, ar: Sequence[S], ma: Sequence[S], sigma2: S) -> tuple[Sequence[S], Sequence[S], S]:
        """The same parameters in the standard convention."""
        for name, whole, values in (("ar", self.ar_polynomial, ar), ("ma", self.ma_polynomial, ma)):
            if whole and values and values[0] == 0:
                raise InputError(
                    f"in this convention {name} starts with the lag-0 coefficient, which cannot be 0."
                )
        if self.ar_polynomial and ar:
            sigma2 = sigma2 / ar[0] ** 2
            ar = negated(normalized(ar)[1:])
        if self.ma_polynomial and ma:
            sigma2 = sigma2 * ma[0] ** 2
            ma = normalized(ma)[1:]
        return ar, [self.ma_sign * x for x in ma], sigma2

    def write_ar(self, ar: Sequence[S]) -> Sequence[S]:
        return lag_polynomial(ar) if self.ar_polynomial else ar

    def write_ma(self, ma: Sequence[S], sigma: S) -> Sequence[S]:
        written = [self.ma_sign * x for x in ma]
        if self.ma_polynomial:
            written = ma_polynomial(written)
        return [sigma * x for x in written] if self.unit_noise else written


CONVENTIONS: dict[ConventionName, Convention] = {
    "standard": Convention(),
    "box-jenkins": Convention(ma_sign=-1),
    "lag-polynomial": Convention(ar_polynomial=True, ma_polynomial=True),
    "tovstik": Convention(ar_polynomial=True, ma_polynomial=True, unit_noise=True),
    "samara": Convention(ma_polynomial=True, unit_noise=True),
}


def convention_named(name: object) -> Convention:
    return CONVENTIONS[choose(name, CONVENTIONS, "convention")]


def fitted_shape(result: Result) -> Shape:
    """The factors, the variance, and the mean of the differenced series, exactly."""
    kinds = {kind.__name__ for kind in type(getattr(result, "model", None)).__mro__}
    if not kinds & {"SARIMAX", "AutoReg"}:
        raise InputError(
            "expected a statsmodels ArmaProcess, or the result of fitting ARIMA, SARIMAX or AutoReg, "
            f"not {quoted(result)}."
        )
    values = list(map(_exact, result.params))
    if "AutoReg" in kinds:
        return _autoregression(result, values)
    return _state_space(result, values, trend_is_regression="ARIMA" in kinds)


def _exact(value: object) -> Fraction:
    return exact(as_number(value, "an estimate"))


def _refuse(what: str, advice: str = "Subtract that part from the series, and fit the rest.") -> NoReturn:
    raise InputError(f"an ARMA model cannot carry this result's {what}.", advice=advice)


def _refuse_regressors() -> NoReturn:
    _refuse("regressors", "Fit it with symarma.fit(..., regressors=), which keeps them.")


def _factor(terms: Iterable[tuple[int, Fraction | int]], sign: int) -> Factor:
    by_lag = {0: Fraction(1), **{int(lag): Fraction(sign * x) for lag, x in terms}}
    return tuple(by_lag.get(lag, Fraction(0)) for lag in range(max(by_lag) + 1))


def _trend_powers(trend: str | Sequence[int] | None) -> Sequence[int]:
    if trend is None or isinstance(trend, str):
        return _TREND_POWERS[trend or "n"]
    return [power for power, used in enumerate(trend) if used]


def _mean_of_intercept(trend: dict[int, Fraction], ar_factors: Sequence[Factor]) -> Fraction:
    """For φ(B) W = trend + noise."""
    if any(trend):
        _refuse("time trend")
    if not trend.get(0):
        return Fraction(0)
    if not (gain := prod(map(sum, ar_factors))):
        _refuse("constant beside an estimated unit root", "Give the root as a difference.")
    return trend[0] / gain


def _autoregression(result: Result, values: list[Fraction]) -> Shape:
    model = result.model
    powers, lags = _trend_powers(model.trend), model.ar_lags or []
    if model.seasonal or model.deterministic is not None:
        _refuse("seasonal dummies or deterministic terms")
    if len(values) != len(powers) + len(lags):
        _refuse_regressors()
    ar = (_factor(zip(lags, values[len(powers) :]), -1),)
    return Shape(ar, (), _exact(result.sigma2), _mean_of_intercept(dict(zip(powers, values)), ar))


def _state_space(result: Result, values: list[Fraction], trend_is_regression: bool) -> Shape:
    model = result.model
    powers = _trend_powers(model.trend)
    if model.exog is not None and model.exog.shape[1] > (len(powers) if trend_is_regression else 0):
        _refuse_regressors()
    if model.measurement_error:
        _refuse("measurement error", "Fit it without, and add the noise to the model: ARMA + ARMA.")
    trend, named = dict(zip(powers, values)), dict(zip(model.param_names, values))

    def factor(prefix: str, sign: int) -> Factor:
        lags = [name.removeprefix(prefix) for name in named if name.startswith(prefix)]
        return _factor(((int(lag), named[prefix + lag]) for lag in lags), sign)

    ar, ma = (factor("ar.L", -1), factor("ar.S.L", -1)), (factor("ma.L", 1), factor("ma.S.L", 1))
    _, seasonal_d, _, period = model.seasonal_order
    steps = [1] * int(model.order[1]) + [int(period)] * int(seasonal_d)
    if not trend_is_regression:
        mean = _mean_of_intercept(trend, ar)
    elif max(trend, default=0) > len(steps):
        _refuse("time trend")
    else:  # each difference at lag s takes t^k to s k t^(k - 1) and lower powers
        mean = trend.get(len(steps), Fraction(0)) * factorial(len(steps)) * prod(steps)
    sigma2 = _exact(result.scale) if model.concentrate_scale else named["sigma2"]
    return Shape((*(_factor([(step, 1)], -1) for step in steps), *ar), ma, sigma2, mean)

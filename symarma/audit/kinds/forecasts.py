"""The forecasts of a known model, their errors and their intervals, by each common definition."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import accumulate, product, takewhile

from ...core.errors import InputError, NotStationaryError
from ...core.types import Scalar, Vector
from ...likelihood.chandrasekhar import conditional_forecasts, exact_columns, predicted
from ...likelihood.innovations import Process
from ...numeric.affine import sqrt
from ...numeric.polynomials import (
    applied,
    dot,
    lag_polynomial,
    multiply,
    negated,
    normalized,
    pad,
    series_quotient,
)
from ...numeric.second_order import ma_weights
from ..arithmetic.elementary import enclosed, exp, log, normal_reach
from ..arithmetic.enclosures import stable
from ..claims.given import Given
from .registry import Defined, Endless, joined
from .series import observed

_FROM_ZERO_NOISE = "by the recursion that starts from zero noise"
_FROM_THE_MEAN = "by the recursion that starts from values at the mean"
_PSI_WEIGHTS = "with the errors from the psi weights"
_INVERSES: dict[str, Callable[[Scalar], Scalar]] = {
    "log": exp,
    "log10": lambda x: exp(x * log(10)),
    "sqrt": lambda x: x**2,
}
_FILTER_PRODUCTS = 4  # for each value of the series and entry of the state

Steps = Callable[[int], Vector]  # takes the index of the last step


class Forecaster:
    def __init__(self, given: Given, process: Callable[[], Process]) -> None:
        self.given, self.process = given, cache(process)
        self.exact = cache(self._predict)

    def centres(self, last: int) -> Vector:
        return self.exact(last)[0]

    def errors(self, last: int) -> Vector:
        return self.exact(last)[1]

    def conditional(self, last: int, from_the_mean: bool = False) -> Vector:
        ar, ma, *_ = self.process()
        x = [*pad([], len(ar) * from_the_mean), *self._deviations()]
        if len(x) < len(ar):
            raise InputError(f"these forecasts need {len(ar) - len(x)} more values of the series.")
        return self._levels(enclosed(partial(conditional_forecasts, steps=last + 1), ar, ma, x))

    def psi_errors(self, last: int) -> Vector:
        ar, ma, sigma2, _, differences = self.process()
        psi = ma_weights(negated(multiply(lag_polynomial(ar), differences)[1:]), ma, last)
        return [sqrt(sigma2 * total) for total in accumulate(x**2 for x in psi)]

    def products(self, last: int) -> int:
        """About how many the forecasts take, where they run through the whole series."""
        ar, ma, *_ = self.process()
        if not ma or not self.given.has_series:
            return 0
        return (_FILTER_PRODUCTS * len(observed(self.given)) + last**2) * (len(ar) + len(ma) + 1)

    def _predict(self, last: int) -> tuple[Vector, Vector]:
        ar, ma, sigma2, _, differences = self.process()
        x, steps = self._deviations(), last + 1
        if not ma and len(x) >= len(ar):  # the last p values then say all that the past can
            return self.conditional(last), self.psi_errors(last)
        if not stable(ar):
            raise NotStationaryError("the model is not stationary.")

        def formula(ar: Vector, ma: Vector, one: Scalar, x: Vector) -> Vector:
            columns, operator = (
                exact_columns(ar, ma, one, len(x) + steps),
                multiply(lag_polynomial(ar), differences),
            )
            squares: list[Scalar] = [0] * steps
            for j, column in enumerate(columns[len(x) :]):
                weights = series_quotient(normalized(column), operator, steps - j)
                squares[j:] = [total + column[0] * weight**2 for total, weight in zip(squares[j:], weights)]
            return [*predicted(ar, x, columns, steps)[1], *squares]

        values = enclosed(formula, ar, ma, 1, x)
        return self._levels(values[:steps]), [sqrt(sigma2 * square) for square in values[steps:]]

    def _history(self) -> Sequence[Fraction]:
        """The values that the forecasts depend on."""
        ar, ma, *_, differences = self.process()
        series, d = observed(self.given), len(differences) - 1
        recent = [x for x in takewhile(lambda x: x is not None, series[::-1]) if x is not None]
        if not ma and len(recent) >= len(ar) + d:
            return recent[: len(ar) + d][::-1]
        if len(recent) < sum(x is not None for x in series):
            raise InputError("these forecasts depend on values that are missing.", advice="Use a fit claim.")
        if len(recent) < d:
            raise InputError(f"forecasts after these differences need at least {d} values of the series.")
        return recent[::-1]

    def _deviations(self) -> Vector:
        *_, mean, differences = self.process()
        return [x - mean for x in applied(differences, self._history())]

    def _levels(self, deviations: Vector) -> Vector:
        *_, mean, differences = self.process()
        path: list[Scalar] = list(self._history())
        for deviation in deviations:
            path.append(mean + deviation - dot(differences[1:], path[: -len(differences) : -1]))
        return path[-len(deviations) :]


def _quantiles(level: Fraction) -> dict[str, Scalar]:
    """The exact one, and those of printed tables."""
    places = (2, 3, 0) if level == Fraction(95, 100) else (2, 3)  # books round 1.96 to 2
    tables = [round(normal_reach(level).centre, k) for k in places]
    return {"": normal_reach(level), **{f"with {float(z):g} as the quantile": z for z in tables}}


def forecast_quantities(given: Given, models: dict[str, Forecaster]) -> dict[str, Defined]:
    """``models`` names the ways of estimating the model."""
    found: dict[str, Defined] = defaultdict(dict)
    scales: dict[str, Callable[[Scalar], Scalar]] = {"": lambda x: x}
    if given.transform:
        scales["on the scale of the data"] = _INVERSES[given.transform]
    quantiles = _quantiles(given.level)
    for (title, model), (scale, convert) in product(models.items(), scales.items()):
        ways: dict[str, tuple[Steps, Steps]] = {
            "": (model.centres, model.errors),
            _PSI_WEIGHTS: (model.centres, model.psi_errors),
            _FROM_ZERO_NOISE: (cache(model.conditional), model.psi_errors),
            _FROM_THE_MEAN: (cache(partial(model.conditional, from_the_mean=True)), model.psi_errors),
        }
        for way, (centres, errors) in ways.items():
            name, shifted = joined(title, way, scale), partial(_shifted, centres, errors, convert)
            if way != _PSI_WEIGHTS:
                found["forecast"][name] = Endless(partial(shifted, 0), model.products)
            if not scale and way in (("", _PSI_WEIGHTS) if given.has_series else (_PSI_WEIGHTS,)):
                found["forecast_errors"][name if given.has_series else title] = Endless(
                    errors, model.products
                )
            for table, z in quantiles.items():
                found["forecast_lower"][joined(name, table)] = Endless(partial(shifted, -z), model.products)
                found["forecast_upper"][joined(name, table)] = Endless(partial(shifted, z), model.products)
    return found


def _shifted(
    centres: Steps, errors: Steps, convert: Callable[[Scalar], Scalar], z: Scalar, last: int
) -> Vector:
    """The forecasts plus z standard errors."""
    if z == 0:
        return list(map(convert, centres(last)))
    return [convert(x + z * error) for x, error in zip(centres(last), errors(last))]

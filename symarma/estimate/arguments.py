"""From the arguments of `fit` to a design in which every parameter can be estimated."""

import random
from collections import Counter
from fractions import Fraction
from typing import Literal, TypeAlias

import numpy as np

from ..algebra.rings import solve_exactly
from ..algebra.shape import Shape, shape_of
from ..core import limits
from ..core.containers import as_list
from ..core.errors import InputError, quoted
from ..core.numbers import as_number, exact, to_sympy
from ..core.output import FLOATS, nearest_floats
from ..core.series import as_floats
from ..core.types import FloatArray, NumberLike
from ..likelihood.design import NOT_SEASONAL, Design, Parametrization, Seasonal
from ..likelihood.gaps import bridge
from ..numeric.polynomials import dot
from ..process.model import ARMA
from ..statistics.sample import require_variation
from .observations import CheckedSeries
from .result import OrderTooLargeError

Mean: TypeAlias = bool | Literal["drift"] | NumberLike

_PROBE_BITS = 32
_ROWS_PER_BAND = 16  # of a complex LU factorization, whose band the gaps may double
SPARE_VALUES = 2  # beyond one for each parameter; with fewer, AICc is undefined and orders cannot be compared
_SMALLEST_SPREAD, _LARGEST_SPREAD = 1e-154, 1e154  # their squares are at the ends of float64
_FARTHEST_MEAN = 1e12  # in ranges of the series; there the values keep four digits
_ROUNDING_SHARE = 1e-13  # what is left of a column that others explain, beside its largest value


def parametrization_of_orders(p: object, q: object, d: object, seasonal: Seasonal | None) -> Parametrization:
    p, q = limits.whole(p, "p", limits.FIT_ORDER), limits.whole(q, "q", limits.FIT_ORDER)
    d = limits.whole(d, "d", limits.DIFFERENCES)
    if seasonal is None:
        return Parametrization.of_orders(p, q, d, NOT_SEASONAL)
    items = as_list(seasonal, "seasonal")
    if len(items) != len(NOT_SEASONAL):
        raise InputError(f"seasonal must be (P, D, Q, s), such as (0, 1, 1, 12), not {quoted(seasonal)}.")
    most = {"P": limits.FIT_ORDER, "D": limits.DIFFERENCES, "Q": limits.FIT_ORDER}
    ar, sums, ma = (limits.whole(x, f"the seasonal {name}", most[name]) for name, x in zip(most, items))
    s = limits.whole(
        items[-1], "the seasonal period s", limits.EXPANDED_ORDER, least=2 if ar + sums + ma else 0
    )
    _check_size(p + q + ar + ma, max(p + d + (ar + sums) * s, q + ma * s))
    return Parametrization.of_orders(p, q, d, (ar, sums, ma, max(s, 1)))


def parametrization_of(
    p: int | None, q: int | None, d: int, seasonal: Seasonal | None, model: str | ARMA | None, mean: Mean
) -> tuple[Parametrization, Mean, tuple[str, ...]]:
    """Also the ``mean`` argument that a model's own mean amounts to, and notes for the fit."""
    if model is None:
        if p is None or q is None:
            raise InputError("a fit needs both orders, p and q, or else a model.")
        return parametrization_of_orders(p, q, d, seasonal), mean, ()
    if any(x is not None for x in (p, q, seasonal)) or d != 0:
        raise InputError(
            "a model states its own orders and differences.", advice="Leave out p, q, d and seasonal."
        )
    shape = shape_of(ARMA.parse(model) if isinstance(model, str) else model)
    sides = (shape.ar_factors, shape.ma_factors)
    _check_size(len(shape.symbols), max(sum(len(factor) - 1 for factor in side) for side in sides))
    for name, value in (("sigma2", shape.sigma2), ("mean", shape.mean)):
        symbols = to_sympy(value).free_symbols
        if symbols and symbols <= set(shape.symbols):
            raise InputError(
                f"the model's {name}, {quoted(value)}, is tied to its coefficients, which a fit cannot do.",
                advice="Give it a symbol of its own, or leave it out.",
            )
    notes: tuple[str, ...] = ()
    if shape.sigma2 != 1 and to_sympy(shape.sigma2).is_number:
        notes = ("The model's own sigma2 was not used: a fit always estimates it.",)
    parametrization = Parametrization.of_shape(shape)
    _require_separate_symbols(parametrization)
    return parametrization, _mean_of(shape, mean), notes


def _require_separate_symbols(parametrization: Parametrization) -> None:
    """The Jacobian has full rank at a random point just when it has that almost everywhere."""
    count, generator = len(parametrization.names), random.Random(0)
    point = [Fraction(generator.getrandbits(_PROBE_BITS), 2**_PROBE_BITS) for _ in range(count)]
    columns = list(zip(*parametrization.jacobian(point)))
    if solve_exactly([[*(dot(a, b) for b in columns), 0] for a in columns]) is None:
        raise InputError(
            "some of the model's symbols act only together, so no series can tell their values.",
            advice="Fix one of them, or write one symbol for the combination.",
        )


def _mean_of(shape: Shape, mean: Mean) -> Mean:
    if shape.mean == 0:
        return mean
    if mean is not True:
        raise InputError("the mean is given twice: in the model, and by mean=.")
    if to_sympy(shape.mean).is_number:
        return shape.mean
    return "drift" if shape.differences else True


def _check_size(parameters: int, order: int) -> None:
    limits.whole(parameters, "the number of free coefficients", limits.FREE_PARAMETERS)
    limits.whole(order, "the order of the model, multiplied out,", limits.EXPANDED_ORDER)


def check_search_size(design: Design, method: str) -> None:
    """A search filters the mean, the series, each regressor and each gap, and lags the MA part's response."""
    p, q = design.parametrization.order
    if method == "css" and not design.is_plain and design.n - p < len(design.names):
        raise OrderTooLargeError(f"the series is too short: css takes its first {p} values as given.")
    band = max(p, q) + len(design.parametrization.operator)
    for_gaps = _ROWS_PER_BAND * band if design.has_many_gaps else len(design.missing)
    rows = 2 + len(design.columns) + for_gaps + (max(p, q) if q else 1)
    limits.whole(
        len(design.series),
        "the length of the series for a search with this model",
        limits.SEARCH_CELLS // rows,
        advice="Use a part of the series, or the method 'moments'.",
    )


def known_mean(mean: Mean, differenced: bool) -> Fraction | None:
    """The mean that the argument of `fit` states, or None if it is to be estimated."""
    if isinstance(mean, bool | np.bool_):
        return None if mean and not differenced else Fraction(0)
    if not (isinstance(mean, str) and mean == "drift"):
        return exact(as_number(mean, "mean"))
    if not differenced:
        raise InputError(
            "a drift is the mean of a differenced series, and this model has no differences.",
            advice="For a trend, pass the time as a regressor.",
        )
    return None


def checked_spread(x: FloatArray) -> float:
    """The range of a series, which must vary by amounts that float64 can square."""
    require_variation(x)
    with np.errstate(all="ignore"):
        spread = float(np.ptp(x))
    if not _SMALLEST_SPREAD < spread < _LARGEST_SPREAD:
        raise InputError("the variance of the series is outside the range of float64.", advice="Rescale it.")
    return spread


def checked_design(
    data: CheckedSeries, parametrization: Parametrization, mean: Mean, spare: int = 0
) -> Design:
    lost = parametrization.lost
    known = known_mean(mean, differenced=lost > 0)
    design = Design(parametrization, data.values, known, data.columns, data.missing)
    for name, count in Counter([*parametrization.names, *data.columns, "mean", "sigma2"]).items():
        if count > 1:
            raise InputError(f"the name {quoted(name)} is taken by another parameter.", advice="Rename it.")
    needed = lost + max(len(design.names) + spare, max(parametrization.order) + 1)
    present = len(data.values) - len(data.missing)
    if present < needed:
        what = "ARMA({},{})".format(*parametrization.order) if design.is_plain and not lost else "this model"
        raise OrderTooLargeError(
            f"the series is too short: {what} needs at least {needed} values, not {present}."
        )
    checked_spread(as_floats(data.values))
    if known is not None:
        _require_near(design.differenced(data.values), known)
    if lost or data.columns:
        _require_independent(design)
    return design


def _require_near(x: FloatArray, mean: Fraction) -> None:
    reach = min(_FARTHEST_MEAN * (np.ptp(x) or abs(x[0])), _LARGEST_SPREAD)
    if abs(mean - exact(float(x[0]))) > reach:
        raise InputError(
            "the mean given is so far from the series that float64 would lose the values beside it.",
            advice=f"The series lies between {x.min():.6g} and {x.max():.6g}; check the mean.",
        )
    FLOATS.rounded([mean])


def _require_independent(design: Design) -> None:
    """Each regressor must add something to those before it, and together they must leave something of y."""
    sizes = [abs(as_floats(x)).max() or 1.0 for x in (*design.columns.values(), design.series)]
    sizes = [1.0, *sizes] if design.mean is None else sizes
    scaled = np.column_stack([design.regressors, design.y]) / sizes
    if design.missing:
        differences = nearest_floats(design.parametrization.operator)
        scaled = bridge(scaled, np.ones((1, len(scaled))), np.zeros(0), differences, design.missing).scores
    left = abs(np.linalg.qr(scaled[~np.isnan(scaled[:, 0])])[1].diagonal())
    lost = left <= _ROUNDING_SHARE * np.sqrt(len(scaled))
    for name, is_lost in zip(design.regressor_names, lost):
        if is_lost:
            raise InputError(
                f"the regressor {quoted(name)} cannot be estimated: after any differences, and where the "
                "series is observed, it is zero or a combination of the mean and the regressors before it.",
                advice="Leave it out.",
            )
    if lost[-1]:
        raise InputError("the differences and regressors leave nothing of the series but rounding errors.")

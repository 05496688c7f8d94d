"""The series and the regressors that a claim names, and their moments, as exact numbers."""

import math
from collections.abc import Mapping, Sequence
from decimal import Decimal, localcontext
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ...core import limits
from ...core.errors import InputError, choose, quoted, warn
from ...core.numbers import exact
from ...core.types import ArrayPair, Scalar, Vector
from ...io.reading import read_observations
from ...numeric.linear import eliminate_symmetric, symmetric
from ...numeric.polynomials import integer_multiple, product
from ...statistics.lagged_sums import DIVISORS, Divisor
from ...statistics.sample import require_variation
from ..arithmetic.elementary import enclosed
from ..claims.given import Given, needed, remembered

SERIES_KEYS = ("data", "series", "column", "label", "decimal", "difference", "transform")
_TRANSFORMS = {"log": Decimal.ln, "log10": Decimal.log10, "sqrt": Decimal.sqrt}
_TRANSFORM_DIGITS = 60

OBSERVED = "the number of observed values"  # a divisor that differs from "n" only where there are gaps


class _FileColumn(NamedTuple):
    lines: list[int]
    values: list[Fraction | None]
    end_gaps: int  # missing values that were left out at its ends


@remembered
def observed(given: Given) -> Sequence[Fraction | None]:
    """The series after ``transform`` and ``difference``, with None at its gaps. ``d`` is not applied."""
    values = _column(given, given.column).values if given.data else needed(data=None, series=given.series)
    if given.transform:
        values = [None if x is None else _transformed(x, given.transform) for x in values]
    return with_differences(values, [1] * given.difference)


def end_gaps(given: Given) -> int:
    return _column(given, given.column).end_gaps if given.data else 0


def with_differences(x: Sequence[Fraction | None], lags: Sequence[int]) -> Sequence[Fraction | None]:
    for lag in lags:
        x = [None if a is None or b is None else b - a for a, b in zip(x, x[lag:])]
    return x


def regressors_of(given: Given) -> Mapping[str, Sequence[Fraction]]:
    """Each regressor by name, with a value for each of ``observed``. They are never transformed."""
    if not given.regressors:
        return {}
    if given.difference:
        raise InputError("difference would not apply to the regressors.", advice="Use d in its place.")
    if not isinstance(given.regressors, Mapping):
        return {name: _regressor_in_data(given, name) for name in given.regressors}
    length = len(observed(given))
    for name, values in given.regressors.items():
        if len(values) != length:
            raise InputError(f"the regressor {quoted(name)} has {len(values)} values, the series {length}.")
    return given.regressors


def _regressor_in_data(given: Given, name: str) -> list[Any]:  # of fractions
    if given.data is None:
        raise InputError(
            "regressors names columns, but there is no data file.",
            advice="Give a table of lists, such as regressors = { year = [1, 2, 3] }.",
        )
    # The reader drops missing values at the ends of a column, so rows are matched by their lines.
    lines, column = _column(given, given.column).lines, _column(given, name)
    by_line = dict(zip(column.lines, column.values))
    for line in lines:
        if by_line.get(line) is None:
            raise InputError(f"the regressor {quoted(name)} has no value on line {line}.")
    return list(map(by_line.get, lines))


@remembered
def _column(given: Given, column: str | int | None) -> _FileColumn:
    read = read_observations(
        needed(data=given.data), column, given.decimal, label=given.label, missing="allow"
    )
    limits.whole(len(read.values), "the length of a series in a claim", limits.EXACT_SERIES_LENGTH)
    warn(*read.notes)
    return _FileColumn(
        list(read.lines),
        [None if math.isnan(x) else exact(x) for x in read.values.tolist()],
        read.end_gaps,
    )


def _transformed(value: Fraction, transform: str) -> Fraction:
    if value < 0 or (value == 0 and transform != "sqrt"):
        raise InputError(f"the series holds {float(value):g}, which has no {transform}.")
    with localcontext(prec=_TRANSFORM_DIGITS):
        return Fraction(_TRANSFORMS[transform](Decimal(value.numerator) / value.denominator))


def difference_operator(given: Given) -> list[int]:
    """The lag polynomial of ``d`` and of the seasonal differences."""
    ar, count, ma, period = given.seasonal or (0, 0, 0, 2)
    if ar or ma or period < 2:
        raise InputError(
            "here seasonal gives differences alone: write [0, D, 0, s], with s at least 2.",
            advice="Seasonal factors belong in the text of a model, or in a likelihood fit.",
        )
    return product([[1, -1]] * given.d + [[1, *[0] * (period - 1), -1]] * count)


@remembered
def differenced(given: Given) -> Sequence[Fraction | None]:
    difference_operator(given)  # refuses seasonal factors
    _, count, _, period = given.seasonal or (0, 0, 0, 0)
    return with_differences(observed(given), [1] * given.d + [period] * count)


@remembered
def present(given: Given) -> Sequence[Fraction]:
    if not (series := [x for x in differenced(given) if x is not None]):
        raise InputError("the series is empty, or no value is left after its differences.")
    return series


def complete(given: Given) -> Sequence[Fraction]:
    if len(present(given)) < len(differenced(given)):
        raise InputError("the series has missing values, and this claim needs every value.")
    return present(given)


@remembered
def require_varying(given: Given) -> None:
    require_variation(np.array(present(given)))


@remembered
def sample_mean(given: Given) -> Fraction:
    return sum(present(given)) / Fraction(len(present(given)))


def divisor_of(given: Given) -> Divisor:
    return choose(given.divisor or "n", DIVISORS, "divisor")


def centre_of(given: Given) -> Scalar:
    """The mean that is known, or else the sample's."""
    if given.mean is True or given.mean == "sample":
        return sample_mean(given)
    return Fraction(0) if given.mean is False else given.mean


@remembered
def _integers(given: Given) -> tuple[np.ndarray, np.ndarray, int]:
    """The numerators with 0 at the gaps, where there are values, and the common denominator."""
    x = differenced(given)
    numerators, unit = integer_multiple([value or 0 for value in x])
    return np.array(numerators, object), np.array([value is not None for value in x]), unit


def lagged_pairs(given: Given, lag: int) -> ArrayPair:
    """The later and the earlier numerators, wherever both are observed."""
    x, seen, _ = _integers(given)
    end = max(len(x) - lag, 0)
    both = seen[lag:] & seen[:end]
    return x[lag:][both], x[:end][both]


@remembered
def _lagged_sums(given: Given, lag: int) -> tuple[Fraction, Fraction, int]:
    """Over the pairs at this lag: the sum of their products, that of their values, and their number."""
    (a, b), unit = lagged_pairs(given, lag), _integers(given)[2]
    return Fraction(a.dot(b), unit**2), Fraction(a.sum() + b.sum(), unit), len(a)


def covariances(given: Given, last: int, divisor: str | None = None) -> Vector:
    """With gaps, n at lag k stands for k plus the number of pairs, as in R's acf with na.pass."""
    divisor = divisor or divisor_of(given)
    mean, n, length = centre_of(given), len(present(given)), len(differenced(given))
    if last >= length:
        raise InputError(f"a series of {length} values is too short for lag {last}.")
    found = []
    for lag in range(last + 1):
        products, values, pairs = _lagged_sums(given, lag)
        counts = {"n": pairs + lag, "n-1": pairs + lag - 1, "n-k": pairs, "n-k-1": pairs - 1, OBSERVED: n}
        if not pairs or counts[divisor] < 1:
            raise InputError(f"the series is too short for lag {lag} with the divisor {divisor!r}.")
        found.append((products - mean * values + pairs * mean**2) / counts[divisor])
    return found


class Regression(NamedTuple):
    """The coefficients are those of lags 1 to p, and then of the constant if there is one."""

    coefficients: Vector
    squares: Scalar  # of the residuals
    rows: int
    inverse_diagonal: Vector  # of the normal matrix


def require_rows(given: Given, p: int, constant: bool) -> None:
    if len(complete(given)) <= 2 * p + constant:
        raise InputError(f"the series is too short for a regression on {p} earlier values.")


@remembered
def _column_products(given: Given, p: int) -> list[list[Fraction]]:
    """Of the series at lags 0 to p, and a constant."""
    x, _, unit = _integers(given)
    columns = [*(x[p - j : len(x) - j] for j in range(p + 1)), np.full(len(x) - p, unit, object)]
    return symmetric(lambda i, j: Fraction(columns[i].dot(columns[j]), unit**2), p + 2)


def autoregression(given: Given, p: int, mean: Scalar, constant: bool) -> Regression:
    """Least squares for the series less this mean, on p earlier values and perhaps a constant."""
    require_rows(given, p, constant)
    sums, rows, size = _column_products(given, p), len(complete(given)) - p, p + constant
    shifts, totals = [mean] * (p + 1) + [0], sums[-1]
    places = [*range(1, size + 1), 0]  # the series itself goes last
    centred = [
        [sums[i][j] - shifts[i] * totals[j] - shifts[j] * (totals[i] - rows * shifts[i]) for j in places]
        for i in places
    ]

    def formula(*matrix: Vector) -> Vector:
        *others, last = eliminate_symmetric(matrix, size)[0]
        return [*last, *(-row[i] for i, row in enumerate(others))]

    found = enclosed(formula, *centred)
    return Regression(found[:size], found[size], rows, found[size + 1 :])

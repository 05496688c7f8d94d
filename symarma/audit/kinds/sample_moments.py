"""The exact moments of a claim's series, which may have gaps and a rounded mean."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...core.errors import InputError, choose
from ...core.polynomials import dot, integer_multiple, product
from ...core.types import Scalar, Vector
from ...statistics.sample import DIVISORS, Divisor, require_variation
from ..arithmetic.positive import solve_positive
from ..claims.given import Given
from .series import observed

OBSERVED = "the number of observed values"  # a divisor that differs from "n" only where there are gaps


def difference_operator(given: Given) -> list[int]:
    """The lag polynomial of ``d`` and of the seasonal differences."""
    ar, count, ma, period = given.seasonal or (0, 0, 0, 2)
    if ar or ma or period < 2:
        raise InputError(
            "here seasonal gives differences alone: write [0, D, 0, s], with s at least 2.",
            advice="Seasonal factors belong in the text of a model, or in a likelihood fit.",
        )
    return product([[1, -1]] * given.d + [[1, *[0] * (period - 1), -1]] * count)


def differenced(given: Given) -> Sequence[Fraction | None]:
    if "differenced" not in given.memory:
        difference_operator(given)
        _, count, _, period = given.seasonal or (0, 0, 0, 0)
        x = observed(given)
        for lag in [1] * given.d + [period] * count:
            x = [None if a is None or b is None else b - a for a, b in zip(x, x[lag:])]
        given.memory["differenced"] = x
    series: Sequence[Fraction | None] = given.memory["differenced"]
    return series


def present(given: Given) -> Sequence[Fraction]:
    if "present" not in given.memory:
        given.memory["present"] = [x for x in differenced(given) if x is not None]
    series: Sequence[Fraction] = given.memory["present"]
    if not series:
        raise InputError("the series is empty, or no value is left after its differences.")
    return series


def complete(given: Given) -> Sequence[Fraction]:
    if len(present(given)) < len(differenced(given)):
        raise InputError("the series has missing values, and this claim needs every value.")
    return present(given)


def require_varying(given: Given) -> None:
    if "varies" not in given.memory:
        require_variation(np.array(present(given)))
        given.memory["varies"] = True


def sample_mean(given: Given) -> Fraction:
    if "sample mean" not in given.memory:
        given.memory["sample mean"] = sum(present(given)) / Fraction(len(present(given)))
    mean: Fraction = given.memory["sample mean"]
    return mean


def divisor_of(given: Given) -> Divisor:
    return choose(given.divisor or "n", DIVISORS, "divisor")


def centre_of(given: Given) -> Scalar:
    """The mean that is known, or else the sample's."""
    if given.mean is True or given.mean == "sample":
        return sample_mean(given)
    return Fraction(0) if given.mean is False else given.mean


def _integers(given: Given) -> tuple[np.ndarray, np.ndarray, int]:
    """The numerators with 0 at the gaps, where there are values, and the common denominator."""
    if "integers" not in given.memory:
        x = differenced(given)
        numerators, unit = integer_multiple([value or 0 for value in x])
        given.memory["integers"] = np.array(numerators, object), np.array([v is not None for v in x]), unit
    found: tuple[np.ndarray, np.ndarray, int] = given.memory["integers"]
    return found


def _lagged_sums(given: Given, lag: int) -> tuple[Fraction, Fraction, int]:
    """Over the pairs at this lag: the sum of their products, that of their values, and their number."""
    if ("sums", lag) not in given.memory:
        x, seen, unit = _integers(given)
        both = seen[lag:] & seen[: len(x) - lag]
        a, b = x[lag:][both], x[: len(x) - lag][both]
        given.memory["sums", lag] = Fraction(a.dot(b), unit**2), Fraction(a.sum() + b.sum(), unit), len(a)
    sums: tuple[Fraction, Fraction, int] = given.memory["sums", lag]
    return sums


def covariances(given: Given, last: int, divisor: str | None = None) -> Vector:
    """With gaps, n at lag k stands for k plus the number of pairs, as in R's acf with na.pass."""
    divisor = divisor or divisor_of(given)
    mean, n, length = centre_of(given), len(present(given)), len(differenced(given))
    if last >= length:
        raise InputError(f"a series of {length} values is too short for lag {last}.")
    first = sample_mean(given)
    step = mean - first  # a rounded mean then enters by its small deviation alone
    found = []
    for lag in range(last + 1):
        products, values, pairs = _lagged_sums(given, lag)
        counts = {"n": pairs + lag, "n-1": pairs + lag - 1, "n-k": pairs, "n-k-1": pairs - 1, OBSERVED: n}
        if not pairs or counts[divisor] < 1:
            raise InputError(f"the series is too short for lag {lag} with the divisor {divisor!r}.")
        total = products - first * values + pairs * first**2
        found.append((total + step * (2 * pairs * first - values) + pairs * step**2) / counts[divisor])
    return found


class Regression(NamedTuple):
    """The coefficients are those of lags 1 to p, and then of the constant if there is one."""

    coefficients: Vector
    squares: Scalar  # of the residuals
    rows: int
    normal_matrix: list[Vector]


def autoregression(given: Given, p: int, mean: Scalar | None = None) -> Regression:
    """Least squares on p earlier values: about this mean, or else with a constant."""
    rows = len(complete(given)) - p
    if rows <= p + (mean is None):
        raise InputError(f"the series is too short for a regression on {p} earlier values.")
    if ("products", p) not in given.memory:
        x, _, unit = _integers(given)
        columns = np.array([*(x[p - k : len(x) - k] for k in range(p + 1)), [unit] * rows], object)
        given.memory["products", p] = (columns @ columns.T / Fraction(unit**2)).tolist()
    sums = given.memory["products", p]
    if mean is not None:
        lags, totals = range(p + 1), sums[-1]
        sums = [[sums[i][j] - mean * (totals[i] + totals[j] - rows * mean) for j in lags] for i in lags]
    matrix: list[Vector] = [row[1:] for row in sums[1:]]
    coefficients = solve_positive(matrix, [sums[0][1:]])[0]
    return Regression(coefficients, sums[0][0] - dot(coefficients, sums[0][1:]), rows, matrix)

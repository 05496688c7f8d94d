"""Claims about a published series: its statistics, its estimates, its inversions. Data count as exact."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

import numpy as np

from ...core import limits
from ...core.errors import InputError
from ...core.types import Scalar, Vector
from ...numeric import levinson, second_order
from ...numeric.affine import centre, sqrt
from ...numeric.polynomials import pad
from ...statistics import inversions as counting
from ...statistics import sample as statistics
from ..arithmetic.elementary import enclosed
from ..claims.given import Given, needed
from .covariances import portmanteau
from .fit import approximate
from .numeric import kind
from .registry import UNKNOWN, Defined, Endless, Offered, Quantities
from .series import (
    OBSERVED,
    SERIES_KEYS,
    autoregression,
    centre_of,
    complete,
    covariances,
    differenced,
    divisor_of,
    lagged_pairs,
    present,
    require_rows,
    require_varying,
    sample_mean,
)

_OF_OBSERVED = f"with {OBSERVED} as the divisor"
# The definitions of correlations that each program is known to use.
_USED_BY = {"r": [""], "statsmodels": ["", "with the divisor n-k", _OF_OBSERVED, "by regression"]}


def _divisors(given: Given) -> dict[str, str]:
    """By the name of each definition."""
    if given.divisor:
        return {"": divisor_of(given)}
    found = {"": "n"} | {f"with the divisor {x}": x for x in ("n-1", "n-k", "n-k-1")}
    if len(present(given)) < len(differenced(given)):
        found[_OF_OBSERVED] = OBSERVED
    return found


def _pearson(given: Given, last: int) -> Vector:
    """The ordinary correlation of the pairs at each lag."""
    found = []
    for lag in range(last + 1):
        a, b = lagged_pairs(given, lag)
        ab, aa, bb = (len(u) * u.dot(v) - u.sum() * v.sum() for u, v in ((a, b), (a, a), (b, b)))
        if not aa * bb:
            raise InputError(f"the pairs at lag {lag} do not vary.")
        found.append(sqrt(Fraction(ab**2, aa * bb)) * (1 if ab > 0 else -1))
    return found


@kind("sample", *SERIES_KEYS, "d", "seasonal", "divisor", "mean", "software", "lags", "p", "q")
def sample(given: Given) -> Offered:
    x, divisors = present(given), _divisors(given)

    def correlations(divisor: str | None, last: int) -> Vector:
        found = covariances(given, last, divisor)
        require_varying(given)
        return [1, *second_order.correlations(found)[1:]]

    def partial_correlations(divisor: str, last: int) -> Vector:
        try:
            return enclosed(levinson.partial_correlations, correlations(divisor, last))
        except ZeroDivisionError:
            raise InputError(
                "the sample correlations are singular.", advice="Use fewer lags, or divisor 'n'."
            ) from None

    def by_regression(last: int) -> Vector:
        """A regression for each lag costs the fourth power of the last, so later lags are left unknown."""
        constant, known = given.mean is True, min(last, limits.CLAIM_ORDER)
        require_rows(given, last, constant)
        found = [
            autoregression(given, k + 1, centre_of(given), constant).coefficients[k] for k in range(known)
        ]
        return pad([1, *found], last + 1, UNKNOWN)

    def at_lag_zero(finish: Callable[[Scalar], Scalar]) -> Defined:
        def value(divisor: str) -> Scalar:
            return finish(covariances(given, 0, divisor)[0])

        return {name: partial(value, divisor) for name, divisor in divisors.items()}

    def by_lag(compute: Callable[[str, int], Vector], others: Defined) -> Defined:
        found: Defined = {name: Endless(partial(compute, divisor)) for name, divisor in divisors.items()}
        found |= {} if given.divisor else others
        return {name: x for name, x in found.items() if name in _USED_BY.get(str(given.software), found)}

    pearson: Defined = {"as the ordinary correlation of the lagged pairs": Endless(partial(_pearson, given))}
    return {
        "n": lambda: len(x),
        "mean": lambda: sample_mean(given),
        "variance": at_lag_zero(lambda variance: variance),
        "standard_deviation": at_lag_zero(sqrt),
        "autocovariance": by_lag(lambda divisor, last: covariances(given, last, divisor), {}),
        "autocorrelation": by_lag(correlations, pearson if given.mean is True else {}),
        "partial_autocorrelation": by_lag(partial_correlations, {"by regression": Endless(by_regression)}),
        "correlation_interval": lambda: statistics.correlation_interval(
            complete(given), divisor=divisor_of(given)
        ),
        **portmanteau(given, partial(correlations, None), lambda: len(x)),
    }


@kind("inversions", *SERIES_KEYS)
def inversions(given: Given) -> Quantities:
    x = complete(given)
    return {
        "count": lambda: counting.count_inversions(np.array(x)),
        "counts": Endless(lambda last: [sum(a > b for b in x[i:]) for i, a in enumerate(x[: last + 1])]),
        "p_value": lambda: approximate(counting.inversion_test(x).p_value),
    }


@kind("inversion-points", "n", "levels")
def inversion_points(given: Given) -> Quantities:
    n, levels = (
        limits.whole(needed(n=given.n), "given.n", limits.CLAIM_INVERSION_LENGTH),
        needed(levels=given.levels),
    )
    if not all(isinstance(level, Fraction) and 0 < level < 1 for level in levels):
        raise InputError('levels must lie between 0 and 1, and be listed in exact = ["levels"].')
    return {"points": lambda: counting.percentage_points(n, list(map(centre, levels)))}

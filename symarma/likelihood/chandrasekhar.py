"""Forecasts of a series with mean 0 and unit noise, in any arithmetic.

After the AR filter, started from rest, the series is a moving average of its prediction errors. Column t
holds the weights of error t in the values from t on, times its variance.
"""

from collections.abc import Sequence

from ..core.types import S
from ..numeric.levinson import schur_steps
from ..numeric.linear import Matrix
from ..numeric.polynomials import (
    ONE,
    lag_polynomial,
    ma_polynomial,
    multiply,
    negated,
    pad,
    series_quotient,
)
from ..numeric.second_order import autocovariances


def exact_columns(ar: Sequence[S], ma: Sequence[S], one: S, count: int) -> Matrix[S]:
    """For the best linear predictions. Schur's steps are the Chandrasekhar form of Kalman's filter."""
    length = max(len(ar), len(ma) + 1)
    gamma = autocovariances(ar, ma, one, length)
    top, bottom = (multiply(x, lag_polynomial(ar))[:length] for x in (gamma[1:], gamma))
    return [bottom, *(column for _, column in schur_steps(top, bottom, count - 1))]


def predicted(ar: Sequence[S], x: Sequence[S], columns: Matrix[S], steps: int) -> tuple[list[S], list[S]]:
    """The error one step ahead for each value, and the forecasts."""
    n, a = len(x), lag_polynomial(ar)
    rest = pad(multiply(x, a), n + steps)
    for t, (variance, *later) in enumerate(columns[:n]):
        weight = rest[t] / variance
        for k, entry in zip(range(t + 1, n + steps), later):
            rest[k] = rest[k] - weight * entry
    return rest[:n], series_quotient(negated(rest[n:]), a, steps)


def conditional_forecasts(ar: Sequence[S], ma: Sequence[S], x: Sequence[S], steps: int) -> list[S]:
    """The textbook's recursion: the noise is 0 in the future, and at the first p values."""
    return predicted(ar, x, [[ONE]] * len(ar) + [ma_polynomial(ma)] * len(x), steps)[1]

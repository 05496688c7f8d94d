"""Tovstik's (2023) estimator, sections 4.2 and 4.3.

For each h, least squares on the Yule-Walker equations of lags q+1..h gives the AR part. The filtered
covariances are factorized, or handed to her fallback rules, and the result is rescaled to the sample
variance. The h with the least correlation error, her equation (44), wins.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, get_args

import numpy as np

from ...algebra.rings import solve_exactly
from ...core import limits
from ...core.errors import InputError, NoSolutionError, NotStationaryError, PrecisionError, choose
from ...core.numbers import exact
from ...core.output import Output, nearest_floats
from ...core.progress import progress
from ...core.series import rational, read_covariances
from ...core.types import NumbersLike, Vector
from ...derive.solvers.stages import ar_system
from ...numeric.enclosures import rational_values
from ...numeric.polynomials import (
    convolved,
    dot,
    filtered,
    integer_multiple,
    lag_polynomial,
    lagged_products,
    normalized,
    trim,
)
from ...numeric.precision import square_root
from ...numeric.roots import is_stable
from ...numeric.second_order import autocovariances, correlations
from ...process.model import ARMA
from ...process.rounding import rounded_model
from ...proof.certificate import Enclosure
from ...solve import fallback
from ...solve.approximate import Rule as ApproximationRule
from ...solve.approximate import approximate_factor
from ...solve.factorize import enclose_factor
from ...statistics.lagged_sums import Divisor
from ...statistics.sample import TOVSTIK_LAGS, mean_squared_error, sample_autocovariance, usable_lags
from ..result import Estimate, Fit, OrderTooLargeError, Sample

Rule = Literal["best", ApproximationRule, "none"]

_EXISTENCE_BITS = 8  # any enclosure proves that a factor exists
_RANKING_BITS = 40
_GUARD_BITS = 64
_GUARD_DIGITS = 2
_MOST_DIGITS = limits.APPROXIMATION_DIGITS + 30  # with room for the guard bits


def tovstik(
    sample: Sample, divisor: Divisor = "n", lags: int | None = None, h: int | None = None, rule: Rule = "best"
) -> Estimate:
    if lags is None:
        lags = max(usable_lags(TOVSTIK_LAGS, len(sample.x)), sample.p + sample.q)
    return _estimate(
        sample_autocovariance(sample.x, lags, divisor, mean=0), sample.p, sample.q, None, h, rule
    )


def fit_covariances(
    autocovariance: NumbersLike,
    p: int,
    q: int,
    digits: int | None = None,
    *,
    h: int | None = None,
    rule: Rule = "best",
) -> Fit:
    """Tovstik's estimator, from sample autocovariances alone.

    Least squares on the Yule-Walker equations of lags q + 1 to h gives the AR part, and the filtered
    covariances give the MA part. The model is rescaled to the variance given.

    Parameters
    ----------
    autocovariance : array_like
        From lag 0 to at least lag p + q. The correlation error is taken over all of them.
    p, q : int
        The AR and MA orders.
    digits : int, optional
        Return mpf values with this many digits.
    h : int, optional
        The last lag of the least squares. By default, the one with the least correlation error.
    rule : {"best", "largest-real-part", "largest-modulus", "nearest", "none"}
        What stands in where no MA part exists: a rule of `factorize_approximate`, the "best" of the two
        that start with "largest", or "none". Using one adds a note to the fit.

    Returns
    -------
    Fit
        The model, with `h` and `correlation_error`. It has no series, and so no likelihood.

    Raises
    ------
    InputError
        If the covariances are malformed or too few, or h is out of range.
    LimitError
        If an order is past its limit.
    NotStationaryError
        If the AR part is unstable or singular at every h.
    NoSolutionError
        If no MA part exists, and the rule gives none.

    References
    ----------
    Tovstik (2023), Stationary reversible processes MA and ARMA, sections 4.2 and 4.3.

    Examples
    --------
    >>> import symarma as sa
    >>> sa.fit_covariances([4.0, 2.0, 1.0], 1, 0).model.ar
    (0.5,)
    """
    p, q = limits.whole(p, "p", limits.FIT_ORDER), limits.whole(q, "q", limits.FIT_ORDER)
    found = _estimate(autocovariance, p, q, digits, h, rule)
    return Fit(**vars(found), method="tovstik", parameters=p + q + 1, series=None)


@dataclass(frozen=True)
class _ModelAtH:
    h: int
    ar: list[Fraction]
    covariances: list[Fraction]
    rule: ApproximationRule | None

    def factor(self, bits: int) -> Enclosure:
        if self.rule is None:
            return enclose_factor(self.covariances, bits)
        digits = bits * 3 // 10  # a bit is about 0.3 digits
        limits.whole(digits, "digits for an approximation", _MOST_DIGITS)
        return Enclosure(
            approximate_factor(self.covariances, self.rule, digits + _GUARD_DIGITS), Fraction(0), False
        )


def _rules(covariances: list[Fraction], rule: Rule) -> Sequence[ApproximationRule | None]:
    """None if the covariances have a factor, and otherwise the rules that may stand in."""
    with suppress(NoSolutionError):
        enclose_factor(covariances, _EXISTENCE_BITS)
        return [None]
    if rule == "nearest":
        return [rule]
    if rule != "none" and len(trim(covariances)) - 1 <= limits.BACK_SUBSTITUTION_ORDER:
        with suppress(NoSolutionError):
            fallback.check_applicable(trim(covariances))
            return [name for name in fallback.RULES if rule in (name, "best")]
    return []


def _ranked(
    ar_parts: list[tuple[int, list[Fraction]]], gamma: list[Fraction], q: int, rule: Rule
) -> list[_ModelAtH]:
    """Each AR part with each MA part that goes with it, the least correlation error first."""
    target = nearest_floats(correlations(gamma)).tolist()
    scored = []
    for h, ar in progress(ar_parts, "finding the MA part at each h"):
        covariances = filtered(lag_polynomial(ar), gamma, q + 1)
        if covariances[0] <= 0:
            continue
        for name in _rules(covariances, rule):
            candidate = _ModelAtH(h, ar, covariances, name)
            with suppress(NoSolutionError, PrecisionError, ZeroDivisionError):
                ma = [float(x) for x in normalized(candidate.factor(_RANKING_BITS).values)[1:]]
                fitted = correlations(autocovariances(list(map(float, ar)), ma, 1.0, len(gamma) - 1))
                error = np.nan_to_num(mean_squared_error(fitted, target), nan=np.inf)
                scored.append((error, candidate))
    return [candidate for _, candidate in sorted(scored, key=lambda entry: entry[0])]


def _estimate(
    autocovariance: NumbersLike, p: int, q: int, digits: int | None, h: int | None, rule: Rule
) -> Estimate:
    choose(rule, get_args(Rule), "rule")
    values, output = read_covariances(autocovariance, digits)
    gamma = rational(values, "Tovstik's estimator")
    last = len(gamma) - 1
    if h is not None and not p + q <= limits.whole(h, "h", limits.ORDER) <= last:
        raise InputError(f"h must lie between p + q = {p + q} and the last lag, {last}; got {h}.")
    if last < p + q:
        raise OrderTooLargeError(
            f"ARMA({p},{q}) needs autocovariances to lag {p + q}; got them to lag {last}."
        )
    if h is not None:
        tried = [h]
    elif p:
        tried = list(range(p + q, last + 1))
    else:
        tried = [q]  # without an AR part, every h gives the same model
    (integers, _), ar_parts = integer_multiple(gamma), []
    for lag in progress(tried, "fitting the AR part at each h"):  # the least squares of her (37), exactly
        columns = list(zip(*ar_system(integers[: lag + 1], p, q)))
        ar = solve_exactly([[dot(a, b) for b in columns] for a in columns[:-1]])
        if ar is not None and is_stable(lag_polynomial(ar)):
            ar_parts.append((lag, ar))
    if not ar_parts:
        raise NotStationaryError(
            f"for ARMA({p},{q}) the AR part is unstable or singular at every h tried.",
            advice="Try another order.",
        )
    for candidate in _ranked(ar_parts, gamma, q, rule):
        with suppress(NoSolutionError):
            return _finish(candidate, gamma, output)
    raise NoSolutionError(
        f"no moment solution for ARMA({p},{q}): "
        "at every h with a stable AR part the filtered covariances have no real factor, "
        f"and the rule {rule!r} gives none.",
        advice="Try rule='nearest', or another order.",
    )


def _finish(candidate: _ModelAtH, gamma: list[Fraction], output: Output) -> Estimate:
    """The winner at full precision, rescaled to the sample variance by her equation (41)."""
    found = candidate.factor(output.bits + _GUARD_BITS)
    ma_side = candidate.covariances if candidate.rule is None else lagged_products(found.values)
    inputs, finer = (candidate.ar, ma_side, correlations(gamma)), Output("mpf", output.digits + _GUARD_DIGITS)
    variance, squared = map(
        exact, rational_values(_variance_and_squared_error, inputs, finer, "the correlation error")
    )
    model = rounded_model(
        candidate.ar, lambda bits: found if bits == output.bits else candidate.factor(bits), output
    )
    (sigma2,) = output.rounded([found.values[0] ** 2 * gamma[0] / variance])

    notes = (f"No MA part has the filtered covariances; the rule {candidate.rule!r} gave an approximation.",)
    return Estimate(
        ARMA(model.ar, model.ma, sigma2),
        notes=notes if candidate.rule else (),
        h=candidate.h,
        correlation_error=square_root(squared, output),
    )


def _variance_and_squared_error(ar: Vector, ma_side: Vector, target: Vector) -> Vector:
    """Of the model whose MA side has these covariances. Exact fractions would grow with every lag."""
    fitted = convolved(
        ma_side, autocovariances(ar, (), target[0], len(target) + len(ma_side) - 2), len(target)
    )
    return [fitted[0], mean_squared_error(correlations(fitted), target)]

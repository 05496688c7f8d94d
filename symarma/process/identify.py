"""The ARMA model that has given autocovariances, in numbers or as formulas."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import chain
from typing import Literal, TypeAlias, get_args

import sympy

from ..algebra.determinant import Det
from ..algebra.formulas import has_symbols, vanishes, written_size
from ..algebra.rings import Ring, common_denominator
from ..algebra.tidy import factored
from ..core import limits
from ..core.containers import as_list
from ..core.errors import InputError, LimitError, NoSolutionError, NotStationaryError, choose, quoted, warn
from ..core.floats import rounding_of
from ..core.numbers import from_sympy, is_formula, list_text
from ..core.output import Output
from ..core.series import read_covariances
from ..core.types import NumbersLike, S
from ..derive.estimators import CLOSED_FORM_ORDER
from ..derive.solvers.routes import route_of
from ..derive.solvers.stages import Solution, Solve, by_route, rounding_error, solve_values, stationary_ar
from ..derive.systems import yule_walker
from ..numeric.linear import determinant, null_vector
from ..numeric.polynomials import dot, lag_polynomial, negated, normalized, trim
from ..numeric.second_order import lag_rows
from ..numeric.sensitivity import warn_of_rounding
from ..proof.certificate import Enclosure
from ..solve.factorize import enclose_factor
from ..solve.rounded import rounded_factor, summation_rounding
from ..solve.symbolic import factor_formulas, read_formulas
from .model import ARMA
from .parameters import roots_outside
from .rounding import rounded_model

IdentifyMethod: TypeAlias = Literal["auto", "tovstik", "yule-walker"]
METHODS: tuple[IdentifyMethod, ...] = get_args(IdentifyMethod)

_SHORT_TERMS = 40  # the longest polynomial that is written out
_SHORT_NODES = 600  # formulas this small are kept without trying determinants

# The AR coefficients, and the covariances of the MA part as these times a positive scale.
Stages = tuple[list[sympy.Expr], list[sympy.Expr], sympy.Expr]


def identify(
    autocovariance: NumbersLike, p: int, q: int, digits: int | None = None, method: IdentifyMethod = "auto"
) -> ARMA:
    """Find the stationary, invertible ARMA(p, q) that has the given autocovariances.

    The linear step is exact and the MA part is proved, so the digits hold however ill-conditioned the
    problem. If the spectrum touches zero, the MA part has roots on the unit circle. A
    ``SymarmaWarning`` says when the rounding of floats leaves fewer than about eight digits of the model.

    Parameters
    ----------
    autocovariance : sequence of numbers
        The values at lags 0..p+q; later lags are ignored. Symbols give formulas, for q <= 2.
    p, q : int
        The AR and MA orders.
    digits : int, optional
        Return mpf values with this many correct digits.
    method : {"auto", "tovstik", "yule-walker"}, default "auto"
        "tovstik", which "auto" picks, filters the covariances and factorizes them. "yule-walker" is
        the solver of ``derive.yule_walker``, and takes no symbols.

    Returns
    -------
    ARMA
        The model, with mean 0.

    Raises
    ------
    InputError
        If there are too few autocovariances, or the method is unknown.
    NoSolutionError
        If the AR equations are singular, or no real MA part fits.
    NotStationaryError
        If the AR part that fits is not stationary.
    LimitError
        If an order is past the limit for this method and type of number.
    PrecisionError
        If irrational covariances cannot be told from a degenerate case.

    Notes
    -----
    For floats and mpf, equations that are singular to within the input's rounding count as singular. If
    rounding the result would move a root across, onto or off the unit circle, more digits are kept, as
    fractions in a float model. Formulas hold wherever a solution exists and the AR equations are not
    singular. Long ones keep determinants as Det(...): `subs` evaluates them, `doit()` expands them, and
    `to_json` refuses them. To print constants first, use `sympy.sstr(formula, order="rev-lex")`.

    References
    ----------
    T. M. Tovstik, Stationary reversible processes MA and ARMA (2023), doi:10.21638/spbu01.2023.307.

    Examples
    --------
    >>> identify(["4", "2"], p=1, q=0)
    ARMA(ar=[1/2], ma=[], sigma2=3, mean=0)
    """
    derived = choose(method, METHODS, "method") == "yule-walker"
    p = limits.whole(p, "p", limits.SYSTEM_ORDER if derived else limits.IDENTIFY_AR_ORDER)
    q = limits.whole(q, "q", limits.SYSTEM_ORDER if derived else limits.ORDER)
    items = as_list(autocovariance, "autocovariance")
    if len(items) <= p + q:
        raise InputError(
            f"ARMA({p},{q}) needs {p + q + 1} autocovariances, at lags 0..{p + q}; got {len(items)}."
        )
    items = items[: p + q + 1]
    if has_symbols(items):
        return identify_in_symbols(items, p, q, digits, method)
    solve = partial(by_route, route_of(yule_walker(p, q))) if derived else partial(_by_filtering, p, q, items)
    try:
        model, ar, factor = _identified(items, p, digits, solve)
    except (NoSolutionError, NotStationaryError) as error:
        if not any(map(rounding_of, items)):
            raise
        doubt = "For a model with roots near the unit circle, the rounding of floats alone can do this."
        raise error.within("", f"{error.advice} {doubt}".strip()) from None
    if factor.notes:
        warn(" ".join(factor.notes))
    else:
        warn_of_rounding(rounding_error(items, ar, factor), "covariances", "model")
    return model


def identify_quietly(autocovariance: NumbersLike, p: int, q: int) -> ARMA:
    """``identify`` for an estimator's own p + q + 1 covariances, which it takes as exact."""
    items = as_list(autocovariance, "autocovariance")
    return _identified(items, p, None, partial(_by_filtering, p, q, ()))[0]


def _identified(
    items: Sequence[object], p: int, digits: int | None, solve: Solve
) -> tuple[ARMA, Sequence[Fraction], Enclosure]:
    """The model, and its AR part and factor before rounding."""
    values, output = read_covariances(items, digits)
    if any(map(is_formula, values)):
        output = Output("mpf", output.digits)
    found = solve_values(values, p, output, solve)
    factor = cache(found.factor)
    model = rounded_model(found.ar, factor, output, found.covariances)
    if len(values) == p + 1 and output.kind == "exact":
        model = model._replace(sigma2=found.covariances[0])
    return ARMA(*model), found.ar, factor(output.bits)


def _by_filtering(
    p: int, q: int, given: Sequence[object], gamma: Sequence[Fraction], noise: Fraction
) -> Solution:
    """Where floats among the ``given`` covariances were rounded, the spectrum may dip by that much."""
    ar, covariances = stationary_ar(gamma, p, q, noise)
    rounding = max(map(rounding_of, given), default=Fraction(0))
    if not rounding or not noise:
        return Solution(ar, covariances, enclose_factor)
    gain = (1 + sum(map(abs, ar))) ** 2  # the most by which the AR filter can raise a spectrum
    allowance = gain * summation_rounding(gamma, rounding)
    return Solution(ar, covariances, partial(rounded_factor, allowance=allowance))


def identify_in_symbols(
    covariances: Sequence[object], p: int, q: int, digits: int | None, method: str
) -> ARMA:
    """Solve the linear equations by Cramer's rule, filter the covariances, and factorize in radicals.

    The formulas hold wherever a stationary ARMA(p, q) has the covariances and the linear equations
    are regular.
    """
    if method not in ("auto", "tovstik"):
        raise InputError(
            f"method={quoted(method)} is numeric, but these covariances hold symbols.",
            advice="Use method='auto', or substitute numbers first.",
        )
    advice = "Substitute numbers to go higher."
    limits.whole(p, "p for covariances in symbols", limits.SYMBOLIC_AR_ORDER, advice=advice)
    limits.whole(q, "q for covariances in symbols", CLOSED_FORM_ORDER, advice=advice)
    gamma = read_formulas(covariances, digits)
    if vanishes(lambda g: determinant([row[1:] for row in lag_rows(g, p)[q + 1 :]]), gamma):
        raise _singular(p, q)
    ar, filtered, scale = _linear_stages(gamma, p, q)
    _require_stationary(trim(ar), p, q)
    _require_printable(filtered)
    if filtered[0].is_positive is False or vanishes(partial(_filtered_variance, p, q), gamma):
        raise NoSolutionError(
            f"no moment solution for ARMA({p},{q}): the noise variance would not be positive."
        )
    try:
        _, ma, sigma2 = factor_formulas(filtered, q + 1)
    except NoSolutionError as error:
        stage = "once the AR part is filtered out, " if p else ""
        raise error.within(f"no moment solution for ARMA({p},{q}): {stage}", advice="") from None
    _require_printable([*ar, *ma, sigma2])
    return ARMA(ar, ma, scale * sigma2)


def _singular(p: int, q: int) -> NoSolutionError:
    return NoSolutionError(
        f"the AR equations of ARMA({p},{q}) are singular for all values of the symbols.",
        advice="Try a lower order.",
    )


def _filtered(weights: Sequence[S], sums: Sequence[S]) -> list[S]:
    """The covariances of Σ w_j x_{t-j}, from its covariances with x, which are zero past lag q."""
    return [dot(weights, sums[k:]) for k in range(len(sums))]


def _filtered_variance(p: int, q: int, gamma: Sequence[Fraction]) -> Fraction:
    rows = lag_rows(gamma, p)
    weights = null_vector(rows[q + 1 :])
    return dot(weights, [dot(weights, row) for row in rows[: q + 1]])


def _linear_stages(gamma: Sequence[sympy.Expr], p: int, q: int) -> Stages:
    """Written out where that is short, or shorter than the determinants."""
    written = _written_out(gamma, p, q)
    if written and (not p or written_size(written[1]) <= _SHORT_NODES):
        return written
    compact = _in_determinants(gamma, p, q)
    return written if written and written_size(written[1]) <= written_size(compact[1]) else compact


def _written_out(gamma: Sequence[sympy.Expr], p: int, q: int) -> Stages | None:
    """Quotients of polynomials in lowest terms, or None where they would be long."""
    if not p:
        return [], list(gamma), sympy.S.One
    ring = Ring.holding(gamma, limits.IDENTIFY_WORK)
    try:
        rows = lag_rows([*map(ring, gamma)], p)
        first, *rest = map(ring, null_vector(rows[q + 1 :]))
        if not first:  # the test at sample points is blind where the covariances are seldom real
            raise _singular(p, q)
        lead = common_denominator(x / first for x in rest)
        weights = [lead * x / first for x in (first, *rest)]
        if max(x.size for x in weights) > _SHORT_TERMS:
            return None
        ar = [factored([(-x / lead, 1)]) for x in weights[1:]]
        sums = [dot(weights, row) for row in rows[: q + 1]]
        if not q:
            return ar, [factored([(sums[0] / lead, 1)])], sympy.S.One
        return ar, [factored([(x, 1)]) for x in _filtered(weights, sums)], factored([(lead, -2)])
    except LimitError:
        return None


def _in_determinants(gamma: Sequence[sympy.Expr], p: int, q: int) -> Stages:
    """Cramer's rule left as determinants: at p = 8 each of them has thousands of terms."""
    every = lag_rows(gamma, p)
    rows = every[q + 1 :]
    weights = [(-1) ** j * Det(*(x for row in rows for x in row[:j] + row[j + 1 :])) for j in range(p + 1)]
    sums = [Det(*chain(first, *rows)) for first in every[: q + 1]]
    return negated(normalized(weights)[1:]), _filtered(weights, sums), weights[0] ** -2


def _require_stationary(ar: Sequence[sympy.Expr], p: int, q: int) -> None:
    if has_symbols(ar):  # the last coefficient is, up to sign, the product of the reciprocal roots
        unstable = (ar[-1] - 1).is_nonnegative or (ar[-1] + 1).is_nonpositive
    else:
        unstable = not roots_outside(lag_polynomial(list(map(from_sympy, ar))))
    if unstable:
        raise NotStationaryError(
            f"the ARMA({p},{q}) equations give an unstable AR part, ar={list_text(ar)}, "
            "so there is no stationary model.",
            advice="Try another order.",
        )


def _require_printable(formulas: Sequence[sympy.Expr]) -> None:
    if written_size(formulas) > limits.RESULT_NODES:
        raise LimitError(
            f"the formulas would pass the limit of {limits.RESULT_NODES:,} symbols and operations.",
            advice="Give each covariance as one symbol, or substitute numbers for some of the symbols.",
        )

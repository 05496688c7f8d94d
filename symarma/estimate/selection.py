"""Choosing the order over a grid."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import product
from typing import Literal, cast, get_args

from ..core import limits
from ..core.errors import (
    InputError,
    LimitError,
    NoSolutionError,
    NotStationaryError,
    PrecisionError,
    SymarmaWarning,
    choose,
    warn,
)
from ..core.numbers import exact_values
from ..core.progress import progress
from ..core.types import NumbersLike
from ..likelihood.batched import SEARCHES
from ..likelihood.design import Design, Seasonal
from ..process.model import ARMA
from ..statistics.lagged_sums import Divisor
from ..statistics.sample import (
    SAMARA_LAGS,
    TOVSTIK_LAGS,
    mean_squared_error,
    sample_autocorrelation,
    sum_squared_error,
    usable_lags,
)
from .arguments import SPARE_VALUES, Mean, check_search_size, checked_design, parametrization_of_orders
from .fit import FitOptions, Method, check_provable, fit_design, options_of, proved
from .observations import Missing, Regressors, observations
from .result import Fit, OrderTooLargeError

Criterion = Literal["bic", "aic", "aicc", "tovstik", "samara"]
Status = Literal["fitted", "does not exist", "unstable", "not computed", "too large"]

# Each criterion with the estimator that goes with it.
CRITERIA: dict[Criterion, Method] = {
    "bic": "ml",
    "aic": "ml",
    "aicc": "ml",
    "tovstik": "tovstik",
    "samara": "moments",
}
_STATUS: dict[type[Exception], Status] = {
    NoSolutionError: "does not exist",
    NotStationaryError: "unstable",
    PrecisionError: "not computed",
    OrderTooLargeError: "too large",
}


@dataclass(frozen=True)
class Trial:
    """One order that `select_order` tried.

    Attributes
    ----------
    p, q : int
        The order.
    status : {"fitted", "does not exist", "unstable", "not computed", "too large"}
        "not computed" means that precision ran out; "too large", that the values or lags are too few.
    score : float or None
        The criterion's value, if fitted. Lower is better.
    fit : Fit or None
        The fit, if there is one.
    reason : str
        Why there is no fit; otherwise empty.
    """

    p: int
    q: int
    status: Status
    score: float | None = None
    fit: Fit | None = None
    reason: str = ""


@dataclass(frozen=True)
class Selection:
    """The result of `select_order`. It prints as a table.

    Attributes
    ----------
    criterion : str
        What scored the fits.
    method : str
        The estimator.
    trials : tuple of Trial
        Every order, sorted by p and then by q.
    notes : tuple of str
        Says so if a dated series was put in time order.
    """

    criterion: Criterion
    method: Method
    trials: tuple[Trial, ...]
    notes: tuple[str, ...] = ()

    def best_where(self, wanted: Callable[[int, int], bool]) -> Trial | None:
        """The fitted trial with the lowest score among some orders. A tie goes to the smaller p + q.

        Parameters
        ----------
        wanted : callable
            Takes p and q, and says whether that order competes.

        Returns
        -------
        Trial or None
            None if no such order was fitted.
        """
        fitted = [trial for trial in self.trials if trial.fit and wanted(trial.p, trial.q)]
        return min(fitted, key=lambda trial: (trial.score, trial.p + trial.q), default=None)

    @property
    def best(self) -> Fit:
        """The fit with the lowest score. White noise always fits, so there is one."""
        trial = self.best_where(lambda p, q: True)
        assert trial is not None and trial.fit is not None
        return trial.fit

    def __repr__(self) -> str:
        lines = [f" p  q  {self.criterion:>12}  status (method {self.method})"]
        for trial in self.trials:
            score = "" if trial.score is None else f"{trial.score:.7g}"
            lines.append(f"{trial.p:2} {trial.q:2}  {score:>12}  {status_text(trial, self)}")
        return "\n".join([*lines, *(f"Note: {note}" for note in self.notes)])


def status_text(trial: Trial, selection: Selection, lowest: str = "best") -> str:
    """A trial's status as tables show it."""
    words: list[str] = [trial.status]
    if trial.fit and not trial.fit.converged:
        words.append("not converged")
    if trial.fit is selection.best:
        words.append(lowest)
    return ", ".join(words)


def _scorer(
    smallest: Design, criterion: Criterion, lags: int | None, divisor: Divisor
) -> Callable[[Fit], float]:
    if CRITERIA[criterion] == "ml":
        return lambda found: getattr(found, criterion)
    if smallest.columns or smallest.missing:
        raise InputError(
            f"the criterion {criterion!r} takes no regressors or missing values.",
            advice="Use bic, aic or aicc.",
        )
    x = smallest.differenced(smallest.series)
    if lags is None:
        lags = usable_lags(TOVSTIK_LAGS if criterion == "tovstik" else SAMARA_LAGS, len(x))
    target = list(map(float, sample_autocorrelation(x, lags, divisor, smallest.mean)))

    def correlation_error(found: Fit) -> float:
        with warnings.catch_warnings(action="ignore", category=SymarmaWarning):  # a score needs few digits
            ar, ma = (exact_values(side) for side in found._observed.model[:2])
            fitted = [float(r) for r in ARMA(ar, ma, 1.0).autocorrelation(lags)]
        if criterion == "samara":
            return sum_squared_error(fitted, target)
        return math.sqrt(mean_squared_error(fitted, target))

    return correlation_error


def select_order(
    series: NumbersLike,
    max_p: int = 3,
    max_q: int = 3,
    criterion: Criterion = "bic",
    *,
    method: Method | None = None,
    mean: Mean = True,
    divisor: Divisor = "n",
    lags: int | None = None,
    d: int = 0,
    seasonal: Seasonal | None = None,
    regressors: Regressors | None = None,
    missing: Missing = "refuse",
    digits: int | None = None,
) -> Selection:
    """Fit and score every order up to (max_p, max_q).

    A long run shows a progress bar if standard error is a terminal.

    Parameters
    ----------
    series : array_like
        The observations, in order of time. A pandas Series with dates is put in that order.
    max_p, max_q : int
        The largest AR and MA orders.
    criterion : {"bic", "aic", "aicc", "tovstik", "samara"}
        An information criterion, or the gap between the model's and the sample's correlations: its root
        mean square for "tovstik", its sum of squares for "samara". These two have no penalty for size.
    method : str, optional
        An estimator of `fit`. By default "tovstik" for "tovstik", "moments" for "samara", and else "ml".
    mean : bool, "drift" or number
        As in `fit`.
    divisor : str
        For moment methods and correlation criteria, as in `sample_autocovariance`.
    lags : int, optional
        The correlations compared: by default 30 for "tovstik", and 10 for "samara".
    d, seasonal, regressors, missing : optional
        As in `fit`. They are the same for every order tried.
    digits : int, optional
        As in `fit`, for the best fit alone. If it cannot be proved, it stays in float64, with a warning.

    Returns
    -------
    Selection
        Every trial, and the best fit. An order without a model is a trial, not an error.

    Raises
    ------
    InputError
        If the series is malformed, constant, or too short for any model, its dates repeat, or an option is
        unknown.
    LimitError
        If an order or the series is past its limit.

    Notes
    -----
    The criteria "tovstik" and "samara" take no regressors or gaps. A `divisor` or `lags` that nothing uses
    gets a warning.

    References
    ----------
    Tovstik (2023), Stationary reversible processes MA and ARMA, equation (44).

    Samara University course work (2018), variant 51, equation (16).

    Examples
    --------
    >>> import symarma as sa
    >>> x = sa.ARMA([0.6]).simulate(2000, seed=1)
    >>> sa.select_order(x, 2, 1).best.model.order
    (1, 0)
    """
    estimator = method_for(criterion, method)
    choose(divisor, get_args(Divisor), "divisor")
    if lags is not None:
        limits.whole(lags, "lags", limits.LAGS, least=1)
    for name, given in (("divisor", divisor != "n"), ("lags", lags is not None)):
        if given and not uses(name, criterion, estimator):
            warn(f"{name} has no use with the criterion {criterion!r} and the method {estimator!r}.")
    data = observations(series, regressors, missing)

    def design_of(p: int, q: int) -> Design:
        return checked_design(data, parametrization_of_orders(p, q, d, seasonal), mean, SPARE_VALUES)

    smallest = design_of(0, 0)
    if digits is not None:
        check_provable(smallest, estimator, digits)
    score = _scorer(smallest, criterion, lags, divisor)
    given_options = {"divisor": divisor, "lags": lags}
    options = cast(
        FitOptions, {name: given_options[name] for name in given_options.keys() & options_of(estimator)}
    )
    max_p, max_q = (
        limits.whole(max_p, "max_p", limits.FIT_ORDER),
        limits.whole(max_q, "max_q", limits.FIT_ORDER),
    )
    largest = parametrization_of_orders(max_p, max_q, d, seasonal)  # past a limit, refuse before any work
    if estimator in SEARCHES:
        check_search_size(replace(smallest, parametrization=largest), "ml")
    trials = []
    for p, q in progress(list(product(range(max_p + 1), range(max_q + 1))), "fitting orders"):
        try:
            found = fit_design(design_of(p, q), data, estimator, options)
            trials.append(Trial(p, q, "fitted", score(found), found))
        except tuple(_STATUS) as error:
            if not p + q:  # if white noise cannot be fitted, nothing can
                raise
            trials.append(Trial(p, q, _STATUS[type(error)], reason=str(error)))
    selection = Selection(criterion, estimator, tuple(trials), data.notes)
    if digits is None:
        return selection
    best = selection.best
    try:
        found = proved(best, digits)
    except (LimitError, PrecisionError) as error:
        warn(f"The best fit stays in float64: {error}")
        return selection
    return replace(selection, trials=tuple(replace(x, fit=found) if x.fit is best else x for x in trials))


def method_for(criterion: Criterion, method: Method | None) -> Method:
    choose(criterion, CRITERIA, "criterion")
    return CRITERIA[criterion] if method is None else method


def uses(option: str, criterion: Criterion, method: Method | None) -> bool:
    """Whether the criterion or its estimator takes "divisor" or "lags"."""
    return option in options_of(method_for(criterion, method)) or CRITERIA[criterion] != "ml"

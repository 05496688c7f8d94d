"""Claims about the estimates from a published series."""

from dataclasses import replace
from fractions import Fraction

from ...core.errors import choose
from ...estimate.fit import METHODS
from ...likelihood.batched import SEARCHES
from ..claims.file import Claim
from ..claims.given import Given, read_given
from ..claims.printed import as_table, as_text, read_printed
from ..fits.judge import FitJudge
from ..results import FAULTS, Result
from .moment_estimators import ESTIMATORS
from .moment_fits import judge_plain_fit
from .registry import judges
from .series import SERIES_KEYS

_METHODS = dict.fromkeys([*METHODS, *ESTIMATORS])
_MODEL_KEYS = ("p", "d", "q", "seasonal", "model", "regressors", "mean", "convention")
_KEYS = (*SERIES_KEYS, *_MODEL_KEYS, "method", "software", "level", "lags", "criterion", "future", "n")
_OTHER_MEAN = "A mean that rounds to the given one produces it."
_LOOSE_MEAN = "It depends on how the given mean was rounded; list it in exact if it was not."


@judges("fit")
def fit(claim: Claim) -> list[Result]:
    given = as_table(claim.given, "given")
    method = choose(as_text(given.get("method", "ml"), "given.method"), _METHODS, "method")
    if method not in SEARCHES:
        return judge_plain_fit(claim, method)

    def judged(given: Given) -> list[Result]:
        return FitJudge(given, claim.printed).results()

    if given.get("mean") == "drift":  # no other kind has one
        inputs = read_given(replace(claim, given={**given, "mean": True}), _KEYS)
        return judged(inputs.at([], mean="drift"))
    inputs = read_given(claim, _KEYS)
    results = judged(inputs.as_printed())
    if not inputs.rounded or all(result.verdict in ("confirmed", "truncated") for result in results):
        return results
    (mean,) = inputs.rounded  # nothing else that a fit is given is rounded
    below, above = (judged(inputs.at([end])) for end in mean.cell())
    return list(map(_over_the_mean, results, below, above))


def _over_the_mean(result: Result, *ends: Result) -> Result:
    """From the verdicts at the given mean and at both ends of its rounding."""
    if result.verdict not in (*FAULTS, "close"):
        return result
    try:
        printed = read_printed(result.printed, result.quantity).value
        values = [Fraction(x.computed) for x in (result, *ends)]
    except ValueError:  # one is unknown
        return result
    low, high = min(values), max(values)
    if low <= printed <= high or any(x.verdict == "confirmed" for x in ends):
        return replace(result, verdict="consistent", remark=_OTHER_MEAN)
    is_clear = all(x.verdict == "refuted" for x in ends) and max(low - printed, printed - high) > high - low
    if result.verdict == "refuted" and not is_clear:
        return replace(result, verdict="undecided", remark=_LOOSE_MEAN)
    return result

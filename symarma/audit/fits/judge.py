"""The verdicts on a printed fit. A printed table is one point, and one program's definitions."""

import math
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from ...core.errors import InputError, quoted
from ...estimate.summary import METHOD_NAMES
from ..claims.given import Given
from ..claims.printed import Printed
from ..kinds.series import end_gaps
from ..programs import OWN, profiles
from ..results import Result, Verdict
from ..review.names import name_in_fit
from . import proofs
from .account import NEEDS_GLOBAL_PROOF, NOT_STATIONARY, OUTVOTED, Finding, best_account, explained
from .context import FitContext
from .placing import SAME_HEIGHT, SLACK, cell_box
from .reading import EntryRange
from .table import MATRICES, ROWS, Entry, FitTable
from .view import OF_STATSMODELS

_NEVER_NEGATIVE = [
    "sigma2",
    "sigma",
    "sum_of_squares",
    "standard_errors",
    "forecast_errors",
    "ljung_box",
    "box_pierce",
]
_PROBABILITIES = ("p_values", "ljung_box_p", "box_pierce_p")
_LEAST_DIGITS, _SPARE_DIGITS = 15, 5  # of the proved maximum
_CLOSE_DIGITS = 2
_MOST_MISPRINTS = 2  # more than these, by a profile that is not tested, may be the profile's fault
_END_GAPS = (
    "The file's missing values at its ends were left out. "
    'To decide it, give the values that the program had as series, with "NA" for each gap.'
)


class FitJudge:
    def __init__(self, given: Given, printed: Mapping[str, object]) -> None:
        self.context = FitContext(given, printed)
        self.table = FitTable(printed, self.context)
        has_likelihood = "loglikelihood" in self.table.groups
        everything = [x for x in profiles(self.context.method) if has_likelihood or not x.needs_likelihood]
        self.named = [x for x in everything if given.software in x.names]
        usual = [x for x in everything if self.context.method in x.methods]
        self.profiles = self.named if set(self.named) & set(usual) else self.named + usual
        self.is_unknown = given.software is not None and not self.named

    @np.errstate(all="ignore")
    def results(self) -> list[Result]:
        if self.context.has_data:
            self.account = best_account(self.table, self.profiles)
            self.reading = self.account.reading
        else:
            self.reading = explained(self.table, self.profiles, cell_box(self.table))
        found = {x: self._coefficient(x) for x in self.table.coefficients}
        found |= {x.entry: self._other(x) for name in self.table.groups for x in self.reading.compared(name)}
        results = [found.get(x) or self._fixed(x) for x in self.table.entries]
        if all(x.verdict == "unverifiable" for x in results):
            raise InputError("given needs data or series, since no printed number follows from the others.")
        if self._is_rounded(results):
            results = [self._uncut(*pair) for pair in zip(self.table.entries, results)]
        if remark := self._profile_remark():
            first = next((k for k, x in enumerate(self.table.entries) if x.quantity in self.table.groups), 0)
            results[first] = replace(results[first], remark=f"{results[first].remark} {remark}".strip())
        return results

    @cached_property
    def _proved(self) -> dict[str, Fraction]:
        """The digits of the peak, where a proof holds."""
        placing, context = self.account.placing, self.context
        if placing.surface is not context.surface or placing.peak in placing.twins:
            return {}
        digits = max(sum(map(str.isdigit, x.printed.text)) for x in self.table.entries) + _SPARE_DIGITS
        return proofs.proved_maximum(context.design, context.method, placing.peak, max(digits, _LEAST_DIGITS))

    def _result(self, entry: Entry, value: float | Fraction, verdict: Verdict, remark: str = "") -> Result:
        """``value`` has the printed sign."""
        profile, basis = self.reading.profile, "the other printed numbers"
        if entry.fixed is not None:
            basis = "what the claim itself fixes"
        elif self.context.has_data:
            optimum = "the proved optimum" if self._proved else "the optimum found in float64"
            basis = f"the series, at {optimum} of {METHOD_NAMES[self.context.method]}"
            if entry.quantity in self.table.groups and self.table.cell:
                basis = f"the series, at the table's coefficients, by the definitions of {profile.title}"
            if verdict in ("confirmed", "truncated", "consistent", "close"):
                verdict, remark = self._on_this_peak(verdict, remark)
            if verdict == "refuted" and self._may_count_end_gaps():
                verdict, remark = "undecided", _END_GAPS
        shown = entry.printed.beside(Fraction(value)) if math.isfinite(value) else "unknown"
        name = name_in_fit(entry.label, self.context.design)
        return Result(
            entry.label,
            entry.printed.text,
            shown,
            verdict,
            remark.strip(),
            basis=basis,
            name=name,
            definition=profile.title,
        )

    def _may_count_end_gaps(self) -> bool:
        """statsmodels leaves out its first values by their places, whether they are missing or not."""
        return bool(end_gaps(self.context.given)) and any(
            x.options["start"][0] in OF_STATSMODELS for x in self.named
        )

    def _on_this_peak(self, verdict: Verdict, remark: str) -> Finding:
        placing = self.account.placing
        if placing.peak in placing.twins:
            remark += " It belongs to a non-invertible twin, which has the same likelihood."
        if (gain := placing.top.loglikelihood - placing.peak.loglikelihood) <= SAME_HEIGHT:
            return verdict, remark
        estimates = ", ".join(f"{name} = {x:.5g}" for name, x in zip(self.context.names, placing.top.vector))
        return (
            "local-maximum",
            f"{remark} The log-likelihood is higher by {gain:.3g} at {estimates}, in the standard signs.",
        )

    def _fixed(self, entry: Entry) -> Result:
        assert entry.fixed is not None
        return self._result(entry, entry.fixed, _agreement(entry.printed, entry.fixed) or "refuted")

    def _coefficient(self, entry: Entry) -> Result:
        if not self.context.has_data:
            return self._result(entry, math.nan, "unverifiable")
        placing, design, place = self.account.placing, self.context.design, entry.index
        value = entry.sign * self._proved.get(self.context.names[place], float(placing.peak.vector[place]))
        if entry.is_scaled:
            value *= math.sqrt(placing.peak.sigma2) * next(
                (x.sign for x in self.table.groups.get("sigma", ())), 1
            )
        verdict, remark = self.account.finding
        symbols = design.parametrization.shape.symbols[place : place + 1]
        if agrees := _agreement(entry.printed, value):
            verdict, remark = agrees, ""
        elif place in self.table.cell and place not in self.account.blamed:
            verdict, remark = _near(entry.printed, value, "consistent")
        elif self.context.method != "css" and place in proofs.impossible_places(design, self.table.cell):
            verdict, remark = "refuted", "No stationary model has this coefficient."
        elif remark == NOT_STATIONARY and not any(
            x.has(*symbols) for x in design.parametrization.formulas[0]
        ):
            verdict = "undecided"
        return self._result(entry, value, verdict, remark)

    def _other(self, found: EntryRange) -> Result:
        entry = found.entry
        value: float | Fraction = entry.sign * found.value
        proved = self._proved.get(entry.quantity) if self.context.has_data else None
        if proved is not None and math.isclose(proved, value, rel_tol=self.reading.profile.rounding):
            value = proved
        return self._result(entry, value, *self._finding(found, value))

    def _finding(self, found: EntryRange, value: float | Fraction) -> Finding:
        context, name, printed = self.context, found.entry.quantity, found.entry.printed
        low, high = found.entry.ends
        if (high <= 0 and name in (*_NEVER_NEGATIVE, *_PROBABILITIES)) or (
            name in _PROBABILITIES and low > 1
        ):
            return "refuted", "No fit has such a value."
        if not context.has_data:
            if found.is_judged and not found.holds:
                return self._fault(
                    name, "It contradicts the numbers that it follows from, so one of them is wrong."
                )
            return "unverifiable" if math.isnan(value) else "consistent", ""
        if agrees := _agreement(printed, value):
            return agrees, ""
        is_error = name in ("standard_errors", *MATRICES, "constant_error")
        if (is_error or (name in ROWS and not found.holds)) and self._has_unit_root():
            return "unverifiable", "Beside a unit MA root it depends on digits that are not printed."
        if found.holds:
            is_searched = name in ("sigma", "sigma2") and self.reading.searched_variance() is not None
            if not (is_searched or (found.is_wide and len(self.table.cell) < len(context.names))):
                return "consistent", ""
            if name == "constant" and self._has_outvoted_constant():
                return self._fault(name, OUTVOTED)
            return _near(printed, value, "consistent" if self.table.is_complete else "undecided")
        has_one_maximum = (
            context.method == "css"
            and context.design.is_plain
            and not context.design.parametrization.order[1]
        )
        if name == "selected_order":
            remark = "The search selects another, but only a global proof could refute it."
        elif not (self.table.is_complete or has_one_maximum or name == "n"):
            remark = NEEDS_GLOBAL_PROOF
        elif name in ("ljung_box", "box_pierce") and context.design.missing:
            remark = "Programs carry this test across gaps in more ways than are known here."
        elif self.account.blamed and self.account.finding[0] == "undecided":
            remark = "The printed coefficients are undecided, and they do not give it."
        elif not found.is_judged:
            remark = "Its definition gives no value at this point."
        else:
            return self._fault(name, "")
        return "undecided", remark

    def _has_outvoted_constant(self) -> bool:
        """Whether a z-value or a limit is right at the maximum, and does not follow from what is printed."""
        found = [x for name in ROWS if name in self.table.groups for x in self.reading.compared(name)]
        return any(not x.holds and _agreement(x.entry.printed, x.entry.sign * x.value) for x in found)

    def _has_unit_root(self) -> bool:
        """The scores of an MA part vanish on the unit circle, so only a Hessian keeps its digits there."""
        is_hessian = self.reading.choice("information", ()).startswith(("R's", "Hessian"))
        return self.reading.view.reaches("ma") and not is_hessian

    def _fault(self, name: str, remark: str) -> Finding:
        profile = self.reading.profile
        if self.is_unknown and not (name == "z_values" and "standard_errors" in self.table.groups):
            return "undecided", "It depends on the program's definitions."
        if self.reading.slips > _MOST_MISPRINTS and not profile.tested and self.named:
            return (
                "undecided",
                f"So many numbers differ that {profile.title} may have been run with other options.",
            )
        return "refuted", remark

    def _is_rounded(self, results: list[Result]) -> bool:
        """Whether a digit that is one too low is better explained by the optimiser than by cutting off."""
        confirmed = [(x.printed, y) for x, y in zip(self.table.entries, results) if y.verdict == "confirmed"]
        is_raised = any(abs(printed.value) > abs(Fraction(x.computed)) for printed, x in confirmed)
        return bool(self.named) or is_raised or any(x.verdict == "close" for x in results)

    def _uncut(self, entry: Entry, result: Result) -> Result:
        if result.verdict != "truncated" or entry.fixed is not None:
            return result
        if entry in self.table.coefficients:
            value = Fraction(result.computed)
            return self._result(entry, value, *_near(entry.printed, value, "consistent"))
        return replace(result, verdict="consistent")

    def _profile_remark(self) -> str:
        reading = self.reading
        if self.is_unknown:
            return f"There is no profile of the software {quoted(self.context.given.software)}."
        if not self.table.groups or (reading.profile.title == OWN and not reading.chosen):
            return ""
        changed = [
            f"{topic}: {x}" for topic, x in reading.chosen.items() if x != reading.asked.get(topic, [x])[0]
        ]
        options = f" ({'; '.join(changed)})" * bool(changed)
        subject = "The rest of the table" if reading.slips else "The table"
        return f"{subject} follows the definitions of {reading.profile.title}{options}."


def _agreement(printed: Printed, value: float | Fraction) -> Verdict | None:
    if not math.isfinite(value):
        return None
    if printed.meets(Fraction(value), Fraction(value)):
        return "confirmed"
    return "truncated" if printed.meets(Fraction(value), Fraction(value), cut_off=True) else None


def _near(printed: Printed, value: float | Fraction, otherwise: Verdict) -> Finding:
    """A digit is correct if the error is at most half a unit of it."""
    if math.isfinite(value) and value and (error := abs(printed.value - Fraction(value))):
        digits = math.floor(math.log10(abs(float(value)))) + 1 - math.ceil(math.log10(2 * error))
        if digits >= _CLOSE_DIGITS:
            return "close", f"It has {digits} correct digits."
    return (
        otherwise,
        f"Few of its digits are the maximum's, but the likelihood is within {SLACK} of its value there.",
    )

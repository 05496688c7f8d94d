"""The best account of a printed table: at which point it was computed, by which profile, and what is wrong.

The coefficients place the point, and only they may stray from the maximum. Everything else is computed at
that point, under the one profile that leaves the fewest numbers wrong. A coefficient is blamed in place of
other numbers where the table makes better sense without it.
"""

import math
from collections.abc import Iterator

import numpy as np

from ..programs import Profile
from ..results import Verdict
from . import coefficients, diagnostics, proofs
from .placing import SLACK, Box, Placing
from .reading import Reading
from .table import FitTable
from .view import ProgramSurface

_FORMULAS = coefficients.FORMULAS | diagnostics.FORMULAS
_NEAR_CIRCLE = 0.95  # the size of a characteristic root past which optimisers stall
_DEEPEST_STALL = 20  # in log-likelihood
# A lone miss is so many last places and standard errors, and so many times that of any neighbour.
_LONE_UNITS, _LONE_MODEL, _LONE_REGRESSION, _LONE_RATIO = 4, 0.003, 0.02, 30
# What it costs to blame a coefficient within the slack, in wrong numbers: if it misses alone; if the table
# is right with it as near the maximum as its neighbours; or with it anywhere in the slack.
_LONE_COST, _NEAR_COST, _SLACK_COST = -0.5, 1.5, 2.5

NEEDS_GLOBAL_PROOF = (
    "No maximum that was found gives it, but only a global proof could refute it. "
    "With all the AR and MA coefficients printed, it can be decided."
)
_UNPROVED = "The maximum gives another value, but the likelihood is flat or undefined at the printed one."
NOT_STATIONARY = "The printed model is not stationary, so it has no exact likelihood."
OUTVOTED = "The other numbers follow from the maximum, and not from this value."
_ALONE = "It misses the maximum alone, as a misprint does and an optimiser seldom."

Finding = tuple[Verdict, str]


def explained(table: FitTable, profiles: list[Profile], box: Box) -> Reading:
    """By the first of the profiles that leave the fewest numbers wrong."""
    found = []
    for profile in profiles:
        found.append(Reading(table.context, table, box, profile, _FORMULAS).explained())
        if not found[-1].slips:
            break
    return min(found, key=lambda x: x.slips)


def best_account(table: FitTable, profiles: list[Profile]) -> "Account":
    """On our likelihood, unless a program has its own and that leaves fewer faults."""
    context = table.context
    own = best = Account(table, profiles, Placing(context.surface, table, context.points))
    for start in dict.fromkeys(x.options["start"][0] for x in profiles):
        view = context.view(start, own.placing.printed.vector)
        if best.faults and view.has_own_maximum and np.isfinite(view.loglikelihood):
            surface = ProgramSurface(context.surface, view)
            placing = Placing(surface, table, [surface.climbed(view.parameters)])
            other = Account(table, [x for x in profiles if x.options["start"][0] == start], placing)
            best = min(best, other, key=lambda x: x.faults)
    return best


class Account:
    """``finding`` is the verdict on the coefficients at the ``blamed`` places."""

    def __init__(self, table: FitTable, profiles: list[Profile], placing: Placing) -> None:
        self.table, self.profiles, self.placing = table, profiles, placing
        self.reading, self.finding = self._weighed()
        self.blamed = {*placing.astray, *self.reading.box.blamed}
        self.faults = self.reading.slips + len(self.blamed)

    def _at(self, box: Box) -> Reading:
        return explained(self.table, self.profiles, box)

    def _weighed(self) -> tuple[Reading, Finding]:
        placing, table = self.placing, self.table
        best = self._at(placing.box(placing.astray))
        if not np.isfinite(placing.printed.loglikelihood):
            if table.is_complete and proofs.is_never_stationary(table.context.design, table.cell):
                return best, ("refuted", NOT_STATIONARY)
            return best, ("undecided", _UNPROVED)
        if placing.astray:
            printed = self._at(placing.box())
            evidence = printed.slips - best.slips
            return printed if evidence < 0 else best, self._astray(evidence)
        misses = best.slips
        least: float = misses
        for cost, box in self._suspects(best.profile.leaves_mean):
            if cost < least and (other := self._at(box)).slips + cost < least:
                best, least = other, other.slips + cost
        for peak in [] if table.cell else placing.peaks:
            if best.slips and not (other := self._at(Box(peak.vector, []))).slips:
                best, placing.peak = other, peak
        return best, ("refuted", OUTVOTED) if best.slips < misses else ("undecided", _ALONE)

    def _suspects(self, leaves_mean: bool) -> Iterator[tuple[float, Box]]:
        placing, size = self.placing, self.placing.surface.size
        offsets, (low, high) = placing.offsets(placing.peak), self.table.bounds()
        units = (high - low) / placing.surface.scales
        for place in placing.farthest[:2]:
            others = [k for k in self.table.cell if k != place and (k < size or not leaves_mean)]
            miss, spread = offsets[place], max((offsets[k] + units[k] for k in others), default=0)
            is_far = miss > max(_LONE_UNITS * units[place], _LONE_MODEL if place < size else _LONE_REGRESSION)
            is_lone = (
                all(offsets[k] <= max(units[k], miss / _LONE_RATIO) for k in others) and others and is_far
            )
            share = min(3 * (spread + units[place]) / math.sqrt(2 * SLACK), 1)
            if is_lone and (place < size or not leaves_mean):
                yield _LONE_COST, placing.box([place], share)
            elif miss > spread + units[place]:
                yield _NEAR_COST, placing.box([place], share)
            if is_far:
                yield _SLACK_COST, placing.box([place])

    def _astray(self, evidence: int) -> Finding:
        """On coefficients past the slack. ``evidence`` is how many more numbers are right without them."""
        placing = self.placing
        gap = f"The log-likelihood is higher by {placing.shortfall:.3g} at the maximum."
        if not self.table.is_complete:
            return "undecided", NEEDS_GLOBAL_PROOF
        if evidence < 0:
            return (
                "undecided",
                f"{gap} The other numbers suit it better, so the optimiser may have stopped short.",
            )
        if evidence:
            return "refuted", f"{gap} {OUTVOTED}"
        if self._may_have_stalled():
            return (
                "undecided",
                f"{gap} Optimisers stall on ridges and near the unit circle, as this one may have.",
            )
        if placing.summit.loglikelihood - placing.printed.loglikelihood > SLACK:
            return "refuted", f"{gap} No coefficients that round to the printed ones are a maximum."
        return "undecided", _UNPROVED

    def _may_have_stalled(self) -> bool:
        """A stall moves every coefficient, and a misprint leaves the others right to their last digit."""
        placing = self.placing
        if placing.shortfall > _DEEPEST_STALL or len(placing.farthest) == 1 < len(self.table.cell):
            return False
        view = self.table.context.view("exact", placing.printed.vector)
        return all(view.design.parametrization.order) or any(
            view.reaches(side, _NEAR_CIRCLE) for side in ("ar", "ma")
        )

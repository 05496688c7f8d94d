"""A printed table at one point and under one set of definitions: what range each number may lie in."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from typing import TypeAlias, TypeVar

import numpy as np

from ...core.errors import InputError
from ...core.types import FloatArray
from ..claims.printed import PrintedBound
from ..programs import Profile
from .context import FitContext
from .placing import Box
from .table import Entry, FitTable
from .view import STARTS, View

T = TypeVar("T")
Span: TypeAlias = FloatArray  # three rows: the values, and the least and the most that they may be
# From a view to values, and the size against which each one's rounding is measured.
Measure = Callable[[View], tuple[FloatArray | float, FloatArray | float]]

# A program that searches for σ too has steps and a stopping rule that ignore its size. So its σ² strays by
# the first of these, plus the second times σ and the third over σ.
_VARIANCE_STRAY = (2e-3, 2e-4, 5e-5)
_MOST_STRAY = 0.5
_TRIED = 4  # combinations of options, over the whole box
_TINY = 1e-300
_ANY_COUNT = (np.nan, 4, 1e7)


def exactly(value: float) -> Span:
    return np.full((3, 1), value, float)


def over(function: Callable[..., FloatArray], *spans: Span) -> Span:
    """The span of a function that is monotone in each argument."""
    corners = [function(*ends) for ends in product(*(span[1:] for span in spans))]
    value = function(*(span[0] for span in spans))
    return np.array([value, np.min(corners, axis=0), np.max(corners, axis=0)])


@dataclass(eq=False)
class Reading:
    """``chosen`` holds the option for each topic where that is not the profile's default.

    ``asked`` collects the topics that were consulted, with their options. Until ``is_wide`` is set, the box
    counts as its centre, which is much quicker and mostly enough.
    """

    context: FitContext
    table: FitTable
    box: Box
    profile: Profile
    formulas: Mapping[str, Callable[["Reading"], Span]]
    chosen: Mapping[str, str] = field(default_factory=dict)
    asked: dict[str, list[str]] = field(default_factory=dict)
    is_wide: bool = False

    def choice(self, topic: str, options: Iterable[str]) -> str:
        allowed = self.asked[topic] = self.profile.options.get(topic) or list(options)
        return self.chosen.get(topic, allowed[0])

    def pick(self, topic: str, options: Mapping[str, T]) -> T:
        name = self.choice(topic, options)
        if isinstance(options[name], int):  # equal counts need not both be tried
            counts = [options[x] for x in self.asked[topic]]
            self.asked[topic] = [x for k, x in enumerate(self.asked[topic]) if counts[k] not in counts[:k]]
        return options[name]

    def count(self, value: int) -> Span:
        """One that depends on the length of the series."""
        return exactly(value) if self.context.has_length else np.array(_ANY_COUNT)[:, None]

    @property
    def view(self) -> View:
        return self.context.view(self.choice("start", STARTS), self.box.centre)

    def searched_variance(self) -> Span | None:
        """σ², if the program searches for it like a coefficient. The printed one may be within the slack."""
        way = self.choice("variance", ())
        if way == "computed" or not self.context.has_data:
            return None
        best = self.view.sigma2
        stray = min(np.dot(_VARIANCE_STRAY, best ** np.array([0, 0.5, -0.5])), _MOST_STRAY)
        if way == "searched, as printed" and self.table.groups.keys() & {"sigma", "sigma2"}:
            stray = max(stray, np.sqrt(4 * self.box.slack / self.context.design.n))
        return np.array([[best], [best * (1 - stray)], [best * (1 + stray)]])

    def measured(self, measure: Measure, needs_data: bool = True, size: int = 1) -> Span:
        """Over the box, to first order along each axis. Without the data that it needs, ``size`` NaNs."""
        if needs_data and not self.context.has_data:
            return np.full((3, size), np.nan)
        start, sigma2, variances = self.view.start, None, []
        if (span := self.searched_variance()) is not None:
            span = self.narrowed("sigma", np.sqrt(self.narrowed("sigma2", span, True)), True) ** 2
            sigma2, variances = np.clip(*span).item(), span[1:, 0].tolist()
        centre = self.context.view(start, self.box.centre, sigma2)
        values, scale = measure(centre)
        margin = scale * (self.profile.rounding + (centre.rounding if needs_data else 0))
        span = np.array([values, values - margin, values + margin]).reshape(3, -1)
        if self.is_wide:
            ends = [self.context.view(start, end, sigma2) for end in self.box.ends]
            ends += [self.context.view(start, self.box.centre, end) for end in variances]
            moves = np.reshape([measure(end)[0] - values for end in ends], (len(ends) // 2, 2, span.shape[1]))
            span[1] += np.fmin.reduce(moves, axis=1, initial=0).sum(axis=0)
            span[2] += np.fmax.reduce(moves, axis=1, initial=0).sum(axis=0)
        return span

    def span(self, quantity: str) -> Span:
        found = self.formulas[quantity](self)
        if any(entry.index >= found.shape[1] for entry in self.table.groups.get(quantity, ())):
            raise InputError(f"printed.{quantity} has more entries than this fit gives.")
        return found

    def known(self, quantity: str) -> Span:
        """What the computed and the printed numbers say together, for those that follow from them."""
        return self.narrowed(quantity, self.span(quantity))

    def narrowed(self, quantity: str, span: Span, is_firm: bool = False) -> Span:
        """Where the two disagree either may stand, so that one wrong number accuses no other.

        If ``is_firm``, the computed one alone does.
        """
        span = span.copy()
        for entry in self.table.groups.get(quantity, ()):
            (value, low, high), (start, end) = span[:, entry.index], map(float, entry.ends)
            if np.isnan(value):
                value = float(entry.sign * entry.printed.value)
            if not (low > end or high < start):
                span[:, entry.index] = value, np.fmax(low, start), np.fmin(high, end)
            elif not (is_firm or isinstance(entry.printed, PrintedBound)):
                # At the centre alone they may only seem to disagree, so the whole box must decide.
                ends = (min(low, start), max(high, end)) if self.is_wide else (start, end)
                span[:, entry.index] = value, *ends
        return span

    def compared(self, quantity: str) -> list["EntryRange"]:
        """Each printed entry of a quantity with its span."""
        found: list[EntryRange] = []
        for self.is_wide in (False, True):
            span = self.span(quantity)
            entries = self.table.groups[quantity]
            wider = [EntryRange(x, self.is_wide, *span[:, x.index].tolist()) for x in entries]
            found = [old if old.holds else new for old, new in zip(found or wider, wider)]
            if all(x.holds for x in found):
                break
        return found

    def misses(self, quantities: Iterable[str]) -> int:
        """How many slips it takes to make the wrong numbers. Two that changed places are one."""
        total = 0
        for found in map(self.compared, quantities):
            wrong = [x for x in found if not x.holds and (self.context.has_data or x.is_judged)]
            is_swap = len(wrong) == 2 and all(
                replace(x, entry=y.entry).holds for x, y in (wrong, wrong[::-1])
            )
            total += len(wrong) - is_swap
        return total

    @cached_property
    def slips(self) -> int:
        """The misses of the whole table."""
        return self.misses(self.table.groups)

    def alternatives(self, quantity: str) -> list["Reading"]:
        """Of all the combinations of options that bear on a quantity, the nearest at the centre."""
        found, entries = [], self.table.groups[quantity]
        start, end = np.array([x.ends for x in entries], float).T
        pending: list[dict[str, str]] = [{}]
        for settled in pending:  # it grows, since an option may raise further topics
            trial = replace(self, chosen={**self.chosen, **settled}, asked={}, is_wide=False)
            _, low, high = trial.span(quantity)[:, [x.index for x in entries]]
            gaps = np.maximum(np.maximum(low - end, start - high), 0) / (end - start + _TINY)
            found.append((np.nan_to_num(np.log1p(gaps).sum(), nan=np.inf), trial))
            for topic, options in [pair for pair in trial.asked.items() if pair[0] not in settled]:
                current = trial.chosen.get(topic, options[0])
                pending += [settled | {topic: x} for x in options if x != current]
                settled = settled | {topic: current}
        return [trial for _, trial in sorted(found[1:], key=lambda pair: pair[0])[:_TRIED]]

    def explained(self) -> "Reading":
        """The options of the profile that leave the fewest numbers wrong, found one quantity at a time."""
        best = self
        for quantity in self.table.groups:
            own = best.misses([quantity]) if best.slips else 0
            for trial in best.alternatives(quantity) if own else ():
                if (misses := trial.misses([quantity])) < own and trial.slips < best.slips:
                    best, own = trial, misses
        return best


@dataclass(frozen=True)
class EntryRange:
    """A printed number, and its span. ``is_wide`` says that more than the box's centre was needed."""

    entry: Entry
    is_wide: bool
    value: float
    low: float
    high: float

    @property
    def holds(self) -> bool:
        start, end = self.entry.ends
        return (self.low < end and start < self.high) or self.low <= start == end <= self.high

    @property
    def is_judged(self) -> bool:
        return not np.isnan(self.low + self.high)

"""The verdict on each printed number.

The given numbers span a box of inputs that round to them. A number is ``consistent`` only when some point
of the box is proved to produce it, and ``refuted`` only when enclosures that cover the box exclude it.
Where a quantity has several definitions, a number passes by any of them, and is refuted only by all.
"""

from collections.abc import Callable
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import chain, count, islice
from typing import TypeGuard

import numpy as np

from ..core.errors import InputError, NoSolutionError, NotStationaryError, PrecisionError
from ..core.progress import progress
from ..core.tables import capitalized
from ..numeric.affine import UP, Affine, Unresolved, centre, ends, size
from .claims.given import Given, Inputs
from .claims.printed import Printed
from .claims.targets import NoValue, Target, Targets, Value, values_for
from .kinds.registry import Endless, Offered, Quantities, Unordered, resolved
from .results import FAULTS, Result, Verdict
from .witness import Point, WitnessSearch, moved

Box = tuple[Point, Point]  # centre and half-widths, in units of the inputs' rounding
Results = dict[Target, Result]

# Budgets are counts, not seconds, so that verdicts are the same on any machine.
_BOX_BUDGET = 200  # boxes for one number
_CLAIM_BUDGET = 6000  # evaluations for one claim, each weighted by its cost
_COSTLIEST_BOX = 6000  # past which not even the whole box is tried
_NUMBERS_PER_COST = 4  # this many more numbers in a list cost one more evaluation
_PRODUCTS_PER_COST = 100  # and so do this many products, in a long model
_ROOT_PAIRS_PER_COST = 6  # or this many pairs of its roots
_BOX_COST = 3  # of a box, where a point costs 1
_FEW_INPUTS = 12  # past which a search that moves one input at a time is slow

_TINY_WIDTH = Fraction(1, 2**20)
_WIDTH_WEIGHT = 0.1  # of an input's width against its influence, in choosing which to halve
# An enclosure stands for one value if it is no wider than this share ...
_SHARP_ROUNDED = Fraction(1, 100)  # ... of the last printed place
_SHARP_EXACT = Fraction(1, 10**8)  # ... of 1 + |x|, where the printed x is exact

_TOO_FINE = "It could not be computed to as many digits as are printed."
_NO_DEFINITION = "No other common definition gives it."
_NOT_ENCLOSED = "The inputs have too few digits to bound it over their rounding."
_TOO_COSTLY = "The calculation is too long to repeat over the rounding of the inputs."
_UNSETTLED = "No rounding of the inputs was found that gives it, but not all were ruled out."


@dataclass(frozen=True)
class Kind:
    """What a numeric kind computes, the keys that its ``given`` may have, and which results it revises."""

    compute: Callable[[Given], Offered]
    keys: tuple[str, ...]
    review: Callable[["Judge", Results], Results] = lambda judge, results: {}


class Judge:
    """Evaluates one claim at points and over boxes, and remembers what it found.

    ``extra`` adds to the given inputs, or replaces some.
    """

    def __init__(self, kind: Kind, inputs: Inputs, targets: Targets, **extra: object) -> None:
        self.kind = kind
        self.inputs = inputs
        self.targets = targets
        self.extra = extra
        self.origin: Point = (Fraction(0),) * len(inputs.rounded)
        self.whole: Box = (self.origin, (Fraction(1),) * len(self.origin))

        self.given: Box = (self.origin, self.origin)
        self.definition = ""  # the first, unless one is named
        self._offered_over, self.by_definition = cache(self._offer), cache(self._rank)
        self._values: dict[tuple[Box, str], list[Value]] = {}
        self._spent = 0

    def quantities(self, box: Box) -> Quantities:
        """The kind's quantities, for inputs that range over the box."""
        return resolved(self._offered_over(box), self.definition)

    def _offer(self, box: Box) -> Offered:
        symbols = count()
        values: list[Affine | Fraction] = []
        for number, offset, width in zip(self.inputs.rounded, *box):
            middle = number.value + offset * number.unit / 2
            radius = width * number.unit / 2
            values.append(Affine.unknown(middle, size(radius) * UP, symbols) if radius else middle)
        return self.kind.compute(self.inputs.at(values, **self.extra))

    def over(self, box: Box, target: Target) -> Value:
        """What the target's quantity is throughout the box."""
        group = self.targets[target.quantity]
        key = (box, target.quantity)
        if key not in self._values:
            is_given = box == self.given
            cost = 0 if is_given else self._cost(group) * (_BOX_COST if any(box[1]) else 1)
            self._spent += cost
            # However much other numbers have spent, each is judged as given and, if it can be, over the box.
            essential = is_given or (box == self.whole and cost <= _COSTLIEST_BOX)
            if self._spent > _CLAIM_BUDGET and not essential:
                return None
            self._values[key] = self._evaluate(box, group)
        return self._values[key][group.index(target)]

    def at(self, point: Point, target: Target) -> Value:
        """What the target's quantity is at one point."""
        return self.over((point, self.origin), target)

    def results(self) -> Results:
        listed = [*chain(*self.targets.values())]
        found = {target: self.result(target) for target in progress(listed, "checking a claim's numbers")}
        return found | self.kind.review(self, found)

    def result(self, target: Target) -> Result:
        """The verdict on one printed number, beside its value at the given numbers."""
        faults = []
        for judge in self.by_definition(target.quantity):
            result = judge._result(target)
            is_right = result.verdict not in FAULTS
            if judge.definition:
                remark = (
                    f"It is {'right' if is_right else 'computed'} {judge.definition}. {result.remark}".strip()
                )
                result = replace(result, remark=remark, definition=judge.definition * is_right)
            if is_right:
                return result
            faults.append(result)
        if undecided := [result for result in faults if result.verdict == "undecided"]:
            return undecided[0]
        others = _NO_DEFINITION if len(faults) > 1 else ""
        return replace(faults[0], remark=f"{faults[0].remark} {others}".strip())

    def _rank(self, name: str) -> "list[Judge]":
        """A judge for each definition of a quantity. The one that best suits its printed numbers is first."""
        if not isinstance(quantity := self._offered_over(self.given)[name], dict):
            return [self]
        group = self.targets[name]
        misses: dict[Judge, int] = {}
        for definition in quantity:
            judge = copy(self)  # it shares the quantities of each box
            judge.definition, judge._values, judge._spent = definition, {}, 0
            # A later definition may need more than the claim gives, such as a longer series.
            with suppress(*([InputError] if misses else [])):
                misses[judge] = sum(not produces(judge.at(self.origin, t), t.printed) for t in group)
                if not misses[judge]:
                    return [judge]

        def misfit(judge: Judge) -> tuple[int, int]:
            return sum(excludes(judge.over(self.whole, t), t.printed) for t in group), misses[judge]

        return sorted(misses, key=misfit)

    def _result(self, target: Target) -> Result:
        printed = target.printed
        value = self.at(self.origin, target)
        verdict, remark = self._verdict(target, value)
        if isinstance(value, NoValue):
            remark = f"{value.reason} {remark}".strip()
        text = str(printed).lower() if isinstance(printed, bool) else printed.text
        return Result(target.label, text, _shown(printed, value), verdict, remark)

    def _cost(self, group: list[Target]) -> int:
        """Of a point. Recursions take a product for each input and lag, and roots far more."""
        inputs, last = len(self.origin), group[-1].index or 0
        cost = max(1 + len(group) // _NUMBERS_PER_COST, inputs * (inputs + last) // _PRODUCTS_PER_COST)
        quantity = self.quantities(self.given)[group[0].quantity]
        if inputs > _FEW_INPUTS and isinstance(quantity, Unordered):
            return max(cost, inputs**2 // _ROOT_PAIRS_PER_COST)
        if isinstance(quantity, Endless):
            return max(cost, quantity.products(last) // _PRODUCTS_PER_COST)
        return cost

    def _evaluate(self, box: Box, group: list[Target]) -> list[Value]:
        try:
            return values_for(group, self.quantities(box))
        except (NoSolutionError, NotStationaryError) as error:
            return [NoValue(capitalized(error.cause.removesuffix(".")) + ".")] * len(group)
        except (Unresolved, ZeroDivisionError, OverflowError, PrecisionError):
            return [None] * len(group)

    def _verdict(self, target: Target, value: Value) -> tuple[Verdict, str]:
        printed = target.printed
        if produces(value, printed):
            return "confirmed", ""
        if produces(value, printed, cut_off=True):
            return "truncated", ""
        enclosure = self.over(self.whole, target)
        if excludes(enclosure, printed):
            return "refuted", _reach(printed, enclosure, value)
        if not self.inputs.rounded:
            return "undecided", _TOO_FINE
        if attains(enclosure, printed, len(self.origin)) or self._has_witness(target, cut_off=False):
            return "consistent", ""
        if self._has_witness(target, cut_off=True):
            return "consistent", "The inputs that were found give it cut off, not rounded."
        finding = self._subdivide(target)
        if finding != "undecided":
            return finding, ""
        if (self.whole, target.quantity) not in self._values:
            return finding, _TOO_COSTLY
        return finding, f"{_NOT_ENCLOSED} {_UNSETTLED}" if enclosure is None else _UNSETTLED

    def _has_witness(self, target: Target, cut_off: bool) -> bool:
        printed = target.printed
        if self._spent > _CLAIM_BUDGET and len(self.origin) > _FEW_INPUTS:
            return False  # only long points are left to look up, and those were aimed at other numbers

        def hit(point: Point) -> bool:
            return produces(self.at(point, target), printed, cut_off)

        def gap(point: Point) -> Fraction | None:
            value = self.at(point, target)
            if is_numeric(value) and isinstance(printed, Printed):
                return centre(value) - printed.value
            return None

        def slopes(point: Point) -> list[Fraction] | None:
            """One enclosure of a tiny box has them all, and serves every number of the list."""
            if len(point) <= _FEW_INPUTS:
                return None
            enclosure = self.over((point, (_TINY_WIDTH,) * len(point)), target)
            if not isinstance(enclosure, Affine):
                return None
            return [Fraction(x) / _TINY_WIDTH for x in enclosure.slopes[: len(point)].tolist()]

        point = WitnessSearch(hit, gap, slopes).find(self.origin)
        return point is not None and max(map(abs, point)) <= 1 and hit(point)

    def _subdivide(self, target: Target) -> Verdict:
        """Halve boxes until all exclude the number, the middle of one produces it, or the budget is spent."""
        boxes = [self.whole]  # every point that is not excluded lies in one that the loop has yet to reach
        for box in islice(boxes, _BOX_BUDGET):
            enclosure = self.over(box, target)
            if (box, target.quantity) not in self._values:  # the claim's budget is spent
                return "undecided"
            if not excludes(enclosure, target.printed):
                if produces(self.at(box[0], target), target.printed):
                    return "consistent"
                boxes += halves(box, self.input_to_halve(box, enclosure))
        return "undecided" if len(boxes) > _BOX_BUDGET else "refuted"

    def input_to_halve(self, box: Box, enclosure: Value) -> int:
        """The input that moves the result most, or else the least precise."""
        widths = np.array([float(width * number.unit) for width, number in zip(box[1], self.inputs.rounded)])
        influence = np.zeros(len(widths))
        if isinstance(enclosure, Affine):
            slopes = abs(enclosure.slopes[: len(widths)])
            influence[: len(slopes)] = slopes / enclosure.radius
        return int(np.argmax(influence + _WIDTH_WEIGHT * widths / widths.sum()))


def produces(value: Value, printed: Printed | bool, cut_off: bool = False) -> bool:
    """Whether the value at one point gives the printed number."""
    if isinstance(printed, bool) or not is_numeric(value):
        return value is printed
    low, high = ends(value)
    widest = _SHARP_ROUNDED * printed.unit if printed.unit else _SHARP_EXACT * (1 + abs(printed.value))
    start, end = printed.cell()
    if start <= low and high <= end:
        return True
    return high - low <= widest and printed.meets(low, high, cut_off)


def excludes(enclosure: Value, printed: Printed | bool) -> bool:
    """Whether it is proved that no value enclosed gives the printed number, rounded or cut off."""
    if isinstance(enclosure, NoValue | bool):
        return enclosure is not printed
    if enclosure is None or isinstance(printed, bool):
        return False
    return not printed.meets(*ends(enclosure), cut_off=True)


def attains(enclosure: Value, printed: Printed | bool, inputs: int) -> bool:
    """Whether an enclosure over the whole box proves that some point of it gives the printed number."""
    if (
        isinstance(enclosure, Affine)
        and isinstance(printed, Printed)
        and (taken := enclosure.attained(inputs))
    ):
        return printed.meets(*taken)
    return False


def halves(box: Box, index: int) -> list[Box]:
    """Two boxes that together cover this one."""
    middle, widths = box
    half = widths[index] / 2
    narrower = moved(widths, index, half)
    return [(moved(middle, index, middle[index] + shift), narrower) for shift in (-half, half)]


def is_numeric(value: Value) -> TypeGuard[Affine | Fraction | int]:
    return isinstance(value, Affine | Fraction | int) and not isinstance(value, bool)


def _shown(printed: Printed | bool, value: Value) -> str:
    if is_numeric(value) and isinstance(printed, Printed):
        return printed.beside(centre(value))
    if isinstance(value, bool):
        return str(value).lower()
    return "unknown" if value is None else "none"


def _reach(printed: Printed | bool, enclosure: Value, value: Value) -> str:
    """A remark on the range of a refuted quantity, if that is wide enough to show in the printed digits."""
    if not (isinstance(printed, Printed) and isinstance(enclosure, Affine) and is_numeric(value)):
        return ""
    low, high = ends(enclosure)
    if not 0 < 2 * printed.unit < high - low:
        return ""
    margin = printed.unit / 20  # half of the one extra place shown, so the ends are rounded outwards
    lowest = printed.beside(low - margin, extra=1)
    highest = printed.beside(high + margin, extra=1)
    return f"Rounding of the inputs allows {lowest} to {highest} at most."

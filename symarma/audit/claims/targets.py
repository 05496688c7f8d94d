"""The printed results of a claim, and which computed value each one is to be compared with."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ...core.errors import InputError, NoSolutionError, choose
from ...core.types import Scalar, Vector
from ...numeric.affine import Affine, centre, ends
from ..kinds.registry import Endless, Quantities, Quantity, Unordered
from .printed import Printed, entries, read_printed, read_root, require_entries

_TIE_BREAK = 1e-6  # the weight of plain distance, among roots that all fit their digits


@dataclass(frozen=True)
class NoValue:
    """The quantity does not exist, for this reason."""

    reason: str


@dataclass(frozen=True)
class Target:
    """One printed number or statement. ``index`` is its place in a list, ``part`` that in a root."""

    quantity: str
    printed: Printed | bool
    index: int | None = None
    part: int = 0
    label: str = ""


Targets = dict[str, list[Target]]
# What holds at a point, or throughout a box. None means that nothing could be told.
Value = Affine | Fraction | int | bool | NoValue | None


def printed_numbers(targets: Sequence[Target]) -> list[Printed]:
    """What is printed, less the statements."""
    return [target.printed for target in targets if isinstance(target.printed, Printed)]


def read_targets(printed: Mapping[str, object], quantities: Quantities) -> Targets:
    require_entries(len(printed), "printed")
    return {
        name: _read_quantity(name, value, quantities[choose(name, quantities, "key in printed")])
        for name, value in printed.items()
    }


def _read_quantity(name: str, value: object, quantity: Quantity) -> list[Target]:
    key = f"printed.{name}"
    if not isinstance(value, list) and not isinstance(quantity, Endless | Unordered):
        return [Target(name, value if isinstance(value, bool) else read_printed(value, key), label=name)]
    targets = []
    for i, label, item in entries(value, name):
        if isinstance(quantity, Unordered):
            parts, _ = read_root(item, f"{key}[{i}]")
        else:
            parts = (read_printed(item, f"{key}[{i}]"),)
        endings = (".real", ".imag") if len(parts) == 2 else ("",)
        targets += [Target(name, x, i, k, label + endings[k]) for k, x in enumerate(parts)]
    require_entries(len(targets), key)
    return targets


def values_for(targets: list[Target], quantities: Quantities) -> list[Any]:
    """The computed counterparts of one quantity's targets. In a claim, each is a ``Value``."""
    name, last = targets[0].quantity, targets[-1].index
    quantity = quantities[name]
    if isinstance(quantity, Unordered):
        return _matched_roots(targets, quantity.compute())
    value = quantity.upto(last or 0) if isinstance(quantity, Endless) else quantity()
    if isinstance(value, Sequence):
        if last is None or last >= len(value):
            raise InputError(
                f"printed.{name} must be a list of at most {len(value)} here.",
                advice="Check the order and the convention.",
            )
        return [value[target.index or 0] for target in targets]
    if last is not None or isinstance(value, bool) != isinstance(targets[0].printed, bool):
        wanted = "true or false" if isinstance(value, bool) else "one number in quotes"
        raise InputError(f"printed.{name} must be {wanted}.")
    return [value]


def _matched_roots(targets: list[Target], roots: Sequence[Vector]) -> list[Scalar | NoValue]:
    """Pair each printed root with its own computed one, so that as few digits as possible disagree."""
    from scipy.optimize import linear_sum_assignment

    places = dict.fromkeys(target.index for target in targets)
    printed = [printed_numbers([t for t in targets if t.index == place]) for place in places]
    computed: list[Vector] = []
    for real, *imag in roots:
        computed += [(real, imag[0]), (real, -imag[0])] if imag else [(real, 0)]
    if len(printed) > len(computed):
        raise NoSolutionError(f"{len(printed)} roots are printed, but there are {len(computed)}.")
    _, chosen = linear_sum_assignment([[_mismatch(parts, root) for root in computed] for parts in printed])
    match = {place: _as_printed(parts, computed[j]) for place, parts, j in zip(places, printed, chosen)}
    return [match[target.index][target.part] for target in targets]


def _mismatch(parts: list[Printed], root: Vector) -> float:
    total = abs(float(centre(root[1]))) if len(parts) == 1 else 0.0
    for number, value in zip(parts, root):
        (start, end), (low, high) = number.cell(cut_off=True), ends(value)
        total += max(float(start - high), float(low - end), 0) + _TIE_BREAK * abs(
            number.value - centre(value)
        )
    return math.sqrt(total)  # one bad match costs less than several poor ones


def _as_printed(parts: list[Printed], root: Vector) -> Sequence[Scalar | NoValue]:
    """The root, unless it is printed as real and is not."""
    real, imag = root
    low, high = ends(imag)
    if len(parts) == 1 and max(low, -high) > parts[0].unit:
        shown = f"{float(centre(real)):.6g} ± {abs(float(centre(imag))):.6g}i"
        return [NoValue(f"The nearest root is complex: {shown}.")]
    return root

"""The printed numbers of a fit, in the standard signs, and the cell of coefficients that round to them."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from ...core import limits
from ...core.errors import InputError, choose
from ...core.types import FloatArray
from ..claims.printed import Printed, as_table, entries, read_bounded, read_root, require_entries
from .context import FitContext

GROUPS = ("ar", "ma", "seasonal_ar", "seasonal_ma", "regression")
ROWS = ("standard_errors", "z_values", "p_values", "lower", "upper")  # an entry for each coefficient
MATRICES = ("covariances", "correlations")
FORECASTS = ("forecast", "forecast_errors", "forecast_lower", "forecast_upper")
ROOTS = [f"{side}_{x}" for side in ("ar", "ma") for x in ("roots", "moduli", "frequencies", "periods")]
CRITERIA = ("aic", "aicc", "bic", "hqic")
TESTS = [test + ending for test in ("ljung_box", "box_pierce") for ending in ("", "_p", "_df")]
LISTS = (*GROUPS, *ROWS, *MATRICES, *FORECASTS, *ROOTS, "filtered_autocovariance", "selected_order")
_NUMBERS = "mean constant constant_error sigma2 sigma sum_of_squares loglikelihood n degrees_of_freedom"
_KEYS = (*LISTS, *_NUMBERS.split(), *CRITERIA, *TESTS, "rmse", "mae", "mape", "estimates")
_OTHER_LIMIT = {"lower": "upper", "upper": "lower"}
COEFFICIENTS = "coefficients"

Ends = tuple[Fraction, Fraction]


@dataclass(frozen=True)
class Entry:
    """One printed number: entry ``index`` of the quantity, times ``sign``, and times σ if it is scaled.

    A matrix counts row by row, and complex roots count their two parts. The index of a coefficient is its
    place in the context's names. A number that the claim itself fixes is ``fixed``.
    """

    label: str
    printed: Printed
    quantity: str
    index: int = 0
    sign: int = 1
    fixed: Fraction | None = None
    is_scaled: bool = False

    @property
    def ends(self) -> list[Fraction]:
        """Of the values that round, or are cut off, to it."""
        return sorted(self.sign * x for x in self.printed.cell(cut_off=True))


class FitTable:
    """``cell`` has the ends of each printed coefficient by its place, and ``groups`` the other numbers."""

    def __init__(self, printed: Mapping[str, object], context: FitContext) -> None:
        self.context, style = context, context.given.convention
        require_entries(len(printed), "printed")
        sides = {"ar": -1 if style.ar_polynomial else 1, "ma": style.ma_sign}
        self._sides = {
            x: group[-2:] for group, names in context.design.parametrization.groups.items() for x in names
        }
        self._signs = [sides.get(self._sides.get(name, ""), 1) for name in context.design.names]
        self.entries: list[Entry] = []
        for name, value in printed.items():
            found = list(self._read(choose(name, _KEYS, "key in printed"), value))
            require_entries(len(found), f"printed.{name}")
            self.entries += found
        self.groups: dict[str, list[Entry]] = {}
        for entry in self.entries:
            if entry.fixed is None:
                self.groups.setdefault(entry.quantity, []).append(entry)
        self.coefficients = self.groups.pop(COEFFICIENTS, [])
        scale = next((x.printed for x in self.groups.get("sigma", ()) if x.label == "ma[0]"), None)
        self.cell: dict[int, Ends] = {}
        for entry in self.coefficients:
            if entry.index in self.cell:
                raise InputError(f"printed gives {context.names[entry.index]} twice.")
            divisors = [1] if not entry.is_scaled else scale.cell(True) if scale and scale.value else []
            if ends := [x / divisor for x in entry.ends for divisor in divisors]:
                self.cell[entry.index] = min(ends), max(ends)

    def _read(self, name: str, value: object) -> Iterator[Entry]:
        size = len(self._signs)
        if name == "estimates":
            yield from (self._named(*pair) for pair in as_table(value, "printed.estimates").items())
            return
        if name not in LISTS:
            entry = Entry(name, read_bounded(value, f"printed.{name}"), name)
            if name == "mean":
                mean = self.context.design.mean
                entry = self._placed(entry, name) if mean is None else replace(entry, fixed=mean)
            yield entry
            return
        for i, label, item in entries(value, name, size if name in (*ROWS, *MATRICES) else limits.CLAIM_LIST):
            if name in MATRICES:
                for j, place, x in entries(item, label, size):
                    sign = self._signs[i] * self._signs[j]
                    yield Entry(place, read_bounded(x, f"printed.{place}"), name, i * size + j, sign)
            elif name.endswith("roots"):
                parts, _ = read_root(item, f"printed.{label}")
                endings = (".real", ".imag") if len(parts) == 2 else ("",)
                yield from (Entry(label + endings[k], x, name, 2 * i + k) for k, x in enumerate(parts))
            else:
                entry = Entry(label, read_bounded(item, f"printed.{label}"), name, i)
                if name in ("z_values", *_OTHER_LIMIT) and self._signs[i] < 0:
                    entry = replace(entry, quantity=_OTHER_LIMIT.get(name, name), sign=-1)
                yield self._coefficient(entry) if name in GROUPS else entry

    def _placed(self, entry: Entry, name: str) -> Entry:
        place = self.context.names.index(name)
        return replace(entry, quantity=COEFFICIENTS, index=place, sign=self._signs[place])

    def _named(self, name: str, item: object) -> Entry:
        choose(name, self.context.design.names, "name in printed.estimates")
        entry = Entry(f"estimates.{name}", read_bounded(item, f"printed.estimates.{name}"), name)
        if name == "sigma2":
            return entry

        entry = self._placed(entry, name)
        return entry if self._sides.get(name) == "ma" else replace(entry, sign=1)

    def _coefficient(self, entry: Entry) -> Entry:
        design, style, name = self.context.design, self.context.given.convention, entry.quantity
        names, leads = list(design.columns), False
        if name != "regression":
            names = design.parametrization.groups[name]
            leads = style.ma_polynomial if name.endswith("ma") else style.ar_polynomial
        if entry.index >= len(names) + leads:
            raise InputError(
                f"printed.{name} must be a list of at most {len(names) + leads} here.",
                advice="Check the order and the convention. A written model's symbols go in estimates.",
            )
        is_scaled = name == "ma" and style.unit_noise
        if not leads or entry.index:
            return replace(self._placed(entry, names[entry.index - leads]), is_scaled=is_scaled)
        if is_scaled:
            return replace(entry, quantity="sigma", sign=-1 if entry.printed.value < 0 else 1)
        return replace(entry, fixed=Fraction(1))

    @property
    def is_complete(self) -> bool:
        """Whether all of the model's own coefficients are printed. They leave one best regression."""
        return all(place in self.cell for place in range(self.context.design.size))

    def number(self, quantity: str) -> Printed | None:
        return next((x.printed for x in self.groups.get(quantity, ())), None)

    def bounds(self, free: Collection[int] = ()) -> tuple[FloatArray, FloatArray]:
        """The cell in floats, without the ends of the free places."""
        places = range(len(self.context.names))
        ends = [self.cell[k] if k in self.cell and k not in free else (-math.inf, math.inf) for k in places]
        low, high = np.array(ends, float).reshape(-1, 2).T
        return low, high

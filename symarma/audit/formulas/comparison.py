"""A printed formula against the derived one: equal, equal up to a factor, or different."""

import random
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, partial
from typing import NamedTuple

import sympy

from ...algebra.rings import Ratio, Ring
from ...core import limits
from ...core.errors import InputError, LimitError, NoSolutionError, choose
from ...core.numbers import to_text
from ...core.types import S, Scalar
from ...notation.formula import Arithmetic, Tree
from ...numeric import affine
from ..claims.given import Given
from ..results import Verdict
from .families import Family, Values, cosine, proved_sign, sample_values, spread_values, square_root

_DENOMINATORS = (10, 10, 10, 100, 100, 100, *[1000] * 10)  # the simplest counterexample is tried first
_SPREAD_POINTS = 150
_POINT_DIGITS = 6
_VALUE_DIGITS = 8


class _SamplePoint(NamedTuple):
    """Values of the free symbols, of the further names that a formula may use, and of the quantities."""

    free: Values
    names: Values
    derived: Values


class DerivationComparison:
    """Compares printed formulas with those of the derivation that a claim names."""

    def __init__(self, given: Given, family: Family) -> None:
        self.given = given
        self.family = family
        self.samples: list[_SamplePoint] = []
        chance = random.Random(0)
        for denominator in _DENOMINATORS:
            values = sample_values(self.family, chance, denominator)
            with suppress(ZeroDivisionError):
                self.samples.append(self._point(dict(values)))

    def finding(self, name: str, tree: Tree) -> tuple[str, Verdict, str]:
        """What is computed, the verdict and a remark."""
        choose(name, self.samples[0].derived, "key in printed")
        if example := self._counterexample(name, tree, self.samples):
            return self._difference(name, tree, example)
        obstacle = "its square roots block a proof"
        with suppress(affine.Unresolved, ZeroDivisionError):
            printed, derived = self._expanded(name, tree)
            if printed == derived:
                return (
                    "the same",
                    "confirmed",
                    "" if self.given.factor == 1 else "Equal to the derived formula times the named factor.",
                )
            obstacle = "is not the same formula"
        with suppress(InputError):  # it has a value at the first samples, if at none of these
            if example := self._counterexample(name, tree, self._spread):
                return self._difference(name, tree, example)
        return "agrees numerically", "undecided", f"It agrees at every point tried, but {obstacle}."

    def _difference(self, name: str, tree: Tree, example: str) -> tuple[str, Verdict, str]:
        """For a formula that is wrong at a sample."""
        derived = str(sympy.factor(self._ring(self._symbolic.derived[name]).formula))
        factor = self._factor(name, tree)
        if factor is None:
            return derived, "refuted", example
        if self.family.equation:
            return (derived, "consistent", f"Equal to the derived equation up to the factor {factor}.")
        return derived, "refuted", f"{example} It is off by the factor {factor}."

    def _point(self, free: Values) -> _SamplePoint:
        return _SamplePoint(free, *self.family.compute(free))

    @cached_property
    def _spread(self) -> list[_SamplePoint]:
        """Points from the whole region, for a formula that may fail only far from white noise."""
        chance, points = random.Random(0), []
        for _ in range(_SPREAD_POINTS):
            with suppress(ZeroDivisionError):
                points.append(self._point(dict(spread_values(self.family, chance))))
        return points

    @cached_property
    def _ring(self) -> Ring:
        return Ring(map(sympy.Symbol, self.family.free), limits.FORMULA_WORK)

    @cached_property
    def _symbolic(self) -> _SamplePoint:
        return self._point(dict(zip(self.family.free, self._ring.gens)))

    def _sides(
        self,
        name: str,
        tree: Tree,
        point: _SamplePoint,
        lift: Callable[[Scalar], S],
        sqrt: Callable[[S], S],
    ) -> tuple[S, S]:
        """The printed formula, and the derived one times the named factor, in the arithmetic of ``lift``."""
        known = {key: lift(value) for key, value in (point.free | point.names).items()}
        cos = (lambda k: lift(cosine(point.free, k))) if "cos_omega" in point.free else None
        evaluate = Arithmetic(known, sqrt, lift, cos)
        for key, definition in self.given.define.items():
            if key in known:
                raise InputError(
                    f"define.{key} would hide the derived name {key!r}.", advice="Call it something else."
                )
            known[key] = evaluate(definition)

        return evaluate(tree), lift(point.derived[name]) * evaluate(self.given.factor)

    def _counterexample(self, name: str, tree: Tree, points: list[_SamplePoint]) -> str | None:
        has_value = False
        lift: Callable[[Scalar], Scalar] = affine.centre  # a sample is exact, so this makes it a fraction
        sqrt: Callable[[Scalar], Scalar] = affine.sqrt
        for point in points:
            with suppress(ZeroDivisionError, NoSolutionError, affine.Unresolved):
                printed, derived = self._sides(name, tree, point, lift, sqrt)
                has_value = True
                low, high = affine.ends(printed - derived)
                if low > 0 or high < 0:
                    return _describe(point.free, printed, derived)
        if not has_value:
            raise InputError(
                "it has no real value", detail="it divides by zero, or takes the root of a negative number."
            )
        return None

    def _expanded(self, name: str, tree: Tree) -> tuple[Ratio, Ratio]:
        sqrt = partial(square_root, partial(proved_sign, self.family))
        return self._sides(name, tree, self._symbolic, self._ring, sqrt)

    def _factor(self, name: str, tree: Tree) -> sympy.Expr | None:
        """What the printed formula is a multiple of the derived one by, if that is simple."""
        with suppress(LimitError, affine.Unresolved, ZeroDivisionError):
            printed, derived = self._expanded(name, tree)
            top, bottom = (printed / derived).fraction
            if top and ((self.family.equation and bottom == 1) or top.size == bottom.size == 1):
                return top.formula / bottom.formula
        return None


def _describe(free: Values, printed: Scalar, derived: Scalar) -> str:
    def shown(value: Scalar, digits: int = _VALUE_DIGITS) -> str:
        return to_text(affine.centre(value), digits)

    point = ", ".join(f"{key} = {shown(value, _POINT_DIGITS)}" for key, value in free.items() if key != "pi")
    return mismatch(point, shown(printed), shown(derived))


def mismatch(place: str, printed: str, derived: str) -> str:
    truth = "which is wrong in a later digit" if printed == derived else f"not {derived}"
    return f"At {place} it gives {printed}, {truth}."

"""Papers often print a real solution other than the invertible one. That is no error.

This is the review for kinds that factorize. It needs their quantity ``filtered_autocovariance``, and
that they use ``given.solver`` where there is one. The numbers are judged against the one solution that
explains most of them, and a number stays refuted only if every real solution excludes it.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import count, islice
from typing import cast

from ..core.errors import NoSolutionError, NotStationaryError, PrecisionError
from ..core.types import Vector
from ..numeric.affine import Affine, Unresolved, centre, ends, size
from ..numeric.polynomials import negated
from .arithmetic.enclosures import stable
from .arithmetic.factors import factor, loose_factor, real_factors
from .claims.printed import Printed
from .claims.targets import NoValue, Target, Value, printed_numbers
from .judge import Box, Judge, Results, excludes, halves, produces
from .results import FAULTS, Result, Verdict

_NUMBERS = ("coefficients", "ma", "sigma2")
_STATEMENT = "invertible"
_BOX_BUDGET = 24  # for one number
_FACTOR_BUDGET = 2000  # factors enclosed for one claim, past which no box is halved

_NOT_INVERTIBLE = "This is a valid solution, but not the invertible one."
_NEGATED = "This is the invertible solution with every sign changed."
_COMPARED = "It is compared with the real solution that the other numbers belong to."
_MIXED = "It is right for another real solution, but not for the one that the other numbers belong to."
_DOUBT = "It is wrong for this solution, but another real solution may give it within rounding."
_UNKNOWN_SOLUTION = "The printed numbers do not tell which real solution is meant."
_AS_PRINTED = "This is about the printed coefficients."


class _Solutions:
    """The real solutions of one claim, with both signs, over boxes of its inputs."""

    def __init__(self, judge: Judge) -> None:
        self.judge = judge
        self.style = judge.inputs.as_printed().convention

        self._found: dict[Box, list[Vector] | None] = {}

    def over(self, box: Box) -> list[Vector] | None:
        """None if they cannot be told apart. The invertible one is first, and its negative second."""
        if box not in self._found:
            try:
                self._found[box] = [x for p in real_factors(self._covariances(box)) for x in (p, negated(p))]
            except (NoSolutionError, NotStationaryError):
                self._found[box] = []
            except (Unresolved, ZeroDivisionError, OverflowError, PrecisionError):
                self._found[box] = None
        return self._found[box]

    def value(self, p: Vector, target: Target) -> Value:
        """What one solution has in the target's place."""
        index = target.index or 0
        if target.quantity == "sigma2":
            return Affine.of(p[0] ** 2)
        if target.quantity == "coefficients" or self.style.unit_noise:
            return Affine.of(p[index])
        if not any(ends(p[0])):
            return NoValue("The lag-0 coefficient is 0.")
        if not (lag := index + (not self.style.ma_polynomial)):
            return Affine.of(1)
        try:
            return Affine.of(self.style.ma_sign * p[lag] / p[0])
        except Unresolved:
            return _huge_ratio(p, lag, target)

    def all_exclude(self, target: Target) -> bool:
        """Whether it is proved that no real solution gives the number, for any rounding of the inputs."""
        boxes = [self.judge.whole]
        for box in islice(boxes, _BOX_BUDGET):
            if not all(excludes(value, target.printed) for value in self._values(box, target)):
                spent = sum(len(found or ()) for found in self._found.values())
                if not any(box[1]) or spent > _FACTOR_BUDGET:
                    return False
                boxes += halves(box, self.judge.input_to_halve(box, None))
        return len(boxes) <= _BOX_BUDGET

    def one_produces(self, target: Target) -> bool:
        return any(produces(value, target.printed, True) for value in self._values(self.judge.given, target))

    def _covariances(self, box: Box) -> Vector:
        return cast(Callable[[], Vector], self.judge.quantities(box)["filtered_autocovariance"])()

    def _values(self, box: Box, target: Target) -> list[Value]:
        with suppress(Unresolved, ZeroDivisionError, OverflowError, PrecisionError):
            if (found := self.over(box)) is not None:
                return [self.value(p, target) for p in found]
            return [self.value(loose_factor(self._covariances(box), signed=True), target)]
        return [None]


def _huge_ratio(p: Vector, lag: int, target: Target) -> Value:
    """p_lag/p_0 has no enclosure where p_0 may vanish, but it may be proved too large for the number."""
    assert isinstance(target.printed, Printed)
    reach = abs(target.printed.value) + target.printed.unit
    least, most = abs(Affine.of(p[lag])).low, abs(Affine.of(p[0])).high
    return NoValue("It is far larger.") if least > reach * most else None


def allow_other_solutions(judge: Judge, results: Results) -> Results:
    """The results that concern a factor, judged again in the light of every real solution."""
    found = {t: result for t, result in results.items() if t.quantity in (*_NUMBERS, _STATEMENT)}
    numbers = [target for target in found if target.quantity in _NUMBERS]
    if not numbers:
        return {}
    solutions = _Solutions(judge)
    if any(_faults(found)):
        found = min(found, _against_best_solution(solutions, found), key=_faults)
    for target in numbers:
        if found[target].verdict == "refuted" and not solutions.all_exclude(target):
            remark = _MIXED if solutions.one_produces(target) else _DOUBT
            found[target] = replace(found[target], verdict="undecided", remark=remark)
    for target in judge.targets.get(_STATEMENT, []):
        found[target] = _statement(solutions, target, found)
    return found


def _faults(results: Results) -> tuple[int, int]:
    """How badly a solution does: the numbers choose it, and the statement only breaks a tie."""
    faulty = [target.quantity in _NUMBERS for target, result in results.items() if result.verdict in FAULTS]
    return sum(faulty), 0 if any(faulty) else len(faulty)


def _against_best_solution(solutions: _Solutions, found: Results) -> Results:
    judge = solutions.judge
    candidates = solutions.over(judge.whole) or solutions.over(judge.given)
    if not candidates:
        return found
    denied = any(target.printed is False for target in found)

    def misfit(k: int) -> tuple[int, bool, Fraction | float]:
        pairs = [
            (solutions.value(candidates[k], t), t.printed) for t in found if isinstance(t.printed, Printed)
        ]
        distance = sum(abs(x.centre - y.value) if isinstance(x, Affine) else math.inf for x, y in pairs)
        return sum(x is None or excludes(x, y) for x, y in pairs), denied and k < 2, distance

    best = min(range(len(candidates)), key=misfit)
    if best == 0:
        return found
    near = [centre(x) for x in candidates[best]]
    other = Judge(judge.kind, judge.inputs, judge.targets, solver=partial(factor, near=near))
    results = {}
    for target in found:
        result = other.result(target)
        remark = _COMPARED if result.verdict in FAULTS else _NEGATED if best == 1 else _NOT_INVERTIBLE
        results[target] = replace(result, remark=f"{remark} {result.remark}".strip())
    return results


def _statement(solutions: _Solutions, target: Target, found: Results) -> Result:
    """The verdict on ``invertible``, which is about the printed solution."""
    result = found[target]
    has_solution = solutions.over(solutions.judge.whole) != []
    invertible = _printed_is_invertible(solutions) if has_solution else None
    if invertible is not None:
        verdict: Verdict = "confirmed" if invertible is target.printed else "refuted"
        if verdict == result.verdict:
            return result
        return replace(result, computed=str(invertible).lower(), verdict=verdict, remark=_AS_PRINTED)
    numbers = [t for t in found if t.quantity in _NUMBERS]
    passed = [t for t in numbers if found[t].verdict not in FAULTS]
    if has_solution and (not passed or result.verdict == "refuted" and _may_hold(solutions, target, passed)):
        return replace(result, verdict="undecided", remark=_UNKNOWN_SOLUTION)
    return result


def _may_hold(solutions: _Solutions, statement: Target, numbers: list[Target]) -> bool:
    """Whether a solution of which the statement is true may give these numbers."""
    found = solutions.over(solutions.judge.whole)
    if found is None:
        return True
    return any(
        not any(excludes(solutions.value(p, target), target.printed) for target in numbers)
        for p in (found[:2] if statement.printed else found[2:])
        if _is_invertible(p) in (statement.printed, None)
    )


def _is_invertible(p: Vector) -> bool | None:
    with suppress(Unresolved):
        return any(ends(p[0])) and stable([-x / p[0] for x in p[1:]])
    return None


def _printed_is_invertible(solutions: _Solutions) -> bool | None:
    """None unless the whole MA polynomial is printed, with enough digits to tell."""
    judge, style, symbols = solutions.judge, solutions.style, count()
    given = judge.inputs.as_printed()
    length = len(given.autocovariance or given.autocorrelation or ()) if given.q is None else given.q + 1
    for name in ("coefficients", "ma"):
        p: Vector = [
            Affine.unknown(x.value, size(x.unit), symbols) if x.unit else x.value
            for x in printed_numbers(judge.targets.get(name, []))
        ]
        if name == "ma" and not style.unit_noise:
            p = [Fraction(1), *(style.ma_sign * x for x in p[style.ma_polynomial :])]
        if len(p) == length:
            return _is_invertible(p)
    return None

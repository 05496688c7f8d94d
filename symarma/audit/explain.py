"""Judging a whole claim, and telling why its numbers disagree where that can be told."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import count
from typing import Any

from ..core.errors import InputError, SymarmaError
from ..core.numbers import Vector
from ..core.polynomials import lagged_products, negated
from ..estimate.sample import DIVISORS
from ..process.conventions import CONVENTIONS
from .affine import Affine, Unresolved, centre, ends, size
from .enclosures import all_factors, factor, stable
from .given import Inputs
from .judge import Judge, excludes, produces
from .kind import Kind
from .model_kinds import convention
from .printed import Printed
from .results import FAULTS, Result
from .targets import Target

_FACTOR_QUANTITIES = ("coefficients", "ma", "sigma2", "invertible")
Targets = dict[str, list[Target]]


def judge_claim(kind: Kind, inputs: Inputs, targets: Targets) -> list[Result]:
    judge = Judge(kind, inputs, targets)
    results = {target: judge.result(target) for group in targets.values() for target in group}
    if _faults(results.values()):
        results |= _another_solution(judge, results)
    for name, group in targets.items():
        faulty = [target for target in group if results[target].verdict in FAULTS]
        if faulty and (reason := next(_reasons(judge, name), None)):
            results |= {t: replace(results[t], remark=reason) for t in faulty}
    return list(results.values())


def _faults(results: Any) -> int:
    return sum(result.verdict in FAULTS for result in results)


def _another_solution(judge: Judge, results: dict[Target, Result]) -> dict[Target, Result]:
    """Papers often print a real solution other than the invertible one. That is no error."""
    targets = {name: group for name, group in judge.targets.items() if name in _FACTOR_QUANTITIES}
    flat = [target for group in targets.values() for target in group]
    if "exists" not in judge.kind.compute(
        judge.inputs.at([x.value for x in judge.inputs.rounded])
    ) or not _faults(results[t] for t in flat):
        return {}

    def distance(p: Vector) -> Fraction:
        trial = Judge(judge.kind, judge.inputs, targets, solver=lambda _: p)
        return sum(
            (
                abs(centre(trial.at(trial.origin, t)) - t.printed.value)
                for t in flat
                if isinstance(t.printed, Printed)
            ),
            Fraction(0),
        )

    found = {t: results[t] for t in flat}
    with suppress(SymarmaError, TypeError):
        covariances: Any = judge.quantities((judge.origin, judge.origin))["filtered_autocovariance"]
        solutions = (
            [f.values for f in all_factors(tuple(map(centre, covariances())), 60)]
            if centre(covariances()[0]) > 0
            else []
        )
        nearest = min((p for each in solutions for p in (each, negated(each))), key=distance, default=None)
        if nearest is not None and nearest is not solutions[0]:
            other = Judge(judge.kind, judge.inputs, targets, solver=partial(factor, near=nearest))
            trial = {t: other.result(t) for t in flat}
            refuted = [sum(r.verdict == "refuted" for r in each.values()) for each in (trial, found)]
            if refuted[0] < refuted[1] and (
                not _faults(trial.values()) or 2 * refuted[0] < len(flat) or _may_solve(judge)
            ):
                which = (
                    "the invertible solution with every sign changed"
                    if negated(nearest) == solutions[0]
                    else "a valid solution, but not the invertible one"
                )
                found = {
                    t: replace(r, remark=f"This is {which}. {r.remark}".strip()) for t, r in trial.items()
                }
    if _may_solve(judge):  # rounding can create solutions that the given numbers do not have
        doubt = "The printed model is not invertible, and may solve the equations within rounding."
        found = {
            t: replace(r, verdict="undecided", remark=doubt)
            if r.verdict == "refuted" and t.quantity != "sigma2"
            else r
            for t, r in found.items()
        }
    return found


def _may_solve(judge: Judge) -> bool:
    """Whether a printed factor, not the invertible one, satisfies every equation to within rounding."""
    name = "coefficients" if "coefficients" in judge.targets else "ma"
    symbols = count()
    printed = [t.printed for t in judge.targets.get(name, []) if isinstance(t.printed, Printed)]
    p: list[Any] = [Affine.unknown(x.value, size(x.unit), symbols) for x in printed]
    style = convention(judge.inputs.at([x.value for x in judge.inputs.rounded]))
    scaled = name == "coefficients" or style.unit_noise
    if not scaled and not style.ma_polynomial:
        p = [1, *(style.ma_sign * x for x in p)]
    with suppress(SymarmaError, Unresolved, ZeroDivisionError):
        compute: Any = judge.quantities(judge.whole)["filtered_autocovariance"]
        # These enclosures belong to another calculation, so only their ranges carry over.
        covariances = [Affine(centre(r), Affine.of(r).radius) for r in compute()]
        if len(p) != len(covariances) or (
            centre(p[0]) > 0 and stable([-centre(x) / centre(p[0]) for x in p[1:]])
        ):
            return False
        products = lagged_products(p)
        gaps = [
            x - r if scaled else x * covariances[0] - r * products[0] for x, r in zip(products, covariances)
        ]
        return all(ends(gap)[0] <= 0 <= ends(gap)[1] for gap in gaps)
    return False


def _fits(judge: Judge, group: list[Target], printed: Vector) -> bool:
    """Whether these numbers would pass in the place of the printed ones."""
    with suppress(InputError):
        for target, number in zip(group, printed):
            value, enclosure = judge.at(judge.origin, target), judge.over(judge.whole, target)
            near = (
                isinstance(enclosure, Affine)
                and not excludes(enclosure, number)
                and enclosure.radius < abs(enclosure.centre) / 10 + 5 * number.unit
            )
            if not (produces(value, number, cut_off=True) or near):
                return False
        return True
    return False


def _reasons(judge: Judge, name: str) -> Iterator[str]:
    group = judge.targets[name]
    printed = [t.printed for t in group if isinstance(t.printed, Printed)]
    if not printed or _fits(judge, group, printed):  # a near miss needs no other explanation
        return
    if "convention" in judge.kind.keys:
        for title, style in CONVENTIONS.items():
            other = Judge(judge.kind, judge.inputs, {name: group}, convention=style)
            if style != judge.inputs.items.get("convention", CONVENTIONS["standard"]) and _fits(
                other, group, printed
            ):
                yield f"It would be right in the sign convention {title!r}."
    if "characteristic" in judge.kind.keys and name.endswith(("roots", "moduli")):
        flipped = Judge(
            judge.kind,
            judge.inputs,
            {name: group},
            characteristic=not judge.inputs.items.get("characteristic"),
        )
        if _fits(flipped, group, printed):
            yield "These are the reciprocal roots: see the key 'characteristic'."
    if "divisor" in judge.kind.keys:
        for divisor in DIVISORS:
            if _fits(Judge(judge.kind, judge.inputs, {name: group}, divisor=divisor), group, printed):
                yield f"It would be right with divisor = {divisor!r}."
    later = [replace(t, index=t.index + 1) for t in group if t.index is not None]
    if later and _fits(Judge(judge.kind, judge.inputs, {name: later}), later, printed):
        yield 'These are the right numbers from one place later. Lists start at lag 0: put "-" first.'
    if _fits(judge, group, [replace(x, unit=x.unit or Fraction(1)) for x in printed]) and not all(
        x.unit for x in printed
    ):
        yield "A bare integer is exact. If it is rounded, put it in quotes."
    if any(re.fullmatch(r"[-−]?[1-9][0-9]{0,2},[0-9]{3}", x.text) for x in (*printed, *judge.inputs.rounded)):
        yield "A comma is read as a decimal mark; leave out commas that group thousands."
    opposite = [x.negated() for x in printed]
    if _fits(judge, group, opposite) or (
        len(printed) > 1
        and _fits(judge, group, [printed[0], *opposite[1:]])
        and group[0].index == 0
        and printed[0].value == 1
    ):
        yield "The sign is reversed: perhaps the other sign convention."
    if len(printed) > 1 and _fits(judge, group, printed[::-1]):
        yield "These are the right numbers in reversed order."

"""Telling why the numbers of a claim disagree, and where a verdict rests on something left unsaid."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import chain

from ..core.errors import InputError
from ..numeric.affine import Affine, centre
from ..process.conventions import CONVENTIONS
from ..statistics.lagged_sums import DIVISORS
from .claims.printed import Printed
from .claims.targets import Target, printed_numbers
from .judge import Judge, Results, excludes, is_numeric, produces
from .kinds.registry import Unordered
from .results import FAULTS, Result

_THOUSANDS = re.compile(r"[-−]?[1-9][0-9]{0,2},[0-9]{3}")
# An enclosure is evidence for a number only if it is narrower than this share of its centre, plus
# this many units in the last printed place.
_NARROW_SHARE = Fraction(1, 10)
_NARROW_UNITS = 5
_SIGNED = ("ar", "ma", "ar_weights")  # these are written in the convention, whatever the inputs are

_NOISE = "No sigma2 is given, so it was taken as 1."
_DIVISOR = "No divisor is given, so 'n' was used."
_CONVENTION = "No convention is given, so 'standard' was used."
_FROM_LAG_ONE = "The given correlations do not start at 1, so they were read from lag 1."
_NAMED_NUMBERS = 3
_NEGLIGIBLE = Fraction(1, 10**30)  # a relative change that is only the error of an enclosure's centre


def explained(judge: Judge, results: Results) -> list[Result]:
    """The results with the likely cause of each fault, and a sentence for each default that decided them."""
    remarks = {target: [result.remark] for target, result in results.items()}
    for group in judge.targets.values():
        faulty = [target for target in group if results[target].verdict in FAULTS]
        if faulty and (reason := next(_reasons(judge, group), None)):
            for target in faulty:
                remarks[target] = (
                    [*remarks[target], reason] if results[target].verdict == "undecided" else [reason]
                )
    for sentence, targets in chain(_omitted_keys(judge, results), _quoted_integers(judge, results)):
        for target in targets:
            remarks[target].append(sentence)
    return [replace(result, remark=" ".join(filter(None, remarks[t]))) for t, result in results.items()]


def _reasons(judge: Judge, group: list[Target]) -> Iterator[str]:
    printed = printed_numbers(group)
    if printed and not _fits(judge, group, printed):  # a near miss needs no other explanation
        yield from _other_settings(judge, group)
        yield from _slips(judge, group, printed)


def fitting_convention(judge: Judge, group: list[Target]) -> str | None:
    """Another sign convention in which the numbers are right. A model's text has its own signs."""
    given = judge.inputs.as_printed()
    is_signed = group[0].quantity in _SIGNED or (given.model is None and given.method is None)
    for title, style in CONVENTIONS.items() if "convention" in judge.kind.keys and is_signed else ():
        if style != given.convention and fits_with(judge, group, convention=style):
            return title
    return None


def _other_settings(judge: Judge, group: list[Target]) -> Iterator[str]:
    """Values for the claim's keys under which the numbers are right."""
    given, keys = judge.inputs.as_printed(), judge.kind.keys
    if title := fitting_convention(judge, group):
        yield f"It would be right in the sign convention {title!r}."
    if "characteristic" in keys:
        quantity = judge.quantities(judge.given)[group[0].quantity]
        if isinstance(quantity, Unordered) and fits_with(
            judge, group, characteristic=not given.characteristic
        ):
            yield "These are the reciprocal roots: see the key 'characteristic'."
    if given.software and fits_with(judge, group, software=None):
        yield "It would be right by a definition that this software does not use: leave out software."
    if "divisor" in keys:
        for divisor in DIVISORS:
            if fits_with(judge, group, divisor=divisor):
                yield f"It would be right with divisor = {divisor!r}."


def _slips(judge: Judge, group: list[Target], printed: list[Printed]) -> Iterator[str]:
    """Mistakes in writing the right numbers down."""
    later = [replace(t, index=t.index + 1) for t in group if t.index is not None]
    if later and fits_with(judge, later):
        yield 'These are the right numbers from one place later. Lists start at lag 0: put "-" first.'
    as_rounded = [replace(x, unit=x.unit or Fraction(1)) for x in printed]
    if as_rounded != printed and _fits(judge, group, as_rounded):
        yield "A bare integer is exact. If it is rounded, put it in quotes."
    if any(_THOUSANDS.fullmatch(x.text) for x in (*printed, *judge.inputs.rounded)):
        yield "A comma is read as a decimal mark; leave out commas that group thousands."
    opposite = [replace(x, value=-x.value) for x in printed]
    reversed_signs = [opposite]
    if len(printed) > 1 and group[0].index == 0 and printed[0].value == 1:  # a leading 1 keeps its sign
        reversed_signs.append([printed[0], *opposite[1:]])
    if any(_fits(judge, group, numbers) for numbers in reversed_signs):
        yield "The sign is reversed: perhaps the other sign convention."
    if len(printed) > 1 and _fits(judge, group, printed[::-1]):
        yield "These are the right numbers in reversed order."


def fits_with(judge: Judge, group: list[Target], **changes: object) -> bool:
    """Whether these targets would pass with some of the inputs changed."""
    other = Judge(judge.kind, judge.inputs, {group[0].quantity: group}, **changes)
    return _fits(other, group, printed_numbers(group))


def _fits(judge: Judge, group: list[Target], numbers: Sequence[Printed]) -> bool:
    """Whether these numbers would pass in the place of the printed ones."""
    with suppress(InputError):
        return any(
            all(_passes(each, target, number) for target, number in zip(group, numbers))
            for each in judge.by_definition(group[0].quantity)
        )
    return False


def _passes(judge: Judge, target: Target, number: Printed) -> bool:
    if produces(judge.at(judge.origin, target), number, cut_off=True):
        return True
    enclosure = judge.over(judge.whole, target)
    if not isinstance(enclosure, Affine) or excludes(enclosure, number):
        return False
    return enclosure.radius < _NARROW_SHARE * abs(enclosure.centre) + _NARROW_UNITS * number.unit


def _omitted_keys(judge: Judge, results: Results) -> Iterator[tuple[str, Iterable[Target]]]:
    inputs = judge.inputs
    given = inputs.as_printed()
    omitted = set(judge.kind.keys) - set(inputs.items)
    faulty = [target for target, result in results.items() if result.verdict in FAULTS]
    if inputs.from_lag_one:
        yield _FROM_LAG_ONE, results
    has_model = not (given.autocovariance or (given.autocorrelation and given.p is not None))
    if "sigma2" in omitted and has_model and not given.convention.unit_noise:
        yield _NOISE, _changed(judge, list(results), sigma2=Fraction(4))
    if "divisor" in omitted:
        usual = [target for target in faulty if not judge.by_definition(target.quantity)[0].definition]
        changed = {target for divisor in DIVISORS for target in _changed(judge, usual, divisor=divisor)}
        yield _DIVISOR, changed
    if "convention" in omitted:
        for group in judge.targets.values():
            wrong = [target for target in group if target in faulty and not isinstance(target.printed, bool)]
            if wrong and fitting_convention(judge, group):
                yield _CONVENTION, wrong


def _changed(judge: Judge, targets: list[Target], **changes: object) -> Iterator[Target]:
    """The numbers whose value depends on these changes."""
    other = Judge(judge.kind, judge.inputs, judge.targets, **changes)
    for target in targets:
        with suppress(InputError):
            before, after = (each.at(each.origin, target) for each in (judge, other))
            if (
                is_numeric(before)
                and is_numeric(after)
                and abs(centre(before) - centre(after)) > _NEGLIGIBLE * abs(centre(before))
            ):
                yield target


def _quoted_integers(judge: Judge, results: Results) -> Iterator[tuple[str, Iterable[Target]]]:
    """A quoted "0" is often meant as exact, and is read as -0.5 to 0.5."""
    whole = list(dict.fromkeys(number for number in judge.inputs.rounded if number.unit == 1))
    lenient = [target for target, result in results.items() if result.verdict in ("consistent", "undecided")]
    if not (whole and lenient):
        return
    readings = ", ".join(
        f'"{x.text}" is read as {x.beside(x.cell()[0], 1)} to {x.beside(x.cell()[1], 1)}'
        for x in whole[:_NAMED_NUMBERS]
    )
    more = ", and so on" if len(whole) > _NAMED_NUMBERS else ""
    sentence = f"It escapes refutation only because the given {readings}{more}. Unquoted, it is exact."
    with suppress(InputError):
        strict = Judge(judge.kind, judge.inputs.with_exact(whole), judge.targets).results()
        yield sentence, [target for target in lenient if strict[target].verdict == "refuted"]

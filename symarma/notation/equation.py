"""Reading a model from its equation. docs/models.md states the rules."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import sympy

from ..algebra.formulas import can_expand
from ..algebra.shape import Shape
from ..core.errors import InputError
from ..core.numbers import to_sympy
from . import display
from .formula import Chain, Tree
from .grammar import names_in
from .linear_forms import Evaluator, Form
from .statement import Statement
from .tokens import LOGARITHM, Name, is_indexed, is_operator
from .typography import GREEK

_OTHER_OPERATORS = {"q", "z", "Q", "Z", "D", "F", "S", "Beta"}  # what some authors call a lag or a lead
_LOST_SUBSCRIPT = re.compile(r"\w*[tnk]\s*[-−–]\s*[0-9]+(?![\w*]|\.[0-9])")  # Xt − 1, as a PDF gives it
_RUN_TOGETHER = re.compile(r"(?![mn]u|[px]i)[a-z]{2}(?![A-Za-z])(?![_\s{(\[]*[tnk]\b|[qz]?\^[{(]?-)")

NAMING_ADVICE = "Call the series x and the noise e, with a space between the names in a product."

# How much a name looks like a noise. Spelling decides nothing that the form of the equation settles.
_SERIES, _PLAIN, _EITHER, _OFTEN_NOISE, _NOISE = range(5)
_SPELLINGS = {_SERIES: "x y X Y", _EITHER: "z Z W", _OFTEN_NOISE: "a u v w eta xi", _NOISE: "e eps epsilon"}
_LOOKS = {name: look for look, names in _SPELLINGS.items() for name in names.split()}


class Equation(NamedTuple):
    """``shape`` is for mean 0 and unit noise. ``stated`` has sigma2 and the mean, if the text gives them."""

    shape: Shape
    stated: dict[str, sympy.Expr]


def read_equation(statement: Statement) -> Equation:
    """The one model that the text can mean."""
    statement.read()
    pair = two_series(statement)
    check_names(statement, pair)
    evaluate = Evaluator(statement, pair)
    for side in statement.conditions:
        evaluate.scalar(side, "a condition")
    form, left, right = _one_equation(evaluate, statement)
    readings, errors = {}, []
    for series in possible_series(pair, left, right):
        noise = pair[series == pair[0]]
        try:
            readings[series, noise] = _reading(evaluate, statement, form, series, noise)
        except InputError as error:
            errors.append(error)
    if not readings:
        raise errors[0]
    first, *others = readings.values()
    if any(other != first for other in others):
        both = " or ".join(display.equation(x.shape, (), names) for names, x in readings.items())
        raise statement.error(
            pair[0], f"either of {' and '.join(pair)} may be the noise: {both}", NAMING_ADVICE
        )
    return first


def _one_equation(evaluate: Evaluator, statement: Statement) -> tuple[Form, Tree, Tree]:
    """The first equation that is no identity. Any others must be identities, or say the same."""
    differences = [Chain(left, (("-", right),)) for left, right in statement.equations]
    first, *others = [
        x for x in differences if len(differences) == 1 or not evaluate(x).is_zero
    ] or differences
    for other in others:
        if not any(evaluate(Chain(first, ((sign, other),))).is_zero for sign in "+-"):
            raise evaluate.error(other.rest[0][1], "this is a second equation, and a model has one")
    return evaluate(first), first.first, first.rest[0][1]


def check_names(statement: Statement, pair: list[Name]) -> None:
    """No symbol may be a trend, a series that has run into its coefficient, or two symbols in one."""
    spellings: dict[tuple[str, bool], str] = {}
    for name in statement.names:
        if name not in pair:
            is_pair = len(name) == 2 and name not in GREEK.values()
            if name == statement.time or (is_pair and name[1] == statement.time):
                raise statement.error(name, "an ARMA model cannot depend on the time itself")
            if _RUN_TOGETHER.match(statement.text, name.start) and re.search(r"[$\\]", statement.text):
                raise statement.error(name, "in LaTeX this may be one symbol or a product", NAMING_ADVICE)
        elif name.lag is None and _LOST_SUBSCRIPT.match(statement.text, name.start):
            advice = "Write x_{t-1} for a lag, or call the series x."
            raise statement.error(name, "this may have a lag, or a constant after it", advice)
        elif not statement.is_system:
            continue
        spelled = re.match(r"\\[a-z]+|[^\x00-\x7f]", statement.text[name.start :])
        if spelled and spellings.setdefault((name, spelled[0].isascii()), spelled[0]) != spelled[0]:
            raise statement.error(name, f"the two forms of {name} may be one symbol or two", "Use one form.")
    for token, place in statement.numbered:
        if token.name not in pair:
            advice = "Leave out the number, or write the product with *."
            raise statement.error(place, "this may be a factor or the equation's number", advice)


def _reading(evaluate: Evaluator, statement: Statement, form: Form, series: Name, noise: Name) -> Equation:
    algebra = evaluate.algebra
    (ar, ma), constant = evaluate.without_divisors(form, (series, noise))
    for name, side in ((series, ar), (noise, ma)):
        # Written at t + 1, an equation may still date its noise t.
        if side.scale.is_zero or not ar.shift <= ma.shift <= max(ar.shift, 0):
            late = name if side.scale.is_zero else series if ma.shift < ar.shift else noise
            raise statement.error(late, f"the present value of {late} is missing, or cancels")
        algebra.check(side.dense_factors)
    if ar.scale not in (1, -1):
        advice = "Check the lags, or divide the equation by that coefficient."
        raise statement.error(series, f"the latest value of {series} must have the coefficient 1", advice)
    for name in statement.noises:
        if name != noise:
            raise statement.error(name, f"this clause must be about the noise, which is {noise}")
    symbols = tuple(sympy.Symbol(str(name)) for name in statement.names)
    shape = Shape(ar.dense_factors, ma.dense_factors, algebra.times(ma.scale, ma.scale), symbols=symbols)
    for name, cause in _doubts(statement, shape, ma.scale, constant, series, noise):
        raise statement.error(name, cause, NAMING_ADVICE)
    _check_caption(statement, shape)
    stated = {str(name): evaluate.scalar(tree, name) for name, tree in statement.settings.items()}
    if constant != 0:
        for name in statement.settings:
            if name == "mean":
                raise statement.error(name, "the constant in the equation already gives the mean")
        stated["mean"] = _mean(shape, -constant * ar.scale)
    return Equation(shape, stated)


def _check_caption(statement: Statement, shape: Shape) -> None:
    """AR(2) must describe the model, with or without its differences."""
    if caption := statement.caption:
        kind, first, second = caption[1], int(caption[2]), int(caption[3] or 0)
        p, q = (0, first) if kind == "MA" else (first, second)
        degrees = len(shape.ar_polynomial) - 1, sum(len(factor) - 1 for factor in shape.stationary_factors)
        if p not in degrees or q != len(shape.ma_polynomial) - 1:
            cause = (
                f"the equation reads as ARMA({degrees[0]}, {len(shape.ma_polynomial) - 1}), not {caption[0]}"
            )
            raise statement.error(max(statement.text.find(kind), 0), cause, NAMING_ADVICE)


def _doubts(
    statement: Statement, shape: Shape, scale: sympy.Expr, constant: sympy.Expr, series: Name, noise: Name
) -> Iterator[tuple[Name, str]]:
    """Symbols that make a model, but may well mean something else."""
    in_constant, in_scale, in_sums = (
        {str(x) for part in parts for x in part.free_symbols}
        for parts in ([constant], [scale], scale.atoms(sympy.Add))
    )
    for name in statement.names:
        if name in in_constant and name == "t":
            yield name, "an ARMA model cannot depend on the time itself"
        if name in in_constant and name not in GREEK.values() and name[1:] in (series, noise, "t"):
            yield name, f"{name} may be a constant or a product"
        if name in in_sums & _OTHER_OPERATORS and sympy.Symbol(name) not in shape.symbols:
            yield name, f"{name} may be a coefficient or a lag operator, which is written B or {name}^-1"
        if name in in_scale and noise.lag is None and looks_like_noise(name) and not looks_like_noise(noise):
            yield name, f"either of {name} and {noise} may be the noise"
    if noise.startswith(LOGARITHM):
        yield noise, f"{noise} is a series, so the equation has no noise"
    if (
        len(noise) == 2
        and noise not in GREEK.values()
        and looks_like_noise(noise[1])
        and noise.lag is not None
    ):
        yield noise, f"{noise} may be the noise, or {noise[0]} times the noise {noise[1]}"


def _mean(shape: Shape, constant: sympy.Expr) -> sympy.Expr:
    """Of the differenced series."""
    gain = sympy.Mul(*(sympy.Add(*map(to_sympy, factor)) for factor in shape.stationary_factors))
    if not can_expand([constant, gain]):
        return constant / gain
    return min(constant / gain, sympy.cancel(constant / gain), key=sympy.count_ops)


def _look(name: str) -> int:
    return _LOOKS.get(name, _PLAIN)


def looks_like_noise(name: str) -> bool:
    return _look(name) >= _EITHER


def _last_names(tree: Tree) -> Iterator[Name]:
    """The names that end a term: where an operator's series stands."""
    if isinstance(tree, Name) and not is_operator(tree):
        yield tree
    elif isinstance(tree, Chain):
        parts = [tree.first, *(operand for symbol, operand in tree.rest if symbol != "/")]
        for part in parts if tree.rest[0][0] in "+-" else parts[-1:]:
            yield from _last_names(part)


def _without_constants(names: list[Name], left: Tree) -> list[Name]:
    """Of more than two names that end terms and have no index, the two that are not constants."""
    names = [name for name in names if name != "mu"]
    noises = [x for x in names if _look(x) == _NOISE] or list(filter(looks_like_noise, names))
    others = [x for x in names if x not in noises]
    series = [x for x in others if _look(x) == _SERIES] or [x for x in others if x in names_in(left)]
    return series + noises if len(series) == len(noises) == 1 else names


def indexed_names(statement: Statement) -> list[Name]:
    """Each name that has a time index, which it must have everywhere."""
    found = list(dict.fromkeys(filter(is_indexed, statement.names)))
    for name in statement.names:
        if name.lag is None and name in found:
            raise statement.error(name, f"{name} has a time index elsewhere, but none here")
    return found


def two_series(statement: Statement) -> list[Name]:
    """The names with a time index, or else those that end a term."""
    found = indexed_names(statement)
    last = list(dict.fromkeys(name for side in statement.sides for name in _last_names(side)))
    if not found:
        found = _without_constants(last, statement.sides[0]) if len(last) > 2 else last
    elif len(found) == 1:
        found += [name for name in last if name.lag is None and _look(name.partition("_")[0]) == _NOISE]
    if len(found) > 2:
        cause = f"any two of {', '.join(found[:5])} may be the series and its noise"
        raise statement.error(found[2].start, cause, NAMING_ADVICE)
    if len(found) < 2:
        advice = "Give both a time index, or write each last in its term: (1 - 0.5 B) x = e."
        raise statement.error(found[0] if found else 0, "a model needs a series and a noise", advice)
    return found


def possible_series(pair: list[Name], left: Tree, right: Tree) -> list[Name]:
    """The one of the pair that the equation is about, or both if it can be read both ways."""
    on_left, on_right = ([name for name in pair if name in names_in(side)] for side in (left, right))
    if len(on_left) != 1:  # the form is a tie
        series, noise = sorted(pair, key=_look)
        settled = _look(series) < _look(noise) and (looks_like_noise(noise) or noise not in on_right)
        if _look(series) == _look(noise) and len(on_right) == 1:
            return [name for name in pair if name not in on_right]
        return [series] if settled else pair
    (first,) = on_left
    other = pair[first == pair[0]]
    own, its = _look(first), _look(other)
    if first in on_right:  # a recursion, though e_t = x_t - b e_{t-1} may be one for residuals
        return pair if own >= _EITHER and its == _SERIES else [first]
    # With one name on each side, the series is on the left, unless it may be the model read backwards.
    if its != _SERIES:  # as in a_t = (1 - b B) z_t
        return (
            pair if (own, its) in ((_OFTEN_NOISE, _EITHER), (_NOISE, _EITHER), (_NOISE, _PLAIN)) else [first]
        )
    own += not isinstance(left, Name)  # under an operator, it looks one step more like the noise
    return [other] if own >= _NOISE else pair if own == _OFTEN_NOISE else [first]

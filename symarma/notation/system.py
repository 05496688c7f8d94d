"""Reading a system from its equations. docs/systems.md states the rules."""

import re
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import sympy

from ..algebra.printing import formula_text, spelled, to_latex
from ..core import limits
from ..core.errors import InputError, choose, quoted
from ..core.numbers import exact, is_formula, to_sympy
from ..core.tables import printable
from ..core.types import ArrayPair, Number
from .display import decimal_text
from .equation import check_names, indexed_names, looks_like_noise
from .formula import Chain, Token, Tree, checked_text
from .grammar import names_in
from .linear_forms import Evaluator, read_value
from .statement import Statement
from .tokens import LAG_OPERATORS, Name, is_indexed
from .typography import GAP, GREEK

_MOMENTS = {"var": 1, "Var": 1, "cov": 2, "Cov": 2}  # how many shocks each is about
_COEFFICIENT = re.compile("|".join(["[A-Za-df-z][BL]?", *GREEK.values()]))  # e before a name marks its shock


class System(NamedTuple):
    """x_t = intercept + Σ weights[j]·(x, e)_{t-j}, for k series x and r shocks e.

    ``weights`` is (lags + 1, k, k + r), and no series has a weight on its own present value.
    """

    weights: np.ndarray
    intercept: np.ndarray
    covariance: np.ndarray
    names: tuple[str, ...]
    shocks: tuple[str, ...]

    @property
    def values(self) -> list[Number]:
        return [x for array in self[:3] for x in array.ravel().tolist()]


class _SystemStatement(Statement):
    """Each line is a clause, and a clause about a variance names its shock."""

    is_system = True

    def __init__(self, text: object) -> None:
        super().__init__(checked_text(text).replace("\n", GAP))
        self.moments: list[tuple[object, object]] = []  # one shock or two, and the value

    def refuse_doubts(self) -> None:
        """What a single equation may hold, but means something else in papers on systems."""
        for token, after in pairwise([*self.tokens[::-1], Token()]):
            if token.name in LAG_OPERATORS and after.symbol not in (*")]}+-^", "**"):
                advice = "Call a coefficient b, and write a lag as x_{t-1} or in brackets, as (1 - B) x_t."
                raise self.error(token, "this may be a coefficient or the lag operator", advice)
            if not is_indexed(token.name) and re.fullmatch(f".+_.+{self.time or 't'}", token.name):
                raise self.error(token, "this may be a constant or a series", "Write e_{c,t} for a series.")

    def _clause(self) -> None:
        word, bracket = self.ahead(2)
        if word.name not in _MOMENTS or bracket.symbol != "(":
            return super()._clause()
        del self.tokens[-2:]
        shocks = []
        for end in ",)"[-_MOMENTS[word.name] :]:
            shocks.append(self.atom())
            self.expect(end)
        self.expect("=")
        if len({getattr(x, "lag", 0) for x in shocks}) > 1:
            raise self.error(word, "shocks are correlated only at the same time")
        return self._state(tuple(shocks), self.total())

    def _set(self, name: Name, value: Tree) -> None:
        if name != "sigma2" or len(self.noises) != 1:
            raise self.error(name, "this must name its shock", "Write var(e_t) = 2.")
        self._state(self.noises.pop(), value)

    def _state(self, shocks: object, value: Tree) -> None:
        if self.time in names_in(value):
            raise self.error(self.place, "a covariance cannot depend on the time")
        self.moments.append((shocks, Evaluator(self).scalar(value, "a covariance")))


def read_system(text: object, covariance: object) -> System:
    """The one system that the text can mean. ``covariance`` adds to what the text says of the shocks."""
    statement = _SystemStatement(text)
    statement.refuse_doubts()
    statement.read()
    indexed = indexed_names(statement)
    check_names(statement, indexed)
    names = _defined(statement)
    shocks = [x for x in indexed if x not in names]
    if not shocks:
        raise InputError("the system has no shock.", advice="Give each shock a time index, as in e_t.")
    if not isinstance(covariance, Mapping | None):
        raise InputError(
            f"covariance must be a dict such as {{'e': 2, ('e', 'u'): 1}}, not {quoted(covariance)}."
        )
    given = _covariances([*statement.moments, *(covariance or {}).items()], shocks)
    for name in statement.noises:
        choose(name, shocks, "shock")
    for name in shocks:
        fronts = [name.removesuffix(x) for x in indexed if name.endswith(x)]
        if (
            (name, name) not in given
            and name not in GREEK.values()
            and any(map(_COEFFICIENT.fullmatch, fronts))
        ):
            advice = "Put a space in a product, or give the shock's variance."
            raise statement.error(name, f"{name} may be a shock or a product", advice)
    return System(
        *_weights(statement, names, [*names, *shocks]),
        np.array([[given.get((a, b), int(a == b)) for b in shocks] for a in shocks], object),
        tuple(map(str, names)),
        tuple(map(str, shocks)),
    )


def _defined(statement: Statement) -> list[Name]:
    """The first series on the left of each equation."""
    names: list[Name] = []
    before = None  # the last right side, which in a chain a = b = c is the next left side
    for left, right in statement.equations:
        name = next((x for x in names_in(left) if is_indexed(x)), None)
        if name is None or name in names or left is before or statement.caption:
            cause = "an equation must have a series of its own first on its left, one = and no caption"
            raise statement.error(name or 0, cause)
        names, before = [*names, name], right
    return names


def _covariances(moments: list[tuple[object, object]], shocks: list[Name]) -> dict[tuple[Name, Name], Number]:
    given = {}
    for key, value in moments:
        pair = key if isinstance(key, tuple) and len(key) in _MOMENTS.values() else (key,)
        a, b = (choose(spelled(str(pair[k])), shocks, "shock") for k in (0, -1))
        if (a, b) in given:
            raise InputError(f"the covariance of {a} and {b} is given twice.")
        given[a, b] = given[b, a] = read_value(value, f"the covariance of {a} and {b}")
    return given


def _weights(statement: Statement, names: list[Name], columns: list[Name]) -> ArrayPair:
    """Each equation solved for its series, and dated by the latest value of that."""
    evaluate, terms, intercept = Evaluator(statement, columns), {}, []
    for side in statement.conditions:
        evaluate.scalar(side, "a condition")
    for row, (name, (left, right)) in enumerate(zip(names, statement.equations)):
        operators, constant = evaluate.without_divisors(evaluate(Chain(left, (("-", right),))), columns)
        own = operators[row]
        if own.scale not in (1, -1) or any(x.scale != 0 and x.shift < own.shift for x in operators):
            cause = f"the latest value of {name} must have the coefficient 1, and no term may be later"
            raise statement.error(name, cause, "Check the lags, or divide the equation by that coefficient.")
        for symbol in constant.free_symbols:
            if looks_like_noise(symbol.name.partition("_")[0]) and symbol.name[0] != "a":
                raise statement.error(
                    name, f"{symbol} may be a constant or a shock", "Give a shock its index."
                )
        intercept.append(-constant * own.scale)
        for column, operator in enumerate(operators):
            for lag, value in evaluate.algebra.expand(operator) if operator.scale != 0 else ():
                terms[lag - own.shift, row, column] = -value * own.scale
        terms[0, row, row] = 0
    weights = np.zeros((check_state(len(names), max(terms)[0]) + 1, len(names), len(columns)), object)
    for place, value in terms.items():
        weights[place] = value
    return weights, np.array(intercept)


def check_state(series: int, lags: int) -> int:
    """The lags, if a system of so many series may have them."""
    limits.whole(
        series * (lags + 1), "the number of series times one more than the lags", limits.SYSTEM_STATE
    )
    return lags


def system_lines(system: System, latex: bool) -> list[str]:
    """The equations, and then each variance that is not 1 and each covariance that is not 0."""
    columns, sign = system.names + system.shocks, "&=" if latex else "="

    def shown(value: Number, sign: int = 1) -> str:
        value = sign * value if is_formula(value) else decimal_text(sign * exact(value), [value])
        return to_latex(value) if latex else formula_text(value).replace("**", "^")

    def dated(name: str, lag: int = 0) -> str:
        stem, _, label = (to_latex(sympy.Symbol(name)) if latex else printable(name)).partition("_")
        if not re.fullmatch(r"\{?\w*\}?", label) or stem.endswith("\\"):  # it is no subscript
            stem, label = f"{{{stem}_{label}}}", ""
        index = ",".join(filter(None, [label.strip("{}"), f"t-{lag}" if lag else "t"]))
        return f"{stem}_t" if index == "t" else f"{stem}_{{{index}}}"

    def term(value: Number, series: str) -> str:
        is_negative = to_sympy(value).could_extract_minus_sign()
        number = shown(value, -1 if is_negative else 1)
        number = f"({number})" if to_sympy(value).is_Add else "" if number == "1" and series else number
        return " ".join(filter(None, ["-" if is_negative else "+", number, series]))

    lines = []
    for name, constant, weights in zip(system.names, system.intercept, system.weights.transpose(1, 2, 0)):
        terms = [(constant, ""), *((x, dated(columns[j], lag)) for (j, lag), x in np.ndenumerate(weights))]
        right = " ".join(term(*pair) for pair in terms if pair[0] != 0)
        lines.append(f"{dated(name)} {sign} {re.sub('^[+] |(?<=^-) ', '', right) or 0}")
    for (i, j), value in np.ndenumerate(system.covariance):
        if i <= j and value != int(i == j):
            word, shocks = "cov" if i < j else "var", (dated(system.shocks[k]) for k in sorted({i, j}))
            word = rf"\operatorname{{{word}}}" if latex else word
            lines.append(f"{word}({', '.join(shocks)}) {sign} {shown(value)}")
    return lines

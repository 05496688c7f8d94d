"""A model's text in its parts: the sides of the equation, and the clauses that may follow it."""

import re
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise

from .formula import Power, Token, Tree
from .grammar import NotationParser, names_in
from .tokens import EQUATION_NUMBER, LAG_OPERATORS, LEAD, SHIFT_OPERATORS, Name, is_indexed

_SETTINGS = ("sigma2", "mean")
_DEVIATION = re.compile(r"sigma(?:hat)?(?:_(?P<noise>\w+))?")
_CLAUSES = "sigma2 = …, mean = …, e_t ~ WN(0, …), a range of t or an inequality"


@dataclass
class Statement:
    """What the text says, before it is known which name is the series."""

    equations: list[tuple[Tree, Tree]] = field(default_factory=list)  # a chain a = b = c has two
    settings: dict[Name, Tree] = field(default_factory=dict)  # of sigma2 and mean
    noises: list[Name] = field(default_factory=list)  # the names that a clause calls the noise
    conditions: list[Tree] = field(default_factory=list)  # the sides of inequalities
    numbered: list[tuple[Token, int]] = field(default_factory=list)  # what an equation's number touches

    @property
    def sides(self) -> list[Tree]:
        return [side for equation in self.equations for side in equation]

    @property
    def names(self) -> list[Name]:
        return [name for side in self.sides for name in names_in(side)]


def read_statement(parser: NotationParser) -> Statement:
    """Every token is accounted for, or is an error."""
    while parser.take(",", EQUATION_NUMBER):
        pass
    _shifts_as_lags(parser)
    statement = Statement()
    _equations(parser, statement)
    while parser.tokens:
        if not parser.take(",", EQUATION_NUMBER) and not (parser.take(".") and not parser.ahead(1)[0].name):
            _clause(parser, statement)
    return statement


def _equations(parser: NotationParser, statement: Statement) -> None:
    unread = list(parser.tokens)
    sides = [parser.total()]
    while len(sides) == 1 or parser.sign == "=":
        parser.expect("=")
        sides.append(parser.total())
    statement.equations += pairwise(sides)
    last, before = unread[len(parser.tokens) :][:2]
    if parser.sign == EQUATION_NUMBER:
        statement.numbered.append((last, parser.place))
    if parser.sign == "~" and last.name and before.symbol in tuple("=+-)]}"):
        parser.tokens.append(last)  # the noise ends the equation, and starts the clause


def _shifts_as_lags(parser: NotationParser) -> None:
    """In an equation without B, a q or z that has a negative power is the inverse of B."""
    equation = parser.clause
    if any(token.name in LAG_OPERATORS for token in equation):
        return
    for position, (_, name, _, start) in enumerate(equation):
        following = "".join(token.symbol or "1" for token in equation[position + 1 : position + 4])
        if name in SHIFT_OPERATORS and not is_indexed(name) and re.match(r"(\^|\*\*)[({]?-", following):
            if any(other.lag for other in parser.names):
                cause = f"{name} may be the shift operator or a coefficient"
                raise parser.error(start, cause, f"Write all lags in one way, or divide by {name}.")
            parser.tokens = [
                x._replace(name=Name(LEAD, x.start)) if x.name == name and not is_indexed(x.name) else x
                for x in parser.tokens
            ]


def _clause(parser: NotationParser, statement: Statement) -> None:
    (first, second), clause = parser.ahead(2), parser.clause
    if isinstance(first.name, Name) and second.symbol == "~":
        _noise(parser, statement, first.name)
    elif (
        first.name == (parser.time or "t")
        and second.symbol in ("=", "<", "∈")
        and first.name not in statement.names
    ):
        _range_of_time(parser)
    elif any(is_indexed(x.name) for x in clause) and any(x.symbol == "=" for x in clause):
        _equations(parser, statement)
    else:
        unknown = parser.fail(f"an operator, or a clause such as {_CLAUSES}")
        if first.symbol not in ("", "|", "-"):
            raise unknown
        left = _size(parser)
        if parser.sign == "<":
            statement.conditions.append(left)
            while parser.take("<"):
                statement.conditions.append(_size(parser))
        elif parser.take("∈"):
            statement.conditions += [left, *_set_of_values(parser)]
        elif (name := _setting_named(left, statement)) and parser.take("="):
            _set(parser, statement, name, parser.total())
        elif (name := _setting_named(Power(left, Fraction(2)), statement)) and parser.take("="):
            _set(parser, statement, name, Power(parser.total(), Fraction(2)))
        else:
            raise unknown


def _size(parser: NotationParser) -> Tree:
    """A formula, with or without bars. Only a condition has them, and the model does not depend on it."""
    if not parser.take("|"):
        return parser.total()
    tree = parser.total()
    parser.expect("|")
    if parser.sign == "=":
        raise parser.fail("an inequality")
    return tree


def _set_of_values(parser: NotationParser) -> list[Tree]:
    """The ends of an interval, or a name such as R."""
    if not parser.take("(", "["):
        return [parser.atom()]
    ends = [parser.total()]
    parser.expect(",")
    ends.append(parser.total())
    parser.expect("]" if parser.sign == "]" else ")")
    return ends


def _setting_named(tree: Tree, statement: Statement) -> Name | None:
    """σ² is the noise's variance, unless σ is a coefficient of the equation."""
    if isinstance(tree, Name):
        return tree if tree in _SETTINGS else None
    if not (isinstance(tree, Power) and isinstance(name := tree.base, Name) and tree.exponent == 2):
        return None
    if not (match := _DEVIATION.fullmatch(name)) or name in statement.names or is_indexed(name):
        return None
    if match["noise"]:
        statement.noises.append(Name(match["noise"], name.start))
    return Name("sigma2", name.start)


def _set(parser: NotationParser, statement: Statement, name: Name, value: Tree) -> None:
    if name in statement.settings:
        raise parser.error(name.start, f"the text already gives {name}")
    if any(x == parser.time for x in names_in(value)):
        raise parser.error(name.start, "an ARMA model cannot depend on the time itself")
    statement.settings[name] = value


def _noise(parser: NotationParser, statement: Statement, name: Name) -> None:
    """e_t ~ WN(0, σ²), with or without the bracket."""
    if name.lag and not any(x == name and x.lag == name.lag < 0 for x in statement.names):
        raise parser.error(name.start, "this clause must be about the present value of the noise")
    statement.noises.append(name)
    del parser.tokens[-2:]
    if parser.sign == EQUATION_NUMBER:
        raise parser.error(parser.place, "this may be a variance or the equation's number", "Write WN(0, 2).")
    if not (opening := parser.take("(", "[")):
        return
    place = parser.place
    if parser.total() != 0 or not parser.take(","):
        raise parser.error(place, "the noise must have the mean 0, and then its variance", "Write WN(0, 2).")
    variance = parser.total()
    if isinstance(variance, Name) and _DEVIATION.fullmatch(variance):
        raise parser.error(variance.start, "this may be a variance or a standard deviation", "Write σ^2.")
    if _setting_named(variance, Statement()) and parser.take("="):
        variance = parser.total()
    parser.expect(")" if opening == "(" else "]")
    _set(parser, statement, Name("sigma2", name.start), variance)


def _range_of_time(parser: NotationParser) -> None:
    """t = 1, …, T and its like, up to the next clause."""
    del parser.tokens[-2:]
    while parser.tokens:
        token, after = parser.ahead(2)
        is_end = len(token.name) == 1 and after.symbol not in ("=", "<", "∈", "~")
        if not (token.number.rstrip(".").isdigit() or is_end or token.symbol in tuple(",+-±…∞{}")):
            break
        parser.tokens.pop()

"""A model's text in its parts: the sides of the equation, and the clauses that may follow it."""

import re
from fractions import Fraction
from itertools import pairwise

from .formula import Power, Token, Tree
from .grammar import NotationParser, names_in
from .tokens import EQUATION_NUMBER, LAG_OPERATORS, LEAD, SHIFT_OPERATORS, Name, is_indexed

_SETTINGS = ("sigma2", "mean")
_DEVIATION = re.compile(r"sigma(?:hat)?(?:_\w+)?")
_CLAUSES = "sigma2 = …, mean = …, e_t ~ WN(0, …), a range of t or an inequality"


class Statement(NotationParser):
    """What the text says, once it is ``read``, before it is known which name is the series."""

    def __init__(self, text: object) -> None:
        super().__init__(text)
        self.equations: list[tuple[Tree, Tree]] = []  # a chain a = b = c has two
        self.settings: dict[Name, Tree] = {}  # of sigma2 and mean
        self.noises: list[Name] = []  # the names that a clause calls the noise
        self.conditions: list[Tree] = []  # the sides of inequalities
        self.numbered: list[tuple[Token, int]] = []  # what an equation's number touches

    @property
    def sides(self) -> list[Tree]:
        return [side for equation in self.equations for side in equation]

    @property
    def names(self) -> list[Name]:
        return [name for side in self.sides for name in names_in(side)]

    def read(self) -> None:
        """Every token is accounted for, or is an error."""
        while self.take(",", EQUATION_NUMBER):
            pass
        self._shifts_as_lags()
        self._equations()
        while self.tokens:
            if not self.take(",", EQUATION_NUMBER) and not (self.take(".") and not self.ahead(1)[0].name):
                self._clause()

    def _equations(self) -> None:
        unread = list(self.tokens)
        sides = [self.total()]
        while len(sides) == 1 or self.sign == "=":
            self.expect("=")
            sides.append(self.total())
        self.equations += pairwise(sides)
        last, before = unread[len(self.tokens) :][:2]
        if self.sign == EQUATION_NUMBER:
            self.numbered.append((last, self.place))
        if self.sign == "~" and last.name and before.symbol in tuple("=+-)]}"):
            self.tokens.append(last)  # the noise ends the equation, and starts the clause

    def _shifts_as_lags(self) -> None:
        """In an equation without B, a q or z that has a negative power is the inverse of B."""
        equation = self.clause
        if any(token.name in LAG_OPERATORS for token in equation):
            return
        for position, (_, name, _, start) in enumerate(equation):
            following = "".join(token.symbol or "1" for token in equation[position + 1 : position + 4])
            if name in SHIFT_OPERATORS and not is_indexed(name) and re.match(r"(\^|\*\*)[({]?-", following):
                if any(getattr(other.name, "lag", None) for other in self.tokens):
                    cause = f"{name} may be the shift operator or a coefficient"
                    raise self.error(start, cause, f"Write all lags in one way, or divide by {name}.")
                self.tokens = [
                    x._replace(name=Name(LEAD, x.start)) if x.name == name and not is_indexed(x.name) else x
                    for x in self.tokens
                ]

    def _clause(self) -> None:
        (first, second), clause = self.ahead(2), self.clause
        if isinstance(first.name, Name) and second.symbol == "~":
            self._noise(first.name)
        elif (
            first.name == (self.time or "t")
            and second.symbol in ("=", "<", "∈")
            and first.name not in self.names
        ):
            self._range_of_time()
        elif any(is_indexed(x.name) for x in clause) and any(x.symbol == "=" for x in clause):
            self._equations()
        else:
            unknown = self.fail(f"an operator, or a clause such as {_CLAUSES}")
            if first.symbol not in ("", "|", "-"):
                raise unknown
            left = self._size()
            if self.sign == "<":
                self.conditions.append(left)
                while self.take("<"):
                    self.conditions.append(self._size())
            elif self.take("∈"):
                self.conditions += [left, *self._set_of_values()]
            elif (name := self._setting_named(left)) and self.take("="):
                self._set(name, self.total())
            elif (name := self._setting_named(Power(left, Fraction(2)))) and self.take("="):
                self._set(name, Power(self.total(), Fraction(2)))
            else:
                raise unknown

    def _size(self) -> Tree:
        """A formula, with or without bars. Only a condition has them, and the model does not depend on it."""
        if not self.take("|"):
            return self.total()
        tree = self.total()
        self.expect("|")
        if self.sign == "=":
            raise self.fail("an inequality")
        return tree

    def _set_of_values(self) -> list[Tree]:
        """The ends of an interval, or a name such as R."""
        if not self.take("(", "["):
            return [self.atom()]
        ends = [self.total()]
        self.expect(",")
        ends.append(self.total())
        self.expect("]" if self.sign == "]" else ")")
        return ends

    def _setting_named(self, tree: Tree) -> Name | None:
        """σ² is the noise's variance, unless σ is a coefficient of the equation."""
        if isinstance(tree, Name):
            return tree if tree in _SETTINGS else None
        if not (name := _squared_deviation(tree)) or name in self.names:
            return None
        if noise := name.partition("_")[2]:
            self.noises.append(Name(noise, name.start))
        return Name("sigma2", name.start)

    def _set(self, name: Name, value: Tree) -> None:
        if name in self.settings:
            raise self.error(name, f"the text already gives {name}")
        if self.time in names_in(value):
            raise self.error(name, "an ARMA model cannot depend on the time itself")
        self.settings[name] = value

    def _noise(self, name: Name) -> None:
        """e_t ~ WN(0, σ²), with or without the bracket."""
        if name.lag and not any(x == name and x.lag == name.lag < 0 for x in self.names):
            raise self.error(name, "this clause must be about the present value of the noise")
        self.noises.append(name)
        del self.tokens[-2:]
        if self.sign == EQUATION_NUMBER:
            raise self.error(self.place, "this may be a variance or the equation's number", "Write WN(0, 2).")
        if not (opening := self.take("(", "[")):
            return
        place = self.place
        if self.total() != 0 or not self.take(","):
            raise self.error(
                place, "the noise must have the mean 0, and then its variance", "Write WN(0, 2)."
            )
        variance = self.total()
        if isinstance(variance, Name) and _DEVIATION.fullmatch(variance):
            raise self.error(variance, "this may be a variance or a standard deviation", "Write σ^2.")
        if (variance in _SETTINGS or _squared_deviation(variance)) and self.take("="):
            variance = self.total()
        self.expect(")" if opening == "(" else "]")
        self._set(Name("sigma2", name.start), variance)

    def _range_of_time(self) -> None:
        """t = 1, …, T and its like, up to the next clause."""
        del self.tokens[-2:]
        while self.tokens:
            token, after = self.ahead(2)
            is_end = len(token.name) == 1 and after.symbol not in ("=", "<", "∈", "~")
            if not (token.number.rstrip(".").isdigit() or is_end or token.symbol in tuple(",+-±…∞{}")):
                break
            self.tokens.pop()


def _squared_deviation(tree: Tree) -> Name | None:
    match tree:
        case Power(Name(lag=None) as name, 2) if _DEVIATION.fullmatch(name):
            return name
    return None

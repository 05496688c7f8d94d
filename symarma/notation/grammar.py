"""The formula parser, widened to what papers print: products without *, any brackets, fractions."""

import re
from fractions import Fraction
from itertools import takewhile

from ..core.errors import InputError
from .formula import Call, Chain, Power, Token, Tree, nodes
from .tokens import LAG_OPERATORS, LEAD, SHIFT_OPERATORS, Name, Tokens, is_indexed, is_operator
from .typography import FRACTION, GREEK

BESIDE = " "  # the sign of a product that is written without one

_BRACKETS = {"(": ")", "[": "]", "{": "}"}
_FUNCTION_NAME = re.compile(r"[fghFGE](?:_?\w)?|[A-Za-z]{3,}")


class NotationParser(Tokens):
    @property
    def clause(self) -> list[Token]:
        """The tokens up to the next comma."""
        return list(takewhile(lambda token: token.symbol != ",", reversed(self.tokens)))

    @property
    def place(self) -> int:
        return self.tokens[-1].start if self.tokens else len(self.text)

    def ahead(self, count: int) -> list[Token]:
        """The next tokens, with empty ones past the end."""
        return (self.tokens[: -count - 1 : -1] + [Token()] * count)[:count]

    @property
    def sign(self) -> str:
        """That of the next token, if it is one."""
        return self.ahead(1)[0].symbol

    def fail(self, expected: str) -> InputError:
        if self.sign == "…":
            return self.error(self.place, "the dots leave terms out", "Write every term.")
        return self.error(self.place, f"expected {expected}, but found {self.found}")

    def expect(self, symbol: str) -> None:
        if not self.take(symbol):
            raise self.fail(f"an operator or '{symbol}'")

    def product(self) -> Tree:
        first = last = self.signed()
        rest: list[tuple[str, Tree]] = []
        while symbol := self.take("*", "/") or self._unwritten_times(last):
            opening, before, last = self.ahead(1)[0], last, self.signed()
            if symbol == BESIDE and opening.symbol in ("(", "["):
                self._refuse_lookalike(before, last, opening.start)
            rest.append((symbol, last))
        return Chain(first, tuple(rest)) if rest else first

    def _unwritten_times(self, last: Tree) -> str | None:
        """Not before a number: B 12 is more likely a slip than a product. Nor before a clause e_t ~ WN."""
        token, after = self.ahead(2)
        is_factor = token.name or token.symbol in (*_BRACKETS, "√", FRACTION)
        return BESIDE if is_factor and not (after.symbol == "~" and is_indexed(last)) else None

    def atom(self) -> Tree:
        if opening := self.take(*_BRACKETS):
            tree = self.total()
            self.expect(_BRACKETS[opening])
            return tree
        if self.take("√"):
            if self.sign == "[":  # LaTeX's \sqrt[3]{x}
                raise self.fail("'(' or '{'")
            return Call("sqrt", self._argument())
        if self.take(FRACTION):
            return Chain(self._argument(), (("/", self._argument()),))
        return self.tokens.pop().name if self.ahead(1)[0].name else super().atom()

    def _argument(self) -> Tree:
        with self.nested():
            return self.atom()

    def _refuse_lookalike(self, before: Tree, bracket: Tree, place: int) -> None:
        """What looks like a product with a bracket, and may be something else."""
        name, inner = (x.base if isinstance(x, Power) else x for x in (before, bracket))
        if _is_decimal(before) and isinstance(bracket, Fraction) and self.text[:place].rstrip()[-1].isdigit():
            advice = "Leave it out, or write the product with *."
            raise self.error(place, "this may be a factor or a standard error", advice)
        if not isinstance(name, Name) or is_indexed(name):
            return
        if isinstance(bracket, Fraction) and bracket.denominator == 1:
            cause = f"this may be {name} times {bracket}, or give {name} a lag or a number"
            raise self.error(place, cause, "Write a*2, a_2 or B^2.")
        if is_operator(name) or not isinstance(inner, Name):
            return
        if inner in (*LAG_OPERATORS, LEAD, *SHIFT_OPERATORS) and not is_indexed(inner):
            raise self.error(place, f"the polynomial {name} is not written out", "Write it like (1 - a B).")
        if _FUNCTION_NAME.fullmatch(name) and name not in GREEK.values():
            cause = f"{name} may be a function or a coefficient"
            raise self.error(name, cause, "An ARMA model is linear; write a product with *.")


def _is_decimal(tree: Tree) -> bool:
    """With or without a sign."""
    if isinstance(tree, Chain) and tree.first == 0:
        return _is_decimal(tree.rest[0][1])
    return isinstance(tree, Fraction) and tree.denominator > 1


def names_in(tree: Tree) -> list[Name]:
    """From left to right."""
    return [x for x in nodes(tree) if isinstance(x, Name)]

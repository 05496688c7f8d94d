"""A restricted parser for printed formulas: numbers, names, + - * / ^, brackets and a few functions.

The text is never executed. It becomes a tree, which is evaluated in an arithmetic of the caller's.
"""

import operator
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from typing import Generic, NamedTuple, NoReturn

from ..core import limits
from ..core.errors import InputError, LimitError, choose, quoted
from ..core.numbers import parse_fraction
from ..core.types import S
from ..numeric.affine import Affine
from ..numeric.balls import by_squaring
from .typography import GREEK

FUNCTIONS = ("sqrt", "abs", "cos", "sin", "exp", "log")
NUMBER = r"[0-9]+\.?[0-9]*(?:[eE][-+]?[0-9]+)?|\.[0-9]+"
_TOKEN = re.compile(rf"\s*(?:({NUMBER})|([A-Za-z][A-Za-z0-9_]*)|(\*\*|\S))")
_SPELLINGS = str.maketrans(
    {
        "−": "-",
        "–": "-",
        "·": "*",
        "×": "*",
        "[": "(",
        "]": ")",
        "²": "^2",
        "³": "^3",
        "λ": " lambda ",
        "π": " pi ",
        "ω": " omega ",
        "ϕ": "phi",
        **{x: GREEK[x] for x in "αβγθΘνρφΦψ"},
    }
)
OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


@dataclass(frozen=True)
class Chain:
    """Operations of equal precedence, from left to right. It is flat, so a long sum is not a deep tree."""

    first: "Tree"
    rest: tuple[tuple[str, "Tree"], ...]


@dataclass(frozen=True)
class Power:
    base: "Tree"
    exponent: "Tree"


@dataclass(frozen=True)
class Call:
    function: str
    argument: "Tree"


Tree = Fraction | str | Chain | Power | Call  # a string is a name


class Token(NamedTuple):
    """One of the three texts is not empty."""

    number: str = ""
    name: str = ""
    symbol: str = ""
    start: int = 0


class Parser:
    """The grammar of claim files. ``notation`` widens it for models."""

    def __init__(self, tokens: Sequence[Token]) -> None:
        self.tokens = list(reversed(tokens))  # the next one is last
        self.depth = 0

    def take(self, *symbols: str) -> str | None:
        return self.tokens.pop().symbol if self.tokens and self.tokens[-1].symbol in symbols else None

    @property
    def found(self) -> str:
        return quoted("".join(self.tokens[-1][:3])) if self.tokens else "the end"

    def fail(self, expected: str) -> InputError:
        return InputError(f"expected {expected} in the formula, but found {self.found}.")

    def chain(self, operand: Callable[[], Tree], *symbols: str) -> Tree:
        first, rest = operand(), []
        while symbol := self.take(*symbols):
            rest.append((symbol, operand()))
        return Chain(first, tuple(rest)) if rest else first

    def total(self) -> Tree:
        return self.chain(self.product, "+", "-")

    def product(self) -> Tree:
        return self.chain(self.signed, "*", "/")

    @contextmanager
    def nested(self) -> Iterator[None]:
        self.depth += 1
        limits.whole(self.depth, "the nesting of the formula", limits.FORMULA_DEPTH)
        yield
        self.depth -= 1

    def signed(self) -> Tree:
        with self.nested():
            if sign := self.take("+", "-"):
                return Chain(Fraction(0), ((sign, self.signed()),))
            tree = self.atom()
            return Power(tree, self.signed()) if self.take("^", "**") else tree

    def bracketed(self) -> Tree:
        tree = self.total()
        if not self.take(")"):
            raise self.fail("an operator (write products with *) or ')'")
        return tree

    def atom(self) -> Tree:
        if self.take("("):
            return self.bracketed()
        if not self.tokens or self.tokens[-1].symbol:
            raise self.fail("a number, a name or '('")
        number, name, *_ = self.tokens.pop()
        if number:
            return parse_fraction(number, "a number in the formula")
        if not self.take("("):
            return name
        if name not in FUNCTIONS:
            raise InputError(
                f"{quoted(name)} is not a function ({', '.join(FUNCTIONS)}).",
                advice="Write R(2) as R2, and products with *.",
            )
        return Call(name, self.bracketed())


def checked_text(text: object) -> str:
    if not isinstance(text, str):
        raise InputError(f"a formula must be a string, not {quoted(text)}.")
    limits.whole(len(text), "the length of the formula", limits.FORMULA_LENGTH)
    return text


def parse(text: object) -> Tree:
    plain = checked_text(text).replace("σ²", "sigma2").translate(_SPELLINGS)
    parser = Parser([Token(*found) for found in _TOKEN.findall(plain)])
    tree = parser.total()
    if parser.tokens:
        raise parser.fail("an operator (write products with *)")
    return tree


def nodes(tree: Tree) -> Iterator[Tree]:
    """The tree and all its parts, from left to right."""
    yield tree
    match tree:
        case Call(_, argument):
            yield from nodes(argument)
        case Power(base, exponent):
            yield from chain(nodes(base), nodes(exponent))
        case Chain(first, rest):
            yield from chain(nodes(first), *(nodes(operand) for _, operand in rest))


@dataclass(frozen=True)
class Arithmetic(Generic[S]):
    """How to evaluate a tree.

    ``number`` converts a constant, and ``cosine`` takes the k of cos(k*omega).
    """

    names: Mapping[str, S]
    sqrt: Callable[[S], S]
    number: Callable[[Fraction], S]
    cosine: Callable[[int], S] | None = None

    def __call__(self, tree: Tree) -> S:
        match tree:
            case str():
                return self.names[choose(tree, self.names, "name")]
            case Chain():
                return self._chain(tree)
            case Power(base, exponent):
                return self._power(self(base), _constant(exponent, {}))
            case Call("cos", argument):
                return self._cosine(argument)
            case Call("sin" | "exp" | "log" as function, _):
                raise InputError(f"{function} is for formula claims about a model.")
            case Call(function, argument):
                value = self(argument)
                return self.sqrt(value * value if function == "abs" else value)
        return self.number(tree)

    def _chain(self, chain: Chain) -> S:
        value = self(chain.first)
        for symbol, operand in chain.rest:
            value = OPERATIONS[symbol](value, self(operand))
            self._check_size(value)
        return value

    def _power(self, base: S, power: Fraction) -> S:
        if power.denominator > 2:
            raise InputError("a power in a formula must be a whole number, or half of one.")
        limits.whole(abs(power.numerator), "a power in the formula", limits.FORMULA_POWER)
        self._check_size(base, abs(power.numerator))
        return by_squaring(self.sqrt(base) if power.denominator == 2 else base, power.numerator)

    def _cosine(self, argument: Tree) -> S:
        misplaced = InputError("cos is for spectral densities, and takes a whole multiple of omega.")
        if self.cosine is None:
            raise misplaced
        k, *others = (_constant(argument, {"omega": Fraction(omega)}) / omega for omega in (1, 2, 3))
        if k.denominator != 1 or any(other != k for other in others):
            raise misplaced
        return self.cosine(limits.whole(abs(k.numerator), "the multiple of omega", limits.FORMULA_POWER))

    def _check_size(self, value: S, power: int = 1) -> None:
        number = value.centre if isinstance(value, Affine) else value
        if isinstance(number, Fraction):
            bits = max(number.numerator.bit_length(), number.denominator.bit_length())
            if power * bits > limits.FORMULA_BITS:
                raise LimitError(
                    f"the formula's numbers grow past the limit of {limits.FORMULA_BITS:,} bits."
                )


def _constant(tree: Tree, names: Mapping[str, Fraction]) -> Fraction:
    def refuse(_: Fraction) -> NoReturn:
        raise InputError("a power, or the argument of cos, cannot hold a square root.")

    try:
        return Arithmetic[Fraction](names, refuse, Fraction)(tree)
    except ZeroDivisionError:
        raise InputError("the formula divides by zero.") from None

"""Formulas in Markdown. Only what the parser accepts becomes LaTeX, so no text of a user's gets through."""

import re
from decimal import Decimal, localcontext
from fractions import Fraction

import sympy

from ...algebra.printing import formula_latex
from ...core import limits
from ...core.errors import InputError, LimitError
from ...core.tables import markdown
from ...notation.formula import Call, Chain, Power, Tree, parse

_PLAIN_PLACES = 12
_FORMULA_IN_PROSE = re.compile(r"(`[^`]+`|\b(?:(?:[Pp]hi|[Tt]heta|psi|pi|p)_[0-9]+|sigma\^2)\b)")


def typeset(formula: str) -> str:
    try:
        return f"${_latex(parse(formula))}$"
    except (InputError, LimitError):
        return markdown(formula)


def typeset_within(prose: str) -> str:
    """Escape the text, and typeset its symbols and what stands between backticks."""
    pieces = _FORMULA_IN_PROSE.split(prose)  # every second one is a formula
    return "".join(typeset(x.strip("`")) if k % 2 else markdown(x) for k, x in enumerate(pieces))


def _latex(tree: Tree) -> str:
    match tree:
        case str():
            return re.sub(r"\{(\d)\}", r"\1", formula_latex(sympy.Symbol(tree)))
        case Call("sqrt", argument):
            return rf"\sqrt{{{_latex(argument)}}}"
        case Call("abs", argument):
            return rf"\lvert {_latex(argument)} \rvert"
        case Call(function, argument):
            return rf"\{function}({_latex(argument)})"
        case Power(base, exponent):
            is_plain = isinstance(base, str | Fraction) and "^" not in _latex(base)
            return f"{_latex(base) if is_plain else f'({_latex(base)})'}^{{{_latex(exponent)}}}"
        case Chain():
            return _sum(tree) if _is_sum(tree) else _product(tree)
    return _decimal(tree)


def _decimal(number: Fraction) -> str:
    """The parser reads only decimals, so the digits end."""
    with localcontext(prec=limits.FORMULA_LENGTH):
        decimal = (Decimal(number.numerator) / number.denominator).normalize()
    if abs(decimal.adjusted()) <= _PLAIN_PLACES:
        return f"{decimal:f}"
    digits, _, exponent = f"{decimal:e}".partition("e")
    return rf"({digits} \cdot 10^{{{int(exponent)}}})"


def _is_sum(tree: Tree) -> bool:
    return isinstance(tree, Chain) and tree.rest[0][0] in "+-"


def _is_negation(tree: Tree) -> bool:
    """The parser writes -x as 0 - x."""
    return isinstance(tree, Chain) and _is_sum(tree) and tree.first == 0 and len(tree.rest) == 1


def _bracketed(tree: Tree) -> str:
    return f"({_latex(tree)})" if _is_sum(tree) else _latex(tree)


def _sum(chain: Chain) -> str:
    first = "" if _is_negation(chain) else _latex(chain.first)
    return " ".join([first, *(f"{sign} {_bracketed(term)}" for sign, term in chain.rest)]).strip()


def _product(chain: Chain) -> str:
    above = [chain.first, *(factor for symbol, factor in chain.rest if symbol == "*")]
    below = [factor for symbol, factor in chain.rest if symbol == "/"]
    return rf"\frac{{{_factors(above)}}}{{{_factors(below)}}}" if below else _factors(above)


def _factors(factors: list[Tree]) -> str:
    if len(factors) == 1:
        return _latex(factors[0])
    first = _latex(factors[0]) if _is_negation(factors[0]) else _bracketed(factors[0])
    rest = map(_bracketed, factors[1:])
    # Side by side, 2 and 3 would read as 23, and 2 and a fraction as a mixed number.
    return " ".join([first, *(rf"\cdot {x}" if re.match(r"[0-9]|\\frac", x) else x for x in rest)])

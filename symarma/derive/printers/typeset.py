"""Equations as plain text, and as LaTeX broken to the width of a page."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache

import sympy
from sympy.printing.latex import LatexPrinter
from sympy.printing.printer import Printer
from sympy.printing.str import StrPrinter

from ...core.progress import progress
from ..names import latex_text, spelled
from ..symbols import LAMBDA
from .collecting import Unknowns, places, rank, split_power
from .monomials import CACHED_FACTORS, in_order, is_monomial, sort_key

_LINE_WIDTH = 62  # in units of about one italic letter, for a 16 cm line at 10 pt
_WIDEST_UNBROKEN = 0.8 * _LINE_WIDTH
_MOST_TERMS_UNBROKEN = 20  # a longer sum is not even measured
_SHORT_FACTOR = 12  # a narrower one stays on the line of the bracket that it multiplies
_SHORTEST_LINE = 8
_INDENT_WIDTH = 4  # of \qquad
_FRACTION_SHARE = 0.6  # a fraction's width, as a share of its two halves side by side
_LETTER_WIDTH = 1.1
_SCRIPT = "'"  # stands for a subscript or superscript while a formula is measured
_WIDTHS = {_SCRIPT: 0.8, "+": 2.1, "-": 2.1, "=": 2.3, " ": 0, "{": 0, "}": 0, "(": 0.8, ")": 0.8}
_LAMBDA_ONLY = places([LAMBDA])  # even an expanded polynomial in lambda runs from its highest power down


class _ByPowers(Printer):  # type: ignore[misc]  # sympy is untyped
    """Sums run from the highest power of the unknowns down, and a coefficient stands before its power."""

    times: str
    minus: str
    brackets: str

    def __init__(self, unknowns: Unknowns) -> None:
        super().__init__()
        self.unknowns = unknowns

    def _as_ordered_terms(self, total: sympy.Expr, order: str | None = None) -> list[sympy.Expr]:
        return _ordered_terms(total, self.unknowns)

    def _print_Mul(self, product: sympy.Expr) -> str:
        if is_monomial(product) and self.unknowns.keys().isdisjoint(product.free_symbols):
            return self._monomial(product)
        coefficient, power = split_power(product, self.unknowns)
        is_quotient = any(f.as_base_exp()[1].is_negative for f in product.args)
        if power == 1 or coefficient.is_Number or is_quotient:
            return str(super()._print_Mul(product))
        number, rest = coefficient.as_coeff_Mul()
        factors = [] if abs(number) == 1 else [abs(number)]
        factors += rest.as_ordered_factors()
        factors += sorted(sympy.Mul.make_args(power), key=lambda x: self.unknowns[x.as_base_exp()[0]])
        shown = [self.brackets.format(self._print(f)) if f.is_Add else self._print(f) for f in factors]
        return ("-" if number < 0 else "") + self.times.join(shown)

    def _monomial(self, product: sympy.Expr) -> str:
        number, factors = product.as_coeff_mul()
        shown = [] if abs(number.p) == 1 else [str(abs(number.p))]
        shown += [self._factor(x) for x in sorted(factors, key=sort_key)]
        return (self.minus if number.p < 0 else "") + self.times.join(shown)

    @classmethod
    @lru_cache(CACHED_FACTORS)
    def _factor(cls, power: sympy.Expr) -> str:
        return str(cls({}).doprint(power))


class _TextPrinter(_ByPowers, StrPrinter):  # type: ignore[misc]  # sympy is untyped
    times, minus, brackets = "*", "-", "({})"


class _LatexPrinter(_ByPowers, LatexPrinter):  # type: ignore[misc]  # sympy is untyped
    times, minus, brackets = " ", "- ", r"\left({}\right)"

    def _print_Symbol(self, symbol: sympy.Symbol, style: str = "plain") -> str:
        name = spelled(symbol.name)
        if name == "sigma2":
            return r"\sigma^{2}"
        if indices := re.fullmatch(r"([A-Z])([0-9]+)_([0-9]+)", name):
            return "{}_{{{},{}}}".format(*indices.groups())
        if re.fullmatch(r"[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)*", name):
            return str(super()._print_Symbol(sympy.Symbol(name), style))
        return latex_text(symbol.name)


def _latex(expression: sympy.Expr, unknowns: Unknowns) -> str:
    return str(_LatexPrinter(unknowns).doprint(expression))


def _ordered_terms(expression: sympy.Expr, unknowns: Unknowns) -> list[sympy.Expr]:
    """The terms of a sum, from the highest power of the unknowns down."""
    ranks = defaultdict(list)
    for term in sympy.Add.make_args(expression):
        ranks[rank(term, unknowns)].append(term)
    # sympy's own order is slow for long sums, so it only settles ties.
    groups = [terms for _, terms in sorted(ranks.items())]
    return [t for terms in groups for t in (_as_in_a_textbook(terms) if terms[1:] else terms)]


def _as_in_a_textbook(terms: list[sympy.Expr]) -> list[sympy.Expr]:
    """1 - a + a², rather than a² - a + 1; and b - a, rather than -a + b."""
    has_one = any(term is sympy.S.One for term in terms)
    ordered = in_order(terms, rising=has_one)
    first = next((term for term in ordered if not term.could_extract_minus_sign()), ordered[0])
    first = sympy.S.One if has_one else first
    return [first, *(term for term in ordered if term != first)]


def plain(relation: sympy.Basic, powers_of: Sequence[sympy.Symbol] = ()) -> str:
    unknowns = places(powers_of)
    show = _TextPrinter(unknowns).doprint
    sign = "=" if relation.is_Equality else relation.rel_op
    left = " + ".join(map(show, _ordered_terms(relation.lhs, unknowns or _LAMBDA_ONLY))).replace("+ -", "- ")
    return f"{left} {sign} {show(relation.rhs)}"


def _width(latex: str) -> float:
    """A rough printed width: scripts are small, operators wide, commands one letter."""
    latex = re.sub(r"\\(left|right|bigl|bigr|frac)", "", latex)
    latex = re.sub(r"([_^]\{[^{}]*\})+", _SCRIPT, latex)
    latex = re.sub(r"\\[a-zA-Z]+", "x", latex.replace(r"\cos", "cos"))
    return math.fsum(_WIDTHS.get(c, _LETTER_WIDTH) for c in latex)  # sum() rounds by Python version


def _fits(expression: sympy.Expr) -> bool:
    if any(len(part.args) > _MOST_TERMS_UNBROKEN for part in sympy.Mul.make_args(expression)):
        return False
    return all(_width(_latex(side, {})) <= _WIDEST_UNBROKEN for side in sympy.fraction(expression))


def _bracketed(
    expression: sympy.Expr, unknowns: Unknowns, left: str = r"\bigl(", right: str = r"\bigr)"
) -> list[str]:
    pieces = _pieces(expression, unknowns)
    pieces[0] = f"{left} {pieces[0]}"
    pieces[-1] += f" {right}"
    return pieces


def _pieces(expression: sympy.Expr, unknowns: Unknowns) -> list[str]:
    """LaTeX for the expression, cut at the places where a line may break."""
    if expression.is_Add:
        return _sum_pieces(expression, unknowns)
    if is_monomial(expression) and _width(text := _latex(expression, unknowns)) <= _WIDEST_UNBROKEN:
        return [text]
    if _fits(expression):
        return [_latex(expression, unknowns)]
    top, bottom = sympy.fraction(expression)
    if bottom != 1:
        numerator = _bracketed(top, unknowns, r"\Bigl[", r"\Bigr]")
        return numerator + _bracketed(bottom, unknowns, r"\Big/ \Bigl[", r"\Bigr]")
    if expression.is_Pow:
        return _bracketed(expression.base, unknowns, right=rf"\bigr)^{{{expression.exp}}}")
    if expression.is_Mul:
        return _product_pieces(expression, unknowns)
    return [_latex(expression, unknowns)]


def _operand_pieces(operand: sympy.Expr, unknowns: Unknowns) -> list[str]:
    return _bracketed(operand, unknowns) if operand.is_Add else _pieces(operand, unknowns)


def _sum_pieces(total: sympy.Expr, unknowns: Unknowns) -> list[str]:
    pieces: list[str] = []
    for term in _ordered_terms(total, unknowns or _LAMBDA_ONLY):
        sign = "+ " if pieces else ""
        if term.could_extract_minus_sign():
            sign, term = "- ", -term
        first, *rest = _operand_pieces(term, unknowns)
        pieces += [sign + first, *rest]
    return pieces


def _product_pieces(product: sympy.Expr, unknowns: Unknowns) -> list[str]:
    pieces: list[str] = []
    for factor in sorted(product.as_ordered_factors(), key=lambda f: f.as_base_exp()[0] in unknowns):
        first, *rest = ["-"] if factor == -1 else _operand_pieces(factor, unknowns)
        if pieces and _width(pieces[-1]) < _SHORT_FACTOR:
            first = f"{pieces.pop()} {first}"
        pieces += [first, *rest]
    return pieces


def _lines(relation: sympy.Basic, unknowns: Unknowns) -> list[str]:
    right = _pieces(relation.rhs, unknowns)
    right[0] = f"{'=' if relation.is_Equality else relation.rel_op} {right[0]}"
    lines, used = ["&"], 0.0
    for piece in _pieces(relation.lhs, unknowns) + right:
        width = _width(piece) * (_FRACTION_SHARE if r"\frac" in piece else 1)
        if used > _SHORTEST_LINE and used + width > _LINE_WIDTH:
            lines.append(r"&\qquad {}")
            used = _INDENT_WIDTH
        lines[-1] += f" {piece}"
        used += width
    return lines


def latex_block(
    relations: Iterable[sympy.Basic], environment: str, powers_of: Sequence[sympy.Symbol] = ()
) -> str:
    unknowns = places(powers_of)
    body = " \\\\\n".join(
        line for relation in progress(relations, "printing") for line in _lines(relation, unknowns)
    )
    return f"\\begin{{{environment}}}\n{body}\n\\end{{{environment}}}"

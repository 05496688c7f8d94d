"""Equations as plain text, and as LaTeX broken to the width of a page."""

import math
import re
from collections.abc import Iterable

import sympy
from sympy.printing.latex import LatexPrinter

_LINE_WIDTH = 62  # in units of about one italic letter, for a 16 cm line at 10 pt


class _Printer(LatexPrinter):
    def _print_Symbol(self, symbol: sympy.Symbol, style: str = "plain") -> str:
        if symbol.name == "sigma2":
            return r"\sigma^{2}"
        indices = re.fullmatch(r"([A-Z])(\d+)_(\d+)", symbol.name)
        return "{}_{{{},{}}}".format(*indices.groups()) if indices else super()._print_Symbol(symbol, style)


def _latex(expression: sympy.Expr) -> str:
    return str(_Printer().doprint(expression))


def _ordered_terms(expression: sympy.Expr) -> list[sympy.Expr]:
    """The terms of a sum; a polynomial in lambda runs from its highest power down."""
    terms, lam = expression.as_ordered_terms(), sympy.Symbol("lambda")
    return sorted(terms, key=lambda term: -term.as_powers_dict().get(lam, 0))


def plain(relation: sympy.Basic) -> str:
    sign = "=" if relation.is_Equality else relation.rel_op
    left = " + ".join(map(str, _ordered_terms(relation.lhs))).replace("+ -", "- ")
    return f"{left} {sign} {relation.rhs}"


def _width(latex: str) -> float:
    """A rough printed width: scripts are small, operators wide, commands one letter."""
    latex = re.sub(r"\\(left|right|bigl|bigr|frac)", "", latex)
    latex = re.sub(r"([_^]\{[^{}]*\})+", "'", latex)
    latex = re.sub(r"\\[a-zA-Z]+", "x", latex.replace(r"\cos", "cos"))
    widths = {"'": 0.8, "+": 2.1, "-": 2.1, "=": 2.3, " ": 0, "{": 0, "}": 0, "(": 0.8, ")": 0.8}
    return math.fsum(widths.get(character, 1.1) for character in latex)  # sum() rounds by Python version


def _fits(expression: sympy.Expr) -> bool:
    if any(len(part.args) > 20 for part in sympy.Mul.make_args(expression)):
        return False
    return all(_width(_latex(side)) <= 0.8 * _LINE_WIDTH for side in sympy.fraction(expression))


def _bracketed(expression: sympy.Expr, left: str = r"\bigl(", right: str = r"\bigr)") -> list[str]:
    pieces = _pieces(expression)
    pieces[0] = f"{left} {pieces[0]}"
    pieces[-1] += f" {right}"
    return pieces


def _pieces(expression: sympy.Expr) -> list[str]:
    """LaTeX for the expression, cut at the places where a line may break."""
    if expression.is_Add:
        pieces: list[str] = []
        for term in _ordered_terms(expression):
            negative = term.could_extract_minus_sign()
            term = -term if negative else term
            first, *rest = _bracketed(term) if term.is_Add else _pieces(term)
            pieces += [("- " if negative else "+ " if pieces else "") + first, *rest]
        return pieces
    if _fits(expression):
        return [_latex(expression)]
    top, bottom = sympy.fraction(expression)
    if bottom != 1:
        return _bracketed(top, r"\Bigl[", r"\Bigr]") + _bracketed(bottom, r"\Big/ \Bigl[", r"\Bigr]")
    if expression.is_Pow:
        return _bracketed(expression.base, right=rf"\bigr)^{{{expression.exp}}}")
    if not expression.is_Mul:
        return [_latex(expression)]
    pieces = []
    for factor in expression.as_ordered_factors():
        first, *rest = ["-"] if factor == -1 else _bracketed(factor) if factor.is_Add else _pieces(factor)
        # A short factor stays on the line of the bracket that it multiplies.
        pieces += [f"{pieces.pop()} {first}" if pieces and _width(pieces[-1]) < 12 else first, *rest]
    return pieces


def _lines(relation: sympy.Basic) -> list[str]:
    right = _pieces(relation.rhs)
    right[0] = f"{'=' if relation.is_Equality else relation.rel_op} {right[0]}"
    lines, used = ["&"], 0.0
    for piece in _pieces(relation.lhs) + right:
        width = _width(piece) * (0.6 if r"\frac" in piece else 1)
        if used > 8 and used + width > _LINE_WIDTH:
            lines.append(r"&\qquad {}")
            used = 4
        lines[-1] += f" {piece}"
        used += width
    return lines


def latex_block(relations: Iterable[sympy.Basic], environment: str) -> str:
    body = " \\\\\n".join(line for relation in relations for line in _lines(relation))
    return f"\\begin{{{environment}}}\n{body}\n\\end{{{environment}}}"

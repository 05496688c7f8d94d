"""Equations as a paper prints them: collected by powers, in text, and in LaTeX broken to a page."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, cached_property, lru_cache

import sympy
from sympy import Symbol

from ...algebra.printing import (
    CACHED_FACTORS,
    TextPrinter,
    Unknowns,
    formula_latex,
    is_monomial,
    is_plain_sum,
    monomial_latex,
    ordered_terms,
    places,
    rank,
    split_power,
    unused_stem,
    with_plain_signs,
)
from ...algebra.rings import Ring
from ...algebra.tidy import factored
from ...core.progress import progress
from ..part import Part, equation

_STEM = "K"
_MOST_TERMS_INLINE = 2

_LINE_WIDTH = 62  # in units of about one italic letter, for a 16 cm line at 10 pt
_WIDEST_UNBROKEN = 0.8 * _LINE_WIDTH
_MOST_TERMS_UNBROKEN = 20  # a longer sum is not even measured
_SHORT_FACTOR = 12  # a narrower one stays on the line of the bracket that it multiplies
_SHORT_DENOMINATOR = 20  # a narrower one stays in a fraction, before the numerator's bracket
_SHORTEST_LINE = 8
_INDENT_WIDTH = 4  # of \qquad
_FRACTION_SHARE = 0.6  # a fraction's width, as a share of its two halves side by side
_LETTER_WIDTH = 1.1
_SCRIPT = "'"  # stands for a subscript or superscript while a formula is measured
_WIDTHS = {_SCRIPT: 0.8, "+": 2.1, "-": 2.1, "=": 2.3, " ": 0, "{": 0, "}": 0, "(": 0.8, ")": 0.8}


def _factored(total: sympy.Expr) -> sympy.Expr:
    return factored([(Ring.holding([total])(total), 1)]) if total.is_Add else total


def _is_long(coefficient: sympy.Expr) -> bool:
    return len(sympy.Add.make_args(coefficient)) > _MOST_TERMS_INLINE


class Collector:
    """Only the main part gives names, so a name means the same whichever parts are shown."""

    def __init__(self, unknowns: Sequence[Symbol], main: Callable[[], Part]) -> None:
        self.unknowns, self._main = places(unknowns), main
        self._factored = cache(_factored)

    def equations(self, part: Part) -> list[sympy.Basic]:
        """The part's equations, followed by the definitions of the names that they use."""
        if not self.unknowns:
            return list(part.equations)
        shown = [
            e.func(*map(self._collected, e.args), evaluate=False) if self._applies(e, part) else e
            for e in progress(part.equations, "collecting powers")
        ]
        used = {x for e in shown for x in e.free_symbols if x.name.startswith(_STEM)}
        names = self._names.items() if used else ()
        needed = progress([(name, value) for value, name in names if name in used], "factoring coefficients")
        return shown + [equation(name, self._factored(value)) for name, value in needed]

    def _applies(self, relation: sympy.Basic, part: Part) -> bool:
        """An intermediate step stays as it is: its terms may hide unknowns in earlier steps."""
        is_step = relation.args in part.steps and relation.lhs not in part.values
        return not is_step and not relation.free_symbols.isdisjoint(self.unknowns)

    def _terms(self, total: sympy.Expr) -> Iterator[tuple[sympy.Expr, sympy.Expr, sympy.Expr]]:
        """For each power, the highest first: a number, the rest of its coefficient, and the power."""
        groups = defaultdict(list)
        for term in total.args:
            coefficient, power = split_power(term, self.unknowns)
            groups[power].append(coefficient)
        for power in sorted(groups, key=lambda power: rank(power, self.unknowns)):
            number, rest = sympy.Add(*groups[power]).as_content_primitive()
            yield (-number, -rest, power) if rest.could_extract_minus_sign() else (number, rest, power)

    @cached_property
    def _names(self) -> dict[sympy.Expr, Symbol]:
        main = self._main()
        sides = [side for e in main.equations if self._applies(e, main) for side in e.args]
        sums = [factor for side in sides for factor in sympy.Mul.make_args(side) if self._is_sum(factor)]
        long = dict.fromkeys(rest for total in sums for _, rest, _ in self._terms(total) if _is_long(rest))
        stem = unused_stem(_STEM, main.arguments)
        return {value: Symbol(f"{stem}{k}") for k, value in enumerate(long, start=1)}

    def _is_sum(self, expression: sympy.Expr) -> bool:
        return expression.is_Add and not expression.free_symbols.isdisjoint(self.unknowns)

    def _collected(self, expression: sympy.Expr) -> sympy.Expr:
        if expression.is_Mul or expression.is_Pow:
            return expression.func(*map(self._collected, expression.args))
        if not self._is_sum(expression):
            return expression
        terms = []
        for number, rest, power in self._terms(expression):
            named = _is_long(rest) and rest in self._names
            terms.append(sympy.Mul(number, self._names[rest] if named else self._factored(rest), power))
        return sympy.Add(*terms)


def plain(relation: sympy.Basic, powers_of: Sequence[sympy.Symbol] = ()) -> str:
    unknowns = places(powers_of)
    show = TextPrinter(unknowns).doprint
    sign = "=" if relation.is_Equality else relation.rel_op
    left = " + ".join(map(show, ordered_terms(relation.lhs, unknowns, True))).replace("+ -", "- ")
    return f"{left} {sign} {show(relation.rhs)}"


def _width(latex: str) -> float:
    """A rough printed width: scripts are small, operators wide, commands one letter."""
    return math.fsum(map(_word_width, latex.split(" ")))  # sum() rounds by Python version


@lru_cache(CACHED_FACTORS)
def _word_width(latex: str) -> float:
    latex = re.sub(r"\\(left|right|[bB]ig[lr]?|frac)", "", latex)
    latex = re.sub(r"([_^]\{[^{}]*\})+", _SCRIPT, latex)
    latex = re.sub(r"\\[a-zA-Z]+", "x", latex.replace(r"\cos", "cos"))
    return math.fsum(_WIDTHS.get(c, _LETTER_WIDTH) for c in latex)


def _fits(expression: sympy.Expr) -> bool:
    if any(len(part.args) > _MOST_TERMS_UNBROKEN for part in sympy.Mul.make_args(expression)):
        return False
    return all(_width(formula_latex(side, {})) <= _WIDEST_UNBROKEN for side in sympy.fraction(expression))


def is_wide_quotient(expression: sympy.Expr) -> bool:
    """Whether it fits no line, and its denominator is too long to stand before the numerator's bracket."""
    bottom = sympy.fraction(expression)[1]
    return bottom != 1 and not _fits(expression) and not _is_short(bottom)


def _is_short(bottom: sympy.Expr) -> bool:
    return _fits(bottom) and _width(formula_latex(bottom)) < _SHORT_DENOMINATOR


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
    if is_monomial(expression) or _fits(expression):
        return [formula_latex(expression, unknowns)]
    top, bottom = sympy.fraction(expression)
    short, long = (
        sympy.Mul(*x) for x in sympy.sift(sympy.Mul.make_args(top), lambda x: x.is_Atom, binary=True)
    )
    if bottom != 1 and long != 1 and _is_short(bottom):
        first, *rest = _operand_pieces(long, unknowns)
        return [f"{formula_latex(short / bottom, unknowns)} {first}", *rest]
    if bottom != 1:
        numerator = _bracketed(top, unknowns, r"\Bigl[", r"\Bigr]") if long != 1 else [formula_latex(top)]
        return numerator + _bracketed(bottom, unknowns, r"\Big/ \Bigl[", r"\Bigr]")
    if expression.is_Pow:
        return _bracketed(expression.base, unknowns, right=rf"\bigr)^{{{expression.exp}}}")
    if expression.is_Mul:
        return _product_pieces(expression, unknowns)
    return [formula_latex(expression, unknowns)]


def _operand_pieces(operand: sympy.Expr, unknowns: Unknowns) -> list[str]:
    return _bracketed(operand, unknowns) if operand.is_Add else _pieces(operand, unknowns)


def _sum_pieces(total: sympy.Expr, unknowns: Unknowns, falling: bool = False) -> list[str]:
    pieces: list[str] = []
    is_plain = is_plain_sum(total)  # long formulas hold little else
    for term in ordered_terms(total, unknowns, falling):
        sign = "+ " if pieces else ""
        if is_plain or is_monomial(term):
            text = formula_latex(term, unknowns) if unknowns else monomial_latex(term)
            pieces.append(text if text.startswith("-") else sign + text)
            continue
        if term.could_extract_minus_sign():
            sign, term = "- ", -term
        first, *rest = _operand_pieces(term, unknowns)
        pieces += [sign + first, *rest]
    return pieces


def _product_pieces(product: sympy.Expr, unknowns: Unknowns) -> list[str]:
    pieces: list[str] = []
    # sympy's own order would sort the terms of every long sum.
    long = [x for x in product.args if len(x.args) > _MOST_TERMS_UNBROKEN]
    short = sympy.Mul(*(x for x in product.args if x not in long), evaluate=False).as_ordered_factors()
    for factor in sorted([x for x in short if x != 1] + long, key=lambda f: f.as_base_exp()[0] in unknowns):
        first, *rest = ["-"] if factor == -1 else _operand_pieces(factor, unknowns)
        if pieces and _width(pieces[-1]) < _SHORT_FACTOR:
            first = f"{pieces.pop()} {first}"
        pieces += [first, *rest]
    return pieces


def _lines(relation: sympy.Basic, unknowns: Unknowns) -> list[str]:
    left, right = relation.lhs, _pieces(relation.rhs, unknowns)
    right[0] = f"{'=' if relation.is_Equality else relation.rel_op} {right[0]}"
    lines, used = ["&"], 0.0
    for piece in (_sum_pieces(left, unknowns, True) if left.is_Add else _pieces(left, unknowns)) + right:
        width = _width(piece) * (_FRACTION_SHARE if r"\frac" in piece else 1)
        if used > _SHORTEST_LINE and used + width > _LINE_WIDTH and piece != "= 0":
            lines.append(r"&\qquad {}")
            used = _INDENT_WIDTH
        lines[-1] += f" {piece}"
        used += width
    return lines


def names_in_latex(text: str) -> str:
    """Text of the project's own, with each name between dollar signs set as a symbol."""
    return re.sub(r"\$(\w+)\$", lambda found: f"${formula_latex(sympy.Symbol(found[1]), {})}$", text).replace(
        "[-$", "[$-"
    )


def fit_to_print(equations: list[sympy.Basic], powers_of: Sequence[sympy.Symbol]) -> list[sympy.Basic]:
    """With a positive term first, and no needless minus."""
    signed = []
    for relation in equations:
        left, right = map(with_plain_signs, relation.args)
        if (
            relation.is_Equality
            and right == 0
            and ordered_terms(left, places(powers_of), True)[0].could_extract_minus_sign()
        ):
            left = -left
        signed.append(relation.func(left, right, evaluate=False))
    return signed


def latex_block(
    sections: Iterable[tuple[str, list[sympy.Basic]]], environment: str, powers_of: Sequence[sympy.Symbol]
) -> str:
    """Each section has a heading in LaTeX. Only ``align*`` can hold a paragraph."""
    unknowns, rows = places(powers_of), []
    for heading, relations in sections:
        lines = [line for relation in progress(relations, "printing") for line in _lines(relation, unknowns)]
        start = rf"\intertext{{{heading}}}" if environment == "align*" else rf"& \text{{{heading}}} \\"
        rows.append((f"{start}\n" * bool(heading) + " \\\\\n".join(lines)).rstrip())
    body = " \\\\\n".join(rows)
    return f"\\begin{{{environment}}}\n{body}\n\\end{{{environment}}}"

"""The results of one source as a review: the errors first, one sentence each."""

import re
import textwrap
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import groupby

import sympy

from ...algebra.printing import formula_latex
from ...core import limits
from ...core.errors import InputError, LimitError
from ...core.tables import markdown, printable, text_table
from ...notation.formula import Call, Chain, Power, Tree, parse
from ..results import FAULTS, Result

_PLAIN_PLACES = 12
_FORMULA_IN_PROSE = re.compile(r"(`[^`]+`|\b(?:(?:[Pp]hi|[Tt]heta|psi|pi|p)_[0-9]+|sigma\^2)\b)")

_LINE_WIDTH = 100
_FORMULA_WIDTH = 160
_CELL_WIDTH = 44
_NAMED_TOGETHER = 4
_HEADER = ("Where", "Quantity", "Key", "Printed", "Computed", "Verdict")
_NO_VALUE = "none"
_UNKNOWN = ("", "unknown", "different", "agrees numerically")  # what is computed, where no value is shown
_FACTOR = re.compile(r"(.* the factor )(.+)\.")
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z])")
_QUALIFIED = {
    "close": "as near the maximum as optimisers stop",
    "local-maximum": "right at a maximum that is not the highest",
    "truncated": "cut off, not rounded",
}
_QUALIFIED_AGAIN = {"local-maximum": "right at that maximum too"}


def typeset(formula: str) -> str:
    """For Markdown. Only what the parser accepts becomes LaTeX, so no text of a user's gets through."""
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


@dataclass(frozen=True)
class _Style:
    """How each sort of text is written, and made harmless."""

    text: Callable[[str], str]
    prose: Callable[[str], str]  # text with symbols in it
    formula: Callable[[str], str]
    place: Callable[[Result], str]


def _terminal_place(result: Result) -> str:
    is_known = result.ok and result.verdict in FAULTS
    return printable(result.where) + (" (known)" if is_known else "")


def _markdown_place(result: Result) -> str:
    return f"**{markdown(result.where).strip()}**"


_TERMINAL = _Style(printable, printable, printable, _terminal_place)
_MARKDOWN = _Style(markdown, typeset_within, typeset, _markdown_place)


def text_lines(title: str, results: Sequence[Result], everything: bool) -> list[str]:
    lines = [printable(title), "=" * min(len(title), _LINE_WIDTH)]
    for heading, entries in _sections(results, _TERMINAL):
        lines.append(heading)
        for entry in entries:
            lines += textwrap.wrap(
                f"- {entry}",
                _LINE_WIDTH,
                subsequent_indent="  ",
                break_long_words=False,
                break_on_hyphens=False,
            )
        lines.append("")
    if everything:
        lines += [text_table(_HEADER, [_row(result, _TERMINAL) for result in results]), ""]
    return lines


def markdown_blocks(title: str, results: Sequence[Result], everything: bool) -> list[str]:
    blocks = [f"## {markdown(title)}"]
    for heading, entries in _sections(results, _MARKDOWN):
        blocks += [f"### {heading}", "\n".join(f"- {entry}" for entry in entries)]
    if everything:
        rows = [_HEADER, ["---"] * len(_HEADER), *(_row(result, _MARKDOWN) for result in results)]
        blocks += ["### Every result", "\n".join(f"| {' | '.join(row)} |" for row in rows)]
    return blocks


def _heading(result: Result) -> str | None:
    if result.verdict == "refuted":
        return "Errors"
    if result.verdict == "undecided":
        return "Undecided"
    if not result.ok:
        return "Not as expected"
    if result.remark or result.verdict in ("close", "local-maximum"):
        return "Not errors, but worth a remark"
    return None


def _sections(results: Sequence[Result], style: _Style) -> Iterator[tuple[str, list[str]]]:
    writers = {
        "Errors": _findings,
        "Undecided": _findings,
        "Not as expected": _qualifications,
        "Not errors, but worth a remark": _qualifications,
    }
    said: set[str] = set()
    for heading, write in writers.items():
        if members := [result for result in results if _heading(result) == heading]:
            yield heading, list(write(members, style, said))


def _findings(results: list[Result], style: _Style, said: set[str]) -> Iterator[str]:
    """Within one place, inputs and comments are not repeated."""
    for _, group in groupby(results, lambda result: result.where):
        basis, note = "", ""
        for result in group:
            source = "the same inputs" if result.basis == basis else style.prose(result.basis.rstrip("."))
            sentence = _finding(result, style) + (f", from {source}." if result.basis else ".")
            yield _entry(result, sentence, style, said, with_note=result.note != note)
            basis, note = result.basis, result.note


def _finding(result: Result, style: _Style) -> str:
    printed, computed = (_value(result, text, style) for text in (result.printed, result.computed))
    opening = f"{_name(result, style)} is printed as {printed}"
    if result.verdict == "undecided":
        has_value = result.computed not in (*_UNKNOWN, _NO_VALUE)
        return f"{opening}, which is neither confirmed nor refuted" + (
            f"; the computed value is {computed}" if has_value else ""
        )
    if result.computed == _NO_VALUE:
        return f"{opening}, but does not exist"
    return (
        f"{opening}, which is wrong"
        if result.computed in _UNKNOWN
        else f"{opening}, but should be {computed}"
    )


def _qualifications(results: list[Result], style: _Style, said: set[str]) -> Iterator[str]:
    """Neighbours with the same verdict and remark share a sentence."""
    for _, group in groupby(results, lambda result: (result.where, result.verdict, result.remark)):
        first, *others = members = list(group)
        named = [_name(result, style) + _values(result, style) for result in members[:_NAMED_TOGETHER]]
        if len(members) > _NAMED_TOGETHER:
            named.append(f"{len(members) - _NAMED_TOGETHER} more")
        subject = f"{', '.join(named[:-1])} and {named[-1]} are" if others else f"{named[0]} is"
        phrases = _QUALIFIED_AGAIN if first.where + first.verdict in said else _QUALIFIED
        said.add(first.where + first.verdict)
        sentence = f"{subject} {phrases.get(first.verdict, first.verdict)}."
        yield _entry(first, sentence, style, said)


def _values(result: Result, style: _Style) -> str:
    if result.kind == "formula":
        return ""
    if result.verdict == "confirmed" or result.computed in _UNKNOWN:
        return f" ({style.text(result.printed)})"
    return f" (printed {style.text(result.printed)}, computed {style.text(result.computed)})"


def _entry(result: Result, sentence: str, style: _Style, said: set[str], with_note: bool = True) -> str:
    comments = _remark(result, style, said), style.text(result.note) * with_note
    return " ".join([f"{style.place(result)}: {sentence}", *filter(None, comments)])


def _remark(result: Result, style: _Style, said: set[str]) -> str:
    """The sentences that are new to this place."""
    if result.kind == "formula" and (found := _FACTOR.fullmatch(result.remark)):
        return f"{style.text(found[1])}{_value(result, found[2], style)}."
    new = [x for x in _SENTENCE_END.split(result.remark) if result.where + x not in said]
    said.update(result.where + x for x in new)
    return style.text(" ".join(new))


def _name(result: Result, style: _Style) -> str:
    if result.kind == "formula":
        return f"the formula for {style.formula(result.quantity)}"
    return style.prose(result.name or result.quantity)


def _value(result: Result, text: str, style: _Style, width: int = _FORMULA_WIDTH) -> str:
    """A long formula is left to the JSON; a number is never cut."""
    if result.kind != "formula" or text in _UNKNOWN:
        return style.text(text)
    return style.formula(text) if len(text) <= width else f"a formula of {len(text):,} characters"


def _row(result: Result, style: _Style) -> list[str]:
    return [
        style.text(result.where),
        _name(result, style),
        style.text(result.quantity),
        _value(result, result.printed, style, _CELL_WIDTH),
        _value(result, result.computed, style, _CELL_WIDTH),
        result.verdict if result.ok else f"{result.verdict} (!)",
    ]

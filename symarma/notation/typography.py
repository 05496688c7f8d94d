"""From LaTeX and Unicode to plain text with the same meaning. What is not listed here stays as it is."""

import re
import unicodedata
from collections.abc import Callable
from functools import partial
from itertools import accumulate

from ..algebra.printing import spelled

GAP = "⁞"  # a wide space or a new row, which may end a clause
FRACTION = "⁄"  # \frac, before its two arguments
PRIME, STAR = "′", "⋆"
# Each mark, under the ending by which sympy prints it.
MARKS = {"\u0302": "hat", "\u0303": "tilde", "\u0304": "bar", "\u0307": "dot", "\u0308": "ddot"}
MARKS |= {"\u030c": "check", "\u0306": "breve", PRIME: "prime", STAR: "star"}
GREEK = {letter: spelled(letter) for letter in "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩαβγδεζηθικλμνξοπρστυφχψω"}
LETTER = f"[A-Za-z{''.join(GREEK)}]"
MARK = f"[{''.join(MARKS)}]"

_SPELLINGS = {
    " ": r"$ & ` \, \; \: \! \> \( \) \[ \] \displaystyle \textstyle \nonumber \notag \rm \bf \it \cal "
    r"\boxed \deqn \eqn",
    "": r"\left \right \big \bigl \bigr \Big \Bigl \Bigr \bigg \biggl \biggr \Bigg \Biggl \Biggr",
    GAP: r"\\ \quad \qquad \newline \hfill \eqno",
    ",": r"; \forall ∀ \implies \iff \to ⇒ ⇔ → ⟹ ⟺ \Rightarrow \Leftrightarrow \rightarrow \leftrightarrow "
    r"\Longrightarrow \Longleftrightarrow \longrightarrow \therefore",
    "_": r"\_",
    "-": "− – ‐",
    "*": r"· ⋅ × ∗ ∙ \cdot \times \ast",
    "=": r"\equiv ≡ \approx ≈",
    "{": r"\{ \lbrace",
    "}": r"\} \rbrace",
    "[": r"\lbrack",
    "]": r"\rbrack",
    "|": r"\vert \lvert \rvert \mid",
    "<": r"\lt \le \leq \leqslant ≤ \gt \ge \geq \geqslant ≥ > \ne \neq ≠",  # any condition is as good
    "∈": r"\in",
    "±": r"\pm",
    "∞": r"\infty",
    "…": r"\dots \ldots \cdots \dotsc \dotsb ⋯",
    "∼": r"\sim \thicksim",
    "∇": r"∆ △ ▽ \nabla \triangle \triangledown \bigtriangleup \bigtriangledown",
    "√": r"\sqrt",
    FRACTION: r"\frac \dfrac \tfrac \cfrac",
    " log ": r"\log \ln",
    PRIME: r"' ’ \prime",
    STAR: r"\star",
    "ε": r"\eps",
    **{letter: rf"\{name} \var{name}" for letter, name in GREEK.items() if letter != "ε"},
}
_MEANINGS = {spelling: plain for plain, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_MEANINGS |= {r"\epsilon": "ε", r"\varepsilon": "ε", "\\ ": " ", "\\\n": " "}
_ACCENTS = {name: mark for mark, name in MARKS.items() if unicodedata.combining(mark)}
_ACCENTS |= {"widehat": _ACCENTS["hat"], "widetilde": _ACCENTS["tilde"], "overline": _ACCENTS["bar"]}
_FONT = (
    r"\\(?:math(?:rm|bf|it|sf|tt|cal|scr|bb|normal)|text(?:rm|bf|it|normal)?|boldsymbol|bm|mbox|operatorname)"
)
_FRAME = (
    r"\\(?:begin|end)\{(?:equation|align|aligned|eqnarray|gather|gathered|split|multline|displaymath)\*?\}"
)
_STANDARD_ERROR = r"\{\s*\(\s*[0-9]*\.[0-9]+\s*\)\s*\}"
_SCRIPT = r"(?:\{[^{}]*\}|[^\s{}\\])"  # what follows _ or ^
_SMALL = {"^": "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "_": "₀₁₂₃₄₅₆₇₈₉ₜₙₖₛᵢⱼ₊₋"}

Replacement = str | Callable[[re.Match[str]], str]


def _small_print(sign: str, match: re.Match[str]) -> str:
    return f"{sign}{{{unicodedata.normalize('NFKC', match[0])}}}"


def _letter_and_marks(match: re.Match[str]) -> str:
    """𝑥 is x, ϕ is φ, and ŷ is y with a mark."""
    is_letter = unicodedata.category(match[0]) in ("Ll", "Lu")
    return unicodedata.normalize("NFKD", match[0]) if is_letter else match[0]


def _unwrapped(match: re.Match[str]) -> str:
    """What stood in braces, kept apart from its neighbours but not from an index in brackets."""
    return f" {match[1]}" + ("" if match.string.startswith(("(", "["), match.end()) else " ")


# Each pattern and what takes its place, in this order.
_RULES: list[tuple[str, Replacement]] = [
    (r"\A\s*[-*•] +(?=\$|\\[(\[])", " "),  # a bullet
    (rf"{_FRAME}|(?:\.\. |:)math::?|</?math>|\{{#eq[-:\w]*\}}|\(\\#eq[-:\w]*\)", " "),
    (
        r"\\label\s*\{[^{}]*\}|```\{?(?:math|latex|tex)\b\}?|:label:[^\n]*|\\(?=\\[()[\]](?![0-9]))|(?<![_^])\{\}",
        " ",
    ),
    (r"\\(?:under|over)brace\s*(\{(?:[^{}]|\{[^{}]*\})*\})\s*[_^]\{(?:[^{}]|\{[^{}]*\})*\}", r"\1"),
    (r"\\(?:tag|hspace)\*?\s*\{[^{}]*\}|\\\\\[[0-9.]+[a-z]{2}\]", GAP),
    *((f"[{small}]+", partial(_small_print, sign)) for sign, small in _SMALL.items()),
    (r"[^\x00-\x7f]", _letter_and_marks),
    (r"\\[A-Za-z]+|\\.|[^\w\s]", lambda match: _MEANINGS.get(match[0], match[0])),
    (r"\.\s?\.\s?\.", "…"),
    (r":=", "="),
    (r"<=|!=", "<"),
    (r"(?<=[0-9])\{,\}(?![0-9]{3}(?![0-9]))|(?<=\b0)\{,\}", "."),  # 1{,}000 may be a thousand
    (rf"\\underset\s*{_STANDARD_ERROR}|(?<=[0-9])\s*_\s*{_STANDARD_ERROR}", " "),
    (rf"{_FONT}\s*\{{([\w\s.,]*)\}}", _unwrapped),
    (rf"{_FONT}(?![A-Za-z])", " "),
    (r"\\(?:overset|stackrel)\s*\{([\w\s.]*)\}\s*\{?\s*∼\s*\}?", r"∼ \1 "),
    (
        rf"\\({'|'.join(_ACCENTS)})(?![A-Za-z])\s*(?:\{{\s*({LETTER}+)(\s*_\s*{_SCRIPT})?\s*\}}|({LETTER}))",
        lambda match: f" {match[2] or match[4]}{_ACCENTS[match[1]]}{match[3] or ''}",
    ),
    (
        rf"\^\s*(?:\{{\s*([*{STAR}{PRIME}])\s*\}}|([*{STAR}{PRIME}]))",
        lambda m: (m[1] or m[2]).replace("*", STAR),
    ),
    (rf"\{{\s*({LETTER}{MARK}*)\s*\}}", _unwrapped),  # {x}_t
    (rf"(\^\s*{_SCRIPT})\s*(_\s*{_SCRIPT})", r"\2\1"),  # σ^2_w
    (f"(?:(?<={FRACTION})|(?<={FRACTION}[0-9]))([0-9])", r"{\1}"),  # \frac12
    (r"(?<![A-Za-z])([BL])([2-9]|[1-9][0-9]+)(?=\s*[-+)\]])", r"\1^\2"),  # B12, as a PDF gives it
    (r"(?<=[A-Za-z])(?=[qz]\s*\^[\s{(]*-)", " "),  # az^{-1}
]


class PlainText:
    """``text`` has one spelling for each thing, and ``places`` says where its characters came from."""

    def __init__(self, written: str) -> None:
        self.text, self.places = written, list(range(len(written) + 1))
        for pattern, replacement in _RULES:
            self.rewrite(pattern, replacement)
        depths = list(accumulate((x in "{[(") - (x in "}])") for x in self.text.strip(f" \n.,{GAP}")))
        # Brackets around everything come from Wikipedia, from \boxed, or from a lost backslash.
        if len(depths) > 1 and min(depths[:-1]) > 0 == depths[-1]:
            self.rewrite(r"\A[^{[(]*[{[(]|[}\])](?=[^}\])]*\Z)", " ")

    def rewrite(self, pattern: str, replacement: Replacement) -> None:
        for match in reversed([*re.finditer(pattern, self.text, re.DOTALL)]):  # so that earlier places stay
            new = replacement(match) if callable(replacement) else match.expand(replacement)
            if new != match[0]:
                start, end = match.span()
                self.text = self.text[:start] + new + self.text[end:]
                self.places[start:end] = [self.places[start]] * len(new)

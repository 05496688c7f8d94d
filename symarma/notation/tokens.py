"""The words of a model's text: numbers, names with their time indices, and signs."""

import re
from collections.abc import Iterator
from typing import Self

from ..core import limits
from ..core.errors import InputError, quoted
from ..core.tables import printable
from .formula import NUMBER, Parser, Token, checked_text
from .typography import GAP, GREEK, LETTER, MARK, MARKS, PlainText

LAG_OPERATORS = ("B", "L")
SHIFT_OPERATORS = ("q", "z")  # one step ahead, so that their inverses are lags
LEAD = "1/B"  # the name that stands for them once they are recognised
DIFFERENCE = re.compile(r"(?:nabla|Delta)(?:_?(?P<lag>\w+))?")
LOGARITHM = "log "  # starts the name of a series whose logarithm is modelled
EQUATION_NUMBER = "(№)"

_FUNCTIONS = ("cos", "sin", "tan", "tanh", "exp", "abs", "max", "min", "sign", "sum")
_JOINING_WORDS = r"(?:where|with|and|con|avec|mit|for(?:\sall)?)\b(?!_)"
_LAW_WORD = r"(?:[Ii]\.?\s?[Ii]\.?\s?[Dd]\.?|G?WN|RB|BB|NI?I?D?|[Nn]ormal|Gaussian|[Ww]hite\s[Nn]oise)"
_LAW_WORDS = rf"(?:[\s_^.{{}}]*{_LAW_WORD}\}}?)+(?:\s(?:series|process|sequence))?(?![A-Za-z])"
_LAW = rf"(?:(?:[∼~]|is(?:\san?)?\b)(?:{_LAW_WORDS}|(?=\s*\(\s*0\s*,))|∈{_LAW_WORDS}(?=\s*\())"
_CAPTION = r"S?(?:AR|I?MA|ARI?MA)\s*\([0-9, ]+\)"  # such as ARMA(1,1)
_AFTER_LAG = rf"\s*(?:[-+=),{GAP}]|\.(?![0-9])|\Z|{_JOINING_WORDS}|{_LAW}|\([1-9][0-9.]*\))"
_LABEL = f"[0-9]+|[a-z]+|{LETTER}"  # a subscript that is part of a name
# What print and copying make ambiguous, as it is written: the pattern, its readings, and advice.
_DOUBTFUL = [
    (r"--(?![0-9.])", "a dash or two minus signs", "Write one sign."),
    (
        rf"[-−–][\s&]*(?:[\n{GAP}]|\\\\)[\s&{GAP}]*[-−–]",
        "one sign repeated on a new line, or two",
        "Write one sign.",
    ),
    (r"\A\s*- +(?![ $]|\\[(\[])", "a bullet or a minus sign", "Leave it out, or leave out the space."),
    (r"\^\{\([0-9]+\)\}", "a power or a label", "Write a^2 or a_2."),
    (r"[0-9]·[0-9](?![0-9]*[.,^⁻][0-9¹²³⁴-⁹{-])", "a product or a decimal point", "Write * or a point."),
    (r"[×·] ?10[-−–][0-9]", "a power of ten or a difference", "Write 10^-3."),
    (
        r"[0-9] *\\[dt]?frac *\{?[0-9]+(?:\}\{)?[0-9]+(?![.0-9])",
        "a mixed number or a product",
        "Write + or *.",
    ),
    (
        r"-\s*\\(?:[a-z]+brace|boxed|math[a-z]+)\s*\{(?:[^{}()]|\{[^{}]*\})+[-+]",
        "the sign of one term or of the whole group",
        "Write the group in brackets.",
    ),
    (r"\b(\w)_t\b[^=]*\b\1_t *- *[0-9]+(?! *[.\w(\\])", "a lag or a constant", "Write x_{t-1} for a lag."),
    (r"[-+=] *[BL] *\w_\{t *-", "a coefficient or the lag operator", "Call a coefficient b."),
]
_OPERATORS = tuple("+-*/=")
_SHOWN = 35  # characters on either side of a fault


class Name(str):
    """A name, with its place in the text. ``lag`` is that of its time index, if it has one."""

    start: int
    lag: int | None

    def __new__(cls, text: str, start: int = 0, lag: int | None = None) -> Self:
        name = super().__new__(cls, text)
        name.start, name.lag = start, lag
        return name


def is_indexed(tree: object) -> bool:
    return isinstance(tree, Name) and tree.lag is not None


def is_operator(name: str) -> bool:
    return name in (*LAG_OPERATORS, LEAD) or bool(DIFFERENCE.fullmatch(name))


def _in_latin(text: str) -> str:
    return "".join(GREEK.get(x) or MARKS.get(x, x) for x in text).replace("∇", "nabla")


def _restore_what_copying_loses(plain: PlainText) -> None:
    """Decimal commas, where no list can stand; and the subscripts of Xt and Xt-1, where both occur."""
    clauses = re.search(rf",(?![0-9])|[∼~{GAP}]|\Z", plain.text)
    plain.rewrite(
        r"(?<=[0-9]),(?![0-9]{3}(?![0-9]))(?=[0-9])|(?<=\b0),(?=[0-9])",
        lambda match: "." if clauses and match.start() < clauses.start() else ",",
    )
    for time in "tnk":
        lag = rf"-[0-9]+(?={_AFTER_LAG})"
        lagged = set(re.findall(f"({LETTER}){time}{lag}", plain.text))
        if lagged & set(re.findall(f"({LETTER}){time}(?![A-Za-z]|{lag})", plain.text)):
            no_lag = rf"(?![A-Za-z]|\s*-\s*[0-9]+{_AFTER_LAG})"
            plain.rewrite(f"(?<={LETTER}){time}(?:{lag}|{no_lag})", r"_{\g<0>}")


def _token_pattern(index: str) -> re.Pattern[str]:
    name = rf"""(?P<word>[A-Za-z]+|{LETTER}|∇)(?P<digits>[0-9]*)(?P<marks>{MARK}*)
        (?:\s*_\s*(?:\{{(?P<braced>[^{{}}]*)\}}|(?P<round>\({index}\))|(?P<plain>{_LABEL})))?
        (?P<called>\({index}\)|\[{index}\])?(?P<late_marks>{MARK}*)"""
    return re.compile(
        rf"""(?P<law>{_LAW})|(?P<space>\s+|~)|(?P<joint>{_JOINING_WORDS})
        |(?P<number>\.[0-9]+[eE][-+]?[0-9]+|{NUMBER})
        |(?P<label>\(\s*(?:[A-Z]\.?)?[1-9][0-9]*(?:\.[0-9]+)*[a-z]?\s*\))(?=\s*(?:[,{GAP}]|\.(?![0-9])|\Z))
        |(?P<root>sqrt(?![A-Za-z]))
        |(?P<log>(?:log|ln)(?![A-Za-z])\s*(?:_\s*\{{?(?:10|e)\}}?)?\s*(?P<open>[({{\[]\s*)?)?
            {name}(?(open)\s*[)}}\]])
        |(?P<command>\\[A-Za-z]*)|\*\*|.""",
        re.VERBOSE | re.DOTALL,
    )


def _without_line_breaks(tokens: list[Token]) -> Iterator[Token]:
    """A gap ends a clause, unless an operator carries the formula over it."""
    last, gap = None, None
    for token in tokens:
        if token.symbol == GAP:
            gap = gap or token
            continue
        if last and gap and last.symbol not in _OPERATORS and token.symbol not in _OPERATORS:
            yield gap._replace(symbol=",")
        yield token
        last, gap = token, None


class Tokens(Parser):
    """``words`` has the tokens of a text in order, and ``time`` the letter of its time indices."""

    is_system = False

    def __init__(self, text: object) -> None:
        self.text, self.time = checked_text(text), ""
        for pattern, readings, advice in _DOUBTFUL:
            if doubt := re.search(pattern, self.text):
                raise self.error(doubt.start(), f"this may be {readings}", advice)
        self.plain = plain = PlainText(self.text)
        self.caption = re.search(r"\b(AR|MA|ARMA)\s*\(([0-9]+)(?:, ?([0-9]+))?\)", plain.text)
        plain.rewrite(rf"\A\s*{_CAPTION}\s*:|(?<=[,{GAP}])[\s{{]*{_CAPTION}[\s}}.]*\Z", " ")
        _restore_what_copying_loses(plain)
        # Besides t, n and k, time is any letter that a subscript counts back from.
        others = re.findall(rf"_\s*\{{\s*({LETTER})\s*[-+]\s*[0-9]+\s*\}}", plain.text)
        self.index = rf"\s*[tnk{''.join(others)}]\s*(?:[-+]\s*[0-9]{{1,9}}\s*)?"
        # A series has no power, so letters above it are a label.
        plain.rewrite(
            rf"_\s*(?:\{{({self.index})\}}|([tnk]))\s*\^\s*(?:\{{\s*([A-Za-z]+)\s*\}}|([A-Za-z]))",
            lambda match: f"_{{{match[3] or match[4]},{match[1] or match[2]}}}",
        )
        if re.search(r"[(\[]\s*[tnk]\s*[)\]]", plain.text):  # then y (k - 1) is no product
            plain.rewrite(rf"(?<!\s)\s+(?=[(\[]{self.index}[)\]])", "")
        plain.rewrite(rf"(?<![_^])\{{([^{{}}]*(?:\{{[^{{}}]*\}})?)\s*\}}(?=\s*{_LAW})", r" \1")  # {e_t} ~ WN
        plain.rewrite(r"(?<!\s)\s{2,}(?=\([0-9.]+\)[\s.,]*\Z)", GAP)
        self.words: list[Token] = []
        for match in _token_pattern(self.index).finditer(plain.text):
            self.words += self._tokens(match)
        self._separate_coefficients()
        super().__init__(list(_without_line_breaks(self.words)))

    def error(self, place: int | Name | Token, cause: str, advice: str = "") -> InputError:
        """An error that shows the text, with a mark under the place."""
        start = place if isinstance(place, int) else place.start
        first = max(start - _SHOWN, 0)
        line = printable(self.text[first : start + _SHOWN])
        picture = f"\n    {line}\n    {' ' * (start - first)}^"
        return InputError(f"at character {start + 1}, {cause}.", advice=advice + picture)

    def _tokens(self, match: re.Match[str]) -> Iterator[Token]:
        start = self.plain.places[match.start()]
        if match["command"]:
            raise self.error(start, f"{quoted(match[0])} is not known here", "Write the model without it.")
        if match["number"]:
            yield Token(match[0], "", "", start)
        elif match["label"]:
            yield from self._bracket_at_end(match[0], start)
        elif match["word"]:
            yield from (Token("", name, "", name.start) for name in self._names(match, start))
        elif not match["space"]:
            sign = {"law": "~", "joint": ",", "root": "√"}.get(match.lastgroup or "", match[0])
            yield Token("", "", sign, start)

    def _bracket_at_end(self, text: str, start: int) -> Iterator[Token]:
        """(3) is the equation's number, unless an operator waits for it."""
        if self.words and self.words[-1].symbol in (*"+-*/^=<√", "**"):
            inside = Tokens(text[1:-1]).words
            yield from (x._replace(start=start) for x in (Token(symbol="("), *inside, Token(symbol=")")))
        else:
            yield Token("", "", EQUATION_NUMBER, start)

    def _names(self, match: re.Match[str], start: int) -> Iterator[Name]:
        word = _in_latin(match["word"] + match["digits"] + match["marks"] + match["late_marks"])
        if word in (*_FUNCTIONS, "log", "ln"):
            raise self.error(
                start, f"{word} is not known here", "The functions are sqrt, and log of the series."
            )
        if word in ("nabla2", "Delta2") and not match["word"].isascii():
            raise self.error(start, "this may be a second difference or one of lag 2", "Write ∇^2 or ∇_2.")
        label, lag = self._subscripts(match, start)
        if lag is None and not label and re.fullmatch("(?!B)[A-Z]?[a-z]*[BL]", word) and len(word) > 1:
            yield from (Name(word[:-1], start), Name(word[-1], self.plain.places[match.end() - 1]))
        else:
            yield Name(LOGARITHM * bool(match["log"]) + word + (f"_{label}" if label else ""), start, lag)

    def _subscripts(self, match: re.Match[str], start: int) -> tuple[str, int | None]:
        """The label that belongs to the name, and the lag."""
        subscript = match["braced"] or match["round"] or match["plain"] or ""
        parts = re.fullmatch(
            rf"(?:(?P<label>{_LABEL})(?:,|(?<=[0-9])|$|(?=[(\[])))??(?:[(\[]?(?P<index>{self.index})[)\]]?)?",
            "".join((subscript + (match["called"] or "")).split()),
        )
        if not parts or match["braced"] == "" or (match["called"] and re.fullmatch(self.index, subscript)):
            raise self.error(start, "this subscript cannot be read", "Write a lag as a number: x_{t-12}.")
        label, index = _in_latin(parts["label"] or ""), parts["index"]
        if index is None:
            return label, None
        if match["plain"] == index and re.match(f"[-+][0-9]+{_AFTER_LAG}", match.string[match.end() :]):
            advice = "Write x_{t-1} for a lag, or x_t - 1 with spaces."
            raise self.error(self.plain.places[match.end()], "this may be a lag or a constant", advice)
        self.time = self.time or _in_latin(index[0])
        if _in_latin(index[0]) != self.time:
            raise self.error(start, f"time is called both {self.time} and {index[0]}")
        lag = -int(index[1:] or 0)
        limits.whole(abs(lag), "a lag", limits.ORDER)
        return label, lag

    def _separate_coefficients(self) -> None:
        """Beside X_t and a noise, aX_{t-1} can only be a product. In a system it may be a shock."""
        indexed = {x.name for x in self.words if is_indexed(x.name)}
        for position, token in reversed(list(enumerate(self.words))):
            if not isinstance(name := token.name, Name):
                continue
            parts = [name]
            if name.lag is not None and len(indexed) > 2 and not self.is_system:
                for front in (re.match("[A-Za-z]", name), re.match("[A-Za-z][BL]", name)):
                    if front and name[front.end() :] in indexed:
                        letters = [Name(x, name.start) for x in front[0]]
                        parts = [*letters, Name(name[front.end() :], name.start, name.lag)]
            for part in parts:
                if re.search("B(?!eta)|L(?!ambda)", part) and (part.lag is None) == (len(part) > 1):
                    advice = "B and L are the lag operator: write B^2, and a space after B."
                    raise self.error(part, f"{quoted(part)} cannot be a name", advice)
            self.words[position : position + 1] = [Token("", part, "", part.start) for part in parts]

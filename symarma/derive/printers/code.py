"""A part of a derivation as a self-contained function in another language."""

import re
import sys
import textwrap
from collections.abc import Iterable
from functools import cache, lru_cache

import sympy

from ...algebra.compiled import Definition, nested
from ...algebra.formulas import written_size
from ...core.errors import InputError, PrecisionError
from ...core.numbers import longest_bits
from ...core.progress import progress
from ..part import Part
from .languages import LANGUAGES, PYTHON_IMPORT, comment_text, known_language

_TERMS_PER_STATEMENT = 24  # compilers cap the length and the nesting of a statement
_LARGEST_MATCHED = 30_000  # symbols and operations; sympy's search for shared parts takes quadratic time
_CACHED_PARTS = 64  # so that a further language costs only its printing
_LINE_LENGTH = 96
_UNBROKEN = re.compile(r""" (?=[-+] )|'[^']*'|"[^"]*\"""")
_COMMENT_LENGTH = 90
_NAMES_PER_DECLARATION = 10

_LONG_INTEGER = re.compile(r"(?<![\w.])\d{10,}(?![\w.])")  # may pass 32 bits


@lru_cache(_CACHED_PARTS)
def shared_steps(part: Part) -> tuple[list[Definition], list[sympy.Expr]]:
    """Assignments, with common subexpressions shared and long sums nested, and then the results.

    A sum of products of names reads alike in every language, so it is kept as text: sympy prints slowly.
    """
    steps, pending, values = [], dict(part.steps), part.values
    taken = {symbol.name.lower() for symbol in (*part.arguments, *pending)}
    temporaries = (x for x in sympy.numbered_symbols("x") if x.name not in taken)

    @cache
    def named(value: sympy.Expr | str) -> str:
        steps.append((name := next(temporaries), value))
        return name.name

    @cache
    def factor(value: sympy.Expr) -> str:
        return str(value) if value.is_Symbol else named(reduced(value))

    def added(terms: list[str]) -> str:
        while len(terms) > _TERMS_PER_STATEMENT:
            terms = [*terms[_TERMS_PER_STATEMENT:], added(terms[:_TERMS_PER_STATEMENT])]
        return named(f"({' + '.join(terms)})")  # inside brackets, Python and Julia let a line break

    @cache
    def reduced(value: sympy.Expr) -> sympy.Expr:
        if value.is_Add and len(value.args) > _TERMS_PER_STATEMENT:
            return sympy.Symbol(nested(value, factor, added))
        arguments = tuple(map(reduced, value.args))
        return value if arguments == value.args else value.func(*arguments)

    def emit(value: sympy.Expr) -> sympy.Expr:
        """After the pending steps that it needs."""
        for name in sorted(value.free_symbols, key=lambda s: (len(s.name), s.name)) if pending else ():
            if name in pending:
                steps.append((name, emit(pending.pop(name))))
        return reduced(value)

    if written_size(part._expressions) > _LARGEST_MATCHED:
        for name, _ in part.steps:
            emit(name)
    else:
        shared, found = sympy.cse(part._expressions, temporaries)
        pending, values = dict([*shared, *zip(pending, found)]), found[len(pending) :]
    return steps, list(map(emit, progress(values, "nesting long sums")))


def layout(lines: list[str], continuation: str = "") -> str:
    """Wrap long lines at spaces, but not inside a string, and not in front of an operator.

    There R and Julia would end the statement.
    """
    wrapped = []
    for line in lines:
        if len(line) <= _LINE_LENGTH:
            wrapped.append(line.rstrip())
            continue
        glued = _UNBROKEN.sub(lambda found: found[0].replace(" ", "\0"), line)
        indent = " " * (len(line) - len(line.lstrip()) + 4)
        pieces = textwrap.wrap(
            glued, _LINE_LENGTH, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
        )
        wrapped.append(f"{continuation}\n".join(pieces).replace("\0", " "))
    return "\n".join(wrapped) + "\n"


def source_code(part: Part, name: str, language: str) -> str:
    syntax = LANGUAGES[language := known_language(language)]
    if not part.values:
        raise InputError(f"{name} has no equations, so there is no function to write.")
    require_doubles(part)
    part = part.for_code(name)
    comment = [
        comment_text(f"{part.title}."),
        *textwrap.wrap(comment_text(f"Results, in order: {', '.join(part.outputs)}."), _COMMENT_LENGTH),
    ]
    steps, values = shared_steps(part)
    arguments, names = ", ".join(map(syntax.argument.format, part.arguments)), [*map(str, dict(steps))]
    groups = (names[i : i + _NAMES_PER_DECLARATION] for i in range(0, len(names), _NAMES_PER_DECLARATION))
    times = ".*" if language in ("julia", "octave", "matlab") else "*"
    text = syntax.function.format(
        name=name,
        arguments=arguments,
        leading=arguments and f"{arguments}, ",
        size=len(values),
        inputs=arguments and f"    double precision, intent(in) :: {arguments}\n",
        variables=_body(f"double precision :: {', '.join(group)}" for group in groups),
        steps=_body(
            syntax.assign.format(x, y.replace("*", times) if isinstance(y, str) else syntax.formula(y))
            for x, y in progress(steps, "printing")
        ),
        results=_body(syntax.result.format(k, k + 1, syntax.formula(x)) for k, x in enumerate(values)),
    )
    text = layout(text.split("\n"), syntax.continuation)
    if language == "python":
        text = PYTHON_IMPORT * ("math." in text) + text.replace(
            ":\n", f':\n    """{_body(comment).lstrip()}    """\n', 1
        )
    else:
        text = "#include <math.h>\n\n" * (language == "c") + "\n".join(
            [*map(syntax.comment.format, comment), text]
        )
    return with_doubles(text, language)


def _body(lines: Iterable[str]) -> str:
    return "".join(f"    {line}\n" for line in lines)


def require_doubles(part: Part) -> None:
    if longest_bits(part._expressions) > sys.float_info.max_exp:
        raise PrecisionError(
            "the formulas hold numbers outside the range of float64.", advice='Use lambdify("mpmath").'
        )


def with_doubles(source: str, language: str) -> str:
    """C would cut a long integer short, and Fortran refuse it, so each becomes the nearest double."""
    exponent = "d" if language == "fortran" else "e"
    return _LONG_INTEGER.sub(lambda found: f"{float(found[0]):.16e}".replace("e", exponent), source)

"""A program as source code: one writer, and a table of each language's syntax."""

import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from enum import IntEnum
from typing import NamedTuple

from sympy import Expr, Symbol

from .code import (
    LANGUAGES,
    PYTHON_IMPORT,
    Syntax,
    known_language,
    layout,
)

_INDENT = "    "
_VECTOR_GIVEN = "pass {} as separate numbers, not as one vector"


class Failure(IntEnum):
    """The values are the status codes of C and Fortran."""

    BAD_INPUT = 1
    NO_FACTOR = 2
    UNCONFIRMED = 3


MESSAGES = {
    Failure.BAD_INPUT: "the covariances must be finite real numbers, with R0 > 0",
    Failure.NO_FACTOR: "no invertible factor: to double precision, the spectrum is not positive",
    Failure.UNCONFIRMED: "no invertible factor confirmed: there is none, or it needs more precision",
}


class _ProgramSyntax(NamedTuple):
    """Templates for ``str.format``. ``head`` and ``tail`` surround the statements."""

    base: Syntax
    head: str
    failure: str  # gives a failure its name
    finite: str  # true of one finite real number

    require: str
    loop: str
    leave: str
    end_loop: str
    tail: str
    to_double: str = ""  # where the caller's type would otherwise set the precision
    no_vector: str = ""  # refuses one vector in place of the arguments, where the language would not
    result: str = "{value}"
    result_separator: str = ", "


_OCTAVE = _ProgramSyntax(
    LANGUAGES["octave"],
    head="{comment}\nfunction out = {name}({arguments})\n{failures}",
    failure="{failure} = '{message}';",
    finite="isnumeric({0}) && isscalar({0}) && isreal({0}) && isfinite({0})",
    to_double="double({})",
    no_vector="if nargin == 1 && numel({first}) > 1\n    error('symarma:bad_input', '{message}');\nend",
    require="if ~({condition})\n    error('symarma:{failure}', {failure});\nend",
    loop="for iteration = 1:{}",
    leave="if {}\n    break;\nend",
    end_loop="end",
    tail="    out = [{results}];\nend",
)
_SYNTAX = {
    "python": _ProgramSyntax(
        LANGUAGES["python"],
        head=PYTHON_IMPORT + 'def {name}({arguments}):\n    """{docstring}\n    """\n{failures}',
        failure='{failure} = "{message}"',
        finite="not isinstance({0}, complex) and math.isfinite({0})",
        to_double="float({})",
        require="if not ({condition}):\n    raise ValueError({failure})",
        loop="for _ in range({}):",
        leave="if {}:\n    break",
        end_loop="",
        tail="    return ({results})",
    ),
    "c": _ProgramSyntax(
        LANGUAGES["c"],
        head="#include <math.h>\n\n{comment}\nint {name}({arguments}, double out[{size}])\n{{\n{failures}\n"
        "    double {variables};\n    for (int i = 0; i < {size}; i++) out[i] = NAN;",
        failure="const int {failure} = {status};",
        finite="isfinite({})",
        require="if (!({condition})) return {failure};",
        loop="for (int i = 0; i < {}; i++) {{",
        leave="if ({}) break;",
        end_loop="}",
        tail="    {results}\n    return 0;\n}}",
        result="out[{index}] = {value};",
        result_separator="\n    ",
    ),
    "fortran": _ProgramSyntax(
        LANGUAGES["fortran"],
        head="{comment}\npure subroutine {name}({arguments}, out, status)\n"
        "    use, intrinsic :: ieee_arithmetic\n    implicit none\n"
        "    double precision, intent(in) :: {arguments}\n    double precision, intent(out) :: out({size})\n"
        "    integer, intent(out) :: status\n{failures}\n    integer :: iteration\n"
        "    double precision :: {variables}\n    out = ieee_value(1d0, ieee_quiet_nan)",
        failure="integer, parameter :: {failure} = {status}",
        finite="ieee_is_finite({})",
        require="if (.not. ({condition})) then\n    status = {failure}\n    return\nend if",
        loop="do iteration = 1, {}",
        leave="if ({}) exit",
        end_loop="end do",
        tail="    out = [{results}]\n    status = 0\nend subroutine",
    ),
    "r": _ProgramSyntax(
        LANGUAGES["r"],
        head="{comment}\n{name} <- function({arguments}) {{\n{failures}",
        failure='{failure} <- "{message}"',
        finite="is.numeric({0}) && length({0}) == 1 && is.finite({0})",
        to_double="as.double({})",
        no_vector='if (length({first}) > 1) {{\n    stop("{message}")\n}}',
        require="if (!isTRUE({condition})) stop({failure})",
        loop="for (iteration in 1:{}) {{",
        leave="if ({}) break",
        end_loop="}",
        tail="    c({results})\n}}",
    ),
    "julia": _ProgramSyntax(
        LANGUAGES["julia"],
        head="{comment}\nfunction {name}({arguments})\n{failures}",
        failure='{failure} = "{message}"',
        finite="isa({0}, Real) && isfinite(Float64({0}))",
        to_double="Float64({})",
        require="if !({condition})\n    error({failure})\nend",
        loop="for _ in 1:{}",
        leave="if {}\n    break\nend",
        end_loop="end",
        tail="    return [{results}]\nend",
    ),
    "octave": _OCTAVE,
    "matlab": _OCTAVE,
}


def _indented(lines: list[str]) -> str:
    return textwrap.indent("\n".join(filter(None, lines)), _INDENT)


class Writer:
    """A function, statement by statement. It first refuses arguments other than finite real numbers."""

    def __init__(self, language: str, arguments: Sequence[Symbol]) -> None:
        self.syntax = syntax = _SYNTAX[known_language(language)]
        self.show, self.arguments = syntax.base.formula, arguments
        self.variables: list[str] = []
        self.lines = [
            syntax.no_vector.format(
                first=arguments[0], message=_VECTOR_GIVEN.format(", ".join(map(str, arguments)))
            )
        ]
        for name in arguments:
            self.lines.append(
                syntax.require.format(condition=syntax.finite.format(name), failure="bad_input")
            )
            self.lines.append(
                syntax.to_double and syntax.base.assign.format(name, syntax.to_double.format(name))
            )

    def comment(self, text: str) -> None:
        self.lines.append("\n" + self.syntax.base.comment.format(text))

    def assign(self, name: Symbol, value: Expr) -> None:
        self.variables.append(str(name))
        self.lines.append(
            self.syntax.base.assign.format(name, self.show(value)).removeprefix("const double ")
        )

    def require(self, smaller: Expr, larger: Expr, failure: Failure = Failure.UNCONFIRMED) -> None:
        """Fail unless smaller < larger. A NaN fails."""
        condition = f"{self.show(smaller)} < {self.show(larger)}"
        self.lines.append(self.syntax.require.format(condition=condition, failure=failure.name.lower()))

    def leave_if(self, smaller: Expr, larger: Expr) -> None:
        self.lines.append(self.syntax.leave.format(f"{self.show(smaller)} < {self.show(larger)}"))

    @contextmanager
    def loop(self, times: int) -> Iterator[None]:
        before, self.lines = self.lines, []
        yield
        self.lines = [*before, self.syntax.loop.format(times), _indented(self.lines), self.syntax.end_loop]

    def source(self, name: str, comment: list[str], results: list[Expr]) -> str:
        syntax = self.syntax
        if "{status}" in syntax.failure:
            comment.append(
                "The status is 0 on success. Otherwise every result is NaN, and the status says why:"
            )
            comment += [f"{failure.value}: {message}." for failure, message in MESSAGES.items()]
        failures = [
            syntax.failure.format(failure=failure.name.lower(), status=failure.value, message=message)
            for failure, message in MESSAGES.items()
        ]
        head = syntax.head.format(
            name=name,
            comment="\n".join(map(syntax.base.comment.format, comment)),
            docstring=_indented(comment).lstrip(),
            arguments=", ".join(map(syntax.base.argument.format, self.arguments)),
            size=len(results),
            failures=_indented(failures),
            variables=", ".join(dict.fromkeys(self.variables)),
        )
        shown = (syntax.result.format(index=k, value=self.show(x)) for k, x in enumerate(results))
        tail = syntax.tail.format(results=syntax.result_separator.join(shown))
        return layout(f"{head}\n{_indented(self.lines)}\n{tail}".split("\n"), syntax.base.continuation)

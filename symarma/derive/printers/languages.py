"""Each language that code is exported in: its syntax, and the names that are safe in it."""

import keyword
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Literal, NamedTuple

import sympy
from sympy import Symbol
from sympy.printing.c import C99CodePrinter
from sympy.printing.rcode import reserved_words as R_KEYWORDS

from ...algebra.printing import spelled
from ...core.errors import choose

Language = Literal["python", "c", "fortran", "r", "julia", "octave", "matlab"]
_LONGEST_BARE_FORMULA = 70  # a longer one gets brackets, inside which Python lets a line break
_PI_IN_DIGITS = {sympy.pi: sympy.pi.evalf(17)}  # neither ISO C nor Fortran has a name for it
PYTHON_IMPORT = "import math\n\n\n"

_LONGEST_NAME = 40  # Fortran and MATLAB allow 63 characters
_OTHER_KEYWORDS = """asm baremodule begin bool catch classdef const do elseif end export false function let
    linux local macro module nothing otherwise parfor persistent quote spmd true typeof unix until using"""
_USED_BY_CODE = "abs cbrt cos exp im log math nargin nargout numeric out pi pow sin sqrt sum varargin zeros"
_RESERVED = {
    word.lower()
    for words in (
        keyword.kwlist,
        C99CodePrinter.reserved_words,
        R_KEYWORDS,
        _OTHER_KEYWORDS.split(),
        _USED_BY_CODE.split(),
    )
    for word in words
}
# The macros of math.h, and Octave's families of keywords.
_RESERVED_FAMILIES = re.compile(r"M_|FP_|HUGE|INFINITY|MAXFLOAT|(?i:math_)|NA_|end|unwind_")


def python_formula(value: sympy.Expr) -> str:
    text: str = sympy.pycode(value)
    return f"({text})" if len(text) > _LONGEST_BARE_FORMULA else text


def c_formula(value: sympy.Expr) -> str:
    return sympy.ccode(value.xreplace(_PI_IN_DIGITS), math_macros={})


def fortran_formula(value: sympy.Expr) -> str:
    text = sympy.fcode(value.xreplace(_PI_IN_DIGITS), standard=2003, source_format="free")
    return " ".join(text.replace("&\n", " ").split())


class Syntax(NamedTuple):
    """A language, as templates for ``str.format``. Results are counted from 0 as {0}, or from 1 as {1}."""

    formula: Callable[[sympy.Expr], str]
    comment: str
    function: str
    assign: str
    result: str
    # For a program with loops and checks. ``head`` and ``tail`` surround its statements.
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
    returned: str = "{value}"
    result_separator: str = ", "
    argument: str = "{}"
    continuation: str = ""


_OCTAVE = Syntax(
    sympy.octave_code,
    "% {}",
    "function out = {name}({arguments})\n{steps}    out = zeros(1, {size});\n{results}end",
    "{} = {};",
    "out({1}) = {2};",
    continuation=" ...",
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
LANGUAGES = {
    "python": Syntax(
        python_formula,
        "# {}",
        "def {name}({arguments}):\n{steps}    return (\n{results}    )",
        "{} = {}",
        "    {2},",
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
    "c": Syntax(
        c_formula,
        "// {}",
        "void {name}({leading}double out[{size}])\n{{\n{steps}{results}}}",
        "const double {} = {};",
        "out[{0}] = {2};",
        argument="double {}",
        head="#include <math.h>\n\n{comment}\nint {name}({arguments}, double out[{size}])\n{{\n{failures}\n"
        "    double {variables};\n    for (int i = 0; i < {size}; i++) out[i] = NAN;",
        failure="const int {failure} = {status};",
        finite="isfinite({})",
        require="if (!({condition})) return {failure};",
        loop="for (int i = 0; i < {}; i++) {{",
        leave="if ({}) break;",
        end_loop="}",
        tail="    {results}\n    return 0;\n}}",
        returned="out[{index}] = {value};",
        result_separator="\n    ",
    ),
    "fortran": Syntax(
        fortran_formula,
        "! {}",
        "pure subroutine {name}({leading}out)\n    implicit none\n{inputs}"
        "    double precision, intent(out) :: out({size})\n{variables}{steps}{results}end subroutine",
        "{} = {}",
        "out({1}) = {2}",
        continuation=" &",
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
    "r": Syntax(
        sympy.rcode,
        "# {}",
        "{name} <- function({arguments}) {{\n{steps}    out <- numeric({size})\n{results}    out\n}}",
        "{} <- {}",
        "out[{1}] <- {2}",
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
    "julia": Syntax(
        lambda value: f"({sympy.julia_code(value)})",  # inside brackets a line may break anywhere
        "# {}",
        "function {name}({arguments})\n{steps}    return [\n{results}    ]\nend",
        "{} = {}",
        "    {2},",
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


def known_language(language: str) -> str:
    return choose(language.lower() if isinstance(language, str) else language, LANGUAGES, "language")


def _identifier(name: str) -> str:
    plain = re.sub(r"[^A-Za-z0-9_]+", "_", spelled(name))[:_LONGEST_NAME]
    if plain == "lambda":
        return "lam"
    is_safe = plain[:1].isalpha() and plain.lower() not in _RESERVED and not _RESERVED_FAMILIES.match(plain)
    return plain if is_safe else f"v_{plain}"


def code_names(symbols: Sequence[Symbol], taken: Iterable[str] = ()) -> dict[Symbol, Symbol]:
    """The symbols that need another name in some language. Fortran ignores case, so these names do."""
    used, renamed = {name.lower() for name in taken}, {}
    # Those that can keep their names choose first.
    for symbol in sorted(symbols, key=lambda s: _identifier(s.name) != s.name):
        name = stem = _identifier(symbol.name)
        copy = 1
        while name.lower() in used:
            copy += 1
            name = f"{stem}_{copy}"
        used.add(name.lower())
        if name != symbol.name or type(symbol) is not Symbol:
            renamed[symbol] = Symbol(name)
    return renamed


def comment_text(text: str) -> str:
    """Without what could end a comment or a docstring, or continue it on the next line."""
    return "".join(c if c.isascii() and c.isprintable() and c not in '\\"?' else "_" for c in spelled(text))

"""The eliminant's whole solver as source code: its derived parts, Newton's method, and checks."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

import sympy
from sympy import Expr, Symbol

from ...numeric.polynomials import derivative, evaluate
from ..part import Part
from ..symbols import numbered
from .code import layout, shared_steps
from .languages import LANGUAGES, known_language

_INDENT = "    "
_VECTOR_GIVEN = "pass {} as separate numbers, not as one vector"


# From 1, their places are the status codes of C and Fortran.
MESSAGES = {
    "bad_input": "the covariances must be finite real numbers, with R0 > 0",
    "no_factor": "no invertible factor: to double precision, the spectrum is not positive",
    "unconfirmed": "no invertible factor confirmed: there is none, or it needs more precision",
}

ACCURACY = 1e-8  # of every coefficient, as a share of √R(0)
_EPSILON = 2.0**-52
_NEWTON_STEPS = 200  # a distant root of a polynomial of degree 20 comes only 5% nearer with each
_LEAST_DIVISOR = sympy.Float(1e-30)  # below any that a confirmable factor has, and too large for an overflow
_ZERO, _ONE = sympy.S.Zero, sympy.S.One
_ROOT = Symbol("lam")


def _indented(lines: list[str]) -> str:
    return textwrap.indent("\n".join(filter(None, lines)), _INDENT)


class Writer:
    """A function, statement by statement. It first refuses arguments other than finite real numbers."""

    def __init__(self, language: str, arguments: Sequence[Symbol]) -> None:
        self.syntax = syntax = LANGUAGES[known_language(language)]
        self.show, self.arguments = syntax.formula, arguments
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
            self.lines.append(syntax.to_double and syntax.assign.format(name, syntax.to_double.format(name)))

    def comment(self, text: str) -> None:
        self.lines.append("\n" + self.syntax.comment.format(text))

    def assign(self, name: Symbol, value: Expr) -> None:
        self.variables.append(str(name))
        self.lines.append(self.syntax.assign.format(name, self.show(value)).removeprefix("const double "))

    def require(self, smaller: Expr, larger: Expr, failure: str = "unconfirmed") -> None:
        """Fail unless smaller < larger. A NaN fails."""
        condition = f"{self.show(smaller)} < {self.show(larger)}"
        self.lines.append(self.syntax.require.format(condition=condition, failure=failure))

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
            comment += [f"{status}: {message}." for status, message in enumerate(MESSAGES.values(), 1)]
        failures = [
            syntax.failure.format(failure=failure, status=status, message=MESSAGES[failure])
            for status, failure in enumerate(MESSAGES, 1)
        ]
        head = syntax.head.format(
            name=name,
            comment="\n".join(map(syntax.comment.format, comment)),
            docstring=_indented(comment).lstrip(),
            arguments=", ".join(map(syntax.argument.format, self.arguments)),
            size=len(results),
            failures=_indented(failures),
            variables=", ".join(dict.fromkeys(self.variables)),
        )
        shown = (syntax.returned.format(index=k, value=self.show(x)) for k, x in enumerate(results))
        tail = syntax.tail.format(results=syntax.result_separator.join(shown))
        return layout(f"{head}\n{_indented(self.lines)}\n{tail}".split("\n"), syntax.continuation)


def _size(value: Expr) -> Expr:
    return sympy.Abs(value, evaluate=False)


def _inline(out: Writer, part: Part, scaled: Mapping[Symbol, Expr]) -> None:
    """A derived part as assignments to its outputs, with a check before each root and division."""
    steps, values = shared_steps(part.for_code())
    out.comment(f"{part.title}.")
    for name, formula in [*steps, *zip(map(Symbol, part.outputs), values)]:
        value = formula.xreplace(scaled)
        for power in sorted(value.atoms(sympy.Pow), key=sympy.default_sort_key):
            if not power.exp.is_Integer:  # the only radicands are the spectrum at 0 and at π
                out.require(_ZERO, power.base, "no_factor")
            elif power.exp < 0:
                out.require(_LEAST_DIVISOR, _size(power.base))
        if value != name:
            out.assign(name, value)


def _largest_root(out: Writer, coefficients: Sequence[Expr]) -> None:
    slope, step = sympy.symbols("slope step")
    polynomial = coefficients[::-1]
    out.comment("No root has a real part above p0 <= 1, so Newton's method descends to p0 from 1.")
    out.assign(_ROOT, _ONE)
    with out.loop(_NEWTON_STEPS):
        out.assign(slope, evaluate(derivative(polynomial), _ROOT))
        out.require(_LEAST_DIVISOR, slope)
        out.assign(step, evaluate(polynomial, _ROOT) / slope)
        out.lines.append(out.syntax.leave.format(f"{step} < {out.show(_EPSILON * _ROOT)}"))
        out.assign(_ROOT, _ROOT - step)
        out.require(_ZERO, _ROOT)


def _confirm(out: Writer, p: Sequence[Symbol], correlations: Sequence[Expr]) -> None:
    """Fail unless p is invertible, and within ACCURACY of an invertible solution.

    Measure a residual g by |g_0| + 2 Σ |g_k|, and a step d by its largest entry. Newton's step is p times
    the analytic half of g/|p|², and no Fourier coefficient of 1/|p|² exceeds its mean. So |d| <= gain |g|,
    where gain is Σ |p_k| times that mean. The equations' quadratic term is at most (m+1)² |d|². By
    Kantorovich's theorem, if 4 (m+1)² gain² |g| < 1 then a solution lies within 2 gain |g|. The Jacobian is
    regular that far, so no root crosses the circle on the way. Both tests keep a factor of 2 in hand
    for the rounding of gain itself.
    """
    m = len(p) - 1
    out.comment("Schur-Cohn step-down: p is invertible if each reflection coefficient is inside (-1, 1).")
    reduced = p
    for n in range(m, 0, -1):
        reflection, lower = Symbol(f"k{n}"), numbered(f"q{n - 1}_", n - 1, first=0)
        out.require(_size(reduced[n]), reduced[0])
        out.assign(reflection, reduced[n] / reduced[0])
        for j, name in enumerate(lower):
            out.assign(name, reduced[j] - reflection * reduced[n - j])
        reduced = lower
    out.require(_LEAST_DIVISOR, reduced[0])

    total, misfit, gain, bound = sympy.symbols("total misfit gain bound")
    out.comment("How far the covariances of p are from those given, allowing for rounding.")
    out.assign(total, sympy.Add(*map(_size, p)))
    out.assign(misfit, (m + 3) * _EPSILON * total**2)
    for lag, given in enumerate(correlations):
        residual = sympy.Add(*(a * b for a, b in zip(p, p[lag:]))) - given
        out.assign(misfit, misfit + (2 if lag else 1) * _size(residual))
    out.comment("Kantorovich's theorem: an invertible solution lies within bound of p.")
    out.assign(gain, total / (p[0] * reduced[0]))
    out.assign(bound, 4 * gain * misfit)
    out.require(bound, sympy.Float(ACCURACY))
    out.require(2 * (m + 1) ** 2 * gain * bound, _ONE)


def solver_source(name: str, parts: Mapping[str, Part], language: str) -> str:
    """From R0..Rm to the invertible p0..pm, through an eliminant's ``parts``."""
    covariances = parts["sums"].arguments
    variance, m = covariances[0], len(covariances) - 1
    correlations = [_ONE, *numbered("rho", m, first=1)]
    scaled = dict(zip(covariances, correlations))
    p = numbered("p", m, first=0)

    out = Writer(language, covariances)
    out.require(_ZERO, variance, "bad_input")
    out.comment("Scale to R0 = 1.")
    for covariance in covariances[1:]:
        out.require(_size(covariance), variance, "no_factor")
        out.assign(scaled[covariance], covariance / variance)
    _inline(out, parts["sums"], scaled)
    _inline(out, parts["coefficients"], scaled)
    _largest_root(out, [Symbol(output) for output in parts["coefficients"].outputs])
    _inline(out, parts["back_substitution"], scaled)
    _confirm(out, p, correlations)

    comment = [
        f"The invertible MA({m}) with covariances R0..R{m}, from the largest root of its eliminant.",
        f"Results, in order: {', '.join(map(str, p))}, where Rk is the sum of p(j) p(j+k).",
        f"Each is within {ACCURACY:g} sqrt(R0) of its true value, or the function fails.",
    ]
    return out.source(name, comment, [sympy.sqrt(variance) * x for x in p])

"""What every derivation offers: equations, text, LaTeX, source code and numeric functions."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from importlib import import_module

import sympy

from ..algebra.printing import latex_text, with_named_repeats
from ..core.errors import InputError, choose
from ..core.output import DEFAULT_DIGITS
from ..core.progress import progress
from .lambdified import Backend, Lambdified, output_of
from .part import Part, equation
from .printers.code import require_doubles, source_code
from .printers.languages import Language
from .printers.typeset import Collector, fit_to_print, is_wide_quotient, latex_block, names_in_latex, plain
from .solvers.model_solver import ModelSolver
from .solvers.solver import Solver
from .symbols import Subject


class Parts(Mapping[str, Part]):
    """A derivation's parts by name. Each is derived when first used, and then kept."""

    def __init__(self, supporting: Collection[str] = (), /, **builders: Callable[[], Part]) -> None:
        self._builders = {name: cache(build) for name, build in builders.items()}
        self._supporting = supporting

    def shown(self) -> list[str]:
        """The parts that are printed unasked: all but those that only support a solver.

        Returns
        -------
        list of str
            Their names, in reading order.
        """
        return [name for name in self if name not in self._supporting]

    def __getitem__(self, name: str) -> Part:
        return self._builders[name]()

    def __iter__(self) -> Iterator[str]:
        return iter(self._builders)

    def __len__(self) -> int:
        return len(self._builders)


@dataclass(frozen=True)
class Derivation:
    """A derived system of equations, in named parts.

    Attributes
    ----------
    kind : str
        The function of ``symarma.derive`` that made it.
    orders : tuple of int
        The orders that it was given.
    title : str
        A heading for the equations.
    notation : str
        The model, and what the symbols mean.
    main : str
        The part that ``lambdify`` and ``code`` default to.
    parts : mapping of str to Part
        The groups of equations. Each is derived when first used.
    powers_of : tuple of sympy.Symbol
        The unknowns to collect printed equations by, if any.
    given : tuple
        The user's model or formulas, if it was made from those and not from orders.

    Notes
    -----
    Symbols have no assumptions, so `sympy.Symbol("phi1")` is the same symbol. For a model of your own, a
    function's arguments are its symbols as they first appear, then those of its variance. A symbol's name
    may be any text, and is never run. If you use a name such as gamma0, the generated ones are primed:
    gammaprime0.
    """

    kind: str
    orders: tuple[int, ...]
    title: str
    notation: str
    main: str
    parts: Parts = field(compare=False)
    powers_of: tuple[sympy.Symbol, ...] = field(default=(), kw_only=True)
    given: tuple[object, ...] = field(default=(), kw_only=True)
    _statement: str = field(default="", kw_only=True, compare=False)  # the notation, in LaTeX

    @classmethod
    def _about(
        cls, subject: Subject, kind: str, title: str, meaning: str, main: str, parts: Parts
    ) -> "Derivation":
        """``meaning`` has the names of symbols between dollar signs."""
        notation = f"{subject.notation} {meaning.replace('$', '')}".strip()
        statement = f"{subject.latex} {names_in_latex(meaning)}"
        title = f"{title} of {subject.name}"
        return cls(
            kind, subject.orders, title, notation, main, parts, given=subject.given, _statement=statement
        )

    @property
    def name(self) -> str:
        """The name of the exported function: the kind and the orders, such as ``moments_1_2``.

        For a model or formulas of your own it is such as ``moments_of_model``.
        """
        if self.given:
            return f"{self.kind}_of_model"
        return "_".join([self.kind, *map(str, self.orders)])

    @property
    def equations(self) -> tuple[sympy.Basic, ...]:
        """The equations and inequalities of all parts, in reading order."""
        return tuple(e for _, equations in self.sections() for e in equations)

    def sections(
        self, part: str | None = None, *, expanded: bool = True
    ) -> list[tuple[str, list[sympy.Basic]]]:
        """Each part's title and equations. A definition that parts share is listed once.

        Parameters
        ----------
        part : str, optional
            The name of one of ``parts``; by default, all that ``parts.shown()`` lists.
        expanded : bool
            Multiply the equations out, instead of collecting them by powers of the unknowns.

        Returns
        -------
        list of (str, list)
            The titles, each with its sympy equations or inequalities.

        Raises
        ------
        InputError
            If there is no such part.
        """
        seen: set[sympy.Basic] = set()
        sections = []
        for chosen in map(self._part, self.parts.shown() if part is None else [part]):
            equations = chosen.equations if expanded else self._collector.equations(chosen)
            if fresh := [e for e in equations if e not in seen]:
                sections.append((chosen.title, fresh))
                seen.update(fresh)
        return sections

    def text(self, part: str | None = None, *, expanded: bool = False) -> str:
        """The equations as plain text, under the title and the notation.

        Parameters
        ----------
        part : str, optional
            The name of one of ``parts``; by default, all that ``parts.shown()`` lists.
        expanded : bool
            Multiply the equations out, instead of collecting them by powers of the unknowns.

        Returns
        -------
        str
            Long coefficients are named K1, K2, ... and defined after the equations that first use them.

        Raises
        ------
        InputError
            If there is no such part.

        Notes
        -----
        The output states its model and signs. Parts that only serve a solver, such as the Jacobian of
        `moments`, print only when named. A root, a long sum or a long denominator that repeats is named
        once (r1, S1, Delta1), under "Abbreviations"; so is the denominator of a quotient too wide for a
        line. A coefficient of more than two terms is named (K1, K2, ...) and factored. `equations` have no
        such names and are not collected. Weights past the fourth are named (psi5, h5), and defined among
        the equations. An equation leads with a positive term, sums rise in degree, and moments follow their
        coefficients.
        """
        lines = [self.title, self.notation]
        unknowns = () if expanded else self.collected_by
        for title, equations in self._printed(part, expanded):
            lines += ["", f"{title}:", *(f"  {plain(e, unknowns)}" for e in progress(equations, "printing"))]
        return "\n".join(lines)

    def latex(self, part: str | None = None, *, expanded: bool = False) -> str:
        """The equations of ``text`` as LaTeX, broken to the width of a page.

        Parameters
        ----------
        part : str, optional
            The name of one of ``parts``; by default, all that ``parts.shown()`` lists.
        expanded : bool
            Multiply the equations out, instead of collecting them by powers of the unknowns.

        Returns
        -------
        str
            An amsmath ``align*`` environment.

        Raises
        ------
        InputError
            If there is no such part.

        Notes
        -----
        Long equations are broken to fit a 16 cm line.
        """
        return self._typeset("align*", part, expanded)

    def _printed(self, part: str | None, expanded: bool) -> list[tuple[str, list[sympy.Basic]]]:
        sections = self.sections(part, expanded=expanded)
        if expanded:
            return sections
        groups = [sympy.Tuple(*fit_to_print(equations, self.collected_by)) for _, equations in sections]
        shown, names = with_named_repeats(groups, is_wide_quotient)
        sections = [(title, list(group.args)) for (title, _), group in zip(sections, shown)]
        return sections + [("Abbreviations", [equation(*pair) for pair in names])] * bool(names)

    def _typeset(self, environment: str, part: str | None = None, expanded: bool = False) -> str:
        sections = [
            (re.sub(r"\w+ > \d+", r"$\g<0>$", title) + ":", equations)
            for title, equations in self._printed(part, expanded)
        ]
        head = rf"\textbf{{{latex_text(self.title)}.}} {self._statement}"
        if environment == "align*" and sections:
            heading, equations = sections[0]
            is_new = not self.title.startswith(heading[:-1])
            sections[0] = rf"\raggedright {head}" + rf" \endgraf\noindent {heading}" * is_new, equations
        else:
            sections.insert(0, (head, []))
        return latex_block(sections, environment, () if expanded else self.collected_by)

    @property
    def collected_by(self) -> tuple[sympy.Symbol, ...]:
        """The symbols by whose powers the printed equations are collected."""
        return self.powers_of

    @cached_property
    def _collector(self) -> Collector:
        return Collector(self.collected_by, lambda: self._part(None))

    def code(self, language: Language, part: str | None = None) -> str:
        """One part as a self-contained function in a programming language.

        Parameters
        ----------
        language : {"python", "c", "fortran", "r", "julia", "octave", "matlab"}
            The language to write.
        part : str, optional
            The name of one of ``parts``; ``main`` by default.

        Returns
        -------
        str
            The source code, which works in double precision.

        Raises
        ------
        InputError
            If the language or the part is unknown, or the part has no equations.

        Notes
        -----
        The function takes separate numbers. It returns a tuple in Python and a vector in R, Julia and
        Octave, and fills the array `out` in C (C99) and Fortran (2003). Names are made safe: lambda is lam,
        θ is theta, "a b" is a_b, out is v_out, and A after a is A_2. The code is tested with CPython, gcc,
        gfortran, R 4.2 and Octave 7. In R, call `compiler::enableJIT(0)` before a function of thousands of
        lines, or R compiles it for minutes.
        """
        if part == "solver":
            raise InputError("only derive.eliminant(m) exports a whole solver; d.solver() runs in Python.")
        name = self.name if part in (None, self.main) else f"{self.name}_{part}"
        return source_code(self._part(part), name, language)

    def lambdify(
        self, backend: Backend = "mpmath", part: str | None = None, *, digits: int = DEFAULT_DIGITS
    ) -> Lambdified:
        """One part as a Python function.

        Parameters
        ----------
        backend : {"mpmath", "numpy"}
            "mpmath" returns a tuple, correct to ``digits`` digits. "numpy" is plain float64 arithmetic:
            it broadcasts, and returns an array with one row for each output.
        part : str, optional
            The name of one of ``parts``; ``main`` by default.
        digits : int
            The correct digits of the mpmath form.

        Returns
        -------
        Lambdified
            Its ``arguments`` and ``outputs`` name what it takes and returns.

        Raises
        ------
        InputError
            If the backend or the part is unknown.
        LimitError
            If ``digits`` is past its limit.
        PrecisionError
            For numpy, if the formulas hold a number outside the range of float64.

        Notes
        -----
        An equation gives its left side minus its right, and an inequality a margin that must be positive.
        Each output of the mpmath form has its own digits, and is 0 only where it is shown to be. Where
        there is no real value, the mpmath form raises NoSolutionError and the numpy form gives NaN. The
        numpy form computes in float64 or complex128, whatever the dtype.

        Examples
        --------
        >>> from symarma import derive
        >>> derive.autocovariance(1, 0).lambdify("numpy")(0.5, 3)
        array([4., 2.])
        """
        if backend == "numpy" and self.given:  # derivations from orders hold only small numbers
            require_doubles(self._part(part))
        return Lambdified(self._part(part), output_of(backend, digits))

    def solver(self, backend: Backend = "mpmath", *, digits: int = DEFAULT_DIGITS) -> Solver:
        """A function from the covariances to the invertible solution, which runs on the derived parts.

        Parameters
        ----------
        backend : {"mpmath", "numpy"}
            "mpmath" returns a tuple whose digits are proved, and raises where there is no solution.
            "numpy" broadcasts, and returns one row for each output, with NaN where there is none.
        digits : int
            The correct digits of the mpmath form.

        Returns
        -------
        Solver
            Called like a lambdified function. Its ``outputs`` are in this derivation's signs.
            For a model of your own they are its symbols, and ``lags`` names the covariances that it matches.

        Raises
        ------
        InputError
            Unless this is ``eliminant``, ``variance_eliminant``, ``yule_walker`` or ``moments``.
        LimitError
            For an eliminant past order 5, which has no back-substitution, or if ``digits`` is past its limit.
        NoSolutionError
            For a model of your own that is not identified.

        Notes
        -----
        The mpmath form raises the errors of `identify`. The numpy form is good to 1e-8 by a first-order
        bound, and mostly to 1e-13: absolute for phi and theta, relative for sigma2, and times p0 for the
        eliminant. A problem too ill-conditioned for that goes through the mpmath form, at its speed.
        `variance_eliminant` has a solver for m <= 6, which takes the values of your symbols.

        For a model of your own, p and q are the degrees multiplied out, without the differences, and the
        variance is solved for only if it holds a symbol. One lag is matched for each symbol. Lags are tried
        in this order, and kept if they raise the rank of the Jacobian: 0, if the variance holds a symbol;
        each lag at which a factor holds a symbol, or the next free one in steps of its period; the others,
        rising, with 0 last. The remaining covariances decide between solutions, and missing one by over
        1e-8 gamma0 gives a warning. The digits are proved by Krawczyk's test; a value below about 10^(-2
        digits - 70) may come back as 0. For numpy, 1e-8 is relative for values above 1 and for the
        variance's symbols. A symbol declared positive or negative keeps its sign. No solution, a root on
        the unit circle, or two solutions that fit alike give NoSolutionError, or NaN. A weekly model takes
        a second or two, and the largest order about twenty.

        Examples
        --------
        >>> from symarma import derive
        >>> derive.eliminant(1).solver()(5, 2)
        (mpf('2.0'), mpf('1.0'))
        """
        solver = ModelSolver if self.given and self.kind == "moments" else Solver
        return solver(self, output_of(backend, digits))

    def _part(self, name: str | None) -> Part:
        return self.parts[choose(self.main if name is None else name, self.parts.keys(), "part")]

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        return f"<{self.title}; parts: {', '.join(self.parts)}>"

    def _repr_latex_(self) -> str:
        return f"$${self._typeset('aligned')}$$"

    def __reduce__(self) -> tuple[object, ...]:
        return getattr(import_module(__package__), self.kind), self.given or self.orders

"""The polynomial whose largest root is the innovation variance, and the solver for that root."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, cached_property
from math import comb, prod

import numpy as np
import sympy
from sympy import Symbol

from ..algebra.formulas import can_expand
from ..algebra.rings import UNLIMITED, Ratio, Ring, as_poly, common_denominator
from ..algebra.tidy import tidy_product
from ..core import limits
from ..core.containers import as_list
from ..core.errors import InputError, LimitError, NoSolutionError, PrecisionError
from ..core.floats import read_together
from ..core.numbers import (
    as_number,
    as_numbers,
    exact_values,
    float_array,
    longest_bits,
    sympy_values,
    to_text,
)
from ..core.output import DEFAULT_DIGITS
from ..core.progress import progress
from ..core.series import rational
from ..core.types import Number, NumbersLike, S
from ..numeric.polynomials import trim
from ..numeric.roots import polynomial_roots
from ..proof.existence import unit_roots
from .derivation import Derivation, Parts
from .elimination import variance_coefficients
from .lambdified import ZERO_DENOMINATOR, Backend, Signature, output_of
from .part import Part, unused_symbol
from .printers.typeset import names_in_latex
from .solvers.solver import Solver
from .symbols import numbered

_SPARE_BITS = 8

_TIDIED_TERMS = 30
_WORD_BITS = 64
_KARATSUBA = 1.5  # about the power of its length that a product of long numbers costs
_WRITTEN_BITS = 14_000  # Python writes no integer of over 4,300 digits


@dataclass(frozen=True, repr=False)
class VarianceSolver(Solver):
    """A function from the values of the covariances' symbols to the innovation variance."""

    def __post_init__(self) -> None:
        advice = "symarma.factorize goes further."
        limits.whole(
            self.derivation.orders[0], "the order for a solver", limits.VARIANCE_SOLVER_ORDER, advice=advice
        )
        if not self.derivation.parts["covariances"].is_rational:
            raise InputError("a solver needs covariances that are rational in their symbols.", advice=advice)

    def _signature(self) -> Signature:
        return self.derivation.parts["covariances"].arguments, self.derivation.powers_of

    def _with_mpmath(self, values: Sequence[object]) -> tuple[Number, ...]:
        numbers = read_together([as_number(x, name) for x, name in zip(values, self.arguments)])
        try:
            return self._largest_root(rational(numbers, "this solver"))
        except ZeroDivisionError:
            raise InputError(ZERO_DENOMINATOR) from None

    def _with_numpy(self, arrays: Sequence[np.ndarray]) -> np.ndarray:
        columns = [float_array(a, name).reshape(a.shape) for a, name in zip(arrays, self.arguments)]
        results = np.full(columns[0].shape if columns else (), np.nan)
        for index in progress(np.ndindex(results.shape), "solving"):
            point = [float(column[index]) for column in columns]
            if np.isfinite(point).all():
                with suppress(NoSolutionError, PrecisionError, ZeroDivisionError):
                    (results[index],) = self._largest_root(exact_values(point))
        return results[None]

    def _largest_root(self, point: Sequence[Fraction]) -> tuple[Number, ...]:
        parts = self.derivation.parts
        covariances = exact_values(parts["covariances"].evaluate(*point))
        if covariances[0] <= 0:
            raise NoSolutionError("R(0) is a variance, and is not positive at these values.")
        unit_roots(trim(covariances))  # raises if there is no real factor
        roots = polynomial_roots(parts["coefficients"].evaluate(*point), self.output.bits + _SPARE_BITS)
        return self.output.rounded([max(root.real for root in roots if not root.imag)])


@dataclass(frozen=True, repr=False)
class VarianceEliminant(Derivation):
    """A derivation whose polynomial has the innovation variance as its largest root.

    It also has every attribute and method of ``Derivation``.

    Attributes
    ----------
    polynomial : sympy.Poly
        The monic polynomial in sigma2, or in sigma2prime if the covariances have a sigma2 of their own.
    """

    _coefficients: Callable[[], list[Ratio]] = field(compare=False)

    @cached_property
    def polynomial(self) -> sympy.Poly:
        """In the variance, with coefficients in the covariances' symbols."""
        return as_poly(self._coefficients(), *self.powers_of)

    def solver(self, backend: Backend = "mpmath", *, digits: int = DEFAULT_DIGITS) -> VarianceSolver:
        """A function from the values of the symbols to the largest root.

        Parameters
        ----------
        backend : {"mpmath", "numpy"}
            "mpmath" returns a tuple whose digits are proved, and raises where there is no real factor.
            "numpy" broadcasts, one point at a time, with NaN where there is none.
        digits : int
            The correct digits of the mpmath form.

        Returns
        -------
        Solver
            Called like a lambdified function, with rational or float values.

        Raises
        ------
        InputError
            If the covariances are not rational in their symbols.
        LimitError
            Past m = 6.
        """
        return VarianceSolver(self, output_of(backend, digits))


def variance_eliminant(covariances: NumbersLike) -> VarianceEliminant:
    """Eliminate the coefficients from the covariance equations of a moving average, which leaves σ².

    Parameters
    ----------
    covariances : sequence of numbers or sympy formulas
        R(0), ..., R(m). A float stands for its exact value, and zeros at the end are dropped.

    Returns
    -------
    VarianceEliminant
        Its ``polynomial`` has degree 2^m: its roots are the σ² of all factors, complex ones included.
        Where a real factor exists, the largest is that of the invertible one. The parts are "covariances",
        "polynomial" (the main one) and "coefficients"; they take the symbols in alphabetical order.

    Raises
    ------
    InputError
        If the list is empty or malformed, or R(0) is not positive.
    LimitError
        If the work, which grows with m, the symbols and the length of the numbers, is past the limit.

    Examples
    --------
    >>> variance_eliminant([Symbol("q") + 2, -1]).polynomial.all_coeffs()
    [1, -q - 2, 1]
    """
    items = as_list(covariances, "covariances")
    if not items:
        raise InputError("covariances is empty; give R(0), R(1), ..., R(m).")
    limits.whole(len(items) - 1, "the order", limits.ORDER)
    values = sympy_values(as_numbers(items, "covariances", symbols=True))
    return variance_polynomial(values, unused_symbol("sigma2", sympy.Tuple(*values).free_symbols))


def variance_polynomial(values: Sequence[sympy.Expr], unknown: Symbol) -> VarianceEliminant:
    """The limits are checked at once, and the polynomial is derived when it is first used."""
    if not can_expand(values):
        raise LimitError("the covariances are too long to multiply out.", advice="Name their parts.")
    if sympy.Tuple(*values).has(sympy.I, sympy.Float):
        raise InputError("the covariances must be real formulas with exact numbers in them.")
    ring = Ring.holding(values, UNLIMITED)
    scale = common_denominator(map(ring, values))
    whole = trim([ring(x) * scale for x in values])
    if not whole or not whole[0] or values[0].is_positive is False:
        raise InputError(f"R(0) is a variance and must be positive, not {to_text(values[0], 6)}.")
    m = limits.whole(len(whole) - 1, "the order", limits.VARIANCE_ELIMINANT_ORDER)
    values, degree = values[: m + 1], 2**m
    _check_size(whole)
    symbols = sorted(sympy.Tuple(*values).free_symbols, key=str)
    half = cache(lambda: [x / scale**n for n, x in enumerate(variance_coefficients(whole))])

    def mirrored(first: Sequence[S], last: S) -> list[S]:
        """Reflecting every root sends σ² to R(m)²/σ², so the coefficients mirror."""
        return [*first, *(first[n] * last ** (degree - 2 * n) for n in range(degree - len(first), -1, -1))]

    @cache
    def coefficients() -> Sequence[sympy.Expr]:
        shown = [tidy_product([(x, 1)]) if x.size <= _TIDIED_TERMS else x.formula for x in half()]
        return _writable(mirrored(shown, values[m]))

    def polynomial_part() -> Part:
        total = sympy.Add(*(x * unknown ** (degree - n) for n, x in enumerate(coefficients())))
        return Part.system("Polynomial", (unknown, *symbols), [(total, sympy.S.Zero)])

    def named(title: str, stem: str, formulas: Sequence[sympy.Expr]) -> Part:
        return Part.formulas(
            title, symbols, dict(zip(numbered(stem, len(formulas) - 1, 0, symbols), formulas))
        )

    parts = Parts(
        ("coefficients",),
        covariances=lambda: named("Covariances", "R", _writable(values)),
        polynomial=polynomial_part,
        coefficients=lambda: named("Coefficients, lowest power first", "c", coefficients()[::-1]),
    )
    notation = (
        f"The roots are the noise variances of all moving averages with these covariances. "
        f"Where a real one exists, the invertible one has the largest ${unknown}$."
    )
    title = f"Eliminant for the innovation variance of MA({m})"
    return VarianceEliminant(
        "variance_eliminant",
        (m,),
        title,
        notation.replace("$", ""),
        "polynomial",
        parts,
        lambda: mirrored(half(), ring(values[m])),
        powers_of=(unknown,),
        given=(tuple(values),),
        _statement=names_in_latex(notation),
    )


def _check_size(covariances: list[Ratio]) -> None:
    """The middle coefficient is a polynomial in the covariances, of half the eliminant's degree."""
    half, terms = 2 ** len(covariances) // 4, [pair for x in covariances for pair in x.terms().items()]
    degrees = [half * max(powers) for powers in zip(*(powers for powers, _ in terms)) if any(powers)]
    total = half * max(sum(powers) for powers, _ in terms)
    distinct = len({powers for powers, _ in terms})
    size = min(
        prod(n + 1 for n in degrees), comb(total + len(degrees), total), comb(half + distinct - 1, half)
    )
    words = 1 + half * (longest_bits(x for _, x in terms) + len(covariances)) // _WORD_BITS
    work = half**2 * size * words**_KARATSUBA
    if size > limits.VARIANCE_ELIMINANT_TERMS or work > limits.VARIANCE_ELIMINANT_WORK:
        raise LimitError(
            f"the eliminant of degree {2 * half} for these covariances is past the limit on work.",
            advice="Use fewer symbols or shorter numbers; symarma.factorize finds sigma2 at any order.",
        )


def _writable(formulas: Sequence[sympy.Expr]) -> Sequence[sympy.Expr]:
    if longest_bits(formulas) > _WRITTEN_BITS:
        raise LimitError(
            "the polynomial has numbers too long to write out.", advice="Work with its .polynomial."
        )
    return formulas

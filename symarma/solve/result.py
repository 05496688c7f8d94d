"""What the factorization functions return."""

from dataclasses import dataclass, field
from fractions import Fraction

import sympy

from ..algebra.printing import to_latex
from ..core.numbers import list_text, to_text
from ..core.output import Output
from ..core.types import Number
from ..numeric.polynomials import normalized
from ..proof.certificate import Enclosure

_FLOAT_FRACTION_BITS = 52


@dataclass(frozen=True, repr=False)
class _Factor:
    coefficients: tuple[Number, ...]
    ma: tuple[Number, ...]
    sigma2: Number
    invertible: bool | sympy.Basic
    method: str
    digits: int | None = field(compare=False)

    def _summary(self) -> str:
        return (
            f"coefficients={list_text(self.coefficients, self.digits)}, "
            f"invertible={self.invertible}, method={self.method!r}"
        )

    def _latex(self, relation: str) -> str:
        entries = r",\ ".join(to_latex(x, self.digits) for x in self.coefficients)
        return rf"$p {relation} \left({entries}\right)$"


@dataclass(frozen=True)
class Factorization(_Factor):
    """A real solution of R(k) = Σ p_j p_{j+k}, with p_0 > 0.

    Attributes
    ----------
    coefficients : tuple
        p_0..p_m.
    ma : tuple
        θ_k = p_k/p_0, for k = 1..m.
    sigma2 : number
        The noise variance, p_0².
    invertible : bool or sympy condition
        Whether all roots of p(z) are outside the unit circle. For symbols, the condition for that.
    method : str
        The method that gave the result.
    digits : int or None
        The significant digits shown; None for floats and exact results.
    error_bound : number
        No coefficient is farther than this from the true one.
    notes : tuple of str
        What the rounding of float input does to the result, where that matters.
    """

    error_bound: Number
    notes: tuple[str, ...] = field(default=(), compare=False)

    def __repr__(self) -> str:
        notes = f", notes={self.notes!r}" if self.notes else ""
        return f"Factorization({self._summary()}, error_bound={to_text(self.error_bound, 2)}{notes})"

    def _repr_latex_(self) -> str:
        return "\n\n".join([self._latex("="), *self.notes])


@dataclass(frozen=True)
class Approximation(_Factor):
    """A moving average whose covariances come close to the ones given.

    Attributes
    ----------
    coefficients : tuple
        p_0..p_m.
    ma : tuple
        θ_k = p_k/p_0, for k = 1..m.
    sigma2 : number
        The noise variance, p_0².
    invertible : bool
        Whether all roots of p(z) are outside the unit circle.
    method : str
        The rule that gave the result.
    digits : int or None
        The significant digits shown; None for floats and exact results.
    autocovariance : tuple
        The covariances of this moving average.
    distance : number
        Their Euclidean distance from the ones given.
    """

    autocovariance: tuple[Number, ...]
    distance: Number

    def __repr__(self) -> str:
        return f"Approximation({self._summary()}, distance={to_text(self.distance, 6)})"

    def _repr_latex_(self) -> str:
        return self._latex(r"\approx")


def ma_and_variance(p: list[Fraction], output: Output) -> tuple[tuple[Number, ...], Number]:
    return output.rounded(normalized(p)[1:]), output.rounded([p[0] ** 2])[0]


def kept_bits(output: Output) -> int:
    """Rounding moves a result by at most its size over 2 to this power."""
    # A float's shortest decimal lies up to half a unit from its binary value; the bound covers both.
    return _FLOAT_FRACTION_BITS if output.kind == "float" else output.bits


def factorization(found: Enclosure, output: Output, method: str) -> Factorization:
    p = found.significant
    coefficients = output.rounded(p)
    rounding = max(map(abs, p)) / (1 << kept_bits(output))
    bound = output.upper_bound(2 * found.radius + found.moved + rounding)
    return Factorization(
        coefficients, *ma_and_variance(p, output), found.invertible, method, output.shown, bound, found.notes
    )

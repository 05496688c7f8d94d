"""Complex roots of rational polynomials, each inside a disc that is known to hold it."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from ..algebra.rings import isolated_roots
from .balls import middle, radius, significant

_GUARD_BITS = 8


@dataclass(frozen=True)
class Root:
    """A root within ``radius`` of real + i·imag. ``imag`` is zero exactly when the root is real."""

    real: Fraction
    imag: Fraction
    radius: Fraction
    multiplicity: int

    @property
    def squared_modulus(self) -> Fraction:
        return self.real**2 + self.imag**2

    @property
    def parts(self) -> tuple[Fraction, ...]:
        return (self.real, self.imag) if self.imag else (self.real,)


def real_form(roots: Sequence[Root]) -> list[tuple[Fraction, ...]]:
    """Roots with their repeats, and one entry for a conjugate pair, as ``from_roots`` takes them."""
    return [root.parts for root in roots if root.imag >= 0 for _ in range(root.multiplicity)]


def polynomial_roots(coefficients: Sequence[Fraction | int], bits: int) -> list[Root]:
    """Every distinct root, to ``bits`` bits of its own size. Coefficients are lowest power first."""
    roots = []
    for real, imag, multiplicity in isolated_roots(coefficients, bits + _GUARD_BITS):
        reach = 2 * (radius(real) + radius(imag))  # twice, since a real part near zero is given as zero
        if not imag < 0:
            signs = (1,) if imag.is_zero else (1, -1)
            roots += [Root(significant(real), s * middle(imag), reach, multiplicity) for s in signs]
    return roots

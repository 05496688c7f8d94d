"""The proof that a candidate P lies close to the invertible factor of R(z) = Σ R(h) z^h; or why none exists.

Let ‖X‖ be the sum of the sizes of all entries of all coefficients, and G = P⁻¹(R - PP*)P⁻*. Write [X] for
the positive powers of X, and the lower triangle of its constant term with the diagonal halved. If ‖G‖ < 1,
then D ↦ [G - DD*] is a contraction on ‖D‖ ≤ ‖G‖. Its fixed point has R = P(I + D)(I + D)*P*, and I + D is
invertible on the disc. So P(I + D) is the factor, and it is within ‖P‖‖G‖ of P.

P⁻¹ is adj P/det P. Each of the k² cofactors is at most the largest row's norm to the power k - 1. If det P
has degree n and |det P| ≥ μ on the disc, then ‖1/det P‖ ≤ (1 + πn)/μ: by Hardy's inequality, since by
Spijker's lemma the image of the circle is no longer than 2πn/μ.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from ..algebra.rings import UNLIMITED, Ring
from ..core.errors import NoSolutionError
from ..core.numbers import to_text
from ..numeric.linear import determinant
from ..numeric.polynomials import two_sided
from ..numeric.roots import circle_floor, polynomial_roots
from .existence import unit_roots

_ROOT_BITS = 100
_FREQUENCY_DIGITS = 8


def polynomial_matrix(ring: Ring, matrices: np.ndarray) -> np.ndarray:
    """Σ matrices[j] z^j, as one matrix of polynomials."""
    return np.array([list(map(ring.joined, row)) for row in matrices.transpose(1, 2, 0)])


def both_ways(covariances: np.ndarray) -> np.ndarray:
    """R(-q..q) from R(0..q)."""
    return np.concatenate([covariances[:0:-1].swapaxes(1, 2), covariances])


def lagged_matrices(later: np.ndarray, earlier: np.ndarray) -> np.ndarray:
    """Σ later[j + h]·earlier[j]', for each lag h."""
    return np.array([sum(a @ b.T for a, b in zip(later[lag:], earlier)) for lag in range(len(later))])


def _determinant(matrices: np.ndarray) -> list[Fraction]:
    """The coefficients of det Σ matrices[j] z^j, without trailing zeros."""
    ring = Ring((), UNLIMITED)
    return [
        Fraction(x.number or 0)
        for x in ring(determinant(polynomial_matrix(ring, matrices).tolist())).coefficients()
    ]


def factor_error(covariances: np.ndarray, p: np.ndarray) -> Fraction | None:
    """No entry of the invertible factor is further than this from that of p; None if nothing is proved.

    Both are (q + 1, k, k). The covariances are fractions, with a symmetric R(0), and p holds whole numbers.
    """
    count, k, _ = p.shape
    if np.triu(p[0], 1).any() or min(p[0].diagonal()) <= 0:
        return None
    if not (floor := circle_floor(list(map(int, _determinant(p))))):
        return None
    rows = abs(p).sum(axis=(0, 2))
    inverse = Fraction(4 * k * count * k**2 * max(rows) ** (k - 1), floor)
    products = lagged_matrices(p, p)
    size = inverse**2 * 2 * abs(covariances - products).sum()  # of G; the 2 is for the negative powers
    return Fraction(sum(rows) * size) if size < 1 else None


def require_positive_spectrum(covariances: np.ndarray, names: Sequence[str]) -> None:
    """Decide exactly, by the leading minors of R(z), each of which is a scalar spectrum."""
    matrices, singular = both_ways(covariances), list[tuple[str, float | None]]()
    for size in range(1, len(names) + 1):
        minor = _determinant(matrices[:, :size, :size])[size * (len(covariances) - 1) :]
        subject = f"the spectrum of {', '.join(names[:size])}"
        try:
            if not minor:
                singular.append((f"{subject} is singular at every frequency", None))
            elif unit_roots(minor):
                root = min(
                    polynomial_roots(two_sided(minor), _ROOT_BITS), key=lambda z: abs(z.squared_modulus - 1)
                )
                frequency = math.atan2(abs(root.imag), root.real)
                place = to_text(frequency, _FREQUENCY_DIGITS)
                singular.append((f"{subject} is singular at the frequency {place}", frequency))
        except NoSolutionError as error:
            cause = f"{subject} is indefinite at the frequency {to_text(error.frequency, _FREQUENCY_DIGITS)}"
            raise NoSolutionError(
                cause, error.frequency, error.cosine, detail="no process has these covariances."
            ) from None
    if singular:
        raise NoSolutionError(
            *singular[0],
            detail="there is no invertible factor.",
            advice="Look for an identity, too few shocks, a fixed trend, or a difference too many.",
        )

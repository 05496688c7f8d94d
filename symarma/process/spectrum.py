"""The spectral density of a model at given frequencies."""

import sys
from collections.abc import Sequence

import numpy as np
import sympy

from ..core.numbers import exact, is_formula, longest_bits, magnitude, sympy_values, to_sympy
from ..core.output import Output, nearest_floats
from ..core.progress import progress
from ..core.types import FloatArray, Number, Numbers, Vector
from ..derive.properties import factored_density
from ..numeric.balls import Ball
from ..numeric.elementary import ComplexBall, exp, pi
from ..numeric.enclosures import own_digits
from ..numeric.polynomials import evaluate, ma_polynomial
from .parameters import Parameters

# Past either of these, float64 loses too many digits and the value is enclosed instead.
_SAFE_CANCELLATION = 1e3
_SAFE_FREQUENCY = 100


def spectral_density(
    model: Parameters, frequencies: Sequence[Number], output: Output, covariances: Sequence[Number]
) -> Numbers:
    if output.kind == "exact" and (model.symbolic or any(map(is_formula, frequencies))):
        ar, ma = model.sides
        return tuple(
            factored_density([ar], [ma], to_sympy(model.sigma2), sympy_values(frequencies), covariances)
        )
    if output.kind != "float":
        return tuple(_precisely(model, omega, output) for omega in progress(frequencies, "frequencies"))
    omegas, variance = nearest_floats(frequencies), nearest_floats([model.sigma2])[0]
    doubtful = (abs(omegas) > _SAFE_FREQUENCY) | (variance < sys.float_info.min)
    moduli = []
    with np.errstate(all="ignore"):
        for coefficients in model.sides:
            polynomial = nearest_floats(coefficients)
            moduli.append(abs(np.polyval(polynomial[::-1], np.exp(1j * omegas))))
            doubtful |= _SAFE_CANCELLATION * moduli[-1] < np.abs(polynomial).sum()
        density: FloatArray = variance / (2 * np.pi) * (moduli[1] / moduli[0]) ** 2
    for i in np.flatnonzero(doubtful | ~np.isfinite(density) | (density < sys.float_info.min)).tolist():
        density[i] = _precisely(model, frequencies[i], output)
    return density


def _precisely(model: Parameters, omega: Number, output: Output) -> Number:
    # Rounding would never settle on an exact zero, which only 0 or a multiple of π can give.
    special = omega == 0 or is_formula(omega)
    if special and sympy.expand(*factored_density([], [ma_polynomial(model.ma)], 1, [to_sympy(omega)])) == 0:
        return output.rounded([0])[0]

    def density(bits: int) -> Vector | None:
        turn = exp(ComplexBall(Ball.of(0, bits), Ball.of(omega, bits)))
        bottom, top = ((0 * turn + evaluate(side, turn)).squared_modulus() for side in model.sides)
        return None if bottom.holds_zero else [top / bottom * model.sigma2 / (2 * pi(bits))]

    # Beside a root at z = 1, high powers of a small frequency are all that is left of the sum.
    size = magnitude(exact(omega))
    guard = abs(size) + max(len(model.ar), len(model.ma), 2) * max(-size, 0)
    return output.rounded(
        own_digits(density, output, "the spectral density", guard + longest_bits(model.values))
    )[0]

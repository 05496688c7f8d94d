"""From a lag polynomial to its roots, and back."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TypeAlias

import mpmath
import numpy as np
import sympy
from numpy.typing import NDArray

from ..algebra.tidy import tidy
from ..core import limits
from ..core.containers import as_list
from ..core.errors import InputError, LimitError, quoted
from ..core.floats import rounding_of
from ..core.numbers import as_number, exact_values, is_formula, split_complex, to_mpf, to_sympy
from ..core.output import Output
from ..core.progress import progress
from ..core.types import Number, Vector
from ..numeric.polynomials import from_roots, integer_multiple, product, reflected, to_poly
from ..numeric.precision import lift, working
from ..numeric.roots import polynomial_roots
from ..numeric.sensitivity import root_error, warn_of_rounding
from .parameters import float_if_lossless, simplified, simplified_values

_GUARD_BITS = 8

Roots: TypeAlias = NDArray[np.float64 | np.complex128] | tuple[Number | mpmath.mpc, ...]
ComplexParts: TypeAlias = tuple[Number, Number]  # real and imaginary


def roots_of(polynomial: Vector, characteristic: bool, output: Output) -> Roots:
    """The roots with their repeats, those of the lag polynomial by rising modulus."""
    limits.whole(len(polynomial) - 1, "the order for finding roots", limits.ROOTS_ORDER)
    polynomial = polynomial[::-1] if characteristic else polynomial
    if any(map(is_formula, polynomial)):
        return _symbolic_roots(polynomial, output)
    found = polynomial_roots(simplified_values(polynomial), output.bits + _GUARD_BITS)
    way = -1 if characteristic else 1
    # The moduli are rounded, so that equal ones count as equal.
    found.sort(key=lambda r: (to_mpf(way * r.squared_modulus, output.bits), r.real, -r.imag))
    with working(output.bits + _GUARD_BITS) as ctx:
        values = [ctx.mpc(lift(ctx, r.real), lift(ctx, r.imag)) for r in found for _ in range(r.multiplicity)]
        if output.kind == "float":
            noise = [
                lift(ctx, rounding_of(float_if_lossless(x)) / polynomial[-1])
                for x in exact_values(polynomial)
            ]
            warn_of_rounding(root_error(ctx, noise, values), "coefficients", "roots")
    rounded = [output.complex([z])[0] for z in values]
    return np.array(rounded) if output.kind == "float" else tuple(rounded)


def _symbolic_roots(polynomial: Vector, output: Output) -> Roots:
    found = sympy.roots(to_poly(polynomial), multiple=True)
    if len(found) < len(polynomial) - 1:
        raise LimitError("these roots have no closed form.", advice="Substitute numbers first.")
    if output.kind == "exact":
        return tuple(tidy(root) if root.free_symbols else root for root in found)
    with working(output.bits + _GUARD_BITS) as ctx:
        values = [ctx.mpc(*(lift(ctx, part) for part in root.as_real_imag())) for root in found]
    return output.complex(values)


def _parts(root: object, name: str) -> list[ComplexParts]:
    """The real and imaginary parts of one root, or of the two in "a±bi"."""
    real: object
    imag: object
    pair = False
    if isinstance(root, str) and (split := split_complex(root)):
        real, imag, pair = split
    elif isinstance(root, complex | np.complexfloating | mpmath.mpc):
        real, imag = root.real, root.imag
    elif is_formula(root) and root.has(sympy.I):
        real, imag = sympy.expand(root).as_independent(sympy.I, as_Add=True)
        imag = sympy.expand(imag / sympy.I)
    else:
        real, imag = root, 0
    a, b = as_number(real, name, symbols=True), as_number(imag, name, symbols=True)
    return [(a, b), (a, -simplified(b))] if pair else [(a, b)]


def read_roots(roots: object, name: str) -> list[ComplexParts]:
    items = as_list(roots, name)
    limits.whole(len(items), f"the number of {name}", limits.ORDER)
    return [parts for i, root in enumerate(items) for parts in _parts(root, f"{name}[{i}]")]


def polynomial_with_roots(roots: Sequence[ComplexParts], characteristic: bool, name: str) -> list[Number]:
    """The exact lag polynomial, for roots as ``read_roots`` gives them."""
    left = [(simplified(a), simplified(b)) for a, b in roots]
    paired: list[tuple[Number, ...]] = []
    while left:
        real, imag = left.pop(0)
        if imag == 0:
            if real == 0 and not characteristic:
                raise InputError(f"{name}: a lag polynomial starts with 1, so 0 cannot be a root of it.")
            paired.append((real,))
        elif (real, -imag) in left:
            left.remove((real, -imag))
            paired.append((real, imag))
        else:
            shown = quoted(to_sympy(real) + sympy.I * to_sympy(imag))
            raise InputError(f"{name}: the root {shown} has no conjugate, so the model would not be real.")
    factors = [from_roots([root if characteristic else reflected(root)]) for root in paired]
    if any(is_formula(x) for factor in factors for x in factor):
        return simplified_values(product(factors))
    whole = product(progress([integer_multiple(exact_values(x))[0] for x in factors], "multiplying out"))
    return [Fraction(x, whole[0]) for x in whole]

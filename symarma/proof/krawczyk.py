"""Krawczyk's test that a square system F(x) = 0 has exactly one solution in a box.

Let the box be c ± r, entry by entry, and let Y be any matrix. If |Y·F(c)| + |I - Y·J|·r < r for every
Jacobian J on the box, then x - Y·F(x) maps the box into itself and contracts it. So Y is regular, and the
one fixed point is the one zero of F.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from ..core.types import FloatArray, Vector
from ..numeric.affine import (
    UP,
    Affine,
    Unresolved,
    Value,
    as_float,
    centre,
    largest_size,
    left_over,
    size,
    weighted_sum,
)
from ..numeric.balls import Ball, largest
from ..numeric.linear import inverses
from ..numeric.polynomials import lagged_products
from ..numeric.wilson import float_jacobian

_BOXES = 12  # how many Krawczyk's test tries
_INFLATION = 1.05
_LARGEST_INVERSE = 1e100
PRODUCT_ROUNDING = 2.0**-48  # covers the relative error of each term of a float64 matrix product


def has_one_zero(
    inverse: np.ndarray, residual: np.ndarray, jacobian: np.ndarray, radii: Sequence[Fraction]
) -> bool:
    """Y (n, n), F(c) (n,) and J (n, n) hold balls. Where J is sparse, it holds the integer 0."""
    defect = np.eye(len(radii), dtype=int).astype(object)
    for (row, column), slope in np.ndenumerate(jacobian):
        if isinstance(slope, Ball) or slope != 0:
            defect[:, column] -= inverse[:, row] * slope
    box = [Ball(0, 1, 0, residual[0].bits) * radius for radius in radii]
    image = defect @ box - inverse @ residual
    return all(largest(x) < radius for x, radius in zip(image, radii))


def inverse_jacobian(p: Sequence[Fraction]) -> tuple[FloatArray, FloatArray]:
    jacobian = float_jacobian(np.array([as_float(x) for x in p]))
    inverse = inverses(jacobian[:, :, None])[0]
    if not abs(inverse).max() < _LARGEST_INVERSE:
        raise Unresolved
    return jacobian, inverse


def affine_factor(covariances: Vector, p: Sequence[Fraction]) -> list[Value]:
    """Enclose the factor beside p for all the enclosed covariances.

    With Y near the inverse of the Jacobian J, the correction d is a fixed point of
    Y·(R - F(p)) + (I - YJ)·d - Y·F(d). Where that map contracts a box, J is regular throughout it,
    so no root crosses the unit circle: the factor stays the same one.
    """
    jacobian, inverse = inverse_jacobian(p)
    count = len(p)
    weights = abs(inverse)
    term_sizes = weights @ float_jacobian(np.array([size(x) for x in p])) + 1
    defect = abs(np.eye(count) - inverse @ jacobian) + PRODUCT_ROUNDING * count * term_sizes
    misfit = [r - x for r, x in zip(covariances, lagged_products(p))]
    steps = [weighted_sum(list(map(Fraction, row)), misfit) for row in inverse.tolist()]
    first = np.array([largest_size(step) for step in steps])
    box = first
    with np.errstate(all="ignore"):
        for _ in range(_BOXES):
            box = _INFLATION * box
            remainder = (defect @ box + weights @ lagged_products(box.tolist())) * UP
            contracts = (defect + weights @ float_jacobian(box)) @ box * UP < box
            if ((first + remainder) * UP <= box).all() and contracts.all():
                return [
                    Affine.linear(x + centre(d), [(1.0, Affine.of(d + left_over(0.0, covariances)))], r)
                    for x, d, r in zip(p, steps, remainder.tolist())
                ]
            box = first + 2 * remainder
    raise Unresolved

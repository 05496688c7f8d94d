"""The exact solution of A(B)x = C(B)e + c, as rational functions of the lag operator."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
import sympy

from ..algebra.lag_polynomials import never_stable
from ..algebra.moments import FactoredMoments, written_over
from ..algebra.rings import Ratio, Ring, common_denominator
from ..algebra.shape import Shape, expanded
from ..core import limits
from ..core.errors import InputError, NoSolutionError
from ..core.numbers import from_sympy
from ..core.output import Output
from ..core.progress import progress
from ..core.types import ArrayPair, Number, S, Scalar, Vector
from ..derive.properties import factored_density
from ..notation.system import System
from ..numeric.enclosures import rational_values
from ..numeric.linear import as_rows, solve
from ..numeric.polynomials import common_factor, pad, remove_factor, trim, two_sided
from ..numeric.second_order import autocovariances
from ..process.parameters import divided, simplified, simplified_values
from ..proof.matrix_factor import both_ways, lagged_matrices, polynomial_matrix
from .matrices import coefficient_matrices, each, independent_shocks, written


class Transfer:
    """``rows`` is A⁻¹[CL, c] in lowest terms, where e is L times independent shocks of these variances."""

    def __init__(self, system: System) -> None:
        self.ring = ring = Ring.holding(system.values)
        mixing, self.variances = independent_shocks(each(ring, system.covariance))
        k, weights = len(system.names), polynomial_matrix(ring, system.weights)
        sides = np.eye(k, dtype=int) - weights[:, :k], weights[:, k:] @ mixing, each(ring, system.intercept)
        self.rows = np.array(solve(np.column_stack(sides).tolist()))
        for entry in () if ring.is_free else self.rows.flat:
            if never_stable(
                [common_factor(*([*map(written, x.coefficients())] for x in entry.fraction[::-1]))]
            ):
                raise InputError(
                    "a unit or explosive root cancels only through the square roots among the coefficients.",
                    advice="Cancel it in the equations.",
                )

    def without_trend(self, constants: np.ndarray) -> Ratio:
        """The power of 1 - z that takes out a trend which the constant makes, and no shock does."""
        z, power = self.ring.variable, self.ring.one
        while not common_denominator(constants * power).at({z: self.ring.one}):
            power *= 1 - z
        return power

    def denominator(self, places: Sequence[int]) -> Ratio:
        """The least polynomial that makes these series moving averages with a constant. It starts with 1."""
        bottom = common_denominator(self.rows[places, :-1].flat)
        return bottom / bottom.coefficients()[0] * self.without_trend(self.rows[places, -1] * bottom)

    def right_side(self, rows: np.ndarray) -> ArrayPair:
        """The covariances R(0..q) and the constants, of combinations of ``rows`` that are moving averages."""
        one = {self.ring.variable: self.ring.one}
        constants = [top.at(one) / bottom.at(one) for top, bottom in (x.fraction for x in rows[:, -1])]
        weights = coefficient_matrices(rows[:, :-1])
        return lagged_matrices(weights * self.variances, weights), np.array(constants)

    def reduced_form(self, place: int) -> tuple[list[Number], list[Number], Number]:
        """One series' AR polynomial, the covariances of its MA side, and its constant, in lowest terms."""
        bottom = self.denominator([place])
        matrices, (constant,) = self.right_side(self.rows[[place]] * bottom)
        polynomial, covariances = (trim([*map(written, x)]) for x in (bottom.coefficients(), matrices.flat))
        if not covariances:
            raise NoSolutionError("no shock reaches this series, so it has no ARMA model.")
        # An AR root may still be the mirror image of a root of the weights, which covariances do not show.
        shared = common_factor(
            expanded(Shape((tuple(polynomial),)).stationary_factors), two_sided(covariances)
        )
        if len(shared) == 1 or never_stable([shared]):
            return polynomial, covariances, written(constant)
        rest = simplified_values(remove_factor(covariances, shared))
        return list(divided(polynomial, shared)), rest, simplified(written(constant) / sum(shared))

    @cached_property
    def polynomial(self) -> list[Ratio]:
        """The coefficients of the denominator that all the series share."""
        return self.denominator(range(len(self.rows))).coefficients()

    @cached_property
    def kernel(self) -> np.ndarray:
        """R(-q..q) of the series after that polynomial."""
        return both_ways(self.right_side(self.rows * self.ring.joined(self.polynomial))[0])

    def autocovariances(self, last: int, output: Output) -> Sequence[Number]:
        """The entries of Γ(0..last): the kernel, filtered by the pure AR process of ``polynomial``."""
        q = len(self.kernel) // 2
        lags = abs(np.arange(last + 1)[:, None] - np.arange(-q, q + 1))

        def filtered_by(pure: Sequence[S], kernel: Sequence[S]) -> list[S]:
            return list((np.array(pure)[lags] @ np.array(kernel).reshape(2 * q + 1, -1)).flat)

        if output.kind == "exact":
            pure, bottom = FactoredMoments([self.polynomial], []).fractions(last + q)
            return list(map(from_sympy, written_over(filtered_by(pure, list(self.kernel.flat)), bottom)))
        inputs = [written(-x) for x in self.polynomial[1:]], list(map(written, self.kernel.flat)), 1

        def formula(ar: Vector, kernel: Vector, one: Scalar) -> Vector:
            return filtered_by(autocovariances(ar, [], one, last + q), kernel)

        return output.rounded(rational_values(formula, inputs, output, "the moments"))

    def spectral_density(self, omega: sympy.Expr) -> list[tuple[sympy.Expr, sympy.Expr]]:
        """The real and the imaginary part of each entry, as formulas."""
        (pure,), q = factored_density([self.polynomial], [], sympy.S.One, [omega]), len(self.kernel) // 2
        later, earlier = self.kernel[q:].reshape(q + 1, -1).T, self.kernel[q::-1].reshape(q + 1, -1).T

        def waves(weights: np.ndarray, wave: Callable[[sympy.Expr], sympy.Expr]) -> sympy.Expr:
            return pure * sympy.Add(
                *(written(x if k else x / 2) * wave(k * omega) for k, x in enumerate(weights))
            )

        return [(waves(a + b, sympy.cos), waves(b - a, sympy.sin)) for a, b in zip(later, earlier)]

    def least_autoregression(self, places: Sequence[int]) -> np.ndarray:
        """The A(z) of least row degrees, with A(0) = I, that makes these series a moving average.

        A series' forecast h steps ahead has its responses from lag h on. The first forecast that is a
        combination of earlier ones gives that series' equation: this is the echelon form. For the elimination
        a forecast is one polynomial, whose lowest powers record the combination.
        """
        z, count, bottom = self.ring.variable, len(places), self.denominator(places)
        tops = self.rows[places, :-1] * bottom
        width = max(x.degree(z) for x in (bottom, *tops.flat)) + 2
        limits.whole(
            width - 2, "the order of the AR polynomial that these series share", limits.ELIMINATION_ORDER
        )
        shifts = [z ** (width * (count + j)) for j in range(tops.shape[1])]
        forecasts, basis, equations = dict(enumerate(tops)), dict[int, Ratio](), {}
        for lead in progress(range(width), "eliminating the other series"):
            for i, top in list(forecasts.items()):
                row = top @ shifts + z ** (lead * count + i)
                while row.degree(z) in basis:
                    row %= basis[row.degree(z)]
                if row.degree(z) >= width * count:
                    basis[row.degree(z)] = row
                    forecasts[i] = (top - [x.at({z: 0 * z}) * bottom for x in top]) / z
                else:
                    by_lead = as_rows(pad(row.coefficients(), (lead + 1) * count), count)
                    equations[i] = [*map(self.ring.joined, zip(*by_lead[::-1]))]
                    del forecasts[i]
        operator = np.array([equations[i] for i in range(count)])
        return np.array(solve(np.hstack([coefficient_matrices(operator)[0], operator]).tolist()))

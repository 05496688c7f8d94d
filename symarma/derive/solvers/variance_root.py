"""The innovation variance as the largest root of its eliminant, isolated exactly."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ...core import limits
from ...core.errors import InputError, NoSolutionError, PrecisionError
from ...core.floats import read_together
from ...core.numbers import as_number, exact_values, float_array
from ...core.progress import progress
from ...core.series import rational
from ...core.types import Number
from ...numeric.polynomials import trim
from ...numeric.roots import polynomial_roots
from ...proof.existence import unit_roots
from ..lambdified import ZERO_DENOMINATOR
from .solver import Solver

_SPARE_BITS = 8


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

    @property
    def arguments(self) -> tuple[str, ...]:
        """The names of the symbols, in order."""
        return tuple(map(str, self.derivation.parts["covariances"].arguments))

    @property
    def outputs(self) -> tuple[str, ...]:
        """The name of the variance."""
        return (str(self.derivation.parts["polynomial"].arguments[0]),)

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

"""The second-order properties of a system, and its simulation."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from itertools import starmap
from typing import TypeAlias

import numpy as np
import sympy
from numpy.typing import ArrayLike

from ..algebra.lag_polynomials import never_stable, ring_of
from ..core import limits
from ..core.containers import as_array
from ..core.errors import InputError, NotStationaryError
from ..core.numbers import as_numbers, from_sympy, is_formula, rounding_of, to_sympy
from ..core.output import Output, finite, nearest_floats
from ..core.progress import progress
from ..core.types import FloatArray, Number, NumberLike, NumbersLike, S
from ..derive.lambdified import ComplexNumber
from ..numeric.enclosures import converted, rational_values
from ..numeric.sensitivity import moments_shift, warn_of_rounding
from ..process.parameters import Condition, Parameters, roots_outside
from ..process.simulation import Seed
from .base import SystemBase
from .matrices import each, written
from .state_space import StateSpace, responses
from .transfer import Transfer

_GUARD_DIGITS = 5

Matrices: TypeAlias = np.ndarray | tuple[sympy.Matrix, ...]  # formulas come as sympy's matrices


class SystemMoments(SystemBase):
    """The methods of ``VARMA`` that give its moments."""

    @cached_property
    def _in_floats(self) -> tuple[StateSpace, FloatArray] | None:
        """With the state's covariance, if the system is stationary and float64 keeps the digits of that."""
        with suppress(InputError):  # symbols, or numbers past the range of floats
            covariance, is_accurate = (states := self._states.floats()).state_covariance(len(self.names))
            return (states, covariance) if is_accurate else None
        return None

    def _lags(self, lags: int, output: Output) -> int:
        limits.whole(lags, "lags", limits.DESIGN_CELLS // self._states.inputs.size)
        return Parameters((), self._values, 1).lag_count(
            lags, output, quadratic=output.kind == "mpf", counted=True
        )

    def _matrices(self, values: Sequence[Number], count: int) -> Matrices:
        array = np.array(values).reshape(count, k := len(self.names), -1 if count else k)
        return tuple(map(sympy.Matrix, array)) if any(map(is_formula, values)) or self._symbols else array

    def _stationary_transfer(self) -> Transfer:
        transfer = self._transfer
        if never_stable([transfer.polynomial]):
            raise NotStationaryError(
                "the system is not stationary",
                detail="a root lies on or inside the unit circle, so it has no moments.",
                advice="marginal gives the ARIMA model of one series.",
            )
        if any(map(rounding_of, self._values)) and not self._symbols:
            ar = nearest_floats(written(-x) for x in transfer.polynomial[1:])
            warn_of_rounding(moments_shift(ar.tolist()), "coefficients", "moments")
        return transfer

    @cached_property
    def is_stationary(self) -> Condition:
        """Whether all series are stationary, with common factors cancelled; in symbols, the condition."""
        return bool(self._in_floats) or roots_outside(list(map(written, self._transfer.polynomial)))

    def autocovariance(self, lags: int, digits: int | None = None) -> Matrices:
        """Compute the matrices Γ(h), where Γ(h)[i, j] is cov(x_i(t + h), x_j(t)).

        Parameters
        ----------
        lags : int
            The last lag.
        digits : int, optional
            The correct digits of each entry. Without it, floats are within 1e-10 of the product of the two
            standard deviations.

        Returns
        -------
        ndarray of shape (lags + 1, k, k), or tuple of sympy.Matrix
            Floats, fractions or mpf; or formulas, which hold where the system is stationary.

        Raises
        ------
        NotStationaryError
            If a series is not stationary.

        Notes
        -----
        Where float64 cannot show that accuracy, exact arithmetic takes over, which is slow for twenty
        series.
        """
        output, k = self._output(digits), len(self.names)
        last = self._lags(lags, output)
        if output.kind == "float" and self._in_floats:
            states, covariance = self._in_floats
            return responses(states.transition, covariance[:, :k], k, last)
        return self._matrices(self._stationary_transfer().autocovariances(last, output), last + 1)

    def autocorrelation(self, lags: int, digits: int | None = None) -> Matrices:
        """Compute Γ(h)[i, j] over the standard deviations of the two series.

        Parameters
        ----------
        lags : int
            The last lag.
        digits : int, optional
            The correct digits of each entry.

        Returns
        -------
        ndarray of shape (lags + 1, k, k), or tuple of sympy.Matrix
            As from `autocovariance`. Exact input gives formulas where there are square roots.
        """
        output = self._output(digits)
        gamma = np.array(
            self.autocovariance(lags, output.digits + _GUARD_DIGITS if output.kind == "mpf" else None)
        )
        if 0 in (variances := gamma[0].diagonal()):
            raise InputError("a series has the variance 0, so it has no correlations.")
        if output.kind == "float":
            return gamma / variances[:, None] * np.sqrt(variances[:, None] / variances)
        # In this form, the denominator that formulas share cancels outside the root.
        own = each(to_sympy, variances)[:, None]
        values = each(to_sympy, gamma) / own * each(sympy.sqrt, own / own.T)
        return self._matrices(output.rational(map(from_sympy, values.flat)), len(gamma))

    def ma_weights(self, lags: int, digits: int | None = None) -> Matrices:
        """Compute the impulse responses: Ψ_h[i, j] is that of series i to a unit of shock j, h steps later.

        Parameters
        ----------
        lags : int
            The last lag.
        digits : int, optional
            The correct digits of each entry.

        Returns
        -------
        ndarray of shape (lags + 1, k, r), or tuple of sympy.Matrix
            As from `autocovariance`. The system need not be stationary.
        """
        output, size = self._output(digits), len(self._states.transition)
        last = self._lags(lags, output)

        def formula(transition: Sequence[S], inputs: Sequence[S]) -> list[S]:
            matrices = (np.array(x).reshape(size, -1) for x in (transition, inputs))
            return responses(next(matrices), next(matrices), len(self.names), last).ravel().tolist()

        states = self._in_floats[0] if output.kind == "float" and self._in_floats else self._states
        inputs = [states.transition.ravel().tolist(), states.inputs[:, :-1].ravel().tolist()]
        if states is not self._states:
            values = formula(*inputs)
        elif output.kind == "exact":
            values = list(map(written, formula(*converted(ring_of(inputs), inputs))))
        else:
            values = list(output.rounded(rational_values(formula, inputs, output, "the weights")))
        return self._matrices(values, last + 1)

    def spectral_density(
        self, omega: NumberLike | NumbersLike, digits: int | None = None
    ) -> Matrices | sympy.Matrix:
        """Compute Σ Γ(h) exp(-ihω)/2π, whose integral over [-π, π] is Γ(0).

        Parameters
        ----------
        omega : number, formula or sequence of them
            The frequencies, in radians.
        digits : int, optional
            The correct digits of each real and imaginary part.

        Returns
        -------
        ndarray or sympy.Matrix
            A Hermitian matrix, or one for each frequency: complex, mpc or formulas.

        Raises
        ------
        NotStationaryError
            If a series is not stationary.
        """
        given, k = as_array(omega, "omega"), len(self.names)
        frequencies = as_numbers(given.ravel() if not given.ndim else given, "omega", symbols=True)
        output, values = self._output(digits, *frequencies), list[Number]()
        for x in progress(frequencies, "frequencies"):
            if output.kind == "float" and self._in_floats:
                transition, inputs, covariance = self._in_floats[0]
                gain = np.linalg.solve(
                    np.eye(len(inputs)) - transition * np.exp(-1j * float(x)), inputs[:, :-1]
                )[:k]
                values += (gain @ covariance @ gain.conj().T / (2 * np.pi)).flat
                continue
            parts = self._stationary_transfer().spectral_density(to_sympy(x))
            if output.kind == "exact" and any(map(is_formula, (*self._values, *frequencies))):
                values += (real + sympy.I * imag for real, imag in parts)
            else:
                values += (
                    z + 0j if output.kind == "float" else z
                    for z in output.complex(starmap(ComplexNumber, parts))
                )
        matrices = self._matrices(values, len(frequencies))
        return matrices if given.ndim else matrices[0]

    def simulate(self, n: int | None = None, seed: Seed = None, noise: ArrayLike | None = None) -> FloatArray:
        """Simulate the series in float64, with normal shocks.

        A system whose roots all lie outside the unit circle, by 1e-7 or more, is stationary from its first
        value. Any other starts from zeros.

        Parameters
        ----------
        n : int
            The number of values. With ``noise`` it may be left out.
        seed : int or numpy.random.Generator, optional
            The same seed gives the same series.
        noise : array of shape (n, r), optional
            Your own shocks, which are not scaled. Earlier shocks are then zero.

        Returns
        -------
        ndarray of shape (n, k)
            A column for each of ``names``.
        """
        with np.errstate(all="ignore"):
            rows = list(self._states.floats().simulate(len(self.names), n, seed, noise))
        return finite(np.array(rows), "the simulated values")

"""The ARMA object. Its methods check their arguments and call the module that does the work."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

import numpy as np
import sympy

from ..core import limits
from ..core.errors import InputError, choose, quoted
from ..core.numbers import (
    Scalar,
    Vector,
    as_list,
    as_number,
    as_numbers,
    exact,
    first,
    is_formula,
    to_sympy,
    to_text,
)
from ..core.polynomials import lag_polynomial, negated
from ..core.precision import Output
from ..core.series import as_floats, as_fractions, series_output, series_values
from . import algebra, display, innovations, roots, second_order, simulation, spectrum, storage
from .closed_form import autocovariance_formula
from .conventions import convention_named
from .parameters import Parameters, roots_outside, simplified


def _output(values: Vector, digits: int | None) -> Output:
    """With a formula among the inputs, results are formulas unless digits are asked for."""
    return Output.of(() if any(map(is_formula, values)) else values, digits)


def _proportion(value: Any, name: str) -> Fraction:
    if not 0 < (fraction := exact(as_number(value, name))) < 1:
        raise InputError(f"{name} must lie strictly between 0 and 1, not {quoted(value)}.")
    return fraction


@dataclass(frozen=True, init=False, repr=False, eq=False)
class ARMA:
    """X_t - mean = Σ ar_j (X_{t-j} - mean) + ε_t + Σ ma_j ε_{t-j}, with var ε = sigma2.

    Parameters may be exact numbers, floats, mpf or sympy formulas; results follow their type, or are
    mpf if ``digits`` is given. Sequences run from lag 0 to the lag asked for.

    >>> ARMA(ar=["1/2"], sigma2=3).autocovariance(2)
    (Fraction(4, 1), Fraction(2, 1), Fraction(1, 1))
    """

    ar: tuple[Scalar, ...]
    ma: tuple[Scalar, ...]
    sigma2: Scalar
    mean: Scalar

    def __init__(self, ar: Any = (), ma: Any = (), sigma2: Any = 1, mean: Any = 0) -> None:
        fields: dict[str, Any] = {}
        for name, values in (("ar", as_list(ar, "ar")), ("ma", as_list(ma, "ma"))):
            limits.whole(len(values), f"the length of {name}", limits.ORDER)
            fields[name] = as_numbers(values, name, symbols=True)
        fields |= {"sigma2": as_number(sigma2, "sigma2", True), "mean": as_number(mean, "mean", True)}
        if to_sympy(fields["sigma2"]).is_positive is False:
            raise InputError(
                f"sigma2 is a variance and must be positive, not {to_text(fields['sigma2'], 6)}."
            )
        vars(self).update(fields)
        if _output(self._values, None).kind == "float":
            vars(self).update(display.with_floats(fields))

    @property
    def _values(self) -> tuple[Scalar, ...]:
        return (*self.ar, *self.ma, self.sigma2, self.mean)

    @property
    def _fields(self) -> dict[str, Any]:
        return {"ar": self.ar, "ma": self.ma, "sigma2": self.sigma2, "mean": self.mean}

    @cached_property
    def _exact(self) -> Parameters:
        return Parameters.of(self.ar, self.ma, self.sigma2)

    @cached_property
    def _stationary(self) -> Parameters:
        return self._exact.stationary()

    def _output(self, digits: int | None, *others: Scalar) -> Output:
        return _output((*self.ar, *self.ma, self.sigma2, *others), digits)

    @classmethod
    def _from_exact(cls, model: Parameters, mean: Scalar, output: Output) -> "ARMA":
        if output.kind == "exact":
            return cls(*model, mean)
        return cls(
            output.rounded(model.ar), output.rounded(model.ma), output.rounded([model.sigma2])[0], mean
        )

    # Other ways in and out

    @classmethod
    def from_roots(
        cls, ar: Any = (), ma: Any = (), sigma2: Any = 1, mean: Any = 0, *, characteristic: bool = False
    ) -> "ARMA":
        """From the roots of the lag polynomials, or their reciprocals if ``characteristic``.

        Complex roots come in conjugate pairs; a string such as "0.6±0.7i" is an exact pair.
        """
        found = {"ar": roots.read_roots(ar, "ar"), "ma": roots.read_roots(ma, "ma")}
        a, b = (roots.polynomial_with_roots(each, characteristic, name) for name, each in found.items())
        variance = as_number(sigma2, "sigma2", symbols=True)
        output = _output(
            [variance, *(part for each in found.values() for root in each for part in root)], None
        )
        return cls._from_exact(Parameters(negated(a[1:]), b[1:], variance), mean, output)

    @classmethod
    def from_convention(
        cls, convention: str, ar: Any = (), ma: Any = (), sigma2: Any = 1, mean: Any = 0
    ) -> "ARMA":
        """From "tovstik", "samara", "box-jenkins" or "lag-polynomial" coefficients."""
        given = Parameters(
            as_numbers(ar, "ar", True), as_numbers(ma, "ma", True), as_number(sigma2, "sigma2", True)
        )
        read = Parameters(*convention_named(convention).read(*given.map(simplified)))
        return cls._from_exact(read.map(simplified), mean, _output(given.values, None))

    def to_convention(self, convention: str, digits: int | None = None) -> dict[str, Any]:
        """The keyword arguments for which ``from_convention`` gives this model."""
        style, output = convention_named(convention), self._output(digits)
        ar, ma, sigma2 = Parameters(self.ar, self.ma, self.sigma2).map(simplified)
        sigma = simplified(sympy.sqrt(to_sympy(sigma2))) if style.unit_noise else 1
        written = [simplified(x) for x in style.write_ma(ma, sigma)]
        irrational = is_formula(sigma) and not self._exact.symbolic
        return {
            "ar": output.rational([simplified(x) for x in style.write_ar(ar)]),
            "ma": output.rounded(written) if irrational else output.rational(written),
            "sigma2": output.rational([Fraction(1) if style.unit_noise else sigma2])[0],
            "mean": self.mean,
        }

    @classmethod
    def from_statsmodels(cls, process: Any, sigma2: Any = 1, mean: Any = 0) -> "ARMA":
        """From an ``ArmaProcess``, which holds neither a variance nor a mean."""
        if not (hasattr(process, "ar") and hasattr(process, "ma")):
            raise InputError(f"expected a statsmodels ArmaProcess, not {quoted(process)}.")
        return cls.from_convention("lag-polynomial", process.ar, process.ma, sigma2, mean)

    def to_statsmodels(self) -> Any:
        """An ``ArmaProcess``. It has unit noise variance and zero mean, whatever this model has."""
        try:
            from statsmodels.tsa.arima_process import ArmaProcess
        except ImportError:
            raise InputError("to_statsmodels needs statsmodels: run `pip install statsmodels`.") from None
        return ArmaProcess(
            lag_polynomial([float(exact(x)) for x in self.ar]), [1, *(float(exact(x)) for x in self.ma)]
        )

    @classmethod
    def from_json(cls, text: str | bytes) -> "ARMA":
        return cls(**storage.from_json(text))

    def to_json(self) -> str:
        """Versioned JSON that gives back every parameter exactly, with its type."""
        return storage.to_json(self._fields)

    def subs(self, values: Any) -> "ARMA":
        """Put numbers or formulas in place of symbols, given by a dict (or pairs) of symbols or names."""
        symbols = {s.name: s for x in self._values for s in to_sympy(x).free_symbols}
        try:
            given = {str(key): value for key, value in dict(values).items()}
        except (TypeError, ValueError):
            raise InputError(f"subs takes a dict such as {{a: '1/2'}}, not {quoted(values)}.") from None
        table = {symbols[choose(k, symbols, "symbol")]: as_number(v, k, True) for k, v in given.items()}
        exactly = {symbol: to_sympy(value) for symbol, value in table.items()}
        *parameters, mean = (simplified(to_sympy(x).subs(exactly, simultaneous=True)) for x in self._values)
        inexact = [x for x in (*self._values, *table.values()) if not is_formula(x)]
        output = _output([*inexact, *(x for x in (*parameters, mean) if to_sympy(x).free_symbols)], None)
        p = len(self.ar)
        model = Parameters(parameters[:p], parameters[p:-1], parameters[-1])
        return self._from_exact(model, output.rational([mean])[0], output)

    # Properties of the process

    @property
    def order(self) -> tuple[int, int]:
        return len(self.ar), len(self.ma)

    @cached_property
    def is_stationary(self) -> Any:
        """Decided exactly, once common factors are cancelled. With symbols, the condition."""
        return self._exact.condition(lambda model: lag_polynomial(model.ar))

    @cached_property
    def is_invertible(self) -> Any:
        """Decided exactly, once common factors are cancelled. With symbols, the condition."""
        return self._exact.condition(lambda model: [1, *model.ma])

    def _moments(self, lags: int, digits: int | None, finish: Any = list, quadratic: bool = False) -> Vector:
        output = self._output(digits)
        last = self._exact.lag_count(lags, output, quadratic=quadratic)
        return self._stationary.evaluate(
            lambda ar, ma, sigma2: finish(second_order.autocovariances(ar, ma, sigma2, last)),
            output,
            "the moments",
        )

    def autocovariance(self, lags: int, digits: int | None = None) -> Vector:
        return self._moments(lags, digits)

    def autocorrelation(self, lags: int, digits: int | None = None) -> Vector:
        return self._moments(lags, digits, second_order.correlations)

    def partial_autocorrelation(self, lags: int, digits: int | None = None) -> Vector:
        return self._moments(lags, digits, second_order.partial_correlations, quadratic=True)

    def variance(self, digits: int | None = None) -> Scalar:
        return first(self._moments(0, digits))

    def mean_variance(self, n: int, digits: int | None = None) -> Scalar:
        """The exact variance of the mean of n consecutive values."""
        lags = limits.whole(n, "n", limits.LAGS, least=1) - 1
        return first(self._moments(lags, digits, lambda gamma: [second_order.mean_variance(gamma)]))

    def bartlett(self, lags: int, digits: int | None = None) -> Vector:
        """Bartlett's matrix: the limit of n·cov(r_i, r_j) for sample correlations i, j = 1..lags."""
        output = self._output(digits)
        last = self._exact.lag_count(limits.whole(lags, "lags", limits.BARTLETT_LAGS), output, quadratic=True)
        flat = self._stationary.evaluate(
            partial(second_order.bartlett, last=last), output, "Bartlett's matrix"
        )
        return output.sequence([flat[i * last : (i + 1) * last] for i in range(last)])

    def autocovariance_formula(self, k: sympy.Symbol | None = None) -> sympy.Expr:
        """The autocovariance at lag k >= 0 as an exact formula, by default in ``Symbol("k")``."""
        if k is not None and not isinstance(k, sympy.Symbol):
            raise InputError(f"k must be a sympy Symbol, not {quoted(k)}.")
        limits.whole(len(self.ar), "the AR order for a formula in k", limits.SYSTEM_ORDER)
        return autocovariance_formula(self._stationary, k or sympy.Symbol("k"))

    def spectral_density(self, omega: Any, digits: int | None = None) -> Any:
        """At one frequency or a list of them, in radians. Its integral over [-π, π] is the variance."""
        many = np.ndim(omega) > 0
        frequencies = as_numbers(omega if many else [omega], "omega", symbols=True)
        values = spectrum.spectral_density(self._stationary, frequencies, self._output(digits, *frequencies))
        return values if many else first(values)

    def _weights(self, weights: Any, lags: int, digits: int | None) -> Vector:
        output = self._output(digits)
        last = self._exact.lag_count(lags, output)
        return self._exact.evaluate(lambda ar, ma, _: weights(ar, ma, last), output, "the weights")

    def ma_weights(self, lags: int, digits: int | None = None) -> Vector:
        """ψ_j in X_t = Σ ψ_j ε_{t-j}. They die out only if the model is stationary."""
        return self._weights(second_order.ma_weights, lags, digits)

    def ar_weights(self, lags: int, digits: int | None = None) -> Vector:
        """π_j in ε_t = Σ π_j X_{t-j}. They die out only if the model is invertible."""
        return self._weights(second_order.ar_weights, lags, digits)

    def ar_roots(self, digits: int | None = None, *, characteristic: bool = False) -> Vector:
        """The roots of 1 - Σ ar_j z^j, or their reciprocals if ``characteristic``."""
        return roots.roots_of(lag_polynomial(self._exact.ar), characteristic, self._output(digits))

    def ma_roots(self, digits: int | None = None, *, characteristic: bool = False) -> Vector:
        """The roots of 1 + Σ ma_j z^j, or their reciprocals if ``characteristic``."""
        return roots.roots_of([1, *self._exact.ma], characteristic, self._output(digits))

    # Algebra

    def reduced(self) -> "ARMA":
        """The same process with common factors cancelled and trailing zeros dropped."""
        return self._from_exact(self._exact.reduced(), self.mean, self._output(None))

    def invertible(self, digits: int | None = None) -> "ARMA":
        """The model with the same covariances and no MA root inside the unit circle."""
        output = self._output(digits)
        if not self._exact.symbolic and roots_outside([1, *self._exact.ma]):
            return self if digits is None else self._from_exact(self._exact, self.mean, output)
        return ARMA(*algebra.reflected_model(self._exact, output), self.mean)

    def add(self, other: "ARMA", digits: int | None = None) -> "ARMA":
        """The sum of two independent processes, with minimal orders. ``a + b`` is ``a.add(b)``."""
        if not isinstance(other, ARMA):
            raise InputError(f"only another ARMA can be added, not {quoted(other)}.")
        output = self._output(digits, *other.ar, *other.ma, other.sigma2)
        total = algebra.independent_sum(self._stationary, other._stationary, output)
        return ARMA(*total, _total([self.mean, other.mean]))

    def __add__(self, other: "ARMA") -> "ARMA":
        return self.add(other) if isinstance(other, ARMA) else NotImplemented

    def _sampled(self, k: int, summed: bool, digits: int | None) -> "ARMA":
        step, output = limits.whole(k, "k", limits.SAMPLING_STEP, least=1), self._output(digits)
        model = algebra.sampled(self._stationary, step, summed, output)
        return ARMA(*model, _total([self.mean] * step) if summed else self.mean)

    def downsample(self, k: int, digits: int | None = None) -> "ARMA":
        """The process of every k-th value."""
        return self._sampled(k, False, digits)

    def aggregate(self, k: int, digits: int | None = None) -> "ARMA":
        """The process of non-overlapping sums of k values."""
        return self._sampled(k, True, digits)

    def truncated(self, epsilon: Any, digits: int | None = None) -> "ARMA":
        """Tovstik's MA(M): the fewest MA(∞) weights that hold 1 - epsilon of the variance."""
        order = algebra.truncation_order(self._stationary.numeric(), _proportion(epsilon, "epsilon"))
        return ARMA(
            (), self.ma_weights(order, digits)[1:], self._output(digits).rational([self.sigma2])[0], self.mean
        )

    # Data

    def simulate(self, n: int | None = None, seed: Any = None, noise: Any = None) -> np.ndarray:
        """n Gaussian values, stationary from the first.

        ``noise`` supplies the shocks ε instead, and sigma2 is not applied to them: either a function
        (generator, size), or an array of n shocks, for which the process starts from rest.
        """
        return simulation.simulate(self._stationary.numeric(), n, seed, noise) + float(exact(self.mean))

    def _innovations(self, series: Any) -> innovations.Innovations:
        return innovations.innovations(self._stationary.numeric(), exact(self.mean), as_floats(series))

    def loglikelihood(self, series: Any, digits: int | None = None) -> Scalar:
        """The exact Gaussian log-likelihood, in O(n) time and memory."""
        values = series_values(series)
        output = series_output(values, digits, self._values)
        if output.kind == "float":
            return self._innovations(values).loglikelihood
        mean = exact(self.mean, 2 * output.digits + 30)
        return innovations.precise_loglikelihood(self._stationary, mean, as_fractions(values), output)

    def residuals(self, series: Any) -> np.ndarray:
        """The one-step prediction errors, each scaled to have variance sigma2."""
        return self._innovations(series).scores * float(exact(self.sigma2)) ** 0.5

    def forecast(self, series: Any, steps: int, level: Any = 0.95) -> innovations.Forecast:
        steps = limits.whole(steps, "steps", limits.QUADRATIC_LAGS, least=1)
        arguments = self._stationary.numeric(), exact(self.mean), as_floats(series)
        return innovations.forecast(*arguments, steps, float(_proportion(level, "level")))

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, ARMA) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[Any, ...]:
        return (self.order, *map(to_sympy, self._values))

    def __reduce__(self) -> tuple[Any, ...]:
        return ARMA, tuple(self._fields.values())

    def __repr__(self) -> str:
        return display.text(self._fields)

    def _repr_latex_(self) -> str:
        return f"${display.latex(**self._fields)}$"


def _total(means: Vector) -> Scalar:
    return _output(means, None).rational([simplified(sum(map(to_sympy, means)))])[0]

"""The arithmetic of sample covariances: in float64, by FFT, exactly, or in enclosures."""

import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, get_args

import numpy as np

from ..core import limits
from ..core.errors import InputError, PrecisionError, choose, quoted, warn
from ..core.numbers import as_number, exact, is_formula
from ..core.output import DEFAULT_DIGITS, Output, nearest_floats
from ..core.progress import progress
from ..core.series import (
    as_floats,
    as_fractions,
    exact_deviations,
    has_formulas,
    is_offset,
    series_output,
    series_values,
)
from ..core.types import FloatArray, Number, NumberLike, Numbers, NumbersLike, Scalar, Vector
from ..numeric import levinson
from ..numeric.enclosures import rational_values
from ..numeric.polynomials import dot, integer_multiple

Divisor = Literal["n", "n-1", "n-k", "n-k-1"]
DIVISORS: tuple[Divisor, ...] = get_args(Divisor)
Centre = NumberLike | Literal["separate"] | None

_DIRECT_LAGS = 100  # past this the FFT is faster
_FFT_BLOCK = 60_000
_CHEAP_PRODUCTS = 2_000_000  # up to this many, exact sums are quick
_CONVERSION_COST = 10  # of making a float exact, counted in products

# The error accepted from float64: where exact sums are quick, and where they are slow.
_QUICK_TOLERANCE = 1e-13
_SLOW_TOLERANCE = 1e-9
_USELESS_ERROR = 1e-2
_BITS_PER_LAG = 2  # about what enclosures lose in Schur's algorithm


def _denominators(divisor: Divisor, n: int, lags: int) -> np.ndarray:
    terms = n - np.arange(lags + 1) if divisor in ("n-k", "n-k-1") else np.full(lags + 1, n)
    return terms - 1 if divisor in ("n-1", "n-k-1") else terms


def lagged_sums(x: FloatArray, lags: int) -> FloatArray:
    if lags <= _DIRECT_LAGS:
        return np.array([x[: len(x) - k] @ x[k:] for k in range(lags + 1)])
    from scipy import fft

    # Blocks that fit the processor's cache keep the time linear in the length.
    block = min(max(_FFT_BLOCK, lags), len(x))
    size = fft.next_fast_len(block + lags, real=True)
    total = np.zeros(size // 2 + 1, dtype=complex)
    for start in range(0, len(x), block):
        own = fft.rfft(x[start : start + block], size)
        reach = own if block == len(x) else fft.rfft(x[start : start + block + lags], size)
        own *= reach.conj()
        total += own
    return np.array(fft.irfft(np.conj(total, out=total), size, overwrite_x=True)[: lags + 1])


def _separate_means(sums: np.ndarray, x: np.ndarray, lags: int) -> np.ndarray:
    """Centre the two factors of each lagged product on their own means."""
    total = x.sum()
    heads, tails = (np.cumsum(np.r_[0 * x[:1], part[:lags]]) for part in (x, x[::-1]))
    terms = _denominators("n-k", len(x), lags).astype(x.dtype)
    centred: np.ndarray = (sums * terms - (heads - total) * (tails - total)) / terms
    return centred


def _float_deviations(x: FloatArray, mean: Number | None) -> tuple[FloatArray, Fraction]:
    """Deviations from the mean, and their unit: a power of two that keeps squares inside float64's range."""
    largest = max(x.max(), -x.min(), abs(float(mean or 0)))
    exponent = int(np.frexp(largest)[1])
    x, unit = np.ldexp(x, -exponent), Fraction(2) ** exponent
    if mean is None:
        x -= x.mean()
        x -= x.mean()  # removes the first pass's rounding
    else:
        x -= float(exact(mean) / unit)
    return x, unit


def _whole_deviations(values: np.ndarray, mean: Number | None) -> tuple[list[int], Fraction]:
    """Deviations from the mean, and the unit in which they are whole numbers."""
    fractions = as_fractions(values)
    centre = sum(fractions) / Fraction(len(values)) if mean is None else exact(mean)
    (*integers, middle), scale = integer_multiple([*fractions, centre])
    return [value - middle for value in integers], Fraction(1, scale)


@dataclass(frozen=True, eq=False)
class LaggedSums:
    """A checked request for sample covariances, and the arithmetics that can answer it."""

    values: np.ndarray
    lags: int
    divisor: Divisor
    mean: Number | None
    separate: bool
    output: Output

    @classmethod
    def of(
        cls, series: NumbersLike, lags: int, divisor: Divisor, mean: Centre, digits: int | None
    ) -> "LaggedSums":
        values = series_values(series)
        n, lags = len(values), limits.whole(lags, "lags", limits.SERIES_LENGTH)
        choose(divisor, DIVISORS, "divisor")
        if lags >= n or _denominators(divisor, n, lags)[-1] < 1:
            raise InputError(
                f"the series is too short: {n} values give no lag {lags} with divisor {divisor}."
            )
        if isinstance(mean, bool):
            raise InputError(
                f"mean is the known mean, None to estimate it, or 'separate'; not {quoted(mean)}."
            )
        separate = isinstance(mean, str) and mean == "separate"
        known = None if mean is None or separate else as_number(mean, "mean")
        return cls(values, lags, divisor, known, separate, sample_output(values, digits, known))

    @property
    def irrational(self) -> bool:
        return is_formula(self.mean) or has_formulas(self.values)

    @property
    def quick_exactly(self) -> bool:
        return len(self.values) * (self.lags + _CONVERSION_COST) <= _CHEAP_PRODUCTS

    @property
    def possible_exactly(self) -> bool:
        n = len(self.values)
        return n <= limits.EXACT_SERIES_LENGTH and n * self.lags <= limits.EXACT_SERIES_PRODUCTS

    def in_floats(self) -> tuple[FloatArray, Fraction] | None:
        """The covariances in some unit, and that unit; None if another arithmetic should serve."""
        if self.output.kind != "float":
            return None
        x = as_floats(self.values)
        # Floats were rounded beside their level already. Other values would lose digits that they have.
        worthwhile = self.quick_exactly or (self.values.dtype.kind != "f" and self.possible_exactly)
        if (worthwhile and is_offset(x)) or np.isinf(nearest_floats([self.mean or 0])[0]):
            return None
        deviations, unit = _float_deviations(x, self.mean)
        return self._divided(lagged_sums(deviations, self.lags), deviations), unit**2

    def exactly(self) -> list[Fraction]:
        """The covariances of rational values."""
        self._check_work()
        integers, unit = _whole_deviations(self.values, self.mean)
        sums = np.array([Fraction(dot(integers, integers[k:])) for k in self._each_lag()])
        return list(self._divided(sums, np.array(integers, dtype=object)) * unit**2)

    def precisely(self, finish: Callable[[Vector], Vector], what: str, guard: int = 0) -> list[Number]:
        """``finish(covariances)``, with nothing rounded on the way, to the digits of the output."""
        if not self.irrational:
            return rational_values(finish, [self.exactly()], self.output, what, guard)
        self._check_work()

        def formula(x: list[Scalar]) -> Vector:
            if self.mean is None:
                centre = dot(x, [1] * len(x)) / len(x)
                x = [value - centre for value in x]
            sums = np.array([dot(x, x[k:]) for k in self._each_lag()])
            return finish(self._divided(sums, np.array(x)).tolist())

        deviations = exact_deviations(self.values, self.mean or Fraction(0))
        return rational_values(formula, [deviations], self.output, what, guard)

    def _each_lag(self) -> Iterable[int]:
        return progress(range(self.lags + 1), "summing lagged products")

    def _check_work(self) -> None:
        work = len(self.values) * self.lags
        limits.whole(work, "the length times the lags in exact arithmetic", limits.EXACT_SERIES_PRODUCTS)

    def _divided(self, sums: np.ndarray, deviations: np.ndarray) -> np.ndarray:
        if self.separate:
            sums = _separate_means(sums, deviations, self.lags)
        terms = _denominators(self.divisor, len(self.values), self.lags)
        return np.asarray(sums / terms.astype(sums.dtype))


def sample_output(values: np.ndarray, digits: int | None, mean: Number | None = None) -> Output:
    """The type of a statistic. That of irrational values is no fraction, so it comes as an mpf."""
    output = series_output(values, digits, [] if mean is None else [mean])
    irrational = is_formula(mean) or has_formulas(values)
    return Output("mpf", DEFAULT_DIGITS) if irrational and output.kind == "exact" else output


def _in_float64(covariances: FloatArray) -> tuple[FloatArray, float]:
    """The Durbin-Levinson recursion, and the error that the rounding of the covariances causes in it.

    A change δ in the covariance matrix moves a partial correlation by a'δb/v, for the forward and
    backward error filters a and b and their variance v.
    """
    partials, predictor, variance, error = np.ones(len(covariances)), np.zeros(0), 1.0, 0.0
    with np.errstate(all="ignore"):
        r = covariances / covariances[0]
        for k in range(1, len(r)):
            partials[k] = partial = (r[k] - predictor @ r[k - 1 : 0 : -1]) / variance
            gain = (1 + predictor @ predictor) * (1 + abs(partial)) / abs(variance)
            error = np.maximum(error, sys.float_info.epsilon * gain)
            predictor = np.append(predictor - partial * predictor[::-1], partial)
            variance *= 1 - partial**2
    return partials, float(error)


def partial_correlations(sums: LaggedSums) -> Numbers:
    if scaled := sums.in_floats():
        partials, error = _in_float64(scaled[0])
        if error <= (_QUICK_TOLERANCE if sums.quick_exactly else _SLOW_TOLERANCE):
            return partials
        if not sums.possible_exactly and error < _USELESS_ERROR:
            warn(f"the sample correlations are nearly singular: the partial ones may be off by {error:.0e}.")
            return partials
    try:
        if sums.output.kind == "exact":
            limits.whole(sums.lags, "lags in exact arithmetic", limits.EXACT_LAGS[1], advice="Pass digits=.")
            return tuple(map(Fraction, levinson.partial_correlations(sums.exactly())))
        found = sums.precisely(
            levinson.partial_correlations, "the partial correlations", _BITS_PER_LAG * sums.lags
        )
    except (ZeroDivisionError, PrecisionError):
        raise InputError(
            "the sample correlations are singular.", advice="Use fewer lags, or divisor 'n'."
        ) from None
    return sums.output.sequence(sums.output.rounded(found))

"""The arithmetic of sample covariances: in float64, by FFT, exactly, or in enclosures."""

import math
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import Any, Literal, get_args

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
    total = sum(
        fft.rfft(x[k : k + block + lags], size) * fft.rfft(x[k : k + block], size).conj()
        for k in range(0, len(x), block)
    )
    return fft.irfft(total, size)[: lags + 1].copy()


class LaggedSums:
    """A checked request for sample covariances, and the arithmetics that can answer it."""

    def __init__(
        self, series: NumbersLike, lags: int, divisor: Divisor, mean: Centre, digits: int | None
    ) -> None:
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
        self.values, self.lags, self.divisor = values, lags, divisor
        self.separate = isinstance(mean, str) and mean == "separate"
        self.mean = None if mean is None or self.separate else as_number(mean, "mean")
        self.output = sample_output(values, digits, self.mean)
        self.irrational = is_formula(self.mean) or has_formulas(values)
        self.quick_exactly = n * (lags + _CONVERSION_COST) <= _CHEAP_PRODUCTS
        self.possible_exactly = n <= limits.EXACT_SERIES_LENGTH and n * lags <= limits.EXACT_SERIES_PRODUCTS

    def in_floats(self) -> tuple[FloatArray, int] | None:
        """The covariances over 2^e, and that e; None if another arithmetic should serve."""
        if self.output.kind != "float":
            return None
        x, (mean,) = as_floats(self.values), nearest_floats([self.mean or 0])
        # Floats were rounded beside their level already. Other values would lose digits that they have.
        worthwhile = self.quick_exactly or (self.values.dtype.kind != "f" and self.possible_exactly)
        if (worthwhile and is_offset(x)) or np.isinf(mean):
            return None
        exponent = math.frexp(max(x.max(), -x.min(), abs(mean)))[1]  # keeps squares inside float64's range
        x = np.ldexp(x, -exponent)
        if self.mean is None:
            x -= x.mean()
            x -= x.mean()  # removes the first pass's rounding
        else:
            x -= float(exact(self.mean) / Fraction(2) ** exponent)  # a subnormal float would lose digits
        return self._divided(lagged_sums(x, self.lags), x), 2 * exponent

    def exactly(self) -> list[Fraction]:
        """The covariances of rational values."""
        fractions = as_fractions(self.values)
        centre = sum(fractions) / Fraction(len(fractions)) if self.mean is None else exact(self.mean)
        (*integers, middle), scale = integer_multiple([*fractions, centre])
        return [x / scale**2 for x in self._covariances([x - middle for x in integers])]

    def precisely(self, finish: Callable[[Vector], Vector], guard: int = 0) -> Numbers:
        """``finish(covariances)``, with nothing rounded on the way, in the type of the output."""
        if self.output.kind == "exact":
            return tuple(map(exact, finish(self.exactly())))

        def formula(x: list[Scalar]) -> Vector:
            if not self.irrational:
                return finish(x)
            centre = sum(x) / len(x) if self.mean is None else 0
            return finish(self._covariances([value - centre for value in x]))

        inputs = exact_deviations(self.values, self.mean or 0) if self.irrational else self.exactly()
        found = rational_values(formula, [inputs], self.output, "the sample moments", guard)
        return self.output.sequence(self.output.rounded(found))

    def _covariances(self, x: Vector) -> list[Any]:  # fractions for whole numbers, and else of the same type
        limits.whole(
            len(x) * self.lags, "the length times the lags in exact arithmetic", limits.EXACT_SERIES_PRODUCTS
        )
        lags = progress(range(self.lags + 1), "summing lagged products")
        return list(self._divided(np.array([dot(x, x[k:]) * Fraction(1) for k in lags]), np.array(x, object)))

    def _divided(self, sums: np.ndarray, x: np.ndarray) -> np.ndarray:
        if self.separate:  # the two factors of each lagged product are centred on their own means
            heads, tails = (np.cumsum(np.r_[0 * x[:1], part[: self.lags]]) - x.sum() for part in (x, x[::-1]))
            terms = _denominators("n-k", len(x), self.lags).astype(x.dtype)
            sums = (sums * terms - heads * tails) / terms
        return sums / _denominators(self.divisor, len(x), self.lags).astype(sums.dtype)


def sample_output(values: np.ndarray, digits: int | None, mean: Number | None = None) -> Output:
    """The type of a statistic. That of irrational values is no fraction, so it comes as an mpf."""
    output = series_output(values, digits, [mean])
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
    if sums.output.kind == "exact":
        limits.whole(sums.lags, "lags in exact arithmetic", limits.EXACT_LAGS[1], advice="Pass digits=.")
    try:
        return sums.precisely(levinson.partial_correlations, _BITS_PER_LAG * sums.lags)
    except (ZeroDivisionError, PrecisionError):
        raise InputError(
            "the sample correlations are singular.", advice="Use fewer lags, or divisor 'n'."
        ) from None

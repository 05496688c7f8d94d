"""A model in a paper's own symbols: its admissible values, and its quantities in any arithmetic."""

import random
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Generic, NamedTuple

import sympy

from ...algebra.formulas import can_expand, has_radicals
from ...algebra.moments import field_autocovariances
from ...algebra.shape import Factor, Shape, expanded, period
from ...core import limits
from ...core.errors import InputError
from ...core.numbers import exact, to_sympy
from ...core.types import S
from ...derive.symbols import SIGMA2, arguments, numbered
from ...notation.equation import read_equation
from ...notation.formula import Tree, parse
from ...notation.statement import Statement
from ...numeric import levinson, second_order
from ...numeric.polynomials import (
    dot,
    extend,
    lag_polynomial,
    ma_polynomial,
    multiply,
    negated,
    with_products_of_roots,
)
from ...numeric.roots import is_stable

# The letter in which a formula for each sequence is written.
INDICES = {
    **dict.fromkeys(("gamma", "rho", "pacf", "psi", "pi"), "k"),
    "forecast_variance": "h",
    "mean_variance": "n",
}
_TERM = re.compile(rf"({'|'.join(INDICES)})_?([0-9]{{1,9}})")
_GRIDS = (10, 10, 100)
_RANGES = (1, 1, 1, 2, 10, Fraction(1, 10))
_TRIES = 600

Point = dict[str, Fraction]

IN_THE_LAG = {f"{sequence}_{index}": sequence for sequence, index in INDICES.items()}
_SPECTRA = {
    "1/(2*pi)": "with the factor 1/(2π), for frequencies from -π to π",
    "1": "without the factor 1/(2π), as for frequencies in cycles",
    "1/pi": "with the factor 1/π, for frequencies from 0 to π",
    "2": "with the factor 2, for frequencies from 0 to 1/2 in cycles",
}
_PI_WEIGHTS = {
    1: "The weights are those of e = X + Σ π_j B^j X.",
    -1: "The weights are those of X = Σ π_j B^j X + e, as Box and Jenkins define them.",
}


def term_named(name: str) -> tuple[str, int] | None:
    """The sequence and the lag of a name such as rho11."""
    match = _TERM.fullmatch(name)
    if match is None:
        return None
    return match[1], checked_lag(match[1], int(match[2]), f"the lag of {name}")


def first_lag(sequence: str) -> int:
    return 0 if sequence in ("gamma", "rho", "psi", "pi") else 1


def checked_lag(sequence: str, lag: object, name: str) -> int:
    most = limits.CLAIM_LIST if sequence == "pacf" else limits.QUADRATIC_LAGS
    return limits.whole(lag, name, most, least=first_lag(sequence))


class PrintedModel:
    def __init__(self, shape: Shape, variance: sympy.Expr) -> None:
        self.shape, self.variance = shape, variance
        for factors in (shape.ar_factors, shape.ma_factors):
            limits.whole(
                sum(len(f) - 1 for f in factors), "the order in a formula claim", limits.CLAIM_MODEL_ORDER
            )
        self.symbols = arguments(replace(shape, sigma2=variance))
        limits.whole(len(self.symbols), "the number of symbols in the model", limits.CLAIM_MODEL_SYMBOLS)
        parts = [variance, *(to_sympy(x) for f in shape.ar_factors + shape.ma_factors for x in f)]
        if not can_expand(parts) or any(map(has_radicals, parts)):
            raise InputError("in a formula claim, the model's coefficients must be short, and hold no roots.")

    @classmethod
    def read(cls, text: str) -> "PrintedModel":
        shape, stated = read_equation(Statement(text))
        scale = to_sympy(shape.sigma2)
        unstated = 1 if scale.free_symbols else SIGMA2
        return cls(shape, scale * stated.get("sigma2", unstated))

    @classmethod
    def general(cls, p: int, q: int, ma_sign: int) -> "PrintedModel":
        signed = ma_polynomial([ma_sign * x for x in numbered("theta", q)])
        return cls(Shape((tuple(lag_polynomial(numbered("phi", p))),), (tuple(signed),)), SIGMA2)

    def value(self, formula: object, point: Point) -> Fraction:
        value = to_sympy(formula).xreplace({s: to_sympy(point[s.name]) for s in self.symbols})
        if not value.is_Rational:
            raise ZeroDivisionError
        return exact(value)

    def points(self) -> Iterator[Point]:
        """Stationary models, which are invertible too unless the text's own numbers forbid it."""
        shape, chance = self.shape, random.Random(0)
        free_ma = [f for f in shape.ma_factors if any(to_sympy(x).free_symbols for x in f)]
        factors = [f[:: period(f)] for f in (*shape.stationary_factors, *free_ma)]
        for _ in range(_TRIES):
            grid, width, point = chance.choice(_GRIDS), chance.choice(_RANGES), {}
            for symbol in self.symbols:
                size = Fraction(chance.randrange(1, grid), grid) * width
                point[symbol.name] = chance.choice((-1, 1)) * size if symbol in shape.symbols else 1 + size
            with suppress(ZeroDivisionError):
                if (
                    all(is_stable([self.value(x, point) for x in f]) for f in factors)
                    and self.value(self.variance, point) > 0
                ):
                    yield point


class Sequences(Generic[S]):
    """Covariances are those of the differenced series; weights and forecasts are of the series itself."""

    def __init__(self, model: PrintedModel, lift: Callable[[object], S]) -> None:
        def side(factors: Sequence[Factor]) -> list[S]:
            return [lift(x) for x in expanded(factors)[1:]]

        self.one, self.variance = lift(1), lift(model.variance)
        self.ar = negated(side(model.shape.stationary_factors))
        self.whole_ar = negated(side(model.shape.ar_factors))
        self.ma = side(model.shape.ma_factors)
        self._gamma: list[S] = []

    def _covariances(self, last: int) -> list[S]:
        self._gamma = self._gamma or field_autocovariances(
            self.ar, self.ma, self.variance, max(len(self.ar), len(self.ma))
        )
        return extend(self.ar, self._gamma, last)

    def term(self, sequence: str, lag: int) -> S:
        return self.one * self._term(sequence, lag)  # the shared formulas may give a plain 0 or 1

    def _term(self, sequence: str, lag: int) -> S:
        if sequence == "psi":
            return second_order.ma_weights(self.whole_ar, self.ma, lag)[lag]
        if sequence == "pi":
            return second_order.ar_weights(self.whole_ar, self.ma, lag)[lag]
        if sequence == "forecast_variance":
            psi = second_order.ma_weights(self.whole_ar, self.ma, lag - 1)
            return self.variance * dot(psi, psi)
        gamma = self._covariances(lag)
        if sequence == "mean_variance":
            return second_order.mean_variance(gamma[:lag])
        if sequence == "pacf":
            return levinson.partial_correlations(gamma)[lag]
        return gamma[lag] / gamma[0] if sequence == "rho" else gamma[lag]

    def settled(self, sequence: str) -> int:
        """The lag from which the model's order no longer makes exceptions to the recurrence."""
        p, q = len(self.ar), len(self.ma)
        if sequence == "pi":
            return max(len(self.whole_ar) - q + 1, 1)
        if sequence == "pacf":
            return p + 1
        if sequence in ("psi", "forecast_variance"):
            p = len(self.whole_ar)
        return max(q - p + 1, 1)

    def recurrence(self, sequence: str) -> list[S] | None:
        """c with Σ c_j y(k - j) = 0 wherever every lag is settled, and y is the ``linearized`` sequence."""
        difference = [self.one, -self.one]
        if sequence == "pacf":
            # For q = 1, Schur's algorithm keeps θ + 1/θ fixed, which makes it linear in the reciprocals.
            if len(self.ma) > 1:
                return None
            return [self.one, self.ma[0] + self.one / self.ma[0], self.one] if self.ma else [self.one]
        if sequence == "forecast_variance":
            limits.whole(len(self.whole_ar), "the AR order for a formula in h", limits.CLAIM_HORIZON_ORDER)
            polynomial = [self.one, *negated(self.whole_ar)]  # the products of its roots annihilate ψ²
            return multiply(difference, with_products_of_roots(polynomial, polynomial))
        if sequence == "mean_variance":  # the second difference of n² times it is 2γ
            return multiply(multiply(difference, difference), lag_polynomial(self.ar))
        return lag_polynomial({"psi": self.whole_ar, "pi": negated(self.ma)}.get(sequence, self.ar))

    def linearized(self, sequence: str, value: S, lag: S) -> S:
        if sequence == "mean_variance":
            return value * lag * lag
        return self.one / value if sequence == "pacf" and self.ma else value


class Hypothesis(NamedTuple):
    """That the formula gives the quantity of this name, by one of its definitions."""

    name: str
    tree: Tree
    remark: str = ""
    factor: Tree = Fraction(1)
    normalized: bool = False  # divided by the variance
    undifferenced: bool = False
    pi_sign: int = 1

    @property
    def sequence(self) -> str:
        """Empty unless the formula is in the lag."""
        return IN_THE_LAG.get(self.name, "")

    def noting(self, remark: str) -> "Hypothesis":
        return self._replace(remark=f"{self.remark} {remark}".strip())


def _sequence(name: str) -> str:
    return IN_THE_LAG.get(name) or (term_named(name) or ("",))[0]


def hypotheses(name: str, tree: Tree, used: Iterable[str], differenced: bool) -> list[Hypothesis]:
    """``used`` are the names in the formula."""
    found = [Hypothesis(name, tree)]
    if name == "f":
        spectra = [
            Hypothesis(name, tree, f"The spectrum {words}.", parse(x)) for x, words in _SPECTRA.items()
        ]
        found = spectra + [x.noting("It is divided by gamma0.")._replace(normalized=True) for x in spectra]
    if differenced and (name == "f" or _sequence(name) in ("gamma", "rho", "pacf", "mean_variance")):
        found = [x.noting("It is of the differenced series.") for x in found]
    if differenced and name == "f":
        found += [x.noting("It keeps the unit roots.")._replace(undifferenced=True) for x in spectra]
    if "pi" in map(_sequence, [name, *used]):
        return [x.noting(words)._replace(pi_sign=sign) for x in found for sign, words in _PI_WEIGHTS.items()]
    return found

"""From exact covariances to an exact AR part and a proved MA factor."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import count
from typing import TypeAlias

import sympy

from ...algebra.rings import solve_exactly
from ...core.errors import NoSolutionError, NotStationaryError, PrecisionError
from ...core.floats import rounding_of
from ...core.numbers import (
    as_numbers,
    carried_digits,
    exact,
    exact_values,
    is_formula,
    list_text,
    sympy_values,
    to_sympy,
)
from ...core.output import Output
from ...core.types import Number, S
from ...numeric import linear
from ...numeric.balls import Ball, ball_around, centres, middle, radius, significant
from ...numeric.linear import determinant
from ...numeric.polynomials import dot, filtered, lag_polynomial
from ...numeric.precision import rising
from ...numeric.roots import clearance, is_stable
from ...numeric.second_order import ar_side, lag_rows
from ...numeric.sensitivity import model_error
from ...proof.certificate import Candidate, Enclosure, Problem, certify
from ...proof.existence import exact_spectrum
from ...proof.factor import guard_bits, proved_factor
from .routes import Route

# A derived solver gives up past this many times the precision that it started with, and so many bits more.
_PRECISION_GROWTH, _SPARE_BITS = 4, 4096
_FLOAT_INPUT_DIGITS = 15  # that a float64 is sure to carry


_SHOWN_DIGITS = 6

_GUARD_BITS = 256
_DOUBLINGS = 4
_EXACT_DETERMINANT_ORDER = 5


def gave_up() -> PrecisionError:
    return PrecisionError(
        "the derived equations did not lead to a solution that could be proved.",
        advice="identify with method='tovstik', and factorize with method='newton', "
        "find every solution that exists.",
    )


@dataclass(frozen=True)
class Solution:
    """An AR part, the covariances left once it is filtered out, and the method that factorizes them."""

    ar: Sequence[Fraction]
    covariances: Sequence[Fraction]
    method: Callable[[Sequence[Fraction], int], Enclosure]

    def factor(self, bits: int) -> Enclosure:
        p, q = len(self.ar), len(self.covariances) - 1
        require_variance(self.covariances[0], p, q)
        try:
            return self.method(self.covariances, bits)
        except NoSolutionError as error:
            stage = "once the AR part is filtered out, " if p else ""
            prefix = f"no moment solution for ARMA({p},{q}): {stage}"
            raise error.within(prefix, advice="Try another order.") from None


def require_variance(variance: Fraction, p: int, q: int) -> None:
    if variance <= 0:
        raise NoSolutionError(
            f"no moment solution for ARMA({p},{q}): the noise variance would not be positive."
        )


def stationary_ar(
    gamma: Sequence[Fraction], p: int, q: int, noise: Fraction
) -> tuple[list[Fraction], list[Fraction]]:
    """The AR part, and the covariances of the MA side."""
    ar = ar_stage(gamma, p, q, noise)
    require_stationary(ar, f"the ARMA({p},{q}) equations give")
    return ar, filtered(lag_polynomial(ar), gamma, q + 1)


def by_route(route: Route, gamma: Sequence[Fraction], noise: Fraction) -> Solution:
    """The derived parts must hold at the AR side, and find the MA side. Checks without them prove it."""
    ar, covariances = stationary_ar(gamma, route.p, route.q, noise)
    sides = route.left_sides(ar, gamma)
    if sides != [ar_side(ar, gamma, k) for k in range(len(gamma))]:
        raise gave_up()

    def factorize(covariances: Sequence[Fraction], bits: int) -> Enclosure:
        wanted = bits + guard_bits(covariances)

        def method(problem: Problem, bits: int, previous: Candidate | None) -> Candidate:
            if bits > _PRECISION_GROWTH * wanted + _SPARE_BITS:
                raise gave_up()
            return route.candidate(ar, sides[: route.q + 1], problem, bits)

        return proved_factor(covariances, wanted, method)

    return Solution(ar, covariances, factorize)


def rounding_error(given: Sequence[object], ar: Sequence[Fraction], factor: Enclosure) -> float:
    """The likely error that the rounding of floats among the given covariances causes in their model."""
    rounding = list(map(rounding_of, given))
    if not any(rounding):
        return 0.0
    return model_error(exact_values(as_numbers(given, "autocovariance")), rounding, ar, factor.values)


def input_noise(values: Sequence[Number]) -> Fraction:
    """A few units in the last place of inexact input; 0 for exact input."""
    digits = _FLOAT_INPUT_DIGITS if any(isinstance(v, float) for v in values) else carried_digits(values)
    return 2 * exact(values[0]) / 10**digits if digits >= _FLOAT_INPUT_DIGITS else Fraction(0)


def require_stationary(ar: Sequence[Fraction], source: str) -> None:
    if not is_stable(lag_polynomial(ar)):
        raise NotStationaryError(
            f"{source} an unstable AR part, ar={list_text(ar, _SHOWN_DIGITS)}, "
            "so there is no stationary model.",
            advice="Try another order.",
        )


def ar_system(gamma: Sequence[S], p: int, q: int) -> list[list[S]]:
    """The augmented matrix of the Yule-Walker equations at all lags past q: Tovstik (2023), equation (30)."""
    return [[*row, right] for right, *row in lag_rows(gamma, p)[q + 1 :]]


def ar_stage(gamma: Sequence[Fraction], p: int, q: int, noise: Fraction = Fraction(0)) -> list[Fraction]:
    """Solve the linear equations exactly. Differences below ``noise`` are the input's rounding."""
    ar = solve_exactly(ar_system(gamma, p, q)[:p])
    if ar is not None and not (noise and _fits(gamma, p - 1, q - 1, noise)):
        return ar
    singular = f"the AR equations of ARMA({p},{q}) are singular"
    nearly = " to within the rounding of the input" if ar else ""
    for drop in range(min(p, q), 0, -1):  # a common factor lowers both orders; one may then end in zeros
        if _fits(gamma, p - drop, q - drop, noise):
            least_p = next(i for i in count() if _fits(gamma, i, q - drop, noise))
            least_q = next(j for j in count() if _fits(gamma, p - drop, j, noise))
            raise NoSolutionError(
                f"{singular}{nearly}: its two polynomials would share a factor.",
                advice=f"ARMA({least_p},{least_q}) fits the same lags; use that order.",
            )
    raise NoSolutionError(f"{singular}, and no lower order fits.", advice="Try another order.")


def _fits(gamma: Sequence[Fraction], p: int, q: int, noise: Fraction) -> bool:
    """Whether the recursion of order p holds for all given lags past q."""
    rows = ar_system(gamma, p, q) if min(p, q) >= 0 else None
    if rows is None or (ar := solve_exactly(rows[:p])) is None:
        return False
    return all(abs(dot(row, [*ar, -1])) <= noise * (1 + sum(map(abs, ar))) for row in rows)


Solve: TypeAlias = Callable[[Sequence[Fraction], Fraction], Solution]  # of covariances and their rounding


def solve_values(values: Sequence[Number], p: int, output: Output, solve: Solve) -> Solution:
    """Run ``solve`` on a user's values, for an AR order p."""
    if not any(map(is_formula, values)):
        return solve(exact_values(values), input_noise(values))
    ratios = [sympy.radsimp(sympy.simplify(to_sympy(x) / to_sympy(values[0]))) for x in values]
    if all(x.is_Rational for x in ratios):  # a common scale is all that is irrational
        unit = solve(exact_values(ratios), Fraction(0))
        return replace(
            unit, method=lambda r, bits: unit.method(r, bits).scaled(values[0], bits + guard_bits(r))
        )
    enclosed = cache(lambda bits: _enclosed(values, p, bits, solve))
    return replace(enclosed(output.bits)[0], method=lambda _, bits: enclosed(bits)[1])


def _enclosed(values: Sequence[Number], p: int, bits: int, solve: Solve) -> tuple[Solution, Enclosure]:
    """The solution, from balls about the covariances that narrow until it or a refusal is proved."""
    q = len(values) - 1 - p
    degenerate = PrecisionError(
        "these irrational covariances are too close to a degenerate case: "
        "singular AR equations, or a root on the unit circle.",
        advice="Try lower orders, or give rational covariances.",
    )
    for working_bits in rising(2 * bits + _GUARD_BITS, "irrational covariances", _DOUBLINGS, degenerate):
        # Any point of the balls would serve. This one keeps rational values as they are.
        gamma = [exact(v, working_bits // 3) for v in values]
        slack = max(map(abs, gamma)) / 2**working_bits
        balls = [ball_around(x, slack, working_bits) for x in gamma]
        try:
            ar = [x for (x,) in linear.solve(ar_system(balls, p, q))]
        except ZeroDivisionError:
            matrix = [row[:-1] for row in ar_system(sympy_values(values), p, q)]
            if p <= _EXACT_DETERMINANT_ORDER and sympy.simplify(determinant(matrix)) == 0:
                ar_stage(gamma, p, q, noise=slack)  # names the lower order that fits, if there is one
                raise NoSolutionError(
                    f"the AR equations of ARMA({p},{q}) are singular.", advice="Try another order."
                ) from None
            continue
        if found := _proved(gamma, balls, ar, bits, solve):
            return found
    raise AssertionError("rising() ends by raising")


def _proved(
    gamma: Sequence[Fraction], balls: list[Ball], ar: list[Ball], bits: int, solve: Solve
) -> tuple[Solution, Enclosure] | None:
    p, q = len(ar), len(gamma) - 1 - len(ar)
    polynomial = [Ball.of(x, balls[0].bits) for x in lag_polynomial(ar)]
    clear = clearance(list(map(middle, polynomial)), balls[0].bits)
    if clear is None or clear.floor < sum(map(radius, polynomial)):
        return None
    solution = solve(gamma, Fraction(0))  # so its decision on stationarity holds for the true values too
    covariances, slack = centres(filtered(polynomial, balls, q + 1))
    if abs(covariances[0]) <= slack or not all(x.holds_zero or x.is_accurate(bits) for x in ar):
        return None
    require_variance(covariances[0], p, q)

    def method(problem: Problem, bits: int, _: Candidate | None) -> Candidate:
        return problem.candidate(solution.factor(bits).values, bits)

    wanted = bits + guard_bits([x for x in covariances if abs(x) > slack])
    try:
        found = certify(Problem(covariances, slack), wanted, method)
    except NoSolutionError as error:
        if error.cosine is not None and exact_spectrum(covariances, error.cosine) < -2 * (q + 1) * slack:
            raise
        return None
    return (replace(solution, ar=list(map(significant, ar))), found) if found else None

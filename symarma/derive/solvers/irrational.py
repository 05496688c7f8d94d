"""Covariances with irrational constants, about which their rounded values alone decide nothing."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import TypeAlias

import sympy

from ...core.circle import clearance
from ...core.errors import NoSolutionError, PrecisionError
from ...core.linear import solve_exactly
from ...core.numbers import exact, is_formula, magnitude, to_sympy
from ...core.polynomials import dot, filtered, lag_polynomial
from ...core.precision import Output, lift, working
from ...core.types import Number
from ...proof.certificate import Candidate, Enclosure, Problem, certify
from ...proof.existence import exact_spectrum
from ...proof.factor import guard_bits
from .linear_stage import ar_stage, ar_system
from .stages import Solution, input_noise, require_variance

Solve: TypeAlias = Callable[[Sequence[Fraction], Fraction], Solution]  # of covariances and their rounding

_GUARD_BITS = 128
_GUARD_DIGITS = 4
_DOUBLINGS = 4
_EXACT_DETERMINANT_ORDER = 5


def solve_values(values: Sequence[Number], p: int, output: Output, solve: Solve) -> Solution:
    """Run ``solve`` on a user's values, for an AR order p."""
    if not any(map(is_formula, values)):
        return solve([exact(v) for v in values], input_noise(values))
    if ratios := _rational_ratios(values):
        return _rescaled(solve(ratios, Fraction(0)), to_sympy(values[0]))
    enclosed = cache(lambda bits: _enclosed(values, p, bits, solve))
    return replace(enclosed(output.bits)[0], method=lambda _, bits: enclosed(bits)[1])


def _rational_ratios(values: Sequence[Number]) -> list[Fraction] | None:
    """The correlations, if a common scale is all that is irrational."""
    ratios = []
    for value in values:
        ratio = sympy.radsimp(sympy.simplify(to_sympy(value) / to_sympy(values[0])))
        if not ratio.is_Rational:
            return None
        ratios.append(exact(ratio))
    return ratios


def _rescaled(solution: Solution, scale: sympy.Expr) -> Solution:
    def method(covariances: Sequence[Fraction], bits: int) -> Enclosure:
        found = solution.method(covariances, bits)
        digits = bits + guard_bits(covariances)
        root = exact(sympy.sqrt(scale), digits + _GUARD_DIGITS)
        radius = root * (2 * found.radius + max(map(abs, found.values)) / 10**digits)
        return replace(found, values=[root * x for x in found.values], radius=radius)

    return replace(solution, method=method)


def _enclosed(values: Sequence[Number], p: int, bits: int, solve: Solve) -> tuple[Solution, Enclosure]:
    """The solution, from intervals about the covariances that narrow until it or a refusal is proved."""
    q = len(values) - 1 - p
    for doubling in range(_DOUBLINGS):
        digits = (bits + _GUARD_BITS) // 2 << doubling
        gamma = [exact(v, digits + _GUARD_DIGITS) for v in values]
        slack = max(map(abs, gamma)) / 10**digits
        linear = _enclosed_ar(gamma, p, slack, 4 * digits)
        if linear is None and _is_singular(values, p):
            ar_stage(gamma, p, q, noise=slack)  # names the lower order that fits, if there is one
            raise NoSolutionError(
                f"the AR equations of ARMA({p},{q}) are singular.", advice="Try another order."
            )
        if linear and (found := _proved(gamma, slack, *linear, bits, solve)):
            return found
    raise PrecisionError(
        "these irrational covariances are too close to a degenerate case: "
        "singular AR equations, or a root on the unit circle.",
        advice="Try lower orders, or give rational covariances.",
    )


def _is_singular(values: Sequence[Number], p: int) -> bool:
    """Whether sympy can show the AR equations to be singular."""
    if p > _EXACT_DETERMINANT_ORDER:
        return False
    matrix, _ = ar_system([to_sympy(v) for v in values], p, range(len(values) - p, len(values)))
    return bool(sympy.simplify(sympy.Matrix(matrix).det(method="berkowitz")) == 0)


def _enclosed_ar(
    gamma: Sequence[Fraction], p: int, slack: Fraction, bits: int
) -> tuple[list[Fraction], Fraction] | None:
    """The AR part, and how far covariances within ``slack`` can move it; None if they may be singular."""
    matrix, right = ar_system(gamma, p, range(len(gamma) - p, len(gamma)))
    ar = solve_exactly(matrix, right)
    if not ar:
        return None if p else ([], Fraction(0))
    with working(bits) as ctx:
        try:
            rough = ctx.inverse(ctx.matrix([[lift(ctx, x) for x in row] for row in matrix]))
        except (ZeroDivisionError, TypeError):  # mpmath's two ways of finding no pivot
            return None
    inverse = [[exact(x) for x in row] for row in rough.tolist()]
    # If |I - BA| <= 1/2 for every such matrix A, then 2|B| bounds its inverse.
    columns = list(zip(*matrix))
    size = max(sum(map(abs, row)) for row in inverse)
    misfit = max(sum(abs(dot(b, a) - (i == j)) for j, a in enumerate(columns)) for i, b in enumerate(inverse))
    if 2 * (misfit + size * p * slack) > 1:
        return None
    return ar, 2 * size * slack * (1 + sum(map(abs, ar)))


def _proved(
    gamma: Sequence[Fraction], slack: Fraction, ar: list[Fraction], radius: Fraction, bits: int, solve: Solve
) -> tuple[Solution, Enclosure] | None:
    p, q = len(ar), len(gamma) - 1 - len(ar)
    polynomial = [Fraction(x) for x in lag_polynomial(ar)]
    clear = clearance(polynomial, _GUARD_BITS + abs(magnitude(slack / gamma[0])))
    if clear is None or clear.floor < 2 * p * radius:
        return None
    solution = solve(gamma, Fraction(0))  # so its decision on stationarity holds for the true values too
    significant = [x if abs(x) > radius else Fraction(0) for x in ar]
    if any(abs(x) < radius * 2**bits for x in significant if x):
        return None
    size = sum(map(abs, polynomial))
    widest = (size + p * radius) ** 2
    slack = (widest - size**2) * max(map(abs, gamma)) + widest * slack
    covariances = filtered(polynomial, gamma, q + 1)
    if abs(covariances[0]) <= slack:
        return None
    require_variance(covariances[0], p, q)

    def method(problem: Problem, bits: int, _: Candidate | None) -> Candidate:
        unit = Fraction(2) ** (problem.exponent - bits)
        return Candidate([x // unit for x in solution.factor(bits).values], bits)

    wanted = bits + guard_bits([x for x in covariances if abs(x) > slack])
    try:
        found = certify(Problem(covariances, slack), wanted, method)
    except NoSolutionError as error:
        if error.cosine is not None and exact_spectrum(covariances, error.cosine) < -2 * (q + 1) * slack:
            raise
        return None
    return (replace(solution, ar=significant), found) if found else None

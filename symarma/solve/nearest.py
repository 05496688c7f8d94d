"""The valid covariance sequence nearest to a given one, in least squares.

Validity is a(ω)·R >= 0 for all ω, with a(ω) = (1, 2cos ω, ..., 2cos mω). That is a convex cone, so
R + Σ w_i a(ω_i) is the projection exactly when it is valid, the weights w_i are positive, and its
spectrum vanishes at each ω_i. Float64 finds those contact points, and Newton's method sharpens them. The
proof is by duality: for a valid x and any y = Σ w_i a(ω_i) with w_i ≥ 0, the projection is within
√(‖x - R - y‖² + 2x·y) of x.
"""

from collections.abc import Sequence
from fractions import Fraction

import mpmath
import numpy as np
from numpy.polynomial import chebyshev

from ..core.errors import NoSolutionError, PrecisionError
from ..core.numbers import exact_values
from ..core.progress import at_most
from ..core.types import Context, FloatArray, Vector
from ..numeric.balls import Ball, largest, widened
from ..numeric.elementary import cos, root_above
from ..numeric.linear import Matrix
from ..numeric.polynomials import cosine_sum, dot, from_poly, trim
from ..numeric.precision import lift, working
from ..numeric.roots import polynomial_roots
from ..proof.existence import cosine_polynomial, find_dips, unit_roots

_GRID_POINTS_PER_LAG = 512
_SOLVER_STEPS_PER_POINT = 100
_NEGLIGIBLE_WEIGHT = 1e-12
_NEWTON_STEPS = 100
_SETTLED_SHARE = 0.75  # of the working digits; the step after that would be rounding noise
_EXCHANGES_PER_LAG = 4
_ROUNDING_ALLOWANCE = 2**24  # in units of the last place
_FLAT_PRECISION_FACTOR = 3  # a flat contact costs digits
_DEGENERATE = (
    "the nearest valid covariances could not be found: their spectrum is too flat where it touches zero."
)

_EXCHANGE_SETTLED_SHARE = 2.0**-64  # to which the deepest dip must shrink

Contacts = dict[mpmath.mpf, mpmath.mpf]  # the weights, by the frequencies at which the spectrum touches zero


def _rough_contacts(ctx: Context, covariances: FloatArray) -> Contacts:
    """Project onto the constraints of a fine grid, and gather the weights at the minima."""
    from scipy.optimize import nnls

    m = len(covariances) - 1
    cosines = np.cos(np.linspace(0, np.pi, _GRID_POINTS_PER_LAG * m + 1))
    normals = (chebyshev.chebvander(cosines, m) * np.r_[1, [2] * m]).T
    weights, _ = nnls(normals, -covariances, maxiter=_SOLVER_STEPS_PER_POINT * len(cosines))
    minima = np.cos(find_dips([Fraction(r) for r in covariances + normals @ weights]).frequencies)
    totals = np.bincount(abs(cosines[:, None] - minima).argmin(axis=1), weights, len(minima))
    return {ctx.acos(x): ctx.mpf(total) for x, total in zip(minima, totals) if total > _NEGLIGIBLE_WEIGHT}


def _normal(ctx: Context, omega: mpmath.mpf, size: int) -> list[mpmath.mpf]:
    """a(ω)."""
    return [(2 if k else 1) * ctx.cos(k * omega) for k in range(size)]


def _moved(
    ctx: Context, covariances: Vector, contacts: Contacts
) -> tuple[list[mpmath.mpf], Matrix[mpmath.mpf]]:
    normals = [_normal(ctx, omega, len(covariances)) for omega in contacts]
    return [r + dot(contacts.values(), [a[k] for a in normals]) for k, r in enumerate(covariances)], normals


def _sharpen(
    ctx: Context, covariances: Sequence[mpmath.mpf], contacts: Contacts, margin: mpmath.mpf
) -> tuple[Contacts, list[mpmath.mpf]]:
    """Newton's method on f(ω_i) = f'(ω_i) = 0. Returns the contacts and the corrected sequence."""
    settled = not contacts
    for _ in at_most(_NEWTON_STEPS, "sharpening the nearest valid spectrum"):
        moved, normals = _moved(ctx, covariances, contacts)
        if settled:
            return contacts, moved
        count, bent = len(contacts), [k * k * x for k, x in enumerate(moved)]
        slopes = [[-2 * k * ctx.sin(k * omega) for k in range(len(moved))] for omega in contacts]
        rows = ctx.matrix(normals + slopes)
        jacobian = rows * rows.T  # without the terms in f'(ω_i), which vanish at the solution
        for i, w in enumerate(contacts.values()):
            jacobian[:, count + i] *= w
            jacobian[count + i, count + i] -= ctx.fdot(normals[i], bent)
        step = ctx.lu_solve(jacobian, -rows * ctx.matrix(moved))
        contacts = {omega + step[count + i]: w + step[i] for i, (omega, w) in enumerate(contacts.items())}
        settled = ctx.norm(step) < (margin / _ROUNDING_ALLOWANCE) ** _SETTLED_SHARE
    raise PrecisionError(_DEGENERATE)


def nearest_valid(ctx: Context, covariances: Sequence[Fraction]) -> list[Ball]:
    """Balls that hold the projection."""
    scale = max(map(abs, covariances))
    lifted = [lift(ctx, r / scale) for r in covariances]
    margin = ctx.eps * _ROUNDING_ALLOWANCE
    try:
        found, contacts = _verified(ctx, lifted, _rough_contacts(ctx, np.array(lifted, float)), margin)
    except (PrecisionError, ZeroDivisionError):
        with working(_FLAT_PRECISION_FACTOR * ctx.prec) as fine:
            lifted = [lift(fine, r / scale) for r in covariances]
            found, contacts = _verified(fine, lifted, precise_contacts(fine, lifted), margin)
    balls, weights = [Ball.of(x, ctx.prec) for x in found], exact_values(contacts.values())
    angles = [Ball.of(omega, ctx.prec) for omega in contacts]
    y = [dot([cos(k * omega) for omega in angles], weights) * (2 if k else 1) for k in range(len(found))]
    misfit = [x - r / scale - move for x, r, move in zip(balls, covariances, y)]
    reach = root_above(largest(dot(misfit, misfit) + 2 * dot(balls, y)))
    return [widened(x, reach) * scale for x in balls]


def _verified(
    ctx: Context, covariances: Sequence[mpmath.mpf], contacts: Contacts, margin: mpmath.mpf
) -> tuple[list[Fraction], Contacts]:
    """Sharpen and exchange the contacts until no weight is negative, and the sequence is exactly valid."""
    for _ in range(_EXCHANGES_PER_LAG * len(covariances)):
        contacts, moved = _sharpen(ctx, covariances, contacts, margin)
        if any(weight < 0 for weight in contacts.values()):
            del contacts[min(contacts, key=contacts.__getitem__)]
            continue
        moved[0] += margin
        result = exact_values(moved)
        try:
            unit_roots(trim(result))
        except NoSolutionError as error:
            contacts[ctx.acos(lift(ctx, error.cosine))] = ctx.zero
        else:
            return result, contacts
    raise PrecisionError(_DEGENERATE)


# The contact points of the nearest valid spectrum, in multiprecision.
#
# This is Lawson and Hanson's active-set method, fed with the spectrum's lowest points. It is slow, but
# needs no starting point, and sees dips that are too shallow or flat for float64.


def precise_contacts(ctx: Context, covariances: Sequence[mpmath.mpf]) -> Contacts:
    """The weights of the projection, gathered at the minima of its spectrum."""
    weights: Contacts = {}
    minima = _minima(ctx, covariances)
    depth = -min(0, *(cosine_sum(covariances, x) for x in minima))
    # A shallow dip may hide contacts that close together.
    negligible = -depth * min(depth, _EXCHANGE_SETTLED_SHARE)
    moved = list(covariances)
    for _ in at_most(ctx.prec, "finding the nearest valid spectrum"):
        before = weights
        for x in minima:
            if cosine_sum(moved, x) < negligible:
                weights = _project(ctx, covariances, {ctx.acos(x): ctx.zero} | weights)
                moved, _ = _moved(ctx, covariances, weights)
        if weights == before:
            break
        minima = _minima(ctx, moved)
    gathered: Contacts = {}
    for x, weight in weights.items():
        _, nearest = min((abs(ctx.cos(x) - y), ctx.acos(y)) for y in minima)
        gathered[nearest] = gathered.get(nearest, 0) + weight
    return gathered


def _minima(ctx: Context, covariances: Sequence[mpmath.mpf]) -> list[mpmath.mpf]:
    slope = from_poly(cosine_polynomial(exact_values(covariances)).diff())
    turning = [r.real for r in polynomial_roots(slope, ctx.prec // 2) if not r.imag and abs(r.real) < 1]
    points = sorted(lift(ctx, x) for x in (-1, 1, *turning))
    values = [ctx.inf, *(cosine_sum(covariances, x) for x in points), ctx.inf]
    return [x for k, x in enumerate(points) if values[k + 1] <= min(values[k], values[k + 2])]


def _project(ctx: Context, covariances: Sequence[mpmath.mpf], weights: Contacts) -> Contacts:
    """Move towards the weights that make the spectrum vanish at every point; drop those that reach zero."""
    while weights:
        normals = ctx.matrix([_normal(ctx, x, len(covariances)) for x in weights])
        goal = dict(zip(weights, ctx.lu_solve(normals * normals.T, -normals * ctx.matrix(covariances))))
        blocking = [(w / (w - goal[x]), x) for x, w in weights.items() if goal[x] < 0]
        if not blocking:
            return goal
        share, dropped = min(blocking)
        weights = {x: w + share * (goal[x] - w) for x, w in weights.items() if x != dropped}
    return weights

import random
from fractions import Fraction as F
from functools import partial
from importlib.util import find_spec
from math import lcm

import mpmath
import numpy as np

import symarma as sa

from ..support import agrees, covariances, from_partials
from .timing import RACE as HEADER  # noqa: F401
from .timing import best_time, race

_TURNS = 300


def problem(m):
    """A known factor with six decimals, as a table would give it."""
    chance = random.Random(m)
    p = [
        F(round(x * 10**6), 10**6)
        for x in from_partials([F(chance.uniform(-1, 1) / m**0.5) for _ in range(m)])
    ]
    return p, covariances(p)


def by_polyroots(r, digits):
    with mpmath.workdps(digits + 5):
        r = [mpmath.mpmathify(x) for x in r]
        shape = [1]
        for z in mpmath.polyroots(r[:0:-1] + r, maxsteps=500, extraprec=30):
            if abs(z) < 1:
                shape = [a - z * b for a, b in zip([*shape, 0], [0, *shape])]
        shape = [x.real for x in shape]
        scale = mpmath.sqrt(r[0] / mpmath.fdot(shape, shape))
        return [scale * x for x in shape]


def by_flint(r, digits):
    import flint

    flint.ctx.dps = digits + 15
    denominator = lcm(*(x.denominator for x in r))
    roots = flint.fmpz_poly([int(x * denominator) for x in r[:0:-1] + r]).complex_roots()
    shape = [x.real for x in flint.acb_poly.from_roots([z for z, _ in roots if abs(z) < 1]).coeffs()[::-1]]
    scale = (flint.arb(r[0].numerator) / r[0].denominator / sum(x * x for x in shape)).sqrt()
    return [scale * x for x in shape]


def by_numpy_roots(r):
    roots = np.roots(np.r_[r[:0:-1], r])
    shape = np.poly(roots[abs(roots) < 1]).real
    return shape * np.sqrt(r[0] / (shape @ shape))


def single(m, digits, name, peer, target):
    p, r = problem(m)
    ours, work = partial(sa.factorize, r, digits), f"m = {m}, {digits:,} digits"
    assert agrees(ours().coefficients, p, digits)
    if peer is by_flint and not find_spec("flint"):
        return race(work, name, best_time(ours), "not installed")
    assert agrees(
        [F(x.mid().str(digits + 9, radius=False)) if peer is by_flint else x for x in peer(r, digits)],
        p,
        digits,
    )
    return race(work, name, best_time(ours), best_time(partial(peer, r, digits)), target)


def batch(description, roots, target):
    p = np.array([np.poly(row).real for row in roots])
    r = np.stack([(p[:, : 6 - k] * p[:, k:]).sum(axis=1) for k in range(6)], axis=1)
    found = sa.factorize_many(r)
    assert (
        found.ok.all()
        and abs(found.coefficients - p).max() < 1e-6
        and abs(by_numpy_roots(r[0]) - p[0]).max() < 1e-6
    )
    theirs = best_time(lambda: [by_numpy_roots(row) for row in r])
    return race(
        f"100,000 problems, m = 5, {description}",
        "`numpy.roots` loop",
        best_time(lambda: sa.factorize_many(r)),
        theirs,
        target,
    )


def in_floats(work, problems, target=None):
    arrays = [np.array(r, dtype=float) for r in problems]
    # Taking turns keeps a drift in the machine's speed out of the ratio.
    rounds = max(_TURNS // len(arrays), 1)
    times = [
        [
            [best_time(partial(solve, r), 1 / _TURNS) for solve in (sa.factorize, by_numpy_roots)]
            for r in arrays
        ]
        for _ in range(rounds)
    ]
    ours, theirs = np.min(times, axis=0).mean(axis=0)
    return race(work, "`numpy.roots`, no proof", ours, theirs, target)


def rows():
    yield single(5, 50, "`mpmath.polyroots`", by_polyroots, 15)
    yield single(20, 100, "`mpmath.polyroots`", by_polyroots, 200)
    for m, digits, target in ((5, 50, 2), (20, 100, 3), (50, 100, 3), (5, 4000, 3)):
        yield single(m, digits, "python-flint `complex_roots`", by_flint, target)
    generator = np.random.default_rng(0)
    pairs = (
        0.9 * np.sqrt(generator.random((100_000, 2))) * np.exp(1j * np.pi * generator.random((100_000, 2)))
    )
    yield batch(
        "roots uniform in the disc of radius 0.9",
        np.c_[pairs, pairs.conj(), generator.uniform(-0.9, 0.9, 100_000)],
        100,
    )
    yield batch("real roots in (−0.9, 0.9), often clustered", generator.uniform(-0.9, 0.9, (100_000, 5)), 100)
    yield in_floats("one problem, m = 5, float64", [problem(5)[1]], 1)
    for reach in (0.5, 1):
        models = [from_partials([F(x) for x in row]) for row in generator.uniform(-reach, reach, (100, 5))]
        yield in_floats(
            f"the same, mean of 100 with partial correlations to ±{reach}", map(covariances, models)
        )
    exact = problem(5)[1]
    yield race(
        'm = 5, 4,000 digits, `method="roots"`', "", best_time(lambda: sa.factorize(exact, 4000, "roots")), ""
    )

"""Starting points for the iterative estimators.

An AR(p) has 2, and 2p more if they disagree. ARMA(1,1), (2,2) and (3,3) have 13, 31 and 35, and two more from
1000 values on. Past 12 coefficients there are no planted pairs or random points, which leaves 5.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np

from ...core.errors import NoSolutionError
from ...core.types import FloatArray
from ...likelihood.batched import delayed
from ...numeric.levinson import partials_of_rows, roots_within
from .coordinates import Coordinates

_REGRESSION_LENGTH = 20_000
_WIDE_ORDER = 12  # past this many parameters, the starts are few
_RANK_TOLERANCE = 1e-13
_LARGEST_RADIUS = 0.999  # of a start's characteristic roots
_USUAL_RADIUS = 0.99
_TINY_ROOT = 1e-100  # stands in for zero as a divisor
_EDGE = 1 - 1e-5

# The planted pairs of nearly cancelling roots.
_REAL_RADII = (0.9, 0.99)  # and the largest radius, if the series is long enough to resolve it
_COMPLEX_RADIUS = 0.95
_FREQUENCIES = 12
_OUTERMOST = 0.2  # of the spacing: two sharper pairs lie this near to frequencies 0 and π
_MA_RADIUS_POWER = 0.8  # puts the MA root a little nearer the circle than the AR root

_RANDOM_STARTS = 2  # for each parameter
_RANDOM_REACH = 1.3  # in the coordinates

# Tied or fixed lags.
_REACHES = (1, 0.3, 2, 0.1, 5, 20)
_DRAWS = 500  # for each reach
_SCATTERED_STARTS = 8  # for each parameter


class _Pair(NamedTuple):
    """An AR and an MA factor of one period: the places of their coordinates."""

    period: int
    ar: list[int]
    ma: list[int]


def _regress(y: FloatArray, rows: FloatArray) -> FloatArray:
    return np.linalg.lstsq(rows @ rows.T, rows @ y, rcond=_RANK_TOLERANCE)[0].astype(float)


def hannan_rissanen(
    x: FloatArray, p: int, q: int, period: int, long_order: int | None = None
) -> tuple[FloatArray, FloatArray]:
    """Regress on past values, and on the shocks that a long autoregression leaves."""
    x = x[:_REGRESSION_LENGTH]
    cycles = max(len(x) // period, 1)
    order = min(long_order or max(int(np.log(cycles) ** 2 / 2), 2 * max(p, q)), cycles // 4) if q else 0
    skip = period * max(order + q, p)
    if len(x) <= skip:
        return np.zeros(p), np.zeros(q)
    lags = period * np.arange(1, max(order, p, q) + 1)
    past, known = delayed(x, lags), period * order
    shocks = x - _regress(x[known:], past[:order, known:]) @ past[:order]
    found = _regress(x[skip:], np.concatenate([past[:p], delayed(shocks, lags[:q])])[:, skip:])
    return found[:p], found[p:]


def _pulled_inside(ar: FloatArray, radius: float) -> FloatArray:
    """The polynomial with its characteristic roots reflected, and then held within the radius."""
    if roots_within(ar[None], radius)[0]:
        return ar
    roots = np.roots([1, *-ar])
    sizes = np.maximum(abs(roots), _TINY_ROOT)
    return -np.poly(roots / sizes * np.minimum(np.minimum(sizes, 1 / sizes), radius))[1:].real.astype(float)


def _placed(base: FloatArray, pair: _Pair, ar: FloatArray, minus_ma: FloatArray) -> FloatArray:
    """Copies of ``base``, with the pair's coordinates set from rows of coefficients."""
    points = np.tile(base, (len(ar), 1))
    for places, rows, inverse in ((pair.ar, ar, np.arctanh), (pair.ma, minus_ma, np.arcsin)):
        partials = np.fmin(np.fmax(partials_of_rows(rows), -_EDGE), _EDGE)
        points[:, places] = inverse(partials)
    return points


def _guess(base: FloatArray, pair: _Pair, ar: FloatArray, ma: FloatArray, radius: float) -> FloatArray:
    return _placed(base, pair, _pulled_inside(ar, radius)[None], _pulled_inside(-ma, radius)[None])


def _pairs(coordinates: Coordinates) -> list[_Pair]:
    pairs: dict[tuple[int, int], _Pair] = {}
    seen: Counter[tuple[str, int]] = Counter()
    for side, period, own, _ in coordinates.factors:
        pair = pairs.setdefault((period, seen[side, period]), _Pair(period, [], []))
        (pair.ar if side == "ar" else pair.ma).extend(range(own.start, own.stop))
        seen[side, period] += 1
    return list(pairs.values())


def plain_starts(coordinates: Coordinates, x: FloatArray) -> FloatArray:
    """Two regression estimates, and white noise."""
    starts = np.zeros((3, coordinates.size))
    for pair in _pairs(coordinates):
        orders = len(pair.ar), len(pair.ma), pair.period
        starts[0] = _guess(starts[0], pair, *hannan_rissanen(x, *orders), _LARGEST_RADIUS)
        if coordinates.is_ma.any():
            starts[1] = _guess(starts[1], pair, *hannan_rissanen(x, *orders, 2 * len(pair.ma)), _USUAL_RADIUS)
    return starts if coordinates.is_ma.any() else starts[::2]


def _planted(base: FloatArray, pair: _Pair, x: FloatArray, degree: int) -> FloatArray:
    if degree == 1:
        real = _REAL_RADII + (_LARGEST_RADIUS,) * (len(x) * (1 - _LARGEST_RADIUS) > 1)
        radii, cosines = np.repeat(real, 2), np.tile([1, -1], len(real))
    else:
        places = np.array([*np.arange(_FREQUENCIES) + 0.5, _OUTERMOST, _FREQUENCIES - _OUTERMOST])
        cosines = np.cos(np.pi * places / _FREQUENCIES)
        radii = np.repeat([_COMPLEX_RADIUS, _USUAL_RADIUS], [_FREQUENCIES, 2])

    def product(smaller: FloatArray, sizes: FloatArray) -> FloatArray:
        factors = np.array([sizes**0, -degree * sizes * cosines, sizes**2][: degree + 1]).T
        polynomial = np.concatenate([[1], -_pulled_inside(smaller, _LARGEST_RADIUS), np.zeros(degree)])
        return -(factors @ delayed(polynomial, np.arange(degree + 1)))[:, 1:]

    ar, ma = hannan_rissanen(x, len(pair.ar) - degree, len(pair.ma) - degree, pair.period)
    return _placed(base, pair, product(ar, radii), product(-ma, radii**_MA_RADIUS_POWER))


def further_starts(coordinates: Coordinates, x: FloatArray, base: FloatArray) -> FloatArray:
    """Starts for a likelihood with many maxima, as that of a model with more parameters than it needs.

    Its maxima are a smaller model times an AR and an MA factor that nearly cancel, placed where the
    periodogram happens to have a peak or a trough. So such pairs are planted all round the circle, for one
    period at a time, with the other factors as in ``base``.
    """
    is_wide, starts = coordinates.size <= _WIDE_ORDER, []
    for pair in _pairs(coordinates):
        p, q = len(pair.ar), len(pair.ma)
        starts += [_planted(base, pair, x, degree) for degree in (1, 2) if is_wide and degree <= min(p, q)]
        if p and q:
            starts.append(
                _guess(base, pair, hannan_rissanen(x, p, 0, pair.period)[0], np.zeros(q), _USUAL_RADIUS)
            )
        if q:
            starts.append(
                _guess(base, pair, np.zeros(p), hannan_rissanen(x, 0, q, pair.period)[1], _USUAL_RADIUS)
            )
    shape = _RANDOM_STARTS * coordinates.size * is_wide, coordinates.size
    return np.concatenate([*starts, np.random.default_rng(0).uniform(-_RANDOM_REACH, _RANDOM_REACH, shape)])


def scattered_starts(coordinates: Coordinates) -> FloatArray:
    """For tied or fixed lags: zero and random points, those of them that the coordinates admit."""
    generator, wanted = (
        np.random.default_rng(0),
        _SCATTERED_STARTS * min(coordinates.size, _WIDE_ORDER // 2) + 1,
    )
    starts = np.zeros((1, coordinates.size))
    for reach in _REACHES:
        starts = np.concatenate([starts, generator.uniform(-reach, reach, (_DRAWS, coordinates.size))])
        starts = starts[coordinates.admits(coordinates.coefficients(starts).entries)]
        if len(starts) >= wanted:
            break
    if not len(starts):
        raise NoSolutionError(
            "no values of the parameters were found that make the model stationary and invertible.",
            advice="Check its fixed coefficients.",
        )
    return starts[:wanted]

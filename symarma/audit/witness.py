"""The search for a witness: inputs that round to the given ones and produce a printed number.

Nothing here has to be trusted. The judge checks the point that is found, and a miss proves nothing.
"""

import random
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import zip_longest

# In units of the inputs' rounding: each coordinate runs from -1 to 1, and 0 is the number as given.
Point = tuple[Fraction, ...]

_RANDOM_POINTS = 24
_RANDOM_GRID = 16  # random coordinates are multiples of 1/16
_RESTARTS = 2  # walks that start from the best random points
_LEGS = 4  # segments in one walk
_PROBE = Fraction(1, 64)  # the step that tells which way is downhill
_SEGMENT_STEPS = 40
_LAST_UNBRACKETED_STEP = 13  # a segment is given up if the gap has not changed sign by then
_SHARE_DENOMINATOR = 2**40
_POSITION_DENOMINATOR = 2**200


@dataclass(frozen=True)
class WitnessSearch:
    """Looks for a point at which ``hit`` is true.

    ``gap`` guides it: the computed value less the printed one, or None where there is no such number.
    ``slopes`` are those of the gap along each axis. Where it gives None, they are probed for.
    """

    hit: Callable[[Point], bool]
    gap: Callable[[Point], Fraction | None]
    slopes: Callable[[Point], list[Fraction] | None] = lambda point: None

    def find(self, start: Point) -> Point | None:
        """Walk downhill from the start; then try points at random, and walk from the best of them."""
        if found := self._walk(start):
            return found
        points = _random_points(len(start))
        for point in points:
            if self.hit(point):
                return point
        distances = {point: abs(gap) for point in points if (gap := self.gap(point)) is not None}
        for point in sorted(distances, key=distances.__getitem__)[:_RESTARTS]:
            if found := self._walk(point):
                return found
        return None

    def _walk(self, point: Point) -> Point | None:
        for _ in range(_LEGS):
            gap = self.gap(point)
            if gap is None:
                return None
            known = self.slopes(point)
            slopes = known or [self._probed_slope(point, gap, axis) for axis in range(len(point))]
            # Each coordinate that has a slope moves to the end of its range that lies downhill.
            corner = tuple(
                Fraction(-1 if s * gap > 0 else 1) if s and gap else x for x, s in zip_longest(point, slopes)
            )
            if corner == point:
                return None
            # Where points are too costly to probe, the first goes where the slopes say that the gap closes.
            change = sum(slope * (end - start) for slope, start, end in zip(slopes, point, corner))
            first = Fraction(float(min(-gap / change, Fraction(1)))) if known else Fraction(1)
            point = self._along(point, gap, corner, first)
            if self.hit(point):
                return point
        return None

    def _probed_slope(self, point: Point, gap: Fraction, axis: int) -> Fraction:
        step = -_PROBE if point[axis] > 0 else _PROBE
        probed = self.gap(moved(point, axis, point[axis] + step))
        return Fraction(0) if probed is None else (probed - gap) / step

    def _along(self, start: Point, start_gap: Fraction, end: Point, position: Fraction) -> Point:
        """The point of the segment at which the printed value is met, or else the best one seen.

        Positions run from 0 at the start to 1 at the end, and the given one is tried first. The gap has its
        first sign at ``near``; ``far_gap`` is None until it is seen with the other sign at ``far``.
        """
        best = start
        near, near_gap = Fraction(0), start_gap
        far, far_gap = Fraction(1), None
        for step in range(_SEGMENT_STEPS):
            point = tuple(a + position * (b - a) for a, b in zip(start, end))
            if self.hit(point):
                return point
            gap = self.gap(point)
            if gap is not None and gap * start_gap <= 0:
                far, far_gap = position, gap
            elif gap is not None and abs(gap) < abs(near_gap):
                near, near_gap = position, gap
                best = point
            else:
                far, far_gap = position, None
            if near == far or (far_gap is None and step >= _LAST_UNBRACKETED_STEP):
                break
            position = near + _share(step, near_gap, far_gap) * (far - near)
            position = position.limit_denominator(_POSITION_DENOMINATOR)
        return best


def moved(point: Point, index: int, coordinate: Fraction) -> Point:
    """The point with one coordinate replaced."""
    return (*point[:index], coordinate, *point[index + 1 :])


def _share(step: int, near_gap: Fraction, far_gap: Fraction | None) -> Fraction:
    """How far into the bracket to look: by the secant, but every third step halves, so it cannot stall."""
    if far_gap is None or step % 3 == 2:
        return Fraction(1, 2)
    return Fraction(float(near_gap / (near_gap - far_gap))).limit_denominator(_SHARE_DENOMINATOR)


def _random_points(dimension: int) -> list[Point]:
    """The same points on every run. Two in three are corners, where the extremes usually lie."""
    chance = random.Random(0)

    def coordinate(is_corner: bool) -> float:
        return (
            chance.choice((-1, 1))
            if is_corner
            else chance.randint(-_RANDOM_GRID, _RANDOM_GRID) / _RANDOM_GRID
        )

    return [tuple(Fraction(coordinate(k % 3 > 0)) for _ in range(dimension)) for k in range(_RANDOM_POINTS)]

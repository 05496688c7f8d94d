"""A likelihood whose cost does not grow with the series, to scout for the maxima of a long one.

It is Whittle's approximation on a periodogram averaged over bands. The series is whitened first by a good
model, whose spectrum is then put back, so that strong peaks do not leak into the other bands.
"""

import numpy as np

from ...core.types import FloatArray
from .coordinates import Coordinates

_BANDS = 512
_BANDS_PER_LAG = 16


class Whittle:
    def __init__(self, coordinates: Coordinates, point: FloatArray, x: FloatArray) -> None:
        from scipy.signal import lfilter

        (p, q), n = coordinates.parametrization.order, len(x)
        # The bands narrow towards frequencies 0 and π, where a real root makes a sharp peak or trough.
        grid = np.linspace(0, np.pi, max(_BANDS, _BANDS_PER_LAG * max(p, q)) + 1)
        edges = np.unique(np.rint(n * (1 - np.cos(grid)) / 2).astype(int))
        self.coordinates, self.n, self.shares = coordinates, n, np.diff(edges) / n
        angles = np.outer(np.arange(1, max(p, q) + 1), np.pi * (edges[:-1] + edges[1:]) / (2 * n))
        waves = np.exp(1j * angles)
        self.waves = -waves[:p], waves[:q]
        model = coordinates.coefficients(point[None]).entries
        shocks = lfilter([1, *-model[0, :p]], [1, *model[0, p:]], x)[p:]
        power = abs(np.fft.rfft(shocks, 4 * n)[1::2]) ** 2  # midway between the multiples of π/n
        ar, ma = self._responses(model[0])
        self.power = np.add.reduceat(power, edges[:-1]) * abs(ma / ar) ** 2

    def _responses(self, coefficients: FloatArray) -> list[np.ndarray]:
        """Φ and Θ in each band."""
        p = self.coordinates.p
        return [1 + x @ waves for x, waves in zip((coefficients[..., :p], coefficients[..., p:]), self.waves)]

    def __call__(self, points: FloatArray) -> tuple[FloatArray, FloatArray]:
        coefficients, derivatives = self.coordinates.coefficients(points)
        ar, ma = self._responses(coefficients)
        gain = abs(ar / ma) ** 2
        level = gain @ self.power
        costs = self.n / 2 * (np.log(level) - np.log(gain) @ self.shares)
        excess = self.n * (gain * self.power / level[:, None] - self.shares)
        by_ar, by_ma = ((excess / side @ waves.T).real for side, waves in zip((ar, ma), self.waves))
        gradients = (derivatives @ np.hstack([by_ar, -by_ma])[:, :, None])[:, :, 0]
        usable = np.isfinite(costs + gradients.sum(axis=1))
        costs[~usable], gradients[~usable] = np.inf, 0
        return costs, gradients

"""Filters for many models at once. A polynomial is a row, lowest power first."""

import numpy as np
import scipy  # loads its subpackages at their first use

from ...core.types import FloatArray

_LARGEST_BAND = 3000  # entries for one model; past this, a call for each model costs less


class InverseFilter:
    """Divides series[c, s] by polynomials[s], from rest. The input may be overwritten."""

    def __init__(self, polynomials: FloatArray, length: int) -> None:
        self.polynomials, self.width, self.band = polynomials, polynomials.shape[1], None
        if self.width > 1 and length * self.width <= _LARGEST_BAND:
            # All the models make one block-diagonal banded system.
            band = polynomials.repeat(length, axis=0).reshape(-1, length, self.width)
            for lag in range(1, self.width):
                band[:, -lag:, lag] = 0
            self.band = band.reshape(-1, self.width).T

    def __call__(self, series: FloatArray, backwards: bool = False) -> FloatArray:
        if self.band is not None:
            right = series.reshape(len(series), -1).T
            solved: FloatArray = scipy.linalg.lapack.dtbtrs(self.band, right, "L", "NT"[backwards], "U", 1)[0]
            return solved.T.reshape(series.shape)
        if self.width > 1:
            ordered = series[:, :, ::-1] if backwards else series
            for s, polynomial in enumerate(self.polynomials):
                ordered[:, s] = scipy.signal.lfilter([1.0], polynomial, ordered[:, s])
        return series


def windows(series: FloatArray, count: int, start: int) -> FloatArray:
    """A view in which [..., lag, t] is series[..., start + t - lag]. The series must be contiguous."""
    *outer, step = series.strides
    shape = (*series.shape[:-1], count, series.shape[-1] - start)
    return np.ndarray(shape, float, series, start * step, (*outer, -step, step))


def delayed(row: FloatArray, lags: np.ndarray) -> FloatArray:
    """A row for each lag, with zeros before the series starts."""
    longest = int(lags.max(initial=0))
    return np.asarray(windows(np.concatenate([np.zeros(longest), row]), longest + 1, longest)[lags])

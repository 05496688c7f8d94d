"""Equations derived with sympy from the definition of the model."""

from .eliminant import eliminant
from .estimators import ar1_likelihood, moment_estimator
from .properties import autocorrelation, autocovariance, invertibility, spectral_density, stationarity
from .reduced_form import reduced_form
from .systems import moments, yule_walker
from .variance_eliminant import variance_eliminant

__all__ = [
    "ar1_likelihood",
    "autocorrelation",
    "autocovariance",
    "eliminant",
    "invertibility",
    "moment_estimator",
    "moments",
    "reduced_form",
    "spectral_density",
    "stationarity",
    "variance_eliminant",
    "yule_walker",
]

"""Derive, solve and verify the equations of ARMA processes.

Names load on first use, so importing the package costs next to nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .core.errors import (
    InputError,
    LimitError,
    NoSolutionError,
    NotStationaryError,
    PrecisionError,
    SymarmaError,
)

__version__ = "0.1.0"

_HOMES = {
    "ARMA": "process.model",
    "factorize": "solve.factorize",
    "factorize_all": "solve.all_factors",
    "factorize_approximate": "solve.approximate",
    "factorize_exact": "solve.exact",
    "factorize_many": "solve.batch",
    "identify": "estimate.identify",
}
_MODULES = {"derive": "derive"}


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        value = import_module(f".{_MODULES[name]}", __name__)
    elif name in _HOMES:
        value = getattr(import_module(f".{_HOMES[name]}", __name__), name)
    else:
        raise AttributeError(f"module 'symarma' has no attribute {name!r}")
    globals()[name] = value
    return value

"""Estimates with every digit proved, and enclosures of the objective at a point."""

from .objective import Evaluation, Objective
from .optimum import check_limits, prove

__all__ = ["Evaluation", "Objective", "check_limits", "prove"]

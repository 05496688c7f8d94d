"""What is proved about a printed fit: the digits of its maximum, or that it is not stationary."""

from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from math import comb

from ...core.errors import InputError, LimitError, NotStationaryError, PrecisionError
from ...core.numbers import exact
from ...likelihood.design import Design, Maximum
from ...likelihood.enclosed import EnclosedObjective
from ...numeric.affine import Unresolved, hull
from ...proof.optimum import prove
from ...proof.variation import evaluations
from ..arithmetic.enclosures import stable
from .table import Ends

_WORK = 15_000_000  # multiplications for one proof's stencils: a few seconds. A count, so verdicts never vary
_BITS = 128


def proved_maximum(design: Design, method: str, point: Maximum, digits: int) -> dict[str, Fraction]:
    """The estimates by name, and the likelihood. Empty at a boundary, on a flat ridge, or past the budget."""
    if evaluations(design.size) * EnclosedObjective(design, method).work(_BITS) > _WORK:
        return {}
    with suppress(InputError, LimitError, NotStationaryError, PrecisionError, ZeroDivisionError):
        proof = prove(design, method, point.vector[: design.size], digits)
        return dict(
            zip((*design.names, "loglikelihood"), map(exact, (*proof.estimates, proof.loglikelihood)))
        )
    return {}


def impossible_places(design: Design, cell: Mapping[int, Ends]) -> set[int]:
    """AR coefficients that no stationary model has: that of lag k among p is below the binomial C(p, k)."""
    found = set()
    for span in design.parametrization.places("ar"):
        for lag, place in enumerate(range(span.start, span.stop), start=1):
            low, high = cell.get(place, (0, 0))
            if max(low, -high) >= comb(span.stop - span.start, lag):
                found.add(place)
    return found


def is_never_stationary(design: Design, cell: Mapping[int, Ends]) -> bool:
    """Whether a partial correlation is at least 1 in size throughout a complete cell."""
    ends = (cell[place] for place in range(design.size))
    with suppress(Unresolved, ZeroDivisionError):
        both = design.parametrization.coefficients(
            *(hull(low, high) if low < high else low for low, high in ends)
        )
        return not stable(both[: design.parametrization.order[0]])
    return False

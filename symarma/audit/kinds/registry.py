"""The register of claim kinds, and the terms in which a kind states its quantities.

A kind is a function from a claim to its results, entered in ``KINDS``. Most kinds compare printed
numbers with computed ones, and leave the judging to ``numeric.kind``.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import cast

from ...core.types import Scalar, Vector
from ..claims.file import Claim
from ..results import Result

UNKNOWN = cast(Scalar, None)  # an entry of a list that would cost too much to compute


KINDS: dict[str, Callable[[Claim], list[Result]]] = {}


@dataclass(frozen=True)
class Endless:
    """A list that is computed only as far as it is printed.

    ``upto`` takes the last lag wanted. So does ``products``, which counts any work that the number of
    rounded inputs does not tell of.
    """

    upto: Callable[[int], Vector]
    products: Callable[[int], int] = lambda last: 0


@dataclass(frozen=True)
class Unordered:
    """Roots (in the form of ``from_roots``), or their moduli, which a paper may list in any order."""

    compute: Callable[[], Sequence[Vector]]


Quantity = Callable[[], Scalar | bool | Vector] | Endless | Unordered
Quantities = dict[str, Quantity]
# The definitions of one quantity, by names that complete "It is computed ...". The usual one is first, and
# only it may have the empty name.
Defined = dict[str, Quantity]
Offered = Mapping[str, Quantity | Defined]


def resolved(offered: Offered, name: str = "") -> Quantities:
    """Each quantity by its definition of this name, or else by its first."""
    return {
        key: x.get(name, next(iter(x.values()))) if isinstance(x, dict) else x for key, x in offered.items()
    }


def joined(*phrases: str) -> str:
    """The name of a definition, from its parts."""
    return ", ".join(filter(None, phrases))

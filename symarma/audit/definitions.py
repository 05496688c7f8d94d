"""Quantities that books and programs define in more than one way."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from .kinds.registry import Quantities, Quantity


class Definition(NamedTuple):
    """``name`` completes "It is computed ...". ``software`` lists the programs known to use it."""

    name: str
    quantity: Quantity
    software: tuple[str, ...] = ()


@dataclass(frozen=True)
class Defined:
    """The definitions of one quantity, the usual one first. Their names differ, and only it may have none."""

    definitions: Sequence[Definition]

    def used_by(self, software: str | None) -> Sequence[Definition]:
        """All of them, unless this software is known to use some."""
        return [each for each in self.definitions if software in each.software] or self.definitions


Offered: TypeAlias = Mapping[str, Quantity | Defined]


def resolved(offered: Offered, software: str | None, name: str | None = None) -> Quantities:
    """Each quantity by its definition of this name, or else by its first."""
    quantities = {}
    for key, quantity in offered.items():
        if isinstance(quantity, Defined):
            choices = quantity.used_by(software)
            quantity = next((each for each in choices if each.name == name), choices[0]).quantity
        quantities[key] = quantity
    return quantities


def joined(*phrases: str) -> str:
    """The name of a definition, from its parts."""
    return ", ".join(filter(None, phrases))

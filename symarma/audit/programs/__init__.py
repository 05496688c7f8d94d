"""The profiles of programs: which definitions each one prints by. They are declared in profiles.toml."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib import resources

OWN = "symarma"


@dataclass(frozen=True, eq=False)
class Profile:
    """``options`` holds what the program may do, by topic. ``rounding`` is its relative error in a sum."""

    title: str
    options: Mapping[str, list[str]]
    names: list[str]
    methods: list[str]
    tested: bool
    stray: float
    rounding: float = 1e-8
    has_relative_steps: bool = False  # in its numerical Hessian
    leaves_mean: bool = False  # its optimiser often leaves the mean near its start
    needs_likelihood: bool = False  # without a printed one, it would excuse misprinted coefficients


@cache
def profiles(method: str) -> list[Profile]:
    """In the order in which they are tried."""
    declared = tomllib.loads((resources.files(__package__) / "profiles.toml").read_text(encoding="utf-8"))
    found = []
    for title, own in declared.items():
        settings = {}
        for layer in (declared[OWN], declared.get(own.get("like", ""), {}), own):
            settings.update(layer | layer.get(method, {}))
        facts = {key: settings.pop(key) for key in Profile.__annotations__ if key in settings}
        found.append(Profile(title, {key: x for key, x in settings.items() if isinstance(x, list)}, **facts))
    return found

"""Programs written against a release keep working."""

import json

import pytest

from .interface import describe
from .support import ROOT


def accepts(now, released):
    """Whether every call that suited the released parameters still means the same."""
    if released is None or now is None:
        return now == released
    now, released = ([p for p in each if not p["name"].startswith("_")] for each in (now, released))
    by_name = {p["name"]: p for p in now}
    positional = [p["name"] for p in released if p["kind"].startswith("POSITIONAL")]
    kept = all(
        (new := by_name.get(old["name"]))
        and old["kind"] in (new["kind"], "KEYWORD_ONLY")
        and old.get("default", new.get("default")) == new.get("default")
        for old in released
    )
    known = {p["name"] for p in released}
    optional = all("default" in p or p["kind"].startswith("VAR") for p in now if p["name"] not in known)
    return bool(kept and optional and [p["name"] for p in now[: len(positional)]] == positional)


def broken(now, released):
    found = []
    groups = [("", now["names"], released["names"])]
    groups += [(f"{name}.", now["results"][name], old) for name, old in released["results"].items()]
    for prefix, new, old in groups:
        found += [prefix + name for name in old if name not in new or not accepts(new[name], old[name])]
    for section in ("errors", "flags", "json"):
        for name, old in released[section].items():
            found += [f"{name}: {item}" for item in old if item not in now[section].get(name, ())]
    return found


def test_released_interfaces_hold():
    now, files = describe(), sorted((ROOT / "tests" / "released").glob("*.json"))
    assert files
    for path in files:
        assert broken(now, json.loads(path.read_text(encoding="utf-8"))) == []


A, B = ({"name": name, "kind": "POSITIONAL_OR_KEYWORD", "default": "1"} for name in "ab")


@pytest.mark.parametrize(
    "now, fine",
    [
        ([A, B, {**A, "name": "c"}], True),
        ([B, A], False),
        ([A], False),
        ([A, {**B, "default": "2"}], False),
        ([A, {**B, "kind": "KEYWORD_ONLY"}], False),
        ([A, B, {"name": "c", "kind": "KEYWORD_ONLY"}], False),
        (None, False),
    ],
)
def test_what_counts_as_a_break(now, fine):
    assert accepts(now, [A, B]) == fine

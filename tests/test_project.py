"""The shape of the package, and the examples in its manual."""

import doctest
import importlib
import pkgutil
import re
import subprocess
import sys
from importlib import import_module

import pytest

import symarma as sa

from .benchmarks.__main__ import GROUPS
from .manual import FLAGS, PAGES, TUTORIALS, pictures, run_examples


def test_public_names_resolve_and_load_lazily():
    assert all(getattr(sa, name) for name in sa.__all__)
    script = "import sys, symarma.cli; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout.split()
    assert not {"numpy", "sympy", "scipy"} & set(loaded)


def test_docstring_examples():
    names = [
        module.name
        for module in pkgutil.walk_packages(sa.__path__, "symarma.")
        if "__main__" not in module.name
    ]
    results = [doctest.testmod(importlib.import_module(name), optionflags=FLAGS) for name in names]
    assert sum(r.attempted for r in results) > 10 and not any(r.failed for r in results)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_manual(page, tmp_path, monkeypatch):
    """Links lead somewhere, examples run as shown, and a tutorial's code draws its pictures."""
    monkeypatch.chdir(tmp_path)
    text = page.read_text(encoding="utf-8")
    for target in re.findall(r"\]\(([^):#]+)(?:#[^)]*)?\)", text):
        assert (page.parent / target).exists(), f"broken link: {target}"
    run_examples(page)
    if page in TUTORIALS:
        assert pictures(page) and all((tmp_path / name).exists() for name in pictures(page))


def test_the_benchmarks_can_be_imported():
    for name in GROUPS:
        assert callable(import_module(f"tests.benchmarks.{name}").rows)

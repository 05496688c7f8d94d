"""Imports point down the list of packages, and never go round in a circle."""

import ast
from graphlib import CycleError, TopologicalSorter

import pytest

from .support import ROOT

LAYERS = """core numeric algebra notation io likelihood proof derive solve
process vector statistics estimate report audit cli""".split()


# `Fit.report` is the way to a report, and loads that package when it is called.
REPORT_IMPORT = "from ..report.report import described, report_of"


def sources():
    return {
        ".".join(path.relative_to(ROOT).with_suffix("").parts): path.read_text("utf-8").replace(
            REPORT_IMPORT, ""
        )
        for path in (ROOT / "symarma").rglob("*.py")
    }


def imported(module, source):
    """The full name of everything that a module imports, anywhere and in any form but for annotations."""
    tree = ast.parse(source)
    tree.body = [
        x for x in tree.body if not (isinstance(x, ast.If) and ast.unparse(x.test) == "TYPE_CHECKING")
    ]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            package = module.split(".")[: -node.level] if node.level else []
            yield from (".".join(filter(None, [*package, node.module, alias.name])) for alias in node.names)


def upward(module, source):
    """What a module takes from a higher package, or from the top level, which exports them all."""
    package = module.split(".")[1]
    allowed = {*LAYERS[: LAYERS.index(package.replace("numeric", "algebra")) + 1], "__version__"}  # one layer
    names = (name.split(".") for name in imported(module, source))
    return [".".join(name) for name in names if name[0] == "symarma" and not set(name[1:2]) & allowed]


def sort_modules(texts):
    def home(name):
        return next((m for m in (name, name.rpartition(".")[0]) if m in texts), None)

    graph = {module: {home(name) for name in imported(module, text)} for module, text in texts.items()}
    return list(TopologicalSorter(graph).static_order())


def test_imports_point_down():
    inside = {module: text for module, text in sources().items() if module.count(".") > 1}
    assert {module.split(".")[1] for module in inside} == set(LAYERS)
    assert {module: found for module, text in inside.items() if (found := upward(module, text))} == {}


def test_no_circles():
    assert sort_modules(sources())
    with pytest.raises(CycleError):
        sort_modules({"symarma.a.x": "from .y import f", "symarma.a.y": "def f():\n from . import x"})


@pytest.mark.parametrize(
    "module, line",
    [
        ("symarma.core.errors", "import symarma.cli"),
        ("symarma.core.errors", "import symarma"),
        ("symarma.core.errors", "from symarma.cli import main"),
        ("symarma.core.errors", "from symarma import fit"),
        ("symarma.core.__init__", "from .. import derive"),
        ("symarma.derive.solvers.solver", "def f():\n from ...solve.newton import newton"),
    ],
)
def test_every_form_of_import_is_seen(module, line):
    assert upward(module, line)


def test_flint_stays_behind_its_adapters():
    users = [m for m, text in sources().items() if any(x.startswith("flint") for x in imported(m, text))]
    assert sorted(users) == ["symarma.algebra.rings", "symarma.core.constants"]

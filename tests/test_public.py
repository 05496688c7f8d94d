"""What users see of the package's own description: docstrings and types."""

import dataclasses
import inspect
import re
import subprocess
import sys

import pytest

import symarma as sa

from .reference import exported, fields, is_property, is_result, parameters, public, sections
from .support import ROOT


def named(text):
    return [name.strip("* ") for names, _, _ in fields(text) for name in names.split(",")]


@pytest.mark.parametrize("name, value", list(public()), ids=lambda x: x if isinstance(x, str) else "")
def test_docstring_is_complete(name, value):
    found = sections(value)
    assert found[""] and not found[""].startswith(f"{name}(")
    if is_result(value):
        inherited = [sections(base).get("Attributes", "") for base in value.__mro__]
        held = [f.name for f in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
        assert {x for x in held if not x.startswith("_")} <= set(named("\n".join(inherited)))
    elif not is_property(value):
        assert named(found.get("Parameters", "")) == [p.name for p in parameters(value)]
        assert "Returns" in found or inspect.signature(value).return_annotation is None


def test_the_reference_lists_every_public_name_once():
    page = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    listed = re.findall(r"^   (\w[\w.]*)$", page, re.M)
    assert sorted(listed) == sorted(exported()), "list each public name under a topic of docs/reference.md"


SCRIPT = """
from fractions import Fraction
import numpy as np
import symarma as sa

model: sa.ARMA = sa.ARMA([0.5, "1/3", Fraction(1, 7)], np.array([0.1]), sigma2=2)
x = (model + model).simulate(100, seed=1)
fit: sa.Fit = sa.fit(x, 1, 1, method="tovstik", divisor="n-k")
ahead: sa.Forecast = fit.forecast(3)
factor: sa.Factorization = sa.factorize(model.autocovariance(2), 30, method="roots")
solve: sa.Solver = sa.derive.yule_walker(1, 1).solver("numpy")
passed: bool = sa.verify("taraskin").ok
sa.plot.series(sa.read_series("data.csv"))

sa.factorise([5, 2])  # wrong
sa.factorize([5, 2], method="newtno")  # wrong
sa.factorize(5)  # wrong
sa.identify([5, 2], 0, 1, method="newton")  # wrong
sa.fit(x, 1, 1, method="mle")  # wrong
sa.fit(x, 1, 1, divisor="m")  # wrong
sa.ARMA.from_convention("jenkins")  # wrong
sa.derive.moments(1, 1).lambdify("torch")  # wrong
sa.derive.moments(1, 1).code("cobol")  # wrong
fit.aicx  # wrong
"""


def test_a_type_checker_finds_a_users_mistakes(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(SCRIPT + "".join(f"sa.{name}\n" for name in sa.__all__))
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", str(script)]
    out = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False).stdout
    flagged = {int(line) for line in re.findall(r"script\.py:(\d+): error", out)}
    assert flagged == {n for n, line in enumerate(SCRIPT.split("\n"), start=1) if "# wrong" in line}, out

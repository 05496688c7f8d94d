"""The judge on a quantity with several definitions, and on a claim whose budget is spent."""

from fractions import Fraction as F
from types import SimpleNamespace

import pytest

from symarma.audit import judge as judging
from symarma.audit.claims.given import read_given
from symarma.audit.claims.targets import read_targets
from symarma.audit.judge import Judge, Kind
from symarma.core.errors import InputError
from symarma.numeric.affine import Unresolved

from .test_judge import raises, spike, verdict


def result(printed, usual, other):
    """Both definitions are functions of one input, which lies in [0.95, 1.05]."""
    kind = Kind(lambda x: {"y": {"": lambda: usual(*x.ar), "another way": lambda: other(*x.ar)}}, ("ar",))
    inputs = read_given(SimpleNamespace(given={"ar": ["1.0"]}, exact=[]), kind.keys)
    judge = Judge(kind, inputs, read_targets({"y": printed}, {"y": lambda: None}))
    return [*judge.results().values()][0]


def single(x):
    return x


def double(x):
    return 2 * x


@pytest.mark.parametrize(
    "printed, expected",
    [
        ("1.00", ("confirmed", "", "")),
        ("2.00", ("confirmed", "another way", "It is right another way.")),
        ("2.06", ("consistent", "another way", "It is right another way.")),
    ],
)
def test_a_number_passes_by_any_definition(printed, expected):
    found = result(printed, single, double)
    assert (found.verdict, found.definition, found.remark) == expected


def test_a_number_is_refuted_only_by_all_definitions():
    found = result("3.00", single, double)
    assert found.verdict == "refuted" and found.remark.endswith("No other common definition gives it.")


def test_one_open_definition_keeps_a_number_from_being_refuted(monkeypatch):
    """The usual definition suits the list best, and refutes its first number."""
    monkeypatch.setattr(judging, "_BOX_BUDGET", 3)
    found = result(["7.0", "1.00", "1.00"], lambda x: [x] * 3, lambda x: [spike(F(61, 60))(x), 2 * x, 2 * x])
    assert (found.verdict, found.definition) == ("undecided", "")
    assert found.remark.startswith("It is computed another way.")


def test_the_definition_that_gives_a_number_goes_before_one_that_only_allows_it():
    assert result("1.02", single, lambda x: x + F(1, 50)).verdict == "confirmed"


def test_a_later_definition_may_need_more_than_the_claim_gives():
    assert result("3.00", single, raises(InputError("too short"))).verdict == "refuted"


def test_a_spent_budget_is_no_witness(monkeypatch):
    monkeypatch.setattr(judging, "_CLAIM_BUDGET", 0)
    assert verdict(raises(Unresolved()), ["0"] * 20, "1.0") == "undecided"

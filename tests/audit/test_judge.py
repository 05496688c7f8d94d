"""The judge, on made-up kinds of claim whose truth is known by hand.

A given "0" stands for anything in [-1/2, 1/2], and "1.0" for anything in [0.95, 1.05].
"""

from fractions import Fraction as F
from itertools import product
from types import SimpleNamespace

import pytest

from symarma.audit import judge as judging
from symarma.audit.claims.given import read_given
from symarma.audit.claims.printed import Printed, read_printed
from symarma.audit.claims.targets import NoValue, read_targets
from symarma.audit.judge import Judge, Kind, excludes, produces
from symarma.audit.witness import WitnessSearch
from symarma.core.errors import InputError, NoSolutionError, NotStationaryError, PrecisionError
from symarma.numeric.affine import Affine, Unresolved, ends, hull, sqrt

CUT_OFF = "The inputs that were found give it cut off, not rounded."


def judge_of(function, given, printed, **extra):
    """The judge of the claim that ``function(*given)`` is ``printed``."""
    kind = Kind(lambda inputs: {"y": lambda: function(*inputs.ar)}, ("ar",))
    inputs = read_given(SimpleNamespace(given={"ar": given}, exact=[]), kind.keys)
    return Judge(kind, inputs, read_targets({"y": printed}, {"y": lambda: None}), **extra)


def results(*claim, **extra):
    judge = judge_of(*claim, **extra)
    return [judge.result(target) for target in judge.targets["y"]]


def result(*claim, **extra):
    return results(*claim, **extra)[0]


def verdict(*claim):
    return result(*claim).verdict


def raises(error):
    def function(*_):
        raise error

    return function


def spike(*place):
    """7 at one point and 0 elsewhere, so only a box that holds the point leaves 7 possible."""

    def function(*inputs):
        if not all(ends(x)[0] <= at <= ends(x)[1] for x, at in zip(inputs, place)):
            return F(0)
        return hull(F(0), F(7)) if isinstance(inputs[0], Affine) else F(7)

    return function


def blurred(x, *_):
    """0 everywhere, but an enclosure is as wide as the first input's."""
    low, high = ends(x)
    return hull(low - high, high - low) if isinstance(x, Affine) else F(0)


@pytest.fixture
def few_boxes(monkeypatch):
    monkeypatch.setattr(judging, "_BOX_BUDGET", 24)


@pytest.fixture
def no_slopes(monkeypatch):
    monkeypatch.setattr(Affine, "attained", lambda self, inputs: None)


@pytest.fixture
def no_search(monkeypatch):
    monkeypatch.setattr(WitnessSearch, "find", lambda self, start: None)


@pytest.mark.parametrize("sign", ["", "-"])
@pytest.mark.parametrize(
    "printed, expected, remark",
    [
        ("0.667", "confirmed", ""),
        ("0.666", "truncated", ""),
        ("0.680", "consistent", ""),
        ("0.700", "consistent", ""),
        ("0.633", "consistent", ""),
        ("0.63333", "consistent", ""),
        ("0.632", "refuted", None),
        ("0.701", "refuted", None),
    ],
)
def test_verdicts_up_to_the_ends_of_a_known_range(sign, printed, expected, remark):
    found = result(lambda x: x * F(2, 3), [sign + "1.0"], sign + printed)  # 0.6333... to 0.7
    assert (found.quantity, found.printed) == ("y", sign + printed)
    assert found.computed.startswith(sign + "0.6666")
    assert found.verdict == expected and remark in (None, found.remark)


def test_a_number_that_needs_both_other_inputs_and_cutting_off():
    found = result(lambda x: x / 3, ["1.0"], "0.316")  # the least value is 0.31666...
    assert (found.verdict, found.remark) == ("consistent", CUT_OFF)


@pytest.mark.parametrize("printed, expected", [("3.555", "consistent"), ("3.556", "refuted")])
def test_each_input_has_its_own_rounding_and_an_exact_one_has_none(printed, expected):
    assert verdict(lambda x, k, y, z: x + k * y + z, ["2", 10, "0.10", "0.00"], printed) == expected


def test_inputs_are_exact_at_a_point_and_enclosed_over_a_box():
    judge = judge_of(lambda x, y: [x, y], ["2.0", "-3"], ["0", "0"])
    first, second = judge.targets["y"]
    assert [judge.at((F(1), F(-1, 2)), target) for target in (first, second)] == [F("2.05"), F("-3.25")]
    box = ((F(1, 2), F(-3, 4)), (F(1, 2), F(1, 4)))
    for target, start, end in [(first, 2, F("2.05")), (second, F("-3.5"), F("-3.25"))]:
        low, high = ends(judge.over(box, target))
        assert 0 <= start - low < 1e-9 and 0 <= high - end < 1e-9


@pytest.mark.parametrize("given", ["1.0", "1.00", "1.000000", "1e-20", "1e30"])
def test_an_input_covers_its_range_by_its_slope_alone(given):
    judge = judge_of(lambda x: x, [given], "0")
    (slope,) = judge.over(judge.whole, judge.targets["y"][0]).slopes
    assert F(slope) >= read_printed(given, "x").unit / 2


def test_two_inputs_vary_independently():
    assert verdict(lambda x, y: x - y, ["0", "0"], "0.90") == "consistent"


def test_extra_inputs_replace_the_given_ones():
    assert result(lambda x: x, ["1.0"], "5.0", ar=[F(5)]).verdict == "confirmed"


@pytest.mark.parametrize("place", [F(-1, 2), F(-1, 3), F(-1, 7), F(1, 7), F(1, 3), F(1, 2)])
def test_no_part_of_a_range_is_skipped(few_boxes, no_search, place):
    assert verdict(spike(place), ["0"], "7.0") == "undecided"


@pytest.mark.parametrize("place", list(product([F(-3, 7), F(3, 7)], repeat=3)))
def test_no_corner_of_a_box_is_skipped(few_boxes, no_search, place):
    assert verdict(spike(*place), ["0", "0", "0"], "7.0") == "undecided"


@pytest.mark.parametrize("index", range(3))
def test_the_halves_of_a_box_tile_it(index):
    def sides(box):
        return [(middle - width, middle + width) for middle, width in zip(*box)]

    box = ((F(1, 2), F(-1, 4), F(7, 8)), (F(1, 2), F(1, 4), F(1, 8)))
    lower, upper = sides(box), sides(box)
    lower[index] = (lower[index][0], box[0][index])
    upper[index] = (box[0][index], upper[index][1])
    assert sorted(map(sides, judging.halves(box, index))) == [lower, upper]


@pytest.mark.parametrize("place", [F(-3, 8), F(5, 16)])
def test_halving_finds_a_witness_that_the_search_missed(no_search, place):
    assert verdict(spike(place), ["0"], "7.0") == "consistent"


def test_halving_does_not_pass_a_cut_off_number_as_rounded(few_boxes, no_search):
    assert verdict(lambda x: spike(F(1, 4))(x) * F("0.101"), ["0"], "0.70") == "undecided"


def test_halving_refutes_what_the_whole_box_cannot(no_search):
    judge = judge_of(blurred, ["0"], "0.30")
    (target,) = judge.targets["y"]
    assert not excludes(judge.over(judge.whole, target), target.printed)
    assert judge.result(target).verdict == "refuted"


def test_the_input_that_matters_is_halved_though_another_is_wider(few_boxes, no_search):
    assert verdict(lambda y, x: 1000 * x * (1 - 1000 * x), ["0", "0.001"], "0.27") == "refuted"


@pytest.mark.parametrize("boxes, expected", [(1, "undecided"), (6, "undecided"), (7, "refuted")])
def test_a_proof_that_needs_seven_boxes_is_not_claimed_with_fewer(monkeypatch, no_search, boxes, expected):
    monkeypatch.setattr(judging, "_BOX_BUDGET", boxes)
    assert verdict(blurred, ["0"], "0.30") == expected


def test_a_true_number_is_undecided_when_the_real_budget_is_spent():
    assert verdict(spike(F(1, 3)), ["0"], "7.0") == "undecided"


def test_a_spent_claim_budget_leaves_only_the_point_and_the_whole_box(monkeypatch, few_boxes, no_slopes):
    monkeypatch.setattr(judging, "_CLAIM_BUDGET", 0)
    found = results(lambda x: [x, x, x], ["1.0"], ["1.03", "1.00", "1.20"])
    assert [r.verdict for r in found] == ["undecided", "confirmed", "refuted"]


def test_the_claim_budget_bounds_the_work_and_nothing_is_computed_twice(monkeypatch, few_boxes, no_search):
    seen = []

    def function(x):
        seen.append(ends(x))
        return [spike(F(1, 3))(x)] * 4

    monkeypatch.setattr(judging, "_CLAIM_BUDGET", 24)
    assert {r.verdict for r in results(function, ["0"], ["7.0"] * 4)} == {"undecided"}
    assert len(set(seen)) == len(seen)
    assert sum(2 if low == high else 6 for low, high in seen) == 22


@pytest.mark.parametrize("given", ["0", 0])
@pytest.mark.parametrize("printed", ["1.0", True, False])
@pytest.mark.parametrize(
    "error", [Unresolved(), ZeroDivisionError(), OverflowError(), PrecisionError("lost")]
)
def test_a_failed_calculation_proves_nothing(monkeypatch, error, printed, given):
    monkeypatch.setattr(judging, "_BOX_BUDGET", 3)
    found = result(raises(error), [given], printed)
    assert (found.verdict, found.computed) == ("undecided", "unknown") and found.remark


def test_a_fault_in_the_claim_is_no_verdict():
    with pytest.raises(InputError, match="malformed"):
        verdict(raises(InputError("malformed")), ["0"], "1.0")


@pytest.mark.parametrize(
    "error",
    [
        NoSolutionError("no MA fits. Try harder", detail="its spectrum is negative.", advice="Use another."),
        NotStationaryError("no MA fits. Try harder."),
    ],
)
def test_a_quantity_that_exists_nowhere_is_refuted_with_the_whole_cause(error):
    found = result(raises(error), ["0"], "1.0")
    assert (found.verdict, found.computed, found.remark) == ("refuted", "none", "No MA fits. Try harder.")


def test_no_value_at_the_given_numbers_is_no_refutation():
    def function(x):
        if x < F(1, 5):
            raise NoSolutionError("too small.")
        return x

    found = result(function, ["0"], "0.312")
    assert (found.verdict, found.remark) == ("consistent", "Too small.")


@pytest.mark.parametrize(
    "given, printed, expected",
    [("0.9", True, "confirmed"), ("0.9", False, "refuted"), ("1.0", False, "consistent")],
)
def test_statements(given, printed, expected):
    found = result(lambda x: x < F("1.01"), [given], printed)
    assert (found.printed, found.computed, found.verdict) == (str(printed).lower(), "true", expected)


def test_statements_and_numbers_are_never_taken_for_each_other():
    one = read_printed("1.0", "y")
    assert not produces(True, one) and not produces(1, True) and not excludes(F(5), True)
    assert not produces(NoValue("None."), False) and excludes(NoValue("None."), False)


@pytest.mark.parametrize(
    "printed, width",
    [("2.00", F(1, 10**4)), ("2e3", F(10)), (0, F(1, 10**8)), (-999, F(1, 10**5)), ("1/2", F(15, 10**9))],
)
def test_a_wide_enclosure_at_a_point_confirms_nothing(printed, width):
    value = read_printed(printed, "y").cell()[1]  # across the edge; one wholly inside is a proof
    for share, expected in [(F(99, 100), "confirmed"), (F(101, 100), "undecided")]:
        enclosure = hull(value - share * width / 2, value + share * width / 2)
        assert verdict(lambda _, y=enclosure: y, [0], printed) == expected


def test_an_enclosure_of_just_the_allowed_width_confirms():
    enclosure = Affine(F(2), 1e-3)
    assert produces(enclosure, Printed("2", F(2), 100 * (enclosure.high - enclosure.low)))


def test_an_exact_number_has_no_tolerance():
    assert verdict(lambda x: x + F(1, 10**30), [1], 1) == "refuted"
    assert result(lambda x: x, ["1.0"], 2).remark == ""


@pytest.mark.parametrize(
    "point, expected",
    [((F(1), F(0)), "consistent"), ((F(0), F(0)), "undecided"), ((F(1), F(-101, 100)), "undecided")],
)
def test_a_witness_is_checked_and_must_lie_in_the_box(monkeypatch, no_slopes, point, expected):
    monkeypatch.setattr(judging, "_BOX_BUDGET", 1)
    monkeypatch.setattr(WitnessSearch, "find", lambda self, start: point)
    assert verdict(lambda x, y: x, ["0", "0"], "0.50") == expected


@pytest.mark.parametrize(
    "function, printed",
    [
        (lambda x, y, z: x - y + z, "1.4987654321"),  # beside one corner
        (lambda x, y, z: (x + 1) ** 9 - y, "0.01234567890123456789"),  # the secant alone would stall
        (lambda x, y, z: x * y * z, "-0.1012345"),  # flat at the given numbers
        (lambda x, y, z: y - (x - F(1, 5)) ** 2, "0.4512345"),  # the greatest value is at no corner
    ],
)
def test_the_search_finds_narrow_witnesses_without_halving(monkeypatch, no_slopes, function, printed):
    monkeypatch.setattr(judging, "_BOX_BUDGET", 1)
    found = result(function, ["0", "0", "0"], printed)
    assert (found.verdict, found.remark) == ("consistent", "")


def test_a_fruitless_search_stays_in_the_box_and_is_the_same_on_every_run():
    def points_tried():
        tried = []

        def gap(point):
            tried.append(point)
            return 9 + point[0] - point[1] + abs(point[2])

        assert WitnessSearch(lambda point: False, gap).find((F(1), F(-1), F(0))) is None
        return tried

    tried = points_tried()
    assert tried == points_tried()
    assert max(abs(coordinate) for point in tried for coordinate in point) == 1


def test_a_search_that_cannot_improve_on_its_start_gives_up():
    assert (
        WitnessSearch(lambda point: False, lambda point: 1 + (point[0] != 0) + point[0] ** 2).find((F(0),))
        is None
    )


def test_the_range_in_a_remark_is_rounded_outwards():
    remark = result(lambda x: x + F(1, 10**5) * (x - 1), ["1.0"], "1.20").remark  # just past 0.95 and 1.05
    assert remark == "Rounding of the inputs allows 0.949 to 1.051 at most."
    assert result(lambda x: x, ["1.0"], "1.2").remark == ""


@pytest.mark.parametrize(
    "function, printed, expected",
    [
        (lambda x, y: x - y, "0.987654", "consistent"),
        (lambda x, y: x - y, "1.0000000000001", "undecided"),  # within the enclosure's outward rounding
        (lambda x, y: x + x * x, "-0.30", "undecided"),  # the slope alone would reach it; the least is -1/4
        (lambda x, y: 9 * x + sqrt(x), "-2.0", "undecided"),  # it needs an x that has no root
        (lambda x, y: -(1 - 9 * x - sqrt(x)), "-3.0", "undecided"),
    ],
)
def test_the_enclosure_alone_proves_a_number_within_reach(monkeypatch, function, printed, expected):
    monkeypatch.setattr(judging, "_CLAIM_BUDGET", 0)
    assert verdict(function, ["0", "0"], printed).replace("refuted", "undecided") == expected


def test_many_inputs_are_searched_along_their_slopes(monkeypatch, no_slopes):
    """The budget would not pay for probing each input once."""
    monkeypatch.setattr(judging, "_CLAIM_BUDGET", 30)
    given = ["1.0"] * 16
    assert verdict(lambda *x: sum(x[:9]) - sum(y * y for y in x[9:]), given, "2.87654") == "consistent"

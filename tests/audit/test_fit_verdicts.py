"""The judge of likelihood fits. The printed fits are R's, unless a test makes its own."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import symarma as sa
from symarma.audit.claims.given import Given
from symarma.audit.fits import proofs
from symarma.audit.fits.context import FitContext
from symarma.audit.fits.surface import Surface
from symarma.audit.fits.view import View
from symarma.likelihood.enclosed import EnclosedObjective

from ..claims import check, printed, verdicts

# R's dataset lh, in tenths
TENTHS = """24 24 24 22 21 15 23 23 25 20 19 17 22 18 32 32 27 22 22 19 19 18 27 30 23 20 20 29 29 27 27
23 26 24 18 17 15 14 21 33 35 35 31 26 21 34 30 29"""
LH = [f"{int(x) / 10:.1f}" for x in TENTHS.split()]
AR1 = {"series": LH, "p": 1, "q": 0}
ARMA11 = {"series": LH, "p": 1, "q": 1}
OF_AR1 = {"ar": ["0.5739"], "mean": "2.4133", "sigma2": "0.1975", "loglikelihood": "-29.38", "aic": "64.76"}
OF_ARMA11 = {"ar": ["0.4522"], "ma": ["0.1982"], "mean": "2.4101", "sigma2": "0.1923", "aic": "65.52"}


def faults(given, claim):
    results = check("fit", given, claim).results
    return {x.quantity: x.verdict for x in results if x.verdict not in ("confirmed", "truncated")}


@pytest.mark.parametrize(
    "change, expected",
    [
        ({"standard_errors": ["0.1161", "0.1466"]}, {}),
        ({"ar": ["0.5738"]}, {"ar[0]": "close"}),
        ({"ar": ["0.5730"], "mean": "2.4140"}, {"ar[0]": "close", "mean": "close"}),
        ({"ar": ["0.6739"]}, {"ar[0]": "refuted"}),
        ({"ar": ["5.739"], "sigma2": "-0.1975"}, {"ar[0]": "refuted", "sigma2": "refuted"}),
        ({"mean": "2.5133"}, {"mean": "refuted"}),
        ({"sigma2": "0.1795"}, {"sigma2": "refuted"}),
        ({"loglikelihood": "-29.83"}, {"loglikelihood": "refuted"}),
        ({"standard_errors": ["0.1611", "0.1466"]}, {"standard_errors[0]": "refuted"}),
    ],
)
def test_only_the_wrong_number_is_blamed(change, expected):
    assert faults({**AR1, "software": "R"}, OF_AR1 | change) == expected


def test_close_gives_the_correct_digits():
    assert "2 correct digits" in check("fit", AR1, {"ar": ["0.5730"]}).results[0].remark


def test_a_coefficient_alone_is_refuted_by_its_slope():
    assert faults(AR1, {"ar": ["0.6739"]}) == {"ar[0]": "refuted"}
    assert faults(AR1, {"ar": ["0.75"]}) == {"ar[0]": "refuted"}
    assert faults({**AR1, "p": 0}, {"mean": "2.9"}) == {"mean": "refuted"}
    assert faults(ARMA11, {"ar": ["0.4522"], "ma": ["0.3982"]}) == {"ma[0]": "refuted"}


@pytest.mark.parametrize("claim", [{"ar": ["0.9522"]}, {"loglikelihood": "-38.76"}])
def test_what_needs_a_global_proof_is_undecided(claim):
    (result,) = check("fit", ARMA11, claim).results
    assert result.verdict == "undecided" and "global proof" in result.remark


def test_a_fit_that_stopped_short_is_not_accused():
    from statsmodels.tsa.arima.model import ARIMA

    model = ARIMA(np.array(LH, float), order=(1, 0, 1), concentrate_scale=True)
    height = f"{model.loglike(np.array([2.4101, 0.25, 0.1982])):.2f}"
    claim = {"ar": ["0.2500"], "ma": ["0.1982"], "mean": "2.4101", "loglikelihood": height}
    assert faults(ARMA11, claim) == {"ar[0]": "undecided"}


@pytest.mark.parametrize(
    "convention, claim",
    [
        ("standard", OF_ARMA11),
        ("standard", {"ar": ["0.4522"], "ma": ["5.046"], "sigma2": "0.00755"}),
        ("box-jenkins", {"ar": ["0.4522"], "ma": ["-0.1982"], "estimates": {"mean": "2.4101"}}),
        ("lag-polynomial", {"ar": ["1", "-0.4522"], "ma": ["1", "0.1982"]}),
        ("tovstik", {"ar": ["1", "-0.4522"], "ma": ["0.4385", "0.0869"]}),
        ("samara", {"ar": ["0.4522"], "ma": ["0.0869", "0.4385"], "filtered_autocovariance": ["0.1999"]}),
    ],
)
def test_conventions_and_twins(convention, claim):
    assert faults({**ARMA11, "convention": convention}, claim) == {}


def test_a_written_model_and_a_drift():
    model = {"series": LH, "model": "(1 - a B) X = (1 - b B) e"}
    assert faults(model, {"estimates": {"a": "0.4522", "b": "-0.3982"}}) == {"estimates.b": "refuted"}
    walk = {"series": LH, "p": 0, "d": 1, "q": 0, "mean": "drift"}
    assert verdicts("fit", walk, {"mean": f"{0.5 / 47:.5f}"}) == ["confirmed"]


def test_a_lower_maximum_passes_and_names_the_higher():
    series = printed(sa.ARMA().simulate(50, seed=2), 3)
    lower = sa.fit(np.array(series, float), 1, 1).maxima[1].estimates
    claim = {"ar": printed([lower["ar1"]], 4), "ma": printed([lower["ma1"]], 4)}
    audit = check("fit", {"series": series, "p": 1, "q": 1}, claim)
    assert audit.ok and audit.counts["local-maximum"] == 2 and "is higher by" in audit.results[0].remark


@pytest.mark.parametrize(
    "claim, words",
    [
        ({"ar": ["0.5", "0.1"]}, "at most 1"),
        ({"ar": "0.5"}, "must be a list"),
        ({"sigma2": ["0.5"]}, "a number"),
        ({"ar": ["0.5"], "estimates": {"ar1": "0.5"}}, "twice"),
        ({"estimates": {"phi": "0.5"}}, "phi"),
    ],
)
def test_malformed_claims(claim, words):
    with pytest.raises(sa.InputError, match=words):
        check("fit", AR1, claim)


def context_of(method="ml", p=1, q=1):
    return FitContext(Given(series=[Fraction(x) for x in LH], p=p, q=q, method=method), {})


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.sampled_from(["ml", "css", "uls"]), st.floats(-0.9, 0.9), st.floats(-0.9, 0.9), st.floats(1, 4))
def test_the_surface_is_the_enclosed_objective(method, ar, ma, mean):
    context = context_of(method)
    point = Surface(context.design, method, context.points[0]).point(np.array([ar, ma, mean]))
    enclosed = EnclosedObjective(context.design, method).at([ar, ma], [mean])
    assert point.loglikelihood == pytest.approx(float(enclosed.loglikelihood.ends()[0]))
    assert point.sigma2 == pytest.approx(float(enclosed.sigma2.ends()[0]))


@pytest.mark.parametrize(
    "software, others, verdict",
    [
        ({}, {}, "truncated"),
        ({"software": "R"}, {}, "close"),
        ({}, {"sigma2": "0.1975"}, "close"),  # rounded up
        ({}, {"sigma2": "0.1974"}, "truncated"),
        ({}, {"ar": ["0.5737"]}, "close"),
    ],
)
def test_a_low_last_digit_is_cut_off_only_if_the_rest_agree(software, others, verdict):
    claim = {"mean": "2.4132", **others}  # it is 2.41329
    assert verdicts("fit", AR1 | software, claim)[0] == verdict


def test_a_standard_error_beside_a_unit_ma_root_rests_on_unprinted_digits():
    """The outer product of statsmodels' scores is singular on the circle."""
    from statsmodels.tsa.arima.model import ARIMA

    series = printed(np.diff(sa.ARMA().simulate(41, seed=2)), 3)
    x = np.array(series, float)
    sigma2 = ARIMA(x, order=(0, 0, 1), trend="n", concentrate_scale=True).filter([-0.99998]).scale
    error = ARIMA(x, order=(0, 0, 1), trend="n").filter([-0.99998, sigma2], cov_type="opg").bse[0]
    given = {"series": series, "p": 0, "q": 1, "mean": False, "software": "statsmodels"}
    true, small = (
        check("fit", given, {"ma": ["-1.0000"], "standard_errors": printed([value], 4)})
        for value in (error, error / 20)
    )
    assert true.ok
    assert small.results[-1].verdict != "refuted"


def test_a_step_to_an_infinite_ma_coefficient_gives_no_value():
    """The Hessian's steps are infinite where the information is zero."""
    view = View(context_of().design, "ml", "exact", np.array([0.5, np.inf, 2.4]))
    with np.errstate(all="ignore"):
        assert np.isnan(view.loglikelihood)


@pytest.mark.parametrize(
    "first, second, places",
    [
        ((1.9, 2.1), (0.95, 1.05), set()),
        ((-2.1, -1.9), (-1.05, -0.95), set()),
        ((2, 2.1), (0.5, 0.6), {0}),
        ((1.5, 1.6), (-1.1, -1), {1}),
    ],
)
def test_a_coefficient_is_impossible_only_if_its_whole_cell_is(first, second, places):
    assert proofs.impossible_places(context_of(p=2, q=0).design, {0: first, 1: second}) == places


def test_a_lone_miss_does_not_pass_but_a_shared_one_does():
    alone = {"ar": ["0.4502"], "ma": ["0.1982"], "mean": "2.4101"}
    assert faults(ARMA11, alone) == {"ar[0]": "undecided"}
    assert faults(ARMA11, alone | {"ma": ["0.1997"]}) == {"ar[0]": "close", "ma[0]": "close"}


def test_a_number_with_one_right_digit_is_not_close():
    assert verdicts("fit", AR1, {"ar": ["0.560"]}) == ["consistent"]


def test_one_table_has_one_definition():
    """The first standard error is the Hessian's, and the second the outer product's."""
    claim = {"ar": ["0.4522"], "ma": ["0.1982"]}
    for errors, is_right in [("0.177 0.171", True), ("0.265 0.283", True), ("0.177 0.283", False)]:
        assert check("fit", ARMA11, claim | {"standard_errors": errors.split()}).ok is is_right


def test_a_named_program_is_held_to_its_own_definitions():
    claim = {"ar": ["0.4522"], "ma": ["0.1982"], "standard_errors": ["0.265", "0.283"]}
    assert not check("fit", ARMA11 | {"software": "R"}, claim).ok
    assert "definitions of statsmodels" in check("fit", ARMA11, claim).results[2].remark


def test_unknown_software_leaves_definitions_undecided():
    given = ARMA11 | {"software": "Abacus"}
    assert "no profile of the software 'abacus'" in check("fit", given, OF_ARMA11).results[3].remark.lower()
    assert faults(given, OF_ARMA11) == {}
    assert faults(given, OF_ARMA11 | {"aic": "56.52"}) == {"aic": "undecided"}
    assert faults(given, OF_ARMA11 | {"ma": ["0.9182"]}) == {"ma[0]": "refuted"}


@pytest.mark.parametrize(
    "bound, is_right",
    [("<.05", True), ("< 2e-2", True), (">0.01", True), ("<.0001", False), ("> .05", False)],
)
def test_bounds(bound, is_right):
    expected = {} if is_right else {"p_values[0]": "refuted"}
    assert faults(ARMA11 | {"software": "R"}, OF_ARMA11 | {"p_values": [bound]}) == expected  # it is 0.0106


TABLE = {
    "ar": ["0.4522"],
    "ma": ["0.1982"],
    "standard_errors": ["0.1769", "0.1705"],
    "z_values": ["2.556", "1.162"],
    "p_values": ["0.0106", "0.2452"],
    "lower": ["0.105", "-0.136"],
    "upper": ["0.799", "0.532"],
    "loglikelihood": "-28.76",
    "aic": "65.52",
    "bic": "73.01",
}
NO_DATA = {"p": 1, "q": 1, "n": 48, "software": "statsmodels"}


@pytest.mark.parametrize(
    "change, wrong",
    [
        ({}, []),
        ({"z_values": ["2.556", "-1.162"]}, ["z_values[1]"]),
        ({"p_values": ["0.0106", "0.0245"]}, ["p_values[1]"]),
        ({"p_values": ["<.0001", "0.2452"]}, ["p_values[0]"]),
        ({"upper": ["0.979", "0.532"]}, ["upper[0]"]),
        ({"aic": "56.52"}, ["aic"]),
        ({"bic": "73.10"}, ["bic"]),
    ],
)
def test_the_table_against_itself(change, wrong):
    results = check("fit", NO_DATA, TABLE | change).results
    assert [x.quantity for x in results if x.verdict not in ("consistent", "unverifiable")] == wrong
    assert results[0].verdict == "unverifiable"


def test_what_needs_the_length_or_the_series():
    assert check("fit", {"p": 1, "q": 1}, TABLE | {"bic": "73.10"}).ok
    with pytest.raises(sa.InputError, match="needs data"):
        check("fit", NO_DATA, {"ar": ["0.4522"]})
    with pytest.raises(sa.InputError, match="has 48 values"):
        check("fit", ARMA11 | {"n": 50}, TABLE)


@pytest.mark.parametrize("expect", ["close", "undecided", "refuted"])
def test_an_overtaken_expectation_is_a_remark(expect):
    audit = check("fit", ARMA11, OF_ARMA11, expect={"aic": expect})
    assert audit.ok and f"Expected {expect}, but" in audit.results[-1].remark


def test_an_expectation_fails_if_the_number_now_does():
    assert not check("fit", ARMA11, OF_ARMA11 | {"aic": "56.52"}, expect={"aic": "close"}).ok


def test_each_explanation_is_said_once():
    claim = OF_ARMA11 | {"standard_errors": ["0.1967", "0.1075", "0.1853"]}
    text = " ".join(check("fit", ARMA11 | {"software": "R"}, claim).text().split())
    assert "3 refuted" in text
    assert text.count("at the table's coefficients") == text.count("follows the definitions") == 1


AIR = {"data": "r/AirPassengers.txt", "transform": "log", "p": 0, "d": 1, "q": 1, "seasonal": [0, 1, 1, 12]}
SIGNS = {"convention": "box-jenkins"}
MINITAB = {"data": "box-jenkins-series-f.txt", "p": 1, "q": 1, "method": "uls"} | SIGNS
LH_IN_R = {"data": "r/lh.txt", "p": 1, "q": 1, "software": "R"}
PUBLISHED = {
    "Minitab: t values in Box and Jenkins's sign": (
        MINITAB,
        {"ar": ["-0.6958"], "ma": ["-0.3277"], "z_values": ["-3.58", "-1.27"]},
        [],
    ),
    "z values and limits in that sign": (
        AIR | SIGNS,
        {
            "ma": ["0.4018"],
            "seasonal_ma": ["0.5569"],
            "z_values": ["4.48", "7.62"],
            "lower": ["0.226", "0.414"],
            "upper": ["0.578", "0.700"],
        },
        [],
    ),
    "Stata: the standard error of sigma": (
        AIR,
        {
            "ma": ["-.4018324"],
            "seasonal_ma": ["-.5569342"],
            "sigma": ".0367167",
            "standard_errors": [".0730307", ".0963129", ".0020132"],
        },
        [],
    ),
    "Minitab: the sum of squares leaves out the backforecasts": (
        MINITAB,
        {
            "ar": ["-0.6958"],
            "ma": ["-0.3277"],
            "mean": "51.254",
            "sum_of_squares": "7928.17",
            "sigma2": "118.33",
        },
        [],
    ),
    "X-13: criteria include the Jacobian of the logarithm": (
        AIR | SIGNS | {"data": "airline-x13.csv", "column": "y", "regressors": ["wd", "easter", "ao"]},
        {"ma": ["0.1156204"], "seasonal_ma": ["0.4973600"], "aicc": "947.3", "bic": "963.9"},
        [],
    ),
    "One typo": (
        AIR | {"data": "r/USAccDeaths.txt", "transform": None},
        {"ma": ["-0.3732"], "seasonal_ma": ["-0.5528"], "loglikelihood": "-425.44", "aic": "856.88"},
        ["ma[0]"],
    ),
    "z values of the wrong sign": (
        AIR | SIGNS,
        {"ma": ["0.4018"], "seasonal_ma": ["0.5569"], "z_values": ["-4.48", "-7.62"]},
        ["z_values[0]", "z_values[1]"],
    ),
    "A p-value that lost a digit": (
        LH_IN_R,
        {
            "ar": ["0.4522"],
            "ma": ["0.1982"],
            "mean": "2.4101",
            "standard_errors": ["0.1769", "0.1705"],
            "p_values": ["0.0106", "0.0245"],
            "loglikelihood": "-28.76",
        },
        ["p_values[1]"],
    ),
    "Swapped digits in one coefficient": (
        LH_IN_R,
        {"ar": ["0.4252"], "ma": ["0.1982"], "mean": "2.4101", "loglikelihood": "-28.762"},
        ["ar[0]"],
    ),
    "Swapped digits in a standard error": (
        {"data": "r/Nile.txt", "p": 1, "q": 1},
        {"ar": ["0.861"], "ma": ["-0.518"], "mean": "920.6", "standard_errors": ["0.170", "0.191"]},
        ["standard_errors[0]"],
    ),
    "Swapped standard errors": (
        {"data": "r/WWWusage.txt", "p": 1, "d": 1, "q": 1},
        {
            "ar": ["0.6504"],
            "ma": ["0.5256"],
            "standard_errors": ["0.0896", "0.0842"],
            "loglikelihood": "-254.15",
        },
        ["standard_errors[0]", "standard_errors[1]"],
    ),
}


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_tables_and_typos_in_them(name, reference_data):
    given, claim, wrong = PUBLISHED[name]
    given = {key: x for key, x in given.items() if x is not None} | {
        "data": str(reference_data / given["data"])
    }
    results = check("fit", given, claim).results
    assert {x.quantity: x.verdict for x in results if not x.ok} == dict.fromkeys(wrong, "refuted")


def test_a_report_explains_a_verdict_once():
    audit = check("fit", ARMA11, {"ar": ["0.4502"], "ma": ["0.1997"], "mean": "2.4109"})
    text = " ".join(audit.text().split())
    assert text.count("as optimisers stop") == 1 and "is close." in text

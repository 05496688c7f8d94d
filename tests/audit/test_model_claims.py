"""Claims about a given model or series, by each of their definitions."""

import json
import shutil
import subprocess
from fractions import Fraction as F
from itertools import count

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import symarma as sa
from symarma.audit import judge
from symarma.audit.arithmetic import elementary
from symarma.core import limits
from symarma.core.numbers import exact
from symarma.numeric.affine import Affine

from ..claims import assert_exactly, check, printed, verdicts

X = np.round(sa.ARMA([0.6], [0.3], mean=5).simulate(36, seed=1), 2)
SERIES = printed(X, 2)
SEASONAL = "(1 - 0.50 B)(1 - B)(1 - B^4) x = (1 - 0.40 B)(1 - 0.80 B^4) e, sigma2 = 2.00"


@pytest.mark.parametrize(
    "text", [SEASONAL, "x_t = 2.5 + 0.5 x_{t-1} + 1.5 e_t + 0.9 e_{t-1}", "(1 - B) x = 0.1 + e"]
)
def test_forecasts_are_those_of_the_model(text):
    ahead = sa.ARMA.parse(text).forecast(X, 6, level=0.8)
    names = "forecast forecast_errors forecast_lower forecast_upper".split()
    numbers = dict(zip(names, (ahead.mean, ahead.standard_error, ahead.lower, ahead.upper)))
    assert_exactly("model", {"model": text, "series": SERIES, "level": "80%"}, numbers, exact=["model"])


def test_a_textbook_forecast():
    """By hand: the noise is 0, 1.5 and -1.6, so the forecasts are 0.5 - 0.64 and half of that."""
    inputs = {"model": "(1 - 0.5 B) x = (1 + 0.4 B) e", "series": [1, 2, 0]}
    assert_exactly("model", inputs, {"forecast": [-0.64, -0.32]}, "from zero noise", exact=["model"])
    upper = {"forecast_upper": [-0.64 + 2, -0.32 + 2 * 1.81**0.5]}
    assert_exactly("model", inputs, upper, "2 as the quantile", exact=["model"])
    assert_exactly("model", {"model": inputs["model"]}, {"forecast_errors": [1, 1.81**0.5]}, exact=["model"])


def test_each_decimal_of_the_text_is_rounded():
    inputs = {"model": "1.0 x_t = 2.0 + 0.50 x_{t-1} + e_t"}
    found = [verdicts("model", inputs, {"mean": mean})[0] for mean in ("4.00", "4.12", "4.20")]
    assert found == ["confirmed", "consistent", "refuted"]
    assert verdicts("model", inputs, {"mean": "4.12"}, exact=["model"]) == ["refuted"]
    assert verdicts("model", {"ar": ["0.50"], "mean": 4}, {"constant": "2.00"}) == ["confirmed"]
    assert verdicts("model", {"ar": ["0.50"], "constant": 2}, {"mean": "2.00"}) == ["refuted"]


def test_forecasts_of_a_model_that_was_rounded():
    ahead = sa.ARMA.parse(SEASONAL.replace("0.40", "0.403").replace("0.80", "0.796")).forecast(X, 2).mean
    inputs = {"model": SEASONAL, "series": SERIES}
    assert verdicts("model", inputs, {"forecast": printed(ahead + [0, 0.3], 3)}) == ["consistent", "refuted"]


@pytest.mark.parametrize(
    "inputs, cause",
    [
        ({"model": "x = (1 - a B) e"}, "needs a value"),
        ({"model": "x = e, sigma2 = 2", "sigma2": 3}, "already settles sigma2"),
        ({"model": "x = (1 - 0.5 B) e", "series": [1, "NA", 2]}, "missing"),
        ({"ar": ["0.5"], "mean": 1, "constant": 1}, "not both"),
        ({"ar": ["0.5"]}, "series"),
        ({"ma_roots": ["0.6+0.7i"]}, "no conjugate"),
        ({"ma_roots": ["2"], "ma": ["1"]}, "ma or ma_roots, not both"),
        ({"ar_roots": [0]}, "division by zero"),
        ({"ma": ["1/4"], "d": 2, "series": [1]}, "at least 2 values"),
        ({"ar": ["1/2"], "d": 1, "mean": "sample", "series": [1]}, "too short to have a mean"),
    ],
)
def test_bad_input(inputs, cause):
    with pytest.raises(sa.InputError, match=cause):
        check("model", inputs, {"forecast": ["1.0"]})


def test_frequencies_and_spectra():
    inputs, angle = {"ar": ["3/2", "-3/4"]}, np.pi / 6
    assert_exactly("model", inputs, {"ar_frequencies": [1 / 12], "ar_periods": [12, 12]})
    assert_exactly("model", inputs, {"ar_frequencies": [-angle, angle]}, "radians")
    assert_exactly("model", {"ma": ["1/2"]}, {"ma_frequencies": [0.5], "ma_periods": [2]})
    for unit, scale, remark in ((1, 2 * np.pi, ""), (1, 1, "without"), (2 * np.pi, 1, "cycles")):
        z = np.exp(1j * unit * np.array([0.1, 0.25]))
        density = {"spectral_density": abs(1 - 1.5 * z + 0.75 * z**2) ** -2 / scale}
        assert_exactly("model", inputs | {"frequencies": ["1/10", "1/4"]}, density, remark)


def test_a_model_of_order_60():
    ar = printed(0.3 * np.cos(np.arange(60)) / np.arange(1, 61), 4)
    model = sa.ARMA([float(x) + 3e-5 for x in ar])
    weights = {"ma_weights": ["-"] * 59 + printed(np.add(model.ma_weights(60)[59:], [0, 0.01]), 7)}
    assert verdicts("model", {"ar": ar}, weights) == ["consistent", "refuted"]


def test_roots_of_a_long_model_that_cannot_be_bounded_over_its_rounding():
    ar = 0.3 * np.cos(np.arange(14.0) ** 2) / np.arange(1, 15)
    root = max(np.roots([*-ar[::-1], 1]), key=lambda z: z.imag)
    claim = {"ar_roots": [f"{root.real:.4f}±{root.imag:.4f}i"]}
    assert verdicts("model", {"ar": printed(ar, 2)}, claim) == ["consistent"] * 2


@pytest.mark.parametrize("ar", [["1/2"], [*[0] * 29, "1/2"]])
def test_partial_correlations_end_with_the_last_coefficient(ar):
    claim = {"partial_autocorrelation": [1, *[0] * (len(ar) - 1), "0.50000", 0, "0.00001"]}
    assert verdicts("model", {"ar": ar}, claim) == ["confirmed"] * (len(ar) + 2) + ["refuted"]
    assert verdicts("model", {"ar": ar}, {"partial_autocorrelation": ["1"]}) == ["confirmed"]


def test_a_long_series_is_not_filtered_over_the_rounding_of_the_model(monkeypatch):
    claim = "model", {"ma": ["0.30"], "series": SERIES}, {"forecast_errors": ["1.00", "2.00"]}
    assert verdicts(*claim) == ["confirmed", "refuted"]
    monkeypatch.setattr(judge, "_COSTLIEST_BOX", 5)
    monkeypatch.setattr(judge, "_CLAIM_BUDGET", 5)
    first, second = check(*claim).results
    assert (first.verdict, second.verdict) == ("confirmed", "undecided") and "too long" in second.remark


def test_partial_correlations_by_regression_stop_at_the_highest_order(monkeypatch):
    monkeypatch.setattr(limits, "CLAIM_ORDER", 2)
    claim = {"partial_autocorrelation": ["-", "-", "0.999", "0.999"]}
    assert verdicts("sample", {"series": SERIES}, claim) == ["refuted", "undecided"]
    assert verdicts("sample", {"series": SERIES, "software": "R"}, claim) == ["refuted"] * 2


def test_too_many_orders_to_compare_are_refused():
    with pytest.raises(sa.LimitError):
        check("fit", {"series": SERIES, "p": 4, "q": 12, "criterion": "aic"}, {"selected_order": [1, 0]})


def test_standard_errors():
    """Box and Jenkins's formulas for ARMA(1,1), and for the airline model."""
    a, b = 0.5, 0.3
    variances = [(1 - x**2) * (1 + a * b) ** 2 / (a + b) ** 2 for x in (a, b)] + [((1 + b) / (1 - a)) ** 2]
    errors = {"standard_errors": np.sqrt(np.array(variances) / 200)}
    assert_exactly("model", {"ar": ["1/2"], "ma": ["3/10"], "n": 200}, errors)
    cross = 0.4**3 / (1 - 0.4**4 * 0.6)
    errors = {"standard_errors": np.sqrt(np.diag(np.linalg.inv([[1 / 0.84, cross], [cross, 1 / 0.64]])) / 95)}
    inputs = {"model": "(1 - B)(1 - B^4) x = (1 - 0.6 B^4)(1 - 0.4 B) e", "n": 100}
    assert_exactly("model", inputs, errors, "lost to differences", exact=["model"])


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_sample_statistics_with_gaps_against_r(tmp_path):
    series = ["NA" if t in (7, 8, 20) else x for t, x in enumerate(SERIES)]
    (tmp_path / "a.R").write_text(f"""x <- diff(log(c({",".join(series)})), 4)
        tests <- sapply(c("Ljung", "Box"), function(type) unlist(Box.test(x, 5, type, 1)[c(1, 3)]))
        r <- acf(x, 3, plot = FALSE, na.action = na.pass)$acf
        partial <- pacf(x, 3, plot = FALSE, na.action = na.pass)$acf
        cat("[", paste(sprintf("%.17g", c(tests, sd(x, TRUE), r, 1, partial)), collapse = ","), "]")""")
    found = json.loads(subprocess.check_output(["Rscript", tmp_path / "a.R"], text=True))
    numbers = dict(zip("ljung_box ljung_box_p box_pierce box_pierce_p standard_deviation".split(), found))
    numbers |= {"autocorrelation": found[5:9], "partial_autocorrelation": found[9:]}
    inputs = {
        "series": series,
        "transform": "log",
        "seasonal": [0, 1, 0, 4],
        "lags": 5,
        "p": 1,
        "software": "R",
    }
    assert_exactly("sample", inputs, numbers)


def test_other_sample_definitions_against_statsmodels():
    tools = pytest.importorskip("statsmodels.tsa.stattools")
    for method, remark in (("ols", "by regression"), ("ywadjusted", "n-k")):
        numbers = {"partial_autocorrelation": tools.pacf(X, 3, method)}
        assert_exactly("sample", {"series": SERIES}, numbers, remark)
    pearson = {"autocorrelation": [1, np.corrcoef(X[1:], X[:-1])[0, 1]]}
    assert_exactly("sample", {"series": SERIES}, pearson, "lagged pairs")
    variance = {"variance": f"{X.var(ddof=1):.4f}"}
    assert verdicts("sample", {"series": SERIES, "divisor": "n"}, variance) == ["refuted"]
    r = tools.acf(X, nlags=3)
    statistic, p = (f"{x[-1]:.4f}" for x in tools.q_stat(r[1:], len(X)))
    inputs = {"autocorrelation": printed(r, 8), "n": len(X)}
    assert verdicts("correlations", inputs, {"ljung_box": statistic, "ljung_box_p": p}) == ["confirmed"] * 2


@settings(max_examples=40, derandomize=True)
@given(st.fractions(F(1, 2), 6), st.fractions(0, F(2, 5)), st.sampled_from([-1, F(1, 3), 1]))
def test_functions_enclose_their_values_and_keep_their_slopes(middle, radius, place):
    x = Affine.unknown(middle, float(radius), count())
    for name, peer in (("cos", "cos"), ("arctan", "atan"), ("log", "log"), ("exp", "exp")):
        found = getattr(elementary, name)(x)
        with mpmath.workdps(150):
            true = exact(getattr(mpmath, peer)(mpmath.mpmathify(middle + place * F(float(radius)))))
        slope = F(found.slopes[0])
        assert abs(true - found.centre - place * slope) <= F(abs(found.slopes[1:]).sum() + found.error)


@pytest.mark.parametrize(
    "inputs, names",
    [
        ({"ar": ["0.50"], "ma": ["0.30"]}, ["phi_1", "theta_1"]),
        ({"model": "(1 - 0.5 B^4)(1 - 0.4 B + 0.1 B^3) x = e"}, ["phi_1", "phi_3", "Phi_1"]),
        ({"model": "(1 - 0.00 B - 0.50 B^2) x = e"}, ["phi_1", "phi_2"]),
    ],
)
def test_standard_errors_are_named_after_their_coefficients(inputs, names):
    claim = {"standard_errors": ["0.1"] * (len(names) + 1)}
    found = check("model", inputs | {"n": 100}, claim, exact=list(inputs)).results
    assert [x.name for x in found] == [f"the standard error of {name}" for name in (*names, "the mean")]


@pytest.mark.parametrize(
    "inputs, numbers",
    [
        ({"ma_roots": ["2+1i", "2-1i"]}, {"ma": [-4 / 5, 1 / 5]}),
        ({"ar": ["1/2"], "series": [1, 16], "transform": "sqrt", "mean": 0}, {"forecast": [4, 1]}),
        ({"ar": ["1/2", "1/4"], "series": [1], "mean": 0}, {"forecast": [2 / 3]}),  # the first correlation
    ],
    ids=["conjugates written out", "on the scale of the data", "fewer values than lags"],
)
def test_values_with_closed_forms(inputs, numbers):
    assert_exactly("model", inputs, numbers, exact=[key for key in inputs if key == "ma_roots"])


@pytest.mark.parametrize("error, verdict", [("0.118", "consistent"), ("0.110", "refuted")])
def test_a_standard_error_moves_with_the_rounding_of_its_coefficient(error, verdict):
    """The root of (1 - φ²)/50 runs from 0.1181 to 0.1263."""
    assert verdicts("model", {"ar": ["0.5"], "n": 50}, {"standard_errors": [error]}) == [verdict]


@pytest.mark.parametrize(
    "numbers", [{"variance": "7.00"}, {"forecast": ["7.00"]}, {"standard_errors": ["7.00"]}], ids=str
)
def test_what_needs_a_stationary_model_does_not_exist_without_one(numbers):
    audit = check("model", {"ar": ["3/2"], "ma": ["1/4"], "series": [1, 2, 3], "n": 50}, numbers)
    assert audit.counts["refuted"] == 1 and "but does not exist" in " ".join(audit.text().split())

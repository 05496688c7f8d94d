"""The summary of a fit."""

from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.stats import norm
from statsmodels.tsa.arima.datasets.brockwell_davis_2002.data.lake import lake

import symarma as sa
from symarma.core.output import Output
from symarma.estimate.arguments import parametrization_of
from symarma.estimate.result import LocalMaximum
from symarma.estimate.summary import model_name, summary
from symarma.likelihood.design import Parametrization

LAKE = np.asarray(lake)


@pytest.fixture(scope="module")
def fit():
    return sa.fit(LAKE, 2, 0, "burg")


def row(text, name):
    return next(line.split() for line in text.split("\n") if line.startswith(name + " "))


def words(fit):
    return " ".join(summary(fit).text.split())


def test_the_figures(fit):
    text = summary(fit).text
    assert text.startswith(
        "ARMA(2,0) by Burg's method, on 98 values\n"
        "(1 - 1.045 B + 0.2456 B^2) X = e, sigma2 = 0.470572, mean = 9.00408\n"
    )
    error = np.sqrt((1 - 0.2455984**2) / 98)
    z = -0.2455984 / error
    assert row(text, "ar2")[1:] == ["-0.245598", f"{error:.4g}", f"{z:.2f}", f"{2 * norm.cdf(z):.4f}"]
    assert row(text, "ar1")[-2:] == ["<", "0.0001"] and len(row(text, "sigma2")) == 3
    assert " ".join(f"{x:.4f}" for x in (fit.loglikelihood, fit.aic, fit.aicc, fit.bic)) in words(fit)
    assert f"freedom 10, p-value {fit.ljung_box().p_value:.4f}." in text
    assert "not proved" in text and "white noise" not in text
    assert "do not look like white noise" in words(sa.fit(LAKE, 0, 0, "burg"))


def test_it_shows_itself(fit):
    found = summary(fit)
    assert repr(found) == str(found) == summary(fit).text and found._repr_html_() == summary(fit).html


@pytest.mark.parametrize(
    "orders, name",
    [
        ((0, 0), "ARMA(0,0)"),
        ((2, 1, 2), "ARIMA(2,2,1)"),
        ((0, 1, 1, (0, 1, 1, 12)), "ARIMA(0,1,1)(0,1,1)[12]"),
        ((1, 0, 0, (2, 0, 0, 4)), "ARIMA(1,0,0)(2,0,0)[4]"),
    ],
)
def test_names(orders, name):
    assert model_name(Parametrization.of_orders(*orders)) == name


@pytest.mark.parametrize("text", ["(1 - a B) X = (1 + b B^3) e", "(1 - 0.5 B)(1 - ar1 B) X = e"])
def test_a_written_model_is_named_by_its_equation(text):
    assert model_name(parametrization_of(None, None, 0, None, text, True)[0]) == text


@pytest.mark.parametrize(
    "ar, shown", [([0.9999912], "(1 - 0.99999 B)"), ([1.2, -0.2000123], "(1 - 1.2 B + 0.20001 B^2)")]
)
def test_rounding_makes_no_unit_root(fit, ar, shown):
    assert shown in summary(replace(fit, model=sa.ARMA(ar))).text


def test_other_maxima_and_what_is_proved(fit):
    maxima = (LocalMaximum({"ar1": 0.5}, -10.0), LocalMaximum({"ar1": -0.25}, -12.5))
    third, bound = Output.of([], 30).rounded([sa.ARMA(["1/3"]).ar[0], 1e-31])
    text = words(replace(fit, method="ml", maxima=maxima, error_bound=bound, _estimates={"ar1": third}))
    assert "2 distinct optima" in text and "-12.5000 -0.25" in text and f" 0.{'3' * 30} " in text
    assert "local maximum; that it is the highest rests on the search alone" in text
    assert "did not converge" in words(replace(fit, converged=False))


def test_users_text_stays_text():
    name = "<b>&\x1b[2J"
    found = summary(replace(sa.fit(LAKE, 1, 0, regressors={name: np.arange(98)}), notes=(name,)))
    tree = ElementTree.fromstring(found.html.replace("<br>", "<br/>"))
    assert "".join(tree.itertext()).count("<b>& [2J") == 2
    assert "\x1b" not in found.text and "with regressors" in found.text


def test_a_fit_without_a_series():
    text = summary(sa.fit_covariances(sa.ARMA([0.5]).autocovariance(10), 1, 0)).text
    assert "from covariances" in text and row(text, "ar1") == ["ar1", "0.5"] and "AIC" not in text

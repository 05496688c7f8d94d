"""In words: what a printed number is, and what it was computed from."""

import re

from ...derive.solvers.equations import numbered_names
from ...likelihood.design import Design
from ...process.conventions import convention_named
from ..claims.file import Claim

_LABEL = re.compile(r"(\w+)\[(\d{1,9})\](?:\.(real|imag))?")
_PARTS = {"real": "the real part of ", "imag": "the imaginary part of ", None: ""}
_SINGLE = {
    "sigma2": "the noise variance sigma^2",
    "loglikelihood": "the log-likelihood",
    "n": "the sample size",
    "p0": "the coefficient p_0",
    "rescaled_p0": "the rescaled coefficient p_0",
    "sum_squared_error": "the sum of squared errors",
    "rms_error": "the root-mean-square error",
    "p_value": "the p-value",
    "sigma": "the noise standard deviation",
    "ljung_box": "the Ljung-Box statistic",
    "ljung_box_p": "the Ljung-Box p-value",
    "box_pierce": "the Box-Pierce statistic",
    "box_pierce_p": "the Box-Pierce p-value",
    "real_roots": "the number of real roots",
    "unit_roots": "the number of unit roots",
}
# {index} counts from 0, and {place} from 1.
_LISTED = {
    "ar": "the AR coefficient phi_{place}",
    "ma": "the MA coefficient theta_{place}",
    "seasonal_ar": "the seasonal AR coefficient Phi_{place}",
    "seasonal_ma": "the seasonal MA coefficient Theta_{place}",
    "coefficients": "the MA coefficient p_{index}",
    "ma_weights": "the weight psi_{index}",
    "ar_weights": "the weight pi_{index}",
    "forecast": "the {place}-step forecast",
    "forecast_errors": "the standard error of the {place}-step forecast",
    "forecast_lower": "the lower limit of the {place}-step forecast",
    "forecast_upper": "the upper limit of the {place}-step forecast",
    "roots": "root {place}",
    "ar_roots": "AR root {place}",
    "ma_roots": "MA root {place}",
}
_OF_EACH_COEFFICIENT = {
    "standard_errors": "standard error",
    "z_values": "z-value",
    "p_values": "p-value",
    "lower": "lower confidence limit",
    "upper": "upper confidence limit",
    "covariances": "covariance",
    "correlations": "correlation",
}
_SYMBOLS = {"ar": "phi", "ma": "theta", "seasonal_ar": "Phi", "seasonal_ma": "Theta"}
_MEAN = "the mean or constant"  # programs list either after the coefficients
_SPELLINGS = {"ar": "AR", "ma": "MA", "aic": "AIC", "aicc": "AICc", "bic": "BIC", "hqic": "HQIC"}

_DEFINITIONS = {
    "factorize": "the MA factorization of",
    "identify": "the moment equations for",
    "model": "the ARMA model with",
    "correlations": "the correlations of",
    "correlation-error": "the differences between",
    "polynomial": "the polynomial with",
    "eliminant": "the eliminant of",
    "fallback": "the fallback rule for",
    "sample": "the sample statistics of",
    "fit": "the fit to",
    "inversions": "the inversions in",
    "inversion-points": "the exact distribution of the inversion count for",
}
_FORMULAS = ("factor", "define")
_LISTED_ENTRIES = 11
_TEXT_WIDTH = 100


def name_of(label: str, printed: str, claim: Claim) -> str:
    """``label`` is a key of the claim's ``printed``, with any position in its list."""
    if claim.compute == "formula":
        return f"the formula for {label}"
    if printed in ("true", "false"):
        return f"the statement '{_words(label)}'"
    if not (entry := _LABEL.fullmatch(label)):
        return _SINGLE.get(label, f"the {_words(label)}" if len(label) > 1 else label)
    return _PARTS[entry[3]] + _entry_name(entry[1], int(entry[2]), claim)


def name_in_fit(label: str, design: Design) -> str:
    """The name of a number that belongs to one parameter of a fit. It is empty for any other."""
    label, _, parameter = label.partition(".")
    key, *places = re.findall(r"\w+", label)
    titles = {"mean": "the mean" if parameter else _MEAN, "sigma2": "sigma^2"}  # as a paper would call them
    titles |= {name: f"the coefficient of {name}" for name in design.columns}
    for group, names in design.parametrization.groups.items():
        titles |= {name: f"{_SYMBOLS[group]}_{lag}" for lag, name in enumerate(names, 1)}
    if key == "estimates":
        return f"the estimate of {titles.get(parameter, parameter)}"
    if key == "regression":
        return titles[list(design.columns)[int(places[0])]]
    if key not in _OF_EACH_COEFFICIENT:
        return ""
    names = [design.names[int(k)] for k in places]
    return f"the {_OF_EACH_COEFFICIENT[key]} of {' and '.join(map(titles.get, names, names))}"


def _words(key: str) -> str:
    return " ".join(_SPELLINGS.get(word, word) for word in key.split("_"))


def _entry_name(key: str, index: int, claim: Claim) -> str:
    place = index + 1
    plain = f"entry {place} of the {_words(key)}"
    if claim.compute == "unverifiable" or not isinstance(given := claim.given, dict):
        return plain
    if key == "coefficients" and claim.compute in ("polynomial", "eliminant"):
        return f"coefficient {place} (from the highest power)"
    style = convention_named(given.get("convention", "standard").lower())
    if claim.compute != "fallback" and {"ar": style.ar_polynomial, "ma": style.ma_polynomial}.get(key):
        return f"the {_words(key)} polynomial's coefficient at lag {index}"
    if key in _LISTED:
        return _LISTED[key].format(index=index, place=place)
    if key.endswith(("autocovariance", "autocorrelation")):
        return f"the {_words(key)} at lag {index}"
    if key == "points":
        return f"the point at level {given['levels'][index]}"
    if key in _OF_EACH_COEFFICIENT:
        symbols = [*numbered_names("phi_", given.get("p", 0)), *numbered_names("theta_", given.get("q", 0))]
        if claim.compute == "fit" and "p" in given:
            symbols.append(_MEAN)
        estimate = symbols[index] if index < len(symbols) else f"estimate {place}"
        return f"the {_OF_EACH_COEFFICIENT[key]} of {estimate}"
    return plain


def basis_of(claim: Claim) -> str:
    """A phrase that follows "from". Formulas stand between backticks."""
    if not isinstance(claim.given, dict) or claim.compute == "unverifiable":
        return ""
    given = dict(claim.given)
    definition = _DEFINITIONS.get(claim.compute, "the inputs")
    if claim.compute == "arithmetic":
        definition = f"the formula {_shown(given.pop('formula'), is_formula=True)}"
        values = [f"{name} = {value}" for name, value in given.get("values", {}).items()]
        return f"{definition} at {', '.join(values)}" if values else definition
    if claim.compute == "inversion-points":
        del given["levels"]  # each point is named by its level
    if claim.compute == "formula":
        derivation = given.pop("derivation", None)
        definition = f"the derivation '{derivation}'" if derivation else "the model's definition"
        definition += " with" if given else ""
    inputs = [f"{key} = {_shown(value, key in _FORMULAS)}" for key, value in given.items()]
    return f"{definition} {', '.join(inputs)}".strip() if claim.given else ""


def _shown(value: object, is_formula: bool) -> str:
    if isinstance(value, list | dict) and len(value) > _LISTED_ENTRIES:
        return f"the {len(value):,} given values"
    if isinstance(value, list):
        return f"({', '.join(_shown(item, is_formula) for item in value)})"
    if isinstance(value, dict):
        return f"({', '.join(f'{key} = {_shown(item, is_formula)}' for key, item in value.items())})"
    text = str(value).lower() if isinstance(value, bool) else " ".join(str(value).split())
    if len(text) > _TEXT_WIDTH:
        return text[:_TEXT_WIDTH] + "..."
    return f"`{text}`" if is_formula else text

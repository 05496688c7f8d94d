"""A claim file from what R, statsmodels or gretl printed. What it does not understand, it lists."""

import json
import re
from collections import defaultdict
from decimal import Decimal

from ...core.errors import InputError
from ...core.tables import printable
from ..fits.table import LISTS, ROWS

_NUMBER = r"(?:< ?)?-?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_CELL = re.compile(rf"(?<!\S)(?:{_NUMBER}|NaN|nan|NA|-?Inf|-?inf)(?!\S)")
_PROGRAMS = {"statsmodels": r"ARIMAX? Results", "gretl": r"Akaike criterion", "R": r"sigma\^2 (estimated|=)"}
_LABELS = {
    "sigma2": r"sigma\^2 (?:estimated as|=)",
    "sigma": r"S\.D\. of innovations",
    "loglikelihood": r"log[ -]likelihood",
    "aic": r"aic|Akaike criterion",
    "aicc": r"aicc",
    "bic": r"bic|Schwarz criterion",
    "hqic": r"hqic|Hannan-Quinn",
    "n": r"No\. Observations|\(T",
    "ljung_box": r"\(L\d+\) \(Q\)|Q\*|Ljung-Box Q'",
    "ljung_box_p": r"Prob\(Q\)|P\(Chi-square.*\)|Q\*.*p-value",
}
_LAGS = r"Ljung-Box \(L(\d+)\)|Total lags used: (\d+)|autocorrelation up to order (\d+)"
_GROUPS = {
    "ar": r"ar\d+|ar\.L\d+|phi_\d+",
    "ma": r"ma\d+|ma\.L\d+|theta_\d+",
    "seasonal_ar": r"sar\d+|ar\.S\.L\d+|Phi_\d+",
    "seasonal_ma": r"sma\d+|ma\.S\.L\d+|Theta_\d+",
    "mean": r"intercept|const|mean|drift",
    "regression": r"(?!sigma2$).*",
    "sigma2": r"sigma2",
}
_COLUMNS = ("estimate", *ROWS)
# Each header, and the keys of its last columns. An empty one is left out.
_TABLES = {
    r"Point Forecast +Lo 80 +Hi 80 +Lo 95 +Hi 95": ("forecast", "", "", "forecast_lower", "forecast_upper"),
    r"mean_se +mean_ci_lower +mean_ci_upper|prediction +std\. error +95% interval": (
        "forecast",
        "forecast_errors",
        "forecast_lower",
        "forecast_upper",
    ),
    r"ME +RMSE +MAE +MPE +MAPE +MASE(?= *$)": ("rmse", "mae", "", "mape", ""),
    r"ME +RMSE +MAE +MPE +MAPE +MASE +ACF1": ("rmse", "mae", "", "mape", "", ""),
}
_ROW_HEADER = r"coef +std err|coefficient +std\. error|Estimate +Std\. Error"
_OPENING = """format = 1

# Check `given`, and fill in or delete any "?": the output may not show how the series was prepared.
# `data` must hold the series before any `transform`, in `column`, and each regressor (1, 2, ... for a trend).
[[claim]]
where = "Output of {}"
compute = "fit"

[claim.given]"""


class _Printout:
    """``lines`` lose each number that is taken from them."""

    def __init__(self, text: str) -> None:
        self.text, self.lines = text, text.splitlines()
        self.rows: dict[str, dict[str, str]] = defaultdict(dict)
        self.printed: dict[str, list[str]] = defaultdict(list)

    def take(self, line: int, cell: re.Match[str], group: int = 0) -> str:
        start, end = cell.span(group)
        self.lines[line] = self.lines[line][:start] + "_" * (end - start) + self.lines[line][end:]
        return cell[group] if re.search(r"\d", cell[group]) else "-"

    def cells(self, line: int) -> list[re.Match[str]]:
        return list(_CELL.finditer(self.lines[line]))

    def below(self, header: str, least: int) -> list[int]:
        """The lines of the first table with this header that have so many numbers."""
        found: list[int] = []
        first = next((k for k, x in enumerate(self.lines) if re.search(header, x)), len(self.lines))
        for k in range(first + 1, len(self.lines)):
            if len(self.cells(k)) >= least:
                found.append(k)
            elif found or self.lines[k].strip("- "):
                break
        return found

    def read_coefficients(self) -> None:
        for k in (k for k, x in enumerate(self.lines) if x.startswith("s.e.") and k > 1):
            header = self.lines[k - 2].strip()
            names = re.split(r"\s{2,}" if "  " in header else " ", header)
            for key, line in zip(_COLUMNS, (k - 1, k)):
                if len(names) != len(self.cells(line)):
                    raise InputError(f"line {line + 1} does not have one number for each name above it.")
                for name, cell in zip(names, self.cells(line)):
                    self.rows[name][key] = self.take(line, cell)
        for k in self.below(_ROW_HEADER, 4):
            row = self.rows[self.lines[k].split()[0]]
            row |= {key: self.take(k, cell) for key, cell in zip(_COLUMNS, self.cells(k)) if key not in row}

    def read_others(self) -> None:
        for key, label in reversed(_LABELS.items()):
            for k, line in enumerate(self.lines):
                if found := re.search(rf"(?<![\w.])(?:{label})[ :=]+({_NUMBER})", line, re.IGNORECASE):
                    self.printed[key].append(self.take(k, found, 1))
        for header, keys in _TABLES.items():
            # Of the measures of accuracy, later rows are for a test set.
            for k in self.below(header, len(keys))[: None if keys[0] in LISTS else 1]:
                for key, cell in zip(keys, self.cells(k)[-len(keys) :]):
                    if key:
                        self.printed[key].append(self.take(k, cell))

    def differences(self, program: str) -> tuple[int, int, int | str]:
        """d, D and the period."""
        text = re.sub(r"\s|(?<=\d)L\b", "", self.text)
        if program == "gretl":
            powers = (re.search(rf"\(1-L{s}\)(?:\^(\d))?", text) for s in ("", "s"))
            d, seasonal_d = (int(x[1] or 1) if x else 0 for x in powers)
            date = re.search(r"observations\d+:(\d+)-", text)  # a quarter has one digit, and a month two
            return d, seasonal_d, {1: 4, 2: 12}.get(len(date[1]) if date else 0, "?")
        order = r"\((?:\d+|\[[\d,]*\]),(\d+),(?:\d+|\[[\d,]*\])"
        plain = re.search(rf"(?:ARIMAX?|(?<!list\()order=c){order}\)", text)
        seasonal = re.search(
            rf"(?:\)x?|seasonal=(?:list\()?(?:order=)?c|ARIMAX?(?={order},)){order}(?:,|\)\[|\),period=|\))(\d*)",
            text,
        )
        if not (plain or seasonal):
            raise InputError(
                "the output does not show the orders.",
                advice="Include its first lines, with the orders as numbers.",
            )
        return (
            int(plain[1]) if plain else 0,
            int(seasonal[2]) if seasonal else 0,
            int(seasonal[3]) if seasonal and seasonal[3] else "?",
        )


def _transform(text: str, has_data: bool) -> str | None:
    """It is "?" where the series is shown as another function of the data, as in diff(y), D.y or l_y."""
    if power := re.search(rf"lambda= ({_NUMBER})", text):
        if float(power[1]):
            raise InputError(
                "a claim has no Box-Cox transform but the logarithm.", advice="Write that claim by hand."
            )
        return "log"
    found = re.search(r"(?:x = |Series: |[Vv]ariable: +)(\w+(?=\()|D\w*\.|(?:l|[ls]?d)_)", text)
    return (found[1] if found[1] in ("log", "log10", "sqrt") else "?") if found and has_data else None


def draft(text: str, data: str | None) -> str:
    """``data`` is the path of the series. Without one, the table is checked against itself."""
    programs = [name for name, sign in _PROGRAMS.items() for _ in re.finditer(sign, text)]
    if len(programs) != 1:
        raise InputError(
            f"a draft needs the output of one fit by R, statsmodels or gretl; {len(programs)} were found."
        )
    output, (program,) = _Printout(text), programs
    output.read_coefficients()
    output.read_others()
    groups: dict[str, list[str]] = {key: [] for key in _GROUPS}
    for name in output.rows:
        groups[next(key for key, pattern in _GROUPS.items() if re.fullmatch(pattern, name))].append(name)
    d, seasonal_d, period = output.differences(program)
    if seasonal_d and groups["mean"] == ["drift"]:  # it is a slope for each step, not for each season
        groups["regression"].insert(0, groups["mean"].pop())
    p, q, seasonal_p, seasonal_q, *_ = map(len, groups.values())
    for key, names in list(groups.items())[:4]:
        lags = [int(re.sub(r"\D", "", name)) for name in names]
        if lags and max(lags) > len(lags) * (period if ".S." in names[0] and isinstance(period, int) else 1):
            raise InputError(f"the {key} coefficients skip a lag.", advice="Write that claim with a model.")
    errors = [row.get("standard_errors", "-") for row in output.rows.values()]
    if "(fixed)" in text or (program == "R" and any(not x.strip("0.") for x in errors)):
        raise InputError("a coefficient seems to have been fixed.", advice="Write that claim with a model.")
    is_conditional = "aic" not in output.printed or re.search(r"conditional ML|least squares", text)
    given: dict[str, object] = {"data": data, "p": p, "d": d, "q": q, "software": program}
    given["seasonal"] = (
        [seasonal_p, seasonal_d, seasonal_q, period] if seasonal_p + seasonal_d + seasonal_q else None
    )
    given["mean"] = ("drift" if d + seasonal_d else True) if groups["mean"] else False
    given["method"] = "css" if is_conditional else "ml"
    given["transform"] = _transform(text, bool(data))
    if tail := re.search(r"\[(?!0\.025 )(0\.\d+) +0\.\d+\]", text):
        given["level"] = str(1 - 2 * Decimal(tail[1]))
    if (
        not data
        and output.printed["n"]
        and (program == "statsmodels" or not (d + seasonal_d or is_conditional))
    ):
        given["n"] = int(output.printed.pop("n")[0])
    given["regressors"] = groups["regression"] or None
    given["column"] = "?" if data and groups["regression"] else None
    given["lags"] = int(max(found.groups(""))) if (found := re.search(_LAGS, text)) else None

    printed: dict[str, list[str]] = {
        key: [output.rows[name]["estimate"] for name in names] for key, names in groups.items()
    }
    if (program == "gretl" and is_conditional) or (program == "statsmodels" and "intercept" in output.rows):
        printed["constant"] = printed.pop("mean")
    for key in ROWS:
        printed[key] = [output.rows[name].get(key, "-") for names in groups.values() for name in names]
    printed |= output.printed
    lines = [_OPENING.format(program)]
    lines += [f"{key} = {json.dumps(x, ensure_ascii=False)}" for key, x in given.items() if x is not None]
    lines += ["", "[claim.printed]"]
    for key, values in printed.items():
        if set(values) - {"-"}:
            is_list = key in LISTS or len(values) > 1
            lines.append(f"{key} = {json.dumps(values if is_list else values[0])}")
    left = [(k, x) for k, x in enumerate(output.lines) if re.search(r"(?<![\w^.])\.?\d", x)]
    lines += ["", "# Lines with numbers that were left out. What was taken from them is blanked."]
    return "\n".join(lines + [f"# {k + 1:3}: {printable(' '.join(x.split()))}" for k, x in left]) + "\n"

"""The page of classic models. Each function is shown as it stands, above the formulas that it returns.

A docstring is the heading and then the text, with mathematics between dollar signs.
"""

import inspect
import textwrap

import sympy

import symarma as sa
from symarma.algebra.printing import with_named_repeats
from symarma.derive.printers.typeset import fit_to_print, is_wide_quotient, latex_block
from symarma.derive.symbols import SIGMA2

a, b, phi, theta, q, r, h = sympy.symbols("a b phi theta q r h")
TITLE = "Classic models"
PURPOSE = (
    "Models that papers print, regenerated from their text. $B$ is the lag operator, and the noise has "
    "variance 1 unless another is given."
)


def airline():
    """The airline model

    $(1 - B)(1 - B^{12}) X = (1 - aB)(1 - bB^{12}) e$. Its differences have correlations at four lags only.
    It is invertible exactly when $|a| < 1$ and $|b| < 1$.
    """
    model = sa.ARMA.parse("(1 - B)(1 - B^12) X = (1 - a B)(1 - b B^12) e")
    rho = model.differenced().autocorrelation(13)
    return {
        "gamma_0": model.differenced().variance(),
        **{f"rho_{lag}": rho[lag] for lag in (1, 11, 12, 13)},
    }


def seasonal_autoregression():
    """A seasonal autoregression

    $(1 - aB)(1 - bB^{12}) X = e$.
    """
    gamma = sa.ARMA.parse("(1 - a B)(1 - b B^12) X = e").autocovariance(12)
    return {f"gamma_{lag}": gamma[lag] for lag in (0, 1, 12)}


def seasonal_ar_with_ma():
    r"""Seasonal AR with MA

    $(1 - \phi B^{12}) X = (1 + \theta B) e$.
    """
    model = sa.ARMA.parse("(1 - phi B^12) X = (1 + theta B) e")
    rho = model.autocorrelation(13)
    return {"gamma_0": model.variance(), **{f"rho_{lag}": rho[lag] for lag in (1, 11, 12, 13)}}


def local_level():
    r"""The local level

    A random walk with variance $q$, plus unit noise, is $(1 - B) X = (1 + \theta B) e$. $V_h$ is the variance
    of the error of a forecast $h$ steps ahead in that model, for any $\theta$ and unit noise.
    """
    model = sa.ARMA.parse("(1 - B) X = e", sigma2=q) + sa.ARMA()
    ahead = sa.ARMA.parse("(1 - B) X = (1 + theta B) e").forecast_variance(h)
    return {"theta": model.ma[0], "sigma2": model.sigma2, "V_h": ahead}


def hodrick_prescott():
    r"""The Hodrick-Prescott model

    Twice-integrated noise with variance $q$, plus unit noise, is
    $(1 - B)^2 X = (1 + \theta_1 B + \theta_2 B^2) e$. The usual quarterly filter has $q = 1/1600$.
    """
    model = sa.ARMA.parse("(1 - B)^2 X = e", sigma2=q) + sa.ARMA()
    return {"theta_1": model.ma[0], "theta_2": model.ma[1], "sigma2": model.sigma2}


def local_linear_trend():
    r"""The local linear trend

    With variance $q$ in the level, $r$ in the slope and 1 in the noise, the second differences are an MA(2).
    Its $\sigma^2$ is the largest root of $E$.
    """
    level, slope = sa.ARMA.parse("(1 - B) X = e", sigma2=q), sa.ARMA.parse("(1 - B)^2 X = e", sigma2=r)
    model = level + slope + sa.ARMA()
    polynomial = sa.derive.variance_eliminant([2 * q + r + 6, -q - 4, 1]).polynomial
    return {"theta_1": model.ma[0], "theta_2": model.ma[1], "sigma2": model.sigma2, "E": polynomial.as_expr()}


def basic_structural_model():
    r"""The basic structural model

    A level, a slope, a quarterly seasonal and noise, with variances 1/10, 1/100, 1/20 and 1, add up to
    $(1 - B)(1 - B^4) X = (1 + \theta_1 B + \dots + \theta_5 B^5) e$. This order has no radicals.
    """
    level = sa.ARMA.parse("(1 - B) X = e", sigma2="1/10")
    slope = sa.ARMA.parse("(1 - B)^2 X = e", sigma2="1/100")
    season = sa.ARMA.parse("(1 + B + B^2 + B^3) X = e", sigma2="1/20")
    model = level + slope + season + sa.ARMA()
    values = {**{f"theta_{j}": x for j, x in enumerate(model.ma, start=1)}, "sigma2": model.sigma2}
    return {name: sympy.Float(x, 20) for name, x in values.items()}


def aggregated_ar1():
    r"""Sums of an AR(1)

    Sums of two values of $(1 - aB) X = e$ follow $(1 - \phi B) Y = (1 + \theta B) u$.
    """
    model = sa.ARMA.parse("(1 - a B) X = e").aggregate(2)
    return {"phi": model.ar[0], "theta": model.ma[0], "sigma2": model.sigma2}


def aggregated_ima():
    r"""Sums of an IMA(1,1)

    Sums of three values of $(1 - B) X = (1 + aB) e$ follow $(1 - B) Y = (1 + \theta B) u$.
    """
    model = sa.ARMA.parse("(1 - B) X = (1 + a B) e").aggregate(3)
    return {"theta": model.ma[0], "sigma2": model.sigma2}


def aggregated_airline():
    r"""Quarterly sums of the airline model

    Sums of three values of the airline model follow $(1 - B)(1 - B^4) Y = (1 + \theta B)(1 - bB^4) u$. Its
    differences have the correlations $\rho_k$.
    """
    model = sa.ARMA.parse("(1 - B)(1 - B^12) X = (1 - a B)(1 - b B^12) e").aggregate(3)
    rho = model.differenced().autocorrelation(4)
    return {"theta": model.ma[0], "sigma2": model.sigma2, "rho_1": rho[1], "rho_4": rho[4]}


def entries(ml, moments):
    found = {}
    for letter, matrix in (("L", ml), ("M", moments)):
        found |= {
            f"{letter}{i + 1}_{j + 1}": matrix[i, j]
            for i in range(matrix.rows)
            for j in range(i, matrix.rows)
        }
    return found


def estimators_of_ar1():
    r"""The estimators of AR(1)

    Here and below, $L$ is the limit of $n$ times the covariance matrix of the maximum-likelihood estimates,
    and $M$ that of the moment estimates. $L/M$ is the efficiency of moments.
    """
    model = sa.ARMA([phi])
    ml, moments = model.asymptotic_covariance("ml"), model.asymptotic_covariance("moments")
    return entries(ml, moments)


def estimators_of_ma1():
    r"""The estimators of MA(1)

    $X = (1 + \theta B) e$.
    """
    model = sa.ARMA([], [theta])
    ml, moments = model.asymptotic_covariance("ml"), model.asymptotic_covariance("moments")
    return entries(ml, moments)


def estimators_of_arma11():
    r"""The estimators of ARMA(1,1)

    $(1 - \phi B) X = (1 + \theta B) e$, in the order $\phi$, $\theta$.
    """
    model = sa.ARMA([phi], [theta])
    ml, moments = model.asymptotic_covariance("ml"), model.asymptotic_covariance("moments")
    return entries(ml, moments)


def estimators_of_ar2():
    """The estimators of AR(2)

    $(1 - aB - bB^2) X = e$.
    """
    model = sa.ARMA([a, b])
    ml, moments = model.asymptotic_covariance("ml"), model.asymptotic_covariance("moments")
    return entries(ml, moments)


def estimators_of_ma2():
    """The estimators of MA(2)

    $X = (1 + aB + bB^2) e$.
    """
    model = sa.ARMA([], [a, b])
    ml, moments = model.asymptotic_covariance("ml"), model.asymptotic_covariance("moments")
    return entries(ml, moments)


CLASSICS = [
    airline,
    seasonal_autoregression,
    seasonal_ar_with_ma,
    local_level,
    hodrick_prescott,
    local_linear_trend,
    basic_structural_model,
    aggregated_ar1,
    aggregated_ima,
    aggregated_airline,
    estimators_of_ar1,
    estimators_of_ma1,
    estimators_of_arma11,
    estimators_of_ar2,
    estimators_of_ma2,
]


def classic_files(title, purpose, classics, stamp, preamble):
    stem = title.lower().replace(" ", "_")
    page = [f"<!-- {stamp} -->\n# {title}", purpose, f"[Index](README.md) · [LaTeX](latex/{stem}.tex)"]
    document = [f"% {stamp}", preamble, f"\\section*{{{title}}}", purpose]
    for classic in classics:
        heading, text = inspect.getdoc(classic).split("\n\n")
        code = textwrap.dedent(inspect.getsource(classic).rpartition('"""\n')[2]).partition("\nreturn")[0]
        equations = [sympy.Eq(sympy.Symbol(name), x, evaluate=False) for name, x in classic().items()]
        equations, names = with_named_repeats(fit_to_print(equations, [SIGMA2]), is_wide_quotient)
        equations += [sympy.Eq(*pair, evaluate=False) for pair in names]
        page += [f"## {heading}", text, f"```python\n{code}\n```"]
        page += [f"```math\n{latex_block([('', [e])], 'aligned', [SIGMA2])}\n```" for e in equations]
        document += [
            f"\n\\subsection*{{{heading}}}",
            text,
            latex_block([("", equations)], "align*", [SIGMA2]),
        ]
    return {
        f"{stem}.md": "\n\n".join(page) + "\n",
        f"latex/{stem}.tex": "\n".join([*document, "\\end{document}\n"]),
    }

"""The page of classic systems, written like that of the classic models in classics.py."""

import sympy

import symarma as sa

a, b, c, d = sympy.symbols("a b c d")
TITLE = "Classic systems"
PURPOSE = (
    "Systems that papers print, and the ARMA model that one series of each follows, regenerated from their "
    r"equations. Shocks are uncorrelated and have variance 1, unless stated. $\phi_j$ are the AR "
    "coefficients of the series, with any differences multiplied in, and $R_k$ is the covariance of its MA "
    r"side at lag $k$. The invertible solution of $R_k = \sigma^2 \sum_j \theta_j \theta_{j+k}$, with "
    r"$\theta_0 = 1$, completes the model."
)


def numbered(stem, values, first):
    return {f"{stem}_{j}": x for j, x in enumerate(values, first)}


def sides(form):
    return numbered("phi", form.ar, 1) | numbered("R", form.covariances, 0)


def bivariate_var():
    r"""The bivariate VAR(1)

    $y_t = a y_{t-1} + b x_{t-1} + e_t$ and $x_t = c y_{t-1} + d x_{t-1} + u_t$. The system is stationary
    exactly when $|ad - bc| < 1$ and $|a + d| < 1 + ad - bc$. Its covariances at lag 0 are then these.
    """
    system = sa.VARMA([[[a, b], [c, d]]], names=["y", "x"])
    (gamma,) = system.autocovariance(0)
    return {"gamma_yy": gamma[0, 0], "gamma_yx": gamma[0, 1], "gamma_xx": gamma[1, 1]}


def marginal_of_var():
    r"""The marginals of that VAR

    $y$ alone is an ARMA(2,1). For $x$, exchange $a$ with $d$ and $b$ with $c$, which keeps the AR side.
    """
    system = sa.VARMA([[[a, b], [c, d]]], names=["y", "x"])
    form, model = sa.derive.reduced_form(system, "y"), system.marginal("y")
    return sides(form) | {"theta_1": model.ma[0], "sigma2": model.sigma2}


def marginals_in_numbers():
    r"""The marginals in numbers

    With $a = 0.5$, $b = -0.66$, $c = -0.5$ and $d = -0.3$. $V$ is each series' $\sigma^2$.
    """
    system = sa.VARMA([[["0.5", "-0.66"], ["-0.5", "-0.3"]]], names=["y", "x"])
    y, x = system.marginal("y"), system.marginal("x")
    return numbered("phi", y.ar, 1) | {
        name: sympy.Float(value, 20)
        for name, value in {"theta_y": y.ma[0], "V_y": y.sigma2, "theta_x": x.ma[0], "V_x": x.sigma2}.items()
    }


def trend_and_cycle():
    r"""The correlated trend and cycle

    A random walk whose shock has variance $u$, plus an AR(2) cycle with coefficients $p_1$, $p_2$ and a shock
    of variance $v$, is an ARIMA(2,1,2). The two shocks have covariance $w$.
    """
    system = sa.VARMA.parse(
        "y_t = tau_t + c_t; tau_t = tau_{t-1} + eta_t; c_t = p1 c_{t-1} + p2 c_{t-2} + e_t",
        covariance={"eta": "u", "e": "v", ("eta", "e"): "w"},
    )
    form = sa.derive.reduced_form(system, "y")
    return sides(form)


def basic_structural_model():
    r"""The basic structural model

    The level, the slope, a quarterly seasonal and the noise have shocks of variances $q$, $r$, $s$ and $h$.
    Then $(1 - B)(1 - B^4) y$ is an MA(5), where $B$ is the lag operator.
    """
    system = sa.VARMA.parse(
        "y_t = mu_t + g_t + e_t; mu_t = mu_{t-1} + beta_{t-1} + eta_t; beta_t = beta_{t-1} + zeta_t;"
        "g_t = -g_{t-1} - g_{t-2} - g_{t-3} + omega_t",
        covariance={"eta": "q", "zeta": "r", "omega": "s", "e": "h"},
    )
    form = sa.derive.reduced_form(system, "y")
    return sides(form)


def ar2_with_error():
    r"""An AR(2) observed with error

    An AR(2) with coefficients $a$, $b$ and a shock of variance $q$, plus an error of variance $h$, is an
    ARMA(2,2). Its $\sigma^2$ is the largest root of $E$.
    """
    system = sa.VARMA.parse("y_t = x_t + e_t; x_t = a x_{t-1} + b x_{t-2} + u_t", {"u": "q", "e": "h"})
    form = sa.derive.reduced_form(system, "y")
    (eliminant,) = form.parts["eliminant"].values
    return sides(form) | {"E": eliminant}


CLASSICS = [
    bivariate_var,
    marginal_of_var,
    marginals_in_numbers,
    trend_and_cycle,
    basic_structural_model,
    ar2_with_error,
]

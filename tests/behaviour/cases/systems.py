"""Systems of equations, their reduced forms and the matrix factor."""

from ..calls import members, named, sa
from ..inputs import a, b
from ..printed import numbers_in, outline
from .building import statsmodels_result

LEVEL = "y_t = m_t + e_t; m_t = m_{t-1} + u_t"
SYSTEMS = [
    named("floats", sa.VARMA([[[0.5, -0.66], [-0.5, -0.3]]], names=["y", "x"], intercept=[1.0, 0.0])),
    named("exact", sa.VARMA([[["1/2", 0], [1, 0]]], [[[0, 2], [0, 0]]], [[2, 1], [1, 1]], ["y", "x"])),
    named("symbols", sa.VARMA([[[a, b], [0, 0]]], names=["y", "x"])),
    named("level", sa.VARMA.parse(LEVEL, covariance={"u": "1/2"})),
]


def cases():
    for system in SYSTEMS:
        yield from (system, numbers_in(system), outline(system.latex()), system.is_stationary)
        yield from (system.to_json(), sa.VARMA.from_json(system.to_json()), system.subs({"a": "1/3"}))
        for method in (system.autocovariance, system.autocorrelation, system.ma_weights):
            yield from (method(1), method(1, digits=20))
        yield from (system.spectral_density([0, 1]), system.spectral_density(1, digits=20))
        yield from (system.marginal("y"), system.marginal("y", digits=20))
        yield from (system.innovations(), system.innovations(["y"], digits=20))
        yield from (system.simulate(3, seed=1), system.simulate(noise=[[1, 0], [0, 2]]))
        yield members(sa.derive.reduced_form(system, "y"), "kind main ar covariances")
        yield from (sa.VARMA.identify(system.autocovariance(2), 1, q, digits=12) for q in (0, 1))
    yield from map(sa.VARMA.parse, ["y_t = ay_{t-1} + e_t", "2 y_t = e_t", "y_t = e_t; y_t = u_t"])
    yield sa.VARMA(impact=[[1], [0]], contemporaneous=[[0, 0], [2, 0]], shocks=["u"])
    yield sa.VARMA.from_statsmodels(
        statsmodels_result("VAR", [[j * j % 7, j**3 % 11] for j in range(20)], None)
    )
    for covariances in (
        [[[5.0, 2.0], [2.0, 5.0]], [[2.0, 1.0], [0.0, 1.0]]],
        [[[2]], [[1]]],
        [[[-1]]],
        [5, 2],
    ):
        yield from (sa.factorize_matrix(covariances), sa.factorize_matrix(covariances, digits=20))

import shutil
import subprocess
import time

import sympy

from symarma import derive

from .timing import RACE as HEADER  # noqa: F401
from .timing import in_fresh_process, race

SETUP = "import sympy\nfrom symarma import derive\nfrom tests.benchmarks.derivation import *"


def equations(m):
    p, (c, d) = sympy.symbols(f"p:{m + 1}"), sympy.symbols("C D")
    r = sympy.symbols(f"R:{m + 1}")
    lags = [sum(p[j] * p[j + k] for j in range(m + 1 - k)) - r[k] for k in range(m, 1, -1)]
    return [sum(p[::2]) - c, sum(p[1::2]) - d, *lags], p, (c, d, *r[2:])


def by_groebner(m):
    system, p, parameters = equations(m)
    return sympy.groebner(system, *p[::-1], order="lex", domain=sympy.QQ.frac_field(*parameters)).exprs[-1]


def by_resultant(m):
    system, p, _ = equations(m)
    for unknown in p[:0:-1]:
        pivot = min((e for e in system if e.has(unknown)), key=lambda e: sympy.degree(e, unknown))
        system = [sympy.resultant(pivot, e, unknown) if e.has(unknown) else e for e in system if e != pivot]
    return system[0]


def by_singular(m):
    """The time of `eliminate`, without that of starting Singular; its answer is checked."""
    system, p, parameters = equations(m)
    names = ",".join(map(str, (*p, *parameters)))
    ours = str(in_p0(m)).replace("**", "^")
    weights = ",".join("1" * (m + 3) + "2" * (m - 1))  # the system is then homogeneous: over ten times faster
    start = f"ring r=0,({names}),wp({weights}); ideal i={','.join(map(str, system))};"
    work = f"ideal e=eliminate(i,{'*'.join(map(str, p[1:]))}); print(size(e)==1 && reduce({ours},std(e))==0);"
    times = []
    for script in (start, start + work) * 3:
        before = time.perf_counter()
        out = subprocess.run(
            ["Singular", "-q", "-c", script + "quit;"],
            capture_output=True,
            text=True,
            check=True,
            timeout=120,
        ).stdout
        times.append(time.perf_counter() - before)
    assert out.strip() == "1", out
    return min(times[1::2]) - min(times[::2])


def in_p0(m):
    return derive.eliminant(m).polynomial.as_expr(sympy.Symbol("p0")).expand()


def by_solve(p):
    return sympy.solve(derive.moments(p, 0).equations, sympy.symbols(f"gamma:{p + 1}"))


def rows():
    def cold(statement):
        return in_fresh_process(SETUP, statement)

    def peer(statement):
        return in_fresh_process(SETUP, statement, runs=1) or "over 60 s"

    assert (
        sympy.expand(by_groebner(4) - in_p0(4))
        == 0
        == sympy.rem(by_resultant(5), in_p0(5), sympy.Symbol("p0"))
    )
    five = cold("derive.eliminant(5).polynomial")
    yield race(
        "eliminant, m = 5",
        "Singular `eliminate`",
        five,
        by_singular(5) if shutil.which("Singular") else "not installed",
        20,
    )
    yield race("eliminant, m = 5", "sympy `groebner`", five, peer("by_groebner(5)"))
    yield race("eliminant, m = 5", "sympy `resultant`, not minimal", five, peer("by_resultant(5)"))
    yield race(
        "eliminant, m = 6 (target: under 2 s)",
        "sympy `resultant`",
        cold("derive.eliminant(6).polynomial"),
        peer("by_resultant(6)"),
    )
    found = by_solve(3)
    assert all(
        sympy.cancel(found[e.lhs] - e.rhs) == 0
        for e in derive.autocovariance(3, 0).parts["autocovariance"].equations
    )
    yield race(
        "autocovariances of AR(5)",
        "`sympy.solve`",
        cold("derive.autocovariance(5, 0).equations"),
        peer("by_solve(5)"),
        20,
    )
    yield race("autocovariances of ARMA(5,5)", "", cold("derive.autocovariance(5, 5).equations"), "")
    yield race(
        "Yule-Walker system (10,10), with Jacobian", "", cold("derive.yule_walker(10, 10).equations"), ""
    )

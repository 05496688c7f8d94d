"""The exported solvers, run in their own languages against factorize."""

import runpy
import subprocess
from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
import sympy

import symarma as sa
from symarma import derive
from symarma.cli import main
from symarma.core.errors import InputError, LimitError, NoSolutionError
from symarma.derive.derivation import Parts
from symarma.derive.printers.languages import LANGUAGES
from symarma.derive.printers.program import MESSAGES

from .test_code import needs

ORDERS = range(1, 6)
ACCURACY = 1e-8
STATUS = {MESSAGES["bad_input"]: 1, MESSAGES["no_factor"]: 2, MESSAGES["unconfirmed"]: 3}
BAD_INPUT, UNCONFIRMED = 1, 3
SOLVED, REFUSED, EITHER = {0}, {2, 3}, {0, 2, 3}


def covariances(p):
    return np.correlate(p, p, "full")[len(p) - 1 :]


def factor(rng, m, radius, outermost=None):
    """A random p with reciprocal roots inside ``radius``, except one or a pair at ``outermost``."""
    p = np.ones(1)
    while len(p) <= m:
        size = outermost if outermost and len(p) == 1 else rng.uniform(0, radius)
        if len(p) < m and rng.random() < 0.6:
            p = np.convolve(p, [1, -2 * size * np.cos(rng.uniform(0, np.pi)), size**2])
        else:
            p = np.convolve(p, [1, rng.choice([-size, size])])
    return p


def problems(m):
    """Covariances, and the statuses that are right for them."""
    rng = np.random.default_rng(m)
    for _ in range(20):
        yield covariances(factor(rng, m, 0.6)) * 10 ** rng.uniform(-3, 3), SOLVED
    for scale in (1e-310, 1e-200, 1e200, 1e307):
        yield covariances(factor(rng, m, 0.5)) * scale, SOLVED
    for lower in range(m):
        yield np.pad(covariances(factor(rng, lower, 0.6)), (0, m - lower)), SOLVED
    for gap in np.logspace(-1, -12, 23):
        yield covariances(factor(rng, m, 0.9, outermost=1 - gap)), EITHER
    for dip in np.logspace(-1, -12, 12):
        r = covariances(factor(rng, m, 0.9, outermost=1))
        yield r - dip * r[0] * np.eye(m + 1)[0], REFUSED
    for _ in range(10):
        yield np.array([1, *rng.uniform(-0.6, 0.6, m)]), EITHER
    yield np.array([2, *[0] * (m - 1), 1.0]), REFUSED  # roots exactly on the circle
    yield np.array([1e-200, *[1e200] * m]), {2}
    yield np.array([1, -0.6, *[0] * (m - 1)]), {2}
    if m > 1:
        yield np.array([1, 0, 0.6, *[0] * (m - 2)]), {3}  # admissible, but negative at π/2
    for position, bad in [(0, 0), (0, -1), (0, np.nan), (0, np.inf), (m, np.nan), (1, -np.inf)]:
        r = np.eye(m + 1)[0]
        r[position] = bad
        yield r, {1}


@cache
def cases():
    return [(tuple(map(float, r)), allowed) for m in ORDERS for r, allowed in problems(m)]


@cache
def reference(r):
    """The invertible factor of exactly these floats, or None."""
    try:
        found = sa.factorize([Fraction(x) for x in r], digits=20)
    except NoSolutionError:
        return None
    return np.array(found.coefficients, dtype=float) if found.invertible else None


def check(answers):
    """Each answer is a status, and then the coefficients."""
    for (r, allowed), (status, *p) in zip(cases(), answers, strict=True):
        assert status in allowed, r
        if status == 0:
            assert reference(r) is not None, r
            accuracy = 1e-12 if allowed == SOLVED else ACCURACY
            assert p == pytest.approx(reference(r), rel=0, abs=accuracy * r[0] ** 0.5), r
        else:
            assert np.isnan(p).all(), r


def run(command, folder):
    """Give a program the cases as rows of 7 doubles (m, R0, R1, ...), and check the lines that it prints."""
    np.array([[len(r) - 1, *r, *[0] * (6 - len(r))] for r, _ in cases()]).tofile(folder / "cases")
    done = subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True, timeout=200)
    check([STATUS[x]] if x in STATUS else list(map(float, x.split())) for x in done.stdout.splitlines())


def sources(language):
    return "\n".join(derive.eliminant(m).code(language, "solver") for m in ORDERS)


def python_solver(derivation, folder):
    (folder / "exported.py").write_text(derivation.code("python", "solver"))
    return runpy.run_path(folder / "exported.py")[f"{derivation.name}_solver"]


def answer(solver, r):
    try:
        return [0, *solver(*r)]
    except ValueError as error:
        return [STATUS[str(error)]]


@pytest.mark.parametrize("form", ["minimal", "tovstik"])
def test_python(form, tmp_path):
    solvers = {m: python_solver(derive.eliminant(m, form=form), tmp_path) for m in ORDERS}
    check(answer(solvers[len(r) - 1], r) for r, _ in cases())


def test_python_works_in_double_precision_whatever_it_is_given(tmp_path):
    solver = python_solver(derive.eliminant(3), tmp_path)
    for kind in (int, Fraction, np.float32):
        assert solver(*map(kind, (8004, 2491, 622, 85))) == pytest.approx((85, 27, 7, 1), abs=1e-12)
    assert answer(solver, (1, 0.1j, 0, 0)) == [BAD_INPUT]


def test_a_root_near_the_circle_is_solved_while_double_precision_allows(tmp_path):
    solver = python_solver(derive.eliminant(2), tmp_path)
    assert solver(*covariances([1, 0, 0.9999])) == pytest.approx((1, 0, 0.9999), abs=ACCURACY)
    assert answer(solver, covariances([1, 0, 0.9999999])) == [UNCONFIRMED]


@needs("cc")
def test_c(tmp_path):
    calls = "\n".join(
        f"if (*r == {m}) status = eliminant_{m}_solver({', '.join(f'r[{k + 1}]' for k in range(m + 1))}, p);"
        for m in ORDERS
    )
    (tmp_path / "a.c").write_text(f"""{sources("c")}
        #include <stdio.h>
        int main(void) {{
            double r[7], p[6]; int status = -1; FILE *cases = fopen("cases", "rb");
            while (fread(r, sizeof r, 1, cases)) {{
                {{\n{calls}\n}}
                printf("%d", status);
                for (int k = 0; k <= r[0]; k++) printf(" %.17g", p[k]);
                puts("");
            }}
        }}\n""")
    flags = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-O2"]
    subprocess.run(["cc", *flags, "a.c", "-lm"], cwd=tmp_path, check=True)
    run([tmp_path / "a.out"], tmp_path)


@needs("gfortran")
def test_fortran(tmp_path):
    calls = "\n".join(
        f"if (m == {m}) call eliminant_{m}_solver({', '.join(f'r({k})' for k in range(m + 1))}, p, status)"
        for m in ORDERS
    )
    (tmp_path / "a.f90").write_text(f"""{sources("fortran")}
        program a
        double precision :: order, r(0:5), p(6)
        integer :: m, status, row
        open(10, file="cases", access="stream")
        do row = 1, {len(cases())}
            read(10) order, r
            m = nint(order)
            {calls}
            print "(i1, 6es26.17e3)", status, p(1:m + 1)
        end do
        end program\n""")
    subprocess.run(["gfortran", "-std=f2003", "-Wall", "-Werror", "a.f90"], cwd=tmp_path, check=True)
    run([tmp_path / "a.out"], tmp_path)


@needs("Rscript")
def test_r(tmp_path):
    (tmp_path / "a.R").write_text(f"""{sources("r")}
        options(warn = 2)
        stopifnot(inherits(try(eliminant_1_solver(c(5, 5), 2), silent = TRUE), "try-error"))
        cases <- matrix(readBin("cases", "double", {7 * len(cases())}), nrow = 7)
        for (r in asplit(cases, 2)) {{
            solver <- sprintf("eliminant_%d_solver", r[1])
            line <- tryCatch(
                paste(sprintf("%.17g", c(0, do.call(solver, as.list(r[2:(r[1] + 2)])))), collapse = " "),
                error = conditionMessage)
            writeLines(line)
        }}\n""")
    run(["Rscript", "a.R"], tmp_path)


@needs("Rscript")
@pytest.mark.parametrize("m", [1, 5])
def test_r_names_the_mistake_of_passing_one_vector(m, tmp_path):
    call = f"tryCatch(eliminant_{m}_solver(c(5, rep(0.1, {m}))), error = conditionMessage)"
    (tmp_path / "a.R").write_text(f"{derive.eliminant(m).code('r', 'solver')}\ncat({call})\n")
    done = subprocess.run(["Rscript", "a.R"], cwd=tmp_path, check=True, capture_output=True, text=True)
    names = ", ".join(f"R{k}" for k in range(m + 1))
    assert done.stdout == f"pass {names} as separate numbers, not as one vector"


@needs("octave-cli")
def test_octave(tmp_path):
    for m in ORDERS:
        (tmp_path / f"eliminant_{m}_solver.m").write_text(derive.eliminant(m).code("octave", "solver"))
    (tmp_path / "a.m").write_text("""
        assert(eliminant_1_solver(int32(5), single(2)), [2, 1], 1e-14);
        fail("eliminant_1_solver([5, 5], 2)", "finite real numbers");
        fail("eliminant_1_solver([5, 2])", "pass R0, R1 as separate numbers, not as one vector");
        fail("eliminant_5_solver(6:-1:1)", "pass R0, .*, R5 as separate numbers, not as one vector");
        for r = fread(fopen("cases"), [7, Inf], "double")
            given = num2cell(r(2:r(1) + 2));
            try
                disp(sprintf("%.17g ", 0, feval(sprintf("eliminant_%d_solver", r(1)), given{:})));
            catch failure
                disp(failure.message);
            end
        end\n""")
    run(["octave-cli", "a.m"], tmp_path)


@needs("julia")
def test_julia(tmp_path):
    (tmp_path / "a.jl").write_text(f"""{sources("julia")}
        solvers = [{", ".join(f"eliminant_{m}_solver" for m in ORDERS)}]
        for r in eachcol(reshape(reinterpret(Float64, read("cases")), 7, :))
            m = Int(r[1])
            try
                println("0 ", join(solvers[m](r[2:m + 2]...), " "))
            catch failure
                println(failure.msg)
            end
        end\n""")
    run(["julia", "a.jl"], tmp_path)


def with_part(derivation, name, part):
    parts = {**derivation.parts, name: part}
    return replace(derivation, parts=Parts(**{key: lambda key=key: parts[key] for key in parts}))


def corrupted(derivation, name, index):
    """The derivation with one value of one part off by a thousandth."""
    part = derivation.parts[name]
    values, steps = list(part.values), dict(part.steps)
    if values[index] in steps:
        steps[values[index]] += sympy.Rational(1, 1000)
    else:
        values[index] += sympy.Rational(1, 1000)
    return with_part(derivation, name, replace(part, steps=tuple(steps.items()), values=tuple(values)))


@pytest.mark.parametrize("name", ["sums", "coefficients", "back_substitution"])
def test_corrupting_any_derived_formula_makes_the_solver_fail(name, tmp_path):
    derivation, r = derive.eliminant(3), (8004, 2491, 622, 85)
    assert answer(python_solver(derivation, tmp_path), r) == pytest.approx([0, 85, 27, 7, 1])
    for index in range(len(derivation.parts[name].values)):
        assert answer(python_solver(corrupted(derivation, name, index), tmp_path), r) == [UNCONFIRMED]


def test_only_the_invertible_solution_is_accepted(tmp_path):
    derivation, w = derive.eliminant(3), (0.8, 0.5, 0.2)
    r = covariances(np.poly(w))
    for share in (1, w[0] * w[1], w[0] * w[2], w[1] * w[2]):  # every root of the eliminant, over p0
        values = (sympy.S.One, sympy.Rational(-share / r[0] ** 0.5))
        linear = replace(derivation.parts["coefficients"], outputs=("e0", "e1"), values=values)
        status, *_ = answer(python_solver(with_part(derivation, "coefficients", linear), tmp_path), r)
        assert status == (0 if share == 1 else UNCONFIRMED)


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_language_has_a_solver(language, capsys):
    main(["derive", "eliminant", "2", "--part", "solver", "--format", language])
    printed = capsys.readouterr().out
    assert printed == derive.eliminant(2).code(language.upper(), "solver")
    assert "eliminant_2_solver" in printed and all(message in printed for message in STATUS)


def test_what_cannot_be_exported_is_explained():
    with pytest.raises(LimitError, match="limit of 5"):
        derive.eliminant(6).code("c", "solver")
    d = derive.eliminant(2)
    for call in (d.text, d.latex, lambda part: d.lambdify("numpy", part)):
        with pytest.raises(InputError, match="only as source code"):
            call("solver")
    with pytest.raises(InputError, match="Did you mean 'solver'"):
        d.code("c", "solvr")
    with pytest.raises(InputError, match="unknown language"):
        d.code("cobol", "solver")

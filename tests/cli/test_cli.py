import io
import json
import os
import re
import subprocess
import sys
import tomllib
from fractions import Fraction as F
from pathlib import Path

import numpy as np
import pytest

import symarma as sa
from symarma.cli import main
from symarma.io.files import write_text

from ..claims import claim_file
from ..support import SAMARA


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savetxt("data.txt", sa.ARMA([0.2, 0, -0.8], mean=100).simulate(600, seed=1))

    def run(line, status=0):
        try:
            assert main(line.split()) == status
        except SystemExit as stop:
            assert stop.code == status
        out, err = capsys.readouterr()
        return json.loads(out) if "--json" in line else out + err

    return run


def test_derive(run):
    assert r"\lambda^{16}" in run("derive eliminant 5 --format latex")
    assert "S = R5**2 + lambda**4" in run("derive eliminant 5 --form tovstik --expanded")
    assert "Stage 3" in run("derive yule-walker 3 3")
    assert (
        "void yule_walker_1_2_jacobian("
        in run("derive yule-walker 1 2 --format c --part jacobian --json")["output"]
    )
    assert "yule-walker P Q" in run("derive yule-walker 3", 2)
    assert "symarma solve" in run("derive eliminant 8", 2)


def test_solve(run, tmp_path):
    assert run("solve 8004 2491 622 85 --digits 50 --json")["coefficients"] == ["85.0", "27.0", "7.0", "1.0"]
    assert run(f"solve --order 3,1 {' '.join(SAMARA[:5])} --json")["ar"][2].startswith("-0.805265")
    found = run("solve 10/9 -1/3 -0e-5 --digits 20 --method roots --json")
    assert abs(F(found["coefficients"][1]) + F(1, 3)) <= F(found["error_bound"]) < F(1, 10**19)
    assert len(run("solve 5 2 --all --json")["solutions"]) == 2
    assert "sqrt(5)" in run("solve 3 1 --exact")
    assert run("solve 1 0.6 --approximate --json")["distance"].startswith("0.08944")
    assert run("solve 1 0 0.6 --order 0,2 --approximate largest-modulus --json")["approximation"]
    assert "frequency" in run("solve 1 0.6", 1)
    assert run("solve 1 0.6 --json", 1)["error"] == "NoSolutionError"
    for line in (
        "solve",
        "solve 1 nan",
        "solve 1 x",
        "solve 5 2 --digits 0",
        "solve 5 2 --order 1",
        "solve 5 2 --exact --digits 9",
    ):
        assert "Traceback" not in run(line, 2)
    (tmp_path / "rows.txt").write_text("5 2\n1,0.6\n")
    assert run("solve --batch rows.txt", 1) == "2 1\nno solution\nsymarma: Read a table of 2 by 2 numbers.\n"


def test_verify(run, tmp_path):
    (tmp_path / "mine.toml").write_text(run("verify --template"), encoding="utf-8")
    first = run("verify mine.toml --json")["results"][0]
    assert {"where", "quantity", "printed", "computed", "verdict"} <= first.keys()
    assert "| --- |" in run("verify mine.toml --markdown --all")
    (tmp_path / "wrong.toml").write_text(
        claim_file("factorize", {"autocovariance": [5, 2]}, {"sigma2": "3.0"})
    )
    assert "is printed as 3.0, but should be 4.000" in run("verify wrong.toml", 1)
    assert "Did you mean 'tovstik'" in run("verify tovstick", 2)
    assert "cannot read" in run("verify absent.toml", 2)


def test_fit_and_simulate(run, tmp_path):
    found = run("fit data.txt --order 3,0 --forecast 2 --save model.json --json")
    assert found["ar"] == pytest.approx([0.2, 0, -0.8], abs=0.08) and len(found["forecast"]["mean"]) == 2
    assert "ARMA(3,0) by exact maximum likelihood" in run(
        "fit data.txt --select bic --order 3,1 --forecast 1"
    )
    assert "no moment solution" in run("fit data.txt --order 0,3 --method moments", 1)
    run("simulate --model model.json -n 7 --seed 1 --output out.txt")
    model = sa.ARMA.from_json((tmp_path / "model.json").read_text())
    assert sa.read_series("out.txt").tolist() == model.simulate(7, 1).tolist()
    assert (
        run("simulate --ar 0.5 -3/10 --ma 0.4 -n 5 --seed 1 --json")["values"]
        == sa.ARMA([0.5, -0.3], [0.4]).simulate(5, 1).tolist()
    )
    assert "not stationary" in run("simulate --ar 2 -n 5", 1)


def test_analyze(run, tmp_path):
    (tmp_path / "data.txt").rename(tmp_path / "<b>&.txt")
    text = run("analyze <b>&.txt --max-order 3,2 --compare --report out.html")
    assert all(words in text for words in ("unstable", "AR(3)", "simulated")) and "Warning" not in text
    page = (tmp_path / "out.html").read_text(encoding="utf-8")
    assert page.count('src="data:image/svg') == 16 and "&lt;b&gt;&amp;" in page and "http" not in page
    models = run("analyze <b>&.txt --max-order 0,3 --json")["models"]
    assert [model["status"] for model in models] == ["fitted"] * 2 + ["does not exist"] * 2


def test_the_comparison_is_printed_only_on_request(run):
    for flags, printed in (("", False), ("--compare", True), ("--lags 3", True)):
        assert ("Sample moments" in run(f"analyze data.txt --max-order 1,0 {flags}")) == printed


def test_a_fit_of_logarithms_and_its_report(run, tmp_path):
    text = run("fit data.txt --order 3,0 --transform log --forecast 1 --report out.html")
    expected = sa.fit(np.loadtxt("data.txt"), 3, 0).forecast(1).mean[0]
    assert float(re.search(r"\n\+1 +(\S+)", text)[1]) == pytest.approx(expected, abs=0.05)
    page = (tmp_path / "out.html").read_text(encoding="utf-8")
    assert "of the logarithms" in page and "mean = 4.60" in page and "<td>+2</td>" not in page


@pytest.mark.parametrize("command", ["fit --method css", "analyze --max-order 0,0"])
def test_a_period_brings_a_seasonal_difference(run, command):
    np.savetxt("season.txt", np.tile([0, 9, 3, 20], 10) + sa.ARMA().simulate(40, seed=1))
    assert "(0,1,1)[4]" in run(f"{command} season.txt --period 4")


@pytest.mark.parametrize(
    "line, cause",
    [
        ("analyze data.txt --report absent/out.html", "folder does not exist"),
        ("fit data.txt --report data.txt", "destroy"),
        ("fit data.txt --save .", "is a folder"),
        ("fit data.txt --save data.txt", "destroy"),
        ("fit data.txt --save -", "standard output"),
        ("fit data.txt --forecast 1001", "past the limit"),
    ],
)
def test_what_is_bound_to_fail_is_refused_before_the_work(run, line, cause):
    said = run(line, 2)
    assert cause in said and "Read" not in said


def test_json_names_a_public_error(run, tmp_path, monkeypatch):
    (tmp_path / "short.txt").write_text("1 3")
    assert run("fit short.txt --order 1,0 --json", 2)["error"] == "InputError"
    monkeypatch.setattr("symarma.cli.verify.run", lambda arguments: np.empty(2**58))
    assert run("verify --json", 2)["error"] == "LimitError"


def test_a_forecast_shows_its_interval_however_large_the_level(run):
    x = sa.ARMA([0.5], mean=1e9).simulate(50, seed=1)
    np.savetxt("high.txt", x)
    ahead = sa.fit(x, 1, 0).forecast(1)
    shown = re.search(r"\n\+1 (.*)", run("fit high.txt --order 1,0 --forecast 1"))[1].split()
    assert list(map(float, shown)) == pytest.approx([*ahead.mean, *ahead.lower, *ahead.upper], abs=1e-4)


def test_a_long_simulation_is_written_in_pieces_with_a_bar(run, tmp_path, monkeypatch, terminal):
    monkeypatch.setattr("symarma.cli.simulate._BLOCK", 2)
    true = sa.ARMA().simulate(5, seed=1).tolist()
    assert run("simulate -n 5 --seed 1 --json --output out.txt")["values"] == true
    lines = "".join(f"{x}\n" for x in true)
    assert (tmp_path / "out.txt").read_text() == lines == run("simulate -n 5 --seed 1 --output -")
    assert "writing values" in terminal() and not (tmp_path / "-").exists()


def test_a_failed_write_keeps_the_old_file(tmp_path):
    def pieces():
        yield "new"
        raise OSError(28, "No space left on device")

    (tmp_path / "a").write_text("old")
    with pytest.raises(sa.InputError, match="No space"):
        write_text(tmp_path / "a", pieces())
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_module_entry_point_reads_standard_input():
    command = [sys.executable, "-m", "symarma", "fit", "-", "--order", "0,0", "--json"]
    done = subprocess.run(command, input=b"1 2 4 9", capture_output=True, check=True)
    assert json.loads(done.stdout)["mean"] == 4


def test_commands_say_what_they_read_and_work_in_time_order(run, tmp_path):
    values = np.round(sa.ARMA([0.8]).simulate(30, seed=2), 3)
    rows = [f"{1990 + k},{x}" for k, x in enumerate(values)]
    (tmp_path / "new.csv").write_text("\n".join(["year,level", *rows[::-1]]))
    found = run("fit new.csv --order 1,0 --forecast 1 --json")
    assert found["forecast"]["mean"] == pytest.approx(sa.fit(values, 1, 0).forecast(1).mean)
    assert "time order" in " ".join(found["read"]["notes"])
    for command in ("fit new.csv --order 1,0", "analyze new.csv --max-order 1,0", "simulate --noise new.csv"):
        assert re.search(r"Read 30 values from .*level.*1990.*2019", run(command))


@pytest.mark.parametrize(
    "text", ["# two rows\n5 2\n10 3", '"5","2"\n"10","3"', "R0;R1\n5,0;2\n10;3", "5,2,\n10,3,"]
)
def test_a_batch_is_read_like_any_table(run, tmp_path, text):
    (tmp_path / "rows.csv").write_text(text)
    assert np.allclose(run("solve --batch rows.csv --json")["coefficients"], [[2, 1], [3, 1]])


def test_fit_takes_seasons_regressors_gaps_and_digits(run, tmp_path):
    u = np.round(np.cos(np.arange(62.0)), 3)
    x = np.round(np.cumsum(sa.ARMA([], [0.5]).simulate(60, seed=3)) + 2 * u[:60], 3)
    x[20] = np.nan
    cells = ["" if np.isnan(value) else value for value in [*x, np.nan, np.nan]]
    rows = [f"{1950 + k},{cell},{u[k]}" for k, cell in enumerate(cells)]
    (tmp_path / "t.csv").write_text("\n".join(["year,x,u", *rows[::-1]]))
    line = "fit t.csv --column x --order 0,1,1 --seasonal 1,0,0,4 --regressors u --missing allow --forecast 2"
    true = sa.fit(x, 0, 1, d=1, seasonal=(1, 0, 0, 4), regressors={"u": u[:60]}, missing="allow")
    found = run(f"{line} --digits 20 --json")
    assert {name: float(value) for name, value in found["estimates"].items()} == pytest.approx(
        true.estimates, 1e-4
    )
    assert found["forecast"]["mean"] == pytest.approx(true.forecast(2, regressors={"u": u[60:]}).mean, 1e-4)
    assert float(found["error_bound"]) < 1e-19 and "\n2011 " in run(line)
    assert "its mean is the intercept" in run(f"{line} --save m.json")
    assert "later values of 'u'" in run(line.replace("forecast 2", "forecast 3"), 2)
    assert set(run("fit data.txt --model (1-aB^3)X=e --json")["estimates"]) == {"a", "mean", "sigma2"}


def test_bare_verify_fits_a_screen(capsys):
    assert main(["verify"]) == 0
    assert sum(len(line) // 80 + 1 for line in capsys.readouterr().out.splitlines()) <= 24


def test_verify_drafts_a_claim_file(capsys):
    output = Path(__file__).parents[1] / "audit/outputs/r_arima.txt"
    assert main(["verify", "--draft", str(output), "--data", "lh.txt"]) == 0
    (claim,) = tomllib.loads(capsys.readouterr().out)["claim"]
    assert claim["given"]["data"] == "lh.txt" and claim["printed"]["ar"] == ["0.4522"]


@pytest.mark.parametrize(
    "line, cause",
    [
        ("fit data.txt --order 1,0 --period 4", "--period does not change a stated order"),
        ("fit data.txt --order 1,0 --model (1-aB)X=e", "--model does not go with --order"),
        ("simulate -n 3 --column x", "for the file of --noise"),
        ("solve 5 2 --decimal ,", "for the file of --batch"),
        ("verify --markdown --template", "choose one of"),
        ("verify --data data.txt", "--draft OUTPUT"),
    ],
)
def test_an_option_that_would_be_ignored_is_refused(run, line, cause):
    assert cause in run(line, 2)


@pytest.mark.parametrize(
    "text, cause",
    [
        ("x,z\n1,2\n3,\n2,5\n4,1\n", "line 3: the regressor 'z' has no value"),
        ("name,2001,2002,2003,2004\nx,1,3,2,5\nz,4,5,7,1\n", "must be one column"),
    ],
)
def test_a_regressor_needs_a_value_in_each_row(run, tmp_path, text, cause):
    (tmp_path / "t.csv").write_text(text)
    assert cause in run("fit t.csv --column x --regressors z --order 0,0", 2)


def test_regressors_come_from_standard_input_too(run, monkeypatch):
    x, z = [1, 3, 2, 5, 4, 7], [2, 7, 5, 9, 6, 8]
    text = "x,z\n" + "".join(f"{a},{b}\n" for a, b in zip(x, z))
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    found = run("fit - --column x --regressors z --order 0,0 --json")
    assert found["estimates"]["z"] == pytest.approx(np.polyfit(z, x, 1)[0])


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions")
def test_a_file_that_is_replaced_keeps_its_permissions(run, tmp_path):
    path = tmp_path / "out.txt"
    path.write_text("old")
    path.chmod(0o640)
    run("simulate -n 3 --output out.txt")
    assert len(np.loadtxt(path)) == 3 and path.stat().st_mode & 0o777 == 0o640


@pytest.mark.skipif(os.name != "posix", reason="needs named pipes")
def test_a_pipe_is_written_to_and_not_replaced(run, tmp_path):
    os.mkfifo(path := tmp_path / "pipe")
    with open(os.open(path, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        run("simulate -n 3 --seed 1 --output pipe")
        assert len(np.loadtxt(reader)) == 3 and path.is_fifo()

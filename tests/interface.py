"""What programs can rely on, as data: names, parameters, result members, flags and JSON keys.

`python -m tests.interface > tests/released/COMMIT.json` records a release. Recorded files are never edited.
"""

import contextlib
import dataclasses
import inspect
import io
import json
import re
import tempfile
from pathlib import Path

import symarma as sa
from symarma.cli import COMMANDS, main

SPECIAL_METHODS = {"__add__", "__call__", "__getitem__", "_repr_latex_"}
JSON_COMMANDS = [
    "derive eliminant 2",
    "solve 5 2",
    "solve 5 2 --all",
    "solve 3 1 --exact",
    "solve 1 0.6 --approximate",
    "solve 4 2 0.5 --order 1,1",
    "solve 1 0.6 --order 0,1 --approximate",
    "solve --batch rows.txt",
    "solve 1 0.6",
    "simulate --ar 0.5 -n 5 --seed 1",
    "fit series.txt --order 1,1 --forecast 2",
    "fit series.txt --order 1,0 --select tovstik",
    "analyze series.txt --max-order 1,1",
    "verify taraskin",
]


def parameters(function):
    return [
        {
            "name": p.name,
            "kind": p.kind.name,
            **({} if p.default is p.empty else {"default": repr(p.default)}),
        }
        for p in inspect.signature(function).parameters.values()
    ]


def members(value):
    """Each public member, with its parameters if it is a method."""
    names = {name for name in dir(value) if not name.startswith("_") or name in SPECIAL_METHODS}
    names -= set(dir(Exception))
    if dataclasses.is_dataclass(value):
        names |= {field.name for field in dataclasses.fields(value) if not field.name.startswith("_")}
    return {
        name: parameters(getattr(value, name)) if inspect.ismethod(getattr(value, name)) else None
        for name in sorted(names)
    }


def results(series):
    fit, derivation, study = sa.fit(series, 1, 1), sa.derive.yule_walker(1, 1), sa.analyze(series, 1, 1)
    audit = sa.verify("taraskin")
    return {
        "ARMA": fit.model,
        "NoSolutionError": sa.NoSolutionError("none"),
        "factorize": sa.factorize([5, 2]),
        "factorize_approximate": sa.factorize_approximate([1, 0.6]),
        "factorize_many": sa.factorize_many([[5, 2]]),
        "derivation": derivation,
        "derivation.parts[]": derivation.parts["ma"],
        "derivation.lambdify": derivation.lambdify(),
        "eliminant": sa.derive.eliminant(2),
        "fit": fit,
        "fit.forecast": fit.forecast(2),
        "fit.ljung_box": fit.ljung_box(),
        "select_order": study.selection,
        "select_order.trials[]": study.selection.trials[0],
        "inversion_test": sa.inversion_test(series),
        "stationarity_test": sa.stationarity_test(series),
        "analyze": study,
        "analyze.moments": study.moments,
        "analyze.best[]": study.best[0],
        "verify": audit,
        "verify.results[]": audit.results[0],
    }


def printed(words):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()):  # noqa: SIM117
        with contextlib.suppress(SystemExit):
            main(words)
    return out.getvalue()


def key_paths(item, path=""):
    if isinstance(item, dict):
        return {found for key, value in item.items() for found in key_paths(value, f"{path}.{key}")} | {path}
    if isinstance(item, list):
        return {found for value in item for found in key_paths(value, f"{path}[]")} | {path}
    return {path}


def describe():
    series = sa.ARMA([0.6], [0.3]).simulate(120, seed=1)
    modules = {"symarma": sa, "symarma.derive": sa.derive, "symarma.plot": sa.plot}
    public = {f"{path}.{name}": getattr(m, name) for path, m in modules.items() for name in m.__all__}
    errors = {k: v for k, v in public.items() if inspect.isclass(v) and issubclass(v, Exception)}
    found = {
        "names": {k: parameters(v) if callable(v) and k not in errors else None for k, v in public.items()},
        "errors": {name: sorted(base.__name__ for base in error.__mro__) for name, error in errors.items()},
        "results": {name: members(value) for name, value in results(series).items()},
        "flags": {
            c: sorted(
                set(re.findall(r"(?<=\[)-[\w-]+|(?<=\| )-[\w-]+", " ".join(printed([c, "-h"]).split())))
            )
            for c in COMMANDS
        },
    }
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        Path("rows.txt").write_text("5 2\n10 3\n")
        Path("series.txt").write_text("".join(f"{x!r}\n" for x in series.tolist()))
        outputs = {line: json.loads(printed([*line.split(), "--json"])) for line in JSON_COMMANDS}
    return found | {"json": {line: sorted(key_paths(output) - {""}) for line, output in outputs.items()}}


if __name__ == "__main__":
    sections = (
        f' "{title}": {{\n'
        + ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in entries.items())
        + "\n }"
        for title, entries in describe().items()
    )
    print("{\n" + ",\n".join(sections) + "\n}")

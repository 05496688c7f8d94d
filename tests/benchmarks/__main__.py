"""Every benchmark beside its peer: `python -m tests.benchmarks [--fast] [GROUP ...]`. Prints Markdown."""

import os
import platform
import sys
from importlib import import_module
from importlib.metadata import version

GROUPS = [
    "factorization",
    "filters",
    "derivation",
    "solvers",
    "models",
    "systems",
    "estimation",
    "reference_fits",
    "startup",
    "growth",
    "accuracy",
    "reliability",
    "referee",
]

if __name__ == "__main__":
    fast = "--fast" in sys.argv
    if not fast:  # as in the default install
        os.environ["MPMATH_NOGMPY"] = "1"
    os.environ["OMP_NUM_THREADS"] = "1"
    packages = ", ".join(
        f"{name} {version(name)}"
        for name in ["sympy", "mpmath", "numpy", "scipy", "statsmodels"] + ["gmpy2"] * fast
    )
    print(f"Python {platform.python_version()} on {platform.machine()}; {packages}")
    for group in [word for word in sys.argv[1:] if word != "--fast"] or GROUPS:
        module = import_module(f"tests.benchmarks.{group}")
        print(
            f"\n## {group.capitalize()}\n\n| {' | '.join(module.HEADER)} |\n|{' --- |' * len(module.HEADER)}"
        )
        for row in module.rows():
            print(f"| {' | '.join(row)} |", flush=True)

import subprocess
import sys

from .timing import RACE as HEADER  # noqa: F401
from .timing import best_time, race


def run(*words):
    return best_time(lambda: subprocess.run([sys.executable, *words], check=True, capture_output=True), 2)


def rows():
    peer = run("-c", "import sympy")
    yield race("`import symarma`", "`import sympy`", run("-c", "import symarma"), peer, 1 / 1.5)
    yield race("`symarma --help`", "`import sympy`", run("-m", "symarma", "--help"), peer, 1 / 1.5)
    yield race("`symarma solve 5 2`", "`import sympy`", run("-m", "symarma", "solve", "5", "2"), peer)
    yield race("`symarma verify` (target: under 20 s)", "", run("-m", "symarma", "verify"), "")

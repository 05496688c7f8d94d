import subprocess
import sys
import time

RACE = ["Work", "Peer", "symarma", "Peer's time", "Ratio", "Target"]


def best_time(work, budget=1.0):
    """The least of at least three runs, or of one if it is slow."""
    times = []
    while len(times) < (1 if sum(times) > 5 else 3) or sum(times) < budget:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def in_fresh_process(setup, work, runs=3, timeout=60):
    """The least time that a statement takes cold, or None if it does not finish."""
    script = f"import time\n{setup}\nstart = time.perf_counter()\n{work}\nprint(time.perf_counter() - start)"
    try:
        return min(
            float(
                subprocess.run(
                    [sys.executable, "-c", script], capture_output=True, check=True, timeout=timeout
                ).stdout
            )
            for _ in range(runs)
        )
    except subprocess.TimeoutExpired:
        return None


def shown(seconds):
    return f"{seconds * 1000:.3g} ms" if seconds < 1 else f"{seconds:.3g} s"


def race(work, peer, ours, theirs, target=None):
    """A table row. ``theirs`` is a time, or the words that stand for one."""
    if isinstance(theirs, str):
        return [work, peer, shown(ours), theirs, "", ""]
    ratio = theirs / ours
    verdict = (
        "" if target is None else f"{round(target, 2):g}×" + (", met" if ratio >= target else ", MISSED")
    )
    return [
        work,
        peer,
        shown(ours),
        shown(theirs),
        f"{ratio:,.0f}×" if ratio > 10 else f"{ratio:.2g}×",
        verdict,
    ]

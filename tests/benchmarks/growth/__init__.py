"""Time and memory at ten times a size. Each module lists the arguments of ``row`` in its ``CASES``."""

import tracemalloc

from ..timing import best_time, shown
from . import claims, data, derivations, fits, models, solving

HEADER = ["Ten times the size", "Time", "Growth", "Predicted", "Peak memory", "Growth", "Predicted"]


def peak(work):
    tracemalloc.start()
    work()
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return most


def row(title, make, size, time_law, memory_law):
    small, large = make(size), make(10 * size)
    times, peaks = [best_time(small), best_time(large)], [peak(small), peak(large)]
    return [
        f"{title} {size:,} to {10 * size:,}",
        shown(times[1]),
        f"{times[1] / times[0]:.0f}×",
        time_law,
        f"{peaks[1] / 1e6:.3g} MB",
        f"{peaks[1] / peaks[0]:.0f}×",
        memory_law,
    ]


def rows():
    for module in (solving, derivations, models, data, fits, claims):
        for case in module.CASES:
            yield row(*case)

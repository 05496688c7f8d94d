import tracemalloc
from functools import partial

import numpy as np

import symarma as sa

from .estimation import MODEL
from .factorization import problem
from .timing import best_time, shown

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
    r = problem(5)[1]
    yield row(
        "`factorize` at 100 digits, order",
        lambda m: partial(sa.factorize, problem(m)[1], 100),
        20,
        "up to 100×",
        "up to 100×",
    )
    yield row(
        "`factorize` at m = 5, digits",
        lambda digits: partial(sa.factorize, r, digits),
        1000,
        "up to 100×",
        "up to 10×",
    )
    yield row(
        "`factorize_many`, rows",
        lambda n: partial(sa.factorize_many, np.tile(np.array(r, dtype=float), (n, 1))),
        100_000,
        "10×",
        "up to 10×",
    )
    yield row(
        "`fit`, length", lambda n: partial(sa.fit, MODEL.simulate(n, 0), 3, 3), 5000, "up to 10×", "up to 10×"
    )
    yield row(
        "`loglikelihood`, length",
        lambda n: partial(MODEL.loglikelihood, MODEL.simulate(n, 0)),
        100_000,
        "10×",
        "10×",
    )
    yield row(
        "1,000 sample covariances, length",
        lambda n: partial(sa.sample_autocovariance, MODEL.simulate(n, 0), 1000),
        10**6,
        "10×",
        "10×",
    )

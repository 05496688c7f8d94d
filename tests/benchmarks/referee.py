"""`verify` on what R, forecast, statsmodels and gretl really print: as it is, and with one typo."""

import warnings
from collections import Counter, defaultdict
from multiprocessing import Pool

import numpy as np

import symarma as sa

from .printed_fits import tables, typos

HEADER = ["Question", "Cases", "Outcome"]
SEED = 9  # another gives new simulations; the datasets recur
TYPOS = 320
DIGITS_IN_A_PAPER = 4


def failures(table, printed, is_named):
    warnings.simplefilter("ignore")
    given = table["given"] | ({"software": table["software"]} if is_named else {})
    results = sa.verify({"compute": "fit", "given": given, "printed": printed}).results
    return {x.quantity: x.verdict for x in results if not x.ok}


def is_early(table, key, changed):
    """Whether the typo moves the number by a unit of its fourth digit or more."""
    pairs = zip(
        *(
            np.hstack([np.hstack([x]) for x in np.array([p[key]], object).ravel()])
            for p in (table["printed"], changed)
        )
    )
    try:
        return any(
            abs(float(a) - float(b)) > abs(float(a)) / 10 ** (DIGITS_IN_A_PAPER - 1)
            for a, b in pairs
            if a != b
        )
    except ValueError:  # a complex root
        return True


def planted(everything, count):
    generator = np.random.default_rng(2026)
    found = [(table, *typo) for table in everything for typo in typos(table, everything, generator)]
    return [found[k] for k in generator.choice(len(found), count, replace=False)]


def share(outcomes):
    return f"{sum(outcomes)} of {len(outcomes)} ({np.mean(outcomes):.0%})"


def rows(seed=SEED, count=TYPOS):
    everything = tables(seed)
    with Pool() as pool:
        for is_named, title in ((True, "program named"), (False, "not named")):
            found = pool.starmap(failures, [(x, x["printed"], is_named) for x in everything], 1)
            tally = Counter(verdict for x in found for verdict in set(x.values()))
            outcome = f"{tally['refuted']} with a number refuted, {tally['undecided']} with one undecided"
            yield [f"True tables, {title}", str(len(found)), outcome]
            sample = planted(
                [x for x, faults in zip(everything, found) if not faults], count if is_named else count // 2
            )
            found = pool.starmap(failures, [(x[0], x[-1], is_named) for x in sample], 1)
            caught, named = defaultdict(list), []
            for (table, kind, key, labels, changed), faults in zip(sample, found):
                for group in ("all", kind, *["by a thousandth or more"] * is_early(table, key, changed)):
                    caught[group].append(bool(faults))
                named += [{x.partition(".")[0] for x in faults} <= set(labels)] * bool(faults)
            for group, outcomes in sorted(caught.items()):
                yield [f"Typos, {title}: {group}", str(len(outcomes)), f"{share(outcomes)} fail the run"]
            yield [f"Findings, {title}", str(len(named)), f"{share(named)} name no other number"]

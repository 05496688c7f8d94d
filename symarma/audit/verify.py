"""Checking a claim file: each claim goes to its kind, and the results are held to its expectations."""

import os
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from importlib import resources
from pathlib import Path

from ..core import limits
from ..core.errors import choose
from ..core.progress import progress
from ..io.files import Source, read_text
from .claims.file import Claim, against_expectations, document_of_mapping, document_of_text, read_claims
from .claims.printed import errors_within
from .kinds import covariances, data, fit, formula, models  # noqa: F401  # each registers its kinds
from .kinds.registry import KINDS
from .results import FAULTS, VERDICTS, Result
from .review.layout import markdown_blocks, text_lines
from .review.names import basis_of, name_of

BUNDLED = ("tovstik", "samara", "taraskin")


@dataclass(frozen=True)
class Audit:
    """What ``verify`` found. It prints as a report.

    Attributes
    ----------
    results : tuple of Result
        One for each printed number, statement and formula, in the order of the file.
    """

    results: tuple[Result, ...]

    @property
    def ok(self) -> bool:
        """Whether every expectation held, and nothing else is refuted or undecided.

        Returns
        -------
        bool
            True if every result is ``ok``.
        """
        return all(result.ok for result in self.results)

    @property
    def counts(self) -> dict[str, int]:
        """How many results have each verdict.

        Returns
        -------
        dict of str to int
            All the verdicts, from best to worst.
        """
        counted = Counter(result.verdict for result in self.results)
        return {verdict: counted[verdict] for verdict in VERDICTS}

    def summary(self) -> str:
        """Sum the audit up in one line.

        Returns
        -------
        str
            The counts, and whether anything was not as expected.
        """
        if failed := sum(not result.ok for result in self.results):
            return f"{self._tally()} FAILED: {failed} not as expected."
        if any(result.verdict in FAULTS for result in self.results):
            return f"{self._tally()} The faults are all recorded as expected."
        return f"{self._tally()} Passed."

    def text(self, everything: bool = False) -> str:
        """Lay the results out for the terminal.

        Parameters
        ----------
        everything : bool, default False
            Add a table of every result. Otherwise those that pass with no remark are only counted.

        Returns
        -------
        str
            For each source its errors, one sentence each, then what is undecided or right only with a
            qualification. The summary comes last.
        """
        sources = self._sources()
        lines = []
        for title, audit in sources.items():
            lines += text_lines(title, audit.results, everything)
            if len(sources) > 1:
                lines += [audit._tally(), ""]
        return "\n".join([*lines, self.summary()])

    def markdown(self, everything: bool = False) -> str:
        """Lay the results out in Markdown, for a referee's report.

        Parameters
        ----------
        everything : bool, default False
            Add a table of every result, as in ``text``.

        Returns
        -------
        str
            For each source the sentences of ``text``, with formulas typeset, and the counts.
        """
        blocks = []
        for title, audit in self._sources().items():
            blocks += [*markdown_blocks(title, audit.results, everything), audit._tally()]
        return "\n\n".join(blocks)

    def _tally(self) -> str:
        counted = ", ".join(f"{count} {verdict}" for verdict, count in self.counts.items() if count)
        return f"{len(self.results)} checked: {counted}."

    def _sources(self) -> dict[str, "Audit"]:
        titles = dict.fromkeys(result.source for result in self.results)
        return {title: Audit(tuple(r for r in self.results if r.source == title)) for title in titles}

    def __repr__(self) -> str:
        return self.text()

    def _repr_markdown_(self) -> str:
        return self.markdown()


def bundled_text(name: str) -> str:
    return (resources.files(__package__) / "sources" / f"{name}.toml").read_text(encoding="utf-8")


def verify(
    source: Source | Mapping[str, object] | None = None,
) -> Audit:
    """Check the printed numbers and formulas of a claim file.

    Parameters
    ----------
    source : str, path, open file or dict, optional
        A claim file, "-" for standard input, or a bundled source: "tovstik", "samara" or "taraskin".
        The default is all three bundled sources. A dict holds what a claim file would, or a single claim;
        its data files are found from the working directory.

    Returns
    -------
    Audit
        A verdict for each printed number, statement and formula. A wrong one raises nothing.

    Raises
    ------
    InputError
        If the file cannot be read, or a claim is malformed. The message names the claim.
    LimitError
        If the file or a claim is past a documented limit.

    Notes
    -----
    An irrational value is enclosed. It produces the printed number if the whole interval rounds to it, or
    meets it and is narrower than a hundredth of the last place. Outside a likelihood or least-squares fit
    each number is judged alone, and passes by any common definition: the usual divisors, R's ar.yw and
    ar.burg variances, spectra with or without 2π. `software` allows only that program's. Printed `ar` and
    `ma` may be scaled to a standard leading coefficient or not.

    In `factorize`, `identify` and `fit` claims (except by css and uls) any real solution is right, with
    either sign. The numbers are judged against the one solution that explains most of them, and one that is
    right only for another is undecided. `invertible` is about that solution or, with no number printed,
    about whether an invertible one exists.

    In a fit, a `close` coefficient has at least two correct digits, and one that misses alone while its
    neighbours are right does not pass. A coefficient is blamed if other numbers follow from the maximum and
    not from it. With no coefficients printed, the point is the maximum. A variance that the program
    searches for can be `close`, and so can a number that rests on a coefficient not printed. Beside a unit
    MA root, a standard error that depends on unprinted digits is unverifiable. A last digit one too low is
    not `truncated` if the program is named, or another number is `close` or rounded up. statsmodels'
    enforce_stationarity=False is recognised if the likelihood is printed. With no program named, the
    textbook definitions are tried last.

    In a formula, a square root must be of a perfect square once the model is substituted. Its sign, like
    that inside abs, is proved for all stationary, invertible models, by writing each factor in partial
    autocorrelations (t - 1)/(t + 1), t > 0, and checking that its terms have one sign. Failing that, the
    formula is refuted by a counterexample or is undecided.

    Examples
    --------
    >>> import symarma
    >>> printed = {"variance": "1.33", "standard_deviation": "1.25"}
    >>> audit = symarma.verify({"compute": "model", "given": {"ar": ["0.500"]}, "printed": printed})
    >>> [(r.computed, r.verdict) for r in audit.results]
    [('1.3333', 'confirmed'), ('1.1547', 'refuted')]
    """
    if source is None:
        return Audit(tuple(result for name in BUNDLED for result in verify(name).results))
    folder = Path(source).parent if isinstance(source, str | os.PathLike) else Path()
    if isinstance(source, Mapping):
        document = document_of_mapping(source)
    elif isinstance(source, str) and _is_bare_name(source):
        document = document_of_text(bundled_text(choose(source, BUNDLED, "file or bundled source")))
    else:
        document = document_of_text(read_text(source, limits.DOCUMENT_BYTES))
    claims = progress(read_claims(document, folder, KINDS), "checking claims")
    return Audit(tuple(result for claim in claims for result in _results(claim)))


def _is_bare_name(source: str) -> bool:
    """Whether the text names a bundled source, or can only be a misspelling of one."""
    is_file = source == "-" or bool(Path(source).suffix) or os.path.exists(source)
    return source in BUNDLED or not is_file


def _results(claim: Claim) -> list[Result]:
    with errors_within(claim.place):
        judged = against_expectations(KINDS[claim.compute](claim), claim.expect, claim.note)
    basis = basis_of(claim)
    return [
        replace(
            result,
            where=claim.where,
            source=claim.source,
            kind=claim.compute,
            basis=result.basis or basis,
            name=result.name or name_of(result.quantity, result.printed, claim),
        )
        for result in judged
    ]

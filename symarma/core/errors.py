"""The errors that symarma raises. Each message names the cause and what to do next."""

import copy
import sys
import warnings
from collections.abc import Collection
from difflib import get_close_matches
from fractions import Fraction
from typing import Self, SupportsFloat, TypeVar, cast

Option = TypeVar("Option", bound=str)

_LONGEST_COMPARED = 100  # characters of a wrong choice that are searched for a near match


class SymarmaError(Exception):
    """Base of every error that symarma raises on purpose.

    Attributes
    ----------
    cause : str
        What went wrong.
    detail : str
        The figures behind the cause, or nothing.
    advice : str
        What to do next, or nothing.
    """

    def __init__(self, *args: object, detail: str = "", advice: str = "") -> None:
        super().__init__(*args)
        self.cause, self.detail, self.advice = super().__str__(), detail, advice
        if detail or advice:
            self.args = (str(self),)

    def __str__(self) -> str:
        text = f"{self.cause}: {self.detail}" if self.detail else self.cause
        return f"{text} {self.advice}" if self.advice else text

    def within(self, context: str, advice: str | None = None) -> Self:
        """The same error, as part of a larger task.

        Parameters
        ----------
        context : str
            Words to put in front of the cause.
        advice : str, optional
            Advice in place of this error's own.

        Returns
        -------
        SymarmaError
            A copy, of the same class.
        """
        error = copy.copy(self)
        error.cause = context + self.cause
        error.advice = self.advice if advice is None else advice
        error.args = (str(error),)
        return error


class InputError(SymarmaError, ValueError):
    """The input is malformed or incomplete."""


class LimitError(SymarmaError, ValueError):
    """The input is past a documented limit."""


class NoSolutionError(SymarmaError):
    """The equations have no real solution, or no unique one.

    Attributes
    ----------
    frequency : float or mpf or None
        Where a negative spectrum is the cause, a frequency in radians at which it is negative.
    cosine : Fraction or None
        The cosine of that frequency, exactly.
    """

    def __init__(
        self,
        message: str,
        frequency: SupportsFloat | None = None,
        cosine: Fraction | None = None,
        *,
        detail: str = "",
        advice: str = "",
    ) -> None:
        super().__init__(message, detail=detail, advice=advice)
        self.frequency = frequency
        self.cosine = cosine


class NotStationaryError(SymarmaError):
    """The autoregressive polynomial has a root on or inside the unit circle."""


class PrecisionError(SymarmaError):
    """An answer may exist, but the digits asked for could not be earned."""


class SymarmaWarning(UserWarning):
    """A result stands, but there is something to know before relying on it."""


def warn(*messages: str) -> None:
    """Issue a SymarmaWarning for each, which points at the line of the user's own code."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("symarma."):
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, SymarmaWarning, stacklevel=level)


def quoted(value: object, width: int = 40) -> str:
    """A short, printable rendering of a user's value for a message."""
    try:
        text = repr(str(value) if isinstance(value, str) else value)  # numpy's strings name their type
    except ValueError:  # Python refuses to print integers of thousands of digits
        return "a very long number"
    return text if len(text) <= width else text[: width - 3] + "..."


def choose(value: object, options: Collection[Option], what: str) -> Option:
    """Return ``value`` if it is one of ``options``; otherwise name the nearest."""
    if isinstance(value, str) and value in options:
        return cast(Option, value)
    word = value[:_LONGEST_COMPARED] if isinstance(value, str) else ""
    hints = [f"Did you mean {close!r}? " for close in get_close_matches(word, list(options), 1, cutoff=0.5)]
    advice = f"{''.join(hints)}Choose from: {', '.join(options)}."
    raise InputError(f"unknown {what} {quoted(value)}.", advice=advice)

"""Signs of life on standard error, for work that has run a while in a terminal."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sized
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")

# Takes a line on what was done, such as what was read. Only the command line shows it.
TELL = ContextVar[Callable[[str], object]]("tell", default=str)

DELAY = 1.0  # seconds before anything is shown
_WITH_TOTAL = "{desc}: {percentage:3.0f}%|{bar}| {n}/{total} [{elapsed}]"
_OPEN_ENDED = "{desc}: step {n} [{elapsed}]"


def progress(items: Iterable[Item], title: str) -> Iterable[Item]:
    """The same items, with a line that shows how far the loop over them has come and is wiped at its end.

    Items that have a length get a bar, and others a count. Outside a terminal nothing is added, and inside
    one a quick loop pays only for reading the clock.
    """
    return _watched(items, title) if _in_terminal() else items


def at_most(steps: int, title: str) -> Iterable[int]:
    """Like ``progress``, for an iteration that usually ends long before this many steps."""
    return progress(iter(range(steps)), title)


def _in_terminal() -> bool:
    try:
        return sys.stderr.isatty()
    except (AttributeError, ValueError):  # no standard error, or a closed one
        return False


def _watched(items: Iterable[Item], title: str) -> Iterator[Item]:
    due = time.monotonic() + DELAY
    remaining = iter(items)
    done = 0
    for item in remaining:
        yield item
        done += 1
        if time.monotonic() >= due:
            break
    else:
        return

    from tqdm import tqdm  # its import would slow every start

    total = len(items) if isinstance(items, Sized) else None
    layout = _OPEN_ENDED if total is None else _WITH_TOTAL
    yield from tqdm(
        remaining, title, total, leave=False, file=sys.stderr, initial=done, bar_format=layout, miniters=1
    )

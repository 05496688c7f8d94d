"""A line in the terminal with a command's name and its running time, for work that has no loop to count."""

import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import TextIO, cast

DELAY = 2.0  # seconds of silence before the line appears
TICK = 0.5
_ECHO = len("^C")  # what the terminal adds to the line on an interrupt


class _Clock:
    def __init__(self, title: str) -> None:
        self.title, self.terminal = title, sys.stderr
        self.started = self.last_output = time.monotonic()
        self.shown = ""
        self.line_is_free = True
        self.lock, self.stopped = threading.RLock(), threading.Event()

    def run(self) -> None:
        while not self.stopped.wait(TICK):
            with self.lock:
                now = time.monotonic()
                if self.line_is_free and now - self.last_output >= DELAY and not self.stopped.is_set():
                    minutes, seconds = divmod(int(now - self.started), 60)
                    self.shown = f"{self.title} [{minutes:02}:{seconds:02}]"
                    print(f"\r{self.shown}", end="", file=self.terminal, flush=True)

    def make_way(self, text: str) -> None:
        with self.lock:
            if self.shown:
                print(f"\r{' ' * (len(self.shown) + _ECHO)}\r", end="", file=self.terminal, flush=True)
                self.shown = ""
            if text:  # a progress bar keeps its line until it wipes it, which ends with a return
                self.line_is_free, self.last_output = text.endswith(("\n", "\r")), time.monotonic()

    def stop(self, text: str = "") -> None:
        self.stopped.set()
        self.make_way(text)


class _Announced:
    """A stream that calls a function before each write."""

    def __init__(self, stream: TextIO, before: Callable[[str], None]) -> None:
        self._stream, self._before = stream, before

    def write(self, text: str) -> int:
        self._before(text)
        return self._stream.write(text)

    def writelines(self, pieces: Iterable[str]) -> None:
        for text in pieces:
            self.write(text)

    def __getattr__(self, name: str) -> object:
        return getattr(self._stream, name)


@contextmanager
def running_clock(title: str) -> Iterator[None]:
    """Show the line on standard error whenever the work inside has been silent for a while."""
    clock = _Clock(title)
    out = cast(TextIO, _Announced(sys.stdout, clock.stop))  # a pager may take the screen for the result
    err = cast(TextIO, _Announced(sys.stderr, clock.make_way))
    threading.Thread(target=clock.run, daemon=True).start()
    try:
        with redirect_stdout(out), redirect_stderr(err):
            yield
    finally:
        clock.stop()

"""A line on the terminal that shows what a long run is doing."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

import click

#: A run shows nothing until it has taken so many seconds.
PATIENCE = 3.0
_TICK = 0.25


class Progress:
    """The clock of one run. Nothing is shown unless standard error is a terminal."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        #: The share of the present step that is done, if that is known.
        self.done: float | None = None

    @contextmanager
    def step(self, doing: str, wanted: bool = True) -> Iterator[None]:
        """Show a step while it lasts, and wipe the line after it."""
        self.done, over = None, threading.Event()
        ticker = threading.Thread(target=self._tick, args=(doing, over), daemon=True)
        if wanted and sys.stderr is not None and sys.stderr.isatty():
            ticker.start()
        try:
            yield
        finally:
            over.set()
            if ticker.ident is not None:
                ticker.join()

    def _tick(self, doing: str, over: threading.Event) -> None:
        width = 0
        while not over.wait(_TICK):
            if (seconds := time.monotonic() - self._start) >= PATIENCE:
                share = "" if self.done is None else f", {self.done:.0%}"
                line = f"{doing}{share} ({seconds:.0f} s)"
                width = max(width, len(line))
                click.echo(f"\r{line:{width}}", nl=False, err=True)
        if width:
            click.echo(f"\r{'':{width}}\r", nl=False, err=True)

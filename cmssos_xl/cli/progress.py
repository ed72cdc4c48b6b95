"""Shows a long solve's progress in the terminal, and turns Ctrl-C into a request to stop."""

import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from ..running.watch import BEGINNING, Progress, Watch, progress_text
from .app import Start

QUIET_SECONDS = 1.5
LOG_SECONDS = 5.0
"""Between lines, where the output is a file and cannot be redrawn."""


@contextmanager
def watching() -> Iterator[Watch]:
    """Show progress on the terminal, for the length of one command."""
    latest = [Progress(BEGINNING)]
    done = threading.Event()
    watch = Watch(Start.time, lambda progress: latest.__setitem__(0, progress))
    painter = threading.Thread(target=_paint, args=(latest, done), daemon=True)
    with ExitStack() as stack:
        for number in (signal.SIGINT, signal.SIGTERM):
            stack.callback(signal.signal, number, signal.signal(number, lambda *_: watch.stop.set()))
        painter.start()
        stack.callback(painter.join)
        stack.callback(done.set)
        yield watch


def _paint(latest: list[Progress], done: threading.Event) -> None:
    def lines() -> list[str]:
        return [line for line in progress_text(latest[0], time.monotonic() - Start.time) if line]

    if done.wait(QUIET_SECONDS):
        return
    if not sys.stderr.isatty():
        while True:
            print(". ".join(lines()), file=sys.stderr, flush=True)
            if done.wait(LOG_SECONDS):
                return
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    with Live(console=Console(stderr=True), transient=True, redirect_stdout=False) as live:
        while not done.wait(0.2):
            live.update(Text("\n".join([*lines(), "Ctrl-C stops, and keeps what has been found."])))

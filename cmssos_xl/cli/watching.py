"""Solves a workbook each time it is saved: the way to work where a button may not start Python."""

import contextlib
import time
from pathlib import Path

import typer

from ..actions import plans
from ..actions.output import Output
from ..actions.planning_book import PlanningBook
from ..crash_log import log_crash
from ..running.watch import Watch
from .app import Start
from .run import Request, run

POLL_SECONDS = 0.4
"""Excel saves by swapping files, so a save counts once the file has stayed the same for this long."""


def solve_at_each_save(request: Request) -> None:
    """Solve the workbook each time it is saved, until Ctrl-C."""
    if not request.book.is_file():
        raise typer.BadParameter(f"There is no workbook at {request.book}.", param_hint="BOOK")
    solved = None
    seen = _stamp(request.book)
    watches = list[Watch]()

    def solve(book: PlanningBook, watch: Watch) -> Output:
        watches[:] = [watch]
        return plans.solve(book, watch)

    with contextlib.suppress(KeyboardInterrupt):
        while not any(watch.stop.is_set() for watch in watches):
            before = seen
            seen = _stamp(request.book)
            if seen and seen == before and seen != solved:
                solved = seen
                Start.time = time.monotonic()
                try:
                    run(solve, request)
                except typer.Exit:
                    pass
                except typer.BadParameter:
                    raise
                except Exception as error:  # The next save may well go better.
                    print(log_crash(error))
                print(f"Waiting for {request.book.name} to be saved. Ctrl-C ends this.", flush=True)
            time.sleep(POLL_SECONDS)


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        return path.stat().st_mtime_ns, path.stat().st_size
    except OSError:
        return None

"""What passes between a running command and whoever waits for it."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from ..model.plan import Figures
from ..wording import WIDEST_GAP, percent

BEGINNING = "Going through the workbook"


class Progress(NamedTuple):
    """What a solve is doing, and its best plan so far."""

    stage: str
    best: Figures | None = None
    gap: float | None = None


Watcher = Callable[[Progress], None]


def unwatched(progress: Progress) -> None:
    """Ignore the progress of a solve that nobody watches."""


@dataclass(frozen=True)
class Watch:
    """Whoever waits for a command: when they began, what they are shown, and their Stop button."""

    began: float = field(default_factory=time.monotonic)
    show: Watcher = unwatched
    stop: threading.Event = field(default_factory=threading.Event)


def progress_text(progress: Progress, seconds: float) -> tuple[str, str]:
    """Return what is going on, and the best plan so far."""
    doing = f"{progress.stage} ({seconds:.0f} s)"
    best = progress.best
    if best is None:
        return doing, ""
    gap = "" if progress.gap is None or progress.gap > WIDEST_GAP else f", gap {percent(progress.gap, 2)}"
    quality = f", quality {percent(best.quality)}" if best.quality < 1 else ""
    return doing, f"Best so far: cost {best.cost:,.2f}, {best.time:,.2f} days{quality}{gap}"

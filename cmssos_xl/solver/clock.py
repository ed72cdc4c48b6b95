"""The time that is left, and the planner's wish to stop."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from ..model.plan import Figures


@dataclass(frozen=True)
class Clock:
    ends: float
    """On the scale of time.monotonic, which all processes of a machine share."""
    stop: threading.Event = field(default_factory=threading.Event)

    @classmethod
    def lasting(cls, seconds: float) -> "Clock":
        return cls(time.monotonic() + seconds)

    @property
    def left(self) -> float:
        return 0.0 if self.stop.is_set() else max(0.0, self.ends - time.monotonic())

    @property
    def over(self) -> bool:
        return self.left <= 0

    def share(self, fraction: float) -> "Clock":
        return self.at_most(fraction * self.left)

    def at_most(self, seconds: float) -> "Clock":
        return Clock(min(self.ends, time.monotonic() + seconds), self.stop)


class Progress(NamedTuple):
    stage: str
    best: Figures | None = None
    gap: float | None = None


Watcher = Callable[[Progress], None]


def unwatched(progress: Progress) -> None:
    """The watcher of a solve that nobody watches."""


@dataclass(frozen=True)
class Watch:
    """Whoever waits for a command: when they began, what they are shown, and their Stop button."""

    began: float = field(default_factory=time.monotonic)
    show: Watcher = unwatched
    stop: threading.Event = field(default_factory=threading.Event)

    def clock(self, time_limit: float) -> Clock:
        return Clock(self.began + time_limit, self.stop)

"""The time that is left, and the reasons to stop sooner."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace


def _never() -> bool:
    return False


@dataclass(frozen=True)
class Clock:
    """A moment by which to be done."""

    ends: float
    """On the scale of time.monotonic, which all processes of a machine share."""
    stop: threading.Event = field(default_factory=threading.Event)
    """The planner's wish to stop."""
    done: Callable[[], bool] = _never
    """Says whether the work has become needless."""

    @classmethod
    def lasting(cls, seconds: float) -> "Clock":
        """Return a clock that runs out so many seconds from now."""
        return cls(time.monotonic() + seconds)

    @property
    def left(self) -> float:
        """The seconds that are left."""
        return 0.0 if self.stop.is_set() else max(0.0, self.ends - time.monotonic())

    @property
    def over(self) -> bool:
        """Whether to stop, for any of the reasons."""
        return self.left <= 0 or self.done()

    def share(self, fraction: float) -> "Clock":
        """Return a clock for this much of the time that is left."""
        return self.at_most(fraction * self.left)

    def at_most(self, seconds: float) -> "Clock":
        """Return a clock that runs out after so many seconds, or with this one."""
        return replace(self, ends=min(self.ends, time.monotonic() + seconds))

"""When a service or the network is open, and when a carrier leaves: the checker's arithmetic of time.

Where all keep one week, a plan's times are working days, and a run ends at start + days. Otherwise they run round the
clock, in units of one working day's length, and each party's Hours say how much of that time counts for it.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

ROUNDING = 3e-7
"""Work that is over this soon after a close does not spill into the next shift."""
INSTANT = 1e-6
"""A carrier's timetable is kept as Hours, in which each departure is a shift of this length."""


@dataclass(frozen=True)
class Hours:
    """Shifts between `first` and `last`. The two weeks at either end are usual ones, and repeat for ever."""

    opens: tuple[float, ...]
    closes: tuple[float, ...]
    first: float
    last: float
    week: float

    def __hash__(self) -> int:
        return hash((len(self.opens), self.weekly))

    def worked_by(self, time: float) -> float:
        """Return the open time from 0 until then."""
        return self._worked(time) - self._zero if math.isfinite(time) else time

    def moment(self, worked: float, *, ending: bool) -> float:
        """Return when so much open time has passed since 0: at a break, its start if `ending`, and else its end."""
        if not math.isfinite(worked):
            return worked
        worked += self._zero
        weeks = _weeks_outside(worked, self.weekly, self._totals[-1] - self.weekly, self.weekly)
        worked -= weeks * self.weekly
        if ending:
            shift = max(0, bisect_left(self._totals, worked - ROUNDING) - 1)
        else:
            shift = min(len(self.opens), bisect_right(self._totals, worked + ROUNDING)) - 1
        time = min(self.closes[shift], self.opens[shift] + max(0.0, worked - self._totals[shift]))
        return time + weeks * self.week

    def next_open(self, time: float) -> float:
        """Return this time, or the next opening."""
        opens = self.moment(self.worked_by(time), ending=False)
        return opens if opens > time + 1e-9 else time

    def after(self, time: float, days: float) -> float:
        """Return the first moment at which so many open days have passed. What takes no time happens at any hour."""
        return max(time, self.moment(self.worked_by(time) + days, ending=True)) if days else time

    def before(self, time: float, days: float) -> float:
        """Return the latest start of work that takes so many open days, and is over by this time."""
        return min(time, self.moment(self.worked_by(time) - days, ending=False)) if days else time

    def between(self, start: float, end: float) -> float:
        """Return the open time between two times."""
        return self.worked_by(end) - self.worked_by(start)

    def trimmed(self, start: float, end: float) -> tuple[float, float] | None:
        """Return a period without the closed time at its ends, or None if nothing is left."""
        if self.between(start, end) <= ROUNDING:
            return None
        return self.next_open(start), min(end, self.moment(self.worked_by(end), ending=True))

    def breaks(self, start: float, end: float) -> Iterator[tuple[float, float]]:
        """Yield the closed periods between two times."""
        while start < end:
            opens = self.next_open(start)
            if opens > start:
                yield start, min(opens, end)
            weeks = _weeks_outside(opens, self.first + self.week, self.last - self.week, self.week)
            shift = bisect_right(self.opens, opens - weeks * self.week + ROUNDING) - 1
            start = max(self.closes[shift] + weeks * self.week, opens + INSTANT)

    @cached_property
    def weekly(self) -> float:
        """The open time of a usual week."""
        return sum(max(0.0, min(closes, self.first + self.week) - opens) for opens, closes in self._shifts)

    @property
    def _shifts(self) -> Iterator[tuple[float, float]]:
        return zip(self.opens, self.closes, strict=True)

    @cached_property
    def _totals(self) -> list[float]:
        return [0.0, *accumulate(closes - opens for opens, closes in self._shifts)]

    @cached_property
    def _zero(self) -> float:
        return self._worked(0.0)

    def _worked(self, time: float) -> float:
        weeks = _weeks_outside(time, self.first + self.week, self.last - self.week, self.week)
        time -= weeks * self.week
        shift = bisect_right(self.opens, time) - 1
        return weeks * self.weekly + self._totals[shift] + min(time, self.closes[shift]) - self.opens[shift]


class _Always(Hours):
    """The hours of everyone in a book whose times are working days already."""

    def worked_by(self, time: float) -> float:
        return time

    def moment(self, worked: float, *, ending: bool) -> float:
        return worked

    def next_open(self, time: float) -> float:
        return time

    def after(self, time: float, days: float) -> float:
        return time + days

    def before(self, time: float, days: float) -> float:
        return time - days

    def trimmed(self, start: float, end: float) -> tuple[float, float]:
        return start, end

    def breaks(self, start: float, end: float) -> Iterator[tuple[float, float]]:
        return iter(())

    def __reduce__(self) -> str:
        return "ALWAYS"


ALWAYS: Hours = _Always((), (), 0.0, 0.0, 0.0)


def _weeks_outside(value: float, low: float, high: float, week: float) -> int:
    """Return by how many whole weeks a value must be moved back to lie between two others."""
    if value > high:
        return math.ceil((value - high) / week)
    if value < low:
        return -math.ceil((low - value) / week)
    return 0


def merged(periods: Iterable[tuple[float, float]]) -> list[tuple[float, float]]:
    """Return the periods in order of time, with those that overlap by more than rounding as one."""
    found: list[tuple[float, float]] = []
    for start, end in sorted(periods):
        if found and start < found[-1][1] - 1e-7:
            found[-1] = found[-1][0], max(found[-1][1], end)
        else:
            found.append((start, end))
    return found

"""The time axis of Gantt charts. Positions are percentages of it, so that they hold at any width."""

from collections.abc import Sequence
from copy import copy
from itertools import islice
from typing import NamedTuple

from ...model.hours import Hours
from ...model.plan import CheckedOrder, Run
from ...model.problem import Problem
from ...results.axis import time_ticks
from ...wording import Wording

PAGE_PIXELS = 700
MOST_PIXELS = 6000
PIXELS_A_DAY = 70
PIXELS_A_TICK = 100
PIXELS_A_CHARACTER = 7.3
MOST_PAST = 5.0
"""Days before Today that stay in view."""
MOST_BREAKS = 600


class Bar(NamedTuple):
    """A stretch of time on a lane."""

    kind: str
    left: float
    width: float
    title: str = ""
    label: str = ""
    run: Run | None = None
    lane: int = 0
    label_width: float = 0.0
    """For a label that does not fit inside, and stands after the bar."""
    label_copies: int = 1
    """A long bar repeats its label, so that one is in view on a phone."""
    orders: tuple[str, ...] = ()
    """All that have a run in a load."""


class TimeAxis:
    """From one tick to another, in days or weeks."""

    def __init__(self, first: float, last: float, words: Wording, today: float = 0.0) -> None:
        self._words = words
        self.pixels = PAGE_PIXELS
        self._ticks = time_ticks(first, last, self.pixels // PIXELS_A_TICK, words.calendar)
        self.first = self._ticks[0][0]
        self.last = max(self._ticks[-1][0], self._ticks[0][0] + 1e-3)
        self.today = self.mark(today) if today > 0 else None
        self.closures: dict[Hours, list[Bar]] = {}
        """The closed time of each set of hours that a lane uses. A page draws each once."""

    @classmethod
    def for_orders(cls, problem: Problem, orders: Sequence[CheckedOrder], words: Wording) -> "TimeAxis":
        today = problem.today
        first = min(time for o in orders for time in (o.order.release, *(run.start for run in o.runs)))
        last = max(today, *(o.worst_delivery for o in orders))
        # The far past, or a far-off deadline, would squeeze the plan into a corner.
        first = max(first, today - MOST_PAST * problem.calendar_day)
        dates = (day for o in orders for day in (o.order.deadline, o.order.due) if day is not None)
        return cls(first, max([last, *(day for day in dates if day - first <= 1.6 * (last - first))]), words, today)

    def widened(self, problem: Problem) -> "TimeAxis":
        """Return the same span with room for each day, for a chart that scrolls sideways."""
        wide = copy(self)
        days = (self.last - self.first) / problem.calendar_day
        wide.pixels = round(min(MOST_PIXELS, max(PAGE_PIXELS, days * PIXELS_A_DAY)))
        ticks = time_ticks(self.first, self.last, wide.pixels // PIXELS_A_DAY, self._words.calendar)
        wide._ticks = [*(tick for tick in ticks if self.first <= tick[0] < self.last), self._ticks[-1]]
        return wide

    @property
    def ticks(self) -> list[tuple[float, str]]:
        """The ticks whose labels have room."""
        found: list[tuple[float, str]] = []
        for days, text in self._ticks[:-1]:
            left = self.at(days)
            if left + self.width_of(text) <= 101 and (not found or left - found[-1][0] >= self.width_of(found[-1][1])):
                found.append((left, text))
        return found

    @property
    def grid(self) -> list[float]:
        return [self.at(days) for days, _ in self._ticks[:-1]]

    def width_of(self, text: str) -> float:
        return 100 * (len(text) + 1) * PIXELS_A_CHARACTER / self.pixels

    def at(self, days: float) -> float:
        return round(100 * (min(max(days, self.first), self.last) - self.first) / (self.last - self.first), 3)

    def mark(self, days: float | None) -> float | None:
        """Return the position, or None for what is out of view."""
        return self.at(days) if days is not None and self.first <= days <= self.last else None

    def bar(self, kind: str, start: float, end: float, what: str = "", run: Run | None = None) -> Bar:
        title = what and f"{what}: {self._words.when(start)} to {self._words.when(end, ending=end > start)}"
        return Bar(kind, self.at(start), round(self.at(end) - self.at(start), 3), title, run=run)

    def closure(self, hours: Hours) -> int | None:
        """Return the place of these hours among the closures, or None if there is no closed time to draw."""
        if hours not in self.closures:
            breaks = list(islice(hours.breaks(self.first, self.last), MOST_BREAKS + 1))
            self.closures[hours] = [self.bar("closed", *span) for span in breaks if len(breaks) <= MOST_BREAKS]
        return list(self.closures).index(hours) if self.closures[hours] else None

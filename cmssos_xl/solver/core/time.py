"""The one place that says when a run ends and when a shipment arrives, for a number or for an array.

Where everyone keeps the network's week, times are working days, there is no calendar, and all is addition. Otherwise
times run round the clock, and a calendar maps them to its own open time and back. Both maps are monotone, so being
earlier never hurts: label dominance and left-shifting stay valid. `kernels/calendars.py` has the same for Numba.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from ...model.hours import ALWAYS, Hours

Times = Any
"""A float, or an array of them."""
ROUNDING = 3e-7
"""Work that is over this soon after a close does not spill into the next shift."""


@dataclass(frozen=True, eq=False)
class Calendar:
    """Shifts. Outside the times from `low` to `high`, the nearest week inside them repeats."""

    opens: np.ndarray
    closes: np.ndarray
    totals: np.ndarray
    """The open time from 0 to each shift's opening, and lastly to the last close."""
    low: float
    high: float
    week: float
    weekly: float
    """The open time of a usual week."""

    @classmethod
    def of(cls, opens: np.ndarray, closes: np.ndarray, first: float, last: float, week: float) -> "Calendar":
        """Make a calendar from its shifts. The two weeks after `first` and before `last` must be usual ones."""
        totals = np.concatenate([[0.0], np.cumsum(closes - opens)])
        weekly = float(np.clip(np.minimum(closes, first + week) - opens, 0, None).sum())
        before_zero = np.clip(np.minimum(closes, 0.0) - opens, 0, None).sum()
        return cls(opens, closes, totals - before_zero, first + week, last - week, week, weekly)

    def worked_by(self, time: Times) -> Times:
        """Return the open time from 0 until a finite time."""
        weeks = _weeks_outside(time, self.low, self.high, self.week)
        time = time - weeks * self.week
        shift = self.opens.searchsorted(time, "right") - 1
        return weeks * self.weekly + self.totals[shift] + np.minimum(time, self.closes[shift]) - self.opens[shift]

    def moment(self, worked: Times, *, ending: bool) -> Times:
        """Return when so much open time has passed: at a break, its start if `ending`, and else its end."""
        weeks = _weeks_outside(worked, self.totals[0] + self.weekly, self.totals[-1] - self.weekly, self.weekly)
        worked = worked - weeks * self.weekly
        shift = self.totals.searchsorted(worked - ROUNDING if ending else worked + ROUNDING) - 1
        time = np.minimum(self.closes[shift], self.opens[shift] + np.maximum(0.0, worked - self.totals[shift]))
        return time + weeks * self.week

    def openings(self, start: float, end: float) -> list[float]:
        """Return a carrier's departures from one time on, up to the first that is not before the other."""
        found = [float(next_open(self, start))]
        while found[-1] < end:
            found.append(float(next_open(self, found[-1] + 10 * ROUNDING + 1e-5)))
        return found

    def edges(self, start: float, end: float) -> np.ndarray:
        """Return the openings and closings between two times, in order."""
        known = np.concatenate([self.opens, self.closes])
        usual = known[(known > self.high - self.week) & (known <= self.high)]
        later = usual + self.week * np.arange(1, 2 + max(0, (end - self.high) // self.week))[:, None]
        found = np.concatenate([known[known <= self.high], later.ravel()])
        return np.unique(found[(found > start) & (found < end)])


@lru_cache(maxsize=1024)
def calendar_of(hours: Hours) -> Calendar | None:
    """Return a party's hours as arrays, or None where all time counts."""
    if hours is ALWAYS:
        return None
    return Calendar.of(np.array(hours.opens), np.array(hours.closes), hours.first, hours.last, hours.week)


def worked_by(calendar: Calendar | None, time: Times) -> Times:
    """Return a time on the calendar's own clock. For the network's, that is in working days."""
    if calendar is None or (np.ndim(time) == 0 and np.isinf(time)):
        return time
    return calendar.worked_by(time)


def last_moment(calendar: Calendar | None, worked: float) -> float:
    """Return the latest time at which the calendar's own clock shows this."""
    if calendar is None or np.isinf(worked):
        return worked
    return float(calendar.moment(worked, ending=False))


def next_open(calendar: Calendar | None, time: Times) -> Times:
    """Return the time itself, or the next opening. A carrier is open for an instant at each departure."""
    if calendar is None:
        return time
    if not isinstance(time, np.ndarray):
        return _passed(calendar, time, 0.0)
    opens = calendar.moment(calendar.worked_by(time), ending=False)
    return time + (opens - time) * (opens > time + 1e-9)


def after(calendar: Calendar | None, time: Times, days: Times) -> Times:
    """Return the first moment at which so many open days have passed. What takes no time happens at any hour."""
    if calendar is None:
        return time + days
    if not isinstance(time, np.ndarray) and not isinstance(days, np.ndarray):
        return _passed(calendar, time, days) if days > 0 else time
    ends = calendar.moment(calendar.worked_by(time) + days, ending=True)
    return time + np.maximum(0.0, ends - time) * (days > 0)


def before(calendar: Calendar | None, time: float, days: float) -> float:
    """Return the latest start of work that takes so many open days, and is over by this time."""
    return time - days if calendar is None else last_moment(calendar, worked_by(calendar, time) - days)


@lru_cache(maxsize=4096)
def longest(calendar: Calendar | None, days: float) -> float:
    """Return the most time that waiting for an opening and then working so many open days can take."""
    if calendar is None:
        return days
    starts = np.concatenate([calendar.totals, calendar.totals - days])
    return float((calendar.moment(starts + days, ending=False) - calendar.moment(starts, ending=True)).max())


@lru_cache(maxsize=4096)
def quickest(calendar: Calendar | None, network: Calendar | None, days: float) -> float:
    """Return the fewest of the network's working days in which so many of a calendar's open days can pass.

    That is piecewise linear in the start, so its least value is where the start or the end meets an edge.
    """
    if calendar is None or network is None or calendar is network:
        return days
    edges = np.concatenate([calendar.totals, calendar.worked_by(np.concatenate([network.opens, network.closes]))])
    starts = np.concatenate([edges, edges - days])
    ends = network.worked_by(calendar.moment(starts + days, ending=True))
    return max(0.0, float((ends - network.worked_by(calendar.moment(starts, ending=False))).min()) - 2 * ROUNDING)


@lru_cache(maxsize=65_536)
def _passed(calendar: Calendar, time: float, days: float) -> float:
    """Return `after` for one time, or with no days `next_open`. NumPy is slow at that, and the same times recur."""
    if math.isinf(time):
        return float(time)
    found = float(calendar.moment(calendar.worked_by(time) + days, ending=days > 0))
    if found > time + (0.0 if days else 1e-9):
        return found
    return float(time)


def _weeks_outside(value: Times, low: float, high: float, week: float) -> Times:
    if not isinstance(value, np.ndarray) and low <= value <= high:
        return 0.0
    return np.ceil(np.maximum(0.0, value - high) / week) - np.ceil(np.maximum(0.0, low - value) / week)

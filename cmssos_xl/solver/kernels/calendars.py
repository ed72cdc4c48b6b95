"""Opening hours as tables. It is `core/time.py` for one time at once, in a form that Numba can compile."""

import math
from dataclasses import dataclass

from ..core import time as core
from ..core.time import ROUNDING
from .compiling import called


@dataclass(slots=True)
class Calendar:
    """A calendar whose shifts are a range of rows in the table of shifts."""

    shift0: int
    shift1: int
    low: float
    high: float
    week: float
    weekly: float
    least_worked: float
    most_worked: float


@dataclass(slots=True)
class Shift:
    """A time in which a calendar is open."""

    opens: float
    closes: float
    worked: float


@called
def worked_by(calendars: list[Calendar], shifts: list[Shift], number: int, time: float) -> float:
    """Return a calendar's open time from 0 until then."""
    calendar = calendars[number]
    weeks = math.ceil(max(0.0, time - calendar.high) / calendar.week) - math.ceil(
        max(0.0, calendar.low - time) / calendar.week
    )
    time -= weeks * calendar.week
    low = calendar.shift0
    high = calendar.shift1
    while high - low > 1:
        middle = (low + high) >> 1
        if shifts[middle].opens <= time:
            low = middle
        else:
            high = middle
    return weeks * calendar.weekly + shifts[low].worked + min(time, shifts[low].closes) - shifts[low].opens


@called
def moment(calendars: list[Calendar], shifts: list[Shift], number: int, worked: float, nudge: float) -> float:
    """Return when so much open time has passed. At a break, a negative nudge gives its start, and another its end."""
    calendar = calendars[number]
    weeks = math.ceil(max(0.0, worked - calendar.most_worked) / calendar.weekly)
    weeks -= math.ceil(max(0.0, calendar.least_worked - worked) / calendar.weekly)
    worked -= weeks * calendar.weekly
    low = calendar.shift0
    high = calendar.shift1
    while high - low > 1:
        middle = (low + high) >> 1
        if shifts[middle].worked < worked + nudge:
            low = middle
        else:
            high = middle
    return min(shifts[low].closes, shifts[low].opens + max(0.0, worked - shifts[low].worked)) + weeks * calendar.week


@called
def passed(calendars: list[Calendar], shifts: list[Shift], number: int, time: float, days: float) -> float:
    """Return when so many open days have passed, or with none, the next opening."""
    worked = worked_by(calendars, shifts, number, time) + days
    found = moment(calendars, shifts, number, worked, -ROUNDING if days > 0 else ROUNDING)
    return found if found > time + 1e-9 else time


def tables_of(used: list[core.Calendar]) -> tuple[list[Calendar], list[Shift]]:
    """Return these calendars' rows, in the same order, and their shifts."""
    calendars = []
    shifts = list[Shift]()
    for calendar in used:
        weeks = calendar.low, calendar.high, calendar.week, calendar.weekly
        worked = calendar.totals[0] + calendar.weekly, calendar.totals[-1] - calendar.weekly
        calendars.append(Calendar(len(shifts), len(shifts) + len(calendar.opens), *weeks, *map(float, worked)))
        shifts += map(Shift, calendar.opens.tolist(), calendar.closes.tolist(), calendar.totals.tolist())
    return calendars, shifts

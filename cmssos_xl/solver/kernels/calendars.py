"""Opening hours as tables. It is `core/time.py` for one time at once, in a form that Numba can compile.

A search asks the same few questions thousands of times a move, so the latest answers are kept.
"""

import math
from dataclasses import dataclass
from typing import Protocol

from ..core import time as core
from ..core.time import ROUNDING
from .compiling import called, inlined

ALWAYS_OPEN = -1
"""The number of the calendar on which all time counts."""
KEPT_ANSWERS = 4096
"""A power of two."""
SO_FAR = -1.0
"""In place of a number of days, it asks for the open time so far."""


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


@dataclass(slots=True)
class Answer:
    """When so many open days have passed since a time."""

    calendar: int = ALWAYS_OPEN
    time: float = 0.0
    days: float = 0.0
    value: float = 0.0


class HasHours(Protocol):
    """A search's tables."""

    @property
    def calendars(self) -> list[Calendar]: ...
    @property
    def shifts(self) -> list[Shift]: ...
    @property
    def answers(self) -> list[Answer]: ...


@inlined
def next_open(t: HasHours, calendar: int, time: float) -> float:
    """Return the time itself, or the next opening."""
    return time if calendar == ALWAYS_OPEN else _answer(t, calendar, time, 0.0)


@inlined
def after(t: HasHours, calendar: int, time: float, days: float) -> float:
    """Return the first moment at which so many open days have passed."""
    return time + days if calendar == ALWAYS_OPEN or days == 0 else _answer(t, calendar, time, days)


@inlined
def before(t: HasHours, calendar: int, time: float, days: float) -> float:
    """Return the latest start of work that takes so many open days, and is over by this time."""
    if calendar == ALWAYS_OPEN or days == 0:
        return time - days
    return min(time, moment(t.calendars, t.shifts, calendar, worked_by(t, calendar, time) - days, ROUNDING))


@inlined
def worked_by(t: HasHours, calendar: int, time: float) -> float:
    """Return a calendar's open time from 0 until then."""
    return time if calendar == ALWAYS_OPEN else _answer(t, calendar, time, SO_FAR)


@inlined
def _answer(t: HasHours, calendar: int, time: float, days: float) -> float:
    kept = t.answers[(int(86_413.0 * time + 1_000_003.0 * days) + 7919 * calendar) & (KEPT_ANSWERS - 1)]
    if kept.time != time or kept.days != days or kept.calendar != calendar:
        kept.calendar, kept.time, kept.days = calendar, time, days
        kept.value = _work_out(t.calendars, t.shifts, calendar, time, days)
    return kept.value


@called
def _work_out(calendars: list[Calendar], shifts: list[Shift], number: int, time: float, days: float) -> float:
    worked = _worked_by(calendars, shifts, number, time)
    if days == SO_FAR:
        return worked
    found = moment(calendars, shifts, number, worked + days, -ROUNDING if days > 0 else ROUNDING)
    return found if found > time + 1e-9 else time


@inlined
def _worked_by(calendars: list[Calendar], shifts: list[Shift], number: int, time: float) -> float:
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


def no_answers(calendars: list[Calendar]) -> list[Answer]:
    """Return the table of answers before any question."""
    return [Answer() for _ in range(KEPT_ANSWERS if len(calendars) else 0)]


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

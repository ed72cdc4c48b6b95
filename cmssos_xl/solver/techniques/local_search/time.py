"""When a run ends and when a shipment arrives, on the annealing's tables."""

from ...kernels.calendars import passed, worked_by
from ...kernels.compiling import inlined
from .records import NONE, Tables


@inlined
def next_open(t: Tables, calendar: int, time: float) -> float:
    """Return the time itself, or the next opening."""
    if calendar == NONE:
        return time
    return passed(t.calendars, t.shifts, calendar, time, 0.0)


@inlined
def after(t: Tables, calendar: int, time: float, days: float) -> float:
    """Return the first moment at which so many open days have passed."""
    if calendar == NONE or days == 0:
        return time + days
    return passed(t.calendars, t.shifts, calendar, time, days)


@inlined
def departure(t: Tables, link: int) -> float:
    """Return when the link's parts can leave."""
    if t.links[link].sender == NONE:
        return t.links[link].departs
    return t.runs[t.links[link].sender].ready


@inlined
def arrival(t: Tables, link: int) -> float:
    """Return when the link's parts arrive on its present route."""
    if t.search[0].network == NONE:
        return departure(t, link) + t.links[link].days
    leaves = next_open(t, t.routes[t.links[link].route].schedule, departure(t, link))
    return after(t, t.search[0].network, leaves, t.links[link].days)


@inlined
def working_day(t: Tables, time: float) -> float:
    """Return a time in the network's working days."""
    if t.search[0].network == NONE:
        return time
    return worked_by(t.calendars, t.shifts, t.search[0].network, time)


@inlined
def length(t: Tables, run: int) -> float:
    """Return the open days that the run takes with its present option."""
    return t.terms[t.runs[run].terms0 + t.steps[t.runs[run].step].pick].days

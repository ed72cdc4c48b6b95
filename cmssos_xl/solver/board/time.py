"""Times on a calendar's own clock. NONE is the calendar on which all time counts."""

from ..core.time import ROUNDING
from ..kernels.calendars import moment, passed, worked_by
from ..kernels.compiling import inlined
from .tables import NONE, Board


@inlined
def next_open(b: Board, calendar: int, time: float) -> float:
    return time if calendar == NONE else passed(b.calendars, b.shifts, calendar, time, 0.0)


@inlined
def after(b: Board, calendar: int, time: float, days: float) -> float:
    """Return the first moment at which so many open days have passed."""
    if calendar == NONE or days == 0:
        return time + days
    return passed(b.calendars, b.shifts, calendar, time, days)


@inlined
def before(b: Board, calendar: int, time: float, days: float) -> float:
    """Return the latest start of work that takes so many open days, and is over by this time."""
    if calendar == NONE or days == 0:
        return time - days
    worked = worked_by(b.calendars, b.shifts, calendar, time) - days
    return min(time, moment(b.calendars, b.shifts, calendar, worked, ROUNDING))


@inlined
def working_day(b: Board, time: float) -> float:
    """Return a time in the network's working days."""
    network = b.state[0].network
    return time if network == NONE else worked_by(b.calendars, b.shifts, network, time)

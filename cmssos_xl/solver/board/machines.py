"""Machines: each does one run or load at a time, and none while it is busy."""

from ..kernels.calendars import after, next_open
from ..kernels.compiling import inlined
from .crews import crews_full_until
from .lines import blocked_until, exclude_each_other, position_of
from .tables import NONE, SNUG, Board, Line, Mode


@inlined
def first_fit(b: Board, run: int, mode: Mode, line: Line, start: float) -> float:
    """Return the first start from this one at which a run fits on a machine that keeps no setup."""
    position = position_of(b, line, start - line.longest)
    while True:
        start = next_open(b, mode.calendar, start)
        end = after(b, mode.calendar, start, mode.days)
        later = blocked_until(b, line, start, end)
        while later == start and position < line.length:
            slot = b.slots[b.queue[line.queue0 + position]]
            if slot.start >= end - SNUG:
                break
            position += 1
            if slot.end > start + SNUG and not exclude_each_other(b, run, slot.first):
                later = slot.end
        if later == start:
            later = crews_full_until(b, mode, run, NONE, start, end)
        if later == start:
            return start
        start = later

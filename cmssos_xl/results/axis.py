"""Round steps for the axes of charts."""

import math
from datetime import datetime

from ..model.calendar import WorkCalendar
from .wording import number


def round_step(span: float, most_steps: int) -> float:
    """The smallest of 1, 2 or 5 times a power of ten that covers the span in so many steps."""
    rough = max(span, 1e-9) / most_steps
    power = 10.0 ** math.floor(math.log10(rough))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough * (1 - 1e-9))


def time_ticks(first: float, last: float, most: int, calendar: WorkCalendar | None) -> list[tuple[float, str]]:
    """Times and their labels, from at or before `first` to after `last`: whole days, or with many days, Mondays."""
    step = round_step(max(last - first, 1.0), most)
    if calendar is None:
        steps = range(math.floor(first / step + 1e-9), math.floor(last / step + 0.02) + 2)
        return [(index * step, number(index * step)) for index in steps]
    begins, ends = (calendar.to_moment(days).toordinal() for days in (first, last))
    by_day = last - first <= 1.5 * most
    stride = 1 if by_day else 7 * math.ceil((ends - begins + 1) / 7 / most)
    ordinal, ticks = begins if by_day else begins - (begins - 1) % 7, dict[float, str]()
    while max(ticks, default=-math.inf) <= last and ordinal < datetime.max.toordinal():
        day = datetime.fromordinal(ordinal)
        # Days off take no time, so the next working day's label replaces theirs.
        ticks[round(calendar.to_days(day), 9)] = f"{day:%a} {day.day}" + f" {day:%b}" * (
            not by_day or day.weekday() == 0 or not ticks
        )
        ordinal += stride
    return list(ticks.items())

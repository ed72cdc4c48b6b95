"""Round steps for the axes of charts and tables."""

import math
from datetime import datetime
from itertools import pairwise

from ..model.calendar import RoundTheClock, WorkCalendar
from ..model.problem import Problem
from ..wording import number


def round_step(span: float, most_steps: int) -> float:
    """Return the smallest of 1, 2 or 5 times a power of ten that covers the span in so many steps."""
    rough = max(span, 1e-9) / most_steps
    power = 10.0 ** math.floor(math.log10(rough))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough * (1 - 1e-9))


def time_ticks(first: float, last: float, most: int, calendar: WorkCalendar | None) -> list[tuple[float, str]]:
    """Return times and their labels, from at or before `first` to after `last`: whole days, or if many, Mondays."""
    step = round_step(max(last - first, 1.0), most)
    if calendar is None:
        steps = range(math.floor(first / step + 1e-9), math.floor(last / step + 0.02) + 2)
        return [(index * step, number(index * step)) for index in steps]
    begins, ends = (calendar.to_moment(days).toordinal() for days in (first, last))
    by_day = (last - first) / (24 / calendar.day_hours if isinstance(calendar, RoundTheClock) else 1) <= 1.5 * most
    stride = 1 if by_day else 7 * math.ceil((ends - begins + 1) / 7 / most)
    ordinal = begins if by_day else begins - (begins - 1) % 7
    ticks = dict[float, str]()
    while max(ticks, default=-math.inf) <= last and ordinal < datetime.max.toordinal():
        # Days off take no time, so the label is that of the next working day.
        days = calendar.to_days(datetime.fromordinal(ordinal))
        day = calendar.to_moment(days)
        with_month = not by_day or not ticks or datetime.fromordinal(ordinal).weekday() == 0
        if with_month or round(days, 9) not in ticks:
            ticks[round(days, 9)] = f"{day:%a} {day.day}" + f" {day:%b}" * with_month
        ordinal += stride
    return list(ticks.items())


def weeks_ahead(problem: Problem, last: float, most: int) -> dict[str, tuple[float, float]]:
    """Return the weeks from Today until `last`, by their titles."""
    starts = {}
    calendar = problem.calendar
    for week in range(most + 1):
        if calendar:
            today = calendar.to_moment(problem.today)
            monday = datetime.fromordinal(today.toordinal() - today.weekday() + 7 * week)
            starts[f"Week of {monday.day} {monday:%b}"] = calendar.to_days(monday)
        else:
            number = math.floor(problem.today / 7) + week
            starts[f"Week {number + 1}"] = 7.0 * number
    spans = zip(starts, pairwise(starts.values()), strict=False)
    return {title: (max(start, problem.today), end) for title, (start, end) in spans if start < last}

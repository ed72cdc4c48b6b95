"""Dates to working days and back, so that the solver never sees a calendar."""

import math
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property

import numpy as np

from .settings import TOLERANCE

LAST_DATE = date(9999, 12, 30)


@dataclass(frozen=True)
class WorkCalendar:
    start: datetime
    weekdays: frozenset[int]
    hours: tuple[float, float]
    holidays: tuple[date, ...] = ()

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        # NumPy's calendar cannot be pickled.
        return WorkCalendar, (self.start, self.weekdays, self.hours, self.holidays)

    def to_days(self, moment: datetime, *, ending: bool = False) -> float:
        """Working days since the plan's start. A bare date is its day's start, or with `ending` its end."""
        if ending and moment.time() == time.min:
            moment = datetime.combine(min(moment.date(), LAST_DATE) + timedelta(days=1), time.min)
        first, day = self.start.date(), moment.date()
        whole = int(np.busday_count(min(first, day), max(first, day), busdaycal=self._days))
        return (whole if day >= first else -whole) + self._worked(moment) - self._worked(self.start)

    def to_moment(self, days: float, *, ending: bool = False) -> datetime:
        """The date and clock time. Between two working days, `ending` picks the earlier one's close."""
        position = days + self._worked(self.start)
        whole = max(0, math.floor(position + (-TOLERANCE if ending else TOLERANCE)))
        found = np.busday_offset(self.start.date(), whole, roll="forward", busdaycal=self._days)
        day = min(found, np.datetime64(LAST_DATE)).astype(date)
        opens, closes = self.hours
        seconds = round(3600 * (opens + max(0.0, position - whole) * (closes - opens)))
        # Midnight would read as the next day.
        return datetime.combine(day, time.min) + timedelta(seconds=min(seconds, 86399))

    def to_span(self, start: float, end: float) -> tuple[datetime, datetime]:
        begins = self.to_moment(start)
        return begins, max(begins, self.to_moment(end, ending=True))

    @cached_property
    def _days(self) -> np.busdaycalendar:
        return np.busdaycalendar([day in self.weekdays for day in range(7)], list(self.holidays))

    def _worked(self, moment: datetime) -> float:
        """The share of its day's working hours that has passed."""
        if not np.is_busday(moment.date(), busdaycal=self._days):
            return 0.0
        opens, closes = self.hours
        hour = moment.hour + moment.minute / 60 + (moment.second + moment.microsecond / 1e6) / 3600
        return min(1.0, max(0.0, (hour - opens) / (closes - opens)))

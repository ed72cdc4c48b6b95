"""Converts between dates and a plan's times.

Those are working days where all firms have the same hours. Otherwise they run round the clock: see `hours.py`.
"""

import math
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import cached_property
from itertools import accumulate

from .hours import ALWAYS, Hours

TINY = 1e-6
"""Days. A time this near to a day's end is that end."""
FIRST_DAY, LAST_DAY = date(1900, 3, 1).toordinal(), date(9999, 12, 30).toordinal()

Shifts = tuple[tuple[float, float], ...]
"""The hours of one day at which work begins and ends, with breaks between."""
Week = tuple[Shifts, ...]
"""The shifts of each weekday, from Monday."""
ALL_HOURS: Week = (((0.0, 24.0),),) * 7


class Dated(float):
    """A time in working days that remembers the date or moment that it stands for, even outside working hours."""

    moment: datetime

    @classmethod
    def of(cls, days: float, moment: datetime) -> "Dated":
        dated = cls(round(days) if math.isclose(days, round(days), abs_tol=1e-9) else days)
        dated.moment = moment
        return dated

    @property
    def has_clock_time(self) -> bool:
        return self.moment.time() != time.min


def clock_time(days: float | None) -> datetime | None:
    """Return the moment that a time was given as, if it had a clock time."""
    return days.moment if isinstance(days, Dated) and days.has_clock_time else None


def is_date_alone(days: float | None) -> bool:
    """Say whether a time was given as a date without a clock time."""
    return isinstance(days, Dated) and not days.has_clock_time


def working_week(days: frozenset[int], hours: Week) -> Week:
    """Return the hours of those weekdays that are working days."""
    return tuple(shifts if day in days else () for day, shifts in enumerate(hours))


def has_nights(week: Week) -> bool:
    """Say whether a shift runs past midnight."""
    return any(closes > 24 for shifts in week for _, closes in shifts)


def hours_a_day(week: Week) -> float:
    """Return the length of most working days. Of two lengths that are as common, the longer counts."""
    lengths = Counter(round(_length(shifts), 6) for shifts in week if shifts)
    return max(lengths, key=lambda length: (lengths[length], length), default=24.0)


def days_a_week(week: Week) -> float:
    """Return the working days in a week. A short day is a part of one."""
    return sum(map(_length, week)) / hours_a_day(week)


@dataclass(frozen=True)
class WorkCalendar:
    """When work and transport go on. Day 0 begins at `start`."""

    start: datetime
    week: Week
    holidays: tuple[date, ...] = ()

    @cached_property
    def day_hours(self) -> float:
        return hours_a_day(self.week)

    @cached_property
    def network(self) -> Hours:
        """When the network works, on this calendar's scale of time."""
        return ALWAYS

    def to_days(self, moment: datetime, *, ending: bool = False) -> float:
        """Return working days since the plan's start. A bare date is its day's start, or with `ending` its end."""
        if ending and moment.time() == time.min:
            return (self._hours_before(moment.toordinal() + 1) - self._zero) / self.day_hours
        return (self._hours_until(moment) - self._zero) / self.day_hours

    def to_moment(self, days: float, *, ending: bool = False) -> datetime:
        """Return the date and clock time, to the second. At a break, `ending` picks its start and not its end."""
        if given := clock_time(days):
            return min(given + timedelta(milliseconds=500), datetime.combine(given, time.max)).replace(microsecond=0)
        day, hour = self._day_and_hour(days, ending)
        # An end at 24:00 is shown as 23:59:59, or it would read as the next day.
        return day + timedelta(seconds=min(round(3600 * hour), 86399))

    def to_exact_moment(self, days: float, *, ending: bool = False) -> datetime:
        """Return the moment for a cell that will be read back, rounded down to the millisecond.

        An end at 24:00 becomes that day's date without a clock time.
        """
        if given := clock_time(days):
            return given
        day, hour = self._day_and_hour(days, ending)
        milliseconds = math.floor(3_600_000 * hour + 1e-3)
        return day + timedelta(milliseconds=milliseconds % 86_400_000)

    def is_open(self, moment: datetime) -> bool:
        """Say whether work can start at a moment, or at some time of a bare date."""
        shifts = self._shifts(moment.toordinal())
        hour = _hour_of(moment)
        if moment.time() == time.min:
            return bool(shifts)
        return any(opens - 1 / 60 < hour < closes for opens, closes in shifts)

    def to_span(self, start: float, end: float) -> tuple[datetime, datetime]:
        begins = self.to_moment(start)
        return begins, max(begins, self.to_moment(end, ending=True))

    @cached_property
    def _known_moments(self) -> dict[tuple[float, bool], tuple[datetime, float]]:
        return {}

    def _day_and_hour(self, days: float, ending: bool) -> tuple[datetime, float]:
        """Return a time's date and hour, from a cache. Sheets and pages ask for each time again and again."""
        if (days, ending) not in self._known_moments:
            self._known_moments[days, ending] = self._find_day_and_hour(days, ending)
        return self._known_moments[days, ending]

    def _find_day_and_hour(self, days: float, ending: bool) -> tuple[datetime, float]:
        hours = self._zero + days * self.day_hours
        tiny = TINY * self.day_hours
        nudged = hours - tiny if ending and abs(days) > TINY else hours + tiny
        # Each holiday can put the day off by a week at most.
        weeks = max(-1e6, min(1e6, nudged / self._hours_into_week[7]))
        guess = self.start.toordinal() + 7 * int(weeks)
        reach = 7 * (3 + 2 * len(self.holidays))
        first, last = (min(LAST_DAY - 1, max(FIRST_DAY, day)) for day in (guess - reach, guess + reach))
        ordinal = first - 1 + max(1, bisect_right(range(first, last), nudged, key=self._hours_before))
        passed = self._hours_before(ordinal)
        hour = 0.0
        for opens, closes in self._shifts(ordinal):
            hour = min(closes, opens + max(0.0, hours - passed))
            passed += closes - opens
            if nudged < passed:
                break
        return datetime.fromordinal(ordinal), hour

    @cached_property
    def _zero(self) -> float:
        return self._hours_until(self.start)

    @cached_property
    def _days_off(self) -> tuple[list[int], list[float]]:
        """Each holiday's ordinal, and the working hours lost before it."""
        ordinals = sorted({day.toordinal() for day in self.holidays})
        return ordinals, [0.0, *accumulate(_length(self.week[(ordinal - 1) % 7]) for ordinal in ordinals)]

    @cached_property
    def _hours_into_week(self) -> list[float]:
        return [0.0, *accumulate(map(_length, self.week))]

    def _shifts(self, ordinal: int) -> Shifts:
        ordinals = self._days_off[0]
        at = bisect_left(ordinals, ordinal)
        return () if ordinals[at : at + 1] == [ordinal] else self.week[(ordinal - 1) % 7]

    def _hours_before(self, ordinal: int) -> float:
        """Return the working hours before a day. They count from the start's Monday, to stay small and exact."""
        weeks, weekday = divmod(ordinal - self.start.toordinal() + self.start.weekday(), 7)
        ordinals, lost = self._days_off
        return weeks * self._hours_into_week[7] + self._hours_into_week[weekday] - lost[bisect_left(ordinals, ordinal)]

    def _hours_until(self, moment: datetime) -> float:
        hour = _hour_of(moment)
        worked = sum(max(0.0, min(hour, closes) - opens) for opens, closes in self._shifts(moment.toordinal()))
        return self._hours_before(moment.toordinal()) + worked


@dataclass(frozen=True)
class RoundTheClock(WorkCalendar):
    """The calendar of a book in which parties keep their own hours. All time counts, in units of a working day."""

    usual_week: Week = ALL_HOURS
    """The network's working week."""
    special_days: Mapping[date, Shifts] = field(default_factory=dict, hash=False)
    """The network's holidays, which have no shifts, and its days with other hours."""

    @cached_property
    def day_hours(self) -> float:
        return hours_a_day(self.usual_week)

    @cached_property
    def network(self) -> Hours:
        return self.hours_of(self.usual_week, self.special_days)

    def to_span(self, start: float, end: float) -> tuple[datetime, datetime]:
        """Return a start and an end to the millisecond: Agree reads them back, and a second more may miss a van."""
        begins = self._to_millisecond(start, False)
        ends = self._to_millisecond(end, True)
        return begins, max(begins, ends)

    def hours_of(self, week: Week, special_days: Mapping[date, Shifts]) -> Hours:
        """Return the open time of a party with this week, and with these shifts on special days."""
        ordinals = [self.start.toordinal(), *(day.toordinal() for day in special_days)]
        first = max(FIRST_DAY, min(ordinals) - 16)
        last = min(LAST_DAY, max(ordinals) + 17)
        shifts: list[list[float]] = []
        for ordinal in range(first - 1, last):
            for hours in sorted(special_days.get(date.fromordinal(ordinal), week[(ordinal - 1) % 7])):
                opens, closes = (min(24.0 * (last - first), max(0.0, 24 * (ordinal - first) + hour)) for hour in hours)
                if shifts and opens <= shifts[-1][1]:
                    shifts[-1][1] = max(shifts[-1][1], closes)
                elif opens < closes:
                    shifts.append([opens, closes])
        zero = 24 * (self.start.toordinal() - first) + _hour_of(self.start)
        unit = self.day_hours
        all_opens, all_closes = (tuple((shift[side] - zero) / unit for shift in shifts) for side in (0, 1))
        return Hours(all_opens, all_closes, -zero / unit, (24 * (last - first) - zero) / unit, 7 * 24 / unit)

    def _to_millisecond(self, days: float, ending: bool) -> datetime:
        if given := clock_time(days):
            return given
        day, hour = self._day_and_hour(days, ending)
        return day + timedelta(milliseconds=min(round(3_600_000 * hour), 86_399_999))


def _hour_of(moment: datetime) -> float:
    return moment.hour + moment.minute / 60 + (moment.second + moment.microsecond / 1e6) / 3600


def _length(shifts: Shifts) -> float:
    return sum(closes - opens for opens, closes in shifts)


def is_after(time: float, limit: float) -> bool:
    """Say whether a time is past a limit, by the clock where both have one: a Saturday is after its Friday."""
    moment = clock_time(time)
    if moment is None or not isinstance(limit, Dated):
        return time > limit + TINY
    if limit.has_clock_time:
        return moment > limit.moment + timedelta(minutes=1)
    return moment.date() > limit.moment.date()


def same_time(one: float | None, other: float | None) -> bool:
    """Say whether two cells hold the same time. Saving a workbook may round a clock time to the second."""
    if isinstance(one, Dated) and isinstance(other, Dated):
        return abs((one.moment - other.moment).total_seconds()) <= 1 and one.has_clock_time == other.has_clock_time
    if one is None or other is None:
        return one is other
    return abs(one - other) <= TINY


def time_value(days: float, calendar: WorkCalendar | None, *, ending: bool = False) -> float | datetime:
    """Return a time for an input cell, such that it is read back as it is."""
    if calendar is None:
        return days
    moment = calendar.to_exact_moment(days, ending=ending)
    if moment.time() != time.min or (ending and calendar.to_days(moment, ending=True) <= days + 1e-6):
        return moment
    # A bare date would stand for more than this instant.
    return moment + timedelta(milliseconds=1)

"""Reads one cell as a date, or as a time in working days."""

from collections.abc import Mapping
from datetime import date, datetime, time
from typing import NamedTuple

from ...findings import listed, quoted
from ...model.calendar import ALL_HOURS, Dated, Week, WorkCalendar
from . import dates

FIRST_YEAR, LAST_YEAR, NEVER = 1950, 2200, 9999


class BadValue(Exception):
    """Its message says what to type instead."""


class FollowOnError(Exception):
    """The value cannot be read because of an error that is reported elsewhere."""


class Context(NamedTuple):
    """What the rest of the workbook says about how to read a cell."""

    calendar: WorkCalendar | None = None
    calendar_broken: bool = False
    grades: Mapping[str, float | None] = {}
    """The lowest share of each grade, by its key. None where the grade's own row is wrong."""
    week: Week = ALL_HOURS
    date_order: str | None = None
    working_days: frozenset[int] = frozenset(range(7))

    @property
    def year(self) -> int | None:
        return self.calendar.start.year if self.calendar else None


def read_moment(value: object, order: str | None, year: int | None) -> datetime | None:
    """Read a value as a date, or return None if it is none.

    `order` is that of day and month, as far as the workbook shows it.
    """
    if isinstance(value, datetime):
        return value.replace(tzinfo=None)
    if isinstance(value, date):
        return datetime.combine(value, time.min)
    meanings = dates.read_date(value, year) if isinstance(value, str) else {}
    if len(moments := list(dict.fromkeys(meanings.values()))) < 2:
        return next(iter(moments), None)
    if order in meanings:
        return meanings[order]
    with_year = len({moment.year for moment in moments}) > 1
    readings = listed((f"{m.day} {m:%B} {m.year if with_year else ''}".strip() for m in moments), "or")
    typed = listed((f"{moment:%Y-%m-%d}" for moment in moments), "or")
    raise BadValue(f"{quoted(value)} could be {readings}. Type it as year-month-day: {typed}.")


def working_days(moment: datetime, context: Context, *, ending: bool) -> Dated:
    """Return a date in working days from 0. A date before the plan's start gives a negative time."""
    if context.calendar_broken:
        raise FollowOnError
    if context.calendar is None:
        raise BadValue("This is a date, but Settings has no Plan start. Give one there, or type a number of days.")
    return Dated.of(context.calendar.to_days(moment, ending=ending), moment)

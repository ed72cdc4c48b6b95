"""Reads one cell as its field's kind of value, or says what to type instead."""

import math
from collections.abc import Mapping, Sequence
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import Any, NamedTuple

from ...model.calendar import WorkCalendar
from ..fields import Field
from ..findings import listed, nearest, quoted
from . import dates, numbers
from .grid import Unsaved, as_text, heading_key, key

ERRORS = {
    "#N/A", "#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#SPILL!", "#CALC!", "#ERROR!",
    "#FIELD!", "#BLOCKED!", "#CONNECT!", "#BUSY!", "#UNKNOWN!", "#GETTING_DATA",
}  # fmt: skip
YES = {"yes", "y", "true", "1", "x", "on", "✓", "✔", "ja", "oui", "si", "sí", "wahr"}
NO = {"no", "n", "false", "0", "off", "-", "–", "nein", "non", "falsch"}
FIRST_YEAR, LAST_YEAR = 1950, 2200


class BadValue(Exception):
    pass


class FollowOnError(Exception):
    """The value cannot be read because of an error that is reported elsewhere."""


class Context(NamedTuple):
    calendar: WorkCalendar | None = None
    calendar_broken: bool = False
    grades: Mapping[str, float | None] = {}
    """By key; None where the grade's own row is wrong."""


class ValueReader:
    """Reads the cells of one column, whose other cells decide forms such as "1,200" and "03/04/2027"."""

    def __init__(self, field: Field, column: Sequence[object], context: Context) -> None:
        self.field, self._column, self._context = field, column, context

    def read(self, value: object) -> Any:
        if isinstance(value, Unsaved):
            raise BadValue(
                "This formula has no saved result. Open the workbook in Excel and save it, or type the value."
            )
        if isinstance(value, str) and value.strip() in ERRORS:
            raise BadValue(f"This cell shows the error {value.strip()}. Mend its formula, or type the value.")
        match self.field.kind:
            case "name" | "text":
                return as_text(value)
            case "number" | "whole":
                return self._amount(value)
            case "share" | "quality":
                return self._share(value)
            case "yes/no":
                return self._yes_or_no(value)
            case "choice":
                return self._choice(value)
            case "start" | "end":
                return self._time(value)
            case "date":
                return self._moment(value) or self._refuse(value, "a date, such as 2027-03-01")
            case "weekdays":
                return dates.read_weekdays(str(value)) or self._refuse(value, "days of the week, such as Mon-Fri")
            case "hours":
                return dates.read_hours(str(value)) or self._refuse(value, "hours within one day, such as 08:00-16:00")
        return value

    def _refuse(self, value: object, wanted: str, more: str = "") -> Any:
        raise BadValue(f"{self.field.name} is {quoted(as_text(value))}, but must be {wanted}.{more}")

    @cached_property
    def _decimal_mark(self) -> str | None:
        return numbers.decimal_mark(self._column, self.field.unit)

    @cached_property
    def _date_order(self) -> str | None:
        return dates.date_order(self._column)

    def _number(self, value: object, wanted: str, most: float) -> tuple[float, bool]:
        """The number, and whether it bears a percent sign."""
        if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300:
            return float(value), False
        if isinstance(value, time) and self.field.unit == "days":
            return (value.hour + value.minute / 60 + value.second / 3600) / 24, False
        if isinstance(value, timedelta) and self.field.unit == "days":
            return value / timedelta(days=1), False
        if isinstance(value, date | time | timedelta):
            self._refuse(value, wanted, " Excel took it for a date or time: set its format to General and retype it.")
        reading = numbers.read_number(value, self.field.unit) if isinstance(value, str) and len(value) < 60 else None
        if reading is None:
            return self._refuse(value, wanted)
        meanings = set(reading.by_mark.values())
        if len(meanings) > 1:
            meanings = {number for number in meanings if abs(number) <= most} or {min(meanings)}
        if len(meanings) == 1:
            return meanings.pop(), reading.percent
        if self._decimal_mark is None:
            small, large = sorted(meanings, key=abs)
            raise BadValue(f"{quoted(value)} is text that could mean {large:g} or {small:g}. Type the one you mean.")
        return reading.by_mark[self._decimal_mark], reading.percent

    def _amount(self, value: object, wanted: str = "a number") -> float:
        field = self.field
        number, percent = self._number(value, wanted, field.most)
        if percent and (field.unit or field.kind == "whole"):
            self._refuse(value, wanted)
        number /= 100 if percent else 1
        if number < field.least or (field.above_least and number == field.least):
            self._refuse(value, f"above {field.least:g}" if field.above_least else f"{field.least:g} or more")
        if number > field.most:
            dated = field.kind in ("start", "end") and number < 110_000
            self._refuse(value, f"at most {field.most:,.0f}", " If it is a date, format it as one." if dated else "")
        if field.kind == "whole":
            return int(number) if number.is_integer() else self._refuse(value, "a whole number")
        return number

    def _share(self, value: object) -> float:
        wanted, grades = "a share, such as 0.93 or 93%", self._context.grades
        if self.field.kind == "quality":
            if isinstance(value, str) and key(value) in grades:
                if (lowest := grades[key(value)]) is None:
                    raise FollowOnError
                return lowest
            wanted += ", or a grade from the Grades sheet"
        number, percent = self._number(value, wanted, 100)
        share = number / 100 if percent or number > 1 + 1e-9 else min(number, 1.0)
        return share if 0 <= share <= 1 else self._refuse(value, "between 0 and 100%")

    def _yes_or_no(self, value: object) -> bool:
        return key(value) in YES if key(value) in YES | NO else self._refuse(value, "yes or no")

    def _choice(self, value: object) -> str:
        choices = self.field.choices
        if found := next((choice for choice in choices if heading_key(choice) == heading_key(value)), None):
            return found
        near = nearest(as_text(value), choices, 0.6)
        return self._refuse(value, listed(choices, "or", 10), f" Did you mean {quoted(near)}?" if near else "")

    def _time(self, value: object) -> float:
        """Working days from 0. A date before the plan's start gives a negative time."""
        moment, calendar = self._moment(value), self._context.calendar
        if moment is None:
            return self._amount(value, "a number of days, or a date such as 2027-03-01")
        if self._context.calendar_broken:
            raise FollowOnError
        if calendar is None:
            raise BadValue("This is a date, but Settings has no Plan start. Give one there, or type a number of days.")
        days = calendar.to_days(moment, ending=self.field.kind == "end")
        return round(days, 9) if math.isclose(days, round(days), abs_tol=1e-9) else days

    def _moment(self, value: object) -> datetime | None:
        if isinstance(value, str):
            moment = self._written_date(value)
        elif isinstance(value, date):
            moment = value.replace(tzinfo=None) if isinstance(value, datetime) else datetime.combine(value, time.min)
        else:
            moment = None
        if moment and not FIRST_YEAR <= moment.year <= LAST_YEAR:
            advice = " If it is a number of days, set the cell's format to General." if moment.year < FIRST_YEAR else ""
            self._refuse(moment, f"a date between {FIRST_YEAR} and {LAST_YEAR}", advice)
        return moment

    def _written_date(self, text: str) -> datetime | None:
        meanings = dates.read_date(text)
        if len(set(meanings.values())) < 2:
            return next(iter(meanings.values()), None)
        if self._date_order is None:
            one, other = (f"{moment.day} {moment:%B}" for moment in meanings.values())
            example = f"{meanings[dates.DAY_FIRST]:%Y-%m-%d}"
            raise BadValue(f"{quoted(text)} could be {one} or {other}. Type it as year-month-day, such as {example}.")
        return meanings[self._date_order]

"""Reads one cell as its field's kind of value, or says what to type instead."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import Any, NoReturn

from ...findings import listed, nearest, quoted
from ...model.network import ANY
from ...text import as_text, heading_key, key
from ...xlsx.formats import OUT_OF_RANGE, look_of, shown_name
from ...xlsx.grid import Shown, Unsaved
from ..fields import Field
from . import coordinates, dates, hours, numbers, units
from .times import FIRST_YEAR, LAST_YEAR, NEVER, BadValue, Context, FollowOnError, read_moment, working_days

ERRORS = {
    "#N/A", "#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#SPILL!", "#CALC!", "#ERROR!",
    "#FIELD!", "#BLOCKED!", "#CONNECT!", "#BUSY!", "#UNKNOWN!", "#GETTING_DATA",
}  # fmt: skip
YES = {"yes", "y", "true", "1", "x", "on", "✓", "✔", "ja", "oui", "si", "sí", "wahr"}
NO = {"no", "n", "false", "0", "off", "-", "–", "nein", "non", "falsch"}
FIRST = "first"
UNLIMITED = {"any", "unlimited", "∞"}
CLOCK_TIME = r"\d{1,2}(:\d\d){1,2} ?(h|hrs?|uhr|[ap]m)?|\d{1,2} ?h ?\d\d|\d{1,2}([.:]\d\d)? ?(uhr|[ap]m)"
ONLY_OPEN = " To close a firm for a while, use Holidays."
BARE_PERCENT = {"ratio": 10, "gap": 1}
"""By kind of field: a bare number of at least this is read as a percentage."""


class ErrorCell(str):
    """An error in the words of Excel's own language, such as #NV."""


class NumberName(str):
    """A name that is a number, as its cell shows it."""

    bare: str


@dataclass
class ValueReader:
    """Reads the cells of one column, whose other cells decide forms such as "1,200" and "03/04/2027"."""

    field: Field
    column: Sequence[object]
    context: Context
    time_unit: str = "days"
    """That of a duration's bare numbers, from its header."""

    def read(self, value: object) -> Any:
        if isinstance(value, Unsaved):
            raise BadValue(
                "This formula has no saved result. Open the workbook in Excel and save it, or type the value."
            )
        if isinstance(value, str) and (value.strip() in ERRORS or isinstance(value, ErrorCell)):
            raise BadValue(f"This cell shows the error {value.strip()}. Mend its formula, or type the value.")
        if isinstance(value, str) and value == OUT_OF_RANGE:
            raise BadValue("This cell is formatted as a date, but its number is none. Set its format to General.")
        match self.field.kind:
            case "name" | "text":
                return as_name(value)
            case "number" if self.field.name in ("Latitude", "Longitude") and isinstance(value, str):
                return self._degrees(value)
            case "number" | "whole":
                return self._amount(self._without_its_basis(value))
            case "price or first":
                return FIRST if key(value) == FIRST else self._amount(value, f"a number, or {FIRST}")
            case "machines":
                return ANY if key(value) in UNLIMITED else self._amount(value, "a whole number, or any")
            case "share" | "quality":
                return self._share(value)
            case "ratio" | "gap":
                return self._ratio(value)
            case "yes/no":
                if key(value) in YES | NO:
                    return key(value) in YES
                return self._refuse(value, "yes or no")
            case "choice":
                return self._choice(value)
            case "duration":
                return self._within_range(value, self._duration(value, "a number of days, or such as 4 min or 1.5 h"))
            case "start" | "end":
                return self._time(value)
            case "today":
                if key(value) in ("today", "=today()"):
                    return "today"
                return self._moment(value) or self._time(value)
            case "date":
                return self._date(value)
            case "dates":
                ends = None
                if isinstance(value, str) and not dates.read_date(value):
                    ends = dates.split_range(value)
                return tuple(map(self._date, ends or (value, value)))
            case "weekdays":
                return hours.read_weekdays(str(value)) or self._refuse(value, "days of the week, such as Mon-Fri")
            case "hours":
                return hours.read_hours(str(value)) or self._refuse(value, "hours, such as 08:00-16:00")
            case "own hours":
                week = hours.read_hours(str(value), self.context.working_days, joins=True)
                return week or self._refuse(value, "days with their hours, such as Mon-Thu 6-22, or 24/7", ONLY_OPEN)
            case "departures":
                return hours.read_departures(str(value)) or self._refuse(
                    value, "days and times, such as Mon, Wed 10:00"
                )
        return value

    def _degrees(self, text: str) -> float | tuple[float, float]:
        """A Latitude may hold both coordinates."""
        is_latitude = self.field.name == "Latitude"
        if is_latitude and (pair := coordinates.read_coordinates(text)):
            return pair
        degrees = coordinates.read_degrees(text, "ns" if is_latitude else "ew")
        return self._amount(text) if degrees is None else self._within_range(text, degrees)

    def _without_its_basis(self, value: object) -> object:
        """Return a Rate without its "per hour". A Cost that says so is refused."""
        if not (isinstance(value, str) and (found := re.fullmatch(rf"(.*?) ?{units.AN_HOUR}", key(value)))):
            return value
        if self.field.name == "Cost":
            self._refuse(value, "for one piece", " A price for an hour goes under Rate.")
        return as_text(value)[: found.end(1)] if self.field.name == "Rate" else value

    def _refuse(self, value: object, wanted: str, more: str = "") -> NoReturn:
        shown = shown_name(value) if isinstance(value, Shown) else as_text(value)
        raise BadValue(f"{self.field.name} is {quoted(shown)}, but must be {wanted}.{more}")

    @cached_property
    def _decimal_mark(self) -> str | None:
        parts = (
            units.duration_parts(v) if isinstance(v, str) and self.field.unit == "days" else None for v in self.column
        )
        return numbers.decimal_mark(
            [*self.column, *(text for part in parts for text, _ in part or ())], self.field.unit
        )

    @cached_property
    def _date_order(self) -> str | None:
        return dates.date_order(self.column, self.context.year) or self.context.date_order

    def _number(self, value: object, wanted: str, most: float) -> tuple[float, bool]:
        """Return the number, and whether it bears a percent sign."""
        if isinstance(value, Shown):
            look = look_of(value.code)
            if self.field.name in ("Cost", "Setup cost") and re.search(units.ANOTHER_BASIS, look.words, re.I):
                self._refuse(value, "for one unit or run", f" The cell's format shows it as {quoted(look.words)}.")
            if self.field.name == "Rate" and re.search(units.ANOTHER_TIME, look.words, re.I):
                self._refuse(value, "for an hour", f" The cell's format shows it as {quoted(look.words)}.")
            if not look.is_scaled and units.is_other_unit(look.words, self.field.unit):
                unit = units.UNIT_NAMES.get(self.field.unit, self.field.unit)
                self._refuse(value, f"in {unit}", f" The cell's format shows it as {quoted(look.words)}.")
            return float(value), look.words == "%"
        if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300:
            return float(value), False
        if isinstance(value, date | time | timedelta):
            self._refuse(value, wanted, " Excel took it for a date or time: set its format to General and retype it.")
        if not isinstance(value, str) or len(value) >= 60:
            return self._refuse(value, wanted)
        if re.search(r"\d\W*[\r\n]\W*\d", value):
            raise BadValue("This cell holds figures on more than one line. Leave the one that counts.")
        reading = numbers.read_number(value, self.field.unit) or self._refuse(value, wanted)
        meanings = set(reading.by_mark.values())
        if len(meanings) > 1:
            meanings = {number for number in meanings if abs(number) <= most} or {min(meanings)}
        if len(meanings) == 1:
            return meanings.pop(), reading.percent
        if self._decimal_mark is None:
            small, large = sorted(meanings, key=abs)
            raise BadValue(f"{quoted(value)} is text that could mean {large:g} or {small:g}. Type the one you mean.")
        return reading.by_mark[self._decimal_mark], reading.percent

    def _plain_number(self, value: object, wanted: str) -> float:
        number, percent = self._number(value, wanted, self.field.most)
        if percent and (self.field.unit or self.field.kind in ("whole", "machines")):
            self._refuse(value, wanted)
        return number / 100 if percent else number

    def _amount(self, value: object, wanted: str = "a number") -> float:
        number = self._within_range(value, self._plain_number(value, wanted))
        if self.field.kind not in ("whole", "machines"):
            return number
        if number.is_integer():
            return int(number)
        return self._refuse(value, wanted.replace("a number", "a whole number"))

    def _within_range(self, value: object, number: float) -> float:
        field = self.field
        if number < field.least or (field.above_least and number == field.least):
            self._refuse(value, f"above {field.least:g}" if field.above_least else f"{field.least:g} or more")
        if number > field.most:
            dated = field.kind in ("start", "end", "today") and number < 110_000
            most = f"{field.most:,.0%}" if field.kind in BARE_PERCENT else f"{field.most:,.0f}"
            self._refuse(value, f"at most {most}", " If it is a date, format it as one." if dated else "")
        return number

    def _duration(self, value: object, wanted: str) -> float:
        """Read a duration in working days. A unit in the cell wins over the header's."""
        week = self.context.week
        look = look_of(value.code) if isinstance(value, Shown) else None
        if isinstance(value, time | timedelta):
            return units.in_days(_hours_in(value), "hours", week)
        if look and re.search(r"[^\W\d]", look.words):
            unit = units.time_unit(look.words)
            if unit is None or (look.before.strip() and unit != "days"):
                self._refuse(value, wanted, f" The cell's format shows it with {quoted(look.words)}.")
            return units.in_days(float(value), unit or "days", week)  # type: ignore[arg-type]
        if isinstance(value, str) and "\n" not in value.strip() and (parts := units.duration_parts(value)):
            return sum(units.in_days(self._plain_number(text, wanted), unit, week) for text, unit in parts)
        return units.in_days(self._plain_number(value, wanted), self.time_unit, week)

    def _share(self, value: object) -> float:
        wanted = "a share, such as 0.93 or 93%"
        grades = self.context.grades
        if self.field.kind == "quality":
            if isinstance(value, str) and key(value) in grades:
                if (lowest := grades[key(value)]) is None:
                    raise FollowOnError
                return lowest
            wanted += ", or a grade from the Grades sheet"
        number, percent = self._number(value, wanted, 100)
        share = number / 100 if percent or number > 1 + 1e-9 else min(number, 1.0)
        if 0 <= share <= 1:
            return self._within_range(value, share)
        return self._refuse(value, "between 0 and 100%")

    def _ratio(self, value: object) -> float:
        number, percent = self._number(value, "a share, such as 0.5 or 50%", 100)
        is_shown_as_percent = isinstance(value, Shown) and look_of(value.code).is_percent
        percent = percent or (number >= BARE_PERCENT[self.field.kind] and not is_shown_as_percent)
        return self._within_range(value, number / 100 if percent else number)

    def _choice(self, value: object) -> str:
        choices = self.field.choices
        if found := next((choice for choice in choices if heading_key(choice) == heading_key(value)), None):
            return found
        near = nearest(as_text(value), choices, 0.6)
        return self._refuse(value, listed(choices, "or", 10), f" Did you mean {quoted(near)}?" if near else "")

    def _time(self, value: object) -> float:
        """Read a time in working days from 0. For an end, the year 9999 is infinitely far off."""
        if moment := self._moment(value):
            ending = self.field.kind == "end"
            return math.inf if moment.year == NEVER else working_days(moment, self.context, ending=ending)
        wanted = "a number of days, or a date such as 2027-03-01"
        if isinstance(value, Shown) and look_of(value.code).is_percent:
            self._refuse(f"{100 * value:g}%", wanted, " Leave it blank until you know the day.")
        if isinstance(value, time | timedelta) or re.fullmatch(CLOCK_TIME, key(value)):
            raise BadValue(f"{self.field.name} is a clock time with no date. Type both, such as 2027-03-01 14:30.")
        days = self._within_range(value, self._duration(value, wanted))
        calendar = self.context.calendar
        return calendar.network.moment(days, ending=self.field.kind == "end") if calendar else days

    def _date(self, value: object) -> datetime:
        return self._moment(value) or self._refuse(value, "a date, such as 2027-03-01")

    def _moment(self, value: object) -> datetime | None:
        moment = read_moment(value, self._date_order if isinstance(value, str) else None, self.context.year)
        if moment and not FIRST_YEAR <= moment.year <= LAST_YEAR and (moment.year, self.field.kind) != (NEVER, "end"):
            advice = ""
            if moment.year < FIRST_YEAR:
                advice = " If it is a number of days, set the cell's format to General."
            self._refuse(moment, f"a date between {FIRST_YEAR} and {LAST_YEAR}", advice)
        return moment


def as_name(value: object) -> str:
    """Return a cell as a name, which for a number is what its format shows."""
    if isinstance(value, NumberName):
        return value
    if not isinstance(value, Shown):
        return as_text(value)
    name = NumberName(shown_name(value))
    name.bare = as_text(value)
    return name


def bare_key(name: object) -> str:
    """Return a name's key, which for a number is its digits without their format."""
    return name.bare if isinstance(name, NumberName) else key(name)


def _hours_in(value: time | timedelta) -> float:
    if isinstance(value, timedelta):
        return value / timedelta(hours=1)
    return value.hour + value.minute / 60 + (value.second + value.microsecond / 1e6) / 3600


def is_bare_number(value: object) -> bool:
    """Say whether a duration's cell names no unit of its own."""
    if isinstance(value, Shown):
        return not units.time_unit(look_of(value.code).words)
    if isinstance(value, str):
        return not units.duration_parts(value)
    return isinstance(value, int | float)

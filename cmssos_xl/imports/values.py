"""Turns a file's cell into what the planner would have typed in the workbook, so that it means the same there."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import time, timedelta

from ..model.calendar import hours_a_day
from ..model.network import ANY
from ..text import as_text, key
from ..workbook.cells import units
from ..workbook.cells.dates import date_order
from ..workbook.cells.times import BadValue, Context, FollowOnError, read_moment
from ..workbook.cells.values import ValueReader
from ..workbook.fields import Field
from ..xlsx.formats import look_of
from ..xlsx.grid import Shown

CLOCK_UNITS = ("hours", "minutes", "seconds")


class Converter:
    """For the cells of one column, which together decide forms such as "1.200" and "03/04/2027"."""

    def __init__(
        self,
        field: Field,
        column: Sequence[object],
        context: Context,
        time_unit: str = "days",
        *,
        is_percent: bool = False,
    ) -> None:
        """`time_unit` is that of a duration's bare numbers, and `is_percent` says that a share's are percent."""
        self._is_percent = is_percent and field.kind in ("share", "ratio")
        self._field = field
        self._context = context
        self._time_unit = time_unit
        self._reader = ValueReader(field, column, context, time_unit)
        self._days = ValueReader(replace(field, kind="duration"), column, context)
        is_dated = field.kind in ("start", "end", "date", "dates")
        self._date_order = (date_order(column, context.year) if is_dated else None) or context.date_order
        self._texts: dict[str, object] = {}

    def convert(self, value: object) -> object:
        """Return a file's value as the workbook's cell should hold it. Raises BadValue, or FollowOnError."""
        if type(value) is not str:
            return self._convert(value)
        if value not in self._texts:
            self._texts[value] = self._convert(value)
        return self._texts[value]

    def _convert(self, value: object) -> object:
        if self._is_percent and not isinstance(value, Shown) and "%" not in str(value):
            value = f"{as_text(value)}%"
        if self._field.name in ("Days", "Setup days") and isinstance(value, str):
            value = re.sub(r"(?<=\d) ?m\b", " min", value)  # No piece takes months.
        if self._field.name == "Quantity" and re.fullmatch(r"0([.,]0*)?", as_text(value)):
            return 0.0  # A line that has been cancelled.
        meaning = self._reader.read(value)
        match self._field.kind:
            case "name" | "text" | "choice":
                return str(meaning)
            case "yes/no":
                return "yes" if meaning else "no"
            case "machines" if meaning == ANY:
                return "any"
            case "quality" if key(value) in self._context.grades:
                return as_text(value)
            case "duration" if meaning and self._is_by_the_clock(value):
                return _clock_text(meaning * hours_a_day(self._context.week) * 3600)
            case "start" | "end" | "date":
                return read_moment(value, self._date_order, self._context.year) or self._days.read(value)
            case "dates":
                first, last = meaning
                return first if first == last else f"{first:%Y-%m-%d} to {last:%Y-%m-%d}"
            case "weekdays" | "hours" | "own hours" | "departures":
                return as_text(value)
        return as_text(value) if isinstance(meaning, tuple) else meaning

    def means(self, value: object, converted: object) -> bool:
        """Say whether a cell of this column already means what an import would write over it."""
        try:
            if self._field.kind == "duration":
                return math.isclose(self._reader.read(value), self._days.read(converted), rel_tol=1e-7, abs_tol=1e-9)
            present = self.convert(value)
        except (BadValue, FollowOnError):
            return False
        if isinstance(present, float) and isinstance(converted, float):
            return math.isclose(present, converted, rel_tol=1e-9)
        if self._field.kind != "text":
            return key(present) == key(converted)
        return present == converted

    def _is_by_the_clock(self, value: object) -> bool:
        """Such a duration keeps its unit, since the length of the working day may yet change."""
        if isinstance(value, time | timedelta):
            return True
        if isinstance(value, Shown) and (unit := units.time_unit(look_of(value.code).words)):
            return unit in CLOCK_UNITS
        parts = units.duration_parts(value) if isinstance(value, str) else None
        if parts:
            return all(unit in CLOCK_UNITS for _, unit in parts)
        return self._time_unit in CLOCK_UNITS


def scaled(duration: object, factor: float) -> object:
    """Return so many times a converted duration."""
    seconds = _seconds(duration)
    if seconds is None:
        return float(as_text(duration)) * factor
    return duration if factor == 1 else _clock_text(seconds * factor)


def summed(durations: Sequence[object], context: Context) -> object:
    """Return the sum of some converted durations."""
    day = 3600 * hours_a_day(context.week)
    if all(_seconds(duration) is None for duration in durations):
        return sum(float(as_text(duration)) for duration in durations)
    return _clock_text(sum(_seconds(duration) or day * float(as_text(duration)) for duration in durations))


def _seconds(duration: object) -> float | None:
    amount, _, unit = as_text(duration).partition(" ")
    return float(amount) * {"h": 3600, "min": 60, "s": 1}[unit] if unit else None


def _clock_text(seconds: float) -> str:
    """Return a duration as text, in the largest unit that gives a round number.

    Three decimals are avoided, as they could be thousands.
    """
    for unit, size, decimals in (("h", 3600, 0), ("min", 60, 2), ("s", 1, 0)):
        if abs(seconds / size - (rounded := round(seconds / size, decimals))) < 1e-7 and rounded >= 1:
            return f"{rounded:.12g} {unit}"
    text = f"{seconds:.8f}".rstrip("0")
    return f"{text}{'0' * (len(text.partition('.')[2]) == 3)} s"

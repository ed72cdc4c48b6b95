"""Dates, weekdays and hours typed as text."""

import contextlib
import re
from collections.abc import Iterable
from datetime import datetime, timedelta

from .grid import key

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
MONTHS = (
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
)  # fmt: skip
DAY_FIRST, MONTH_FIRST, CERTAIN = "day first", "month first", "certain"

_CLOCK = r"(\d{1,2})(?:[:.h](\d\d)(?::(\d\d(?:\.\d+)?))?)? ?(am|pm)?"
_UNTIL = r" ?(?:-|–|—|to) ?"


def read_date(text: str) -> dict[str, datetime]:
    """The moments that the text can mean, by the order of day and month that each assumes."""
    found = re.fullmatch(r"(.*?)(?:,?[ t](\d{1,2}:\d\d[\d:.]* ?(?:am|pm)?)z?)?", key(text)[:100])
    hours = _hours(found[2]) if found and found[2] else 0.0
    if not found or hours is None:
        return {}
    words = re.findall(r"[a-z]+|[0-9]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", found[1]))
    words = [word for word in words if _position(word, WEEKDAYS, 3) is None]
    moments = {}
    for order, (year, month, day) in _orders(words).items():
        with contextlib.suppress(ValueError, OverflowError):
            # 24:00 must stay within its day: exactly 00:00 would count as a bare date.
            moments[order] = datetime(year, month, day) + timedelta(hours=min(hours, 24 - 1e-9))
    return moments


def date_order(values: Iterable[object]) -> str | None:
    """The order of day and month that the column's own text proves, if it proves just one."""
    readings = (read_date(value) for value in values if isinstance(value, str))
    orders = {order for reading in readings if len(reading) == 1 for order in reading} - {CERTAIN}
    return orders.pop() if len(orders) == 1 else None


def read_weekdays(text: str) -> frozenset[int] | None:
    days: set[int] = set()
    for span in re.split(r"[,;/+& ]+", re.sub(r" ?[-–—] ?| to ", "-", key(text).replace(" and ", ",")).strip(", ")):
        ends = [_position(word.rstrip("."), WEEKDAYS, 2) for word in span.split("-")]
        first, last = ends[0], ends[-1]
        if first is None or last is None or len(ends) > 2:
            return None
        days |= {(first + offset) % 7 for offset in range((last - first) % 7 + 1)}
    return frozenset(days)


def read_hours(text: str) -> tuple[float, float] | None:
    ends = [_hours(end) for end in re.split(_UNTIL, key(text))]
    if len(ends) != 2 or ends[0] is None or ends[1] is None:
        return None
    opens, closes = ends[0], ends[1] or 24.0
    return (opens, closes) if opens < closes else None


def _orders(words: list[str]) -> dict[str, tuple[int, int, int]]:
    """Year, month and day. A year must have four digits."""
    numbers = [word for word in words if word.isdigit()]
    if len(words) != 3 or sum(len(number) == 4 for number in numbers) != 1:
        return {}
    if len(numbers) == 2:
        month = _position(next(word for word in words if not word.isdigit()), MONTHS, 3)
        day, year = sorted(numbers, key=len)
        return {} if month is None else {CERTAIN: (int(year), month + 1, int(day))}
    if len(numbers) != 3:
        return {}
    first, second, third = map(int, numbers)
    if len(numbers[0]) == 4:
        return {CERTAIN: (first, second, third)}
    return {DAY_FIRST: (third, second, first), MONTH_FIRST: (third, first, second)}


def _position(word: str, names: tuple[str, ...], shortest: int) -> int | None:
    return next((i for i, name in enumerate(names) if len(word) >= shortest and name.startswith(word)), None)


def _hours(text: str) -> float | None:
    found = re.fullmatch(_CLOCK, text.strip(), re.ASCII)
    if not found or int(found[2] or 0) > 59:
        return None
    hour = int(found[1]) % 12 + 12 * (found[4] == "pm") if found[4] else int(found[1])
    hours = hour + int(found[2] or 0) / 60 + float(found[3] or 0) / 3600
    return hours if hours <= 24 else None

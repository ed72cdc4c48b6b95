"""Dates typed as text."""

import contextlib
import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta

from ...text import narrow

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
MONTHS = (
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
)  # fmt: skip
DAY_FIRST, MONTH_FIRST, YEAR_FIRST, CERTAIN = "day first", "month first", "year first", "certain"
NEAR_YEARS = 3
"""A year of two digits is one that lies this near to the Plan start."""
UNTIL = r"(?: ?(?:–|—|\.\.+) ?| (?:-|to|until|till|through|bis) )"

_CLOCK = r"(\d{1,2})(?:[:.h](\d\d)(?::(\d\d(?:\.\d+)?))?)? ?(am|pm)?"
_WITH_CLOCK = re.compile(
    r"(.*?)(?:,?[ t](\d{1,2}:\d\d[\d:.]* ?(?:am|pm)?|\d{1,2} ?[ap]m|(?<=\d{4} )\d{1,2}\.\d\d)"
    r" ?(?:z|utc|gmt|[a-z]{2,3}t)?([+-]\d\d?(?::?\d\d)?)?)?"
)
_COULD_BE_A_DATE = re.compile(r"\d[./-]\d{1,2}[./-]\d")


def read_date(text: str, near_year: int | None = None) -> dict[str, datetime]:
    """Return the moments that the text can mean, by the order of day and month that each assumes.

    A time with an offset from UTC is the clock time that it shows.
    """
    found = _WITH_CLOCK.fullmatch(narrow(text[:100]).casefold())
    hours = read_clock(found[2]) if found and found[2] else 0.0
    if not found or hours is None:
        return {}
    day_text = re.sub(r"^(20\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", found[1])
    words = re.findall(r"[a-z]+|[0-9]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", day_text))
    weekdays = {position_in(word, WEEKDAYS, 3) for word in words}
    words = [word for word in words if position_in(word, WEEKDAYS, 3) is None]
    moments = {}
    for order, (year, month, day) in _orders(words, near_year or date.today().year).items():
        with contextlib.suppress(ValueError, OverflowError):
            # 24:00 must stay within its day: exactly 00:00 would count as a bare date.
            moments[order] = datetime(year, month, day) + timedelta(hours=min(hours, 24 - 1e-9))
    return {order: moment for order, moment in moments.items() if moment.weekday() in weekdays} or moments


def date_order(values: Iterable[object], near_year: int | None = None) -> str | None:
    """Return the order of day and month that these cells' text proves, if it proves just one."""
    texts = {value for value in values if isinstance(value, str) and _COULD_BE_A_DATE.search(value[:100])}
    readings = (read_date(part, near_year) for text in texts for part in (text, *(split_range(text) or ())))
    orders = {order for reading in readings if len(reading) == 1 for order in reading} - {CERTAIN, YEAR_FIRST}
    return orders.pop() if len(orders) == 1 else None


def split_range(text: str) -> tuple[str, str] | None:
    """Return the two ends of "2027-03-02 to 2027-03-03", "2.3.2027-3.3.2027" or "2-3 March 2027"."""
    text = narrow(text[:100]).casefold().removeprefix("from ")
    ends = re.split(UNTIL, text)
    for mark in "-/":
        if len(ends) == 1 and text.count(mark) == 1:
            ends = text.split(mark)
    if len(ends) != 2:
        return None
    first, last = (re.findall(r"[a-z]+|[0-9]+", end) for end in ends)
    if len(first) == len(last) == 2 and first[0].isalpha():
        return f"{ends[0]} {last[1]}", f"{first[0]} {ends[1]}"
    if len(first) < len(last) == 3 and len(last[0]) < 4:
        # What the two ends share is written once.
        start = [*first, *last[len(first) :]]
        begins, closes = (read_date(" ".join(end)) for end in (start, last))
        orders = begins.keys() & closes.keys()
        if orders and all(begins[order].month > closes[order].month for order in orders):
            start[2] = str(closes[min(orders)].year - 1)
        return " ".join(start), ends[1]
    return ends[0], ends[1]


def read_clock(text: str) -> float | None:
    """Return hours since midnight."""
    found = re.fullmatch(_CLOCK, text.strip(), re.ASCII)
    if not found or int(found[2] or 0) > 59:
        return None
    hour = int(found[1]) % 12 + 12 * (found[4] == "pm") if found[4] else int(found[1])
    hours = hour + int(found[2] or 0) / 60 + float(found[3] or 0) / 3600
    return hours if hours <= 24 else None


def position_in(word: str, names: tuple[str, ...], shortest: int) -> int | None:
    """Return the position of the name that begins with the word."""
    return next((i for i, name in enumerate(names) if len(word) >= shortest and name.startswith(word)), None)


def _orders(words: list[str], near_year: int) -> dict[str, tuple[int, int, int]]:
    """Return the year, month and day that the words mean, by each order of day and month."""
    numbers = [word for word in words if word.isdigit()]
    if len(words) != 3 or len(numbers) < 2:
        return {}
    if len(numbers) == 3:
        a, b, c = numbers
        orders = {DAY_FIRST: (c, b, a), MONTH_FIRST: (c, a, b), CERTAIN if len(a) == 4 else YEAR_FIRST: (a, b, c)}
    elif (month := position_in(next(word for word in words if not word.isdigit()), MONTHS, 3)) is not None:
        a, b = numbers
        orders = {CERTAIN: (b, str(month + 1), a), CERTAIN if len(a) == 4 else YEAR_FIRST: (a, str(month + 1), b)}
    else:
        return {}
    found = {}
    for order, (year, month_text, day) in orders.items():
        full = int(year) if len(year) == 4 else near_year + (int(year) - near_year + 50) % 100 - 50
        if len(day) <= 2 and (len(year) == 4 or (len(year) == 2 and abs(full - near_year) <= NEAR_YEARS)):
            found[order] = full, int(month_text), int(day)
    return found

"""Working days, working hours and departures typed as text."""

import re
from collections.abc import Collection, Iterator
from itertools import pairwise

from ...model.calendar import ALL_HOURS, Shifts, Week
from ...text import narrow
from .dates import WEEKDAYS, position_in, read_clock
from .times import BadValue

_TIME = r"\d{1,2}(?:[:.h]\d\d(?::\d\d)?)?(?: ?[ap]m)?"
_SHIFT = re.compile(rf"({_TIME})h? ?(?:-|–|—|to) ?({_TIME})(?: ?h\b)?")
_ALL_DAY = r"24 ?(?:h|hrs?|hours)\b"
EVERY_DAY = frozenset(range(7))
Departures = tuple[tuple[float | None, ...], ...]
"""From Monday, the hours at which a carrier leaves. None is the start of the network's hours."""


def read_weekdays(text: str) -> frozenset[int] | None:
    """Return the weekdays that a text names, from Monday as 0."""
    days: set[int] = set()
    text = narrow(text[:200]).casefold().replace(" and ", ",")
    text = re.sub(r"\bevery day\b|\bdaily\b", "mon-sun", text).replace("weekdays", "mon-fri")
    for span in re.split(r"[,;/+& ]+", re.sub(r" ?[-–—] ?| to ", "-", text).strip(", ")):
        ends = [position_in(re.sub(r"\.$|(?<=day)s$", "", word), WEEKDAYS, 2) for word in span.split("-")]
        first = ends[0]
        last = ends[-1]
        if first is None or last is None or len(ends) > 2:
            return None
        days |= {(first + offset) % 7 for offset in range((last - first) % 7 + 1)}
    return frozenset(days)


def read_hours(text: str, usual_days: Collection[int] = EVERY_DAY, *, joins: bool = False) -> Week | None:
    """Read such as "9-5", "8-12, 13-17", "Mon-Thu 8-16, Fri 8-12" or "24/7". A night closes after hour 24.

    Hours without days are for the usual days. Hours for a few days replace those that came before for more days;
    with `joins`, only if they overlap them. Raises BadValue where shifts overlap otherwise.
    """
    text = _plain(text)
    if re.fullmatch(r"24 ?(?:h ?)?[/x×] ?7|24-7|always", text):
        return ALL_HOURS
    if not _SHIFT.search(text):
        text = re.sub(_ALL_DAY, "0-24", text)
    if text[:1].isdigit() and re.search(r"(mon|tue|wed|thu|fri|sat|sun)[a-z]*\W*$", text):
        # The days follow their hours.
        text = re.sub(r"(\d.*?)\b((?:mo|tu|we|th|fr|sa|su)\D*)", r"\2 \1, ", text)
    week: list[Shifts] = [()] * 7
    earlier: list[Collection[int]] = [()] * 7
    groups = _by_days(text, _SHIFT)
    for days, found in groups:
        if not (shifts := _shifts([(shift[1], shift[2]) for shift in found])):
            return None
        for day in usual_days if days is None else days:
            joined = tuple(sorted([*week[day], *shifts]))
            is_added = earlier[day] == days or (joins and not any(_overlaps(joined)))
            week[day] = joined if is_added else shifts
            earlier[day] = days or ()
    days_and_next = (
        tuple((24 * day + opens, 24 * day + closes) for opens, closes in week[day % 7]) for day in range(8)
    )
    for hour in _overlaps(sum(days_and_next, ())):
        when = f"{WEEKDAYS[int(hour // 24) % 7].title()} at {int(hour % 24):02}:{round(60 * hour) % 60:02}"
        raise BadValue(f"Two shifts overlap on {when}. Let the one end before the next begins.")
    return tuple(week) if groups else None


def read_departures(text: str) -> Departures | None:
    """Read such as "Mon, Wed, Fri 10:00" or "Mon-Fri 9:00, 15:00". Raises BadValue for a time that has no day."""
    text = re.sub(r"\bat\b|@", " ", _plain(text))
    week: list[tuple[float | None, ...]] = [()] * 7
    last_time = max((found.end() for found in re.finditer(_TIME, text)), default=0)
    groups = _by_days(text[:last_time], re.compile(rf"({_TIME})(?: ?h\b)?"))
    if last_time and not groups:
        return None
    for days, found in groups:
        if days is None:
            raise BadValue("This time has no day. Type the days before it, such as Mon-Fri 10:00.")
        hours = [read_clock(time[1]) for time in found]
        if any(hour is None or hour >= 24 for hour in hours):
            return None
        for day in days:
            week[day] += tuple(hours)
    if rest := re.sub(r"^h\b|^\W*and\b", "", text[last_time:]).strip(" ,;.&"):
        if not (days := read_weekdays(rest)):
            return None
        for day in days:
            week[day] += (None,)
    return tuple(week) if any(week) else None


def _plain(text: str) -> str:
    text = narrow(text[:400]).casefold().replace("a.m.", "am").replace("p.m.", "pm")
    return re.sub(r"\b([012]\d)([0-5]\d)\b", r"\1:\2", text)


def _by_days(text: str, pattern: re.Pattern[str]) -> list[tuple[frozenset[int] | None, list[re.Match[str]]]]:
    """Group the pattern's matches by the days that stand before them. Empty if anything else is in the text."""
    groups: list[tuple[frozenset[int] | None, list[re.Match[str]]]] = []
    position = 0
    for found in pattern.finditer(text):
        between = re.sub(r"^and\b", "", text[position : found.start()].strip(" ,;:&+/()")).strip()
        days = read_weekdays(between) if between else None
        position = found.end()
        if between and not days:
            return []
        if days or not groups:
            groups.append((days, []))
        groups[-1][1].append(found)
    return [] if text[position:].strip(" .,;)") else groups


def _overlaps(shifts: Shifts) -> Iterator[float]:
    """Yield each hour at which a shift opens before the last has closed."""
    return (opens for (_, closes), (opens, _) in pairwise(shifts) if opens < closes - 1e-9)


def _shifts(ends: list[tuple[str, str]]) -> Shifts | None:
    """Read pairs of times as shifts. In "9-5" the 5 is in the afternoon, and in "22-6" the 6 is the next morning."""
    shifts: list[tuple[float, float]] = []
    for first, last in ends:
        opens, closes = read_clock(first), read_clock(last)
        if opens is None or closes is None or opens == 24:
            return None
        is_evening = opens >= 14 and "pm" not in first
        could_follow = shifts and opens < shifts[-1][1] <= opens + 12 and shifts[-1][1] < 14
        if could_follow and _may_be_afternoon(first, opens) and (opens < shifts[-1][0] or opens < 7):
            opens += 12
        if closes <= opens < closes + 12 and not is_evening and _may_be_afternoon(last, closes):
            closes += 12
        elif closes == opens and opens and ":" not in first + last:
            return None
        elif closes <= opens:
            closes += 24
        shifts.append((opens, closes))
    return tuple(sorted(shifts))


def _may_be_afternoon(text: str, hour: float) -> bool:
    return hour < 12 and re.fullmatch(r"[1-9][\d:.]*", text) is not None

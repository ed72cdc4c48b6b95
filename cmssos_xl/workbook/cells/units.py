"""Durations with units, and the units that are not read."""

import re
from functools import lru_cache

from ...model.calendar import Week, days_a_week, hours_a_day
from ...text import narrow

_TIME_UNITS = {
    "seconds": "s|secs?|seconds?|sek",
    "minutes": "mins?|minutes?|minuten|minuti|minutos?|mn",
    "hours": "h|hrs?|hours?|std|stunden?|ore|heures?|horas?",
    "days": "d|days?|wd|tage?|gg|giorni|jours?|d[ií]as?",
    "weeks": "w|wks?|weeks?|wochen?|settimane|semaines?|semanas?",
}
OTHER_UNITS = {
    "": r"dozens?|doz|thousands?|hundreds?|k|'?000s?|[x×] ?1[0,.]+",
    "days": r"m|months?|mos?|years?|yrs?|shifts?|calendar (days?|weeks?)|[ck]w|w(ee)?k ?(no|nr|number)?",
    "kg": r"g|grams?|t|tons?|tonnes?|lbs?|pounds?|oz",
    "km": r"m|mi|miles?|met(er|re)s?",
    "money": r"k|(k|m|mio|tsd)\.? ?[$€£]|[$€£] ?[km]|k(usd|eur)|t(eur|€)|thousands?|millions?|cents?|ct|p|pence|"
    r"[$€£]? ?'?000s?|kg",
    "seconds": r"h|hours?|mins?|minutes?",
}
"""By a field's unit: those that would make its numbers mean something else."""
ANOTHER_BASIS = r"(/|\bper\b|\bje\b) ?(\d\d|(h|hrs?|hour|std|min|day|kg|t|m|m2|m²|dozen)\b)"
"""Of a price that is not for one unit."""
AN_HOUR = r"(?:/ ?|\b(?:per|an|je|pro) )(?:h|hrs?|hour|std|stunde)\.?"
ANOTHER_TIME = r"(/|\bper\b) ?(d|day|min|minute|shift|week)\b"
UNIT_NAMES = {"": "single units", "days": "working days", "money": "whole currency units"}
_A_PIECE = re.compile(r" ?(?:/ ?|\b(?:per|an?) )(?:piece|pcs?|unit|item|part|load|batch|run|ea|stk)\.?$| each$")
_AMOUNT = re.compile(r"([0-9][0-9.,]*|[.,][0-9]+) ?([^\W\d_]+(?: [^\W\d_]+)?)\.?,? ?")
_CLOCK = re.compile(r"([0-9]{1,6}):([0-5][0-9])(?::([0-5][0-9]))? ?(?:h|hrs?|hours?)?")


@lru_cache(maxsize=2**12)
def time_unit(text: str) -> str | None:
    """Return one of seconds, minutes, hours, days and weeks, if the text is a spelling of it."""
    word = _A_PIECE.sub("", narrow(text).casefold()).strip(" .()[]")
    word = re.sub("^(in )?((working|work|business) ?)?", "", word)
    return next((unit for unit, spellings in _TIME_UNITS.items() if re.fullmatch(spellings, word)), None)


def in_days(amount: float, unit: str, week: Week) -> float:
    """Return a duration in working days. Hours are working hours, and a week is the working days of one."""
    if unit in ("days", "weeks"):
        return amount * (days_a_week(week) if unit == "weeks" else 1)
    return amount / {"seconds": 3600, "minutes": 60, "hours": 1}[unit] / hours_a_day(week)


def duration_parts(text: str) -> list[tuple[str, str]] | None:
    """Return each number, still as text, with its unit: from "4 min a piece", "1 h 30 min" or "1:30"."""
    text = _A_PIECE.sub("", narrow(text[:100]).casefold())
    if clock := _CLOCK.fullmatch(text):
        return [(clock[1], "hours"), (clock[2], "minutes"), (clock[3] or "0", "seconds")]
    text = re.sub(r"(?<=\d)( ?h ?\d\d) ?m?$", r"\1 min", text.replace(" and ", " "))
    text = re.sub(r"(?<=\d) ?m(?= ?\d+ ?s)", " min", text)
    parts = []
    position = 0
    while amount := _AMOUNT.match(text, position):
        if not (unit := time_unit(amount[2])):
            return None
        parts.append((amount[1], unit))
        position = amount.end()
    return parts if parts and position == len(text) else None


def is_other_unit(text: str, unit: str) -> bool:
    """Say whether the text names a unit that a field of this unit is not read in."""
    word = re.split(r" ?/ ?| per ", text.casefold().strip(" .").removeprefix("in "))[0]
    return bool(re.fullmatch(OTHER_UNITS[unit], word))

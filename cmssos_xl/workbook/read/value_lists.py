"""The values of a sweep: a list, or a range with a step."""

import re
from datetime import timedelta

from ... import size_limits
from ...findings import quoted
from ...text import tidy
from ..cells.dates import CERTAIN, read_date
from ..cells.numbers import read_number
from ..cells.times import BadValue
from ..schema import HOURS, HUBS, LEAVES, OVERTIME

HOLD_COMMAS = (HUBS, HOURS, LEAVES, OVERTIME, "Working days", "Working hours")


def read_values(typed: object, what: str) -> list[object]:
    """Read the list of a sweep's values. `what` is the change that they are for."""
    if isinstance(typed, list | tuple):
        return list(typed)
    if not isinstance(typed, str):
        return [typed]
    text = tidy(typed)
    span = re.fullmatch(r"(?:from )?(\S*\d\S*) to (\S*\d\S*)(?:,? (?:step|by) (\S+))?", text, re.IGNORECASE)
    if span and what not in HOLD_COMMAS:
        return _range(*span.groups())
    if ";" in text or what in HOLD_COMMAS:
        items = text.split(";")
    elif re.search(r",\d{1,3}(\.\d+)?$", text) and read_number(text):
        raise BadValue(f"{quoted(text)} could be one number or several. Put ; between values, as in 10; 12; 15.")
    else:
        items = text.split(", " if ", " in text else ",")
    values = [_plain(item.strip(), what) for item in items if item.strip()]
    if not values:
        raise BadValue("There is no value to try. Type a list such as 10; 12; 15.")
    return values


def _plain(item: str, what: str) -> object:
    if item.casefold() == "none" and what != "Transport":
        return None
    if re.fullmatch(r"(0|[1-9]\d*)?(\.\d+)?", item, re.ASCII):
        return float(item)
    return item


def _range(first: str, last: str, step: str | None) -> list[object]:
    if step is None:
        raise BadValue(f'A range needs a step, as in "{first} to {last} step 1".')
    size = abs(_number(step))
    start = read_date(first).get(CERTAIN)
    end = read_date(last).get(CERTAIN)
    if start and end:
        origin = 0.0
        span = (end - start) / timedelta(days=1)
    else:
        origin = _number(first)
        span = _number(last) - _number(first)
    if not size or abs(span) / size >= size_limits.STUDY_CASES:
        raise BadValue(f"This range has over {size_limits.STUDY_CASES:,} values. Use a larger step.")
    offsets = [
        round(origin + i * (size if span > 0 else -size), 10) + 0.0 for i in range(int(abs(span) / size + 1e-9) + 1)
    ]
    return [start + timedelta(days=offset) if start and end else offset for offset in offsets]


def _number(text: str) -> float:
    reading = read_number(text, "money")
    if reading is None or ("," in text and len(reading.by_mark) > 1):
        raise BadValue(f"{quoted(text)} is not a plain number. Type a range such as 0.2 to 1 step 0.2.")
    return next(iter(reading.by_mark.values())) / (100 if reading.percent else 1)

"""A value as it goes into a cell: its kind, and the number format that it needs there."""

import math
from datetime import datetime, time, timedelta

from ...xlsx.edits import DATE, DATE_AND_TIME, GENERAL, ROUNDED, CellValue, Formula
from ...xlsx.formats import look_of
from ...xlsx.grid import Shown
from ..cells.units import time_unit


def plain(value: object) -> CellValue:
    """Return a value as one of the kinds that can be written."""
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value) - datetime.min
    if isinstance(value, timedelta):
        return value / timedelta(days=1)
    if isinstance(value, bool | datetime | Formula | None):
        return value
    if isinstance(value, int | float):
        if not math.isfinite(value):
            raise ValueError(f"{value} cannot be written to a cell")
        return float(value)
    return str(value)


def format_for(value: object, old: object) -> str | None:
    """Return the number format for a value that replaces another, or None if the cell's own will do."""
    if isinstance(value, datetime):
        return DATE if value.time() == time.min else DATE_AND_TIME
    if isinstance(value, int | float) and (isinstance(old, datetime | time | timedelta) or _shows_a_unit(old)):
        return GENERAL
    if isinstance(value, float) and round(value, 6) != value:
        return ROUNDED
    return None


def is_same(old: object, new: object) -> bool:
    """Say whether a cell already holds a value, but for rounding."""
    if isinstance(old, int | float) and isinstance(new, int | float):
        return abs(old - new) <= 1e-9 * max(1.0, abs(new))
    return old == new


def _shows_a_unit(value: object) -> bool:
    return isinstance(value, Shown) and time_unit(look_of(value.code).words) is not None

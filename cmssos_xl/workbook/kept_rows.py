"""The mark on the Rules rows that Keep writes."""

from datetime import datetime, timedelta

from ..model.calendar import WorkCalendar
from .cells.dates import CERTAIN, read_date

KEPT = "Kept by cmssos"


def kept_note(start: object) -> str:
    """A kept Start is an exact working day, so the note records the date that was agreed."""
    return f"{KEPT} for {start:%Y-%m-%d %H:%M}" if isinstance(start, datetime) else KEPT


def is_kept(note: object) -> bool:
    return isinstance(note, str) and note.startswith(KEPT)


def has_moved(note: str, start: float, calendar: WorkCalendar | None) -> bool:
    """Whether the calendar has changed under the row."""
    agreed = read_date(note.removeprefix(f"{KEPT} for ")).get(CERTAIN)
    return bool(agreed and calendar and abs(calendar.to_moment(start) - agreed) > timedelta(minutes=2))

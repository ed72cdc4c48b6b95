"""The mark on the Rules rows that Keep writes."""

from datetime import timedelta

from ..model.calendar import WorkCalendar
from .cells.dates import CERTAIN, read_date

KEPT = "Kept by cmssos"


def is_kept(note: object) -> bool:
    """Whether this Note is the mark."""
    return isinstance(note, str) and note.startswith(KEPT)


def has_moved(note: str, start: float, calendar: WorkCalendar | None) -> bool:
    """Release 0.1 kept a Start as a working day, with its date in the Note. This says whether the two now differ."""
    agreed = read_date(note.removeprefix(f"{KEPT} for ")).get(CERTAIN)
    return bool(agreed and calendar and abs(calendar.to_moment(start) - agreed) > timedelta(minutes=2))

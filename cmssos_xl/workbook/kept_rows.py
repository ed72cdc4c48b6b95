"""The mark on the Rules rows that Keep writes."""

from ..model.calendar import WorkCalendar

KEPT = "Kept by cmssos"


def kept_note(calendar: WorkCalendar | None) -> str:
    """Kept starts are exact working days, so the note records the date that they count from."""
    return f"{KEPT} (day 0 is {calendar.start:%Y-%m-%d})" if calendar else KEPT


def is_kept(note: object) -> bool:
    return isinstance(note, str) and note.startswith(KEPT)

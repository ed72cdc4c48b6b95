"""The mark on the Rules rows that Keep writes."""

from datetime import datetime

KEPT = "Kept by cmssos"


def kept_note(plan_start: datetime | None) -> str:
    """Kept starts are exact working days, so the note records the date that they count from."""
    return f"{KEPT} (day 0 is {plan_start:%Y-%m-%d})" if plan_start else KEPT


def is_kept(note: object) -> bool:
    return isinstance(note, str) and note.startswith(KEPT)

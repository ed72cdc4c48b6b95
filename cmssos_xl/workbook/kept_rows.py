"""The mark on the Rules rows that Keep writes."""

KEPT = "Kept by cmssos"


def is_kept(note: object) -> bool:
    """Say whether this Note is the mark."""
    return isinstance(note, str) and note.startswith(KEPT)

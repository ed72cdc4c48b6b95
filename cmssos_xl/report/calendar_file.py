"""An SME's bookings as a calendar file. Times have no zone, like those of the workbook."""

import hashlib
from collections.abc import Sequence
from datetime import UTC, datetime

from ..model.calendar import WorkCalendar
from ..results.wording import Wording, number
from .work_orders import Cancelled, Work

PRODUCT = "-//cmssos//bookings//EN"
FIRST_MINUTE = datetime(2026, 1, 1).timestamp() // 60


def calendar_file(
    work: Sequence[Work], cancelled: Sequence[Cancelled], calendar: WorkCalendar, words: Wording, made: datetime
) -> bytes:
    """A run keeps its identity from plan to plan, so that a later file moves its event and adds no second one."""
    from icalendar import Calendar, Event

    file = Calendar()
    file.add("prodid", PRODUCT)
    file.add("version", "2.0")
    items: list[Work | Cancelled] = [*work, *cancelled]
    for item in items:
        if item.start is None:
            continue
        start, end = calendar.to_span(item.start, item.end if isinstance(item, Work) else item.start)
        fields = {
            "uid": f"{hashlib.sha256(repr(item[:3]).encode()).hexdigest()[:24]}@cmssos",
            "dtstamp": made.astimezone(UTC),
            "sequence": max(0, int(made.timestamp() // 60 - FIRST_MINUTE)),
            "summary": f"{item.step} for {item.order}, on {item.service}",
            "dtstart": start,
            "dtend": end if end > start else None,
            "status": "CANCELLED",
        }
        if isinstance(item, Work):
            fields["status"] = "TENTATIVE" if item.condition else "CONFIRMED"
            fields["description"] = (
                f"{number(item.quantity)} x {item.product}. Parts arrive {'; '.join(item.comes)}. "
                f"Due out {words.brief(item.ready, ending=True)}, to {item.goes}."
            )
        event = Event()
        for name, value in fields.items():
            if value is not None:
                event.add(name, value)
        file.add_component(event)
    return bytes(file.to_ical())

"""An SME's bookings as a calendar file, after RFC 5545 and the PUBLISH method of RFC 5546."""

import contextlib
import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any
from zoneinfo import ZoneInfo

from ..model.calendar import WorkCalendar
from ..wording import Wording, number
from .work_orders import Cancelled, Work

PRODUCT = "-//cmssos//bookings//EN"
FIRST_SECOND = datetime(2026, 1, 1).timestamp()
ORGANIZER = "mailto:planner@cmssos.invalid"
"""PUBLISH demands one. Nobody is asked to reply."""

Fields = dict[str, Any]


@dataclass(frozen=True)
class CalendarFiles:
    """A run keeps its identity from plan to plan, so that a later file moves its event and adds no second one."""

    calendar: WorkCalendar
    words: Wording
    made: datetime
    workbook: str
    """The workbook's identity, since another workbook may have orders of the same names."""
    time_zone: str

    def file(self, work: Sequence[Work], cancelled: Sequence[Cancelled], earlier: bytes, today: float) -> bytes | None:
        """Return the file, or None if it has no event. It cancels what the `earlier` one had, and is now gone."""
        from icalendar import Calendar, Event

        events = {fields["uid"]: fields for fields in self._dropped(earlier, today)}
        items: list[Work | Cancelled] = [*cancelled, *work]
        for item in (item for item in items if item.start is not None):
            fields = self._event(item)
            events[fields["uid"]] = fields
        file = Calendar()
        for name, value in (("prodid", PRODUCT), ("version", "2.0"), ("method", "PUBLISH")):
            file.add(name, value)
        sequence = max(0, int(self.made.timestamp() - FIRST_SECOND))
        for fields in events.values():
            event = Event()
            for name, value in {**fields, "dtstamp": self.made.astimezone(UTC), "sequence": sequence}.items():
                event.add(name, value)
            event.add("organizer", ORGANIZER)
            file.add_component(event)
        if not events:
            return None
        return bytes(file.to_ical())

    def _event(self, item: Work | Cancelled) -> Fields:
        assert item.start is not None
        start, end = self.calendar.to_span(item.start, item.end if isinstance(item, Work) else item.start)
        fields: Fields = {
            "uid": f"{hashlib.sha256(repr((self.workbook, *item[:3])).encode()).hexdigest()[:24]}@cmssos",
            "summary": f"{item.step} for {item.order}, on {item.service}",
            "dtstart": self._zoned(start),
            "status": "CANCELLED",
        }
        if end > start:
            fields["dtend"] = self._zoned(end)
        if isinstance(item, Work):
            if item.is_agreed and not item.condition:
                fields["status"] = "CONFIRMED"
            else:
                fields["status"] = "TENTATIVE"
            fields["description"] = (
                f"{number(item.quantity)} x {item.product}. Parts arrive {'; '.join(item.comes)}. "
                f"Due out {self.words.brief(item.ready, ending=True)}, to {item.goes}. {item.note}"
            ).strip()
        return fields

    def _dropped(self, earlier: bytes, today: float) -> list[Fields]:
        """Return the earlier file's events that lie ahead, each as cancelled."""
        from icalendar import Calendar

        now = self.calendar.to_moment(today)
        found = []
        with contextlib.suppress(ValueError, KeyError, AttributeError):
            if earlier:
                for event in Calendar.from_ical(earlier.decode()).walk("VEVENT"):
                    start = event.decoded("dtstart")
                    if start.timestamp() >= self._zoned(now).timestamp():
                        found.append(
                            {
                                "uid": str(event["uid"]),
                                "summary": str(event["summary"]),
                                "dtstart": start,
                                "status": "CANCELLED",
                            }
                        )
        return found

    def _zoned(self, moment: datetime) -> datetime:
        """Return a time in the workbook's Time zone.

        Without a Time zone, times have none, and mean the reader's own.
        """
        if self.time_zone:
            return moment.replace(tzinfo=ZoneInfo(self.time_zone)).astimezone(UTC)
        return moment

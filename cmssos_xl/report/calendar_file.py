"""An SME's bookings as a calendar file, after RFC 5545 and the PUBLISH method of RFC 5546."""

import contextlib
import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any
from zoneinfo import ZoneInfo

from ..model.calendar import WorkCalendar
from ..wording import Wording
from .work_orders import Cancelled, Work

CANCELLED = "Cancelled: "
PRODUCT = "-//cmssos//bookings//EN"
FIRST_SECOND = datetime(2026, 1, 1).timestamp()
ORGANIZER = "mailto:planner@cmssos.invalid"
"""The PUBLISH method demands an organizer, though nobody is asked to reply."""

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
        return bytes(file.to_ical()) if events else None

    def _event(self, item: Work | Cancelled) -> Fields:
        assert item.start is not None
        start, end = self.calendar.to_span(item.start, item.end if isinstance(item, Work) else item.start)
        fields: Fields = {
            "uid": f"{hashlib.sha256(repr((self.workbook, *item[:3])).encode()).hexdigest()[:24]}@cmssos",
            "summary": f"{item.step} for {item.order}, on {item.service}",
            "dtstart": self._in_utc(start),
        }
        if end > start:
            # A start in the hour that the clocks skip is moved on, and its end goes with it.
            skipped = fields["dtstart"].astimezone(self._zone).replace(tzinfo=None) - start
            fields["dtend"] = self._in_utc(end + skipped)
        if isinstance(item, Cancelled):
            return _cancelled(fields)
        fields["status"] = "CONFIRMED" if item.is_agreed and not item.condition else "TENTATIVE"
        arrives = f"Parts arrive {'; '.join(item.comes)}." * bool(item.comes)
        due = f"Due out {self.words.brief(item.ready, ending=True)}{f', to {item.goes}' * bool(item.goes)}."
        reference = f"Our reference: {item.reference}." * bool(item.reference)
        fields["description"] = " ".join(filter(None, [f"{item.what}.", reference, arrives, due, item.note]))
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
                    if start.timestamp() >= self._in_utc(now).timestamp():
                        found.append(
                            _cancelled({"uid": str(event["uid"]), "summary": str(event["summary"]), "dtstart": start})
                        )
        return found

    @property
    def _zone(self) -> ZoneInfo | None:
        """The workbook's Time zone. None is that of this computer."""
        return ZoneInfo(self.time_zone) if self.time_zone else None

    def _in_utc(self, moment: datetime) -> datetime:
        return moment.replace(tzinfo=self._zone).astimezone(UTC)


def _cancelled(fields: Fields) -> Fields:
    """Outlook shows a cancelled event only as free time, so its title says so too."""
    summary = CANCELLED + fields["summary"].removeprefix(CANCELLED)
    return fields | {"summary": summary, "status": "CANCELLED", "transp": "TRANSPARENT"}

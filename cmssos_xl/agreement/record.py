"""An order's paper as the text that the record keeps, and back.

With a Plan start its times are dates, which a change of the calendar does not move.
"""

import json
from dataclasses import fields
from datetime import datetime
from functools import lru_cache
from typing import Any

from ..model.calendar import Dated, WorkCalendar, time_value
from ..model.papers import FirmsWord, Paper, RunNotes, RunTerms, ShipmentName, ShipmentTerms

ENDINGS = {"ready", "first_ready", "finished", "arrive", "delivery"}
TIMES = ENDINGS | {"start", "booked", "started", "depart"}


def paper_text(paper: Paper, calendar: WorkCalendar | None) -> str:
    """Return a paper as JSON, without the values that are its fields' defaults."""

    def stored(name: str, value: Any) -> Any:
        if isinstance(value, FirmsWord):
            return value.service, stored("start", value.start)
        if name not in TIMES or value is None or calendar is None:
            return value
        if isinstance(value, Dated):
            return value.moment.isoformat()
        moment = time_value(value, calendar, ending=name in ENDINGS)
        if isinstance(moment, datetime):
            return moment.isoformat()
        return moment

    def plain(item: Any) -> dict[str, Any]:
        return {
            name: stored(name, value)
            for name, usual in _defaults(item.__class__)
            if (value := getattr(item, name)) != usual
        }

    found = plain(paper)
    for name in ("runs", "shipments", "notes"):
        found[name] = [(key, plain(item)) for key, item in getattr(paper, name).items()]
    # Without spaces, no piece can lose one at its edge.
    return json.dumps(found, separators=(",", ":"), allow_nan=False).replace(" ", "\\u0020")


def read_paper(text: str, calendar: WorkCalendar | None) -> Paper:
    """Read a paper from the record. Raises ValueError, TypeError or KeyError for text that paper_text did not write."""

    def restored(name: str, value: Any) -> Any:
        if name == "word":
            start = restored("start", value[1])
            if start is None:
                return None
            return FirmsWord(value[0], start)
        if name in TIMES and isinstance(value, str):
            if not calendar:
                return None
            return _dated(value, calendar, name in ENDINGS)
        if isinstance(value, list):
            return tuple(value)
        return value

    def made(kind: Any, stored: dict[str, Any]) -> Any:
        return kind(**{name: restored(name, value) for name, value in stored.items()})

    found = json.loads(text, parse_constant=_refuse)
    found["runs"] = {tuple(run): made(RunTerms, terms) for run, terms in found["runs"]}
    found["notes"] = {tuple(run): made(RunNotes, notes) for run, notes in found["notes"]}
    found["shipments"] = {shipment_name(name): made(ShipmentTerms, terms) for name, terms in found["shipments"]}
    return made(Paper, found)


def _refuse(constant: str) -> None:
    raise ValueError(f"{constant} is no figure")


@lru_cache
def _defaults(kind: Any) -> list[tuple[str, object]]:
    return [(field.name, field.default) for field in fields(kind)]


def _dated(text: str, calendar: WorkCalendar, ending: bool) -> Dated:
    moment = datetime.fromisoformat(text)
    return Dated.of(calendar.to_days(moment, ending=ending), moment)


def shipment_name(name: Any) -> ShipmentName:
    """Return a shipment's name from its JSON."""
    sender, receiver = name
    return sender and tuple(sender), receiver and tuple(receiver)

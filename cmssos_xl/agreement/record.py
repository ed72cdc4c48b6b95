"""An order's paper as the text that the record keeps, and back.

With a Plan start its times are dates, which a change of the calendar does not move.
"""

import json
from dataclasses import asdict, fields
from datetime import datetime
from functools import lru_cache
from typing import Any

from ..model.calendar import Dated, WorkCalendar, time_value
from ..model.papers import FirmsWord, Ledger, Paper, RunNotes, RunTerms, ShipmentName, ShipmentTerms

ENDINGS = {"ready", "first_ready", "finished", "arrive", "delivery", "promised", "due"}
TIMES = ENDINGS | {"start", "booked", "started", "depart"}
TIMES_IN_LEDGER = {"counts": 2, "first_arrivals": 1, "taken": 2, "setups": 4}
"""Where the time stands in each entry."""


def is_told_in_days(days: float) -> bool:
    """Say whether a run's length is booked in days. Any other is booked, and kept on record, in hours."""
    return days >= 1 and (4 * days).is_integer()


def paper_text(paper: Paper, calendar: WorkCalendar | None) -> str:
    """Return a paper as JSON, without the values that are its fields' defaults."""

    def stored(name: str, value: Any) -> Any:
        if isinstance(value, FirmsWord):
            return value.service, stored("start", value.start)
        if name == "days" and calendar and value and not is_told_in_days(value):
            return f"{round(value * calendar.day_hours, 9)}h"
        return _stored_time(value, calendar, name in ENDINGS) if name in TIMES else value

    def plain(item: Any) -> dict[str, Any]:
        return {
            name: stored(name, value)
            for name, usual in _defaults(item.__class__)
            if (value := getattr(item, name)) != usual
        }

    found = plain(paper)
    for name in ("runs", "shipments", "notes"):
        found[name] = [(key, plain(item)) for key, item in getattr(paper, name).items()]
    if not paper.hub_fees:
        del found["hub_fees"]
    return _as_json(found)


def ledger_text(ledger: Ledger, calendar: WorkCalendar | None) -> str:
    """Return the ledger as JSON, or nothing if it is empty."""
    found = {name: value for name, value in asdict(ledger).items() if value}
    for name, at in TIMES_IN_LEDGER.items():
        if name in found:
            found[name] = [(*entry[:at], _stored_time(entry[at], calendar, False)) for entry in getattr(ledger, name)]
    return _as_json(found) if found else ""


def read_ledger(text: str, calendar: WorkCalendar | None) -> Ledger:
    """Read the ledger from the record. It raises what `read_paper` does."""
    found = json.loads(text or "{}", parse_constant=_refuse)
    for name, at in TIMES_IN_LEDGER.items():
        entries = ((*entry[:at], _restored_time(entry[at], calendar, False)) for entry in found.get(name, ()))
        found[name] = tuple(entry for entry in entries if entry[at] is not None or name == "counts")
    return Ledger(**found)


def read_paper(text: str, calendar: WorkCalendar | None) -> Paper:
    """Read a paper from the record. Raises ValueError, TypeError or KeyError for text that paper_text did not write."""

    def restored(name: str, value: Any) -> Any:
        if name == "word":
            start = restored("start", value[1])
            return None if start is None else FirmsWord(value[0], start)
        if name in TIMES:
            return _restored_time(value, calendar, name in ENDINGS)
        if name == "days" and isinstance(value, str):
            return float(value.removesuffix("h")) / calendar.day_hours if calendar else None
        if isinstance(value, list):
            return tuple(restored("", item) for item in value)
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


def _as_json(found: object) -> str:
    # The text is cut into cells, and a cell may lose a space at either end.
    return json.dumps(found, separators=(",", ":"), allow_nan=False).replace(" ", "\\u0020")


def _stored_time(time: float | None, calendar: WorkCalendar | None, ending: bool) -> float | str | None:
    if time is None or calendar is None:
        return time
    moment = time.moment if isinstance(time, Dated) else time_value(time, calendar, ending=ending)
    return moment.isoformat() if isinstance(moment, datetime) else moment


def _restored_time(stored: Any, calendar: WorkCalendar | None, ending: bool) -> float | None:
    if not isinstance(stored, str):
        return stored
    moment = datetime.fromisoformat(stored)
    return Dated.of(calendar.to_days(moment, ending=ending), moment) if calendar else None


def shipment_name(name: Any) -> ShipmentName:
    """Return a shipment's name from its JSON."""
    sender, receiver = name
    return sender and tuple(sender), receiver and tuple(receiver)

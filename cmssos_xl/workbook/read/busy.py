"""Reads Busy: when all of a service's machines are taken, or some of them."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from ...model.calendar import Dated
from ...model.history import Period
from ...model.network import Absence, Service
from ...xlsx.grid import Cell
from ..schema import MOST_DAYS
from .names import Names
from .session import Session


class BusyRow(NamedTuple):
    period: Period
    machines: int | None
    cell: Cell


def read_busy(session: Session, services: Names, smes: Names) -> dict[tuple[str, str], list[BusyRow]]:
    """Return the rows by "Service" or "SME", and its name. A name that is both is the service."""
    rows = defaultdict(list)
    findings = session.findings
    for record in session.records("Busy"):
        typed = record["Service"] or ""
        sme = None if services.find(typed) else smes.find(typed)
        if not sme:
            services.resolve(record, "Service")
        if not record.bad.isdisjoint(("From", "To")):
            continue
        start = float(record["From"])
        end = float(min(record["To"], MOST_DAYS))
        if end < start or _dates_reversed(record["From"], record["To"]):
            findings.error(record.at("To"), "This busy period ends before it starts. Swap From and To.")
        elif end > max(start, 0.0):
            whose = ("SME", sme) if sme else ("Service", record["Service"])
            rows[whose].append(BusyRow((max(start, 0.0), end), record["Machines"], record.at("Service")))
        elif end > 0:
            findings.mention(record.at("To"), "This busy period holds no working time, so it blocks nothing.")
    return rows


def with_busy(service: Service, rows: list[BusyRow], *, is_a_crew: bool) -> Service:
    """Return the service with its busy periods, trimmed to its open time. A crew, named under With, has no hours."""
    busy = []
    absences = []
    cells = {}
    for typed, machines, cell in rows:
        if period := typed if is_a_crew else service.hours.trimmed(*typed):
            if machines is None or machines >= service.machines:
                busy.append(period)
            else:
                absences.append(Absence(*period, int(machines)))
            if cell.address:
                cells[period] = f"{cell.sheet}!{cell.address}"
    return replace(service, busy=tuple(sorted(busy)), absences=tuple(sorted(absences)), busy_cells=cells)


def _dates_reversed(start: float, end: float) -> bool:
    """Two dates can be the wrong way round and still map to one working time."""
    if not (isinstance(start, Dated) and isinstance(end, Dated)):
        return False
    if end.has_clock_time:
        return end.moment < start.moment
    return end.moment.date() < start.moment.date()

"""Reads Changeovers, and matches the families that it and other sheets name."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from ... import size_limits
from ...findings import quoted
from ...model.network import ANY, ChangeoverRow, Service
from ...model.orders import Order
from ...model.parts import BY_ORDER
from ...model.problem import Problem
from ...text import key
from ..cells.records import Record
from .names import Names
from .session import Session

ANY_FAMILY = ("any", "*", "all")


def with_changeovers(
    session: Session, services: dict[str, Service], names: Names, records: list[Record]
) -> dict[str, Service]:
    """Return the services with their rows. `records` are those of Services."""
    rows: dict[str, list[ChangeoverRow]] = defaultdict(list)
    if not session.is_too_long("Changeovers", size_limits.CHANGEOVERS):
        for record in session.records("Changeovers"):
            names.resolve(record, "Service")
            before, after = (record[end] and key(record[end]) for end in ("From", "To"))
            if not record.bad and any(row.fits(before, after) for row in rows[record["Service"]]):
                message = "A row above fits wherever this one does, so this one never counts. Move it above that."
                session.findings.warn(record.at("Service"), message)
            rows[record["Service"]].append(ChangeoverRow(before, after, record.get("Days", 0), record.get("Cost", 0)))
    found = {name: replace(service, changeovers=tuple(rows[name])) for name, service in services.items()}
    for record in records:
        if found[record["Service"]].keeps_setup and record["Machines"] == ANY:
            message = f"Each machine of {record['Service']} keeps its setup, so their number must be known. Type it."
            session.findings.error(record.at("Machines"), message)
    return found


def check_families(session: Session, problem: Problem) -> None:
    """A row of Changeovers that names no known family never fits, which would hide a changeover."""
    _warn_of_idle_families(session, problem)
    if not session.inputs.tables["Changeovers"].rows or session.findings.errors:
        return
    known = Names.of(_typed_families(session, (*problem.orders, *problem.enquiries)))
    reported = set()
    for row in session.inputs.tables["Changeovers"].rows:
        for cell in (row[end] for end in ("From", "To") if row[end].value is not None):
            if known.find(cell.value) or key(cell.value) in reported:
                continue
            reported.add(key(cell.value))
            what = f"No step or order has the family {quoted(cell.value)}."
            if key(cell.value) in ANY_FAMILY:
                session.findings.error(cell, f"{what} For any family, leave this blank.")
            elif advice := session.findings.suggest(str(cell.value), known):
                session.findings.warn(cell, f"{what}{advice}")


def _warn_of_idle_families(session: Session, problem: Problem) -> None:
    named = [row["Family"] for row in session.inputs.tables["Orders"].rows if row["Family"].value is not None]
    is_taken = any(key(row["Family"].value) == BY_ORDER for row in session.inputs.tables["Structure"].rows)
    if named and not is_taken and any(service.shares or service.keeps_setup for service in problem.services.values()):
        advice = f'In Structure, type "{BY_ORDER}" as the Family of each step that depends on it.'
        session.findings.warn(named[0], f"No step takes its order's Family, so it keeps no runs apart. {advice}")


def _typed_families(session: Session, orders: Iterable[Order]) -> Iterable[str]:
    yield from (order.family for order in orders if order.family)
    for row in session.inputs.tables["Structure"].rows:
        typed = (row[column].value for column in ("Family", "Step", "Operation"))
        yield from (str(name) for name in typed if name is not None and key(name) != BY_ORDER)

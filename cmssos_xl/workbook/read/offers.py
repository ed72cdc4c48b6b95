"""Reads the offers."""

import re
from collections import defaultdict
from itertools import pairwise

from ...findings import Findings
from ...model.calendar import hours_a_day
from ...model.offers import Offer
from ..cells.records import Record
from ..cells.values import as_name
from .names import Names, without_duplicates
from .session import Session


def read_offers(session: Session, records: list[Record]) -> dict[str, tuple[Offer, ...]]:
    """Return them by operation."""
    findings = session.findings
    table = session.inputs.tables["Structure"]
    products = Names("a product in Structure", findings, complete=table.readable)
    if any(record["Product"] for record in records):
        for row in table.rows:
            if row["Product"].value is not None:
                products.add(as_name(row["Product"].value))
    for record in records:
        record.values["From quantity"] = record["From quantity"] or None
        products.resolve(record, "Product")
        if all(map(record.is_blank, ("Cost", "Rate", "Load cost"))):
            findings.error(record.at("Cost"), "An offer needs a Cost for a piece, or a Rate for an hour. 0 will do.")
        if record["Load cost"] and record.is_blank("Batch"):
            findings.error(record.at("Load cost"), "A Load cost needs a Batch: how many pieces fill a load.")
        if record["Speed"] and record["Days"] is not None and record["Setup days"] is not None:
            findings.warn(record.at("Speed"), "Speed is ignored here: it divides only the times from Structure.")
    used = [column for column in ("Product", "From quantity") if any(record[column] for record in records)]
    offers = defaultdict(list)
    breaks = defaultdict(list)
    for record in without_duplicates(records, ("Operation", "Service", *used), findings):
        offer = _offer(record, hours_a_day(session.context.week))
        offers[record["Operation"]].append(offer)
        breaks[record["Operation"], record["Service"], record["Product"]].append((offer, record))
    for rows in breaks.values():
        for (lower, _), (higher, record) in pairwise(sorted(rows, key=lambda item: item[0].from_quantity)):
            quantity = higher.from_quantity
            if higher.cost > lower.cost and higher.price(quantity) > lower.price(quantity) and not record.bad:
                message = f"From {quantity:g} units on, the price a unit rises from {lower.cost:g} to {higher.cost:g}."
                findings.warn(record.at("Cost"), f"{message} Are the two prices the wrong way round?")
    return {operation: tuple(rows) for operation, rows in offers.items()}


def resolve_with(record: Record, services: Names, findings: Findings) -> None:
    """Put the services that an offer's With names in place of its text."""
    typed = record["With"] or ""
    names: list[str] = []
    for name in [typed] if services.find(typed) else filter(None, map(str.strip, re.split("[,;]", typed))):
        if not (service := services.find(name)):
            services.report_unknown(name, record.at("With"))
        elif service in (record["Service"], *names):
            findings.error(record.at("With"), f"A run holds one of {service}, and it is named twice. Remove one.")
        else:
            names.append(service)
    record.values["With"] = tuple(names)


def _offer(record: Record, day_hours: float) -> Offer:
    return Offer(
        service=record["Service"],
        cost=record.get("Cost", 0.0),
        days=record.get("Days", 0.0),
        setup_cost=record.get("Setup cost", 0.0),
        setup_days=record.get("Setup days", 0.0),
        from_quantity=record.get("From quantity", 0.0),
        minimum_charge=record.get("Minimum charge", 0.0),
        batch=record["Batch"],
        lead_days=record.get("Lead days", 0.0),
        product=record["Product"],
        day_rate=record.get("Rate", 0.0) * day_hours,
        speed=record.get("Speed", 1.0),
        load_cost=record.get("Load cost", 0.0),
        needs=record["With"],
        has_days=record["Days"] is not None or "Days" in record.bad,
        has_setup_days=record["Setup days"] is not None,
    )

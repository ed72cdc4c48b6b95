"""Reads the carriers."""

import math
from collections import defaultdict

from ... import size_limits
from ...findings import Finding, quoted
from ...model.either import can_be_made
from ...model.freight import kg_of, tariff_for
from ...model.network import Tariff
from ...model.orders import Order
from ...model.problem import Problem
from ...model.shape import shipping_pairs
from .names import Names
from .places import Places
from .session import Session


def read_carriers(session: Session, places: Places, parties: Names) -> dict[str, tuple[Tariff, ...]]:
    """Return each carrier's rows. Call it once the firms and the orders have named their places."""
    findings = session.findings
    table = session.inputs.tables["Carriers"]
    if session.settings.transport == "none":
        return {}
    if session.is_too_long("Carriers", size_limits.CARRIER_ROWS):
        return {}
    records = session.records("Carriers")
    Names.defined_by(records, "Carrier", "", findings, table.readable)
    for record in records:
        record.values["Carrier"] = parties.find(record["Carrier"] or "") or record["Carrier"]
    found: dict[str, list[Tariff]] = defaultdict(list)
    for record in (record for record in records if not record.bad):
        unknown = [column for column in ("From", "To") if record[column] and not places.names.find(record[column])]
        for column in unknown:
            hint = findings.suggest(record[column], places.names)
            message = f"No firm or order is in {quoted(record[column])}, so this row has no effect.{hint}"
            findings.warn(record.at(column), message)
        if record["Carrier"] not in found and len(found) == size_limits.CARRIERS:
            findings.error(record.at("Carrier"), f"At most {size_limits.CARRIERS} carriers can be planned with.")
            break
        origin, destination = (
            record[end] and (places.names.find(record[end]) or record[end]) for end in ("From", "To")
        )
        found[record["Carrier"]].append(
            Tariff(
                carrier=record["Carrier"],
                origin=origin,
                destination=destination,
                leaves=session.calendars.of_carrier(record["Leaves"], record.at("Leaves")),
                days=record["Days"],
                up_to_kg=record.get("Up to kg", math.inf),
                price=record.get("Price", 0.0),
                price_per_kg=record.get("Price per kg", 0.0),
                is_shared=bool(record["Shared"]),
            )
        )
        if record["Shared"] and record.is_blank("Leaves"):
            findings.error(record.at("Leaves"), "A Shared van needs its departures, such as Tue, Thu 10:00.")
        *earlier, row = found[record["Carrier"]]
        if any((row.is_shared or other.is_shared) and _ends(row) == _ends(other) for other in earlier):
            advice = "For a second van, give it a name of its own."
            message = f"{row.carrier} is Shared between these places, so it can have only one row for them. {advice}"
            findings.error(record.at("Carrier"), message)
    return {carrier: tuple(rows) for carrier, rows in found.items()}


def _ends(row: Tariff) -> set[str | None]:
    return {row.origin, row.destination}


def check_carriage(session: Session, problem: Problem) -> None:
    """Under Transport `carriers`, name each order that has a shipment which nothing can carry, whatever is picked."""
    if problem.settings.transport != "carriers" or session.findings.errors:
        return
    for order in (*problem.orders, *problem.enquiries):
        if stranded := _uncarried_shipment(problem, order):
            column, message = stranded
            sheet, address = order.cells.get(column) or order.cells["Order"]
            advice = "Add a row to Carriers that holds it, or set Transport to hybrid."
            session.findings.add(Finding("error", sheet, address, f"{message} {advice}"))


def _uncarried_shipment(problem: Problem, order: Order) -> tuple[str, str] | None:
    top = order.product.top
    is_possible = {step: bool(problem.offers_for(order, step)) for step in order.product.steps}
    optional = {step.name for group in top.parts() if group.kind == "either" for step in group.steps()}
    started = {step for step, _ in order.history.facts}
    found = None
    for sender, receiver in sorted(shipping_pairs(top), key=repr):
        if receiver in started or sender in started or {sender, receiver} <= optional:
            continue
        origins, destinations = (
            {problem.services[offer.service].location for offer in problem.offers_for(order, step)} if step else {end}
            for step, end in ((sender, order.origin), (receiver, order.destination))
        )
        kg = kg_of(order, ((sender, 1) if sender else None, (receiver, 1) if receiver else None))
        ways = [(a, b) for a in sorted(origins) for b in sorted(destinations)]
        if not ways or any(a == b or not (a and b) for a, b in ways):
            continue
        if not any(tariff_for(problem, carrier, a, b, kg) for a, b in ways for carrier in problem.carriers):
            is_too_heavy = any(tariff_for(problem, carrier, a, b, 0.0) for a, b in ways for carrier in problem.carriers)
            if is_too_heavy:
                column = "Quantity"
            elif not sender:
                column = "From"
            elif not receiver:
                column = "To"
            else:
                column = "Product"
            what = f"{kg:,g} kg of {order.name} from {sender or 'the supplier'} to {receiver or 'the customer'}"
            found = column, f"No carrier takes the {what}, as from {ways[0][0]} to {ways[0][1]}."
            blocked = {sender, receiver} & optional or {sender or receiver}
            is_possible |= {step: False for step in blocked if step}
    return found if found and not can_be_made(top, is_possible) else None

"""Reads the orders."""

import math
from dataclasses import dataclass

from ... import size_limits
from ...findings import quoted
from ...model.either import can_be_made
from ...model.orders import Order, Product
from ...model.parts import Part
from ...model.problem import offer_for
from ...model.shape import count_runs, count_shipments
from ...text import key
from ..cells.records import Record, read_records
from ..cells.values import is_bare_number
from ..schema import MOST_DAYS
from .lots import with_inherited_cells, with_lots
from .names import Names, without_duplicates
from .network import NetworkSheets
from .product import ProductReader
from .session import Session
from .structure import StructureReader

TOO_LONG = ((0.5, 200), (2, 40))
"""Days a piece, and days a run. A bare number that passes both of a pair was meant in minutes or hours."""


@dataclass
class Orders:
    """What the Orders sheet defines, enquiries too."""

    names: Names
    records: dict[str, Record]
    orders: dict[str, Order]
    """Those whose product could be read."""
    too_large: bool

    def is_enquiry(self, name: str) -> bool:
        return bool(self.records[name]["Enquiry"])


def read_orders(
    session: Session, network: NetworkSheets, structure: StructureReader, products: dict[str, Product]
) -> Orders:
    """Read the orders. `products` are those without errors."""
    table = session.inputs.tables["Orders"]
    records = read_records(with_inherited_cells(session, table), session.context, session.findings)
    names = Names.defined_by(records, "Order", "an order in Orders", session.findings, table.readable)
    records = without_duplicates(records, ("Order",), session.findings)
    if table.readable and not table.rows and not session.inputs.has_had_orders:
        first = table.header("Order")._replace(row=table.header_row + 1)
        session.findings.error(first, "There is no order to plan. Add one here.")
    delivered = set(map(key, session.inputs.archived or ()))
    for record in records:
        structure.product_names.resolve(record, "Product")
        network.places.resolve(record, "From")
        network.places.resolve(record, "To")
        record.values["Family"] = record["Family"] and session.families.add(record["Family"])
        record.values["Supplier"] = network.sme_names.find(record["Supplier"] or "") or record["Supplier"]
        _check(session, network, record, is_booked=bool(session.agreed_orders.find(record["Order"])))
        if key(record["Order"]) in delivered and not record["Enquiry"]:
            advice = "If it was typed or pasted again by mistake, delete this row. If it is a new order, rename it."
            session.findings.warn(record.at("Order"), f"{record['Order']} is among the delivered orders. {advice}")
    known = [
        (record, _order(record, products[record["Product"]])) for record in records if record["Product"] in products
    ]
    known = with_lots(session, known, names, structure)
    checked = set()
    for record, order in known:
        kind = order.product.name, order.quantity, order.whole_quantity, order.only
        errors = session.findings.errors
        if "Quantity" not in record.bad and kind not in checked:
            _check_offers(session, network, structure.readers[order.product.name], record, order)
        if session.findings.errors == errors:
            checked.add(kind)
    _warn_of_free_ends(session, network, records)
    too_large = _is_too_large(session, known, products)
    return Orders(names, {r["Order"]: r for r in records}, {order.name: order for _, order in known}, too_large)


def _check(session: Session, network: NetworkSheets, record: Record, *, is_booked: bool) -> None:
    """Report an order's doubtful cells. A booked order's dates may lie before a Plan start that has been moved on."""
    findings = session.findings
    release = record.get("Release", 0.0)
    deadline = record["Deadline"]
    if release < 0 and not is_booked:
        findings.mention(record.at("Release"), "Release is before the Plan start, so the order starts on day 0.")
    if deadline is not None and deadline < 0 and not is_booked:
        findings.error(record.at("Deadline"), "Deadline is before the Plan start. Type a later date.")
    elif deadline is not None and deadline < release:
        findings.warn(record.at("Deadline"), "Deadline is before Release. It counts from day 0, not from Release.")
    if record["Budget"] == 0:
        findings.warn(record.at("Budget"), "A Budget of 0 allows no cost at all. Leave it blank for no budget.")
    if record["Priority"] == 0:
        findings.warn(record.at("Priority"), "With a Priority of 0, being late costs nothing. Higher is more urgent.")
    if record.is_blank("Start weight") and record["From"] and network.ships(session.settings) and not record["Part of"]:
        message = f"{record['Order']} has no Start weight, so its material is shipped as 0 kg."
        findings.mention(record.at("Start weight"), message)


def _is_too_large(session: Session, orders: list[tuple[Record, Order]], products: dict[str, Product]) -> bool:
    for what, count, most in (
        ("runs", count_runs, size_limits.RUNS),
        ("shipments", count_shipments, size_limits.SHIPMENTS),
    ):
        sizes = {name: count(product.top) for name, product in products.items()}
        total = 0
        for record, order in orders:
            if (total := total + sizes[order.product.name]) > most:
                message = f"Up to here the orders have over {most:,} {what}, the most that can be planned at once."
                session.findings.error(record.at("Order"), f"{message} Plan fewer orders.")
                return True
    return False


def _check_offers(
    session: Session, network: NetworkSheets, reader: ProductReader, record: Record, order: Order
) -> None:
    """Report why no service can take a step that the order needs, and lengths that cannot be meant."""
    findings = session.findings
    steps = order.product.steps
    lengths = {}
    for name, step in steps.items():
        services = dict.fromkeys(row.service for row in network.offers.get(step.operation, ()))
        offers = filter(None, (offer_for(network.offers, order, name, service) for service in services))
        lengths[name] = min((offer.length(order.pieces(name)) for offer in offers), default=None)
    is_possible = {name: length is not None for name, length in lengths.items()}
    if not can_be_made(order.product.top, is_possible):
        part = _impossible_part(order.product.top, is_possible)
        rows = network.offers.get(part.operation, ())
        fitting = [row for row in rows if row.product in (None, part.product, order.product.name)]
        if part.kind == "either":
            message = (
                f"No member of {quoted(part.name)} can be made for {order.name}: each has a step that no service takes."
            )
            findings.error(reader.row_of(part.name).at("Step"), message)
        elif rows and not fitting:
            findings.error(
                reader.operation_cell(part.name), f"The offers for {quoted(part.operation)} are all for other products."
            )
        elif fitting and not any(row.for_step(part) for row in fitting):
            message = f"{quoted(part.name)} has no Days, here or in Offers. Type how long a piece takes, such as 4 min."
            findings.error(reader.row_of(part.name).at("Days"), message)
        elif lacking := [
            row for row in fitting if row.from_quantity <= order.pieces(part.name) and not row.for_step(part)
        ]:
            what = f"The offer of {lacking[0].service} from {lacking[0].from_quantity:g} units on has no Days"
            findings.error(reader.row_of(part.name).at("Days"), f"{what}. Type them there, in Offers, or here.")
        elif fitting:
            least = min(row.from_quantity for row in fitting if row.for_step(part))
            advice = "Raise the Quantity, or add an offer with a lower From quantity."
            message = f"No service offers {quoted(part.operation)} for fewer than {least:g} units. {advice}"
            findings.error(record.at("Quantity"), message)
        return
    name = max(lengths, key=lambda step: lengths[step] or 0.0)
    days = lengths[name] or 0.0
    if days > MOST_DAYS:
        findings.error(
            record.at("Quantity"), f"At this Quantity {name} takes {days:,.0f} days. Days in Offers are per unit."
        )
    else:
        for name in steps:
            _check_unit_of_days(session, network, reader, order, name)


def _check_unit_of_days(
    session: Session, network: NetworkSheets, reader: ProductReader, order: Order, step: str
) -> None:
    pieces = order.pieces(step)
    # Without dates, a day is whatever the planner counts in, so only the gravest case is sure.
    limits = TOO_LONG if session.context.calendar else TOO_LONG[:1]
    units = {table.name: table.time_units.get("Days") for table in session.inputs.tables.values()}
    offers = network.offers_by_operation.get(order.product.steps[step].operation, ())
    rows = [row for row in offers if row["Product"] in (None, order.product.steps[step].product, order.product.name)]
    if any(row.is_blank("Days") and not row["Batch"] for row in rows):
        rows.append(reader.row_of(step))
    for row in (row for row in rows if row["Days"] and not row.values.get("Batch") and pieces > 1):
        each = row["Days"]
        is_bare = is_bare_number(row.at("Days").value) and units.get(row.at("Days").sheet or "") == "days"
        if is_bare and any(each >= least and each * pieces > most for least, most in limits):
            what = f"As days a piece, this makes {step} take {each * pieces:,.0f} days for {order.name}."
            session.findings.error(
                row.at("Days"), f"{what} Type its unit, as in {each:g} min, {each:g} h or {each:g} days."
            )


def _impossible_part(part: Part, is_possible: dict[str, bool]) -> Part:
    if part.kind in ("step", "either"):
        return part
    return _impossible_part(
        next(member for member in part.members if not can_be_made(member, is_possible)), is_possible
    )


def _warn_of_free_ends(session: Session, network: NetworkSheets, records: list[Record]) -> None:
    """Say once for the whole book that some shipments are not planned."""
    if session.settings.transport == "none":
        return
    if network.ships(session.settings):
        ends = ((record, end) for record in records for end in ("From", "To") if record.is_blank(end))
        cells = [record.at(end) for record, end in ends if end == "To" or not record["After step"]]
        message = "Where From or To is blank, the material is at hand or the customer collects: that shipment is free."
    else:
        cells = [record.at(end) for record in records for end in ("From", "To") if record[end]]
        message = "No firm has a Location, so all work is on one site, and nothing is shipped from or to here."
    if cells:
        session.findings.mention(cells[0], message)


def _order(record: Record, product: Product) -> Order:
    deadline, due, delivered = (None if record[c] == math.inf else record[c] for c in ("Deadline", "Due", "Delivered"))
    return Order(
        name=record["Order"],
        product=product,
        origin=record.get("From", ""),
        destination=record.get("To", ""),
        quantity=record.get("Quantity", 1.0),
        start_weight=record.get("Start weight", 0.0),
        release=max(0.0, float(record.get("Release", 0.0))),
        deadline=None if deadline is None else float(deadline),
        delivered=delivered,
        customer=record.get("Customer", ""),
        note=record.get("Note", ""),
        family=record.get("Family", ""),
        price=record["Price"],
        supplier=record.get("Supplier", ""),
        address=record.get("Address", ""),
        contact=record.get("Contact", ""),
        is_enquiry=bool(record["Enquiry"]),
        budget=record["Budget"],
        min_quality=record["Min quality"],
        due=due,
        material_ready=None if record["Release"] is None else float(record["Release"]),
        priority=record.get("Priority", 1.0),
        cells={
            column: (cell.sheet, cell.address) for column, cell in record.cells.items() if cell.sheet and cell.address
        },
    )

"""Reads the rows of Orders that are lots of another order."""

from collections import defaultdict
from dataclasses import replace

from ...agreement.lots import SAME_QUANTITY
from ...agreement.remakes import made_again
from ...findings import listed, quoted
from ...model.orders import Order
from ...model.parts import Part
from ...model.shape import top_sequence
from ...text import key
from ..cells.records import Record
from ..cells.table import Table
from .names import Names
from .session import Session
from .structure import StructureReader

NOT_INHERITED = ("Order", "Quantity", "Budget", "Part of", "After step", "Only", "Delivered")
"""The Budget is shared out instead."""
OrderRows = list[tuple[Record, Order]]


def with_inherited_cells(session: Session, table: Table) -> Table:
    """Return the table with each lot's blank cells taken from its order, and without the lots of a cancelled one."""
    by_name = {key(row["Order"].value): row for row in reversed(table.rows)}
    rows = []
    for row in table.rows:
        named = row["Part of"].value
        whole = None if named is None else by_name.get(key(named))
        if whole and whole["Part of"].value is not None:
            session.findings.error(row["Part of"], f"{named} is a lot itself. Name the order that it is part of.")
            continue
        if whole:
            kept = set(NOT_INHERITED)
            if row["After step"].value is not None:
                kept.add("Release")
            row = row | {c: whole[c] for c, cell in row.items() if cell.value is None and c not in kept}
        elif named is not None and _was_agreed(session, named):
            session.findings.warn(row["Part of"], f"{named} is cancelled, and so is this lot. Delete its row too.")
            continue
        elif named is not None:
            orders = (str(other["Order"].value) for other in table.rows)
            Names.of(orders, "an order in Orders", session.findings).report_unknown(str(named), row["Part of"])
            continue
        rows.append(row)
    return replace(table, rows=rows)


def with_lots(session: Session, known: OrderRows, names: Names, structure: StructureReader) -> OrderRows:
    """Return the orders with their quantities and budgets shared between them and their lots."""
    by_name = {order.name: (record, order) for record, order in known}
    lots = defaultdict(list)
    for record, order in known:
        whole = by_name.get(names.find(record["Part of"]) or "") if record["Part of"] else None
        if (column := next(filter(record.values.get, ("After step", "Only")), None)) and not record["Part of"]:
            session.findings.error(record.at(column), f"{column} is for a lot. Fill in Part of, or clear this.")
        elif whole and record["Only"]:
            if _is_sound(session, record, whole[0], structure) and (part := _part_named(session, record, order)):
                by_name[order.name] = record, made_again(replace(order, part_of=whole[1].name), part)
        elif whole and _is_sound(session, record, whole[0], structure):
            by_name[order.name] = record, replace(order, part_of=whole[1].name, after_step=record["After step"])
            # An order that is still an enquiry is quoted whole, and a lot that is one takes nothing from it yet.
            if not record["Enquiry"] and not whole[0]["Enquiry"]:
                lots[whole[1].name].append(order.name)
            elif whole[0]["Enquiry"]:
                del by_name[order.name]
    for name, members in lots.items():
        record, whole_order = by_name[name]
        total = whole_order.quantity
        taken = sum(by_name[lot][1].quantity for lot in members)
        if taken > total + SAME_QUANTITY:
            message = f"The lots of {name} come to {taken:g}, but its Quantity is {total:g}. For a top-up, raise that."
            session.findings.error(by_name[members[-1]][0].at("Quantity"), message)
        left = total - taken if total - taken > SAME_QUANTITY else 0.0
        by_name[name] = record, replace(whole_order, quantity=left, budget=None)
        for member in (name, *members):
            record, order = by_name[member]
            if order.budget is None and whole_order.budget is not None:
                cells = {**order.cells, "Budget": whole_order.cells["Budget"]}
                order = replace(order, budget=whole_order.budget * order.quantity / total, cells=cells)
            by_name[member] = record, replace(order, whole_quantity=total)
    return list(by_name.values())


def _part_named(session: Session, record: Record, order: Order) -> Part | None:
    """Return the step or group that Only names, or the step that stands for the component that it names."""
    parts = {part.name: part for part in order.product.top.parts() if part.name}
    for part in reversed(list(parts.values())):
        if part.members and (component := part.members[0].product) and component != part.product:
            parts.setdefault(component, part)
    names = Names.of(parts, f"a step, group or component of {order.product.name}", session.findings)
    names.resolve(record, "Only")
    return parts.get(record["Only"])


def _was_agreed(session: Session, name: object) -> bool:
    return bool(session.agreed_orders.find(name)) or any(
        key(p.part_of) == key(name) for p in session.papers if p.part_of
    )


def _is_sound(session: Session, lot: Record, whole: Record, structure: StructureReader) -> bool:
    findings = session.findings
    product = whole["Product"]
    errors = findings.errors
    if lot["Product"] != product:
        findings.error(lot.at("Product"), f"A lot is made as its order is, which is as {product}. Clear this.")
    elif lot.is_blank("Quantity"):
        findings.error(lot.at("Quantity"), "A lot needs a Quantity: how many of its order's units it takes.")
    elif lot["After step"] and lot["Only"]:
        findings.error(lot.at("After step"), "A part that is made again begins at its start. Clear this, or Only.")
    elif lot["After step"]:
        structure.readers[product].resolve_step(lot, "After step")
        steps = [part.name for part in top_sequence(structure.products[product].top) if part.kind == "step"]
        if "After step" not in lot.bad and lot["After step"] not in steps:
            advice = "Clear this, and the lot is made from the start."
            if steps:
                advice = f"Name {listed(steps, 'or')}."
            message = f"{quoted(lot['After step'])} is inside a group, where a lot cannot part from its order. {advice}"
            findings.error(lot.at("After step"), message)
    return findings.errors == errors and not lot.bad

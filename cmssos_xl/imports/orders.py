"""Merges sales orders. Only what is known to be open, and is not delivered yet, is planned."""

from collections import defaultdict

from ..findings import listed
from ..text import key
from ..workbook.cells.values import YES
from . import tables
from .lines import Line, grouped
from .merging import Merger, SheetRow
from .order_names import as_order_line, name_lines
from .recognise import Layout
from .synonyms import spelling, synonyms_of
from .vocabulary import size_of

PROGRESS = (tables.DELIVERED_QUANTITY, tables.OPEN_QUANTITY, tables.DELIVERED_SHARE)
NOTES = {
    "split": "Lines of one order, each now an order of its own: {}.",
    "no quantity": "With no Quantity, so planned as 1: {}.",
    "part delivered": "Planned without what is delivered already: {}.",
    "delivered": "Skipped, as nothing of them is left to deliver: {}.",
    "enquiry": "Not firm, so taken as enquiries: {}.",
    "closed": "Closed in the file, but left in Orders: {}. Each is an enquiry now, and in no plan. Delete their rows.",
    "closed under way": "Closed in the file, but left in Orders: {}. Report their last runs, and Archive them.",
    "archived": "Skipped, as they are among the delivered orders: {}.",
}


def merge_orders(merger: Merger, layout: Layout, lines: list[Line], notes: list[str]) -> None:
    """Merge a file's orders into the workbook."""
    archived = set(map(key, merger.inputs.archived or ()))
    said: dict[str, list[str | None]] = defaultdict(list)
    names = name_lines(merger, layout, lines)
    _doubt_shares(merger, layout, lines)
    for line in lines:
        name = names.get(line.place.row)
        row = merger["Orders"].find(Order=name)
        if name and key(name) in archived and not row:
            said["archived"] += [name] * line.is_wanted
            continue
        if name and line.is_wanted:
            for remark in _count_what_is_left(merger, layout, line, name):
                said[remark].append(name)
        if line.is_wanted:
            _merge_open(merger, line, name, row)
            said["split"] += [name] * (not row and name != line.text("Order"))
            said["no quantity"] += [name] * (not row and "Quantity" not in line.values)
            said["enquiry"] += [name] * (line.state == "enquiry" and key(name) not in merger.started_steps)
        elif row and line.state in ("delivered", "cancelled"):
            said[_close(merger, line, row)].append(name)
        elif row:
            row.line = line  # It is only filtered out, and not missing.
    notes += [text.format(listed(filter(None, said[kind]), most=6)) for kind, text in NOTES.items() if said[kind]]
    if len({line.values["Priority"] for line in lines if "Priority" in line.values}) > 1:
        notes.append(
            "Here a higher Priority is more urgent. If your program counts the other way, leave that column out."
        )


def missing_orders(merger: Merger) -> list[str]:
    """Return the open orders that no file has. Lots and enquiries are the planner's own."""
    rows = merger["Orders"].rows.values()
    return [row.text("Order") for row in rows if not (row.line or row.text("Part of") or _is_enquiry(row))]


def _count_what_is_left(merger: Merger, layout: Layout, line: Line, name: str) -> list[str]:
    """Give the line its Quantity in pieces, less what was delivered before we began: the plan knows of the rest."""
    known = merger.memory.lines.get(name)
    size = line.values.get(tables.UNIT_SIZE, 1.0)
    if tables.UNIT in line.cells and tables.UNIT_SIZE not in line.values:
        size = size_of(layout, line.at(tables.UNIT), line.text("Product"))
    if "Price" in line.values:
        line.values["Price"] *= (1 - line.values.get(tables.DISCOUNT, 0.0)) / size
    delivered = size * _delivered(line)
    identity = as_order_line(line)
    if "Quantity" in line.values and size * line.values["Quantity"] <= delivered + 1e-9:
        line.is_wanted = False
        line.state = "delivered" if delivered else "cancelled"
        return [] if merger["Orders"].find(Order=name) else ["delivered"]
    if merger.started_steps.get(key(name)) and _has_only_what_is_open(layout):
        line.values.pop("Quantity", None)  # The plan knows of what has been delivered since.
        return []
    if merger.started_steps.get(key(name)) or (known and line.cells.keys().isdisjoint(PROGRESS)):
        delivered = known.delivered if known else 0.0
    merger.memory.lines[name] = identity._replace(
        number=identity.number or (known.number if known else ""), delivered=delivered
    )
    if "Quantity" in line.values:
        line.values["Quantity"] = size * line.values["Quantity"] - delivered
    return ["part delivered"] if delivered else []


def _has_only_what_is_open(layout: Layout) -> bool:
    title = spelling(layout.header("Quantity").value) if "Quantity" in layout.columns else ""
    meanings = (column.name for _, column, _ in synonyms_of("Orders").get(title, ()))
    return title == spelling(tables.OPEN_QUANTITY) or tables.OPEN_QUANTITY in meanings


def _delivered(line: Line) -> float:
    """Return how much of a line is delivered, in its own unit."""
    values = line.values
    ordered = values.get("Quantity", 0.0)
    if tables.OPEN_QUANTITY in values:
        return float(max(0.0, ordered - values[tables.OPEN_QUANTITY]))
    if tables.DELIVERED_QUANTITY in line.cells:
        return float(values.get(tables.DELIVERED_QUANTITY, 0.0))
    return float(round(ordered * values.get(tables.DELIVERED_SHARE, 0.0), 0 if ordered % 1 == 0 else 6))


def _doubt_shares(merger: Merger, layout: Layout, lines: list[Line]) -> None:
    """Refuse a part delivery of an order with several lines, where the file has only ERPNext's % Delivered."""
    if layout.is_nested("Product") and layout.columns.keys() & PROGRESS == {tables.DELIVERED_SHARE}:
        for first, *others in grouped((line for line in lines if line.is_wanted), "Order").values():
            if others and 0 < first.values.get(tables.DELIVERED_SHARE, 0.0) < 1:
                message = "This does not say which lines are delivered. Export each line's delivered quantity too."
                merger.findings.error(first.at(tables.DELIVERED_SHARE), message)


def _merge_open(merger: Merger, line: Line, name: str | None, row: SheetRow | None) -> None:
    values = line.values | ({"Order": name} if name else {})
    # A quotation that was accepted here is booked, though the file may not know of it yet.
    if line.state == "enquiry" and key(name) not in merger.started_steps:
        values["Enquiry"] = "yes"
    elif line.state == "open" and row and _is_enquiry(row):
        values.setdefault("Enquiry", None)
    merger.merge("Orders", line.giving(values))


def _close(merger: Merger, line: Line, row: SheetRow) -> str:
    """Take an order that is over out of the plan, and keep its row. Return which note tells of it."""
    if line.state == "delivered" and key(row.text("Order")) in merger.started_steps:
        delivered = {"Delivered": line.values["Delivered"]} if "Delivered" in line.values else {}
        merger.merge("Orders", line.giving({"Order": row.text("Order")} | delivered))
        return "closed under way"
    merger.merge("Orders", line.giving({"Order": row.text("Order"), "Enquiry": "yes"}))
    return "closed"


def _is_enquiry(row: SheetRow) -> bool:
    return key(row.text("Enquiry")) in YES

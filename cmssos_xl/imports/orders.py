"""Merges sales orders. Several lines of one become orders of their own."""

from collections import Counter, defaultdict

from ..findings import listed
from ..text import key
from .lines import Line
from .merging import Merger
from .tables import LINE

JOINT = " / "


def merge_orders(merger: Merger, lines: list[Line], notes: list[str]) -> None:
    """Merge a file's orders into the workbook. Those that are among the delivered ones are skipped."""
    delivered = set(map(key, merger.inputs.archived or ()))
    typed = [line.text("Order") for line in lines]
    _name_lines(merger, lines, delivered)
    entries = merger["Orders"].entries
    new = [(was, line) for was, line in zip(typed, lines, strict=True) if (key(line.text("Order")),) not in entries]
    skipped = []
    for line in (line for line in lines if line.is_wanted):
        name = line.text("Order")
        if key(name) in delivered and (key(name),) not in merger["Orders"].entries:
            skipped.append(name)
        else:
            merger.merge("Orders", line)
    added = [(was, line) for was, line in new if line.is_wanted and (key(line.text("Order")),) in entries]
    if split := [line.text("Order") for was, line in added if line.text("Order") != was]:
        notes.append(f"Lines of one order, each now an order of its own: {listed(split, most=4)}.")
    if ones := [line.text("Order") for _, line in added if "Quantity" not in line.values]:
        notes.append(f"With no Quantity, so planned as 1: {listed(ones)}.")
    closed = ((line, entries.get((key(line.text("Order")),))) for line in lines if line.is_closed)
    still_open = [(line, entry) for line, entry in closed if entry and entry.line is None]
    for line, entry in still_open:
        entry.line = line
    if names := listed(entry.text("Order") for _, entry in still_open):
        notes.append(f"Closed in the file, but left in Orders: {names}. Archive or delete them.")
    if skipped:
        notes.append(f"Skipped, as they are among the delivered orders: {listed(skipped)}.")
    if len({line.values["Priority"] for line in lines if "Priority" in line.values}) > 1:
        notes.append(
            "Here a higher Priority is more urgent. If your program counts the other way, leave that column out."
        )


def missing_orders(merger: Merger) -> list[str]:
    """Return the open orders that no file has. Lots and enquiries are the planner's own."""
    entries = merger["Orders"].entries.values()
    return [
        entry.text("Order")
        for entry in entries
        if entry.line is None and not entry.text("Part of") and key(entry.text("Enquiry")) in ("", "no", "false")
    ]


def _name_lines(merger: Merger, lines: list[Line], delivered: set[str]) -> None:
    """A line keeps the name that an earlier import gave it, though its order has since gained or lost lines."""
    entries = merger["Orders"].entries
    known = delivered | {name for (name,) in entries}
    divided = {name.partition(JOINT)[0] for name in known if JOINT in name}
    by_order = defaultdict(list)
    for line in (line for line in lines if "Order" in line.values):
        by_order[key(line.values["Order"])].append(line)
    for order, siblings in by_order.items():
        whole = entries.get((order,))
        is_taken = False
        seen = Counter[str]()
        for line in siblings:
            part = line.text(LINE) or line.text("Product")
            seen[key(part)] += 1
            number = ""
            if seen[key(part)] > 1 and not line.text(LINE):
                number = f" ({seen[key(part)]})"
            name = f"{line.text('Order')}{JOINT}{part}{number}"
            is_the_known_one = whole is not None and key(whole.text("Product")) == key(line.text("Product"))
            is_alone = len(siblings) == 1 and order not in divided
            if part and (key(name) in known or is_taken or not (is_alone or is_the_known_one or order in delivered)):
                line.values["Order"] = name
            else:
                is_taken = order not in delivered

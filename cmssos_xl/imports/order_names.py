"""Gives each line of a sales order the name that it has in the workbook, for good."""

from collections import defaultdict
from itertools import count

from ..text import as_text, key
from .lines import Line, grouped
from .memory import OrderLine
from .merging import Merger, SheetRow
from .recognise import Layout
from .tables import LINE

JOINT = " / "


def name_lines(merger: Merger, layout: Layout, lines: list[Line]) -> dict[int, str]:
    """Return each line's name, by its row. The lines that are not wanted count too, so that they take no other's."""
    archived = {key(name): as_text(name) for name in merger.inputs.archived or ()}
    known = _known_lines(merger, archived)
    taken = {key(name) for of_an_order in known.values() for name in of_an_order}
    names: dict[int, str] = {}
    for sales_order, siblings in grouped((line for line in lines if "Order" in line.values), "Order").items():
        earlier = known.get(sales_order, {})
        if not earlier and sales_order in taken:  # The file uses our own name for a line.
            earlier = {siblings[0].text("Order"): OrderLine(sales_order)}
        names |= matches(siblings, earlier, {name for name in earlier if key(name) in archived})
        for line in siblings:
            name = names.get(line.place.row)
            if name and merger.started_steps.get(key(name)) and _is_another(layout, line, earlier[name]):
                del names[line.place.row]
        for line in (line for line in siblings if line.place.row not in names):
            names[line.place.row] = _new_name(line, taken, is_alone=not earlier and len(siblings) == 1)
            taken.add(key(names[line.place.row]))
    return names


def as_order_line(line: Line) -> OrderLine:
    """Return what identifies a line."""
    order, number, product, due, release = map(line.text, ("Order", LINE, "Product", "Due", "Release"))
    return OrderLine(order, number, product, due, release, line.values.get("Quantity"))


def _known_lines(merger: Merger, archived: dict[str, str]) -> dict[str, dict[str, OrderLine]]:
    """Return the workbook's orders, the archived ones too, by sales order and name."""
    remembered = {key(name): line for name, line in merger.memory.lines.items()}
    rows = dict.fromkeys(archived.values()) | {row.text("Order"): row for row in merger["Orders"].rows.values()}
    known: dict[str, dict[str, OrderLine]] = defaultdict(dict)
    for name, row in rows.items():
        line = remembered.get(key(name)) or _as_typed(merger, name, row)
        known[key(line.sales_order)][name] = line
    return known


def _as_typed(merger: Merger, name: str, row: SheetRow | None) -> OrderLine:
    """An order that no file has brought shows its line by its name, such as "SO-7 / 10", and by its cells."""
    sales_order, _, suffix = name.partition(JOINT)
    number, product = (suffix, "") if suffix.isdigit() else ("", suffix)
    if row is None:
        return OrderLine(sales_order, number, product)
    due, release, quantity = (merger["Orders"].value(row, column) for column in ("Due", "Release", "Quantity"))
    return OrderLine(sales_order, number, row.text("Product"), as_text(due or ""), as_text(release or ""), quantity)


def matches(siblings: list[Line], earlier: dict[str, OrderLine], archived: set[str]) -> dict[int, str]:
    """Pair lines with earlier ones, the most alike first."""
    pairs = []
    for line in siblings if earlier else ():
        now = as_order_line(line)
        for position, (name, was) in enumerate(earlier.items()):
            if (likeness := _likeness(now, was, is_archived=name in archived)) is not None:
                pairs.append((-likeness, name in archived, line.place.row, position, name))
    names: dict[int, str] = {}
    for _, _, row, _, name in sorted(pairs):
        if row not in names and name not in names.values():
            names[row] = name
    return names


def _likeness(now: OrderLine, was: OrderLine, *, is_archived: bool) -> int | None:
    """Return how much speaks for these being one line, or None where they cannot be."""
    same = (now.due == was.due != "", now.release == was.release != "", now.quantity == was.quantity is not None)
    likeness = 4 * same[0] + 2 * same[1] + 3 * same[2]
    if now.number and was.number:  # Call-offs may have one number.
        return 100 + likeness if key(now.number) == key(was.number) else None
    if now.product and was.product and key(now.product) != key(was.product):
        return None
    has_another_due = bool(now.due and was.due) and now.due != was.due
    if is_archived and has_another_due:
        return None  # The next call-off.
    return likeness


def _is_another(layout: Layout, line: Line, was: OrderLine) -> bool:
    """With another quantity and date and no number, a line may be the next call-off and not the one under way."""
    now = as_order_line(line)
    if (now.number and was.number) or not (now.due and was.due and now.quantity and was.quantity):
        return False
    if now.due == was.due or now.quantity == was.quantity:
        return False
    subject = f"line {now.sales_order} {now.product} {now.due}"
    said = key(layout.said(subject))
    if said not in ("same", "new"):
        text = f"{now.sales_order} is under way with another quantity and date. Is this the same line, or a new one?"
        layout.ask(line.at("Due"), subject, text, "same")
    return said == "new"


def _new_name(line: Line, taken: set[str], *, is_alone: bool) -> str:
    order = line.text("Order")
    part = line.text(LINE) or line.text("Product")
    if is_alone or not part:
        return order
    names = (f"{order}{JOINT}{part}{f' ({number})' * (number > 1)}" for number in count(1))
    return next(name for name in names if key(name) not in taken)

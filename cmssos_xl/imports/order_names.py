"""Gives each line of a sales order the name that it has in the workbook, for good."""

from collections import defaultdict
from itertools import count

from ..text import as_text, key
from .lines import Line, grouped
from .memory import OrderLine
from .merging import Merger
from .tables import LINE

JOINT = " / "


def name_lines(merger: Merger, lines: list[Line]) -> dict[int, str]:
    """Return each line's name, by its row. The lines that are not wanted count too, so that they take no other's."""
    archived = {key(name): as_text(name) for name in merger.inputs.archived or ()}
    known = _known_lines(merger, archived)
    taken = {key(name) for of_an_order in known.values() for name in of_an_order}
    names: dict[int, str] = {}
    for sales_order, siblings in grouped((line for line in lines if "Order" in line.values), "Order").items():
        earlier = known.get(sales_order, {})
        if not earlier and sales_order in taken:  # The file uses our own name for a line.
            earlier = {siblings[0].text("Order"): OrderLine(sales_order)}
        names |= _matches(siblings, earlier, {name for name in earlier if key(name) in archived})
        for line in (line for line in siblings if line.place.row not in names):
            names[line.place.row] = _new_name(line, taken, is_alone=not earlier and len(siblings) == 1)
            taken.add(key(names[line.place.row]))
    return names


def as_order_line(line: Line) -> OrderLine:
    """Return what identifies a line."""
    texts = (line.text(column) for column in ("Order", LINE, "Product", "Due", "Release"))
    return OrderLine(*texts)._replace(quantity=line.values.get("Quantity"))  # type: ignore[arg-type]


def _known_lines(merger: Merger, archived: dict[str, str]) -> dict[str, dict[str, OrderLine]]:
    """Return the workbook's orders by sales order and name. One that was typed shows its line by its name and cells."""
    orders = merger["Orders"]
    remembered = {key(name): line for name, line in merger.memory.lines.items()}
    lines = {name: OrderLine(name.partition(JOINT)[0]) for name in archived.values()}
    for row in orders.rows.values():
        name = row.text("Order")
        if key(name) not in remembered:
            product, due, release = (
                as_text(orders.value(row, column) or "") for column in ("Product", "Due", "Release")
            )
            lines[name] = OrderLine(name.partition(JOINT)[0], "", product, due, release, orders.value(row, "Quantity"))
        else:
            lines[name] = remembered[key(name)]
    known: dict[str, dict[str, OrderLine]] = defaultdict(dict)
    for name, line in lines.items():
        suffix = name.partition(JOINT)[2]
        line = remembered.get(key(name)) or line._replace(
            number=suffix if suffix.isdigit() else "", product=line.product or ("" if suffix.isdigit() else suffix)
        )
        known[key(line.sales_order)][name] = line
    return known


def _matches(siblings: list[Line], earlier: dict[str, OrderLine], archived: set[str]) -> dict[int, str]:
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
    if now.number and was.number:
        return 100 if key(now.number) == key(was.number) else None
    if now.product and was.product and key(now.product) != key(was.product):
        return None
    has_another_due = bool(now.due and was.due) and now.due != was.due
    if is_archived and has_another_due:
        return None  # The next call-off.
    same = (now.due == was.due != "", now.release == was.release != "", now.quantity == was.quantity is not None)
    return 4 * same[0] + 2 * same[1] + 3 * same[2]


def _new_name(line: Line, taken: set[str], *, is_alone: bool) -> str:
    order = line.text("Order")
    part = line.text(LINE) or line.text("Product")
    if is_alone or not part:
        return order
    names = (f"{order}{JOINT}{part}{f' ({number})' * (number > 1)}" for number in count(1))
    return next(name for name in names if key(name) not in taken)

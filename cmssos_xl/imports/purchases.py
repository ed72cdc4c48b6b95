"""Merges purchase orders. A line keeps its row for what is still to come, and each part that has come gets another."""

from datetime import datetime, time
from itertools import count

from ..findings import listed
from ..text import key
from . import tables
from .lines import OVER, Line, grouped
from .materials import merge_material
from .memory import OrderLine
from .merging import Merger, SheetRow
from .order_names import as_order_line, matches
from .recognise import Layout


def merge_purchases(merger: Merger, _: Layout, lines: list[Line], notes: list[str]) -> None:
    """Merge a file's purchases. What had been received before the first import is in stock, and is left out."""
    by_material = grouped((line for line in lines if "Material" in line.values), "Material")
    listed_here = set()
    for material, its_lines in by_material.items():
        for siblings in grouped(its_lines, "Reference").values():
            for line, reference in zip(siblings, _references(merger, siblings), strict=True):
                listed_here.add((material, reference))
                _merge_line(merger, line, reference)
    if drafts := [line.text("Reference") for line in lines if line.state == "enquiry"]:
        notes.append(f"Not ordered yet or on hold, so left out: {listed(dict.fromkeys(drafts))}.")
    missing = [
        f"{reference} ({row.text('Material')})"
        for material, references in merger.memory.purchases.items()
        for reference in references
        if (material, reference) not in listed_here
        and (row := merger["Purchases"].find(Material=material, Reference=reference))
        and _is_to_come(merger, row)
    ]
    if missing:
        advice = "Correct the Arrives of any that has come, and delete any that is cancelled."
        notes.append(f"Not in the file, and left in Purchases: {listed(missing, most=20)}. {advice}")


def _references(merger: Merger, siblings: list[Line]) -> list[str]:
    """Return the Reference of each line of one purchase order and material. Without a number, it is a date."""
    material, order = siblings[0].text("Material"), siblings[0].text("Reference")
    remembered = merger.memory.purchases.get(key(material), {})
    earlier = {name: was for name, was in remembered.items() if key(was.sales_order) == key(order)}
    rows = {name: merger["Purchases"].find(Material=material, Reference=name) for name in earlier}
    over = {name for name, row in rows.items() if not (order or (row and _is_to_come(merger, row)))}
    names = matches(list(map(_as_sold, siblings)), earlier, over)
    taken = set(map(key, remembered))
    for line in (line for line in siblings if line.place.row not in names):
        candidates = (f"{order or line.text('Arrives')[:10]}{f'/{number}' * (number > 1)}" for number in count(1))
        names[line.place.row] = next(name for name in candidates if key(name) not in taken)
        taken.add(key(names[line.place.row]))
    return [names[line.place.row] for line in siblings]


def _as_sold(line: Line) -> Line:
    """Return the line as its supplier's sales order has it, so that it is known again as those are."""
    names = {"Reference": "Order", "Arrives": "Due", "Quantity": "Quantity", tables.LINE: tables.LINE}
    return line.giving({theirs: line.values[ours] for ours, theirs in names.items() if ours in line.values})


def _merge_line(merger: Merger, line: Line, reference: str) -> None:
    material = line.text("Material")
    name = {"Material": material, "Reference": reference}
    known = merger["Purchases"].find(**name)
    earlier = merger.memory.purchases.get(key(material), {}).get(reference, OrderLine(""))
    ordered, received = line.values.get("Quantity", 0.0), line.values.get(tables.RECEIVED, earlier.delivered)
    has_come = line.state == "delivered" or 0 < ordered <= received
    is_off = line.state in ("cancelled", "enquiry")
    is_filtered_out = not line.is_wanted and line.state not in OVER
    if is_filtered_out or (not known and (has_come or is_off)):
        return

    newly = received - earlier.delivered if known else 0.0
    if known and has_come:
        # It may have been closed short. Its row then stays with what last came.
        is_short = tables.RECEIVED in line.values and 0 < received < ordered
        amounts = _amounts(merger, line, max(0.0, newly)) if is_short else {}
        merger.merge("Purchases", line.giving(name | amounts | {"Arrives": _arrived(merger, known)}))
        received = earlier.delivered
    else:
        if known and newly > 0:
            part = {"Reference": f"{reference} up to {received:g}", "Arrives": _arrived(merger, known)}
            merger.merge("Purchases", line.giving(line.values | part | _amounts(merger, line, newly)))
        left = {"Quantity": 0.0} if is_off else line.values | _amounts(merger, line, ordered - received)
        merger.merge("Purchases", line.giving(left | name))
    remembered = merger.memory.purchases.setdefault(key(material), {})
    remembered[reference] = as_order_line(_as_sold(line))._replace(delivered=received)


def _amounts(merger: Merger, line: Line, quantity: float) -> dict[str, object]:
    """Return the Quantity and Cost of so many of the line's units, as far as the line states them."""
    ordered = line.values.get("Quantity")
    each = line.values["Cost"] / ordered if "Cost" in line.values and ordered else line.values.get(tables.UNIT_PRICE)
    size = merge_material(merger, line, line.text("Material"), None, each)
    amounts: dict[str, object] = {"Quantity": size * quantity} if ordered else {}
    return amounts | ({} if each is None else {"Cost": each * quantity})


def _is_to_come(merger: Merger, row: SheetRow) -> bool:
    return bool(merger["Purchases"].value(row, "Quantity")) and _day(merger, row) > merger.today


def _day(merger: Merger, row: SheetRow) -> float:
    arrives, calendar = merger["Purchases"].value(row, "Arrives"), merger.context.calendar
    if calendar and isinstance(arrives, datetime):
        return calendar.network.worked_by(calendar.to_days(arrives))
    return arrives if isinstance(arrives, float) else 0.0


def _arrived(merger: Merger, row: SheetRow) -> object:
    """What a file has as received came by the last working day, so that a count of Today has it, and only once."""
    last, calendar = merger.today - 1, merger.context.calendar
    if _day(merger, row) <= last:
        return merger["Purchases"].value(row, "Arrives")
    if calendar is None:
        return last
    return datetime.combine(calendar.to_moment(calendar.network.moment(last, ending=False)), time.min)

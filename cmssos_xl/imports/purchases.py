"""Merges purchase orders. A line has a row for each part that has come, and then one for what is still to come."""

import math
from collections import defaultdict
from datetime import datetime, time
from itertools import count

from ..findings import listed
from ..text import key
from . import tables
from .lines import OVER, Line, grouped
from .materials import merge_material
from .memory import PurchaseLine
from .merging import Merger, SheetRow
from .order_names import as_order_line, matches
from .recognise import Layout

NOTES = {
    "enquiry": "Not ordered yet or on hold, so left out: {}.",
    "booked": "Of the same material and quantity as a purchase that was booked here, so taken to be that: {}.",
    "overdue": "Overdue and not received, so expected on the next working day: {}.",
    "missing": "Not in the file, and left in Purchases: {}. Retype the Arrives of any that has come, or delete it.",
}
NOTHING = 1e-9


def merge_purchases(merger: Merger, _: Layout, lines: list[Line], notes: list[str]) -> None:
    """Merge a file's purchases. What had been received before the first import is in stock, and is left out."""
    purchases = _Purchases(merger)
    in_the_file = set()
    for material, its_lines in grouped((line for line in lines if "Material" in line.values), "Material").items():
        for siblings in grouped(its_lines, "Reference").values():
            for line, reference in zip(siblings, purchases.references(siblings), strict=True):
                in_the_file.add((material, reference))
                if line.is_wanted or line.state in OVER:
                    purchases.merge(line, reference)
    said = purchases.said
    said["enquiry"] = [line.text("Reference") for line in lines if line.state == "enquiry"]
    for material, remembered in merger.memory.purchases.items():
        for reference in remembered:
            if (material, reference) not in in_the_file and (row := purchases.row_to_come(material, reference)):
                said["missing"].append(f"{row.text('Reference')} ({row.text('Material')})")
    notes += [text.format(listed(dict.fromkeys(said[kind]), most=20)) for kind, text in NOTES.items() if said[kind]]


class _Purchases:
    """The Purchases sheet, and what earlier imports have said of its rows."""

    def __init__(self, merger: Merger) -> None:
        self.merger = merger
        self.sheet = merger["Purchases"]
        self.said: dict[str, list[str]] = defaultdict(list)
        self._rows_before = self.sheet.grouped("Material")

    def references(self, siblings: list[Line]) -> list[str]:
        """Return the Reference of each line of one purchase order and material. Without a number, it is a date."""
        material, order = key(siblings[0].text("Material")), siblings[0].text("Reference")
        remembered = self.merger.memory.purchases.get(material, {})
        its_own = (name for name, was in remembered.items() if key(was.line.sales_order) == key(order))
        to_come_first = sorted(its_own, key=lambda name: not self.row_to_come(material, name))
        earlier = {name: remembered[name].line for name in to_come_first}
        # With another date and nothing received, a line is not one that is over, but the next call-off.
        over = {name for name in earlier if not (self._open_row if order else self.row_to_come)(material, name)}
        if any(line.values.get(tables.RECEIVED) for line in siblings):
            over = set()
        names = matches(list(map(_as_sold, siblings)), earlier, over)
        taken = set(map(key, remembered))
        for line in (line for line in siblings if line.place.row not in names):
            candidates = (f"{order or line.text('Arrives')[:10]}{f'/{number}' * (number > 1)}" for number in count(1))
            name = next(name for name in candidates if key(name) not in taken)
            if not self.sheet.find(Material=material, Reference=name) and (ours := self._booked_here(line, taken)):
                self.said["booked"].append(f"{name} as {ours}")
                name = ours
            names[line.place.row] = name
            taken.add(key(name))
        return [names[line.place.row] for line in siblings]

    def merge(self, line: Line, reference: str) -> None:
        """Bring one line's rows up to date."""
        material = line.text("Material")
        known = self.sheet.find(Material=material, Reference=reference)
        earlier = self.merger.memory.purchases.get(key(material), {}).get(reference)
        ordered, received = line.values.get("Quantity", 0.0), _received(line, earlier)
        left = ordered - received if line.state in ("open", None) else 0.0
        if not (earlier or known) and left <= NOTHING and (ordered or line.state not in ("open", None)):
            return
        before_us = earlier.line.delivered if earlier else 0.0 if known else received
        had_come = earlier.receipts if earlier else []
        receipts = _with_total(had_come, received - before_us)
        amounts = _Amounts(self.merger, line, known)
        for number in range(max(len(had_come), len(receipts)) + 1):
            name = {"Material": material, "Reference": _part_name(reference, number)}
            row = self.sheet.find(**name)
            if len(had_come) <= number < len(receipts):
                values = line.values | amounts.of(receipts[number]) | {"Arrives": self._arrived(material, row)}
            elif number == len(receipts) and (left > NOTHING or not ordered):
                values = line.values | amounts.of(left) | self._if_overdue(line, reference)
            elif row:
                values = amounts.of(receipts[number]) if number < len(receipts) else {"Quantity": 0.0}
            else:
                continue
            self.merger.merge("Purchases", line.giving(values | name))
        identity = as_order_line(_as_sold(line))._replace(delivered=before_us)
        self.merger.memory.purchases.setdefault(key(material), {})[reference] = PurchaseLine(identity, receipts)

    def row_to_come(self, material: str, reference: str) -> SheetRow | None:
        """Return the row of what a line has still to bring, unless its day is past."""
        row = self._open_row(material, reference)
        return row if row and self._day(self.sheet.value(row, "Arrives")) > self.merger.today else None

    def _open_row(self, material: str, reference: str) -> SheetRow | None:
        receipts = self.merger.memory.purchases[material][reference].receipts
        row = self.sheet.find(Material=material, Reference=_part_name(reference, len(receipts)))
        return row if row and self.sheet.value(row, "Quantity") else None

    def _booked_here(self, line: Line, taken: set[str]) -> str:
        """Return the Reference of a purchase still to come that no file has brought, and that this line seems to be."""
        for row in self._rows_before.get(key(line.text("Material")), ()) if line.is_wanted else ():
            is_imported = key(row.text("Reference")).partition(" part ")[0] in taken
            is_alike = self.sheet.value(row, "Quantity") == line.values.get("Quantity")
            if is_alike and not is_imported and self._day(self.sheet.value(row, "Arrives")) > self.merger.today:
                return row.text("Reference")
        return ""

    def _arrived(self, material: str, row: SheetRow | None) -> object:
        """Return the Arrives of a new receipt: before a count that is just as new, and not before an earlier one."""
        materials = self.merger["Materials"]
        stock = materials.find(Material=material)
        counted = stock and materials.value(stock, "Counted")
        planned = row and self.sheet.value(row, "Arrives")
        last = self.merger.today - 1
        since = -math.inf if counted is None else self._day(counted)
        if planned is not None and since <= self._day(planned) <= last:
            return planned
        return counted if since > last else self._cell(last)

    def _if_overdue(self, line: Line, reference: str) -> dict[str, object]:
        """A plan takes a purchase whose day is past to have come, but here the file says that it has not."""
        is_told = not line.cells.keys().isdisjoint((tables.RECEIVED, tables.OPEN_QUANTITY))
        if not is_told or "Arrives" not in line.values or self._day(line.values["Arrives"]) >= int(self.merger.today):
            return {}
        self.said["overdue"].append(reference)
        return {"Arrives": self._cell(self.merger.today + 1)}

    def _day(self, cell: object) -> float:
        calendar = self.merger.context.calendar
        if calendar and isinstance(cell, datetime):
            return calendar.network.worked_by(calendar.to_days(cell))
        return cell if isinstance(cell, float) else 0.0

    def _cell(self, day: float) -> object:
        if calendar := self.merger.context.calendar:
            return datetime.combine(calendar.to_moment(calendar.network.moment(day, ending=False)), time.min)
        return day


class _Amounts:
    """The Quantity and Cost of any part of a line. Without a price in the file, that of its first row holds."""

    def __init__(self, merger: Merger, line: Line, known: SheetRow | None) -> None:
        values = line.values
        self._ordered = values.get("Quantity")
        self._each = values["Cost"] / self._ordered if "Cost" in values and self._ordered else None
        if self._each is None and tables.UNIT_PRICE in values:
            net = values[tables.UNIT_PRICE] * (1 - values.get(tables.DISCOUNT, 0.0))
            self._each = net / values.get(tables.PRICED_FOR, 1.0)
        self._size = merge_material(merger, line, line.text("Material"), None, self._each)
        cost, quantity = (known and merger["Purchases"].value(known, column) for column in ("Cost", "Quantity"))
        if self._each is None and isinstance(cost, float) and isinstance(quantity, float) and quantity:
            self._each = self._size * cost / quantity

    def of(self, part: float) -> dict[str, object]:
        if not self._ordered:
            return {}
        return {"Quantity": self._size * part} | ({} if self._each is None else {"Cost": self._each * part})


def _as_sold(line: Line) -> Line:
    """Return the line as its supplier's sales order has it, so that it is known again as those are."""
    names = {"Reference": "Order", "Arrives": "Due", "Quantity": "Quantity", tables.LINE: tables.LINE}
    return line.giving({theirs: line.values[ours] for ours, theirs in names.items() if ours in line.values})


def _received(line: Line, earlier: PurchaseLine | None) -> float:
    """Return how much of a line has come in all, in its own unit."""
    ordered = line.values.get("Quantity", 0.0)
    if tables.RECEIVED in line.values:
        return float(line.values[tables.RECEIVED])
    if tables.OPEN_QUANTITY in line.values and line.state != "cancelled":
        return float(ordered - line.values[tables.OPEN_QUANTITY])
    so_far = earlier.line.delivered + sum(earlier.receipts) if earlier else 0.0
    return float(max(ordered, so_far)) if line.state == "delivered" else so_far


def _with_total(receipts: list[float], total: float) -> list[float]:
    """Return the receipts with one more, or with the last ones corrected, so that they come to the total."""
    found = []
    for part in (*receipts, math.inf):
        if total > NOTHING:
            found.append(min(part, total))
            total -= part
    return found


def _part_name(reference: str, number: int) -> str:
    return f"{reference} part {number + 1}" if number else reference

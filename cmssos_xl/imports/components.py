"""Turns bills of materials into rows of Structure. A product's bill replaces the one that it had."""

import math
import re
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter

from ..findings import listed, quoted
from ..text import key
from . import tables
from .bills import bills_in_force
from .lines import Line, grouped
from .merging import Merger, SheetRow
from .recognise import Layout
from .structure import COMPONENTS, drop, revived
from .vocabulary import size_of


def merge_bills(merger: Merger, layout: Layout, lines: list[Line], notes: list[str]) -> None:
    """Merge a file's bills. A product's components stand side by side, ahead of its steps."""
    if "Product" not in layout.columns:
        lines = _with_parents(merger, lines)
    lines = [line for line in lines if line.text(tables.LEVEL).strip(".") != "0" or line.text("Product")]
    for line in (line for line in lines if line.is_wanted and not layout.is_nested("Component")):
        for column in (column for column in ("Product", "Component") if column not in line.values):
            merger.findings.error(line.at(column), f"{column} is blank. Fill it in, or delete the row.")
    listings = _listings(lines)
    bills = bills_in_force(layout, [line for line in lines if "Product" in line.values], notes)
    components = {product: _once(merger, bill, listings) for product, bill in bills.items()}
    made = _made(merger, components)
    structure = merger["Structure"].grouped("Product")
    dropped = []
    for product, bill in bills.items():
        own = {name: alike for name, alike in components[product].items() if name in made}
        _merge_components(merger, layout, list(own.values()), structure[product])
        dropped += _drop_components(merger, structure[product], set(own), bill[0])
    if names := list(filter(None, dropped)):
        notes.append(f"No longer in its bill, so gone: {listed(names)}.")
    bought = [alike for bill in components.values() for name, alike in bill.items() if name not in made]
    if stock := dict.fromkeys(alike[0].text("Component") for alike in bought):
        advice = "If one is made, import its routing, and then this file again."
        notes.append(f"Taken to be in stock, having neither steps nor offers: {listed(stock, most=20)}. {advice}")


def _with_parents(merger: Merger, lines: list[Line]) -> list[Line]:
    """In an indented bill, a row belongs to the last one above it with a lower Level: 2, ..2, or 1.1 in an outline."""
    is_outline = any(re.fullmatch(r"\d+(\.\d+)*\.[1-9]\d*", line.text(tables.LEVEL)) for line in lines)
    above: list[tuple[float, Line]] = []
    found = []
    for line in lines:
        numbers = re.findall(r"\d+", line.text(tables.LEVEL))
        if not numbers:
            merger.findings.error(line.at(tables.LEVEL), "Level must be a number, such as 0 for the product itself.")
            continue
        level = len(numbers) - (numbers == ["0"]) if is_outline else int(numbers[0])
        above = [(other, parent) for other, parent in above if other < level]
        if above:
            line.values["Product"] = above[-1][1].text("Component")
            found.append(line)
        above.append((level, line))
    return found


def _listings(lines: list[Line]) -> dict[int, int]:
    """Return, by row, how often its parent had been named as a component by then. Each time it is listed anew."""
    uses: dict[str, int] = defaultdict(int)
    found = {}
    is_indented = any(tables.LEVEL in line.cells for line in lines)
    previous = None
    for line in lines:
        parent = key(line.text("Product"))
        # Without levels, only a sub-assembly that is opened directly under its own row is a new listing.
        if previous and not is_indented and key(previous.text("Component")) == parent:
            uses[parent] += 1
        found[line.place.row] = uses[parent]
        uses[key(line.text("Component"))] += is_indented
        previous = line
    return found


def _once(merger: Merger, bill: list[Line], listings: dict[int, int]) -> dict[str, list[Line]]:
    """Return a product's lines by component, from its first listing. A later one must say the same."""
    by_listing = defaultdict(list)
    for line in (line for line in bill if "Component" in line.values and line.values.get("Pieces") != 0):
        by_listing[listings[line.place.row]].append(line)
    first, *others = [grouped(lines, "Component") for lines in by_listing.values()] or [{}]
    for name, alike in (pair for other in others for pair in other.items()):
        counts = (sum(line.values.get("Pieces", 1.0) for line in lines) for lines in (alike, first.get(name, [])))
        if not math.isclose(*counts):
            row = first.get(name, next(iter(first.values())))[0].place.row
            product, component = alike[0].text("Product"), alike[0].text("Component")
            what = f"{product} is listed in row {row} too, with another number of {component}"
            merger.findings.error(alike[0].at("Pieces"), f"{what}. Give the number for one of it, the same each time.")
    return first


def _made(merger: Merger, components: dict[str, dict[str, list[Line]]]) -> set[str]:
    """Return the keys of all that has steps or offers, or a component that has."""
    made = merger["Structure"].names("Product") | merger["Offers"].names("Operation")
    try:
        for product in TopologicalSorter(components).static_order():
            if not made.isdisjoint(components.get(product, ())):
                made.add(product)
    except CycleError as error:
        line = next(iter(components[error.args[1][0]].values()))[0]
        merger.findings.error(line.at("Product"), f"{line.text('Product')} is inside itself. Mend its components.")
    return made


def _merge_components(merger: Merger, layout: Layout, components: list[list[Line]], rows: list[SheetRow]) -> None:
    if not components:
        return
    first = components[0][0]
    name = {"Product": first.text("Product")}
    steps = [row for row in rows if not row.text("Inside") and key(row.text("Step")) != key(COMPONENTS)]
    if not any("Sequence" in row.values for row in steps):
        for number, row in enumerate(steps, 1):
            merger.merge("Structure", first.giving(name | {"Step": row.text("Step"), "Sequence": 10.0 * number}))
    lowest = min([1.0, *(merger["Structure"].value(row, "Sequence") or 0.0 for row in steps)])
    merger.merge("Structure", first.giving(name | {"Step": COMPONENTS, "Type": "parallel"}, Sequence=lowest - 1))
    for alike in components:
        component = alike[0].text("Component")
        if key(component) in (key(row.text("Step")) for row in steps):
            merger.findings.error(
                alike[0].at("Component"), f"{name['Product']} already has a step {quoted(component)}. Rename one."
            )
        known = merger["Structure"].find(**name, Step=component)
        pieces = sum(_pieces(layout, line) for line in alike)
        for line in alike:
            merger.merge(
                "Structure",
                line.giving(name | {"Step": component, "Inside": COMPONENTS, "Pieces": pieces} | revived(known)),
            )


def _pieces(layout: Layout, line: Line) -> float:
    """Return how many pieces of the component one piece of its product needs, with those that are scrapped."""
    size = line.values.get(tables.UNIT_SIZE) or size_of(
        layout, line.cells.get(tables.UNIT, line.place._replace(value=None)), line.text("Component")
    )
    return size * line.values.get("Pieces", 1.0) / _made_by(layout, line) / max(1e-6, 1 - line.values.get("Scrap", 0.0))


def _made_by(layout: Layout, line: Line) -> float:
    makes = line.values.get(tables.MAKES, 1.0)
    if tables.MAKES_UNIT in line.values:
        makes *= size_of(layout, line.at(tables.MAKES_UNIT), line.text("Product"))
    return float(makes)


def _drop_components(merger: Merger, rows: list[SheetRow], kept: set[str], cause: Line) -> list[str]:
    members = [row for row in rows if key(row.text("Inside")) == key(COMPONENTS)]
    dropped = [drop(merger, row, cause) for row in members if key(row.text("Step")) not in kept]
    if members and not kept and all(row.number in merger["Structure"].removed for row in members):
        for group in (row for row in rows if key(row.text("Step")) == key(COMPONENTS)):
            merger["Structure"].remove(group)
    return dropped

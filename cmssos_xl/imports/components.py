"""Turns bills of materials into rows of Structure. A product's bill replaces the one that it had."""

import math
import re
from collections import Counter, defaultdict
from graphlib import CycleError, TopologicalSorter

from ..findings import listed, quoted
from ..text import key
from . import tables
from .bills import bills_in_force
from .lines import Line, grouped
from .materials import merge_uses
from .merging import Merger, SheetRow
from .recognise import Layout
from .structure import COMPONENTS, drop, is_sub_assembly, revived, sequence_of
from .vocabulary import size_of


def merge_bills(merger: Merger, layout: Layout, lines: list[Line], notes: list[str]) -> None:
    """Merge a file's bills. A product's components stand side by side, ahead of its steps."""
    if "Product" not in layout.columns:
        _give_parents(merger, layout, lines)
    tops = {line.place.row for line in lines if _is_a_top(layout, line)}
    for line in (line for line in lines if line.place.row in tops):
        line.values.pop("Product", None)
    listings = _listings(lines)
    lines = [line for line in lines if line.place.row not in tops]
    for line in (line for line in lines if line.is_wanted and not layout.is_nested("Component")):
        for column in (column for column in ("Product", "Component") if column not in line.values):
            merger.findings.error(line.at(column), f"{column} is blank. Fill it in, or delete the row.")
    bills = bills_in_force(layout, [line for line in lines if "Product" in line.values], notes)
    uses = Counter(key(line.text("Component")) for line in lines)
    components = {product: _listed_once(merger, bill, listings, uses[product]) for product, bill in bills.items()}
    made = _made(merger, components)
    structure = merger["Structure"].grouped("Product")
    products = set(structure)
    dropped = []
    for product, bill in bills.items():
        own = {name: alike for name, alike in components[product].items() if name in made}
        parts = [row for row in structure[product] if _is_a_component(row, products)]
        _merge_components(merger, layout, list(own.values()), structure[product], parts)
        dropped += _drop_components(merger, structure[product], parts, set(own), bill[0])
    if names := list(filter(None, dropped)):
        notes.append(f"No longer in its bill, so gone: {listed(names)}.")
    uncounted = (line for bill in bills.values() for line in bill if "Pieces" not in line.values)
    if names := [line.text("Component") for line in uncounted if key(line.text("Component")) in made]:
        notes.append(f"With no quantity, so taken once: {listed(dict.fromkeys(names))}.")
    bought: dict[str, None] = {}
    for product in (product for product in bills if product in made):
        lines_bought = [line for name, alike in components[product].items() if name not in made for line in alike]
        needs = [(line, _per_piece(layout, line)) for line in lines_bought]
        first = bills[product][0]
        merge_uses(merger, first.text("Product"), needs, first)
        bought |= dict.fromkeys(line.text("Component") for line in lines_bought)
    advice = "If one is made, import its routing, and then this file again."
    if bought:
        notes.append(
            f"Bought, having neither steps nor offers, and so in Materials: {listed(bought, most=20)}. {advice}"
        )
    unused = (bill[0].text("Product") for product, bill in bills.items() if product not in made)
    if names := list(unused):
        notes.append(f"Left out the bill of what has no steps: {listed(names, most=20)}. {advice}")


def _give_parents(merger: Merger, layout: Layout, lines: list[Line]) -> None:
    """In an indented bill, a row belongs to the last one above it with a lower Level: 2, ..2, or 1.1 in an outline."""
    is_outline = any(re.fullmatch(r"\d+(\.\d+)*\.[1-9]\d*", line.text(tables.LEVEL)) for line in lines)
    above: list[tuple[float, Line]] = []
    tops = []
    for line in lines:
        numbers = re.findall(r"\d+", line.text(tables.LEVEL))
        if not numbers:
            merger.findings.error(line.at(tables.LEVEL), "Level must be a number, such as 0 for the product itself.")
            continue
        level = len(numbers) - (numbers == ["0"]) if is_outline else int(numbers[0])
        above = [(other, parent) for other, parent in above if other < level]
        if above:
            line.values["Product"] = above[-1][1].text("Component")
        elif level:
            tops.append(line)
        above.append((level, line))
    parents = {line.text("Product") for line in lines}
    if any(top.values.get("Pieces", 1) != 1 or top.text("Component") not in parents for top in tops):
        _give_a_product(layout, tops)


def _give_a_product(layout: Layout, tops: list[Line]) -> None:
    """The bill of one product may begin with its components, and leave the product to its title."""
    names = listed(top.text("Component") for top in tops)
    subject = f"product of {names}"
    if product := layout.said(subject):
        for top in tops:
            top.values["Product"] = product
    else:
        layout.ask(tops[0].at(tables.LEVEL), subject, f"No row has Level 0. Which product is made of {names}?", "Stool")


def _is_a_top(layout: Layout, line: Line) -> bool:
    """Say whether a row of an indented bill only names the product whose components follow."""
    if "Product" not in layout.columns:
        return "Product" not in line.values
    parent = layout.file.grid.rows[line.place.row].get(layout.columns["Product"], line.text("Component"))
    return line.text(tables.LEVEL).strip(".") == "0" and key(parent) == key(line.text("Component"))


def _listings(lines: list[Line]) -> dict[int, int]:
    """Return, by row, how often its parent has been named as a component above it.

    An indented bill repeats a sub-assembly's rows at each use, and this number tells those listings apart.
    """
    uses: Counter[str] = Counter()
    found = {}
    for line in lines:
        found[line.place.row] = uses[key(line.text("Product"))]
        uses[key(line.text("Component"))] += 1
    return found


def _listed_once(merger: Merger, bill: list[Line], listings: dict[int, int], uses: int) -> dict[str, list[Line]]:
    """Return a product's lines by component, from its first listing. A later one must say the same."""
    by_listing = defaultdict(list)
    for line in (line for line in bill if "Component" in line.values and line.values.get("Pieces") != 0):
        by_listing[listings[line.place.row]].append(line)
    first, *later = [grouped(lines, "Component") for lines in by_listing.values()] or [{}]
    others = []
    for listing in later:
        if first.keys().isdisjoint(listing):  # The rows of one bill need not stand together.
            first |= listing
        else:
            others.append(listing)
    if not others and all(len(a) == uses and len({line.text("Pieces") for line in a}) == 1 for a in first.values()):
        return {name: alike[:1] for name, alike in first.items()}  # It is listed for each use, and then was sorted.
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
    rows = merger["Structure"].rows.values()
    work = {key(row.text("Step")) for row in rows if "Days" in row.values and not row.text("Inside")}
    # A component that is merely named like a step, such as Glue, is bought.
    made = merger["Structure"].names("Product") | (merger["Offers"].names("Operation") - work)
    try:
        for product in TopologicalSorter(components).static_order():
            if not made.isdisjoint(components.get(product, ())):
                made.add(product)
    except CycleError as error:
        line = next(iter(components[error.args[1][0]].values()))[0]
        merger.findings.error(line.at("Product"), f"{line.text('Product')} is inside itself. Mend its components.")
    return made


def _is_a_component(row: SheetRow, products: set[str]) -> bool:
    """Say whether a row is in the group Components, or is a sub-assembly that was typed among the steps."""
    if row.text("Inside"):
        return key(row.text("Inside")) == key(COMPONENTS)
    return is_sub_assembly(row, products) and not row.text("Operation")


def _merge_components(
    merger: Merger, layout: Layout, components: list[list[Line]], rows: list[SheetRow], parts: list[SheetRow]
) -> None:
    if not components:
        return
    first = components[0][0]
    name = {"Product": first.text("Product")}
    steps = [row for row in rows if not row.text("Inside") and key(row.text("Step")) != key(COMPONENTS)]
    steps = [row for row in steps if row not in parts]
    if not any("Sequence" in row.values for row in steps):
        for number, row in enumerate(steps, 1):
            merger.merge("Structure", first.giving(name | {"Step": row.text("Step"), "Sequence": 10.0 * number}))
    lowest = min([1.0, *(sequence_of(merger, row) or 0.0 for row in steps)])
    merger.merge("Structure", first.giving(name | {"Step": COMPONENTS, "Type": "parallel"}, Sequence=lowest - 1))
    for alike in components:
        component = alike[0].text("Component")
        if key(component) in (key(row.text("Step")) for row in steps):
            merger.findings.error(
                alike[0].at("Component"), f"{name['Product']} already has a step {quoted(component)}. Rename one."
            )
        known = merger["Structure"].find(**name, Step=component)
        values = name | {"Step": component, "Inside": COMPONENTS} | revived(known)
        if known and not known.text("Inside"):
            values["Sequence"] = None
        pieces = sum(_pieces(layout, line) for line in alike)
        for line in alike:
            merger.merge("Structure", line.giving(values | {"Pieces": pieces}))


def _pieces(layout: Layout, line: Line) -> float:
    """Return how many pieces of the component one piece of its product needs, with those that are scrapped."""
    size = line.values.get(tables.UNIT_SIZE) or size_of(
        layout, line.cells.get(tables.UNIT, line.place._replace(value=None)), line.text("Component")
    )
    return size * _per_piece(layout, line)


def _per_piece(layout: Layout, line: Line) -> float:
    """Return how much of the component one piece of its product needs, with scrap, in the line's own unit."""
    return line.values.get("Pieces", 1.0) / _made_by(layout, line) / max(1e-6, 1 - line.values.get("Scrap", 0.0))


def _made_by(layout: Layout, line: Line) -> float:
    makes = line.values.get(tables.MAKES, 1.0)
    if tables.MAKES_UNIT in line.values:
        makes *= size_of(layout, line.at(tables.MAKES_UNIT), line.text("Product"))
    return float(makes)


def _drop_components(
    merger: Merger, rows: list[SheetRow], members: list[SheetRow], kept: set[str], cause: Line
) -> list[str]:
    dropped = [drop(merger, row, cause) for row in members if key(row.text("Step")) not in kept]
    if members and not kept and all(row.number in merger["Structure"].removed for row in members):
        for group in (row for row in rows if key(row.text("Step")) == key(COMPONENTS)):
            merger["Structure"].remove(group)
    return dropped

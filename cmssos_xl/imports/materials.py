"""Merges what is bought: a bill's bought components, and a stock list."""

import math
from collections import defaultdict
from collections.abc import Mapping

from ..findings import listed, quoted
from ..text import key
from ..workbook.schema import DROPPED
from . import tables
from .lines import Line, grouped
from .merging import Merger, SheetRow
from .recognise import Layout
from .structure import COMPONENTS, in_sequence
from .synonyms import spelling
from .vocabulary import SIZES

PIECES = "pcs"


def merge_uses(merger: Merger, product: str, needs: list[tuple[Line, float]], cause: Line) -> None:
    """Merge one bill's bought components, each with how much of it a piece takes, in its line's unit."""
    uses = merger["Uses"]
    rows = {key(row.text("Material")): row for row in uses.rows.values() if key(row.text("Product")) == key(product)}
    products = merger["Structure"].grouped("Product")
    step = _taking_step(products[key(product)], merger)
    totals = defaultdict[str, float](float)
    for line, quantity in needs:
        material = line.text("Component")
        size = merge_material(merger, line, material, line.values.get("Cost"))
        totals[key(material)] += size * quantity
        known = rows.get(key(material))
        if known and step and not known.text("Step"):
            uses.rekey(known, {"Step": step})
        taker = known.text("Step") if known else step
        pieces = 1.0 if taker else _pieces_of_the_first_step(merger, products, key(product))
        values = {"Product": product, "Material": material, "Quantity": totals[key(material)] / pieces}
        merger.merge("Uses", Line(needs[0][0].place, values | ({"Step": taker} if taker else {}), line.cells))
    for gone in rows.keys() & set(merger.memory.uses.pop(key(product), ())) - totals.keys():
        uses.changes.append(f"{product} no longer takes {rows[gone].text('Material')}")
        uses.remove(rows[gone])
        merger.count(cause, "changed")
    if totals:
        merger.memory.uses[key(product)] = list(totals)


def follow_the_steps(merger: Merger, cause: Line) -> None:
    """Give a bill's materials to another step, where theirs has gone, or components now come first."""
    products = merger["Structure"].grouped("Product") if merger.memory.uses else {}
    for row in list(merger["Uses"].rows.values()) if products else ():
        product, step = key(row.text("Product")), key(row.text("Step"))
        is_imported = key(row.text("Material")) in merger.memory.uses.get(product, ())
        steps = (key(other.text("Step")) for other in products[product] if key(other.text("Type")) != DROPPED)
        if not is_imported or step in steps:
            continue
        taker = _taking_step(products[product], merger)
        if key(taker or "") != step:
            pieces = _pieces_of_the_first_step(merger, products, product)
            quantity = merger["Uses"].value(row, "Quantity") * (1.0 if step else pieces) / (1.0 if taker else pieces)
            merger["Uses"].rekey(row, {"Step": taker, "Quantity": quantity})
            merger.count(cause, "changed")


def _taking_step(rows: list[SheetRow], merger: Merger) -> str | None:
    """Return the step that takes a product's materials, where its first step is one of a component's."""
    if not any(key(row.text("Step")) == key(COMPONENTS) for row in rows):
        return None
    own = (row for row in in_sequence(merger, rows) if not (row.text("Inside") or row.text("Type")))
    return next((row.text("Step") for row in own), None)


def _pieces_of_the_first_step(merger: Merger, products: Mapping[str, list[SheetRow]], product: str) -> float:
    """Return how many pieces the first step makes for one of a product.

    A kit has no step of its own, so the first step of its first component takes its materials.
    """
    pieces = 1.0
    for _ in products:  # However the components are typed, this ends.
        first = next((row for row in products.get(product, ()) if key(row.text("Inside")) == key(COMPONENTS)), None)
        if first is None:
            break
        pieces *= merger["Structure"].value(first, "Pieces") or 1.0
        product = key(first.text("Step"))
    return pieces


def merge_stock(merger: Merger, _: Layout, lines: list[Line], notes: list[str]) -> None:
    """Merge a list of materials. One that lies in several places has their sum, as counted today."""
    wanted = (line for line in lines if line.is_wanted and line.values.get(tables.ACTIVE) != "no")
    summed = []
    for first, *others in grouped((_in_pieces(merger, line) for line in wanted), "Material").values():
        values = dict(first.values)
        known = merger["Materials"].find(Material=first.text("Material"))
        if counts := [line.values["In stock"] for line in (first, *others) if "In stock" in line.values]:
            values["In stock"] = math.fsum(counts)
            # The same figure again is no new count. As one, it would bring back all that has been used since.
            if not known or merger["Materials"].value(known, "In stock") != values["In stock"]:
                values.setdefault("Counted", None)
        _doubt_the_unit(merger, first, first.text("Material"))
        for line in others:
            _doubt_the_unit(merger, line, first.text("Material"), first)
        if known and known.text("Unit"):
            values.pop(tables.UNIT, None)
        merger.merge("Materials", first.giving(values))
        summed += [first.text("Material")] * bool(counts[1:])
        for line in others:
            merger.count(line, merger.effects[first.place.sheet, first.place.row])
    if summed:
        notes.append(f"On several rows, so their stock is added up: {listed(summed)}.")


def _in_pieces(merger: Merger, line: Line) -> Line:
    """Return a line of stock with Dozens and the like as pieces, unless Materials counts in those too."""
    size = SIZES.get(spelling(line.text(tables.UNIT)), 1.0)
    known = merger["Materials"].find(Material=line.text("Material"))
    if size == 1 or (known and SIZES.get(spelling(known.text("Unit"))) == size):
        return line
    factors = {"In stock": size, "Pack": size, "Cost": 1 / size}
    scaled = {name: line.values[name] * factor for name, factor in factors.items() if name in line.values}
    return line.giving(line.values | scaled | {tables.UNIT: PIECES})


def merge_material(merger: Merger, line: Line, name: str, cost: float | None, first_cost: float | None = None) -> float:
    """Make sure of a material's row, and return how many of its units one of the line's is."""
    unit = spelling(line.text(tables.UNIT))
    size = float(line.values.get(tables.UNIT_SIZE) or SIZES.get(unit, 1.0))
    defaults: dict[str, object] = {"Supplier": line.values.get("Supplier"), "Cost": first_cost and first_cost / size}
    if size == 1:
        _doubt_the_unit(merger, line, name)
    values: dict[str, object] = {"Material": name} | ({} if cost is None else {"Cost": cost / size})
    known = merger["Materials"].find(Material=name)
    if unit and (size == 1 or unit in SIZES) and not (known and known.text("Unit")):
        values["Unit"] = PIECES if unit in SIZES else line.values[tables.UNIT]
    merger.merge("Materials", line.giving(values, **defaults))
    return size


def _doubt_the_unit(merger: Merger, line: Line, name: str, earlier: Line | None = None) -> None:
    """Refuse a line whose unit is not that of the material's row, or else of an earlier line that it adds to."""
    known = merger["Materials"].find(Material=name)
    ours, where = known.text("Unit") if known else "", "Materials"
    if earlier and not ours:
        ours, where = earlier.text(tables.UNIT), f"row {earlier.place.row}"
    theirs = line.text(tables.UNIT)
    spelt = {spelling(unit).removesuffix("s") for unit in (ours, theirs)}
    if ours and theirs and len(spelt) > 1 and not SIZES.get(spelling(ours)) == SIZES.get(spelling(theirs)) == 1:
        message = f"{name} is counted in {quoted(ours)} in {where}, but in {quoted(theirs)} here. Use one unit."
        merger.findings.error(line.at(tables.UNIT), message)

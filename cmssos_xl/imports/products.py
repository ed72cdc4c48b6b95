"""Turns routings and bills of materials into rows of Structure, Offers and Services."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from graphlib import CycleError, TopologicalSorter

from ..findings import listed, quoted
from ..text import as_text, key
from ..wording import counted
from ..xlsx.grid import Cell
from .lines import Line
from .merging import Entry, Merger
from .tables import MAKES
from .values import divided

COMPONENTS = "Components"
"""The parallel group that holds a product's components."""
OF_AN_OFFER = ("Days", "Setup days", "Cost", "Setup cost", "Rate", "Lead days")


def merge_routings(merger: Merger, lines: list[Line], notes: list[str]) -> None:
    """Merge a file's routings into Structure and Offers. Rows with one Product and Sequence are offers for one step."""
    lines = _complete(merger, lines, "Product", "Operation")
    tops = _top_rows(merger)
    gone = []
    for product, rows in _grouped(lines, lambda line: key(line.text("Product"))).items():
        steps = _steps(merger, rows)
        for name, (sequence, offers) in steps.items():
            step = {"Product": offers[0].text("Product"), "Step": name, "Sequence": sequence}
            weights = [line.values["Weight"] for line in offers if "Weight" in line.values]
            merger.merge("Structure", _row(offers[0], step | ({"Weight": weights[0]} if weights else {})))
            for line in offers:
                _merge_offer(merger, line, name)
                if key(line.text("Operation")) != key(offers[0].text("Operation")):
                    message = f"{quoted(line.text('Operation'))} has the Sequence of {quoted(name)}, so only one"
                    merger.findings.warn(line.at("Sequence"), f"{message} is done. If both are, give it its own.")
        for entry in (entry for entry in tops[product] if entry.line is None and entry.text("Step") != COMPONENTS):
            gone.append(f"{entry.text('Step')} of {entry.text('Product')}")
            if "Sequence" not in entry.values:
                cell = Cell(
                    merger["Structure"].editor.table.name, entry.row, merger["Structure"].editor.columns["Step"]
                )
                advice = "Give it a Sequence, so that it has a place among the routing's steps, or delete its row."
                merger.findings.error(cell, f"{quoted(entry.text('Step'))} is not in {rows[0].place.sheet}. {advice}")
    if free := [line for line in lines if not line.values.keys() & {"Cost", "Rate"}]:
        notes.append(f"{counted(len(free), 'row')} with no Cost: a new offer gets 0.")
    if unmanned := dict.fromkeys(line.text("Operation") for line in lines if "Service" not in line.values):
        notes.append(f"With no Service, so taken to wait for no machine: {listed(unmanned)}.")
    if untimed := dict.fromkeys(line.text("Operation") for line in lines if "Days" not in line.values):
        notes.append(f"With no time for a piece, so a new offer gets 0: {listed(untimed)}.")
    products = {key(line.text("Product")) for line in lines}
    if stale := [
        f"{entry.text('Operation')} of {entry.text('Product')} on {entry.text('Service')}"
        for entry in merger["Offers"].entries.values()
        if entry.line is None and key(entry.text("Product")) in products and not entry.text("From quantity")
    ]:
        notes.append(f"Not in the file, and left in Offers, where a plan may pick them: {listed(stale)}.")
    if gone:
        notes.append(f"Not in the file, and left in Structure: {listed(gone)}.")


def merge_bill(merger: Merger, lines: list[Line], notes: list[str]) -> None:
    """Merge a bill of materials into Structure.

    A product's components stand side by side, ahead of its steps. One that nobody makes is taken to be in stock.
    """
    lines = _complete(merger, lines, "Product", "Component")
    by_product = _grouped(lines, lambda line: key(line.text("Product")))
    made = merger["Structure"].names("Product") | merger["Offers"].names("Operation")
    inside = {product: [key(line.text("Component")) for line in rows] for product, rows in by_product.items()}
    try:
        for product in TopologicalSorter(inside).static_order():
            if not made.isdisjoint(inside.get(product, ())):
                made.add(product)
    except CycleError as error:
        line = by_product[error.args[1][0]][0]
        merger.findings.error(line.at("Product"), f"{line.text('Product')} is inside itself. Mend its components.")
        return
    tops = _top_rows(merger)
    for product, rows in by_product.items():
        components = _grouped(rows, lambda line: key(line.text("Component")))
        components = {name: alike for name, alike in components.items() if name in made}
        if components:
            _merge_components(merger, list(components.values()), tops[product])
    stock = dict.fromkeys(line.text("Component") for line in lines if key(line.text("Component")) not in made)
    if stock:
        advice = "If one is made, import its routing, and then this file again."
        notes.append(f"Taken to be in stock, having neither steps nor offers: {listed(stock, most=20)}. {advice}")


def _steps(merger: Merger, rows: list[Line]) -> dict[str, tuple[float, list[Line]]]:
    """Return each step's Sequence and offers, by its name. Without a Sequence, the rows' order counts."""
    numbered: dict[float, list[Line]] = defaultdict(list)
    sequence = 0.0
    above = None
    for line in rows:
        if "Sequence" in line.values:
            sequence = float(as_text(line.values["Sequence"]))
        elif any("Sequence" in other.values for other in rows):
            merger.findings.error(line.at("Sequence"), "Other rows of this product have a Sequence, so this needs one.")
        elif above is None or key(above.text("Operation")) != key(line.text("Operation")) or _is_twin(line, above):
            sequence += 10
        numbered[sequence].append(line)
        above = line
    steps: dict[str, tuple[float, list[Line]]] = {}
    for sequence, offers in sorted(numbered.items()):
        name = offers[0].text("Operation")
        # A step that may be booked keeps its name, though its operation is now also done earlier.
        known = merger["Structure"].entries.get((key(offers[0].text("Product")), key(name)))
        same_operation = [number for number, alike in numbered.items() if key(alike[0].text("Operation")) == key(name)]
        plain = next(
            (number for number in same_operation if known and known.values.get("Sequence") == number),
            min(same_operation),
        )
        steps[name if sequence == plain else f"{name} {sequence:g}"] = sequence, offers
    return steps


def _is_twin(line: Line, above: Line) -> bool:
    return all(key(line.text(column)) == key(above.text(column)) for column in ("Service", "SME"))


def _merge_offer(merger: Merger, line: Line, operation: str) -> None:
    firm = line.text("SME")
    service = line.text("Service") or (f"{line.text('Operation')} at {firm}" if firm else line.text("Operation"))
    row = _row(line, {"Service": service} | ({"SME": firm} if firm else {}))
    if line.text("Service"):
        row.defaults = {}
    else:
        row.defaults = {"Machines": "any"}
    merger.merge("Services", row)
    if firm and merger.inputs.tables["SMEs"].rows:
        merger.merge("SMEs", _row(line, {"SME": firm}))
    terms = {column: line.values[column] for column in OF_AN_OFFER if column in line.values}
    if "Days" in terms and MAKES in line.values:
        terms["Days"] = divided(terms["Days"], float(line.text(MAKES)))
    if not terms.keys() & {"Days", "Setup days", "Lead days"} and line.cells.get("Days", Cell(None)).value is None:
        merger.findings.error(line.at("Days"), "This row has no time. Type how long a piece takes, or 0.")
    offer = _row(line, {"Operation": operation, "Service": service, "Product": line.text("Product"), **terms})
    offer.defaults = {"Cost": 0.0, "Days": 0.0}
    # A row for one product replaces the service's general one, whose price for an hour should go on holding.
    general = merger["Offers"].entries.get((key(line.text("Operation")), key(service), "", "0"))
    if general and "Rate" in general.values and "Cost" not in terms:
        offer.defaults["Rate"] = general.values["Rate"]
    merger.merge("Offers", offer)


def _merge_components(merger: Merger, components: list[list[Line]], tops: list[Entry]) -> None:
    first = components[0][0]
    product = first.text("Product")
    steps = [entry for entry in tops if key(entry.text("Step")) != key(COMPONENTS)]
    if not any("Sequence" in entry.values for entry in steps):
        for number, entry in enumerate(steps, 1):
            merger.merge(
                "Structure", _row(first, {"Product": product, "Step": entry.text("Step"), "Sequence": 10.0 * number})
            )
    numbers = [value for entry in steps if isinstance(value := entry.values.get("Sequence"), int | float)]
    group = _row(first, {"Product": product, "Step": COMPONENTS, "Type": "parallel"})
    group.defaults = {"Sequence": min([0.0, *(number - 1.0 for number in numbers)])}
    merger.merge("Structure", group)
    for alike in components:
        name = alike[0].text("Component")
        if key(name) in (key(entry.text("Step")) for entry in steps):
            merger.findings.error(alike[0].at("Component"), f"{product} already has a step {quoted(name)}. Rename one.")
        pieces = sum(float(line.text("Pieces") or 1) / float(line.text(MAKES) or 1) for line in alike)
        for line in alike:
            merger.merge(
                "Structure", _row(line, {"Product": product, "Step": name, "Inside": COMPONENTS, "Pieces": pieces})
            )


def _top_rows(merger: Merger) -> dict[str, list[Entry]]:
    found = defaultdict(list)
    for entry in merger["Structure"].entries.values():
        if not entry.text("Inside"):
            found[key(entry.text("Product"))].append(entry)
    return found


def _complete(merger: Merger, lines: list[Line], *columns: str) -> list[Line]:
    """Return the wanted lines that have these cells, and report the others."""
    wanted = [line for line in lines if line.is_wanted]
    for line in wanted:
        for column in (column for column in columns if line.at(column).value is None):
            merger.findings.error(line.at(column), f"{column} is blank. Fill it in, or delete the row.")
    return [line for line in wanted if line.values.keys() >= set(columns)]


def _grouped(lines: Iterable[Line], name_of: Callable[[Line], str]) -> dict[str, list[Line]]:
    found = defaultdict(list)
    for line in lines:
        found[name_of(line)].append(line)
    return dict(found)


def _row(line: Line, values: dict[str, object]) -> Line:
    return Line(line.place, values, line.cells)

"""Turns routings into rows of Structure, Offers and Services. A product's routing replaces the one that it had."""

from collections import defaultdict

from ..findings import listed
from ..text import key
from . import tables
from .bills import bills_in_force
from .lines import Line
from .merging import Merger, SheetRow
from .recognise import Layout
from .routing_offers import RoutingOffers
from .steps import RoutingStep, name_steps, steps_of
from .structure import COMPONENTS, drop, in_sequence, is_sub_assembly, outermost, revived, sequence_of
from .vocabulary import timed_for

NOTES = {
    "dropped": "No longer in its routing, so gone: {}.",
    "repriced": "On another service now, with no price here, so at the price that it had: {}.",
    "unpriced": "With no price here or in Offers, so planned at no cost: {}.",
    "untimed": "With no time a piece here or in Offers, so taken to need none: {}.",
    "no machine": "With no Service, so taken to wait for no machine: {}.",
}


def merge_routings(merger: Merger, layout: Layout, lines: list[Line], notes: list[str]) -> None:
    """Merge a file's routings."""
    said: dict[str, list[str]] = defaultdict(list)
    structure = merger["Structure"].grouped("Product")
    products = set(structure)
    offers = RoutingOffers(merger, layout, said)
    for product, routing in bills_in_force(layout, lines, notes).items():
        for line in routing:
            _complete(merger, layout, line)
        if product:
            rows = in_sequence(merger, structure[product])
            steps = steps_of(merger, layout, [line for line in routing if "Operation" in line.values])
            name_steps(steps, rows)
            parts = [row for row in rows if is_sub_assembly(row, products) or key(row.text("Step")) == key(COMPONENTS)]
            said["dropped"] += _replace_steps(merger, steps, rows, parts, routing[0])
            offers.replace(product, steps, routing[0])
    for kind, text in NOTES.items():
        if names := dict.fromkeys(filter(None, said[kind])):
            notes.append(text.format(listed(names)))


def _complete(merger: Merger, layout: Layout, line: Line) -> None:
    """Report a blank name, and read for how many pieces the line's time is."""
    for column in ("Product", "Operation"):
        if column not in line.values and not layout.is_nested("Operation"):
            merger.findings.error(line.at(column), f"{column} is blank. Fill it in, or delete the row.")
    if tables.TIME_BASIS in line.values:
        pieces = timed_for(layout, line.at(tables.TIME_BASIS))
        line.values |= {tables.TIMED_FOR: pieces} if pieces else {tables.FIXED: "yes"}


def _replace_steps(
    merger: Merger, steps: list[RoutingStep], rows: list[SheetRow], parts: list[SheetRow], first: Line
) -> list[str]:
    """Give a product these steps, and return those that go. Its parts stay, and groups built around its steps."""
    kept = {_merge_step(merger, step, rows, is_last=step is steps[-1]) for step in steps}
    ahead = {key(outermost(row, rows).text("Step")) for row in parts} - kept
    dropped = [drop(merger, row, first) for row in rows if key(outermost(row, rows).text("Step")) not in kept | ahead]
    if steps and (ahead or dropped):
        remaining = (row for row in rows if merger["Structure"].find(Product=steps[0].product, Step=row.text("Step")))
        _place_others(merger, [row for row in remaining if not row.text("Inside")], steps, kept, first)
    return dropped


def _merge_step(merger: Merger, step: RoutingStep, rows: list[SheetRow], *, is_last: bool) -> str:
    """Write the step's own row, and return the key of its outermost group, or else its own."""
    line = step.lines[0]
    name = {"Product": step.product, "Step": step.name}
    row = merger["Structure"].find(**name)
    values = step.times(merger.context)
    if weights := [other.values["Weight"] for other in step.lines if "Weight" in other.values]:
        values["Weight"] = weights[0]
    if line.values.keys() & {"Scrap", tables.YIELD} or (is_last and tables.LOSS in line.values):
        kept = (1 - line.values.get("Scrap", 0.0)) * (line.values.get(tables.YIELD) or 1.0)
        values["Scrap"] = round(1 - kept * (1 - is_last * line.values.get(tables.LOSS, 0.0)), 9)
    top = outermost(row, rows) if row else None
    if top is None or top is row:
        values["Sequence"] = step.sequence
    elif top.line is None:  # The group stands where its first step does.
        merger.merge("Structure", line.giving(name | {"Step": top.text("Step"), "Sequence": step.sequence}))
    merger.merge("Structure", line.giving(name | values | revived(row), Days=0.0))
    return key(top.text("Step") if top else step.name)


def _place_others(merger: Merger, rows: list[SheetRow], steps: list[RoutingStep], kept: set[str], first: Line) -> None:
    """Renumber each component or dropped step, so that it still follows the row that it followed."""
    last = None
    for row in rows:
        sequence = sequence_of(merger, row)
        if key(row.text("Step")) not in kept:
            high = next((step.sequence for step in steps if last is None or step.sequence > last), None)
            if sequence is None or (last is not None and sequence <= last) or (high is not None and sequence >= high):
                sequence = _between(last, high)
                name = {"Product": row.text("Product"), "Step": row.text("Step")}
                merger.merge("Structure", first.giving(name | {"Sequence": sequence}))
        last = sequence


def _between(low: float | None, high: float | None) -> float:
    if low is None:
        return (high or 0.0) - 1
    return low + 1 if high is None else (low + high) / 2

"""Merges offers. A row for one product hides its service's general rows, so it carries all of their terms."""

import re
from collections import defaultdict
from typing import Any

from ..findings import listed
from ..text import key
from . import tables
from .lines import Line
from .merging import Merger, SheetRow
from .recognise import Layout
from .tables import PRICE_TERMS, TERMS


def merge_offers(merger: Merger, _: Layout, lines: list[Line], notes: list[str]) -> None:
    """Merge a price list. The rows that routings have made follow their general row, where they said the same."""
    offers = merger["Offers"]
    brought = {(product, *map(key, offer)) for product, made in merger.memory.offers.items() for offer in made}
    followers = defaultdict(list)
    unmoved = []
    for row in offers.rows.values():
        operation, service, product = (key(row.text(column)) for column in ("Operation", "Service", "Product"))
        if (product, operation, service) in brought:
            for name in {operation, re.sub(r" [\d.]+$", "", operation)}:
                followers[name, service].append(row)
    for line in (line for line in lines if line.is_wanted and line.values.get(tables.ACTIVE) != "no"):
        values = line.values | price_of_a_piece(line)
        general = offers.find(**values)
        before = terms_of(merger, general) if general else {}
        merger.merge("Offers", line.giving(values))
        if "Product" not in values:
            for row in followers[key(line.text("Operation")), key(line.text("Service"))]:
                _follow(merger, row, line, values, before)
                if any(offers.value(row, name) != values[name] for name in PRICE_TERMS if name in values):
                    unmoved.append(f"{row.text('Operation')} of {row.text('Product')} on {row.text('Service')}")
    if unmoved and not any("From quantity" in line.values for line in lines):
        notes.append(f"At another price in their routings, which still holds: {listed(dict.fromkeys(unmoved))}.")


def add_services_of_offers(merger: Merger) -> None:
    """A workbook that had no service gets those that the new offers name. In any other, such a name may be a slip."""
    if "Offers" in merger and not merger.inputs.tables["Services"].rows:
        for row in (row for row in merger["Offers"].rows.values() if row.line):
            assert row.line
            merger.merge("Services", row.line.giving({"Service": row.text("Service")}))


def price_of_a_piece(line: Line) -> dict[str, Any]:
    """Return the Cost of one piece, where the file gives that of so many."""
    if "Cost" not in line.values:
        return {}
    return {"Cost": line.values["Cost"] / line.values.get(tables.PRICED_FOR, 1.0)}


def terms_of(merger: Merger, row: SheetRow) -> dict[str, Any]:
    """Return the terms that a row of Offers states."""
    return {column: merger["Offers"].value(row, column) for column in TERMS if row.values.get(column) is not None}


def _follow(merger: Merger, row: SheetRow, line: Line, values: dict[str, Any], before: dict[str, Any]) -> None:
    own = terms_of(merger, row)
    is_unpriced = not any(own.get(column) for column in PRICE_TERMS)
    name = {column: row.text(column) for column in ("Operation", "Service", "Product")}
    start = values.get("From quantity") or None
    follows = {
        column: values[column]
        for column in TERMS
        if column in values and (own.get(column) == before.get(column) or (column == "Cost" and is_unpriced))
    }
    if (merger["Offers"].value(row, "From quantity") or None) == start:
        merger.merge("Offers", line.giving(name | follows))
    elif (
        start and not row.values.get("From quantity") and not merger["Offers"].find(**name, **{"From quantity": start})
    ):
        prices = {column: values[column] for column in PRICE_TERMS if column in values}
        merger.merge("Offers", line.giving(name | own | prices | {"From quantity": start}))

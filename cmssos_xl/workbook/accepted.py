"""Finds the orders that Accept has booked in a workbook whose record does not say who has been told."""

from ..text import as_text
from ..xlsx.grid import Source
from ..xlsx.page import output_sheet
from .stored_plans import stored_options


def untold_orders(source: Source) -> set[str]:
    """Return the quoted orders that no plan has shown since as told, and that Agree therefore cannot have agreed."""
    try:
        quoted = set(stored_options(source))
    except (ValueError, TypeError):
        return set()
    name, present = output_sheet(source, "Plan orders")
    rows = source.grid(name).rows.values() if present and quoted else ()
    return quoted - {as_text(cells.get(1)) for cells in rows if "not yet" not in cells.values()}

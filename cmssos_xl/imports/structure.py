"""Takes the steps and components out of Structure that a product's new routing or bill has dropped."""

from collections.abc import Iterable

from ..text import key
from ..workbook.schema import DROPPED
from .lines import Line
from .merging import Merger, SheetRow

COMPONENTS = "Components"
"""The parallel group that holds a product's components."""


def drop(merger: Merger, row: SheetRow, cause: Line) -> str:
    """Remove a row, and return its name for a note. One whose work has started stays, for those orders alone."""
    name = f"{row.text('Step')} of {row.text('Product')}"
    step = key(row.text("Step"))
    if not any(step in started.split(" / ") for steps in merger.started_steps.values() for started in steps):
        merger["Structure"].remove(row)
        merger.count(cause, "changed")
    elif key(row.text("Type")) == DROPPED:
        return ""
    else:
        merger.merge(
            "Structure", cause.giving({"Product": row.text("Product"), "Step": row.text("Step"), "Type": DROPPED})
        )
    return name


def revived(row: SheetRow | None) -> dict[str, object]:
    """Return the cell that brings a dropped step back, where a file has it again."""
    return {"Type": None} if row and key(row.text("Type")) == DROPPED else {}


def outermost(row: SheetRow, rows: Iterable[SheetRow]) -> SheetRow:
    """Return the row of the product's top sequence in which this one stands."""
    by_step = {key(other.text("Step")): other for other in rows}
    for _ in by_step:  # However the groups are typed, this ends.
        row = by_step.get(key(row.text("Inside")), row)
    return row

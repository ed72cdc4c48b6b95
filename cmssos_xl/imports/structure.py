"""What routings and bills both need of Structure: the order of its rows, and taking out those that are dropped."""

from collections.abc import Container, Iterable

from ..text import key
from ..workbook.schema import DROPPED
from .lines import Line
from .merging import Merger, SheetRow

COMPONENTS = "Components"
"""The parallel group that holds a product's components."""


def drop(merger: Merger, row: SheetRow, cause: Line) -> str:
    """Remove a row, and return its name for a note. One whose work has started stays, for those orders alone."""
    name = f"{row.text('Step')} of {row.text('Product')}"
    if not has_started(merger, row.text("Step")):
        merger["Structure"].remove(row)
        merger.count(cause, "changed")
    elif key(row.text("Type")) == DROPPED:
        return ""
    else:
        merger.merge(
            "Structure", cause.giving({"Product": row.text("Product"), "Step": row.text("Step"), "Type": DROPPED})
        )
    return name


def has_started(merger: Merger, step: str) -> bool:
    """Say whether any order has begun a step of this name, or a sub-assembly."""
    return any(key(step) in started.split(" / ") for steps in merger.started_steps.values() for started in steps)


def is_sub_assembly(row: SheetRow, products: Container[str]) -> bool:
    """Say whether a row stands for another of these products."""
    name = key(row.text("Operation") or row.text("Step"))
    return name in products and name != key(row.text("Product"))


def sequence_of(merger: Merger, row: SheetRow) -> float | None:
    """Return a row's Sequence, if that is a number."""
    sequence = merger["Structure"].value(row, "Sequence")
    return float(sequence) if isinstance(sequence, int | float) else None


def in_sequence(merger: Merger, rows: list[SheetRow]) -> list[SheetRow]:
    """Return a product's rows in the order in which they are done."""
    return sorted(rows, key=lambda row: sequence_of(merger, row) or 0.0)


def revived(row: SheetRow | None) -> dict[str, object]:
    """Return the cell that brings a dropped step back, where a file has it again."""
    return {"Type": None} if row and key(row.text("Type")) == DROPPED else {}


def outermost(row: SheetRow, rows: Iterable[SheetRow]) -> SheetRow:
    """Return the row of the product's top sequence in which this one stands."""
    by_step = {key(other.text("Step")): other for other in rows}
    for _ in by_step:  # However the groups are typed, this ends.
        row = by_step.get(key(row.text("Inside")), row)
    return row

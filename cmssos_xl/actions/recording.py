"""Brings the record up to date, for each action that changes what is agreed."""

from collections.abc import Mapping, Sequence

from ..findings import Findings
from ..model.papers import Ledger, Paper
from ..model.problem import Problem
from ..workbook.cells.sheets import Inputs, find_inputs
from ..workbook.fingerprint import fingerprint
from ..workbook.read.problem import BookReading
from ..workbook.record import changed_record
from ..xlsx.edits import Edit
from ..xlsx.grid import Source
from ..xlsx.page import Page
from ..xlsx.preview import EditedSource
from .planning_book import PlanningBook


def record_with(
    book: PlanningBook,
    problem: Problem,
    inputs: Inputs,
    changed: Mapping[str, Paper | None],
    ledger: Ledger | None = None,
) -> list[Page]:
    """Return the record's sheet with these orders' papers replaced or taken out, or nothing if it would not change."""
    papers: dict[str, Paper | None] = {order.name: order.history.paper for order in problem.orders}
    papers |= {paper.order: paper for paper in problem.agreement.cancelled}
    kept = filter(None, {**papers, **changed}.values())
    return changed_record(
        inputs.record,
        problem.agreement.identity or book.identity,
        kept,
        ledger or problem.agreement.ledger,
        problem.calendar,
    )


def inputs_after(reading: BookReading, source: Source, edits: Sequence[Edit]) -> Inputs:
    """Return the tables as these edits leave them."""
    return find_inputs(EditedSource(source, edits), Findings(), changes=reading.changes) if edits else reading.inputs


def is_quiet(reading: BookReading) -> bool:
    """Say whether nothing but Today and the reports has been typed since the plan was last agreed."""
    agreed = reading.problem.agreement.ledger.inputs if reading.problem else ""
    return bool(agreed) and agreed == fingerprint(reading.inputs, reading.changes, but_progress=True)

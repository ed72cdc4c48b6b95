"""Brings a workbook up to the newest format, with all that is the planner's."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import wraps
from typing import Concatenate, ParamSpec

from ..findings import Findings, Refusal
from ..results.studies import STUDY_SHEETS
from ..workbook.cells.sheets import Inputs, find_inputs
from ..workbook.upgrade import completion, upgrade
from ..xlsx.edits import Edit
from ..xlsx.grid import Source
from ..xlsx.mending import mended
from ..xlsx.page import placed
from ..xlsx.preview import EditedSource
from ..xlsx.saved_book import SavedBook
from ..xlsx.saved_copy import with_pages
from ..xlsx.saved_edits import with_edits
from .output import Output
from .planning_book import PlanningBook
from .recording import record_with

Arguments = ParamSpec("Arguments")
Action = Callable[Concatenate[PlanningBook, Arguments], Output]


def upgrades_the_book(action: Action[Arguments]) -> Action[Arguments]:
    """Let an action work on the workbook as it is once upgraded. If it changes anything, the upgrade goes first."""

    @wraps(action)
    def upgrading(book: PlanningBook, /, *arguments: Arguments.args, **options: Arguments.kwargs) -> Output:
        if isinstance(book.source, Refusal):
            return action(book, *arguments, **options)
        layout = Findings()
        edits, notes = upgrade(find_inputs(book.source, layout))
        if layout.errors or not edits:
            return action(book, *arguments, **options)
        output = action(replace(book, source=with_edits_made(book.source, edits)), *arguments, **options)
        if not output.changes_book:
            return output
        lines = [*output.lines, *notes]
        return replace(
            output, edits=[*edits, *output.edits], lines=lines, json=lambda: output.json() | {"lines": lines}
        )

    return upgrading


def with_edits_made(source: Source, edits: Sequence[Edit]) -> Source:
    """Return the cells as these edits leave them. In a saved workbook, formulas get their new results too."""
    if isinstance(source, SavedBook):
        return SavedBook(with_edits(source.data, edits), source)
    return EditedSource(source, edits)


def renewed(file: SavedBook, book: PlanningBook) -> tuple[bytes, list[str]]:
    """Return the workbook with all that a new one has, and what to tell the planner.

    Raises Refusal where a table cannot be found.
    """
    edits, notes = upgrade(_tables(file))
    file = SavedBook(with_edits(file.data, edits), file)
    file = SavedBook(with_edits(file.data, completion(_tables(file))), file)
    reading = replace(book, source=file).read()
    data = file.data
    if reading.problem and (record := record_with(book, reading.problem, reading.inputs, {})):
        data = with_pages(data, placed(record, file))
    return mended(data), notes


def _tables(file: SavedBook) -> Inputs:
    findings = Findings()
    inputs = find_inputs(file, findings, STUDY_SHEETS)
    if findings.errors:
        raise Refusal(f"Mend this first. {findings.all()[0]}")
    return inputs

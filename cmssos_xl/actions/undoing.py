"""Undo: the workbook as it was before the last command that edited it."""

from ..earlier_copies import UNDONE, copies, keep_copy, note_undone_reference
from ..files import obstacle_at, replace_file, writing_alone
from ..results.json_form import envelope
from ..workbook.references import References
from .output import Output, refused
from .planning_book import PlanningBook


def undo(book: PlanningBook) -> Output:
    """Restore the latest copy. The steps are in an order that loses no version if the process is killed."""
    path = book.path
    with writing_alone(path):
        if not (earlier := copies(path)):
            return refused(f"There is nothing to undo: no copy of {book.name} is kept from before an edit.")
        if obstacle := obstacle_at(path):
            return refused(f"{book.name} {obstacle}, so nothing was undone.")
        lines = [f"{book.name} is as it was before the last edit."]
        if path.exists():
            lines.append(f"What it held until now is kept as {keep_copy(path, UNDONE)}.")
        if (reading := book.read()).inputs.tables:
            on_record = reading.problem.agreement.ledger.last_reference if reading.problem else 0
            note_undone_reference(path, References(reading.inputs, on_record).last)
        replace_file(path, earlier[-1].read_bytes())
        earlier[-1].unlink()
    return Output("undone", "done", lines, json=lambda: envelope("done", (), lines=lines))

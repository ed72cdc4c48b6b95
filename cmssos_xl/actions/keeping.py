"""Keep and Take back: they fix a plan's runs in Rules, and free them again."""

from collections.abc import Sequence

from ..findings import Finding, Refusal, listed
from ..model.calendar import time_value
from ..running.watch import Watch
from ..text import as_text, key
from ..wording import counted
from ..workbook.cells.table import Row, row_number
from ..workbook.fingerprint import is_outdated
from ..workbook.kept_rows import KEPT, is_kept
from ..workbook.read.names import Names
from ..workbook.read.problem import BookReading
from ..workbook.rows.archive import retire
from ..workbook.rows.editor import TableEditor, edits_of
from ..workbook.shown_plan import shown_runs
from .output import Output, edited
from .planning_book import PlanningBook
from .requests import Declined, chosen, may_decline


@may_decline
def keep(book: PlanningBook, _: Watch, orders: Sequence[str]) -> Output:
    """Write the plan that the workbook shows into Rules, for these orders or for all."""
    if isinstance(book.source, Refusal):
        raise Declined(str(book.source))
    reading = book.read()
    if not (runs := shown_runs(book.source, reading.problem)):
        raise Declined("This workbook shows no plan to keep. Solve it first, and keep from the solved workbook.")
    editor = _rules(reading)
    names = chosen(orders, (run.order for run in runs), "in the plan")
    earlier = {_run_of(row): row for row in _kept_rows(editor, names)}
    kept = [run for run in runs if run.order in names and not run.started]
    calendar = reading.problem.calendar if reading.problem else None
    for run in kept:
        (step, number) = run.name
        start = time_value(run.start, calendar)
        values = {"Order": run.order, "Step": step, "Rule": "use", "Service": run.service, "Start": start}
        values |= {"Run": number, "Note": KEPT}
        if row := earlier.pop((key(run.order), key(step), key(number)), None):
            editor.set(row, values)
        else:
            editor.append(values)
    editors = retire(book.source, editor, list(map(row_number, earlier.values())))
    warnings = []
    if is_outdated(book.source, reading.inputs):
        message = "The inputs or the date have changed since this plan was made. If it no longer fits, take it back."
        warnings.append(Finding("warning", None, None, message))
    said = f"Kept {listed(names)}: {counted(len(kept), 'row')} in Rules. Add new orders to this workbook, and solve it."
    return edited("kept", [said], book.source, edits_of(*editors), warnings)


@may_decline
def take_back(book: PlanningBook, _: Watch, orders: Sequence[str]) -> Output:
    """Remove the rows that Keep wrote, for these orders or for all."""
    if isinstance(book.source, Refusal):
        raise Declined(str(book.source))
    editor = _rules(book.read())
    kept = [as_text(row["Order"].value) for row in editor.table.rows if is_kept(row["Note"].value)]
    rows = _kept_rows(editor, chosen(orders, kept, "kept"))
    editors = retire(book.source, editor, list(map(row_number, rows)))
    said = "Rules holds no kept rows."
    if rows:
        said = f"Took back {counted(len(rows), 'kept row')} from Rules."
    if editor.moves:
        said += f" With what you had added to them, they are now on the sheet {editor.moves[0].target}."
    return edited("kept", [said], book.source, edits_of(*editors))


def _rules(reading: BookReading) -> TableEditor:
    if "Rules" not in reading.inputs.tables or not reading.inputs.tables["Rules"].readable:
        raise Declined("The Rules sheet cannot be read. Run Check, and mend it first.")
    return TableEditor.of(reading.inputs, "Rules")


def _kept_rows(editor: TableEditor, orders: Sequence[str]) -> list[Row]:
    names = Names.of(orders)
    return [row for row in editor.table.rows if is_kept(row["Note"].value) and names.find(row["Order"].value)]


def _run_of(row: Row) -> tuple[str, ...]:
    return key(row["Order"].value), key(row["Step"].value), key(row["Run"].value or 1)

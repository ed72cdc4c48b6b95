"""Agree: the plan that the workbook shows becomes the one that the firms were promised."""

from collections.abc import Sequence

from ..agreement.agreeing import called_off
from ..findings import Findings, listed
from ..model.papers import Paper
from ..running.watch import Watch
from ..wording import counted
from ..workbook.booking_edits import BookingEdits
from ..workbook.cells.sheets import find_inputs
from ..workbook.fingerprint import mark, marked
from ..workbook.output.plan_pages import NEAREST_TITLE, SUMMARY
from ..workbook.shown_plan import shown_papers
from ..xlsx.edits import SetCell
from ..xlsx.page import output_sheet
from ..xlsx.preview import EditedSource
from .output import Output, edited
from .planning_book import PlanningBook
from .recording import record_with
from .requests import Declined, chosen, may_decline, sound_book
from .upgrading import upgrades_the_book


@may_decline
@upgrades_the_book
def agree(book: PlanningBook, _: Watch, orders: Sequence[str] = ()) -> Output:
    """Agree the plan for these orders, or for all. A cancelled order's name agrees its cancellation."""
    source, reading, problem = sound_book(book, "Agree")
    shown = shown_papers(source, problem)
    cancelled = {paper.order: paper for paper in problem.agreement.cancelled if not paper.is_called_off}
    sheet, present = output_sheet(source, SUMMARY)
    note = ""
    if present:
        note = str(source.grid(sheet).cell(2, 1).value)
    if problem.orders or not cancelled:
        if not present or not (shown or marked(note)):
            raise Declined("This workbook shows no plan to agree. Solve it first, and agree in the solved workbook.")
        if marked(note) != mark(reading.inputs):
            raise Declined("The inputs or the date have changed since this plan was made. Solve again, and then agree.")
    names = chosen(orders, [*shown, *cancelled], "in the plan")

    rows = BookingEdits(source, problem, reading.inputs)
    papers: dict[str, Paper | None] = {}
    for order in (order for order in problem.orders if order.name in names):
        papers[order.name] = rows.book(order, shown[order.name])
    for name in (name for name in names if name in cancelled):
        rest = papers[name] = called_off(problem, cancelled[name])
        rows.cancel(name, rest.runs if rest else ())
    written = rows.runs_written
    edits = rows.edits()
    record = record_with(book, problem, reading.inputs, papers)
    if not edits and not (record and reading.inputs.record.texts):
        said = "Nothing was changed."
        if record:
            said = "It is now on record too."
        return edited("agreed", [f"This plan is already agreed. {said}"], source, [], record=record)

    if edits and marked(note):
        # These edits do not make the plan out of date, so its mark follows them.
        inputs = find_inputs(EditedSource(source, edits), Findings(), changes=reading.changes)
        edits.append(SetCell(sheet, 2, 1, note.replace(mark(reading.inputs), mark(inputs))))
    lines = []
    if planned := [name for name in names if name in shown]:
        if len(planned) > 3:
            who = counted(len(planned), "order")
        else:
            who = listed(planned)
        lines.append(f"Agreed the plan of {who}: {counted(written, 'run')} written to Bookings.")
    if gone := [name for name in names if name in cancelled]:
        lines.append(f"The cancellation of {listed(gone)} is agreed. What had not started has left Bookings.")
    if present and source.grid(sheet).cell(1, 1).value == NEAREST_TITLE:
        lines.append("It was the nearest plan, which misses a Deadline. In Orders, change that date or move it to Due.")
    return edited("agreed", lines, source, edits, record=record)

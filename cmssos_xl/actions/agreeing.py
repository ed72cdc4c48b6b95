"""Agree: the plan that the workbook shows becomes the one that the firms were promised."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from ..agreement.agreeing import called_off
from ..agreement.buying import ToBuy, to_buy
from ..earlier_copies import last_undone_reference
from ..findings import listed
from ..model.papers import Paper
from ..model.problem import Problem
from ..running.watch import Watch
from ..wording import counted
from ..workbook.booking_edits import BookingEdits
from ..workbook.fingerprint import fingerprint, mark, marked
from ..workbook.material_edits import book_purchases, note_counts
from ..workbook.output.plan_pages import NEAREST_TITLE, SUMMARY
from ..workbook.shown_plan import shown_papers
from ..xlsx.edits import SetCell
from ..xlsx.page import output_sheet
from .output import Output, edited
from .planning_book import PlanningBook
from .recording import inputs_after, record_with
from .requests import Declined, SoundBook, chosen, may_decline, sound_book
from .upgrading import upgrades_the_book


@may_decline
@upgrades_the_book
def agree(book: PlanningBook, _: Watch, orders: Sequence[str] = ()) -> Output:
    """Agree the plan for these orders, or for all. A cancelled order's name agrees its cancellation."""
    sound = source, reading, problem = sound_book(book, "Agree")
    shown = current_plan(sound, "agree")
    cancelled = {paper.order: paper for paper in problem.agreement.cancelled if not paper.is_called_off}
    names = chosen(orders, [*shown, *cancelled], "in the plan")
    rows = BookingEdits(source, problem, reading.inputs, last_undone_reference(book.path))
    papers: dict[str, Paper | None] = {}
    for order in (order for order in problem.orders if order.name in names):
        papers[order.name] = rows.book(order, shown[order.name])
    for name in (name for name in names if name in cancelled):
        rest = papers[name] = called_off(problem, cancelled[name])
        rows.cancel(name, rest.shipments if rest else ())
    written = rows.runs_written
    bought = [line for line in _to_buy(problem, shown) if line.is_due and not set(names).isdisjoint(line.orders)]
    counts, ledger = note_counts(problem, reading.inputs, problem.agreement.ledger)
    purchases, ledger = book_purchases(problem, reading.inputs, ledger, bought, rows.references)
    edits = [*rows.edits(), *counts, *purchases]
    inputs = inputs_after(reading, source, edits)
    is_whole = len(names) == len(shown) + len(cancelled)
    digest = fingerprint(inputs, reading.changes, but_progress=True) if is_whole else ""
    record = record_with(
        book, problem, reading.inputs, papers, replace(ledger, last_reference=rows.references.last, inputs=digest)
    )
    if not edits and not (record and reading.inputs.record.texts):
        said = "It is now on record too." if record else "Nothing was changed."
        return edited("agreed", [f"This plan is already agreed. {said}"], source, [], record=record)
    sheet, present = output_sheet(source, SUMMARY)
    if edits and present and marked(note := str(source.grid(sheet).cell(2, 1).value)):
        # These edits do not make the plan out of date, so its mark follows them.
        edits.append(SetCell(sheet, 2, 1, note.replace(mark(reading.inputs), mark(inputs))))
    lines = []
    if planned := [name for name in names if name in shown]:
        who = counted(len(planned), "order") if len(planned) > 3 else listed(planned)
        lines.append(f"Agreed the plan of {who}: {counted(written, 'run')} written to Bookings.")
    if bought:
        lines.append(f"Booked into Purchases: {listed(dict.fromkeys(line.material.name for line in bought))}.")
    if gone := [name for name in names if name in cancelled]:
        lines.append(f"The cancellation of {listed(gone)} is agreed. What had not started has left Bookings.")
    if present and source.grid(sheet).cell(1, 1).value == NEAREST_TITLE:
        lines.append("It was the nearest plan, which misses a Deadline. In Orders, change that date or move it to Due.")
    return edited("agreed", lines, source, edits, record=record)


def current_plan(book: SoundBook, verb: str) -> dict[str, Paper]:
    """Return the papers of the plan that the workbook shows. Raises Declined if it has none, or an outdated one."""
    source, reading, problem = book
    shown = shown_papers(source, problem)
    sheet, present = output_sheet(source, SUMMARY)
    note = marked(str(source.grid(sheet).cell(2, 1).value)) if present else None
    if problem.orders or all(paper.is_called_off for paper in problem.agreement.cancelled):
        if not present or not (shown or note):
            raise Declined(f"This workbook shows no plan to {verb}. Solve it first, and {verb} in the solved workbook.")
        if note != mark(reading.inputs):
            raise Declined(
                f"The inputs or the date have changed since this plan was made. Solve again, and then {verb}."
            )
    return shown


def _to_buy(problem: Problem, shown: dict[str, Paper]) -> list[ToBuy]:
    takes = defaultdict(list)
    for order in (order for order in problem.orders if order.name in shown):
        for run, terms in shown[order.name].runs.items():
            for material, quantity in () if run in order.history.facts else terms.takes:
                takes[material].append((terms.start or 0.0, quantity, order.name))
    return to_buy(problem, takes)

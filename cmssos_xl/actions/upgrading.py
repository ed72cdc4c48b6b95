"""Brings a saved workbook up to the newest format, with all that is the planner's."""

from pyofficeeditor.excel import Workbook

from ..findings import Findings, quoted
from ..model.problem import Problem
from ..model.settings import FORMAT
from ..workbook.cells.sheets import find_inputs
from ..workbook.read.problem import read_book
from ..workbook.template.booking_aids import with_booking_aids
from ..workbook.upgrade import sheets_in_the_way, upgrade
from ..xlsx.page import placed
from ..xlsx.saved_book import SavedBook
from ..xlsx.saved_copy import with_pages
from ..xlsx.saved_edits import with_edits
from .planning_book import PlanningBook
from .recording import record_with


def upgraded(file: SavedBook, book: PlanningBook) -> tuple[bytes, list[str]]:
    """Return the workbook, and what to tell the planner. Raises Refusal where a table cannot be found."""
    notes = []
    version = find_inputs(file, Findings()).version
    for name in sheets_in_the_way(file, version):
        package = Workbook.from_bytes(file.data)
        new = next(
            candidate
            for n in range(1, 99)
            if (candidate := f"My {name[:24]} {n}".removesuffix(" 1")) not in file.sheet_names
        )
        package.rename_sheet(name, new)
        file = SavedBook(package.to_bytes())
        notes.append(f"Format {FORMAT} needs the name of your sheet {quoted(name)}, which is now called {quoted(new)}.")
    edits, said = upgrade(file)
    if not edits:
        return file.data, notes
    data = with_edits(file.data, edits)
    if version == 1 and any(edit.sheet == "Bookings" for edit in edits):
        data = with_booking_aids(data, find_inputs(SavedBook(data), Findings()))
    before = read_book(file)
    if before.problem:
        record = record_with(book, before.problem, before.inputs, {})
        if record:
            data = with_pages(data, placed(record, file))
        notes += _new_meanings(before.problem)
    return data, [*said, *notes]


def _new_meanings(problem: Problem) -> list[str]:
    """Name the cells that stay as they are, and yet mean something else from now on."""
    notes = []
    settings = problem.settings
    if any(order.history.bookings for order in problem.orders):
        notes.append(
            "A booked run now keeps the Cost and Days that Bookings has for it, whatever Offers says. "
            "Clear them to price it afresh. A Start that you retype is taken as the firm's word."
        )
    if any(
        cell.startswith("Holidays!") for service in problem.services.values() for cell in service.busy_cells.values()
    ):
        notes.append("A firm's own holiday now pauses a run, where before the run had to end ahead of it or wait.")
    if settings.cost_of_a_late_day is not None and settings.cost_of_a_change is None:
        notes.append("With Cost of a change blank, a change now costs a tenth of a late day.")
    return notes

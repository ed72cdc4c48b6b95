"""Catch up: what was booked up to Today, and is not reported otherwise, has happened."""

from collections import defaultdict
from dataclasses import replace
from datetime import datetime, time

from ..agreement import as_booked
from ..agreement.agreeing import with_reports_seen
from ..agreement.past import run_label
from ..findings import Findings, Refusal, listed
from ..model.calendar import Dated, time_value
from ..model.history import RunName
from ..model.papers import Ledger
from ..model.problem import Problem
from ..model.settings import TOLERANCE
from ..running.watch import Watch
from ..wording import counted
from ..workbook import clock
from ..workbook.booking_edits import renamed_journeys, set_reports_upright
from ..workbook.cells.sheets import find_inputs
from ..workbook.material_edits import note_counts
from ..workbook.read.problem import BookReading
from ..workbook.read.settings import follows_the_clock, setting_change, setting_row
from ..workbook.rows.editor import TableEditor, edits_of
from ..workbook.upgrade import settings_editor
from ..xlsx.edits import Edit
from ..xlsx.grid import Source, find_sheet
from .output import Output, edited
from .planning_book import PlanningBook
from .recording import record_with
from .requests import may_decline, sound_book
from .upgrading import upgrades_the_book, with_edits_made


@may_decline
@upgrades_the_book
def catch_up(book: PlanningBook, watch: Watch, until: object = None) -> Output:
    """Mark the booked work as done, up to a day.

    `until` is a day or date, as it would be typed. It first becomes Today, unless Today says to follow the clock.
    """
    unedited = book.source
    book, noted = _with_counts_noted(book) if until is not None else (book, [])
    source, reading, problem, edits = _on_the_day(book, until)
    counts, ledger = note_counts(problem, reading.inputs, problem.agreement.ledger)
    limit = problem.today
    if until is not None and not edits:
        limit = min(limit, _day_of(_with_today(book, until), problem))
    found = as_booked.catch_up(problem, limit)
    bookings, journeys = (TableEditor.of(reading.inputs, sheet) for sheet in ("Bookings", "Journeys"))
    filled_in: dict[str, dict[RunName, dict[str, float]]] = defaultdict(dict)
    for report in found.reports:
        filled_in[report.order.name][report.run] = _fill_in(problem, bookings, report)
    for order in problem.orders:
        set_reports_upright(bookings, order)
    renamed_journeys(problem, journeys)
    papers = {order.name: with_reports_seen(order, filled_in[order.name]) for order in problem.orders}
    record = record_with(book, problem, reading.inputs, papers, ledger)
    lines = _lines(found, reading.words.when(limit, short=True))
    edits = [*noted, *edits, *counts, *edits_of(bookings, journeys)]
    return edited(
        "caught-up", lines, source if isinstance(unedited, Refusal) else unedited, edits, reading.about_the_past, record
    )


def _with_counts_noted(book: PlanningBook) -> tuple[PlanningBook, list[Edit]]:
    """Fill in Counted for each retyped In stock before Today moves, since it was counted on the old Today."""
    if isinstance(book.source, Refusal) or not find_sheet(book.source, "Materials"):
        return book, []
    if not find_inputs(book.source, Findings()).tables["Materials"].rows or not (reading := book.read()).problem:
        return book, []
    edits, _ = note_counts(reading.problem, reading.inputs, Ledger())
    return replace(book, source=with_edits_made(book.source, edits)) if edits else book, edits


def _on_the_day(book: PlanningBook, until: object) -> tuple[Source, BookReading, Problem, list[Edit]]:
    """Read the workbook with `until` as its Today, and return the edits that put it there too."""
    if until is None:
        return *sound_book(book, "Catch up"), []
    moved = _with_today(book, until)
    source, reading, problem = sound_book(moved, "Catch up")
    today = reading.settings.today
    row = setting_row(reading.inputs.tables["Settings"], "Today")
    if row and follows_the_clock(reading.inputs, row["Value"]):
        return *sound_book(book, "Catch up"), []
    if not (row and row["Value"].value is not None) and today == datetime.combine(clock.today(), time.min):
        return source, reading, problem, []  # A blank Today says so already, and goes on following the clock.
    edits = edits_of(settings_editor(reading.inputs, {"Today": today}))
    if edits and any(grid.formulas for grid in reading.inputs.grids.values()):
        # Formulas that read Today must have their new results before anything is worked out from them.
        _, reading, problem = sound_book(replace(moved, source=with_edits_made(source, edits)), "Catch up")
    return source, reading, problem, edits


def _with_today(book: PlanningBook, today: object) -> PlanningBook:
    return replace(book, changes=[*book.changes, setting_change("Today", today)])


def _fill_in(problem: Problem, editor: TableEditor, report: as_booked.Report) -> dict[str, float]:
    """Write a report in italics, and return its times as they will be read back."""
    booking = report.order.history.bookings[report.run]
    calendar = problem.calendar
    times: dict[str, float] = {}
    for column, days in (("Started", report.started), ("Finished", report.finished)):
        if days is None:
            continue
        # A run of no length ends when it begins, and not at the close of the day before.
        began = report.started if booking.started is None else booking.started
        is_ending = column == "Finished" and (began is None or days > began + TOLERANCE)
        value = time_value(days if is_ending or began is None else began, calendar, ending=is_ending)
        editor.set(booking.row, {column: value}, italic=True)
        times[column] = Dated.of(days, value) if isinstance(value, datetime) else days
    return times


def _day_of(moved: PlanningBook, problem: Problem) -> float:
    settings = moved.read().settings
    if isinstance(settings.today, datetime) and problem.calendar:
        return problem.calendar.to_days(settings.today)
    if isinstance(settings.today, float):
        return problem.network.moment(settings.today, ending=False)
    return problem.today


def _lines(found: as_booked.CatchUp, when: str) -> list[str]:
    started = sum(report.started is not None for report in found.reports)
    finished = sum(report.finished is not None for report in found.reports)
    if found.reports:
        what = f"{counted(started, 'run')} started and {finished} finished as booked"
        lines = [f"Caught up to {when}: {what}. In Bookings, correct what went differently, and then solve."]
    else:
        lines = [f"Caught up to {when}: there was nothing to fill in."]
    if found.open_choices:
        choices = listed(run_label(order, choice) for order, choice in found.open_choices)
        lines.append(f"Which alternative happened in {choices}? Type a Started for it in Bookings, and catch up again.")
    if found.held_up:
        runs = listed((run_label(order, run) for order, run in found.held_up), most=5)
        lines.append(f"Not filled in, as the parts or materials cannot have been there in time: {runs}.")
    if found.interrupted:
        runs = listed((run_label(order, run) for order, run in found.interrupted), most=5)
        lines.append(f"How did {runs} go? Its service was busy meanwhile. Type its Started and Finished in Bookings.")
    return lines

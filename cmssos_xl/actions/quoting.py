"""Quote and Accept."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, time

from ..agreement.agreeing import paper_of
from ..agreement.past import run_label
from ..findings import Finding, Findings, listed, quoted
from ..model.calendar import is_after, time_value
from ..model.orders import Order
from ..model.outcome import Status
from ..model.plan import CheckedOrder
from ..model.problem import Problem
from ..report.publish import publish_quotes
from ..results.json_form import envelope
from ..results.quote_tables import every_option, leading, options_table, quote_json, quote_sentences
from ..results.studies import Quote
from ..running.watch import Watch
from ..studies.quotes import answer_enquiries, as_quoted, firm_plan
from ..wording import Wording
from ..workbook.booking_edits import BookingEdits
from ..workbook.output.plan_pages import problems_page_if_needed
from ..workbook.output.tables import add_paragraph, add_table
from ..workbook.read.names import Names
from ..workbook.read.problem import BookReading
from ..workbook.rows.editor import TableEditor, edits_of
from ..workbook.stored_plans import QUOTE_STORE, StoredOption, quote_store_page, stored_options
from ..xlsx.grid import Cell
from ..xlsx.page import SECTION, Entry, Page
from .failed_study import failed_study
from .output import Output, edited
from .planning_book import PlanningBook
from .plans import with_findings
from .recording import record_with
from .requests import Declined, chosen, may_decline, sound_book
from .upgrading import upgrades_the_book

QUOTES = "Plan quotes"


@may_decline
def quote(book: PlanningBook, watch: Watch, orders: Sequence[str] = ()) -> Output:
    """Answer these enquiries, or all."""
    reading = book.read()
    findings = Findings()
    if reading.problem and not reading.problem.enquiries:
        cell = reading.inputs.tables["Orders"].header("Enquiry")
        findings.error(
            cell if cell.column else Cell("Orders"), "There is no enquiry. Add it to Orders, with Enquiry yes."
        )
    if not (problem := (reading := with_findings(reading, findings)).problem):
        return failed_study(book, reading, "quote", [QUOTES, QUOTE_STORE], {"quotes": []})
    names = chosen(orders, (order.name for order in problem.enquiries), "an enquiry")
    firm = firm_plan(problem, watch)
    if firm.failure:
        return failed_study(book, reading, "quote", [QUOTES, QUOTE_STORE], {"quotes": []}, firm.failure)
    if unbooked := list(dict.fromkeys(run.order for run in firm.unbooked)):
        advice = "Solve and agree first, for a quote that is sure to fit."
        message = f"Not all runs of {listed(unbooked, most=50)} are booked and can be kept"
        findings.add(
            Finding("warning", "Bookings", None, f"{message}, so they are held as a solve plans them. {advice}")
        )
        reading = with_findings(reading, findings)
    quotes = answer_enquiries(problem, firm, [order for order in problem.enquiries if order.name in names], watch)
    words = reading.words
    status = _status(quotes)
    lines = []
    for enquiry in quotes:
        few = leading(enquiry.options, words)
        lines += quote_sentences(enquiry, reading)
        if few:
            lines += [f"  {line}" for line in options_table(problem, few, words).aligned(words)]
        if len(few) < len(enquiry.options):
            lines.append(f"  Shown: the best buys by price and safe day. The sheet {QUOTES} has all.")
    return Output(
        kind="quote",
        status=status,
        lines=lines,
        findings=reading.findings,
        json=lambda: envelope(status, reading.findings, quotes=[quote_json(quote, reading) for quote in quotes]),
        pages=lambda: [_page(problem, reading, quotes), quote_store_page(quotes), problems_page_if_needed(reading)],
        publish=lambda path: publish_quotes(quotes, book.name, reading, path, book.folder),
        tables=lambda: {"table": every_option(problem, quotes)},
    )


@may_decline
@upgrades_the_book
def accept(book: PlanningBook, watch: Watch, order: str, number: str) -> Output:
    """Book one option of the quote that the workbook holds."""
    source, reading, problem = sound_book(book, "Accept")
    if Names.of(firm.name for firm in problem.orders).find(order):
        raise Declined(f"{order} is a firm order already, and no enquiry.")
    name = chosen([order], (enquiry.name for enquiry in problem.enquiries), "an enquiry")[0]
    if any(paper.order == name and not paper.is_called_off for paper in problem.agreement.cancelled):
        raise Declined(
            f"{name} was agreed before, and its firms must be told first. Solve and agree, then quote again."
        )
    try:
        options = stored_options(source).get(name, {})
    except (ValueError, TypeError):
        options = {}
    if not options:
        raise Declined(
            f"This workbook holds no quote for {name}. Run Quote first, and accept in the workbook that it wrote."
        )
    if (option := options.get(number.strip())) is None:
        raise Declined(f"There is no option {quoted(number)}. The quote for {name} has options 1 to {len(options)}.")
    enquiry = next(enquiry for enquiry in problem.enquiries if enquiry.name == name)
    words = reading.words
    planned = as_quoted(problem, firm_plan(problem, watch), enquiry, option.history)
    if planned is None or (why := _misfit(problem, enquiry, option, planned, words)):
        if not planned:
            why = "it cannot keep the enquiry's limits and rules any more"
        raise Declined(f"Option {number} for {name} no longer fits: {why}. Run Quote again.")
    rows = BookingEdits(source, problem, reading.inputs)
    paper = rows.book(enquiry, paper_of(problem, replace(planned, order=enquiry)))
    editor = TableEditor.of(reading.inputs, "Orders")
    row = next(row for row in editor.table.rows if Names.of([name]).find(row["Order"].value))
    editor.set(row, {"Enquiry": None})
    due = enquiry.due
    warnings = []
    if due is None:
        due = min(option.safe_delivery, math.inf if enquiry.deadline is None else enquiry.deadline)
        value = time_value(due, problem.calendar, ending=True)
        if isinstance(value, datetime) and problem.settings.book_by == "day":
            value = datetime.combine(value.date(), time.min)
        editor.set(row, {"Due": value})
    elif is_after(option.safe_delivery, due):
        if is_after(planned.delivery, due):
            misses = f"delivers on {words.day(planned.delivery)}"
        else:
            misses = f"is safe only for {words.day(option.safe_delivery)}"
        message = f"Option {number} {misses}, which is after this Due. If the customer has agreed to that, change it."
        warnings.append(Finding("warning", row["Due"].sheet, row["Due"].address, message))
    lines = [f"Accepted option {number} for {name}, due {words.day(due)}. Solve to see it in the plan."]
    record = record_with(book, problem, reading.inputs, {name: paper})
    return edited("accepted", lines, source, rows.edits() + edits_of(editor), warnings, record)


def _misfit(problem: Problem, enquiry: Order, option: StoredOption, planned: CheckedOrder, words: Wording) -> str:
    """Return why the option can no longer be booked as it was quoted, or a blank if it can."""
    if {run.name for run in planned.runs} != set(option.history.bookings):
        return "its product has changed"
    for run in sorted(planned.runs, key=lambda run: run.start):
        booking = option.history.bookings[run.name]
        label = run_label(enquiry, run.name)
        if booking.start:
            start = booking.start[0]
        else:
            start = run.start
        if run.state == "moved":
            return f"{booking.service} can no longer do {label}"
        if run.state == "retimed" and start < problem.today:
            return f"{label} was to start on {words.brief(start)}, which is before Today"
        if run.state == "retimed":
            arrives = max(shipment.arrive for shipment in planned.shipments if shipment.receiver is run)
            if arrives > start + 1e-6:
                what = "its parts cannot be there"
            else:
                what = f"{run.service} is no longer free"
            return f"for {label}, {what} on {words.brief(start)}"
    if abs(planned.cost - option.cost) > 0.005:
        return f"it now costs {words.money(planned.cost)}, not {words.money(option.cost)}"
    if planned.changes:
        return "its routes have changed"
    return ""


def _status(quotes: list[Quote]) -> Status:
    complete = all(quote.complete for quote in quotes)
    if any(quote.options for quote in quotes):
        return "optimal" if complete else "feasible"
    return "infeasible" if complete else "no_plan"


def _page(problem: Problem, reading: BookReading, quotes: list[Quote]) -> Page:
    words = reading.words
    note = (
        f"Amounts are in {words.currency}. To book an option, click Accept. The reports folder has a quotation to send."
    )
    page = Page.titled(QUOTES, "Quotes", note)
    for enquiry in quotes:
        title, *more = quote_sentences(enquiry, reading)
        page.add(Entry(title, SECTION))
        for sentence in more:
            add_paragraph(page, sentence)
        if few := leading(enquiry.options, words):
            add_table(page, options_table(problem, few, words), words)
        page.add()
    for enquiry in (quote for quote in quotes if len(leading(quote.options, words)) < len(quote.options)):
        add_table(
            page, options_table(problem, enquiry.options, words), words, f"All options for {enquiry.enquiry.name}"
        )
    return page

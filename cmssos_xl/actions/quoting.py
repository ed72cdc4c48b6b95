"""Quote and Accept."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, time

from ..agreement.agreeing import paper_of
from ..earlier_copies import last_undone_reference
from ..findings import Finding, Findings, listed, quoted
from ..model.calendar import is_after, time_value
from ..model.orders import Order
from ..model.outcome import Status
from ..model.papers import SAME_AMOUNT
from ..model.plan import CheckedOrder
from ..model.problem import Problem
from ..report.publish import publish_quotes
from ..results.json_form import envelope
from ..results.quote_tables import every_option, leading, offered, options_table, quote_json, quote_sentences
from ..results.studies import Quote
from ..running.watch import Watch
from ..studies.quotes import FirmPlan, answer_enquiries, as_quoted, firm_plan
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
    words = reading.words
    asked = [order for order in problem.enquiries if order.name in names]
    answers = answer_enquiries(problem, firm, asked, watch, problem.quotes_hold_until)
    quotes = [answer._replace(options=offered(problem, answer.options, words)) for answer in answers]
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
    firm = firm_plan(problem, watch)
    planned = as_quoted(problem, firm, enquiry, option.history, option.machines)
    lines = []
    if planned is None or abs(planned.cost - option.cost) > SAME_AMOUNT:
        planned = _keeping_the_day(problem, firm, enquiry, option, watch)
        day = words.day(option.safe_delivery)
        if planned is None:
            raise Declined(f"Option {number} for {name} no longer fits, and no plan was found for {day}. Quote again.")
        costs = f"{words.money(planned.cost)}, where the quote had {words.money(option.cost)}"
        lines.append(f"Option {number} no longer fits as it was quoted. The cheapest plan for {day} costs {costs}.")
    rows = BookingEdits(source, problem, reading.inputs, last_undone_reference(book.path))
    editor = TableEditor.of(reading.inputs, "Orders")
    row = next(row for row in editor.table.rows if Names.of([name]).find(row["Order"].value))
    editor.set(row, {"Enquiry": None})
    if enquiry.price is None and option.unit_price is not None:
        editor.set(row, {"Price": option.unit_price})
    due = enquiry.due
    warnings = []
    if due is None:
        due = option.safe_delivery
        if is_after(planned.held_delivery, due):  # It has been planned anew, for the day that the customer was told.
            due = problem.day_of(due, ending=True)[1]
        due = min(due, math.inf if enquiry.deadline is None else enquiry.deadline)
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
    lines.insert(0, f"Accepted option {number} for {name}, due {words.day(due)}. Solve to see whom to ring about it.")
    paper = rows.book(enquiry, replace(paper_of(problem, replace(planned, order=enquiry)), is_untold=True))
    ledger = replace(problem.agreement.ledger, last_reference=rows.references.last, inputs="")
    record = record_with(book, problem, reading.inputs, {name: paper}, ledger)
    return edited("accepted", lines, source, rows.edits() + edits_of(editor), warnings, record)


def _keeping_the_day(
    problem: Problem, firm: FirmPlan, enquiry: Order, quoted_option: StoredOption, watch: Watch
) -> CheckedOrder | None:
    """Return the cheapest plan that is safe for the quoted day, or else the cheapest that is planned for it."""
    day = problem.day_of(quoted_option.safe_delivery, ending=True)[1]
    options = answer_enquiries(problem, firm, [enquiry], watch, problem.today)[0].options
    in_time = [option for option in options if not is_after(option.plan.held_delivery, day)]
    best = min(in_time, key=lambda option: is_after(option.promise.safe_delivery, day), default=None)
    return best.plan if best else None


def _status(quotes: list[Quote]) -> Status:
    complete = all(quote.complete for quote in quotes)
    if any(quote.options for quote in quotes):
        return "optimal" if complete else "feasible"
    return "infeasible" if complete else "no_plan"


def _page(problem: Problem, reading: BookReading, quotes: list[Quote]) -> Page:
    words = reading.words
    note = f"Amounts are in {words.currency}. To book an option, click Accept."
    note += " The reports folder has a quotation to send." * (problem.settings.margin is not None)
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

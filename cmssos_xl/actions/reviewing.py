"""Review: looks back over the open and the delivered orders."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime

from ..agreement.lots import families
from ..agreement.machines import begun_and_cancelled
from ..agreement.measures import if_delivered, is_delivery_reported, measure
from ..model.history import Fact
from ..model.problem import Problem
from ..report.publish import publish_study
from ..results.json_form import Json, envelope
from ..results.money import earnings
from ..results.profits import Sale, whole_sales
from ..results.review import FEW, PastOrder, PastRun, Review, months_of
from ..results.statements import Charge, charges_table, statements_of, totals_table
from ..running.watch import Watch
from ..wording import Wording
from ..workbook.output.tables import add_paragraph, add_table
from ..workbook.read.archives import archived_charges, archived_orders, archived_runs, archived_sales
from ..workbook.read.charges import open_charges
from ..xlsx.page import NOTE, Page
from .output import Output
from .planning_book import PlanningBook
from .requests import Declined, sound_book

SALE_KEYS = ("order", "product", "customer", "revenue", "cost", "profit")
HOW_MEASURED = (
    "On time is the share of runs that were ready by their first promise. Overran by is the average, against the "
    "agreed Days. Only the times that you typed count, not those that Catch up assumed. An Overrun is suggested from "
    f"{FEW} runs on."
)


def review(book: PlanningBook, _: Watch) -> Output:
    """Set what happened against what was promised. This solves nothing."""
    try:
        source, reading, problem = sound_book(book, "Review")
    except Declined as declined:
        refusal = declined.output
        return replace(
            refusal, json=lambda: envelope("invalid", (), smes=[]) | {"problems": refusal.json()["problems"]}
        )
    overruns: dict[str, float] = {}
    for service in problem.services.values():
        overruns[service.sme] = max(problem.overrun(service.name), overruns.get(service.sme, 0.0))
    found = Review.of(
        [*archived_runs(source, problem), *_open_runs(problem)],
        [*archived_orders(source), *_delivered_orders(problem)],
        overruns,
    )
    found = replace(
        found,
        sales=whole_sales([*archived_sales(source), *_delivered_sales(problem)]),
        statements=statements_of([*archived_charges(source, problem), *open_charges(problem, reading.inputs)]),
    )
    words = reading.words
    sentences = found.sentences(words)
    table = found.firms_table()
    context = {"review": found, "sentences": sentences, "table": table, "months_of": months_of, "method": HOW_MEASURED}
    context |= {"totals": totals_table(found.statements), "charges_table": charges_table}
    return Output(
        kind="review",
        status="done",
        lines=[*sentences, *(table.without_empty_columns().aligned(words) if found.firms else ())],
        json=lambda: envelope("done", reading.findings, **_json(found)),
        pages=lambda: [_page(found, words)],
        publish=lambda path: publish_study("review.html.j2", context, book.name, reading, path, book.folder),
        tables=lambda: {"table": table, "statements": charges_table(found.statements)},
    )


def _open_runs(problem: Problem) -> Iterator[PastRun]:
    def finished(fact: Fact) -> datetime | None:
        return problem.calendar.to_moment(fact.ready, ending=True) if problem.calendar else None

    for order in problem.orders:
        for run, fact in order.history.facts.items():
            if fact.done and run in order.history.bookings:
                measured = measure(problem, order, run)
                yield PastRun(measured.sme, measured.spend, finished(fact), measured.on_time, measured.overrun)
    for paper, run, fact in begun_and_cancelled(problem):
        if fact.done:
            yield PastRun(paper.runs[run].sme, fact.cost + fact.changeover_cost, finished(fact), None, None)


def _delivered_orders(problem: Problem) -> Iterator[PastOrder]:
    for checked in filter(None, (if_delivered(problem, order) for order in problem.orders)):
        paper = checked.order.history.paper
        on_time = None
        if checked.order.due is not None and is_delivery_reported(problem, checked):
            on_time = not checked.is_late
        yield PastOrder(on_time, checked.cost, paper.first_cost if paper else None)


def _delivered_sales(problem: Problem) -> Iterator[Sale]:
    for family in families(problem.orders):
        delivered = list(filter(None, (if_delivered(problem, order) for order in family)))
        if len(delivered) == len(family):
            for name, (revenue, profit) in earnings(delivered).items():
                yield Sale(name, family[0].product.name, family[0].customer, revenue, revenue - profit)


def _json(found: Review) -> Json:
    cost, first_cost = found.costs or (None, None)
    smes = [
        {"sme": firm.sme, "runs": len(firm.runs), "spend": firm.spend, "on_time": firm.on_time, "overrun": firm.overrun}
        | {"measured": firm.measured, "overrun_set": firm.overrun_set, "suggested_overrun": firm.suggested_overrun}
        for firm in found.firms
    ]
    network = {"delivered": len(found.orders), "on_time": found.orders_on_time, "cost": cost, "first_cost": first_cost}
    statements = [
        {"who": each.who, "role": each.role, "month": each.month, "agreed": each.agreed, "invoiced": each.invoiced}
        | {"lines": [_line_json(charge) for charge in each.charges]}
        for each in found.statements
    ]
    orders = [{name: getattr(sale, name) for name in SALE_KEYS} for sale in found.sales]
    return {"smes": smes, "network": network, "statements": statements, "orders": orders}


def _line_json(charge: Charge) -> Json:
    amounts = {"agreed": charge.agreed, "invoiced": charge.invoiced, "difference": charge.difference}
    return {"reference": charge.reference or None, "what": charge.what} | amounts


def _page(found: Review, words: Wording) -> Page:
    page = Page.titled("Review", "What was earned, spent and kept to")
    for sentence in found.sentences(words):
        add_paragraph(page, sentence)
    if found.firms:
        add_table(page, found.firms_table(), words, "Each firm")
        add_paragraph(page, HOW_MEASURED, NOTE)
        add_table(page, found.months_table(), words, "Month by month")
    for title, table in found.profit_tables().items():
        add_table(page, table, words, title)
    if found.statements:
        add_table(page, totals_table(found.statements), words, "Statements")
        add_table(page, charges_table(found.statements), words, "Their lines")
    return page

"""Solve and Check."""

import time
from dataclasses import replace

from .. import solver
from ..findings import Findings
from ..model.outcome import NOTHING_TO_PLAN, Outcome
from ..results import plan_tables, summary
from ..results.advice import advice, lifted_warnings
from ..results.json_form import envelope, solve_json
from ..results.listing import Listing
from ..results.money import earnings, total_of
from ..results.promises import at_risk, risk_text
from ..results.reading import Reading
from ..results.solved import Solved
from ..results.studies import STUDY_SHEETS
from ..results.verdict import problems_verdict, verdict
from ..running.watch import Watch
from ..running.workers import Workers
from ..studies.solving import solve_problem
from ..workbook.output.plan_pages import problems_page, solve_pages
from ..workbook.read.cases import read_scenarios, read_sweeps
from ..workbook.read.problem import BookReading
from .output import Output
from .planning_book import PlanningBook
from .recording import is_quiet

MOST_LINES = 5
"""Of each kind, in the summary."""
WRITERS = ("cmssos_xl.actions.saving", "cmssos_xl.report.publish", "filelock")
"""Their libraries take half a second to load, which the search should not wait for. So they are imported late."""


def solve(book: PlanningBook, watch: Watch, *, afresh: bool = False) -> Output:
    """Find the best plan. Unless `afresh`, an agreed plan that nothing has disturbed is the result at once."""
    with Workers() as workers:
        workers.start_a_spare(solver.__name__)  # It loads while the workbook is read.
        workers.load_while_waiting(*WRITERS)
        return _solve(book, watch, workers, afresh)


def _solve(book: PlanningBook, watch: Watch, workers: Workers, afresh: bool) -> Output:
    reading = book.read()
    if reading.problem and not reading.problem.orders and reading.inputs.has_had_orders:
        return plan_output(book, Solved(book.name, reading, NOTHING_TO_PLAN))
    reading = _with_orders(reading)
    if reading.problem is None:
        return plan_output(book, Solved(book.name, reading, Outcome("invalid")))
    outcome = solve_problem(reading.problem, watch, workers, is_quiet=not afresh and is_quiet(reading))
    reading = replace(reading, findings=(*lifted_warnings(outcome, reading), *reading.findings))
    return plan_output(book, Solved(book.name, reading, outcome, time.monotonic() - watch.began))


def check(book: PlanningBook, _: Watch) -> Output:
    """List what is wrong, in the study sheets too."""

    reading = book.read(STUDY_SHEETS, with_all_warnings=True)
    findings = Findings()
    read_scenarios(reading, findings)
    read_sweeps(reading, findings)
    reading = with_findings(reading, findings)
    said = problems_verdict(reading)
    status = "valid" if reading.problem else "invalid"
    return Output(
        kind="checked",
        status="done" if reading.problem else "invalid",
        lines=[f"{said.title}. {said.detail}"],
        findings=reading.findings,
        json=lambda: envelope(status, reading.findings),
        pages=lambda: [problems_page(reading)],
    )


def crashed(book: PlanningBook, sentence: str) -> Output:
    """Return the output that replaces the earlier plan after an unexpected error."""
    return plan_output(book, Solved(book.name, Reading(None, ()), Outcome("no_plan", failure=sentence)))


def read_to_plan(book: PlanningBook, studies: tuple[str, ...] = ()) -> BookReading:
    """Read the workbook for a study, which needs an order to plan."""
    return _with_orders(book.read(studies))


def _with_orders(reading: BookReading) -> BookReading:
    findings = Findings()
    if reading.problem and reading.problem.enquiries and not reading.problem.orders:
        cell = reading.inputs.tables["Orders"].rows[0]["Enquiry"]
        findings.error(cell, "Every order is an enquiry, so there is nothing to plan. Use Quote, or clear this.")
    elif reading.problem and not reading.problem.orders:
        header = reading.inputs.tables["Orders"].header("Order")
        findings.error(header._replace(row=header.row + 1), "There is no order to plan. Add one here.")
    return with_findings(reading, findings)


def with_findings(reading: BookReading, findings: Findings) -> BookReading:
    """Return the reading with more findings, and without its problem if there is an error among them."""
    every = sorted((*reading.findings, *findings.all()), key=lambda finding: finding.severity)
    return replace(reading, findings=tuple(every), problem=None if findings.errors else reading.problem)


def plan_output(book: PlanningBook, solved: Solved) -> Output:
    """Return the sheets, report and JSON of a solve, with a plan or without."""
    from ..report.publish import publish_plan

    outcome = solved.outcome
    reading = solved.reading
    return Output(
        kind="solved",
        status=outcome.status,
        lines=_summary_lines(solved),
        findings=reading.findings,
        json=lambda: solve_json(outcome, reading, solved.changes),
        pages=lambda: solve_pages(solved),
        publish=lambda path: publish_plan(solved, path, book.folder, book.identity),
        tables=lambda: _tables(solved),
    )


def _summary_lines(solved: Solved) -> list[str]:
    outcome = solved.outcome.shown
    problem = solved.reading.problem
    words = solved.words
    said = verdict(solved.outcome, solved.reading)
    changes = solved.changes
    lines = [f"{said.title}. {said.detail}", *(f"  {sentence}" for sentence in advice(solved.outcome, solved.reading))]
    if not (problem and outcome.plan and changes):
        return lines
    figures = [
        (h.label, h.text.replace("Day ", "day "), h.note)
        for h in (summary.headlines(problem, outcome.plan, words) if solved.has_orders else ())
        if h.figure != "quality" or problem.has_pass_rates
    ]
    if total := total_of(earnings(outcome.plan.orders)):
        figures.append(("Profit", words.money(total.profit), f"On a revenue of {words.money(total.revenue)}"))
    width = max([14, *(len(text) for _, text, _ in figures)])
    lines += [f"  {label:<16}{text:<{width}}  {note}".rstrip() for label, text, note in figures]
    late = [f"{item.order.name}, {words.late(item.order.days_late)}: {item.cause}." for item in changes.late]
    calls = [
        f"Ring {party.addressee}{f' ({party.contact})' * bool(party.contact)}. {party.sentence}"
        for party in sorted(changes.to_ring, key=lambda party: party.role != "customer")
    ]
    confirm = [f"To confirm: {item.run.step} of {item.run.order} is {item.text(words)}." for item in changes.to_confirm]
    risks = [risk_text(name, promise, words) for name, promise in at_risk(problem, outcome).items()]
    news = [changes.headline] if changes.headline else []
    for of_a_kind in (changes.alerts, late, calls, confirm, changes.notes, risks):
        news += [f"  {sentence}" for sentence in of_a_kind[:MOST_LINES]]
        if of_a_kind[MOST_LINES:]:
            news += [f"  And {len(of_a_kind) - MOST_LINES} more, in the report."]
    if changes.is_agreed and not solved.outcome.nearest:
        return [*news, *lines]
    return [*lines, *news]


def _tables(solved: Solved) -> dict[str, Listing]:
    problem = solved.reading.problem
    if problem and solved.outcome.plan and solved.has_orders:
        return plan_tables.plan_tables(problem, solved.outcome)
    return {}

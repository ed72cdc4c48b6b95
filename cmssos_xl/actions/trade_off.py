"""Trade-off and Adopt."""

import time
from concurrent.futures import Executor
from dataclasses import replace

from ..findings import Refusal, quoted
from ..model.checker import BrokenPlan, check_plan
from ..model.outcome import Ending, Front, Outcome
from ..model.plan import CheckedPlan
from ..report.publish import publish_study
from ..report.study_views import front_context
from ..results.conclusions import of_front
from ..results.front_tables import front_table, front_verdict, price_of_speed
from ..results.json_form import Json, envelope, steps_json
from ..results.reading import Reading
from ..results.solved import Solved
from ..running.watch import Watch
from ..solver import appraise_plan, clock_for, explain_no_plan, find_front, plannable, preferred
from ..studies.solving import with_promises
from ..workbook.output.plan_pages import problems_page_if_needed
from ..workbook.output.tables import table_page
from ..workbook.stored_plans import STORE, parse_plan, store_page, stored_plans
from .failed_study import failed_study
from .output import Output, refused
from .planning_book import PlanningBook
from .plans import plan_output, read_to_plan

TRADE_OFF = "Plan trade-off"
APPRAISAL_SECONDS = 15


def trade_off(book: PlanningBook, watch: Watch, executor: Executor | None = None) -> Output:
    """Find the plans that no other beats."""
    return front_output(book, *read_and_find_front(book, watch, executor), watch)


def read_and_find_front(book: PlanningBook, watch: Watch, executor: Executor | None) -> tuple[Reading, Front]:
    """Read the workbook, and find the plans of its trade-off."""
    reading = read_to_plan(book)
    if reading.problem is None:
        return reading, Front([], False)
    reading = replace(reading, problem=(problem := plannable(reading.problem, clock_for(reading.problem, watch))))
    front = find_front(problem, executor, watch)
    return reading, front._replace(picked=preferred(problem, front.plans) if front.plans else None)


def front_output(book: PlanningBook, reading: Reading, front: Front, watch: Watch) -> Output:
    """Return the sheets, report and JSON of a trade-off."""
    problem = reading.problem
    words = reading.words
    if not problem or not front.plans:
        ending: Ending = "stopped" if watch.stop.is_set() else "time limit"
        outcome = Outcome("no_plan", ending=ending, failure=front.failure) if problem else None
        if problem and front.complete:
            outcome = explain_no_plan(problem, clock_for(problem, watch), watch.show)
        empty = {"complete": front.complete, "plans": []}
        return failed_study(book, reading, "tradeoff", [TRADE_OFF, STORE], empty, outcome)
    said = front_verdict(front)
    table = front_table(front, words, with_steps=True)
    found = of_front(front, words)
    note = f"{found} To make one your plan, click Adopt and type its number."
    return Output(
        kind="tradeoff",
        status="optimal" if front.complete else "feasible",
        lines=[found, f"{said.title}. {said.detail}", *(f"  {sentence}" for sentence in price_of_speed(front, words))],
        findings=reading.findings,
        json=lambda: _json(front, reading),
        pages=lambda: [
            table_page(TRADE_OFF, f"The trade-off: {said.title}", table, words, note),
            store_page(front.plans),
            problems_page_if_needed(reading),
        ],
        publish=lambda path: publish_study(
            "tradeoff.html.j2", front_context(problem, front, words), book.name, reading, path, book.folder
        ),
        tables=lambda: {"table": front_table(front, words)},
    )


def adopt(book: PlanningBook, watch: Watch, number: str) -> Output:
    """Make one of the plans that the workbook holds the plan."""
    reading = read_to_plan(book)
    if not reading.problem or isinstance(book.source, Refusal):
        return plan_output(book, Solved(book.name, reading, Outcome("invalid")))
    stored = stored_plans(book.source)
    number = number.strip()
    if not stored:
        return refused(
            "This workbook holds no trade-off. Run Trade-off first, and adopt from the workbook that it wrote."
        )
    if number not in stored:
        return refused(f"There is no plan {quoted(number)}. The trade-off has plans 1 to {len(stored)}.")
    reading = replace(reading, problem=(problem := plannable(reading.problem, clock_for(reading.problem, watch))))
    try:
        plan = check_plan(problem, parse_plan(stored[number]))
    except (BrokenPlan, ValueError, TypeError) as error:
        return refused(f"Plan {number} no longer fits the workbook ({error}). Run Trade-off again.")
    return adopted_output(book, reading, plan, int(number), watch)


def adopted_output(book: PlanningBook, reading: Reading, plan: CheckedPlan, number: int, watch: Watch) -> Output:
    """Return the output for an adopted plan, as a solve would give it."""
    assert reading.problem
    clock = clock_for(reading.problem, watch).at_most(APPRAISAL_SECONDS)
    outcome = with_promises(
        reading.problem, replace(appraise_plan(reading.problem, plan, clock, watch.show), adopted=number)
    )
    return plan_output(book, Solved(book.name, reading, outcome, time.monotonic() - watch.began))


def _json(front: Front, reading: Reading) -> Json:
    assert reading.problem
    plans = [
        {"number": number, **plan.figures._asdict(), "steps": steps_json(reading.problem, plan)}
        for number, plan in enumerate(front.plans, 1)
    ]
    status = "optimal" if front.complete else "feasible"
    return envelope(status, reading.findings, complete=front.complete, plans=plans, conflicts=[], advice=[])

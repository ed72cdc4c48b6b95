"""Trade-off and Adopt."""

import time
from concurrent.futures import Executor
from dataclasses import replace

from ..model.checker import BrokenPlan, check_plan
from ..model.outcome import Outcome
from ..model.plan import CheckedPlan
from ..model.settings import FORMAT
from ..report.publish import publish_study
from ..report.study_views import front_context
from ..results.json_form import Json, problems_json, steps_json
from ..results.solved import Solved
from ..results.wording import Wording
from ..solver.clock import Watch
from ..solver.planning import appraise_plan, explain_no_plan
from ..studies.front import Front, find_front
from ..studies.front_tables import front_table, front_verdict, price_of_speed
from ..studies.stored_plans import STORE, parse_plan, store_page, stored_plans
from ..workbook.findings import Refusal, quoted
from ..workbook.read.problem import Reading
from ..workbook.write.plan_pages import problems_page_if_needed
from ..workbook.write.tables import table_page
from .failed_study import failed_study
from .output import Output, refused
from .plans import plan_output
from .subject import Subject

TRADE_OFF = "Plan trade-off"
APPRAISAL_SECONDS = 15


def trade_off(subject: Subject, watch: Watch, executor: Executor | None = None) -> Output:
    return front_output(subject, *read_and_find_front(subject, watch, executor), watch)


def read_and_find_front(subject: Subject, watch: Watch, executor: Executor | None) -> tuple[Reading, Front]:
    reading = subject.read()
    return reading, find_front(reading.problem, executor, watch) if reading.problem else Front([], False)


def front_output(subject: Subject, reading: Reading, front: Front, watch: Watch) -> Output:
    problem, words = reading.problem, Wording.of(reading)
    if not problem or not front.plans:
        outcome = Outcome("no_plan", stopped=watch.stop.is_set()) if problem else None
        if problem and front.complete:
            outcome = explain_no_plan(problem, watch.clock(problem.settings.time_limit), watch.show)
        empty = {"complete": front.complete, "plans": []}
        return failed_study(subject, reading, "tradeoff", [TRADE_OFF, STORE], empty, outcome)
    said, table = front_verdict(front), front_table(front, with_steps=True)
    note = f"{said.detail} To make one your plan, click Adopt and type its number."
    return Output(
        kind="tradeoff",
        status="optimal" if front.complete else "feasible",
        lines=[f"{said.title}. {said.detail}", *(f"  {sentence}" for sentence in price_of_speed(front, words))],
        findings=reading.findings,
        json=lambda: _json(front, reading),
        pages=lambda: [
            table_page(TRADE_OFF, f"The trade-off: {said.title}", table, words, note),
            store_page(front.plans),
            problems_page_if_needed(reading),
        ],
        publish=lambda path: publish_study(
            "tradeoff.html.j2", front_context(problem, front, words), subject.name, reading, path, subject.folder
        ),
        tables=lambda: {"table": front_table(front)},
    )


def adopt(subject: Subject, watch: Watch, number: str) -> Output:
    reading = subject.read()
    if not reading.problem or isinstance(subject.source, Refusal):
        return plan_output(subject, Solved(subject.name, reading, Outcome("invalid")))
    stored, number = stored_plans(subject.source), number.strip()
    if not stored:
        return refused(
            "This workbook holds no trade-off. Run Trade-off first, and adopt from the workbook that it wrote."
        )
    if number not in stored:
        return refused(f"There is no plan {quoted(number)}. The trade-off has plans 1 to {len(stored)}.")
    try:
        plan = check_plan(reading.problem, parse_plan(stored[number]))
    except (BrokenPlan, ValueError, TypeError) as error:
        return refused(f"Plan {number} no longer fits the workbook ({error}). Run Trade-off again.")
    return adopted_output(subject, reading, plan, int(number), watch)


def adopted_output(subject: Subject, reading: Reading, plan: CheckedPlan, number: int, watch: Watch) -> Output:
    assert reading.problem
    clock = watch.clock(reading.settings.time_limit).at_most(APPRAISAL_SECONDS)
    outcome = replace(appraise_plan(reading.problem, plan, clock, watch.show), adopted=number)
    return plan_output(subject, Solved(subject.name, reading, outcome, time.monotonic() - watch.began))


def _json(front: Front, reading: Reading) -> Json:
    return {
        "format": FORMAT,
        "status": "optimal" if front.complete else "feasible",
        "complete": front.complete,
        "plans": [
            {"number": number, **plan.figures._asdict(), "steps": steps_json(plan)}
            for number, plan in enumerate(front.plans, 1)
        ],
        "conflicts": [],
        "advice": [],
        "problems": problems_json(reading.findings),
    }

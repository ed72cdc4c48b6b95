"""Bottlenecks: re-plans with one more machine at each of the services that make orders wait."""

import time
from concurrent.futures import Executor
from dataclasses import replace

from ..findings import Findings
from ..results.promises import bottlenecks as tight_services
from ..results.studies import Answer, Case
from ..results.study_tables import CaseResult, worth_of_a_machine
from ..running.watch import Watch
from ..studies.solving import solve_problem
from ..studies.what_if import BASE, answer_cases
from ..workbook.read.changes import CaseMaker, Change
from ..workbook.read.settings import setting_change
from ..xlsx.grid import Cell
from .failed_study import failed_study
from .output import Output
from .planning_book import PlanningBook
from .requests import Declined, may_decline, sound_book
from .what_if import SCENARIOS, comparison

KIND, MOST_TRIED = "bottlenecks", 3
CASE_SHARE, LEAST_SECONDS = 0.4, 2.0
"""The cases start from an unproven base's plan, so each needs only this share of the time that it took."""


@may_decline
def bottlenecks(book: PlanningBook, watch: Watch, executor: Executor | None = None) -> Output:
    """Try one more machine at each service that makes orders wait.

    Changes are free in these plans, since an agreed plan would stay as it is however many machines there were.
    """
    book = replace(book, changes=[*book.changes, setting_change("Cost of a change", 0)])
    _, reading, problem = sound_book(book, "Bottlenecks")
    if not problem.orders:
        raise Declined("There is no firm order, so there is nothing to plan.")
    base = Answer(Case(BASE, (), reading), solve_problem(problem, watch))
    if base.outcome.plan is None:
        return failed_study(book, reading, KIND, [SCENARIOS], {"base": None, "scenarios": []}, base.outcome)
    services = [service.service for service in tight_services(problem, base.outcome.plan).services[:MOST_TRIED]]
    cases = []
    for service in services:
        change = Change("Machines", Cell(None, value=service), Cell(None, value=problem.services[service].machines + 1))
        cases.append(CaseMaker(reading, Findings()).make(f"One more {service}", [change]))
    seconds = min(problem.settings.time_limit, max(LEAST_SECONDS, CASE_SHARE * (time.monotonic() - watch.began)))
    base, *answers = answer_cases(
        reading, cases, executor, watch, base.outcome, None if base.outcome.status == "optimal" else seconds
    )
    said = [worth_of_a_machine(CaseResult(a, base), s, reading.words) for a, s in zip(answers, services, strict=True)]
    again = (
        "To try one yourself, add a row to Scenarios: Change Machines, For the service, and the new number as Value."
    )
    if said:
        said = [*said, again]
    else:
        said = ["No service makes orders wait."]
    return comparison(book, reading, base, answers, said, KIND)

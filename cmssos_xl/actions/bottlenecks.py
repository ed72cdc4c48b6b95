"""Bottlenecks: re-plans with one more machine at each of the services that make orders wait."""

from dataclasses import replace

from .. import solver
from ..agreement.calls import is_agreed
from ..findings import Findings
from ..results.promises import bottlenecks as tight_services
from ..results.study_tables import CaseResult, worth_of_a_machine
from ..running.watch import Watch
from ..running.workers import Workers
from ..studies.what_if import answer_from
from ..workbook.read.changes import CaseMaker, Change
from ..workbook.read.settings import setting_change
from ..xlsx.grid import Cell
from .failed_study import failed_study
from .output import Output
from .planning_book import PlanningBook
from .requests import Declined, may_decline, sound_book
from .what_if import SCENARIOS, comparison

KIND, MOST_TRIED = "bottlenecks", 3
BASE_SECONDS, CASE_SECONDS, USUAL_ORDERS = 4.5, 1.3, 40
"""For a book of up to so many orders, where Stop when idle is set. The cases start from the base's plan."""


@may_decline
def bottlenecks(book: PlanningBook, watch: Watch) -> Output:
    """Try one more machine at each service that makes orders wait.

    Changes are free in these plans, since an agreed plan would stay as it is however many machines there were.
    """
    with Workers() as workers:
        workers.start_a_spare(solver.__name__)
        book = replace(book, changes=[*book.changes, setting_change("Cost of a change", 0)])
        return _bottlenecks(book, watch, workers)


def _bottlenecks(book: PlanningBook, watch: Watch, workers: Workers) -> Output:
    _, reading, problem = sound_book(book, "Bottlenecks")
    if not problem.orders:
        raise Declined("There is no firm order, so there is nothing to plan.")
    clock, seconds = solver.clock_for(problem, watch), problem.settings.time_limit / (1 + MOST_TRIED)
    size = max(1.0, len(problem.orders) / USUAL_ORDERS)
    if problem.settings.stop_when_idle:
        clock, seconds = clock.at_most(size * BASE_SECONDS), min(seconds, size * CASE_SECONDS)
    known = solver.make_plan(problem, clock, watch.show, workers)
    if known.status == "no_plan":  # Tight limits can take all of the Time limit.
        known = solver.make_plan(problem, solver.clock_for(problem, watch), watch.show, workers)
    if known.plan is None:
        return failed_study(book, reading, KIND, [SCENARIOS], {"base": None, "scenarios": []}, known)
    services = [service.service for service in tight_services(problem, known.plan).services[:MOST_TRIED]]
    cases = []
    for service in services:
        change = Change("Machines", Cell(None, value=service), Cell(None, value=problem.services[service].machines + 1))
        cases.append(CaseMaker(reading, Findings()).make(f"One more {service}", [change]))
    base, *answers = answer_from(known, reading, cases, workers, watch, seconds)
    said = [worth_of_a_machine(CaseResult(a, base), s, reading.words) for a, s in zip(answers, services, strict=True)]
    again = (
        "To try one yourself, add a row to Scenarios: Change Machines, For the service, and the new number as Value."
    )
    said = [*said, again] if said else ["No service makes orders wait."]
    if is_agreed(problem):
        said.append("Bookings may change freely in these plans, so the base need not be the plan that Solve gives.")
    return comparison(book, reading, base, answers, said, KIND)

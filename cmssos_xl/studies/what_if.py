"""Solves the base and a list of cases side by side."""

import time
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..model.outcome import Outcome
from ..model.plan import CheckedPlan
from ..model.problem import Problem
from ..results.advice import advice
from ..results.plan_tables import route_text
from ..results.verdict import verdict
from ..solver.clock import Clock, Progress, Watch
from ..solver.planning import make_plan
from ..workbook.findings import listed
from ..workbook.read.problem import Reading
from .changes import Case
from .executor import executor_or_pool, run_all, stop_event

BASE = "Base"


class Difference(NamedTuple):
    order: str
    kind: str
    """"step" or "route"."""
    what: str
    before: str
    after: str


@dataclass(frozen=True)
class Answer:
    case: Case
    outcome: Outcome
    remark: str = ""

    @property
    def reason(self) -> str:
        """Why there is no plan."""
        if self.outcome.plan:
            return ""
        reading = self.case.reading
        return self.remark or " ".join(advice(self.outcome, reading)) or verdict(self.outcome, reading).detail


def answer_cases(base: Reading, cases: Sequence[Case], executor: Executor | None, watch: Watch) -> list[Answer]:
    """The base's answer, then one for each case."""
    cases = [Case(BASE, (), base), *cases]
    answers: dict[int, Answer] = {}
    solved: list[tuple[Problem, Outcome]] = []
    with executor_or_pool(executor) as pool:
        for needs_base_plan in (False, True):
            base_plan = answers[0].outcome.plan if needs_base_plan else None
            batch = {i: case for i, case in enumerate(cases) if case.needs_base_plan == needs_base_plan}
            problems = {}
            for index, case in batch.items():
                problem = case.problem(base_plan)
                if needs_base_plan and not base_plan:
                    answers[index] = Answer(case, Outcome("no_plan"), "The base has no plan, so no offers were chosen.")
                elif stranded := _steps_without_service(problem):
                    answers[index] = Answer(case, Outcome("infeasible"), f"No service is left for {listed(stranded)}.")
                else:
                    problems[index] = problem
            solved += _solve_new(pool, list(problems.values()), solved, watch, len(answers), len(cases))
            for index, problem in problems.items():
                outcome = next(outcome for known, outcome in solved if known is problem or known == problem)
                answers[index] = Answer(cases[index], outcome)
    return [answers[index] for index in range(len(cases))]


def solve_case(problem: Problem) -> Outcome:
    return make_plan(problem, Clock(time.monotonic() + problem.settings.time_limit, stop_event()))


def differences(before: CheckedPlan | None, after: CheckedPlan | None) -> list[Difference]:
    """The steps that changed service, and the shipments that changed hubs."""
    found = []
    for old, new in zip(before.orders, after.orders, strict=True) if before and after else ():
        for was, run in zip(old.runs, new.runs, strict=True):
            if run.number == 1 and was.service != run.service:
                found.append(Difference(new.name, "step", run.step, was.service, run.service))
        for earlier, shipment in zip(old.shipments, new.shipments, strict=True):
            if earlier.via != shipment.via:
                sender, receiver = shipment.sender, shipment.receiver
                way = f"{sender.step if sender else 'Supplier'} to {receiver.step if receiver else 'customer'}"
                found.append(Difference(new.name, "route", way, route_text(earlier), route_text(shipment)))
    return list(dict.fromkeys(found))


def _solve_new(
    pool: Executor, problems: list[Problem], solved: list[tuple[Problem, Outcome]], watch: Watch, done: int, total: int
) -> list[tuple[Problem, Outcome]]:
    """A case that equals another is solved once, so that the two cannot differ by chance."""
    new: list[Problem] = []
    for problem in problems:
        if problem not in new and all(problem != known for known, _ in solved):
            new.append(problem)
    done += len(problems) - len(new)

    def show(count: int) -> None:
        watch.show(Progress(f"Solved {done + count} of {total} cases"))

    results = run_all(pool, solve_case, [(problem,) for problem in new], watch.stop.is_set, show)
    unsolved = Outcome("no_plan", stopped=watch.stop.is_set())
    return [
        (problem, result if isinstance(result, Outcome) else replace(unsolved, failure=str(result or "") or None))
        for problem, result in zip(new, results, strict=True)
    ]


def _steps_without_service(problem: Problem) -> list[str]:
    stranded = []
    for order in problem.orders:
        for step in order.product.steps.values():
            offered = {offer.service for offer in problem.offers[step.operation]}
            demanded = {rule.service for rule in problem.rules_for(order, step.name) if rule.kind == "use"}
            if not offered or demanded - offered:
                stranded.append(step.name)
    return list(dict.fromkeys(stranded))

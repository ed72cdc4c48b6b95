"""Solves the base and a list of cases side by side."""

import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial

from ..findings import listed
from ..model.either import can_be_made
from ..model.network import Service
from ..model.offers import Offer
from ..model.outcome import Outcome
from ..model.outline import outline
from ..model.plan import CheckedPlan, Plan
from ..model.problem import Problem
from ..results.reading import Reading
from ..results.studies import Answer, Case, OfferChange
from ..running.clock import Clock
from ..running.executor import executor_or_pool, run_all, stop_event
from ..running.watch import Progress, Watch
from ..running.workers import Workers
from ..solver import best_of, make_plan

BASE = "Base"
MOST_KNOWN_PLANS = 24


SolveAll = Callable[[Sequence[Problem], Sequence[Plan], Callable[[int], None]], list[Outcome]]
"""Solves problems from the known plans that fit them, and tells how many are done."""


def answer_cases(base: Reading, cases: Sequence[Case], executor: Executor | None, watch: Watch) -> list[Answer]:
    """Return the base's answer, then one for each case. Each is solved in full, side by side."""
    with executor_or_pool(executor) as pool:
        return _answers(base, cases, partial(_side_by_side, pool, watch), watch)


def answer_from(
    known: Outcome, base: Reading, cases: Sequence[Case], workers: Workers, watch: Watch, seconds: float
) -> list[Answer]:
    """Return the same, where the base has been solved by these workers. They go on from its plan, case by case.

    Unless that is proven, the base is searched on like any case, so that no case gains by more search alone.
    """

    def in_turn(problems: Sequence[Problem], plans: Sequence[Plan], show: Callable[[int], None]) -> list[Outcome]:
        outcomes: list[Outcome] = []
        for problem in problems:
            show(len(outcomes))
            clock = Clock(time.monotonic() + seconds, watch.stop)
            outcomes.append(make_plan(problem, clock, workers=workers, known=plans))
        return outcomes

    return _answers(base, cases, in_turn, watch, known)


def _answers(
    base: Reading, cases: Sequence[Case], solve_all: SolveAll, watch: Watch, known: Outcome | None = None
) -> list[Answer]:
    cases = [Case(BASE, (), base), *cases]
    answers: dict[int, Answer] = {}
    solved: list[tuple[Problem, Outcome]] = []
    if base.problem and known and known.status == "optimal":
        solved.append((base.problem, known))
    starts = [known.plan.choices] if known and known.plan else []

    def show(count: int) -> None:
        watch.show(Progress(f"Solved {len(answers) + len(problems) - len(new) + count} of {len(cases)} cases"))

    for needs_base_plan in (False, True):
        base_plan = answers[0].outcome.plan if needs_base_plan else None
        batch = {i: case for i, case in enumerate(cases) if case.needs_base_plan == needs_base_plan}
        problems = {}
        for index, case in batch.items():
            problem = _with_offers_changed(case, base_plan)
            if needs_base_plan and not base_plan:
                answers[index] = Answer(case, Outcome("no_plan"), "The base has no plan, so no offers were chosen.")
            elif stranded := _why_stranded(problem):
                answers[index] = Answer(case, Outcome("infeasible"), stranded)
            else:
                problems[index] = problem
        if new := _unsolved(problems.values(), solved):
            solved += zip(new, solve_all(new, _plans(solved) or starts, show), strict=True)
            solved = [(problem, _no_worse(problem, outcome, _plans(solved))) for problem, outcome in solved]
        for index, problem in problems.items():
            outcome = next(outcome for other, outcome in solved if other is problem or other == problem)
            answers[index] = Answer(cases[index], outcome)
    return [answers[index] for index in range(len(cases))]


def solve_case(problem: Problem, known: Sequence[Plan] = ()) -> Outcome:
    """Solve one case, as a task of an executor. The search starts from the known plans that fit it."""
    return make_plan(problem, Clock(time.monotonic() + problem.settings.time_limit, stop_event()), known=known)


def _plans(solved: list[tuple[Problem, Outcome]]) -> list[Plan]:
    """Return those of the base and of the latest cases."""
    plans = [outcome.plan.choices for _, outcome in solved if outcome.plan]
    return plans[:1] + plans[1:][-MOST_KNOWN_PLANS:]


def _no_worse(problem: Problem, outcome: Outcome, plans: list[Plan]) -> Outcome:
    """Cases are solved side by side, so one may have found a plan that is better for another too."""
    if outcome.status in ("feasible", "no_plan"):
        return best_of(problem, outcome, [plan for plan in plans if not outcome.plan or plan != outcome.plan.choices])
    return outcome


def _with_offers_changed(case: Case, base: CheckedPlan | None) -> Problem:
    problem = case.reading.problem
    assert problem
    orders = base.orders if base else ()
    chosen = {(o.order.product.steps[run.step].operation, run.service) for o in orders for run in o.runs}
    offers, services = dict(problem.offers), dict(problem.services)
    for change in case.offer_changes:
        for name in {service for _, service in chosen} if change.services is None else change.services:
            services[name] = _with_changeovers_scaled(services[name], change)
        for operation, operation_offers in offers.items():
            hit = change.services
            if hit is None:
                hit = frozenset(service for offered, service in chosen if offered == operation)
            changed = (_changed(offer, change) if offer.service in hit else offer for offer in operation_offers)
            gone = hit if change.what == "remove" else frozenset()
            offers[operation] = tuple(offer for offer in changed if offer and gone.isdisjoint(offer.needs))
    return replace(problem, offers=offers, services=services)


def _with_changeovers_scaled(service: Service, change: OfferChange) -> Service:
    days, cost = (change.factor if change.what == what else 1.0 for what in ("scale days", "scale costs"))
    rows = (row._replace(days=days * row.days, cost=cost * row.cost) for row in service.changeovers)
    return replace(service, changeovers=tuple(rows))


def _changed(offer: Offer, change: OfferChange) -> Offer | None:
    if change.what == "remove":
        return None
    if change.what == "scale costs":
        fields: tuple[str, ...] = ("cost", "setup_cost", "load_cost", "minimum_charge", "day_rate")
    else:
        fields = ("days", "setup_days", "lead_days")
        offer = replace(offer, speed=offer.speed / max(change.factor, 1e-9))
    return replace(offer, **{field: change.factor * getattr(offer, field) for field in fields})


def _unsolved(problems: Iterable[Problem], solved: list[tuple[Problem, Outcome]]) -> list[Problem]:
    """A case that equals another is solved once, so that the two cannot differ by chance."""
    new: list[Problem] = []
    for problem in problems:
        if problem not in new and all(problem != known for known, _ in solved):
            new.append(problem)
    return new


def _side_by_side(
    pool: Executor, watch: Watch, problems: Sequence[Problem], known: Sequence[Plan], show: Callable[[int], None]
) -> list[Outcome]:
    results = run_all(pool, solve_case, [(problem, known) for problem in problems], watch.stop.is_set, show)
    unsolved = Outcome("no_plan", ending="stopped" if watch.stop.is_set() else "time limit")
    return [r if isinstance(r, Outcome) else replace(unsolved, failure=str(r or "") or None) for r in results]


def _why_stranded(problem: Problem) -> str:
    """Name a step that has not started and has no service. Return a blank if there is none."""
    bare = dict[str, None]()
    tied = dict[str, bool]()
    for order in problem.orders:
        runs = outline(order.product.top, order.history.outcomes).runs
        waiting = dict.fromkeys(run[0] for run in runs if run not in order.history.facts)
        is_possible = {
            step: step not in waiting or bool(problem.offers_for(order, step)) for step in order.product.steps
        }
        for step in waiting:
            offered = {offer.service for offer in problem.offers_for(order, step)}
            if not offered and not can_be_made(order.product.top, is_possible):
                bare[step] = None
            if offered:
                for rule in problem.rules_for(order, step):
                    if rule.kind == "use" and rule.service not in offered:
                        tied[f"{step} of {order.name} to {rule.service} (row {rule.row})"] = rule.kept
    if bare:
        return f"No service is left for {listed(bare)}."
    advice = "Remove the rule to let another service do it."
    if any(tied.values()):
        advice = "Take back frees what was kept."
    if not tied:
        return ""
    return f"Rules ties {listed(tied, most=3)}, which is out of action. {advice}"

"""The checker: recomputes every figure from a plan's choices, and tests every rule."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from statistics import fmean

from .obstacles import Obstacles
from .plan import CheckedOrder, CheckedPlan, Figures, Plan, Run
from .problem import Problem
from .replay import BrokenPlan, replay
from .settings import TOLERANCE, Settings

__all__ = ["BrokenPlan", "check_plan", "held_delivery", "ready_times"]


def check_plan(problem: Problem, plan: Plan) -> CheckedPlan:
    """The plan with its figures. Raises BrokenPlan at the first rule that it breaks."""
    if set(plan) != {order.name for order in problem.orders}:
        raise BrokenPlan("the plan's orders are not those of the workbook")
    orders = tuple(replay(problem, order, plan[order.name]) for order in problem.orders)
    obstacles = Obstacles(problem, [run for order in orders for run in order.runs])
    for order in orders:
        for faults in (
            _broken_rules(problem, order),
            _shared_in_parallel(problem.settings, order),
            _mistimed_runs(order, obstacles),
            _broken_limits(problem.settings, order),
        ):
            for fault in faults:
                raise BrokenPlan(f"{order.name}: {fault}")
    if problem.settings.time_objective == "latest":
        time = max(order.delivery for order in orders)
    else:
        time = fmean(order.delivery - order.order.release for order in orders)
    cost, quality = math.fsum(order.cost for order in orders), fmean(order.quality for order in orders)
    return CheckedPlan(plan, orders, Figures(cost, time, quality))


def held_delivery(settings: Settings, order: CheckedOrder) -> float:
    """The delivery that the deadline applies to."""
    return order.worst_delivery if settings.deadline_applies_to == "worst case" else order.delivery


def ready_times(order: CheckedOrder) -> dict[Run, float]:
    """When the last shipment to each run arrives."""
    ready: dict[Run, float] = {}
    for shipment in order.shipments:
        if shipment.receiver:
            ready[shipment.receiver] = max(shipment.arrive, ready.get(shipment.receiver, -math.inf))
    return ready


def _broken_rules(problem: Problem, order: CheckedOrder) -> Iterator[str]:
    for run in order.runs:
        for rule in problem.rules_for(order.order, run.step):
            if (rule.service == run.service) != (rule.kind == "use"):
                yield f"{run.step} breaks the rule to {rule.kind} {rule.service}"
            if rule.start is not None and rule.run == run.number and abs(run.start - rule.start) > TOLERANCE:
                yield f"{run.step} does not start when its rule says"


def _shared_in_parallel(settings: Settings, order: CheckedOrder) -> Iterator[str]:
    if settings.parallel_steps_share_a_service:
        return
    by_service = defaultdict(list)
    for run in order.runs:
        if run.number == 1:
            by_service[run.service].append(run)
    for runs in by_service.values():
        for one, other in combinations(runs, 2):
            for mine, theirs in zip(one.branches, other.branches, strict=False):
                if mine.probability is None and mine.group == theirs.group and mine.member != theirs.member:
                    yield f"parallel steps {one.step} and {other.step} share {one.service}"


def _mistimed_runs(order: CheckedOrder, obstacles: Obstacles) -> Iterator[str]:
    for run, ready in ready_times(order).items():
        if run.start < ready - TOLERANCE:
            yield f"{run.step} starts before its shipments arrive"
        if clash := obstacles.clash(run):
            yield f"{run.step} overlaps {'another run' if clash.run else 'a busy period'} on {run.service}"
        if not run.pinned and obstacles.earliest_start(run, ready)[0] < run.start - TOLERANCE:
            yield f"{run.step} waits needlessly"


def _broken_limits(settings: Settings, checked: CheckedOrder) -> Iterator[str]:
    order = checked.order
    if order.budget is not None and checked.cost > order.budget * (1 + 2e-14) + TOLERANCE:
        yield "over its budget"
    if order.deadline is not None and held_delivery(settings, checked) > order.deadline + TOLERANCE:
        yield "past its deadline"
    if order.min_quality is not None and checked.quality < order.min_quality - TOLERANCE:
        yield "below its minimum quality"

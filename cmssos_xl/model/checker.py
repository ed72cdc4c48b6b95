"""The checker: recomputes every figure from a plan's choices, and tests every rule."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from statistics import fmean

from .obstacles import Obstacles
from .plan import CheckedOrder, CheckedPlan, Figures, Plan, Run
from .problem import Order, Problem
from .settings import TOLERANCE, Settings
from .tally import BrokenPlan, tally

__all__ = ["BrokenPlan", "arrival_times", "check_plan", "first_allowed_start"]


def check_plan(problem: Problem, plan: Plan, *, may_wait: bool = False) -> CheckedPlan:
    """Return the plan with its figures. Raises BrokenPlan at the first rule that it breaks."""
    if set(plan) != {order.name for order in problem.orders}:
        raise BrokenPlan("the plan's orders are not those of the workbook")
    settings = problem.settings
    orders = tuple(tally(problem, order, plan[order.name]) for order in problem.orders)
    obstacles = Obstacles(problem, [run for order in orders for run in order.runs])
    for order in orders:
        for faults in (
            _broken_rules(problem, order),
            _shared_in_parallel(settings, order),
            _mistimed_runs(problem, order, obstacles, may_wait),
            _broken_limits(order),
        ):
            for fault in faults:
                raise BrokenPlan(f"{order.name}: {fault}")
    if settings.time_objective == "latest":
        time = problem.network.worked_by(max(order.delivery for order in orders))
    else:
        time = fmean(order.lead_time for order in orders)
    cost = math.fsum(order.cost for order in orders)
    quality = fmean(order.quality for order in orders)
    lateness = math.fsum(order.order.priority * order.days_late for order in orders)
    changes = sum(order.changes for order in orders)
    penalty = (settings.cost_of_a_late_day or 0.0) * lateness + (settings.cost_of_a_change or 0.0) * changes
    return CheckedPlan(plan, orders, Figures(cost, time, quality), lateness, changes, penalty)


def arrival_times(order: CheckedOrder) -> dict[Run, float]:
    """Return when the last shipment to each run arrives."""
    arrivals: dict[Run, float] = {}
    for shipment in order.shipments:
        if shipment.receiver:
            arrivals[shipment.receiver] = max(shipment.arrive, arrivals.get(shipment.receiver, -math.inf))
    return arrivals


def first_allowed_start(problem: Problem, order: Order, run: Run) -> float:
    """Return the first time at which a run may start.

    No run starts before Today, a Start in Rules, or the start that its firm has named.
    """
    rules = problem.rules_for(order, run.step)
    booking = order.history.bookings.get(run.name)
    starts = [rule.start for rule in rules if rule.start is not None and rule.applies_to_run(run.number)]
    if booking and booking.word and booking.word.service == run.service:
        starts.append(booking.word.start)
    return max([problem.today, *starts])


def _broken_rules(problem: Problem, order: CheckedOrder) -> Iterator[str]:
    for run in (run for run in order.runs if not run.started):
        for rule in problem.rules_for(order.order, run.step):
            if rule.bars(run.service):
                yield f"{run.step} breaks the rule to {rule.kind} {rule.service}"
            if rule.start is not None and rule.applies_to_run(run.number):
                if run.days:
                    opens = problem.services[run.service].hours.next_open(rule.start)
                else:
                    opens = rule.start
                latest = math.inf
                if rule.kind == "use":
                    latest = opens + problem.minute
                if not rule.start - TOLERANCE <= run.start <= latest + TOLERANCE:
                    yield f"{run.step} does not start when its rule says"


def _shared_in_parallel(settings: Settings, order: CheckedOrder) -> Iterator[str]:
    if settings.parallel_steps_share_a_service:
        return
    by_service = defaultdict(dict)  # type: ignore[var-annotated]
    for run in order.runs:
        by_service[run.service][run.step, run.started] = run
    for runs in by_service.values():
        for one, other in combinations(runs.values(), 2):
            for mine, theirs in zip(one.branches, other.branches, strict=False):
                side_by_side = mine.probability is None and mine.group == theirs.group and mine.member != theirs.member
                if side_by_side and not (one.started and other.started):
                    yield f"parallel steps {one.step} and {other.step} share {one.service}"


def _mistimed_runs(problem: Problem, order: CheckedOrder, obstacles: Obstacles, may_wait: bool) -> Iterator[str]:
    for run, arrival in arrival_times(order).items():
        if run.started:
            continue
        if run.start < arrival - TOLERANCE:
            yield f"{run.step} starts before its shipments arrive"
        if run.start < problem.today - TOLERANCE:
            yield f"{run.step} starts before Today"
        if run.days and problem.services[run.service].hours.next_open(run.start) > run.start + TOLERANCE:
            yield f"{run.step} starts while {run.service} is closed"
        if not 1 <= run.machine <= problem.services[run.service].machines:
            yield f"{run.service} has no machine {run.machine}"
        if clash := obstacles.clash(run):
            yield f"{run.step} overlaps {'another run' if clash.order else 'a busy period'} on {run.service}"
        ready = max(arrival, first_allowed_start(problem, order.order, run))
        if run.start < ready - TOLERANCE:
            yield f"{run.step} starts before its firm can"
        if run.state == "kept" and (agreed := order.order.history.bookings[run.name].start):
            ready = max(ready, agreed[0])
        if not may_wait and obstacles.earliest_start(run, ready)[0] < run.start - TOLERANCE:
            yield f"{run.step} waits needlessly"


def _broken_limits(checked: CheckedOrder) -> Iterator[str]:
    order = checked.order
    if not all(map(math.isfinite, (checked.cost, checked.worst_delivery, checked.quality))):
        yield "a figure is not finite"
    if order.budget is not None and checked.cost > order.budget * (1 + 2e-14) + TOLERANCE:
        yield "over its budget"
    if order.deadline is not None and checked.network.between(order.deadline, checked.held_delivery) > TOLERANCE:
        yield "past its deadline"
    if order.min_quality is not None and checked.quality < order.min_quality - TOLERANCE:
        yield "below its minimum quality"

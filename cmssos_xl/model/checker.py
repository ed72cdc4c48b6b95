"""The checker: recomputes every figure from a plan's choices, and tests every rule."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations
from statistics import fmean

from .chains import last_arrivals
from .history import RunName
from .obstacles import Obstacles
from .orders import Order
from .plan import BrokenPlan, CheckedOrder, CheckedPlan, Figures, Plan, Run
from .problem import Problem
from .settings import TOLERANCE, Settings
from .tally import tally

__all__ = ["BrokenPlan", "check_plan", "first_allowed_start", "remade_parts", "sound_plan"]


JUST_THEN = 1e-3
"""Days. A run that is ready this soon into its agreed day may have waited so as not to finish a day early."""


def check_plan(problem: Problem, plan: Plan, *, may_wait: bool = False) -> CheckedPlan:
    """Return the plan with its figures. Raises BrokenPlan at the first rule that it breaks."""
    if set(plan) != {order.name for order in problem.orders}:
        raise BrokenPlan("the plan's orders are not those of the workbook")
    settings = problem.settings
    orders = tally(problem, plan)
    obstacles = Obstacles(problem, [run for order in orders for run in order.runs])
    remade = remade_parts(orders)
    for order in orders:
        for faults in (
            _broken_rules(problem, order),
            _shared_in_parallel(settings, order),
            _mistimed_runs(problem, order, obstacles, remade, may_wait),
            () if may_wait else _waiting_shipments(order),
            _broken_limits(order),
        ):
            for fault in faults:
                raise BrokenPlan(f"{order.name}: {fault}")
    time = _plan_time(problem, [order.delivery for order in orders])
    unearned = _plan_time(problem, [order.scored_delivery for order in orders]) - time
    cost = math.fsum(order.cost for order in orders)
    quality = fmean(order.quality for order in orders)
    lateness = math.fsum(order.order.priority * order.days_late for order in orders)
    changes = round(sum(order.changes for order in orders), 6)
    penalty = (settings.cost_of_a_late_day or 0.0) * lateness + (settings.cost_of_a_change or 0.0) * changes
    changes = int(changes) if changes == int(changes) else changes
    return CheckedPlan(plan, orders, Figures(cost, time, quality), lateness, changes, penalty, unearned)


def sound_plan(problem: Problem, plan: Plan) -> CheckedPlan | None:
    """Return a plan that was made earlier, if it keeps every rule. Its runs may wait for no reason by now."""
    try:
        return check_plan(problem, plan, may_wait=True)
    except BrokenPlan:
        return None


def _plan_time(problem: Problem, deliveries: list[float]) -> float:
    network = problem.network
    if problem.settings.time_objective == "latest":
        return network.worked_by(max(deliveries))
    return fmean(network.between(order.release, day) for order, day in zip(problem.orders, deliveries, strict=True))


def remade_parts(orders: Iterable[CheckedOrder]) -> dict[tuple[str | None, RunName], CheckedOrder]:
    """Return the remake lot that each run waits for, by the run's order and name. Of several, the last to arrive."""
    lots = sorted((order for order in orders if order.order.feeds), key=lambda lot: lot.worst_delivery)
    return {(lot.order.part_of, run): lot for lot in lots for run in lot.order.feeds}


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
                latest = opens + problem.minute if rule.kind == "use" else math.inf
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


def _mistimed_runs(
    problem: Problem,
    order: CheckedOrder,
    obstacles: Obstacles,
    remade: Mapping[tuple[str | None, RunName], CheckedOrder],
    may_wait: bool,
) -> Iterator[str]:
    for run, last in last_arrivals(order).items():
        if run.started:
            continue
        service, arrival = problem.services[run.service], last.arrive
        if lot := remade.get((order.name, run.name)):
            arrival = max(arrival, lot.worst_delivery)
            if run.name == lot.order.feeds[0] and lot.order.destination not in ("", run.location):
                yield f"{run.step} is not where {lot.name} is sent"
        if run.start < arrival - TOLERANCE:
            yield f"{run.step} starts before its shipments arrive"
        if (
            max(problem.today - run.start, problem.set_up_from(order.order, run.name, run.service) - run.prepares)
            > TOLERANCE
        ):
            yield f"{run.step} starts before Today"
        if run.days and service.hours.next_open(run.start) > run.start + TOLERANCE:
            yield f"{run.step} starts while {run.service} is closed"
        if not 1 <= run.machine <= service.machines:
            yield f"{run.service} has no machine {run.machine}"
        if clash := obstacles.clash(run):
            yield f"{run.step} overlaps {'another run' if clash.order else 'a busy period'} on {run.service}"
        if crew := obstacles.crews.overdrawn(run):
            yield f"{run.step} holds more of {crew} than is left"
        if (shortage := obstacles.stock.shortage(run)) and run.start < shortage.until - TOLERANCE:
            yield f"{run.step} takes more {shortage.material} than there is"
        ready = max(arrival, first_allowed_start(problem, order.order, run))
        if run.start < ready - TOLERANCE:
            yield f"{run.step} starts before its firm can"
        # What follows tests for needless waiting. Where runs share a setup or a load, waiting can save money.
        if may_wait or service.shares or service.keeps_setup:
            continue
        if run.state == "kept":
            booking = order.order.history.bookings[run.name]
            ready = max(ready, booking.agreed_start)
            if booking.finish and problem.days_worked(run.service, booking.finish[0], run.ready) < JUST_THEN:
                continue
        if obstacles.earliest_start(run, ready)[0] < run.start - TOLERANCE:
            yield f"{run.step} waits needlessly"


def _waiting_shipments(order: CheckedOrder) -> Iterator[str]:
    """Yield the shipments that wait needlessly. One may wait for a carrier, or for its agreed day."""
    for shipment in (shipment for shipment in order.shipments if not (shipment.left or shipment.carrier)):
        agreed = order.order.history.departures.get(shipment.name)
        if shipment.depart > max(shipment.ready, agreed.planned if agreed else -math.inf) + TOLERANCE:
            yield f"the shipment to {shipment.destination} waits needlessly"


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

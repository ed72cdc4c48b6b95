"""Lifts the limits that orders under way can no longer keep even alone, and Budgets that lost company has broken."""

from collections.abc import Sequence
from dataclasses import replace

from ..model.orders import Order
from ..model.outcome import LIMIT_FIELDS, Limit
from ..model.plan import CheckedOrder
from ..model.problem import Problem
from ..model.settings import TOLERANCE
from ..running.clock import Clock
from ..running.workers import Workers
from .core.compile import compile_instance
from .core.figures import appraise
from .core.first_drafts import pushed_back
from .core.goal import TIME, Goal, Weights
from .engine import Attempt, Engine

LEAST_SECONDS = 4.0
"""A worker may need so long to load."""


def with_limits_lifted(problem: Problem, workers: Workers, clock: Clock) -> tuple[Problem, tuple[Limit, ...]]:
    """Return the problem that is then planned, and the limits that it has lost."""
    lifted = _newly_lifted(problem, workers, clock)
    known = {limit.order for limit in lifted if limit.name == "Budget"}
    for order in problem.orders if problem.shares else ():
        waived = order.history.paper.waived_budget if order.history.paper else None
        if waived is not None and waived == order.budget and order.name not in known:
            lifted.append(Limit(order.name, "Budget", waived, lifted_since="agreed without"))
    return without_limits(problem, lifted), tuple(lifted)


def _newly_lifted(problem: Problem, workers: Workers, clock: Clock) -> list[Limit]:
    limited = (o for o in problem.orders if any(getattr(o, field) is not None for field in LIMIT_FIELDS.values()))
    started = [order for order in limited if order.has_started]
    as_booked = _as_booked(problem, workers) if problem.shares else {}
    lifted = [
        Limit(name, "Budget", order.order.budget or 0.0, lifted_since="lost company")
        for name, order in as_booked.items()
        if _lost_company(order)
    ]
    if not started or not (instance := compile_instance(replace(problem, orders=tuple(started)))).possible:
        return lifted
    for order, job, draft in zip(started, instance.jobs, pushed_back(instance, TIME), strict=True):
        in_doubt = appraise(instance, job, draft).broken
        if not instance.is_plain:
            in_doubt = frozenset(field for field in LIMIT_FIELDS.values() if getattr(order, field) is not None)
        if (booked := as_booked.get(order.name)) and (booked.cost <= (order.budget or 0.0) or _lost_company(booked)):
            in_doubt -= {"budget"}  # Alone it would cost more than it does in company.
        for name, field in LIMIT_FIELDS.items():
            alone = _planned_alone(problem, order, field, workers, clock) if field in in_doubt else None
            if alone and not alone.plan and (alone.proven or not clock.over):
                lifted.append(Limit(order.name, name, getattr(order, field), proven=alone.proven))
    return lifted


def _as_booked(problem: Problem, workers: Workers) -> dict[str, CheckedOrder]:
    """Return the agreed orders that have a Budget, as they are if all bookings are only pushed back."""
    if not any(order.budget is not None and order.history.paper for order in problem.orders):
        return {}
    plan = Engine.of(problem.without_limits(), workers).minimise(Goal(Weights()), Clock.lasting(0), "").plan
    pairs = zip(problem.orders, plan.orders, strict=True) if plan else ()
    return {order.name: replace(checked, order=order) for order, checked in pairs if order.budget is not None}


def _lost_company(checked: CheckedOrder) -> bool:
    """Say whether an order would keep its Budget if its loads, setups and trips still cost it what was agreed."""
    paper = checked.order.history.paper
    budget = checked.order.budget
    if paper is None or budget is None or checked.cost <= budget + TOLERANCE:
        return False
    rise = 0.0
    for run in checked.runs:
        if terms := paper.runs.get(run.name):
            rise += run.changeover_cost - terms.changeover_cost + bool(run.load) * (run.price - (terms.price or 0.0))
    for shipment in (shipment for shipment in checked.shipments if shipment.van_trip):
        if (told := paper.shipments.get(shipment.name)) and told.cost is not None:
            rise += shipment.trips[-1].cost - told.cost
    return checked.cost - rise <= budget + TOLERANCE


def without_limits(problem: Problem, lifted: Sequence[Limit]) -> Problem:
    """Return the problem as it is planned once these limits are lifted."""
    if not lifted:
        return problem
    orders = {order.name: order for order in problem.orders}
    for limit in lifted:
        orders[limit.order] = _without_limit(orders[limit.order], LIMIT_FIELDS[limit.name])
    return replace(problem, orders=tuple(orders.values()))


def _without_limit(order: Order, field: str) -> Order:
    """A Deadline acts as the Due, if there is none."""
    if field == "deadline":
        return replace(order, deadline=None, due=order.wanted)
    return replace(order, **{field: None})  # type: ignore[arg-type]


def _planned_alone(problem: Problem, order: Order, field: str, workers: Workers, clock: Clock) -> Attempt:
    """Look for any plan of the order that keeps this one limit, for as long as Stop when idle allows."""
    others = {other: None for other in LIMIT_FIELDS.values() if other != field}
    alone = replace(problem, orders=(replace(order, **others),))  # type: ignore[arg-type]
    alone = replace(alone, settings=replace(problem.settings, solver="auto"))
    patience = problem.settings.stop_when_idle
    clock = clock.at_most(max(patience, LEAST_SECONDS)) if patience else clock
    return Engine.of(alone, workers).minimise(Goal(Weights()), clock, "")

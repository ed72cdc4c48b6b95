"""Works out a run's times and costs: the one place where the checker, and so every sheet and page, gets them."""

import math
from functools import partial

from .history import Booking, RunName
from .orders import Order
from .outline import Outline
from .plan import BrokenPlan, OrderPlan, Run, State
from .problem import Problem
from .settings import TOLERANCE
from .slots import Slot


def started_run(problem: Problem, order: Order, shape: Outline, name: RunName) -> Run:
    """Return a run as it was reported."""
    fact = order.history.facts[name]
    return _run(problem, order, shape, name, fact.service)(
        machine=fact.machine,
        state="done" if fact.done else "under way",
        prepares=fact.start,
        start=fact.start,
        end=fact.end,
        free=fact.free,
        ready=fact.ready,
        leaves=fact.leaves,
        days=round(problem.days_worked(fact.service, fact.start, fact.end), 12),
        buffer=problem.days_worked(fact.service, fact.end, fact.free),
        quantity=fact.quantity,
        price=fact.cost,
        changeover_cost=fact.changeover_cost,
        material_cost=fact.material_cost,
        takes=fact.takes,
        load=fact.load,
    )


def planned_run(
    problem: Problem, order: Order, shape: Outline, name: RunName, choices: OrderPlan, slot: Slot | None
) -> Run:
    """Return a run that has not started. `slot` has its terms where they depend on other runs."""
    step, number = name
    service = choices.services.get(step, "")
    terms = problem.terms(order, name, service)
    if terms is None:
        raise BrokenPlan(f"{order.name}: {step} is on a service that does not offer it")
    start = choices.starts.get(name, math.nan)
    if not math.isfinite(start):
        raise BrokenPlan(f"{order.name}: run {number} of {step} is not booked")
    slot = slot or Slot(terms.price, terms.days)
    hours = problem.services[service].hours
    share = problem.buffer_share(service)
    end = hours.after(start, slot.days)
    ready = problem.network.after(end, terms.lead_days)
    free = hours.after(start, slot.days * (1 + share)) if share else end
    takes = problem.takes(order, step)
    return _run(problem, order, shape, name, service)(
        machine=choices.machines.get(name, 1),
        state=_state(order.history.bookings.get(name), service, start, ready),
        prepares=hours.before(start, slot.changeover_days),
        start=start,
        end=end,
        free=free,
        ready=ready,
        leaves=problem.network.after(free, terms.lead_days * (1 + share)) if share else ready,
        days=round(slot.days, 12),
        buffer=slot.days * share,
        changeover=slot.changeover_days,
        quantity=order.pieces(step),
        price=slot.price,
        changeover_cost=slot.changeover_cost,
        material_cost=problem.cost_of(takes),
        takes=takes,
        load=slot.load,
        load_size=slot.load_size,
    )


def _run(problem: Problem, order: Order, shape: Outline, name: RunName, service: str) -> partial[Run]:
    offer = problem.offer(order, name[0], service)
    return partial(
        Run,
        order=order.name,
        step=name[0],
        number=name[1],
        part=order.product.part_handled(name[0]),
        service=service,
        location=problem.services[service].location,
        chance=shape.chance(name),
        branches=shape.runs[name],
        needs=offer.needs if offer else (),
    )


def _state(booking: Booking | None, service: str, start: float, ready: float) -> State:
    if booking is None:
        return "new"
    if booking.service != service:
        return "moved"
    keeps_its_day = booking.finish is None or booking.finish[0] + TOLERANCE < ready <= booking.finish[1] + TOLERANCE
    return "kept" if booking.is_kept_at(start, TOLERANCE) and keeps_its_day else "retimed"

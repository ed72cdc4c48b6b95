"""How a finished run turned out, beside what its firm had promised."""

from dataclasses import replace
from typing import NamedTuple

from ..model import freight
from ..model.calendar import clock_time, is_after
from ..model.history import RunName
from ..model.orders import Order
from ..model.plan import BrokenPlan, CheckedOrder, OrderPlan
from ..model.problem import Problem
from ..model.settings import TOLERANCE
from ..model.tally import tally
from .agreeing import still_assumed
from .confirming import is_reported
from .machines import earliest


class MeasuredRun(NamedTuple):
    """One finished run. What was not reported by the planner, but only assumed, is not measured, and is None."""

    sme: str
    spend: float
    first_promise: float | None
    on_time: bool | None
    overrun: float | None
    """As a share of its agreed Days."""


def measure(problem: Problem, order: Order, run: RunName) -> MeasuredRun:
    """Measure a run that is done."""
    fact = order.history.facts[run]
    booking = order.history.bookings[run]
    paper = order.history.paper
    promise = paper.notes_of(run).first_ready if paper else None
    is_measured = booking.finished is not None and "Finished" not in still_assumed(order, run)
    on_time = overrun = None
    if is_measured and promise is not None:
        on_time = _is_kept(problem, fact.ready, promise)
    if is_measured and booking.started is not None and booking.days:
        overrun = problem.days_worked(fact.service, fact.start, fact.end) / booking.days - 1
    return MeasuredRun(problem.services[fact.service].sme, fact.cost + fact.changeover_cost, promise, on_time, overrun)


def if_delivered(problem: Problem, order: Order) -> CheckedOrder | None:
    """Return the order as it went, if all of its runs are done and its last shipment has arrived."""
    try:
        checked = tally(replace(problem, orders=(order,)), {order.name: OrderPlan({}, {}, {})})[0]
    except BrokenPlan:  # Something is still to be planned.
        return None
    is_over = all(run.state == "done" for run in checked.runs) and checked.worst_delivery <= problem.today + TOLERANCE
    return checked if is_over else None


def is_delivery_reported(problem: Problem, checked: CheckedOrder) -> bool:
    """Say whether the planner has typed its Delivered, or where nothing is shipped, the Finished of its last runs."""
    return checked.order.delivered is not None or all(
        shipment.sender
        and is_reported(checked, shipment.sender, "Finished")
        and freight.is_free(problem, shipment.trips[-1])
        for shipment in checked.shipments
        if not shipment.receiver
    )


def _is_kept(problem: Problem, ready: float, promise: float) -> bool:
    """Say whether a Finished keeps a promise. Only the dates count if it has no clock time, or under Book by day."""
    calendar = problem.calendar
    if calendar and (problem.settings.book_by == "day" or not clock_time(ready)):
        if clock_time(ready):
            day = calendar.to_moment(ready, ending=True)
        else:
            day = calendar.to_moment(earliest(problem, ready))
        return day.date() <= calendar.to_moment(promise, ending=True).date()
    return not is_after(ready, promise)

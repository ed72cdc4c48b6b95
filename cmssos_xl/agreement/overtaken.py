"""What a report says beyond its own row: of the other runs in its load, and of steps that were moved ahead of it."""

from collections.abc import Collection
from dataclasses import replace

from ..model.history import Booking, RunName
from ..model.orders import Order
from ..model.outline import outline
from ..model.papers import ShipmentName
from ..model.parts import Part
from ..model.problem import Problem
from ..model.shape import without_steps


def with_loads_started(problem: Problem) -> Problem:
    """Copy the Started of one member of an agreed load to the members that have no report."""
    members = [
        (order, run, load) for order in problem.orders for run in order.history.bookings if (load := _load(order, run))
    ]
    reports: dict[object, Booking] = {}
    for order, run, load in members:
        if order.history.bookings[run].started is not None:
            reports.setdefault(load, order.history.bookings[run])
    orders = {order.name: order for order in problem.orders}
    for order, run, load in members:
        history = orders[order.name].history
        booking = history.bookings[run]
        is_as_agreed = booking.planned is not None and (booking.started, booking.finished) == (None, None)
        if load in reports and is_as_agreed and not _waits_for_parts(order, run, reports[load].started or 0.0):
            bookings = {**history.bookings, run: replace(booking, started=reports[load].started)}
            orders[order.name] = replace(order, history=replace(history, bookings=bookings))
    return replace(problem, orders=tuple(orders.values()))


def in_the_order_that_happened(order: Order, reported: Collection[RunName]) -> Order:
    """Return the order with each step that has been moved ahead of a started one back behind it."""
    paper = order.history.paper
    if not (paper and reported and order.steps_out_of_order()):
        return order
    top = order.product.top
    started = {step for step, _ in reported}
    agreed = {end[0] for name in paper.shipments for end in name if end}
    over = started | {step for run in reported for step in _steps_before(paper.shipments, run)}
    shipments = outline(top, {}).shipments
    for step in reversed(list(order.product.steps.values())):
        if step.name in agreed - over:
            overtaken = [
                name
                for name in order.product.steps
                if name in started and step.name in _steps_before(shipments, (name, 1))
            ]
            if overtaken:
                top = _put_behind(without_steps(top, {step.name}), overtaken[-1], step)
    return replace(order, product=replace(order.product, top=top))


def _load(order: Order, run: RunName) -> tuple[str, int, float] | None:
    terms = order.history.paper.runs.get(run) if order.history.paper else None
    if terms and terms.load_size > 1 and terms.service == order.history.bookings[run].service:
        return terms.service, terms.machine, round(terms.start or 0.0, 5)
    return None


def _waits_for_parts(order: Order, run: RunName, start: float) -> bool:
    """Say whether a run before this one was not reported finished by then, so that this one missed the load."""
    assert order.history.paper
    senders = (
        order.history.bookings.get(sender) for sender, to in order.history.paper.shipments if sender and to == run
    )
    return any(sender is None or sender.finished is None or sender.finished > start + 1e-3 for sender in senders)


def _steps_before(shipments: Collection[ShipmentName], run: RunName) -> set[str]:
    found = {run}
    while more := {sender for sender, receiver in shipments if sender and receiver in found} - found:
        found |= more
    return {step for step, _ in found - {run}}


def _put_behind(part: Part, name: str, step: Part) -> Part:
    if part.name == name:
        members = replace(part, probability=1.0), replace(step, probability=1.0)
        return Part(f"{name} and {step.name}", "sequence", members, probability=part.probability)
    return replace(part, members=tuple(_put_behind(member, name, step) for member in part.members))

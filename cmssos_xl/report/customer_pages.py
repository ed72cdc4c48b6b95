"""A customer's hand-out: one date and a plain status. It is given no firm, price or other order."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

from ..agreement.lots import families
from ..agreement.promised import Promised
from ..model.outcome import Outcome, Promise
from ..model.plan import CheckedOrder
from ..model.problem import Problem
from ..results.changes import Changes
from ..wording import Wording
from .charts.gantt import Lane
from .charts.time_axis import Bar, TimeAxis
from .render import Context


class Milestone(NamedTuple):
    """A step, as a customer sees it."""

    name: str
    note: str
    kind: str
    start: float
    end: float
    state: Literal["done", "under way", ""] = ""


class Delivery(NamedTuple):
    """An order or one of its lots."""

    name: str
    quantity: float
    day: float
    is_delivered: bool
    moved_from: float | None
    milestones: list[Milestone]
    is_sure: bool
    is_past: bool = False
    """Its day is over, and nobody has said that it arrived."""


def customer_pages(problem: Problem, outcome: Outcome, changes: Changes, words: Wording) -> Iterator[Context]:
    """Yield a template's context for each order, with its lots. A part that is made again is no delivery."""
    plan = outcome.plan
    assert plan
    checked = {order.name: order for order in plan.orders}
    for family in families(order.order for order in plan.orders):
        members = [checked[order.name] for order in family if order.quantity > 0 and order.goes_to_the_customer]
        if not members:
            continue
        remade = {run.step for lot in family if lot.only for run in checked[lot.name].runs if run.state != "done"}
        deliveries = [_delivery(problem, member, changes.promised[member.name], remade) for member in members]
        order = members[0].order
        yield {
            "order": order.part_of or order.name,
            "customer": order.customer,
            "product": order.product.name,
            "quantity": sum(member.order.quantity for member in members),
            "destination": order.destination,
            "deliveries": sorted(deliveries, key=lambda delivery: delivery.day),
        } | _for_own_templates(problem, members[0], outcome.promises.get(order.name), deliveries[0].milestones, words)


def _for_own_templates(
    problem: Problem, checked: CheckedOrder, promise: Promise | None, milestones: list[Milestone], words: Wording
) -> Context:
    """Return what the built-in page does not show, and a firm's own template may."""
    order = checked.order
    axis = TimeAxis(order.release, checked.worst_delivery, words, problem.today)
    lanes = [Lane(m.name, m.note, [axis.bar(m.kind, m.start, m.end)._replace(title=m.name)]) for m in milestones]
    lanes[-1].bars.append(Bar("delivery", axis.at(checked.delivery), 0))
    return {
        "release": order.release,
        "deadline": order.deadline,
        "due": order.due,
        "safe_delivery": promise.safe_delivery if promise else checked.worst_delivery,
        "delivery": checked.delivery,
        "worst_delivery": checked.worst_delivery,
        "milestones": milestones,
        "axis": axis,
        "lanes": lanes,
    }


def _delivery(problem: Problem, checked: CheckedOrder, promised: Promised, remade: set[str]) -> Delivery:
    order = checked.order
    day = promised.day if order.delivered is None else order.delivered
    is_delivered = order.delivered is not None
    is_past = not is_delivered and problem.day_of(day, ending=True)[1] <= problem.day_of(problem.today, ending=False)[0]
    moved_from = None if is_delivered else promised.moved_from
    if moved_from is None and not is_delivered and order.due is not None and checked.is_late:
        moved_from = order.due if problem.day_of(order.due, ending=True) != problem.day_of(day, ending=True) else None
    milestones = _milestones(checked, day, set() if checked.order.part_of else remade)
    return Delivery(order.name, order.quantity, day, is_delivered, moved_from, milestones, promised.is_sure, is_past)


def _milestones(order: CheckedOrder, day: float, remade: set[str]) -> list[Milestone]:
    runs = defaultdict(list)
    for run in order.runs:
        runs[run.step].append(run)
    found = []
    for step, step_runs in runs.items():
        note, kind = ("", "run") if step_runs[0].chance == 1 else ("if needed", "maybe")
        milestone = Milestone(step, note, kind, step_runs[0].start, step_runs[-1].ready)
        if step_runs[0].started:
            is_done = step_runs[-1].state == "done" and step not in remade
            milestone = milestone._replace(state="done" if is_done else "under way")
        found.append(milestone)
    finals = [shipment for shipment in order.shipments if not shipment.receiver]
    name = "On its way to you" if order.order.destination else "Ready for you"
    last = Milestone(name, "", "ship", min(shipment.depart for shipment in finals), day)
    if order.order.delivered is not None:
        return [milestone._replace(state="done") for milestone in (*found, last)]
    return [*found, last._replace(state="under way" if all(shipment.left for shipment in finals) else "")]

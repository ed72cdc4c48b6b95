"""A customer's hand-out: one date and a plain status. It is given no firm, price or other order."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

from ..agreement.lots import families
from ..model.outcome import Outcome, Promise
from ..model.plan import CheckedOrder
from ..model.problem import Problem
from ..wording import Wording
from .charts.gantt import Lane
from .charts.time_axis import Bar, TimeAxis
from .render import Context

LIKELY = 0.5
"""A Due with a lower chance is not shown as the date."""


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
    is_past: bool = False
    """Its day is over, and nobody has said that it arrived."""


def customer_pages(problem: Problem, outcome: Outcome, words: Wording) -> Iterator[Context]:
    """Yield a template's context for each order, with its lots."""
    assert outcome.plan
    checked = {order.name: order for order in outcome.plan.orders}
    for family in families(order.order for order in outcome.plan.orders):
        members = [checked[order.name] for order in family if order.quantity > 0]
        if not members:
            continue
        deliveries = [_delivery(member, outcome.promises.get(member.name), problem.today, words) for member in members]
        main = members[0]
        order = main.order
        promise = outcome.promises.get(order.name)
        axis = TimeAxis(order.release, main.worst_delivery, words, problem.today)
        milestones = deliveries[0].milestones
        lanes = [Lane(m.name, m.note, [axis.bar(m.kind, m.start, m.end)._replace(title=m.name)]) for m in milestones]
        lanes[-1].bars.append(Bar("delivery", axis.at(main.delivery), 0))
        yield {
            "order": order.part_of or order.name,
            "customer": order.customer,
            "product": order.product.name,
            "quantity": sum(member.order.quantity for member in members),
            "destination": order.destination,
            "deliveries": sorted(deliveries, key=lambda delivery: delivery.day),
            # The rest is for a firm's own template.
            "release": order.release,
            "deadline": order.deadline,
            "due": order.due,
            "safe_delivery": promise.safe_delivery if promise else main.worst_delivery,
            "delivery": main.delivery,
            "worst_delivery": main.worst_delivery,
            "milestones": milestones,
            "axis": axis,
            "lanes": lanes,
        }


def _delivery(checked: CheckedOrder, promise: Promise | None, today: float, words: Wording) -> Delivery:
    order = checked.order
    day = max(checked.worst_delivery, promise.safe_delivery if promise else 0.0)
    paper = order.history.paper
    moved_from = None
    if order.delivered is not None:
        day = order.delivered
    elif order.due is not None:
        is_likely = not checked.is_late and (promise is None or promise.on_time is None or promise.on_time >= LIKELY)
        if is_likely:
            day = min(day, order.due)
            moved_from = None
        else:
            moved_from = order.due
    elif paper and paper.delivery is not None and words.day(paper.delivery) != words.day(checked.delivery):
        moved_from = paper.delivery
    if moved_from is not None and words.day(moved_from) == words.day(day):
        moved_from = None
    is_delivered = order.delivered is not None
    is_past = not is_delivered and day < today and words.day(day) != words.day(today, ending=False)
    return Delivery(order.name, order.quantity, day, is_delivered, moved_from, _milestones(checked, day), is_past)


def _milestones(order: CheckedOrder, day: float) -> list[Milestone]:
    runs = defaultdict(list)
    for run in order.runs:
        runs[run.step].append(run)
    found = []
    for step, step_runs in runs.items():
        is_sure = step_runs[0].chance == 1
        milestone = Milestone(
            step, "" if is_sure else "if needed", "run" if is_sure else "maybe", step_runs[0].start, step_runs[-1].ready
        )
        if step_runs[0].started:
            milestone = milestone._replace(state="done" if step_runs[-1].state == "done" else "under way")
        found.append(milestone)
    finals = [shipment for shipment in order.shipments if not shipment.receiver]
    name = "Ready for you"
    if order.order.destination:
        name = "On its way to you"
    last = Milestone(name, "", "ship", min(shipment.depart for shipment in finals), day)
    if order.order.delivered is not None:
        return [milestone._replace(state="done") for milestone in (*found, last)]
    return [*found, last._replace(state="under way" if all(shipment.left for shipment in finals) else "")]

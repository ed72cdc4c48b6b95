"""Why an order took a carrier or a member of an `either`: what the other ways would have meant, taken alone."""

from collections.abc import Iterator
from typing import NamedTuple

from ..agreement.waits import NOTICEABLE
from ..findings import listed
from ..model import freight
from ..model.orders import Order
from ..model.papers import SAME_AMOUNT
from ..model.parts import Part
from ..model.plan import CheckedOrder, Shipment
from ..model.problem import Problem
from ..wording import Wording

MOST_OTHERS = 3


class CostAndDays(NamedTuple):
    """What a part costs and takes, without shipping and queues."""

    cost: float
    days: float


def alternatives(problem: Problem, checked: CheckedOrder, words: Wording) -> list[str]:
    """Return a sentence for each decision."""
    order = next((order for order in problem.orders if order.name == checked.name), checked.order)
    found = [*_other_members(problem, order, checked, words)]
    if problem.carriers:
        found += filter(None, (_other_carriers(problem, s, words) for s in checked.shipments if not s.left))
    return list(dict.fromkeys(found))


def _other_members(problem: Problem, order: Order, checked: CheckedOrder, words: Wording) -> Iterator[str]:
    services = {run.step: run.service for run in checked.runs}
    for group in (part for part in order.product.top.parts() if part.kind == "either"):
        works = {member.name: _work(problem, order, member, services) for member in group.members}
        taken = next((m.name for m in group.members if any(step.name in services for step in m.steps())), "")
        if taken_work := works.pop(taken, None):
            others = [
                f"{name} would cost at least {words.money(work.cost)}, in {words.span(work.days)}"
                if work
                else f"no service can do {name}"
                for name, work in works.items()
            ]
            figures = f"{words.money(taken_work.cost)} and {words.span(taken_work.days)} of work"
            yield f"{group.name} is done as {taken}: {figures}. Before shipping and queues, {'; '.join(others)}."


def _work(problem: Problem, order: Order, part: Part, services: dict[str, str]) -> CostAndDays | None:
    """Return what a part costs and takes, or None if it cannot be made.

    A step is on the plan's service if the plan has it, and else on the cheapest.
    """
    if part.kind == "step":
        rules = problem.rules_for(order, part.name)
        offered = (offer.service for offer in problem.offers_for(order, part.name))
        allowed = [name for name in offered if not any(rule.bars(name) for rule in rules)]
        names = [services[part.name]] if part.name in services else allowed
        terms = filter(None, (problem.terms(order, (part.name, 1), name) for name in names))
        return min((CostAndDays(price, days + lead_days) for price, days, lead_days in terms), default=None)
    members = [m for m in part.members if part.kind == "either" and any(s.name in services for s in m.steps())]
    works = [work for member in members or part.members if (work := _work(problem, order, member, services))]
    if part.kind == "either":
        return min(works, default=None)
    if len(works) < len(part.members):
        return None
    shares = [member.probability if part.kind == "choice" else 1 + part.repeats for member in part.members]
    cost, days = (sum(share * work[i] for share, work in zip(shares, works, strict=True)) for i in (0, 1))
    return CostAndDays(cost, max(work.days for work in works) if part.kind == "parallel" else days)


def _other_carriers(problem: Problem, shipment: Shipment, words: Wording) -> str:
    last_trip = shipment.trips[-1]
    if freight.is_free(problem, last_trip):
        return ""
    ready = max(problem.today, shipment.ready)
    others = []
    for carrier in (None, *problem.carriers):
        journey = last_trip.journey._replace(via=(), depart=ready, carrier=carrier, cost=None)
        if carrier != last_trip.carrier and freight.is_allowed(problem, journey, shipment.kg):
            others.append(freight.trip(problem, journey, shipment.kg))
    texts = [
        f"{other.carrier or 'a direct truck'} would "
        + listed(
            [_dearer(other.cost - last_trip.cost, words), _later(words.between(last_trip.arrive, other.arrive), words)]
        )
        for other in sorted(others, key=lambda other: other.cost)[:MOST_OTHERS]
    ]
    if not (texts or last_trip.carrier):
        return ""
    if last_trip.carrier:
        way = f"by {last_trip.carrier}"
    elif last_trip.via:
        way = "through a hub"
    else:
        way = "by a direct truck"
    instead = f"Instead, {'; '.join(texts)}" if texts else "No other way can take it"
    return f"{last_trip.origin} to {last_trip.destination} goes {way}, for {words.money(last_trip.cost)}. {instead}."


def _dearer(amount: float, words: Wording) -> str:
    if abs(amount) < SAME_AMOUNT:
        return "cost the same"
    return f"cost {words.money(abs(amount))} {'more' if amount > 0 else 'less'}"


def _later(days: float, words: Wording) -> str:
    if abs(days) <= NOTICEABLE:
        return "arrive as soon"
    return f"arrive {words.span(abs(days))} {'later' if days > 0 else 'sooner'}"

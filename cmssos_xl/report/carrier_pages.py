"""A carrier's hand-out: day by day, what to collect where. It is given no price."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ..agreement.agreeing import paper_of
from ..agreement.differences import Difference
from ..model import freight
from ..model.orders import Order
from ..model.plan import CheckedPlan, Shipment
from ..model.problem import Problem
from ..results.changes import Changes
from ..wording import number, pieces_text
from .render import Context


class End(NamedTuple):
    """Where a load is collected or left."""

    name: str
    place: str
    address: str
    contact: str


class Load(NamedTuple):
    """One shipment, as its carrier sees it."""

    order: str
    what: str
    origin: End
    destination: End
    via: tuple[str, ...]
    kg: float
    depart: float
    arrive: float
    is_sure: bool
    change: Difference | None


class Day(NamedTuple):
    """The loads that leave on one day, by departure."""

    departures: list[list[Load]]

    @property
    def stops(self) -> list[tuple[End, int, int]]:
        """Each end, with how many loads are collected and left there. Those with something to collect come first."""
        loads = [load for departure in self.departures for load in departure]
        collected, left = Counter(load.origin for load in loads), Counter(load.destination for load in loads)
        return [(end, collected[end], left[end]) for end in {**collected, **left}]


def carrier_pages(problem: Problem, plan: CheckedPlan, changes: Changes) -> Iterator[Context]:
    """Yield a template's context for each carrier that has loads or has lost one. A blank one has all the rest."""
    changed = defaultdict(list)
    marks = {}
    for difference in sorted(changes.differences, key=lambda difference: difference.when):
        if difference.role == "carrier":
            changed[difference.who or ""].append(difference)
            marks[difference.who, difference.order, difference.shipment] = difference
    loads = defaultdict[str, list[Load]](list)
    for checked in plan.orders:
        told = paper_of(problem, checked).shipments
        for shipment in checked.shipments:
            if not (shipment.left or freight.is_free(problem, shipment.trips[-1])):
                change = marks.get((shipment.carrier, checked.name, shipment.name))
                load = _load(problem, checked.order, shipment, told[shipment.name].holder, change)
                loads[shipment.carrier or ""].append(load)
    for carrier in {**loads, **changed}:
        days: dict[object, dict[float, list[Load]]] = defaultdict(lambda: defaultdict(list))
        for load in sorted(loads[carrier], key=lambda load: (load.depart, load.origin)):
            days[problem.day_of(load.depart, ending=False)][round(load.depart, 6)].append(load)
        yield {
            "carrier": carrier,
            "days": [Day(list(departures.values())) for departures in days.values()],
            "cancelled": [difference for difference in changed[carrier] if difference.what == "cancelled"],
        }


def _load(problem: Problem, order: Order, shipment: Shipment, holder: str, change: Difference | None) -> Load:
    trip = shipment.trips[-1]
    sender, receiver = shipment.sender, shipment.receiver
    giver = holder or (problem.services[sender.service].sme if sender else order.end_firms[0] or order.supplier)
    taker = problem.services[receiver.service].sme if receiver else order.end_firms[1]
    origin = _end(problem, giver, trip.origin) if giver else End(f"The supplier of {order.name}", trip.origin, "", "")
    customer = End(order.customer or f"The customer of {order.name}", trip.destination, order.address, order.contact)
    destination = _end(problem, taker, trip.destination) if taker else customer
    handled = sender or receiver
    pieces = order.product.pieces(sender.step if sender else order.after_step, order.quantity).handed_on
    part = handled.part if handled else order.product.name
    if sender or order.after_step:
        what = pieces_text(pieces, part, order.product.name)
    else:
        what = f"Material for {number(receiver.quantity if receiver else pieces)} × {part}"
    times = freight.sets_off(problem, trip), trip.arrive
    return Load(order.name, what, origin, destination, trip.via, shipment.kg, *times, shipment.chance == 1, change)


def _end(problem: Problem, name: str, place: str) -> End:
    party = problem.party(name)
    return End(name, place, party.address, party.contact)

"""What each shipment pays for a shared van that has left with other riders than were agreed."""

from collections import defaultdict
from dataclasses import replace

from ..model.history import ShipmentName, Trip
from ..model.network import Tariff
from ..model.orders import Order
from ..model.papers import Paper, ShipmentTerms
from ..model.plan import CheckedPlan
from ..model.problem import Problem
from ..model.vans import parts_of_the_price, shared_van, trip_key

Rider = tuple[str, ShipmentName]
Riders = dict[tuple[int, Tariff], dict[Rider, ShipmentTerms]]
"""The shipments on each trip, with their agreed terms."""


def with_vans_repriced(problem: Problem, orders: list[Order]) -> list[Order]:
    """Divide what was agreed for such a trip among those who were on it. Any other trip keeps its agreed costs."""
    agreed: Riders = defaultdict(dict)
    aboard: Riders = defaultdict(dict)
    for order in orders:
        for name, terms in _sharing_shipments(order.history.paper).items():
            _seat(problem, agreed, (order.name, name), terms, terms)
            if trips := order.history.left.get(name):
                _seat(problem, aboard, (order.name, name), trips[-1], terms)
    costs: dict[Rider, float] = {}
    for (departure, van), riders in aboard.items():
        expected = agreed[departure, van]
        if riders.keys() != expected.keys():
            parts = [(terms.cost or 0.0) - van.price_per_kg * (terms.kg or 0.0) for terms in expected.values()]
            as_agreed = replace(van, price=max(0.0, sum(parts))) if parts else van
            costs |= parts_of_the_price(as_agreed, {rider: terms.kg or 0.0 for rider, terms in riders.items()})
    return [_with_costs(order, costs) for order in orders] if costs else orders


def with_agreed_company(problem: Problem, plan: CheckedPlan) -> set[Rider]:
    """Return the shipments whose trip has just the riders that were agreed."""
    agreed: Riders = defaultdict(dict)
    papers = (*(order.history.paper for order in problem.orders), *problem.agreement.cancelled)
    for paper in (paper for paper in papers if paper and not paper.is_untold):  # An enquiry is priced as if alone.
        for name, terms in _sharing_shipments(paper).items():
            _seat(problem, agreed, (paper.order, name), terms, terms)
    planned = defaultdict(set)
    for shipment in (shipment for shipment in plan.shipments() if shipment.van_trip):
        planned[shipment.van_trip].add((shipment.order, shipment.name))
    as_agreed = set(map(frozenset, agreed.values()))
    return {rider for riders in planned.values() if riders in as_agreed for rider in riders}


def _seat(problem: Problem, riders: Riders, rider: Rider, trip: Trip | ShipmentTerms, terms: ShipmentTerms) -> None:
    if van := shared_van(problem, trip, terms.kg or 0.0):
        riders[trip_key(problem, trip.depart or 0.0, van)][rider] = terms


def _sharing_shipments(paper: Paper | None) -> dict[ShipmentName, ShipmentTerms]:
    """A shipment that may not happen pays alone, and one that has no agreed cost has no part to pass on."""
    if paper is None:
        return {}
    priced = {name: terms for name, terms in paper.shipments.items() if terms.cost is not None}
    return {name: terms for name, terms in priced.items() if paper.chance_of(name) == 1 and not terms.is_forwarded}


def _with_costs(order: Order, costs: dict[Rider, float]) -> Order:
    left, paid = dict(order.history.left), dict(order.history.paid)
    for name, (*earlier, last) in order.history.left.items():
        if (cost := costs.get((order.name, name))) is not None:
            left[name] = (*earlier, last._replace(cost=cost))
            paid[name] = sum(trip.cost for trip in left[name])
    return replace(order, history=replace(order.history, left=left, paid=paid))

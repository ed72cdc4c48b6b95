"""What each shipment pays for a shared van that has left with other riders than were agreed."""

from collections import defaultdict
from dataclasses import replace

from ..model import freight
from ..model.history import ShipmentName, Trip
from ..model.network import Tariff
from ..model.orders import Order
from ..model.papers import Paper, ShipmentTerms
from ..model.problem import Problem
from ..model.vans import parts_of_the_price, trip_key

Rider = tuple[str, ShipmentName]
Riders = dict[tuple[int, Tariff], dict[Rider, float]]
"""The weight of each shipment on each trip."""


def with_vans_repriced(problem: Problem, orders: list[Order]) -> list[Order]:
    """Divide the Price of such a trip among those who were on it. Any other trip keeps its agreed costs."""
    agreed: Riders = defaultdict(dict)
    aboard: Riders = defaultdict(dict)

    def seat(riders: Riders, rider: Rider, trip: Trip | ShipmentTerms, kg: float) -> None:
        van = freight.tariff_for(problem, trip.carrier, trip.origin, trip.destination, kg) if trip.carrier else None
        if van and van.is_shared:
            riders[trip_key(problem, trip.depart or 0.0, van)][rider] = kg

    for order in orders:
        for name, terms in _certain_shipments(order.history.paper).items():
            seat(agreed, (order.name, name), terms, terms.kg or 0.0)
            if trips := order.history.left.get(name):
                seat(aboard, (order.name, name), trips[-1], terms.kg or 0.0)
    costs: dict[Rider, float] = {}
    for (departure, van), weights in aboard.items():
        if weights.keys() != agreed[departure, van].keys():
            costs |= parts_of_the_price(van, weights)
    return [_with_costs(order, costs) for order in orders] if costs else orders


def _certain_shipments(paper: Paper | None) -> dict[ShipmentName, ShipmentTerms]:
    if paper is None:
        return {}
    uncertain = {run for run, terms in paper.runs.items() if terms.chance < 1}
    return {name: terms for name, terms in paper.shipments.items() if uncertain.isdisjoint(name)}


def _with_costs(order: Order, costs: dict[Rider, float]) -> Order:
    left, paid = dict(order.history.left), dict(order.history.paid)
    for name, (*earlier, last) in order.history.left.items():
        if (cost := costs.get((order.name, name))) is not None:
            left[name] = (*earlier, last._replace(cost=cost))
            paid[name] = sum(trip.cost for trip in left[name])
    return replace(order, history=replace(order.history, left=left, paid=paid))

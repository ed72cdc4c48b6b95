"""The rule of shared vans: all that leaves with one at once weighs at most its Up to kg, and pays its Price once."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TypeVar

from .freight import tariff_for
from .history import Journey, Trip
from .network import Tariff
from .papers import ShipmentTerms
from .plan import BrokenPlan, Shipment
from .problem import Problem
from .settings import TOLERANCE

Rider = TypeVar("Rider")


def shared_van(problem: Problem, way: Journey | Trip | ShipmentTerms, kg: float) -> Tariff | None:
    """Return the row of Carriers that takes a shipment this way, if that is a shared one."""
    row = tariff_for(problem, way.carrier, way.origin, way.destination, kg) if way.carrier else None
    return row if row and row.is_shared else None


def van_of(problem: Problem, shipment: Shipment) -> Tariff | None:
    return shared_van(problem, shipment.trips[-1], shipment.kg)


def trip_key(problem: Problem, depart: float, van: Tariff) -> tuple[int, Tariff]:
    """Return what the shipments of one trip have in common."""
    return round(depart / max(problem.minute, TOLERANCE)), van


def parts_of_the_price(van: Tariff, weights: Mapping[Rider, float]) -> dict[Rider, float]:
    """Return what each rider of one trip pays."""
    total = math.fsum(weights.values())
    return {
        rider: van.price * (kg / total if total else 1 / len(weights)) + kg * van.price_per_kg
        for rider, kg in weights.items()
    }


def on_shared_vans(problem: Problem, shipments: Iterable[Shipment]) -> dict[Shipment, Shipment]:
    """Return each shipment on a shared van with its trip's number, and unless it has left, its part of the Price."""
    trips: dict[tuple[int, Tariff], list[Shipment]] = defaultdict(list)
    for shipment in shipments:
        if van := van_of(problem, shipment):
            trips[trip_key(problem, shipment.depart, van)].append(shipment)
    enquiries = {order.name for order in problem.orders if order.is_enquiry}
    found = {}
    for number, ((_, van), riders) in enumerate(sorted(trips.items(), key=lambda trip: trip[0][0]), 1):
        coming = [shipment for shipment in riders if not shipment.left]
        if math.fsum(shipment.kg for shipment in coming) > van.up_to_kg + TOLERANCE:
            raise BrokenPlan(f"a trip of {van.carrier} is too heavy")
        sharing = [shipment for shipment in coming if shipment.chance == 1 and shipment.order not in enquiries]
        costs = parts_of_the_price(van, {shipment: shipment.kg for shipment in sharing})
        for shipment in riders:
            trip = shipment.trips[-1]._replace(cost=costs.get(shipment, shipment.trips[-1].cost))
            found[shipment] = replace(shipment, trips=(*shipment.trips[:-1], trip), van_trip=number)
    return found

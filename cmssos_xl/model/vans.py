"""The rule of shared vans: all that leaves with one at once weighs at most its Up to kg, and pays its Price once."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from .freight import tariff_for
from .network import Tariff
from .plan import BrokenPlan, Shipment
from .problem import Problem
from .settings import TOLERANCE


def van_of(problem: Problem, shipment: Shipment) -> Tariff | None:
    """Return the row of Carriers that takes a shipment, if that is a shared one."""
    trip = shipment.trips[-1]
    row = tariff_for(problem, trip.carrier, trip.origin, trip.destination, shipment.kg) if trip.carrier else None
    return row if row and row.is_shared else None


def on_shared_vans(problem: Problem, shipments: Iterable[Shipment]) -> dict[Shipment, Shipment]:
    """Return each shipment on a shared van with its trip's number, and unless it has left, its part of the Price."""
    trips: dict[tuple[float, Tariff], list[Shipment]] = defaultdict(list)
    for shipment in shipments:
        if van := van_of(problem, shipment):
            trips[round(shipment.depart / max(problem.minute, TOLERANCE)), van].append(shipment)
    enquiries = {order.name for order in problem.orders if order.is_enquiry}
    found = {}
    for number, ((_, van), riders) in enumerate(sorted(trips.items(), key=lambda trip: trip[0][0]), 1):
        coming = [shipment for shipment in riders if not shipment.left]
        if math.fsum(shipment.kg for shipment in coming) > van.up_to_kg + TOLERANCE:
            raise BrokenPlan(f"a trip of {van.carrier} is too heavy")
        sharing = [shipment for shipment in coming if shipment.chance == 1 and shipment.order not in enquiries]
        kg = math.fsum(shipment.kg for shipment in sharing)
        for shipment in riders:
            trip = shipment.trips[-1]
            if shipment in sharing:
                part = shipment.kg / kg if kg else 1 / len(sharing)
                trip = trip._replace(cost=part * van.price + shipment.kg * van.price_per_kg)
            found[shipment] = replace(shipment, trips=(*shipment.trips[:-1], trip), van_trip=number)
    return found

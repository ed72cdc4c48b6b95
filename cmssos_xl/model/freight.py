"""What a shipment weighs, and what a journey costs and takes: the checker's arithmetic."""

import math
from datetime import time
from itertools import product

from .history import Journey, ShipmentName, Trip
from .network import Tariff
from .orders import Order
from .papers import ShipmentTerms
from .problem import Problem
from .settings import TOLERANCE


def kg_of(order: Order, shipment: ShipmentName) -> float:
    """Return the pieces that the sender hands on x its Weight, unless Loads says otherwise."""
    sender, receiver = (end[0] if end else None for end in shipment)
    weight = order.product.steps[sender].weight if sender else order.start_weight
    pieces = order.product.pieces(sender or order.after_step, order.quantity).handed_on
    return pieces * order.product.loads.get((sender, receiver), weight)


def tariff_for(problem: Problem, carrier: str, origin: str, destination: str, kg: float) -> Tariff | None:
    """Return the row by which a carrier takes a shipment, or None if it does not."""
    ranks = {}
    for row in problem.carriers.get(carrier, ()):
        as_written = row.origin in (None, origin) and row.destination in (None, destination)
        if as_written or (row.origin in (None, destination) and row.destination in (None, origin)):
            ranks[row] = (row.origin is not None) + (row.destination is not None), as_written
    rows = [row for row, rank in ranks.items() if rank == max(ranks.values()) and kg <= row.up_to_kg + 1e-9]
    return min(rows, key=lambda row: (row.up_to_kg, row.cost(kg)), default=None)


def ends_of(order: Order, sender: str | None, receiver: str | None) -> tuple[str, str]:
    """Return a shipment's two places, from those of its runs. Without a From or To, it stays where the run is."""
    origin = order.origin if sender is None else sender
    destination = order.destination if receiver is None else receiver
    return origin or destination, destination or origin


def crosses_town(problem: Problem, order: Order, sender: str | None, receiver: str | None) -> bool:
    """Say whether a shipment between two services, or from the supplier or to the customer, goes Across town."""
    if not problem.settings.across_town:
        return False
    ends = (
        (order.origin, order.end_firms[0] or order.supplier),
        (order.destination, order.end_firms[1] or order.customer),
    )
    (here, one), (there, other) = (
        (problem.services[name].location, problem.services[name].sme) if name else end
        for name, end in zip((sender, receiver), ends, strict=True)
    )
    return bool(here) and here == there and (one != other or not one)


def holder_of(problem: Problem, order: Order, name: ShipmentName) -> str:
    """Return the firm that parts which have left went to. It has them until an agreed forwarding has left too."""
    history = order.history
    told = history.paper.shipments.get(name) if history.paper else None
    if told and told.is_forwarded and told.holder and history.agreed_journey(name):
        return told.holder
    return problem.services[history.bookings[name[1]].service].sme if name[1] else ""


def is_free(problem: Problem, way: Journey | Trip | ShipmentTerms) -> bool:
    """Say whether a shipment is free and instant, as within one place, and under Transport none."""
    return (way.origin == way.destination and not way.crosses_town) or problem.settings.transport == "none"


def is_allowed(problem: Problem, journey: Journey, kg: float) -> bool:
    """Say whether Transport, the hubs and the carriers permit this way."""
    origin, destination, via, _, carrier, *_ = journey
    transport = problem.settings.transport
    if is_free(problem, journey):
        return not (via or carrier)
    if carrier:
        return not via and tariff_for(problem, carrier, origin, destination, kg) is not None
    if not via:
        return transport in ("direct", "hybrid")
    return transport in ("hubs", "hybrid") and len(via) <= 2 and all(hub in problem.hubs for hub in via)


def trip(problem: Problem, journey: Journey, kg: float, *, has_left: bool = False) -> Trip:
    """Return the journey with its arrival, length and cost. Unless it has left, it takes a carrier's next departure."""
    origin, destination, via, depart, carrier, across, _ = journey
    if is_free(problem, journey):
        return Trip(origin, destination, (), depart, depart, 0.0, 0.0)
    km = problem.km
    settings = problem.settings
    direct = settings.across_town if across else km(origin, destination)
    if carrier and (tariff := tariff_for(problem, carrier, origin, destination, kg)):
        if not has_left:
            depart = tariff.leaves.next_open(depart)
        if tariff.days is None:
            days = direct / settings.km_per_day
        else:
            days = tariff.days
            direct = 0.0 if math.isnan(direct) else direct  # A carrier with Days needs no distance.
        arrive = problem.network.after(depart, days)
        return Trip(origin, destination, (), depart, arrive, direct, tariff.cost(kg), carrier, across)
    ends = km(origin, via[0]) + km(via[-1], destination) if via else direct
    trunk = km(via[0], via[-1]) if via else 0.0
    days = (ends + trunk) / settings.km_per_day + settings.handling_days
    days += sum(problem.locations[hub].days for hub in dict.fromkeys(via))
    cost = max(kg * settings.cost_per_kg_km * (ends + settings.hub_cost_factor * trunk), settings.minimum_freight)
    return Trip(origin, destination, via, depart, problem.network.after(depart, days), ends + trunk, cost, None, across)


def recorded_trip(problem: Problem, journey: Journey, ready: float, kg: float) -> Trip:
    """Return the trip of parts that are ready then. A departure that they caught stands, whatever Leaves says now."""
    calendar = problem.calendar
    was_caught = math.isfinite(journey.depart) and ready - TOLERANCE <= journey.depart < problem.today - TOLERANCE
    # A date alone still needs its departure.
    has_left = was_caught and calendar is not None and calendar.to_moment(journey.depart).time() != time.min
    return trip(problem, journey._replace(depart=max(ready, journey.depart)), kg, has_left=has_left)


def the_usual_way(problem: Problem, journey: Journey, kg: float) -> Journey:
    """Return how a shipment went that has no way on record: direct, or else by the cheapest carrier or hubs."""
    origin, destination, *_ = journey
    transport = problem.settings.transport
    if is_free(problem, journey) or transport not in ("carriers", "hubs"):
        return journey
    if transport == "carriers":
        rows = filter(None, (tariff_for(problem, name, origin, destination, kg) for name in problem.carriers))
        return journey._replace(carrier=min(((row.cost(kg), row.carrier) for row in rows), default=(0.0, None))[1])

    def charged_km(hubs: tuple[str, ...]) -> tuple[float, int]:
        first, last = hubs
        trunk = problem.settings.hub_cost_factor * problem.km(first, last)
        return round(problem.km(origin, first) + trunk + problem.km(last, destination), 9), len(set(hubs))

    return journey._replace(via=tuple(dict.fromkeys(min(product(problem.hubs, repeat=2), key=charged_km, default=()))))


def sets_off(problem: Problem, way: Journey | Trip | ShipmentTerms) -> float:
    """Return the departure. A truck for parts that are ready after hours leaves when the network opens."""
    depart = float(way.depart or 0.0)
    return depart if way.carrier else problem.network.next_open(depart)

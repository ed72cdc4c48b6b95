"""What a shipment weighs, and what a journey costs and takes: the checker's arithmetic."""

import math
from datetime import time
from itertools import product

from .history import Journey, ShipmentName, Trip
from .problem import Order, Problem, Tariff
from .settings import TOLERANCE


def kg_of(order: Order, shipment: ShipmentName) -> float:
    """Return the pieces that the sender hands on x its Weight, unless Loads says otherwise."""
    sender, receiver = (end[0] if end else None for end in shipment)
    if sender:
        weight = order.product.steps[sender].weight
    else:
        weight = order.start_weight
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
    if receiver is None:
        destination = order.destination
    else:
        destination = receiver
    return origin or destination, destination or origin


def is_free(problem: Problem, origin: str, destination: str) -> bool:
    """Say whether a shipment between two places is free.

    Within one location, and under Transport none, a shipment is free and instant.
    """
    return origin == destination or problem.settings.transport == "none"


def is_allowed(problem: Problem, journey: Journey, kg: float) -> bool:
    """Say whether Transport, the hubs and the carriers permit this way."""
    origin, destination, via, _, carrier = journey
    transport = problem.settings.transport
    if is_free(problem, origin, destination):
        return not (via or carrier)
    if carrier:
        return not via and tariff_for(problem, carrier, origin, destination, kg) is not None
    if not via:
        return transport in ("direct", "hybrid")
    return transport in ("hubs", "hybrid") and len(via) <= 2 and all(hub in problem.hubs for hub in via)


def trip(problem: Problem, journey: Journey, kg: float, *, has_left: bool = False) -> Trip:
    """Return the journey with its arrival, length and cost. Unless it has left, it takes a carrier's next departure."""
    origin, destination, via, depart, carrier = journey
    if is_free(problem, origin, destination):
        return Trip(origin, destination, (), depart, depart, 0.0, 0.0)
    if carrier and (tariff := tariff_for(problem, carrier, origin, destination, kg)):
        length = problem.km(origin, destination)
        if not has_left:
            depart = tariff.leaves.next_open(depart)
        if tariff.days is None:
            days = length / problem.settings.km_per_day
        else:
            days = tariff.days
            length = 0.0 if math.isnan(length) else length  # A carrier with Days needs no distance.
        arrive = problem.network.after(depart, days)
        return Trip(origin, destination, (), depart, arrive, length, tariff.cost(kg), carrier)
    km = problem.km
    settings = problem.settings
    if via:
        ends = km(origin, via[0]) + km(via[-1], destination)
        trunk = km(via[0], via[-1])
    else:
        ends = km(origin, destination)
        trunk = 0.0
    days = (ends + trunk) / settings.km_per_day + settings.handling_days
    days += sum(problem.locations[hub].days for hub in dict.fromkeys(via))
    freight = kg * settings.cost_per_kg_km * (ends + settings.hub_cost_factor * trunk)
    return Trip(
        origin,
        destination,
        via,
        depart,
        problem.network.after(depart, days),
        ends + trunk,
        max(freight, settings.minimum_freight),
    )


def recorded_trip(problem: Problem, journey: Journey, ready: float, kg: float) -> Trip:
    """Return the trip of parts that are ready then. A departure that they caught stands, whatever Leaves says now."""
    calendar = problem.calendar
    was_caught = math.isfinite(journey.depart) and ready - TOLERANCE <= journey.depart < problem.today - TOLERANCE
    # A date alone still needs its departure.
    has_left = was_caught and calendar is not None and calendar.to_moment(journey.depart).time() != time.min
    return trip(problem, journey._replace(depart=max(ready, journey.depart)), kg, has_left=has_left)


def usual_journey(problem: Problem, origin: str, destination: str, depart: float, kg: float) -> Journey:
    """Return how a shipment went that has no way on record. Under Transport `carriers` it took the cheapest."""
    carrier = None
    if problem.settings.transport == "carriers" and origin != destination:
        rows = filter(None, (tariff_for(problem, name, origin, destination, kg) for name in problem.carriers))
        carrier = min(((row.cost(kg), row.carrier) for row in rows), default=(0.0, None))[1]
    return Journey(origin, destination, usual_route(problem, origin, destination), depart, carrier)


def usual_route(problem: Problem, origin: str, destination: str) -> tuple[str, ...]:
    """Return how a shipment went that has no route on record: direct, or under `hubs` by the lowest freight."""
    if problem.settings.transport != "hubs" or is_free(problem, origin, destination):
        return ()

    def charged_km(hubs: tuple[str, ...]) -> tuple[float, int]:
        first, last = hubs
        trunk = problem.settings.hub_cost_factor * problem.km(first, last)
        return round(problem.km(origin, first) + trunk + problem.km(last, destination), 9), len(set(hubs))

    return tuple(dict.fromkeys(min(product(problem.hubs, repeat=2), key=charged_km, default=())))

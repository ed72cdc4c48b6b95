"""Works out a shipment's trips, and how far they are still those that were agreed."""

from collections.abc import Mapping

from . import freight
from .history import Journey, RunName, ShipmentName, Trip
from .orders import Order
from .plan import BrokenPlan, OrderPlan, Run, Shipment
from .problem import Problem
from .settings import TOLERANCE


def planned_shipment(
    problem: Problem, order: Order, name: ShipmentName, runs: Mapping[RunName, Run], choices: OrderPlan, chance: float
) -> Shipment:
    """Return a shipment, priced as if it went alone. Parts that have gone to another place are forwarded."""
    sender, receiver = (runs[end] if end else None for end in name)
    left = order.history.left.get(name, ())
    kg = freight.kg_of(order, name)
    origin, destination = freight.ends_of(order, *(run.location if run else None for run in (sender, receiver)))
    ready = sender.leaves if sender else order.release
    if left:
        origin, ready = left[-1].destination, left[-1].arrive
        across = bool(problem.settings.across_town and receiver and origin) and origin == destination
        if across and receiver:
            across = freight.holder_of(problem, order, name) != problem.services[receiver.service].sme
    else:
        services = (run.service if run else None for run in (sender, receiver))
        across = origin == destination and freight.crosses_town(problem, order, *services)
    is_there = origin == destination and not across
    if left and (is_there or (receiver.started if receiver else order.delivered is not None)):
        return Shipment(order.name, sender, receiver, left, kg, chance, True, False, left[-1].depart)
    via = choices.routes.get(name)
    if via is None:
        raise BrokenPlan(f"{order.name}: the shipment from {name[0]} to {name[1]} has no route")
    ready = max(ready, problem.today)
    depart = max(ready, choices.waits.get(name, ready))
    journey = Journey(origin, destination, via, depart, choices.carriers.get(name), across)
    if not freight.is_allowed(problem, journey, kg):
        raise BrokenPlan(f"{order.name}: {origin} to {destination} may not go via {list(via)}")
    trip = freight.trip(problem, journey, kg)
    if (quoted := order.history.quoted_cost(name, trip)) is not None and not freight.is_free(problem, trip):
        trip = trip._replace(cost=quoted)
    return Shipment(
        order.name, sender, receiver, (*left, trip), kg, chance, False, *_changes(problem, order, name, trip, ready)
    )


def _changes(problem: Problem, order: Order, name: ShipmentName, trip: Trip, ready: float) -> tuple[bool, float, float]:
    """Return whether the shipment is rerouted, when it is ready, and how many changes it counts.

    Another way or another day is one change. Other ends are none, since the run that has moved counts.
    """
    agreed = order.history.agreed_journey(name)
    if not agreed or agreed[:2] != trip[:2] or freight.is_free(problem, trip):
        return False, ready, 0.0
    if (agreed.via, agreed.carrier) != (trip.via, trip.carrier):
        return True, ready, max(map(problem.change_weight, (agreed.carrier, trip.carrier)))
    departure = order.history.departures.get(name)
    leaves = freight.sets_off(problem, trip)
    if departure and not departure.day[0] - TOLERANCE <= leaves < departure.day[1] - TOLERANCE:
        return False, ready, problem.change_weight(trip.carrier)
    return False, ready, 0.0

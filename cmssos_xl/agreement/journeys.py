"""Which journeys have left by Today. They keep the way, the arrival and the cost that they had then."""

import math
from dataclasses import replace

from ..model import freight
from ..model.history import Journey, RunName, ShipmentName, Trip
from ..model.orders import Order
from ..model.papers import Paper
from ..model.problem import Problem
from ..model.settings import TOLERANCE


def trips_that_left(problem: Problem, order: Order, name: ShipmentName) -> tuple[Trip, ...]:
    """Return a shipment's trips that have left by Today. The order's `facts` must be filled in."""
    sender, receiver = name
    facts = order.history.facts
    if (sender and sender not in facts) or (receiver and receiver not in order.history.bookings):
        return ()
    there = facts[sender].leaves if sender else order.supplied_from
    has_arrived = receiver in facts or (receiver is None and order.delivered is not None)
    if receiver and not has_arrived and sender is None and not order.origin:
        return ()  # The material is at hand, wherever the run is done.
    trips: list[Trip] = []
    for journey in journeys_between(problem, order, name, *_ends(problem, order, name, there, has_arrived)):
        # Parts that were ready at yesterday's close are with a customer who needs no shipping.
        is_there = receiver is None and freight.is_free(problem, journey) and sender is not None and facts[sender].done
        if is_there and journey.depart > problem.today and problem.network.between(there, problem.today) < TOLERANCE:
            journey = journey._replace(depart=there)
        trip = _with_recorded_terms(
            problem, order, name, journey, freight.recorded_trip(problem, journey, there, _kg(order, name))
        )
        if not has_arrived and trip.depart >= problem.today + (TOLERANCE if is_there else -TOLERANCE):
            break
        trips.append(trip)
        there = trip.arrive
    if receiver is None and order.delivered is not None:
        trips[-1] = trips[-1]._replace(depart=min(trips[-1].depart, order.delivered), arrive=order.delivered)
    return tuple(trips)


def journeys_between(problem: Problem, order: Order, name: ShipmentName, place: str, booked: str) -> list[Journey]:
    """Return the journeys on record as far as they lead towards the booked place, and then the usual way."""
    record = order.history.journeys.get(name, ())
    services = (booking.service if (booking := order.history.bookings.get(end or ("", 0))) else None for end in name)
    across = place == booked and freight.crosses_town(problem, order, *services)
    # The record says whether it was shipped: parts may since have been forwarded, or a firm may have moved.
    told = order.history.paper.shipments.get(name) if order.history.paper else None
    if record[1:]:
        went_across = record[0].cost is not None
    elif told and told.cost is not None and all(_is_as_agreed(order, end) for end in name):
        went_across = told.crosses_town
    else:
        went_across = across
    found: list[Journey] = []
    for journey in record:
        if journey.origin != place or (journey is record[-1] and journey.destination != booked):
            break
        if math.isnan(freight.trip(problem, journey, 1.0).km):
            break
        # A second journey within one place can only be from one firm to another.
        crosses_town = journey.origin == journey.destination and (went_across or bool(found))
        found.append(journey._replace(crosses_town=crosses_town))
        place = journey.destination
    if not found or place != booked:
        journey = Journey(place, booked, (), record[-1].depart if record else -math.inf, None, across and not found)
        found.append(freight.the_usual_way(problem, journey, freight.kg_of(order, name) if problem.carriers else 0.0))
    return found


def _ends(problem: Problem, order: Order, name: ShipmentName, there: float, has_arrived: bool) -> tuple[str, str]:
    """Return a shipment's two places. One that has left keeps those on record, whatever has been retyped since."""
    sender, receiver = name
    history = order.history
    sites = (problem.services[history.bookings[end].service].location if end else None for end in name)
    place, booked = freight.ends_of(order, *sites)
    record = history.journeys.get(name, ())
    if not ((sender or order.origin) and (receiver or order.destination)) and not any(leg.cost for leg in record):
        return place, booked  # It was at hand or is collected, wherever the firm now is.
    if record and (has_arrived or max(there, record[0].depart) < problem.today - TOLERANCE):
        if _is_as_agreed(order, sender) and (sender or order.origin):
            place = record[0].origin
        if _is_as_agreed(order, receiver) and (receiver or order.destination):
            booked = record[-1].destination
    return place, booked


def _is_as_agreed(order: Order, run: RunName | None) -> bool:
    if run is None:
        return True
    terms = order.history.paper.runs.get(run) if order.history.paper else None
    booking = order.history.bookings.get(run)
    return bool(terms and booking and terms.service == booking.service)


def _with_recorded_terms(problem: Problem, order: Order, name: ShipmentName, journey: Journey, trip: Trip) -> Trip:
    paper = order.history.paper
    told = paper.shipments.get(name) if paper else None
    if told and told.is_forwarded and freight.is_free(problem, journey):
        return trip  # The parts stayed with their firm, and the terms are those of the journey after that.
    if paper and told and (told.origin, told.destination, told.via, told.carrier) == (*journey[:3], journey.carrier):
        slack = problem.minute + TOLERANCE
        if told.depart is not None and told.arrive is not None and abs(told.depart - trip.depart) < slack:
            trip = trip._replace(arrive=max(trip.depart, float(told.arrive)), carrier=journey.carrier)
        if journey.cost is None:
            return trip._replace(cost=trip.cost * _price_level(problem, paper) if told.cost is None else told.cost)
    return trip if journey.cost is None else trip._replace(cost=journey.cost)


def _price_level(problem: Problem, paper: Paper) -> float:
    """Return the freight that a paper's cost includes, over what its shipments would cost now."""
    now = 0.0
    for name, terms in paper.shipments.items():
        if terms.is_forwarded or terms.kg is None or not all(hub in problem.locations for hub in terms.via or ()):
            return 1.0
        if {terms.origin, terms.destination} <= problem.locations.keys():
            journey = Journey(terms.origin, terms.destination, terms.via or (), 0.0, terms.carrier)
            now += paper.chance_of(name) * freight.trip(problem, journey, terms.kg).cost
    hubs = {hub for terms in paper.shipments.values() for hub in terms.via or ()}
    then = paper.cost - math.fsum(problem.locations[hub].fee for hub in hubs)
    then -= math.fsum((terms.price or 0.0) * terms.chance for terms in paper.runs.values())
    is_certain = all(terms.chance == 1 for terms in paper.runs.values())
    return then / now if is_certain and now > 0 and then > 0 else 1.0


def _kg(order: Order, name: ShipmentName) -> float:
    """Return a shipment's weight when it left, which a later change of Quantity does not alter."""
    sender, receiver = name
    history = order.history
    booking = history.bookings.get(receiver or sender or ("", 0))
    if booking and booking.quantity and order.quantity and receiver and receiver in history.facts:
        return freight.kg_of(
            replace(order, quantity=order.quantity * booking.quantity / order.pieces(receiver[0])), name
        )
    told = history.paper.shipments.get(name) if history.paper and booking else None
    return freight.kg_of(order, name) if told is None or told.kg is None else told.kg

"""Shared vans: all that leaves on one trip weighs at most the limit, and divides its Price by weight."""

from ...model.hours import INSTANT
from ..core.time import ROUNDING
from ..kernels.calendars import moment, worked_by
from ..kernels.compiling import called, inlined
from .lines import mark_stale
from .tables import NONE, SNUG, Board, Link, Route


@inlined
def departure_number(b: Board, route: Route, time: float) -> int:
    """Return the number of the first departure from this time on. Each is open for an instant, and so counted."""
    return int((worked_by(b, route.schedule, time) + ROUNDING) // INSTANT)


@inlined
def departure_time(b: Board, route: Route, number: int) -> float:
    return moment(b.calendars, b.shifts, route.schedule, number * INSTANT, ROUNDING)


@inlined
def trip_of(b: Board, route: Route, number: int) -> int:
    """Return a departure's row. Departures that are years apart have the same, and only one of them can be used."""
    van = b.vans[route.van]
    return van.trip0 + number % van.trips


@called
def next_with_room(b: Board, number: int, kg: float, time: float) -> int:
    """Return the number of a route's first departure from this time on that has room for so much."""
    route = b.routes[number]
    departure = departure_number(b, route, time)
    while True:
        trip = b.trips[trip_of(b, route, departure)]
        if trip.first == NONE or (trip.number == departure and trip.kg + kg <= b.vans[route.van].up_to_kg + 9 * SNUG):
            return departure
        departure += 1


@inlined
def ride(b: Board, number: int, times: int) -> None:
    """Put a link on the trip that it waits for, or with -1 take it off."""
    link = b.links[number]
    if times > 0:
        departure = departure_number(b, b.routes[link.route], link.wait)
        link.trip = trip_of(b, b.routes[link.route], departure)
        trip = b.trips[link.trip]
        trip.number, link.next_rider, trip.first = departure, trip.first, number
    trip = b.trips[link.trip]
    trip.kg += times * link.kg
    if not link.pays_alone:
        trip.shared_kg += times * link.kg
        trip.sharers += times
    if times < 0 and trip.first == number:
        trip.first = link.next_rider
    rider = trip.first
    while rider != NONE:
        mark_stale(b, b.links[rider].job)
        if times < 0 and b.links[rider].next_rider == number:
            b.links[rider].next_rider = link.next_rider
        rider = b.links[rider].next_rider


@inlined
def part_of_price(b: Board, link: Link) -> float:
    """Return the share of its trip's Price that a link pays."""
    trip = b.trips[link.trip]
    if link.pays_alone:
        return 1.0
    return link.kg / trip.shared_kg if trip.shared_kg > SNUG else 1 / trip.sharers

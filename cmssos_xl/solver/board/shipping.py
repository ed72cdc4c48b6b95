"""Shipments: their routes, when they leave and arrive, and whether that is as agreed."""

import math

from ..core.routes import NO_WAY
from ..kernels.calendars import after, next_open, worked_by
from ..kernels.compiling import called, inlined
from .lines import mark_stale
from .tables import NEVER, NONE, SNUG, Board, Link, Route
from .vans import departure_time, next_with_room, ride


@inlined
def span_of(b: Board, link: Link, sender_mode: int, receiver_mode: int) -> int:
    """Return where in `spans` a link's routes between two modes are."""
    here = 0 if link.sender == NONE else sender_mode - b.runs[link.sender].mode0
    there = 0 if link.receiver == NONE else receiver_mode - b.runs[link.receiver].mode0
    return 2 * (link.span0 + here * link.width + there)


@inlined
def present_span(b: Board, link: Link) -> int:
    """Return the same for the modes that its ends have now."""
    here = NONE if link.sender == NONE else b.runs[link.sender].mode
    return span_of(b, link, here, NONE if link.receiver == NONE else b.runs[link.receiver].mode)


@inlined
def ready_time(b: Board, link: Link) -> float:
    return link.departs if link.sender == NONE else b.runs[link.sender].ready


@inlined
def departure(b: Board, route: Route, time: float) -> float:
    """Return when parts leave that wait until this time."""
    return next_open(b, route.schedule, time)


@inlined
def arrival(b: Board, route: Route, leaves: float) -> float:
    return after(b, b.state[0].network, leaves, route.days)


@inlined
def working_day(b: Board, time: float) -> float:
    """Return a time in the network's working days."""
    return worked_by(b, b.state[0].network, time)


@inlined
def changes_of(b: Board, link: Link, route: Route, leaves: float) -> float:
    """Another way than was agreed is a change, and so is the same way on another day."""
    if not (route.is_agreed and link.wish_changes):
        return route.changes
    sets_off = leaves if route.is_carrier else next_open(b, b.state[0].network, leaves)
    return 0.0 if link.wish_first - 9 * SNUG <= sets_off < link.wish_last - 11 * SNUG else link.wish_changes


@inlined
def fees_of(b: Board, tolls: int) -> float:
    fees = 0.0
    bit = 0
    while tolls >> bit:
        if tolls >> bit & 1:
            fees += b.fees[bit]
        bit += 1
    return fees


@called
def soonest_arrival(b: Board, number: int, span: int, ready: float) -> float:
    """Return the first time at which a link can arrive on any of these routes."""
    soonest = NEVER
    for way in range(b.spans[span], b.spans[span + 1]):
        route = b.routes[way]
        if route.van != NONE:
            leaves = departure_time(b, route, next_with_room(b, way, b.links[number].kg, ready))
        else:
            leaves = departure(b, route, ready)
        if way != NO_WAY:
            soonest = min(soonest, arrival(b, route, leaves))
    return soonest


@called
def put_link(b: Board, number: int, route: int, wait: float) -> None:
    """Send a link on a route. On a van it waits for its very departure."""
    link = b.links[number]
    link.route, link.wait = route, wait
    mark_stale(b, link.job)
    if b.routes[route].van != NONE:
        ride(b, number, 1)


@inlined
def take_link(b: Board, number: int) -> None:
    link = b.links[number]
    if link.route != NONE and b.routes[link.route].van != NONE:
        ride(b, number, -1)
    link.route, link.wait = NONE, -math.inf

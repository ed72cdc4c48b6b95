"""The best way for one shipment, and the places worth trying for one run."""

import math

from ...board.lines import find, position_of
from ...board.loads import can_wait, end_if_joined, has_room, load_cost
from ...board.placing import fit, put_run, take_run
from ...board.shipping import arrival, changes_of, departure, fees_of, working_day
from ...board.tables import NEVER, NONE, SNUG, Board, Job
from ...board.vans import departure_time, next_with_room, trip_of
from ...core.routes import NO_WAY
from ...kernels.calendars import after
from ...kernels.compiling import called, inlined
from .tables import MOST_PLACES, Search, Workbench

DEPARTURES, LOADS, GAPS = 6, 8, 3
"""How many of each are looked at, from the first that is possible."""
AFTER_THE_LAST = 0.9
"""Where the latest delivery counts, this share of its weight is on being later than that."""


@inlined
def value_of_delivery(b: Board, search: Search, job: Job, day: float) -> float:
    value = search.lateness * job.priority * max(0.0, day - job.due)
    if day > job.deadline:
        value += search.penalty * (1 + (day - job.deadline) / b.state[0].step_days)
    day = max(day, job.no_gain_before)
    if search.by_latest:
        return value + search.time * ((1 - AFTER_THE_LAST) * day + AFTER_THE_LAST * max(0.0, day - search.latest))
    return value + search.time * day


@called
def best_way(
    b: Board, w: Workbench, number: int, span: int, ready: float, by: float, tail: float, soonest: float, paid: int
) -> float:
    """Find a link's best route and departure of those that arrive by a time. Return its price, or NEVER.

    Unless `tail` is NEVER, the job is delivered that long after the arrival, but not before `soonest`.
    """
    search, link = w.search[0], b.links[number]
    best = search.price = NEVER
    for way in range(b.spans[span], b.spans[span + 1]):
        route = b.routes[way]
        own = link.kg * route.rate if route.van != NONE else max(link.kg * route.rate, route.least)
        own = link.chance * own + search.discount * fees_of(b, route.tolls & ~paid)
        wait = -math.inf
        for _ in range(0 if way == NO_WAY else DEPARTURES):
            cost = own
            has_company = False
            if route.van == NONE:
                leaves = departure(b, route, max(ready, wait))
            else:
                trip = next_with_room(b, way, link.kg, max(ready, wait))
                wait = leaves = departure_time(b, route, trip)
                has_company = b.trips[trip_of(b, route, trip)].sharers > 0 and not link.pays_alone
                if not has_company:
                    cost += b.vans[route.van].price * (link.chance if link.pays_alone else search.discount)
            arrives = arrival(b, route, leaves)
            if arrives > by + 4 * SNUG:
                break
            changes = changes_of(b, link, route, leaves)
            price = search.cost * cost + search.changes * changes
            value = price + (search.haste if by < NEVER else abs(search.haste)) * arrives
            if tail < NEVER:
                value += value_of_delivery(b, search, b.jobs[link.job], max(soonest, working_day(b, arrives) + tail))
            if value < best:
                best = value
                search.route, search.wait, search.arrival, search.price = way, wait, arrives, price
            if changes and route.is_agreed and leaves < link.planned:
                wait = link.planned
            elif route.van != NONE and (search.haste < 0 or not (has_company or link.pays_alone)):
                wait = leaves + 100 * SNUG
            else:
                break
    return search.price


@called
def add_places(b: Board, w: Workbench, run: int, number: int, machine0: int, machine1: int, ready: float) -> None:
    """Add where a run could start from this time on: in a slot of its own, or in a load that has room."""
    search, mode = w.search[0], b.modes[number]
    keeps_setup = b.services[mode.service].families > 0
    own_load = load_cost(b, NONE, number) if mode.fill else 0.0
    soonest, soonest_machine = NEVER, NONE
    for machine in range(machine0, machine1):
        line = b.lines[machine]
        start = ready
        for _ in range(GAPS if keeps_setup else 1):
            start = fit(b, run, number, machine, start)
            if keeps_setup:
                added = b.state[0].added_cost
                _add(b, w, number, machine, start, min(added, search.discount * added) + search.discount * own_load)
                position = position_of(b, line, start + SNUG)
                if position == line.length:
                    break
                start = b.slots[b.queue[line.queue0 + position]].end
            elif start < soonest - SNUG:
                soonest, soonest_machine = start, machine
        first = position_of(b, line, ready - SNUG) if mode.fill else line.length
        for position in range(first, min(line.length, first + LOADS)):
            load = b.queue[line.queue0 + position]
            slot = b.slots[load]
            if has_room(b, slot, mode) and search.places < MOST_PLACES:
                place = w.places[search.places]
                place.machine, place.start, place.end = machine, slot.start, end_if_joined(b, run, number, load)
                place.cost = load_cost(b, slot.first, number) - load_cost(b, slot.first, NONE)
                search.places += place.end < NEVER
        if (line.is_like_the_next and not line.length) or (soonest == ready and not mode.fill):
            break
    if not keeps_setup:
        _add(b, w, number, soonest_machine, soonest, search.discount * own_load)


@inlined
def _add(b: Board, w: Workbench, number: int, machine: int, start: float, cost: float) -> None:
    """Where there are too many, the last gives way, so that one in a slot of its own is always among them."""
    search, mode = w.search[0], b.modes[number]
    search.places = min(search.places + 1, MOST_PLACES)
    place = w.places[search.places - 1]
    place.machine, place.start, place.cost = machine, start, cost
    place.end = after(b, mode.calendar, start, mode.days)


@called
def put_late(b: Board, number: int) -> None:
    """Move a run that is alone in its slot as late as delays nothing, which leaves room before it for others."""
    run = b.runs[number]
    slot, line = b.slots[run.slot], b.lines[run.machine]
    slack = run.latest - run.start
    for out in range(run.out0, run.out1):
        link = b.links[b.lists[out]]
        route = b.routes[link.route]
        if route.van != NONE:
            slack = min(slack, link.wait - run.ready)
        elif link.receiver == NONE or link.wish_changes:
            slack = 0.0
        else:
            slack = min(slack, b.runs[link.receiver].start - run.ready - route.days)
    position = find(b, line, run.slot) + 1
    if position < line.length:
        slack = min(slack, b.slots[b.queue[line.queue0 + position]].prepares - slot.end)
    if slack > 100 * SNUG and slot.first == number and run.next_member == NONE and run.mode != run.wish_mode:
        was, mode = run.start, b.modes[run.mode]
        take_run(b, number)
        start = fit(b, number, run.mode, run.machine, was + slack)
        fits = start <= was + slack + SNUG and can_wait(b, run, after(b, mode.calendar, start, mode.days))
        put_run(b, number, run.mode, run.machine, start if fits else was)

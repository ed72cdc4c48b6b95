"""Carries a move out: finds lifted runs their places and routes, and works out the times that follow."""

import math
from random import random

from ...board.lines import exclude_each_other, first_block
from ...board.shipping import arrival, departure, fees_of, present_span, ready_time, working_day
from ...board.tables import NONE, SNUG, Board
from ...kernels.calendars import after, next_open
from ...kernels.compiling import inlined
from .edits import enqueue, freight, join, leave, note, set_route, touch
from .tables import LINKED, ROUTED, TIMED, UNLINKED, Tables
from .tuning import HEADROOM, MACHINES_TRIED, MOST_VISITS


@inlined
def arrival_of(b: Board, t: Tables, index: int) -> float:
    """Return when a link's parts arrive on its present route."""
    link = b.links[index]
    if len(b.calendars) == 0:
        return ready_time(b, link) + t.days[index]
    return arrival(b, b.routes[link.route], departure(b, b.routes[link.route], ready_time(b, link)))


@inlined
def first_allowed(b: Board, t: Tables, index: int) -> float:
    """Return when the run could start if its machine were free."""
    run = b.runs[index]
    start = max(run.earliest, b.modes[run.mode].earliest)
    if t.places[index].waits and run.mode == run.wish_mode:
        start = max(start, run.wish_first)
    for link in range(run.in0, run.in1):
        start = max(start, arrival_of(b, t, link))
    return start


@inlined
def start_after(b: Board, t: Tables, index: int, machine: int, before: int, start: float) -> float:
    """Return the run's start on this machine, behind `before` and clear of the periods that take it."""
    while before != NONE and exclude_each_other(b, index, before):
        before = t.places[before].before
    if before != NONE:
        start = max(start, t.places[before].free)
    mode, line = b.modes[b.runs[index].mode], b.lines[machine]
    start = next_open(b, mode.calendar, start)
    block = first_block(b, line, start)
    while block < line.block1 and b.blocks[block].start < after(b, mode.calendar, start, mode.days) - SNUG:
        start = next_open(b, mode.calendar, max(start, b.blocks[block].end))
        block += 1
    return start


@inlined
def enqueue_behind(b: Board, t: Tables, index: int) -> None:
    """Retime this run, and those behind it that may look past it to an earlier one."""
    while index != NONE:
        enqueue(b, t, index)
        run, behind = b.runs[index], t.places[index].after
        index = behind if run.fork0 < run.fork1 and behind != NONE and b.runs[behind].job == run.job else NONE


@inlined
def times_from(b: Board, t: Tables, index: int, start: float) -> tuple[float, float, float]:
    """Return when a run that starts then ends, when its parts are ready, and when its machine is free."""
    mode, before = b.modes[b.runs[index].mode], t.places[index].before
    end = after(b, mode.calendar, start, mode.days)
    return end, after(b, b.state[0].network, end, mode.lead), end if before == NONE else max(end, t.places[before].free)


@inlined
def retime(b: Board, t: Tables, index: int) -> None:
    """Start the run as early as its place allows, and pass any change on."""
    run, place = b.runs[index], t.places[index]
    start = start_after(b, t, index, run.machine, place.before, first_allowed(b, t, index))
    end, ready, free = times_from(b, t, index, start)
    if start == run.start and ready == run.ready and free == place.free and not place.is_lifted:
        return
    entry = note(t, TIMED, index, index)
    entry.start, entry.end, entry.ready, entry.free = run.start, place.end, run.ready, place.free
    run.start, place.end, run.ready, place.free = start, end, ready, free
    touch(t, run.job)
    order = t.orders[run.job]
    shift = working_day(b, ready) - working_day(b, place.was_ready)
    t.search[0].looks += t.search[0].day_rate * (shift - order.shift)
    order.shift = shift
    for out in range(run.out0, run.out1):
        enqueue(b, t, b.links[b.lists[out]].receiver)
    enqueue_behind(b, t, place.after)


@inlined
def take_route(b: Board, t: Tables, index: int, route: int) -> None:
    link = b.links[index]
    note(t, ROUTED, index, link.route)
    set_route(b, t, index, route)
    touch(t, link.job)
    enqueue(b, t, link.receiver)


@inlined
def reroute(b: Board, t: Tables, index: int, spare_days: float) -> None:
    """Take the route that looks best to this move. `spare_days` cost nothing."""
    search, link = t.search[0], b.links[index]
    span = present_span(b, link)
    first, last = b.spans[span], b.spans[span + 1]
    best, least = first, math.inf
    unpaid = ~(t.orders[link.job].tolls | search.waived)
    for number in range(first, last if last - first > 1 else 0):
        route = b.routes[number]
        days = route.days
        if route.schedule != NONE:
            days += working_day(b, departure(b, route, ready_time(b, link))) - working_day(b, ready_time(b, link))
        price = search.cost_rate * (freight(link, route) + fees_of(b, route.tolls & unpaid))
        price += search.haste * search.day_rate * max(days, spare_days) + search.change_rate * route.changes
        if price < least and not route.tolls & search.barred:
            best, least = number, price
    if best != link.route:
        take_route(b, t, index, best)


@inlined
def put_in(b: Board, t: Tables, index: int) -> None:
    """Give a lifted run the place where it starts first, among a few machines of its service."""
    place, mode = t.places[index], b.modes[b.runs[index].mode]
    service = b.services[mode.service]
    allowed = first_allowed(b, t, index)
    turn = allowed if place.turn == -math.inf else place.turn
    count = service.machine1 - service.machine0
    best, best_before, soonest = service.machine0, NONE, math.inf
    offset = int(random() * count)
    for tried in range(min(count, MACHINES_TRIED)):
        machine = service.machine0 + (offset + tried) % count
        before, behind = NONE, t.firsts[machine]
        start = allowed
        while True:
            if behind == NONE or t.places[behind].end > turn + SNUG:
                start = start_after(b, t, index, machine, before, allowed)
                if behind == NONE or place.turn > -math.inf or exclude_each_other(b, index, behind):
                    break
                end = after(b, mode.calendar, start, mode.days)
                other_start, other_end = b.runs[behind].start, t.places[behind].end
                if end - other_start <= t.search[0].push * (end - start + other_end - other_start) + SNUG:
                    break
            before, behind = behind, t.places[behind].after
        if start < soonest:
            best, best_before, soonest = machine, before, start
    note(t, LINKED, index, index)
    join(b, t, index, best, best_before)


@inlined
def carry_out(b: Board, t: Tables) -> None:
    """Place the lifted runs, each after those that ship to it, and then retime all that they disturb."""
    search = t.search[0]
    placed = 0
    margin = math.inf if t.standings[len(t.orders)].penalty > 1e-9 else search.margin
    for position in range(search.lifted):
        index = t.lifted[position]
        run, place = b.runs[index], t.places[index]
        note(t, UNLINKED, index, run.machine).before = place.before
        enqueue_behind(b, t, place.after)
        leave(b, t, index)
        inbound = run.in1 - run.in0
        for number in range(inbound + run.out1 - run.out0 if place.is_repicked else 0):
            reroute(b, t, run.in0 + number if number < inbound else b.lists[run.out0 + number - inbound], 0.0)
    while placed < search.lifted or search.queue0 < search.queue1:
        if placed < search.lifted:
            index = t.lifted[placed]
            placed += 1
            if not search.failed and search.looks < margin * HEADROOM:
                put_in(b, t, index)
        else:
            index = t.queue[search.queue0]
            search.queue0 += 1
            t.places[index].is_queued = 0
        place = t.places[index]
        if place.visited_in != search.move:
            place.visits, place.visited_in, place.was_ready = 0, search.move, b.runs[index].ready
        place.visits += 1
        if place.visits > MOST_VISITS or search.looks >= margin * (1 if search.queue0 else HEADROOM):
            search.failed = 1
        if not search.failed:
            retime(b, t, index)
        place.is_lifted = place.is_repicked = 0

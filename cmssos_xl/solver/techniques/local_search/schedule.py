"""Carries a move out: finds lifted runs their places and routes, and works out the times that follow."""

import math
from random import random

from ...core.timetable import SNUG
from ...kernels.calendars import after, next_open
from ...kernels.compiling import inlined
from .edits import enqueue, freight, join, leave, note, set_route, touch
from .records import LINKED, NONE, ROUTED, TIMED, UNLINKED, Tables
from .time import arrival, departure, length, working_day
from .tuning import HEADROOM, MACHINES_TRIED, MOST_VISITS


@inlined
def first_allowed(t: Tables, index: int) -> float:
    """Return when the run could start if its machine were free."""
    run = t.runs[index]
    start = max(run.earliest, t.terms[run.terms0 + t.steps[run.step].pick].earliest)
    if run.waits and t.steps[run.step].pick == run.wish:
        start = max(start, run.wish_from)
    for link in range(run.link0, run.link1):
        start = max(start, arrival(t, link))
    return start


@inlined
def exclusive(t: Tables, one: int, other: int) -> bool:
    """Say whether the runs lie in different members of one choice, so that they may share a slot."""
    mine = t.runs[one]
    theirs = t.runs[other]
    if mine.fork0 == mine.fork1 or mine.order != theirs.order:
        return False
    for depth in range(min(mine.fork1 - mine.fork0, theirs.fork1 - theirs.fork0)):
        a = t.pairs[mine.fork0 + depth]
        b = t.pairs[theirs.fork0 + depth]
        if a.first != b.first or a.second != b.second:
            return a.first == b.first
    return False


@inlined
def start_after(t: Tables, index: int, machine: int, before: int, start: float) -> float:
    """Return the run's start on this machine, behind `before` and clear of the periods that take it."""
    while before != NONE and exclusive(t, index, before):
        before = t.runs[before].before
    if before != NONE:
        start = max(start, t.runs[before].free)
    days = length(t, index)
    calendar = t.options[t.steps[t.runs[index].step].pick].calendar
    start = next_open(t, calendar, start)
    low = t.machines[machine].period0
    high = t.machines[machine].period1
    while low < high:
        middle = (low + high) >> 1
        if t.periods[middle].end > start + SNUG:
            high = middle
        else:
            low = middle + 1
    while low < t.machines[machine].period1 and t.periods[low].start < after(t, calendar, start, days) - SNUG:
        start = next_open(t, calendar, max(start, t.periods[low].end))
        low += 1
    return start


@inlined
def enqueue_behind(t: Tables, index: int) -> None:
    """Retime this run, and those behind it that may look past it to an earlier one."""
    while index != NONE:
        enqueue(t, index)
        run = t.runs[index]
        index = NONE
        if run.fork0 < run.fork1 and run.after != NONE and t.runs[run.after].order == run.order:
            index = run.after


@inlined
def retime(t: Tables, index: int) -> None:
    """Start the run as early as its place allows, and pass any change on."""
    run = t.runs[index]
    option = t.options[t.steps[run.step].pick]
    start = start_after(t, index, run.machine, run.before, first_allowed(t, index))
    end = after(t, option.calendar, start, length(t, index))
    ready = after(t, t.search[0].network, end, option.lead)
    free = end if run.before == NONE else max(end, t.runs[run.before].free)
    if start == run.start and ready == run.ready and free == run.free and not run.is_lifted:
        return
    entry = t.journal[note(t, TIMED, index, index)]
    entry.start = run.start
    entry.end = run.end
    entry.ready = run.ready
    entry.free = run.free
    run.start = start
    run.end = end
    run.ready = ready
    run.free = free
    touch(t, run.order)
    order = t.orders[run.order]
    shift = working_day(t, ready) - working_day(t, run.was_ready)
    t.search[0].looks += t.search[0].day_rate * (shift - order.shift)
    order.shift = shift
    for out in range(run.out0, run.out1):
        enqueue(t, t.links[t.outs[out]].receiver)
    enqueue_behind(t, run.after)


@inlined
def route_span(t: Tables, index: int) -> int:
    """Return the pair that bounds the link's routes between the picked options."""
    link = t.links[index]
    here = 0
    there = 0
    if link.sender != NONE:
        here = t.options[t.steps[t.runs[link.sender].step].pick].position
    if link.receiver != NONE:
        there = t.options[t.steps[t.runs[link.receiver].step].pick].position
    return link.span0 + here * link.width + there


@inlined
def reroute(t: Tables, index: int, spare_days: float) -> None:
    """Take the route that looks best to this move. `spare_days` cost nothing."""
    search = t.search[0]
    link = t.links[index]
    span = t.spans[route_span(t, index)]
    best = span.first
    least = math.inf
    unpaid = ~(t.orders[link.order].tolls | search.waived)
    for number in range(span.first, span.second if span.second - span.first > 1 else 0):
        route = t.routes[number]
        money = freight(t, index, number)
        for hub in range(len(t.fees) if route.tolls & unpaid else 0):
            money += t.fees[hub] * ((route.tolls & unpaid) >> hub & 1)
        days = route.days
        if route.schedule != NONE:
            days += working_day(t, next_open(t, route.schedule, departure(t, index))) - working_day(
                t, departure(t, index)
            )
        price = search.cost_rate * money + search.haste * search.day_rate * max(days, spare_days)
        price += search.change_rate * route.changes
        if price < least and not route.tolls & search.barred:
            best = number
            least = price
    if best != link.route:
        note(t, ROUTED, index, link.route)
        set_route(t, index, best)
        touch(t, link.order)
        enqueue(t, link.receiver)


@inlined
def put_in(t: Tables, index: int) -> None:
    """Give a lifted run the place where it starts first, among a few machines of its option."""
    run = t.runs[index]
    push = t.search[0].push
    option = t.options[t.steps[run.step].pick]
    allowed = first_allowed(t, index)
    turn = allowed if run.turn == -math.inf else run.turn
    count = option.machine1 - option.machine0
    best = option.machine0
    best_before = NONE
    soonest = math.inf
    offset = int(random() * count)
    for tried in range(min(count, MACHINES_TRIED)):
        machine = option.machine0 + (offset + tried) % count
        before = NONE
        behind = t.machines[machine].first
        start = allowed
        while True:
            if behind == NONE or t.runs[behind].end > turn + SNUG:
                start = start_after(t, index, machine, before, allowed)
                if behind == NONE or run.turn > -math.inf or exclusive(t, index, behind):
                    break
                other = t.runs[behind]
                end = after(t, option.calendar, start, length(t, index))
                if end - other.start <= push * (end - start + other.end - other.start) + SNUG:
                    break
            before = behind
            behind = t.runs[behind].after
        if start < soonest:
            best = machine
            best_before = before
            soonest = start
    note(t, LINKED, index, index)
    join(t, index, best, best_before)


@inlined
def carry_out(t: Tables) -> None:
    """Place the lifted runs, each after those that ship to it, and then retime all that they disturb."""
    search = t.search[0]
    placed = 0
    margin = math.inf if t.standings[len(t.orders)].penalty > 1e-9 else search.margin
    for position in range(search.lifted):
        index = t.lifted[position]
        run = t.runs[index]
        t.journal[note(t, UNLINKED, index, run.machine)].before = run.before
        enqueue_behind(t, run.after)
        leave(t, index)
        inbound = run.link1 - run.link0
        for number in range(inbound + run.out1 - run.out0 if run.is_repicked else 0):
            reroute(t, run.link0 + number if number < inbound else t.outs[run.out0 + number - inbound], 0.0)
    while placed < search.lifted or search.queue0 < search.queue1:
        if placed < search.lifted:
            index = t.lifted[placed]
            placed += 1
            if not search.failed and search.looks < margin * HEADROOM:
                put_in(t, index)
        else:
            index = t.queue[search.queue0]
            search.queue0 += 1
            t.runs[index].is_queued = 0
        run = t.runs[index]
        if run.visited_in != search.move:
            run.visits = 0
            run.visited_in = search.move
            run.was_ready = run.ready
        run.visits += 1
        if run.visits > MOST_VISITS or search.looks >= margin * (1 if search.queue0 else HEADROOM):
            search.failed = 1
        if not search.failed:
            retime(t, index)
        run.is_lifted = run.is_repicked = 0

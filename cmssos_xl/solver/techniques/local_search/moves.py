"""Proposes a random move. It only picks modes and lifts runs; placing them is the schedule's work.

The shares of the kinds of move stand beside the code that draws them.
"""

import math
from random import random

from ...board.aims import GUIDE
from ...board.either import must_be_left_out, take_members
from ...board.shipping import present_span, ready_time
from ...board.tables import NONE, Board, Run
from ...kernels.compiling import inlined
from .edits import enqueue, note, set_mode
from .schedule import arrival_of, first_allowed, reroute, take_route
from .tables import HELD, PICKED, Tables
from .tuning import MOST_FOLLOWERS

REPICK, RESEQUENCE, REROUTE = 0.6, 0.88, 0.96
"""Where the share of each kind ends. The rest open or close a hub."""
RETURN_TO_BOOKING, TOGGLE_WAITING = 0.15, 0.25
"""The same for an order with wishes; the rest are as for any order."""
ONE_MORE_STEP, SAME_SITE, TAKE_FOLLOWERS, ONLY_INTO_GAPS, OUST = 0.35, 0.4, 0.6, 0.4, 0.25
TRADE_PLACES, OVERLOOK_FEES = 0.6, 0.05
"""The chances of each twist."""
MOST_REPICKED = 8
REPAIR_SHARE, ON_THE_CHAIN = 0.7, 0.6
"""Of the moves while limits are broken, those for an order in trouble; and of these, those on its critical chain."""
CONTESTANTS = 4
"""Of so many random orders, the one in most trouble gets a critical move."""


@inlined
def below(count: int) -> int:
    """Return a random whole number."""
    return int(random() * count)


@inlined
def offers_of(run: Run) -> int:
    """Return how many of a run's modes do its step. In an either group, one more leaves it out."""
    return run.mode1 - run.mode0 - (run.member0 < run.member1)


@inlined
def lift(b: Board, t: Tables, index: int, turn: float) -> None:
    """Mark a run to get a new place. An order's lifted runs stay in their own order."""
    search, place = t.search[0], t.places[index]
    if not place.is_lifted:
        place.is_lifted, place.turn = 1, turn
        at = search.lifted
        while at and t.lifted[at - 1] > index and b.runs[t.lifted[at - 1]].job == b.runs[index].job:
            t.lifted[at] = t.lifted[at - 1]
            at -= 1
        t.lifted[at] = index
        search.lifted += 1


@inlined
def repick(b: Board, t: Tables, index: int, service: int, site: int) -> None:
    """Give the run's step another offer: on this service or at this site if there is one, else any."""
    run = b.runs[index]
    count = offers_of(run)
    pick = (run.mode - run.mode0 + 1 + below(count - 1)) % count
    for other in range(count if service != NONE or site != NONE else 0):
        if b.modes[run.mode0 + other].service == service or b.modes[run.mode0 + other].site == site:
            pick = other
    take_pick(b, t, run.first_run, pick)


@inlined
def take_pick(b: Board, t: Tables, first: int, pick: int) -> None:
    """Give each run of a step its mode with this number, and lift it."""
    index = first
    while True:
        note(t, PICKED, index, b.runs[index].mode)
        set_mode(b, t, index, b.runs[index].mode0 + pick)
        lift(b, t, index, -math.inf)
        t.places[index].is_repicked = 1
        index = b.runs[index].next_run
        if index == first:
            return


@inlined
def switch_member(b: Board, t: Tables, index: int) -> int:
    """Take the members that hold a run which is left out, and return the first run of its outermost group.

    The other groups keep their members. One that was left out altogether takes any.
    """
    job = b.jobs[b.runs[index].job]
    for number in range(job.group0, job.group1):
        b.groups[number].taken = below(b.groups[number].members)
    for other in range(job.run0, job.run1):
        if not b.modes[b.runs[other].mode].is_left_out:
            take_members(b, b.runs[other])
    take_members(b, b.runs[index])
    outermost = b.groups[b.pairs[b.runs[index].member0].one]
    for other in range(outermost.run0, outermost.run1):
        run = b.runs[other]
        is_out = must_be_left_out(b, run)
        if not is_out and not offers_of(run):
            t.search[0].failed = 1
        elif is_out != b.modes[run.mode].is_left_out:
            take_pick(b, t, run.first_run, offers_of(run) if is_out else promising_pick(b, t, b.runs[run.first_run]))
    return outermost.run0


@inlined
def promising_pick(b: Board, t: Tables, run: Run) -> int:
    """Return the run's agreed offer, or the better of two at random."""
    if run.wish_mode != NONE and random() < 0.5:
        return run.wish_mode - run.mode0
    one, other = below(offers_of(run)), below(offers_of(run))
    mine, theirs = b.modes[run.mode0 + one], b.modes[run.mode0 + other]
    dearer = t.search[0].cost_rate * (mine.cost - theirs.cost) + t.search[0].day_rate * (mine.days - theirs.days)
    return other if dearer > 0 else one


@inlined
def lift_followers(b: Board, t: Tables, first: int) -> None:
    """Lift the order's next runs that a lifted one ships to."""
    for index in range(first + 1, min(first + 1 + MOST_FOLLOWERS, b.jobs[b.runs[first].job].run1)):
        for link in range(b.runs[index].in0, b.runs[index].in1):
            if b.links[link].sender != NONE and t.places[b.links[link].sender].is_lifted:
                lift(b, t, index, -math.inf)


@inlined
def troubled_order(b: Board, t: Tables) -> int:
    """Return a random order, likelier one that breaks a limit, is late or changed, or delivers last."""
    guide = t.aims[GUIDE]
    worst, most = 0, -math.inf
    for _ in range(CONTESTANTS):
        order = below(len(t.orders))
        standing = t.standings[order]
        trouble = standing.penalty + (guide.lateness * standing.lateness + guide.changes * standing.changes) * random()
        if t.search[0].by_latest:
            trouble += guide.time * standing.time
        if trouble > most and b.jobs[order].run0 < b.jobs[order].run1:
            worst, most = order, trouble
    return worst if most > -math.inf else b.runs[below(len(b.runs))].job


@inlined
def critical_run(b: Board, t: Tables, order: int) -> int:
    """Return a random run of the chain that sets the order's delivery, through machines and shipments."""
    job = b.jobs[order]
    chosen, seen = job.run0, 0
    link0, link1 = job.outbound, job.link1
    before, start = NONE, math.inf
    while seen < 200:
        index, latest = NONE, -math.inf
        for link in range(link0, link1):
            arrives = arrival_of(b, t, link)
            if arrives > latest:
                index, latest = b.links[link].sender, arrives
        if before != NONE and latest < start and t.places[before].free > latest:
            index = before
        if index == NONE:
            break
        seen += 1
        before, start = t.places[index].before, b.runs[index].start
        link0, link1 = b.runs[index].in0, b.runs[index].in1
        if random() * seen < 1:
            chosen = index
    return chosen


@inlined
def resequence(b: Board, t: Tables, index: int) -> None:
    """Move the run a few places forward or back on its machine, or to wherever it now fits."""
    place = t.places[index]
    forward = place.before != NONE and (
        place.after == NONE or (t.places[place.before].free >= b.runs[index].start and random() < 0.6)
    )
    other = index
    while True:
        neighbour = t.places[other].before if forward else t.places[other].after
        other = other if neighbour == NONE else neighbour
        if neighbour == NONE or random() < 0.6:
            break
    if other == index or random() < 0.2:
        lift(b, t, index, -math.inf)
    else:
        lift(b, t, index, b.runs[other].start if forward else t.places[other].end)


@inlined
def holder(b: Board, t: Tables, index: int) -> int:
    """Return the run of another order that holds the picked service when this one could start there."""
    mode = b.modes[b.runs[index].mode]
    service = b.services[mode.service]
    other = t.firsts[service.machine0 + below(service.machine1 - service.machine0)]
    time = first_allowed(b, t, index) + random() * mode.days
    while other != NONE and t.places[other].end < time:
        other = t.places[other].after
    return NONE if other == NONE or b.runs[other].job == b.runs[index].job else other


@inlined
def set_waiting(b: Board, t: Tables, first: int, last: int, waits: int) -> None:
    """Set whether a range of one order's runs is waiting."""
    for index in range(first, last):
        if t.places[index].waits != waits:
            note(t, HELD, index, t.places[index].waits)
            t.places[index].waits = waits
            enqueue(b, t, index)


@inlined
def change_routes(b: Board, t: Tables, order: int, draw: float) -> None:
    """One link takes a random route, or all of an order's links gain or lose a hub."""
    search, job = t.search[0], b.jobs[order]
    if draw < REROUTE or len(b.fees) == 0:
        index = job.link0 + below(job.link1 - job.link0)
        span = present_span(b, b.links[index])
        take_route(b, t, index, b.spans[span] + below(b.spans[span + 1] - b.spans[span]))
        return
    hubs = 1 << below(len(b.fees)) | 1 << below(len(b.fees))
    search.barred = hubs & t.orders[order].tolls
    search.waived = hubs & ~t.orders[order].tolls
    for index in range(job.link0, job.link1):
        link = b.links[index]
        reroute(b, t, index, 0.0 if link.receiver == NONE else b.runs[link.receiver].start - ready_time(b, link))


@inlined
def choose_run(b: Board, t: Tables) -> int:
    """Return any run, or one that has a part in some trouble."""
    share = t.search[0].critical_share
    in_trouble = t.standings[len(t.orders)].penalty > 1e-9
    if random() > (max(share, REPAIR_SHARE) if in_trouble else share):
        return below(len(b.runs))
    order = troubled_order(b, t)
    if random() < max(share, ON_THE_CHAIN):
        return critical_run(b, t, order)
    return b.jobs[order].run0 + below(b.jobs[order].run1 - b.jobs[order].run0)


@inlined
def change_offers(b: Board, t: Tables, index: int, service: int) -> int:
    """Repick the run's step, and maybe a few near it or in its way. Return the order's first lifted run."""
    first = target = index
    site = NONE
    ousts = random() < OUST
    was_on = b.modes[b.runs[index].mode].service
    while target != NONE and not b.modes[b.runs[target].mode].is_left_out:
        repick(b, t, target, service, site)
        run = b.runs[target]
        if run.job == b.runs[index].job:
            first = min(first, run.first_run)
        service = site = NONE
        if ousts:
            ousts = False
            target = holder(b, t, index)
            if random() < TRADE_PLACES:
                service = was_on
        elif random() < ONE_MORE_STEP and t.search[0].undos < MOST_REPICKED:
            target = min(b.jobs[run.job].run1 - 1, max(b.jobs[run.job].run0, target + below(5) - 2))
            if random() < SAME_SITE:
                site = b.modes[run.mode].site
        else:
            target = NONE
    return first


@inlined
def propose(b: Board, t: Tables) -> None:
    """Begin one random move."""
    search = t.search[0]
    index = choose_run(b, t)
    run = b.runs[index]
    draw = random()
    service = NONE
    follow = random() < TAKE_FOLLOWERS
    search.push = 0.0 if random() < ONLY_INTO_GAPS else random()
    search.haste = 4 * random() ** 2
    search.barred = 0
    search.waived = -1 if random() < OVERLOOK_FEES else 0
    repicks = draw < REPICK and offers_of(run) > 1
    wish_draw = random() if t.orders[run.job].is_dated else 1.0
    if b.modes[run.mode].is_left_out:
        index = switch_member(b, t, index)
        repicks = False
    elif wish_draw < TOGGLE_WAITING:
        returns = wish_draw < RETURN_TO_BOOKING
        last = b.jobs[run.job].run1 if follow else index + 1
        set_waiting(b, t, index, last, max(int(returns), 1 - t.places[index].waits))
        lift(b, t, index, -math.inf)
        repicks = returns and run.wish_mode != NONE and run.wish_mode != run.mode
        if repicks:
            service = b.modes[run.wish_mode].service
    elif draw >= RESEQUENCE and search.routes_matter:
        change_routes(b, t, run.job, draw)
        return
    elif not repicks:
        resequence(b, t, index)
    if repicks:
        index = change_offers(b, t, index, service)
    if follow:
        lift_followers(b, t, index)

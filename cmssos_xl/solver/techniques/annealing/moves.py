"""Proposes a random move. It only picks options and lifts runs; placing them is the schedule's work.

The shares of the kinds of move stand beside the code that draws them.
"""

import math
from random import random

from .edits import enqueue, note, set_pick, set_route, touch
from .records import GUIDE, HELD, NONE, PICKED, ROUTED, Tables, compiled
from .schedule import departure, first_allowed, reroute, route_span
from .tuning import MOST_FOLLOWERS

REPICK, RESEQUENCE, REROUTE = 0.6, 0.88, 0.96
"""Where the share of each kind ends. The rest open or close a hub."""
RETURN_TO_BOOKING, TOGGLE_WAITING = 0.15, 0.25
"""The same for an order with wishes; the rest are as for any order."""
ONE_MORE_STEP, SAME_SITE, TAKE_FOLLOWERS, ONLY_INTO_GAPS, OUST = 0.35, 0.4, 0.6, 0.4, 0.25
TRADE_PLACES, OVERLOOK_FEES = 0.6, 0.05
"""The chances of each twist."""
MOST_STEPS = 8
REPAIR_SHARE, ON_THE_CHAIN = 0.7, 0.6
"""Of the moves while limits are broken, those for an order in trouble; and of these, those on its critical chain."""
CONTESTANTS = 4
"""Of so many random orders, the one in most trouble gets a critical move."""


@compiled
def below(count: int) -> int:
    """A random whole number."""
    return int(random() * count)


@compiled
def lift(t: Tables, index: int, turn: float) -> None:
    """The run is to get a new place. An order's lifted runs stay in their own order."""
    search, run = t.search[0], t.runs[index]
    if not run.is_lifted:
        run.is_lifted, run.turn, at = 1, turn, search.lifted
        while at and t.lifted[at - 1] > index and t.runs[t.lifted[at - 1]].order == run.order:
            t.lifted[at] = t.lifted[at - 1]
            at -= 1
        t.lifted[at] = index
        search.lifted += 1


@compiled
def repick(t: Tables, index: int, service: int, site: int) -> None:
    """Give the run's step another option: on this service or at this site if there is one, else any."""
    number = t.runs[index].step
    step = t.steps[number]
    count = step.option1 - step.option0
    pick = step.option0 + (step.pick - step.option0 + 1 + below(count - 1)) % count
    for option in range(step.option0, step.option1 if service != NONE or site != NONE else 0):
        if t.options[option].service == service or t.options[option].site == site:
            pick = option
    note(t, PICKED, number, step.pick)
    set_pick(t, number, pick)
    run = step.first_run
    while run != NONE:
        lift(t, run, -math.inf)
        t.runs[run].is_repicked = 1
        run = t.runs[run].next_of_step


@compiled
def lift_followers(t: Tables, first: int) -> None:
    """Lift the order's next runs that a lifted one ships to."""
    for index in range(first + 1, min(first + 1 + MOST_FOLLOWERS, t.orders[t.runs[first].order].run1)):
        for link in range(t.runs[index].link0, t.runs[index].link1):
            if t.links[link].sender != NONE and t.runs[t.links[link].sender].is_lifted:
                lift(t, index, -math.inf)


@compiled
def troubled_order(t: Tables) -> int:
    """Likelier one that breaks a limit, is late or changed, or delivers last."""
    search, guide, worst, most = t.search[0], t.aims[GUIDE], 0, -math.inf
    for _ in range(CONTESTANTS):
        order = below(len(t.orders))
        standing = t.standings[order]
        trouble = standing.fine + (guide.lateness * standing.lateness + guide.changes * standing.changes) * random()
        if search.by_latest:
            trouble += guide.time * standing.time
        if trouble > most and t.orders[order].run0 < t.orders[order].run1:
            worst, most = order, trouble
    return worst if most > -math.inf else t.runs[below(len(t.runs))].order


@compiled
def critical_run(t: Tables, order: int) -> int:
    """A random run of the chain that sets the order's delivery, through machines and shipments."""
    own = t.orders[order]
    chosen, seen, link0, link1 = own.run0, 0, own.outbound, own.link1
    index, start = NONE, math.inf
    while seen < 200:
        sender, latest = NONE, -math.inf
        for link in range(link0, link1):
            if departure(t, link) + t.links[link].days > latest:
                sender, latest = t.links[link].sender, departure(t, link) + t.links[link].days
        if index != NONE and t.runs[index].before != NONE and latest < start:
            waited_for = t.runs[t.runs[index].before]
            sender = t.runs[index].before if waited_for.free > latest else sender
        if sender == NONE:
            break
        index, seen = sender, seen + 1
        start, link0, link1 = t.runs[index].start, t.runs[index].link0, t.runs[index].link1
        if random() * seen < 1:
            chosen = index
    return chosen


@compiled
def resequence(t: Tables, index: int) -> None:
    """Move the run a few places forward or back on its machine, or to wherever it now fits."""
    run, other, draw = t.runs[index], index, random()
    forward = run.before != NONE and (run.after == NONE or (t.runs[run.before].free >= run.start and draw < 0.6))
    while True:
        neighbour = t.runs[other].before if forward else t.runs[other].after
        other = other if neighbour == NONE else neighbour
        if neighbour == NONE or random() < 0.6:
            break
    if other == index or random() < 0.2:
        lift(t, index, -math.inf)
    else:
        lift(t, index, t.runs[other].start if forward else t.runs[other].end)


@compiled
def holder(t: Tables, index: int) -> int:
    """The run of another order that holds the picked service when this one could start there."""
    option = t.options[t.steps[t.runs[index].step].pick]
    other = t.machines[option.machine0 + below(option.machine1 - option.machine0)].first
    time = first_allowed(t, index) + random() * option.days
    while other != NONE and t.runs[other].end < time:
        other = t.runs[other].after
    return NONE if other == NONE or t.runs[other].order == t.runs[index].order else other


@compiled
def set_waiting(t: Tables, first: int, last: int, waits: int) -> None:
    """For a range of one order's runs."""
    for index in range(first, last):
        if t.runs[index].waits != waits:
            note(t, HELD, index, t.runs[index].waits)
            t.runs[index].waits = waits
            enqueue(t, index)


@compiled
def change_routes(t: Tables, index: int, draw: float) -> None:
    """One link takes a random route, or all of an order's links gain or lose a hub."""
    search, order = t.search[0], t.orders[t.runs[index].order]
    if draw < REROUTE or len(t.fees) == 0:
        link = order.link0 + below(order.link1 - order.link0)
        span = t.spans[route_span(t, link)]
        note(t, ROUTED, link, t.links[link].route)
        set_route(t, link, span.first + below(span.second - span.first))
        touch(t, t.runs[index].order)
        enqueue(t, t.links[link].receiver)
        return
    hubs = 1 << below(len(t.fees)) | 1 << below(len(t.fees))
    search.barred, search.waived = hubs & order.tolls, hubs & ~order.tolls
    for link in range(order.link0, order.link1):
        receiver = t.links[link].receiver
        reroute(t, link, 0.0 if receiver == NONE else t.runs[receiver].start - departure(t, link))


@compiled
def choose_run(t: Tables) -> int:
    """Any run, or one that has a part in some trouble."""
    share, in_trouble = t.search[0].critical_share, t.standings[len(t.orders)].fine > 1e-9
    if random() > (max(share, REPAIR_SHARE) if in_trouble else share):
        return below(len(t.runs))
    order = troubled_order(t)
    if random() < max(share, ON_THE_CHAIN):
        return critical_run(t, order)
    return t.orders[order].run0 + below(t.orders[order].run1 - t.orders[order].run0)


@compiled
def change_options(t: Tables, index: int, service: int) -> int:
    """Repick the run's step, and maybe a few near it or in its way. Returns the order's first lifted run."""
    first, target, site, ousts = index, index, NONE, random() < OUST
    was_on = t.options[t.steps[t.runs[index].step].pick].service
    while target != NONE:
        repick(t, target, service, site)
        step, own = t.steps[t.runs[target].step], t.orders[t.runs[target].order]
        if step.order == t.runs[index].order:
            first = min(first, step.first_run)
        service = site = NONE
        if ousts:
            ousts, target = False, holder(t, index)
            if random() < TRADE_PLACES:
                service = was_on
        elif random() < ONE_MORE_STEP and t.search[0].undos < MOST_STEPS:
            target = min(own.run1 - 1, max(own.run0, target + int(5 * random()) - 2))
            if random() < SAME_SITE:
                site = t.options[step.pick].site
        else:
            target = NONE
    return first


@compiled
def propose(t: Tables) -> None:
    """Begin one random move."""
    search, index, draw = t.search[0], choose_run(t), random()
    run, service, follow = t.runs[index], NONE, random() < TAKE_FOLLOWERS
    step, order = t.steps[run.step], t.orders[run.order]
    search.push = 0.0 if random() < ONLY_INTO_GAPS else random()
    search.haste, search.barred = 4 * random() ** 2, 0
    search.waived = -1 if random() < OVERLOOK_FEES else 0
    repicks = draw < REPICK and step.option1 - step.option0 > 1
    wish_draw = random() if order.is_dated else 1.0
    if wish_draw < TOGGLE_WAITING:
        returns, last = wish_draw < RETURN_TO_BOOKING, order.run1 if follow else index + 1
        set_waiting(t, index, last, max(int(returns), 1 - run.waits))
        lift(t, index, -math.inf)
        repicks = returns and run.wish != NONE and run.wish != step.pick
        if repicks:
            service = t.options[run.wish].service
    elif draw >= RESEQUENCE and search.routes_matter:
        change_routes(t, index, draw)
        return
    elif not repicks:
        resequence(t, index)
    if repicks:
        index = change_options(t, index, service)
    if follow:
        lift_followers(t, index)

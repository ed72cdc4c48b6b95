"""Proposes a random move. It only picks options and lifts runs; placing them is the schedule's work.

The shares of the kinds of move stand beside the code that draws them.
"""

import math
from random import random

from ...kernels.compiling import inlined
from .edits import enqueue, note, set_pick, set_route, touch
from .records import GUIDE, HELD, NONE, PICKED, ROUTED, Tables
from .schedule import first_allowed, reroute, route_span
from .time import arrival, departure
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


@inlined
def below(count: int) -> int:
    """Return a random whole number."""
    return int(random() * count)


@inlined
def lift(t: Tables, index: int, turn: float) -> None:
    """Mark a run to get a new place. An order's lifted runs stay in their own order."""
    search = t.search[0]
    run = t.runs[index]
    if not run.is_lifted:
        run.is_lifted = 1
        run.turn = turn
        at = search.lifted
        while at and t.lifted[at - 1] > index and t.runs[t.lifted[at - 1]].order == run.order:
            t.lifted[at] = t.lifted[at - 1]
            at -= 1
        t.lifted[at] = index
        search.lifted += 1


@inlined
def repick(t: Tables, index: int, service: int, site: int) -> None:
    """Give the run's step another option: on this service or at this site if there is one, else any."""
    number = t.runs[index].step
    step = t.steps[number]
    count = step.option1 - step.option0
    pick = step.option0 + (step.pick - step.option0 + 1 + below(count - 1)) % count
    for option in range(step.option0, step.option1 if service != NONE or site != NONE else 0):
        if t.options[option].service == service or t.options[option].site == site:
            pick = option
    take_option(t, number, pick)


@inlined
def take_option(t: Tables, number: int, pick: int) -> None:
    """Give a step this option, and lift its runs."""
    step = t.steps[number]
    note(t, PICKED, number, step.pick)
    set_pick(t, number, pick)
    run = step.first_run
    while run != NONE:
        lift(t, run, -math.inf)
        t.runs[run].is_repicked = 1
        run = t.runs[run].next_of_step


@inlined
def switch_member(t: Tables, number: int) -> None:
    """Take the member that holds a step which is left out, and leave out those beside it.

    The steps that are made are always a largest set in which none excludes another. So this step's rivals go, and
    then every step comes in that nothing excludes any more.
    """
    near0 = t.steps[number].near0
    count = t.steps[number].near1 - t.steps[number].near0
    offset = below(count)
    for turn in range(-1, count):
        candidate = number if turn < 0 else near0 + (offset + turn) % count
        step = t.steps[candidate]
        if step.pick != step.left_out or step.option0 == step.option1:
            continue
        is_free = True
        for other in range(step.other0, step.other1):
            rival = t.steps[t.excluded[other]]
            if rival.pick != rival.left_out and turn < 0:
                take_option(t, t.excluded[other], rival.left_out)
            is_free = is_free and rival.pick == rival.left_out
        if is_free:
            take_option(t, candidate, promising_option(t, candidate))


@inlined
def promising_option(t: Tables, number: int) -> int:
    """Return the step's agreed option, or the better of two at random."""
    step = t.steps[number]
    search = t.search[0]
    if t.runs[step.first_run].wish != NONE and random() < 0.5:
        return t.runs[step.first_run].wish
    one = step.option0 + below(step.option1 - step.option0)
    other = step.option0 + below(step.option1 - step.option0)
    dearer = search.cost_rate * (t.options[one].cost - t.options[other].cost)
    if dearer + search.day_rate * (t.options[one].days - t.options[other].days) > 0:
        return other
    return one


@inlined
def lift_followers(t: Tables, first: int) -> None:
    """Lift the order's next runs that a lifted one ships to."""
    for index in range(first + 1, min(first + 1 + MOST_FOLLOWERS, t.orders[t.runs[first].order].run1)):
        for link in range(t.runs[index].link0, t.runs[index].link1):
            if t.links[link].sender != NONE and t.runs[t.links[link].sender].is_lifted:
                lift(t, index, -math.inf)


@inlined
def troubled_order(t: Tables) -> int:
    """Return a random order, likelier one that breaks a limit, is late or changed, or delivers last."""
    search = t.search[0]
    guide = t.aims[GUIDE]
    worst = 0
    most = -math.inf
    for _ in range(CONTESTANTS):
        order = below(len(t.orders))
        standing = t.standings[order]
        trouble = standing.penalty + (guide.lateness * standing.lateness + guide.changes * standing.changes) * random()
        if search.by_latest:
            trouble += guide.time * standing.time
        if trouble > most and t.orders[order].run0 < t.orders[order].run1:
            worst = order
            most = trouble
    return worst if most > -math.inf else t.runs[below(len(t.runs))].order


@inlined
def critical_run(t: Tables, order: int) -> int:
    """Return a random run of the chain that sets the order's delivery, through machines and shipments."""
    order_record = t.orders[order]
    chosen = order_record.run0
    seen = 0
    link0 = order_record.outbound
    link1 = order_record.link1
    index = NONE
    start = math.inf
    while seen < 200:
        sender = NONE
        latest = -math.inf
        for link in range(link0, link1):
            arrives = arrival(t, link)
            if arrives > latest:
                sender = t.links[link].sender
                latest = arrives
        if index != NONE and t.runs[index].before != NONE and latest < start:
            waited_for = t.runs[t.runs[index].before]
            if waited_for.free > latest:
                sender = t.runs[index].before
        if sender == NONE:
            break
        index = sender
        seen = seen + 1
        start = t.runs[index].start
        link0 = t.runs[index].link0
        link1 = t.runs[index].link1
        if random() * seen < 1:
            chosen = index
    return chosen


@inlined
def resequence(t: Tables, index: int) -> None:
    """Move the run a few places forward or back on its machine, or to wherever it now fits."""
    run = t.runs[index]
    other = index
    draw = random()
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


@inlined
def holder(t: Tables, index: int) -> int:
    """Return the run of another order that holds the picked service when this one could start there."""
    option = t.options[t.steps[t.runs[index].step].pick]
    other = t.machines[option.machine0 + below(option.machine1 - option.machine0)].first
    time = first_allowed(t, index) + random() * option.days
    while other != NONE and t.runs[other].end < time:
        other = t.runs[other].after
    return NONE if other == NONE or t.runs[other].order == t.runs[index].order else other


@inlined
def set_waiting(t: Tables, first: int, last: int, waits: int) -> None:
    """Set whether a range of one order's runs is waiting."""
    for index in range(first, last):
        if t.runs[index].waits != waits:
            note(t, HELD, index, t.runs[index].waits)
            t.runs[index].waits = waits
            enqueue(t, index)


@inlined
def change_routes(t: Tables, index: int, draw: float) -> None:
    """One link takes a random route, or all of an order's links gain or lose a hub."""
    search = t.search[0]
    order = t.orders[t.runs[index].order]
    if draw < REROUTE or len(t.fees) == 0:
        link = order.link0 + below(order.link1 - order.link0)
        span = t.spans[route_span(t, link)]
        note(t, ROUTED, link, t.links[link].route)
        set_route(t, link, span.first + below(span.second - span.first))
        touch(t, t.runs[index].order)
        enqueue(t, t.links[link].receiver)
        return
    hubs = 1 << below(len(t.fees)) | 1 << below(len(t.fees))
    search.barred = hubs & order.tolls
    search.waived = hubs & ~order.tolls
    for link in range(order.link0, order.link1):
        receiver = t.links[link].receiver
        reroute(t, link, 0.0 if receiver == NONE else t.runs[receiver].start - departure(t, link))


@inlined
def choose_run(t: Tables) -> int:
    """Return any run, or one that has a part in some trouble."""
    share = t.search[0].critical_share
    in_trouble = t.standings[len(t.orders)].penalty > 1e-9
    if random() > (max(share, REPAIR_SHARE) if in_trouble else share):
        return below(len(t.runs))
    order = troubled_order(t)
    if random() < max(share, ON_THE_CHAIN):
        return critical_run(t, order)
    return t.orders[order].run0 + below(t.orders[order].run1 - t.orders[order].run0)


@inlined
def change_options(t: Tables, index: int, service: int) -> int:
    """Repick the run's step, and maybe a few near it or in its way. Return the order's first lifted run."""
    first = index
    target = index
    site = NONE
    ousts = random() < OUST
    was_on = t.options[t.steps[t.runs[index].step].pick].service
    while target != NONE:
        repick(t, target, service, site)
        step = t.steps[t.runs[target].step]
        order_record = t.orders[t.runs[target].order]
        if step.order == t.runs[index].order:
            first = min(first, step.first_run)
        service = site = NONE
        if ousts:
            ousts = False
            target = holder(t, index)
            if random() < TRADE_PLACES:
                service = was_on
        elif random() < ONE_MORE_STEP and t.search[0].undos < MOST_STEPS:
            target = min(order_record.run1 - 1, max(order_record.run0, target + int(5 * random()) - 2))
            if random() < SAME_SITE:
                site = t.options[step.pick].site
        else:
            target = NONE
        if target != NONE and t.steps[t.runs[target].step].pick == t.steps[t.runs[target].step].left_out:
            target = NONE
    return first


@inlined
def propose(t: Tables) -> None:
    """Begin one random move."""
    search = t.search[0]
    index = choose_run(t)
    draw = random()
    run = t.runs[index]
    service = NONE
    follow = random() < TAKE_FOLLOWERS
    step = t.steps[run.step]
    order = t.orders[run.order]
    search.push = 0.0 if random() < ONLY_INTO_GAPS else random()
    search.haste = 4 * random() ** 2
    search.barred = 0
    search.waived = -1 if random() < OVERLOOK_FEES else 0
    repicks = draw < REPICK and step.option1 - step.option0 > 1
    wish_draw = random() if order.is_dated else 1.0
    if step.pick == step.left_out:
        switch_member(t, run.step)
        index = t.steps[step.near0].first_run
        repicks = False
    elif wish_draw < TOGGLE_WAITING:
        returns = wish_draw < RETURN_TO_BOOKING
        last = order.run1 if follow else index + 1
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

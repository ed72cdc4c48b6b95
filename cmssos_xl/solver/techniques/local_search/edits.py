"""The smallest changes to a plan. Each goes into the journal, so that a move can be undone."""

from ...core.routes import NO_WAY
from ...kernels.compiling import inlined
from .records import HELD, LINKED, NONE, PICKED, ROUTED, TIMED, UNLINKED, Tables


@inlined
def note(t: Tables, kind: int, item: int, old: int) -> int:
    """Add an entry to the journal, and return its number."""
    search = t.search[0]
    entry = t.journal[search.undos]
    entry.kind = kind
    entry.item = item
    entry.old = old
    search.undos += 1
    return search.undos - 1


@inlined
def touch(t: Tables, order: int) -> None:
    """Note that an order must be appraised again."""
    if not t.orders[order].is_touched:
        t.orders[order].is_touched = 1
        t.orders[order].shift = 0.0
        t.touched[t.search[0].touched] = order
        t.search[0].touched += 1


@inlined
def enqueue(t: Tables, index: int) -> None:
    """Note that a run must be timed again. The queue is in order of start."""
    search = t.search[0]
    if index == NONE or t.runs[index].is_queued:
        return
    if search.queue1 == len(t.queue):
        search.failed = 1
        return
    t.runs[index].is_queued = 1
    at = search.queue1
    while at > search.queue0 and t.runs[t.queue[at - 1]].start > t.runs[index].start:
        t.queue[at] = t.queue[at - 1]
        at -= 1
    t.queue[at] = index
    search.queue1 += 1


@inlined
def set_pick(t: Tables, index: int, pick: int) -> None:
    """Change a step's pick, without a note in the journal."""
    step = t.steps[index]
    order = t.orders[step.order]
    old = t.options[step.pick]
    new = t.options[pick]
    order.cost += new.cost - old.cost
    order.quality += new.quality - old.quality
    order.changes += new.changes - old.changes
    order.weight += new.weight - old.weight
    search = t.search[0]
    search.work += new.days - old.days
    search.looks += search.cost_rate * (new.cost - old.cost) - search.quality_rate * (new.quality - old.quality)
    step.pick = pick


@inlined
def freight(t: Tables, link: int, route: int) -> float:
    """Return what a link costs on a route, without hub fees."""
    return t.links[link].chance * max(t.links[link].kg * t.routes[route].rate, t.routes[route].least)


@inlined
def set_route(t: Tables, index: int, route: int) -> None:
    """Change a link's route, without a note in the journal.

    A hub's fee is paid while any of the order's links passes it.
    """
    link = t.links[index]
    order = t.orders[link.order]
    old = t.routes[link.route]
    new = t.routes[route]
    before = order.cost
    order.blocked += int(route == NO_WAY) - int(link.route == NO_WAY)
    order.cost += freight(t, index, route) - freight(t, index, link.route)
    order.changes += new.changes - old.changes
    for hub in range(len(t.fees) if old.tolls != new.tolls else 0):
        at = link.order * len(t.fees) + hub
        more = (new.tolls >> hub & 1) - (old.tolls >> hub & 1)
        if more and (t.hub_uses[at] == 0 or t.hub_uses[at] + more == 0):
            order.cost += more * t.fees[hub]
            order.tolls ^= 1 << hub
        t.hub_uses[at] += more
    t.search[0].looks += t.search[0].cost_rate * (order.cost - before)
    link.route = route
    link.days = new.days


@inlined
def join(t: Tables, index: int, machine: int, before: int) -> None:
    """Put the run into a machine's sequence, without a note."""
    run = t.runs[index]
    run.machine = machine
    run.before = before
    run.after = NONE
    if t.machines[machine].queues:
        if before == NONE:
            run.after = t.machines[machine].first
            t.machines[machine].first = index
        else:
            run.after = t.runs[before].after
            t.runs[before].after = index
        if run.after != NONE:
            t.runs[run.after].before = index


@inlined
def leave(t: Tables, index: int) -> None:
    """Take the run out of its machine's sequence, without a note."""
    run = t.runs[index]
    if run.before == NONE:
        t.machines[run.machine].first = run.after
    else:
        t.runs[run.before].after = run.after
    if run.after != NONE:
        t.runs[run.after].before = run.before
    run.before = run.after = NONE


@inlined
def undo(t: Tables) -> None:
    """Take back the whole move."""
    for number in range(t.search[0].undos - 1, -1, -1):
        entry = t.journal[number]
        if entry.kind == TIMED:
            run = t.runs[entry.item]
            run.start = entry.start
            run.end = entry.end
            run.ready = entry.ready
            run.free = entry.free
        elif entry.kind == LINKED:
            leave(t, entry.item)
        elif entry.kind == UNLINKED:
            join(t, entry.item, entry.old, entry.before)
        elif entry.kind == ROUTED:
            set_route(t, entry.item, entry.old)
        elif entry.kind == PICKED:
            set_pick(t, entry.item, entry.old)
        elif entry.kind == HELD:
            t.runs[entry.item].waits = entry.old

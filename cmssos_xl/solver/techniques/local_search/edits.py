"""The smallest changes to a plan. Each goes into the journal, so that a move can be undone."""

from ...board.tables import NONE, Board, Link, Route
from ...core.routes import NO_WAY
from ...kernels.compiling import inlined
from .tables import HELD, LINKED, PICKED, ROUTED, TIMED, UNLINKED, Tables, Undo


@inlined
def note(t: Tables, kind: int, item: int, old: int) -> Undo:
    """Add an entry to the journal."""
    entry = t.journal[t.search[0].undos]
    entry.kind, entry.item, entry.old = kind, item, old
    t.search[0].undos += 1
    return entry


@inlined
def touch(t: Tables, order: int) -> None:
    """Note that an order must be appraised again."""
    if not t.orders[order].is_touched:
        t.orders[order].is_touched = 1
        t.orders[order].shift = 0.0
        t.touched[t.search[0].touched] = order
        t.search[0].touched += 1


@inlined
def enqueue(b: Board, t: Tables, index: int) -> None:
    """Note that a run must be timed again. The queue is in order of start."""
    search = t.search[0]
    if index == NONE or t.places[index].is_queued:
        return
    if search.queue1 == len(t.queue):
        search.failed = 1
        return
    t.places[index].is_queued = 1
    at = search.queue1
    while at > search.queue0 and b.runs[t.queue[at - 1]].start > b.runs[index].start:
        t.queue[at] = t.queue[at - 1]
        at -= 1
    t.queue[at] = index
    search.queue1 += 1


@inlined
def count_mode(b: Board, t: Tables, index: int, times: float) -> None:
    """Add a run's mode to the sums, or with -1 take it off."""
    search, order, mode = t.search[0], t.orders[b.runs[index].job], b.modes[b.runs[index].mode]
    order.cost += times * mode.cost
    order.quality += times * mode.quality
    order.changes += times * mode.changes
    order.weight += times * mode.weight
    search.work += times * mode.days
    search.looks += times * (search.cost_rate * mode.cost - search.quality_rate * mode.quality)


@inlined
def set_mode(b: Board, t: Tables, index: int, mode: int) -> None:
    """Change a run's mode, without a note in the journal."""
    count_mode(b, t, index, -1.0)
    b.runs[index].mode = mode
    count_mode(b, t, index, 1.0)


@inlined
def freight(link: Link, route: Route) -> float:
    """Return what a link costs on a route, without hub fees."""
    return link.chance * max(link.kg * route.rate, route.least)


@inlined
def set_route(b: Board, t: Tables, index: int, route: int) -> None:
    """Change a link's route, without a note in the journal.

    A hub's fee is paid while any of the order's links passes it.
    """
    link = b.links[index]
    order = t.orders[link.job]
    old, new = b.routes[link.route], b.routes[route]
    before = order.cost
    order.blocked += int(route == NO_WAY) - int(link.route == NO_WAY)
    order.cost += freight(link, new) - freight(link, old)
    order.changes += new.changes - old.changes
    for hub in range(len(b.fees) if old.tolls != new.tolls else 0):
        at = link.job * len(b.fees) + hub
        more = (new.tolls >> hub & 1) - (old.tolls >> hub & 1)
        if more and (t.hub_uses[at] == 0 or t.hub_uses[at] + more == 0):
            order.cost += more * b.fees[hub]
            order.tolls ^= 1 << hub
        t.hub_uses[at] += more
    t.search[0].looks += t.search[0].cost_rate * (order.cost - before)
    link.route, t.days[index] = route, new.days


@inlined
def join(b: Board, t: Tables, index: int, machine: int, before: int) -> None:
    """Put the run into a machine's sequence, without a note."""
    place = t.places[index]
    b.runs[index].machine, place.before, place.after = machine, before, NONE
    if b.services[b.lines[machine].service].has_lines:
        if before == NONE:
            place.after, t.firsts[machine] = t.firsts[machine], index
        else:
            place.after, t.places[before].after = t.places[before].after, index
        if place.after != NONE:
            t.places[place.after].before = index


@inlined
def leave(b: Board, t: Tables, index: int) -> None:
    """Take the run out of its machine's sequence, without a note."""
    place = t.places[index]
    if place.before == NONE:
        t.firsts[b.runs[index].machine] = place.after
    else:
        t.places[place.before].after = place.after
    if place.after != NONE:
        t.places[place.after].before = place.before
    place.before = place.after = NONE


@inlined
def undo(b: Board, t: Tables) -> None:
    """Take back the whole move."""
    for number in range(t.search[0].undos - 1, -1, -1):
        entry = t.journal[number]
        if entry.kind == TIMED:
            run, place = b.runs[entry.item], t.places[entry.item]
            run.start, place.end, run.ready, place.free = entry.start, entry.end, entry.ready, entry.free
        elif entry.kind == LINKED:
            leave(b, t, entry.item)
        elif entry.kind == UNLINKED:
            join(b, t, entry.item, entry.old, entry.before)
        elif entry.kind == ROUTED:
            set_route(b, t, entry.item, entry.old)
        elif entry.kind == PICKED:
            set_mode(b, t, entry.item, entry.old)
        elif entry.kind == HELD:
            t.places[entry.item].waits = entry.old

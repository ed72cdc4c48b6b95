"""Puts a stretch of one job back on the board, along the best path that a beam search finds.

The runs are taken in the order of their flow. Each label is extended by each mode and place of the next run, and the
few most promising are kept. A label does not see the slots that its own earlier runs would take, so the path that wins
is then placed for real, run by run, each as near to where the path has it as it fits.
"""

import math

from ...board.either import must_be_left_out
from ...board.placing import allowed_from, put_run
from ...board.shipping import present_span, put_link, ready_time, soonest_arrival, span_of, working_day
from ...board.tables import NEVER, NONE, SNUG, Board, Link
from ...kernels.calendars import after
from ...kernels.compiling import called, inlined
from .tables import WIDEST, Stretch, Workbench, chance
from .ways import add_places, best_way, put_late, value_of_delivery


@called
def rebuild(b: Board, w: Workbench, at: int) -> bool:
    """Put a stretch back, and say whether it fitted."""
    stretch = w.stretches[at]
    job = b.jobs[stretch.job]
    root = w.labels[0]
    root.value, root.delivery, root.tolls = 0.0, job.soonest, 0
    for number in range(job.link0, job.link1):
        link = b.links[number]
        if link.route != NONE:
            root.tolls |= b.routes[link.route].tolls
            if link.receiver == NONE:
                root.delivery = max(root.delivery, min(link.day, job.held))
    count = 1
    for run in range(stretch.run0, stretch.run1):
        layer = (run - stretch.run0) * WIDEST
        parents, count = count, 0
        for parent in range(layer, layer + parents):
            for mode in range(b.runs[run].mode0, b.runs[run].mode1):
                if _may_take(b, w, stretch, parent, run, mode):
                    count = _extend(b, w, at, parent, run, mode, count)
        if not count:
            return False
    layer = best = (stretch.run1 - stretch.run0) * WIDEST
    for label in range(layer, layer + count):
        if w.labels[label].promise < w.labels[best].promise:
            best = label
    while best:
        w.labels[w.labels[best].parent].next = best
        best = w.labels[best].parent
    for run in range(stretch.run0, stretch.run1):
        best = w.labels[best].next
        if not _place(b, w, run, best):
            return False
    fits = _send_the_rest(b, w, stretch.job)
    if fits and w.search[0].packs_late:
        for run in range(stretch.run1 - 1, stretch.run0 - 1, -1):
            put_late(b, run)
    return fits


@inlined
def _label_of(w: Workbench, label: int, run: int, earlier: int) -> int:
    """Return the label that a path has for an earlier run of the stretch. `label` is for the one before `run`."""
    for _ in range(run - 1 - earlier):
        label = w.labels[label].parent
    return label


@inlined
def _mode_on_path(b: Board, w: Workbench, stretch: Stretch, parent: int, run: int, other: int) -> int:
    """Return another run's mode, or NONE if it is still to be placed."""
    if stretch.run0 <= other < run:
        return w.labels[_label_of(w, parent, run, other)].mode
    return NONE if other == NONE or b.runs[other].slot == NONE else b.runs[other].mode


@inlined
def _may_take(b: Board, w: Workbench, stretch: Stretch, parent: int, number: int, mode: int) -> bool:
    """A step has one service for all its runs, none of its rivals', and is made only in its groups' members."""
    run = b.runs[number]
    if must_be_left_out(b, run) != b.modes[mode].is_left_out:
        return False
    other = run.next_run
    while other != number:
        known = _mode_on_path(b, w, stretch, parent, number, other)
        if known != NONE:
            return known - b.runs[other].mode0 == mode - run.mode0
        other = b.runs[other].next_run
    for at in range(b.jobs[run.job].rival0, b.jobs[run.job].rival1):
        pair = b.pairs[at]
        if run.first_run in (pair.one, pair.other):
            known = _mode_on_path(b, w, stretch, parent, number, pair.one + pair.other - run.first_run)
            if known != NONE and b.modes[known].service == b.modes[mode].service:
                return False
    return True


@inlined
def _from_sender(b: Board, w: Workbench, at: int, parent: int, link: Link, mode: int) -> tuple[int, float]:
    """Return a link's routes to its receiver in this mode, and when its parts are ready on this path."""
    if link.sender >= w.stretches[at].run0:
        label = w.labels[_label_of(w, parent, link.receiver, link.sender)]
        return span_of(b, link, label.mode, mode), label.ready
    return span_of(b, link, NONE if link.sender == NONE else b.runs[link.sender].mode, mode), ready_time(b, link)


@inlined
def _needed_by(b: Board, link: Link) -> float:
    """Return by when a link must arrive: for its receiver, or for the runs that its job feeds."""
    if link.receiver != NONE:
        return b.runs[link.receiver].start
    by = NEVER
    for feed in range(b.jobs[link.job].feed0, b.jobs[link.job].feed1):
        fed = b.runs[b.pairs[feed].other]
        if b.pairs[feed].one == link.job and fed.slot != NONE and not b.modes[fed.mode].is_left_out:
            by = min(by, fed.start)
    return by


@called
def _extend(b: Board, w: Workbench, at: int, parent: int, number: int, mode_number: int, count: int) -> int:
    """Add the labels that follow from a parent in one mode, and return how many the run then has."""
    search, run, mode, before = w.search[0], b.runs[number], b.modes[mode_number], w.labels[parent]
    job, service = b.jobs[run.job], b.services[mode.service]
    layer = (number + 1 - w.stretches[at].run0) * WIDEST
    own = search.cost * mode.cost + search.changes * mode.changes - search.quality * mode.quality
    own += before.value + search.noise * chance(search)
    soonest = thrifty = allowed_from(b, number, mode_number)
    tail = run.tail + mode.lead + (mode.days if mode.calendar == b.state[0].network else 0.0)
    for inbound in range(run.in0, run.in1):
        link = b.links[inbound]
        span, ready = _from_sender(b, w, at, parent, link, mode_number)
        soonest = max(soonest, soonest_arrival(b, inbound, span, ready))
        if (
            link.has_choices
            and best_way(b, w, inbound, span, ready, NEVER, tail, before.delivery, before.tolls) < NEVER
        ):
            thrifty = max(thrifty, search.arrival)
    if soonest == NEVER:
        return count
    agreed = run.agreed if mode_number == run.wish_mode else -math.inf
    search.places = 0
    for attempt in range(4):
        ready = (soonest, thrifty, agreed, run.wish_first if agreed > run.wish_first else -math.inf)[attempt]
        if attempt == 0 or ready > soonest + SNUG:
            add_places(b, w, number, mode_number, service.machine0, service.machine1, ready)
    for index in range(search.places):
        place = w.places[index]
        ready = after(b, b.state[0].network, place.end, mode.lead)
        delivery = max(before.delivery, working_day(b, ready) + run.tail)
        value = own + search.cost * place.cost + search.haste * ready
        if mode_number == run.wish_mode and not run.wish_first - 9 * SNUG <= place.start <= run.wish_last + 9 * SNUG:
            value += search.changes * run.wish_changes
        is_hopeless = count == search.width and (
            value + value_of_delivery(b, search, job, delivery) >= w.labels[_worst(w, layer, count)].promise
        )
        if is_hopeless or place.start > run.latest + 9 * SNUG:
            continue
        tolls = before.tolls
        for inbound in range(run.in0, run.in1):
            span, leaves = _from_sender(b, w, at, parent, b.links[inbound], mode_number)
            value += best_way(b, w, inbound, span, leaves, place.start, NEVER, NEVER, tolls)
            tolls |= b.routes[search.route].tolls if value < NEVER else 0
        for out in range(run.out0, run.out1):
            link = b.links[b.lists[out]]
            is_final = link.receiver == NONE
            if value < NEVER and (is_final or b.runs[link.receiver].slot != NONE):
                span = span_of(b, link, mode_number, NONE if is_final else b.runs[link.receiver].mode)
                rest = 0.0 if is_final else NEVER
                value += best_way(b, w, b.lists[out], span, ready, _needed_by(b, link), rest, before.delivery, tolls)
                if is_final and value < NEVER:
                    delivery = max(delivery, working_day(b, search.arrival))
        if value < NEVER:
            promise = value + value_of_delivery(b, search, job, delivery)
            target = _room_for(w, layer, count, mode_number, ready, value, promise)
            if target != NONE:
                label = w.labels[target]
                label.parent, label.mode, label.machine, label.start = parent, mode_number, place.machine, place.start
                label.ready, label.tolls, label.value = ready, tolls, value
                label.delivery, label.promise = delivery, promise
                count = max(count, target - layer + 1)
    return count


@inlined
def _worst(w: Workbench, layer: int, count: int) -> int:
    worst = layer
    for label in range(layer + 1, layer + count):
        if w.labels[label].promise > w.labels[worst].promise:
            worst = label
    return worst


@inlined
def _room_for(w: Workbench, layer: int, count: int, mode: int, ready: float, value: float, promise: float) -> int:
    """Return the row for a new label: that of one which it beats, a free one, or the worst. NONE if it is needless."""
    for number in range(layer, layer + count):
        other = w.labels[number]
        if other.mode == mode and other.ready <= ready + SNUG and other.promise <= promise:
            return NONE
        if other.mode == mode and ready <= other.ready + SNUG and value <= other.value and promise <= other.promise:
            return number
    if count < w.search[0].width:
        return layer + count
    worst = _worst(w, layer, count)
    return worst if promise < w.labels[worst].promise else NONE


@inlined
def _span_on_board(b: Board, link: Link, mode: int) -> int:
    return span_of(b, link, NONE if link.sender == NONE else b.runs[link.sender].mode, mode)


@called
def _place(b: Board, w: Workbench, number: int, at: int) -> bool:
    search, run, label = w.search[0], b.runs[number], w.labels[at]
    ready = max(label.start, allowed_from(b, number, label.mode))
    for inbound in range(run.in0, run.in1):
        link = b.links[inbound]
        arrives = soonest_arrival(b, inbound, _span_on_board(b, link, label.mode), ready_time(b, link))
        ready = arrives if arrives > ready + 4 * SNUG else ready
    if ready == NEVER:
        return False
    search.places = 0
    add_places(b, w, number, label.mode, label.machine, label.machine + 1, ready)
    start = NEVER
    for place in range(search.places):
        start = min(start, w.places[place].start)
    put_run(b, number, label.mode, label.machine, start)
    for inbound in range(run.in0, run.in1):
        link = b.links[inbound]
        span = _span_on_board(b, link, label.mode)
        if best_way(b, w, inbound, span, ready_time(b, link), start, NEVER, NEVER, label.tolls) == NEVER:
            return False
        put_link(b, inbound, search.route, search.wait)
    return True


@called
def _send_the_rest(b: Board, w: Workbench, number: int) -> bool:
    """Send the links to the customer, and to the runs that have stayed on the board."""
    search, job = w.search[0], b.jobs[number]
    tolls = 0
    delivery = job.soonest
    for at in range(job.link0, job.link1):
        link = b.links[at]
        if link.route == NONE:
            is_final = link.receiver == NONE
            span = present_span(b, link)
            rest = 0.0 if is_final else NEVER
            if best_way(b, w, at, span, ready_time(b, link), _needed_by(b, link), rest, delivery, tolls) == NEVER:
                return False
            put_link(b, at, search.route, search.wait)
            delivery = max(delivery, working_day(b, search.arrival)) if is_final else delivery
        tolls |= b.routes[link.route].tolls
    return True

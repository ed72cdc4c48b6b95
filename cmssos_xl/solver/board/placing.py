"""Finds where a run fits under all rules, puts it there, and takes it off again."""

import math

from ..kernels.compiling import called, inlined
from .changeovers import first_fit_with_changeovers, set_changeover
from .crews import hold_crews, release_crews
from .either import take_members
from .lines import enter, find, leave, mark_stale, position_of
from .loads import has_room, retime
from .machines import first_fit
from .shipping import arrival, departure, ready_time
from .stock import supplied_from, take_stock
from .tables import NONE, SNUG, Board, Job


@called
def fit(b: Board, run: int, mode: int, machine: int, start: float) -> float:
    """Return the first start from this one at which a run fits on a machine, in a slot of its own."""
    b.state[0].added_cost = 0.0
    if b.services[b.lines[machine].service].families:
        return first_fit_with_changeovers(b, run, mode, machine, start)
    return first_fit(b, run, b.modes[mode], b.lines[machine], start)


@called
def allowed_from(b: Board, number: int, mode: int) -> float:
    """Return the first start that Rules, the firm, the stock and the parts that are made again allow a run."""
    run = b.runs[number]
    if b.modes[mode].is_left_out:
        return run.earliest
    start = max(run.earliest, b.modes[mode].earliest, supplied_from(b, run))
    for feed in range(b.jobs[run.job].feed0, b.jobs[run.job].feed1):
        if b.pairs[feed].other == number:
            start = max(start, last_arrival(b, b.jobs[b.pairs[feed].one]))
    return start


@inlined
def last_arrival(b: Board, job: Job) -> float:
    """Return when the last of a job's shipments to the customer arrives, of those that are on the board."""
    last = -math.inf
    for number in range(job.outbound, job.link1):
        link = b.links[number]
        if link.route != NONE:
            route = b.routes[link.route]
            last = max(last, arrival(b, route, departure(b, route, max(link.wait, ready_time(b, link)))))
    return last


@called
def put_run(b: Board, number: int, mode_number: int, machine: int, start: float) -> None:
    """Put a run on a machine. It joins a load that starts there then, if that has room."""
    run, mode, line = b.runs[number], b.modes[mode_number], b.lines[machine]
    run.mode, run.machine, run.start, run.slot = mode_number, machine, start, NONE
    if mode.fill:
        position = position_of(b, line, start - SNUG)
        while position < line.length and b.slots[b.queue[line.queue0 + position]].start < start + SNUG:
            if has_room(b, b.slots[b.queue[line.queue0 + position]], mode):
                run.slot = b.queue[line.queue0 + position]
            position += 1
    is_new = run.slot == NONE
    if is_new:
        run.slot = b.state[0].free_slot
        slot = b.slots[run.slot]
        b.state[0].free_slot = slot.next_free
        slot.machine, slot.first, slot.prepares, slot.start = machine, NONE, start, start
        slot.changeover_days, slot.changeover_cost, slot.fits = 0.0, 0.0, 1
    slot = b.slots[run.slot]
    run.next_member, slot.first = slot.first, number
    retime(b, run.slot)
    if b.services[line.service].has_lines:
        position = enter(b, line, run.slot) if is_new else find(b, line, run.slot)
        if b.services[line.service].families:
            set_changeover(b, machine, position)
            set_changeover(b, machine, position + 1)
    hold_crews(b, mode, run.slot)
    take_stock(b, run, 1.0)
    if not mode.is_left_out:
        take_members(b, run)


@called
def take_run(b: Board, number: int) -> None:
    """Take a run off the board. Its links are not touched."""
    run = b.runs[number]
    slot, line = b.slots[run.slot], b.lines[run.machine]
    if slot.first == number:
        slot.first = run.next_member
    member = slot.first
    while member != NONE:
        if b.runs[member].next_member == number:
            b.runs[member].next_member = run.next_member
        member = b.runs[member].next_member
    release_crews(b, b.modes[run.mode], run.slot)
    take_stock(b, run, -1.0)
    mark_stale(b, run.job)
    if slot.first == NONE:
        slot.next_free, b.state[0].free_slot = b.state[0].free_slot, run.slot
    else:
        retime(b, run.slot)
    if b.services[line.service].has_lines:
        position = find(b, line, run.slot)
        if slot.first == NONE:
            leave(b, line, position)
        if b.services[line.service].families:
            set_changeover(b, run.machine, position + (slot.first != NONE))
    run.slot = NONE

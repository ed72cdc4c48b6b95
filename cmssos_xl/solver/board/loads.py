"""Shared loads: runs of one family that fill at most one load start together, and end with the longest."""

from ..kernels.calendars import after
from ..kernels.compiling import called, inlined
from .crews import crews_full_until
from .lines import blocked_until, find, mark_stale
from .shipping import arrival, departure
from .tables import NEVER, NONE, SNUG, Board, Mode, Run, Slot


@inlined
def has_room(b: Board, slot: Slot, mode: Mode) -> bool:
    return 0 < slot.fill <= 1 + SNUG - mode.fill and b.modes[b.runs[slot.first].mode].family == mode.family


@called
def end_if_joined(b: Board, run: int, number: int, load: int) -> float:
    """Return when a load that has room ends with this run in it. NEVER if it cannot take that long."""
    mode = b.modes[number]
    slot = b.slots[load]
    end = slot.end
    if mode.days > slot.days:
        line = b.lines[slot.machine]
        end = after(b, mode.calendar, slot.start, mode.days)
        position = find(b, line, load) + 1
        is_followed = position < line.length and b.slots[b.queue[line.queue0 + position]].prepares < end - SNUG
        if is_followed or blocked_until(b, line, slot.start, end) > slot.start:
            return NEVER
        member = slot.first
        while member != NONE:
            if crews_full_until(b, b.modes[b.runs[member].mode], member, load, slot.end, end) > slot.end:
                return NEVER
            if not can_wait(b, b.runs[member], end):
                return NEVER
            member = b.runs[member].next_member
    return end if crews_full_until(b, mode, run, load, slot.start, end) == slot.start else NEVER


@called
def can_wait(b: Board, run: Run, end: float) -> bool:
    """Say whether a run's parts still catch their van and their next run, if it ends then."""
    ready = after(b, b.state[0].network, end, b.modes[run.mode].lead)
    for out in range(run.out0, run.out1):
        link = b.links[b.lists[out]]
        if link.route == NONE:
            continue
        route = b.routes[link.route]
        if route.van != NONE and ready > link.wait + SNUG:
            return False
        arrives = arrival(b, route, departure(b, route, max(ready, link.wait)))
        if link.receiver != NONE and arrives > b.runs[link.receiver].start + SNUG:
            return False
    return True


@called
def retime(b: Board, number: int) -> None:
    """Work out a slot's end and fill from its members, and when each of them is ready."""
    slot = b.slots[number]
    slot.days = slot.fill = 0.0
    member = slot.first
    while member != NONE:
        mode = b.modes[b.runs[member].mode]
        slot.fill += mode.fill
        slot.days = max(slot.days, mode.days)
        member = b.runs[member].next_member
    slot.end = after(b, b.modes[b.runs[slot.first].mode].calendar, slot.start, slot.days)
    line = b.lines[slot.machine]
    line.longest = max(line.longest, slot.end - slot.start)
    member = slot.first
    while member != NONE:
        run = b.runs[member]
        mode = b.modes[run.mode]
        run.ready = after(b, b.state[0].network, slot.end, mode.lead)
        for need in range(mode.need0, mode.need1):
            b.lines[b.lists[need]].longest = max(b.lines[b.lists[need]].longest, slot.end - slot.prepares)
        mark_stale(b, run.job)
        member = run.next_member


@called
def load_cost(b: Board, first: int, newcomer: int) -> float:
    """Return what a load costs besides its pieces: with the members from `first` on, and one in a further mode."""
    days = pieces = 0.0
    rest = -NEVER
    for is_pricing in (False, True):
        member, number = first, newcomer
        while member != NONE or number != NONE:
            mode = b.modes[number if member == NONE else b.runs[member].mode]
            if is_pricing:
                rest = max(rest, mode.load_price + mode.rate * days, mode.minimum_charge - pieces)
            else:
                days = max(days, mode.load_days)
                pieces += mode.pieces_cost
            if member == NONE:
                number = NONE
            else:
                member = b.runs[member].next_member
    return rest


@inlined
def shared_cost(b: Board, slot: Slot, mode: Mode) -> float:
    """Return a member's part of its slot's changeover and of its load."""
    if not mode.fill:
        return mode.chance * (slot.changeover_cost + slot.changeover_days * mode.rate)
    rate = 0.0
    size = as_agreed = 0
    member = slot.first
    while member != NONE:
        other = b.modes[b.runs[member].mode]
        rate = max(rate, other.rate)
        size += 1
        as_agreed += other.agreed_load == mode.agreed_load
        member = b.runs[member].next_member
    shared = load_cost(b, slot.first, NONE) + slot.changeover_cost + slot.changeover_days * rate
    return shared * mode.fill / slot.fill + mode.agreed_extra * (size == as_agreed == mode.agreed_size)

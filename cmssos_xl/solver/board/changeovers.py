"""Changeovers: on a machine that keeps its setup, one comes directly before each run or load."""

from ..core.sharing import BY_THE_OFFER, OUT_OF_TURN
from ..kernels.calendars import after, before, next_open
from ..kernels.compiling import called, inlined
from .crews import crew_full_until, crews_full_until
from .lines import blocked_until, mark_stale, position_of
from .tables import NEVER, NONE, SNUG, Board, Line, Mode, Service, Slot


@inlined
def changeover(b: Board, service: Service, set_for: int, mode: Mode) -> tuple[float, float]:
    """Return the days, and the cost without the Rate."""
    cell = service.changeover0 + 2 * (set_for * service.families + mode.family)
    if b.changeovers[cell] == BY_THE_OFFER:
        return mode.changeover_days, mode.changeover_cost
    return b.changeovers[cell], b.changeovers[cell + 1]


@inlined
def _mode_of(b: Board, slot: Slot) -> Mode:
    return b.modes[b.runs[slot.first].mode]


@inlined
def _state_before(b: Board, line: Line, position: int, mode: Mode) -> tuple[int, float]:
    """Return what a machine is set for before a position, and from when it can be set for a mode."""
    if position == 0:
        return line.set_for, mode.set_up_from
    slot = b.slots[b.queue[line.queue0 + position - 1]]
    return _mode_of(b, slot).family, slot.end


@called
def first_fit_with_changeovers(b: Board, run: int, number: int, machine: int, start: float) -> float:
    """Return the first start from this one that leaves room for the run's changeover, and for the next run's.

    What the two add to the cost is left in the state.
    """
    mode = b.modes[number]
    line = b.lines[machine]
    service = b.services[line.service]
    position = position_of(b, line, start + SNUG)
    while True:
        set_for, free = _state_before(b, line, position, mode)
        days, cost = changeover(b, service, set_for, mode)
        cost = mode.chance * (cost + days * mode.rate)
        limit = NEVER
        if position < line.length:
            slot = b.slots[b.queue[line.queue0 + position]]
            follower = _mode_of(b, slot)
            days_after, cost_after = changeover(b, service, mode.family, follower)
            cost_after += (days_after - slot.changeover_days) * follower.rate - slot.changeover_cost
            cost += follower.chance * cost_after
            limit = before(b, service.calendar, slot.start, days_after)
            if days_after and blocked_until(b, line, limit, slot.start) > limit:
                limit = -NEVER
        begins = max(start, after(b, service.calendar, free, days))
        if position and not mode.days:
            last = b.slots[b.queue[line.queue0 + position - 1]]
            begins = max(begins, last.start + OUT_OF_TURN * (run < last.first))
        while begins + mode.days <= limit + SNUG:
            begins = next_open(b, mode.calendar, begins)
            end = after(b, mode.calendar, begins, mode.days)
            prepares = before(b, service.calendar, begins, days)
            later = blocked_until(b, line, prepares, end)
            if later == prepares and days and service.crew != NONE:
                later = crew_full_until(b, service.crew, run, NONE, prepares, begins)
            if later > prepares:
                later = max(begins + SNUG, after(b, service.calendar, later, days))
            else:
                later = crews_full_until(b, mode, run, NONE, begins, end)
            if later == begins and end <= limit + SNUG:
                b.state[0].added_cost = cost
                return begins
            begins = later if later > begins else limit + 1
        position += 1


@called
def set_changeover(b: Board, machine: int, position: int) -> None:
    """Work out the changeover of the slot at a position, now that what comes before it has changed."""
    line = b.lines[machine]
    if position >= line.length:
        return
    service = b.services[line.service]
    number = b.queue[line.queue0 + position]
    slot = b.slots[number]
    set_for, free = _state_before(b, line, position, _mode_of(b, slot))
    slot.changeover_days, slot.changeover_cost = changeover(b, service, set_for, _mode_of(b, slot))
    slot.prepares = before(b, service.calendar, slot.start, slot.changeover_days)
    slot.fits = slot.prepares >= free - 5 * SNUG
    if slot.changeover_days and blocked_until(b, line, slot.prepares + 4 * SNUG, slot.start) > slot.prepares + 4 * SNUG:
        slot.fits = False
    if service.crew != NONE:
        b.lines[service.crew].longest = max(b.lines[service.crew].longest, slot.end - slot.prepares)
    member = slot.first
    while member != NONE:
        mark_stale(b, b.runs[member].job)
        member = b.runs[member].next_member


@inlined
def changeover_fits(b: Board, number: int) -> bool:
    """Say whether a slot's changeover still has room. It can grow when the run before it is taken off."""
    slot = b.slots[number]
    crew = b.services[b.lines[slot.machine].service].crew
    if crew == NONE or not slot.changeover_days or not slot.fits:
        return bool(slot.fits)
    return crew_full_until(b, crew, slot.first, number, slot.prepares, slot.start) == slot.prepares

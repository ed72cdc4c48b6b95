"""People and tools: at no moment do runs hold more of a crew than is left."""

from ..kernels.compiling import called, inlined
from .lines import enter, exclude_each_other, find, first_block, leave, position_of
from .tables import NEVER, NONE, SNUG, Board, Mode, Slot


@called
def crew_full_until(b: Board, crew: int, run: int, own_slot: int, start: float, end: float) -> float:
    """Return when one of a crew is free again, if all are taken at some moment of a period. Otherwise its start."""
    line = b.lines[crew]
    first = position_of(b, line, start - line.longest)
    moment = start
    while moment < end - SNUG:
        taken = 0
        freed = next_rise = NEVER
        block = first_block(b, line, moment)
        if block < line.block1 and b.blocks[block].start <= moment + SNUG:
            taken, freed = b.blocks[block].amount, b.blocks[block].end
            block += 1
        if block < line.block1:
            next_rise = b.blocks[block].start
        for position in range(line.queue0 + first, line.queue0 + line.length):
            slot = b.slots[b.queue[position]]
            if slot.start - line.longest > end or (line.service == NONE and slot.start >= end):
                break
            begins = slot.prepares if b.lines[slot.machine].service == line.service else slot.start
            if slot.end <= moment + SNUG or b.queue[position] == own_slot or exclude_each_other(b, run, slot.first):
                continue
            if begins <= moment + SNUG:
                taken += 1
                freed = min(freed, slot.end)
            else:
                next_rise = min(next_rise, begins)
        if taken >= line.size:
            return freed
        moment = next_rise
    return start


@inlined
def crews_full_until(b: Board, mode: Mode, run: int, own_slot: int, start: float, end: float) -> float:
    """Return the same for all the crews of a mode."""
    later = start
    for need in range(mode.need0, mode.need1):
        if later == start:
            later = crew_full_until(b, b.lists[need], run, own_slot, start, end)
    return later


@inlined
def hold_crews(b: Board, mode: Mode, slot: int) -> None:
    """A load holds each crew once, however many of its members name it."""
    for need in range(mode.need0, mode.need1):
        line = b.lines[b.lists[need]]
        if find(b, line, slot) == line.length:
            enter(b, line, slot)
        line.longest = max(line.longest, b.slots[slot].end - b.slots[slot].prepares)


@inlined
def release_crews(b: Board, mode: Mode, slot: int) -> None:
    """Free the crews of a run that has left a slot, but for those that the other members hold."""
    for need in range(mode.need0, mode.need1):
        if not _is_held(b, b.slots[slot], b.lists[need]):
            line = b.lines[b.lists[need]]
            leave(b, line, find(b, line, slot))


@inlined
def _is_held(b: Board, slot: Slot, crew: int) -> bool:
    member = slot.first
    while member != NONE:
        mode = b.modes[b.runs[member].mode]
        for need in range(mode.need0, mode.need1):
            if b.lists[need] == crew:
                return True
        member = b.runs[member].next_member
    return False

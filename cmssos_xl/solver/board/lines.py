"""The slots and blocks of a machine or a crew, in order of time."""

from ..kernels.compiling import inlined
from .tables import SNUG, Board, Line


@inlined
def position_of(b: Board, line: Line, time: float) -> int:
    """Return how many of a line's slots start before this time."""
    low, high = 0, line.length
    while low < high:
        middle = (low + high) >> 1
        if b.slots[b.queue[line.queue0 + middle]].start < time:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def first_block(b: Board, line: Line, time: float) -> int:
    """Return the line's first block that ends after this time, or else the end of its blocks."""
    low, high = line.block0, line.block1
    while low < high:
        middle = (low + high) >> 1
        if b.blocks[middle].end <= time + SNUG:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def blocked_until(b: Board, line: Line, start: float, end: float) -> float:
    """Return the end of the first block that a period overlaps, or else its start."""
    block = first_block(b, line, start)
    return b.blocks[block].end if block < line.block1 and b.blocks[block].start < end - SNUG else start


@inlined
def find(b: Board, line: Line, slot: int) -> int:
    """Return the position of a slot in a line, or the line's length if it is not there."""
    start = b.slots[slot].start
    position = position_of(b, line, start)
    while position < line.length and b.queue[line.queue0 + position] != slot:
        if b.slots[b.queue[line.queue0 + position]].start > start:
            return line.length
        position += 1
    return position


@inlined
def enter(b: Board, line: Line, slot: int) -> int:
    """Put a slot into a line, and return its position. Of two that start at once, the shorter is first.

    Of two that also end at once, the one whose run is listed first is.
    """
    new = b.slots[slot]
    position = line.length
    while position > 0:
        other = b.slots[b.queue[line.queue0 + position - 1]]
        if (other.start, other.end, other.first) <= (new.start, new.end, new.first):
            break
        b.queue[line.queue0 + position] = b.queue[line.queue0 + position - 1]
        position -= 1
    b.queue[line.queue0 + position] = slot
    line.length += 1
    return position


@inlined
def leave(b: Board, line: Line, position: int) -> None:
    line.length -= 1
    for at in range(line.queue0 + position, line.queue0 + line.length):
        b.queue[at] = b.queue[at + 1]


@inlined
def mark_stale(b: Board, job: int) -> None:
    """Note that a job's figures may have changed."""
    if not b.jobs[job].is_stale:
        b.jobs[job].is_stale = 1
        b.stale[b.state[0].stale] = job
        b.state[0].stale += 1


@inlined
def exclude_each_other(b: Board, one: int, other: int) -> bool:
    """Say whether two runs lie in different members of a choice, so that only one of them can happen."""
    first, second = b.runs[one], b.runs[other]
    if first.fork0 == first.fork1 or first.job != second.job:
        return False
    for depth in range(min(first.fork1 - first.fork0, second.fork1 - second.fork0)):
        mine, theirs = b.pairs[first.fork0 + depth], b.pairs[second.fork0 + depth]
        if mine.one != theirs.one or mine.other != theirs.other:
            return mine.one == theirs.one and mine.one < 0
    return False

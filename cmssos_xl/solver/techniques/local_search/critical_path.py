"""Heads, tails and a critical path, for the tabu search.

    head(run) = the later of its parts' arrival and the end of the run before it on its machine
    tail(run) = its length + the longer of its order's way to the customer and the tail of the run behind it

The runs take turns in a topological order, so one pass each way gives both. A move disturbs only a stretch of turns.
"""

import math
from random import random

from ...board.changeovers import changeover
from ...board.tables import NONE, Board
from ...kernels.compiling import inlined
from .schedule import arrival_of, first_allowed, start_after, times_from
from .tables import Tables


@inlined
def days_between(b: Board, machine: int, before: int, mode: int) -> float:
    """Return the changeover between two modes on a machine. `before` is NONE for its first run."""
    if len(b.changeovers) == 0 or not b.services[b.lines[machine].service].families:
        return 0.0
    line = b.lines[machine]
    set_for = line.set_for if before == NONE else b.modes[before].family
    return changeover(b, b.services[line.service], set_for, b.modes[mode])[0]


@inlined
def mode_of(b: Board, index: int) -> int:
    return NONE if index == NONE else b.runs[index].mode


@inlined
def set_up_by(b: Board, t: Tables, machine: int, before: int, mode: int) -> float:
    """Return when a machine is free and set for a mode, after this run."""
    return (0.0 if before == NONE else t.places[before].end) + days_between(b, machine, mode_of(b, before), mode)


@inlined
def tail_behind(b: Board, t: Tables, machine: int, mode: int, after: int) -> float:
    """Return the time from the end of a run in this mode to the end of all, by way of the next on its machine."""
    return 0.0 if after == NONE else days_between(b, machine, mode, b.runs[after].mode) + t.tails[after]


@inlined
def measure(b: Board, t: Tables, low: int, high: int) -> None:
    """Work out the heads from one turn on, and the tails from another back. The others have not changed."""
    for turn in range(low, len(t.turns) if low <= high else 0):
        index = t.turns[turn]
        run, place = b.runs[index], t.places[index]
        head = t.heads_of_order[index] = first_allowed(b, t, index)
        if len(b.changeovers) and b.services[b.modes[run.mode].service].families:
            head = max(head, set_up_by(b, t, run.machine, place.before, run.mode))
        run.start = start_after(b, t, index, run.machine, place.before, head)
        place.end, run.ready, place.free = times_from(b, t, index, run.start)
    for turn in range(high, -1, -1):
        index = t.turns[turn]
        run, place = b.runs[index], t.places[index]
        rest = 0.0
        for out in range(run.out0, run.out1):
            receiver = b.links[b.lists[out]].receiver
            rest = max(rest, t.days[b.lists[out]] + (0.0 if receiver == NONE else t.tails[receiver]))
        t.tails_of_order[index] = rest = rest + run.ready - place.end
        t.tails[index] = place.end - run.start + max(rest, tail_behind(b, t, run.machine, run.mode, place.after))


@inlined
def critical_path(b: Board, t: Tables) -> tuple[float, int]:
    """Follow what each run waits for, back from the latest arrival.

    Return that arrival, and where `path` then begins. A little noise draws lots among equally critical paths.
    """
    latest = drawn = -math.inf
    index = NONE
    for job in range(len(b.jobs)):
        for link in range(b.jobs[job].outbound, b.jobs[job].link1):
            latest = max(latest, arrival_of(b, t, link))
            lot = arrival_of(b, t, link) + 1e-7 * random()
            if lot > drawn:
                drawn, index = lot, b.links[link].sender
    first = len(t.path)
    while index != NONE:
        first -= 1
        t.path[first] = index
        run, index = b.runs[index], t.places[index].before
        drawn = -math.inf if index == NONE else set_up_by(b, t, run.machine, index, run.mode) + 1e-7 * random()
        for link in range(run.in0, run.in1):
            lot = arrival_of(b, t, link) + 5e-8
            if lot > drawn:
                drawn, index = lot, b.links[link].sender
    return latest, first


@inlined
def make_room(b: Board, t: Tables, index: int, before: int, after: int) -> tuple[bool, int, int]:
    """Reorder the turns so that a run, which is on no machine now, can stand between two others.

    Going forward, it takes along all that waits for it; going back, all that it waits for. Returns False if that
    includes its new neighbour, and the first and last turn that were touched.
    """
    run_turn = t.turn_of[index]
    is_forward = before != NONE and t.turn_of[before] > run_turn
    if is_forward:
        neighbour = before
    elif after != NONE and t.turn_of[after] < run_turn:
        neighbour = after
    else:
        neighbour = index
    way = 1 if is_forward else -1
    last = t.turn_of[neighbour]
    move = t.search[0].move
    for turn in range(run_turn, last + way, way):
        run, place = b.runs[t.turns[turn]], t.places[t.turns[turn]]
        other = place.before if is_forward else place.after
        is_moving = turn == run_turn or (other != NONE and t.is_moving[other] == move)
        for link in range(run.in0, run.in1) if is_forward else range(run.out0, run.out1):
            other = b.links[link].sender if is_forward else b.links[b.lists[link]].receiver
            is_moving = is_moving or (other != NONE and t.is_moving[other] == move)
        if is_moving:
            t.is_moving[t.turns[turn]] = move
    if neighbour != index and t.is_moving[neighbour] == move:
        return False, run_turn, run_turn
    moving = 0
    for turn in range(run_turn, last + way, way):
        other = t.turns[turn]
        if t.is_moving[other] == move:
            t.path[moving] = other
            moving += 1
        else:
            t.turns[turn - way * moving], t.turn_of[other] = other, turn - way * moving
    for number in range(moving):
        turn = last - way * (moving - 1 - number)
        t.turns[turn], t.turn_of[t.path[number]] = t.path[number], turn
    return True, min(run_turn, last), max(run_turn, last)

"""Heads, tails and a critical path, for the tabu search.

    head(run) = the later of its parts' arrival and the end of the run before it on its machine
    tail(run) = its length + the longer of its order's way to the customer and the tail of the run behind it

The runs take turns in a topological order, so one pass each way gives both. A move disturbs only a stretch of turns.
"""

import math
from dataclasses import dataclass
from random import random
from typing import NamedTuple

from ...core.sharing import BY_THE_OFFER
from ...kernels.compiling import inlined
from .edits import join
from .records import NONE, Tables
from .schedule import first_allowed, start_after
from .time import arrival, length


@dataclass(slots=True)
class Move:
    """A run's new place, and the longest chain that is expected to pass through what it disturbs."""

    chain: float = math.inf
    run: int = 0
    pick: int = 0
    machine: int = 0
    before: int = 0


class Chains(NamedTuple):
    """What the tabu search keeps beside the tables."""

    turns: list[int]
    """The runs, each after all that it waits for."""
    turn_of: list[int]
    tails: list[float]
    heads_of_order: list[float]
    tails_of_order: list[float]
    """A run's start, and the time after its end, if it had its machine to itself."""
    path: list[int]
    """Its last places hold the critical path. While the turns are reordered, it holds the runs that must move."""
    is_moving: list[int]
    barred_until: list[int]
    """A hash table. Two moves that share a slot only bar each other for a while."""
    best_move: list[Move]


@inlined
def changeover(t: Tables, machine: int, before: int, pick: int) -> float:
    """Return the days between two options on a machine. `before` is NONE for its first run."""
    on = t.machines[machine]
    if on.changeover0 == NONE:
        return 0.0
    family = on.set_for if before == NONE else t.options[before].family
    days = t.changeovers[on.changeover0 + family * on.families + t.options[pick].family]
    return t.options[pick].changeover if days == BY_THE_OFFER else days


@inlined
def pick_of(t: Tables, index: int) -> int:
    return NONE if index == NONE else t.steps[t.runs[index].step].pick


@inlined
def set_up_by(t: Tables, machine: int, before: int, pick: int) -> float:
    """Return when a machine is free and set for an option, after this run."""
    return (0.0 if before == NONE else t.runs[before].end) + changeover(t, machine, pick_of(t, before), pick)


@inlined
def tail_behind(t: Tables, c: Chains, machine: int, pick: int, after: int) -> float:
    """Return the time from the end of a run with this option to the end of all, by way of the next on its machine."""
    return 0.0 if after == NONE else changeover(t, machine, pick, pick_of(t, after)) + c.tails[after]


@inlined
def line_up(t: Tables, c: Chains) -> None:
    """Put each machine's runs in the order of their turns."""
    for machine in range(len(t.machines)):
        t.machines[machine].first = NONE
    for turn in range(len(c.turns) - 1, -1, -1):
        c.turn_of[c.turns[turn]] = turn
        join(t, c.turns[turn], t.runs[c.turns[turn]].machine, NONE)


@inlined
def measure(t: Tables, c: Chains, low: int, high: int) -> None:
    """Work out the heads from one turn on, and the tails from another back. The others have not changed."""
    for turn in range(low, len(c.turns) if low <= high else 0):
        index = c.turns[turn]
        run = t.runs[index]
        c.heads_of_order[index] = first_allowed(t, index)
        head = c.heads_of_order[index]
        if t.machines[run.machine].changeover0 != NONE:
            head = max(head, set_up_by(t, run.machine, run.before, pick_of(t, index)))
        run.start = start_after(t, index, run.machine, run.before, head)
        run.end = run.start + length(t, index)
        run.ready = run.end + t.options[t.steps[run.step].pick].lead
        run.free = run.end if run.before == NONE else max(run.end, t.runs[run.before].free)
    for turn in range(high, -1, -1):
        index = c.turns[turn]
        rest = 0.0
        run = t.runs[index]
        for out in range(run.out0, run.out1):
            link = t.links[t.outs[out]]
            rest = max(rest, link.days + (0.0 if link.receiver == NONE else c.tails[link.receiver]))
        c.tails_of_order[index] = rest = rest + run.ready - run.end
        c.tails[index] = run.end - run.start + max(rest, tail_behind(t, c, run.machine, pick_of(t, index), run.after))


@inlined
def critical_path(t: Tables, c: Chains) -> tuple[float, int]:
    """Follow what each run waits for, back from the latest arrival.

    Return that arrival, and where `path` then begins.
    """
    latest = -math.inf
    # A little noise draws lots among equally critical paths.
    drawn = -math.inf
    index = NONE
    for order in range(len(t.orders)):
        for link in range(t.orders[order].outbound, t.orders[order].link1):
            latest = max(latest, arrival(t, link))
            lot = arrival(t, link) + 1e-7 * random()
            if lot > drawn:
                drawn = lot
                index = t.links[link].sender
    first = len(c.path)
    while index != NONE:
        first -= 1
        c.path[first] = index
        run = t.runs[index]
        drawn = -math.inf
        if run.before != NONE:
            drawn = set_up_by(t, run.machine, run.before, pick_of(t, index)) + 1e-7 * random()
        index = run.before
        for link in range(run.link0, run.link1):
            lot = arrival(t, link) + 5e-8
            if lot > drawn:
                drawn = lot
                index = t.links[link].sender
    return latest, first


@inlined
def make_room(t: Tables, c: Chains, index: int, before: int, after: int) -> tuple[bool, int, int]:
    """Reorder the turns so that a run, which is on no machine now, can stand between two others.

    Going forward, it takes along all that waits for it; going back, all that it waits for. Returns False if that
    includes its new neighbour, and the first and last turn that were touched.
    """
    run_turn = c.turn_of[index]
    is_forward = before != NONE and c.turn_of[before] > run_turn
    if is_forward:
        neighbour = before
    elif after != NONE and c.turn_of[after] < run_turn:
        neighbour = after
    else:
        neighbour = index
    way = 1 if is_forward else -1
    last = c.turn_of[neighbour]
    move = t.search[0].move
    for turn in range(run_turn, last + way, way):
        run = t.runs[c.turns[turn]]
        other = run.before if is_forward else run.after
        is_moving = turn == run_turn or (other != NONE and c.is_moving[other] == move)
        for link in range(run.link0, run.link1) if is_forward else range(run.out0, run.out1):
            other = t.links[link].sender if is_forward else t.links[t.outs[link]].receiver
            is_moving = is_moving or (other != NONE and c.is_moving[other] == move)
        if is_moving:
            c.is_moving[c.turns[turn]] = move
    if neighbour != index and c.is_moving[neighbour] == move:
        return False, run_turn, run_turn
    moving = 0
    for turn in range(run_turn, last + way, way):
        other = c.turns[turn]
        if c.is_moving[other] == move:
            c.path[moving] = other
            moving += 1
        else:
            c.turns[turn - way * moving], c.turn_of[other] = other, turn - way * moving
    for number in range(moving):
        turn = last - way * (moving - 1 - number)
        c.turns[turn], c.turn_of[c.path[number]] = c.path[number], turn
    return True, min(run_turn, last), max(run_turn, last)

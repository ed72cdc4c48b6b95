"""Tabu search on the same tables, for the goal of the latest delivery, on which annealing has little slope.

Only a change to a critical path can bring that delivery forward. So each move takes one run of such a path, and
shifts it within its block (the runs that follow each other on one machine), or puts it on another machine. A move is
judged without being made, from heads (starts) and tails (the time from a start to the end of all). The best move is
made even if it is worse, and undoing it is barred for a while, unless that promises a record. The shifts
are those of Balas and Vazacopoulos (1998), as Zhang, Li, Guan and Rao (2007) widened them. The changes of machine are
after Mastrolilli and Gambardella (2000).

It sees no limits: annealing judges its plans. Annealing knows no changeovers, so with those it runs alone.
"""

import math
from collections.abc import Callable
from random import random, seed

from ...core.routes import NO_WAY
from ...kernels.compiling import entry_point, inlined
from .critical_path import (
    Chains,
    changeover,
    critical_path,
    line_up,
    make_room,
    measure,
    pick_of,
    set_up_by,
    tail_behind,
)
from .edits import join, leave, set_pick, set_route
from .kernel import save_best
from .records import NONE, Tables
from .schedule import route_span
from .time import departure
from .tuning import LEAST_TENURE, STAY_A_RUN, TENURE_A_RUN, TENURE_SPREAD

TIE = 1e-9


@inlined
def slot(c: Chains, one: int, other: int) -> int:
    """Return where it is noted until when one run may not go before another.

    With a machine, counted from -1 down, the run may not go there; with itself, it may not leave its machine.
    """
    return (one * 7919 + other) % len(c.barred_until)


@inlined
def consider(
    t: Tables, c: Chains, chain: float, is_barred: bool, index: int, pick: int, machine: int, before: int
) -> None:
    """Keep the move if it is the best so far. Barred moves come last, and ties fall by chance."""
    best = c.best_move[0]
    if is_barred and chain > t.search[0].record - TIE:
        chain = t.search[0].record * (1e3 + random())
    chain += 1e-6 * random()
    if chain < best.chain:
        best.chain, best.run, best.pick, best.machine, best.before = chain, index, pick, machine, before


@inlined
def may_lead_to(t: Tables, c: Chains, one: int, other: int) -> bool:
    """Say whether a path may lead from one run to another. If one did, both their heads and tails would show it."""
    if one == NONE or other == NONE:
        return False
    run = t.runs[one]
    is_later = t.runs[other].start > run.end - TIE and c.tails[one] > c.tails[other] + run.end - run.start - TIE
    return one == other or is_later


@inlined
def may_stand_between(t: Tables, c: Chains, index: int, before: int, after: int) -> bool:
    """Say whether the run is sure not to wait for itself there."""
    run = t.runs[index]
    is_safe = True
    for out in range(run.out0, run.out1):
        is_safe = is_safe and not may_lead_to(t, c, t.links[t.outs[out]].receiver, before)
    for link in range(run.link0, run.link1):
        is_safe = is_safe and not may_lead_to(t, c, after, t.links[link].sender)
    return is_safe


@inlined
def try_shift(t: Tables, c: Chains, source: int, target: int) -> None:
    """Consider moving the run at one place of the path to another in its block."""
    index = c.path[source]
    low, high = min(source, target), max(source, target)
    before, after = t.runs[c.path[low]].before, t.runs[c.path[high]].after
    is_forward = source < target
    new_before = c.path[target] if is_forward else before
    if not may_stand_between(t, c, index, new_before, after if is_forward else c.path[target]):
        return
    is_barred = False
    time = 0.0 if before == NONE else t.runs[before].end
    chain = 0.0
    machine, last = t.runs[index].machine, pick_of(t, before)
    for place in range(low, high + 1):
        if place == target:
            other = index
        else:
            other = c.path[place + 1 if is_forward else place - 1]
        if other != index:
            arc = slot(c, other, index) if is_forward else slot(c, index, other)
            is_barred = is_barred or c.barred_until[arc] > t.search[0].move
        time += changeover(t, machine, last, pick_of(t, other))
        time = max(time, c.heads_of_order[other]) + t.runs[other].end - t.runs[other].start
        last = pick_of(t, other)
        chain = max(chain, time + c.tails_of_order[other])
    chain = max(chain, time + tail_behind(t, c, machine, last, after))
    run = t.runs[index]
    consider(t, c, chain, is_barred, index, t.steps[run.step].pick, run.machine, new_before)


@inlined
def quickest_route(t: Tables, link: int) -> int:
    """Return it between the picked options."""
    span = t.spans[route_span(t, link)]
    best = span.first
    for route in range(span.first + 1, span.second):
        if t.routes[route].days < t.routes[best].days:
            best = route
    return best


@inlined
def least_days(t: Tables, link: int) -> float:
    """Return those of the quickest route, which are endless where nothing can ship between the picks."""
    route = quickest_route(t, link)
    return math.inf if route == NO_WAY else t.routes[route].days


@inlined
def head_and_tail(t: Tables, c: Chains, index: int, pick: int) -> tuple[float, float]:
    """Return the run's start, and the time after its end, if it had this option's machine to itself."""
    run = t.runs[index]
    step = t.steps[run.step]
    head = run.earliest
    tail = 0.0
    picked = step.pick
    step.pick = pick
    for link in range(run.link0, run.link1):
        head = max(head, departure(t, link) + least_days(t, link))
    for out in range(run.out0, run.out1):
        receiver = t.links[t.outs[out]].receiver
        days = least_days(t, t.outs[out])
        tail = max(tail, days + (0.0 if receiver == NONE else c.tails[receiver]))
    step.pick = picked
    return head, tail + t.options[pick].lead


@inlined
def try_other_machines(t: Tables, c: Chains, index: int) -> None:
    """Consider each place on each other machine. A step with several runs keeps its option."""
    run = t.runs[index]
    step = t.steps[run.step]
    is_alone = step.first_run == index and run.next_of_step == NONE
    # Its two neighbours close up, and the chain through them stays.
    if run.before == NONE or run.after == NONE:
        left_behind = 0.0
    else:
        left_behind = t.runs[run.before].end + tail_behind(t, c, run.machine, pick_of(t, run.before), run.after)
    for pick in range(step.option0, step.option1):
        option = t.options[pick]
        is_open = option.machine1 - option.machine0 > 1 if pick == step.pick else is_alone
        if not is_open:
            continue
        head, tail = head_and_tail(t, c, index, pick)
        for machine in range(option.machine0, option.machine1 if head + tail < math.inf else 0):
            if machine == run.machine or max(left_behind, head + option.days + tail) > c.best_move[0].chain:
                continue
            is_barred = c.barred_until[slot(c, index, -1 - machine)] > t.search[0].move
            is_barred = is_barred or c.barred_until[slot(c, index, index)] > t.search[0].move
            before, after = NONE, t.machines[machine].first
            while True:
                start = max(head, set_up_by(t, machine, before, pick))
                rest = max(tail, tail_behind(t, c, machine, pick, after))
                chain = max(left_behind, start + option.days + rest)
                if chain < c.best_move[0].chain and may_stand_between(t, c, index, before, after):
                    consider(t, c, chain, is_barred, index, pick, machine, before)
                if after == NONE or start + option.days + tail > c.best_move[0].chain:
                    break
                before, after = after, t.runs[after].after


@inlined
def find_best_move(t: Tables, c: Chains, first: int) -> None:
    """Look along the path, which begins at this place.

    A run goes to an end of its block, or from an end into it. With changeovers, any other place can gain too.
    """
    c.best_move[0].chain, c.best_move[0].run = math.inf, NONE
    low = first
    for high in range(first, len(c.path)):
        if high + 1 < len(c.path) and t.runs[c.path[high]].after == c.path[high + 1]:
            continue
        has_changeovers = t.machines[t.runs[c.path[low]].machine].changeover0 != NONE
        for source in range(low, high + 1):
            for target in range(low, high + 1, 1 if has_changeovers or source in (low, high) else high - low):
                if target != source:
                    try_shift(t, c, source, target)
        low = high + 1
    for place in range(first, len(c.path)):
        step = t.steps[t.runs[c.path[place]].step]
        if step.pick != step.left_out:
            try_other_machines(t, c, c.path[place])


@inlined
def make_best_move(t: Tables, c: Chains, critical: int) -> tuple[int, int]:
    """Make it, bar the way back, and return the first and last turn whose run may have other times."""
    move = c.best_move[0]
    index = move.run
    run = t.runs[index]
    old_machine, old_before, old_after = run.machine, run.before, run.after
    until = t.search[0].move + LEAST_TENURE + int(random() * (TENURE_SPREAD + TENURE_A_RUN * critical))
    leave(t, index)
    after = t.machines[move.machine].first if move.before == NONE else t.runs[move.before].after
    is_possible, low, high = make_room(t, c, index, move.before, after)
    if not is_possible:
        join(t, index, old_machine, old_before)
        return 0, -1
    join(t, index, move.machine, move.before)
    if move.machine != old_machine:
        c.barred_until[slot(c, index, -1 - old_machine)] = until + int(random() * TENURE_SPREAD)
        c.barred_until[slot(c, index, index)] = t.search[0].move + int(random() * STAY_A_RUN * critical)
    elif old_after != NONE and c.turn_of[old_after] < c.turn_of[index]:
        while old_after != index:
            c.barred_until[slot(c, index, old_after)] = until
            old_after = t.runs[old_after].after
    else:
        while old_before != index and old_before != NONE:
            c.barred_until[slot(c, old_before, index)] = until
            old_before = t.runs[old_before].before
    set_pick(t, run.step, move.pick)
    inbound = run.link1 - run.link0
    for number in range(inbound + run.out1 - run.out0):
        link = run.link0 + number if number < inbound else t.outs[run.out0 + number - inbound]
        set_route(t, link, quickest_route(t, link))
    return low, high


def _kernel(sources: str) -> Callable[[Tables, Chains, int, int], int]:
    def shorten(t: Tables, c: Chains, moves: int, rng: int) -> int:
        """Make so many moves. The search's record is the latest arrival of the best plan, which is saved."""
        seed(rng)
        search = t.search[0]
        line_up(t, c)
        low, high = 0, len(c.turns) - 1
        for _ in range(moves):
            search.move += 1
            measure(t, c, low, high)
            latest, first = critical_path(t, c)
            if latest < search.record - TIE:
                search.record, search.unsaved = latest, len(t.orders)
                save_best(t)
            find_best_move(t, c, first)
            if c.best_move[0].run != NONE:
                low, high = make_best_move(t, c, len(c.path) - first)
        return len(sources)

    return shorten


shorten = entry_point(_kernel)

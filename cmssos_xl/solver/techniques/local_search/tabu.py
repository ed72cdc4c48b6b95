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
from random import random, seed

from ...board.shipping import present_span, ready_time
from ...board.tables import NONE, Board
from ...core.routes import NO_WAY
from ...kernels.compiling import inlined
from .critical_path import critical_path, days_between, make_room, measure, mode_of, set_up_by, tail_behind
from .edits import join, leave, set_mode, set_route
from .kernel import save_best
from .moves import offers_of
from .tables import Tables
from .tuning import LEAST_TENURE, STAY_A_RUN, TENURE_A_RUN, TENURE_SPREAD

TIE = 1e-9


@inlined
def slot(t: Tables, one: int, other: int) -> int:
    """Return where it is noted until when one run may not go before another.

    With a machine, counted from -1 down, the run may not go there; with itself, it may not leave its machine.
    """
    return (one * 7919 + other) % len(t.barred_until)


@inlined
def is_barred(t: Tables, one: int, other: int) -> bool:
    return t.barred_until[slot(t, one, other)] > t.search[0].move


@inlined
def consider(t: Tables, chain: float, barred: bool, index: int, mode: int, machine: int, before: int) -> None:
    """Keep the move if it is the best so far. Barred moves come last, and ties fall by chance."""
    best = t.best_move[0]
    if barred and chain > t.search[0].record - TIE:
        chain = t.search[0].record * (1e3 + random())
    chain += 1e-6 * random()
    if chain < best.chain:
        best.chain, best.run, best.mode, best.machine, best.before = chain, index, mode, machine, before


@inlined
def may_lead_to(b: Board, t: Tables, one: int, other: int) -> bool:
    """Say whether a path may lead from one run to another. If one did, both their heads and tails would show it."""
    if one == NONE or other == NONE:
        return False
    start, end = b.runs[one].start, t.places[one].end
    return one == other or (b.runs[other].start > end - TIE and t.tails[one] > t.tails[other] + end - start - TIE)


@inlined
def may_stand_between(b: Board, t: Tables, index: int, before: int, after: int) -> bool:
    """Say whether the run is sure not to wait for itself there."""
    run = b.runs[index]
    is_safe = True
    for out in range(run.out0, run.out1):
        is_safe = is_safe and not may_lead_to(b, t, b.links[b.lists[out]].receiver, before)
    for link in range(run.in0, run.in1):
        is_safe = is_safe and not may_lead_to(b, t, after, b.links[link].sender)
    return is_safe


@inlined
def try_shift(b: Board, t: Tables, source: int, target: int) -> None:
    """Consider moving the run at one place of the path to another in its block."""
    index = t.path[source]
    low, high = min(source, target), max(source, target)
    before, after = t.places[t.path[low]].before, t.places[t.path[high]].after
    is_forward = source < target
    new_before = t.path[target] if is_forward else before
    if not may_stand_between(b, t, index, new_before, after if is_forward else t.path[target]):
        return
    barred = False
    time = 0.0 if before == NONE else t.places[before].end
    chain = 0.0
    machine, last = b.runs[index].machine, mode_of(b, before)
    for place in range(low, high + 1):
        other = index if place == target else t.path[place + 1 if is_forward else place - 1]
        if other != index:
            barred = barred or (is_barred(t, other, index) if is_forward else is_barred(t, index, other))
        time += days_between(b, machine, last, b.runs[other].mode)
        time = max(time, t.heads_of_order[other]) + t.places[other].end - b.runs[other].start
        last = b.runs[other].mode
        chain = max(chain, time + t.tails_of_order[other])
    chain = max(chain, time + tail_behind(b, t, machine, last, after))
    consider(t, chain, barred, index, b.runs[index].mode, machine, new_before)


@inlined
def quickest_route(b: Board, link: int) -> int:
    """Return it between the present modes."""
    span = present_span(b, b.links[link])
    best = b.spans[span]
    for route in range(best + 1, b.spans[span + 1]):
        if b.routes[route].days < b.routes[best].days:
            best = route
    return best


@inlined
def least_days(b: Board, link: int) -> float:
    """Return those of the quickest route, which are endless where nothing can ship between the modes."""
    route = quickest_route(b, link)
    return math.inf if route == NO_WAY else b.routes[route].days


@inlined
def head_and_tail(b: Board, t: Tables, index: int, mode: int) -> tuple[float, float]:
    """Return the run's start, and the time after its end, if it had this mode's machine to itself."""
    run = b.runs[index]
    head, tail = run.earliest, 0.0
    present, run.mode = run.mode, mode
    for link in range(run.in0, run.in1):
        head = max(head, ready_time(b, b.links[link]) + least_days(b, link))
    for out in range(run.out0, run.out1):
        receiver = b.links[b.lists[out]].receiver
        tail = max(tail, least_days(b, b.lists[out]) + (0.0 if receiver == NONE else t.tails[receiver]))
    run.mode = present
    return head, tail + b.modes[mode].lead


@inlined
def try_other_machines(b: Board, t: Tables, index: int) -> None:
    """Consider each place on each other machine. A step with several runs keeps its service."""
    run, place, best = b.runs[index], t.places[index], t.best_move[0]
    # Its two neighbours close up, and the chain through them stays.
    left_behind = 0.0
    if place.before != NONE and place.after != NONE:
        left_behind = t.places[place.before].end + tail_behind(b, t, run.machine, mode_of(b, place.before), place.after)
    for mode in range(run.mode0, run.mode0 + offers_of(run)):
        service, days = b.services[b.modes[mode].service], b.modes[mode].days
        if not (service.machine1 - service.machine0 > 1 if mode == run.mode else run.next_run == index):
            continue
        head, tail = head_and_tail(b, t, index, mode)
        for machine in range(service.machine0, service.machine1 if head + tail < math.inf else 0):
            if machine == run.machine or max(left_behind, head + days + tail) > best.chain:
                continue
            barred = is_barred(t, index, -1 - machine) or is_barred(t, index, index)
            before, after = NONE, t.firsts[machine]
            while True:
                start = max(head, set_up_by(b, t, machine, before, mode))
                chain = max(left_behind, start + days + max(tail, tail_behind(b, t, machine, mode, after)))
                if chain < best.chain and may_stand_between(b, t, index, before, after):
                    consider(t, chain, barred, index, mode, machine, before)
                if after == NONE or start + days + tail > best.chain:
                    break
                before, after = after, t.places[after].after


@inlined
def find_best_move(b: Board, t: Tables, first: int) -> None:
    """Look along the path, which begins at this place.

    A run goes to an end of its block, or from an end into it. With changeovers, any other place can gain too.
    """
    t.best_move[0].chain, t.best_move[0].run = math.inf, NONE
    low = first
    for high in range(first, len(t.path)):
        if high + 1 < len(t.path) and t.places[t.path[high]].after == t.path[high + 1]:
            continue
        has_changeovers = b.services[b.modes[b.runs[t.path[low]].mode].service].families > 0
        for source in range(low, high + 1):
            for target in range(low, high + 1, 1 if has_changeovers or source in (low, high) else high - low):
                if target != source:
                    try_shift(b, t, source, target)
        low = high + 1
    for place in range(first, len(t.path)):
        if not b.modes[b.runs[t.path[place]].mode].is_left_out:
            try_other_machines(b, t, t.path[place])


@inlined
def make_best_move(b: Board, t: Tables, critical: int) -> tuple[int, int]:
    """Make it, bar the way back, and return the first and last turn whose run may have other times."""
    move = t.best_move[0]
    index = move.run
    run = b.runs[index]
    old_machine, old_before, old_after = run.machine, t.places[index].before, t.places[index].after
    until = t.search[0].move + LEAST_TENURE + int(random() * (TENURE_SPREAD + TENURE_A_RUN * critical))
    leave(b, t, index)
    after = t.firsts[move.machine] if move.before == NONE else t.places[move.before].after
    is_possible, low, high = make_room(b, t, index, move.before, after)
    if not is_possible:
        join(b, t, index, old_machine, old_before)
        return 0, -1
    join(b, t, index, move.machine, move.before)
    if move.machine != old_machine:
        t.barred_until[slot(t, index, -1 - old_machine)] = until + int(random() * TENURE_SPREAD)
        t.barred_until[slot(t, index, index)] = t.search[0].move + int(random() * STAY_A_RUN * critical)
    elif old_after != NONE and t.turn_of[old_after] < t.turn_of[index]:
        while old_after != index:
            t.barred_until[slot(t, index, old_after)] = until
            old_after = t.places[old_after].after
    else:
        while old_before != index and old_before != NONE:
            t.barred_until[slot(t, old_before, index)] = until
            old_before = t.places[old_before].before
    set_mode(b, t, index, move.mode)
    inbound = run.in1 - run.in0
    for number in range(inbound + run.out1 - run.out0):
        link = run.in0 + number if number < inbound else b.lists[run.out0 + number - inbound]
        set_route(b, t, link, quickest_route(b, link))
    return low, high


@inlined
def shorten(b: Board, t: Tables, moves: int, rng: int) -> None:
    """Make so many moves. The search's record is the latest arrival of the best plan, which is saved."""
    seed(rng)
    search = t.search[0]
    low, high = 0, len(t.turns) - 1
    for _ in range(moves):
        search.move += 1
        measure(b, t, low, high)
        latest, first = critical_path(b, t)
        if latest < search.record - TIE:
            search.record, search.unsaved = latest, len(t.orders)
            save_best(b, t)
        find_best_move(b, t, first)
        if t.best_move[0].run != NONE:
            low, high = make_best_move(b, t, len(t.path) - first)

"""The inner loop: make a move, judge the plan, and keep or undo the move."""

import math
from random import random, seed

from ...board.aims import FIRST_CAP, GOAL, GUIDE, beats, weighted
from ...board.figures import expected_delivery
from ...board.shipping import working_day
from ...board.tables import NONE, Board
from ...core.goal import SLACK
from ...core.routes import STAY
from ...kernels.compiling import called, inlined
from .edits import count_mode, join, set_route, touch, undo
from .moves import propose
from .schedule import arrival_of, carry_out, times_from
from .tables import Standing, Tables
from .tuning import BREACH, PENALTY_FALL, PENALTY_RISE

SOFTNESS = 4.0
"""Deliveries that are this many temperatures before the latest still weigh a little, which gives the search a slope."""


@called
def take_up_best(b: Board, t: Tables) -> None:
    """Begin with the plan in the board's columns of the best."""
    for turn in range(len(t.turns) - 1, -1, -1):
        t.turn_of[t.turns[turn]] = turn
        join(b, t, t.turns[turn], b.runs[t.turns[turn]].best_machine, NONE)
    for turn in range(len(t.turns)):
        index = t.turns[turn]
        run, place = b.runs[index], t.places[index]
        run.mode, run.start = run.best_mode, run.best_start
        place.end, run.ready, place.free = times_from(b, t, index, run.start)
        place.waits = run.wish_mode != NONE and run.start >= run.wish_first - SLACK
        count_mode(b, t, index, 1.0)
    for index in range(len(b.links)):
        b.links[index].route = STAY
        set_route(b, t, index, b.links[index].best_route)


@inlined
def breach(amount: float, size: float) -> float:
    """Return what passing a limit by this amount counts."""
    return BREACH + amount / size if amount > SLACK else 0.0


@inlined
def appraise(b: Board, t: Tables, index: int) -> None:
    """Work out the order's trial standing."""
    search, job, order, trial = t.search[0], b.jobs[index], t.orders[index], t.trials[index]
    worst = -math.inf
    for link in range(job.outbound, job.link1):
        b.links[link].day = working_day(b, arrival_of(b, t, link))
        worst = max(worst, b.links[link].day)
    expected = expected_delivery(b, job)
    trial.cost = order.cost
    trial.quality = 1 - (1 - order.quality) / order.weight
    trial.changes = order.changes
    trial.held = worst if b.state[0].by_worst_case else expected
    trial.time = expected - (0.0 if search.by_latest else job.release)
    trial.lateness = job.priority * max(0.0, trial.held - job.due)
    trial.overdue = breach(trial.held - job.deadline, search.time_size)
    for number in range(job.run0, job.run1 if order.is_dated else 0):
        run = b.runs[number]
        trial.overdue += breach(run.start - run.latest, search.time_size)
        if run.mode == run.wish_mode and not run.wish_first - SLACK <= run.start <= run.wish_last + SLACK:
            trial.changes += run.wish_changes
    trial.overspent = breach(order.cost - job.budget, search.cost_size)
    trial.unfit = breach(job.min_quality - trial.quality, 0.3) + 0.3 * order.blocked
    for pair in range(job.rival0, job.rival1):
        one, other = b.runs[b.pairs[pair].one], b.runs[b.pairs[pair].other]
        trial.unfit += 0.1 * (b.modes[one.mode].service == b.modes[other.mode].service)
    trial.penalty = (
        trial.overdue * order.time_penalty + trial.overspent * order.cost_penalty + trial.unfit * order.other_penalty
    )


@inlined
def combine(into: Standing, kept: float, other: Standing, factor: float) -> None:
    """Set into = kept x into + factor x other."""
    into.cost = kept * into.cost + factor * other.cost
    into.time = kept * into.time + factor * other.time
    into.held = kept * into.held + factor * other.held
    into.quality = kept * into.quality + factor * other.quality
    into.lateness = kept * into.lateness + factor * other.lateness
    into.changes = kept * into.changes + factor * other.changes
    into.overdue = kept * into.overdue + factor * other.overdue
    into.overspent = kept * into.overspent + factor * other.overspent
    into.unfit = kept * into.unfit + factor * other.unfit
    into.penalty = kept * into.penalty + factor * other.penalty


@inlined
def judge(t: Tables, adapt_penalties: bool) -> tuple[float, float, float]:
    """Return the trial's value for the goal (infinite if it breaks anything) and for the guide, and its energy."""
    search = t.search[0]
    orders = len(t.orders)
    guide = t.aims[GUIDE]
    sums = counted = t.trials[orders]
    time = sums.time / orders
    quality = sums.quality / orders
    extra = sums.penalty + search.work_rate * search.work
    if search.focus != NONE:
        counted = t.trials[search.focus]
        time, quality = counted.held, counted.quality
    elif search.by_latest:
        time = -math.inf
        near = 0.0
        softness = SOFTNESS * search.temperature
        for order in range(orders):
            time = max(time, t.trials[order].time)
        for order in range(orders if guide.time > 0 else 0):
            distance = (time - t.trials[order].time) * guide.time / softness
            if distance < 10:
                near += math.exp(-distance)
        extra += softness * math.log(max(near, 1.0))
    figures = counted.cost, time, quality, counted.lateness, counted.changes
    broken = sums.overdue + sums.overspent + sums.unfit > BREACH / 2
    for row in range(FIRST_CAP, len(t.aims)):
        cap = t.aims[row]
        excess = breach(weighted(cap, figures) - cap.most, cap.unit)
        if adapt_penalties:
            cap.penalty = adapted(t, cap.penalty, excess)
        extra += excess * cap.penalty
        broken = broken or excess > 0
    guided = weighted(guide, figures)
    return math.inf if broken else weighted(t.aims[GOAL], figures), guided, guided + extra


@inlined
def adapted(t: Tables, penalty: float, excess: float) -> float:
    """Return the penalty for the next slice."""
    search = t.search[0]
    return min(search.most_penalty, max(search.least_penalty, penalty * (PENALTY_RISE if excess > 0 else PENALTY_FALL)))


@inlined
def save_best(b: Board, t: Tables) -> None:
    """Save the plan as the best. Only the orders that have changed since the last best plan are copied."""
    for position in range(t.search[0].unsaved):
        job = b.jobs[t.unsaved[position]]
        t.orders[t.unsaved[position]].is_unsaved = 0
        for index in range(job.run0, job.run1):
            run = b.runs[index]
            run.best_mode, run.best_machine, run.best_start = run.mode, run.machine, run.start
        for index in range(job.link0, job.link1):
            b.links[index].best_route = b.links[index].route
    t.search[0].unsaved = 0


@inlined
def settle(t: Tables, accepted: bool) -> None:
    """Make the standings and the trials agree again."""
    search = t.search[0]
    orders = len(t.orders)
    source, target = (t.trials, t.standings) if accepted else (t.standings, t.trials)
    for position in range(search.touched + 1):
        index = t.touched[position] if position < search.touched else orders
        combine(target[index], 0.0, source[index], 1.0)
        if index < orders:
            t.orders[index].is_touched = 0
            if accepted and not t.orders[index].is_unsaved:
                t.orders[index].is_unsaved = 1
                t.unsaved[search.unsaved] = index
                search.unsaved += 1
    search.touched = 0


@inlined
def anneal(b: Board, t: Tables, moves: int, rng: int) -> None:
    """Make so many moves at the search's temperature, after a first pass that adapts the penalties."""
    seed(rng)
    search = t.search[0]
    if not search.move:
        take_up_best(b, t)
    sums = t.trials[len(t.orders)]
    energy = math.inf
    combine(sums, 0.0, sums, 0.0)
    for index in range(len(t.orders)):
        order, standing = t.orders[index], t.standings[index]
        order.time_penalty = adapted(t, order.time_penalty, standing.overdue)
        order.cost_penalty = adapted(t, order.cost_penalty, standing.overspent)
        order.other_penalty = adapted(t, order.other_penalty, standing.unfit)
        combine(standing, 0.0, standing, 0.0)
        touch(t, index)
    for move in range(moves + 1):
        search.move += 1
        search.undos = search.queue0 = search.queue1 = search.lifted = search.failed = 0
        acceptable = -search.temperature * math.log(random() + 1e-300)
        search.looks = -acceptable
        if move:
            propose(b, t)
            carry_out(b, t)
        for position in range(0 if search.failed else search.touched):
            appraise(b, t, t.touched[position])
            combine(sums, 1.0, t.trials[t.touched[position]], 1.0)
            combine(sums, 1.0, t.standings[t.touched[position]], -1.0)
        value, guided, trial_energy = judge(t, move == 0)
        accepted = not search.failed and trial_energy <= energy + acceptable
        settle(t, accepted)
        if not accepted:
            undo(b, t)
            continue
        energy = trial_energy
        if value < math.inf and beats(value, guided, search.record, search.record_guide):
            search.record, search.record_guide = value, guided
            save_best(b, t)

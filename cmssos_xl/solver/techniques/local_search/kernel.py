"""The inner loop: make a move, judge the plan, and keep or undo the move."""

import math
from collections.abc import Callable
from random import random, seed

from ...core.goal import SLACK
from ...kernels.compiling import entry_point, inlined
from .edits import touch, undo
from .moves import propose
from .records import FIRST_CAP, GOAL, GUIDE, Aim, Standing, Tables
from .schedule import carry_out
from .time import arrival, working_day
from .tuning import BREACH, PENALTY_FALL, PENALTY_RISE

SOFTNESS = 4.0
"""Deliveries that are this many temperatures before the latest still weigh a little, which gives the search a slope."""


@inlined
def breach(amount: float, size: float) -> float:
    """Return what passing a limit by this amount counts."""
    return BREACH + amount / size if amount > SLACK else 0.0


@inlined
def appraise(t: Tables, index: int) -> None:
    """Work out the order's trial standing."""
    search = t.search[0]
    order = t.orders[index]
    trial = t.trials[index]
    worst = -math.inf
    for gate in range(order.gate0, order.gate1):
        t.gates[gate].time = 0.0 if t.gates[gate].is_mean else -math.inf
    for item in range(order.outbound, order.link1 + order.gate1 - order.gate0 - 1):
        if item < order.link1:
            time = working_day(t, arrival(t, item))
            parent = t.links[item].gate
            share = t.links[item].share
            worst = max(worst, time)
        else:
            inner = t.gates[order.gate0 + item - order.link1]
            time = inner.time
            parent = inner.parent
            share = inner.share
        outer = t.gates[parent]
        outer.time = outer.time + share * time if outer.is_mean else max(outer.time, time)
    trial.cost = order.cost
    trial.quality = 1 - (1 - order.quality) / order.weight
    trial.changes = order.changes
    trial.held = worst if search.by_worst_case else t.gates[order.gate1 - 1].time
    trial.time = t.gates[order.gate1 - 1].time - (0.0 if search.by_latest else order.release)
    trial.lateness = order.priority * max(0.0, trial.held - order.due)
    trial.overdue = breach(trial.held - order.deadline, search.time_size)
    for number in range(order.run0, order.run1 if order.is_dated else 0):
        run = t.runs[number]
        trial.overdue += breach(run.start - run.latest, search.time_size)
        if t.steps[run.step].pick == run.wish and not run.wish_from - SLACK <= run.start <= run.wish_until + SLACK:
            trial.changes += 1
    trial.overspent = breach(order.cost - order.budget, search.cost_size)
    trial.unfit = breach(order.min_quality - trial.quality, 0.3) + 0.3 * order.blocked
    for pair in range(order.rival0, order.rival1):
        one = t.steps[t.pairs[pair].first].pick
        other = t.steps[t.pairs[pair].second].pick
        trial.unfit += 0.1 * (t.options[one].service == t.options[other].service)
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
def weigh(aim: Aim, sums: Standing, time: float, quality: float) -> float:
    """Return the aim's weighted sum."""
    simple = aim.cost * sums.cost + aim.lateness * sums.lateness + aim.changes * sums.changes
    return simple + aim.time * time - aim.quality * quality


@inlined
def judge(t: Tables, adapt_penalties: bool) -> tuple[float, float, float]:
    """Return the trial's value for the goal (infinite if it breaks anything) and for the guide, and its energy."""
    search = t.search[0]
    orders = len(t.orders)
    guide = t.aims[GUIDE]
    sums = figures = t.trials[orders]
    time = sums.time / orders
    quality = sums.quality / orders
    extra = sums.penalty + search.work_rate * search.work
    if search.focus >= 0:
        figures = t.trials[search.focus]
        time = figures.held
        quality = figures.quality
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
    broken = sums.overdue + sums.overspent + sums.unfit > BREACH / 2
    for row in range(FIRST_CAP, len(t.aims)):
        cap = t.aims[row]
        excess = breach(weigh(cap, figures, time, quality) - cap.most, cap.size)
        if adapt_penalties:
            cap.penalty = adapted(t, cap.penalty, excess)
        extra = extra + excess * cap.penalty
        broken = broken or excess > 0
    guided = weigh(guide, figures, time, quality)
    return math.inf if broken else weigh(t.aims[GOAL], figures, time, quality), guided, guided + extra


@inlined
def adapted(t: Tables, penalty: float, excess: float) -> float:
    """Return the penalty for the next slice."""
    search = t.search[0]
    return min(search.most_penalty, max(search.least_penalty, penalty * (PENALTY_RISE if excess > 0 else PENALTY_FALL)))


@inlined
def save_best(t: Tables) -> None:
    """Save the plan as the best. Only the orders that have changed since the last best plan are copied."""
    for position in range(t.search[0].unsaved):
        order = t.orders[t.unsaved[position]]
        order.is_unsaved = 0
        for index in range(order.run0, order.run1):
            run = t.runs[index]
            run.best_start = run.start
            run.best_machine = run.machine
            t.steps[run.step].best_pick = t.steps[run.step].pick
        for index in range(order.link0, order.link1):
            t.links[index].best_route = t.links[index].route
    t.search[0].unsaved = 0


@inlined
def settle(t: Tables, accepted: bool) -> None:
    """Make the standings and the trials agree again."""
    search = t.search[0]
    orders = len(t.orders)
    if accepted:
        source = t.trials
        target = t.standings
    else:
        source = t.standings
        target = t.trials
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


def _kernel(sources: str) -> Callable[[Tables, int, int], int]:
    def anneal(t: Tables, moves: int, rng: int) -> int:
        """Make so many moves at the search's temperature, after a first pass that adapts the penalties."""
        seed(rng)
        search = t.search[0]
        sums = t.trials[len(t.orders)]
        energy = math.inf
        combine(sums, 0.0, sums, 0.0)
        for index in range(len(t.orders)):
            order = t.orders[index]
            standing = t.standings[index]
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
                propose(t)
                carry_out(t)
            for position in range(0 if search.failed else search.touched):
                appraise(t, t.touched[position])
                combine(sums, 1.0, t.trials[t.touched[position]], 1.0)
                combine(sums, 1.0, t.standings[t.touched[position]], -1.0)
            value, guided, trial_energy = judge(t, move == 0)
            accepted = not search.failed and trial_energy <= energy + acceptable
            settle(t, accepted)
            if not accepted:
                undo(t)
                continue
            energy = trial_energy
            tie = 1e-9 * (1 + abs(value))
            is_record = value < search.record - tie or (value < search.record + tie and guided < search.record_guide)
            if value < math.inf and is_record:
                search.record = value
                search.record_guide = guided - tie
                save_best(t)
        return len(sources)

    return anneal


anneal = entry_point(_kernel)

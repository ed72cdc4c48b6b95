"""The core's primitives as constraints, one function each."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

import pulp

from ...core.goal import BUDGET_ROUNDING, SLACK
from ...core.timetable import SNUG, Timetable
from ...core.unroll import OUTSIDE
from .figures import cost_of, held_delivery_of, quality_of
from .variables import JobVariables, Model, Term

Turn = tuple[tuple[int, int], tuple[int, int], Term]
"""Two runs, each as job and run, and the variable that says the first goes first."""


def add_rules(model: Model, jobs: Sequence[JobVariables]) -> list[Turn]:
    """All of them."""
    timetable = Timetable.around_fixed_starts(jobs[0].book)
    for own in jobs:
        _pick_one_option(model, own)
        _keep_rivals_apart(model, own)
        _ship_between_the_picked_sites(model, own)
        _pay_for_each_hub_used(model, own)
        _start_after_arrivals(model, own)
        _take_one_machine(model, own)
        _run_in_a_free_window(model, own, timetable)
        _keep_fixed_starts(model, own)
        _meet_wishes(model, own)
        _deliver_after_arrivals(model, own)
        _keep_the_limits(model, own)
    return _take_turns_on_a_machine(model, jobs)


def _pick_one_option(model: Model, own: JobVariables) -> None:
    """Each step goes to exactly one service, for all its runs."""
    for picks in own.picks:
        model.require(pulp.lpSum(list(picks.values())) == 1)


def _keep_rivals_apart(model: Model, own: JobVariables) -> None:
    """Rival steps use different services."""
    for rivals in own.job.rivals:
        mine, theirs = ({own.job.options[s][i].service: pick for i, pick in own.picks[s].items()} for s in rivals)
        for service in (service for service in mine if service in theirs):
            model.require(mine[service] + theirs[service] <= 1)


def _ship_between_the_picked_sites(model: Model, own: JobVariables) -> None:
    """A shipment takes one route, from its sender's site to its receiver's."""
    for link, legs in zip(own.job.links, own.legs, strict=True):
        for side, run in enumerate(link[:2] if legs else ()):
            picks = {0: model.one} if run == OUTSIDE else own.picks[own.job.flow.runs[run].step]
            for site, options in own.options_by_site(run).items():
                there = [leg.taken for leg in legs if leg[side] == site]
                model.require(pulp.lpSum(there) == pulp.lpSum([picks[option] for option in options]))


def _pay_for_each_hub_used(model: Model, own: JobVariables) -> None:
    """An order pays a hub's fee once if any of its shipments passes it."""
    for bit, paid in enumerate(own.hubs):
        for legs in own.legs:
            if passing := [leg.taken for leg in legs if own.book.routes.all[leg.route].tolls >> bit & 1]:
                model.require(pulp.lpSum(passing) <= paid)


def _start_after_arrivals(model: Model, own: JobVariables) -> None:
    """A run starts once all shipments to it have arrived. Its earliest start is its variable's lower bound."""
    for start, run in zip(own.starts, own.job.flow.runs, strict=True):
        for link in run.inbound:
            model.require(start >= own.arrival(link))


def _take_one_machine(model: Model, own: JobVariables) -> None:
    """A run is on one of its service's machines."""
    for run, seats in zip(own.job.flow.runs, own.seats, strict=True):
        for option, pick in own.picks[run.step].items():
            if len(machines := [seat.taken for seat in seats if seat.option == option]) > 1:
                model.require(pulp.lpSum(machines) == pick)


def _run_in_a_free_window(model: Model, own: JobVariables, timetable: Timetable) -> None:
    """A run lies wholly in one gap between the periods that take its machine."""
    for index, (start, run) in enumerate(zip(own.starts, own.job.flow.runs, strict=True)):
        earliest, latest = [], []
        for seat in own.seats[index]:
            option = own.job.options[run.step][seat.option]
            first, last = own.heads[index], own.latest_ends[index] - option.days
            spans = [(max(a, first), min(b, last)) for a, b in timetable.windows(own.job, option, seat.machine)]
            spans = [(a, max(a, b)) for a, b in spans if a <= b + SNUG]
            # With a single window in reach, taking the machine is taking the window.
            windows = [seat.taken] if len(spans) == 1 else [model.yes_no() for _ in spans]
            if len(spans) != 1:
                model.require(model.total([(taken, 1.0) for taken in windows]) == seat.taken)
            earliest += [(taken, span[0]) for taken, span in zip(windows, spans, strict=True)]
            latest += [(taken, span[1]) for taken, span in zip(windows, spans, strict=True)]
        model.require(start >= model.total(earliest))
        model.require(start <= model.total(latest))


def _keep_fixed_starts(model: Model, own: JobVariables) -> None:
    """A run with a latest start starts by then."""
    for start, timing in zip(own.starts, own.job.timings, strict=True):
        if timing.latest < math.inf:
            model.require(start <= timing.latest + SNUG)


def _meet_wishes(model: Model, own: JobVariables) -> None:
    """A run is kept only if it has the wished option, and starts within the wished times."""
    for run, kept in own.kept.items():
        if wish := own.job.timings[run].wish:
            start, head, last = own.starts[run], own.heads[run], own.latest_ends[run]
            model.require(kept <= own.picks[own.job.flow.runs[run].step][wish.option])
            model.require(start >= head + (wish.earliest - head) * kept)
            model.require(start <= last + (wish.latest + SNUG - last) * kept)


def _deliver_after_arrivals(model: Model, own: JobVariables) -> None:
    """A parallel group delivers with its latest member, and a choice at its members' weighted mean."""
    for delivery, gate in zip(own.gates, own.job.flow.gates, strict=True):
        inputs = [(own.arrival(link), share) for link, share in gate.links]
        inputs += [(own.gates[earlier], share) for earlier, share in gate.gates]
        for time in [model.total(inputs)] if gate.is_mean else [time for time, _ in inputs]:
            model.require(delivery >= time)


def _keep_the_limits(model: Model, own: JobVariables) -> None:
    """Budget, Deadline and Min quality are hard limits."""
    limits = own.job.limits
    if limits.budget < math.inf:
        model.require(cost_of(own) <= limits.budget * BUDGET_ROUNDING + SLACK)
    if limits.deadline < math.inf:
        model.require(held_delivery_of(own) <= limits.deadline + SLACK)
    if limits.min_quality:
        model.require(quality_of(own) >= limits.min_quality - SLACK)


def _take_turns_on_a_machine(model: Model, jobs: Sequence[JobVariables]) -> list[Turn]:
    """Of two runs on one machine, one ends before the other starts, unless only one of them can happen."""
    takers, ends = defaultdict(list), {}
    for position, own in enumerate(jobs):
        for index, run in enumerate(own.job.flow.runs):
            ends[position, index] = own.end(index)
            for seat in (seat for seat in own.seats[index] if seat.machine >= 0):
                service = own.job.options[run.step][seat.option].service
                takers[service, seat.machine].append((position, index, seat.taken))
    turns: dict[tuple[int, int, int, int], Term] = {}
    for runs in takers.values():
        for (a, i, there), (b, j, other_there) in combinations(runs, 2):
            one, other = jobs[a], jobs[b]
            # Each big-M is the most by which the one run can end after the other starts.
            ahead, behind = one.latest_ends[i] - other.heads[j], other.latest_ends[j] - one.heads[i]
            if min(ahead, behind) <= 0 or (a == b and one.job.flow.relation(i, j) != "parallel"):
                continue
            if (a, i, b, j) not in turns:
                turns[a, i, b, j] = model.yes_no()
            first, apart = turns[a, i, b, j], 2 - there - other_there
            model.require(ends[a, i] <= other.starts[j] + ahead * (1 - first + apart))
            model.require(ends[b, j] <= one.starts[i] + behind * (first + apart))
    return [((a, i), (b, j), first) for (a, i, b, j), first in turns.items()]

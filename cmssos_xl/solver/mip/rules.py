"""The planning rules as constraints, one function a rule."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

import pulp

from ..book import Book
from ..goal import BUDGET_ROUNDING, SLACK
from ..timetable import Timetable
from ..unroll import OUTSIDE
from .figures import cost_of, delivery_of, quality_of
from .variables import Model, OrderVariables, Term

Turn = tuple[tuple[int, int], tuple[int, int], Term]
"""Two runs, each as order and run, and the variable that says the first goes first."""


def add_rules(model: Model, book: Book, orders: Sequence[OrderVariables]) -> list[Turn]:
    timetable = Timetable(book)
    for order in orders:
        _pick_one_offer(model, order)
        _keep_parallel_steps_apart(model, order)
        _ship_between_the_picked_sites(model, order)
        _pay_for_each_hub_used(model, order)
        _start_after_arrivals(model, order)
        _run_in_a_free_window(model, order, timetable)
        _keep_fixed_starts(model, order)
        _deliver_after_arrivals(model, order)
        _keep_the_limits(model, book, order)
    return _take_turns_on_a_service(model, orders)


def _pick_one_offer(model: Model, order: OrderVariables) -> None:
    """Each step goes to exactly one service, for all its runs."""
    for picks in order.picks:
        model.require(pulp.lpSum(picks) == 1)


def _keep_parallel_steps_apart(model: Model, order: OrderVariables) -> None:
    """Where the settings say so, steps in different parallel branches use different services."""
    for one, other in order.job.rivals:
        theirs = order.picks_by_service(other)
        for service, pick in order.picks_by_service(one).items():
            if service in theirs:
                model.require(pick + theirs[service] <= 1)


def _ship_between_the_picked_sites(model: Model, order: OrderVariables) -> None:
    """A shipment takes one route, from its sender's site to its receiver's."""
    for link, legs in zip(order.job.flow.links, order.legs, strict=True):
        for run, side in ((link.sender, "origin"), (link.receiver, "destination")):
            if run != OUTSIDE and legs:
                for site, picks in order.picks_by_site(run).items():
                    there = [leg.taken for leg in legs if getattr(leg, side) == site]
                    model.require(pulp.lpSum(there) == pulp.lpSum(picks))


def _pay_for_each_hub_used(model: Model, order: OrderVariables) -> None:
    """An order pays a hub's fee once if any of its shipments passes it."""
    for position, paid in enumerate(order.hubs):
        for legs in order.legs:
            if passing := [leg.taken for leg in legs if leg.route.tolls >> position & 1]:
                model.require(pulp.lpSum(passing) <= paid)


def _start_after_arrivals(model: Model, order: OrderVariables) -> None:
    """A run starts once all shipments to it have arrived."""
    for start, run in zip(order.starts, order.job.flow.runs, strict=True):
        for link in run.inbound:
            model.require(start >= order.arrival(link))


def _run_in_a_free_window(model: Model, order: OrderVariables, timetable: Timetable) -> None:
    """A run lies wholly in one gap between its service's busy periods."""
    for index, (start, run) in enumerate(zip(order.starts, order.job.flow.runs, strict=True)):
        windows = order.windows(timetable, index)
        for option, pick in enumerate(order.picks[run.step]):
            own = [(window.taken, 1.0) for window in windows if window.option == option]
            if len(own) != 1:
                model.require(model.total(own) == pick)
        model.require(start >= model.total([(window.taken, window.earliest) for window in windows]))
        model.require(start <= model.total([(window.taken, window.latest) for window in windows]))


def _keep_fixed_starts(model: Model, order: OrderVariables) -> None:
    """A run with a Start in Rules starts then."""
    for run, start in order.job.pins.items():
        model.require(order.starts[run] == start)


def _deliver_after_arrivals(model: Model, order: OrderVariables) -> None:
    """A parallel group delivers with its latest member, and a choice at its members' weighted mean."""
    for delivery, gate in zip(order.gates, order.job.flow.gates, strict=True):
        inputs = [(order.arrival(link), share) for link, share in gate.links]
        inputs += [(order.gates[earlier], share) for earlier, share in gate.gates]
        for time in [model.total(inputs)] if gate.is_mean else [time for time, _ in inputs]:
            model.require(delivery >= time)


def _keep_the_limits(model: Model, book: Book, order: OrderVariables) -> None:
    """Budget, Deadline and Min quality are hard limits."""
    limits = order.job.order
    if limits.budget is not None:
        model.require(cost_of(book, order) <= limits.budget * BUDGET_ROUNDING + SLACK)
    if limits.deadline is not None:
        model.require(delivery_of(order, worst_case=book.by_worst_case) <= limits.deadline + SLACK)
    if limits.min_quality is not None:
        model.require(quality_of(order) >= limits.min_quality - SLACK)


def _take_turns_on_a_service(model: Model, orders: Sequence[OrderVariables]) -> list[Turn]:
    """Of two runs on one service, one ends before the other starts, unless only one of them can happen."""
    takers = defaultdict(list)
    for position, order in enumerate(orders):
        for index, run in enumerate(order.job.flow.runs):
            for service, pick in order.picks_by_service(run.step).items():
                takers[service].append((position, index, pick))
    turns: dict[tuple[int, int, int, int], Term] = {}
    for runs in takers.values():
        for (a, i, pick), (b, j, other_pick) in combinations(runs, 2):
            one, other = orders[a], orders[b]
            if a == b and not (one.job.may_share and one.job.flow.relation(i, j) == "parallel"):
                continue
            # Each big-M is the most by which the one run can end after the other starts.
            ahead, behind = one.latest_ends[i] - other.heads[j], other.latest_ends[j] - one.heads[i]
            if min(ahead, behind) <= 0:
                continue
            if (a, i, b, j) not in turns:
                turns[a, i, b, j] = model.yes_no()
            first, apart = turns[a, i, b, j], 2 - pick - other_pick
            model.require(one.ends[i] <= other.starts[j] + ahead * (1 - first + apart))
            model.require(other.ends[j] <= one.starts[i] + behind * (first + apart))
    return [((a, i), (b, j), first) for (a, i, b, j), first in turns.items()]

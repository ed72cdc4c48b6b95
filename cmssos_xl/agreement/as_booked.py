"""Works out what has happened by a given day, if all that is not reported went as booked."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from ..model import either, freight
from ..model.history import ChoiceName, RunName
from ..model.orders import Order
from ..model.outline import Outline, outline
from ..model.problem import Problem
from ..model.settings import TOLERANCE
from .journeys import journeys_between


class Report(NamedTuple):
    """What to fill in for one run. None is for a cell that stays as it is."""

    order: Order
    run: RunName
    started: float | None
    finished: float | None


@dataclass
class CatchUp:
    """The reports that follow from the bookings, and what only the planner can say."""

    reports: list[Report] = field(default_factory=list)
    held_up: list[tuple[Order, RunName]] = field(default_factory=list)
    """Runs that were to start by now, but whose parts or materials cannot have been there."""
    open_choices: list[tuple[Order, ChoiceName]] = field(default_factory=list)
    interrupted: list[tuple[Order, RunName]] = field(default_factory=list)
    """Runs that would have gone on while their service was busy."""


def catch_up(problem: Problem, until: float) -> CatchUp:
    """Work out the runs that went as booked: forward from what is reported, and across the orders by booked start."""
    found = CatchUp()
    queue = []
    finishes: dict[str, dict[RunName, float]] = {}
    for position, order in enumerate(map(either.as_booked, problem.orders)):
        shape = outline(order.product.top, order.history.outcomes)
        ready = finishes[order.name] = {}
        turns: dict[RunName | None, float] = {}
        for number, run in enumerate(shape.runs):
            booking = order.history.bookings.get(run)
            fact = order.history.facts.get(run)
            known_start = fact.start if fact else booking.agreed_start if booking else -math.inf
            turns[run] = max([known_start, *(turns.get(sender, -math.inf) for sender in shape.senders[run])])
            queue.append(((turns[run], position, number), order, shape, ready, run))
    ends: dict[str, list[float]] = defaultdict(list)
    stock = _Stock(problem)
    for _, order, shape, ready, run in sorted(queue, key=lambda item: item[0]):
        booking = order.history.bookings.get(run)
        fact = order.history.facts.get(run)
        if booking is None:
            continue
        terms = problem.terms(order, run, booking.service)
        hours = problem.services[booking.service].hours
        if fact:
            start = fact.start
            end = fact.end
            finished = fact.ready
            if fact.open_days:  # Its end has been pushed on to Today, for want of a report.
                finished = fact.start + fact.open_days
                end = min(end, problem.network.before(finished, terms.lead_days if terms else 0.0))
        elif booking.start and booking.agreed_start < until - TOLERANCE and (terms or booking.days is not None):
            if choice := next((b[:2] for b in shape.runs[run] if b.probability not in (None, 1.0)), None):
                is_reached = all(sender is None or sender in ready for sender in shape.senders[run])
                if is_reached and (order, choice) not in found.open_choices:
                    found.open_choices.append((order, choice))
                continue
            start = max(booking.agreed_start, _arrival(problem, order, shape, ready, run))
            for lot in (lot for lot in problem.orders if lot.part_of == order.name and run in lot.feeds):
                lots_shape = outline(either.as_booked(lot).product.top, lot.history.outcomes)
                start = max(start, _arrival(problem, lot, lots_shape, finishes[lot.name], None))
            days = terms.days if terms and booking.days is None else booking.days or 0.0
            if days:
                start = hours.next_open(start)
            if start > booking.start[1] + TOLERANCE or not stock.take(order, run, start, until):
                found.held_up.append((order, run))
                continue
            # Runs that are booked for the same day, without a clock time, take turns.
            machines = problem.services[booking.service].machines
            taken = sorted(ends[booking.service], reverse=True)
            is_in_a_load = run in order.history.loads and order.history.loads[run].size > 1
            if (
                not is_in_a_load
                and len(taken) >= machines
                and taken[int(machines) - 1] <= booking.start[1] - problem.minute
            ):
                start = max(start, taken[int(machines) - 1])
            if start >= until - TOLERANCE:
                continue
            if booking.days != 0 and _meets_a_busy_period(problem, order, run, start, start):
                found.interrupted.append((order, run))
                continue
            end = hours.after(start, days)
            finished = problem.network.after(end, terms.lead_days if terms else 0.0)
        else:
            continue
        ends[booking.service].append(end)
        is_open = booking.finished is None and not (fact and fact.done)
        if finished <= until + TOLERANCE and is_open and _meets_a_busy_period(problem, order, run, start, end):
            found.interrupted.append((order, run))
        elif finished <= until + TOLERANCE:
            ready[run] = finished
        started = start if booking.started is None else None
        finish = ready.get(run) if booking.finished is None else None
        if started is not None or finish is not None:
            found.reports.append(Report(order, run, started, finish))
    return found


class _Stock:
    """What the runs that are assumed to have started leave of each material."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._taken = Counter[str]()

    def take(self, order: Order, run: RunName, start: float, until: float) -> bool:
        """Take a run's materials if it starts by then, unless they cannot have been there."""
        problem = self._problem
        takes = [take for take in problem.takes(order, run[0]) if take[0] in problem.supplies and start < until]
        for name, quantity in takes:
            material = problem.materials[name]
            later = (
                p.quantity
                for p in material.purchases
                if max(start + TOLERANCE, material.counted) < p.arrives <= problem.today + TOLERANCE
            )
            there = problem.supplies[name].on_hand - math.fsum(later) - self._taken[name]
            if start >= material.counted - TOLERANCE and there < quantity - TOLERANCE:
                return False
        self._taken.update({name: need for name, need in takes if start >= problem.materials[name].counted - TOLERANCE})
        return True


def _meets_a_busy_period(problem: Problem, order: Order, run: RunName, start: float, end: float) -> bool:
    """Say whether all of a run's service, or all of one of its With, was busy at its start or until its end."""
    held = problem.held_by(order, run[0], order.history.bookings[run].service)
    periods = [period for name in held for period in problem.busy(name)]
    slack = problem.minute + TOLERANCE
    if start == end:
        return any(first <= start + TOLERANCE and start < last - slack for first, last in periods)
    return any(min(end, last) - max(start, first) > slack for first, last in periods)


def _arrival(problem: Problem, order: Order, shape: Outline, ready: dict[RunName, float], run: RunName | None) -> float:
    """Return when the last of the run's parts reached its booked place; infinite if some are not ready."""
    bookings = order.history.bookings
    latest = -math.inf
    for sender in shape.senders[run]:
        if sender and sender not in ready:
            return math.inf
        sites = (problem.services[bookings[end].service].location if end else None for end in (sender, run))
        place, booked = freight.ends_of(order, *sites)
        there = ready[sender] if sender else order.supplied_from
        for journey in journeys_between(problem, order, (sender, run), place, booked):
            there = freight.recorded_trip(problem, journey, there, freight.kg_of(order, (sender, run))).arrive
        latest = max(latest, there)
    return latest

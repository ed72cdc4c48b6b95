"""Carries a plan out as a foreman would, in all replays at once.

No run starts before its planned time. A service and a crew take their runs as they become ready, each on any machine
that is free. Loads and the sequence on a machine that keeps its setup stay, and so does who gets a material. The runs
are played in their planned order, so one that is overtaken by a later one learns of that only in the next round.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..model.checker import remade_parts
from ..model.freight import tariff_for
from ..model.hours import merged
from ..model.network import Tariff
from ..model.plan import CheckedOrder, Run, Shipment
from ..model.problem import Problem
from ..model.settings import TOLERANCE
from ..model.vans import van_of
from ..solver.core.time import Times, after, calendar_of, next_open, worked_by
from .moments import ReplayMoment, draws, nth_latest, traced

MOST_ROUNDS = 3
Queue = tuple[str, int]
"""A service and 0 for all its machines together, or a service and one machine that keeps its setup."""


class Played(NamedTuple):
    """How a run or a load went."""

    ready: Times
    """When it could have started, but for the others."""
    end: ReplayMoment
    last_end: float


class Foreman:
    def __init__(
        self,
        problem: Problem,
        orders: Sequence[CheckedOrder],
        count: int,
        only: Collection[str] = (),
        punctual: Run | None = None,
    ) -> None:
        """With `only`, just the runs are played that can delay these orders. `punctual` does not overrun."""
        self.problem = problem
        self.count = count
        self._punctual = punctual
        self._orders = {order.name: order for order in orders}
        self._network = calendar_of(problem.network)
        self._awaited: dict[Run, list[Shipment]] = defaultdict(list)
        remade = remade_parts(orders)
        for shipment in (shipment for order in orders for shipment in order.shipments):
            if run := shipment.receiver:
                self._awaited[run].append(shipment)
        for run in (run for run in list(self._awaited) if (run.order, run.name) in remade):
            self._awaited[run] += (s for s in remade[run.order, run.name].shipments if not s.receiver)
        self.runs = sorted(self._awaited, key=lambda run: (not run.started, run.start, run.end))
        self.numbers = {run: number for number, run in enumerate(self.runs)}
        can_slip = any(problem.overrun(run.service) for run in self.runs)
        self._loads = self._in_turn(only) if can_slip else []
        self._queues: dict[Queue, list[int]] = defaultdict(list)
        for turn, load in enumerate(self._loads):
            for queue in self._queues_of(load):
                self._queues[queue].append(turn)
        self._played: dict[int, Played] = {}
        self._ready: dict[Run, ReplayMoment] = {}
        for _ in range(MOST_ROUNDS):
            self._was_overtaken = False
            self._extra_kg: dict[tuple[Tariff, float], Times] = defaultdict(float)
            for turn in range(len(self._loads)):
                self._play(turn)
            if not self._was_overtaken:
                break

    def arrival(self, shipment: Shipment) -> ReplayMoment:
        """Return when a shipment arrives. It leaves no sooner than planned."""
        sender = shipment.sender
        if sender is None or sender not in self._ready:
            return ReplayMoment(shipment.arrive).only_if(self._happens(sender) if sender else True)
        ready = self._ready[sender]
        if np.max(ready.time) <= shipment.depart + TOLERANCE:
            return ReplayMoment(shipment.arrive).only_if(self._happens(sender))
        leaves = np.maximum(ready.time, shipment.depart)
        row = shipment.carrier and tariff_for(self.problem, shipment.carrier, *shipment.trips[-1][:2], shipment.kg)
        if row:
            leaves = next_open(calendar_of(row.leaves), leaves)
            leaves = self._with_room(row, shipment, leaves) if row.is_shared else leaves
        days = self.problem.network.between(shipment.depart, shipment.arrive)
        arrives = after(self._network, leaves, days if days > TOLERANCE else 0.0)
        return ready._replace(time=np.where(np.isinf(ready.time), -math.inf, arrives)[()])

    def _in_turn(self, only: Collection[str]) -> list[list[Run]]:
        """Return the loads that are not over. Rounding can put a run of no days before the one that ships to it."""
        members: dict[object, list[Run]] = defaultdict(list)
        for run in self.runs:
            if run.state != "done":
                members[run.load or run].append(run)
        found: dict[object, list[Run]] = {}
        for key in members:
            waiting = [key]
            while waiting:
                senders = (s.sender for run in members[waiting[-1]] for s in self._awaited[run] if s.sender)
                missing = {s.load or s for s in senders if s.state != "done"}.difference(found, waiting)
                if missing:
                    waiting += sorted(missing, key=lambda other: self.numbers[members[other][0]])
                else:
                    first = waiting.pop()
                    found[first] = members[first]
        if not only:
            return list(found.values())
        needed: set[Run | None] = set()
        queues: set[Queue] = set()
        loads = []
        for load in reversed(found.values()):
            if any(run in needed or run.order in only for run in load) or not queues.isdisjoint(self._queues_of(load)):
                needed.update(shipment.sender for run in load for shipment in self._awaited[run])
                queues.update(self._queues_of(load))
                loads.append(load)
        return loads[::-1]

    def _queues_of(self, load: list[Run]) -> set[Queue]:
        first = load[0]
        services = self.problem.services
        queues = {(name, 0) for run in load for name in (run.service, *run.needs) if services[name].machines < math.inf}
        return queues | {(first.service, first.machine)} if services[first.service].keeps_setup else queues

    def _play(self, turn: int) -> None:
        load = self._loads[turn]
        first = load[0]
        begins = ReplayMoment(first.start)
        for shipment in (shipment for run in load if not run.started for shipment in self._awaited[run]):
            begins = begins.or_later(self.arrival(shipment))
        ready = -math.inf if first.started else begins.time
        for queue in () if first.started else self._queues_of(load):
            begins = begins.or_later(self._free(queue, turn, ready))
        factor = self._stretch(first)
        end = self._end(first, begins.time, self._agreed_days(first) * factor)
        happens = self._happens(first)
        for run in load:
            lead = self.problem.network.between(run.end, run.ready)
            out = after(self._network, end, lead * factor) if lead else end
            if run.started:
                out = np.maximum(out, run.ready)
            overran = traced(out) - traced(begins.time) - (run.ready - run.start)
            is_worse = overran > begins.delay + TOLERANCE
            blame = np.where(is_worse, self.numbers[run], begins.culprit), np.maximum(overran, begins.delay)
            self._ready[run] = ReplayMoment(out, *blame).only_if(happens)
        self._played[turn] = Played(ready, ReplayMoment(end, *blame).only_if(happens), float(np.max(end)))

    def _free(self, queue: Queue, turn: int, ready: Times) -> ReplayMoment:
        """Return when the runs that are ready before this one leave it a machine."""
        service, machine = queue
        run = self._loads[turn][0]
        soonest, latest = np.min(ready), np.max(ready)
        ahead: list[Any] = []
        for other in self._queues[queue]:
            played = self._played.get(other)
            if other > turn and (machine or self._loads[other][0].start >= latest):
                break
            if other == turn or played is None or (played.last_end <= soonest + TOLERANCE and not machine):
                continue
            if machine:
                ahead = [*ahead[-1:], played.end]
            else:
                is_ahead = played.ready <= ready + TOLERANCE if other < turn else played.ready < ready - TOLERANCE
                self._was_overtaken |= other < turn and not np.all(is_ahead)
                ahead.append(played.end.only_if(is_ahead))
        if machine:
            free = nth_latest(ahead, 1, self.count)
            hours = calendar_of(self.problem.services[service].hours)
            return free._replace(time=after(hours, np.maximum(free.time, run.prepares), run.changeover))
        for start, end, machines in self.problem.absences(service):
            if end > soonest and start <= latest:
                ahead += [ReplayMoment(end).only_if(start <= ready)] * machines
        return nth_latest(ahead, int(self.problem.services[service].machines), self.count)

    def _with_room(self, van: Tariff, shipment: Shipment, leaves: Times) -> Times:
        """Return the departures, each moved on to the next van where the one that it would take is full."""
        departure = shipment.depart
        while departure < np.max(leaves) - TOLERANCE:
            departure = float(next_open(calendar_of(van.leaves), departure + 1e-4))
            trip = van, round(departure, 4)
            takes_it = abs(leaves - departure) < 1e-4
            is_full = self._planned_kg.get(trip, 0.0) + self._extra_kg[trip] + shipment.kg > van.up_to_kg + TOLERANCE
            self._extra_kg[trip] = self._extra_kg[trip] + shipment.kg * np.logical_and(
                takes_it, np.logical_not(is_full)
            )
            following = next_open(calendar_of(van.leaves), departure + 1e-4)
            leaves = np.where(np.logical_and(takes_it, is_full), following, leaves)[()]
        return leaves

    @cached_property
    def _planned_kg(self) -> dict[tuple[Tariff | None, float], float]:
        found: dict[tuple[Tariff | None, float], float] = defaultdict(float)
        for shipment in (s for order in self._orders.values() for s in order.shipments if s.van_trip):
            found[van_of(self.problem, shipment), round(shipment.depart, 4)] += shipment.kg
        return found

    def _agreed_days(self, run: Run) -> float:
        """Return a run's length as agreed. `run.days` is more if it is overdue, since its end is then put at Today."""
        open_days = run.started and self._orders[run.order].order.history.facts[run.name].open_days
        if not open_days:
            return run.days
        network = self.problem.network
        end = network.before(run.start + open_days, network.between(run.end, run.ready))
        return self.problem.days_worked(run.service, run.start, end)

    def _stretch(self, run: Run) -> Times:
        """Return the factor on a run's days and its Lead days. The overrun is triangular, from its mode at 0."""
        most = self.problem.overrun(run.service)
        lead = self.problem.network.between(run.end, run.ready)
        agreed = self._agreed_days(run) + lead
        is_forecast = run.started and not self._orders[run.order].order.history.facts[run.name].open_days
        # A run under way has already overrun by this much if it is not finished.
        so_far = (run.days + lead) / agreed - 1 if agreed else math.inf
        if is_forecast or run is self._punctual or so_far >= most - 1e-12:
            return run.days / self._agreed_days(run) if self._agreed_days(run) else 1.0
        return (1 + most) - (most - so_far) * np.sqrt(draws(self.count, self.numbers[run]))

    def _end(self, run: Run, start: Times, length: Times) -> Times:
        """Return the end, with a pause for each busy period that the run meets after its planned end."""
        calendar = calendar_of(self.problem.services[run.service].hours)
        begun = worked_by(calendar, start)
        end = begun + length
        for period in merged(period for name in (run.service, *run.needs) for period in self.problem.busy(name)):
            if period[0] >= run.end - TOLERANCE:
                begins, ends = (worked_by(calendar, time) for time in period)
                if begins >= np.max(end) - TOLERANCE:
                    break
                end = end + (end > begins + TOLERANCE) * (ends - np.clip(begun, begins, ends))
        return end if calendar is None else after(calendar, start, end - begun)

    def _happens(self, run: Run) -> Times:
        happens: Times = True
        runs = self._orders[run.order].runs
        for branch in (branch for branch in run.branches if branch.probability not in (None, 1.0)):
            inside = [(other, b) for other in runs for b in other.branches if b[:2] == branch[:2]]
            members = {b.member: b.probability or 0.0 for _, b in inside}
            shares = draws(self.count, self.numbers[inside[0][0]], run.branches.index(branch) + 1)
            drawn = np.searchsorted(np.cumsum(list(members.values()))[:-1], shares)
            happens = happens & (drawn == list(members).index(branch.member))
        return happens

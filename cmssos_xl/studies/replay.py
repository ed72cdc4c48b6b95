"""Replays a plan many times with overruns and choices, to see how sure each delivery is.

All replays advance together, one run at a time, as arrays. A time that is the same in all of them stays a number.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ..model.freight import tariff_for
from ..model.outcome import Culprit, Promise
from ..model.outline import Branch
from ..model.plan import CheckedOrder, Run, Shipment
from ..model.problem import Problem
from ..model.settings import TOLERANCE
from ..results.loads import merged
from ..solver.core.time import Calendar, Times, after, calendar_of, next_open, worked_by

REPLAYS, LARGE_PLAN_RUNS, HUGE_PLAN_RUNS = 32_768, 1500, 5000
"""They are halved at each size. With the fewest, a chance is off by under 0.6 points at one standard deviation."""
TRACED = 1024
"""In so many of the replays, each delay is traced to the run that added most to it."""
QUANTILES, MOST_CULPRITS, SHUFFLES, SEED = 41, 3, 16, 2018


class _Moment(NamedTuple):
    """When something happens, and what delayed it most."""

    time: Times
    culprit: Times = -1
    delay: Times = 0.0

    def or_later(self, other: "_Moment") -> "_Moment":
        if np.ndim(other.time) == 0 and np.ndim(self.time) == 0:
            return other if other.time > self.time else self
        if np.ndim(self.time) == 0 and other.time.max() <= self.time:
            return self
        later = _traced(other.time) > _traced(self.time)
        blame = np.where(later, other.culprit, self.culprit), np.where(later, other.delay, self.delay)
        return _Moment(np.maximum(self.time, other.time), *blame)

    def only_if(self, happens: Times) -> "_Moment":
        if happens is True:
            return self
        return self._replace(time=np.where(happens, self.time, -math.inf))


def replay(problem: Problem, orders: Sequence[CheckedOrder], only: Collection[str] = ()) -> dict[str, Promise]:
    """Return each order's promise.

    With `only`, just these orders', for which only the runs that can delay them are played.
    """
    runs = sorted(
        (run for order in orders for run in order.runs), key=lambda run: (not run.started, run.start, run.end)
    )
    inbound: dict[Run | str, list[Shipment]] = defaultdict(list)
    for shipment in (shipment for order in orders for shipment in order.shipments):
        inbound[shipment.receiver or shipment.order].append(shipment)
    runs = _senders_first(runs, inbound)
    if only:
        runs = _that_can_delay(problem, runs, inbound, only)
    count = REPLAYS // (4 if len(runs) >= HUGE_PLAN_RUNS else 2 if len(runs) >= LARGE_PLAN_RUNS or only else 1)
    unsent = Counter(shipment.sender for shipments in inbound.values() for shipment in shipments)
    play = _Play(problem, {order.name: order for order in orders}, runs, inbound, count, unsent)
    promises = {}
    left = Counter(run.order for run in runs)
    for number, run in enumerate(runs):
        play.perform(number, run)
        left[run.order] -= 1
        if not left[run.order]:
            if not only or run.order in only:
                promises[run.order] = play.promise(run.order)
            play.forget(run.order)
    return promises


@dataclass
class _Play:
    """All replays of one plan. It holds arrays only for the machines, and for the parts that are on their way."""

    problem: Problem
    orders: dict[str, CheckedOrder]
    runs: list[Run]
    inbound: dict[Run | str, list[Shipment]]
    count: int
    unsent: Counter[Run | None]
    """How many of each run's shipments have yet to reach their receiver."""
    rng: np.random.Generator = field(default_factory=lambda: np.random.default_rng(SEED))
    ready: dict[Run, _Moment] = field(default_factory=dict)
    free: dict[tuple[str, int], _Moment] = field(default_factory=dict)
    draws: dict[str, dict[tuple[str, int], dict[str, np.ndarray]]] = field(default_factory=lambda: defaultdict(dict))
    """By order and choice: in which replays each member happens."""

    def perform(self, number: int, run: Run) -> None:
        machine = (run.service, run.machine)
        happens = self._happens(run)
        queues = self.problem.services[run.service].machines < math.inf
        begins = _Moment(run.start)
        if not run.started:
            for moment in [*map(self._arrival, self.inbound[run]), self.free.get(machine, begins)]:
                begins = begins.or_later(moment)
        for sender in (shipment.sender for shipment in self.inbound[run] if shipment.sender):
            self.unsent[sender] -= 1
            if not self.unsent[sender]:
                self.ready.pop(sender, None)
        length, lead = self._stretched(run)
        end = self._end(run, begins.time, length)
        ready = after(self._network, end, lead)
        overran = _traced(ready) - _traced(begins.time) - (run.ready - run.start)
        is_worse = overran > begins.delay + TOLERANCE
        blame = np.where(is_worse, number, begins.culprit), np.maximum(overran, begins.delay)
        self.ready[run] = _Moment(ready, *blame).only_if(happens)
        if queues:
            left = _Moment(end, *blame).only_if(happens)
            overlaps = machine in self.free and (happens is not True or run.started)
            if overlaps:
                self.free[machine] = self.free[machine].or_later(left)
            else:
                self.free[machine] = left

    def promise(self, name: str) -> Promise:
        order = self.orders[name]
        delivery = _Moment(-math.inf)
        for shipment in self.inbound[name]:
            arrival = self._arrival(shipment)
            if shipment.sender and shipment.chance < 1:
                # With no overrun to blame, it is the alternative itself that is slow.
                if shipment.arrive > (order.order.wanted or math.inf):
                    number = self.runs.index(shipment.sender)
                else:
                    number = -1
                arrival = arrival._replace(culprit=np.where(arrival.culprit < 0, number, arrival.culprit))
            delivery = delivery.or_later(arrival)
        promised = order.order.wanted
        times = np.sort(np.atleast_1d(delivery.time))
        safe = float(times[min(len(times), math.ceil(self.problem.settings.confidence * len(times))) - 1])
        on_time = None
        if promised is not None:
            on_time = float(np.searchsorted(times, promised + TOLERANCE) / len(times))
        if order.is_late and not order.days_late:
            on_time = 0.0  # Late by the clock alone, as on the Saturday after its Friday.
        if times[-1] - times[0] < TOLERANCE:
            return Promise(on_time, safe)
        quantiles = times[np.linspace(0, len(times) - 1, QUANTILES).astype(int)]
        late = _traced(delivery.time) > (math.inf if promised is None else promised + TOLERANCE)
        counts = Counter(np.broadcast_to(delivery.culprit, TRACED)[late].tolist())
        blamed = [(self.runs[number], count) for number, count in counts.most_common() if number >= 0][:MOST_CULPRITS]
        culprits = tuple(Culprit(run.order, run.name, count / int(late.sum())) for run, count in blamed)
        return Promise(on_time, safe, tuple(quantiles.tolist()), culprits)

    def forget(self, name: str) -> None:
        self.draws.pop(name, None)
        for run in self.orders[name].runs:
            self.ready.pop(run, None)

    def _arrival(self, shipment: Shipment) -> _Moment:
        sender = shipment.sender
        if sender is None:
            return _Moment(shipment.arrive)
        if sender.started and not self._open_days(sender):
            return _Moment(shipment.arrive).only_if(self._happens(sender))
        ready = self.ready[sender]
        network = self._network
        if network is None:
            return ready._replace(time=ready.time + (shipment.arrive - sender.ready))
        leaves = np.maximum(ready.time, sender.ready)
        if shipment.carrier:
            tariff = tariff_for(self.problem, shipment.carrier, *shipment.trips[-1][:2], shipment.kg)
            if tariff:
                leaves = next_open(calendar_of(tariff.leaves), leaves)
        days = self.problem.network.between(shipment.depart, shipment.arrive)
        arrives = after(network, np.maximum(leaves, shipment.depart), days if days > TOLERANCE else 0.0)
        return ready._replace(time=np.where(np.isinf(ready.time), -math.inf, arrives)[()])

    @property
    def _network(self) -> Calendar | None:
        return calendar_of(self.problem.network)

    def _open_days(self, run: Run) -> float:
        return self.orders[run.order].order.history.facts[run.name].open_days

    def _stretched(self, run: Run) -> tuple[Times, Times]:
        """Return a run's days on the machine and its Lead days, in each replay."""
        most = self.problem.overrun(run.service)
        network = self.problem.network
        length = run.days
        lead = network.between(run.end, run.ready)
        whole = length + lead
        if run.started:
            due_out = run.start + self._open_days(run)
            whole = (
                self._open_days(run)
                and self.problem.days_worked(run.service, run.start, network.before(due_out, lead)) + lead
            )
        # A run under way has already overrun by this much if it is not finished.
        so_far = math.inf
        if whole:
            so_far = (length + lead) / whole - 1
        if so_far >= most - 1e-12:
            return length, lead
        factor = (1 + most) - (most - so_far) * self._shuffled(_roots)
        return (whole - lead) * factor, lead * factor if lead else 0.0

    def _end(self, run: Run, start: Times, length: Times) -> Times:
        """Return the end, once the run has waited out the busy periods that it meets. A fact has met none so far."""
        calendar = calendar_of(self.problem.services[run.service].hours)
        begun = worked_by(calendar, start)
        end = begun + length
        for period in merged(self.problem.busy(run.service)):
            if period[0] >= run.end - TOLERANCE:
                begins, ends = (worked_by(calendar, time) for time in period)
                if begins >= np.max(end) - TOLERANCE:
                    break
                end = end + (end > begins + TOLERANCE) * (ends - np.clip(begun, begins, ends))
        if calendar is None:
            return end
        return after(calendar, start, end - begun)

    def _happens(self, run: Run) -> Times:
        happens: Times = True
        for branch in run.branches:
            if branch.probability not in (None, 1.0):
                happens = happens & self._members(run.order, branch)[branch.member]
        return happens

    def _members(self, order: str, branch: Branch) -> dict[str, np.ndarray]:
        choice = branch.group, branch.number
        if choice not in self.draws[order]:
            members = {
                b.member: b.probability or 0.0 for r in self.orders[order].runs for b in r.branches if b[:2] == choice
            }
            drawn = np.searchsorted(np.cumsum(list(members.values()))[:-1], self._shuffled(_shares))
            self.draws[order][choice] = {member: drawn == index for index, member in enumerate(members)}
        return self.draws[order][choice]

    def _shuffled(self, tables: Any) -> np.ndarray:
        """Return evenly spread draws in an order of their own.

        Cutting a shuffled deck is much quicker than shuffling.
        """
        deck, cut = self.rng.integers((SHUFFLES, self.count))
        return tables(self.count)[deck, cut : cut + self.count]


@cache
def _shares(count: int) -> np.ndarray:
    decks = np.tile((np.arange(count) + 0.5) / count, (SHUFFLES, 1))
    return np.tile(np.random.default_rng(SEED).permuted(decks, axis=1), 2)


@cache
def _roots(count: int) -> np.ndarray:
    """One minus such a root is triangular, from its mode at 0 to 1."""
    return np.sqrt(_shares(count))


def _traced(times: Times) -> Times:
    if np.ndim(times):
        return times[:TRACED]
    return times


def _senders_first(runs: list[Run], inbound: dict[Run | str, list[Shipment]]) -> list[Run]:
    """Rounding can put a run of no days a hair before the one that ships to it."""
    found: dict[Run, None] = {}
    for run in runs:
        waiting = [run]
        while waiting:
            missing = [s.sender for s in inbound[waiting[-1]] if s.sender and s.sender not in found]
            if missing:
                waiting += missing
            else:
                found[waiting.pop()] = None
    return list(found)


def _that_can_delay(
    problem: Problem, runs: list[Run], inbound: dict[Run | str, list[Shipment]], orders: Collection[str]
) -> list[Run]:
    needed = {run for run in runs if run.order in orders}
    machines = set()
    for run in reversed(runs):
        if run in needed or ((run.service, run.machine) in machines and run.end > problem.today - TOLERANCE):
            needed |= {run, *(shipment.sender for shipment in inbound[run] if shipment.sender and not run.started)}
            if problem.services[run.service].machines < math.inf:
                machines.add((run.service, run.machine))
    return [run for run in runs if run in needed]

"""An instance as trees of nodes on a grid of time, so that one pass finds each job's best plan.

A node is a run, an end of a link that lies outside, or a ghost. Where a link would close a circle, it ships to a ghost
of its receiver instead. Ties then ask that the two agree, and that the runs of one step pick alike.
For a bound all times are rounded down, and a node's last slot stands for every later time, so each real plan fits in.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...core.goal import SLACK, Weights
from ...core.instance import Instance, Job, Link, Option
from ...core.routes import NO_WAY
from ...core.time import Times, after, last_moment
from ...core.timetable import Timetable, Window
from ...core.unroll import OUTSIDE

NONE = -1
NUDGE = 1.37e-4
"""Of a slot. It keeps round times off the edge between two slots."""
ALWAYS = [(-math.inf, math.inf)]


class Grid(NamedTuple):
    """Slots of time."""

    days: float
    """The length of one."""
    width: int
    """How many each node has."""
    zero: float
    round_up: float = 0.0
    """What is added to a duration, in slots, before it is rounded down. A bound needs 0."""

    def slot(self, time: float) -> float:
        """Return the slot of a time, rounded down."""
        return math.floor((time - self.zero) / self.days + NUDGE) if math.isfinite(time) else time

    def slots(self, times: np.ndarray) -> np.ndarray:
        """Return the same for an array of times that were worked out from `starts`."""
        return np.floor((times - self.zero) / self.days + NUDGE + 1e-9).astype(np.int32)

    def starts(self, first_slot: int, count: int | None = None) -> np.ndarray:
        """Return the earliest time that falls into each of a node's slots."""
        return self.zero + (first_slot + np.arange(count or self.width) - NUDGE) * self.days

    def length(self, days: Times) -> Times:
        """Return a duration, or an array of them, in slots."""
        return np.floor(days / self.days + self.round_up + 1e-9)


@dataclass(slots=True)
class Node:
    """Its options are the modes from `mode0` to before `mode1`."""

    first_slot: int
    mode0: int
    mode1: int
    rate: float = 0.0
    """What each slot of delay costs."""
    due: float = math.inf
    late_rate: float = 0.0
    parent: int = NONE
    link: int = NONE
    """The one to its parent."""
    sends: int = 0
    """Whether it is that link's sender."""


@dataclass(slots=True)
class Mode:
    """An option of a node. It may start in the windows from `window0` to before `window1`."""

    value: float
    service: int
    slots: int
    share: float
    """Of the machine. Members of one choice may use it together."""
    window0: int
    window1: int


@dataclass(slots=True)
class Tie:
    """A ghost or a later run, and the node that it should agree with."""

    copy_node: int
    original: int
    is_timed: int
    rate: float
    """A first guess of what a slot by which the ghost is later should cost."""


ARC = np.dtype([("here", "i2"), ("there", "i2"), ("slots", "i4"), ("route", "i4"), ("value", "f8"), ("tolls", "i8")])
"""A route of a link between two modes, and the slots from the sender's start to the receiver's."""


@dataclass
class Forest:
    """Every job's trees."""

    instance: Instance
    weights: Weights
    """One order's."""
    grid: Grid
    nodes: list[Node] = field(default_factory=list)
    modes: list[Mode] = field(default_factory=list)
    windows: list[tuple[int, int]] = field(default_factory=list)
    arcs: list[np.ndarray] = field(default_factory=list)
    """By link."""
    ties: list[Tie] = field(default_factory=list)
    leaves_first: list[int] = field(default_factory=list)
    job_ends: list[int] = field(default_factory=lambda: [0])
    """In the nodes."""
    runs: list[list[int]] = field(default_factory=list)
    customers: list[list[int]] = field(default_factory=list)
    """By job: the nodes of its runs, and those at which its outbound links end."""
    services: dict[str, int] = field(default_factory=dict)
    constants: list[float] = field(default_factory=list)
    """By job: what it adds to the goal, whatever is picked."""
    arrivals: list[np.ndarray] = field(default_factory=list)
    ends: dict[int, np.ndarray] = field(default_factory=dict)
    """These two are as in the kernel's trees, by link and by mode."""

    def add(self, job: Job, timetable: Timetable) -> None:
        """Lay out the job as a tree."""
        weights = self.weights
        first_link = len(self.arcs)
        zero = self.grid.zero - NUDGE * self.grid.days - (0.0 if self.instance.by_latest else job.release)
        self.constants.append(weights.of((job.past_cost, zero, job.past_quality)))
        self.arcs += [self._arcs(job, link) for link in range(len(job.links))]
        shares = _shares_of_delivery(job)
        runs = list[int]()
        senders = list[int]()

        def first_arrival(link: int) -> float:
            shipment = job.links[link]
            is_outside = shipment.sender == OUTSIDE
            senders.append(
                self._add_plain(self.grid.slot(shipment.departs), 1) if is_outside else runs[shipment.sender]
            )
            arcs = self.arcs[first_link + link]
            first_slot = self.nodes[senders[-1]].first_slot
            if self.instance.network is None:
                return first_slot + int(arcs["slots"].min())
            self.arrivals.append(self._arrival_slots(job, shipment, arcs, first_slot))
            return int(self.arrivals[-1][:, 0].min())

        for index, run in enumerate(job.flow.runs):
            runs.append(self._add_run(job, index, max(map(first_arrival, run.inbound)), timetable))
            if (first := job.flow.first_runs[run.step]) != index:
                self.ties.append(Tie(runs[-1], runs[first], False, 0.0))
        receivers = [runs[link.receiver] for link in job.links[: job.flow.outbound.start]]
        receivers += [self._add_customer(job, first_arrival(link), shares[link]) for link in job.flow.outbound]
        for link, receiver in enumerate(receivers if self.instance.network else (), first_link):
            slots = self.arrivals[link] - self.nodes[receiver].first_slot
            self.arrivals[link] = np.clip(slots, 0, self.grid.width - 1).astype(np.int16)
        self._grow(zip(range(first_link, len(self.arcs)), senders, receivers, shares, strict=True))
        self.job_ends.append(len(self.nodes))
        self.runs.append(runs)
        self.customers.append(receivers[job.flow.outbound.start :])

    def _arrival_slots(self, job: Job, link: Link, arcs: np.ndarray, first_slot: int) -> np.ndarray:
        """Return, by arc and by the sender's slot, the first slot in which the parts can arrive."""
        if link.sender == OUTSIDE:
            ready = np.full((1, self.grid.width), link.departs)
        else:
            starts = self.grid.starts(first_slot)
            ready = np.array(
                [after(o.network, after(o.calendar, starts, o.days), o.lead) for o in job.options_of(link.sender)]
            )
        return self.grid.slots(self.instance.routes.arrivals(arcs["route"][:, None], ready[arcs["here"]]))

    def _add_run(self, job: Job, index: int, first_slot: float, timetable: Timetable) -> int:
        run = job.flow.runs[index]
        timing = job.timings[index]
        options = job.options_of(index)
        first_slot = int(max(first_slot, self.grid.slot(timing.earliest)))
        mode0 = len(self.modes)
        others = range(len(job.flow.runs) if any(fork.is_choice for fork in run.forks) else 0)
        shared = {o.service for r in others if job.flow.relation(index, r) == "exclusive" for o in job.options_of(r)}
        passes = sum(other.step == run.step for other in job.flow.runs)
        latest = timing.latest + (index + 1) * self.grid.round_up * self.grid.days  # Rounding up adds up.
        windows = [[self._on_grid(a, min(b, latest)) for a, b in timetable.windows(job, option)] for option in options]
        # The node's slots are not spent on a time in which all of its services are busy.
        starts = (max(low, first_slot) for window in windows for low, high in window if high >= max(low, first_slot))
        first_slot = int(min(starts, default=first_slot))
        for option, free in zip(options, windows, strict=True):
            cost = option.cost + option.setup_share
            value = self.weights.of((cost, 0.0, option.quality, 0.0, option.changes)) / passes
            share = run.chance if option.service in shared else 1.0
            slots = int(self.grid.length(option.days))
            if self.instance.network:
                ends = self.grid.slots(after(option.calendar, self.grid.starts(first_slot), option.days))
                self.ends[len(self.modes)] = np.maximum(ends, first_slot + np.arange(self.grid.width, dtype=np.int32))
            self.modes.append(Mode(value, self._service(option), slots, share, *self._add_windows(first_slot, free)))
        self.nodes.append(Node(first_slot, mode0, len(self.modes)))
        return len(self.nodes) - 1

    def _add_customer(self, job: Job, first_slot: float, share: float) -> int:
        # One member of a choice may arrive late while the expected delivery is on time.
        is_held = self.instance.by_worst_case or not any(gate.is_mean for gate in job.flow.gates)
        index = self._add_plain(
            first_slot,
            1,
            [self._on_grid(-math.inf, last_moment(self.instance.network, job.limits.deadline))] if is_held else ALWAYS,
        )
        node = self.nodes[index]
        days = self.grid.days
        node.rate = self.weights.time * share * days
        if is_held:
            node.due = (job.limits.due - self.grid.zero) / days + NUDGE
            node.late_rate = self.weights.lateness * job.limits.priority * share * days
        return index

    def _add_plain(self, first_slot: float, modes: int, free: list[Window] = ALWAYS) -> int:
        self.nodes.append(Node(int(first_slot), len(self.modes), len(self.modes) + modes))
        self.modes += [Mode(0.0, NONE, 0, 0.0, *self._add_windows(int(first_slot), free))] * modes
        return len(self.nodes) - 1

    def _on_grid(self, opens: float, closes: float) -> Window:
        return self.grid.slot(opens), self.grid.slot(closes + 2 * SLACK)

    def _add_windows(self, first_slot: int, free: list[Window]) -> tuple[int, int]:
        window0 = len(self.windows)
        last = self.grid.width - 1
        for opens, closes in free:
            low = opens - first_slot
            high = closes - first_slot
            if high >= max(0, low):
                self.windows.append((int(min(max(low, 0), last)), int(min(high, last))))
                if high >= last:
                    break
        return window0, len(self.windows)

    def _service(self, option: Option) -> int:
        queues = self.instance.machines[option.service].queues
        return self.services.setdefault(option.service, len(self.services)) if queues else NONE

    def _arcs(self, job: Job, index: int) -> np.ndarray:
        link = job.links[index]
        routes = self.instance.routes
        ends = np.ix_(*((0,) if end == OUTSIDE else job.allowed[job.flow.runs[end].step] for end in link[:2]))
        count = link.table.count[ends]
        if (is_possible := link.table.first[ends] != NO_WAY).any():
            count = count * is_possible
        here, there, offset = np.nonzero(np.arange(count.max()) < count[..., None])
        route = link.table.first[ends][here, there] + offset
        working = np.array([0.0] if link.sender == OUTSIDE else [o.days + o.lead for o in job.options_of(link.sender)])
        arcs = np.empty(len(route), ARC)
        arcs["here"], arcs["there"], arcs["route"], arcs["tolls"] = here, there, route, routes.tolls[route]
        arcs["slots"] = self.grid.length(working[here] + routes.days[route])
        arcs["value"] = self.weights.cost * self.instance.freight(link, route)
        arcs["value"] += self.weights.changes * routes.changes[route]
        return arcs

    def _grow(self, links: Iterable[tuple[int, int, int, float]]) -> None:
        """Join the job's nodes into trees. Each link comes with its sender, receiver and share of the delivery."""
        neighbours = defaultdict(list)
        joined_to = dict[int, int]()

        def tree_of(node: int) -> int:
            while node in joined_to:
                node = joined_to[node]
            return node

        for link, sender, receiver, share in links:
            if tree_of(sender) == tree_of(receiver):
                original = receiver
                receiving = self.nodes[receiver]
                receiver = self._add_plain(receiving.first_slot, receiving.mode1 - receiving.mode0)
                self.ties.append(Tie(receiver, original, True, self.weights.time * share * self.grid.days))
            joined_to[tree_of(receiver)] = tree_of(sender)
            neighbours[sender].append((receiver, link, False))
            neighbours[receiver].append((sender, link, True))
        for root in (node for node in range(self.job_ends[-1], len(self.nodes)) if node not in joined_to):
            reached = [root]
            for node in reached:
                for child, link, sends in neighbours[node]:
                    if link != self.nodes[node].link:
                        child_node = self.nodes[child]
                        child_node.parent = node
                        child_node.link = link
                        child_node.sends = sends
                        reached.append(child)
            self.leaves_first += reversed(reached)


def _shares_of_delivery(job: Job) -> list[float]:
    """Return each link's share of the delivery.

    The latest of several arrivals is no sooner than their mean, so the shares are equal.
    """
    flow = job.flow
    shares = [0.0] * len(job.links)
    of_gate = {len(job.flow.gates) - 1: 1.0}
    for index, gate in reversed(list(enumerate(flow.gates))):
        even = 1 / len(gate.links + gate.gates)
        for number, chance in gate.links:
            shares[number] = of_gate[index] * (chance if gate.is_mean else even)
        of_gate |= {inner: of_gate[index] * (chance if gate.is_mean else even) for inner, chance in gate.gates}
    of_run = defaultdict[int, float](float)
    for index, link in reversed(list(enumerate(job.links))):
        if link.receiver != OUTSIDE:
            shares[index] = of_run[link.receiver] / len(flow.runs[link.receiver].inbound)
        of_run[link.sender] += shares[index]
    return shares

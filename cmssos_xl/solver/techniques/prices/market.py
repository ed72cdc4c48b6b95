"""The bound that one set of prices gives, and the direction in which they should move."""

import math
from dataclasses import dataclass, fields
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from ...core.book import Book, Draft
from ...core.extents import extents
from ...core.figures import appraise
from ...core.goal import Weights
from ...core.timetable import Timetable
from . import tuning
from .kernel import Charges, Choices, Trees, plan_alone
from .trees import Forest, Grid, Mode, Node, Tie


class Tariff(NamedTuple):
    """All prices, or how they should move."""

    slots: np.ndarray
    """By service and slot."""
    picks: np.ndarray
    """For each mode of each tie: what the copy pays for it, and the original gets."""
    delays: np.ndarray
    """By tie: the same for a slot of delay."""
    fees: np.ndarray
    """By link and hub. An order's links share each fee among them."""


def grid_for(book: Book, draft: Draft) -> Grid:
    """Wide enough that a job gains nothing by starting beyond it."""
    deliveries = [appraise(book, job, own).held for job, own in zip(book.jobs, draft, strict=True)]
    quickest = [extent.best.time for extent in extents(book)]
    width = tuning.SLOTS if book.run_count < tuning.LARGE_BOOK_RUNS else tuning.SLOTS_OF_A_LARGE_BOOK
    reach = tuning.SLACK_COVERED * float(np.quantile(np.subtract(deliveries, quickest), 0.8))
    return grid_of(book, reach, max(deliveries + quickest), width)


def grid_of(book: Book, reach: float, last_delivery: float, width: int) -> Grid:
    """With at most `width` slots that cover `reach` days."""
    zero = math.floor(min(job.earliest for job in book.jobs))
    days = max(1e-3, reach / width, (last_delivery - zero) * len(book.machines) / tuning.MOST_CELLS)
    power = 10 ** math.floor(math.log10(days))
    days = next(power * tidy for tidy in tuning.TIDY_SLOTS if power * tidy >= days * (1 - 1e-9))
    return Grid(days, max(8, min(width, math.ceil(reach / days))), zero)


@dataclass
class Market:
    """The jobs, and the capacity that they bid for."""

    forest: Forest
    trees: Trees
    ties: Any
    tied_modes: np.ndarray
    """Two rows: the modes of the ties' copies, and those of their originals."""
    capacity: np.ndarray
    job_links: np.ndarray
    """Each job's number of links."""
    run_slots: float
    """Of a typical run. It makes the price of a slot comparable with that of a pick."""

    @classmethod
    def of(cls, book: Book, weights: Weights, grid: Grid) -> "Market":
        """All jobs' trees and all services' capacity, on one grid."""
        forest, timetable = Forest(book, weights.per_order(len(book.jobs)), grid), Timetable(book)
        for job in book.jobs:
            forest.add(job, timetable)
        node_types = {own.name: own.type for own in fields(Node)}
        trees = Trees(
            nodes=_records(list(map(attrgetter(*node_types), forest.nodes)), node_types),
            modes=_records(forest.modes, Mode.__annotations__),
            windows=np.array(forest.windows, np.int64).reshape(-1, 2),
            arcs=np.concatenate(forest.arcs).view(np.recarray),
            arc_ends=np.cumsum([0, *map(len, forest.arcs)], dtype=np.int64),
            leaves_first=np.array(forest.leaves_first, np.int64),
            job_ends=np.array(forest.job_ends, np.int64),
        )
        forest.arcs.clear()
        ends = [tie.copy_node for tie in forest.ties], [tie.original for tie in forest.ties]
        tied = [[mode for n in own for mode in range(forest.nodes[n].mode0, forest.nodes[n].mode1)] for own in ends]
        slots = trees.modes.slots[trees.modes.service >= 0]
        length = trees.nodes.first_slot.max() + grid.width + trees.modes.slots.max()
        ties, links = _records(forest.ties, Tie.__annotations__), np.array([len(job.links) for job in book.jobs])
        capacity = _capacity(forest, length)
        return cls(
            forest, trees, ties, np.array(tied, np.int64), capacity, links, max(1, slots.sum() / (1 + len(slots)))
        )

    def first_tariff(self) -> Tariff:
        """Time is free, and each hub's fee is spread evenly over a job's links."""
        fees = self.shared_fees(np.ones((self.job_links.sum(), len(self.forest.book.routes.fees))))
        return Tariff(np.zeros(self.capacity.shape), np.zeros(self.tied_modes.shape[1]), self.ties.rate.copy(), fees)

    def shared_fees(self, claims: np.ndarray) -> np.ndarray:
        """Each hub's fee, shared among each job's links in proportion to the claims."""
        sums = np.add.reduceat(claims, self.job_links.cumsum() - self.job_links).repeat(self.job_links, axis=0)
        return claims / sums * self.forest.weights.cost * np.array(self.forest.book.routes.fees)

    def blank_choices(self) -> Choices:
        """For the kernel to fill in."""
        nodes = len(self.trees.nodes)
        return Choices(*(np.zeros(size, np.int64) for size in (nodes, nodes, self.job_links.sum())))

    def respond(self, tariff: Tariff) -> tuple[float, Tariff]:
        """The bound, and by how much the jobs' best plans overdraw what each price is for."""
        nodes, modes, ties, width = self.trees.nodes, self.trees.modes, self.ties, self.forest.grid.width
        charges = Charges(
            until=np.pad(tariff.slots.cumsum(axis=1), ((0, 0), (1, 0))),
            modes=_passed_on(self.tied_modes[0], self.tied_modes[1], tariff.picks, len(modes)),
            rates=_passed_on(ties.copy_node, ties.original, tariff.delays, len(nodes)),
            fees=tariff.fees,
        )
        chosen = self.blank_choices()
        of_a_job = np.diff([*nodes.mode0[self.trees.job_ends[:-1]], len(modes)]).max()
        total = plan_alone(self.trees, charges, chosen, np.empty((3, of_a_job, width)))
        is_picked = np.bincount(chosen.modes, minlength=len(modes)).astype(float)
        overdrawn = Tariff(
            slots=self._demand(chosen) - self.capacity,
            picks=is_picked[self.tied_modes[0]] - is_picked[self.tied_modes[1]],
            delays=(chosen.slots[ties.copy_node] - chosen.slots[ties.original]) * ties.is_timed * 1.0,
            fees=(self.trees.arcs.tolls[chosen.arcs, None] >> np.arange(tariff.fees.shape[1]) & 1) * 1.0,
        )
        return total + self.forest.constant - float((tariff.slots * self.capacity).sum()), overdrawn

    def _demand(self, chosen: Choices) -> np.ndarray:
        modes, steps = self.trees.modes[chosen.modes], np.zeros((len(self.capacity), self.capacity.shape[1] + 1))
        pays = (modes.service >= 0) & (chosen.slots < self.forest.grid.width - 1)
        modes, starts = modes[pays], (self.trees.nodes.first_slot + chosen.slots)[pays]
        np.add.at(steps, (modes.service, starts), modes.share)
        np.subtract.at(steps, (modes.service, starts + modes.slots), modes.share)
        return steps.cumsum(axis=1)[:, :-1]


def _records(rows: list[Any], types: dict[str, Any]) -> Any:
    columns = [(name, np.int64 if kind is int else np.float64) for name, kind in types.items()]
    return np.array(rows, columns).view(np.recarray)


def _passed_on(payers: np.ndarray, receivers: np.ndarray, amounts: np.ndarray, size: int) -> np.ndarray:
    return np.bincount(payers, amounts, size) * 1.0 - np.bincount(receivers, amounts, size)


def _capacity(forest: Forest, length: int) -> np.ndarray:
    """By service and slot: the machines that are free."""
    capacity = np.zeros((len(forest.services), length))
    for service, row in forest.services.items():
        machines = forest.book.machines[service]
        for number in range(machines.number):
            free = np.ones(length)
            for period in machines.taken(number):
                start, end = (int(min(max(forest.grid.slot(time), 0), length)) for time in period)
                free[start:end] = 0
            capacity[row] += free
    return capacity

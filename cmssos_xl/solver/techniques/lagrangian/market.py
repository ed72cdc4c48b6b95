"""The bound that one set of prices gives, and the direction in which they should move."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...core.figures import appraise
from ...core.goal import Weights
from ...core.instance import Instance
from ...core.time import last_moment, worked_by
from ...core.timetable import Timetable
from ...kernels.storage import Storage
from . import tuning
from .kernel import Charges, Choices, Trees, plan_alone
from .trees import NUDGE, Forest, Grid, Mode, Node, Tie


class Multipliers(NamedTuple):
    """All prices, or how they should move."""

    slots: np.ndarray
    """By service and slot."""
    picks: np.ndarray
    """For each mode of each tie: what the copy pays for it, and the original gets."""
    delays: np.ndarray
    """By tie: the same for a slot of delay."""
    fees: np.ndarray
    """By link and hub. An order's links share each fee among them."""


def grid_for(brief: tuning.PricingBrief) -> Grid:
    """Return a grid that covers the delays of most jobs. A narrower one weakens the bound, but it still holds."""
    instance = brief.instance
    deliveries = [appraise(instance, job, draft).held for job, draft in zip(instance.jobs, brief.start, strict=True)]
    quickest = list(brief.quickest)
    finer, wider = (tuning.FINER, tuning.WIDER) if brief.is_fine else (1, 1.0)
    is_large = instance.run_count >= tuning.LARGE_INSTANCE_RUNS
    width = finer * (tuning.SLOTS_OF_A_LARGE_INSTANCE if is_large else tuning.SLOTS)
    if instance.network:
        deliveries, quickest = ([last_moment(instance.network, day) for day in days] for days in (deliveries, quickest))
        links = (link for job in instance.jobs for variant in job.variants or (job,) for link in variant.links)
        arcs = sum(int(link.table.count.sum()) for link in links)
        width = max(64, min(finer * tuning.SLOTS_ROUND_THE_CLOCK, tuning.MOST_ARRIVALS // arcs))
    reach = wider * tuning.SLACK_COVERED * float(np.quantile(np.subtract(deliveries, quickest), 0.8))
    if instance.network:
        reach = max(reach, instance.network.week)
    elif brief.most_gap < math.inf and not brief.is_fine:
        reach = min(reach, float(np.median(np.subtract(quickest, [job.earliest for job in instance.jobs]))))
        width = tuning.SLOTS_IN_A_HURRY
    return grid_of(instance, reach, max(deliveries + quickest), width)


def grid_of(instance: Instance, reach: float, last_delivery: float, width: int) -> Grid:
    """Return a grid of at most `width` slots that cover `reach` days."""
    zero = math.floor(min(job.earliest for job in instance.jobs))
    days = max(1e-3, reach / width, (last_delivery - zero) * len(instance.machines) / tuning.MOST_CELLS)
    power = 10 ** math.floor(math.log10(days))
    days = next(power * tidy for tidy in tuning.TIDY_SLOTS if power * tidy >= days * (1 - 1e-9))
    return Grid(days, max(8, min(width, math.ceil(reach / days))), zero)


@dataclass
class Market:
    """The jobs, and the capacity that they bid for."""

    forest: Forest
    trees: Trees
    ties: np.recarray
    tied_modes: np.ndarray
    """Two rows: the modes of the ties' copies, and those of their originals."""
    capacity: np.ndarray
    job_links: np.ndarray
    """Each job's number of links."""
    run_slots: float
    """Of a typical run. It makes the price of a slot comparable with that of a pick."""
    owners: np.ndarray
    """By job of the forest: the instance's job whose variant it is."""

    @classmethod
    def of(cls, instance: Instance, weights: Weights, grid: Grid) -> "Market":
        """Return all jobs' trees and all services' capacity, on one grid."""
        forest = Forest(instance, weights.per_order(len(instance.jobs)), grid)
        timetable = Timetable(instance)
        variants = [(owner, variant) for owner, job in enumerate(instance.jobs) for variant in job.variants or (job,)]
        for _, job in variants:
            forest.add(job, timetable)
        ends = np.zeros((len(forest.modes) if instance.network else 0, grid.width), np.int32)
        for mode, slots in forest.ends.items():
            ends[mode] = slots
        length = max(node.first_slot for node in forest.nodes) + grid.width + max(mode.slots for mode in forest.modes)
        length = max(length, int(ends.max(initial=0)) + 1)
        working = (worked_by(instance.network, grid.starts(0, length)) - grid.zero) / grid.days + NUDGE
        table = Storage(for_numba=True).table
        trees = Trees(
            nodes=table(forest.nodes, Node),
            modes=table(forest.modes, Mode),
            windows=np.array(forest.windows, np.int64).reshape(-1, 2),
            arcs=np.concatenate(forest.arcs).view(np.recarray),
            arc_ends=np.cumsum([0, *map(len, forest.arcs)], dtype=np.int64),
            leaves_first=np.array(forest.leaves_first, np.int64),
            job_ends=np.array(forest.job_ends, np.int64),
            arrivals=np.concatenate([np.zeros((0, grid.width), np.int16), *forest.arrivals]),
            ends=ends,
            working=working,
        )
        for copied in (forest.arcs, forest.arrivals, forest.ends):
            copied.clear()
        sides = [tie.copy_node for tie in forest.ties], [tie.original for tie in forest.ties]
        tied = [[mode for n in side for mode in range(forest.nodes[n].mode0, forest.nodes[n].mode1)] for side in sides]
        slots = trees.modes.slots[trees.modes.service >= 0]
        ties = table(forest.ties, Tie)
        links = np.array([len(job.links) for _, job in variants])
        capacity = _capacity(forest, length)
        return cls(
            forest,
            trees,
            ties,
            np.array(tied, np.int64),
            capacity,
            links,
            max(1, slots.sum() / (1 + len(slots))),
            np.array([owner for owner, _ in variants]),
        )

    def first_multipliers(self) -> Multipliers:
        """Time is free, and each hub's fee is spread evenly over a job's links."""
        fees = self.shared_fees(np.ones((self.job_links.sum(), len(self.forest.instance.routes.fees))))
        return Multipliers(
            np.zeros(self.capacity.shape), np.zeros(self.tied_modes.shape[1]), self.ties.rate.copy(), fees
        )

    def shared_fees(self, claims: np.ndarray) -> np.ndarray:
        """Return each hub's fee, shared among each job's links in proportion to the claims."""
        sums = np.add.reduceat(claims, self.job_links.cumsum() - self.job_links).repeat(self.job_links, axis=0)
        return claims / sums * self.forest.weights.cost * np.array(self.forest.instance.routes.fees)

    def blank_choices(self) -> Choices:
        """Return empty choices for the kernel to fill in."""
        nodes = len(self.trees.nodes)
        return Choices(*(np.zeros(size, np.int64) for size in (nodes, nodes, self.job_links.sum())))

    def respond(self, multipliers: Multipliers) -> tuple[float, Multipliers]:
        """Return the bound, and by how much the jobs' best plans overdraw what each price is for."""
        nodes = self.trees.nodes
        modes = self.trees.modes
        ties = self.ties
        width = self.forest.grid.width
        charges = Charges(
            until=np.pad(multipliers.slots.cumsum(axis=1), ((0, 0), (1, 0))),
            modes=_passed_on(self.tied_modes[0], self.tied_modes[1], multipliers.picks, len(modes)),
            rates=_passed_on(ties.copy_node, ties.original, multipliers.delays, len(nodes)),
            fees=multipliers.fees,
        )
        chosen = self.blank_choices()
        of_a_job = np.diff([*nodes.mode0[self.trees.job_ends[:-1]], len(modes)]).max()
        values = plan_alone(self.trees, charges, chosen, np.empty((3, of_a_job, width))) + self.forest.constants
        # Of an order's variants, only the best is planned.
        ranked = np.lexsort((values, self.owners))
        is_best = np.zeros(len(values), bool)
        is_best[ranked[np.unique(self.owners[ranked], return_index=True)[1]]] = True
        is_planned = is_best.repeat(np.diff(self.trees.job_ends))
        is_picked = np.bincount(chosen.modes[is_planned], minlength=len(modes)).astype(float)
        passes = self.trees.arcs.tolls[chosen.arcs, None] >> np.arange(multipliers.fees.shape[1]) & 1
        delays = chosen.slots[ties.copy_node] - chosen.slots[ties.original]
        overdrawn = Multipliers(
            slots=self._demand(chosen, is_planned) - self.capacity,
            picks=is_picked[self.tied_modes[0]] - is_picked[self.tied_modes[1]],
            delays=delays * ties.is_timed * is_planned[ties.original] * 1.0,
            fees=passes * is_best.repeat(self.job_links)[:, None] * 1.0,
        )
        return float(values[is_best].sum() - (multipliers.slots * self.capacity).sum()), overdrawn

    def _demand(self, chosen: Choices, is_planned: np.ndarray) -> np.ndarray:
        modes = self.trees.modes[chosen.modes]
        steps = np.zeros((len(self.capacity), self.capacity.shape[1] + 1))
        pays = is_planned & (modes.service >= 0) & (chosen.slots < self.forest.grid.width - 1)
        modes = modes[pays]
        starts = (self.trees.nodes.first_slot + chosen.slots)[pays]
        if len(self.trees.ends):
            ends = self.trees.ends[chosen.modes[pays], chosen.slots[pays]]
        else:
            ends = starts + modes.slots
        np.add.at(steps, (modes.service, starts), modes.share)
        np.subtract.at(steps, (modes.service, ends), modes.share)
        return steps.cumsum(axis=1)[:, :-1]


def _passed_on(payers: np.ndarray, receivers: np.ndarray, amounts: np.ndarray, size: int) -> np.ndarray:
    return np.bincount(payers, amounts, size) * 1.0 - np.bincount(receivers, amounts, size)


def _capacity(forest: Forest, length: int) -> np.ndarray:
    """Return the machines that are free, by service and slot."""
    capacity = np.zeros((len(forest.services), length))
    for service, row in forest.services.items():
        machines = forest.instance.machines[service]
        for number in range(machines.number):
            free = np.ones(length)
            for period in machines.taken(number):
                start, end = (int(min(max(forest.grid.slot(time), 0), length)) for time in period)
                free[start:end] = 0
            capacity[row] += free
    return capacity

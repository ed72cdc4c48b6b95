"""Makes one job's bids: whole plans of its own that keep its limits, and take cheap time.

The dynamic programme sees only trees. What it cannot see is settled at random before it runs, or ruled out after. For
that it first makes a sketch: a quick plan whose picks, hubs and meeting times the real bid then takes as given.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...core.extents import Scale
from ...core.figures import deliveries
from . import tuning
from .bids import Bid, JobPart
from .kernel import Charges, Choices, fill_values
from .ledger import Ledger, running_sums


@dataclass
class Bidder:
    """It learns how much money its job can spare for cheap time, and for quality."""

    part: JobPart
    scale: Scale
    ledger: Ledger
    charges: Charges
    choices: Choices
    """Scratch that all bidders share, like the charges."""
    rng: np.random.Generator
    money_for_time: float = 1.0
    money_for_quality: float = 0.0

    def bid(self, last: Bid | None) -> Bid | None:
        """Return the job's new bid, or None where the random choices leave no plan."""
        values = self._values()
        sketch = last
        if not last or self.rng.random() <= tuning.FRESH_SHARE:
            sketch = self._sketch(values.copy())
        if not sketch:
            return None
        self._pin_picks(sketch, values)
        self._close_circles(sketch, values)
        self._split_deadline(sketch, values)
        self._charge_fees(sketch)
        self._keep_apart(sketch, values)
        for _ in range(tuning.MOST_PASSES):
            if not (bid := self.part.best_bid(values, self.charges, self.choices)):
                break
            if not self._keep_apart(bid, values):
                self._learn(bid.appraisal.broken)
                return bid
        return None

    def breach(self, bid: Bid) -> float:
        """Return a bid's breach of the budget and the minimum quality, in picks.

        The grid keeps the limits on time, but for its rounding.
        """
        (totals, _, broken) = bid.appraisal
        limits = self.part.job.limits
        overspent = (totals.cost - limits.budget) / self._money if "budget" in broken else 0.0
        return overspent + ((limits.min_quality - totals.quality) / self._quality if "min_quality" in broken else 0.0)

    @property
    def _money(self) -> float:
        return self.scale.spread.cost or self.scale.size.cost

    @property
    def _quality(self) -> float:
        return self.scale.spread.quality or self.scale.size.quality

    @property
    def _money_a_slot(self) -> float:
        return self._money * self.part.market.forest.grid.days / self.scale.size.time

    def _values(self) -> np.ndarray:
        """Return what each of the job's modes costs in each slot, a little at random."""
        part = self.part
        count = len(self.part.quality)
        factor = self.money_for_time * self._money_a_slot * self.rng.lognormal(0, tuning.WHIM)
        running_sums(self.ledger, part.services, *part.slots, factor, self.charges.until)
        bonus = self.money_for_quality / self._quality * part.quality
        self.charges.modes[part.modes] = self._money * (self.rng.normal(0, tuning.NOISE, count) - bonus)
        values = np.empty((count, part.width))
        fill_values(part.market.trees, self.charges, part.index, values)
        values[:, -1] = math.inf  # It stands for all later times.
        return values

    def _sketch(self, values: np.ndarray) -> Bid | None:
        """Return a plan that is in some haste, from which the open choices are taken."""
        part = self.part
        forest = self.part.market.forest
        haste = tuning.LEAST_HASTE * (tuning.MOST_HASTE / tuning.LEAST_HASTE) ** self.rng.random()
        ends = part.customers + [ghost for ghosts in part.ghosts.values() for ghost in ghosts]
        for node in ends:
            part.rows(node, values)[:] += np.arange(part.width) * (haste * self._money_a_slot / len(ends))
        latest = part.job.limits.deadline + tuning.SPARE_RUNS * self.scale.size.time * self.rng.random() ** 2
        for node in part.customers:
            part.no_later(node, forest.grid.slot(latest), values)
        self.charges.fees[part.links] = self.rng.random() * np.array(forest.instance.routes.fees)
        return part.best_bid(values, self.charges, self.choices)

    def _pin_picks(self, sketch: Bid, values: np.ndarray) -> None:
        """Tied nodes all get the pick of one of them."""
        for nodes in self.part.tied:
            is_wild = self.rng.random() < tuning.WILD_PICK_SHARE
            count = len(self.part.rows(nodes[0], values))
            row = self._below(count) if is_wild else sketch.rows[nodes[self._below(len(nodes))]]
            for node in nodes:
                rows = self.part.rows(node, values)
                rows[:row] = rows[row + 1 :] = math.inf

    def _close_circles(self, sketch: Bid, values: np.ndarray) -> None:
        """A run and its ghosts meet at one time: all parts are there by then, and it starts no sooner."""
        part = self.part
        for run, ghosts in part.ghosts.items():
            start = sketch.slots[run]
            arrival = max(sketch.slots[ghost] for ghost in ghosts)
            shift = (arrival - start) * self.rng.random() + self._shake() / part.market.forest.grid.days
            meeting = start + round(shift)
            part.rows(run, values)[:, : part.column(run, meeting)] = math.inf
            for ghost in ghosts:
                part.no_later(ghost, meeting, values)

    def _split_deadline(self, sketch: Bid, values: np.ndarray) -> None:
        """A deadline on the mean of a choice's deliveries becomes one on each."""
        forest = self.part.market.forest
        job = self.part.job
        if forest.instance.by_worst_case or not any(gate.is_mean for gate in job.flow.gates):
            return
        nodes = self.part.customers
        grid = forest.grid
        arrivals = [grid.zero + sketch.slots[node] * grid.days + self._shake() for node in nodes]
        spare = job.limits.deadline - deliveries(job, arrivals)[0]
        for node, arrival in zip(nodes, arrivals, strict=True):
            self.part.no_later(node, grid.slot(arrival + spare), values)

    def _charge_fees(self, sketch: Bid) -> None:
        """As a rule the sketch's hubs are paid for, and each link pays for any other."""
        routes = self.part.market.forest.instance.routes
        paid = 0
        if self.rng.random() > tuning.FORGET_HUBS_SHARE:
            for route in sketch.routes:
                paid |= routes.all[route].tolls
        share = tuning.SHARED_FEE if self.rng.random() < tuning.SHARED_FEE_SHARE else 1.0
        self.charges.fees[self.part.links] = [share * fee * (~paid >> hub & 1) for hub, fee in enumerate(routes.fees)]

    def _keep_apart(self, bid: Bid, values: np.ndarray) -> bool:
        """Where two of its runs clash, one may not be there again. Returns whether any do."""
        part = self.part
        spans = bid.spans
        clashes = False
        for pair in part.disjunctive_pairs["parallel"]:
            if spans[pair[0]].overlaps(spans[pair[1]]) and self._has_one_machine(pair[0], bid):
                stays, gives_way = pair if self.rng.random() < 0.5 else pair[::-1]
                node = part.runs[gives_way]
                span = spans[stays]
                clashes = True
                first = span.start - (spans[gives_way].end - spans[gives_way].start) + 1
                barred = slice(part.column(node, first), part.column(node, span.end))
                part.rows(node, values)[bid.rows[node], barred] = math.inf
        for steps in part.job.rivals:
            runs = [part.job.flow.first_runs[step] for step in steps]
            if len({part.job.picked(run, bid.draft.picks).service for run in runs}) == 1:
                node = part.runs[runs[self._below(2)]]
                clashes = True
                part.rows(node, values)[bid.rows[node]] = math.inf
        return clashes

    def _learn(self, broken: frozenset[str]) -> None:
        factor = tuning.THRIFT if "budget" in broken else tuning.GENEROSITY
        self.money_for_time = min(tuning.MOST_MONEY, max(tuning.LEAST_MONEY, factor * self.money_for_time))
        if "min_quality" in broken:
            self.money_for_quality = min(tuning.MOST_MONEY, tuning.LEAST_MONEY + self.money_for_quality / tuning.THRIFT)
        else:
            self.money_for_quality /= tuning.GENEROSITY

    def _has_one_machine(self, run: int, bid: Bid) -> bool:
        return self.part.market.forest.instance.machines[self.part.job.picked(run, bid.draft.picks).service].number == 1

    def _shake(self) -> float:
        return self.rng.normal(0, tuning.SHAKE * self.scale.size.time) * (self.rng.random() < tuning.SHAKEN_SHARE)

    def _below(self, count: int) -> int:
        return int(self.rng.random() * count)

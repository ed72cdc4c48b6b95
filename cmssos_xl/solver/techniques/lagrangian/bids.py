"""One job's part of the market's tables, and its best plan for a table of values."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ...core.figures import Appraisal, appraise
from ...core.instance import ANY_MACHINE, Job, JobDraft
from .kernel import Charges, Choices, plan_job
from .market import Market
from .trees import NONE, Tie


class Span(NamedTuple):
    """The slots that a run takes on a service."""

    service: int
    start: int
    end: int

    def overlaps(self, other: "Span") -> bool:
        return self.service == other.service != NONE and max(self.start, other.start) < min(self.end, other.end)


@dataclass
class Bid:
    """A job's plan on the grid. Many are only sketches, so the rest is worked out when it is asked for."""

    part: "JobPart"
    rows: dict[int, int]
    slots: dict[int, int]
    """By node, like the rows: which of its modes it has, and when it starts on the whole grid."""
    routes: list[int]
    spans: list[Span]
    """By run."""

    @cached_property
    def draft(self) -> JobDraft:
        job = self.part.job
        runs = self.part.runs
        grid = self.part.market.forest.grid
        picks = (allowed[self.rows[runs[run]]] for allowed, run in zip(job.allowed, job.flow.first_runs, strict=True))
        starts = (grid.zero + span.start * grid.days for span in self.spans)
        return JobDraft(tuple(picks), tuple(self.routes), tuple(starts), (ANY_MACHINE,) * len(runs))

    @cached_property
    def appraisal(self) -> Appraisal:
        return appraise(self.part.market.forest.instance, self.part.job, self.draft)

    @cached_property
    def taken(self) -> np.ndarray:
        """The spans as the ledger counts them: members of one choice take a machine together."""
        spans = list(self.spans)
        for one, other in self.part.disjunctive_pairs["exclusive"]:
            if spans[one].overlaps(spans[other]):
                services, starts, ends = zip(spans[one], spans[other], strict=True)
                spans[one], spans[other] = Span(NONE, 0, 0), Span(services[0], min(starts), max(ends))
        return np.array([[*span] for span in spans if span.service != NONE], np.int64).reshape(-1, 3)


@dataclass
class JobPart:
    """A table of its values has a row for each of its modes, and `width` slots. Infinity rules a start out."""

    market: Market
    index: int
    width: int

    def best_bid(self, values: np.ndarray, charges: Charges, choices: Choices) -> Bid | None:
        """Return the job's cheapest plan at these values. `choices` is scratch."""
        forest = self.market.forest
        scratch = np.empty((3, *values.shape))
        scratch[0] = values
        if plan_job(self.market.trees, charges, self.index, choices, scratch) == math.inf:
            return None
        node_span = slice(self.nodes.start, self.nodes.stop)
        modes = dict(zip(self.nodes, choices.modes[node_span].tolist(), strict=True))
        rows = {node: mode - forest.nodes[node].mode0 for node, mode in modes.items()}
        slots = dict(zip(self.nodes, (self._first_slots + choices.slots[node_span]).tolist(), strict=True))
        spans = [Span((mode := forest.modes[modes[n]]).service, slots[n], slots[n] + mode.slots) for n in self.runs]
        return Bid(self, rows, slots, self._routes[choices.arcs[self.links]].tolist(), spans)

    def rows(self, node: int, values: np.ndarray) -> np.ndarray:
        """Return a view of the node's rows in `values`."""
        record = self.market.forest.nodes[node]
        return values[record.mode0 - self.modes.start : record.mode1 - self.modes.start]

    def column(self, node: int, slot: int) -> int:
        """Return where a slot of the whole grid lies in the node's rows."""
        return max(0, slot - self.market.forest.nodes[node].first_slot)

    def no_later(self, node: int, slot: float, values: np.ndarray) -> None:
        """Rule out all later starts."""
        if slot < math.inf:
            self.rows(node, values)[:, self.column(node, int(slot) + 1) :] = math.inf

    @cached_property
    def job(self) -> Job:
        return self.market.forest.instance.jobs[self.index]

    @cached_property
    def nodes(self) -> range:
        return range(*self.market.forest.job_ends[self.index : self.index + 2])

    @cached_property
    def runs(self) -> list[int]:
        """The nodes of the job's runs."""
        return self.market.forest.runs[self.index]

    @cached_property
    def customers(self) -> list[int]:
        """The nodes at which its outbound links end."""
        return self.market.forest.customers[self.index]

    @cached_property
    def modes(self) -> slice:
        nodes = self.market.forest.nodes
        return slice(nodes[self.nodes[0]].mode0, nodes[self.nodes[-1]].mode1)

    @cached_property
    def links(self) -> slice:
        first = int(self.market.job_links[: self.index].sum())
        return slice(first, first + len(self.job.links))

    @cached_property
    def slots(self) -> tuple[int, int]:
        """The first slot of the whole grid that the job can take, and the one after the last."""
        last = self._first_slots.max() + self.width + self.market.trees.modes.slots[self.modes].max()
        return int(self._first_slots.min()), int(last)

    @cached_property
    def services(self) -> np.ndarray:
        return np.array(sorted({mode.service for mode in self.market.forest.modes[self.modes]} - {NONE}), np.int64)

    @cached_property
    def quality(self) -> np.ndarray:
        """The quality of each row's mode."""
        quality = np.zeros(self.modes.stop - self.modes.start)
        for run in self.job.flow.first_runs:
            self.rows(self.runs[run], quality)[:] = [option.quality for option in self.job.options_of(run)]
        return quality

    @cached_property
    def ghosts(self) -> dict[int, list[int]]:
        """The copies that stand for a run where its links close a circle, by the node of that run."""
        timed = [tie for tie in self._ties if tie.is_timed]
        return {one.original: [tie.copy_node for tie in timed if tie.original == one.original] for one in timed}

    @cached_property
    def tied(self) -> list[list[int]]:
        """The groups of nodes that must pick alike."""
        groups: dict[int, list[int]] = {}
        for tie in self._ties:
            groups[tie.copy_node] = groups.setdefault(tie.original, [tie.original])
            groups[tie.original].append(tie.copy_node)
        return [group for node, group in groups.items() if node == group[0]]

    @cached_property
    def disjunctive_pairs(self) -> dict[str, list[tuple[int, int]]]:
        """The pairs of its runs that could take one service, by their relation."""
        job = self.job
        pairs = defaultdict[str, list[tuple[int, int]]](list)
        services = [{option.service for option in job.options_of(run)} for run in range(len(self.runs))]
        for one, other in combinations(range(len(services)), 2):
            if services[one] & services[other]:
                pairs[job.flow.relation(one, other)].append((one, other))
        return pairs

    @cached_property
    def _ties(self) -> list[Tie]:
        return [tie for tie in self.market.forest.ties if tie.original in self.nodes]

    @cached_property
    def _routes(self) -> np.ndarray:
        return self.market.trees.arcs["route"]

    @cached_property
    def _first_slots(self) -> np.ndarray:
        return np.array([self.market.forest.nodes[node].first_slot for node in self.nodes])

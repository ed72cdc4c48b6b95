"""One pass of labels through a job. It lets the job's own parallel runs overlap on a machine."""

import math
from collections.abc import Set
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from ....running.clock import Clock
from ...core.goal import CHANGES, COST, QUALITY, SLACK, TIME, Weights
from ...core.instance import Job, JobDraft
from ...core.routes import NO_WAY
from ...core.time import Times, worked_by
from ...core.unroll import OUTSIDE
from .aim import TIED, Aim
from .completion import CompletionBound, GivenUp, completion_bounds, completion_bounds_at_joins
from .dominance import group_ids, undominated
from .labels import Labels, spread
from .moves import Column, Course, Edge, Move
from .relaxation import merge_labels
from .tables import Tables
from .trail import drafts_along

WORST: Column = ("worst", OUTSIDE)
ROWS_A_WIDTH = 16
"""So many more labels than the width are compared with each other."""


class PassResult(NamedTuple):
    """What one pass found."""

    drafts: list[JobDraft]
    """The best one; or all of a front, or all that tie."""
    value: float
    floor: float
    """The least value that a label dropped for want of width might have reached."""


@dataclass
class LabelPass:
    """Carries labels along a course."""

    course: Course
    tables: Tables
    aim: Aim

    def run(self, below: float, width: int, clock: Clock) -> PassResult:
        """Look for values under `below`, keeping at most `width` labels after each move."""
        labels = Labels.fresh(
            {WORST: np.array([self.tables.instance.day(self._job.earliest)])} if self._tracks_worst else {}, 1
        )
        labels.cost, labels.quality = np.array([self._job.past_cost]), np.array([self._job.past_quality])
        labels.weight = np.array([self._job.past_weight])
        trail = []
        floor = math.inf
        estimate = np.zeros(1)
        for index, move in enumerate(self.course.moves):
            if clock.over:
                raise GivenUp
            keeps = move.keeps | {WORST}
            labels, outcomes, used = self._advance(labels, move, keeps)
            if not len(labels):
                return PassResult([], math.inf, floor)
            if self._needs_weights and move is self.course.moves[-1] and not self.aim.coarseness:
                labels.quality = 1 - (1 - labels.quality) / labels.weight
            estimate = self._prospects(labels, index)
            if self.aim.coarseness and len(labels):
                rows, labels = self._relaxed(labels, estimate)
                used = used[rows]
                estimate = self._prospects(labels, index)
            alive = estimate < below
            for cap in self.aim.caps:
                alive &= self._estimate(labels, cap.weights, index) <= cap.most + SLACK
            rows, floor = _best(np.flatnonzero(alive), estimate, ROWS_A_WIDTH * width, floor)
            rows, floor = _best(rows[self._undominated(labels.take(rows), keeps, [])], estimate, width, floor)
            if self.aim.front and floor < math.inf:
                raise GivenUp
            if not len(rows):
                return PassResult([], math.inf, floor)
            labels = labels.take(rows)
            estimate = estimate[rows]
            notes = {name: values[used[rows]] for name, values in outcomes.items()}
            trail.append((labels.parent.astype(np.int32), notes))
        ends = np.arange(len(labels)) if self.aim.front else np.array([estimate.argmin()])
        if self.aim.ties:
            ends = np.flatnonzero(estimate < estimate.min() + TIED)
        return PassResult(drafts_along(trail, ends, self._job, self.tables.case.machines), float(estimate.min()), floor)

    @cached_property
    def _job(self) -> Job:
        return self.tables.case.job

    @cached_property
    def _weighed(self) -> list[Weights]:
        return [self.aim.weights, *(cap.weights for cap in self.aim.caps), *self.aim.front, *self.aim.ties]

    @cached_property
    def _can_be_late(self) -> bool:
        return self._job.limits.due < math.inf and any(weights.lateness for weights in self._weighed)

    @cached_property
    def _tracks_worst(self) -> bool:
        return self._can_be_late and self.tables.instance.by_worst_case and bool(self.course.means)

    @cached_property
    def _needs_weights(self) -> bool:
        """Whether only labels with as many steps can be compared, since quality is a mean over the steps."""
        return self._job.has_weights and any(weights.quality for weights in self._weighed)

    @cached_property
    def _counts_changes(self) -> bool:
        return any(weights.changes for weights in self._weighed)

    @cached_property
    def _timed(self) -> bool:
        """Whether being earlier can make a label better."""
        dated = self._job.has_fixed_starts or self._can_be_late or self._counts_changes
        return dated or any(weights.time for weights in self._weighed)

    @cached_property
    def _sums(self) -> list[Weights]:
        """The sums in all of which a label must be as low to beat another. Only the first holds cost."""
        sums = {_in_proportion(Weights(cost=w.cost, quality=w.quality, changes=w.changes)) for w in self._weighed}
        with_cost = [weights for weights in sums if weights.cost]
        if len(with_cost) > 1 or self._needs_weights:
            return [COST, *(w for w in (QUALITY, CHANGES) if any(w.of(weighed) for weighed in sums))]
        return [*with_cost, *sorted(w for w in sums if any(w) and not w.cost)] or [Weights()]

    @cached_property
    def _completion_bounds(self) -> dict[Weights, list[list[CompletionBound]]]:
        """For each weighted sum and move, one or two bounds."""
        bounded = [self.aim.weights, *(cap.weights for cap in self.aim.caps), *[TIME] * self._can_be_late]
        bounded += [self.aim.weights._replace(time=0.0)] * (self.aim.no_gain_before > -math.inf)
        linear = {weights._replace(lateness=0.0) for weights in bounded}
        found = {}
        for weights in filter(any, linear):
            usual = completion_bounds(self.course, self.tables, weights)
            is_timed = weights.time and self._job.earliest >= 0
            if is_timed:
                at_joins = completion_bounds_at_joins(self.course, self.tables, weights, usual)
            else:
                at_joins = [None] * len(usual)
            found[weights] = [[one, other] if other else [one] for one, other in zip(usual, at_joins, strict=True)]
        return found

    def _advance(
        self, labels: Labels, move: Move, keeps: Set[Column]
    ) -> tuple[Labels, dict[Column, np.ndarray], np.ndarray]:
        """Labels that agree on all that the move reads share its outcomes, which are worked out once."""
        read = {name: values for name, values in labels.columns.items() if name in move.reads}
        _, first, context = np.unique(group_ids(list(read.values()), len(labels)), True, True)
        local = Labels.fresh({name: values[first] for name, values in read.items()}, len(first))
        local = self._perform(local, move, keeps)
        local = local.take(np.argsort(local.parent, kind="stable"))
        counts = np.bincount(local.parent, minlength=len(first))
        rows, offsets = spread(counts[context])
        used = (np.cumsum(counts) - counts)[context[rows]] + offsets
        columns = {name: values[rows] for name, values in labels.columns.items() if name in keeps}
        for name in keeps & local.columns.keys() - read.keys():
            self._gather(columns, name, local.columns[name][used])
            # A run that is picked before its parts are made shows its busy periods at once, or a narrow pass
            # would keep only labels that are about to wait.
            if name[0] == "ready" and (step := self.course.step(name[1])) is not None:
                picks = local.columns["pick", step][used]
                columns[name] = self.tables.earliest_start(name[1], picks, columns[name])
        advanced = Labels(
            columns=columns,
            parent=rows,
            cost=labels.cost[rows] + local.cost[used],
            quality=labels.quality[rows] + local.quality[used],
            changes=labels.changes[rows] + local.changes[used],
            tolls=labels.tolls[rows] | local.tolls[used],
            weight=labels.weight[rows] + local.weight[used],
        )
        noted = {n: v for n, v in local.columns.items() if n[0] in ("route", "start") or n == ("pick", move.picks)}
        return advanced, noted, used

    def _relaxed(self, labels: Labels, estimate: np.ndarray) -> tuple[np.ndarray, Labels]:
        weights = self.aim.weights
        fees_of = self.tables.instance.routes.fees_of
        money = labels.weighted(weights) + weights.cost * fees_of(labels.tolls)
        behind = np.nan_to_num(estimate - min(estimate.min(), 1e15), posinf=1e15)
        return merge_labels(labels, money, self.aim.coarseness * behind / weights.time, fees_of)

    def _gather(self, columns: dict[Column, np.ndarray], name: Column, times: np.ndarray) -> None:
        """Add one more input to a node."""
        if name in columns:
            if name[1] in self.course.means:
                times = times + columns[name]
            else:
                times = np.maximum(times, columns[name])
        columns[name] = times

    def _perform(self, local: Labels, move: Move, keeps: Set[Column]) -> Labels:
        if move.picks is not None:
            step = self.tables.steps[move.picks]
            rows, copies = spread(np.full(len(local), len(step.allowed)))
            local = local.take(rows)
            picks = step.allowed[copies]
            local.columns["pick", move.picks] = picks
            local.cost = step.cost[picks]
            local.quality = step.quality[picks]
            local.changes = step.changes[picks]
            local.weight = step.weight[picks]
            if move.picks < len(self._job.options) and self._job.flow.members[move.picks]:
                members = {of: values for (kind, of), values in local.columns.items() if kind == "pick"}
                local = local.take(np.flatnonzero(self.tables.agrees_with_members(move.picks, picks, members)))
        if move.node is None:
            return local
        local = self._execute(self._ship_all(local, move.pulls), move.node)
        local = self._ship_all(local, move.pushes)
        return local.take(self._undominated(local, keeps, [local.parent]))

    def _ship_all(self, local: Labels, edges: tuple[Edge, ...]) -> Labels:
        for done, edge in enumerate(edges):
            # The combinations of many links' routes must be thinned on the way.
            if done > 1:
                local = local.take(self._undominated(local, local.columns.keys(), [local.parent]))
            local = self._ship(local, edge)
        return local

    def _picks(self, local: Labels, node: int) -> np.ndarray:
        step = self.course.step(node)
        return np.zeros(len(local), np.int64) if step is None else local.columns["pick", step]

    def _ship(self, local: Labels, edge: Edge) -> Labels:
        if edge.link is None:
            self._gather(local.columns, ("ready", edge.receiver), edge.share * local.columns[self.course.source(edge)])
            return local
        instance = self.tables.instance
        link = self._job.links[edge.link]
        ends = self._picks(local, edge.sender), self._picks(local, edge.receiver)
        rows, copies = spread(link.table.count[ends] * (link.table.first[ends] != NO_WAY))
        local = local.take(rows)
        routes = link.table.first[ends][rows] + copies
        local.columns["route", edge.link] = routes.astype(np.int32)
        local.cost = local.cost + instance.freight(link, routes)
        local.tolls = local.tolls | instance.routes.tolls[routes]
        if self._counts_changes:
            local.changes = local.changes + instance.routes.changes[routes]
        departs: Times = link.departs if link.sender == OUTSIDE else local.columns["end", edge.sender]
        arrival = instance.routes.arrivals(routes, departs)
        if link.receiver == OUTSIDE:
            arrival = worked_by(instance.network, arrival)
        self._gather(local.columns, ("ready", edge.receiver), edge.share * arrival)
        if self._tracks_worst and link.receiver == OUTSIDE:
            self._gather(local.columns, WORST, arrival)
        if self.aim.last_arrival < math.inf:
            day = arrival if link.receiver == OUTSIDE else worked_by(instance.network, arrival)
            return local.take(np.flatnonzero(day <= self.aim.last_arrival + SLACK))
        return local

    def _execute(self, local: Labels, node: int) -> Labels:
        ready = local.columns.pop(("ready", node))
        step = self.course.step(node)
        if step is None:
            local.columns["end", node] = ready
            return local
        earliest, latest, wish, _ = self._job.timings[node]
        ready = np.maximum(ready, earliest)
        if wish and self._counts_changes:
            # With the agreed option there are two ways: start at once, or wait for the agreed start.
            waiting = np.flatnonzero((local.columns["pick", step] == wish.option) & (ready < wish.earliest))
            local = local.take(np.concatenate([np.arange(len(local)), waiting]))
            ready = np.concatenate([ready, np.full(len(waiting), wish.earliest)])
        picks = local.columns["pick", step]
        start = self.tables.earliest_start(node, picks, ready)
        if wish and self._counts_changes:
            missed = (start < wish.earliest - SLACK) | (start > wish.latest + SLACK)
            local.changes = local.changes + wish.changes * (missed & (picks == wish.option))
        local.columns["start", node] = start
        local.columns["free", node], local.columns["end", node] = self.tables.end_and_ready(node, picks, start)
        return local if latest == math.inf else local.take(np.flatnonzero(start <= latest + SLACK))

    def _undominated(self, labels: Labels, keeps: Set[Column], keys: list[np.ndarray]) -> np.ndarray:
        # The newest time column comes first: it is the one that sorting deals with.
        kept = [(name[0], values) for name, values in reversed(labels.columns.items()) if name in keeps]
        times = [values for kind, values in kept if kind in ("free", "end", "ready", "worst") and self._timed]
        money, *others = self._sums
        if self._needs_weights:
            keys = [*keys, labels.weight]
        return undominated(
            keys + [values for kind, values in kept if kind == "pick"],
            labels.weighted(money),
            [*times, *map(labels.weighted, others)],
            labels.tolls if money.cost else np.zeros_like(labels.tolls),
            lambda tolls: money.cost * self.tables.instance.routes.fees_of(tolls),
            effort=200 if self.aim.front else 3,
        )

    def _prospects(self, labels: Labels, index: int) -> np.ndarray:
        """Return the least value that each label can end at."""
        weights = self.aim.weights
        estimate = self._estimate(labels, weights, index)
        if not weights.time or self.aim.no_gain_before == -math.inf:
            return estimate
        timeless = self._estimate(labels, weights._replace(time=0.0), index)
        return np.maximum(estimate, timeless + weights.time * self.aim.no_gain_before)

    def _estimate(self, labels: Labels, weights: Weights, index: int) -> np.ndarray:
        """Return the least that a weighted sum of each label can end at."""
        estimate = labels.weighted(weights)
        if weights.cost:
            estimate += weights.cost * self.tables.instance.routes.fees_of(labels.tolls)
        if prospects := self._completion_bounds.get(weights._replace(lateness=0.0)):
            estimate += reduce(np.maximum, (self._still_to_come(labels, prospect) for prospect in prospects[index]))
        if weights.lateness and self._can_be_late:
            held = self._estimate(labels, TIME, index)
            limits = self._job.limits
            if self._tracks_worst:
                held = np.maximum(held, labels.columns[WORST])
            estimate += weights.lateness * limits.priority * np.maximum(0.0, held - limits.due)
        return estimate

    def _still_to_come(self, labels: Labels, prospect: CompletionBound) -> np.ndarray:
        rest = prospect.rest[tuple(labels.columns["pick", step] for step in prospect.steps)]
        for name, rate in prospect.rates.items():
            network = None if self.course.step(name[1]) is None else self.tables.instance.network
            rest = rest + rate * worked_by(network, labels.columns[name])
        return rest


def _in_proportion(weights: Weights) -> Weights:
    """Return the weights, scaled so that two sums that rank labels alike are equal."""
    unit = next((weight for weight in weights if weight), 1.0)
    return Weights(*(weight / unit for weight in weights))


def _best(rows: np.ndarray, estimate: np.ndarray, width: int, floor: float) -> tuple[np.ndarray, float]:
    if len(rows) <= width:
        return rows, floor
    ranked = rows[np.argpartition(estimate[rows], width)]
    return ranked[:width], min(floor, float(estimate[ranked[width]]))

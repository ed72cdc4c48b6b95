"""One pass of labels through an order. It lets the order's own parallel runs overlap on a service."""

import math
from collections.abc import Set
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..book import Choice
from ..clock import Clock
from ..goal import SLACK, Cap, Weights
from ..timetable import SNUG
from ..unroll import OUTSIDE
from .dominance import group_ids, undominated
from .moves import Column, Course, Edge, Move
from .outlook import Prospect, TooWide, outlook
from .tables import Tables

MOST_ROWS = 3_000_000


class OutOfTime(Exception):
    pass


@dataclass(frozen=True)
class Aim:
    """Weights and caps on one order's cost, delivery and quality."""

    weights: Weights
    caps: tuple[Cap, ...] = ()
    last_arrival: float = math.inf
    worst_case: bool = False
    """Weigh the worst-case delivery in place of the expected one."""
    whole_front: bool = False
    """Keep every label that no other beats on all three figures."""


@dataclass
class Labels:
    columns: dict[Column, np.ndarray]
    parent: np.ndarray
    cost: np.ndarray
    """Without hub fees."""
    quality: np.ndarray
    tolls: np.ndarray

    @classmethod
    def fresh(cls, columns: dict[Column, np.ndarray], size: int) -> "Labels":
        return cls(columns, np.arange(size), np.zeros(size), np.zeros(size), np.zeros(size, np.int64))

    def __len__(self) -> int:
        return len(self.parent)

    def take(self, rows: np.ndarray) -> "Labels":
        columns = {name: values[rows] for name, values in self.columns.items()}
        return Labels(columns, self.parent[rows], self.cost[rows], self.quality[rows], self.tolls[rows])


class Swept(NamedTuple):
    choices: list[Choice]
    """The best one, or for a whole front all of them."""
    value: float
    floor: float
    """The least value that a label dropped for want of width might have reached."""


def sweep(course: Course, tables: Tables, aim: Aim, *, below: float, width: int, clock: Clock) -> Swept:
    """Look for values under `below`, keeping at most `width` labels after each move."""
    return _Sweep(course, tables, aim).run(below, width, clock)


class _Sweep:
    def __init__(self, course: Course, tables: Tables, aim: Aim) -> None:
        self.course, self.tables, self.aim = course, tables, aim
        weighed = {aim.weights, *(cap.weights for cap in aim.caps)}
        self.outlooks = {weights: outlook(course, tables, weights) for weights in weighed}
        mixes = {(w.cost / (w.cost + w.quality)) for w in weighed if w.cost + w.quality}
        self.apart = aim.whole_front or len(mixes) > 1
        money = max(weighed, key=lambda weights: weights.cost + weights.quality)
        self.money = Weights(cost=1.0) if self.apart else money
        self.timed = bool(aim.whole_front or tables.job.pins or any(weights.time for weights in weighed))

    def run(self, below: float, width: int, clock: Clock) -> Swept:
        labels = Labels.fresh({("end", OUTSIDE): np.array([float(self.tables.job.order.release)])}, 1)
        trail, floor, hope = [], math.inf, np.zeros(1)
        for index, move in enumerate(self.course.moves):
            if clock.over:
                raise OutOfTime
            labels, outcomes, used = self._advance(labels, move)
            hope = self._hope(labels, self.aim.weights, index)
            alive = hope < below
            for cap in self.aim.caps:
                alive &= self._hope(labels, cap.weights, index) <= cap.most + SLACK
            rows = np.flatnonzero(alive)
            rows, floor = _best(rows, hope, 16 * width, floor)
            rows = rows[self._undominated(labels.take(rows), move.keeps, [])]
            rows, floor = _best(rows, hope, width, floor)
            if self.aim.whole_front and floor < math.inf:
                raise TooWide
            if not len(rows):
                return Swept([], math.inf, floor)
            labels, hope = labels.take(rows), hope[rows]
            notes = {name: values[used[rows]] for name, values in outcomes.items()}
            trail.append((labels.parent.astype(np.int32), notes))
        ends = np.arange(len(labels)) if self.aim.whole_front else np.array([hope.argmin()])
        return Swept(self._trace(trail, ends), float(hope.min()), floor)

    def _advance(self, labels: Labels, move: Move) -> tuple[Labels, dict[Column, np.ndarray], np.ndarray]:
        """Labels that agree on all that the move reads share its outcomes, which are worked out once."""
        read = {name: values for name, values in labels.columns.items() if name in move.reads}
        _, first, context = np.unique(group_ids(list(read.values()), len(labels)), True, True)
        local = self._perform(Labels.fresh({name: values[first] for name, values in read.items()}, len(first)), move)
        local = local.take(np.argsort(local.parent, kind="stable"))
        counts = np.bincount(local.parent, minlength=len(first))
        rows, offsets = _spread(counts[context])
        used = (np.cumsum(counts) - counts)[context[rows]] + offsets
        columns = {name: values[rows] for name, values in labels.columns.items() if name in move.keeps}
        for name in move.keeps & local.columns.keys() - read.keys():
            new = local.columns[name][used]
            if name in columns:
                new = new + columns[name] if name[1] in self.course.means else np.maximum(new, columns[name])
            columns[name] = new
        cost, quality = labels.cost[rows] + local.cost[used], labels.quality[rows] + local.quality[used]
        noted = {n: v for n, v in local.columns.items() if n[0] in ("route", "start") or n == ("pick", move.picks)}
        return Labels(columns, rows, cost, quality, labels.tolls[rows] | local.tolls[used]), noted, used

    def _perform(self, local: Labels, move: Move) -> Labels:
        tables = self.tables
        if move.picks is not None:
            rows, picks = _spread(np.full(len(local), len(tables.cost[move.picks])))
            local = local.take(rows)
            local.columns["pick", move.picks] = picks
            local.cost, local.quality = tables.cost[move.picks][picks], tables.quality[move.picks][picks]
        if move.node is None:
            return local
        local = self._execute(self._ship_all(local, move.pulls), move.node)
        local = self._ship_all(local, move.pushes)
        return local.take(self._undominated(local, move.keeps, [local.parent]))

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
        arrival = local.columns["end", edge.sender]
        if edge.link is not None:
            legs = self.tables.legs[edge.link]
            here, there = self._picks(local, edge.sender), self._picks(local, edge.receiver)
            rows, routes = _spread(legs.choices[here, there])
            local, leg = local.take(rows), (here[rows], there[rows], routes)
            local.columns["route", edge.link] = routes.astype(np.int16)
            local.cost = local.cost + self.tables.job.loads[edge.link] * legs.cost[leg]
            local.tolls = local.tolls | legs.tolls[leg]
            arrival = arrival[rows] + legs.days[leg]
        ready: Column = ("ready", edge.receiver)
        local.columns[ready] = np.maximum(edge.share * arrival, local.columns.get(ready, 0.0))
        if self.aim.last_arrival < math.inf:
            return local.take(np.flatnonzero(arrival <= self.aim.last_arrival + SLACK))
        return local

    def _execute(self, local: Labels, node: int) -> Labels:
        ready, step = local.columns.pop(("ready", node)), self.course.step(node)
        if step is None:
            local.columns["end", node] = ready
            return local
        picks, pin = local.columns["pick", step], self.tables.job.pins.get(node)
        start = self.tables.earliest_start(step, picks, ready if pin is None else np.maximum(ready - SLACK, pin))
        local.columns["start", node], local.columns["end", node] = start, start + self.tables.days[step][picks]
        return local if pin is None else local.take(np.flatnonzero(start <= pin + SNUG))

    def _undominated(self, labels: Labels, keeps: Set[Column], keys: list[np.ndarray]) -> np.ndarray:
        # The newest time column comes first: it is the one that sorting deals with.
        kept = [(name[0], values) for name, values in reversed(labels.columns.items()) if name in keeps]
        others = [values for kind, values in kept if kind in ("end", "ready") and self.timed]
        return undominated(
            keys + [values for kind, values in kept if kind == "pick"],
            self.money.cost * labels.cost - self.money.quality * labels.quality,
            [*others, -labels.quality] if self.apart else others,
            labels.tolls if self.money.cost else np.zeros_like(labels.tolls),
            lambda tolls: self.money.cost * self.tables.store.fees(tolls),
            effort=200 if self.aim.whole_front else 8,
        )

    def _hope(self, labels: Labels, weights: Weights, index: int) -> np.ndarray:
        """The least that each label can end at."""
        prospect: Prospect = self.outlooks[weights][index]
        hope = weights.cost * (labels.cost + self.tables.store.fees(labels.tolls)) - weights.quality * labels.quality
        hope += prospect.rest[tuple(labels.columns["pick", step] for step in prospect.steps)]
        for name, rate in prospect.rates.items():
            hope += rate * labels.columns[name]
        return hope

    def _trace(self, trail: list[tuple[np.ndarray, dict[Column, np.ndarray]]], rows: np.ndarray) -> list[Choice]:
        job, network = self.tables.job, self.tables.store.network
        noted: dict[Column, list] = {}
        for parent, notes in reversed(trail):
            noted.update({name: values[rows].tolist() for name, values in notes.items()})
            rows = parent[rows]
        choices = []
        for row in range(len(rows)):
            picks = tuple(options[noted["pick", step][row]] for step, options in enumerate(job.options))
            links = range(len(job.loads))
            routes = tuple(network.routes(*job.ends(link, picks))[noted["route", link][row]] for link in links)
            starts = tuple(noted["start", run][row] for run in range(len(job.flow.runs)))
            choices.append(Choice(picks, routes, starts))
        return choices


def _spread(counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each row as often as its count says, and the number of each copy."""
    if counts.sum() > MOST_ROWS:
        raise TooWide
    rows = np.repeat(np.arange(len(counts)), counts)
    return rows, np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows]


def _best(rows: np.ndarray, hope: np.ndarray, width: int, floor: float) -> tuple[np.ndarray, float]:
    if len(rows) <= width:
        return rows, floor
    ranked = rows[np.argpartition(hope[rows], width)]
    return ranked[:width], min(floor, float(hope[ranked[width]]))

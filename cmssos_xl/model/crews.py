"""The rule of people and tools: at no moment do runs hold more of a service than its Busy rows leave.

It applies to a service that a With names, or that is busy in part. On any other, it is enough that no two runs overlap
on one machine.
"""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from .outline import Branch
from .plan import Run
from .problem import Problem
from .settings import TOLERANCE


class Demand(NamedTuple):
    """A period in which some of a service are taken."""

    start: float
    end: float
    amount: float = 1
    order: str | None = None
    """None for a row of Busy."""
    run: Run | None = None
    """None for a row of Busy, and for work that is not being planned."""


class Crews:
    """What holds each of those services, and when. Runs that have started are among the problem's holds."""

    def __init__(self, problem: Problem, runs: Iterable[Run]) -> None:
        self._problem = problem
        self._demands: dict[str, list[Demand]] = {name: self._given(name) for name in problem.crews}
        loads = set()
        for run in (run for run in runs if not run.started):
            for name in self._held_by(run):
                if run.load is None or (name, run.load) not in loads:
                    start = run.prepares if name == run.service else run.start
                    self._demands[name].append(Demand(start, run.free, 1, run.order, run))
                loads.add((name, run.load))
        for demands in self._demands.values():
            demands.sort(key=lambda demand: demand.start)
        self._longest = {
            name: max((demand.end - demand.start for demand in demands), default=0.0)
            for name, demands in self._demands.items()
        }

    def overdrawn(self, run: Run) -> str | None:
        """Return a service of which none is left for the run. Runs of which only one can happen count as one."""
        for name in self._held_by(run):
            start = run.prepares if name == run.service else run.start
            for holders in self._at_each_start(name, run, start, run.free):
                runs = [(Branch(d.order or "", 0, "", 1.0), *d.run.branches) for d in holders if d.run]
                given = sum(demand.amount for demand in holders if not demand.run)
                if given + _most_at_once(runs) >= self._problem.services[name].machines:
                    return name
        return None

    def in_the_way(self, run: Run, start: float, end: float) -> tuple[str, list[Demand]] | None:
        """Return a service that is wholly taken at some moment of this period, and by what."""
        for name in self._held_by(run):
            for holders in self._at_each_start(name, run, start, end):
                if sum(demand.amount for demand in holders) >= self._problem.services[name].machines:
                    return name, holders
        return None

    def _held_by(self, run: Run) -> list[str]:
        return [name for name in (run.service, *run.needs) if name in self._demands and run.days]

    def _given(self, name: str) -> list[Demand]:
        problem = self._problem
        return [
            *(Demand(*period, math.inf) for period in problem.busy(name)),
            *(Demand(*absence) for absence in problem.absences(name)),
            *(Demand(hold.start, hold.end, 1, hold.order) for hold in problem.holds.get(name, ())),
        ]

    def _at_each_start(self, name: str, run: Run, start: float, end: float) -> Iterable[list[Demand]]:
        """Yield what else holds the service, at each moment of the period at which more of it is taken."""
        demands = self._demands[name]
        first, last = (
            bisect_left(demands, moment, key=lambda demand: demand.start)
            for moment in (start - self._longest[name], end - TOLERANCE)
        )
        others = [
            d for d in demands[first:last] if d.end > start + TOLERANCE and not (d.run and run.may_overlap(d.run))
        ]
        for moment in sorted({max(start, demand.start) for demand in others}):
            yield [demand for demand in others if demand.start <= moment < demand.end - TOLERANCE]


def _most_at_once(paths: Sequence[tuple[Branch, ...]]) -> int:
    """Return how many of the runs in these branches can all happen."""
    groups: dict[tuple[str, int, bool], dict[str, list[tuple[Branch, ...]]]] = defaultdict(lambda: defaultdict(list))
    for branch, *inner in filter(None, paths):
        groups[branch.group, branch.number, branch.probability is not None][branch.member].append(tuple(inner))
    return sum(not path for path in paths) + sum(
        (max if is_choice else sum)(map(_most_at_once, members.values()))
        for (_, _, is_choice), members in groups.items()
    )

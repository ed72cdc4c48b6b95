"""Bounds from solving each job alone, and what they rule out of any better plan."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

from ...core.book import Book, Job
from ...core.extents import Extent, extents
from ...core.goal import SLACK, Cap, Goal, Weights
from ...core.timetable import Timetable
from ...core.update import Update
from ...running.clock import Clock
from ...stage import Stage
from .aim import aim_within_limits, caps_on_one_job
from .search import NARROWEST, Effort, OrderSearch

EFFORT, PROBE = Effort(sweeps=12, widest=16 * NARROWEST), Effort(sweeps=2)
SHARE, SHARE_IN_A_CROWD, NARROWING_SHARE = 0.4, 0.05, 0.25
"""Of the time. On a crowded book it is better spent on the plan, and on a bound that sees queues."""
LIKELY_LAST = 5
"""So many of the slowest jobs are tried as the one that delivers last."""
NARROWED_MEETINGS = range(150, 12_000)
"""With fewer the PuLP model needs no help, and with more it is not run."""


@dataclass
class OrdersAlone:
    """Jobs only get in each other's way, so their optima alone add up to a bound."""

    book: Book
    _known: dict[tuple[int, Weights, tuple[Cap, ...]], float] = field(default_factory=dict)

    def suits(self, stage: Stage) -> bool:
        return len(stage.book.jobs) > 1 and stage.goal.focus is None

    def start(self, stage: Stage) -> None:
        self._extents = stage.extents
        crowded = stage.book.meetings >= NARROWED_MEETINGS.stop and not stage.goal.caps
        clock = stage.clock.share(SHARE_IN_A_CROWD if crowded else SHARE)
        stage.report(Update(bound=self.bound(stage.goal.weights, clock, stage.goal.caps)))

    def bound(self, weights: Weights, clock: Clock, caps: tuple[Cap, ...] = ()) -> float:
        """On the plan's weighted figures."""
        book, own = self.book, weights.per_order(len(self.book.jobs))
        caps = caps_on_one_job(caps)
        if not book.by_latest or not weights.time:
            return self._sum(own, clock, caps) - own.time * sum(job.release for job in book.jobs)
        # The job that must deliver last pays for all of the time, and the others for none.
        untimed, timed = own._replace(time=0.0), own._replace(time=weights.time)
        others = self._sum(untimed, clock, caps)
        if others == math.inf:
            return others
        slowest = sorted(range(len(book.jobs)), key=lambda index: -self._extents[index].best.time)[:LIKELY_LAST]
        return others + max(self._least(i, timed, clock, caps) - self._least(i, untimed, clock, caps) for i in slowest)

    def narrowed(self, goal: Goal, value: float, clock: Clock) -> tuple[Book, list[float]]:
        """The options, and each job's latest expected delivery, that a plan as good as `value` can have."""
        book, own = self.book, goal.weights.per_order(len(self.book.jobs))
        untimed, indexes = own._replace(time=0.0), range(len(book.jobs))
        summed, rate = (untimed, goal.weights.time) if book.by_latest else (own, own.time)
        paid = value if book.by_latest else value + own.time * sum(job.release for job in book.jobs)
        spare = paid - sum(self._least(index, summed, clock) for index in indexes) + 1e-7 * (1 + abs(value))
        jobs, latest = [], []
        for index, job in enumerate(book.jobs):
            most = self._least(index, summed, clock) + spare
            latest.append((most - self._least(index, untimed, clock)) / rate if rate else math.inf)
            jobs.append(self._without_hopeless_options(job, own._replace(time=rate), most, clock))
        return replace(book, jobs=tuple(jobs)), latest

    @cached_property
    def _search(self) -> OrderSearch:
        return OrderSearch(self.book, Timetable.around_fixed_starts(self.book))

    @cached_property
    def _extents(self) -> list[Extent]:
        return extents(self.book)

    def _without_hopeless_options(self, job: Job, weights: Weights, most: float, clock: Clock) -> Job:
        aim, hopeful = aim_within_limits(self.book, job, weights), set[tuple[int, int]]()
        for step, allowed in enumerate(job.allowed):
            for option in allowed:
                if (step, option) in hopeful or len(allowed) == 1 or clock.over:
                    hopeful.add((step, option))
                    continue
                found = self._search.best(job.narrowed({step: [option]}), aim, clock, PROBE, most)
                if found.bound < most:
                    hopeful |= {(step, option), *enumerate(found.draft.picks if found.draft else ())}
        steps = enumerate(job.allowed)
        return job.narrowed({step: [i for i in own if (step, i) in hopeful] or own for step, own in steps})

    def _sum(self, weights: Weights, clock: Clock, caps: tuple[Cap, ...]) -> float:
        return sum(self._least(index, weights, clock, caps) for index in range(len(self.book.jobs)))

    def _least(self, index: int, weights: Weights, clock: Clock, caps: tuple[Cap, ...] = ()) -> float:
        job, key = self.book.jobs[index], (index, weights, caps)
        if key not in self._known and any(weights) and not clock.over:
            aim = aim_within_limits(self.book, job, weights, caps)
            self._known[key] = self._search.best(job, aim, clock, EFFORT).bound
        return max(weights.of(self._extents[index].best), self._known.get(key, -math.inf))


@dataclass
class Narrowing:
    """Rules out options, so that the PuLP model is smaller."""

    alone: OrdersAlone

    def suits(self, stage: Stage) -> bool:
        helps = stage.book.meetings in NARROWED_MEETINGS and not stage.queues_decide
        return helps and stage.best is not None and stage.goal.focus is None

    def start(self, stage: Stage) -> None:
        stage.narrowed = self.alone.narrowed(stage.goal, stage.value + SLACK, stage.clock.share(NARROWING_SHARE))

"""Bounds from solving each order alone, and what they rule out of any better plan."""

import math
from collections.abc import Callable
from dataclasses import replace

from ..model.plan import Figures
from .book import Book, Job, Option
from .clock import Clock
from .extents import Extent
from .goal import Goal, Weights
from .labels.search import NARROWEST, OrderSearch, aim_within_limits
from .timetable import Timetable

SWEEPS, WIDTH = 12, 16 * NARROWEST


def order_weights(book: Book, weights: Weights) -> Weights:
    """One order's part in the plan's figures. The latest delivery is no sooner than the mean one."""
    return Weights(weights.cost, weights.time / len(book.jobs), weights.quality / len(book.jobs))


class OrdersAlone:
    """Orders only get in each other's way, so their optima alone add up to a bound."""

    def __init__(self, book: Book, search: OrderSearch, extents: list[Extent]) -> None:
        self._book, self._search, self._extents = book, search, extents
        self._timetable = Timetable(book)
        self._known: dict[tuple[int, Weights], float] = {}

    def bound(self, weights: Weights, clock: Clock, pause: Callable[[], None]) -> float:
        """On the plan's weighted figures. `pause` is called between orders."""
        book, own = self._book, order_weights(self._book, weights)
        if not book.by_latest or not weights.time:
            return self._sum(own, clock, pause) - own.time * sum(job.order.release for job in book.jobs)
        # The order that must deliver last pays for all of the time, and the others for none.
        untimed = own._replace(time=0.0)
        others = self._sum(untimed, clock, pause)
        if others == math.inf:
            return others
        slowest = sorted(range(len(book.jobs)), key=lambda index: -self._extents[index].best.time)[:5]
        timed = own._replace(time=weights.time)
        return others + max(self._least(i, timed, clock) - self._least(i, untimed, clock) for i in slowest)

    def narrowed(self, goal: Goal, value: float, clock: Clock) -> tuple[Book, list[float] | None]:
        """The offers, and each order's latest expected delivery, that a plan as good as `value` can have."""
        book, own = self._book, order_weights(self._book, goal.weights)
        if goal.focus is not None or value == math.inf:
            return book, None
        untimed, indexes = own._replace(time=0.0), range(len(book.jobs))
        summed, rate = (untimed, goal.weights.time) if book.by_latest else (own, own.time)
        paid = value if book.by_latest else value + own.time * sum(job.order.release for job in book.jobs)
        spare = paid - sum(self._least(index, summed, clock) for index in indexes) + 1e-7 * (1 + abs(value))
        jobs, latest = [], []
        for index, job in enumerate(book.jobs):
            most = self._least(index, summed, clock) + spare
            latest.append((most - self._least(index, untimed, clock)) / rate if rate else math.inf)
            jobs.append(self._without_hopeless_offers(job, own._replace(time=rate), most, clock))
        return replace(book, jobs=tuple(jobs)), latest

    def _without_hopeless_offers(self, job: Job, weights: Weights, most: float, clock: Clock) -> Job:
        aim = aim_within_limits(self._book, job, weights)
        hopeful: set[tuple[int, Option]] = set()
        for step, options in enumerate(job.options):
            for option in options:
                if (step, option) in hopeful or len(options) == 1 or clock.over:
                    hopeful.add((step, option))
                    continue
                forced = job.narrowed({step: [option]})
                found = self._search.best(forced, aim, self._timetable, clock, below=most, sweeps=2)
                if found.bound < most:
                    hopeful |= {(step, option), *enumerate(found.choice.picks if found.choice else ())}
        kept = {step: [o for o in own if (step, o) in hopeful] or own for step, own in enumerate(job.options)}
        return job.narrowed(kept)

    def _sum(self, weights: Weights, clock: Clock, pause: Callable[[], None]) -> float:
        total = 0.0
        for index in range(len(self._book.jobs)):
            total += self._least(index, weights, clock)
            if not clock.over:
                pause()
        return total

    def _least(self, index: int, weights: Weights, clock: Clock) -> float:
        if (index, weights) not in self._known and not clock.over:
            job = self._book.jobs[index]
            aim = aim_within_limits(self._book, job, weights)
            found = self._search.best(job, aim, self._timetable, clock, sweeps=SWEEPS, widest=WIDTH)
            self._known[index, weights] = found.bound
        best: Figures = self._extents[index].best
        return max(weights.of(best), self._known.get((index, weights), -math.inf))

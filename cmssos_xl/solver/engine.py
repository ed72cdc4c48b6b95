"""Minimises one goal with whatever suits the book, until it is proven or time is up."""

import math
import os
import time
from collections import Counter
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from ..model.plan import CheckedPlan, Figures
from .book import Book, Draft
from .bounds import OrdersAlone, order_weights
from .clock import Clock, Progress, Watcher, unwatched
from .crew import Crew
from .extents import Extent, extents, ideal
from .goal import PROVEN_GAP, SLACK, Cap, Goal, Weights
from .insertion import insert_orders
from .job_shop import is_job_shop, is_plain_job_shop
from .labels.search import NARROWEST, Found, OrderSearch, aim_within_limits
from .labels.sweep import Aim
from .news import News
from .pool import Pool
from .timetable import Timetable

MODEL = "cmssos_xl.solver.mip.run:run_model"
ANNEALING = "cmssos_xl.solver.anneal.run:run_annealing"
TABU = "cmssos_xl.solver.tabu:run_tabu"
JOB_SHOP = "cmssos_xl.solver.job_shop:run_job_shop"

MOST_TURNS = 12_000
"""With more pairs of runs that could meet on a service, the model proves nothing in minutes."""
FEW_TURNS = 150
"""With fewer, the model is done before anything could help it."""
MANY_RUNS = 2000
MANY_ORDERS = 50
"""With more, sweeping them all takes seconds, so a rough plan from the quotes alone comes first."""
GRACE = 0.5
"""Seconds in which a cancelled search may hand in its last plan."""


class Attempt(NamedTuple):
    plan: CheckedPlan | None
    bound: float
    proven: bool
    """That the plan is best, or that there is none."""


class Engine:
    def __init__(self, book: Book, crew: Crew, watch: Watcher = unwatched) -> None:
        self.book, self.crew, self.watch = book, crew, watch
        self.pool, self.search = Pool(book), OrderSearch(book)
        self.possible = all(all(job.options) for job in book.jobs)
        self._proven: list[tuple[Weights, float]] = []

    @cached_property
    def extents(self) -> list[Extent]:
        return extents(self.book)

    @cached_property
    def ideal(self) -> Figures:
        return ideal(self.book, self.extents)

    @cached_property
    def alone(self) -> OrdersAlone:
        return OrdersAlone(self.book, self.search, self.extents)

    @cached_property
    def turns(self) -> int:
        runs = (job.options_of(run) for job in self.book.jobs for run in range(len(job.flow.runs)))
        takers = Counter(option.service for options in runs for option in options)
        return sum(count * (count - 1) // 2 for count in takers.values())

    def minimise(self, goal: Goal, clock: Clock, stage: str, *, patience: Clock | None = None) -> Attempt:
        """While there is no plan at all, the search goes on until `patience` runs out."""
        if not self.possible:
            return Attempt(None, math.inf, True)
        attempt = _Stage(self, goal, clock, patience or clock, stage).run()
        if goal.focus is None and not goal.caps:
            self._proven.append((goal.weights, attempt.bound))
        return attempt

    def known_bound(self, goal: Goal) -> float:
        """What follows, without any search, from the data and from the bounds of earlier stages."""
        if goal.focus is not None:
            return goal.weights.of(self.extents[goal.focus].best)
        cost, time, quality = self.ideal
        least = [cost, time, -quality]
        for weights, bound in self._proven:
            if len(used := [i for i, weight in enumerate(weights) if weight]) == 1:
                least[used[0]] = max(least[used[0]], bound / weights[used[0]])
        best = Figures(least[0], least[1], -least[2])
        bounds = [goal.weights.of(best)]
        for weights, bound in self._proven:
            part = min((new / old for new, old in zip(goal.weights, weights, strict=True) if old), default=0)
            if part:
                bounds.append(goal.weights.of(best) + part * (bound - weights.of(best)))
        return max(bounds)


class _Stage:
    def __init__(self, engine: Engine, goal: Goal, clock: Clock, patience: Clock, name: str) -> None:
        self.engine, self.book, self.goal, self.name = engine, engine.book, goal, name
        self._clock, self._patience = clock, patience
        self.bound = engine.known_bound(goal)

    @property
    def clock(self) -> Clock:
        return self._clock if self.engine.pool.entries else self._patience

    @property
    def value(self) -> float:
        return self.engine.pool.value(self.goal, self.engine.pool.best(self.goal))

    @property
    def settled(self) -> bool:
        return self.goal.closed(self.value, self.bound)

    def run(self) -> Attempt:
        self._hear(News())
        if self.book.problem.settings.solver != "auto":
            phases = [self._start_model, self._wait]
        elif len(self.book.jobs) == 1:
            phases = [self._sweep_the_order, self._first_plan, self._start_searches, self._wait]
        else:
            phases = [self._first_plan, self._start_searches, self._wait]
        for phase in phases:
            if not self.settled and (not self.clock.over or (phase == self._first_plan and self._needs_plan)):
                phase()
        self._call_off()
        best, value = self.engine.pool.best(self.goal), self.value
        proven = self.goal.closed(value, self.bound, PROVEN_GAP)
        return Attempt(best.plan if best else None, min(value, self.bound), proven)

    @property
    def _needs_plan(self) -> bool:
        return not self.engine.pool.entries and not self.clock.stop.is_set()

    def _hear(self, news: News) -> None:
        pool, goal = self.engine.pool, self.goal
        if news.draft:
            pool.offer(news.draft, goal)
        value, best = self.value, pool.best(goal)
        # A bound that a checked plan beats was no proof.
        if news.bound <= value + 1e-6 * (1 + abs(value)):
            self.bound = max(self.bound, news.bound)
        size = abs(value + goal.constant)
        gap = max(0.0, value - self.bound) / size if best and size else None
        self.engine.watch(Progress(self.name, best.plan.figures if best else None, gap))

    def _listen(self, wait: float = 0.0) -> None:
        heard = list(self.engine.crew.news(wait))
        drafts = [news.draft for news in heard if news.draft]
        # Checking a large plan takes a while, and a search's latest is its best.
        for draft in drafts if self.book.run_count < MANY_RUNS else drafts[-1:]:
            self._hear(News(draft))
        for news in heard or [News()]:
            self._hear(News(bound=news.bound))

    def _sweep_the_order(self) -> None:
        book, goal, job = self.book, self.goal, self.book.jobs[0]
        zero = 0.0 if book.by_latest or goal.focus is not None else job.order.release
        aim = aim_within_limits(book, job, goal.weights)
        caps = [Cap(cap.weights, cap.most + cap.weights.time * zero) for cap in goal.caps]
        aim = Aim(aim.weights, (*aim.caps, *caps), aim.last_arrival, goal.focus is not None and book.by_worst_case)
        shift, offered = goal.weights.time * zero, set()

        def report(found: Found) -> None:
            draft = [found.choice] if found.choice and found.value not in offered else None
            offered.add(found.value)
            self._hear(News(draft, found.bound - shift))

        # Leave time for the model only where it stands a chance.
        clock = self._clock.share(0.5 if len(job.flow.runs) < 60 else 0.95)
        # On a short order a sweep this wide takes no longer than the narrowest.
        width = NARROWEST * (16 if len(job.flow.runs) < 20 else 1)
        below = self.value + shift
        self.engine.search.best(job, aim, Timetable(book), clock, below=below, narrowest=width, report=report)

    def _first_plan(self) -> None:
        best = self.engine.pool.best(self.goal)
        if best and (self.goal.caps or len(self.book.jobs) == 1):
            self.start: Draft = best.draft
            return
        weights = order_weights(self.book, self.goal.weights)
        # Of equally good choices, the quicker and cheaper leave more room for the orders that follow.
        scale = 1e-4 * (abs(self.bound) or 1.0) / len(self.book.jobs)
        typical = self.engine.extents[0].best
        nudge = Weights(scale / (typical.cost or 1.0), scale / (typical.time or 1.0))
        weights = Weights(*(weight or small for weight, small in zip(weights, nudge, strict=True)))
        if not best and len(self.book.jobs) > MANY_ORDERS:
            self._hear(News(insert_orders(self.book, self.engine.search, weights, Clock.lasting(0))))
        self.start = insert_orders(self.book, self.engine.search, weights, self._clock.share(0.5))
        self._hear(News(self.start))
        if best := self.engine.pool.best(self.goal):
            self.start = best.draft

    def _start_searches(self) -> None:
        engine, book, goal = self.engine, self.book, self.goal
        small, job_shop = engine.turns <= MOST_TURNS, is_job_shop(book, goal)
        if job_shop:
            best = engine.pool.best(goal)
            engine.crew.start(JOB_SHOP, book, goal, best and best.draft, self._ends)
        if engine.turns > FEW_TURNS and job_shop and is_plain_job_shop(book, goal):
            engine.crew.start(TABU, book, self.start, self._ends)
        elif engine.turns > FEW_TURNS:
            threads = max(1, min(8, os.cpu_count() or 1) - (small or job_shop))
            engine.crew.start(ANNEALING, book, goal, self.start, self._clock.ends, self._patience.ends, threads)
        if len(book.jobs) > 1 and goal.focus is None and not goal.caps:
            self._hear(News(bound=engine.alone.bound(goal.weights, self._clock.share(0.4), self._listen)))
        if small and not job_shop and not self.settled:
            self._start_model()

    def _start_model(self) -> None:
        engine, book, latest = self.engine, self.book, None
        best = engine.pool.best(self.goal)
        if book.problem.settings.solver == "auto" and engine.turns > FEW_TURNS:
            book, latest = engine.alone.narrowed(self.goal, self.value + SLACK, self._clock.share(0.25))
        engine.crew.start(MODEL, replace(book), self.goal, best and best.draft, latest, self._ends)

    @property
    def _ends(self) -> float:
        return self.clock.ends

    def _wait(self) -> None:
        crew, began = self.engine.crew, time.monotonic()
        helped = self.engine.turns > FEW_TURNS or self.book.problem.settings.solver != "auto"
        while not self.settled and not self.clock.over and (crew.busy or not helped):
            if not helped and (not crew.busy or time.monotonic() > began + 3):
                helped = True
                crew.start(ANNEALING, self.book, self.goal, self.start, self._clock.ends, self._patience.ends, 1)
            self._listen(0.1)
            if not crew.busy & {MODEL, JOB_SHOP} and self.goal.closed(self.value, self.bound, PROVEN_GAP):
                return

    def _call_off(self) -> None:
        crew, grace = self.engine.crew, Clock.lasting(GRACE)
        crew.cancel()
        while crew.busy and not self.settled and not grace.over:
            self._listen(0.05)
        # Annealing may still be compiling, which the next stage will be glad of.
        for task in crew.busy - {ANNEALING}:
            crew.dismiss(task)
        crew.busy.clear()

"""Gives a goal to the techniques that suit it, until it is proven or time is up."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from ..model.outcome import Ending
from ..model.plan import CheckedPlan
from ..model.problem import Problem
from ..model.watch import Watcher, unwatched
from .core.book import Book
from .core.compile import compile_book
from .core.extents import Extent, Scale, extents, scale_of
from .core.figures import plan_totals
from .core.goal import PROVEN_GAP, Goal, Totals
from .core.update import Update
from .known_bounds import KnownBounds
from .pool import Pool
from .running.clock import Clock
from .running.workers import Workers
from .stage import Stage, StopRules, Technique
from .techniques import annealing, cp_sat, first_plan, mip, prices, sweeps

TOO_SOON = 0.2
"""Where all techniques have given up within this share of the time, it is not time that ran out."""


class Attempt(NamedTuple):
    """What came of one goal."""

    plan: CheckedPlan | None
    bound: float
    proven: bool
    """That the plan is best, or that there is none."""


def techniques_for(book: Book, solver: str) -> list[Technique]:
    """In the order in which they start."""
    if solver != "auto":
        return [mip.ModelAlone(solver)]
    alone = sweeps.OrdersAlone(book)
    return [
        first_plan.FirstPlan(),
        sweeps.ShortOrder(),
        annealing.Annealing(),
        prices.Haggling(),
        cp_sat.CpSat(),
        sweeps.LongOrder(),
        sweeps.Insertion(),
        alone,
        sweeps.Replanning(),
        prices.Prices(),
        sweeps.Contests(),
        sweeps.Narrowing(alone),
        mip.Model(),
        annealing.LateAnnealing(),
    ]


@dataclass
class Engine:
    """Solves goals on one book. Each goal gains from the plans and bounds of those before it."""

    problem: Problem
    book: Book
    pool: Pool
    workers: Workers
    techniques: list[Technique]
    watch: Watcher = unwatched
    known: KnownBounds = field(default_factory=KnownBounds)
    ending: Ending = "time limit"
    """Why the last goal without a proof was given up."""
    gives_up: float = math.inf
    """When to stop looking for a first plan, whatever time is left."""

    @classmethod
    def of(cls, problem: Problem, workers: Workers, watch: Watcher = unwatched) -> "Engine":
        """Compiles the problem."""
        book = compile_book(problem)
        return cls(problem, book, Pool(problem, book), workers, techniques_for(book, problem.settings.solver), watch)

    def minimise(
        self, goal: Goal, clock: Clock, name: str, *, first_plan: Clock | None = None, stop: StopRules | None = None
    ) -> Attempt:
        """While there is no plan at all, the search goes on until `first_plan` runs out."""
        if not self.book.possible:
            return Attempt(None, math.inf, True)
        patient = replace(first_plan or clock, ends=min((first_plan or clock).ends, self.gives_up))
        stage = self.stage(goal, clock, name, patient, stop or StopRules())
        too_soon = clock.share(TOO_SOON)
        for technique in self.techniques:
            # The first technique runs even when time is up, so that there is some plan.
            in_time = not stage.clock.over or (technique is self.techniques[0] and not stage.best)
            if in_time and not stage.done and technique.suits(stage):
                technique.start(stage)
        while self.workers.busy and not stage.done and not stage.clock.over:
            stage.listen(0.1)
            if not self.workers.busy - stage.searches and goal.closed(stage.value, stage.bound, PROVEN_GAP):
                break
        ending = stage.ending
        stage.call_off_workers()
        bound, proven = min(stage.value, stage.bound), goal.closed(stage.value, stage.bound, PROVEN_GAP)
        self.known.add(goal, bound)
        if not proven:
            self.ending = ending or "time limit"
            if not (ending or too_soon.over or self.workers.failure):
                self.workers.failure = "it ended early, without a proof"
        return Attempt(stage.best.plan if stage.best else None, bound, proven)

    def stage(self, goal: Goal, clock: Clock, name: str, first_plan: Clock, stop: StopRules) -> Stage:
        """With the best plan and bound that are known without any search."""
        best = self.ideal if goal.focus is None else self.extents[goal.focus].best
        stage = Stage(
            name=name,
            book=self.book,
            goal=goal,
            extents=self.extents,
            scale=self.scale,
            pool=self.pool,
            workers=self.workers,
            watch=self.watch,
            stop_rules=stop,
            own_clock=clock,
            first_plan_clock=first_plan,
            bounds=sorted([goal.weights.of(best), self.known.bound(goal, best)]),
        )
        stage.report(Update())
        return stage

    @cached_property
    def extents(self) -> list[Extent]:
        """The best and worst that each job's figures can be."""
        return extents(self.book)

    @cached_property
    def scale(self) -> Scale:
        """What is typically at stake in a step."""
        return scale_of(self.book)

    @cached_property
    def ideal(self) -> Totals:
        """No plan is better than this on any figure."""
        return plan_totals(self.book, [extent.best for extent in self.extents])

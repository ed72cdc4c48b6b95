"""Gives a goal to the techniques that suit it, until it is proven or time is up."""

import logging
import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from ..model.outcome import Ending
from ..model.plan import CheckedPlan
from ..model.problem import Problem
from ..running.clock import Clock
from ..running.watch import Watcher, unwatched
from ..running.workers import Workers
from .core.bounds import bottleneck_bound
from .core.compile import compile_instance
from .core.extents import Extent, Scale
from .core.figures import plan_totals
from .core.goal import Goal, Totals, Weights
from .core.instance import Instance
from .known_bounds import KnownBounds
from .pool import Pool
from .portfolio import FIRST_PLAN, Portfolio, Turn
from .stage import Claim, Stage, StopRules

log = logging.getLogger(__name__)

BOUNDS = "simple_bounds"
"""Stands for a technique where the extents and the bottleneck prove a plan, without any search."""
TOO_SOON = 0.2
"""Where all techniques have given up within this share of the time, it is not time that ran out."""


class Attempt(NamedTuple):
    """What came of one goal."""

    plan: CheckedPlan | None
    bound: float
    proven: bool
    """That the plan is best, or that there is none."""


@dataclass
class Engine:
    """Solves goals on one instance. Each goal gains from the plans and bounds of those before it."""

    problem: Problem
    instance: Instance
    pool: Pool
    workers: Workers
    portfolio: Portfolio
    watch: Watcher = unwatched
    known: KnownBounds = field(default_factory=KnownBounds)
    ending: Ending = "time limit"
    """Why the last goal without a proof was given up."""
    gives_up: float = math.inf
    """When to stop looking for a first plan, whatever time is left."""
    ran: dict[str, None] = field(default_factory=dict)
    """The techniques that have had a turn."""
    proofs: dict[Weights, str] = field(default_factory=dict)
    """The technique that proved each goal."""

    @classmethod
    def of(cls, problem: Problem, workers: Workers, watch: Watcher = unwatched) -> "Engine":
        """Compile the problem, and return its engine."""
        instance = compile_instance(problem)
        return cls(
            problem, instance, Pool(problem, instance), workers, Portfolio(instance, problem.settings.solver), watch
        )

    def minimise(
        self, goal: Goal, clock: Clock, name: str, *, first_plan: Clock | None = None, stop: StopRules | None = None
    ) -> Attempt:
        """Give a goal to the techniques, and return the best plan and bound.

        While there is no plan at all, the search goes on until `first_plan` runs out.
        """
        if not self.instance.possible:
            return Attempt(None, math.inf, True)
        patient = replace(first_plan or clock, ends=min((first_plan or clock).ends, self.gives_up))
        stage = self.stage(goal, clock, name, patient, stop or StopRules())
        too_soon = clock.share(TOO_SOON)
        self._run(stage, self.portfolio.turns(stage))
        ending = stage.ending
        stage.call_off_workers()
        bound = min(stage.value, stage.bound)
        proven = stage.is_proven
        self.known.add(goal, bound)
        if proven:
            self.proofs[goal.weights] = stage.claims[-1].technique
        else:
            self.ending = ending or "time limit"
            if not (ending or too_soon.over or self.workers.failure):
                self.workers.failure = "it ended early, without a proof"
        return Attempt(stage.best.plan if stage.best else None, bound, proven)

    def confirm(self, goal: Goal, clock: Clock, name: str) -> Attempt:
        """Let the PuLP model go over a goal from the best plan, as if no bound were known."""
        stage = self.stage(goal, clock, name, clock, StopRules())
        stage.claims = [Claim(-math.inf, BOUNDS)]
        self._run(stage, iter([self.portfolio.confirmation]))
        stage.call_off_workers()
        return Attempt(stage.best and stage.best.plan, stage.bound, stage.is_proven)

    def _run(self, stage: Stage, turns: Iterator[Turn]) -> None:
        for technique, start in turns:
            # The first plan is made even when time is up, so that there is some plan.
            if stage.done or (stage.clock.over and technique != FIRST_PLAN):
                break
            log.info("%s starts", technique)
            stage.technique = technique
            self.ran[technique] = None
            start(stage)
        while self.workers.busy and not stage.done and not stage.clock.over:
            stage.listen(0.1)
            if not self.workers.busy - stage.searches and stage.is_proven:
                break

    def stage(self, goal: Goal, clock: Clock, name: str, first_plan: Clock, stop: StopRules) -> Stage:
        """Return a goal's stage, with the best plan and bound that are known without any search."""
        best = self.ideal if goal.focus is None else self.extents[goal.focus].best
        weighed = (figure for figure, weight in goal.weights._asdict().items() if weight)
        log.info("Stage: %s, by %s", name or "Finding a plan", " and ".join(weighed) or "the limits alone")
        earlier = self.proofs.get(goal.weights) or next(reversed(self.proofs.values()), BOUNDS)
        stage = Stage(
            name=name,
            instance=self.instance,
            goal=goal,
            extents=self.extents,
            scale=self.scale,
            pool=self.pool,
            workers=self.workers,
            watch=self.watch,
            stop_rules=stop,
            own_clock=clock,
            first_plan_clock=first_plan,
            claims=[Claim(goal.weights.of(best), BOUNDS)],
            technique=earlier,
        )
        stage.inherit(self.known.bound(goal, best))
        return stage

    @property
    def extents(self) -> list[Extent]:
        return self.pool.extents

    @property
    def scale(self) -> Scale:
        return self.pool.scale

    @cached_property
    def ideal(self) -> Totals:
        """No plan is better than this on any figure."""
        ideal = plan_totals(self.instance, [extent.best for extent in self.extents])
        if self.instance.by_latest and len(self.instance.jobs) > 1:
            return ideal._replace(time=max(ideal.time, bottleneck_bound(self.instance, self.extents)))
        return ideal

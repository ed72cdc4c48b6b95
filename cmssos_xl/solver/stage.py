"""One goal being minimised: what a technique may ask, and where it hands in plans and bounds."""

import logging
import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from ..model.outcome import Ending
from ..running.clock import Clock
from ..running.watch import Progress, Watcher
from ..running.workers import Workers
from .core.extents import Extent, Scale
from .core.goal import PROVEN_GAP, Goal, Weights
from .core.instance import Draft, Instance
from .core.update import Update
from .pool import Pool, PooledPlan, value_of

log = logging.getLogger(__name__)

LEAN = 0.03
"""What a step weighs for a later stage, as a share of what it weighs for the stage before."""
NOTICEABLE = 1e-3
"""A plan must be better by this share to count against Stop when idle."""
SECONDS_FOR_A_PROOF = 1.5
"""A stage is not given up sooner, since on a small instance the proof comes a moment after a good plan."""
SECONDS_TO_LOAD = 4.0
"""For so long, a search that has not begun yet is not idle."""
POLL_SECONDS = 0.02
GRACE, GRACE_A_RUN = 0.5, 0.0001
"""Seconds in which a cancelled worker may hand in its last plan."""


class StopRules(NamedTuple):
    """When waiting no longer pays."""

    good_enough: float | None = None
    idle_seconds: float | None = None
    idle_rounds: int | None = None
    """Set for a repair: where a large plan is mended, nothing is proven, so the search ends after so many short
    rounds that gain nothing."""


class Claim(NamedTuple):
    """A bound, and the technique that gave it."""

    bound: float
    technique: str


@dataclass
class Stage:
    """The state of the search for one goal."""

    name: str
    instance: Instance
    goal: Goal
    extents: list[Extent]
    scale: Scale
    pool: Pool
    workers: Workers
    watch: Watcher
    stop_rules: StopRules
    own_clock: Clock
    first_plan_clock: Clock
    """While there is no plan at all, the search goes on until this runs out."""
    claims: list[Claim]
    """Each higher than the last. The first holds for certain."""
    technique: str = ""
    """The one whose turn it is in this process."""
    tasks: dict[str, str] = field(default_factory=dict)
    """The technique of each worker's task."""
    best: PooledPlan | None = None
    latest_draft: Draft | None = None
    """It may break limits."""
    narrowed: tuple[Instance, Sequence[float]] | None = None
    """The options, and each job's latest expected delivery, that a better plan can have."""
    searching: bool = False
    """Whether a search for better plans runs at full speed in a worker."""
    searches: set[str] = field(default_factory=set)
    """The workers that go on until they are called off."""
    listeners: set[str] = field(default_factory=set)
    """The workers that are told of the better plans that others find. Every search is one."""
    menders: set[str] = field(default_factory=set)
    """Until there is a first plan, these workers are told of drafts that break limits too."""
    _began: float = field(default_factory=time.monotonic)
    _last_gain: tuple[float, float] = (0.0, math.inf)
    """When the value last fell noticeably, and to what."""
    _is_spent: bool = False
    _next_poll: float = 0.0
    _heard: set[str] = field(default_factory=set)

    @property
    def value(self) -> float:
        """The best plan's value, which is infinite while there is none."""
        return value_of(self.goal, self.best.plan) if self.best else math.inf

    @property
    def bound(self) -> float:
        """The highest bound: no plan is better than this."""
        return self.claims[-1].bound

    @property
    def has_start(self) -> bool:
        return bool(self.best or self.latest_draft)

    @property
    def start(self) -> Draft:
        """The draft for a search to begin with."""
        if self.best:
            return self.best.draft
        assert self.latest_draft
        return self.latest_draft

    @cached_property
    def guide(self) -> Weights:
        """The goal's weights, leaning towards the later stages'. For searches, never for bounds."""
        orders = len(self.instance.jobs) if self.goal.focus is None else 1
        guide = self.goal.weights
        worth = self.scale.worth(self.goal.weights.per_order(orders)) or 1.0
        for weights in self.goal.later:
            worth *= LEAN
            guide = guide.plus(weights, worth / (self.scale.worth(weights.per_order(orders)) or 1.0))
        return guide

    @property
    def order_guide(self) -> Weights:
        """The guide for one job. Of equal drafts, the quicker and cheaper leave more room for the other jobs."""
        weights = self.guide.per_order(len(self.instance.jobs))
        size = self.scale.size
        return weights.plus(Weights(1 / size.cost, 1 / size.time), 1e-4 * (self.scale.worth(weights) or 1.0))

    @cached_property
    def queues_decide(self) -> bool:
        """Whether the goal is about time, so that sequences matter much more than prices do."""
        weights = self.goal.weights.per_order(len(self.instance.jobs))
        spread = self.scale.spread
        time_worth = self.scale.worth(Weights(time=weights.time, lateness=weights.lateness))
        return time_worth > 10 * (weights.cost * spread.cost + weights.quality * spread.quality + weights.changes)

    @property
    def clock(self) -> Clock:
        """The stage's clock. Looking at it also takes in what the workers have sent."""
        return replace(self.own_clock if self.pool.entries else self.first_plan_clock, done=self._poll)

    @property
    def ending(self) -> Ending | None:
        """Why it no longer pays to wait for a proof."""
        good_enough, idle_seconds, _ = self.stop_rules
        if self._is_spent and self.best:
            return "idle"
        if time.monotonic() < self._began + min(SECONDS_FOR_A_PROOF, max(idle_seconds or math.inf, 1.0)):
            return None
        if self.searches - self._heard and time.monotonic() < self._began + SECONDS_TO_LOAD:
            idle_seconds = None
        if self.best and good_enough is not None and self.goal.closed(self.value, self.bound, good_enough):
            return "good enough"
        if self.best and idle_seconds is not None and time.monotonic() > self._last_gain[0] + idle_seconds:
            return "idle"
        return None

    @property
    def is_proven(self) -> bool:
        """Whether the best plan may be called optimal. A goal can ask for a closer proof than that."""
        return self.goal.closed(self.value, self.bound, PROVEN_GAP)

    @property
    def done(self) -> bool:
        """Whether the goal is proven, or not worth more waiting."""
        return self.goal.closed(self.value, self.bound) or self.ending is not None

    def start_worker(self, task: str, *arguments: object, is_search: bool = False, listens: bool = False) -> None:
        """Hand the task to its worker, whose updates come back through `listen`."""
        self.workers.start(task, *arguments)
        self.tasks[task] = self.technique
        if is_search:
            self.searches.add(task)
        if is_search or listens:
            self.listeners.add(task)

    def report(self, update: Update, source: str = "") -> None:
        """Take in a draft, a bound, or both."""
        before = self.best
        technique = self.tasks.get(source, self.technique)
        if update.draft:
            # A search on the board can go on only from a draft that was settled on it.
            if self.instance.is_plain or not self.best:
                settled = update.draft if self.instance.is_plain else self.pool.settle(update.draft)
                self.latest_draft = settled or self.latest_draft
            self.pool.offer(update.draft, self.goal, technique)
        if update.draft or not before:
            self.best = self.pool.best(self.goal)
        value = self.value
        size = abs(self.value + self.goal.constant)
        if self.best and self.best is not before:
            log.info("%s: a plan of %.8g", technique if update.draft else "from before", value + self.goal.constant)
            for task in self.listeners & self.workers.busy - {source}:
                self.workers.tell(task, self.best.draft)
        elif update.draft and not self.pool.entries:
            for task in self.menders & self.workers.busy - {source}:
                self.workers.tell(task, update.draft)
        if update.searching or value < self._last_gain[1] - NOTICEABLE * size:
            self._last_gain = time.monotonic(), value
        self.searching |= update.searching
        self._is_spent |= update.is_spent
        if update.bound > self.bound:
            log.info("%s: a bound of %.8g", technique, update.bound + self.goal.constant)
            self.claims.append(Claim(update.bound, technique))
        self._drop_refuted_claims()
        gap = max(0.0, value - self.bound) / size if self.best and size else None
        self.watch(Progress(self.name, self.best.plan.figures if self.best else None, gap))

    def inherit(self, bound: float) -> None:
        """Begin with the pool's best plan, and with a bound that follows from earlier stages."""
        if bound > self.bound:
            log.info("from before: a bound of %.8g", bound + self.goal.constant)
            self.claims.append(Claim(bound, self.technique))
        self.report(Update())

    def listen(self, wait: float) -> None:
        """Take in what the workers have sent. Of each one's drafts, only the latest is worth checking."""
        results = list(self.workers.results(wait))
        self._heard.update(task for task, _ in results)
        for task, draft in {task: update.draft for task, update in results if update.draft}.items():
            self.report(Update(draft), task)
        for task, update in results:
            self.report(update._replace(draft=None), task)

    def call_off_workers(self) -> None:
        """Cancel the workers' tasks, and take in what they still send."""
        grace = Clock.lasting(GRACE + GRACE_A_RUN * self.instance.run_count)
        self.workers.cancel()
        # A search that has not been heard from is still loading.
        awaited = self._heard | (self.workers.busy - self.searches)
        while self.workers.busy & awaited and not self.goal.closed(self.value, self.bound) and not grace.over:
            self.listen(0.05)
        # A search may still be compiling, which the next stage will be glad of.
        for task in self.workers.busy - self.searches:
            self.workers.kill(task)
        self.workers.busy.clear()

    def _drop_refuted_claims(self) -> None:
        """A bound that a checked plan beats was no proof, whichever came first. Beyond rounding, that is a fault."""
        value = self.value
        rounding = 1e-6 * (1 + abs(value))
        while self.claims[1:] and self.bound > value + rounding:
            bound, technique = self.claims.pop()
            level = logging.ERROR if bound > value + 20 * rounding else logging.INFO
            log.log(
                level, "%s gave a bound of %r, which a plan of %r refutes. Goal: %s", technique, bound, value, self.goal
            )

    def _poll(self) -> bool:
        if time.monotonic() < self._next_poll:
            return False
        self.listen(0.0)
        if not (done := self.done):
            self._next_poll = time.monotonic() + POLL_SECONDS
        return done

"""A chain of annealing: sets its temperature, and lets mending and the tabu search take turns with it."""

import math
import random
import time
from collections.abc import Iterator
from functools import partial

from ....running.worker import Channel
from ...core.instance import Draft
from ...core.update import Update
from ...searching import Brief, Cooling, run_chains
from . import tuning
from .energy import only_time_counts
from .tabu_chain import TabuChain
from .working_plan import WorkingPlan


def run_annealing(channel: Channel, brief: Brief) -> Update:
    """Anneal until time is up, and post each better plan."""
    return run_chains(channel, brief, partial(_Chain, brief))


def compile_kernels(brief: Brief) -> None:
    """Have Numba compile the annealing and the tabu search, and keep them in its cache."""
    WorkingPlan(brief, brief.start).shorten(0, random.Random())


def mend(brief: Brief, draft: Draft, slice_moves: int, dice: random.Random) -> Iterator[WorkingPlan]:
    """Anneal a draft that nearly keeps the limits for one short round with high penalties. Yield after each slice."""
    plan = WorkingPlan(brief, draft, tuning.MENDING_PENALTY)
    slices = max(2, tuning.MENDING_MOVES * brief.instance.run_count // slice_moves)
    for done in range(slices):
        temperature = tuning.MENDING_HOT * (tuning.MENDING_COLD / tuning.MENDING_HOT) ** (done / slices)
        plan.anneal(slice_moves, temperature, dice)
        yield plan


class _Chain:
    """One plan that is annealed in rounds, each from hot to cold."""

    def __init__(self, brief: Brief, seed: int) -> None:
        self._brief = brief
        self._dice = random.Random(seed)
        self._plan = WorkingPlan(brief, brief.start)
        self._cooling = Cooling(tuning.FIRST_ROUND_MOVES * brief.instance.run_count, 2, 2e4, brief.idle_seconds)
        self._heard_of: Draft | None = None
        """The latest draft from elsewhere that has not had its turn."""
        self._mending: Iterator[WorkingPlan] | None = None
        self._tabu: TabuChain | None = None
        self._is_for_the_latest = bool(
            brief.instance.by_latest
            and brief.goal.weights.time
            and only_time_counts(brief)
            and brief.goal.focus is None
            and not brief.instance.network
        )

    @property
    def record(self) -> tuple[float, float]:
        return self._plan.record

    @property
    def rounds(self) -> int:
        return self._cooling.rounds

    def best(self) -> Draft:
        return self._plan.best()

    def hear_of(self, draft: Draft) -> None:
        self._heard_of = draft
        if self._is_for_the_latest or not self._has_plan:
            self._take_if_better(draft)

    def advance(self, ends: float) -> None:
        if self._has_plan and self._heard_of and self._cooling.cooled < tuning.STILL_HOT:
            self._take_if_better(self._heard_of)
            self._heard_of = None
        if not self._has_plan and (self._mending or self._heard_of) and self._dice.random() < tuning.MENDING_SHARE:
            self._mend()
            return
        self._anneal(ends)
        if self._is_for_the_latest:
            self._shorten(ends)

    @property
    def _has_plan(self) -> bool:
        return self.record[0] < math.inf

    @property
    def _slice_moves(self) -> int:
        return max(20, int(self._cooling.speed * tuning.SLICE_SECONDS))

    def _take_if_better(self, draft: Draft) -> None:
        self._plan = min(self._plan, WorkingPlan(self._brief, draft), key=lambda plan: plan.record)

    def _mend(self) -> None:
        """A mended draft becomes this chain's plan, and a new round begins with it."""
        if self._heard_of and not self._mending:
            self._mending = mend(self._brief, self._heard_of, self._slice_moves, self._dice)
            self._heard_of = None
        if not (plan := next(self._mending or iter(()), None)):
            self._mending = None
        elif plan.search.record < math.inf:
            self._plan = WorkingPlan(self._brief, plan.best())
            self._cooling.cooled = 0.0

    def _shorten(self, ends: float) -> None:
        """Give the tabu search a turn: a short one under limits, where it finds plans that are of no use."""
        brief = self._brief
        tabu = self._tabu = self._tabu or TabuChain(brief._replace(start=self.best()), self._dice.getrandbits(30))
        if brief.goal.caps or any(job.has_limits for job in brief.instance.jobs):
            ends = min(ends, time.monotonic() + tuning.SLICE_SECONDS)
        if tabu.is_stale:
            tabu.go_to(self.best())
        before = tabu.record
        tabu.shorten(ends)
        if tabu.record < before:
            self._take_if_better(tabu.best())

    def _anneal(self, ends: float) -> None:
        brief, cooling = self._brief, self._cooling
        began = time.monotonic()
        seconds = cooling.seconds(ends - began)
        moves_a_run = seconds * cooling.speed / brief.instance.run_count
        warmth = math.log(
            max(1.0, moves_a_run / tuning.NO_TEMPERATURE_MOVES),
            tuning.FULL_TEMPERATURE_MOVES / tuning.NO_TEMPERATURE_MOVES,
        )
        temperature = tuning.COLD * (tuning.HOT / tuning.COLD) ** (min(1.0, warmth) * (1 - cooling.cooled))
        if not self._has_plan:
            temperature *= tuning.REPAIR_TEMPERATURE / tuning.HOT
        moves = self._slice_moves
        self._plan.anneal(moves, temperature, self._dice)
        if cooling.count(moves, began, seconds) and self._has_plan:
            self._plan = WorkingPlan(brief, self.best())

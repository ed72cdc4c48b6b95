"""Runs chains of annealing side by side: sets their temperature, and hands in their best plans."""

import math
import os
import random
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from ....accelerators import warm_up_numba
from ....running.worker import Channel
from ...core.instance import Draft
from ...core.update import Update
from . import tuning
from .energy import at_stake, only_time_counts, tables_for
from .kernel import anneal
from .layout import best_draft, chains_for, present_draft
from .mending import mend
from .records import STORAGE, Tables
from .tabu import Chains, shorten
from .tuning import Brief

MOST_CHAINS = 7


def run_annealing(channel: Channel, brief: Brief) -> Update:
    """Anneal until time is up, and post each better plan. One core is left to the techniques that find bounds."""
    count = 1
    if STORAGE.for_numba:
        count = max(1, min(MOST_CHAINS, (os.cpu_count() or 1) - 1))
    chains = [_Chain.at(brief, brief.start, seed) for seed in range(count)]
    channel.post(Update(searching=STORAGE.for_numba))
    posted = chains[0].record
    # Checking a large plan takes long, and the first ones are soon beaten.
    next_post = time.monotonic() + chains[0].has_plan * tuning.POST_SECONDS_A_RUN * brief.instance.run_count
    with ThreadPoolExecutor(count) as threads:
        while True:
            if draft := channel.latest_note():
                newcomer = _Chain.at(brief, draft, 0)
                for chain in chains:
                    if not newcomer.has_plan:
                        chain.to_mend = draft
                    elif newcomer.record < chain.record:
                        if chain is chains[0]:
                            chain.tables = newcomer.tables
                        else:
                            chain.tables = tables_for(brief, draft)
            leader = min(chains, key=lambda chain: chain.record)
            now = time.monotonic()
            if leader.has_plan or now < brief.ends:
                ends = brief.ends
            else:
                ends = brief.first_plan_ends
            done = now >= ends or channel.cancelled.is_set()
            if leader.record < posted and (done or now > next_post or leader.cooled == 0):
                channel.post(Update(best_draft(brief.instance, leader.tables)))
                posted = leader.record
                next_post = now + tuning.POST_SECONDS + tuning.POST_SECONDS_A_RUN * brief.instance.run_count
            if done:
                return Update()
            list(threads.map(_Chain.advance, chains, [ends] * len(chains)))


def warm_up() -> None:
    """Load Numba, in a worker that will soon need it."""
    warm_up_numba()


def compile_kernels(brief: Brief) -> None:
    """Have Numba compile the annealing and the tabu search, and keep them in its cache."""
    tables = tables_for(brief, brief.start)
    shorten(tables, chains_for(tables), 0, 0)


@dataclass
class _Chain:
    """One plan that is annealed in rounds, each from hot to cold."""

    brief: Brief
    tables: Tables
    rng: random.Random
    round_moves: float = tuning.FIRST_ROUND_MOVES
    cooled: float = 0.0
    """How much of the round is over."""
    speed: float = 2e4
    """Moves a second."""
    to_mend: Draft | None = None
    """The latest draft from elsewhere that breaks limits."""
    mending: Iterator[Tables] | None = None
    tabu: tuple[Tables, Chains] | None = None
    stale_moves: int = 0
    """Of the tabu search."""

    @classmethod
    def at(cls, brief: Brief, draft: Draft, seed: int) -> "_Chain":
        return cls(brief, tables_for(brief, draft), random.Random(seed))

    @property
    def record(self) -> tuple[float, float]:
        search = self.tables.search[0]
        return search.record, search.record_guide

    @property
    def has_plan(self) -> bool:
        return self.record[0] < math.inf

    @property
    def _slice_moves(self) -> int:
        return max(20, int(self.speed * tuning.SLICE_SECONDS))

    def advance(self, ends: float) -> None:
        """Search for one slice of time."""
        if not self.has_plan and (self.mending or self.to_mend) and self.rng.random() < tuning.MENDING_SHARE:
            self._mend()
            return
        self._anneal(ends)
        brief = self.brief
        if (
            brief.instance.by_latest
            and brief.goal.weights.time
            and only_time_counts(brief)
            and brief.goal.focus is None
            and not brief.instance.network
        ):
            # Where limits stand in its way, the tabu search finds plans that are of no use.
            is_free = not brief.goal.caps and not any(job.has_limits for job in brief.instance.jobs)
            self._shorten(min(ends, time.monotonic() + (tuning.TABU_SECONDS if is_free else tuning.SLICE_SECONDS)))

    def _mend(self) -> None:
        """A mended draft becomes this chain's plan, and a new round begins with it."""
        if self.to_mend and not self.mending:
            self.mending = mend(self.brief, self.to_mend, self._slice_moves, self.rng)
            self.to_mend = None
        if not (tables := next(self.mending or iter(()), None)):
            self.mending = None
        elif tables.search[0].record < math.inf:
            self.tables = tables_for(self.brief, best_draft(self.brief.instance, tables))
            self.cooled = 0.0

    def _shorten(self, ends: float) -> None:
        """A plan of the tabu search becomes this chain's if it is a record."""
        if not self.tabu or self.stale_moves > tuning.STALE_MOVES:
            tables = tables_for(self.brief, self._draft())
            tables.search[0].record = math.inf
            self.tabu = (tables, chains_for(tables))
            self.stale_moves = 0
        search = self.tabu[0].search[0]
        moves = max(1, int(self.speed / 30 * tuning.SLICE_SECONDS))
        before = search.record
        while time.monotonic() < ends:
            shorten(*self.tabu, moves, self.rng.getrandbits(30))
            self.stale_moves += moves
        if search.record < before:
            self.stale_moves *= before == math.inf
            found = _Chain.at(self.brief, best_draft(self.brief.instance, self.tabu[0]), 0)
            if found.record < self.record:
                self.tables = found.tables
                self.stale_moves = 0

    def _anneal(self, ends: float) -> None:
        brief = self.brief
        began = time.monotonic()
        had_plan = self.has_plan
        seconds = self._round_seconds(ends - began)
        moves_a_run = seconds * self.speed / brief.instance.run_count
        warmth = math.log(
            max(1.0, moves_a_run / tuning.NO_TEMPERATURE_MOVES),
            tuning.FULL_TEMPERATURE_MOVES / tuning.NO_TEMPERATURE_MOVES,
        )
        temperature = tuning.COLD * (tuning.HOT / tuning.COLD) ** (min(1.0, warmth) * (1 - self.cooled))
        self.tables.search[0].temperature = at_stake(brief) * (
            temperature if had_plan else tuning.REPAIR_TEMPERATURE * temperature / tuning.HOT
        )
        moves = self._slice_moves
        anneal(self.tables, moves, self.rng.getrandbits(30))
        took = max(1e-4, time.monotonic() - began)
        self.speed += 0.3 * (min(moves / took, 10 * self.speed) - self.speed)
        self.cooled += took / seconds
        if self.cooled >= 1:
            self.cooled, self.round_moves = 0.0, min(tuning.LONGEST_ROUND_MOVES, 2 * self.round_moves)
            if self.has_plan:
                self.tables = tables_for(brief, self._draft())

    def _draft(self) -> Draft:
        """Return the best plan, or for want of one the present attempt."""
        return (best_draft if self.has_plan else present_draft)(self.brief.instance, self.tables)

    def _round_seconds(self, left: float) -> float:
        """The last round takes all the time that is left."""
        seconds = self.round_moves * self.brief.instance.run_count / self.speed
        if left < (3 - self.cooled) * seconds and (self.has_plan or left < seconds):
            seconds = left / (1 - self.cooled)
        return max(1e-3, min(seconds, tuning.IDLE_SHARE * (self.brief.idle_seconds or math.inf)))

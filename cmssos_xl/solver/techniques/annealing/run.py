"""Runs chains of annealing side by side: sets their temperature, and hands in their best plans."""

import math
import os
import random
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from ...core.book import Draft
from ...core.goal import Weights
from ...core.timetable import left_shifted
from ...core.update import Update
from ...running.worker import Channel
from . import tuning
from .kernel import anneal
from .layout import best_draft, chains_for, lay_out
from .records import Aim, Search, Tables, numba
from .tabu import Chains, shorten
from .tuning import Brief

MOST_CHAINS = 7


def run_annealing(channel: Channel, brief: Brief) -> Update:
    """One core is left to the techniques that find bounds."""
    count = max(1, min(MOST_CHAINS, (os.cpu_count() or 1) - 1)) if numba else 1
    chains = [_Chain.at(brief, brief.start, seed) for seed in range(count)]
    channel.post(Update(searching=bool(numba)))
    posted, next_post = chains[0].record, 0.0
    with ThreadPoolExecutor(count) as threads:
        while True:
            if draft := channel.latest_note():
                newcomer = _Chain.at(brief, draft, random.getrandbits(30))
                for chain in (chain for chain in chains if newcomer.record < chain.record):
                    chain.tables = newcomer.tables if chain is chains[0] else _tables(brief, draft)
            leader, now = min(chains, key=lambda chain: chain.record), time.monotonic()
            ends = brief.ends if leader.record[0] < math.inf or now < brief.ends else brief.first_plan_ends
            done = now >= ends or channel.cancelled.is_set()
            if leader.record < posted and (done or now > next_post or leader.cooled == 0):
                channel.post(Update(best_draft(brief.book, leader.tables)))
                posted = leader.record
                next_post = now + tuning.POST_SECONDS + tuning.POST_SECONDS_A_RUN * brief.book.run_count
            if done:
                return Update()
            list(threads.map(_Chain.advance, chains, [ends] * count))


def compile_kernels(brief: Brief) -> None:
    """Numba keeps them in its cache."""
    tables = _tables(brief, brief.start)
    shorten(tables, chains_for(tables), 0, 0)


def at_stake(brief: Brief) -> float:
    """What a typical move gains or loses."""
    book, size, spread = brief.book, brief.scale.size, brief.scale.spread
    weights = _per_order(brief, brief.guide)
    in_options = weights.cost * spread.cost + weights.quality * spread.quality
    in_time = tuning.DAY_AT_STAKE * (weights.time * size.time + weights.lateness * size.lateness)
    if book.by_latest and brief.goal.focus is None:
        in_time += (tuning.LATEST_AT_STAKE * brief.guide.time - tuning.DAY_AT_STAKE * weights.time) * size.time
    least = tuning.LEAST_AT_STAKE * brief.scale.worth(weights)
    return max(least, in_options + in_time + tuning.CHANGE_AT_STAKE * weights.changes) or 1.0


@dataclass
class _Chain:
    """One plan that is annealed in rounds, each from hot to cold."""

    brief: Brief
    tables: Tables
    dice: random.Random
    round_moves: float = tuning.FIRST_ROUND_MOVES
    cooled: float = 0.0
    """How much of the round is over."""
    speed: float = 2e4
    """Moves a second."""
    tabu: tuple[Tables, Chains] | None = None
    stale_moves: int = 0
    """Of the tabu search."""

    @classmethod
    def at(cls, brief: Brief, draft: Draft, seed: int) -> "_Chain":
        return cls(brief, _tables(brief, draft), random.Random(seed))

    @property
    def record(self) -> tuple[float, float]:
        search = self.tables.search[0]
        return search.record, search.record_guide

    def go_to(self, draft: Draft) -> None:
        self.tables = _tables(self.brief, draft)

    def advance(self, ends: float) -> None:
        """Search for one slice of time."""
        self._anneal(ends)
        brief = self.brief
        if brief.book.by_latest and brief.goal.weights.time and _only_time_counts(brief) and brief.goal.focus is None:
            # Where limits stand in its way, the tabu search finds plans that are of no use.
            is_free = not brief.goal.caps and not any(job.has_limits for job in brief.book.jobs)
            self._shorten(min(ends, time.monotonic() + (tuning.TABU_SECONDS if is_free else tuning.SLICE_SECONDS)))

    def _shorten(self, ends: float) -> None:
        """A plan of the tabu search becomes this chain's if it is a record."""
        if not self.tabu or self.stale_moves > tuning.STALE_MOVES:
            has_plan = self.record[0] < math.inf
            tables = _tables(self.brief, best_draft(self.brief.book, self.tables) if has_plan else self.brief.start)
            tables.search[0].record = math.inf
            self.tabu, self.stale_moves = (tables, chains_for(tables)), 0
        search, moves = self.tabu[0].search[0], max(1, int(self.speed / 30 * tuning.SLICE_SECONDS))
        before = search.record
        while time.monotonic() < ends:
            shorten(*self.tabu, moves, self.dice.getrandbits(30))
            self.stale_moves += moves
        if search.record < before:
            self.stale_moves *= before == math.inf
            found = _Chain.at(self.brief, best_draft(self.brief.book, self.tabu[0]), 0)
            if found.record < self.record:
                self.tables, self.stale_moves = found.tables, 0

    def _anneal(self, ends: float) -> None:
        brief, began, had_plan = self.brief, time.monotonic(), self.record[0] < math.inf
        seconds = self._round_seconds(ends - began)
        moves_a_run = seconds * self.speed / brief.book.run_count
        warmth = math.log(max(1.0, moves_a_run / tuning.NO_HEAT_MOVES), tuning.FULL_HEAT_MOVES / tuning.NO_HEAT_MOVES)
        heat = tuning.COLD * (tuning.HOT / tuning.COLD) ** (min(1.0, warmth) * (1 - self.cooled))
        self.tables.search[0].heat = at_stake(brief) * (heat if had_plan else tuning.REPAIR_HEAT * heat / tuning.HOT)
        moves = max(20, int(self.speed * tuning.SLICE_SECONDS))
        anneal(self.tables, moves, self.dice.getrandbits(30))
        took = max(1e-4, time.monotonic() - began)
        self.speed += 0.3 * (min(moves / took, 10 * self.speed) - self.speed)
        self.cooled += took / seconds
        if self.cooled >= 1:
            self.cooled, self.round_moves = 0.0, min(tuning.LONGEST_ROUND_MOVES, 2 * self.round_moves)
            if self.record[0] < math.inf:
                self.go_to(best_draft(brief.book, self.tables))

    def _round_seconds(self, left: float) -> float:
        """The last round takes all the time that is left."""
        seconds = self.round_moves * self.brief.book.run_count / self.speed
        if left < (3 - self.cooled) * seconds:
            seconds = left / (1 - self.cooled)
        return max(1e-3, min(seconds, tuning.IDLE_SHARE * (self.brief.idle_seconds or math.inf)))


def _per_order(brief: Brief, weights: Weights) -> Weights:
    return weights.per_order(len(brief.book.jobs) if brief.goal.focus is None else 1)


def _worth_of_a_day(brief: Brief) -> float:
    own, size = _per_order(brief, brief.guide), brief.scale.size
    return own.time + own.lateness * size.lateness / size.time


def _only_time_counts(brief: Brief) -> bool:
    own, (size, spread, _) = _per_order(brief, brief.guide), brief.scale
    return _worth_of_a_day(brief) * size.time > 10 * (own.cost * spread.cost + own.quality * spread.quality)


def _tables(brief: Brief, draft: Draft) -> Tables:
    """With the draft judged, so that it is the record if it keeps the limits."""
    book, goal, scale, own = brief.book, brief.goal, brief.scale, _per_order(brief, brief.guide)

    def order_worth(weights: Weights) -> float:
        return scale.steps * scale.worth(_per_order(brief, weights)) or 1.0

    stake, worth = at_stake(brief), order_worth(brief.guide)
    for_time, only_time = _worth_of_a_day(brief), _only_time_counts(brief)
    machines = sum(machines.number for machines in book.machines.values() if machines.queues) or 1
    search = Search(
        focus=-1 if goal.focus is None else goal.focus,
        by_latest=book.by_latest,
        by_worst_case=book.by_worst_case,
        cost_size=scale.steps * scale.size.cost,
        time_size=scale.steps * scale.size.time,
        cost_rate=own.cost or 0.1 * stake / scale.size.cost,
        day_rate=for_time or stake / scale.size.time,
        change_rate=own.changes,
        quality_rate=own.quality,
        margin=math.inf if only_time or book.by_latest or goal.caps or own.lateness else tuning.MARGIN * stake,
        work_rate=tuning.WORK_WEIGHT * for_time * len(book.jobs) / machines if only_time else 0.0,
        critical_share=tuning.CRITICAL_SHARE_OF_QUEUES if only_time else tuning.CRITICAL_SHARE,
        routes_matter=any(table.count.max() > 1 for table in {link.table for job in book.jobs for link in job.links}),
        least_fine=tuning.LEAST_FINE * worth,
        most_fine=tuning.MOST_FINE * worth,
        record=math.inf,
        record_guide=math.inf,
    )
    caps = [Aim(*cap.weights, cap.most, order_worth(cap.weights), search.least_fine) for cap in goal.caps]
    tables = lay_out(book, left_shifted(book, draft), search, [Aim(*goal.weights), Aim(*brief.guide), *caps])
    anneal(tables, 0, 0)
    return tables

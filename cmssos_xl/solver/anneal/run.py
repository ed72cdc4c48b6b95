"""Runs annealing chains side by side: sets their temperature and reports their best plans."""

import math
import time
from concurrent.futures import ThreadPoolExecutor
from statistics import fmean
from typing import NamedTuple

import numpy as np

from ...model.plan import Figures
from ..book import Book, Draft
from ..bounds import order_weights
from ..extents import extents
from ..goal import Goal, Weights
from ..news import News
from ..worker import Line
from .kernel import MOST_MOVED, Bench, Terms, anneal
from .layout import BREACHES, Layout, State


class Cooling(NamedTuple):
    hot: float
    cold: float
    """As multiples of what a step's offers typically differ by."""
    moves_a_run: int


IMPROVING = Cooling(0.7, 0.05, 100_000)
"""A longer cooling is no better, so a small book is cooled again and again."""
REPAIRING = Cooling(3.5, 1.5, 2_000)
"""For as long as no plan keeps the limits."""
FINES = (0.25, 200.0)
"""Their range, as multiples of an order's worth."""
ROUND, MOST_MOVES = 8, 50_000
"""Moves a run between two changes of the fines, and their most in all."""
ASTRAY_SECONDS = 1.5
"""A chain that has been outside the limits for this long goes back to its best plan."""
SLICE = 0.05
"""Seconds between two looks at the clock."""


def run_annealing(line: Line, book: Book, goal: Goal, start: Draft, ends: float, patience: float, threads: int) -> News:
    """Until `ends`, or while no plan keeps the limits, until `patience`."""
    setting = _Setting(book, goal)
    first = setting.layout.to_state(start)
    chains = [_Chain(setting, first.copy(), seed) for seed in range(threads)]
    posted, next_post = math.inf, 0.0
    with ThreadPoolExecutor(threads) as pool:
        while True:
            leader, now = min(chains, key=lambda chain: chain.record), time.monotonic()
            until = ends if leader.record < math.inf or now < ends else patience
            done = now >= until or line.cancelled.is_set()
            if leader.record < posted and (done or now > next_post):
                line.post(News(setting.layout.to_draft(leader.best)))
                posted, next_post = leader.record, now + 0.5 + book.run_count / 1000
            if done:
                return News()
            list(pool.map(_Chain.advance, chains, [until] * threads))


class _Setting:
    def __init__(self, book: Book, goal: Goal) -> None:
        found = extents(book)
        costs = [extent.best.cost or 1.0 for extent in found]
        leads = [extent.best.time - job.order.release or 1.0 for extent, job in zip(found, book.jobs, strict=True)]
        self.layout = Layout(book, costs, leads)

        def per_order(weights: Weights) -> Weights:
            return weights if goal.focus is not None else order_weights(book, weights)

        def size(weights: Weights) -> float:
            return per_order(weights).of(Figures(fmean(costs), fmean(leads), -0.3)) or 1.0

        own = per_order(goal.weights)
        aims = [(*goal.weights, 0.0, 1.0), *((*cap.weights, cap.most, size(cap.weights)) for cap in goal.caps)]
        rates = (own.cost, own.time) if own.cost and own.time else (1 / fmean(costs), 1 / fmean(leads))
        focus = -1 if goal.focus is None else goal.focus
        self.terms = Terms(np.array(aims, float), focus, book.by_latest, book.by_worst_case, *map(float, rates))
        self.order_size = size(goal.weights)
        steps = [[(o.cost, o.days, o.quality) for o in options] for job in book.jobs[:50] for options in job.options]
        spreads = [float(np.std(quotes, axis=0) @ np.array(own)) for quotes in steps]
        self.step_spread = max(fmean(spreads), 0.002 * self.order_size)


class _Chain:
    state: State
    bench: Bench

    def __init__(self, setting: _Setting, state: State, seed: int) -> None:
        self.setting, self.kept, self.best = setting, state.copy(), state.copy()
        self.seeds = np.random.default_rng(seed)
        self.record, self.cooled, self.least_fine = math.inf, 0.0, FINES[0] * setting.order_size
        self._begin_at(state)

    def advance(self, ends: float) -> None:
        began, setting, done = time.monotonic(), self.setting, 0
        runs, fines = len(self.state.starts), self.bench.fines
        cooling, moves = REPAIRING if self.record == math.inf else IMPROVING, min(MOST_MOVES, max(500, ROUND * runs))
        heat = setting.step_spread * cooling.hot * (cooling.cold / cooling.hot) ** self.cooled
        while (took := time.monotonic() - began) < SLICE:
            record, over_caps = self.record, self._anneal(moves, heat)
            done += moves
            broken = np.column_stack([np.append(self.state.standings[kind], over_caps) > 0 for kind in BREACHES])
            # A limit that stays broken is fined ever more, until room is made for it.
            fines *= np.where(broken, 1.08, 0.988)
            np.clip(fines, self.least_fine, max(self.least_fine, FINES[1] * setting.order_size), out=fines)
            if self.record < record or not broken.any():
                self.last_within = began
        by_clock = (1 - self.cooled) * took / max(took, ends - began)
        self.cooled = (self.cooled + max(by_clock, done / (cooling.moves_a_run * runs))) % 1
        if cooling is REPAIRING and self.record < math.inf:
            self.cooled = 0.0
        if self.record < math.inf and began > self.last_within + ASTRAY_SECONDS:
            self.least_fine = min(4 * self.least_fine, 1e3 * setting.order_size)
            self._begin_at(self.best.copy())

    def _begin_at(self, state: State) -> None:
        data = self.setting.layout.data
        self.state, self.last_within = state, time.monotonic()
        self.bench = Bench(
            *self.setting.layout.empty_timetable(),
            moved=np.arange(max(len(data.orders), MOST_MOVED)),
            queue=np.zeros(len(data.runs), np.int64),
            turns=state.starts.copy(),
            gates=np.zeros(len(data.gates)),
            sums=np.zeros(5),
            fines=np.full((len(data.orders) + 1, len(BREACHES)), self.least_fine),
        )
        self._anneal(0, 1.0)

    def _anneal(self, moves: int, heat: float) -> float:
        setting, seed = self.setting, int(self.seeds.integers(2**31))
        states = (self.state, self.kept, self.best)
        self.record, over_caps = anneal(
            setting.layout.data, *states, self.bench, setting.terms, seed, moves, heat, self.record
        )
        return over_caps

"""Runs annealing chains side by side: sets their temperature and reports their best plans."""

import math
import time
from concurrent.futures import ThreadPoolExecutor
from statistics import fmean

import numpy as np

from ...model.plan import Figures
from ..book import Book, Draft
from ..bounds import order_weights
from ..extents import extents
from ..goal import Goal, Weights
from ..news import News
from ..worker import Line
from .kernel import Bench, Terms, anneal
from .layout import Layout, State

HOT, COLD = 0.7, 0.05
"""As shares of what a step's offers typically differ by."""
MOVES_PER_RUN = 100_000
"""A cooling this long is as good as a longer one, so a small book is cooled again and again."""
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
    def __init__(self, setting: _Setting, state: State, seed: int) -> None:
        self.setting, self.state, self.kept, self.best = setting, state, state.copy(), state.copy()
        self.seeds = np.random.default_rng(seed)
        data = setting.layout.data
        runs, orders = len(data.runs), len(data.orders)
        scratch = (np.arange(max(orders, 3)), np.zeros(runs, np.int64), state.starts.copy())
        self.bench = Bench(*setting.layout.empty_timetable(), *scratch, np.zeros(len(data.gates)), np.zeros(4))
        self.penalty, self.record = setting.order_size, math.inf
        self.cooled, self.moves = 0.0, 1000
        self._anneal(0, 1.0)

    def advance(self, ends: float) -> None:
        began, setting = time.monotonic(), self.setting
        excess = self._anneal(self.moves, setting.step_spread * HOT * (COLD / HOT) ** self.cooled)
        took = max(1e-4, time.monotonic() - began)
        by_clock = (1 - self.cooled) * took / max(took, ends - began)
        self.cooled = (self.cooled + max(by_clock, self.moves / (MOVES_PER_RUN * len(self.state.starts)))) % 1
        self.moves = max(100, min(4 * self.moves, int(self.moves * SLICE / took)))
        # Keep the chain at the edge of its limits, where the best plans are.
        factor = 1.05 if excess > 1e-3 else 0.97
        self.penalty = min(1e3 * setting.order_size, max(0.1 * setting.order_size, self.penalty * factor))

    def _anneal(self, moves: int, heat: float) -> float:
        setting, seed = self.setting, int(self.seeds.integers(2**31))
        states = (self.state, self.kept, self.best)
        self.record, excess = anneal(
            setting.layout.data, *states, self.bench, setting.terms, seed, moves, heat, self.penalty, self.record
        )
        return excess

"""Tabu search for the latest delivery of a plain job shop, compiled with Numba in a worker.

Each move takes one run of a longest chain, and puts it in the best place on any service that offers it.
"""

import math
import time
from typing import NamedTuple

import numpy as np
from numba import njit

from .book import Book, Draft
from .news import News
from .worker import Line

NONE = -1
MOVES_A_SLICE = 2000
STALE_SLICES = 15
"""After this many without a better plan, the search goes back to its best."""


class Shop(NamedTuple):
    days: np.ndarray
    """By run and service; infinite where there is no offer."""
    release: np.ndarray
    before: np.ndarray
    after: np.ndarray
    """By run: its neighbours in its order."""


def run_tabu(line: Line, book: Book, start: Draft, ends: float) -> News:
    services = {name: index for index, name in enumerate(book.problem.services)}
    runs = [(job, step) for job in book.jobs for step in range(len(job.options))]
    days = np.full((len(runs), len(services)), math.inf)
    for index, (job, step) in enumerate(runs):
        for option in job.options[step]:
            days[index, services[option.service]] = option.days
    before = np.array([index - 1 if step else NONE for index, (_, step) in enumerate(runs)])
    after = np.array([index + 1 if step + 1 < len(job.options) else NONE for index, (job, step) in enumerate(runs)])
    shop = Shop(days, np.array([job.order.release for job, _ in runs], float), before, after)
    picks = np.array([services[pick.service] for choice in start for pick in choice.picks])
    heads = np.array([time for choice in start for time in choice.starts], float)
    best_picks, best_heads, record, stale, seed = picks.copy(), heads.copy(), math.inf, 0, 0
    while time.monotonic() < ends and not line.cancelled.is_set():
        found, seed = search(shop, picks, heads, best_picks, best_heads, record, seed), seed + 1
        record, stale = found, 0 if found < record else stale + 1
        if not stale:
            line.post(News(_to_draft(book, start, list(services), best_picks.tolist(), best_heads.tolist())))
        elif stale % STALE_SLICES == 0:
            picks, heads = best_picks.copy(), best_heads.copy()
    return News()


def _to_draft(book: Book, start: Draft, services: list[str], picks: list[int], heads: list[float]) -> Draft:
    draft, first = [], 0
    for job, choice in zip(book.jobs, start, strict=True):
        own = enumerate(job.options, first)
        picked = tuple(next(o for o in options if o.service == services[picks[run]]) for run, options in own)
        draft.append(choice._replace(picks=picked, starts=tuple(heads[first : first + len(picked)])))
        first += len(picked)
    return draft


@njit(cache=True)
def _measure(shop: Shop, picks: np.ndarray, turns: np.ndarray, heads: np.ndarray, tails: np.ndarray) -> float:
    """Fill in each run's start, and the time from its start to the end of all. `turns` lists the runs in sequence."""
    free = np.zeros(shop.days.shape[1])
    for run in turns:
        before, service = shop.before[run], picks[run]
        ready = shop.release[run] if before == NONE else heads[before] + shop.days[before, picks[before]]
        heads[run] = max(ready, free[service])
        free[service] = heads[run] + shop.days[run, service]
    latest, free = free.max(), np.zeros(len(free))
    for run in turns[::-1]:
        rest = 0.0 if shop.after[run] == NONE else tails[shop.after[run]]
        tails[run] = free[picks[run]] = shop.days[run, picks[run]] + max(rest, free[picks[run]])
    return latest


@njit(cache=True)
def _sort(turns: np.ndarray, heads: np.ndarray) -> None:
    """By insertion, since a move leaves the sequence nearly sorted."""
    for end in range(1, len(turns)):
        run, at = turns[end], end
        while at and heads[turns[at - 1]] > heads[run]:
            turns[at] = turns[at - 1]
            at -= 1
        turns[at] = run


@njit(cache=True)
def _best_place(
    shop: Shop, picks: np.ndarray, heads: np.ndarray, tails: np.ndarray, run: int, service: int, queue: np.ndarray
) -> tuple[float, float]:
    """The length of the longest chain through the run at its best new place in the queue, and its turn there."""
    before, after, length = shop.before[run], shop.after[run], shop.days[run, service]
    ready = shop.release[run] if before == NONE else heads[before] + shop.days[before, picks[before]]
    rest = 0.0 if after == NONE else tails[after]
    # The turn stays between those of the run's neighbours, so no circle can arise.
    low, high = -1.0 if before == NONE else heads[before], math.inf if after == NONE else heads[after]
    behind = np.zeros(len(queue) + 1)
    for at in range(len(queue) - 1, -1, -1):
        other = queue[at]
        own_rest = 0.0 if shop.after[other] == NONE else tails[shop.after[other]]
        behind[at] = behind[at + 1] if other == run else shop.days[other, service] + max(own_rest, behind[at + 1])
    best, turn, free = math.inf, 0.0, 0.0
    for at in range(len(queue) + 1):
        opens = max(low, heads[queue[at - 1]]) if at else low
        closes = min(high, heads[queue[at]]) if at < len(queue) else high
        stays = (at and queue[at - 1] == run) or (at < len(queue) and queue[at] == run)
        chain = max(ready, free) + length + max(rest, behind[at]) + 1e-6 * np.random.random()
        if opens < closes and not stays and chain < best:
            best, turn = chain, (opens + min(closes, opens + 2.0)) / 2
        if at < len(queue) and queue[at] != run:
            other, earlier = queue[at], shop.before[queue[at]]
            own_ready = shop.release[other] if earlier == NONE else heads[earlier] + shop.days[earlier, picks[earlier]]
            free = max(free, own_ready) + shop.days[other, service]
    return best, turn


@njit(cache=True)
def search(
    shop: Shop,
    picks: np.ndarray,
    heads: np.ndarray,
    best_picks: np.ndarray,
    best_heads: np.ndarray,
    record: float,
    seed: int,
) -> float:
    """Make a slice of moves. Returns the record, with any plan that beat it in `best_picks` and `best_heads`."""
    np.random.seed(seed)
    runs, services = shop.days.shape
    turns, tails, barred = np.arange(runs), np.zeros(runs), np.zeros(runs, np.int64)
    queues, sizes = np.zeros((services, runs), np.int64), np.zeros(services, np.int64)
    for move in range(1, MOVES_A_SLICE):
        _sort(turns, heads)
        latest = _measure(shop, picks, turns, heads, tails)
        _sort(turns, heads)
        for service in range(services):
            sizes[service] = 0
        for queued in turns:
            queues[picks[queued], sizes[picks[queued]]] = queued
            sizes[picks[queued]] += 1
        if latest < record - 1e-9:
            record = latest
            for run in range(runs):
                best_picks[run], best_heads[run] = picks[run], heads[run]
        best, chosen, target, turn, critical = math.inf, NONE, NONE, 0.0, 0
        for run in range(runs):
            if heads[run] + tails[run] < latest - 1e-9:
                continue
            critical += 1
            for service in range(services):
                if shop.days[run, service] < math.inf and barred[run] < move:
                    chain, at = _best_place(shop, picks, heads, tails, run, service, queues[service, : sizes[service]])
                    if chain < best:
                        best, chosen, target, turn = chain, run, service, at
        if chosen != NONE:
            picks[chosen], heads[chosen] = target, turn
            barred[chosen] = move + 2 + int(np.random.random() * critical)
    return record

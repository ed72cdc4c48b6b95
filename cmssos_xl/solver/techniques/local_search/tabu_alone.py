"""Runs the tabu search by itself, a chain on each core, for shops whose machines keep their setups."""

import math
import os
import random
import time
from concurrent.futures import ThreadPoolExecutor

from ....running.worker import Channel
from ...core.instance import Draft
from ...core.update import Update
from . import tuning
from .energy import tables_for
from .layout import best_draft, chains_for
from .records import STORAGE
from .run import MOST_CHAINS
from .tabu import shorten
from .tuning import Brief

MOVES_A_SLICE = 500


def run_tabu(channel: Channel, brief: Brief) -> Update:
    """Search until time is up, and post each better plan."""
    count = min(MOST_CHAINS, os.cpu_count() or 1) if STORAGE.for_numba else 1
    chains = [_Chain(brief, seed) for seed in range(count)]
    channel.post(Update(searching=STORAGE.for_numba))
    posted = math.inf
    with ThreadPoolExecutor(count) as threads:
        while time.monotonic() < brief.ends and not channel.cancelled.is_set():
            until = min(brief.ends, time.monotonic() + tuning.TABU_SECONDS)
            list(threads.map(_Chain.advance, chains, [until] * count))
            leader = min(chains, key=lambda chain: chain.latest)
            if leader.latest < posted:
                posted = leader.latest
                channel.post(Update(leader.best))
    return Update()


class _Chain:
    """It goes back to its best plan when it has long found no better one."""

    def __init__(self, brief: Brief, seed: int) -> None:
        self._brief = brief
        self._dice = random.Random(seed)
        self.best: Draft = brief.start
        self.latest = math.inf
        self._go_back()

    def advance(self, until: float) -> None:
        search = self._tables.search[0]
        while time.monotonic() < until:
            shorten(self._tables, self._chains, MOVES_A_SLICE if STORAGE.for_numba else 5, self._dice.getrandbits(30))
        if search.record < self.latest:
            self.latest, self.best = search.record, best_draft(self._brief.instance, self._tables)
            self._last_gain = search.move
        if search.move - self._last_gain > tuning.STALE_MOVES:
            self._go_back()

    def _go_back(self) -> None:
        self._tables = tables_for(self._brief, self.best)
        self._tables.search[0].record = math.inf
        self._chains = chains_for(self._tables)
        self._last_gain = self._tables.search[0].move

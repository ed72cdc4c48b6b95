"""Runs chains side by side in a worker, and hands in their best plans."""

import math
import os
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from ....accelerators import load, warm_up_numba
from ....running.worker import Channel
from ...board.tables import Board
from ...core.update import Update
from ...kernels.compiling import entry_point
from ...kernels.storage import Storage
from . import moves
from .chain import Brief, Chain
from .tables import Workbench

MOST_CHAINS = 7
STORAGE = Storage(for_numba=load("Numba") is not None)


def _kernel(sources: str) -> Callable[[Board, Workbench, int, int], bool]:
    def compiled(b: Board, w: Workbench, task: int, count: int) -> bool:
        return moves.work(reference_to(b), reference_to(w), task, count) and len(sources) > 0

    return compiled


work: Callable[[Board, Workbench, int, int], bool] = moves.work
if STORAGE.for_numba:
    from ...kernels.by_reference import reference_to

    work = entry_point(_kernel)


def run_rebuilding(channel: Channel, brief: Brief) -> Update:
    """Search until time is up, and post each better plan. One core is left to the techniques that find bounds."""
    count = max(1, min(MOST_CHAINS, (os.cpu_count() or 1) - 1)) if STORAGE.for_numba else 1
    chains = [Chain(brief, STORAGE, work, seed) for seed in range(count)]
    channel.post(Update(searching=STORAGE.for_numba))
    with ThreadPoolExecutor(count) as threads:
        while True:
            if draft := channel.latest_note():
                chains[0].hear_of(draft)
            leader = min(chains, key=lambda chain: chain.record)
            now = time.monotonic()
            ends = brief.ends if leader.record[0] < math.inf or now < brief.ends else brief.first_plan_ends
            is_over = now >= ends or channel.cancelled.is_set()
            if draft := leader.news(at_once=is_over):
                channel.post(Update(draft))
            if is_over:
                return Update()
            list(threads.map(Chain.advance, chains, [ends] * count))


def warm_up() -> None:
    """Load Numba, in a worker that will soon need it."""
    warm_up_numba()


def compile_kernel(brief: Brief) -> None:
    """Have Numba compile the search, and keep it in its cache."""
    Chain(brief, STORAGE, work, 0)

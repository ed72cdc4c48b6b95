"""One plan that the tabu search shortens: beside the annealing, or alone where machines keep their setups."""

import math
import random
import time
from functools import partial

from ....running.worker import Channel
from ...core.instance import Draft
from ...core.update import Update
from ...searching import Brief, run_chains
from . import tuning
from .working_plan import STORAGE, WorkingPlan

MOVES_A_SLICE = 300 if STORAGE.for_numba else 5


def run_tabu(channel: Channel, brief: Brief) -> Update:
    """Search on every core until time is up, and post each better plan."""
    return run_chains(channel, brief, partial(TabuChain, brief))


class TabuChain:
    """It goes back to its best plan when it has long found no better one."""

    rounds = 0

    def __init__(self, brief: Brief, seed: int) -> None:
        self._brief = brief
        self._dice = random.Random(seed)
        self.go_to(brief.start)

    def go_to(self, draft: Draft) -> None:
        """Begin anew from a plan. The record is its latest delivery, from the first move on."""
        self._best, self.record = draft, (math.inf, math.inf)
        self._plan = WorkingPlan(self._brief, draft)
        self._plan.search.record = math.inf
        self._last_gain = self._plan.search.move

    @property
    def is_stale(self) -> bool:
        return self._plan.search.move - self._last_gain > tuning.STALE_MOVES

    def best(self) -> Draft:
        return self._best

    def hear_of(self, draft: Draft) -> None:
        """Ignore it: on a shop with changeovers, no other technique comes near."""

    def advance(self, ends: float) -> None:
        if self.is_stale:
            self.go_to(self._best)
        self.shorten(ends)

    def shorten(self, ends: float) -> None:
        """Search on from where it is, for one slice of time."""
        search = self._plan.search
        until = min(ends, time.monotonic() + tuning.TABU_SECONDS)
        while time.monotonic() < until:
            self._plan.shorten(MOVES_A_SLICE, self._dice)
        if search.record < self.record[0]:
            self.record = search.record, search.record
            self._best, self._last_gain = self._plan.best(), search.move

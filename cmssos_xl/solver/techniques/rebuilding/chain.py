"""One plan that is rebuilt in rounds, each from hot to cold."""

import math
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ...board.drafts import draft_of, restore_best, set_best
from ...board.layout import empty_board
from ...board.tables import NONE, Board
from ...core.extents import Extent, Scale
from ...core.first_drafts import by_urgency
from ...core.goal import Goal, Weights
from ...core.instance import Draft, Instance
from ...kernels.storage import Storage
from .moves import JUDGE, MOVE, REBUILD_ONE, RESTORE, TAKE_OFF_ONE, work
from .tables import MOST_PLACES, MOST_STRETCHES, WIDEST, Aim, Label, Place, Search, Stretch, Workbench

HOT, COLD = 0.06, 0.003
"""As shares of what a typical step is worth."""
FIRST_ROUND, FULL_ROUND = 30, 600
"""Moves for each run. Rounds grow from the first, and a shorter one than the second begins less hot."""
WIDTH, STRETCHES = 2, 8
FIRST_PENALTY, LEAST_PENALTY, MOST_PENALTY = 30.0, 2.0, 1e4
IDLE_SHARE = 0.7
"""Of Stop when idle: the longest that a round may take, since records come at its end."""
SLICE_SECONDS, POST_SECONDS, POST_SECONDS_A_RUN = 0.03, 0.1, 0.0006


class Brief(NamedTuple):
    """What a search is told."""

    instance: Instance
    goal: Goal
    guide: Weights
    scale: Scale
    extents: Sequence[Extent]
    start: Draft
    """It has been settled, but may break limits."""
    ends: float
    first_plan_ends: float
    idle_seconds: float | None


class Chain:
    def __init__(self, brief: Brief, storage: Storage, work: Callable[[Board, Workbench, int, int], bool], seed: int):
        self.brief = brief
        self.board = empty_board(brief.instance, brief.extents, brief.scale, storage)
        self.bench = _workbench(brief, storage, seed)
        self.search = self.bench.search[0]
        self._work = lambda task, count=0: work(self.board, self.bench, task, count)
        self._round_moves = float(FIRST_ROUND * max(5, brief.instance.run_count))
        self._cooled = 0.0
        self._speed = 5000.0 if storage.for_numba else 100.0
        self.adopt(brief.start)
        self._posted = self.record
        self._next_post = 0.0
        self._build()

    @property
    def record(self) -> tuple[float, float]:
        return float(self.search.record), float(self.search.record_guide)

    @property
    def idle_moves(self) -> int:
        return self.search.idle_moves

    def adopt(self, draft: Draft) -> None:
        """Go on from a plan that has been settled."""
        self.search.record = self.search.record_guide = math.inf
        set_best(self.board, self.brief.instance, draft)
        self._work(RESTORE)

    def hear_of(self, draft: Draft) -> None:
        """Take another technique's plan if it is better than this chain's best."""
        own, record = self.best(), self.record
        self.adopt(draft)
        if record < self.record:
            self.adopt(own)
        self._posted = min(self._posted, self.record) if self.record < record else self._posted

    def best(self) -> Draft:
        return draft_of(self.board, self.brief.instance, "best_")

    def news(self, *, at_once: bool = False) -> Draft | None:
        """Return the best plan if it is new. Checking a plan takes long, so not too often."""
        now = time.monotonic()
        if self.record >= self._posted or not (at_once or now > self._next_post):
            return None
        self._posted = self.record
        self._next_post = now + POST_SECONDS + POST_SECONDS_A_RUN * self.brief.instance.run_count
        return self.best()

    def advance(self, ends: float) -> None:
        """Search for one slice of time."""
        search = self.search
        began = time.monotonic()
        seconds = self._round_seconds(ends - began)
        warmth = min(1.0, seconds * self._speed / (FULL_ROUND * max(5, self.brief.instance.run_count))) ** 0.25
        search.temperature = search.worth * COLD * (HOT / COLD) ** (warmth * (1 - self._cooled))
        moves = max(2, int(self._speed * SLICE_SECONDS))
        search.sound_moves = 0
        self._work(MOVE, moves)
        penalty = search.penalty / search.worth * (1.3 if search.sound_moves < moves / 2 else 0.95)
        search.penalty = search.worth * min(MOST_PENALTY, max(LEAST_PENALTY, penalty))
        took = max(1e-4, time.monotonic() - began)
        self._speed += 0.3 * (min(moves / took, 10 * self._speed) - self._speed)
        self._cooled += took / seconds
        if self._cooled >= 1:
            self._cooled, self._round_moves = 0.0, 3 * self._round_moves
            if search.record < math.inf:
                self._work(RESTORE)

    def _build(self) -> None:
        """Insert the jobs that are not agreed one by one, the most urgent first. Keep that if it is better."""
        instance = self.brief.instance
        jobs = [number for number in by_urgency(instance) if not instance.jobs[number].is_agreed]
        energy = float(self.search.energy)
        for number in jobs:
            self._work(TAKE_OFF_ONE, number)
        fits = all(self._work(REBUILD_ONE, number) for number in jobs)
        if not (fits and self._work(JUDGE) and self.search.energy < energy):
            self._work(RESTORE)

    def _round_seconds(self, left: float) -> float:
        """The last round takes all the time that is left."""
        seconds = self._round_moves / self._speed
        if left < (4 - self._cooled) * seconds:
            seconds = left / (1 - self._cooled)
        return max(1e-3, min(seconds, IDLE_SHARE * (self.brief.idle_seconds or math.inf)))


def with_last_job_fitted_in(brief: Brief, board: Board) -> Draft | None:
    """Return the start with its last job placed anew, and nothing else moved. The board is not a compiled one."""
    last = len(brief.instance.jobs) - 1
    bench = _workbench(brief, Storage(for_numba=False), 0)
    bench.search[0].width = WIDEST
    set_best(board, brief.instance, brief.start)
    restore_best(board, board.jobs[last].run0, board.jobs[last].link0)
    return draft_of(board, brief.instance, "") if work(board, bench, REBUILD_ONE, last) else None


def _workbench(brief: Brief, storage: Storage, seed: int) -> Workbench:
    instance, goal = brief.instance, brief.goal
    orders = len(instance.jobs) if goal.focus is None else 1

    def worth(weights: Weights) -> float:
        return (
            brief.scale.worth(
                weights.per_order(orders)._replace(time=weights.time / (1 if instance.by_latest else orders))
            )
            or 1.0
        )

    search = Search(
        seed=12345 + 1_000_003 * seed,
        by_latest=instance.by_latest and goal.focus is None,
        focus=NONE if goal.focus is None else goal.focus,
        width=WIDTH,
        stretches=min(STRETCHES, len(instance.jobs)),
        worth=worth(brief.guide),
        penalty=FIRST_PENALTY * worth(brief.guide),
    )
    aims = [
        Aim(*goal.weights),
        Aim(*brief.guide),
        *(Aim(*cap.weights, cap.most, worth(cap.weights)) for cap in goal.caps),
    ]
    labels = WIDEST * (1 + max(len(job.flow.runs) for job in instance.jobs))
    return Workbench(
        search=storage.table([search], Search),
        aims=storage.table(aims, Aim),
        stretches=storage.table([Stretch() for _ in range(MOST_STRETCHES)], Stretch),
        places=storage.table([Place() for _ in range(MOST_PLACES)], Place),
        labels=storage.table([Label() for _ in range(labels)], Label),
    )

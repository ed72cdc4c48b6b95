"""One plan that is rebuilt in rounds, each from hot to cold."""

import math
import time
from collections.abc import Callable

from ...board.drafts import draft_of, restore_best, set_best
from ...board.layout import empty_board
from ...board.tables import NONE, Board
from ...core.first_drafts import by_urgency
from ...core.goal import Weights
from ...core.instance import Draft
from ...kernels.storage import Storage
from ...searching import Brief, Cooling
from .moves import JUDGE, MOVE, REBUILD_ONE, RESTORE, TAKE_OFF_ONE, work
from .tables import MOST_PLACES, MOST_STRETCHES, WIDEST, Aim, Label, Place, Search, Stretch, Workbench

HOT, COLD = 0.06, 0.003
"""As shares of what a typical step is worth."""
FIRST_ROUND, FIRST_ROUND_OF_A_REPAIR, FULL_ROUND = 30, 6, 600
"""Moves for each run. Rounds grow from the first, and one that is not full begins less hot."""
WIDTH, STRETCHES = 2, 8
FIRST_PENALTY, LEAST_PENALTY, MOST_PENALTY = 30.0, 2.0, 1e4
SLICE_SECONDS = 0.03


class Chain:
    def __init__(self, brief: Brief, storage: Storage, work: Callable[[Board, Workbench, int, int], bool], seed: int):
        self.brief = brief
        self.board = empty_board(brief.instance, brief.extents, brief.scale, storage)
        self.bench = _workbench(brief, storage, seed)
        self.search = self.bench.search[0]
        self._work = lambda task, count=0: work(self.board, self.bench, task, count)
        self._runs = max(5, brief.instance.run_count)
        moves, growth = (FIRST_ROUND_OF_A_REPAIR, 2) if brief.is_a_repair else (FIRST_ROUND, 3)
        self._cooling = Cooling(moves * self._runs, growth, 5000.0 if storage.for_numba else 100.0, brief.idle_seconds)
        self._is_built = False
        self.adopt(brief.start)

    @property
    def record(self) -> tuple[float, float]:
        return float(self.search.record), float(self.search.record_guide)

    @property
    def rounds(self) -> int:
        return self._cooling.rounds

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

    def best(self) -> Draft:
        return draft_of(self.board, self.brief.instance, "best_")

    def advance(self, ends: float) -> None:
        """Search for one slice of time."""
        if not self._is_built:
            self._is_built = True
            self._build()
        search, cooling = self.search, self._cooling
        began = time.monotonic()
        seconds = cooling.seconds(ends - began)
        warmth = min(1.0, seconds * cooling.speed / (FULL_ROUND * self._runs)) ** 0.25
        search.temperature = search.worth * COLD * (HOT / COLD) ** (warmth * (1 - cooling.cooled))
        moves = max(2, int(cooling.speed * SLICE_SECONDS))
        search.sound_moves = 0
        self._work(MOVE, moves)
        penalty = search.penalty / search.worth * (1.3 if search.sound_moves < moves / 2 else 0.95)
        search.penalty = search.worth * min(MOST_PENALTY, max(LEAST_PENALTY, penalty))
        if cooling.count(moves, began, seconds) and search.record < math.inf:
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

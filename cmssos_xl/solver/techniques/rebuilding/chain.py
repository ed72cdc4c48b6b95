"""One plan that is rebuilt in rounds, each from hot to cold."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

from ...board.aims import Aim
from ...board.drafts import draft_of, restore_best, set_best
from ...board.layout import empty_board
from ...board.tables import NONE, Board
from ...core.first_drafts import by_urgency
from ...core.goal import CHANGES, Weights
from ...core.instance import Draft
from ...kernels.storage import Storage
from ...searching import Brief, Cooling
from .moves import JUDGE, MOVE, REBUILD_ONE, RESTORE, TAKE_OFF_ONE, work
from .tables import MOST_PLACES, MOST_STRETCHES, WIDEST, Label, Place, Search, Stretch, Workbench

FULL_ROUND = 600
"""Moves for each run. A shorter round begins less hot."""
FIRST_PENALTY, LEAST_PENALTY, MOST_PENALTY = 30.0, 2.0, 1e4
SLICE_SECONDS = 0.03


class Style(NamedTuple):
    """How to search one kind of instance. The benchmark justifies each number."""

    hot: float
    cold: float
    """As shares of what a typical step is worth."""
    width: int
    """Of the beam."""
    stretches: int
    in_trouble: float = 0.3
    first_round: int = 30
    """Moves for each run."""
    growth: int = 3
    boldness: float = 1.0
    """Multiplies what a step is worth, and with that the heat, the noise and the penalties."""
    discounts: tuple[float, ...] = (1.0,)
    """With each of these, a first plan is built. No move opens a trip that pays only with dozens of riders."""


FOR_COMPANY = Style(0.08, 0.003, width=2, stretches=9, discounts=(1.0, 0.0, 0.3, 0.1))
"""Where runs share loads, setups or trips, several must move at once, and heat breaks up what was hard to find."""
FOR_QUEUES = Style(0.3, 0.012, width=4, stretches=5)
FOR_A_REPAIR = Style(0.06, 0.003, width=2, stretches=4, in_trouble=0.9, first_round=5, growth=1)
FOR_FEWEST_CHANGES = FOR_A_REPAIR._replace(boldness=90.0)
"""To spare one order its changes, another must first take on ten or so."""


def style_for(brief: Brief) -> Style:
    if brief.goal.weights == CHANGES:
        return FOR_FEWEST_CHANGES
    if brief.idle_rounds:
        return FOR_A_REPAIR
    if brief.instance.rewards_company:
        among_many = min(MOST_STRETCHES, math.isqrt(len(brief.instance.jobs)))
        return FOR_COMPANY._replace(stretches=max(FOR_COMPANY.stretches, among_many))
    return FOR_QUEUES


class Chain:
    def __init__(self, brief: Brief, storage: Storage, work: Callable[[Board, Workbench, int, int], bool], seed: int):
        self.brief = brief
        self.board = empty_board(brief.instance, brief.extents, brief.scale, storage)
        self.bench = _workbench(brief, storage, seed)
        self.search = self.bench.search[0]
        self._work = lambda task, count=0: work(self.board, self.bench, task, count)
        self._runs = max(5, brief.instance.run_count)
        style = self._style = style_for(brief)
        speed = 5000.0 if storage.for_numba else 100.0
        self._cooling = Cooling(style.first_round * self._runs, style.growth, speed, brief.idle_seconds)
        self._discounts = list(style.discounts)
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
        if self._discounts:
            self._build(self._discounts.pop())
            return
        search, cooling, style = self.search, self._cooling, self._style
        began = time.monotonic()
        seconds = cooling.seconds(ends - began)
        warmth = min(1.0, seconds * cooling.speed / (FULL_ROUND * self._runs)) ** 0.25
        search.temperature = search.worth * style.cold * (style.hot / style.cold) ** (warmth * (1 - cooling.cooled))
        moves = max(2, int(cooling.speed * SLICE_SECONDS))
        search.sound_moves = 0
        self._work(MOVE, moves)
        penalty = search.penalty / search.worth * (1.3 if search.sound_moves < moves / 2 else 0.95)
        search.penalty = search.worth * min(MOST_PENALTY, max(LEAST_PENALTY, penalty))
        if cooling.count(moves, began, seconds) and search.record < math.inf:
            self._work(RESTORE)

    def _build(self, discount: float) -> None:
        """Insert the jobs that are not agreed one by one, the most urgent first. Keep that if it is better.

        A new load, setup or trip costs its first user only the `discount` of its price.
        """
        instance = self.brief.instance
        jobs = [number for number in by_urgency(instance) if not instance.jobs[number].is_agreed]
        energy, self.search.discount = float(self.search.energy), discount
        for number in jobs:
            self._work(TAKE_OFF_ONE, number)
        fits = all(self._work(REBUILD_ONE, number) for number in jobs)
        if not (fits and self._work(JUDGE) and self.search.energy < energy):
            self._work(RESTORE)
        elif self.search.record == math.inf:  # It breaks a limit, so it is no record, but is the one to go back to.
            set_best(self.board, instance, draft_of(self.board, instance, ""))


def with_last_job_fitted_in(brief: Brief, board: Board) -> Draft | None:
    """Return the start with its last job placed anew, and nothing else moved. The board is not a compiled one."""
    last = len(brief.instance.jobs) - 1
    bench = _workbench(brief, Storage(for_numba=False), 0)
    bench.search[0].width = WIDEST
    set_best(board, brief.instance, brief.start)
    restore_best(board, board.jobs[last].run0, board.jobs[last].link0)
    return draft_of(board, brief.instance, "") if work(board, bench, REBUILD_ONE, last) else None


def _workbench(brief: Brief, storage: Storage, seed: int) -> Workbench:
    instance, goal, style = brief.instance, brief.goal, style_for(brief)
    orders = len(instance.jobs) if goal.focus is None else 1

    def worth(weights: Weights) -> float:
        return (
            brief.scale.worth(
                weights.per_order(orders)._replace(time=weights.time / (1 if instance.by_latest else orders))
            )
            or 1.0
        )

    at_stake = style.boldness * worth(brief.guide)
    search = Search(
        seed=12345 + 1_000_003 * seed,
        by_latest=instance.by_latest and goal.focus is None,
        focus=NONE if goal.focus is None else goal.focus,
        width=style.width,
        stretches=min(style.stretches, len(instance.jobs)),
        in_trouble=style.in_trouble,
        worth=at_stake,
        penalty=FIRST_PENALTY * at_stake,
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

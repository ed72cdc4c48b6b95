"""One plan on a board of its own, with the tables that the annealing and the tabu search need for it."""

import math
import random
from functools import lru_cache
from itertools import accumulate

from ....accelerators import load
from ...board.drafts import draft_of, set_best
from ...board.layout import empty_board
from ...board.tables import NONE
from ...core.instance import Draft
from ...core.timetable import in_sequence, left_shifted
from ...kernels.compiling import entry_point
from ...kernels.storage import Storage, copy_of
from ...searching import Brief
from . import kernel, tabu, tuning
from .energy import aims_for, at_stake, search_for
from .tables import Move, Order, Place, Standing, Tables, Undo

STORAGE = Storage(for_numba=load("Numba") is not None)
CHANGING = ("runs", "links", "gates", "groups", "answers")
"""The board's tables that these searches write to. All plans share the others."""
_empty_board = lru_cache(maxsize=1)(empty_board)
_anneal, _shorten = entry_point(kernel.anneal), entry_point(tabu.shorten)


class WorkingPlan:
    def __init__(self, brief: Brief, draft: Draft, least_penalty: float = tuning.LEAST_PENALTY) -> None:
        """The draft is judged at once, so that it is the record if it keeps the limits."""
        self._brief = brief
        draft = left_shifted(brief.instance, draft)
        board = _empty_board(brief.instance, tuple(brief.extents), brief.scale, STORAGE)
        self._board = board._replace(**{name: copy_of(getattr(board, name)) for name in CHANGING})
        set_best(self._board, brief.instance, draft)
        self._tables = _tables_for(brief, draft, len(board.lines), least_penalty)
        self.search = self._tables.search[0]
        _anneal(self._board, self._tables, 0, 0)

    @property
    def record(self) -> tuple[float, float]:
        return self.search.record, self.search.record_guide

    def best(self) -> Draft:
        """Return the best plan, or for want of one the present attempt, which breaks limits."""
        return draft_of(self._board, self._brief.instance, "best_" if self.search.record < math.inf else "")

    def anneal(self, moves: int, temperature: float, dice: random.Random) -> None:
        """The temperature is a multiple of what is at stake in a move."""
        self.search.temperature = temperature * at_stake(self._brief)
        _anneal(self._board, self._tables, moves, dice.getrandbits(30))

    def shorten(self, moves: int, dice: random.Random) -> None:
        """Make moves of the tabu search. It cannot follow the annealing, which does not keep the turns in order."""
        _shorten(self._board, self._tables, moves, dice.getrandbits(30))


def _tables_for(brief: Brief, draft: Draft, machines: int, least_penalty: float) -> Tables:
    jobs, runs = brief.instance.jobs, brief.instance.run_count
    first_runs = list(accumulate((len(job.flow.runs) for job in jobs), initial=0))
    queue = tuning.MOST_RETIMED + 2 * max(len(job.flow.runs) for job in jobs)
    orders = [
        Order(
            is_dated=job.has_fixed_starts or any(timing.wish for timing in job.timings),
            cost=job.past_cost,
            quality=job.past_quality,
            weight=job.past_weight,
        )
        for job in jobs
    ]
    by_run = ("lifted", "turn_of", "tails", "heads_of_order", "tails_of_order", "path", "is_moving")
    rows = {
        "search": [search_for(brief, least_penalty)],
        "aims": aims_for(brief),
        "orders": orders,
        "standings": [Standing() for _ in range(len(jobs) + 1)],
        "trials": [Standing() for _ in range(len(jobs) + 1)],
        "places": [Place() for _ in range(runs)],
        "firsts": [NONE] * machines,
        "days": [0.0] * sum(len(job.links) for job in jobs),
        "hub_uses": [0] * (len(jobs) * len(brief.instance.routes.fees)),
        "journal": [Undo() for _ in range(4 * queue + 8 * max(len(job.links) for job in jobs))],
        "queue": [0] * queue,
        "touched": [0] * len(jobs),
        "unsaved": list(range(len(jobs))),
        "turns": [first_runs[job] + run for job, run in in_sequence(jobs, draft)],
        "barred_until": [0] * tuning.BARRED_SLOTS,
        "best_move": [Move()],
    }
    return STORAGE.tables(Tables, rows | {name: [0] * runs for name in by_run})

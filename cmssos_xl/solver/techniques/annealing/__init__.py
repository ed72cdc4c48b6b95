"""The local search: simulated annealing on options, routes, and the sequence on each machine.

It runs in a worker, compiled by Numba, or where Numba is missing as plain Python.
"""

from ...core.goal import PROVEN_GAP
from ...stage import Stage
from .tuning import FEW_MEETINGS, MANY_RUNS, MODEL_HEAD_START, Brief

TASK = f"{__name__}.run:run_annealing"


class Annealing:
    """Suits every book that is too large for a quick proof."""

    def suits(self, stage: Stage) -> bool:
        return stage.book.meetings > FEW_MEETINGS or stage.book.run_count >= MANY_RUNS

    def start(self, stage: Stage) -> None:
        clocks = stage.own_clock.ends, stage.first_plan_clock.ends, stage.stop_rules.idle_seconds
        brief = Brief(stage.book, stage.goal, stage.guide, stage.scale, stage.start, *clocks)
        stage.start_worker(TASK, brief, is_search=True)
        stage.menders.add(TASK)


class LateAnnealing(Annealing):
    """For a small book whose proof is slow after all."""

    def suits(self, stage: Stage) -> bool:
        return stage.book.run_count > 0 and not super().suits(stage)

    def start(self, stage: Stage) -> None:
        head_start = stage.clock.at_most(MODEL_HEAD_START)
        while stage.workers.busy and not head_start.over:
            stage.listen(0.05)
        if not stage.goal.closed(stage.value, stage.bound, PROVEN_GAP):
            super().start(stage)

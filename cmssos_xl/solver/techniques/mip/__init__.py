"""The PuLP model: the one full statement of the problem."""

from dataclasses import dataclass

from ...stage import Stage

TASK = f"{__name__}.run:run_model"
MOST_MEETINGS, MOST_MEETINGS_IN_QUEUES = 12_000, 1_500
"""On a more crowded book the model proves nothing in minutes. Where queues decide, that comes much sooner."""


class Model:
    """The model on HiGHS, beside the other techniques."""

    def suits(self, stage: Stage) -> bool:
        return stage.book.meetings < (MOST_MEETINGS_IN_QUEUES if stage.queues_decide else MOST_MEETINGS)

    def start(self, stage: Stage) -> None:
        _start(stage, "highs")


@dataclass
class ModelAlone:
    """The model on the solver that the planner has named."""

    solver: str

    def suits(self, stage: Stage) -> bool:
        return not stage.clock.over

    def start(self, stage: Stage) -> None:
        _start(stage, self.solver)


def _start(stage: Stage, solver: str) -> None:
    book, latest = stage.narrowed or (stage.book, None)
    stage.start_worker(TASK, solver, book, stage.goal, stage.best and stage.best.draft, latest, stage.clock.ends)

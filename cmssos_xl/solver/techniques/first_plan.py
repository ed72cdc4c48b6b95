"""A plan at once: the agreed one pushed back just enough, and new orders by their quotes alone."""

from ..core.face_value import pushed_back
from ..core.timetable import left_shifted
from ..core.update import Update
from ..stage import Stage


class FirstPlan:
    """Gives the searches something to begin with, and the planner a plan however soon they stop."""

    def suits(self, stage: Stage) -> bool:
        return stage.best is None

    def start(self, stage: Stage) -> None:
        draft = pushed_back(stage.book, stage.order_guide)
        if any(job.is_agreed for job in stage.book.jobs):
            # A run that has lost its agreed start has no more reason to wait for it.
            draft = left_shifted(stage.book, draft)
        stage.report(Update(draft))

"""A plan at once: the agreed one pushed back just enough, and each new order on the offers that look best.

The picks take no account of queues or limits, so the draft may break a limit. It then only gives the searches a start.
"""

from ..core.first_drafts import in_turn, pushed_back
from ..core.timetable import left_shifted
from ..core.update import Update
from ..stage import Stage


def start(stage: Stage) -> None:
    """Give the searches something to begin with, and as a rule the planner a plan, however soon they stop."""
    instance = stage.instance
    if not instance.is_plain:
        stage.report(Update(stage.pool.settle(in_turn(instance, stage.order_guide))))
        return
    draft = pushed_back(instance, stage.order_guide)
    if any(job.is_agreed for job in instance.jobs):
        # A run that has lost its agreed start has no more reason to wait for it.
        draft = left_shifted(instance, draft)
    stage.report(Update(draft))

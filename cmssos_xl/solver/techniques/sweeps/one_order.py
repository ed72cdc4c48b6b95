"""Solves a book of a single order exactly."""

from dataclasses import replace

from ...core.goal import Cap
from ...core.timetable import Timetable
from ...core.update import Update
from ...running.clock import Clock
from ...stage import Stage
from .aim import aim_within_limits
from .search import NARROWEST, Effort, Found, OrderSearch

MANY_RUNS = 40
"""From here on a proof can take seconds, so that other techniques should start first."""
FEW_RUNS, FEW_RUNS_WIDTH = 20, 16 * NARROWEST
"""On an order this short, a sweep this wide takes no longer than the narrowest."""
SHORT_SHARE, LONG_SHARE = 0.5, 0.95
"""Of the time. The rest is for the PuLP model, which stands a chance only on a short order."""


class ShortOrder:
    """Most often it is done before another technique could have started."""

    def suits(self, stage: Stage) -> bool:
        return len(stage.book.jobs) == 1 and stage.book.run_count < MANY_RUNS

    def start(self, stage: Stage) -> None:
        width = FEW_RUNS_WIDTH if stage.book.run_count < FEW_RUNS else NARROWEST
        _sweep_the_order(stage, stage.clock.share(SHORT_SHARE), width)


class LongOrder:
    """Runs beside the local search, whose plans help it prune."""

    def suits(self, stage: Stage) -> bool:
        return len(stage.book.jobs) == 1 and stage.book.run_count >= MANY_RUNS

    def start(self, stage: Stage) -> None:
        _sweep_the_order(stage, stage.clock.share(LONG_SHARE), NARROWEST)


def _sweep_the_order(stage: Stage, clock: Clock, width: int) -> None:
    book, goal, job = stage.book, stage.goal, stage.book.jobs[0]
    # A job's time is its delivery, and the plan's may count from the release.
    zero = 0.0 if book.by_latest or goal.focus is not None else job.release
    caps = tuple(Cap(cap.weights, cap.most + cap.weights.time * zero) for cap in goal.caps)
    aim = aim_within_limits(book, job, goal.weights, caps)
    aim = replace(aim, worst_case=goal.focus is not None and book.by_worst_case)
    shift, offered = goal.weights.time * zero, set()

    def report(found: Found) -> None:
        draft = [found.draft] if found.draft and found.value not in offered else None
        offered.add(found.value)
        stage.report(Update(draft, found.bound - shift))

    OrderSearch(book, Timetable(book)).best(job, aim, clock, Effort(narrowest=width), stage.value + shift, report)

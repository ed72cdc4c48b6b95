"""Solves a book of a single order exactly."""

from dataclasses import dataclass, replace

from ...core.goal import CHANGES, LATENESS, Cap
from ...core.timetable import Timetable
from ...core.update import Update
from ...running.clock import Clock
from ...stage import Stage
from .aim import Aim, aim_within_limits
from .search import NARROWEST, Effort, Found, OrderSearch
from .ties import Ties, find_ties

MANY_RUNS = 40
"""From here on a proof can take seconds, so that other techniques should start first."""
FEW_RUNS, FEW_RUNS_WIDTH = 20, 64 * NARROWEST
"""On an order this short, a sweep this wide is quicker than several narrow ones."""
DIVES = (NARROWEST, 8 * NARROWEST)
BLURS = (0.3, 0.1)
"""On a long order, narrow sweeps find the plan, blurred ones a close bound, and then wide ones try for a proof."""
SHORT_SHARE, LONG_SHARE = 0.5, 0.95
"""Of the time. The rest is for the PuLP model, which stands a chance only on a short order."""


@dataclass
class ShortOrder:
    """Most often it is done before another technique could have started."""

    _ties: Ties | None = None

    def suits(self, stage: Stage) -> bool:
        return len(stage.book.jobs) == 1 and stage.book.run_count < MANY_RUNS

    def start(self, stage: Stage) -> None:
        book, goal, clock = stage.book, stage.goal, stage.clock.share(SHORT_SHARE)
        is_very_short, search = book.run_count < FEW_RUNS, OrderSearch(book, Timetable(book))
        # Very many plans tie on lateness or changes alone.
        if is_very_short and goal.later and goal.focus is None and goal.weights not in (LATENESS, CHANGES):
            self._ties = find_ties(stage, search, *_aim(stage), FEW_RUNS_WIDTH, clock)
        if self._ties and goal.focus is None:
            stage.report(self._ties.answer(goal, search))
        if not stage.done:
            _sweep_the_order(stage, clock, Effort(narrowest=FEW_RUNS_WIDTH if is_very_short else NARROWEST))


class LongOrder:
    """Runs beside the local search, whose plans help it prune."""

    def suits(self, stage: Stage) -> bool:
        return len(stage.book.jobs) == 1 and stage.book.run_count >= MANY_RUNS

    def start(self, stage: Stage) -> None:
        book, clock, (aim, shift) = stage.book, stage.clock.share(LONG_SHARE), _aim(stage)
        search = OrderSearch(book, Timetable(book))
        for draft in search.dive(book.jobs[0], aim, DIVES, clock):
            stage.report(Update([draft]))
        for blur in BLURS if aim.weights.time and stage.best else ():
            found = search.blurred(book.jobs[0], aim, blur, stage.value + shift, clock)
            stage.report(Update([found.draft] if found.draft else None, found.bound - shift))
        _sweep_the_order(stage, clock, Effort(narrowest=DIVES[-1]))


def _aim(stage: Stage) -> tuple[Aim, float]:
    """The goal for the one job, and what its values lie above the goal's."""
    book, goal, job = stage.book, stage.goal, stage.book.jobs[0]
    # A job's time is its delivery, and the plan's may count from the release.
    zero = 0.0 if book.by_latest or goal.focus is not None else job.release
    caps = tuple(Cap(cap.weights, cap.most + cap.weights.time * zero) for cap in goal.caps)
    aim = aim_within_limits(book, job, goal.weights, caps)
    return replace(aim, worst_case=goal.focus is not None and book.by_worst_case), goal.weights.time * zero


def _sweep_the_order(stage: Stage, clock: Clock, effort: Effort) -> None:
    book, (aim, shift), offered = stage.book, _aim(stage), set()

    def report(found: Found) -> None:
        draft = [found.draft] if found.draft and found.value not in offered else None
        offered.add(found.value)
        stage.report(Update(draft, found.bound - shift))

    OrderSearch(book, Timetable(book)).best(book.jobs[0], aim, clock, effort, stage.value + shift, report)

"""Solves an instance of a single order exactly."""

from dataclasses import dataclass, replace

from ....running.clock import Clock
from ...core.goal import CHANGES, LATENESS, Cap
from ...core.timetable import Timetable
from ...core.update import Update
from ...stage import Stage
from .aim import Aim, aim_within_limits
from .hub_fees import FeeShares
from .search import NARROWEST, Effort, Found, OrderSearch
from .ties import Ties, find_ties

FEW_RUNS, FEW_RUNS_WIDTH = 20, 64 * NARROWEST
"""On an order this short, a pass this wide is quicker than several narrow ones."""
DIVES = (NARROWEST, 8 * NARROWEST)
COARSENESSES = (0.3, 0.1)
"""On a long order, narrow passes find the plan, relaxed ones a close bound, and then wide ones try for a proof."""
SHORT_SHARE, LONG_SHARE = 0.5, 0.95
"""Of the time. The rest is for the PuLP model, which stands a chance only on a short order."""


@dataclass
class ShortOrder:
    """Solves a short order, and remembers its best plans for the stages that break their ties."""

    _ties: Ties | None = None

    def start(self, stage: Stage) -> None:
        instance = stage.instance
        goal = stage.goal
        clock = stage.clock.share(SHORT_SHARE)
        is_very_short = instance.run_count < FEW_RUNS
        search = OrderSearch(instance, Timetable(instance))
        # Very many plans tie on lateness or changes alone.
        if is_very_short and goal.later and goal.focus is None and goal.weights not in (LATENESS, CHANGES):
            self._ties = find_ties(stage, search, *_aim(stage), FEW_RUNS_WIDTH, clock)
        if self._ties and goal.focus is None:
            stage.report(self._ties.answer(goal, search))
        if not stage.done:
            _label_the_order(stage, clock, Effort(narrowest=FEW_RUNS_WIDTH if is_very_short else NARROWEST))


def solve_long_order(stage: Stage) -> None:
    """Find a plan, then a close bound, and then try for a proof."""
    instance = stage.instance
    clock = stage.clock.share(LONG_SHARE)
    (aim, shift) = _aim(stage)
    search = OrderSearch(instance, Timetable(instance))
    for width in DIVES:
        for draft, bound in search.dive(instance.jobs[0], aim, width, clock):
            stage.report(Update([draft], bound - shift))
    if aim.weights.time and stage.best:
        for coarseness in COARSENESSES:
            found = search.relaxed(instance.jobs[0], aim, coarseness, stage.value + shift, clock)
            stage.report(Update([found.draft] if found.draft else None, found.bound - shift))
    _label_the_order(stage, clock, Effort(narrowest=DIVES[-1]))


def solve_among_many_hubs(stage: Stage, shares: FeeShares) -> None:
    """Solve the order with its hub fees shared out among its links, for ever better shares."""
    aim, shift = _aim(stage)
    for found in shares.search(aim, lambda: stage.value + shift, stage.clock.share(LONG_SHARE)):
        stage.report(Update([found.draft] if found.draft else None, found.bound - shift))


def _aim(stage: Stage) -> tuple[Aim, float]:
    """Return the goal for the one job, and what its values lie above the goal's."""
    instance = stage.instance
    goal = stage.goal
    job = stage.instance.jobs[0]
    # A job's time is its delivery, and the plan's may count from the release.
    zero = 0.0 if instance.by_latest or goal.focus is not None else job.release
    caps = tuple(Cap(cap.weights, cap.most + cap.weights.time * zero) for cap in goal.caps)
    aim = aim_within_limits(instance, job, goal.weights, caps)
    return replace(aim, worst_case=goal.focus is not None and instance.by_worst_case), goal.weights.time * zero


def _label_the_order(stage: Stage, clock: Clock, effort: Effort) -> None:
    instance = stage.instance
    (aim, shift) = _aim(stage)
    offered = set()

    def report(found: Found) -> None:
        draft = [found.draft] if found.draft and found.value not in offered else None
        offered.add(found.value)
        stage.report(Update(draft, found.bound - shift))

    OrderSearch(instance, Timetable(instance)).best(instance.jobs[0], aim, clock, effort, stage.value + shift, report)

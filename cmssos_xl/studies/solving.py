"""A solve as the planner gets it: the plan, and how sure its deliveries are."""

from dataclasses import replace

from ..agreement.agreed_plan import agreed_plan
from ..model.outcome import Outcome
from ..model.problem import Problem
from ..running.watch import Watch
from ..running.workers import Workers
from ..solver import as_agreed, clock_for, make_plan
from .replay import replay


def solve_problem(problem: Problem, watch: Watch, workers: Workers | None = None, *, is_quiet: bool = False) -> Outcome:
    """Solve within the Time limit, and work out the plan's promises.

    `is_quiet` says that nothing but Today and the reports has been typed since Agree. The agreed plan then stands, if
    all went as booked and it still keeps every rule.
    """
    clock = clock_for(problem, watch)
    agreed = agreed_plan(problem) if is_quiet else None
    outcome = agreed and as_agreed(problem, agreed, clock)
    return with_promises(problem, outcome or make_plan(problem, clock, watch.show, workers, for_a_planner=True))


def with_promises(problem: Problem, outcome: Outcome) -> Outcome:
    """Add the promises of the plan that the planner will see."""
    if outcome.nearest:
        return replace(outcome, nearest=with_promises(problem, outcome.nearest))
    if outcome.plan:
        return replace(outcome, promises=replay(problem, outcome.plan.orders))
    return outcome

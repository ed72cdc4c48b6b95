"""What comes before the Scoring: the least lateness, and then the fewest changes, where they have no price."""

import math
from dataclasses import dataclass, field, replace

from ..model.plan import CheckedPlan
from ..model.problem import Problem
from ..running.clock import Clock
from .core.goal import CHANGES, COST, LATENESS, Cap, Goal, Weights
from .engine import Attempt, Engine
from .pool import totals_of
from .stage import StopRules

STAGES = {LATENESS: "Finding the least lateness", CHANGES: "Finding the fewest changes"}
LATENESS_SHARE, CHANGES_SHARE, ONLY_TIME_SHARE = 0.4, 0.6, 0.92
"""Of the time that is left. The last is for lateness where the later stages have little to decide."""
IDLE_ROUNDS = {LATENESS: 5, CHANGES: 2}
"""In a repair. The later stages have one."""
UNDISTURBED_SECONDS = 1.0
"""Where the agreed plan still holds, lateness is searched only until it has not fallen for this long."""


def with_penalty(problem: Problem, weights: Weights) -> Weights:
    """Return the weights with the penalties. Lateness and changes that have a price weigh as cost does."""
    late_day = problem.settings.cost_of_a_late_day or 0.0
    change = problem.settings.cost_of_a_change or 0.0
    return weights._replace(lateness=weights.cost * late_day, changes=weights.cost * change)


def first_stages(problem: Problem) -> list[Weights]:
    """Return those of lateness and changes that have no price, in the order in which they come first."""
    prices = {LATENESS: problem.settings.cost_of_a_late_day, CHANGES: problem.settings.cost_of_a_change}
    stages = [weights for weights, price in prices.items() if price is None]
    return stages[::-1] if problem.changes_first else stages


@dataclass
class Lexicographic:
    """Puts goals to an engine, among the plans that are no worse in the earlier stages."""

    engine: Engine
    caps: tuple[Cap, ...] = ()
    proven: bool = True
    stop: StopRules = field(default_factory=StopRules)

    @property
    def money(self) -> Weights:
        """What a Scoring weighs as cost: with the penalty."""
        return self.priced(COST)

    def priced(self, weights: Weights) -> Weights:
        """Return the weights, with the penalty for lateness and changes."""
        return with_penalty(self.engine.problem, weights)

    def minimise(self, goal: Goal, clock: Clock, name: str, first_plan: Clock | None = None) -> Attempt:
        """Minimise the goal, under the caps of the earlier stages too."""
        goal = replace(goal, caps=(*self.caps, *goal.caps))
        return self.engine.minimise(goal, clock, name, first_plan=first_plan, stop=self.stop)

    def settle_first_stages(self, scoring: Weights, clock: Clock) -> Attempt | None:
        """Minimise lateness and changes, and cap them.

        Return the attempt that found no plan, if one did. `scoring` is what comes after them.
        """
        waiting = self._first_stages()
        while waiting:
            weights = waiting.pop(0)
            goal = Goal(weights, caps=self.caps, later=(*waiting, scoring))
            stop = self.stop._replace(good_enough=None, idle_rounds=self.stop.idle_rounds and IDLE_ROUNDS[weights])
            share = LATENESS_SHARE if waiting else CHANGES_SHARE
            spread = self.engine.scale.spread
            if weights == LATENESS and not waiting and not (spread.cost or spread.quality):
                share = ONLY_TIME_SHARE
            if weights == LATENESS and waiting and self._agreed_plan_holds(goal):
                stop = stop._replace(idle_seconds=UNDISTURBED_SECONDS)
            attempt = self.engine.minimise(goal, clock.share(share), STAGES[weights], first_plan=clock, stop=stop)
            if attempt.plan is None:
                return attempt
            self.caps += (Cap(weights, weights.of(totals_of(attempt.plan))),)
            self.proven = self.proven and attempt.proven
        return None

    def cheaper_but_later(self, goal: Goal, chosen: CheckedPlan, clock: Clock) -> CheckedPlan | None:
        """Return a plan that shows what putting lateness first has cost, with no more changes."""
        caps = tuple(cap for cap in self.caps if cap.weights != LATENESS)
        if caps == self.caps or clock.over:
            return None
        ending = self.engine.ending
        goal = replace(goal, caps=caps)
        plan = self.engine.minimise(goal, clock, "Comparing with plans that may be later", stop=self.stop).plan
        self.engine.ending = ending
        is_cheaper = plan and plan.lateness > chosen.lateness + 1e-3 and plan.figures.cost < chosen.figures.cost
        return plan if is_cheaper else None

    def _first_stages(self) -> list[Weights]:
        instance = self.engine.instance
        can_be_late = any(job.limits.due < math.inf for job in instance.jobs)
        can_change = any(job.is_agreed for job in instance.jobs) or bool(instance.routes.changes.any())
        counts = {LATENESS: can_be_late, CHANGES: can_change}
        return [weights for weights in first_stages(self.engine.problem) if counts[weights]]

    def _agreed_plan_holds(self, goal: Goal) -> bool:
        plan = self.engine.minimise(goal, Clock.lasting(0), STAGES[LATENESS]).plan
        return plan is not None and not plan.changes and all(run.state != "new" for run in plan.runs())

"""What a plan is worth under each scoring: its goal, its ranges, and its total or score."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from ..model.outcome import FIGURES, Outcome
from ..model.plan import CheckedPlan, Figures
from ..model.problem import Problem
from ..model.settings import TOLERANCE
from .core.goal import PROVEN_GAP, Goal, Weights
from .lexicographic import with_penalty
from .pool import value_of

Ranges = Mapping[str, tuple[float, float]]


def has_a_score(problem: Problem) -> bool:
    """Say whether the Scoring balances several figures by their ranges."""
    return problem.settings.scoring != "money" and sum(map(bool, problem.settings.weights)) > 1


def sign_of(problem: Problem, outcome: Outcome) -> int:
    """Return what turns a goal's value into the result's main figure: -1 for a score or a quality, and else 1."""
    return -1 if problem.settings.scoring != "money" and (outcome.ranges or problem.settings.weights[2]) else 1


def money_goal(problem: Problem) -> Goal:
    """Return the goal of `money` scoring. Its value plus its constant is the total."""
    settings = problem.settings
    orders = len(problem.orders)
    per_quality = orders * 100 * settings.cost_of_a_quality_point
    return Goal(priced(problem, 1.0, orders * settings.cost_of_a_day, per_quality), per_quality, gap=PROVEN_GAP)


def score_goal(problem: Problem, ranges: Ranges) -> Goal:
    """Return the goal of the best score. Its value plus its constant is minus the score."""
    weights = []
    constant = 0.0
    for figure, weight in zip(FIGURES, problem.settings.weights, strict=True):
        low, high = ranges[figure]
        weights.append(weight / (high - low) if high - low > TOLERANCE else 0.0)
        if weights[-1]:
            constant += weights[-1] * (low if figure == "quality" else -high)
        else:
            constant += -weight
    return Goal(priced(problem, *weights), constant)


def final_goal(problem: Problem, ranges: Ranges | None) -> Goal:
    """Return the goal of the Scoring's last stage."""
    if problem.settings.scoring == "money":
        return money_goal(problem)
    if ranges:
        return score_goal(problem, ranges)
    return Goal(priced(problem, *problem.settings.weights))


def preferred(problem: Problem, plans: Sequence[CheckedPlan]) -> int:
    """Return the position of the plan that the Scoring would pick, if these were all that there are."""

    def rank(plan: CheckedPlan) -> tuple[float, ...]:
        cost, time, quality = plan.scored_figures
        return round(cost, 6), round(time, 6), round(-quality, 6)

    ranges = None
    if has_a_score(problem):
        bests = (min(plans, key=lambda plan: (rank(plan)[index], rank(plan))) for index in range(len(FIGURES)))
        ranges = ranges_of(problem, {name: Best(plan, 0.0, False) for name, plan in zip(FIGURES, bests, strict=True)})
    goal = final_goal(problem, ranges)
    return min(range(len(plans)), key=lambda at: (round(value_of(goal, plans[at]), 9), rank(plans[at])))


def with_plan(problem: Problem, outcome: Outcome, plan: CheckedPlan) -> Outcome:
    """Return the outcome with this plan, valued by the scoring and set against the outcome's bound."""
    goal = final_goal(problem, outcome.ranges)
    value = sign_of(problem, outcome) * (value_of(goal, plan) + goal.constant)
    total = value if problem.settings.scoring == "money" else None
    score = value if total is None and outcome.ranges else None
    if outcome.bound is None:
        return replace(outcome, plan=plan, total=total, score=score)
    bound = value if math.isclose(value, outcome.bound, rel_tol=1e-9, abs_tol=1e-9) else outcome.bound
    gap = abs(value - bound) / abs(value) if value else float(bound != value)
    return replace(outcome, plan=plan, total=total, score=score, bound=bound, gap=gap)


@dataclass
class Best:
    """The best plan on one goal, with its ties broken."""

    plan: CheckedPlan
    bound: float
    proven: bool


def priced(problem: Problem, cost: float, time: float, quality: float) -> Weights:
    return with_penalty(problem, Weights(cost, time, quality))


def ranges_of(problem: Problem, corners: dict[str, Best]) -> Ranges:
    costs, times, qualities = zip(*(corner.plan.scored_figures for corner in corners.values()), strict=True)
    worst = Figures(max(costs), max(times), min(qualities))
    if problem.settings.scoring == "limits":
        budgets = [order.budget for order in problem.orders if order.budget is not None]
        day = problem.network.worked_by
        dated = [(day(order.deadline), day(order.release)) for order in problem.orders if order.deadline is not None]
        # A penalty can take even the cheapest plan past the budgets.
        if len(budgets) == len(problem.orders) and math.fsum(budgets) >= min(costs) - TOLERANCE:
            worst = worst._replace(cost=math.fsum(budgets))
        if len(dated) == len(problem.orders):
            latest = problem.settings.time_objective == "latest"
            worst = worst._replace(time=max(dated)[0] if latest else fmean(end - start for end, start in dated))
    return {
        "cost": (min(costs), worst.cost),
        "time": (min(times), worst.time),
        "quality": (worst.quality, max(qualities)),
    }

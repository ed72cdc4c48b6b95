"""The three scorings, as sequences of goals."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from statistics import fmean

from ..model.outcome import FIGURES, Outcome
from ..model.plan import CheckedPlan, Figures
from ..model.problem import Problem
from ..model.settings import TOLERANCE
from .core.goal import COST, PROVEN_GAP, QUALITY, TIME, Cap, Goal, Weights
from .engine import Attempt, Engine
from .pool import totals_of, value_of
from .ranking import Ranking, with_penalty
from .running.clock import Clock
from .stage import StopRules

Ranges = Mapping[str, tuple[float, float]]
FINDING = {
    "cost": "Finding the cheapest plan",
    "time": "Finding the fastest plan",
    "quality": "Finding the best-quality plan",
}
BALANCING = "Finding the best balance"
CORNER_SHARES = {"time": 0.25, "cost": 0.2, "quality": 0.2}
"""Of the time that is left. The fastest plan comes first, since it is the likeliest to keep tight deadlines."""
SECOND_TRY_SHARE, BEFORE_TIES_SHARE = 0.6, 0.75
THRIFT_SHARE, THRIFT_SECONDS = 0.08, 1.5
"""For finding what it has cost to put lateness first."""


def solve_for_scoring(engine: Engine, clock: Clock) -> Outcome:
    """All stages. An outcome without a plan has no reasons yet."""
    settings = engine.problem.settings
    ranking = Ranking(engine, stop=StopRules(settings.good_enough, settings.stop_when_idle))
    if failed := ranking.settle_first_stages(_rough_weights(ranking), clock):
        return _without_plan(failed)
    weighed = [figure for figure, weight in zip(FIGURES, settings.weights, strict=True) if weight]
    own = clock.share(1 - THRIFT_SHARE) if ranking.caps else clock
    if settings.scoring == "money":
        outcome = _by_money(ranking, own)
    else:
        outcome = _by_one_figure(ranking, weighed[0], own) if len(weighed) == 1 else _by_score(ranking, own)
    plan = outcome.plan
    if plan and (plan.changes or any(run.state == "new" for run in plan.runs())):
        goal = final_goal(engine.problem, outcome.ranges)
        outcome = replace(outcome, thrifty=ranking.cheaper_but_later(goal, plan, clock.at_most(THRIFT_SECONDS)))
    return outcome


def money_goal(problem: Problem) -> Goal:
    """Its value plus its constant is the total."""
    settings, orders = problem.settings, len(problem.orders)
    per_quality = orders * 100 * settings.cost_of_a_quality_point
    return Goal(_priced(problem, 1.0, orders * settings.cost_of_a_day, per_quality), per_quality, gap=PROVEN_GAP)


def score_goal(problem: Problem, ranges: Ranges) -> Goal:
    """Its value plus its constant is minus the score."""
    weights, constant = [], 0.0
    for figure, weight in zip(FIGURES, problem.settings.weights, strict=True):
        low, high = ranges[figure]
        weights.append(weight / (high - low) if high - low > TOLERANCE else 0.0)
        constant += weights[-1] * (low if figure == "quality" else -high) if weights[-1] else -weight
    return Goal(_priced(problem, *weights), constant)


def final_goal(problem: Problem, ranges: Ranges | None) -> Goal:
    """That of the Scoring's last stage."""
    if problem.settings.scoring == "money":
        return money_goal(problem)
    return score_goal(problem, ranges) if ranges else Goal(_priced(problem, *problem.settings.weights))


def with_plan(problem: Problem, outcome: Outcome, plan: CheckedPlan) -> Outcome:
    """The outcome with this plan, valued by the scoring and set against the outcome's bound."""
    goal, total, score = final_goal(problem, outcome.ranges), None, None
    value = value_of(goal, plan) + goal.constant
    if problem.settings.scoring == "money":
        total = value
    elif outcome.ranges:
        value = score = -value
    elif goal.weights.quality:
        value = -value
    assert outcome.bound is not None
    bound = value if math.isclose(value, outcome.bound, rel_tol=1e-9, abs_tol=1e-9) else outcome.bound
    gap = abs(value - bound) / abs(value) if value else float(bound != value)
    return replace(outcome, plan=plan, total=total, score=score, bound=bound, gap=gap)


@dataclass
class _Best:
    """The best plan on one goal, with its ties broken."""

    plan: CheckedPlan
    bound: float
    proven: bool


def _priced(problem: Problem, cost: float, time: float, quality: float) -> Weights:
    return with_penalty(problem, Weights(cost, time, quality))


def _figure_weights(ranking: Ranking) -> dict[str, Weights]:
    return dict(zip(FIGURES, (ranking.money, TIME, QUALITY), strict=True))


def _rough_weights(ranking: Ranking) -> Weights:
    """The Scoring before its ranges are known."""
    problem = ranking.engine.problem
    if problem.settings.scoring == "money" or not ranking.engine.book.possible:
        return money_goal(problem).weights
    sizes = [abs(figure) or 1.0 for figure in ranking.engine.ideal]
    return _priced(problem, *(weight / size for weight, size in zip(problem.settings.weights, sizes, strict=False)))


def _without_plan(attempt: Attempt) -> Outcome:
    return Outcome("infeasible" if attempt.proven else "no_plan")


def _status(ranking: Ranking, proven: bool) -> Outcome:
    return Outcome("optimal" if proven and ranking.proven else "feasible")


def _by_money(ranking: Ranking, clock: Clock) -> Outcome:
    problem = ranking.engine.problem
    goal = money_goal(problem)
    attempt = ranking.minimise(goal, clock, "Finding the best plan")
    if attempt.plan is None:
        return _without_plan(attempt)
    outcome = replace(_status(ranking, attempt.proven), bound=attempt.bound + goal.constant)
    return with_plan(problem, outcome, attempt.plan)


def _by_one_figure(ranking: Ranking, figure: str, clock: Clock) -> Outcome:
    best = _break_ties(ranking, Goal(_figure_weights(ranking)[figure]), clock, clock, FINDING[figure])
    if isinstance(best, Attempt):
        return _without_plan(best)
    outcome = replace(_status(ranking, best.proven), bound=-best.bound if figure == "quality" else best.bound)
    return with_plan(ranking.engine.problem, outcome, best.plan)


def _by_score(ranking: Ranking, clock: Clock) -> Outcome:
    corners: dict[str, _Best] = {}
    outcome = _score_once(ranking, corners, clock)
    # A stage may have run out of its share of the time though much of the whole is left.
    cut_short = outcome.status == "feasible" and ranking.proven and ranking.engine.ending == "time limit"
    return _score_once(ranking, corners, clock) if cut_short and clock.left > 1 else outcome


def _score_once(ranking: Ranking, corners: dict[str, _Best], clock: Clock) -> Outcome:
    problem, ranges, alone = ranking.engine.problem, None, _figure_weights(ranking)
    for figure, share in CORNER_SHARES.items():
        if figure not in corners or not corners[figure].proven:
            own = clock.share(SECOND_TRY_SHARE if figure in corners else share)
            best = _break_ties(ranking, Goal(alone[figure]), own, clock, FINDING[figure])
            if isinstance(best, Attempt):
                return _without_plan(best)
            corners[figure] = best
    # The search for the balance can beat an unproven corner, which shifts the scale.
    for _ in range(2):
        _improve_corners(ranking, corners)
        if _ranges(problem, corners) != ranges:
            ranges = _ranges(problem, corners)
            goal = score_goal(problem, ranges)
            chosen = _break_ties(ranking, goal, clock, clock, BALANCING, ties=not all(goal.weights[: len(FIGURES)]))
    assert isinstance(chosen, _Best)
    ranges_proven = all(corner.proven for corner in corners.values())
    outcome = replace(
        _status(ranking, chosen.proven and ranges_proven),
        bound=-chosen.bound - goal.constant,
        ranges=ranges,
        ranges_proven=ranges_proven,
        extremes={figure: corners[figure].plan.scored_figures for figure in FIGURES},
    )
    outcome = with_plan(problem, outcome, chosen.plan)
    return outcome if ranges_proven else _within_the_top_score(problem, outcome, corners)


def _within_the_top_score(problem: Problem, outcome: Outcome, corners: dict[str, _Best]) -> Outcome:
    """A plan that beats an unproven corner would widen the ranges, so none scores above 1, whatever the bound says."""
    assert outcome.plan and outcome.bound is not None and outcome.score is not None
    top = max(1.0, outcome.score)
    if outcome.bound < top - TOLERANCE:
        return outcome
    bounds = Figures(corners["cost"].bound, corners["time"].bound, -corners["quality"].bound)
    return with_plan(problem, replace(outcome, bound=top, figure_bounds=bounds), outcome.plan)


def _break_ties(
    ranking: Ranking, goal: Goal, clock: Clock, first_plan: Clock, stage: str, *, ties: bool = True
) -> _Best | Attempt:
    """Minimise the goal, then cost, time and quality in turn. The bare attempt where there is no plan."""
    figures = _figure_weights(ranking).items() if ties else ()
    others = [weights for figure, weights in figures if weights != goal.weights and _varies(ranking, figure)]
    own = clock.share(BEFORE_TIES_SHARE if others else 1.0)
    first = ranking.minimise(replace(goal, later=tuple(others)), own, stage, first_plan)
    if first.plan is None:
        return first
    best, caps = _Best(first.plan, first.bound, first.proven), [Cap(goal.weights, value_of(goal, first.plan))]
    # Ties matter only among the best plans. Short of a proof, leaning towards the other figures has been enough.
    for done, weights in enumerate(others if first.proven else ()):
        attempt = ranking.minimise(Goal(weights, caps=tuple(caps)), clock.share(1 / (len(others) - done)), stage)
        assert attempt.plan
        best.plan, best.proven = attempt.plan, best.proven and attempt.proven
        caps.append(Cap(weights, weights.of(totals_of(attempt.plan))))
    best.bound = min(best.bound, value_of(goal, best.plan))
    return best


def _varies(ranking: Ranking, figure: str) -> bool:
    """False where every plan is sure to have the same figure, so that no tie needs breaking."""
    book = ranking.engine.book
    if figure == "time" or (figure == "cost" and (ranking.money != COST or book.routes.rate.any())):
        return True
    if figure == "cost" and (book.routes.least.any() or book.routes.tolls.any()):
        return True
    return any(len({getattr(o, figure) for o in options}) > 1 for job in book.jobs for options in job.options)


def _improve_corners(ranking: Ranking, corners: dict[str, _Best]) -> None:
    alone, within_caps = _figure_weights(ranking), Goal(Weights(), caps=ranking.caps)
    for figure, corner in corners.items():
        for plan in (plan for _, plan in ranking.engine.pool.entries if value_of(within_caps, plan) < math.inf):
            old, new = totals_of(corner.plan), totals_of(plan)
            gains = (weights.of(old) - weights.of(new) for weights in (alone[figure], *alone.values()))
            if next((gain for gain in gains if abs(gain) > TOLERANCE), 0.0) > 0:
                corner.plan = plan


def _ranges(problem: Problem, corners: dict[str, _Best]) -> Ranges:
    costs, times, qualities = zip(*(corner.plan.scored_figures for corner in corners.values()), strict=True)
    worst = Figures(max(costs), max(times), min(qualities))
    if problem.settings.scoring == "limits":
        budgets = [order.budget for order in problem.orders if order.budget is not None]
        dated = [(order.deadline, order.release) for order in problem.orders if order.deadline is not None]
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

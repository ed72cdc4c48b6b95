"""The three scorings, as sequences of goals for the engine."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from statistics import fmean

from ..model.outcome import FIGURES, Outcome
from ..model.plan import CheckedPlan, Figures
from ..model.problem import Problem
from ..model.settings import TOLERANCE
from .clock import Clock
from .engine import Attempt, Engine
from .goal import COST, PROVEN_GAP, QUALITY, TIME, Cap, Goal, Weights

Ranges = Mapping[str, tuple[float, float]]

ALONE = dict(zip(FIGURES, (COST, TIME, QUALITY), strict=True))
FINDING = {
    "cost": "Finding the cheapest plan",
    "time": "Finding the fastest plan",
    "quality": "Finding the best-quality plan",
}
BALANCING = "Finding the best balance"


def solve_for_scoring(engine: Engine, clock: Clock) -> Outcome:
    settings = engine.book.problem.settings
    if settings.scoring == "money":
        return _by_money(engine, clock)
    weighed = [figure for figure, weight in zip(FIGURES, settings.weights, strict=True) if weight]
    return _by_one_figure(engine, weighed[0], clock) if len(weighed) == 1 else _by_score(engine, clock)


def money_goal(problem: Problem) -> Goal:
    settings, orders = problem.settings, len(problem.orders)
    per_quality = orders * 100 * settings.cost_of_a_quality_point
    return Goal(Weights(1.0, orders * settings.cost_of_a_day, per_quality), per_quality, gap=PROVEN_GAP)


def score_goal(problem: Problem, ranges: Ranges) -> Goal:
    """Its value plus its constant is minus the score."""
    weights, constant = [], 0.0
    for figure, weight in zip(FIGURES, problem.settings.weights, strict=True):
        low, high = ranges[figure]
        weights.append(weight / (high - low) if high - low > TOLERANCE else 0.0)
        constant += weights[-1] * (low if figure == "quality" else -high) if weights[-1] else -weight
    return Goal(Weights(*weights), constant)


def with_plan(problem: Problem, outcome: Outcome, plan: CheckedPlan) -> Outcome:
    """The outcome with this plan, valued by the scoring and set against the outcome's bound."""
    settings, total, score = problem.settings, None, None
    if settings.scoring == "money":
        goal = money_goal(problem)
        value = total = goal.weights.of(plan.figures) + goal.constant
    elif outcome.ranges:
        goal = score_goal(problem, outcome.ranges)
        value = score = -goal.weights.of(plan.figures) - goal.constant
    else:
        value = plan.figures[settings.weights.index(max(settings.weights))]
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


def _without_plan(attempt: Attempt) -> Outcome:
    return Outcome("infeasible" if attempt.proven else "no_plan")


def _status(proven: bool) -> Outcome:
    return Outcome("optimal" if proven else "feasible")


def _by_money(engine: Engine, clock: Clock) -> Outcome:
    goal = money_goal(engine.book.problem)
    attempt = engine.minimise(goal, clock, "Finding the best plan")
    if attempt.plan is None:
        return _without_plan(attempt)
    outcome = replace(_status(attempt.proven), bound=attempt.bound + goal.constant)
    return with_plan(engine.book.problem, outcome, attempt.plan)


def _by_one_figure(engine: Engine, figure: str, clock: Clock) -> Outcome:
    best = _break_ties(engine, Goal(ALONE[figure]), clock, clock, FINDING[figure])
    if isinstance(best, Attempt):
        return _without_plan(best)
    outcome = replace(_status(best.proven), bound=-best.bound if figure == "quality" else best.bound)
    return with_plan(engine.book.problem, outcome, best.plan)


def _by_score(engine: Engine, clock: Clock) -> Outcome:
    corners: dict[str, _Best] = {}
    outcome = _score_once(engine, corners, clock)
    # A stage may have run out of its share of the time though much of the whole is left.
    return _score_once(engine, corners, clock) if outcome.status == "feasible" and clock.left > 1 else outcome


def _score_once(engine: Engine, corners: dict[str, _Best], clock: Clock) -> Outcome:
    problem, ranges = engine.book.problem, None
    # The fastest plan comes first, since it is the likeliest to keep tight deadlines.
    for figure, share in (("time", 0.25), ("cost", 0.2), ("quality", 0.2)):
        if figure not in corners or not corners[figure].proven:
            own = clock.share(0.6 if figure in corners else share)
            best = _break_ties(engine, Goal(ALONE[figure]), own, clock, FINDING[figure])
            if isinstance(best, Attempt):
                return _without_plan(best)
            corners[figure] = best
    # The search for the balance can beat an unproven corner, which shifts the scale.
    for _ in range(2):
        _improve_corners(engine, corners)
        if _ranges(problem, corners) != ranges:
            ranges = _ranges(problem, corners)
            goal = score_goal(problem, ranges)
            chosen = _break_ties(engine, goal, clock, clock, BALANCING, ties=not all(goal.weights))
    assert isinstance(chosen, _Best)
    ranges_proven = all(corner.proven for corner in corners.values())
    outcome = replace(
        _status(chosen.proven and ranges_proven),
        bound=-chosen.bound - goal.constant,
        ranges=ranges,
        ranges_proven=ranges_proven,
        extremes={figure: corners[figure].plan.figures for figure in FIGURES},
    )
    return with_plan(problem, outcome, chosen.plan)


def _break_ties(
    engine: Engine, goal: Goal, clock: Clock, patience: Clock, stage: str, *, ties: bool = True
) -> _Best | Attempt:
    """Minimise the goal, then cost, time and quality in turn. The bare attempt where there is no plan."""
    others = [w for figure, w in ALONE.items() if ties and w != goal.weights and _varies(engine, figure)]
    first = engine.minimise(goal, clock.share(0.75 if others else 1.0), stage, patience=patience)
    if first.plan is None:
        return first
    best, caps = _Best(first.plan, first.bound, first.proven), [Cap(goal.weights, goal.weights.of(first.plan.figures))]
    for done, weights in enumerate(others):
        attempt = engine.minimise(Goal(weights, caps=tuple(caps)), clock.share(1 / (len(others) - done)), stage)
        assert attempt.plan
        best.plan, best.proven = attempt.plan, best.proven and attempt.proven
        caps.append(Cap(weights, weights.of(attempt.plan.figures)))
    best.bound = min(best.bound, goal.weights.of(best.plan.figures))
    return best


def _varies(engine: Engine, figure: str) -> bool:
    """False where every plan is sure to have the same figure, so that no tie needs breaking."""
    book = engine.book
    if figure == "time" or not engine.possible or (figure == "cost" and book.problem.settings.transport != "none"):
        return True
    return any(len({getattr(o, figure) for o in options}) > 1 for job in book.jobs for options in job.options)


def _improve_corners(engine: Engine, corners: dict[str, _Best]) -> None:
    for figure, corner in corners.items():
        for _, plan in engine.pool.entries:
            order = (ALONE[figure], COST, TIME, QUALITY)
            gains = (weights.of(corner.plan.figures) - weights.of(plan.figures) for weights in order)
            if next((gain for gain in gains if abs(gain) > TOLERANCE), 0.0) > 0:
                corner.plan = plan


def _ranges(problem: Problem, corners: dict[str, _Best]) -> Ranges:
    costs, times, qualities = zip(*(corner.plan.figures for corner in corners.values()), strict=True)
    worst = Figures(max(costs), max(times), min(qualities))
    if problem.settings.scoring == "limits":
        budgets = [order.budget for order in problem.orders if order.budget is not None]
        dated = [(order.deadline, order.release) for order in problem.orders if order.deadline is not None]
        if len(budgets) == len(problem.orders):
            worst = worst._replace(cost=math.fsum(budgets))
        if len(dated) == len(problem.orders):
            latest = problem.settings.time_objective == "latest"
            worst = worst._replace(time=max(dated)[0] if latest else fmean(end - start for end, start in dated))
    return {
        "cost": (min(costs), worst.cost),
        "time": (min(times), worst.time),
        "quality": (worst.quality, max(qualities)),
    }

"""The three scorings, as sequences of goals."""

import logging
import math
from dataclasses import replace

from ..model.outcome import FIGURES, Outcome
from ..model.plan import Figures
from ..model.problem import Problem
from ..model.settings import TOLERANCE
from ..running.clock import Clock
from .core.goal import COST, PROVEN_GAP, QUALITY, TIME, Cap, Goal, Weights
from .engine import Attempt, Engine
from .lexicographic import Lexicographic
from .pool import totals_of, value_of
from .portfolio import PULP
from .scores import Best, final_goal, has_a_score, money_goal, priced, ranges_of, score_goal, sign_of, with_plan
from .stage import StopRules

log = logging.getLogger(__name__)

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
LEAST_RUNS_OF_A_REPAIR, AGREED_SHARE = 30, 0.8
"""From so many runs on, a solve is a repair if more than this share of the orders is agreed."""
CONFIRMING, CONFIRMING_SECONDS = "Confirming the plan with the PuLP model", 3.0


def solve_for_scoring(engine: Engine, clock: Clock, *, for_a_planner: bool = False) -> Outcome:
    """Solve all stages. An outcome without a plan has no reasons yet.

    A plan `for_a_planner`, and not for a study, is confirmed if it is small, and says what being on time has cost.
    """
    settings = engine.problem.settings
    stages = Lexicographic(engine, stop=_stop_rules(engine))
    if failed := stages.settle_first_stages(_rough_weights(stages), clock):
        return _without_plan(failed)
    weighed = [figure for figure, weight in zip(FIGURES, settings.weights, strict=True) if weight]
    main_clock = clock.share(1 - THRIFT_SHARE) if stages.caps and for_a_planner else clock
    if settings.scoring == "money":
        outcome = _by_money(stages, main_clock)
    elif len(weighed) == 1:
        outcome = _by_one_figure(stages, weighed[0], main_clock)
    else:
        outcome = _by_score(stages, main_clock)
    goal = final_goal(engine.problem, outcome.ranges)
    if outcome.status == "optimal":
        outcome = replace(outcome, proven_by=engine.proofs.get(goal.weights) or [*engine.proofs.values()][-1])
        if for_a_planner and outcome.proven_by != PULP and engine.portfolio.can_confirm:
            outcome = _confirmed(stages, replace(goal, caps=stages.caps, gap=PROVEN_GAP), outcome, clock)
    plan = outcome.plan
    if plan and for_a_planner and (plan.changes or any(run.state == "new" for run in plan.runs())):
        outcome = replace(outcome, thrifty=stages.cheaper_but_later(goal, plan, clock.at_most(THRIFT_SECONDS)))
    return outcome


def before_the_last_stage(engine: Engine, clock: Clock) -> tuple[Goal | None, Outcome]:
    """Solve only what the last stage builds on. Returns its goal, or None where there is no plan to build on."""
    stages = Lexicographic(engine)
    if failed := stages.settle_first_stages(_rough_weights(stages), clock):
        return None, _without_plan(failed)
    outcome = _status(stages, True)
    if has_a_score(engine.problem):
        scored = _by_score(stages, clock)
        if not scored.plan:
            return None, scored
        outcome = _status(stages, bool(scored.ranges_proven))
        outcome = replace(outcome, ranges=scored.ranges, ranges_proven=scored.ranges_proven, extremes=scored.extremes)
    return replace(final_goal(engine.problem, outcome.ranges), caps=stages.caps), outcome


def _stop_rules(engine: Engine) -> StopRules:
    """The four stages of a repair share Stop when idle."""
    settings, jobs = engine.problem.settings, engine.instance.jobs
    is_large = engine.instance.run_count >= LEAST_RUNS_OF_A_REPAIR
    if settings.stop_when_idle and is_large and sum(job.is_agreed for job in jobs) > AGREED_SHARE * len(jobs):
        return StopRules(settings.good_enough, settings.stop_when_idle / 4, idle_rounds=1)
    return StopRules(settings.good_enough, settings.stop_when_idle)


def _confirmed(stages: Lexicographic, goal: Goal, outcome: Outcome, clock: Clock) -> Outcome:
    """The PuLP model takes the last stage from the proven plan. Should it beat that, the proof was at fault."""
    engine = stages.engine
    attempt = engine.confirm(goal, clock.at_most(CONFIRMING_SECONDS), CONFIRMING)
    assert outcome.plan and attempt.plan
    claimed = value_of(goal, outcome.plan)
    value = value_of(goal, attempt.plan)
    if goal.closed(claimed, value, 2 * PROVEN_GAP) or claimed - value < TOLERANCE:
        return replace(outcome, is_confirmed=attempt.proven)
    log.error("%s proved a plan of %r, which the PuLP model beats with %r.", outcome.proven_by, claimed, value)
    bound = sign_of(engine.problem, outcome) * (max(attempt.bound, goal.weights.of(engine.ideal)) + goal.constant)
    return with_plan(engine.problem, replace(outcome, status="feasible", bound=bound, proven_by=None), attempt.plan)


def _figure_weights(stages: Lexicographic) -> dict[str, Weights]:
    return dict(zip(FIGURES, (stages.money, TIME, QUALITY), strict=True))


def _rough_weights(stages: Lexicographic) -> Weights:
    """Return weights that stand for the Scoring before its ranges are known."""
    problem = stages.engine.problem
    if problem.settings.scoring == "money" or not stages.engine.instance.possible:
        return money_goal(problem).weights
    sizes = [abs(figure) or 1.0 for figure in stages.engine.ideal]
    return priced(problem, *(weight / size for weight, size in zip(problem.settings.weights, sizes, strict=False)))


def _without_plan(attempt: Attempt) -> Outcome:
    return Outcome("infeasible" if attempt.proven else "no_plan")


def _status(stages: Lexicographic, proven: bool) -> Outcome:
    return Outcome("optimal" if proven and stages.proven else "feasible")


def _by_money(stages: Lexicographic, clock: Clock) -> Outcome:
    problem = stages.engine.problem
    goal = money_goal(problem)
    attempt = stages.minimise(goal, clock, "Finding the best plan")
    if attempt.plan is None:
        return _without_plan(attempt)
    outcome = replace(_status(stages, attempt.proven), bound=attempt.bound + goal.constant)
    return with_plan(problem, outcome, attempt.plan)


def _by_one_figure(stages: Lexicographic, figure: str, clock: Clock) -> Outcome:
    best = _break_ties(stages, Goal(_figure_weights(stages)[figure]), clock, clock, FINDING[figure])
    if isinstance(best, Attempt):
        return _without_plan(best)
    outcome = replace(_status(stages, best.proven), bound=-best.bound if figure == "quality" else best.bound)
    return with_plan(stages.engine.problem, outcome, best.plan)


def _by_score(stages: Lexicographic, clock: Clock) -> Outcome:
    corners: dict[str, Best] = {}
    outcome = _score_once(stages, corners, clock)
    # A stage may have run out of its share of the time though much of the whole is left.
    cut_short = outcome.status == "feasible" and stages.proven and stages.engine.ending == "time limit"
    if cut_short and clock.left > 1:
        return _score_once(stages, corners, clock)
    return outcome


def _score_once(stages: Lexicographic, corners: dict[str, Best], clock: Clock) -> Outcome:
    problem = stages.engine.problem
    ranges = None
    alone = _figure_weights(stages)
    for figure, share in CORNER_SHARES.items():
        if figure not in corners or not corners[figure].proven:
            figure_clock = clock.share(SECOND_TRY_SHARE if figure in corners else share)
            best = _break_ties(stages, Goal(alone[figure]), figure_clock, clock, FINDING[figure])
            if isinstance(best, Attempt):
                return _without_plan(best)
            corners[figure] = best
    # The search for the balance can beat an unproven corner, which shifts the scale.
    for _ in range(2):
        _improve_corners(stages, corners)
        if ranges_of(problem, corners) != ranges:
            ranges = ranges_of(problem, corners)
            goal = score_goal(problem, ranges)
            chosen = _break_ties(stages, goal, clock, clock, BALANCING, ties=not all(goal.weights[: len(FIGURES)]))
    assert isinstance(chosen, Best)
    ranges_proven = all(corner.proven for corner in corners.values())
    outcome = replace(
        _status(stages, chosen.proven and ranges_proven),
        bound=-chosen.bound - goal.constant,
        ranges=ranges,
        ranges_proven=ranges_proven,
        extremes={figure: corners[figure].plan.scored_figures for figure in FIGURES},
    )
    outcome = with_plan(problem, outcome, chosen.plan)
    return outcome if ranges_proven else _within_the_top_score(problem, outcome, corners)


def _within_the_top_score(problem: Problem, outcome: Outcome, corners: dict[str, Best]) -> Outcome:
    """A plan that beats an unproven corner would widen the ranges, so none scores above 1, whatever the bound says."""
    assert outcome.plan and outcome.bound is not None and outcome.score is not None
    top = max(1.0, outcome.score)
    if outcome.bound < top - TOLERANCE:
        return outcome
    bounds = Figures(corners["cost"].bound, corners["time"].bound, -corners["quality"].bound)
    return with_plan(problem, replace(outcome, bound=top, figure_bounds=bounds), outcome.plan)


def _break_ties(
    stages: Lexicographic, goal: Goal, clock: Clock, first_plan: Clock, stage: str, *, ties: bool = True
) -> Best | Attempt:
    """Minimise the goal, then cost, time and quality in turn. The bare attempt where there is no plan."""
    others = []
    if ties:
        figures = _figure_weights(stages).items()
        others = [weights for figure, weights in figures if weights != goal.weights and _varies(stages, figure)]
    first_clock = clock.share(BEFORE_TIES_SHARE if others else 1.0)
    first = stages.minimise(replace(goal, later=tuple(others)), first_clock, stage, first_plan)
    if first.plan is None:
        return first
    best = Best(first.plan, first.bound, first.proven)
    caps = [Cap(goal.weights, value_of(goal, first.plan))]
    # Ties matter only among the best plans. Short of a proof, leaning towards the other figures has been enough.
    for done, weights in enumerate(others if first.proven else ()):
        attempt = stages.minimise(Goal(weights, caps=tuple(caps)), clock.share(1 / (len(others) - done)), stage)
        assert attempt.plan
        best.plan = attempt.plan
        best.proven = best.proven and attempt.proven
        caps.append(Cap(weights, weights.of(totals_of(attempt.plan))))
    best.bound = min(best.bound, value_of(goal, best.plan))
    return best


def _varies(stages: Lexicographic, figure: str) -> bool:
    """Say whether plans may differ in a figure. If they cannot, no tie needs breaking."""
    instance = stages.engine.instance
    if figure == "time" or (figure == "cost" and (stages.money != COST or instance.routes.rate.any())):
        return True
    if figure == "cost" and (instance.shares or instance.routes.least.any() or instance.routes.tolls.any()):
        return True
    if any(job.has_weights for job in instance.jobs):
        return True
    return any(len({getattr(o, figure) for o in options}) > 1 for job in instance.jobs for options in job.options)


def _improve_corners(stages: Lexicographic, corners: dict[str, Best]) -> None:
    alone = _figure_weights(stages)
    within_caps = Goal(Weights(), caps=stages.caps)
    for figure, corner in corners.items():
        for plan in (
            entry.plan for entry in stages.engine.pool.entries if value_of(within_caps, entry.plan) < math.inf
        ):
            old = totals_of(corner.plan)
            new = totals_of(plan)
            gains = (weights.of(old) - weights.of(new) for weights in (alone[figure], *alone.values()))
            if next((gain for gain in gains if abs(gain) > TOLERANCE), 0.0) > 0:
                corner.plan = plan

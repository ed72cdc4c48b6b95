"""From a problem to an outcome."""

from collections.abc import Sequence
from dataclasses import replace

from .. import accelerators
from ..model.checker import BrokenPlan, check_plan, sound_plan
from ..model.hours import ALWAYS
from ..model.outcome import Limit, Outcome
from ..model.plan import CheckedPlan, Plan
from ..model.problem import Problem
from ..model.settings import TOLERANCE
from ..model.shape import count_runs
from ..running.clock import Clock
from ..running.watch import Watch, Watcher, unwatched
from ..running.workers import Workers
from .board.settling import settled
from .core.compile import compile_instance
from .core.first_drafts import pushed_back
from .core.goal import TIME, Goal, Weights
from .diagnosis import diagnose, in_the_light_of
from .engine import BOUNDS, Engine
from .lexicographic import first_stages
from .lifting import with_limits_lifted, without_limits
from .pool import Pool, plan_of, totals_of, value_of
from .portfolio import MANY_RUNS, MODEL_TASK, RUNS_TO_PRICE
from .scores import final_goal, has_a_score, sign_of, with_plan
from .scoring import solve_for_scoring
from .searching import Brief
from .techniques import lagrangian, local_search, rebuilding

WRITING_SECONDS_PER_RUN, WRITING_SHARE, WRITING_SECONDS = 0.0008, 0.025, 0.5
"""Set aside from the time limit for checking the plan and writing it out: by its size, and a share of up to so much."""
RUNS_IN_A_REPORT, REPORT_SECONDS_PER_RUN = 1600, 0.0004
"""About so many runs are also drawn and explained one by one."""
MOST_WRITING_SHARE, MOST_OVERTIME = 0.12, 0.6
"""Of a short time limit, writing gets only this share, if the command then ends at most so many seconds late."""
LEAST_SEARCH_SECONDS = 1.8
"""After a slow start the search gets so long, within the time limit. Ending a little late beats a much worse plan."""
DIAGNOSIS_SHARE, LEAST_SECONDS_FOR_NEAREST = 0.5, 1.0
"""Where deadlines may be the cause, the rest of the time is for the nearest plan."""
FIRST_PLAN_SHARE = 0.92
"""The same where no plan is found, and no conflict either."""


def clock_for(problem: Problem, watch: Watch) -> Clock:
    """Return the Time limit, counted from the start of the command."""
    return Clock(watch.began + problem.settings.time_limit, watch.stop)


def make_plan(
    problem: Problem,
    clock: Clock,
    watch: Watcher = unwatched,
    workers: Workers | None = None,
    *,
    for_a_planner: bool = False,
    known: Sequence[Plan] = (),
) -> Outcome:
    """Find the best plan, or the reasons why there is none.

    Workers that are passed in are left running, for the next solve. `for_a_planner` is as in `solve_for_scoring`.
    The search starts from those of the `known` plans that fit the problem.
    """
    if workers is None:
        with Workers() as workers:
            return make_plan(problem, clock, watch, workers, for_a_planner=for_a_planner, known=known)
    workers.failure, runs = None, sum(count_runs(order.product.top) for order in problem.orders)
    is_long = runs >= MANY_RUNS and problem.settings.solver == "auto"
    if is_long and (problem.shares or any(order.history.departures for order in problem.orders)):
        workers.warm_up(rebuilding.TASK, accelerators.warm_up_numba)
    elif is_long and not any(order.history.bookings for order in problem.orders):
        workers.warm_up(local_search.TASK, accelerators.warm_up_numba)
        is_plain_sum = problem.orders[1:] and problem.settings.time_objective != "latest" and problem.network is ALWAYS
        if runs >= RUNS_TO_PRICE and is_plain_sum and accelerators.is_installed("Numba"):
            workers.warm_up(lagrangian.BOUNDING, accelerators.warm_up_numba)
    elif for_a_planner and runs < MANY_RUNS:
        workers.warm_up(MODEL_TASK)
    writing = WRITING_SECONDS_PER_RUN * runs + REPORT_SECONDS_PER_RUN * min(runs, RUNS_IN_A_REPORT)
    writing += min(WRITING_SECONDS, WRITING_SHARE * clock.left)
    writing = min(writing, max(MOST_WRITING_SHARE * clock.left, writing - MOST_OVERTIME))
    whole = clock
    clock = clock.at_most(max(clock.left / 2, clock.left - writing))
    problem, lifted = with_limits_lifted(problem, workers, clock)
    has_deadlines = any(order.deadline is not None for order in problem.orders)
    engine = Engine.of(problem, workers, watch)
    clock = replace(clock, ends=max(clock.ends, whole.at_most(LEAST_SEARCH_SECONDS).ends))
    engine.gives_up = clock.share(FIRST_PLAN_SHARE).ends if has_deadlines else clock.ends
    had_time = clock.left > LEAST_SECONDS_FOR_NEAREST
    engine.pool.adapt(known)
    outcome = _solve(engine, clock, for_a_planner=for_a_planner)
    if outcome.status == "infeasible":
        conflicts = diagnose(problem, workers, clock.share(DIAGNOSIS_SHARE if has_deadlines else 1.0), watch)
        outcome = replace(outcome, conflicts=conflicts)
    searched_in_vain = outcome.status == "no_plan" and had_time and not (outcome.stopped or outcome.failure)
    if has_deadlines and (outcome.status == "infeasible" or searched_in_vain):
        outcome = _with_nearest(engine, outcome, clock)
    return replace(outcome, lifted=lifted)


def as_agreed(problem: Problem, agreed: Plan, clock: Clock) -> Outcome | None:
    """Return the agreed plan as the outcome, without any search. None if it breaks a rule, or counts a change."""
    with Workers() as workers:
        lifted: tuple[Limit, ...] = ()
        if not (plan := sound_plan(problem, agreed)):
            problem, lifted = with_limits_lifted(problem, workers, clock)
            plan = sound_plan(problem, agreed) if lifted else None
        if not plan or plan.changes:
            return None
        outcome = Outcome("feasible", plan, lifted=lifted, ending="agreed")
        if has_a_score(problem):
            return outcome
        # Compiling a large book takes longer than all the rest, and its simple bounds prove nothing.
        engine = Engine.of(problem, workers) if sum(len(order.runs) for order in plan.orders) < MANY_RUNS else None
        if not (engine and engine.instance.possible):
            return with_plan(problem, outcome, plan)
        goal = final_goal(problem, None)
        bound = goal.weights.of(engine.ideal)
        if goal.closed(value_of(goal, plan), bound) and plan.lateness <= engine.ideal.lateness + TOLERANCE:
            outcome = replace(outcome, status="optimal", proven_by=BOUNDS, engines=(BOUNDS,))
        return with_plan(problem, replace(outcome, bound=sign_of(problem, outcome) * (bound + goal.constant)), plan)


def best_of(problem: Problem, outcome: Outcome, known: Sequence[Plan]) -> Outcome:
    """Return an unproven outcome with the best of its own plan and the known ones that fit, without any search."""
    problem = without_limits(problem, outcome.lifted)
    pool = Pool(problem, compile_instance(problem))
    pool.adapt(known)
    if outcome.plan is None:
        if not pool.entries:
            return outcome
        return replace(make_plan(problem, Clock.lasting(0), known=known), lifted=outcome.lifted)
    stages = [*first_stages(problem), final_goal(problem, outcome.ranges).weights]

    def rank(plan: CheckedPlan) -> list[float]:
        return [round(weights.of(totals_of(plan)), 6) for weights in stages]

    best = min([outcome.plan, *(entry.plan for entry in pool.entries)], key=rank)
    return outcome if best is outcome.plan else with_plan(problem, outcome, best)


def explain_no_plan(problem: Problem, clock: Clock, watch: Watcher) -> Outcome:
    """Explain the conflicts for a problem that is proven to have no plan."""
    with Workers() as workers:
        return Outcome("infeasible", conflicts=diagnose(problem, workers, clock, watch))


def plan_as_booked(problem: Problem) -> CheckedPlan | None:
    """Return the bookings pushed back just enough, without any search. None if that breaks a rule or limit."""
    with Workers() as workers:
        engine = Engine.of(replace(problem, settings=replace(problem.settings, solver="auto")), workers)
        return engine.minimise(Goal(Weights()), Clock.lasting(0), "").plan


def plannable(problem: Problem, clock: Clock) -> Problem:
    """Return the problem without the limits that a solve would lift."""
    with Workers() as workers:
        return with_limits_lifted(problem, workers, clock)[0]


def appraise_plan(problem: Problem, plan: CheckedPlan, clock: Clock, watch: Watcher) -> Outcome:
    """Return a plan of the planner's choosing, with its score or total and its distance from the best."""
    with Workers() as workers:
        engine = Engine.of(problem, workers, watch)
        engine.pool.add(plan)
        return with_plan(problem, replace(solve_for_scoring(engine, clock), status="feasible", proven_by=None), plan)


def compile_searches(problem: Problem) -> None:
    """Have Numba compile the searches now, so that a later solve need not wait for it."""
    from .techniques.local_search.run import compile_kernels
    from .techniques.rebuilding.run import compile_kernel

    engine = Engine.of(problem, Workers())
    instance = engine.instance
    draft = pushed_back(engine.instance, TIME)
    brief = Brief(instance, Goal(TIME), TIME, engine.scale, engine.extents, draft)
    compile_kernels(brief)
    start = settled(engine.pool.board, instance, draft)
    assert start
    compile_kernel(brief._replace(start=start))
    if accelerators.load("Numba"):
        from .techniques.lagrangian import negotiation, run

        run.compile_kernel(instance, draft)
        negotiation.compile_kernels(brief)


def _solve(engine: Engine, clock: Clock, *, for_a_planner: bool = False) -> Outcome:
    outcome = solve_for_scoring(engine, clock, for_a_planner=for_a_planner)
    found_by = next((entry.found_by for entry in engine.pool.entries if entry.plan is outcome.plan), None)
    engines = tuple(dict.fromkeys([*engine.ran, *filter(None, [outcome.proven_by])]))
    outcome = replace(outcome, found_by=found_by, engines=engines)
    if outcome.status in ("optimal", "infeasible"):
        return outcome
    return replace(outcome, ending="stopped" if clock.stop.is_set() else engine.ending, failure=engine.workers.failure)


def _with_nearest(engine: Engine, outcome: Outcome, clock: Clock) -> Outcome:
    """Add the plan that treats Deadlines as Due dates, if they alone are in the way."""
    problem = engine.problem
    orders = []
    for order in problem.orders:
        dates = [day for day in (order.due, order.deadline) if day is not None]
        orders.append(replace(order, deadline=None, due=min(dates, default=None)))
    nearest_clock = Clock(max(clock.ends, Clock.lasting(LEAST_SECONDS_FOR_NEAREST).ends), clock.stop)
    lenient = Engine.of(replace(problem, orders=tuple(orders)), engine.workers, engine.watch)
    # The drafts that just missed the Deadlines are a far better start than a new search could find in a second.
    lenient.pool.adapt(plan_of(engine.instance, draft) for draft in engine.pool.near_misses)
    nearest = _solve(lenient, nearest_clock)
    if not nearest.plan:
        return outcome
    try:
        engine.pool.add(check_plan(problem, nearest.plan.choices))
    except BrokenPlan:
        return in_the_light_of(problem, replace(outcome, nearest=nearest), engine.workers, engine.watch)
    # It keeps the Deadlines after all.
    return _solve(engine, nearest_clock)

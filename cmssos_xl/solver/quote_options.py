"""The trade-off between cost and delivery of a single order, which a quote offers."""

from collections.abc import Iterable
from itertools import count

from ..model.checker import sound_plan
from ..model.plan import CheckedPlan, Plan
from ..model.problem import Problem
from ..model.settings import TOLERANCE
from ..running.clock import Clock
from ..running.workers import Workers
from .core.first_drafts import in_turn
from .core.goal import COST, TIME, Cap, Goal, Weights
from .core.instance import Draft, Instance, JobDraft
from .engine import Engine
from .pool import draft_of, plan_of
from .searching import Brief
from .techniques.labelling.front import label_front
from .techniques.rebuilding.chain import with_last_job_fitted_in

LABELLING_SHARE, STEP_SHARE = 0.5, 0.2
"""Of an enquiry's time: for finding all options at once, and failing that, for each next one."""
SOONER = 1e-4
"""Days by which the next option must be sooner, where they are found one by one."""
HASTES = (1e-5, 1e4, 0.1, 0.01, 1.0, 0.03, 0.3, 10.0)
"""What a day is worth in each try, as a multiple of the order's least cost over its shortest time."""


def quote_options(problem: Problem, clock: Clock) -> tuple[list[CheckedPlan], bool]:
    """Return the plans that no other beats on both cost and delivery, cheapest first, and whether that is all."""
    with Workers() as workers:
        engine = Engine.of(problem, workers)
        drafts = None
        if problem.settings.solver == "auto" and engine.instance.is_plain:
            drafts = label_front(engine.instance, (COST, TIME), clock.share(LABELLING_SHARE))
        if drafts is None:
            plans, complete = _one_by_one(engine, clock)
        else:
            plans = [entry.plan for draft in drafts if (entry := engine.pool.check([draft]))]
            complete = True
    return _unbeaten(plans), complete


def options_among(problem: Problem, firm: Plan, clock: Clock) -> list[CheckedPlan]:
    """Return plans in which the last order is fitted in among the others, which keep their times. None is proven."""
    engine = Engine.of(problem, Workers())
    instance = engine.instance
    if not instance.possible:
        return []
    name = problem.orders[-1].name
    anywhere = plan_of(instance, in_turn(instance, COST))[name]
    draft = draft_of(instance, {**firm, name: anywhere})
    assert draft
    best = engine.extents[-1].best
    a_day = (best.cost + 1.0) / max(best.time - problem.network.worked_by(problem.today), 0.1)
    plans = []
    for haste in HASTES:
        weights = Weights(cost=1.0, time=haste * a_day)
        brief = Brief(instance, Goal(weights), weights, engine.scale, engine.extents, draft)
        if fitted := with_last_job_fitted_in(brief, engine.pool.board):
            fitted = [*fitted[:-1], _on_unused_machines(instance, draft[:-1], fitted[-1])]
            plans.append(sound_plan(problem, {**firm, name: plan_of(instance, fitted)[name]}))
        if clock.over and any(plans):
            break
    return _unbeaten(filter(None, plans))


def _on_unused_machines(instance: Instance, firm: Draft, enquiry: JobDraft) -> JobDraft:
    """Where a service has machines enough, the board does not tell them apart. Each run takes one that no other has."""
    used = {
        (job.picked(run, draft.picks).service, machine)
        for job, draft in zip(instance.jobs, firm, strict=False)
        for run, machine in enumerate(draft.machines)
    }
    numbers = list(enquiry.machines)
    for run in range(len(numbers)):
        option = instance.jobs[-1].picked(run, enquiry.picks)
        if not option.is_left_out and not (machines := instance.machines[option.service]).are_told_apart:
            numbers[run] = next(n for n in count() if (option.service, n) not in used and n not in machines.held)
            used.add((option.service, numbers[run]))
    return enquiry._replace(machines=tuple(numbers))


def _unbeaten(plans: Iterable[CheckedPlan]) -> list[CheckedPlan]:
    def figures(plan: CheckedPlan) -> tuple[float, float, float]:
        return round(plan.figures.cost, 6), round(plan.orders[-1].delivery_day, 6), -plan.figures.quality

    kept: list[CheckedPlan] = []
    for plan in sorted(plans, key=figures):
        if not kept or plan.orders[-1].delivery_day < kept[-1].orders[-1].delivery_day - TOLERANCE:
            kept.append(plan)
    return kept


def _one_by_one(engine: Engine, clock: Clock) -> tuple[list[CheckedPlan], bool]:
    """Find the fastest, and then again and again the cheapest that is sooner than the last."""
    fastest = engine.minimise(Goal(TIME, later=(COST,)), clock.share(STEP_SHARE), "", first_plan=clock)
    if fastest.plan is None:
        return [], fastest.proven
    plans = [fastest.plan]
    complete = fastest.proven
    caps = tuple[Cap, ...]()
    while not clock.over:
        plan, _, proven = engine.minimise(Goal(COST, caps=caps, later=(TIME,)), clock.share(STEP_SHARE), "")
        complete = complete and proven
        if plan is None:
            return plans, complete
        plans.append(plan)
        caps = (Cap(TIME, plan.figures.time - SOONER),)
    return plans, False

"""The trade-off between cost and delivery of a single order, which a quote offers."""

from ..model.plan import CheckedPlan
from ..model.problem import Problem
from ..model.settings import TOLERANCE
from ..running.clock import Clock
from ..running.workers import Workers
from .core.goal import COST, TIME, Cap, Goal
from .engine import Engine
from .techniques.labelling.front import label_front

LABELLING_SHARE, STEP_SHARE = 0.5, 0.2
"""Of an enquiry's time: for finding all options at once, and failing that, for each next one."""
SOONER = 1e-4
"""Days by which the next option must be sooner, where they are found one by one."""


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
    kept: list[CheckedPlan] = []
    for plan in sorted(plans, key=lambda p: (round(p.figures.cost, 6), round(p.figures.time, 6), -p.figures.quality)):
        if not kept or plan.figures.time < kept[-1].figures.time - TOLERANCE:
            kept.append(plan)
    return kept, complete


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

"""The checked plans that a solve has found so far."""

import contextlib
import logging
import math
from collections import deque
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from ..model.checker import BrokenPlan, check_plan
from ..model.plan import CheckedPlan, OrderPlan, Plan
from ..model.problem import Problem
from .board.layout import empty_board
from .board.settling import settled
from .board.tables import Board
from .core.extents import Extent, Scale, extents, scale_of
from .core.goal import COST, QUALITY, TIME, Goal, Totals
from .core.instance import Draft, Instance, Job, JobDraft
from .core.timetable import left_shifted
from .core.unroll import OUTSIDE
from .kernels.storage import Storage

log = logging.getLogger(__name__)

MOST_PLANS = 40
MOST_RUNS = 40_000
"""In all plans together, beyond the few that must stay."""
MOST_NEAR_MISSES = 10


class PooledPlan(NamedTuple):
    """A checked plan, and the draft that a search can go on from."""

    draft: Draft
    plan: CheckedPlan
    found_by: str | None = None


class Pool:
    """The only way from a technique to the planner, and it leads through the checker."""

    def __init__(self, problem: Problem, instance: Instance) -> None:
        self._problem = problem
        self._instance = instance
        self.entries: list[PooledPlan] = []
        self.near_misses: deque[Draft] = deque(maxlen=MOST_NEAR_MISSES)
        """The latest drafts that the checker refused while there was no plan."""

    @cached_property
    def extents(self) -> list[Extent]:
        """The best and worst that each job's figures can be."""
        return extents(self._instance)

    @cached_property
    def scale(self) -> Scale:
        """What is typically at stake in a step."""
        return scale_of(self._instance)

    @cached_property
    def board(self) -> Board:
        return empty_board(self._instance, self.extents, self.scale, Storage(for_numba=False))

    def settle(self, draft: Draft) -> Draft | None:
        """Return the draft with times that fit, and no needless waiting. None if no times fit."""
        if self._instance.is_plain:
            return left_shifted(self._instance, draft)
        return settled(self.board, self._instance, draft)

    def check(self, draft: Draft, found_by: str | None = None) -> PooledPlan | None:
        """Return the draft without needless waiting, if it then keeps every rule."""
        if not (draft := self.settle(draft) or ()):
            return None
        try:
            return PooledPlan(draft, check_plan(self._problem, plan_of(self._instance, draft)), found_by)
        except BrokenPlan as fault:
            log.debug("A draft of %s is no plan: %s", found_by, fault)
            return None

    def offer(self, draft: Draft, goal: Goal, found_by: str | None = None) -> None:
        """Keep the draft if it is sound, and the best so far."""
        if any(entry.draft == draft for entry in self.entries):
            return
        entry = self.check(draft, found_by)
        if not entry and not self.entries:
            self.near_misses.append(draft)
        if entry and (not self.entries or _rank(goal, entry) < min(_rank(goal, entry) for entry in self.entries)):
            self.entries.append(entry)
        if len(self.entries) > min(MOST_PLANS, 5 + MOST_RUNS // max(1, self._instance.run_count)):
            self._forget_one(goal)

    def add(self, plan: CheckedPlan) -> None:
        """Keep a plan that came from elsewhere."""
        instance = self._instance
        self.entries.append(
            self._as_it_is([_job_draft(instance, job, plan.choices[job.name]) for job in instance.jobs], plan)
        )

    def _as_it_is(self, draft: Draft, plan: CheckedPlan) -> PooledPlan:
        """A search on the board can go on only from a draft that was settled on it."""
        return PooledPlan(draft if self._instance.is_plain else self.settle(draft) or draft, plan)

    def adapt(self, plans: Iterable[Plan]) -> None:
        """Keep those plans of other problems whose picks and sequences also make a plan of this one."""
        if self._instance.possible:
            for plan in plans:
                if not (draft := draft_of(self._instance, plan)):
                    continue
                if entry := self.check(draft):
                    self.entries.append(entry)
                if plan_of(self._instance, draft) != plan:
                    # A route that another beats is not in the instance, and the draft has taken any other.
                    with contextlib.suppress(BrokenPlan):
                        self.entries.append(self._as_it_is(draft, check_plan(self._problem, plan)))

    def best(self, goal: Goal) -> PooledPlan | None:
        """Return the best entry among those within the goal's caps."""
        best = min(self.entries, key=lambda entry: _rank(goal, entry), default=None)
        return best if best and value_of(goal, best.plan) < math.inf else None

    def _forget_one(self, goal: Goal) -> None:
        """Drop the oldest entry that is best neither on the goal nor on any one figure."""
        needed = [self.best(goal), *(self.best(Goal(weights, caps=goal.caps)) for weights in (COST, TIME, QUALITY))]
        oldest = next(entry for entry in self.entries if not any(entry is kept for kept in needed))
        self.entries = [entry for entry in self.entries if entry is not oldest]


def totals_of(plan: CheckedPlan) -> Totals:
    """Return the figures that goals weigh."""
    cost, time, quality = plan.figures
    return Totals(cost, time + plan.unearned_time, quality, plan.lateness, plan.changes)


def value_of(goal: Goal, plan: CheckedPlan) -> float:
    """Return a plan's value without the goal's constant, or infinity outside its caps."""
    if goal.focus is None:
        return goal.value(totals_of(plan))
    order = plan.orders[goal.focus]
    return goal.value(Totals(order.cost, order.network.worked_by(order.held_delivery), order.quality))


def _rank(goal: Goal, entry: PooledPlan) -> tuple[float, ...]:
    value = value_of(goal, entry.plan)
    totals = totals_of(entry.plan)
    if not goal.later or value == math.inf:
        return (value,)
    return tuple(round(figure, 7) for figure in (value, *(weights.of(totals) for weights in goal.later)))


def plan_of(instance: Instance, draft: Draft) -> Plan:
    """Return a draft in the planner's names, for the checker."""
    return {
        job.name: _order_plan(instance, job, job_draft) for job, job_draft in zip(instance.jobs, draft, strict=True)
    }


def draft_of(instance: Instance, plan: Plan) -> Draft | None:
    """Return a plan as a draft, or None if it has another order, step or service than these jobs."""
    try:
        return [_job_draft(instance, job, plan[job.name]) for job in instance.jobs]
    except (KeyError, ValueError):
        return None


def _order_plan(instance: Instance, job: Job, draft: JobDraft) -> OrderPlan:
    flow = job.flow
    picked = [options[pick] for options, pick in zip(job.options, draft.picks, strict=True)]
    runs = {index: run.name for index, run in enumerate(flow.runs) if not picked[run.step].is_left_out}
    routes = {
        link.name: instance.routes.all[number]
        for link, number in zip(flow.links, draft.routes, strict=True)
        if all(end == OUTSIDE or end in runs for end in (link.sender, link.receiver))
    }
    return OrderPlan(
        services={
            step: option.service for step, option in zip(flow.steps, picked, strict=True) if not option.is_left_out
        },
        starts={name: draft.starts[index] for index, name in runs.items()},
        routes={name: route.via for name, route in routes.items()},
        machines={name: draft.machines[index] + 1 for index, name in runs.items() if draft.machines[index]},
        carriers={name: route.carrier for name, route in routes.items() if route.carrier},
        waits={link.name: wait for link, wait in zip(flow.links, draft.waits, strict=False) if wait > -math.inf},
    )


def _job_draft(instance: Instance, job: Job, plan: OrderPlan) -> JobDraft:
    flow = job.flow
    picks = []
    routes = []
    for step, options in zip(flow.steps, job.options, strict=True):
        picks.append(
            [None if option.is_left_out else option.service for option in options].index(plan.services.get(step))
        )
    for index, link in enumerate(flow.links):
        numbers = job.routes_of(index, picks)
        way = (plan.routes.get(link.name), plan.carriers.get(link.name, ""))
        routes.append(
            next(
                (n for n in numbers if (instance.routes.all[n].via, instance.routes.all[n].carrier) == way), numbers[0]
            )
        )
    starts = tuple(plan.starts.get(run.name, job.earliest) for run in flow.runs)
    taken = ((plan.machines.get(run.name, 1), job.picked(at, picks).service) for at, run in enumerate(flow.runs))
    machines = tuple(min(number, instance.machines[service].number) - 1 for number, service in taken)
    waits = () if instance.is_plain else tuple(plan.waits.get(link.name, -math.inf) for link in flow.links)
    return JobDraft(tuple(picks), tuple(routes), starts, machines, waits)

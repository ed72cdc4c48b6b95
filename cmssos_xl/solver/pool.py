"""The checked plans that a solve has found so far."""

import math
from typing import NamedTuple

from ..model.checker import BrokenPlan, check_plan
from ..model.plan import CheckedPlan, OrderPlan
from ..model.problem import Problem
from .core.book import Book, Draft, Job, JobDraft
from .core.goal import COST, QUALITY, TIME, Goal, Totals
from .core.timetable import left_shifted

MOST_PLANS = 40
MOST_RUNS = 40_000
"""In all plans together, beyond the few that must stay."""


class Entry(NamedTuple):
    """A checked plan, and the draft that a search can go on from."""

    draft: Draft
    plan: CheckedPlan


class Pool:
    """The only way from a technique to the planner, and it leads through the checker."""

    def __init__(self, problem: Problem, book: Book) -> None:
        self._problem, self._book = problem, book
        self.entries: list[Entry] = []

    def check(self, draft: Draft) -> Entry | None:
        """The draft without needless waiting, if it then keeps every rule."""
        book, draft = self._book, left_shifted(self._book, draft)
        plan = {job.name: _order_plan(book, job, own) for job, own in zip(book.jobs, draft, strict=True)}
        try:
            return Entry(draft, check_plan(self._problem, plan))
        except BrokenPlan:
            return None

    def offer(self, draft: Draft, goal: Goal) -> None:
        """Keep the draft if it is sound, and the best so far."""
        entry = self.check(draft)
        if entry and (not self.entries or _rank(goal, entry) < min(_rank(goal, own) for own in self.entries)):
            self.entries.append(entry)
        if len(self.entries) > min(MOST_PLANS, 5 + MOST_RUNS // max(1, self._book.run_count)):
            self._forget_one(goal)

    def add(self, plan: CheckedPlan) -> None:
        """Keep a plan that came from elsewhere."""
        book = self._book
        self.entries.append(Entry([_job_draft(book, job, plan.choices[job.name]) for job in book.jobs], plan))

    def best(self, goal: Goal) -> Entry | None:
        """Among those within the goal's caps."""
        best = min(self.entries, key=lambda entry: _rank(goal, entry), default=None)
        return best if best and value_of(goal, best.plan) < math.inf else None

    def _forget_one(self, goal: Goal) -> None:
        """The oldest that is best neither on the goal nor on any one figure."""
        needed = [self.best(goal), *(self.best(Goal(weights, caps=goal.caps)) for weights in (COST, TIME, QUALITY))]
        oldest = next(entry for entry in self.entries if not any(entry is kept for kept in needed))
        self.entries = [entry for entry in self.entries if entry is not oldest]


def totals_of(plan: CheckedPlan) -> Totals:
    """The figures that goals weigh."""
    return Totals(*plan.figures, plan.lateness, plan.changes)


def value_of(goal: Goal, plan: CheckedPlan) -> float:
    """Without the goal's constant; infinite outside its caps."""
    if goal.focus is None:
        return goal.value(totals_of(plan))
    order = plan.orders[goal.focus]
    return goal.value(Totals(order.cost, order.held_delivery, order.quality))


def _rank(goal: Goal, entry: Entry) -> tuple[float, ...]:
    value, totals = value_of(goal, entry.plan), totals_of(entry.plan)
    if not goal.later or value == math.inf:
        return (value,)
    return tuple(round(own, 7) for own in (value, *(weights.of(totals) for weights in goal.later)))


def _order_plan(book: Book, job: Job, draft: JobDraft) -> OrderPlan:
    flow, names = job.flow, [run.name for run in job.flow.runs]
    picked = zip(flow.steps, job.options, draft.picks, strict=True)
    return OrderPlan(
        services={step: options[pick].service for step, options, pick in picked},
        starts=dict(zip(names, draft.starts, strict=True)),
        routes={link.name: book.routes.all[route].via for link, route in zip(flow.links, draft.routes, strict=True)},
        machines={name: machine + 1 for name, machine in zip(names, draft.machines, strict=True) if machine},
    )


def _job_draft(book: Book, job: Job, plan: OrderPlan) -> JobDraft:
    flow, routes = job.flow, []
    steps = zip(flow.steps, job.options, strict=True)
    picks = tuple([option.service for option in options].index(plan.services[step]) for step, options in steps)
    for index, link in enumerate(flow.links):
        numbers = job.routes_of(index, picks)
        routes.append(next((n for n in numbers if book.routes.all[n].via == plan.routes.get(link.name)), numbers[0]))
    starts = tuple(plan.starts[run.name] for run in flow.runs)
    return JobDraft(picks, tuple(routes), starts, tuple(plan.machines.get(run.name, 1) - 1 for run in flow.runs))

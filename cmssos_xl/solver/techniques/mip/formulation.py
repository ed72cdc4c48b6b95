"""Puts variables, rules and objective together for one goal."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ...core.book import Book, Draft
from ...core.extents import extents, horizon
from ...core.figures import meets_wish
from ...core.goal import SIGNS, SLACK, Goal, Weights
from .figures import job_figures, plan_figures
from .rules import Turn, add_rules
from .variables import JobVariables, Model, Term

MARGIN = 1e-4
"""Keeps bounds that are derived in floating point from cutting off the plan they came from."""


@dataclass
class Formulation:
    """A model that is ready to solve, and the way back to drafts and values."""

    model: Model
    jobs: list[JobVariables]
    turns: list[Turn]
    scale: float
    constant: float

    def goal_value(self, objective: float) -> float:
        """The solver's objective, in the goal's own units."""
        return objective / self.scale - self.constant

    def read(self, values: dict[str, float]) -> Draft:
        """The draft that the variables' values stand for."""
        return [own.read(values) for own in self.jobs]

    def start_values(self, draft: Draft) -> dict[str, float]:
        """A known plan's picks, routes, machines and turns, from which a solver can complete it."""
        values: dict[str, bool] = {}
        for own, known in zip(self.jobs, draft, strict=True):
            for index, (run, seats) in enumerate(zip(own.job.flow.runs, own.seats, strict=True)):
                values |= {s.taken.name: s[:2] == (known.picks[run.step], known.machines[index]) for s in seats}
            for picks, picked in zip(own.picks, known.picks, strict=True):
                values |= {pick.name: option == picked for option, pick in picks.items()}
            for link, (legs, route) in enumerate(zip(own.legs, known.routes, strict=True)):
                values |= {leg.taken.name: leg[:3] == (*own.sites(link, known.picks), route) for leg in legs}
            values |= {kept.name: meets_wish(own.job, run, known) for run, kept in own.kept.items()}
        for (a, i), (b, j), first in self.turns:
            values[first.name] = draft[a].starts[i] <= draft[b].starts[j]
        return {name: float(value) for name, value in values.items()}


def formulate(book: Book, goal: Goal, latest_deliveries: Sequence[float] | None = None) -> Formulation:
    """`latest_deliveries` are expected deliveries past which no job can be in a better plan."""
    model, found, jobs = Model(), extents(book), []
    last = horizon(book, found)
    for index, (job, extent) in enumerate(zip(book.jobs, found, strict=True)):
        worst = min(last, job.limits.deadline) if book.by_worst_case else last
        expected = min(job.limits.deadline, latest_deliveries[index] if latest_deliveries else math.inf)
        tails = zip(extent.tails, extent.sure_tails, strict=True)
        ends = [min(worst - tail, expected - sure_tail) + MARGIN for tail, sure_tail in tails]
        jobs.append(JobVariables.of(model, book, job, extent.heads, ends))
    turns = add_rules(model, jobs)
    figures = plan_figures(model, jobs) if goal.focus is None else job_figures(jobs[goal.focus])

    def weighted(weights: Weights) -> Term:
        return model.total([(own, sign * weight) for own, sign, weight in zip(figures, SIGNS, weights, strict=True)])

    for cap in goal.caps:
        model.require(weighted(cap.weights) <= cap.most + SLACK)
    # Solvers work to absolute tolerances, which a score between 0 and 1 would drown in.
    scale = max(1.0, 1 / goal.weights.cost if goal.weights.cost else 1000.0)
    model.problem.setObjective(scale * (weighted(goal.weights) + goal.constant * model.one))
    model.require(model.one == 1)
    return Formulation(model, jobs, turns, scale, goal.constant)

"""Puts variables, rules and objective together for one goal."""

import math
from collections.abc import Sequence

from ..book import Book, Draft
from ..extents import extents, horizon
from ..goal import SLACK, Goal, Weights
from .figures import order_figures, plan_figures
from .rules import add_rules
from .variables import Model, OrderVariables, Term

MARGIN = 1e-4
"""Keeps bounds that are derived in floating point from cutting off the plan they came from."""


class Formulation:
    def __init__(self, book: Book, goal: Goal, latest_deliveries: Sequence[float] | None = None) -> None:
        """`latest_deliveries` are expected deliveries past which no order can be in a better plan."""
        self.book, self.model = book, Model()
        found = extents(book)
        last = horizon(book, found)
        self.orders = []
        for index, (job, extent) in enumerate(zip(book.jobs, found, strict=True)):
            deadline = math.inf if job.order.deadline is None else job.order.deadline
            worst = min(last, deadline) if book.by_worst_case else last
            expected = min(deadline, latest_deliveries[index] if latest_deliveries else math.inf)
            tails = zip(extent.tails, extent.sure_tails, strict=True)
            ends = [min(worst - tail, expected - sure_tail) + MARGIN for tail, sure_tail in tails]
            self.orders.append(OrderVariables(self.model, book, job, extent, ends))
        self._turns = add_rules(self.model, book, self.orders)
        if goal.focus is None:
            self._figures = plan_figures(self.model, book, self.orders)
        else:
            self._figures = order_figures(book, self.orders[goal.focus])
        for cap in goal.caps:
            self.model.require(self._weighted(cap.weights) <= cap.most + SLACK)
        # Solvers work to absolute tolerances, which a score between 0 and 1 would drown in.
        self.scale = max(1.0, 1 / goal.weights.cost if goal.weights.cost else 1000.0)
        self.constant = goal.constant
        objective = self._weighted(goal.weights) + goal.constant * self.model.one
        self.model.problem.setObjective(self.scale * objective)
        self.model.require(self.model.one == 1)

    def goal_value(self, objective: float) -> float:
        return objective / self.scale - self.constant

    def read(self, values: dict[str, float]) -> Draft:
        return [order.read(self.book, values) for order in self.orders]

    def start_values(self, draft: Draft) -> dict[str, float]:
        """A known plan's picks, routes and turns, from which a solver can complete it."""
        values: dict[str, float] = {}
        for order, choice in zip(self.orders, draft, strict=True):
            for options, variables, picked in zip(order.job.options, order.picks, choice.picks, strict=True):
                values |= {v.name: float(option == picked) for option, v in zip(options, variables, strict=True)}
            for link, (legs, route) in enumerate(zip(order.legs, choice.routes, strict=True)):
                taken = (*order.job.ends(link, choice.picks), route.via)
                values |= {g.taken.name: float((g.origin, g.destination, g.route.via) == taken) for g in legs}
        for (a, i), (b, j), first in self._turns:
            values[first.name] = float(draft[a].starts[i] <= draft[b].starts[j])
        return values

    def _weighted(self, weights: Weights) -> Term:
        cost, time, quality = self._figures
        return self.model.total([(cost, weights.cost), (time, weights.time), (quality, -weights.quality)])

"""Puts variables, rules and objective together for one goal."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..core.bounds import latest_deliveries
from ..core.extents import Extent, extents, horizon
from ..core.figures import appraise, meets_wish, plan_totals
from ..core.goal import SIGNS, SLACK, Goal, Weights
from ..core.instance import Draft, Instance
from ..core.time import last_moment
from ..core.timetable import Timetable
from . import queues
from .changeovers import changeovers, clear_of_taken_periods
from .crews import crew
from .figures import FigureTerms, job_figures, plan_figures
from .loads import shared_loads
from .model import Model, Term
from .rules import add_rules, limits, remade_parts
from .stock import supply
from .takers import takers_by_service
from .vans import trips
from .variables import JobVariables

MARGIN = 1e-4
"""Keeps bounds that are derived in floating point from cutting off the plan they came from."""
SPARE_DAYS, SPARE_WEEKS = 366, 4
"""By which a user's constraints may hold a plan up. With calendars it is weeks, since each shift needs variables."""


@dataclass
class Formulation:
    """A model that is ready to solve, and the way back to drafts and values."""

    model: Model
    orders: list[JobVariables]
    precedences: dict[tuple[queues.RunNumber, queues.RunNumber], Term]
    value: Term
    """The goal's value, with its constant."""
    constant: float
    scale: float = 1.0
    """The objective is the value times this."""

    def goal_value(self, objective: float) -> float:
        """Return the solver's objective in the goal's own units."""
        return objective / self.scale - self.constant

    def read(self, values: Mapping[str, float]) -> Draft:
        """Return the draft that the variables' values stand for."""
        values = defaultdict(float, values)
        drafts = {order: order.read(values) for order in self.orders}
        for order, draft in drafts.items():
            starts, machines = list(draft.starts), list(draft.machines)
            for (run, _), joins in order.joins.items():
                for leader, its_run, _ in (join for join in joins if values[join[2].name] > 0.5):
                    starts[run], machines[run] = drafts[leader].starts[its_run], drafts[leader].machines[its_run]
            drafts[order] = draft._replace(starts=tuple(starts), machines=tuple(machines))
        return list(drafts.values())

    def start_values(self, draft: Draft) -> dict[str, float]:
        """Return a known plan's picks, routes, machines and precedences, from which a solver can complete it."""
        values: dict[str, bool] = {}
        numbers: dict[str, dict[int, int]] = defaultdict(dict)
        for order, known in zip(self.orders, draft, strict=True):
            for index, run in enumerate(() if order.instance.shares else order.job.flow.runs):
                service = order.job.picked(index, known.picks).service
                machine = known.machines[index]
                if not order.instance.machines[service].held:  # As `machines_in_order` numbers them.
                    machine = numbers[service].setdefault(machine, len(numbers[service]))
                for option, number, taken in order.assignments[index]:
                    values[taken.name] = (option, number) == (known.picks[run.step], machine)
            for picks, picked in zip(order.picks, known.picks, strict=True):
                values |= {pick.name: option == picked for option, pick in picks.items()}
            for link, (legs, route) in enumerate(zip(order.legs, known.routes, strict=True)):
                values |= {leg.taken.name: leg[:3] == (*order.sites(link, known.picks), route) for leg in legs or ()}
            values |= {kept.name: meets_wish(order.job, run, known) for run, kept in order.kept.items()}
        for ((a, i), (b, j)), is_first in () if self.orders[0].instance.shares else self.precedences.items():
            values[is_first.name] = draft[a].starts[i] <= draft[b].starts[j]
        return {name: float(value) for name, value in values.items()}


def for_search(
    instance: Instance, goal: Goal, known: Draft | None, latest: Sequence[float] | None = None, value: float = math.inf
) -> Formulation:
    """Build the tightest model that still holds a best plan.

    Its time windows hold only plans that are as good as the known one, and deliver each job by its `latest` day.
    `value` is the known plan's, where the instance is not plain.
    """
    found = extents(instance)
    if known and goal.focus is None and instance.is_plain:
        totals = [appraise(instance, job, draft).totals for job, draft in zip(instance.jobs, known, strict=True)]
        value = goal.value(plan_totals(instance, totals))
    days = _latest_days(instance, goal, found, value)
    formulation = _build(instance, goal, found, horizon(instance, found), list(map(min, days, latest or days)))
    queues.machines_in_order(formulation.model, instance, formulation.orders)
    # Solvers work to absolute tolerances, which a score between 0 and 1 would drown in.
    formulation.scale = max(1.0, 1 / goal.weights.cost if goal.weights.cost else 1000.0)
    formulation.model.problem.setObjective(formulation.scale * formulation.value)
    return formulation


def for_a_user(instance: Instance, goal: Goal) -> Formulation:
    """Build a model that stays true under more constraints: it owes nothing to a known plan, nor to symmetry."""
    found = extents(instance)
    spare = SPARE_WEEKS * instance.network.week if instance.network else SPARE_DAYS
    formulation = _build(
        instance, goal, found, horizon(instance, found) + spare, _latest_days(instance, goal, found, math.inf)
    )
    formulation.model.problem.setObjective(formulation.value)
    return formulation


def _latest_days(instance: Instance, goal: Goal, found: list[Extent], value: float) -> list[float]:
    return latest_deliveries(instance, found, plan_totals(instance, [extent.best for extent in found]), goal, value)


def _build(
    instance: Instance, goal: Goal, found: list[Extent], last: float, latest_days: Sequence[float]
) -> Formulation:
    has_budgets = any(job.limits.budget < math.inf for job in instance.jobs)
    model = Model(divides_costs=has_budgets or goal.focus is not None)
    timetable = Timetable.around_fixed_starts(instance)
    orders = []
    for job, extent, latest in zip(instance.jobs, found, latest_days, strict=True):
        deadline = job.limits.deadline + SLACK
        worst = min(last, last_moment(instance.network, deadline)) if instance.by_worst_case else last
        expected = last_moment(instance.network, min(deadline, latest + SLACK))
        tails = zip(extent.tails, extent.sure_tails, strict=True)
        ends = [min(worst - tail, expected - sure_tail) + MARGIN for tail, sure_tail in tails]
        senders = (job.links[link].sender for link in job.flow.outbound)
        arrivals = [
            worst if run >= 0 and extent.sure_tails[run] == -math.inf else min(worst, expected) for run in senders
        ]
        orders.append(JobVariables(model, instance, job, extent.heads, ends, arrivals))
    _add_all_rules(model, orders, timetable)
    precedences = queues.no_overlap(model, orders)
    figures = plan_figures(model, orders) if goal.focus is None else job_figures(orders[goal.focus])
    if instance.by_latest and goal.focus is None and instance.network is None:
        queues.load(model, orders, found, figures.time)
    for cap in goal.caps:
        weighed = (name for name, weight in cap.weights._asdict().items() if weight)
        model.require(("earlier_stage", *weighed), _weighted(model, figures, cap.weights) <= cap.most + SLACK)
    model.require(("one_is_one",), model.one == 1)
    value = _weighted(model, figures, goal.weights) + goal.constant * model.one
    return Formulation(model, orders, precedences, value, goal.constant)


def _add_all_rules(model: Model, orders: Sequence[JobVariables], timetable: Timetable) -> None:
    """Loads come first, since they set how long runs take; and limits last, since they need all that is shared."""
    instance = orders[0].instance
    takers = takers_by_service(orders) if instance.shares else {}
    for service, on_service in takers.items():
        if instance.machines[service].shares_loads:
            shared_loads(model, on_service)
    for order in orders:
        add_rules(model, order, timetable)
    for service, on_service in takers.items():
        machines = instance.machines[service]
        if machines.changeovers:
            changeovers(model, machines, on_service)
        if machines.changeovers or machines.shares_loads:
            clear_of_taken_periods(model, machines, on_service)
    for name, members in instance.crews.items():
        holding = [taker for each in takers.values() if any(name in t.option.crews for t in each) for taker in each]
        is_its_own = {taker.option.service for taker in holding} == {name}
        crew(model, name, members, holding, instance.machines[name].calendar if is_its_own else None)
    for material, moments in instance.supplies.items():
        supply(model, material, moments, orders)
    trips(model, orders)
    remade_parts(model, orders)
    for order in orders:
        limits(model, order)


def _weighted(model: Model, figures: FigureTerms, weights: Weights) -> Term:
    return model.total((figure, sign * weight) for figure, sign, weight in zip(figures, SIGNS, weights, strict=True))

"""The order book as the solvers see it: each order unrolled, with the offers that its rules leave."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from ..model.plan import CheckedPlan, OrderPlan, Plan, RunName
from ..model.problem import Order, Problem
from .network import Network, Route
from .unroll import OUTSIDE, Flow, unroll


class Option(NamedTuple):
    """An offer, priced for one step of one order."""

    service: str
    site: str
    cost: float
    """Of all the step's runs, each x its chance."""
    days: float
    quality: float
    """What it adds to the order's quality."""


@dataclass(frozen=True)
class Job:
    order: Order
    flow: Flow
    options: tuple[tuple[Option, ...], ...]
    """By step."""
    loads: tuple[float, ...]
    """By link: kg x chance."""
    pins: Mapping[int, float]
    """The fixed starts, by run."""
    may_share: bool

    def options_of(self, run: int) -> tuple[Option, ...]:
        return self.options[self.flow.runs[run].step]

    def sites(self, link: int) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """Where the link may start and end, one site for each option of its sender and receiver."""
        sender, receiver, _ = self.flow.links[link]
        return (
            (self.order.origin,) if sender == OUTSIDE else tuple(o.site for o in self.options_of(sender)),
            (self.order.destination,) if receiver == OUTSIDE else tuple(o.site for o in self.options_of(receiver)),
        )

    def ends(self, link: int, picks: Sequence[Option]) -> tuple[str, str]:
        """Where the link starts and ends, given each step's option."""
        sender, receiver, _ = self.flow.links[link]
        return (
            self.order.origin if sender == OUTSIDE else picks[self.flow.runs[sender].step].site,
            self.order.destination if receiver == OUTSIDE else picks[self.flow.runs[receiver].step].site,
        )

    def narrowed(self, options: Mapping[int, Sequence[Option]]) -> "Job":
        return replace(self, options=tuple(tuple(options.get(s, own)) for s, own in enumerate(self.options)))

    @cached_property
    def rivals(self) -> tuple[tuple[int, int], ...]:
        """Pairs of steps that could pick one service, but may not."""
        if self.may_share:
            return ()
        takers = defaultdict(list)
        for step, options in enumerate(self.options):
            for option in options:
                takers[option.service].append(step)
        pairs = {pair for steps in takers.values() for pair in combinations(steps, 2)}
        first = self.flow.first_runs
        return tuple(sorted((a, b) for a, b in pairs if self.flow.relation(first[a], first[b]) == "parallel"))


class Choice(NamedTuple):
    """What a solver decided for one order."""

    picks: tuple[Option, ...]
    routes: tuple[Route, ...]
    starts: tuple[float, ...]


Draft = Sequence[Choice]
"""By order."""


@dataclass(frozen=True)
class Book:
    problem: Problem
    jobs: tuple[Job, ...]
    network: Network

    @classmethod
    def of(cls, problem: Problem) -> "Book":
        products = {order.product.name: order.product for order in problem.orders}
        flows = {name: unroll(product, problem.settings.quality_measure) for name, product in products.items()}
        jobs = tuple(_job(problem, order, flows[order.product.name]) for order in problem.orders)
        return cls(problem, jobs, Network(problem))

    @cached_property
    def run_count(self) -> int:
        return sum(len(job.flow.runs) for job in self.jobs)

    @cached_property
    def network_without_fees(self) -> Network:
        return Network(self.problem, waive_fees=True)

    @property
    def by_latest(self) -> bool:
        return self.problem.settings.time_objective == "latest"

    @property
    def by_worst_case(self) -> bool:
        return self.problem.settings.deadline_applies_to == "worst case"

    def to_draft(self, plan: CheckedPlan) -> Draft:
        draft = []
        for job, order in zip(self.jobs, plan.orders, strict=True):
            services = [order.runs[run].service for run in job.flow.first_runs]
            picks = tuple(next(o for o in own if o.service == s) for own, s in zip(job.options, services, strict=True))
            routes = []
            for link, shipment in enumerate(order.shipments):
                ways = self.network.routes(*job.ends(link, picks))
                routes.append(next((route for route in ways if route.via == shipment.via), ways[0]))
            draft.append(Choice(picks, tuple(routes), tuple(run.start for run in order.runs)))
        return draft

    def to_plan(self, draft: Draft) -> Plan:
        return {job.order.name: _order_plan(job, choice) for job, choice in zip(self.jobs, draft, strict=True)}


def _job(problem: Problem, order: Order, flow: Flow) -> Job:
    expected_runs = [0.0] * len(flow.steps)
    for run in flow.runs:
        expected_runs[run.step] += run.chance
    options, starts = [], defaultdict(set)
    for index, step in enumerate(flow.steps):
        rules = problem.rules_for(order, step.name)
        for rule in rules:
            if rule.start is not None:
                starts[index, rule.run].add(rule.start)
        options.append(
            tuple(
                Option(
                    offer.service,
                    problem.services[offer.service].location,
                    expected_runs[index] * (offer.setup_cost + order.quantity * offer.cost),
                    offer.setup_days + order.quantity * offer.days,
                    flow.quality_shares[index] * problem.services[offer.service].pass_rate,
                )
                for offer in problem.offers.get(step.operation, ())
                if all((rule.service == offer.service) == (rule.kind == "use") for rule in rules)
            )
        )
    pins = {i: min(starts[run[:2]]) for i, run in enumerate(flow.runs) if run[:2] in starts}
    loads = []
    for link in flow.links:
        sender, receiver = (None if end == OUTSIDE else flow.steps[flow.runs[end].step] for end in link[:2])
        own_weight = sender.weight if sender else order.start_weight
        pair = (sender.name if sender else None, receiver.name if receiver else None)
        loads.append(order.quantity * order.product.loads.get(pair, own_weight) * link.chance)
    return Job(order, flow, tuple(options), tuple(loads), pins, problem.settings.parallel_steps_share_a_service)


def _order_plan(job: Job, choice: Choice) -> OrderPlan:
    flow = job.flow
    runs = [(flow.steps[run.step].name, run.number) for run in flow.runs]
    names: list[RunName | None] = [*runs, None]  # OUTSIDE indexes the last
    return OrderPlan(
        services={step.name: pick.service for step, pick in zip(flow.steps, choice.picks, strict=True)},
        starts=dict(zip(runs, choice.starts, strict=True)),
        routes={
            (names[link.sender], names[link.receiver]): route.via
            for link, route in zip(flow.links, choice.routes, strict=True)
        },
    )

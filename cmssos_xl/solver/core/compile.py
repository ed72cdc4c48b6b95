"""Compiles a problem into an instance. With its two helpers, this is the solver's one home for each planning rule."""

from collections import Counter, defaultdict
from dataclasses import replace

from ...model import either
from ...model.orders import Order
from ...model.problem import Problem
from .compile_job import NOWHERE, JobCompiler
from .compile_sharing import SharingCompiler, crews_of, with_supplies
from .instance import Instance, Job, Machines
from .network import Network
from .sharing import Changeovers
from .stand_ins import stand_ins
from .time import calendar_of
from .unroll import Flow, unroll


def compile_instance(problem: Problem) -> Instance:
    """Compile what is left to plan. A started run leaves only its cost, its quality, and when its parts are ready."""
    settings = problem.settings
    network = Network(problem)
    sharing = SharingCompiler(problem)
    flows: dict[tuple, Flow] = {}
    joined = {
        (lot.part_of, lot.feeds[0][0]): lot.destination for lot in problem.orders if lot.feeds and lot.destination
    }

    def job_of(order: Order) -> Job:
        history = order.history
        product = order.product
        key = (product.name, product.top, frozenset(history.facts), frozenset(history.outcomes.items()))
        if key not in flows:
            flows[key] = unroll(product, settings.quality_measure == "groups", history.outcomes, history.facts)
        return JobCompiler(problem, order, flows[key], network, sharing, joined).job()

    def with_stand_ins(order: Order) -> Job:
        job = job_of(order)
        if not job.flow.groups or len(problem.orders) == 1 or not all(job.allowed):
            return job
        variants = stand_ins(job, order.product.top, lambda steps: job_of(either.with_steps(order, steps)))
        return replace(job, variants=variants)

    jobs, supplies = with_supplies(problem, _with_feeds(problem, [with_stand_ins(order) for order in problem.orders]))
    takers = Counter(o.service for job in jobs for run in job.flow.runs for o in job.options[run.step])
    routes = network.routes()
    return Instance(
        jobs=tuple(jobs),
        machines={name: _machines(problem, name, runs, sharing.changeovers(name)) for name, runs in takers.items()},
        routes=routes,
        by_latest=settings.time_objective == "latest",
        by_worst_case=settings.deadline_applies_to == "worst case",
        network=routes.network,
        crews=crews_of(problem, jobs),
        supplies=supplies,
    )


def _with_feeds(problem: Problem, jobs: list[Job]) -> list[Job]:
    """Whatever a part that is made again feeds waits for it."""
    positions = {job.name: position for position, job in enumerate(jobs)}
    for position, lot in enumerate(problem.orders):
        if lot.feeds and (whole := positions.get(lot.part_of or "")) is not None:
            fed = (number for number, run in enumerate(jobs[whole].flow.runs) if run.name in lot.feeds)
            jobs[position] = replace(jobs[position], feeds=tuple((whole, number) for number in fed))
    return jobs


def _machines(problem: Problem, name: str, runs: int, changeovers: Changeovers | None) -> Machines:
    """A busy period takes all of a service's machines, and work that is not being planned takes one."""
    if name.startswith(NOWHERE):
        return Machines(1, False, (), {})
    service = problem.services[name]
    held = defaultdict(list)
    for hold in (hold for hold in problem.holds.get(name, ()) if hold.machine):
        held[hold.machine - 1].append((hold.start, hold.end))
    enough = runs + max(max(held, default=-1) + 1, len(changeovers.set_for) if changeovers else 0)
    busy = tuple(period for period in problem.busy(name) if period[1] > problem.today)
    shares_loads = service.shares == "loads"
    queues = service.machines < enough and not shares_loads
    number = int(min(service.machines, enough))
    return Machines(number, queues, busy, dict(held), shares_loads, changeovers, calendar_of(service.hours))

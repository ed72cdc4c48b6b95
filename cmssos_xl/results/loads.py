"""How full each service is, and how long work waits for it."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ..model.chains import last_arrivals
from ..model.checker import first_allowed_start
from ..model.history import Period
from ..model.hours import Hours, merged
from ..model.obstacles import Obstacles
from ..model.plan import CheckedPlan, Run
from ..model.problem import Problem

BRIEFLY = 1e-3


class ServiceLoad(NamedTuple):
    """From Today to the last delivery."""

    service: str
    load: float | None
    """The share of its free machine time that the plan takes. None where it takes whatever comes."""
    waiting: float
    """The days for which runs whose parts and materials are there wait for it, as their machine or their With."""
    runs: list[Run]


def service_loads(problem: Problem, plan: CheckedPlan) -> list[ServiceLoad]:
    """Return the load of every service."""
    runs = defaultdict(list)
    waiting = defaultdict[str, float](float)
    obstacles = Obstacles(problem, plan.runs()) if problem.shares else None
    for run in plan.runs():
        for service in (run.service, *run.needs):
            runs[service].append(run)
    for order in plan.orders:
        for run, last in last_arrivals(order).items():
            if not run.started:
                ready = max(last.arrive, first_allowed_start(problem, order.order, run))
                service, until = run.service, run.start
                if obstacles and ready < run.start:
                    if run.load_size > 1:  # It may be waiting for company, which no other machine would change.
                        until = min(until, obstacles.earliest_start(run, ready)[0])
                    shortage = obstacles.stock.shortage(run)
                    ready = max(ready, shortage.until) if shortage else ready
                    service = _scarcest(problem, run, ready, runs)
                waiting[service] += max(0.0, problem.days_worked(run.service, ready, until))
    span = problem.today, max(order.worst_delivery for order in plan.orders)
    return [
        ServiceLoad(name, load_in(problem, name, runs[name], span), waiting[name], runs[name])
        for name in problem.services
    ]


def _scarcest(problem: Problem, run: Run, ready: float, runs: Mapping[str, list[Run]]) -> str:
    """Return which of its service and its With has the least free, just before a run that has waited starts."""
    moment = max(ready, problem.services[run.service].hours.before(run.prepares, BRIEFLY))

    def free(service: str) -> float:
        holders = {other.load or other for other in runs[service] if other.start <= moment < other.free}
        absent = sum(absence.machines for absence in problem.absences(service) if absence.start <= moment < absence.end)
        is_busy = any(start <= moment < end for start, end in problem.busy(service))
        return 0 if is_busy else problem.services[service].machines - len(holders) - absent

    return min((run.service, *run.needs), key=free)


def load_in(problem: Problem, service: str, runs: Iterable[Run], span: Period) -> float | None:
    """Return the share of a span for which a service is taken. Alternatives that share a slot take it once."""
    machines = problem.services[service].machines
    by_machine: dict[object, list[Period]] = defaultdict(list)
    if machines == math.inf:
        return None
    for run in runs:
        holder = run.machine if run.service == service else (run.service, run.machine)
        by_machine[holder].append((run.prepares if run.service == service else run.start, run.end))
    hours = problem.services[service].hours
    free = machines * (max(0.0, hours.between(*span)) - _covered(problem.busy(service), span, hours))
    free -= math.fsum(absence.machines * _covered([absence[:2]], span, hours) for absence in problem.absences(service))
    if free > 1e-9:
        return min(1.0, sum(_covered(periods, span, hours) for periods in by_machine.values()) / free)
    return 0.0


def _covered(periods: Iterable[Period], span: Period, hours: Hours) -> float:
    return math.fsum(max(0.0, hours.between(max(start, span[0]), min(end, span[1]))) for start, end in merged(periods))

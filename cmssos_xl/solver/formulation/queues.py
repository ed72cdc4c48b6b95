"""The constraints between runs that share a service."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from ..core.bounds import tasks_by_service
from ..core.extents import Extent
from ..core.instance import Instance
from .model import Model, Term
from .variables import JobVariables

RunNumber = tuple[int, int]
"""The position of a job, and of one of its runs."""


class Taker(NamedTuple):
    """A run that can be on a machine, and the variable that puts it there."""

    run: RunNumber
    taken: Term


def takers_by_machine(orders: Sequence[JobVariables]) -> dict[tuple[str, int], list[Taker]]:
    """Return the runs that can queue for each machine of each service."""
    takers = defaultdict(list)
    for position, order in enumerate(orders):
        for run, assignments in enumerate(order.assignments):
            for option, machine, taken in assignments:
                if machine >= 0:
                    takers[order.job.run_options[run][option].service, machine].append(Taker((position, run), taken))
    return takers


def no_overlap(model: Model, orders: Sequence[JobVariables]) -> dict[tuple[RunNumber, RunNumber], Term]:
    """Of two runs on one machine, one ends before the other starts, unless only one of them can happen.

    Returns the variable that says, for each pair, that the first goes first.
    """
    ends = {
        (position, run): order.end(run) for position, order in enumerate(orders) for run in range(len(order.starts))
    }
    precedences: dict[tuple[RunNumber, RunNumber], Term] = {}
    for (service, _), takers in takers_by_machine(orders).items():
        for ((a, i), is_there), ((b, j), other_is_there) in combinations(takers, 2):
            one = orders[a]
            other = orders[b]
            # Each big-M is the most by which the one run can end after the other starts.
            ahead = one.latest_ends[i] - other.heads[j]
            behind = other.latest_ends[j] - one.heads[i]
            if min(ahead, behind) <= 0 or (a == b and one.job.flow.relation(i, j) != "parallel"):
                continue
            pair = ((a, i), (b, j))
            about = (*one.run_name(i), *other.run_name(j))
            if pair not in precedences:
                precedences[pair] = model.binary(("before", *about))
            is_first = precedences[pair]
            apart = 2 - is_there - other_is_there
            name = ("no_overlap", service, *about)
            model.require(name, ends[a, i] <= other.starts[j].time + ahead * (1 - is_first + apart))
            model.require(name, ends[b, j] <= one.starts[i].time + behind * (is_first + apart))
    return precedences


def load(model: Model, orders: Sequence[JobVariables], extents: Sequence[Extent], latest_delivery: Term) -> None:
    """A service's least head + its work a machine + its least tail is no later than the latest delivery.

    That follows from the other rows, but their big-Ms hide it from the linear relaxation.
    """
    instance = orders[0].instance
    for service, tasks in tasks_by_service(instance, extents).items():
        work = []
        for task in tasks:
            options = orders[task.run[0]].options_of(task.run[1])
            work += [(pick, option.days) for option, pick in options if option.service == service]
        head = min(task.head for task in tasks)
        tail = min(task.tail for task in tasks)
        # An idle service has no head or tail, so they count only as far as the plan is sure to last.
        around = min(head + tail, max(extent.best.time for extent in extents))
        model.require(
            ("load", service), around + model.total(work) * (1 / instance.machines[service].number) <= latest_delivery
        )


def machines_in_order(model: Model, instance: Instance, orders: Sequence[JobVariables]) -> None:
    """Of like machines, the first run that can use them takes the first, the second one of the first two, and so on.

    Any plan can be renumbered to keep this, so only mirror images are lost.
    """
    for (service, machine), takers in takers_by_machine(orders).items():
        if machine and not (instance.machines[service].held or instance.machines[service].changeovers):
            too_early = model.total((taker.taken, 1) for taker in takers[:machine])
            model.require(("machines_in_order", service, machine + 1), too_early == 0)

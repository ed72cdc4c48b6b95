"""What a plan's runs take and cost on the services where that depends on their neighbours."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from . import loads
from .changeovers import changeover
from .history import RunName
from .loads import Member
from .orders import Order
from .outline import outline
from .plan import BrokenPlan, Plan
from .problem import Problem
from .settings import TOLERANCE


class Slot(NamedTuple):
    """One run's terms among its neighbours."""

    price: float
    days: float
    load: int | None = None
    changeover_days: float = 0.0
    changeover_cost: float = 0.0
    load_size: int = 0


def slots_of(problem: Problem, orders: Sequence[Order], plan: Plan) -> dict[tuple[str, RunName], Slot]:
    """Return the slots by order and run. The orders' either groups must be decided."""
    found = {}
    numbers = count(1 + max((fact.load or 0 for order in orders for fact in order.history.facts.values()), default=0))
    for (name, machine), runs in _by_machine(problem, orders, plan).items():
        service = problem.services[name]
        set_for = problem.setups.get((name, machine))
        for members in _together(runs):
            if fault := loads.fault_of(members):
                raise BrokenPlan(f"{members[0].order.name}: {fault} on {name}")
            days, cost = changeover(service, set_for, members)
            set_for = members[0].family
            number = next(numbers) if service.shares == "loads" else None
            for member, price, part in zip(members, loads.prices_of(members), loads.parts_of(members), strict=True):
                found[member.order.name, member.name] = Slot(
                    price, loads.length_of(members), number, days, part * cost, len(members) if number else 0
                )
    return found


def _by_machine(
    problem: Problem, orders: Sequence[Order], plan: Plan
) -> dict[tuple[str, int], list[tuple[float, Member]]]:
    found = defaultdict(list)
    sharing = {name for name, service in problem.services.items() if service.shares or service.keeps_setup}
    for order in (order for order in orders if not sharing.isdisjoint(plan[order.name].services.values())):
        choices = plan[order.name]
        shape = outline(order.product.top, order.history.outcomes)
        for name in (name for name in shape.runs if name in choices.starts and name not in order.history.facts):
            service = choices.services.get(name[0], "")
            if service in sharing and (member := Member.of(problem, order, name, service, shape.chance(name))):
                found[service, choices.machines.get(name, 1)].append((choices.starts[name], member))
    return found


def _together(runs: list[tuple[float, Member]]) -> Iterator[list[Member]]:
    """Yield one machine's loads in order of time. A run that shares none is a load of one."""
    members: list[Member] = []
    began = 0.0
    for start, member in sorted(runs, key=lambda run: (run[0], run[1].terms.days)):
        if members and not (member.fill and members[0].fill and start < began + TOLERANCE):
            yield members
            members = []
        if not members:
            began = start
        members.append(member)
    yield members

"""Compiles changeovers, shared loads, crews and materials."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...model import loads
from ...model.history import RunName
from ...model.loads import Member
from ...model.orders import Order
from ...model.outline import outline
from ...model.parts import Family
from ...model.problem import Problem
from ...text import key
from .instance import Job
from .sharing import BY_THE_OFFER, NO_FAMILY, Changeovers, Crew, Limit, Sharing

Kind = tuple[Family | None, bool]
"""A family, and whether it is an enquiry's, for which no setup is kept."""


class SharingCompiler:
    """Knows all the runs that could meet on each service that shares loads or keeps its setup."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._services = {name for name, service in problem.services.items() if service.shares or service.keeps_setup}
        self._kinds: dict[str, dict[Kind, int]] = defaultdict(lambda: {(None, False): NO_FAMILY})
        self._comers: dict[str, Counter[int]] = defaultdict(Counter)
        self._members: dict[tuple[str, RunName, str], Member] = {}
        self._tables: dict[str, Changeovers] = {}
        self._terms: dict[tuple[str, int], set[Sharing]] = defaultdict(set)
        """Of the runs of each family on each service, for their changeovers."""
        self._shares: dict[tuple[str, int], float] = {}
        for (service, _), family in problem.setups.items():
            self._comers[service][self._number(service, (family, False))] += 1
        for order in problem.orders if self._services else ():
            self._add_runs(order)
        self._agreed = self._agreed_loads()

    def sharing(self, order: Order, run: RunName, service: str) -> Sharing | None:
        """Return a run's terms among its neighbours, or None where it has none."""
        member = self._members.get((order.name, run, service))
        if member is None:
            return None
        terms = self._changeover_terms(service, member)
        least = 0.0 if self._may_follow_its_like(service, terms.family) else self._least_changeover(service, terms)
        terms = terms._replace(set_up_from=self._problem.set_up_from(order, run, service))
        if member.fill is None:
            return terms._replace(least=least)
        agreed = self._agreed.get((order.name, run, service), (-1, 0, 0.0))
        least = member.fill * (least + member.load_price(member.terms.days)) + min(0.0, agreed[2])
        load = member.fill, member.terms.days, member.load_price(0.0), member.pieces_cost, member.offer.minimum_charge
        return Sharing(least, *terms[1:7], *load, *agreed)

    def setup_share(self, service: str, family: int) -> float:
        """Return the least that a family's first setup costs, divided among all the runs that could use it."""
        if (service, family) not in self._shares:
            table, share = self.changeovers(service), 0.0
            if table and self._may_follow_its_like(service, family) and family not in table.set_for:
                least = min(self._least_changeover(service, terms) for terms in self._terms[service, family])
                share = least / self._comers[service][family]
            self._shares[service, family] = share
        return self._shares[service, family]

    def changeovers(self, service: str) -> Changeovers | None:
        """Return a service's table. The first row that fits counts, so the rows are laid down from the last."""
        if service not in self._services or not self._problem.services[service].keeps_setup:
            return None
        if service not in self._tables:
            kinds = self._kinds[service]
            fitting: dict[str | None, list[int]] = defaultdict(list, {None: list(kinds.values())})
            for (family, _), number in kinds.items():
                if family:
                    fitting[key(family.name)].append(number)
            days = np.full((len(kinds), len(kinds)), BY_THE_OFFER)
            costs = np.zeros_like(days)
            for row in reversed(self._problem.services[service].changeovers):
                if fitting[row.before] and fitting[row.after]:
                    cells = np.ix_(fitting[row.before], fitting[row.after])
                    days[cells], costs[cells] = row.days, row.cost
            for (family, _), before in kinds.items():
                if family and (after := kinds.get((family, False))):
                    days[before, after] = costs[before, after] = 0.0
            setups = {
                machine: kinds[family, False]
                for (name, machine), family in self._problem.setups.items()
                if name == service
            }
            set_for = tuple(setups.get(machine + 1, NO_FAMILY) for machine in range(max(setups, default=0)))
            self._tables[service] = Changeovers(days, costs, set_for)
        return self._tables[service]

    def _add_runs(self, order: Order) -> None:
        shape = outline(order.product.top, order.history.outcomes)
        for run in (run for run in shape.runs if run not in order.history.facts):
            for offer in self._problem.offers_for(order, run[0]):
                service = offer.service
                if service in self._services and (
                    member := Member.of(self._problem, order, run, service, shape.chance(run))
                ):
                    self._members[order.name, run, service] = member
                    terms = self._changeover_terms(service, member)
                    self._comers[service][terms.family] += 1
                    self._terms[service, terms.family].add(terms)

    def _changeover_terms(self, service: str, member: Member) -> Sharing:
        family = self._number(service, (member.family, member.order.is_enquiry and member.family is not None))
        return Sharing(
            0.0, 1.0, family, member.offer.changeover_days, member.offer.changeover_cost, member.offer.day_rate
        )

    def _number(self, service: str, kind: Kind) -> int:
        return self._kinds[service].setdefault(kind, len(self._kinds[service]))

    def _may_follow_its_like(self, service: str, family: int) -> bool:
        table = self.changeovers(service)
        return bool(table and family and self._comers[service][family] > 1 and not table.days[family, family])

    def _least_changeover(self, service: str, run: Sharing) -> float:
        """Return what the cheapest changeover from another family costs."""
        if not (table := self.changeovers(service)):
            return 0.0
        days, costs = (np.delete(cells[:, run.family], run.family or []) for cells in table[:2])
        offered = run.changeover_cost + run.rate * run.changeover_days
        return float(np.where(days == BY_THE_OFFER, offered, costs + run.rate * days).min())

    def _agreed_loads(self) -> dict[tuple[str, RunName, str], tuple[int, int, float]]:
        """Return the loads that could be had as agreed, at another price than is now offered."""
        groups = defaultdict(list)
        for (_, run, service), member in self._members.items():
            if member.fill and (agreed := member.order.history.loads.get(run)) and agreed.key[0] == service:
                groups[agreed.key, agreed.size].append(member)
        found = {}
        for number, (((service, *_), size), members) in enumerate(groups.items()):
            extras = [a - b for a, b in zip(loads.prices_of(members), loads.offered_prices(members), strict=True)]
            if max(map(abs, extras)) > 1e-9:
                for member, extra in zip(members, extras, strict=True):
                    found[member.order.name, member.name, service] = number, size, extra
        return found


def crews_of(problem: Problem, jobs: Sequence[Job]) -> dict[str, Crew]:
    """Return the crews that some run can hold."""
    runs = Counter(
        name for job in jobs for options in job.run_options for name in {n for o in options for n in o.crews}
    )
    crews = {}
    for name, count in runs.items():
        number = problem.services[name].machines
        demands = [
            *((*period, math.inf) for period in problem.busy(name)),
            *problem.absences(name),
            *((hold.start, hold.end, 1) for hold in problem.holds.get(name, ())),
        ]
        demands = [demand for demand in demands if demand[1] > problem.today]
        size = int(min(number, count + sum(amount for *_, amount in demands if amount < math.inf)))
        taken: list[tuple[float, float, int]] = []
        for start, end in pairwise(sorted({float(time) for demand in demands for time in demand[:2]})):
            amount = int(min(size, sum(amount for first, last, amount in demands if first <= start < last)))
            if taken and taken[-1][1:] == (start, amount):
                start = taken.pop()[0]
            taken += [(start, end, amount)] * bool(amount)
        crews[name] = Crew(size, tuple(taken))
    return crews


def with_supplies(problem: Problem, jobs: Sequence[Job]) -> tuple[list[Job], Mapping[str, tuple[Limit, ...]]]:
    """Return the limits of supply that all runs together could pass, and the jobs with just those materials."""
    needed = Counter[str]()
    for takes in (takes for job in jobs for takes in job.takes.values()):
        needed.update(dict(takes))
    supplies = {}
    for name, quantity in needed.items():
        limits = problem.supplies[name].limits
        if binding := tuple(limit for limit in limits if limit[0] > problem.today and limit[1] < quantity - 1e-9):
            supplies[name] = binding

    def narrowed(job: Job) -> Job:
        takes = {run: tuple(take for take in takes if take[0] in supplies) for run, takes in job.takes.items()}
        return replace(job, takes={run: short for run, short in takes.items() if short})

    return [narrowed(job) if job.takes else job for job in jobs], supplies

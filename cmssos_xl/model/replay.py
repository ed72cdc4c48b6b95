"""Replays one order's choices along its product's structure: the checker's arithmetic.

The solvers unroll the structure and price routes on their own, so that one fault cannot hide in both.
"""

import math
from collections import Counter
from statistics import fmean

from .plan import Branch, CheckedOrder, OrderPlan, Run, Shipment
from .problem import Order, Part, Problem


class BrokenPlan(Exception):
    """The plan breaks a planning rule."""


def replay(problem: Problem, order: Order, choices: OrderPlan) -> CheckedOrder:
    return _Replay(problem, order, choices).result()


class _Replay:
    def __init__(self, problem: Problem, order: Order, choices: OrderPlan) -> None:
        self.problem, self.order, self.choices = problem, order, choices
        self.runs: list[Run] = []
        self.shipments: list[Shipment] = []
        self.count: Counter[str] = Counter()

    def result(self) -> CheckedOrder:
        top = self.order.product.top
        exits = self._walk(top, [None], (), ())
        final = {run.step: self._ship(run, None) for run in exits if run}
        if len(self.runs) != len(self.choices.starts) or len(self.shipments) != len(self.choices.routes):
            raise BrokenPlan(f"{self.order.name} has a run or shipment that its product does not call for")
        hubs = {hub for shipment in self.shipments for hub in shipment.via}
        fees = math.fsum(self.problem.locations[hub].fee for hub in hubs)
        spent = [run.cost * run.chance for run in self.runs] + [s.cost * s.chance for s in self.shipments]
        deciding = _deciding(top, final)
        return CheckedOrder(
            order=self.order,
            runs=tuple(self.runs),
            shipments=tuple(self.shipments),
            hub_fees=fees,
            cost=math.fsum(spent) + fees,
            delivery=_mean_arrival(deciding),
            worst_delivery=max(shipment.arrive for shipment in final.values()),
            quality=self._quality(),
            deciding=tuple(deciding),
        )

    def _walk(
        self, part: Part, senders: list[Run | None], branches: tuple[Branch, ...], passes: tuple[int, ...]
    ) -> list[Run | None]:
        """Feed the part from `senders`, and return its exits."""
        if part.kind == "step":
            run = self._run(part, branches)
            for sender in senders:
                self._ship(sender, run)
            return [run]
        if part.forks:
            exits: list[Run | None] = []
            for member in part.members:
                probability = member.probability if part.kind == "choice" else None
                branch = Branch(part.name, passes, member.name, probability)
                exits += self._walk(member, senders, (*branches, branch), passes)
            return exits
        for turn in range(part.repeats + 1):
            for member in part.members:
                senders = self._walk(member, senders, branches, (*passes, turn))
        return senders

    def _run(self, step: Part, branches: tuple[Branch, ...]) -> Run:
        self.count[step.name] += 1
        order, number = self.order, self.count[step.name]
        service = self.choices.services.get(step.name)
        offer = next((o for o in self.problem.offers.get(step.operation, ()) if o.service == service), None)
        if offer is None:
            raise BrokenPlan(f"{order.name}: {step.name} is on a service that does not offer it")
        start = self.choices.starts.get((step.name, number), math.nan)
        if not math.isfinite(start):
            raise BrokenPlan(f"{order.name}: run {number} of {step.name} is not booked")
        rules = self.problem.rules_for(order, step.name)
        run = Run(
            order=order.name,
            step=step.name,
            number=number,
            service=offer.service,
            location=self.problem.services[offer.service].location,
            start=start,
            end=start + (offer.setup_days + order.quantity * offer.days),
            cost=offer.setup_cost + order.quantity * offer.cost,
            chance=_chance(branches),
            branches=branches,
            pinned=any(rule.start is not None and rule.run == number for rule in rules),
        )
        self.runs.append(run)
        return run

    def _ship(self, sender: Run | None, receiver: Run | None) -> Shipment:
        order, settings = self.order, self.problem.settings
        source = (sender.step, sender.number) if sender else None
        target = (receiver.step, receiver.number) if receiver else None
        via = self.choices.routes.get((source, target))
        if via is None:
            raise BrokenPlan(f"{order.name}: the shipment from {source} to {target} has no route")
        origin = sender.location if sender else order.origin
        destination = receiver.location if receiver else order.destination
        own_weight = order.product.steps[sender.step].weight if sender else order.start_weight
        pair = (sender.step if sender else None, receiver.step if receiver else None)
        kg = order.quantity * order.product.loads.get(pair, own_weight)
        km, charged_km = self._lengths(origin, via, destination)
        depart = sender.end if sender else order.release
        branches = (*(sender.branches if sender else ()), *(receiver.branches if receiver else ()))
        shipment = Shipment(
            order=order.name,
            sender=sender,
            receiver=receiver,
            origin=origin,
            destination=destination,
            via=via,
            kg=kg,
            km=km,
            depart=depart,
            arrive=depart + km / settings.km_per_day,
            cost=kg * settings.cost_per_kg_km * charged_km,
            chance=_chance(tuple(dict.fromkeys(branches))),
        )
        self.shipments.append(shipment)
        return shipment

    def _lengths(self, origin: str, via: tuple[str, ...], destination: str) -> tuple[float, float]:
        """The km driven, and the km charged."""
        km, settings = self.problem.km, self.problem.settings
        free = origin == destination or settings.transport == "none"
        if via:
            allowed = not free and settings.transport != "direct" and len(via) <= 2
        else:
            allowed = free or settings.transport != "hubs"
        if not allowed or any(hub not in self.problem.hubs for hub in via):
            raise BrokenPlan(f"{self.order.name}: {origin} to {destination} may not go via {list(via)}")
        if not via:
            direct = 0.0 if free else km(origin, destination)
            return direct, direct
        ends, trunk = km(origin, via[0]) + km(via[-1], destination), km(via[0], via[-1])
        return ends + trunk, ends + settings.hub_cost_factor * trunk

    def _quality(self) -> float:
        rate = {run.step: self.problem.services[run.service].pass_rate for run in self.runs}
        if self.problem.settings.quality_measure == "groups":
            return _group_quality(self.order.product.top, rate)
        chance = {run.step: run.chance for run in self.runs}
        return math.fsum(rate[step] * chance[step] for step in rate) / math.fsum(chance.values())


def _chance(branches: tuple[Branch, ...]) -> float:
    return math.prod((branch.probability for branch in branches if branch.probability is not None), start=1.0)


def _group_quality(part: Part, rate: dict[str, float]) -> float:
    if part.kind == "step":
        return rate[part.name]
    if part.kind == "choice":
        return math.fsum(member.probability * _group_quality(member, rate) for member in part.members)
    return fmean(_group_quality(member, rate) for member in part.members)


def _deciding(part: Part, final: dict[str, Shipment]) -> list[tuple[Shipment, float]]:
    if part.kind == "step":
        return [(final[part.name], 1.0)]
    if part.kind == "parallel":
        return max((_deciding(member, final) for member in part.members), key=_mean_arrival)
    if part.kind == "choice":
        return [
            (shipment, share * member.probability)
            for member in part.members
            for shipment, share in _deciding(member, final)
        ]
    return _deciding(part.members[-1], final)


def _mean_arrival(shipments: list[tuple[Shipment, float]]) -> float:
    return math.fsum(shipment.arrive * share for shipment, share in shipments)

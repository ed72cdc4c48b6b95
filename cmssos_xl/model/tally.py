"""Works out each order's figures from a plan's choices: the checker's arithmetic."""

import math
from collections.abc import Mapping
from statistics import fmean

from . import either
from .history import RunName
from .orders import Order
from .outline import members_left, outline, passes
from .parts import Part
from .plan import BrokenPlan, CheckedOrder, OrderPlan, Plan, Shipment, State
from .problem import Problem
from .runs import planned_run, started_run
from .shape import runs_by_step
from .shipments import planned_shipment
from .slots import Slot, slots_of
from .vans import on_shared_vans

CHANGES: dict[State, int] = {"retimed": 1, "moved": 3}


def tally(problem: Problem, plan: Plan) -> tuple[CheckedOrder, ...]:
    """Work out each order's times and figures. Raises BrokenPlan where the choices do not fit the products."""
    orders = [_decided(problem, order, plan[order.name]) for order in problem.orders]
    slots = slots_of(problem, orders, plan)
    tallies = [_Tally(problem, order, plan[order.name], slots) for order in orders]
    shared = on_shared_vans(problem, (s for each in tallies for s in each.shipments)) if problem.has_vans else {}
    return tuple(each.result([shared.get(shipment, shipment) for shipment in each.shipments]) for each in tallies)


def _decided(problem: Problem, order: Order, choices: OrderPlan) -> Order:
    decided = either.with_steps(order, choices.services)
    if decided.product.has_either:
        raise BrokenPlan(f"{order.name} takes no member of an either group")
    if decided is not order and either.ruled_steps(problem, order) - decided.product.steps.keys():
        raise BrokenPlan(f"{order.name} leaves out a step that a rule asks for")
    return decided


class _Tally:
    """One order's choices, and the runs and shipments that follow from them."""

    def __init__(
        self, problem: Problem, order: Order, choices: OrderPlan, slots: Mapping[tuple[str, RunName], Slot]
    ) -> None:
        self.problem = problem
        self.order = order
        self.history = order.history
        shape = outline(order.product.top, self.history.outcomes)
        self.runs = {
            name: started_run(problem, order, shape, name)
            if name in self.history.facts
            else planned_run(problem, order, shape, name, choices, slots.get((order.name, name)))
            for name in shape.runs
        }
        self.shipments = [
            planned_shipment(problem, order, name, self.runs, choices, shape.chance(*name)) for name in shape.shipments
        ]
        if choices.starts.keys() - self.runs.keys() or choices.routes.keys() - set(shape.shipments):
            raise BrokenPlan(f"{order.name} has a run or shipment that its product does not call for")

    def result(self, shipments: list[Shipment]) -> CheckedOrder:
        """Return the figures, given the shipments with their parts of any shared trip."""
        runs = self.runs.values()
        hubs = {hub for shipment in shipments for trip in shipment.trips for hub in trip.via} | self.history.hubs_passed
        in_vain = self.history.spent_in_vain({shipment.name for shipment in shipments})
        fees = math.fsum(self.problem.hub_fee(self.order, hub) for hub in hubs)
        spent = [(run.cost + run.material_cost) * run.chance for run in runs] + [s.cost * s.chance for s in shipments]
        final = {s.name[0]: s for s in shipments if not s.receiver}
        deciding = self._deciding(self.order.product.top, 1, final) if runs else [(final[None], 1.0)]
        expected = self._mean_arrival(deciding)
        worst = max(shipment.arrive for shipment in final.values())
        return CheckedOrder(
            order=self.order,
            runs=tuple(runs),
            shipments=tuple(shipments),
            hub_fees=fees,
            spent_in_vain=in_vain,
            cost=math.fsum(spent) + fees + in_vain,
            delivery=expected,
            worst_delivery=worst,
            held_delivery=worst if self.problem.settings.deadline_applies_to == "worst case" else expected,
            quality=self._quality(),
            changes=self._changes_of_runs() + sum(shipment.changes for shipment in shipments),
            deciding=tuple(deciding),
            network=self.problem.network,
        )

    def _changes_of_runs(self) -> float:
        """Count the changes to booked runs. One that the plan leaves out counts as moved."""
        services = self.problem.services
        changes = 0.0
        for name, booking in self.history.bookings.items():
            run = self.runs.get(name)
            firms = (services[service].sme for service in (booking.service, run.service if run else booking.service))
            changes += CHANGES.get(run.state if run else "moved", 0) * max(map(self.problem.change_weight, firms))
        return changes

    def _quality(self) -> float:
        top = self.order.product.top
        if not self.runs:
            return 1.0
        if self.problem.settings.quality_measure == "groups":
            return self._group_quality(top, 1)
        # A looped step counts once, so its runs share its weight.
        counts = runs_by_step(top)
        weights = {name: run.chance / counts[run.step] for name, run in self.runs.items()}
        return math.fsum(self._pass_rate(name) * weight for name, weight in weights.items()) / math.fsum(
            weights.values()
        )

    def _pass_rate(self, name: RunName) -> float:
        return self.problem.services[self.runs[name].service].pass_rate

    def _group_quality(self, part: Part, number: int) -> float:
        if part.kind == "step":
            return self._pass_rate((part.name, number))
        if part.kind == "choice":
            members = members_left(part, number, self.history.outcomes)
            return math.fsum((share or 0.0) * self._group_quality(member, number) for member, share in members)
        return fmean(self._group_quality(member, inner) for inner in passes(part, number) for member in part.members)

    def _deciding(self, part: Part, number: int, final: dict[RunName | None, Shipment]) -> list[tuple[Shipment, float]]:
        if part.kind == "step":
            return [(final[part.name, number], 1.0)]
        if part.kind == "parallel":
            return max((self._deciding(member, number, final) for member in part.members), key=self._mean_arrival)
        if part.kind == "choice":
            return [
                (shipment, share * (probability or 0.0))
                for member, probability in members_left(part, number, self.history.outcomes)
                for shipment, share in self._deciding(member, number, final)
            ]
        return self._deciding(part.members[-1], passes(part, number)[-1], final)

    def _mean_arrival(self, shipments: list[tuple[Shipment, float]]) -> float:
        if len(shipments) == 1:
            return shipments[0][0].arrive  # As it is, since it may remember a reported clock time.
        network = self.problem.network
        return network.moment(math.fsum(network.worked_by(s.arrive) * share for s, share in shipments), ending=True)

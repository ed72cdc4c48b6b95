"""Where an order's money and time go."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from ..model.chains import chains
from ..model.plan import CheckedOrder, CheckedPlan
from ..model.settings import TOLERANCE, Settings


class CostSplit(NamedTuple):
    """The parts of a cost, in the order of COST_PARTS."""

    manufacturing: float
    direct_transport: float
    hub_transport: float
    hub_fees: float
    material: float


class TimeSplit(NamedTuple):
    """The parts of a lead time. Lead days count as making, and buffers as waiting."""

    making: float
    direct_transport: float
    hub_transport: float
    waiting: float


COST_PARTS = ("Manufacturing", "Direct transport", "Hub transport", "Hub fees", "Material")
TIME_PARTS = ("Making", "Direct transport", "Hub transport", "Waiting")


def cost_split(orders: Iterable[CheckedOrder]) -> CostSplit:
    """Split the orders' cost into parts that sum to it."""
    orders = list(orders)
    trips = [(trip, s.chance) for order in orders for s in order.shipments for trip in s.trips]
    in_vain = math.fsum(order.spent_in_vain for order in orders)
    return CostSplit(
        math.fsum(run.cost * run.chance for order in orders for run in order.runs),
        math.fsum(trip.cost * chance for trip, chance in trips if not trip.via) + in_vain,
        math.fsum(trip.cost * chance for trip, chance in trips if trip.via),
        math.fsum(order.hub_fees for order in orders),
        math.fsum(order.material_cost for order in orders),
    )


def time_split(order: CheckedOrder) -> TimeSplit:
    """Split an order's lead time into parts that sum to it."""
    making = direct = through_hubs = 0.0
    for chain, share in chains(order):
        for shipment in chain:
            for trip in shipment.trips:
                if trip.via:
                    through_hubs += share * order.network.between(trip.depart, trip.arrive)
                else:
                    direct += share * order.network.between(trip.depart, trip.arrive)
            if run := shipment.receiver:
                making += share * order.network.between(run.start, run.ready)
    waiting = order.lead_time - making - direct - through_hubs
    return TimeSplit(making, direct, through_hubs, waiting if waiting > TOLERANCE else 0.0)


def plan_time_split(settings: Settings, plan: CheckedPlan) -> TimeSplit:
    """Split the plan's time into parts that sum to it.

    Under `latest`, the last order's days before release are waiting.
    """
    if settings.time_objective == "latest":
        last = max(plan.orders, key=lambda order: order.delivery)
        split = time_split(last)
        return split._replace(waiting=split.waiting + last.network.worked_by(last.order.release))
    splits = [time_split(order) for order in plan.orders]
    return TimeSplit(*(math.fsum(parts) / len(splits) for parts in zip(*splits, strict=True)))


def hub_share(plan: CheckedPlan) -> float:
    """Return the share of the shipments between two places that pass a hub."""
    moving = [shipment for shipment in plan.shipments() if shipment.origin != shipment.destination]
    return sum(bool(shipment.via) for shipment in moving) / len(moving) if moving else 0.0

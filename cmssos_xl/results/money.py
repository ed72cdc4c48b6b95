"""What orders earn."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from ..model.plan import CheckedOrder


class Earnings(NamedTuple):
    revenue: float
    profit: float


def earnings(orders: Iterable[CheckedOrder]) -> dict[str, Earnings]:
    """Return the revenue and profit of each order that has a Price. Its lots' costs count as its own."""
    costs = defaultdict(list)
    revenues = {}
    for checked in orders:
        order = checked.order
        costs[order.part_of or order.name].append(checked.cost)
        if order.price is not None and not order.only:
            revenues[order.part_of or order.name] = order.price * (order.whole_quantity or order.quantity)
    return {name: Earnings(revenue, revenue - math.fsum(costs[name])) for name, revenue in revenues.items()}


def total_of(each: dict[str, Earnings]) -> Earnings | None:
    return Earnings(*map(math.fsum, zip(*each.values(), strict=True))) if each else None

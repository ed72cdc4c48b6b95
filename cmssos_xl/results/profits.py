"""What the delivered orders have earned, by order, product and customer."""

import math
from collections import defaultdict
from collections.abc import Iterable
from operator import attrgetter
from typing import NamedTuple

from .listing import Listing


class Sale(NamedTuple):
    """An order, or one of its lots, which has only a cost."""

    order: str
    product: str
    customer: str
    revenue: float | None
    cost: float

    @property
    def profit(self) -> float:
        return (self.revenue or 0.0) - self.cost


def whole_sales(sales: Iterable[Sale]) -> list[Sale]:
    """Return each order that has a Price, with its lots' costs. The least profitable comes first."""
    by_order = defaultdict(list)
    for sale in sales:
        by_order[sale.order].append(sale)
    priced = (sorted(parts, key=lambda sale: sale.revenue is None) for parts in by_order.values())
    return sorted((_sum(parts) for parts in priced if parts[0].revenue is not None), key=attrgetter("profit"))


def profit_table(sales: Iterable[Sale], by: str) -> Listing:
    """Return the profit by "order", "product" or "customer", the least first."""
    groups = defaultdict(list)
    for sale in sales:
        groups[getattr(sale, by)].append(sale)
    return Listing.of(
        sorted(map(_sum, groups.values()), key=attrgetter("profit")),
        (by.capitalize(), "text", lambda sale: getattr(sale, by) or "Not named"),
        ("Revenue", "money", lambda sale: sale.revenue),
        ("Cost", "money", lambda sale: sale.cost),
        ("Profit", "money", lambda sale: sale.profit),
        ("Of revenue", "share", lambda sale: sale.profit / sale.revenue if sale.revenue else None),
    )


def _sum(sales: list[Sale]) -> Sale:
    revenue = math.fsum(sale.revenue or 0.0 for sale in sales)
    return sales[0]._replace(revenue=revenue, cost=math.fsum(sale.cost for sale in sales))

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
    is_lot: bool = False

    @property
    def profit(self) -> float:
        return (self.revenue or 0.0) - self.cost


def whole_sales(sales: Iterable[Sale]) -> list[Sale]:
    """Return each order that has a Price, with its lots' costs. The least profitable comes first."""
    families: list[list[Sale]] = []
    latest: dict[str, list[Sale]] = {}
    for sale in sales:
        # A name may be used again once its order is archived.
        if sale.order not in latest or not (sale.is_lot or latest[sale.order][0].is_lot):
            latest[sale.order] = []
            families.append(latest[sale.order])
        latest[sale.order].insert(len(latest[sale.order]) if sale.is_lot else 0, sale)
    return sorted((_sum(parts) for parts in families if parts[0].revenue is not None), key=attrgetter("profit"))


def profit_table(sales: Iterable[Sale], by: str) -> Listing:
    """Return the profit by "order", "product" or "customer", the least first."""
    groups = defaultdict(list)
    for position, sale in enumerate(sales):
        groups[position if by == "order" else getattr(sale, by)].append(sale)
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

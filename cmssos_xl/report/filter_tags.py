"""The attributes by which the report's filter knows what belongs to which order and service."""

from collections.abc import Iterable, Sequence

from ..model.problem import Problem
from ..results.listing import Listing

Tags = dict[str, str]


class FilterTags:
    """Numbers stand for names, which may hold any character."""

    def __init__(self, problem: Problem) -> None:
        self.order_ids = {order.name: index for index, order in enumerate(problem.orders)}
        self.service_ids = {name: index for index, name in enumerate(problem.services)}

    def of(self, orders: Iterable[str], services: Iterable[str] | None = None) -> Tags:
        tags = {"data-o": _joined(self.order_ids[name] for name in orders)}
        return tags if services is None else tags | {"data-s": _joined(self.service_ids[name] for name in services)}

    def of_rows(self, table: Listing, services: Sequence[list[str]] | None = None) -> list[Tags]:
        """For a table whose first column is the order."""
        return [self.of([row[0]], services[index] if services else None) for index, row in enumerate(table.rows)]


def _joined(ids: Iterable[int]) -> str:
    return " ".join(map(str, sorted(set(ids))))

"""The rule of shared loads: runs of one family go in together, end together, and divide what the load costs."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from .history import RunName
from .offers import Offer
from .orders import Order
from .parts import Family
from .problem import Problem, ServiceTerms
from .settings import TOLERANCE


class Member(NamedTuple):
    """A run on a service that shares loads or keeps its setup, as it would be alone."""

    order: Order
    name: RunName
    offer: Offer
    terms: ServiceTerms
    family: Family | None
    fill: float | None
    """The share of a load that it takes, or None if it goes alone."""

    @classmethod
    def of(cls, problem: Problem, order: Order, name: RunName, service: str, chance: float) -> "Member | None":
        """Return None where the service does not offer the step."""
        offer = problem.offer(order, name[0], service)
        terms = problem.terms(order, name, service)
        if offer is None or terms is None:
            return None
        if chance < 1:
            return cls(order, name, offer, terms, None, None)
        return cls(
            order, name, offer, terms, problem.family(order, name[0], service), problem.fill(order, name[0], service)
        )

    @property
    def pieces_cost(self) -> float:
        return self.order.pieces(self.name[0]) * self.offer.cost

    def load_price(self, days: float) -> float:
        """Return what its offer asks for a load of this length, besides the pieces."""
        return self.offer.setup_cost + self.offer.load_cost + self.offer.day_rate * days


def fault_of(members: Sequence[Member]) -> str | None:
    """Return why these runs, which all may share a load, cannot share one with each other."""
    if len({member.family for member in members}) > 1:
        return "a load holds several families"
    if math.fsum(member.fill or 0.0 for member in members) > 1 + TOLERANCE:
        return "a load is too full"
    return None


def length_of(members: Sequence[Member]) -> float:
    """Return how long a load takes: as long as its longest member would alone."""
    return max(member.terms.days for member in members)


def parts_of(members: Sequence[Member]) -> list[float]:
    """Return each member's part of what is divided by fills."""
    total = math.fsum(member.fill or 1.0 for member in members)
    return [(member.fill or 1.0) / total for member in members]


def prices_of(members: Sequence[Member]) -> list[float]:
    """Return what each member pays: as agreed while the members are those that were, and else as offered."""
    agreed = [load for member in members if (load := member.order.history.loads.get(member.name))]
    is_as_agreed = {(load.key, load.size) for load in agreed} == {(agreed[0].key, len(members))} if agreed else False
    if is_as_agreed and len(agreed) == len(members) and agreed[0].key[0] == members[0].offer.service:
        return [load.price for load in agreed]
    return offered_prices(members)


def offered_prices(members: Sequence[Member]) -> list[float]:
    """Return what each member pays as offered: for its own pieces, and its part of the rest by its fill."""
    if members[0].fill is None:
        return [members[0].terms.price]
    days = length_of(members)
    pieces = math.fsum(member.pieces_cost for member in members)
    rest = max(max(member.load_price(days), member.offer.minimum_charge - pieces) for member in members)
    return [member.pieces_cost + part * rest for member, part in zip(members, parts_of(members), strict=True)]

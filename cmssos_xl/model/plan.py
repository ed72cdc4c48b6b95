"""A plan: its bare choices, and the figures that the checker derives from them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from .problem import Order

RunName = tuple[str, int]
"""A step and the number of its run."""
ShipmentName = tuple[RunName | None, RunName | None]
"""Sender and receiver; None is the supplier or the customer."""


class Figures(NamedTuple):
    cost: float
    time: float
    quality: float


@dataclass(frozen=True)
class OrderPlan:
    services: Mapping[str, str]
    starts: Mapping[RunName, float]
    routes: Mapping[ShipmentName, tuple[str, ...]]
    """The hubs that each shipment passes."""


Plan = Mapping[str, OrderPlan]
"""By order name."""


class Branch(NamedTuple):
    """One member of one pass of a parallel or choice group."""

    group: str
    passes: tuple[int, ...]
    member: str
    probability: float | None
    """None in a parallel group."""


@dataclass(frozen=True, eq=False)
class Run:
    order: str
    step: str
    number: int
    service: str
    location: str
    start: float
    end: float
    cost: float
    chance: float
    branches: tuple[Branch, ...]
    pinned: bool

    def excludes(self, other: "Run") -> bool:
        """Whether only one of the two can happen, so that they may share a slot."""
        return self.order == other.order and any(
            mine.probability is not None and mine[:2] == theirs[:2] and mine.member != theirs.member
            for mine, theirs in zip(self.branches, other.branches, strict=False)
        )


@dataclass(frozen=True, eq=False)
class Shipment:
    order: str
    sender: Run | None
    receiver: Run | None
    origin: str
    destination: str
    via: tuple[str, ...]
    kg: float
    km: float
    depart: float
    arrive: float
    cost: float
    chance: float


@dataclass(frozen=True)
class CheckedOrder:
    order: Order
    runs: tuple[Run, ...]
    shipments: tuple[Shipment, ...]
    hub_fees: float
    cost: float
    delivery: float
    worst_delivery: float
    quality: float
    deciding: tuple[tuple[Shipment, float], ...]
    """The shipments to the customer that set the expected delivery, with their shares in it."""

    @property
    def name(self) -> str:
        return self.order.name


@dataclass(frozen=True)
class CheckedPlan:
    choices: Plan
    orders: tuple[CheckedOrder, ...]
    figures: Figures

    def runs(self) -> Iterator[Run]:
        return (run for order in self.orders for run in order.runs)

    def shipments(self) -> Iterator[Shipment]:
        return (shipment for order in self.orders for shipment in order.shipments)

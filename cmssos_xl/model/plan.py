"""A plan: its bare choices, and the figures that the checker derives from them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from .calendar import is_after
from .history import RunName, ShipmentName, Trip
from .hours import ALWAYS, Hours
from .outline import Branch
from .problem import Order
from .settings import TOLERANCE

State = Literal["done", "under way", "kept", "retimed", "moved", "new"]


class Figures(NamedTuple):
    """The three figures that a scoring trades."""

    cost: float
    time: float
    quality: float


@dataclass(frozen=True)
class OrderPlan:
    """What was decided for the runs of one order that have not started, and for the shipments between them."""

    services: Mapping[str, str]
    starts: Mapping[RunName, float]
    routes: Mapping[ShipmentName, tuple[str, ...]]
    """The hubs that each shipment passes."""
    machines: Mapping[RunName, int] = field(default_factory=dict)
    """From 1, which is also the default."""
    carriers: Mapping[ShipmentName, str] = field(default_factory=dict)


Plan = Mapping[str, OrderPlan]
"""By order name."""


@dataclass(frozen=True, eq=False)
class Run:
    """One execution of a step. It holds a machine from start to end; its parts can leave when they are ready."""

    order: str
    step: str
    number: int
    service: str
    location: str
    start: float
    end: float
    ready: float
    cost: float
    chance: float
    branches: tuple[Branch, ...]
    machine: int
    state: State
    quantity: float = 1.0
    days: float = 0.0
    """How long it works, without the time in which its service is closed."""

    @property
    def name(self) -> RunName:
        return self.step, self.number

    @property
    def started(self) -> bool:
        return self.state in ("done", "under way")

    def excludes(self, other: "Run") -> bool:
        """Say whether only one of the two can happen, so that they may share a slot."""
        return self.order == other.order and any(
            mine.probability is not None and mine[:2] == theirs[:2] and mine.member != theirs.member
            for mine, theirs in zip(self.branches, other.branches, strict=False)
        )


@dataclass(frozen=True, eq=False)
class Shipment:
    """Parts on their way between two runs. One that is forwarded has several trips, and is described by its last."""

    order: str
    sender: Run | None
    receiver: Run | None
    trips: tuple[Trip, ...]
    kg: float
    chance: float
    left: bool
    rerouted: bool
    """Whether it goes another way than was agreed."""

    @property
    def name(self) -> ShipmentName:
        return self.sender.name if self.sender else None, self.receiver.name if self.receiver else None

    @property
    def origin(self) -> str:
        return self.trips[0].origin

    @property
    def destination(self) -> str:
        return self.trips[-1].destination

    @property
    def forwarded_from(self) -> str | None:
        if not self.trips[1:]:
            return None
        return self.trips[-1].origin

    @property
    def via(self) -> tuple[str, ...]:
        return self.trips[-1].via

    @property
    def carrier(self) -> str | None:
        return self.trips[-1].carrier

    @property
    def depart(self) -> float:
        return self.trips[-1].depart

    @property
    def began(self) -> float | None:
        """For parts that are handed on at once, when their run began: they arrive as it ends, and not next morning."""
        is_instant = self.sender is not None and self.arrive == self.depart == self.sender.ready
        if self.sender and is_instant:
            return self.sender.start
        return None

    @property
    def ends_a_span(self) -> bool:
        """Whether an arrival at a day's close is shown as that, and not as the next morning."""
        return self.arrive > self.depart

    @property
    def arrive(self) -> float:
        return self.trips[-1].arrive

    @property
    def km(self) -> float:
        return math.fsum(trip.km for trip in self.trips)

    @property
    def cost(self) -> float:
        return math.fsum(trip.cost for trip in self.trips)


@dataclass(frozen=True)
class CheckedOrder:
    """An order's whole plan, past and future, with its figures."""

    order: Order
    runs: tuple[Run, ...]
    shipments: tuple[Shipment, ...]
    hub_fees: float
    cost: float
    delivery: float
    worst_delivery: float
    held_delivery: float
    """The one of the two that Deadline and Due apply to."""
    quality: float
    changes: int
    deciding: tuple[tuple[Shipment, float], ...]
    """The shipments to the customer that set the expected delivery, with their shares in it."""
    network: Hours = ALWAYS

    @property
    def lead_time(self) -> float:
        """The time from release to delivery, in working days."""
        return self.network.between(self.order.release, self.delivery)

    @property
    def delivery_day(self) -> float:
        """The delivery in working days, by which plans on different calendars can be compared."""
        return self.network.worked_by(self.delivery)

    @property
    def name(self) -> str:
        return self.order.name

    @property
    def days_late(self) -> float:
        late = 0.0
        if self.order.due is not None:
            late = self.network.between(self.order.due, self.held_delivery)
        return late if late > TOLERANCE / 10 else 0.0

    @property
    def is_late(self) -> bool:
        """Whether it comes after its Due by the clock, as on the Saturday after a Friday, which is no working day."""
        return self.order.due is not None and (self.days_late > 0 or is_after(self.held_delivery, self.order.due))


@dataclass(frozen=True)
class CheckedPlan:
    """A plan that has passed the checker."""

    choices: Plan
    orders: tuple[CheckedOrder, ...]
    figures: Figures
    lateness: float = 0.0
    changes: int = 0
    penalty: float = 0.0

    @property
    def scored_figures(self) -> Figures:
        """The figures as a scoring weighs them: with the penalty added to the cost."""
        return self.figures._replace(cost=self.figures.cost + self.penalty)

    def runs(self) -> Iterator[Run]:
        return (run for order in self.orders for run in order.runs)

    def shipments(self) -> Iterator[Shipment]:
        return (shipment for order in self.orders for shipment in order.shipments)


def run_names(order: CheckedOrder) -> dict[Run, str]:
    """Return the step's name, with the run's number where there are several."""
    looped = {run.step for run in order.runs if run.number > 1}
    return {run: f"{run.step} (run {run.number})" if run.step in looped else run.step for run in order.runs}

"""A plan: its bare choices, and the figures that the checker derives from them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from .calendar import is_after
from .history import RunName, ShipmentName, Trip
from .hours import ALWAYS, Hours
from .orders import Order
from .outline import Branch
from .settings import TOLERANCE

State = Literal["done", "under way", "kept", "retimed", "moved", "new"]


class BrokenPlan(Exception):
    """The plan breaks a planning rule."""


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
    waits: Mapping[ShipmentName, float] = field(default_factory=dict)
    """Until when each shipment waits that does not leave as soon as it can."""


Plan = Mapping[str, OrderPlan]
"""By order name."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Run:
    """One execution of a step. Its times follow each other as they are listed."""

    order: str
    step: str
    number: int
    part: str
    """What it handles: the product, or the component whose step it is."""
    service: str
    location: str
    machine: int
    state: State
    prepares: float
    """When its changeover begins."""
    start: float
    end: float
    free: float
    """When its machine and its With are free again, after its buffer."""
    ready: float
    """When its firm is to have the parts ready, after the Lead days and without any buffer."""
    leaves: float
    """When the parts can leave, after all buffers."""
    days: float
    """How long it works, without the time in which its service is closed."""
    buffer: float = 0.0
    changeover: float = 0.0
    """These two are in open time too, as `days` is."""
    quantity: float
    price: float
    changeover_cost: float = 0.0
    material_cost: float = 0.0
    chance: float
    branches: tuple[Branch, ...]
    needs: tuple[str, ...] = ()
    """The services of its With."""
    takes: tuple[tuple[str, float], ...] = ()
    """How much of each material."""
    load: int | None = None
    """The number that it has in common with the runs that go in with it."""
    load_size: int = 0

    @property
    def cost(self) -> float:
        """What its firm is paid."""
        return self.price + self.changeover_cost

    @property
    def name(self) -> RunName:
        return self.step, self.number

    @property
    def started(self) -> bool:
        return self.state in ("done", "under way")

    def may_overlap(self, other: "Run") -> bool:
        """Say whether the two may hold one machine at once: they are one, share a load, or exclude each other."""
        return self is other or (self.load is not None and self.load == other.load) or self.excludes(other)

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
    ready: float = 0.0
    """When its last trip could leave, if it waited for nothing."""
    changes: float = 0.0
    van_trip: int | None = None
    """The number that it has in common with all that leaves on one shared van with it."""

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
        return self.trips[-1].origin if self.trips[1:] else None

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
        """The sender's start, if the parts are handed on at once, and else None.

        Such parts are shown as arriving when that run ends, and not on the next morning.
        """
        is_instant = self.sender is not None and self.arrive == self.depart == self.sender.leaves
        return self.sender.start if self.sender and is_instant else None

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
    spent_in_vain: float
    """On journeys that had left for work which the plan does not have. It is part of `cost`."""
    cost: float
    delivery: float
    worst_delivery: float
    held_delivery: float
    """`delivery` or `worst_delivery`, whichever Deadline and Due apply to."""
    quality: float
    changes: float
    deciding: tuple[tuple[Shipment, float], ...]
    """The shipments to the customer that set the expected delivery, with their shares in it."""
    network: Hours = ALWAYS

    @property
    def lead_time(self) -> float:
        """The time from release to delivery, in working days."""
        return self.network.between(self.order.release, self.delivery)

    @property
    def material_cost(self) -> float:
        return math.fsum(run.material_cost * run.chance for run in self.runs)

    @property
    def scored_delivery(self) -> float:
        """The delivery as a scoring counts it."""
        agreed = self.order.history.no_gain_before
        return self.delivery if agreed is None else max(agreed, self.delivery)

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
    changes: float = 0
    penalty: float = 0.0
    unearned_time: float = 0.0
    """What a scoring adds to the time, for agreed orders that arrive sooner than agreed."""

    @property
    def scored_figures(self) -> Figures:
        """The figures as a scoring weighs them: with the penalty added to the cost."""
        cost, time, quality = self.figures
        return Figures(cost + self.penalty, time + self.unearned_time, quality)

    def runs(self) -> Iterator[Run]:
        return (run for order in self.orders for run in order.runs)

    def shipments(self) -> Iterator[Shipment]:
        return (shipment for order in self.orders for shipment in order.shipments)


def run_names(order: CheckedOrder) -> dict[Run, str]:
    """Return the step's name, with the run's number where there are several."""
    looped = {run.step for run in order.runs if run.number > 1}
    return {run: f"{run.step} (run {run.number})" if run.step in looped else run.step for run in order.runs}

"""What has been agreed for an order, and what has already happened to it."""

import math
from collections.abc import Container, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from .papers import FirmsWord, Paper, RunName, ShipmentName, ShipmentTerms

__all__ = [
    "AgreedDeparture",
    "AgreedLoad",
    "Booking",
    "ChoiceName",
    "Doubt",
    "Fact",
    "History",
    "Hold",
    "Journey",
    "Period",
    "RunName",
    "ShipmentName",
    "Trip",
]

ChoiceName = tuple[str, int]
"""A choice and the number of its pass."""
Period = tuple[float, float]


@dataclass(frozen=True)
class Booking:
    """A run as it was agreed with a firm, and what has been reported of it."""

    service: str
    start: Period | None = None
    """The earliest and latest start at which it counts as kept. None: any time."""
    started: float | None = None
    finished: float | None = None
    cost: float | None = None
    days: float | None = None
    row: int = field(default=0, compare=False)
    quantity: float | None = None
    """None where it is simply the order's."""
    planned: float | None = None
    """The exact start that was agreed, which a date alone does not tell."""
    typed_start: float | None = field(default=None, compare=False)
    is_closed: bool = False
    """Whether its Start lies outside working time, so that no plan can keep it."""
    word: FirmsWord | None = None
    is_seen: bool = False
    """Whether its reports are those that Agree or Catch up last saw."""
    finish: Period | None = None
    """The day on which its parts were agreed to be ready, unless the planner has since retyped its times."""
    reference: str = ""
    invoiced: float | None = None

    @property
    def agreed_start(self) -> float:
        """The record knows the exact time, where Bookings has a date alone."""
        if self.start is None:
            return -math.inf
        return self.start[0] if self.planned is None else self.planned

    def is_kept_at(self, start: float, tolerance: float) -> bool:
        """Say whether a run on its service counts as kept if it starts then."""
        return self.start is None or (
            not self.is_closed and self.start[0] - tolerance <= start <= self.start[1] + tolerance
        )


@dataclass(frozen=True)
class Fact:
    """A run that has started. No plan changes it."""

    service: str
    start: float
    end: float
    ready: float
    cost: float
    done: bool
    open_days: float = 0.0
    """Its length plus Lead days while it is under way with no Finished, and otherwise 0."""
    machine: int = 1
    quantity: float = 1.0
    buffered: Period | None = None
    """While some of its buffers are left: when its machine is free, and when its parts can leave."""
    changeover_cost: float = 0.0
    material_cost: float = 0.0
    takes: tuple[tuple[str, float], ...] = ()
    load: int | None = None

    @property
    def free(self) -> float:
        return self.buffered[0] if self.buffered else self.end

    @property
    def leaves(self) -> float:
        return self.buffered[1] if self.buffered else self.ready


class Journey(NamedTuple):
    """A shipment's way between two places, as it was agreed."""

    origin: str
    destination: str
    via: tuple[str, ...]
    depart: float
    carrier: str | None = None
    crosses_town: bool = False
    """Whether it is shipped though both ends are in one place, since they are two parties."""
    cost: float | None = None
    """As agreed."""


class Trip(NamedTuple):
    """A journey with its figures."""

    origin: str
    destination: str
    via: tuple[str, ...]
    depart: float
    arrive: float
    km: float
    cost: float
    carrier: str | None = None
    crosses_town: bool = False

    @property
    def journey(self) -> Journey:
        return Journey(self.origin, self.destination, self.via, self.depart, self.carrier, self.crosses_town, self.cost)


class Hold(NamedTuple):
    """A period in which one machine is taken by work that is not being planned."""

    machine: int
    """From 1; 0 for work that holds the service as its With."""
    start: float
    end: float
    order: str


class AgreedDeparture(NamedTuple):
    """When a shipment was agreed to leave."""

    planned: float
    day: Period


class AgreedLoad(NamedTuple):
    """A booked run's place in a load. Its price holds while the load has just the members that were agreed."""

    key: tuple[str, int, float]
    """What the members have in common: service, machine and start."""
    size: int
    price: float


@dataclass(frozen=True)
class History:
    """Empty for an order that has not been agreed."""

    bookings: Mapping[RunName, Booking] = field(default_factory=dict)
    journeys: Mapping[ShipmentName, tuple[Journey, ...]] = field(default_factory=dict)
    """Each shipment's rows in Journeys. One that was forwarded has several."""
    facts: Mapping[RunName, Fact] = field(default_factory=dict)
    outcomes: Mapping[ChoiceName, str] = field(default_factory=dict)
    """The member that happened, for each choice that is decided."""
    left: Mapping[ShipmentName, tuple[Trip, ...]] = field(default_factory=dict)
    """The journeys that have left."""
    paper: Paper | None = None
    """What was agreed. It comes from the record, and for runs that the record lacks, from Bookings and Journeys."""
    prices: Mapping[tuple[RunName, str], float] = field(default_factory=dict)
    lengths: Mapping[tuple[RunName, str], float] = field(default_factory=dict)
    """These two are the agreed terms that hold in place of Offers, by run and service."""
    dropped: Mapping[RunName, Booking] = field(default_factory=dict)
    """The bookings of runs that the order no longer has."""
    left_out: tuple[str, ...] = ()
    """The steps that were added to its product after the order had passed their place."""
    whole_has_started: bool = False
    """For a lot: whether any work of its order has started."""
    departures: Mapping[ShipmentName, AgreedDeparture] = field(default_factory=dict)
    quoted: frozenset[ShipmentName] = frozenset()
    """The shipments whose Cost was retyped in Journeys. It holds for as long as they go the agreed way."""
    loads: Mapping[RunName, AgreedLoad] = field(default_factory=dict)
    hub_fees: Mapping[str, float] = field(default_factory=dict)
    """The fee of each hub that its parts have passed, as it was then."""
    no_gain_before: float | None = None
    """Its agreed delivery, if the scoring gives it nothing for arriving sooner."""
    paid: Mapping[ShipmentName, float] = field(default_factory=dict)
    """What each agreed shipment that has left has cost. The order pays that even if a plan does without it."""

    def spent_in_vain(self, planned: Container[ShipmentName]) -> float:
        """Return the cost of the shipments that have left, and are not among these."""
        earlier = self.paper.spent_in_vain if self.paper else 0.0
        return earlier + math.fsum(cost for name, cost in self.paid.items() if name not in planned)

    @property
    def hubs_passed(self) -> set[str]:
        return {hub for trips in self.left.values() for trip in trips for hub in trip.via}

    def agreed_journey(self, shipment: ShipmentName) -> Journey | None:
        """Return the journey on record that has not left yet."""
        waiting = self.journeys.get(shipment, ())[len(self.left.get(shipment, ())) :]
        return waiting[-1] if waiting else None

    def quoted_cost(self, shipment: ShipmentName, way: Trip | ShipmentTerms) -> float | None:
        """Return the Cost that the planner has typed for a shipment that goes this way."""
        agreed = self.agreed_journey(shipment) if shipment in self.quoted else None
        is_that_way = agreed and (*agreed[:3], agreed.carrier) == (way.origin, way.destination, way.via, way.carrier)
        return agreed.cost if agreed and is_that_way else None


class Doubt(NamedTuple):
    """Something wrong or contradictory in a row of Bookings. With `row` 0, it is in `order`'s row of Orders."""

    severity: Literal["error", "warning"]
    row: int
    column: str
    message: str
    order: str = ""
    is_about_the_past: bool = False
    """Whether it is about finished work, and so is said only until Agree or Catch up has seen the reports."""

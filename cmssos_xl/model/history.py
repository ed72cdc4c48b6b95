"""What has been agreed for an order, and what has already happened to it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

RunName = tuple[str, int]
"""A step and the number of its run."""
ShipmentName = tuple[RunName | None, RunName | None]
"""Sender and receiver; None is the supplier or the customer."""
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
    """Its length and Lead days, for as long as nobody has said when it finishes."""
    machine: int = 1


class Journey(NamedTuple):
    """A shipment's way between two places, as it was agreed."""

    origin: str
    destination: str
    via: tuple[str, ...]
    depart: float


class Trip(NamedTuple):
    """A journey with its figures."""

    origin: str
    destination: str
    via: tuple[str, ...]
    depart: float
    arrive: float
    km: float
    cost: float


class Hold(NamedTuple):
    """A period in which one machine is taken by work that is not being planned."""

    machine: int
    start: float
    end: float
    order: str


@dataclass(frozen=True)
class History:
    """Empty for an order that has not been agreed."""

    bookings: Mapping[RunName, Booking] = field(default_factory=dict)
    journeys: Mapping[ShipmentName, tuple[Journey, ...]] = field(default_factory=dict)
    """As on record. A shipment that was forwarded has several."""
    facts: Mapping[RunName, Fact] = field(default_factory=dict)
    outcomes: Mapping[ChoiceName, str] = field(default_factory=dict)
    """The member that happened."""
    left: Mapping[ShipmentName, tuple[Trip, ...]] = field(default_factory=dict)
    """The journeys that have left."""

    def agreed_journey(self, shipment: ShipmentName) -> Journey | None:
        """The journey on record that has not left yet."""
        waiting = self.journeys.get(shipment, ())[len(self.left.get(shipment, ())) :]
        return waiting[-1] if waiting else None

"""Who does the work and moves the parts: services, parties, places and carriers."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from .history import Period
from .hours import ALWAYS, Hours

ANY = math.inf
"""The machines of a subcontractor that takes whatever comes."""


class Party(NamedTuple):
    """A row of SMEs: a firm, or a carrier or supplier that has one."""

    contact: str = ""
    address: str = ""
    is_rung: bool = True


class Absence(NamedTuple):
    """A row of Busy that takes only some of a service's machines."""

    start: float
    end: float
    machines: int


class ChangeoverRow(NamedTuple):
    """A row of Changeovers. Its families are as `text.key` spells them, and a blank one is any."""

    before: str | None
    after: str | None
    days: float
    cost: float

    def fits(self, before: str | None, after: str | None) -> bool:
        return self.before in (None, before) and self.after in (None, after)


@dataclass(frozen=True)
class Service:
    """Machines, lines or teams of one kind, each of which does one job at a time."""

    name: str
    sme: str
    location: str
    pass_rate: float
    busy: tuple[Period, ...] = ()
    machines: float = 1
    """A whole number, or ANY."""
    overrun: float | None = None
    hours: Hours = ALWAYS
    busy_cells: Mapping[Period, str] = field(default_factory=dict, compare=False)
    """Where each busy period was typed, for messages."""
    absences: tuple[Absence, ...] = ()
    shares: Literal["", "setup", "loads"] = ""
    changeovers: tuple[ChangeoverRow, ...] = ()

    @property
    def keeps_setup(self) -> bool:
        """Whether a changeover comes before each of its runs or loads."""
        return self.shares == "setup" or bool(self.changeovers)


@dataclass(frozen=True)
class Location:
    """A town or site."""

    name: str
    coordinates: tuple[float, float] | None = None
    """Latitude and longitude."""
    hub: bool = False
    fee: float = 0.0
    days: float = 0.0
    """The days that a shipment spends here if it passes as through a hub."""


@dataclass(frozen=True)
class Tariff:
    """A row of Carriers. A blank end is anywhere."""

    carrier: str
    origin: str | None = None
    destination: str | None = None
    leaves: Hours = ALWAYS
    days: float | None = None
    up_to_kg: float = math.inf
    price: float = 0.0
    price_per_kg: float = 0.0
    is_shared: bool = False
    """Whether it is a vehicle, whose Price and Up to kg hold for all that leaves with it at once."""

    def cost(self, kg: float) -> float:
        return self.price + kg * self.price_per_kg

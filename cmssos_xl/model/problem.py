"""A planning problem, in the planner's words. Times are working days from 0."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from .calendar import WorkCalendar
from .settings import Settings

EARTH_RADIUS_KM = 6371.0088

Kind = Literal["step", "sequence", "parallel", "loop", "choice"]
Period = tuple[float, float]


@dataclass(frozen=True)
class Part:
    """A step, or a group of parts."""

    name: str
    kind: Kind = "step"
    members: tuple["Part", ...] = ()
    operation: str = ""
    weight: float = 0.0
    repeats: int = 0
    probability: float = 1.0

    @property
    def forks(self) -> bool:
        """Whether its members lie side by side, not one after another."""
        return self.kind in ("parallel", "choice")

    def steps(self) -> Iterator["Part"]:
        if self.kind == "step":
            yield self
        for member in self.members:
            yield from member.steps()


@dataclass(frozen=True)
class Product:
    name: str
    top: Part
    loads: Mapping[tuple[str | None, str | None], float] = field(default_factory=dict)
    """Kg a unit between two steps; None is the supplier or the customer."""

    @cached_property
    def steps(self) -> dict[str, Part]:
        return {step.name: step for step in self.top.steps()}


@dataclass(frozen=True)
class Order:
    name: str
    product: Product
    origin: str
    destination: str
    quantity: float = 1.0
    start_weight: float = 0.0
    release: float = 0.0
    deadline: float | None = None
    budget: float | None = None
    min_quality: float | None = None


@dataclass(frozen=True)
class Offer:
    service: str
    cost: float
    days: float
    setup_cost: float = 0.0
    setup_days: float = 0.0


@dataclass(frozen=True)
class Service:
    name: str
    sme: str
    location: str
    pass_rate: float
    busy: tuple[Period, ...] = ()


@dataclass(frozen=True)
class Location:
    name: str
    coordinates: tuple[float, float] | None = None
    """Latitude and longitude."""
    hub: bool = False
    fee: float = 0.0


@dataclass(frozen=True)
class Rule:
    kind: Literal["use", "avoid"]
    service: str
    order: str | None = None
    step: str | None = None
    start: float | None = None
    run: int = 1
    row: int = field(default=0, compare=False)
    """Where the planner wrote it, for messages."""
    kept: bool = field(default=False, compare=False)


@dataclass(frozen=True)
class Problem:
    settings: Settings
    orders: tuple[Order, ...]
    offers: Mapping[str, tuple[Offer, ...]]
    """By operation."""
    services: Mapping[str, Service]
    locations: Mapping[str, Location]
    distances: Mapping[tuple[str, str], float]
    rules: tuple[Rule, ...] = ()
    calendar: WorkCalendar | None = None
    grades: tuple[tuple[str, float], ...] = ()
    """Each grade's lowest share, best grade first."""

    @cached_property
    def hubs(self) -> tuple[str, ...]:
        return tuple(name for name, location in self.locations.items() if location.hub)

    def rules_for(self, order: Order, step: str) -> list[Rule]:
        scopes = ((order.name, step), (None, step), (order.name, None), (None, None))
        return [rule for scope in scopes for rule in self._rules_by_scope.get(scope, ())]

    def busy(self, service: str) -> tuple[Period, ...]:
        return self.services[service].busy if self.settings.respect_busy_times else ()

    def km(self, origin: str, destination: str) -> float:
        """The distance as typed, else its mirror's, else from coordinates; NaN where none is known."""
        if origin == destination:
            return 0.0
        typed = self.distances.get((origin, destination), self.distances.get((destination, origin)))
        if typed is not None:
            return typed
        here, there = self.locations[origin].coordinates, self.locations[destination].coordinates
        return great_circle(here, there) * self.settings.road_factor if here and there else math.nan

    def grade(self, quality: float) -> str | None:
        return next((name for name, lowest in self.grades if quality >= lowest - 1e-6), None)

    @cached_property
    def _rules_by_scope(self) -> dict[tuple[str | None, str | None], list[Rule]]:
        found: dict[tuple[str | None, str | None], list[Rule]] = {}
        for rule in self.rules:
            found.setdefault((rule.order, rule.step), []).append(rule)
        return found


def great_circle(here: tuple[float, float], there: tuple[float, float]) -> float:
    lat1, lon1, lat2, lon2 = map(math.radians, (*here, *there))
    half = math.sin((lat2 - lat1) / 2) ** 2 + math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * math.asin(min(1.0, math.sqrt(half)))

"""Compiles the rules of transport into routes."""

import math
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...model.history import Journey
from ...model.hours import ALWAYS, Hours
from ...model.network import Tariff
from ...model.problem import Problem
from .routes import NO_WAY, STAY, Route, Routes, RouteTable
from .sharing import Van
from .time import calendar_of

Sites = tuple[str, ...]


class Circumstances(NamedTuple):
    """What makes one shipment's routes differ from another's between the same sites."""

    paid: int = 0
    """The hubs whose fees the order has paid."""
    agreed: Journey | None = None
    """The journey on record. It has a cost only if that holds in place of the tariff."""
    kg: float = 0.0
    """Its weight, where there are carriers."""
    pays_alone: bool = False


def site_of(problem: Problem, place: str, party: str) -> str:
    """Return where parts are, as routes tell it apart: a place, and with Across town, whose they are there."""
    return f"{place}\n{party}" if place and problem.settings.across_town else place


class Network:
    """Numbers the routes that are worth considering, as links ask for them."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._settings = problem.settings
        self._hubs = problem.hubs if problem.settings.transport in ("hybrid", "hubs") else ()
        self._routes = [Route(0.0, 0.0, 0, ())] * 2  # STAY and NO_WAY.
        self._schedules: dict[Hours, int] = {}
        self._vans: dict[Tariff, int] = {}
        self._spans: dict[tuple[str, str, Circumstances], tuple[int, int]] = {}
        self._tables: dict[tuple[Sites, Sites, Circumstances], RouteTable] = {}

    def routes(self) -> Routes:
        """Return all the routes that the tables so far refer to."""
        fees = {hub: self._problem.locations[hub].fee for hub in self._bits}
        schedules = tuple(filter(None, map(calendar_of, self._schedules)))
        vans = tuple(Van(row.up_to_kg, row.price) for row in self._vans)
        return replace(Routes.of(self._routes, fees, schedules, calendar_of(self._problem.network)), vans=vans)

    def tolls(self, via: tuple[str, ...]) -> int:
        """Return a bit for each hub on the way that has a fee."""
        return self._bits.get(via[0], 0) | self._bits.get(via[-1], 0) if via else 0

    def table(self, origins: Sites, destinations: Sites, past: Circumstances) -> RouteTable:
        """Return the routes worth taking between these sites."""
        key = (origins, destinations, past)
        if key not in self._tables:
            spans = np.array([self._span(a, b, past) for a in origins for b in destinations], np.int64)
            spans = spans.reshape(len(origins), len(destinations), 2)
            self._tables[key] = RouteTable(spans[..., 0], spans[..., 1])
        return self._tables[key]

    @cached_property
    def _bits(self) -> dict[str, int]:
        charging = (hub for hub in self._hubs if self._problem.locations[hub].fee > 0)
        return {hub: 1 << position for position, hub in enumerate(charging)}

    def _span(self, origin: str, destination: str, past: Circumstances) -> tuple[int, int]:
        """Return the first route between two sites, and how many there are."""
        if origin == destination or not (origin and destination) or self._settings.transport == "none":
            return STAY, 1
        return self._span_of_places(origin.partition("\n")[0], destination.partition("\n")[0], past)

    def _span_of_places(self, origin: str, destination: str, past: Circumstances) -> tuple[int, int]:
        if past.agreed and past.agreed[:2] != (origin, destination):
            past = past._replace(agreed=None)
        key = (origin, destination, past)
        if key not in self._spans:
            found = self._routes_between(origin, destination, past)
            self._spans[key] = (len(self._routes), len(found)) if found else (NO_WAY, 1)
            self._routes += found
        return self._spans[key]

    def _routes_between(self, origin: str, destination: str, past: Circumstances) -> list[Route]:
        transport = self._settings.transport
        if past == Circumstances():
            found = [] if transport == "carriers" else _unbeaten(self._candidates(origin, destination))
            return found + self._by_carriers(origin, destination, past)
        first, count = self._span_of_places(origin, destination, Circumstances())
        found = [route for route in self._routes[first : first + count] if first != NO_WAY and not route.carrier]
        if past.agreed and past.agreed.cost is not None and found:
            found = self._candidates(origin, destination, all_of_them=True)  # The way that beat them may not now.
        found += self._by_carriers(origin, destination, past)
        if past.agreed:
            via = past.agreed.via
            carrier = past.agreed.carrier or ""
            weight = self._problem.change_weight
            found = [
                route._replace(is_agreed=True)
                if (route.via, route.carrier) == (via, carrier)
                else route._replace(changes=max(weight(carrier), weight(route.carrier)))
                for route in found
            ]
            is_allowed = all(hub in self._hubs for hub in via) and (bool(via) or transport in ("direct", "hybrid"))
            if is_allowed and not carrier and all(route.changes for route in found):
                found.append(self._route(origin, via, destination)._replace(is_agreed=True))
            if (cost := past.agreed.cost) is not None:
                found = [route._replace(rate=0.0, least=cost) if route.is_agreed else route for route in found]
        return [route._replace(tolls=route.tolls & ~past.paid) for route in found]

    def _by_carriers(self, origin: str, destination: str, past: Circumstances) -> list[Route]:
        """Of a carrier's most specific rows, the lowest weight band that holds the shipment counts."""

        def specificity(row: Tariff) -> tuple[int, int]:
            named = sum(end is not None for end in (row.origin, row.destination))
            for rank, ends in ((2, (origin, destination)), (1, (destination, origin))):
                if row.origin in (None, ends[0]) and row.destination in (None, ends[1]):
                    return named, rank
            return -1, 0

        kg = past.kg
        found = []
        for carrier, rows in self._problem.carriers.items():
            best = max(map(specificity, rows))
            rows_for_it = [row for row in rows if specificity(row) == best and kg <= row.up_to_kg + 1e-9]
            if best[0] < 0 or not rows_for_it:
                continue
            row = min(rows_for_it, key=lambda row: (row.up_to_kg, row.cost(kg)))
            days = self._direct_km(origin, destination) / self._settings.km_per_day if row.days is None else row.days
            schedule = -1 if row.leaves is ALWAYS else self._schedules.setdefault(row.leaves, len(self._schedules))
            route = Route(0.0, days, 0, (), row.cost(kg), carrier=carrier, schedule=schedule)
            if row.is_shared:
                # On a full van, each shipment pays for its part of the weight.
                least = row.cost(kg) if past.pays_alone else kg * (row.price / row.up_to_kg + row.price_per_kg)
                route = route._replace(
                    rate=row.price_per_kg, least=least, van=self._vans.setdefault(row, len(self._vans))
                )
            found.append(route)
        return found

    def _direct_km(self, origin: str, destination: str) -> float:
        return self._settings.across_town if origin == destination else self._problem.km(origin, destination)

    def _candidates(self, origin: str, destination: str, *, all_of_them: bool = False) -> list[Route]:
        km = self._problem.km
        factor = self._settings.hub_cost_factor
        may_go_direct = self._settings.transport != "hubs"
        direct = self._direct_km(origin, destination) if may_go_direct and not all_of_them else math.inf
        vias: list[tuple[str, ...]] = [()] if may_go_direct else []
        to_hub = {hub: km(origin, hub) for hub in self._hubs}
        from_hub = {hub: km(hub, destination) for hub in self._hubs}
        # A way that is charged for more km than the direct one is also longer.
        vias += [via for via, trunk in self._trunks if to_hub[via[0]] + factor * trunk + from_hub[via[-1]] < direct]
        return [self._route(origin, via, destination) for via in vias]

    @cached_property
    def _trunks(self) -> list[tuple[tuple[str, ...], float]]:
        return [((h,) if h == g else (h, g), self._problem.km(h, g)) for h in self._hubs for g in self._hubs]

    def _route(self, origin: str, via: tuple[str, ...], destination: str) -> Route:
        km = self._problem.km
        settings = self._settings
        if via:
            trunk = km(via[0], via[-1])
            ends = km(origin, via[0]) + km(via[-1], destination)
        else:
            trunk = 0.0
            ends = self._direct_km(origin, destination)
        stops = settings.handling_days + sum(self._problem.locations[hub].days for hub in via)
        return Route(
            rate=settings.cost_per_kg_km * (ends + settings.hub_cost_factor * trunk),
            days=(ends + trunk) / settings.km_per_day + stops,
            tolls=self.tolls(via),
            via=via,
            least=settings.minimum_freight,
        )


def _unbeaten(routes: list[Route]) -> list[Route]:
    """Return the routes, cheapest first, without any for which another is as cheap, as quick, and adds no fee."""
    kept = []
    quickest: dict[int, float] = {}
    for route in sorted(routes):
        one_hub = route.tolls & -route.tolls
        subsets = (0, one_hub, route.tolls - one_hub, route.tolls)
        if all(route.days < quickest.get(tolls, math.inf) for tolls in subsets):
            kept.append(route)
            quickest[route.tolls] = route.days
    return kept

"""The routes between two places that are worth considering."""

import math
from typing import NamedTuple

from ..model.problem import Problem


class Route(NamedTuple):
    cost: float
    """Per kg."""
    days: float
    tolls: int
    """A bit for each hub on the way that charges a fee."""
    via: tuple[str, ...]


STAY = (Route(0.0, 0.0, 0, ()),)


class Network:
    def __init__(self, problem: Problem, *, waive_fees: bool = False) -> None:
        self._problem = problem
        uses_hubs = problem.settings.transport in ("hybrid", "hubs")
        self._hubs = problem.hubs if uses_hubs else ()
        charging = [] if waive_fees else [hub for hub in self._hubs if problem.locations[hub].fee > 0]
        self.fees = [problem.locations[hub].fee for hub in charging]
        self._bit = {hub: 1 << position for position, hub in enumerate(charging)}
        self._trunks = [(h, g, problem.km(h, g)) for h in self._hubs for g in self._hubs]
        self._routes: dict[tuple[str, str], tuple[Route, ...]] = {}

    def fee(self, tolls: int) -> float:
        return sum(fee for position, fee in enumerate(self.fees) if tolls >> position & 1)

    def tolls(self, via: tuple[str, ...]) -> int:
        return self._bit.get(via[0], 0) | self._bit.get(via[-1], 0) if via else 0

    def routes(self, origin: str, destination: str) -> tuple[Route, ...]:
        """Cheapest first. Left out is a route for which another is as cheap, as quick, and adds no fee."""
        if origin == destination or self._problem.settings.transport == "none":
            return STAY
        found = self._routes.get((origin, destination))
        if found is None:
            kept: list[Route] = []
            quickest: dict[int, float] = {}
            for route in sorted(self._candidates(origin, destination)):
                one = route.tolls & -route.tolls
                if all(
                    route.days < quickest.get(tolls, math.inf) for tolls in (0, one, route.tolls - one, route.tolls)
                ):
                    kept.append(route)
                    quickest[route.tolls] = route.days
            found = self._routes[origin, destination] = tuple(kept)
        return found

    def _candidates(self, origin: str, destination: str) -> list[Route]:
        km, settings = self._problem.km, self._problem.settings
        rate, speed, factor = settings.cost_per_kg_km, settings.km_per_day, settings.hub_cost_factor
        direct = math.inf if settings.transport == "hubs" else km(origin, destination)
        found = [] if settings.transport == "hubs" else [Route(rate * direct, direct / speed, 0, ())]
        to_hub = {hub: km(origin, hub) for hub in self._hubs}
        from_hub = {hub: km(hub, destination) for hub in self._hubs}
        for first, last, trunk in self._trunks:
            ends = to_hub[first] + from_hub[last]
            charged = ends + factor * trunk
            if charged < direct:
                via = (first,) if first == last else (first, last)
                found.append(Route(rate * charged, (ends + trunk) / speed, self.tolls(via), via))
        return found

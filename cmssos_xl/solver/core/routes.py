"""The routes that links can take, numbered once for the whole instance."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .sharing import Van
from .time import Calendar, Times, after, next_open


class Route(NamedTuple):
    """One way between two sites."""

    rate: float
    """Money per kg."""
    days: float
    tolls: int
    """A bit for each hub on the way that still charges its fee."""
    via: tuple[str, ...]
    least: float = 0.0
    """What it costs however light the load is."""
    changes: float = 0
    carrier: str = ""
    schedule: int = -1
    """The number of its departures' calendar, or -1 if it leaves at once."""
    van: int = -1
    """The number of the shared van that it is. Its rate is then what a shipment pays for itself."""
    is_agreed: bool = False


STAY, NO_WAY = 0, 1
"""The numbers of the route within one place, and of that between two places that nothing can ship between."""


@dataclass(frozen=True, eq=False)
class Routes:
    """Every route of an instance, as a list and as one array for each field."""

    all: tuple[Route, ...]
    fees: tuple[float, ...]
    """By the hub's bit in `tolls`."""
    hubs: tuple[str, ...]
    """Their names, in the same order."""
    rate: np.ndarray
    days: np.ndarray
    tolls: np.ndarray
    least: np.ndarray
    changes: np.ndarray
    schedule: np.ndarray
    schedules: tuple[Calendar, ...]
    network: Calendar | None
    vans: tuple[Van, ...] = ()

    @classmethod
    def of(
        cls, routes: list[Route], fees: dict[str, float], schedules: tuple[Calendar, ...], network: Calendar | None
    ) -> "Routes":
        """Collect routes, with each of their figures as an array too."""
        kinds = {
            "rate": float,
            "days": float,
            "tolls": np.int64,
            "least": float,
            "changes": float,
            "schedule": np.int64,
        }
        arrays = {name: np.array([getattr(route, name) for route in routes], kind) for name, kind in kinds.items()}
        return cls(
            tuple(routes), tuple(fees.values()), tuple(fees), **arrays, schedules=schedules, network=network, vans=()
        )

    def arrival(self, number: int, ready: float) -> float:
        """Return when parts that are ready to leave arrive on a route."""
        route = self.all[number]
        if self.network is None:
            return ready + route.days
        leaves = ready if route.schedule < 0 else next_open(self.schedules[route.schedule], ready)
        return float(after(self.network, leaves, route.days) if route.days else leaves)

    def arrivals(self, numbers: np.ndarray, ready: Times) -> np.ndarray:
        """Return the same for an array of routes, and times that broadcast with it."""
        if self.schedules:
            schedules, ready = np.broadcast_arrays(self.schedule[numbers], ready)
            ready = ready.astype(float)
            for schedule in np.unique(self.schedule[numbers]):
                if schedule >= 0:
                    waiting = schedules == schedule
                    ready[waiting] = next_open(self.schedules[schedule], ready[waiting])
        return after(self.network, ready, self.days[numbers])

    def fee(self, tolls: int) -> float:
        """Return the fees of the hubs whose bits are set."""
        return sum(fee for bit, fee in enumerate(self.fees) if tolls >> bit & 1)

    def fees_of(self, tolls: np.ndarray) -> np.ndarray | float:
        """Return the fees for each entry of an array of such bits."""
        return sum((fees[tolls >> 8 * i & 255] for i, fees in enumerate(self._fee_by_byte)), 0.0)

    @cached_property
    def _fee_by_byte(self) -> list[np.ndarray]:
        """A table for each eight hubs, with the fees of every subset of them."""
        bits = np.arange(256)[:, None] >> np.arange(8) & 1
        eights = (self.fees[first : first + 8] for first in range(0, len(self.fees), 8))
        return [(bits[:, : len(fees)] * fees).sum(axis=1) for fees in eights]


@dataclass(frozen=True, eq=False)
class RouteTable:
    """A link's routes, by its sender's option and its receiver's. OUTSIDE has one option."""

    first: np.ndarray
    count: np.ndarray

    def between(self, here: int, there: int) -> range:
        """Return the numbers of the routes between two options."""
        first = self.first.item(here, there)
        return range(first, first + self.count.item(here, there))

    @cached_property
    def routes(self) -> np.ndarray:
        """The numbers of all routes, by the two options and a third axis. Short lists repeat their last."""
        most = int(self.count.max(initial=1))
        return self.first[..., None] + np.minimum(np.arange(most), self.count[..., None] - 1)

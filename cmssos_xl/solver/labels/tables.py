"""One order's offers, routes and free windows as arrays."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..book import Job
from ..network import Network, Route
from ..timetable import SNUG, Timetable


class Legs(NamedTuple):
    """By the sender's option, the receiver's option and the route. Short lists repeat their last route."""

    choices: np.ndarray
    cost: np.ndarray
    days: np.ndarray
    tolls: np.ndarray


class LegStore:
    """Orders of one product mostly ship between the same sites."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self._legs: dict[tuple[tuple[str, ...], tuple[str, ...]], Legs] = {}
        self._fee_by_byte = [
            np.array([network.fee(byte << shift) for byte in range(256)], dtype=float)
            for shift in range(0, len(network.fees), 8)
        ]

    def between(self, origins: tuple[str, ...], destinations: tuple[str, ...]) -> Legs:
        if (origins, destinations) not in self._legs:
            routes = [[self.network.routes(a, b) for b in destinations] for a in origins]
            self._legs[origins, destinations] = _legs(routes)
        return self._legs[origins, destinations]

    def fees(self, tolls: np.ndarray) -> np.ndarray | float:
        return sum((fees[tolls >> 8 * i & 255] for i, fees in enumerate(self._fee_by_byte)), 0.0)


class Tables:
    def __init__(self, job: Job, store: LegStore, timetable: Timetable) -> None:
        self.job, self.store, self._timetable = job, store, timetable
        self.cost = [np.array([option.cost for option in options], float) for options in job.options]
        self.days = [np.array([option.days for option in options], float) for options in job.options]
        self.quality = [np.array([option.quality for option in options], float) for options in job.options]
        self.legs = [store.between(*job.sites(link)) for link in range(len(job.loads))]

    def earliest_start(self, step: int, picks: np.ndarray, ready: np.ndarray) -> np.ndarray:
        keys, opens = self._windows[step]
        return np.maximum(ready, opens[np.searchsorted(keys, picks + 1j * (ready - SNUG))])

    @cached_property
    def _windows(self) -> list[tuple[np.ndarray, np.ndarray]]:
        # Complex numbers sort by option and then by latest start, so one search serves all options.
        found = []
        for options in self.job.options:
            windows = [
                (complex(index, latest), earliest)
                for index, option in enumerate(options)
                for earliest, latest in self._timetable.windows(self.job, option)
            ]
            found.append((np.array([key for key, _ in windows]), np.array([o for _, o in windows], float)))
        return found


def _legs(routes: list[list[tuple[Route, ...]]]) -> Legs:
    most = max(len(own) for row in routes for own in row)
    padded = [[own + own[-1:] * (most - len(own)) for own in row] for row in routes]
    cost, days, tolls = ([[[route[i] for route in own] for own in row] for row in padded] for i in range(3))
    count = np.array([[len(own) for own in row] for row in routes])
    return Legs(count, np.array(cost, float), np.array(days, float), np.array(tolls, np.int64))

"""What the search keeps besides the board."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from ...board.aims import Aim
from ...board.tables import NONE
from ...kernels.compiling import inlined

MOST_STRETCHES, MOST_PLACES, WIDEST = 24, 24, 8


@dataclass(slots=True, kw_only=True)
class Search:
    seed: int
    by_latest: int
    focus: int
    width: int
    stretches: int
    """The most orders that a move takes off."""
    in_trouble: float
    """The chance that it begins with an order that is late or changed, or breaks a limit."""
    worth: float
    """Of a typical step, to the guide."""
    penalty: float
    """For a breach of one typical step."""
    temperature: float = 0.0
    energy: float = math.inf
    latest: float = 0.0
    """The plan's last delivery."""
    breach: float = 0.0
    record: float = math.inf
    record_guide: float = math.inf
    idle_moves: int = 0
    sound_moves: int = 0
    """After which the plan broke no limit."""
    cost: float = 0.0
    time: float = 0.0
    quality: float = 0.0
    lateness: float = 0.0
    changes: float = 0.0
    haste: float = 0.0
    """What each day of any run or shipment counts. Below 0, they are put late."""
    discount: float = 1.0
    noise: float = 0.0
    packs_late: int = 0
    """These nine say what path is being looked for."""
    route: int = NONE
    wait: float = 0.0
    arrival: float = 0.0
    price: float = 0.0
    """These four are of the way that was found last."""
    places: int = 0


@dataclass(slots=True)
class Stretch:
    """Runs of one job that follow each other in its flow."""

    job: int = 0
    run0: int = 0
    run1: int = 0


@dataclass(slots=True)
class Place:
    """Where a run could go."""

    machine: int = 0
    start: float = 0.0
    end: float = 0.0
    cost: float = 0.0


@dataclass(slots=True)
class Label:
    """A path up to one run."""

    parent: int = NONE
    mode: int = NONE
    machine: int = NONE
    start: float = 0.0
    ready: float = 0.0
    tolls: int = 0
    value: float = 0.0
    delivery: float = 0.0
    """The soonest that it still allows."""
    promise: float = 0.0
    """Its value with that of the delivery."""
    next: int = NONE


class Workbench(NamedTuple):
    search: list[Search]
    aims: list[Aim]
    stretches: list[Stretch]
    places: list[Place]
    labels: list[Label]


@inlined
def chance(search: Search) -> float:
    """Return a random number between 0 and 1, by Park and Miller's generator."""
    search.seed = search.seed * 48271 % 2147483647
    return search.seed / 2147483647


@inlined
def any_of(search: Search, first: int, last: int) -> int:
    """Return a random number of a range."""
    return first + int(chance(search) * (last - first))

"""What the search keeps besides the board. There it has each run's mode, machine and start, and each link's route."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from ...board.aims import Aim
from ...board.tables import NONE

PICKED, ROUTED, UNLINKED, LINKED, TIMED, HELD = range(6)
"""What an entry of the journal undoes."""


@dataclass(slots=True, kw_only=True)
class Order:
    """The sums of a job's modes and routes, and the penalties for breaking its limits."""

    is_dated: int
    """Whether a run has a fixed or a wished start."""
    cost: float
    quality: float
    weight: float
    changes: float = 0.0
    tolls: int = 0
    blocked: int = 0
    """How many of its links have no way."""
    time_penalty: float = 0.0
    cost_penalty: float = 0.0
    other_penalty: float = 0.0
    shift: float = 0.0
    """By how much this move has delayed the run of it that was retimed last."""
    is_touched: int = 0
    is_unsaved: int = 1


@dataclass(slots=True)
class Standing:
    """The figures of an order, or in the last row their sums."""

    cost: float = 0.0
    time: float = 0.0
    held: float = 0.0
    quality: float = 0.0
    lateness: float = 0.0
    changes: float = 0.0
    overdue: float = 0.0
    overspent: float = 0.0
    unfit: float = 0.0
    """By how much it breaks its deadline or fixed starts, its budget, and its quality or the ban on sharing."""
    penalty: float = 0.0


@dataclass(slots=True)
class Place:
    """A run's place in its machine's sequence."""

    before: int = NONE
    after: int = NONE
    end: float = 0.0
    free: float = 0.0
    """When it and all before it have left the machine."""
    waits: int = 0
    """Whether it waits for its wished start."""
    is_queued: int = 0
    was_ready: float = 0.0
    visits: int = 0
    visited_in: int = 0
    is_lifted: int = 0
    is_repicked: int = 0
    turn: float = 0.0
    """A lifted run goes in at this time, or if it is minus infinity, when its parts arrive."""


@dataclass(slots=True)
class Undo:
    """An entry of the journal."""

    kind: int = 0
    item: int = 0
    old: int = 0
    before: int = 0
    start: float = 0.0
    end: float = 0.0
    ready: float = 0.0
    free: float = 0.0


@dataclass(slots=True)
class Move:
    """For the tabu search: a run's new place, and the longest chain expected through what it disturbs."""

    chain: float = math.inf
    run: int = 0
    mode: int = 0
    machine: int = 0
    before: int = 0


@dataclass(slots=True, kw_only=True)
class Search:
    """The one row with the search's settings and counters."""

    focus: int
    by_latest: int
    cost_size: float
    time_size: float
    cost_rate: float
    day_rate: float
    change_rate: float
    """What a route's cost, days and changes weigh."""
    quality_rate: float
    margin: float
    """A move is given up once `looks` passes this. It is infinite where delays can cost much more than `looks` says."""
    work_rate: float
    critical_share: float
    routes_matter: int
    """Whether any link has a choice of routes."""
    least_penalty: float
    most_penalty: float
    unsaved: int
    record: float = math.inf
    record_guide: float = math.inf
    temperature: float = 1.0
    work: float = 0.0
    looks: float = 0.0
    """A rough guess of what the move has added to the energy so far, less what is acceptable."""
    move: int = 0
    undos: int = 0
    queue0: int = 0
    queue1: int = 0
    touched: int = 0
    lifted: int = 0
    failed: int = 0
    push: float = 0.0
    """How far a lifted run may overlap the next on a machine and still go ahead of it: 0 is only into a gap."""
    haste: float = 1.0
    """Multiplies the day rate in this move."""
    waived: int = 0
    """The hubs whose fees this move overlooks."""
    barred: int = 0


class Tables(NamedTuple):
    search: list[Search]
    aims: list[Aim]
    orders: list[Order]
    standings: list[Standing]
    trials: list[Standing]
    places: list[Place]
    firsts: list[int]
    """By machine: its first run."""
    days: list[float]
    """By link: those of its route."""
    hub_uses: list[int]
    """By order and hub."""
    journal: list[Undo]
    queue: list[int]
    touched: list[int]
    lifted: list[int]
    unsaved: list[int]
    turns: list[int]
    """The runs, each after all that it waits for. Only the tabu search keeps this, and what follows, up to date."""
    turn_of: list[int]
    tails: list[float]
    heads_of_order: list[float]
    tails_of_order: list[float]
    """A run's start, and the time after its end, if it had its machine to itself."""
    path: list[int]
    """Its last places hold the critical path. While the turns are reordered, it holds the runs that must move."""
    is_moving: list[int]
    barred_until: list[int]
    """A hash table. Two moves that share a slot only bar each other for a while."""
    best_move: list[Move]

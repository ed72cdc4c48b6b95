"""The tables that the search works on. Each class is one table's row; a name that ends in 0 or 1 bounds a range."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ....accelerators import load
from ...kernels.calendars import Answer, Calendar, Shift
from ...kernels.storage import Storage

STORAGE = Storage(for_numba=load("Numba") is not None)
# For each plain literal that a function is called with, Numba would compile it once more.
_whole: Callable[[int], Any] = np.int64 if STORAGE.for_numba else int
NONE = _whole(-1)
PICKED, ROUTED, UNLINKED, LINKED, TIMED, HELD = map(_whole, range(6))
"""What an entry of the journal undoes."""
GOAL, GUIDE, FIRST_CAP = 0, 1, 2
"""Rows of the aims."""


@dataclass(slots=True)
class Order:
    """A job, with the sums of its options and routes."""

    run0: int
    run1: int
    link0: int
    outbound: int
    link1: int
    gate0: int
    gate1: int
    rival0: int
    rival1: int
    is_dated: int
    """Whether a run has a fixed or a wished start."""
    release: float
    deadline: float
    budget: float
    min_quality: float
    due: float
    priority: float
    cost: float
    quality: float
    changes: float
    tolls: int
    time_penalty: float
    cost_penalty: float
    other_penalty: float
    weight: float
    blocked: int
    """How many of its links have no way."""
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
class Step:
    """A step and its pick."""

    order: int
    first_run: int
    option0: int
    option1: int
    pick: int
    best_pick: int
    left_out: int
    """The option that leaves it out. It lies beyond the range of the others."""
    other0: int
    other1: int
    """In `excluded`: the steps in other members of its either groups."""
    near0: int
    near1: int
    """The steps of its outermost either group."""


@dataclass(slots=True)
class Option:
    """An allowed option."""

    position: int
    """Among all options of its step."""
    service: int
    site: int
    machine0: int
    machine1: int
    cost: float
    days: float
    lead: float
    quality: float
    changes: float
    weight: float
    calendar: int
    family: int = 0
    changeover: float = 0.0
    """The offer's own. Only the tabu search knows these two."""


@dataclass(slots=True)
class Run:
    """A run, and its place in its machine's sequence."""

    order: int
    step: int
    next_of_step: int
    link0: int
    link1: int
    out0: int
    out1: int
    fork0: int
    fork1: int
    terms0: int
    """Added to the number of an option, it gives the row of `terms`."""
    wish: int
    wish_from: float
    wish_until: float
    earliest: float
    latest: float
    waits: int
    """Whether it waits for its wished start."""
    machine: int
    start: float
    end: float
    ready: float
    best_machine: int
    best_start: float
    free: float = 0.0
    """When it and all before it have left the machine."""
    before: int = NONE
    after: int = NONE
    is_queued: int = 0
    was_ready: float = 0.0
    visits: int = 0
    visited_in: int = 0
    is_lifted: int = 0
    is_repicked: int = 0
    turn: float = 0.0
    """A lifted run goes in at this time, or if it is minus infinity, when its parts arrive."""


@dataclass(slots=True)
class Link:
    """A link and its route."""

    order: int
    sender: int
    receiver: int
    span0: int
    width: int
    gate: int
    share: float
    departs: float
    kg: float
    chance: float
    route: int
    days: float
    best_route: int


@dataclass(slots=True)
class Gate:
    """A node of an order's delivery."""

    parent: int
    is_mean: int
    share: float
    time: float = 0.0


@dataclass(slots=True)
class Route:
    """A way between two sites: its hubs as bits, its price for a kg and at least, its days, and its timetable."""

    tolls: int
    rate: float
    least: float
    days: float
    changes: float
    schedule: int


@dataclass(slots=True)
class RunOption:
    """A run's own length and earliest start with one option."""

    days: float
    earliest: float


@dataclass(slots=True)
class Machine:
    """One machine, or all those of a service on which nothing queues."""

    number: int
    queues: int
    period0: int
    period1: int
    changeover0: int = NONE
    families: int = 0
    """Where its square table of changeovers begins, and the length of a row."""
    set_for: int = 0
    first: int = NONE


@dataclass(slots=True)
class Period:
    """A time in which a machine is taken."""

    start: float
    end: float


@dataclass(slots=True)
class Pair:
    """A choice and its member, two rival steps, or a range of routes."""

    first: int
    second: int


@dataclass(slots=True)
class Aim:
    """Weights, and for a cap its limit, its size and its penalty."""

    cost: float
    time: float
    quality: float
    lateness: float
    changes: float
    most: float = 0.0
    size: float = 1.0
    penalty: float = 0.0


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
class Search:
    """The one row with the search's settings and counters."""

    focus: int
    by_latest: int
    by_worst_case: int
    network: int
    """Its calendar, or NONE where all time is addition."""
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
    record: float
    record_guide: float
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
    unsaved: int = 0
    failed: int = 0
    push: float = 0.0
    """How far a lifted run may overlap the next on a machine and still go ahead of it: 0 is only into a gap."""
    haste: float = 1.0
    """Multiplies the day rate in this move."""
    waived: int = 0
    """The hubs whose fees this move overlooks."""
    barred: int = 0


class Tables(NamedTuple):
    """NumPy record arrays under Numba, and else lists of the classes above."""

    search: list[Search]
    aims: list[Aim]
    orders: list[Order]
    standings: list[Standing]
    trials: list[Standing]
    steps: list[Step]
    options: list[Option]
    runs: list[Run]
    links: list[Link]
    gates: list[Gate]
    routes: list[Route]
    spans: list[Pair]
    """Pairs that bound the routes between two options."""
    machines: list[Machine]
    periods: list[Period]
    changeovers: list[float]
    terms: list[RunOption]
    calendars: list[Calendar]
    shifts: list[Shift]
    answers: list[Answer]
    excluded: list[int]
    pairs: list[Pair]
    journal: list[Undo]
    fees: list[float]
    hub_uses: list[int]
    """By order and hub."""
    outs: list[int]
    """The links that leave each run."""
    queue: list[int]
    touched: list[int]
    lifted: list[int]
    unsaved: list[int]

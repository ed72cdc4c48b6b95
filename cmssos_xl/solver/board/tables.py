"""The board's tables. Each class is one table's row; two names that end in 0 and 1 bound a range of another's rows."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from ..kernels.calendars import Answer, Calendar, Shift

NONE = -1
SNUG = 1e-7
"""An overlap this small is rounding."""
NEVER = math.inf


@dataclass(slots=True, kw_only=True)
class Job:
    run0: int
    run1: int
    link0: int
    outbound: int
    link1: int
    gate0: int
    gate1: int
    group0: int
    group1: int
    rival0: int
    rival1: int
    feed0: int
    feed1: int
    """Of the feeds that it gives or waits for."""
    deadline: float
    budget: float
    min_quality: float
    due: float
    priority: float
    release: float
    no_gain_before: float
    soonest: float
    past_cost: float
    past_quality: float
    past_weight: float
    cost: float = 0.0
    time: float = 0.0
    held: float = 0.0
    quality: float = 0.0
    lateness: float = 0.0
    changes: float = 0.0
    breach: float = 0.0
    """By how much it breaks its limits, in typical steps. Infinite if its times do not fit together."""
    is_stale: int = 0
    """Whether its figures must be worked out again."""


@dataclass(slots=True, kw_only=True)
class Run:
    job: int
    first_run: int
    """Of its step. It carries the step's cost, quality and changes."""
    next_run: int
    """Of its step, round in a circle."""
    mode0: int
    mode1: int
    in0: int
    in1: int
    out0: int
    out1: int
    """Links to it are a range of the links, and those from it a range of `lists`."""
    fork0: int
    fork1: int
    member0: int
    member1: int
    take0: int
    take1: int
    earliest: float
    latest: float
    wish_mode: int
    wish_first: float
    wish_last: float
    wish_changes: float
    agreed: float
    tail: float
    slot: int = NONE
    """NONE while it is off the board."""
    next_member: int = NONE
    mode: int = NONE
    machine: int = NONE
    start: float = 0.0
    ready: float = 0.0
    kept_mode: int = NONE
    kept_machine: int = NONE
    kept_start: float = 0.0
    """Where it goes back to, if a move is undone."""
    best_mode: int = NONE
    best_machine: int = NONE
    best_start: float = 0.0


@dataclass(slots=True)
class Mode:
    """One option of one run. From `least` on, it is a `core.sharing.Sharing`."""

    service: int
    site: int
    is_left_out: int
    cost: float
    quality: float
    weight: float
    changes: float
    days: float
    lead: float
    earliest: float
    calendar: int
    need0: int
    need1: int
    least: float = 0.0
    chance: float = 1.0
    family: int = 0
    changeover_days: float = 0.0
    changeover_cost: float = 0.0
    rate: float = 0.0
    set_up_from: float = 0.0
    fill: float = 0.0
    load_days: float = 0.0
    load_price: float = 0.0
    pieces_cost: float = 0.0
    minimum_charge: float = 0.0
    agreed_load: int = NONE
    agreed_size: int = 0
    agreed_extra: float = 0.0


@dataclass(slots=True, kw_only=True)
class Link:
    job: int
    sender: int
    receiver: int
    departs: float
    kg: float
    chance: float
    pays_alone: int
    span0: int
    width: int
    """Its routes between two options are at span0 + the sender's x width + the receiver's."""
    has_choices: int
    planned: float
    wish_first: float
    wish_last: float
    wish_changes: float
    route: int = NONE
    """NONE while either end is off the board."""
    wait: float = -math.inf
    leaves: float = 0.0
    day: float = 0.0
    """Of its arrival at the customer."""
    trip: int = NONE
    next_rider: int = NONE
    kept_route: int = NONE
    kept_wait: float = 0.0
    best_route: int = NONE
    best_wait: float = 0.0


@dataclass(slots=True)
class Route:
    rate: float
    least: float
    days: float
    tolls: int
    changes: float
    schedule: int
    van: int
    is_agreed: int
    is_carrier: int


@dataclass(slots=True)
class Gate:
    """One input of a node of a job's expected delivery. A node's inputs follow each other."""

    link: int
    gate: int
    """The last input of an earlier node."""
    share: float
    is_mean: int
    is_first: int
    value: float = 0.0


@dataclass(slots=True)
class Pair:
    """A fork or an either group with a member; two rival runs; or a job with a run that it feeds."""

    one: int
    other: int


@dataclass(slots=True)
class Group:
    """An either group."""

    members: int
    run0: int
    run1: int
    taken: int = 0


@dataclass(slots=True)
class Service:
    machine0: int
    machine1: int
    has_lines: int
    """Otherwise its runs never meet, and it is one machine that only its busy periods take."""
    calendar: int
    crew: int
    families: int
    """0 unless it keeps its setup."""
    changeover0: int


@dataclass(slots=True)
class Line:
    """The slots of one machine or crew in order of start, as a range of `queue`. Machines come first."""

    queue0: int
    block0: int
    block1: int
    size: int = 1
    """Of a crew."""
    service: int = NONE
    set_for: int = 0
    is_like_the_next: int = 0
    """While both are empty."""
    length: int = 0
    longest: float = 0.0


@dataclass(slots=True)
class Block:
    """A period that is not being planned. A line's blocks are in order, and apart."""

    start: float
    end: float
    amount: int = 1


@dataclass(slots=True)
class Slot:
    """The period for which a run or a load holds its machine."""

    next_free: int
    machine: int = NONE
    first: int = NONE
    """Its members are chained from this run."""
    prepares: float = 0.0
    start: float = 0.0
    end: float = 0.0
    days: float = 0.0
    fill: float = 0.0
    changeover_days: float = 0.0
    changeover_cost: float = 0.0
    fits: int = 1
    """Whether its changeover does."""


@dataclass(slots=True)
class Take:
    limit0: int
    limit1: int
    quantity: float


@dataclass(slots=True)
class Limit:
    moment: float
    left: float


@dataclass(slots=True)
class Van:
    up_to_kg: float
    price: float
    trip0: int
    trips: int


@dataclass(slots=True)
class Trip:
    number: int = 0
    """Of its departure."""
    kg: float = 0.0
    shared_kg: float = 0.0
    sharers: int = 0
    first: int = NONE


@dataclass(slots=True, kw_only=True)
class State:
    network: int
    by_worst_case: int
    step_cost: float
    step_days: float
    step_quality: float
    """These three are typical, and the units of a breach."""
    free_slot: int = 0
    stale: int = 0
    """How many jobs are."""
    added_cost: float = 0.0
    """Of the changeovers, at the place that was found last."""


class Board(NamedTuple):
    state: list[State]
    jobs: list[Job]
    runs: list[Run]
    modes: list[Mode]
    links: list[Link]
    routes: list[Route]
    gates: list[Gate]
    pairs: list[Pair]
    groups: list[Group]
    services: list[Service]
    lines: list[Line]
    blocks: list[Block]
    slots: list[Slot]
    takes: list[Take]
    limits: list[Limit]
    vans: list[Van]
    trips: list[Trip]
    calendars: list[Calendar]
    shifts: list[Shift]
    answers: list[Answer]
    queue: list[int]
    lists: list[int]
    """Each run's outgoing links, and each mode's crews."""
    spans: list[int]
    """The first route and the one after the last, in turn."""
    stale: list[int]
    changeovers: list[float]
    """Days and cost, in turn."""
    fees: list[float]

"""An order's paper: all that its firms, carriers, supplier and customer are told.

Agree puts the papers on record. Whom to ring is the difference between the papers on record and those of a new plan.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import NamedTuple

RunName = tuple[str, int]
"""A step and the number of its run."""
ShipmentName = tuple[RunName | None, RunName | None]
"""Sender and receiver; None is the supplier or the customer."""
SAME_AMOUNT = 0.005


@dataclass(frozen=True)
class RunTerms:
    """What a firm is told of one run. A value is None if the paper was made from Bookings, and the row lacks it."""

    service: str
    sme: str
    place: str
    start: float | None
    ready: float | None
    quantity: float | None
    price: float | None
    days: float | None
    chance: float = 1.0
    machine: int = 1
    load_size: int = 0
    """How many runs its load has, on a service that shares loads."""
    changeover_cost: float = 0.0
    material_cost: float = 0.0
    """These two are on top of its price."""
    takes: tuple[tuple[str, float], ...] = ()
    reference: str = ""
    part: str = ""
    changeover: float = 0.0
    """In days, directly before its start."""
    family: tuple[str, ...] = ()
    """The family that it leaves its machine set for. That is still needed once its order is cancelled."""


@dataclass(frozen=True)
class ShipmentTerms:
    """The last journey of a shipment. One that is forwarded began elsewhere."""

    origin: str
    destination: str
    via: tuple[str, ...] | None
    depart: float | None
    arrive: float | None = None
    kg: float | None = None
    is_forwarded: bool = False
    holder: str = ""
    """The firm that has the parts, where they are forwarded or are a lot's."""
    carrier: str | None = None
    crosses_town: bool = False
    cost: float | None = None
    cost_before: float = 0.0
    """The cost of its earlier journeys, if it is forwarded."""
    is_quoted: bool = False
    """Whether its cost is one that the planner typed, which holds in place of the tariff."""


class FirmsWord(NamedTuple):
    """A start that the planner retyped: on this service, the run starts no earlier."""

    service: str
    start: float


@dataclass(frozen=True)
class RunNotes:
    """What the record remembers of a run besides its terms."""

    booked: float | None = None
    """The Start that Bookings held when it was last agreed."""
    first_ready: float | None = None
    """When its firm first promised the parts."""
    word: FirmsWord | None = None
    started: float | None = None
    finished: float | None = None
    """These two are the reports that Agree or Catch up last saw."""
    assumed: tuple[str, ...] = ()
    """Which of Started and Finished hold what Catch up filled in."""


@dataclass(frozen=True)
class Paper:
    """One order's terms."""

    order: str
    runs: Mapping[RunName, RunTerms]
    shipments: Mapping[ShipmentName, ShipmentTerms]
    cost: float
    delivery: float | None = None
    product: str | None = None
    quantity: float | None = None
    customer: str = ""
    note: str = ""
    part_of: str | None = None
    first_cost: float | None = None
    notes: Mapping[RunName, RunNotes] = field(default_factory=dict)
    left_out: tuple[str, ...] = ()
    """Steps that were added to its product after the order had passed them."""
    is_called_off: bool = False
    """Whether it is cancelled, and that has been agreed. Only its started runs are then left."""
    hub_fees: Mapping[str, float] = field(default_factory=dict)
    promised: float | None = None
    due: float | None = None
    """The day that the customer has been told, and the Due as it stood then."""
    waived_budget: float | None = None
    """A Budget that the agreed plan passes. It stays lifted until it is changed."""
    spent_in_vain: float = 0.0
    """The part of `cost` that went on journeys to work which has since been given up."""
    is_untold: bool = False
    """Whether Accept has booked it, and nobody has been rung yet."""
    is_typed: bool = False
    """Whether it was taken from the rows of Bookings, and Agree has not recorded it since."""

    @property
    def has_reports(self) -> bool:
        return any((notes.started, notes.finished) != (None, None) for notes in self.notes.values())

    def notes_of(self, run: RunName) -> RunNotes:
        return self.notes.get(run, RunNotes())

    def chance_of(self, shipment: ShipmentName) -> float:
        return math.prod(self.runs[end].chance for end in shipment if end and end in self.runs)

    def matches(self, other: "Paper", minute: float) -> bool:
        """Say whether two papers differ by no more than rounding, or by shifts of under a minute."""
        return _alike(self, other, max(minute, 1e-6), "")


@dataclass(frozen=True)
class Ledger:
    """What the record keeps of the workbook as a whole."""

    counts: tuple[tuple[str, float | None, float | None], ...] = ()
    """Each material's In stock and Counted, as Agree or Catch up last saw them."""
    first_arrivals: tuple[tuple[str, float], ...] = ()
    """The Arrives that each purchase was first recorded with, by its Reference."""
    taken: tuple[tuple[str, float, float], ...] = ()
    """How much of each material the archived runs have taken since it was counted, and when."""
    setups: tuple[tuple[str, int, str, str, float], ...] = ()
    """For each service and machine that keeps its setup: the family and start of its last archived run."""
    last_reference: int = 0
    inputs: str = ""
    """A digest of all that was typed when the plan was last agreed, but for Today and the reports."""


@dataclass(frozen=True)
class Agreement:
    """What is on record beyond the papers of the open orders, which their histories hold."""

    identity: str = ""
    """Tells this workbook's calendar events from another's."""
    cancelled: tuple[Paper, ...] = ()
    """The papers of orders that are deleted, are enquiries again, or have given all their quantity to lots."""
    renamed: Mapping[tuple[str, str | None], str] = field(default_factory=dict)
    """New names. The key is (old order, None) for an order, and (order, old step) for a step."""
    ledger: Ledger = Ledger()


_TIMES = ("start", "ready", "days", "depart", "arrive", "delivery", "promised", "due")
_NOTED_TIMES = ("booked", "first_ready", "started", "finished")


def _alike(one: object, other: object, minute: float, name: str) -> bool:
    if isinstance(one, int | float) and isinstance(other, int | float):
        return abs(one - other) < (minute if name in _TIMES + _NOTED_TIMES else 1e-6)
    if isinstance(one, Mapping) and isinstance(other, Mapping):
        return one.keys() == other.keys() and all(_alike(one[key], other[key], minute, name) for key in one)
    if isinstance(one, Paper | RunTerms | ShipmentTerms | RunNotes) and type(one) is type(other):
        return all(_alike(getattr(one, f.name), getattr(other, f.name), minute, f.name) for f in fields(one))
    return one == other

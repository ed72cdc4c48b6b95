"""What customers have ordered, and how it is made."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from .history import History, RunName
from .parts import Part
from .pieces import Pieces, pieces_by_step


@dataclass(frozen=True)
class Product:
    """How something is made."""

    name: str
    top: Part
    loads: Mapping[tuple[str | None, str | None], float] = field(default_factory=dict)
    """Kg a unit between two steps; None is the supplier or the customer."""
    design: Part | None = field(default=None, compare=False)
    """The top as Structure has it, with the steps that this order leaves out. Scrap is worked out from it."""
    decided: Mapping[str, str] = field(default_factory=dict, compare=False)
    """The member that stands in place of each `either` group that is decided."""

    def __post_init__(self) -> None:
        if self.design is None:
            object.__setattr__(self, "design", self.top)

    def pieces(self, step: str | None, quantity: float) -> Pieces:
        """Return what a step starts and hands on for an order of this quantity. None is the supplier."""
        if self._pieces is None or self.design is None:
            return Pieces(quantity, quantity)
        if quantity not in self._pieces:
            self._pieces[quantity] = pieces_by_step(self.design, quantity)
        return self._pieces[quantity][step]

    @cached_property
    def _pieces(self) -> dict[float, dict[str | None, Pieces]] | None:
        """A cache of each step's pieces, by quantity. It is None where every step simply has the order's."""
        if self.design and any(part.pieces != 1 or part.scrap for part in self.design.parts()):
            return {}
        return None

    @cached_property
    def steps(self) -> dict[str, Part]:
        return {step.name: step for step in self.top.steps()}

    def part_handled(self, step: str | None) -> str:
        """Return what a step's pieces are: the component whose step it is, or the nearest part that has Pieces."""
        return self._parts_handled.get(step or "", self.name)

    @cached_property
    def _parts_handled(self) -> dict[str, str]:
        found: dict[str, str] = {}
        for part in (self.design or self.top).parts():
            if part.pieces != 1 and part.name:
                found |= {step.name: part.own_name or part.name for step in part.steps()}
            elif part.kind == "step" and part.product:
                found[part.name] = part.product
        return found

    @cached_property
    def has_either(self) -> bool:
        return any(part.kind == "either" for part in self.top.parts())


@dataclass(frozen=True)
class Order:
    """What a customer has ordered or asked for."""

    name: str
    product: Product
    origin: str
    destination: str
    """Either is blank where nothing need be shipped."""
    quantity: float = 1.0
    start_weight: float = 0.0
    release: float = 0.0
    deadline: float | None = None
    budget: float | None = None
    min_quality: float | None = None
    due: float | None = None
    priority: float = 1.0
    material_ready: float | None = field(default=None, compare=False)
    """Release as it was typed, which may be before the Plan start."""
    delivered: float | None = None
    customer: str = ""
    note: str = ""
    part_of: str | None = None
    after_step: str | None = None
    only: str | None = None
    """For a lot: the part that is made again."""
    feeds: tuple[RunName, ...] = ()
    """For such a lot: the runs of its order that wait for it."""
    family: str = ""
    price: float | None = None
    """What the customer pays for a unit."""
    supplier: str = ""
    address: str = ""
    contact: str = ""
    """These two are the customer's."""
    end_firms: tuple[str, str] = ("", "")
    """For a lot: the firm that hands it its parts, and the one that waits for it."""
    is_enquiry: bool = False
    """An enquiry is priced as if it shared nothing."""
    whole_quantity: float | None = None
    """Where it has lots or is one: the quantity of them all, which price breaks go by."""
    history: History = field(default_factory=History)
    cells: Mapping[str, tuple[str, str]] = field(default_factory=dict, compare=False)
    """The sheet and cell of each column, for messages."""

    def pieces(self, step: str) -> float:
        """Return the pieces that a run of this step starts."""
        return self.product.pieces(step, self.quantity).started

    @property
    def goes_to_the_customer(self) -> bool:
        """False for a part that is made again: it joins its order, even if only on the way to the customer."""
        return not self.only

    @property
    def supplied_from(self) -> float:
        """When its material could first leave. For a shipment that has left, that may be before day 0."""
        if self.release > 0:
            return self.release
        if self.material_ready is not None:
            return self.material_ready
        departures = (legs[0].depart for (sender, _), legs in self.history.journeys.items() if sender is None)
        return min([0.0, *filter(math.isfinite, departures)])

    @property
    def has_started(self) -> bool:
        """Whether any of its work has started. A limit that it can no longer keep is then lifted."""
        return bool(self.history.facts) or self.history.whole_has_started

    def steps_out_of_order(self) -> tuple[str, str] | None:
        """Return two steps that were agreed to follow each other, and that its product now has the other way round."""
        positions = {step: position for position, step in enumerate(self.product.steps)}
        if self.history.paper:
            for sender, receiver in self.history.paper.shipments:
                if not (sender and receiver and sender[1] == receiver[1] == 1):
                    continue
                if positions.get(sender[0], -1) > positions.get(receiver[0], math.inf):
                    return sender[0], receiver[0]
        return None

    @property
    def wanted(self) -> float | None:
        """The day by which a delivery is on time."""
        return self.deadline if self.due is None else self.due

"""What runs are made of, and how much of it there is by each moment."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

from .settings import TOLERANCE


@dataclass(frozen=True)
class Purchase:
    """A row of Purchases."""

    quantity: float
    arrives: float
    reference: str = ""
    cost: float | None = None
    invoiced: float | None = None
    supplier: str = ""
    """Blank for its material's."""
    has_slipped: bool = False
    """Whether it now arrives later than was first recorded."""
    row: int = field(default=0, compare=False)

    def key(self, material: str) -> str:
        """Return what the record knows it by. One purchase order may have several materials."""
        return f"{self.reference}/{material}"


@dataclass(frozen=True)
class Material:
    """A row of Materials, with its purchases."""

    name: str
    unit: str = ""
    cost: float = 0.0
    in_stock: float | None = None
    counted: float = 0.0
    is_counted_today: bool = False
    """Whether In stock has been typed or retyped without a new Counted."""
    lead_days: float | None = None
    pack: float | None = None
    supplier: str = ""
    purchases: tuple[Purchase, ...] = ()
    row: int = field(default=0, compare=False)

    @property
    def is_always_at_hand(self) -> bool:
        return self.in_stock is None and self.lead_days is None and not self.purchases


@dataclass(frozen=True)
class Supply:
    """What there is of one material for the runs that have not started."""

    on_hand: float
    deliveries: tuple[tuple[float, float], ...]
    """When each purchase that is still to come arrives, and its quantity, soonest first."""
    unlimited_from: float
    """The first moment at which what is bought now can be there."""

    @classmethod
    def of(cls, material: Material, taken: Iterable[tuple[float, float]], today: float, bought_now: float) -> "Supply":
        """Return the supply at Today.

        `taken` has the start and quantity of each started run, and `bought_now` is Today + Lead days.
        """
        since = material.counted - TOLERANCE
        purchases = [purchase for purchase in material.purchases if purchase.arrives >= since]
        coming = [purchase for purchase in purchases if purchase.arrives > today + TOLERANCE]
        arrived = math.fsum(purchase.quantity for purchase in purchases if purchase.arrives <= today + TOLERANCE)
        gone = math.fsum(quantity for start, quantity in taken if start >= since)
        slipped = (p.arrives for p in coming if p.has_slipped and p.supplier in ("", material.supplier))
        return cls(
            on_hand=(material.in_stock or 0.0) + arrived - gone,
            deliveries=tuple(sorted((float(purchase.arrives), purchase.quantity) for purchase in coming)),
            unlimited_from=float(max([bought_now, *slipped])),
        )

    @cached_property
    def limits(self) -> list[tuple[float, float]]:
        """Each moment at which the supply rises, with the most that all runs which start before it can take."""
        found = []
        there = self.on_hand
        for moment, quantity in self.deliveries:
            if moment >= self.unlimited_from:
                break
            found.append((moment, max(0.0, there)))
            there += quantity
        return [*found, (self.unlimited_from, max(0.0, there))]

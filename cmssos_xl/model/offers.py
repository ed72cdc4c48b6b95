"""What a service asks for an operation, and how long it takes."""

import math
from dataclasses import dataclass, replace

from .parts import Part


@dataclass(frozen=True)
class Offer:
    """A service's quote for an operation, from some quantity on."""

    service: str
    cost: float
    days: float
    setup_cost: float = 0.0
    setup_days: float = 0.0
    from_quantity: float = 0.0
    minimum_charge: float = 0.0
    batch: float | None = None
    lead_days: float = 0.0
    product: str | None = None
    day_rate: float = 0.0
    """Its Rate, for a whole working day."""
    speed: float = 1.0
    has_days: bool = True
    has_setup_days: bool = True
    """Whether the row gives Days, and Setup days. Where it does not, the step's own are used."""
    load_cost: float = 0.0
    needs: tuple[str, ...] = ()
    """The services of its With."""
    changeover_days: float = 0.0
    changeover_cost: float = 0.0
    """These two are its setup, on a service where that is no part of the run."""

    def with_setup_apart(self) -> "Offer":
        """Return the offer as it holds on a machine that keeps its setup."""
        return replace(
            self, setup_days=0.0, setup_cost=0.0, changeover_days=self.setup_days, changeover_cost=self.setup_cost
        )

    def for_step(self, step: Part) -> "Offer | None":
        """Return the offer with the step's own times where it names none, or None if it then has no Days."""
        if self.has_days and (self.has_setup_days or not step.setup_days):
            return self
        if not self.has_days and step.days is None:
            return None
        days = self.days if self.has_days else (step.days or 0.0) / self.speed
        return replace(
            self, days=days, setup_days=self.setup_days if self.has_setup_days else step.setup_days / self.speed
        )

    def list_price(self, quantity: float) -> float:
        """Return the price of a run, before the minimum charge."""
        once = self.setup_cost + self.load_cost * self.loads(quantity)
        return once + quantity * self.cost + (self.day_rate and self.day_rate * self.length(quantity))

    def price(self, quantity: float) -> float:
        return max(self.minimum_charge, self.list_price(quantity))

    def length(self, quantity: float) -> float:
        """Return a run's days on the machine."""
        return self.setup_days + self.loads(quantity) * self.days

    def loads(self, quantity: float) -> float:
        """Return how many times its Days count: the number of loads, or without a Batch, of pieces."""
        return quantity if self.batch is None else math.ceil(round(quantity / self.batch, 9))

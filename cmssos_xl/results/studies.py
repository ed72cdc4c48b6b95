"""What the studies are asked, and what they answer."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ..model.orders import Order
from ..model.outcome import Outcome, Promise
from ..model.plan import CheckedOrder
from .reading import Reading

STUDY_SHEETS = ("Scenarios", "Sweeps")


class Variation(NamedTuple):
    """One change of a scenario, or one value of a sweep, as it is shown."""

    what: str
    subject: str
    """What is changed and for whom, such as "Deadline for OMP"."""
    value: object
    value_text: str
    text: str

    def __str__(self) -> str:
        return self.text


class OfferChange(NamedTuple):
    """A variation of the offers of some services."""

    what: Literal["remove", "scale costs", "scale days"]
    services: frozenset[str] | None
    """None for the offers that the base plan chose."""
    factor: float = 1.0


@dataclass
class Case:
    """A workbook with variations."""

    name: str
    changes: Sequence[Variation]
    reading: Reading
    offer_changes: list[OfferChange] = field(default_factory=list)

    @property
    def needs_base_plan(self) -> bool:
        return any(change.services is None for change in self.offer_changes)


@dataclass(frozen=True)
class Answer:
    """A case and its outcome."""

    case: Case
    outcome: Outcome
    remark: str = ""
    """Why it was not solved."""


class QuoteOption(NamedTuple):
    """One way to make an enquiry."""

    number: int
    plan: CheckedOrder
    promise: Promise
    unit_price: float | None = None
    """What the customer is asked for. None until Margin is set."""


class Quote(NamedTuple):
    """The answer to one enquiry."""

    enquiry: Order
    options: list[QuoteOption]
    """Cheapest first. Those that a quotation offers have the first numbers."""
    complete: bool
    without: Outcome | None = None
    """Why there is no option."""
    beyond_limits: Sequence[CheckedOrder] = ()
    """Where that is not proven: the options that there are without its limits, cheapest first."""

"""The steps and groups that a product is made of."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

Kind = Literal["step", "sequence", "parallel", "loop", "choice", "either"]


BY_ORDER = "by order"
"""A step with this as its Family takes its order's Family."""


class Family(NamedTuple):
    """What runs have in common that need no changeover between them, or that may share a load."""

    name: str
    product: str = ""
    """For a step without a Family, which is a family of its own: the step's product."""


@dataclass(frozen=True)
class Part:
    """A step, or a group of parts."""

    name: str
    kind: Kind = "step"
    members: tuple["Part", ...] = ()
    operation: str = ""
    weight: float = 0.0
    repeats: int = 0
    probability: float = 1.0
    pieces: float = 1.0
    """How many of it one piece of the group around it needs."""
    scrap: float = 0.0
    days: float | None = None
    setup_days: float = 0.0
    """These two are for offers that name none."""
    is_dropped: bool = False
    """Whether it has been dropped from the product, so that only the orders that have started it keep it."""
    product: str | None = None
    """The product whose step it is, where another product has taken it in."""
    own_name: str = ""
    """Its name in that product."""
    family: str = ""
    uses: tuple[tuple[str, float], ...] = ()
    """How much of each material a piece takes."""

    @property
    def forks(self) -> bool:
        """Whether its members lie side by side, not one after another."""
        return self.kind in ("parallel", "choice", "either")

    def parts(self) -> Iterator["Part"]:
        """Yield itself and all that is inside it."""
        yield self
        for member in self.members:
            yield from member.parts()

    def steps(self) -> Iterator["Part"]:
        return (part for part in self.parts() if part.kind == "step")

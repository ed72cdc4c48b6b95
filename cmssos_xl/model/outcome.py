"""What a solve ends with."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from .plan import CheckedPlan, Figures
from .problem import Rule

Status = Literal["optimal", "feasible", "invalid", "infeasible", "no_plan"]
LimitName = Literal["Deadline", "Budget", "Min quality"]
LIMIT_FIELDS: dict[LimitName, str] = {"Deadline": "deadline", "Budget": "budget", "Min quality": "min_quality"}
FIGURES = ("cost", "time", "quality")


@dataclass(frozen=True)
class Limit:
    order: str
    name: LimitName
    value: float
    reachable: float | None = None
    """The nearest value at which a plan exists with all other limits kept."""
    reachable_apart: float | None = None
    """The same once the book's other conflicts are mended."""
    proven: bool = True
    """False where time ran out, so that a nearer value may work too."""


@dataclass(frozen=True)
class Conflict:
    """Limits and rules that cannot all hold, though they can with any one of them lifted."""

    limits: tuple[Limit, ...] = ()
    rules: tuple[Rule, ...] = ()
    unshared: bool = False
    """Whether the ban on parallel steps sharing a service is among them."""
    smallest: bool = True
    """False where time ran out before the set was narrowed down."""


@dataclass(frozen=True)
class Outcome:
    status: Status
    plan: CheckedPlan | None = None
    score: float | None = None
    total: float | None = None
    bound: float | None = None
    gap: float | None = None
    ranges: Mapping[str, tuple[float, float]] | None = None
    ranges_proven: bool | None = None
    extremes: Mapping[str, Figures] = field(default_factory=dict)
    """The payoff table: the plan that is best on each figure."""
    conflicts: tuple[Conflict, ...] = ()
    stopped: bool = False
    adopted: int | None = None
    """The number of the trade-off plan that the planner chose in place of the best one."""
    failure: str | None = None
    """What a solver said when it broke down."""

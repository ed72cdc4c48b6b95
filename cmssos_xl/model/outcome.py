"""What a solve ends with."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from .history import RunName
from .plan import CheckedPlan, Figures
from .problem import Rule

Status = Literal["optimal", "feasible", "invalid", "infeasible", "no_plan"]
LimitName = Literal["Deadline", "Budget", "Min quality"]
LIMIT_FIELDS: dict[LimitName, str] = {"Deadline": "deadline", "Budget": "budget", "Min quality": "min_quality"}
Ending = Literal["time limit", "stopped", "good enough", "idle", "solver", "agreed"]
"""Why a search ended without a proof."""
FIGURES = ("cost", "time", "quality")


@dataclass(frozen=True)
class Limit:
    """An order's limit that cannot be kept."""

    order: str
    name: LimitName
    value: float
    reachable: float | None = None
    """The nearest value at which a plan exists with all other limits kept."""
    reachable_apart: float | None = None
    """The same once the book's other conflicts are mended."""
    proven: bool = True
    """False where the search was given up, so that a nearer value, or even this one, may work."""
    lifted_since: Literal["under way", "lost company", "agreed without"] = "under way"


@dataclass(frozen=True)
class Conflict:
    """Limits and rules that cannot all hold, though they can with any one of them lifted."""

    limits: tuple[Limit, ...] = ()
    rules: tuple[Rule, ...] = ()
    unshared: bool = False
    """Whether the ban on parallel steps sharing a service is among them."""
    smallest: bool = True
    """False where time ran out before the set was narrowed down."""


class Culprit(NamedTuple):
    """A run whose overrun makes an order late."""

    order: str
    run: RunName
    share: float
    """Of the replays in which the order is late."""


class Promise(NamedTuple):
    """How an order's delivery spreads when the plan is replayed with overruns and choices."""

    on_time: float | None
    safe_delivery: float
    quantiles: tuple[float, ...] = ()
    """The deliveries at equal steps of probability, from the earliest to the latest. Empty where nothing varies."""
    culprits: tuple[Culprit, ...] = ()
    if_on_time: float | None = None
    """For an order at risk: its chance if the first culprit does not overrun."""


@dataclass(frozen=True)
class Outcome:
    """A solve's status, and its plan or the reasons why there is none."""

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
    figure_bounds: Figures | None = None
    """What no plan can beat on each figure. It is given where the score has no better bound than 1."""
    conflicts: tuple[Conflict, ...] = ()
    nearest: "Outcome | None" = None
    """Where deadlines alone conflict: the outcome with them treated as Due dates."""
    lifted: tuple[Limit, ...] = ()
    """The limits that orders under way can no longer keep."""
    thrifty: CheckedPlan | None = None
    """Where lateness came first: a cheaper plan with more of it."""
    promises: Mapping[str, Promise] = field(default_factory=dict)
    """By order."""
    ending: Ending = "time limit"
    adopted: int | None = None
    """The number of the trade-off plan that the planner chose in place of the best one."""
    failure: str | None = None
    """What a solver said when it broke down."""
    engines: tuple[str, ...] = ()
    """The techniques that ran."""
    found_by: str | None = None
    proven_by: str | None = None
    is_confirmed: bool = False
    """Whether the PuLP model has proven the plan best too."""
    is_formulated: bool = False
    """Whether it comes from a model made by `formulate`, to which the user may have added constraints."""

    @property
    def stopped(self) -> bool:
        return self.ending == "stopped"

    @property
    def shown(self) -> "Outcome":
        """The outcome whose plan the planner sees."""
        return self.nearest or self


class Front(NamedTuple):
    """The plans that no other beats."""

    plans: list[CheckedPlan]
    """Cheapest first."""
    complete: bool
    """Proven to hold them all."""
    failure: str | None = None
    """How a solver broke down, if one did."""
    picked: int | None = None
    """The position of the plan that the Scoring prefers."""
    scope: str = ""
    """Which plans count, where lateness or changes come first, such as "that keep every Due"."""
    later: CheckedPlan | None = None
    """The cheapest plan that was found among those with more lateness."""


NOTHING_TO_PLAN = Outcome("optimal", CheckedPlan({}, (), Figures(0.0, 0.0, 1.0)), bound=0.0, gap=0.0)
"""The outcome once every order is delivered or cancelled."""

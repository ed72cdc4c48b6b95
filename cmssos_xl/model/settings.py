"""The settings of a workbook, with their defaults."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from .calendar import ALL_HOURS, Week

TOLERANCE = 1e-6
"""Figures tie, and limits and bookings hold, to within this."""

FORMAT = 4
"""The newest workbook format that this release reads and writes."""
JSON_FORMAT = 1
"""Keys are only ever added to the JSON, so its version stays."""


@dataclass(frozen=True)
class Settings:
    """Each field but the last is a setting's name in small letters."""

    scoring: Literal["payoff", "limits", "money"] = "payoff"
    cost_weight: float = 0.4
    time_weight: float = 0.4
    quality_weight: float = 0.2
    cost_of_a_day: float = 0.0
    cost_of_a_quality_point: float = 0.0
    time_objective: Literal["average", "latest"] = "average"
    quality_measure: Literal["steps", "groups"] = "steps"
    deadline_applies_to: Literal["expected", "worst case"] = "expected"
    transport: Literal["hybrid", "direct", "hubs", "carriers", "none"] = "hybrid"
    cost_per_kg_km: float = 0.003
    km_per_day: float = 2160.0
    hub_cost_factor: float = 0.6
    road_factor: float = 1.3
    respect_busy_times: bool = True
    parallel_steps_share_a_service: bool = True
    plan_start: datetime | None = None
    working_days: frozenset[int] = frozenset(range(7))
    working_hours: Week = ALL_HOURS
    currency: str = "$"
    hand_outs: Literal["none", "smes", "customers", "carriers", "all"] = "none"
    report_templates: str = ""
    solver: str = "auto"
    time_limit: float = 60.0
    good_enough: float | None = None
    stop_when_idle: float | None = None
    minimum_freight: float = 0.0
    handling_days: float = 0.0
    today: float | datetime | Literal["today"] | None = None
    """As typed. Problem.today is the working day that follows from it."""
    cost_of_a_late_day: float | None = None
    cost_of_a_change: float | None = None
    overrun: float = 0.0
    confidence: float = 0.9
    buffers: bool = False
    ring_ahead: float | None = None
    across_town: float = 0.0
    quote_holds: float = 0.0
    margin: float | None = None
    book_by: Literal["minute", "day"] = "minute"
    time_zone: str = ""
    public_holidays: str = ""
    country: str = ""
    our_name: str = ""
    our_address: str = ""
    format: int = FORMAT
    change_has_no_price: bool = True
    """Whether Cost of a change was left blank. `cost_of_a_change` may still be set, from Cost of a late day."""

    @property
    def prices_changes_itself(self) -> bool:
        return self.change_has_no_price and self.cost_of_a_change is not None

    @property
    def weights(self) -> tuple[float, float, float]:
        """The weights of cost, time and quality, scaled to sum to 1."""
        total = self.cost_weight + self.time_weight + self.quality_weight or 1.0
        return self.cost_weight / total, self.time_weight / total, self.quality_weight / total

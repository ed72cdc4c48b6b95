"""What one solve minimises, and within which caps."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from ..model.checker import held_delivery
from ..model.plan import CheckedPlan, Figures
from ..model.settings import TOLERANCE, Settings

PROVEN_GAP = 1e-4
EXACT_GAP = 1e-9
"""Aimed for where a later stage builds on the result: ranges magnify any error."""
SLACK = 0.9 * TOLERANCE
"""What the solvers allow past a limit: just under what the checker does."""
BUDGET_ROUNDING = 1 + 1e-14
"""In a currency with very large amounts, adding up rounds by more than the slack."""


class Weights(NamedTuple):
    """A figure to minimise: cost and time count up, and quality counts down. No weight is negative."""

    cost: float = 0.0
    time: float = 0.0
    quality: float = 0.0

    def of(self, figures: Figures) -> float:
        return self.cost * figures.cost + self.time * figures.time - self.quality * figures.quality


COST, TIME, QUALITY = Weights(cost=1.0), Weights(time=1.0), Weights(quality=1.0)


class Cap(NamedTuple):
    weights: Weights
    most: float


@dataclass(frozen=True)
class Goal:
    weights: Weights
    constant: float = 0.0
    """Added to the weighted figures. It only matters to the relative gap."""
    caps: tuple[Cap, ...] = ()
    focus: int | None = None
    """Weigh this order's figures alone; its time is then the delivery that its deadline applies to."""
    gap: float = EXACT_GAP

    def value(self, settings: Settings, plan: CheckedPlan) -> float:
        """Without the constant; infinite for a plan outside the caps."""
        if any(cap.weights.of(plan.figures) > cap.most + TOLERANCE for cap in self.caps):
            return math.inf
        if self.focus is None:
            return self.weights.of(plan.figures)
        order = plan.orders[self.focus]
        return self.weights.of(Figures(order.cost, held_delivery(settings, order), order.quality))

    def closed(self, value: float, bound: float, gap: float | None = None) -> bool:
        """Whether the bound proves the value best, or proves that there is none."""
        if math.isinf(value):
            return bound == math.inf
        allowed = (self.gap if gap is None else gap) * abs(value + self.constant)
        return value - bound <= max(allowed, 1e-8)

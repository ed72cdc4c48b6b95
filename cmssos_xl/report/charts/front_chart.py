"""The trade-off's plans: cost against time, with quality in three bands."""

from collections.abc import Sequence
from typing import NamedTuple

from ...model.plan import CheckedPlan
from ...results.front_tables import cheapest_by_time
from ...wording import percent
from .plot import AxisScale

LEFT, TOP, FOOT = 62, 26, 44


class Dot(NamedTuple):
    number: int
    x: float
    y: float
    band: int


class FrontChart:
    def __init__(self, plans: Sequence[CheckedPlan], width: int) -> None:
        self.width = width
        self.height = 440 if width > 600 else 380
        self.left = LEFT
        self.right = width - 22
        self.bottom = self.height - FOOT
        costs, times, qualities = zip(*(plan.figures for plan in plans), strict=True)
        x = AxisScale(times, (LEFT, self.right), max(3, width // 110))
        y = AxisScale(costs, (self.bottom, TOP), 6)
        self.x_ticks = x.ticks
        self.y_ticks = y.ticks
        low = min(qualities)
        third = (max(qualities) - min(qualities)) / 3
        self.bands = [f"{percent(low + i * third)} to {percent(low + (i + 1) * third)}" for i in range(3)]
        if percent(low) == percent(max(qualities)):
            self.bands = []
            third = 0.0
        self.dots = [
            Dot(number, x(time), y(cost), min(2, int((quality - low) / third)) if third > 1e-9 else 2)
            for number, (cost, time, quality) in enumerate(zip(costs, times, qualities, strict=True), 1)
        ]
        first, *rest = (self.dots[position] for position in cheapest_by_time(plans))
        self.stairs = f"M{first.x},{first.y}" + "".join(f"V{dot.y}H{dot.x}" for dot in rest)

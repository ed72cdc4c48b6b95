"""Linear scales with round ticks, for line charts and scatter plots."""

import math
from collections.abc import Callable, Sequence

from ...results.axis import round_step


class AxisScale:
    def __init__(
        self, values: Sequence[float], pixels: tuple[float, float], most_ticks: int, *, percent: bool = False
    ) -> None:
        low = min(values)
        high = max(values)
        if high - low < 1e-6 * max(1.0, abs(high)):
            low = low - 0.02 * (abs(low) or 1)
            high = high + 0.02 * (abs(high) or 1)
        step = round_step(high - low, most_ticks)
        first = math.floor(low / step + 1e-9)
        last = math.ceil(high / step - 1e-9)
        self._low = first * step
        self._high = last * step
        self._pixels = pixels
        label = _labeller(step * (100 if percent else 1), "%" if percent else "")
        self.ticks = [(self(i * step), label(i * step * (100 if percent else 1))) for i in range(first, last + 1)]

    def __call__(self, value: float) -> float:
        start, end = self._pixels
        return round(start + (end - start) * (value - self._low) / (self._high - self._low), 1)


def _labeller(step: float, unit: str) -> Callable[[float], str]:
    if step >= 10_000:
        return lambda value: f"{value / 1000:,.0f}k"
    places = max(0, -math.floor(math.log10(step) + 1e-9))
    return lambda value: f"{value:,.{places}f}{unit}"

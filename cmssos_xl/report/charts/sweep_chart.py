"""One figure of a sweep against the value that is varied."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from ...results.listing import show
from ...results.study_tables import MEASURES, CaseResult
from ...wording import Wording, number
from .labels import text_width
from .plot import AxisScale

LEFT, RIGHT, TOP, BOTTOM = 58, 224, 12, 158


class Point(NamedTuple):
    x: float
    y: float | None
    """None where there is no plan."""
    changed: bool
    title: str


class SweepChart:
    def __init__(self, lines: Sequence[CaseResult], measure: str, words: Wording) -> None:
        self.title, kind = MEASURES[measure]
        base = CaseResult(lines[0].base, lines[0].base).measure(measure)
        values = [line.measure(measure) for line in lines]
        y = AxisScale(
            [value for value in (*values, base) if value is not None], (BOTTOM - 14, TOP), 4, percent=kind == "share"
        )
        self.y_ticks = y.ticks
        self.base = None if base is None else y(base)
        xs, texts = _x_positions([line.values[0] for line in lines])
        self.points = [
            Point(
                x, None if v is None else y(v), line.plan_changed, f"{line.label}: {show(v, kind, words) or 'no plan'}"
            )
            for x, v, line in zip(xs, values, lines, strict=True)
        ]
        self.x_ticks: list[tuple[float, str]] = []
        for x, text in sorted(zip(xs, texts, strict=True)):
            if not self.x_ticks or x - self.x_ticks[-1][0] > (text_width(text) + text_width(self.x_ticks[-1][1])) / 2:
                self.x_ticks.append((x, text))

    @property
    def path(self) -> str:
        stretches = groupby(sorted(self.points, key=lambda point: point.x), lambda point: point.y is not None)
        return "".join("M" + " ".join(f"{p.x},{p.y}" for p in points) for planned, points in stretches if planned)


def _x_positions(values: list[object]) -> tuple[list[float], list[str]]:
    """Numbers lie to scale; other values stand in a row, numbered as in the table."""
    numbers = [float(value) for value in values if isinstance(value, int | float)]
    if len(numbers) < len(values) or len(set(numbers)) < len(values):
        numbers = list(map(float, range(1, len(values) + 1)))
    low = min(numbers)
    span = max(numbers) - min(numbers)
    xs = [round(LEFT + 14 + (RIGHT - LEFT - 14) * ((n - low) / span if span else 0.5), 1) for n in numbers]
    return xs, [number(n, 4) for n in numbers]

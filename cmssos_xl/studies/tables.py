"""The answers of scenarios and sweeps as tables and JSON."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from ..model.breakdown import COST_PARTS, TIME_PARTS, CostSplit, TimeSplit, cost_split, hub_share, plan_time_split
from ..model.outcome import FIGURES
from ..results.json_form import Json, figures_json
from ..results.listing import Kind, Listing
from ..results.plan_tables import Spec
from ..results.verdict import SHORT
from ..workbook.cells.grid import as_text
from .what_if import Answer, Difference, differences

MEASURES: dict[str, tuple[str, Kind]] = {
    "cost": ("Cost", "money"),
    "time": ("Days", "days"),
    "quality": ("Quality", "share"),
    "score": ("Score", "score"),
    "total": ("Total", "money"),
    "hub_share": ("Through hubs", "share"),
}
COMPARED = ("cost", "time", "quality", "score", "total")
SCALE_NOTE = "Each case is scored on its own ranges, so compare cases by cost, time and quality, not by score."


@dataclass(frozen=True)
class Line:
    """One case beside the base, and beside the point before it in its sweep."""

    answer: Answer
    base: Answer
    previous: Answer | None = None

    @property
    def name(self) -> str:
        return self.answer.case.name

    @property
    def values(self) -> list[Any]:
        return [change.value.value for change in self.answer.case.changes]

    @property
    def label(self) -> str:
        return " / ".join("none" if value is None else as_text(value) for value in self.values)

    def measure(self, name: str) -> float | None:
        return _measure(self.answer, name)

    def change(self, name: str) -> float | None:
        """From the base, as a share of it."""
        own, base = self.measure(name), _measure(self.base, name)
        return own / base - 1 if own is not None and base else None

    @property
    def differences(self) -> list[Difference]:
        return differences(self.base.outcome.plan, self.answer.outcome.plan)

    @property
    def plan_changed(self) -> bool:
        return bool(self.previous and differences(self.previous.outcome.plan, self.answer.outcome.plan))

    @property
    def splits(self) -> tuple[CostSplit, TimeSplit] | None:
        plan = self.answer.outcome.plan
        return (cost_split(plan.orders), plan_time_split(self.answer.case.reading.settings, plan)) if plan else None

    def to_json(self) -> Json:
        splits = self.splits
        return {
            **figures_json(self.answer.outcome, self.answer.case.reading),
            "reason": self.answer.reason or None,
            "hub_share": self.measure("hub_share"),
            "cost_split": splits and splits[0]._asdict(),
            "time_split": splits and splits[1]._asdict(),
            "from_base": {name: self.change(name) for name in COMPARED},
            "differences": [difference._asdict() for difference in self.differences],
        }

    def point_json(self) -> Json:
        values = [value.isoformat() if isinstance(value, datetime) else value for value in self.values]
        return {"values": values, **self.to_json(), "plan_changed": self.plan_changed}


def scenario_table(lines: Sequence[Line]) -> Listing:
    changes: Spec = ("Changes", "text", lambda line: "; ".join(map(str, line.answer.case.changes)) or "none")
    return _table(lines, [("Scenario", "text", lambda line: line.name)], [changes])


def sweep_table(lines: Sequence[Line]) -> Listing:
    def value(line: Line) -> object:
        return line.values[0] if len(line.values) == 1 and isinstance(line.values[0], float) else line.label

    moved: Spec = ("Plan", "text", lambda line: "changes" if line.plan_changed else None)
    return _table(lines, [("Sweep", "text", lambda line: line.name), ("Value", "value", value)], [moved])


def split_table(lines: Sequence[Line], position: int) -> Listing:
    """Of cost for position 0, and of time for position 1."""
    parts, kind = ((COST_PARTS, "money"), (TIME_PARTS, "days"))[position]
    specs: list[Any] = [(part, kind, lambda line, i=i: line.splits[position][i]) for i, part in enumerate(parts)]
    return Listing.of([line for line in lines if line.splits], ("Scenario", "text", lambda line: line.name), *specs)


def range_table(lines: Sequence[Line]) -> Listing:
    def end(figure: str, side: int) -> Callable[[Line], float | None]:
        return lambda line: (line.answer.outcome.ranges or {})[figure][side]

    specs: list[Spec] = [
        (f"{MEASURES[figure][0]} {word}", MEASURES[figure][1], end(figure, side))
        for figure in FIGURES
        for side, word in enumerate(("from", "to"))
    ]
    return Listing.of(
        [line for line in lines if line.answer.outcome.ranges], ("Scenario", "text", lambda line: line.name), *specs
    )


def difference_table(lines: Sequence[Line]) -> Listing:
    return Listing.of(
        ((line.name, difference) for line in lines for difference in line.differences),
        ("Scenario", "text", lambda item: item[0]),
        ("Order", "text", lambda item: item[1].order),
        ("Step or route", "text", lambda item: item[1].what),
        ("In the base", "text", lambda item: item[1].before),
        ("Here", "text", lambda item: item[1].after),
    )


def _table(lines: Sequence[Line], first: list[Spec], last: list[Spec]) -> Listing:
    specs: list[Any] = [*first, ("Status", "text", lambda line: _status(line.answer))]
    for name, (title, kind) in MEASURES.items():
        specs.append((title, kind, lambda line, name=name: line.measure(name)))
        if name in COMPARED:
            specs.append((f"{title} vs base", "change", lambda line, name=name: line.change(name)))
    return Listing.of(lines, *specs, *last, ("Why not", "text", lambda line: line.answer.reason or None))


def _status(answer: Answer) -> str:
    return "Stopped" if answer.outcome.stopped and not answer.outcome.plan else SHORT[answer.outcome.status]


def _measure(answer: Answer, name: str) -> float | None:
    plan = answer.outcome.plan
    if plan is None:
        return None
    return (
        hub_share(plan) if name == "hub_share" else getattr(plan.figures if name in FIGURES else answer.outcome, name)
    )

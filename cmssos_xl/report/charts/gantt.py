"""Gantt charts. Positions are percentages of the time axis, so that they hold at any width."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...model.breakdown import last_arrivals
from ...model.plan import CheckedOrder, Run
from ...model.problem import Problem
from ...results.axis import round_step
from ...results.plan_tables import route_text, run_names
from ...results.wording import Wording, number, short_percent

CHARACTERS_ACROSS = 88
"""How many characters of a bar's label fit along the narrowest track that shows labels."""


class Bar(NamedTuple):
    kind: str
    left: float
    width: float
    title: str = ""
    label: str = ""
    run: Run | None = None
    lane: int = 0


@dataclass
class Lane:
    label: str
    note: str
    bars: list[Bar]
    service: str | None = None
    orders: list[str] = field(default_factory=list)

    @property
    def depth(self) -> int:
        return 1 + max((bar.lane for bar in self.bars), default=0)


class TimeAxis:
    def __init__(self, first: float, last: float, words: Wording) -> None:
        self._words = words
        step = round_step(max(last - first, 1.0), 7)
        self.step = max(1.0, step) if words.calendar else step
        self.first = self.step * math.floor(first / self.step + 1e-9)
        self.steps = max(1, math.ceil((last - self.first) / self.step + 0.02))
        self.last = self.first + self.steps * self.step

    @classmethod
    def for_orders(cls, orders: Sequence[CheckedOrder], words: Wording) -> "TimeAxis":
        first, last = min(o.order.release for o in orders), max(o.worst_delivery for o in orders)
        # A far-off deadline would squeeze the plan into a corner.
        due = [d for o in orders if (d := o.order.deadline) is not None and d - first <= 1.6 * (last - first)]
        return cls(first, max([last, *due]), words)

    @property
    def ticks(self) -> list[tuple[float, str]]:
        return [(100 * i / self.steps, self._label(self.first + i * self.step)) for i in range(self.steps)]

    def at(self, days: float) -> float:
        return round(100 * (min(max(days, self.first), self.last) - self.first) / (self.last - self.first), 3)

    def bar(self, kind: str, start: float, end: float, what: str = "", run: Run | None = None) -> Bar:
        title = what and f"{what}: {self._words.when(start)} to {self._words.when(end, ending=end > start)}"
        return Bar(kind, self.at(start), round(self.at(end) - self.at(start), 3), title, run=run)

    def _label(self, days: float) -> str:
        if calendar := self._words.calendar:
            moment = calendar.to_moment(days)
            return f"{moment.day} {moment:%b}"
        return number(days)


def order_lanes(problem: Problem, order: CheckedOrder, axis: TimeAxis) -> list[Lane]:
    """A run's lane shows the shipment that it gets last. One that comes sooner is on its sender's lane."""
    lanes, last = [], last_arrivals(order)
    shipments: dict[Run | None, list[Bar]] = defaultdict(list)
    finals = []
    for shipment in order.shipments:
        way = f"{shipment.origin} to {shipment.destination}, {route_text(shipment)}"
        bar = axis.bar("hub" if shipment.via else "ship", shipment.depart, shipment.arrive, way)
        if run := shipment.receiver:
            wait = axis.bar("wait", shipment.arrive, run.start, f"Waiting for {run.step} to start")
            shipments[run if last[run] is shipment else shipment.sender] += [wait, bar]
        else:
            finals.append(bar)
    for run, name in run_names(order).items():
        bars = _busy_bars(problem, run.service, axis, order.order.release, order.worst_delivery) + shipments[run]
        bars = [*(bar for bar in bars if bar.width > 0), run_bar(run, axis, f"{name} on {run.service}")]
        chance = f" · {short_percent(run.chance)} chance" if run.chance < 1 else ""
        lanes.append(Lane(name, run.service + chance, bars, run.service))
    delivery = Bar("delivery", axis.at(order.delivery), 0)
    return [*lanes, Lane("To the customer", order.order.destination, [*stacked(finals), delivery])]


def service_lanes(problem: Problem, runs: Iterable[Run], axis: TimeAxis, name: Callable[[Run], str]) -> list[Lane]:
    by_service = defaultdict(list)
    for run in sorted(runs, key=lambda run: run.start):
        by_service[run.service].append(run)
    lanes = []
    for service in (service for service in problem.services.values() if service.name in by_service):
        own = by_service[service.name]
        bars = [_labelled(run_bar(run, axis, f"{run.order}, {run.step}"), name(run)) for run in own]
        busy = _busy_bars(problem, service.name, axis, axis.first, axis.last)
        lanes.append(Lane(service.name, service.sme, busy + stacked(bars), service.name, [run.order for run in own]))
    return lanes


def run_bar(run: Run, axis: TimeAxis, what: str) -> Bar:
    return axis.bar("run" if run.chance == 1 else "maybe", run.start, run.end, what, run)


def stacked(bars: list[Bar]) -> list[Bar]:
    """Alternatives may share a slot, and are drawn under each other."""
    ends: list[float] = []
    found = []
    for bar in sorted(bars, key=lambda bar: bar.left):
        lane = next((i for i, end in enumerate(ends) if end <= bar.left + 0.01), len(ends))
        ends[lane : lane + 1] = [bar.left + bar.width]
        found.append(bar._replace(lane=lane))
    return found


def _labelled(bar: Bar, text: str) -> Bar:
    room = int(bar.width * CHARACTERS_ACROSS / 100) - 1
    return bar._replace(label=text if len(text) <= room else f"{text[: room - 1]}…" if room >= 5 else "")


def _busy_bars(problem: Problem, service: str, axis: TimeAxis, first: float, last: float) -> list[Bar]:
    return [
        axis.bar("busy", start, end, "Busy") for start, end in problem.busy(service) if end > first and start < last
    ]

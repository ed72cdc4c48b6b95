"""Every run so far, in a file of JSON lines. The tables and the chart are made from this alone."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

ANNEALER = {
    "one-110x20": 174951.43,
    "one-110x20-b": 172492.26,
    "one-110x20-c": 169806.36,
    "book-5": 107054.52,
    "book-20": 452458.38,
    "book-100": 1944290.46,
}
"""Totals of the named books from minutes of plain simulated annealing in C++."""
EARLIER_BEST = ANNEALER | {
    "one-110x20": 169880.25,
    "book-20": 444244.58,
    "book-100": 1914117.0,
    "workshops-40": 35945.0,
}
"""The best totals that any earlier run has found, of the annealer or of cmssos."""
TOLERANCE = 1e-6


@dataclass
class Run:
    book: str
    label: str
    """What was run on the book, such as `5 s` or `plain model`."""
    seconds: float
    figures: dict[str, Any]
    megabytes: float | None = None
    limit: float | None = None
    value: float | None = None
    """What the book minimises: its total, makespan or lateness. None where the run had another aim."""
    curve: list[tuple[float, float]] = field(default_factory=list)
    """Seconds, and the best value by then."""
    mode: str = ""
    when: str = ""

    @property
    def overtime(self) -> float | None:
        return None if self.limit is None else max(0.0, self.seconds - self.limit)


class Results:
    """Tables show the runs of one mode, such as `cold`. The best known comes from all of them."""

    def __init__(self, path: Path, mode: str) -> None:
        self.path, self.mode = path, mode
        lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
        self.runs = [Run(**json.loads(line)) for line in lines if line]

    def add(self, run: Run) -> None:
        self.runs.append(run)
        with self.path.open("a", encoding="utf-8") as file:
            print(json.dumps(asdict(run)), file=file)

    def latest(self, book: str, label: str) -> Run | None:
        return next((r for r in reversed(self.runs) if (r.book, r.label, r.mode) == (book, label, self.mode)), None)

    def best(self, book: str) -> Run | None:
        """The least lateness, and then the least value."""
        plans = [run for run in self.runs if run.book == book and run.value is not None]
        least = min((_lateness(run) for run in plans), default=0.0)
        punctual = (run for run in plans if _lateness(run) <= least + TOLERANCE)
        return min(punctual, key=lambda run: run.value or 0.0, default=None)

    def best_known(self, book: str) -> float | None:
        best = self.best(book)
        values = (best.value if best else None, EARLIER_BEST.get(book))
        return min((value for value in values if value is not None), default=None)

    def above_best(self, run: Run) -> float | None:
        best = self.best_known(run.book)
        return run.value / best - 1 if run.value is not None and best else None

    def above_bound(self, run: Run) -> float | None:
        """The most by which a run can be above the optimum, from the best bound of the book's latest runs."""
        latest = {r.label: r for r in self.runs if (r.book, r.mode) == (run.book, self.mode) and r.value is not None}
        bound = max((r.figures.get("bound") or 0 for r in latest.values()), default=0)
        return run.value / bound - 1 if run.value is not None and bound > 0 else None

    def extra_lateness(self, run: Run) -> float | None:
        best = self.best(run.book)
        return _lateness(run) - _lateness(best) if best and run.value is not None else None


def _lateness(run: Run) -> float:
    return run.figures.get("lateness") or 0.0

"""Markdown tables of measures, each with its median and its worst. More is always worse."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from statistics import median
from typing import NamedTuple

from .results import Results, Run

Rows = Iterator[list[str]]
PERCENT, SECONDS, WHOLE = "{:z.2%}", "{:z.1f}", "{:z,.0f}"


class Measure(NamedTuple):
    title: str
    label: str
    """Of the runs that it is taken from."""
    read: Callable[[Run], float | None]
    """Gives None for a run that failed at it, which counts as worse than any figure."""
    form: str
    target: str = ""


def figure(key: str) -> Callable[[Run], float | None]:
    return lambda run: run.figures.get(key)


def seconds(run: Run) -> float | None:
    return run.seconds if run.figures["status"] in ("optimal", "feasible", "done") else None


def megabytes(run: Run) -> float | None:
    return run.megabytes


def overtime(run: Run) -> float | None:
    return run.overtime


def shown(value: float | None, form: str) -> str:
    return "none" if value is None or math.isinf(value) else form.format(value)


def median_and_worst(values: Iterable[float | None], form: str) -> list[str]:
    numbers = [math.inf if value is None else value for value in values]
    return [shown(median(numbers), form), shown(max(numbers), form)] if numbers else ["", ""]


def measure_rows(results: Results, named: Sequence[str], seeded: Sequence[str], measures: Iterable[Measure]) -> Rows:
    """A column for each named book, then the seeded ones together. Measures that were not run are left out."""
    named = [name for name in named if any(run.book == name for run in results.runs)]
    yield ["Measure", "Target", *named, "Seeds", "Median", "Worst"]
    for measure in measures:
        own = [results.latest(name, measure.label) for name in named]
        values = [measure.read(run) for name in seeded if (run := results.latest(name, measure.label))]
        if values or any(own):
            cells = [shown(measure.read(run), measure.form) if run else "" for run in own]
            yield [measure.title, measure.target, *cells, str(len(values)), *median_and_worst(values, measure.form)]


def markdown(rows: Rows) -> str:
    lines = [f"| {' | '.join(row)} |" for row in rows]
    return "\n".join([lines[0], "|" + "---|" * (lines[0].count("|") - 1), *lines[1:]])

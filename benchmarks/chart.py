"""Plan quality against time, as an SVG with a panel for each kind of book."""

import math
from collections.abc import Callable, Iterable
from pathlib import Path
from statistics import fmean, median
from typing import Any

from .baselines import PYJOBSHOP
from .bench import Bench
from .books import BOOK_5, BOOK_20, BOOK_100, LARGE, LONG, ONE, PLAIN, SHORT
from .job_shops import APART, OURS, TOGETHER
from .results import Results

Curve = list[tuple[float, float]]
COLOURS = {OURS: "#0072b2", PLAIN: "#d55e00", PYJOBSHOP: "#009e73"}
LABELS = {OURS: (SHORT, LONG, OURS), PLAIN: (PLAIN,), PYJOBSHOP: (PYJOBSHOP,)}
"""The runs that make up each line."""


def draw(bench: Bench, path: Path) -> None:
    import matplotlib
    from matplotlib.figure import Figure

    panels: list[tuple[str, list[str], float, Callable[[Iterable[float]], float]]] = [
        *(
            (f"{kind.name}, median", [*kind.named, *bench.seeded(kind.name)], kind.long, median)
            for kind in (ONE, BOOK_5, BOOK_20, BOOK_100, LARGE)
        ),
        ("mk01-10, mean", TOGETHER.names, TOGETHER.seconds, fmean),
        ("mk01-10 apart, mean", APART.names, APART.seconds, fmean),
    ]
    panels = [panel for panel in panels if _curves(bench.results, panel[1], OURS)]
    if not panels:
        raise SystemExit(f"{bench.results.path} holds no runs to chart.")
    columns = min(3, len(panels))
    lines = math.ceil(len(panels) / columns)
    figure = Figure(figsize=(3.6 * columns, 2.9 * lines), layout="constrained")
    for number, (title, names, seconds, average) in enumerate(panels, 1):
        axes = figure.add_subplot(lines, columns, number, title=title, xlabel="Seconds", ylabel="% above best known")
        for solver in COLOURS:
            if curves := _curves(bench.results, names, solver):
                _plot(axes, solver, _averaged(curves, average), len(curves), seconds)
        axes.set_yscale("symlog", linthresh=1)
        axes.set_yticks(ticks := [0, 1, 3, 10, 30, 100], map(str, ticks))
        axes.set_xlim(0, seconds + 2)
        axes.set_ylim(-0.1, 200)
        axes.grid(alpha=0.3)
        axes.legend(fontsize="small")
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "cmssos"}):
        figure.savefig(path, metadata={"Date": None})


def _plot(axes: Any, solver: str, curve: Curve, books: int, seconds: float) -> None:
    label = f"{solver} ({books} book{'s' * (books > 1)}){'' if curve else ': no plan'}"
    points = [*curve, (max(seconds, curve[-1][0]), curve[-1][1])] if curve else []
    times, excesses = [time for time, _ in points], [excess for _, excess in points]
    axes.step(
        times, excesses, where="post", color=COLOURS[solver], label=label, marker="o", markevery=[-1] * bool(curve)
    )


def _curves(results: Results, names: list[str], solver: str) -> list[Curve]:
    """For each book that the solver was run on, its plans in percent above the best known."""
    curves = []
    for name in names:
        if runs := [run for label in LABELS[solver] if (run := results.latest(name, label))]:
            best = results.best_known(name) or math.inf
            curves.append([(time, max(0, 100 * (value / best - 1))) for run in runs for time, value in run.curve])
    return curves


def _averaged(curves: list[Curve], average: Callable[[Iterable[float]], float]) -> Curve:
    def by(time: float) -> float:
        return average([min((excess for t, excess in curve if t <= time), default=math.inf) for curve in curves])

    points = ((time, by(time)) for time in sorted({time for curve in curves for time, _ in curve}))
    return [point for point in points if math.isfinite(point[1])]

"""What the reports of the three studies show."""

from collections.abc import Sequence
from typing import Any

from ..model.problem import Problem
from ..results import plan_tables
from ..results.listing import Column, Listing
from ..results.summary import time_label
from ..results.wording import Wording
from ..studies import front_tables, tables
from ..studies.front import Front
from ..studies.tables import Line
from .charts.front_chart import FrontChart
from .charts.sweep_chart import SweepChart
from .plan_view import FEW_RUNS, WIDTHS, for_page

MOST_DIFFERENCES = 60
STEP_COLUMNS = ("Order", "Step", "Run", "Service", "SME", "Location", "Start", "End", "Start day", "End day")


def compare_context(lines: Sequence[Line]) -> dict[str, Any]:
    table = tables.scenario_table(lines).without_empty_columns()
    figures = [c.name for c in table.columns if c.name not in ("Changes", "Why not", "Score vs base", "Through hubs")]
    return {
        "lines": lines,
        "figures": table.only(figures),
        "splits": [("Cost", tables.split_table(lines, 0)), ("Days", tables.split_table(lines, 1))],
        "ranges": tables.range_table(lines),
        "scale_note": tables.SCALE_NOTE,
        "most_differences": MOST_DIFFERENCES,
    }


def sweep_context(sweeps: Sequence[Sequence[Line]], words: Wording) -> dict[str, Any]:
    views = []
    for lines in sweeps:
        table = tables.sweep_table(lines).without_empty_columns()
        about_hubs = any("Hub" in change.what or change.what == "Transport" for change in lines[0].answer.case.changes)
        measures = [m for m in tables.MEASURES if any(line.measure(m) is not None for line in lines)]
        hidden = ("Sweep", "Why not", *(() if about_hubs else ("Through hubs",)))
        views.append(
            {
                "lines": lines,
                "table": table.only(column.name for column in table.columns if column.name not in hidden),
                "charts": [SweepChart(lines, m, words) for m in measures if m != "hub_share" or about_hubs],
            }
        )
    return {"sweeps": views, "base": sweeps[0][0].base, "scale_note": tables.SCALE_NOTE}


def front_context(problem: Problem, front: Front, words: Wording) -> dict[str, Any]:
    def steps(position: int) -> Listing:
        plan = front.plans[position]
        if sum(len(order.runs) for order in plan.orders) <= FEW_RUNS:
            return for_page(plan_tables.steps_table(problem, plan.orders)).only(STEP_COLUMNS)
        rows = [
            (
                o.name,
                words.when(o.delivery, ending=True),
                ", ".join(map(": ".join, plan.choices[o.name].services.items())),
            )
            for o in plan.orders[:100]
        ]
        return Listing(tuple(map(Column, ("Order", "Delivery", "Steps and services"))), rows)

    return {
        "front": front,
        "verdict": front_tables.front_verdict(front),
        "sentences": front_tables.price_of_speed(front, words),
        "charts": {name: FrontChart(front.plans, width) for name, width in WIDTHS.items()},
        "table": front_tables.front_table(front),
        "steps": steps,
        "time_label": time_label(problem),
    }

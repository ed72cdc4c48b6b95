"""What the reports of the studies show."""

from collections.abc import Sequence

from ..model.outcome import Front
from ..model.problem import Problem
from ..results import front_tables, plan_tables
from ..results import study_tables as tables
from ..results.conclusions import of_front, of_sweep
from ..results.listing import Column, Listing
from ..results.quote_tables import leading, options_table, quote_sentences
from ..results.reading import Reading
from ..results.studies import Quote
from ..results.study_tables import CaseResult
from ..results.summary import time_label
from ..wording import Wording
from .charts.front_chart import FrontChart
from .charts.sweep_chart import SweepChart
from .plan_view import FEW_RUNS, WIDTHS, for_page
from .render import Context

MOST_DIFFERENCES = 60
SCALE_NOTE = "Compare cases by cost, time and quality."
"""For a firm's own template."""
STEP_COLUMNS = ("Order", "Step", "Run", "Service", "SME", "Location", "Start", "End", "Start day", "End day")


def compare_context(lines: Sequence[CaseResult]) -> Context:
    """Return what the report of scenarios shows."""
    table = tables.as_shown(tables.scenario_table(lines), lines)
    figures = [c.name for c in table.columns if not c.name.startswith(("Changes", "Why not", "Through hubs", "Total"))]
    return {
        "lines": lines,
        "figures": table.only(figures),
        "splits": [("Cost", tables.split_table(lines, 0)), ("Days", tables.split_table(lines, 1))],
        "most_differences": MOST_DIFFERENCES,
        "scale_note": SCALE_NOTE,
    }


def sweep_context(sweeps: Sequence[Sequence[CaseResult]], words: Wording) -> Context:
    """Return what the report of sweeps shows."""
    views = []
    for lines in sweeps:
        table = tables.as_shown(tables.sweep_table(lines), lines)
        about_hubs = any("Hub" in change.what or change.what == "Transport" for change in lines[0].answer.case.changes)
        measures = [m for m in tables.MEASURES if m != "score" and any(line.measure(m) is not None for line in lines)]
        measures = [m for m in measures if m != "quality" or any((line.measure(m) or 1.0) < 1 for line in lines)]
        hidden = ("Sweep", "Why not", "Total", "Total vs base", *(() if about_hubs else ("Through hubs",)))
        views.append(
            {
                "lines": lines,
                "found": of_sweep(lines, words),
                "table": table.only(column.name for column in table.columns if column.name not in hidden),
                "charts": [SweepChart(lines, m, words) for m in measures if m != "hub_share" or about_hubs],
            }
        )
    return {"sweeps": views, "base": CaseResult(sweeps[0][0].base, sweeps[0][0].base), "scale_note": SCALE_NOTE}


def front_context(problem: Problem, front: Front, words: Wording) -> Context:
    """Return what the report of a trade-off shows."""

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
        "found": of_front(front, words),
        "verdict": front_tables.front_verdict(front),
        "sentences": front_tables.price_of_speed(front, words),
        "charts": {name: FrontChart(front.plans, width) for name, width in WIDTHS.items()},
        "table": front_tables.front_table(front, words),
        "steps": steps,
        "time_label": time_label(problem),
    }


def quotes_context(quotes: Sequence[Quote], reading: Reading) -> Context:
    """Return what the planner's own report of all quotes shows."""
    problem = reading.problem
    words = reading.words
    views = []
    assert problem
    for quote in quotes:
        few = leading(quote.options, words)
        steps = {o.number: for_page(plan_tables.steps_table(problem, [o.plan])).only(STEP_COLUMNS[1:]) for o in few}
        views.append(
            {
                "enquiry": quote.enquiry,
                "sentences": quote_sentences(quote, reading),
                "leading": options_table(problem, few, words),
                "all": options_table(problem, quote.options, words),
                "steps": steps,
            }
        )
    return {"quotes": views, "margin": problem.settings.margin, "confidence": problem.settings.confidence}

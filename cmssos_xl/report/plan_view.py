"""What the plan report shows."""

from collections import defaultdict
from datetime import datetime
from typing import Any, NamedTuple

from ..model.breakdown import COST_PARTS
from ..model.obstacles import Obstacles
from ..model.plan import CheckedOrder, CheckedPlan, Run
from ..model.problem import Problem
from ..results import plan_tables, summary
from ..results.advice import advice
from ..results.listing import Column, Listing
from ..results.solved import Solved
from ..results.verdict import verdict
from ..results.wording import Wording, percent
from ..workbook.read.problem import Reading
from ..workbook.settings_schema import SETTINGS, setting_text
from .charts.gantt import Lane, TimeAxis, order_lanes, service_lanes
from .charts.route_map import RouteMap, Routes
from .filter_tags import FilterTags
from .reasons import Reasons
from .risks import risks

DETAILED_RUNS = 1600
"""Past this a page is too heavy to mail, so later orders appear in the table of orders alone."""
FEW_RUNS = 40
MOST_PROBLEMS = 1000
WIDTHS = {"wide": 960, "narrow": 360}


class OrderView(NamedTuple):
    checked: CheckedOrder
    lanes: list[Lane]
    deadline: float | None
    """Its place on the axis, if it is in view."""
    reasons: Reasons
    runs: dict[str, Run]
    """Each step's first."""


class Load(NamedTuple):
    sme: str
    location: str
    runs: int
    days: float
    value: float


def page_context(workbook: str, reading: Reading, when: datetime) -> dict[str, Any]:
    """What every report of a whole workbook shows."""
    findings = plan_tables.findings_table(reading.findings[:MOST_PROBLEMS])
    return {"workbook": workbook, "solved_at": when, "words": Wording.of(reading), "findings": findings}


def plan_context(solved: Solved) -> dict[str, Any]:
    reading, outcome, words = solved.reading, solved.outcome, solved.words
    context = page_context(solved.name, reading, solved.when) | {
        "seconds": solved.seconds,
        "outcome": outcome,
        "verdict": verdict(outcome, reading),
        "advice": advice(outcome, reading),
        "settings": [(s.name, setting_text(s, reading.settings)) for s in SETTINGS if s.name != "Report templates"],
    }
    if reading.problem and outcome.plan:
        context |= _plan_parts(reading.problem, outcome.plan, words)
        context["payoff"] = summary.payoff_table(outcome) if outcome.extremes else None
    return context


def _plan_parts(problem: Problem, plan: CheckedPlan, words: Wording) -> dict[str, Any]:
    orders, size = [], 0
    for order in plan.orders:
        if size < DETAILED_RUNS:
            orders.append(order)
        size += len(order.runs)
    runs = [run for order in orders for run in order.runs]
    shipments = [shipment for order in orders for shipment in order.shipments]
    axis, obstacles = TimeAxis.for_orders(orders, words), Obstacles(problem, plan.runs())
    routes = Routes.of(CheckedPlan(plan.choices, tuple(orders), plan.figures))
    alone, tags = len(plan.orders) == 1, FilterTags(problem)
    return {
        "plan": plan,
        "headlines": summary.headlines(problem, plan, words),
        "risks": risks(problem, plan, words),
        "small": size <= FEW_RUNS,
        "axis": axis,
        "orders": [_order_view(problem, order, axis, obstacles, words) for order in orders],
        "service_lanes": service_lanes(problem, runs, axis, lambda run: run.step if alone else run.order),
        "order_ids": tags.order_ids,
        "service_ids": tags.service_ids,
        "tags": tags.of,
        "row_tags": tags.of_rows,
        "order_tags": {order.name: tags.of([order.name], (run.service for run in order.runs)) for order in orders},
        "maps": {name: RouteMap(problem, routes, width) for name, width in WIDTHS.items()},
        "cost_split": summary.cost_table(plan),
        "time_split": summary.time_table(problem, plan),
        "time_label": summary.time_label(problem),
        "loads": _loads(problem, plan),
        "limits": _limits_table(problem, plan, words),
        "orders_table": for_page(plan_tables.orders_table(problem, plan.orders), without=COST_PARTS),
        "steps_table": for_page(plan_tables.steps_table(problem, orders)),
        "shipments_table": for_page(plan_tables.shipments_table(problem, shipments), without=("From run", "To run")),
        "step_services": [[run.service] for run in runs],
        "shipment_services": [[run.service for run in (s.sender, s.receiver) if run] for s in shipments],
    }


def for_page(table: Listing, without: tuple[str, ...] = ()) -> Listing:
    """Dates in place of day numbers, where there are dates."""
    dates = sum(column.kind == "date" for column in table.columns)
    names = [column.name for column in plan_tables.dates_first(table).columns][: len(table.columns) - dates]
    return table.only(name for name in names if name not in without).without_empty_columns()


def _order_view(
    problem: Problem, order: CheckedOrder, axis: TimeAxis, obstacles: Obstacles, words: Wording
) -> OrderView:
    deadline = order.order.deadline
    return OrderView(
        order,
        order_lanes(problem, order, axis),
        axis.at(deadline) if deadline is not None and deadline <= axis.last else None,
        Reasons(problem, order, obstacles, words),
        {run.step: run for run in order.runs if run.number == 1},
    )


def _loads(problem: Problem, plan: CheckedPlan) -> list[Load]:
    by_sme = defaultdict(list)
    for run in plan.runs():
        by_sme[problem.services[run.service].sme].append(run)
    loads = [
        Load(sme, runs[0].location, len(runs), sum(r.end - r.start for r in runs), sum(r.cost * r.chance for r in runs))
        for sme, runs in by_sme.items()
    ]
    return sorted(loads, key=lambda load: -load.days)


def _limits_table(problem: Problem, plan: CheckedPlan, words: Wording) -> Listing:
    every = sorted((m for order in plan.orders for m in summary.margins(problem, order)), key=lambda m: -m.used)
    rows = [
        (m.order, m.limit, summary.margin_text(m, words), "Binds" if m.tight else f"{percent(1 - m.used, 0)} to spare")
        for m in every[:DETAILED_RUNS]
    ]
    return Listing(tuple(map(Column, ("Order", "Limit", "The plan is", "Room"))), rows)

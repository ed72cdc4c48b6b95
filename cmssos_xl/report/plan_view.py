"""What the plan report shows."""

from collections import defaultdict
from datetime import datetime
from typing import NamedTuple

from ..agreement.waits import Surroundings
from ..model.outcome import Outcome
from ..model.plan import CheckedOrder, CheckedPlan, Run
from ..model.problem import Problem
from ..results import plan_tables, summary
from ..results.advice import advice
from ..results.axis import weeks_ahead
from ..results.listing import Column, Listing
from ..results.money import earnings, total_of
from ..results.promises import bottlenecks
from ..results.reading import Reading
from ..results.solved import Solved
from ..results.verdict import verdict
from ..wording import Wording, percent
from .alternatives import alternatives
from .charts.gantt import Lane, kinds_in, order_lanes, service_lanes
from .charts.route_map import MapRoutes, RouteMap
from .charts.stock_chart import stock_charts
from .charts.time_axis import TimeAxis
from .filter_tags import FilterTags
from .reasons import Reasons
from .render import Context
from .risks import risks
from .today_view import today_context

DETAILED_RUNS = 1600
"""Past this a page is too heavy to mail, so later orders appear in the table of orders alone."""
FEW_RUNS = 40
MOST_WEEKS = 50
MOST_PROBLEMS = 1000
ORDER_COLUMNS = (
    "Order",
    "Product",
    "Quantity",
    "Cost",
    "Profit",
    "Delivery",
    "Due",
    "Days late",
    "Deadline",
    "Quality",
    "Grade",
)
"""As many as fit on a page. The limits and the promises have tables of their own."""
WIDTHS = {"wide": 960, "narrow": 360}


class OrderView(NamedTuple):
    """One order's chart and reasons."""

    checked: CheckedOrder
    lanes: list[Lane]
    deadline: float | None
    """Its place on the axis, if it is in view."""
    due: float | None
    reasons: Reasons
    alternatives: list[str]
    runs: dict[str, Run]
    """The last run of each step."""


class FirmShare(NamedTuple):
    """One SME's share of the work."""

    sme: str
    location: str
    runs: int
    days: float
    value: float
    days_a_machine: float
    """The days of work on its busiest machine."""


def page_context(workbook: str, reading: Reading, when: datetime) -> Context:
    """Return what every report of a whole workbook shows."""
    findings = plan_tables.findings_table(reading.findings[:MOST_PROBLEMS])
    return {"workbook": workbook, "solved_at": when, "words": reading.words, "findings": findings}


def plan_context(solved: Solved) -> Context:
    """Return what the report of a solve shows, with a plan or without."""
    reading = solved.reading
    outcome = solved.outcome
    words = solved.words
    context = page_context(solved.name, reading, solved.when) | {
        "seconds": solved.seconds,
        "outcome": outcome,
        "changes": solved.changes,
        "verdict": verdict(outcome, reading),
        "advice": advice(outcome, reading),
        "settings": list(reading.typed_settings),
    }
    if reading.problem and solved.has_orders and solved.changes:
        shown = outcome.shown
        context |= _plan_parts(solved.changes.around, shown) | today_context(
            reading.problem, shown, solved.changes, words
        )
        context |= {"shown": shown, "payoff": summary.payoff_table(shown) if shown.extremes else None}
    return context


def _plan_parts(around: Surroundings, outcome: Outcome) -> Context:
    problem, words = around.problem, around.words
    plan = outcome.plan
    assert plan
    orders = []
    size = 0
    for order in plan.orders:
        if size < DETAILED_RUNS:
            orders.append(order)
        size += len(order.runs)
    runs = [run for order in orders for run in order.runs]
    shipments = [shipment for order in orders for shipment in order.shipments]
    axis = TimeAxis.for_orders(problem, orders, words)
    routes = MapRoutes.of(CheckedPlan(plan.choices, tuple(orders), plan.figures))
    alone = len(plan.orders) == 1
    weeks = weeks_ahead(problem, max(order.worst_delivery for order in orders), MOST_WEEKS)
    tags = FilterTags(problem, weeks.values())
    wide_axis = axis if alone else axis.widened(problem)
    views = [_order_view(around, order, axis) for order in orders]
    lanes = service_lanes(problem, runs, wide_axis, lambda run: run.step if alone else run.order)
    marks = {"today": [axis.today], "due": [v.due for v in views], "deadline": [v.deadline for v in views]}
    unused = {
        "Days late": not plan.lateness,
        "Quality": not problem.has_pass_rates,
        "Grade": not problem.has_pass_rates,
    }
    columns = [name for name in ORDER_COLUMNS if not unused.get(name)]
    order_table = plan_tables.orders_table(problem, plan.orders, outcome.promises)
    return {
        "kinds": kinds_in(lane for view in views for lane in view.lanes)
        | {k for k, run_marks in marks.items() if set(run_marks) != {None}},
        "service_kinds": kinds_in(lanes) | ({"today"} if axis.today is not None else set()),
        "bottlenecks": None if alone else bottlenecks(problem, plan),
        "machines": {name: service.machines for name, service in problem.services.items()},
        "plan": plan,
        "headlines": [h for h in summary.headlines(problem, plan, words) if not unused.get(h.figure.capitalize())],
        "has_quality": problem.has_pass_rates,
        "earnings": total_of(earnings(plan.orders)),
        "stocks": stock_charts(problem, plan, axis),
        "risks": risks(problem, plan, words),
        "small": size <= FEW_RUNS,
        "axis": axis,
        "wide_axis": wide_axis,
        "weeks": {title: axis.at(start) for title, (start, _) in weeks.items()},
        "firm_ids": tags.firm_ids,
        "orders": views,
        "service_lanes": lanes,
        "order_ids": tags.order_ids,
        "service_ids": tags.service_ids,
        "tags": tags.of,
        "row_tags": tags.of_rows,
        "order_tags": {order.name: tags.of([order.name], (run.service for run in order.runs)) for order in orders},
        "maps": {name: RouteMap(problem, routes, width) for name, width in WIDTHS.items() if routes.roles},
        "cost_split": summary.cost_table(plan),
        "time_split": summary.time_table(problem, plan),
        "time_label": summary.time_label(problem),
        "loads": _firm_shares(problem, plan),
        "limits": _limits_table(plan, words),
        "orders_table": for_page(order_table).only(name + day for name in columns for day in ("", " day")),
        "steps_table": for_page(plan_tables.steps_table(problem, orders)),
        "shipments_table": for_page(plan_tables.shipments_table(problem, shipments), without=("From run", "To run")),
        "step_services": [[run.service] for run in runs],
        "step_spans": [(run.start, run.end) for run in runs],
        "shipment_spans": [(shipment.depart, shipment.arrive) for shipment in shipments],
        "shipment_services": [[run.service for run in (s.sender, s.receiver) if run] for s in shipments],
    }


def for_page(table: Listing, without: tuple[str, ...] = ()) -> Listing:
    """Return a table with dates in place of day numbers, where there are dates."""
    hidden = {*without, *table.silent, *plan_tables.dated_days(table)}
    names = (column.name for column in plan_tables.dates_first(table).columns)
    return table.only(name for name in names if name not in hidden).without_empty_columns()


def _order_view(around: Surroundings, order: CheckedOrder, axis: TimeAxis) -> OrderView:
    return OrderView(
        order,
        order_lanes(around, order, axis),
        axis.mark(order.order.deadline),
        axis.mark(order.order.due),
        Reasons(around, order),
        alternatives(around.problem, order, around.words),
        {run.step: run for run in order.runs},
    )


def _firm_shares(problem: Problem, plan: CheckedPlan) -> list[FirmShare]:
    by_sme = defaultdict(list)
    for run in plan.runs():
        by_sme[problem.services[run.service].sme].append(run)
    loads = []
    for sme, runs in by_sme.items():
        by_machine = defaultdict[tuple[str, int], float](float)
        for run in {run.load or run: run for run in runs}.values():  # A load takes its machine once.
            by_machine[run.service, run.machine] += run.days
        value = sum(run.cost * run.chance for run in runs)
        loads.append(
            FirmShare(sme, runs[0].location, len(runs), sum(by_machine.values()), value, max(by_machine.values()))
        )
    return sorted(loads, key=lambda load: -load.days_a_machine)


def _limits_table(plan: CheckedPlan, words: Wording) -> Listing:
    every = sorted((m for order in plan.orders for m in summary.margins(order)), key=lambda m: -m.used)
    rows = [
        (m.order, m.limit, summary.margin_text(m, words), "Binds" if m.tight else f"{percent(1 - m.used, 0)} to spare")
        for m in every[:DETAILED_RUNS]
    ]
    return Listing(tuple(map(Column, ("Order", "Limit", "The plan is", "Room"))), rows)

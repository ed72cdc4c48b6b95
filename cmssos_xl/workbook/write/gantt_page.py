"""A Gantt chart in cells."""

import math
from collections.abc import Callable

from ...model.breakdown import last_arrivals
from ...model.plan import CheckedOrder, CheckedPlan
from ...model.problem import Problem
from ...results.axis import round_step
from ...results.plan_tables import run_names
from ...results.wording import number, short_percent
from .page import HEADER, MUTED, NOTE, PALE, RED, Entry, Page, Style

GANTT = "Plan Gantt"
MOST_CELLS, CELLS_A_LABEL = 80, 5
MOST_DETAILED_RUNS = 300
"""Past this only the runs are drawn: a live Excel takes a call for every bar."""

MAKING = Entry("■", Style(size=8, color="005586", fill="0072B2", align="center"))
MAYBE = Entry("□", Style(size=8, fill="9CCBEA", align="center"))
SHIPPING = Entry("›", Style(size=8, fill="F6D28B", align="center"))
WAITING = Entry("·", Style(size=8, color=MUTED, fill=PALE, align="center"))
DEADLINE = Entry("◆", Style(size=8, color=RED, align="center"))
LEGEND = "■ making   □ making, if this alternative happens   › shipping   · waiting   ◆ deadline"
BLANK = Entry()


def gantt_page(problem: Problem, plan: CheckedPlan) -> Page:
    first = math.floor(min(order.order.release for order in plan.orders))
    last = max(order.worst_delivery for order in plan.orders)
    due = [o.deadline for o in problem.orders if o.deadline is not None and o.deadline - first <= 1.5 * (last - first)]
    span = max(last, *due, first + 1) - first
    step = round_step(span, MOST_CELLS)
    count = CELLS_A_LABEL * math.ceil((span / step + 1e-6) / CELLS_A_LABEL)
    page = Page.titled(GANTT, "Gantt chart", f"One cell is {number(step, 3)} working days.")
    page.rows[2] = [Entry(LEGEND, NOTE)]
    axis = [_axis_label(problem, first + cell * step) if cell % CELLS_A_LABEL == 0 else None for cell in range(count)]
    page.add(
        *(Entry(text, HEADER) for text in ("Order", "Step", "Service")),
        *(Entry(t, HEADER._replace(size=9)) for t in axis),
    )
    detailed = sum(len(order.runs) for order in plan.orders) <= MOST_DETAILED_RUNS
    for order in plan.orders:
        _add_order(page, order, lambda days: (days - first) / step, count, detailed)
    names = [max(len(str(row[column].value)) for row in page.rows[3:]) + 2 for column in range(3)]
    page.widths, page.frozen = [min(40.0, width) for width in names] + [1.3] * count, (4, 3)
    return page


def _axis_label(problem: Problem, days: float) -> str:
    if problem.calendar:
        moment = problem.calendar.to_moment(days)
        return f"{moment.day} {moment:%b}" if abs(days - round(days)) < 1e-9 else f"{moment:%H:%M}"
    return f"day {number(days)}"


def _add_order(page: Page, order: CheckedOrder, position: Callable[[float], float], count: int, detailed: bool) -> None:
    def add_row(step: str, service: str, bars: list[tuple[float, float, Entry]]) -> None:
        cells = [BLANK] * count
        for start, end, entry in bars:
            left = min(count - 1, round(position(start)))
            # A run shows even when it is shorter than a cell.
            right = max(round(position(end)), left + (entry not in (SHIPPING, WAITING)))
            cells[left:right] = [entry] * (min(right, count) - left)
        page.add(Entry(order.name), Entry(step), Entry(service), *cells)

    arrivals = last_arrivals(order)
    for run, name in run_names(order).items():
        last = arrivals[run]
        lead_in = [(last.depart, last.arrive, SHIPPING), (last.arrive, run.start, WAITING)] if detailed else []
        label = name if run.chance == 1 else f"{name}, {short_percent(run.chance)}"
        add_row(label, run.service, [*lead_in, (run.start, run.end, MAKING if run.chance == 1 else MAYBE)])
    bars = [(shipment.depart, shipment.arrive, SHIPPING) for shipment in order.shipments if not shipment.receiver]
    if (deadline := order.order.deadline) is not None and position(deadline) <= count:
        bars.append((deadline, deadline, DEADLINE))
    add_row("To the customer", order.order.destination, bars)

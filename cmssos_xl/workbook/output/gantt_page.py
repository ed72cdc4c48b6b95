"""A Gantt chart in cells: each order's steps, and then each machine."""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import islice

from ...agreement.causes import where_it_was
from ...model.chains import last_arrivals
from ...model.plan import CheckedOrder, CheckedPlan, Run, run_names
from ...model.problem import Problem
from ...results.axis import time_ticks
from ...wording import Wording, number, short_percent
from ...xlsx.page import HEADER, INK, MUTED, NOTE, PALE, RED, SECTION, WHITE, Entry, Page, Style

GANTT = "Plan Gantt"
MOST_CELLS, CELLS_A_LABEL = 110, 7
CELL_DAYS = (1 / 16, 1 / 8, 1 / 4, 1 / 2, 1, 2, 5, 10, 20, 50, 100, 200, 500)
MOST_BREAKS = 500
MOST_DETAILED_RUNS = 400
"""Past this only the orders' runs are drawn."""
ORDER_COLOURS = ("0072B2", "B8500A", "00785A", "9A4D86", "5B5FC7", "7A6A00", "2A7F8E", "8C3B3B")
CELL = Style(size=8, align="center")
SIGNS = {
    "making": "■",
    "done": "✓",
    "under way": "▶",
    "only if this alternative happens": "□",
    "changeover": "◘",
    "buffer": "░",
    "lead days": "≈",
    "shipping": "›",
    "waiting": "·",
    "busy": "×",
    "closed": "-",
    "was booked here": "○",
    "due": "◇",
    "deadline": "◆",
    "today": "|",
}
LOOKS = {
    "changeover": CELL._replace(color=INK),
    "buffer": CELL._replace(color=MUTED),
    "done": CELL._replace(color=INK, fill="C9D1D9"),
    "only if this alternative happens": CELL._replace(fill="CFE5F5"),
    "lead days": CELL._replace(fill="DDEFE3"),
    "shipping": CELL._replace(fill="F6D28B"),
    "waiting": CELL._replace(color=MUTED, fill=PALE),
    "busy": CELL._replace(color=MUTED, fill=PALE),
    "closed": CELL._replace(color=MUTED, fill=PALE),
}
"""Making has its order's colour, and marks are red."""
BLANK = Entry()

Bar = tuple[float, float, str, str]
"""Start, end, kind and order."""


def gantt_page(problem: Problem, plan: CheckedPlan, words: Wording) -> Page:
    """Return the Gantt sheet, with a legend of only the signs that it uses."""
    first = min([*(order.order.release for order in plan.orders), *(run.start for run in plan.runs())])
    last = max(problem.today, *(order.worst_delivery for order in plan.orders))
    first = max(first, problem.today - max(5.0 * problem.calendar_day, (last - problem.today) / 2))
    dates = (day for order in plan.orders for day in (order.order.due, order.order.deadline) if day is not None)
    last = max(last, first + 1, *(day for day in dates if day - first <= 1.5 * (last - first)))
    days = next((days for days in CELL_DAYS if (last - first) / days <= MOST_CELLS), (last - first) / MOST_CELLS)
    ticks = time_ticks(first, last, max(1, int((last - first) / days / CELLS_A_LABEL / 1.5)), problem.calendar)
    count = math.ceil((last - ticks[0][0]) / days) + CELLS_A_LABEL
    clock_days = days / problem.calendar_day
    cell = words.span(days) if problem.calendar_day == 1 else f"{number(24 * clock_days, 1)} h by the clock"
    page = Page.titled(GANTT, "Gantt chart", f"One cell is {cell}.")
    colours = {order.name: ORDER_COLOURS[i % len(ORDER_COLOURS)] for i, order in enumerate(plan.orders)}
    chart = _Chart(problem, page, ticks[0][0], days, count, colours)
    labels = dict[int, str]()
    for day, text in ticks[:-1]:
        if chart.cell(day) - max(labels, default=-99) >= CELLS_A_LABEL - 2:
            labels[chart.cell(day)] = text if problem.calendar else f"day {text}"
    axis = (Entry(labels.get(cell), HEADER._replace(size=9)) for cell in range(count))
    page.add(*(Entry(text, HEADER) for text in ("Order", "Step", "Service")), *axis)
    detailed = sum(len(order.runs) for order in plan.orders) <= MOST_DETAILED_RUNS
    for order in plan.orders:
        chart.add_order(order, detailed)
    names = [max(len(str(row[column].value)) for row in page.rows[3:]) + 2 for column in range(3)]
    if detailed and len(plan.orders) > 1:
        chart.add_machines(plan)
    used = {entry.value for row in page.rows[4:] for entry in row[3:]}
    page.rows[2] = [Entry("   ".join(f"{sign} {kind}" for kind, sign in SIGNS.items() if sign in used), NOTE)]
    page.widths = [min(40.0, max(12.0, width)) for width in names] + [1.3] * count
    page.frozen = (4, 3)
    page.drawing = CELL._replace(color=ORDER_COLOURS[0])
    return page


@dataclass
class _Chart:
    """Draws rows on the page."""

    problem: Problem
    page: Page
    first: float
    days: float
    count: int
    colours: dict[str, str]

    def cell(self, day: float) -> int:
        return round((day - self.first) / self.days)

    def add_order(self, order: CheckedOrder, detailed: bool) -> None:
        arrivals = last_arrivals(order)
        name = order.name
        for run, label in run_names(order).items():
            last = arrivals[run]
            bars = list[Bar]()
            if detailed:
                bars += [(last.arrive, run.start, "waiting", name), (last.depart, last.arrive, "shipping", name)]
            if was := where_it_was(self.problem, order, run):
                bars.append((*was, "was booked here", name))
            if run.chance != 1:
                label = f"{label}, {short_percent(run.chance)}"
            bars += [(run.ready, run.leaves, "buffer", name), (run.end, run.ready, "lead days", name)]
            bars += [(run.prepares, run.start, "changeover", name), _bar(run)]
            bars += self._closed(run.service, run.start, run.end)
            self._add_row((name, label, run.service), bars)
        bars = [(s.depart, s.arrive, "shipping", name) for s in order.shipments if not s.receiver]
        marks = {"due": order.order.due, "deadline": order.order.deadline}
        bars += [(day, day, kind, name) for kind, day in marks.items() if day is not None]
        self._add_row((name, "To the customer", order.order.destination), bars)

    def add_machines(self, plan: CheckedPlan) -> None:
        by_machine = defaultdict(list)
        for run in plan.runs():
            by_machine[run.service, run.machine].append(run)
        self.page.add()
        self.page.add(Entry("By machine", SECTION), Entry("Each order has the colour that it has above.", NOTE))
        for service, machine in sorted(by_machine):
            record = self.problem.services[service]
            busy = [(start, end, "busy", "") for start, end in self.problem.busy(service)]
            label = f"Machine {machine}" if record.machines > 1 else None
            closed = self._closed(service, self.first, self.first + self.count * self.days)
            runs = by_machine[service, machine]
            around = [(run.end, run.free, "buffer", run.order) for run in runs]
            around += [(run.prepares, run.start, "changeover", run.order) for run in runs]
            self._add_row((service, label, record.sme), [*busy, *around, *map(_bar, runs), *closed])

    def _closed(self, service: str, first: float, last: float) -> list[Bar]:
        """Return the breaks that are long enough to hide no run."""
        breaks = islice(self.problem.services[service].hours.breaks(first, last), MOST_BREAKS)
        half = self.days / 2
        return [(start + half, end - half, "closed", "") for start, end in breaks if end - start > self.days]

    def _add_row(self, titles: tuple[str | None, ...], bars: list[Bar]) -> None:
        cells = [BLANK] * self.count
        for start, end, kind, order in bars:
            # A run or mark shows even when it is shorter than a cell.
            least = kind not in ("shipping", "waiting", "lead days", "buffer", "changeover", "busy", "closed")
            left = max(0, self.cell(start))
            right = min(self.count, max(self.cell(end), self.cell(start) + least))
            look = LOOKS.get(kind, CELL._replace(color=RED))
            if kind in ("making", "under way"):
                look = CELL._replace(
                    color=WHITE if kind == "under way" else self.colours[order], fill=self.colours[order]
                )
            cells[left : max(left, right)] = [Entry(SIGNS[kind], look)] * (right - left)
        today = self.cell(self.problem.today)
        if self.problem.today > 0 and 0 <= today < self.count and cells[today] is BLANK:
            cells[today] = Entry(SIGNS["today"], CELL._replace(color=RED))
        self.page.add(*map(Entry, titles), *cells)


def _bar(run: Run) -> Bar:
    kind: str
    if run.started:
        kind = run.state
    elif run.chance == 1:
        kind = "making"
    else:
        kind = "only if this alternative happens"
    return run.start, run.end, kind, run.order

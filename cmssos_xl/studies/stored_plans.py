"""Keeps a front's plans in the workbook, so that a number still means the same plan when it is adopted."""

import json
from collections.abc import Sequence

from ..model.plan import CheckedPlan, OrderPlan, Plan
from ..workbook.cells.grid import Source, as_text
from ..workbook.write.page import Entry, Page, output_sheet

STORE = "Plan trade-off data"
PIECE = 2000
"""Characters a cell; a live Excel refuses much longer text."""


def store_page(plans: Sequence[CheckedPlan]) -> Page:
    page = Page.titled(STORE, "The plans of the trade-off", "Adopt reads this sheet. Leave it as it is.")
    for number, plan in enumerate(plans, 1):
        for order, own in plan.choices.items():
            content = [order, own.services, list(own.starts.items()), list(own.routes.items())]
            # Without spaces, no piece can lose one at its edge.
            text = json.dumps(content, separators=(",", ":")).replace(" ", "\\u0020")
            page.add(Entry(number), *(Entry(f"|{text[at : at + PIECE]}") for at in range(0, len(text), PIECE)))
    page.hidden, page.only_if_present = True, not plans
    return page


def stored_plans(source: Source) -> dict[str, list[str]]:
    """The text of each plan's orders, by the plan's number."""
    name, present = output_sheet(source, STORE)
    found: dict[str, list[str]] = {}
    for cells in source.grid(name).rows.values() if present else ():
        number, *pieces = (cells[column] for column in sorted(cells))
        if pieces:
            found.setdefault(as_text(number), []).append("".join(str(piece)[1:] for piece in pieces))
    return found


def parse_plan(texts: list[str]) -> Plan:
    """Raises ValueError or TypeError for text that store_page did not write."""
    plan = {}
    for order, services, starts, routes in map(json.loads, texts):
        ways = {
            (sender and tuple(sender), receiver and tuple(receiver)): tuple(via) for (sender, receiver), via in routes
        }
        plan[order] = OrderPlan(dict(services), {tuple(run): float(start) for run, start in starts}, ways)
    return plan

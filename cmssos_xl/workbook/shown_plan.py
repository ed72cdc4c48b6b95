"""Reads back the plan that a workbook shows, for Agree and Keep."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any, NamedTuple

from ..agreement.agreeing import family_left, order_paper
from ..model.calendar import RoundTheClock
from ..model.history import RunName, ShipmentName, Trip
from ..model.orders import Order
from ..model.papers import Paper, RunTerms, ShipmentTerms
from ..model.problem import Problem
from ..model.settings import TOLERANCE
from ..text import as_text
from ..xlsx.grid import Source
from ..xlsx.page import output_sheet
from .output.plan_pages import ORDERS, SHIPMENTS, STEPS

ShownRow = dict[str, Any]


class ShownRun(NamedTuple):
    """A row of Plan steps, as far as Keep needs it."""

    order: str
    name: RunName
    service: str
    start: float
    started: bool


def shown_runs(source: Source, problem: Problem | None) -> list[ShownRun]:
    """Return the runs of the plan. Rows that have been spoilt are left out."""
    return [
        ShownRun(
            order=row["Order"],
            name=(row["Step"], int(row["Run"])),
            service=row["Service"],
            start=_time(problem, row, "Start"),
            started=row.get("State") in ("done", "under way"),
        )
        for row in _steps(source)
    ]


def shown_papers(source: Source, problem: Problem) -> dict[str, Paper]:
    """Return the paper of each open order that the plan has."""
    orders = {order.name: order for order in problem.orders}
    totals = {row["Order"]: row for row in _rows(source, ORDERS, ("Order",), ("Cost", "Delivery day"))}
    runs: dict[str, dict[RunName, RunTerms]] = {name: {} for name in orders}
    shipments: dict[str, dict[ShipmentName, ShipmentTerms]] = {name: {} for name in orders}
    steps = _steps(source)
    load_sizes = Counter(row["Load"] for row in steps if "Load" in row)
    for row in steps:
        if row["Order"] in orders and row["Service"] in problem.services:
            run = row["Step"], int(row["Run"])
            runs[row["Order"]][run] = _run_terms(problem, orders[row["Order"]], run, row, load_sizes[row.get("Load")])
    for row in _rows(source, SHIPMENTS, ("Order", "From step", "To step", "Route"), ("Depart day", "Arrive day")):
        if row["Order"] in orders:
            ends = _end(row, "From"), _end(row, "To")
            left = orders[row["Order"]].history.left.get(ends, ())
            shipments[row["Order"]][ends] = _shipment_terms(problem, row, left)
    papers = {}
    for name, order in orders.items():
        if name in totals and (runs[name] or shipments[name]):
            figures = totals[name]["Cost"], _time(problem, totals[name], "Delivery")
            paper = order_paper(problem, order, runs[name], shipments[name], *figures)
            papers[name] = replace(paper, promised=_promised(problem, order, totals[name]))
        elif runs[name]:
            cost = math.fsum(terms.price or 0.0 for terms in runs[name].values())
            papers[name] = replace(order_paper(problem, order, runs[name], shipments[name], cost, 0.0), delivery=None)
    return papers


def _promised(problem: Problem, order: Order, row: ShownRow) -> float | None:
    """Return the promised time. The cell has it rounded, so take the Due or recorded day near it, or its day's end."""
    if not isinstance(row.get("Promised day"), float):
        return None
    shown = _time(problem, row, "Promised")
    known = (order.due, order.history.paper.promised if order.history.paper else None)
    near = (day for day in known if day is not None and abs(day - shown) < problem.minute + TOLERANCE)
    return next(near, problem.day_of(shown, ending=True)[1])


def _steps(source: Source) -> list[ShownRow]:
    return _rows(source, STEPS, ("Order", "Step", "Service"), ("Run", "Start day", "End day", "Cost"))


def _time(problem: Problem | None, row: ShownRow, column: str) -> float:
    """Return a column's time. Where firms keep their own hours, only its date tells the hours of a night apart."""
    calendar = problem and problem.calendar
    if isinstance(calendar, RoundTheClock) and isinstance(moment := row.get(column), datetime):
        return calendar.to_days(moment)
    if calendar:
        return calendar.network.moment(
            row[f"{column} day"], ending=column in ("End", "Ready", "Arrive", "Delivery", "Promised")
        )
    return row[f"{column} day"]


def _run_terms(problem: Problem, order: Order, run: RunName, row: ShownRow, load_size: int) -> RunTerms:
    service = problem.services[row["Service"]]
    fact = order.history.facts.get(run)
    start = _time(problem, row, "Start")
    end = _time(problem, row, "End")
    ready = _time(problem, row, "Ready") if isinstance(row.get("Ready day"), float) else end
    days = problem.days_worked(service.name, start, end)
    terms = problem.terms(order, run, service.name) if run[0] in order.product.steps else None
    is_as_offered = terms and not fact and abs(terms.days - days) < 1e-6
    takes = fact.takes if fact else problem.takes(order, run[0]) if terms else ()
    changeover_cost = row.get("Changeover cost", 0.0)
    return RunTerms(
        service=service.name,
        sme=service.sme,
        place=service.location,
        start=start,
        ready=ready,
        quantity=fact.quantity if fact else order.pieces(run[0]) if terms else order.quantity,
        price=row["Cost"] - changeover_cost,
        days=round(terms.days if terms and is_as_offered else days, 12),
        chance=row["Chance"] if isinstance(row.get("Chance"), float) else 1.0,
        machine=int(row.get("Machine", 1)),
        load_size=load_size,
        changeover_cost=changeover_cost,
        material_cost=fact.material_cost if fact else problem.cost_of(takes),
        takes=takes,
        part=order.product.part_handled(run[0]),
        changeover=row.get("Changeover days", 0.0),
        family=family_left(problem, order, run, service.name),
    )


def _shipment_terms(problem: Problem, row: ShownRow, left: Sequence[Trip]) -> ShipmentTerms:
    route = row["Route"]
    origin, destination = as_text(row.get("Forwarded from", row.get("From", ""))), as_text(row.get("To", ""))
    depart = _time(problem, row, "Depart")
    has_left = left and left[-1][:2] == (origin, destination) and left[-1].depart > depart - problem.minute - TOLERANCE
    earlier = left[: -1 if has_left else None] if "Forwarded from" in row else ()
    cost_before = math.fsum(trip.cost for trip in earlier)
    firsts = [hub for hub in problem.hubs if route.startswith(f"via {hub}")]
    vias = (tuple(dict.fromkeys((first, last))) for first in firsts for last in problem.hubs)
    return ShipmentTerms(
        origin=origin,
        destination=destination,
        via=next((via for via in vias if route == f"via {' and '.join(via)}"), ()),
        depart=depart,
        arrive=_time(problem, row, "Arrive"),
        kg=row["Kg"] if isinstance(row.get("Kg"), float) else None,
        is_forwarded="Forwarded from" in row,
        carrier=route.removeprefix("by ") if route.startswith("by ") else None,
        crosses_town=origin == destination and route != "same place",
        cost=row["Cost"] - cost_before if isinstance(row.get("Cost"), float) else None,
        cost_before=cost_before,
    )


def _end(row: ShownRow, side: str) -> RunName | None:
    number = row.get(f"{side} run")
    return (row[f"{side} step"], int(number)) if isinstance(number, float) else None


def _rows(source: Source, sheet: str, texts: tuple[str, ...], numbers: tuple[str, ...]) -> list[ShownRow]:
    name, present = output_sheet(source, sheet)
    rows = list(source.grid(name).rows.values()) if present else []
    header = next((row for row in rows if {*texts, *numbers} <= set(row.values())), {})
    found = []
    if header:
        for cells in rows:
            row: ShownRow = {
                str(header[c]): float(v) if isinstance(v, int | float) else v for c, v in cells.items() if c in header
            }
            if all(title in row for title in texts) and all(isinstance(row.get(title), float) for title in numbers):
                found.append(row | {title: as_text(row[title]) for title in texts})
    return found

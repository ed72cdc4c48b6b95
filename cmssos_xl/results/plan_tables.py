"""A plan's orders, steps and shipments as tables."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from ..model.breakdown import COST_PARTS, cost_split
from ..model.checker import ready_times
from ..model.plan import CheckedOrder, CheckedPlan, Run, Shipment
from ..model.problem import Problem
from ..workbook.findings import Finding
from .listing import Kind, Listing

Spec = tuple[str, Kind, Callable[[Any], Any]]


def plan_tables(problem: Problem, plan: CheckedPlan) -> dict[str, Listing]:
    return {
        "orders": orders_table(problem, plan.orders),
        "steps": steps_table(problem, plan.orders),
        "shipments": shipments_table(problem, plan.shipments()),
    }


def orders_table(problem: Problem, orders: Sequence[CheckedOrder]) -> Listing:
    splits = {order.name: cost_split([order]) for order in orders}
    return Listing.of(
        orders,
        ("Order", "text", lambda o: o.name),
        ("Product", "text", lambda o: o.order.product.name),
        ("Quantity", "value", lambda o: o.order.quantity),
        ("Cost", "money", lambda o: o.cost),
        ("Budget", "money", lambda o: o.order.budget),
        ("Delivery day", "days", lambda o: o.delivery),
        ("Worst-case day", "days", lambda o: o.worst_delivery),
        ("Deadline day", "days", lambda o: o.order.deadline),
        ("Lead time", "days", lambda o: o.delivery - o.order.release),
        ("Quality", "share", lambda o: o.quality),
        ("Min quality", "share", lambda o: o.order.min_quality),
        *((part, "money", lambda o, i=i: splits[o.name][i]) for i, part in enumerate(COST_PARTS)),
        *_dated(problem, "Delivery", lambda o: o.delivery, ending=True),
        *_dated(problem, "Worst case", lambda o: o.worst_delivery, ending=True),
        *_dated(problem, "Deadline", lambda o: o.order.deadline, ending=True),
        *([_grade(problem)] if problem.grades else []),
    )


def steps_table(problem: Problem, orders: Sequence[CheckedOrder]) -> Listing:
    ready = {run: time for order in orders for run, time in ready_times(order).items()}
    return Listing.of(
        (run for order in orders for run in order.runs),
        ("Order", "text", lambda r: r.order),
        ("Step", "text", lambda r: r.step),
        ("Run", "whole", lambda r: r.number),
        ("Service", "text", lambda r: r.service),
        ("SME", "text", lambda r: problem.services[r.service].sme),
        ("Location", "text", lambda r: r.location),
        ("Start day", "days", lambda r: r.start),
        ("End day", "days", lambda r: r.end),
        ("Days waited", "days", lambda r: max(0.0, r.start - ready[r])),
        ("Cost", "money", lambda r: r.cost),
        ("Chance", "share", lambda r: r.chance),
        ("Pass rate", "share", lambda r: problem.services[r.service].pass_rate),
        *_span(problem, ("Start", "End"), lambda r: (r.start, r.end)),
    )


def shipments_table(problem: Problem, shipments: Iterable[Shipment]) -> Listing:
    return Listing.of(
        shipments,
        ("Order", "text", lambda s: s.order),
        ("From step", "text", lambda s: s.sender.step if s.sender else "(supplier)"),
        ("From run", "whole", lambda s: s.sender and s.sender.number),
        ("To step", "text", lambda s: s.receiver.step if s.receiver else "(customer)"),
        ("To run", "whole", lambda s: s.receiver and s.receiver.number),
        ("From", "text", lambda s: s.origin),
        ("To", "text", lambda s: s.destination),
        ("Route", "text", route_text),
        ("Depart day", "days", lambda s: s.depart),
        ("Arrive day", "days", lambda s: s.arrive),
        ("Kg", "amount", lambda s: s.kg),
        ("Km", "amount", lambda s: s.km),
        ("Cost", "money", lambda s: s.cost),
        ("Chance", "share", lambda s: s.chance),
        *_span(problem, ("Depart", "Arrive"), lambda s: (s.depart, s.arrive)),
    )


def findings_table(findings: Sequence[Finding]) -> Listing:
    return Listing.of(
        findings,
        ("Kind", "text", lambda f: f.severity.capitalize()),
        ("Sheet", "text", lambda f: f.sheet),
        ("Cell", "text", lambda f: f.cell),
        ("What to do", "text", lambda f: f.message),
    )


def dates_first(table: Listing) -> Listing:
    """For readers: each date where its day number stood, and the day numbers last."""
    names = [column.name for column in table.columns]
    dated = {f"{c.name.replace('Worst case', 'Worst-case')} day": c.name for c in table.columns if c.kind == "date"}
    return table.only([dated.get(name, name) for name in names if name not in dated.values()] + list(dated))


def route_text(shipment: Shipment) -> str:
    if shipment.via:
        return f"via {' and '.join(shipment.via)}"
    return "same place" if shipment.origin == shipment.destination else "direct"


def run_names(order: CheckedOrder) -> dict[Run, str]:
    """The step's name, with the pass where there are several."""
    looped = {run.step for run in order.runs if run.number > 1}
    return {run: f"{run.step} (pass {run.number})" if run.step in looped else run.step for run in order.runs}


def _grade(problem: Problem) -> Spec:
    return "Grade", "text", lambda order: problem.grade(order.quality)


def _dated(problem: Problem, name: str, read: Callable[[Any], float | None], *, ending: bool) -> list[Spec]:
    if not (calendar := problem.calendar):
        return []
    return [
        (name, "date", lambda item: None if (day := read(item)) is None else calendar.to_moment(day, ending=ending))
    ]


def _span(problem: Problem, names: tuple[str, str], read: Callable[[Any], tuple[float, float]]) -> list[Spec]:
    if not (calendar := problem.calendar):
        return []
    return [(name, "date", lambda item, i=i: calendar.to_span(*read(item))[i]) for i, name in enumerate(names)]  # type: ignore[misc]

"""A plan's orders, steps and shipments as tables."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any

from ..agreement.agreeing import reference_of
from ..agreement.promised import promised_days
from ..findings import Finding
from ..model.chains import last_arrivals
from ..model.outcome import Outcome, Promise
from ..model.plan import CheckedOrder, Shipment
from ..model.problem import Problem
from .breakdown import COST_PARTS, cost_split
from .listing import Listing, Spec
from .money import earnings

LAST_COLUMNS: tuple[str, ...] = ("Material", "Promised", "Promised day", "Revenue", "Profit", "Told")
LAST_COLUMNS += (
    "Part",
    "Reference",
    "Load",
    "Changeover days",
    "Changeover cost",
    "Buffer days",
    "Material cost",
    "Trip",
)
"""They come after the day numbers, so that a planner's formulas find the other columns where they have always been."""


def plan_tables(problem: Problem, outcome: Outcome) -> dict[str, Listing]:
    """Return the tables of an outcome that has a plan."""
    assert outcome.plan
    return {
        "orders": orders_table(problem, outcome.plan.orders, outcome.promises),
        "steps": steps_table(problem, outcome.plan.orders),
        "shipments": shipments_table(problem, outcome.plan.shipments()),
    }


def orders_table(problem: Problem, orders: Sequence[CheckedOrder], promises: Mapping[str, Promise]) -> Listing:
    """Return a table with a row for each order."""
    splits = {order.name: cost_split([order]) for order in orders}
    spread = promises if any(promise.quantiles for promise in promises.values()) else {}

    def safe(order: CheckedOrder) -> float | None:
        return spread[order.name].safe_delivery if spread else None

    def promised(order: CheckedOrder) -> float | None:
        return told[order.name].day if order.name in told else None

    def earned(order: CheckedOrder, figure: int) -> float | None:
        return money[order.name][figure] if order.name in money else None

    told = promised_days(problem, orders, promises)
    money = earnings(orders)
    table = _listing(
        problem,
        orders,
        ("Order", "text", lambda o: o.name),
        ("Product", "text", lambda o: o.order.product.name),
        ("Quantity", "value", lambda o: o.order.quantity),
        ("Cost", "money", lambda o: o.cost),
        ("Budget", "money", lambda o: o.order.budget),
        ("Delivery day", "days", lambda o: o.delivery),
        ("Worst-case day", "days", lambda o: o.worst_delivery),
        ("Due day", "days", lambda o: o.order.due),
        ("Days late", "days", lambda o: None if o.order.due is None else o.days_late),
        ("On time", "load", lambda o: spread[o.name].on_time if spread else None),
        ("Safe day", "days", safe),
        ("Deadline day", "days", lambda o: o.order.deadline),
        ("Lead time", "days", lambda o: o.lead_time),
        ("Quality", "share", lambda o: o.quality),
        ("Min quality", "share", lambda o: o.order.min_quality),
        *((part, "money", lambda o, i=i: splits[o.name][i]) for i, part in enumerate(COST_PARTS[:-1])),
        *_dated(problem, "Delivery", lambda o: o.delivery, ending=True),
        *_dated(problem, "Worst case", lambda o: o.worst_delivery, ending=True),
        *_dated(problem, "Deadline", lambda o: o.order.deadline, ending=True),
        *_dated(problem, "Due", lambda o: o.order.due, ending=True),
        *_dated(problem, "Safe", safe, ending=True),
        *([_grade(problem)] if problem.grades else []),
        ("Material", "money", lambda o: o.material_cost),
        *_dated(problem, "Promised", promised, ending=True),
        ("Promised day", "days", promised),
        ("Revenue", "money", lambda o: earned(o, 0)),
        ("Profit", "money", lambda o: earned(o, 1)),
        ("Told", "text", lambda o: "not yet" if o.order.history.paper and o.order.history.paper.is_untold else None),
    )
    return table.silenced(
        {
            "Worst-case day": "Delivery day",
            "Worst case": "Delivery",
            "Quality": 1.0,
            **dict.fromkeys(COST_PARTS[1:], 0.0),
        }
    )


def steps_table(problem: Problem, orders: Sequence[CheckedOrder]) -> Listing:
    """Return a table with a row for each run."""
    by_name = {order.name: order.order for order in orders}
    ready = {run: last.arrive for order in orders for run, last in last_arrivals(order).items()}
    table = _listing(
        problem,
        (run for order in orders for run in order.runs),
        ("Order", "text", lambda r: r.order),
        ("Step", "text", lambda r: r.step),
        ("Run", "whole", lambda r: r.number),
        ("Service", "text", lambda r: r.service),
        ("Machine", "whole", lambda r: r.machine),
        ("State", "text", lambda r: r.state),
        ("SME", "text", lambda r: problem.services[r.service].sme),
        ("Location", "text", lambda r: r.location),
        ("Start day", "days", lambda r: r.start),
        ("End day", "days", lambda r: r.end),
        ("Ready day", "days", lambda r: r.ready),
        ("Days waited", "days", lambda r: max(0.0, problem.network.between(ready[r], r.start))),
        ("Cost", "money", lambda r: r.cost),
        ("Chance", "share", lambda r: r.chance),
        ("Pass rate", "share", lambda r: problem.services[r.service].pass_rate),
        *_span(problem, ("Start", "End"), lambda r: (r.start, r.end)),
        *_span(problem, ("", "Ready"), lambda r: (r.start, r.ready))[1:],
        ("Pieces", "value", lambda r: r.quantity),
        ("Part", "text", lambda r: r.part if r.part != by_name[r.order].product.name else None),
        ("Reference", "text", lambda r: reference_of(problem, by_name[r.order], r.name, r.service) or None),
        ("Load", "whole", lambda r: r.load),
        ("Changeover days", "days", lambda r: r.changeover),
        ("Changeover cost", "money", lambda r: r.changeover_cost),
        ("Buffer days", "days", lambda r: r.buffer),
        ("Material cost", "money", lambda r: r.material_cost),
    )
    usual = {"Run": 1, "Machine": 1, "State": "new", "Chance": 1.0, "Days waited": 0.0, "Pass rate": 1.0}
    usual |= dict.fromkeys(("Changeover days", "Changeover cost", "Buffer days", "Material cost"), 0.0)
    return table.silenced(usual | {"Ready day": "End day", "Ready": "End"})


def shipments_table(problem: Problem, shipments: Iterable[Shipment]) -> Listing:
    """Return a table with a row for each shipment.

    One that is forwarded has the route and times of its onward journey.
    """
    table = _listing(
        problem,
        shipments,
        ("Order", "text", lambda s: s.order),
        ("From step", "text", lambda s: s.sender.step if s.sender else "(supplier)"),
        ("From run", "whole", lambda s: s.sender and s.sender.number),
        ("To step", "text", lambda s: s.receiver.step if s.receiver else "(customer)"),
        ("To run", "whole", lambda s: s.receiver and s.receiver.number),
        ("From", "text", lambda s: s.origin),
        ("Forwarded from", "text", lambda s: s.forwarded_from),
        ("To", "text", lambda s: s.destination),
        ("Route", "text", route_text),
        ("Depart day", "days", lambda s: s.depart),
        ("Arrive day", "days", lambda s: s.arrive),
        ("Kg", "amount", lambda s: s.kg),
        ("Km", "amount", lambda s: None if s.carrier and not s.km else s.km),  # A carrier with Days needs none.
        ("Cost", "money", lambda s: s.cost),
        ("Chance", "share", lambda s: s.chance),
        *_span(problem, ("Depart", "Arrive"), lambda s: (s.depart, s.arrive)),
        ("Trip", "whole", lambda s: s.van_trip),
    )
    return table.silenced({"From run": 1, "To run": 1, "Chance": 1.0})


def findings_table(findings: Sequence[Finding]) -> Listing:
    """Return a table with a row for each problem."""
    return Listing.of(
        findings,
        ("Kind", "text", lambda f: f.severity.capitalize()),
        ("Sheet", "text", lambda f: f.sheet),
        ("Cell", "text", lambda f: f.cell),
        ("What to do", "text", lambda f: f.message),
    )


def dated_days(table: Listing) -> dict[str, str]:
    """Return the columns of day numbers that have a column of dates too, each with that column's name."""
    return {f"{c.name.replace('Worst case', 'Worst-case')} day": c.name for c in table.columns if c.kind == "date"}


def dates_first(table: Listing) -> Listing:
    """Return a table for readers: each date stands where its day number stood, and the day numbers come last."""
    names = [column.name for column in table.columns]
    dated = dated_days(table)
    first = [dated.get(name, name) for name in names if name not in (*dated.values(), *LAST_COLUMNS)]
    days = [name for name in dated if name not in LAST_COLUMNS]
    return table.only([*first, *days, *(name for name in LAST_COLUMNS if name in names)])


def route_text(shipment: Shipment) -> str:
    """Return a shipment's route in words, such as "direct" or "via Verona"."""
    if shipment.carrier:
        return f"by {shipment.carrier}"
    if shipment.via:
        return f"via {' and '.join(shipment.via)}"
    if shipment.trips[-1].origin == shipment.destination:
        return "across town" if shipment.trips[-1].crosses_town else "same place"
    return "direct"


def journey_text(shipment: Shipment) -> str:
    """Return the two places and the route, such as Udine to Verona, direct."""
    if not shipment.origin:
        return "Handed on"
    return f"{shipment.origin} to {shipment.destination}, {route_text(shipment)}"


def _listing(problem: Problem, items: Iterable[Any], *specs: Spec) -> Listing:
    """Return the table, with the times in each column such as "Start day" converted to working days."""

    def in_days(read: Callable[[Any], float | None]) -> Callable[[Any], float | None]:
        return lambda item: None if (time := read(item)) is None else problem.network.worked_by(time)

    return Listing.of(
        items, *((name, kind, in_days(read) if name.endswith(" day") else read) for name, kind, read in specs)
    )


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
    span_of = lru_cache(maxsize=1)(lambda item: calendar.to_span(*read(item)))
    return [(name, "date", lambda item, i=i: span_of(item)[i]) for i, name in enumerate(names)]

"""An SME's hand-out: a work order that it can act on. It is given nothing about any other firm."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..model.findings import listed
from ..model.plan import CheckedOrder, CheckedPlan, Run, Shipment
from ..model.problem import Problem
from ..results import plan_tables
from ..results.listing import Listing
from ..results.wording import Wording, short_percent
from .charts.gantt import TimeAxis, kinds_in, service_lanes
from .plan_view import for_page

WORK = ("Order", "Step", "Run", "Service", "Start", "End", "Start day", "End day", "Cost", "Chance")
ARRIVALS = ("Order", "To step", "From", "Route", "Arrive", "Arrive day", "Kg", "Chance")
DEPARTURES = ("Order", "From step", "To", "Route", "Depart", "Depart day", "Kg", "Chance")


class Work(NamedTuple):
    """One run, as its firm sees it."""

    order: str
    step: str
    number: int
    product: str
    quantity: float
    service: str
    start: float
    end: float
    ready: float
    unit_price: float
    total: float
    price_note: str
    comes: list[str]
    goes: str
    change: str
    condition: str


class Cancelled(NamedTuple):
    """A run that was agreed with the firm, and has moved to another."""

    order: str
    step: str
    number: int
    service: str
    start: float | None


def work_orders(problem: Problem, plan: CheckedPlan, words: Wording) -> Iterator[dict[str, Any]]:
    """A template's context for each SME that has work to come, or has lost some."""
    runs, cancelled, arriving, leaving = (defaultdict[str, list[Any]](list) for _ in range(4))
    for order in plan.orders:
        for run in (run for run in order.runs if run.state != "done"):
            runs[problem.services[run.service].sme].append((run, order))
            booking = order.order.history.bookings.get(run.name)
            if booking and (old := problem.services[booking.service].sme) != problem.services[run.service].sme:
                cancelled[old].append(
                    Cancelled(run.order, *run.name, booking.service, booking.start and booking.start[0])
                )
    for shipment in (shipment for shipment in plan.shipments() if shipment.arrive >= problem.today):
        sender, receiver = (problem.services[r.service].sme if r else "" for r in (shipment.sender, shipment.receiver))
        if sender != receiver:
            leaving[sender].append(shipment)
            arriving[receiver].append(shipment)
    table = for_page(plan_tables.steps_table(problem, plan.orders)).only(WORK)
    rows, places = (
        dict(zip(plan.runs(), table.rows, strict=True)),
        {s.sme: s.location for s in problem.services.values()},
    )
    for sme in dict.fromkeys([*runs, *cancelled]):
        pairs = sorted(runs[sme], key=lambda pair: pair[0].start)
        own: list[Run] = [run for run, _ in pairs]
        first, last = (
            min((r.start for r in own), default=problem.today),
            max((r.end for r in own), default=problem.today),
        )
        axis = TimeAxis(first, max([last, *(run.ready for run in own)]), words, problem.today)
        lanes = service_lanes(problem, own, axis, lambda run: [run.order])
        for lane in lanes:
            lane.bars = [bar._replace(run=None) for bar in lane.bars]
        yield {
            "sme": sme,
            "location": places[sme],
            "jobs": len(own),
            "first": first,
            "last": last,
            "value": sum(run.cost * run.chance for run in own),
            "uncertain": any(run.chance < 1 for run in own),
            "axis": axis,
            "lanes": lanes,
            "kinds": kinds_in(lanes),
            "items": [_work(problem, order, run, words) for run, order in pairs],
            "cancelled": cancelled[sme],
            "work": Listing(table.columns, [rows[run] for run in own]),
            "arrivals": _shipments(problem, sorted(arriving[sme], key=lambda s: s.arrive), ARRIVALS),
            "departures": _shipments(problem, sorted(leaving[sme], key=lambda s: s.depart), DEPARTURES),
        }


def _work(problem: Problem, checked: CheckedOrder, run: Run, words: Wording) -> Work:
    order, offer = checked.order, problem.offer(checked.order, run.step, run.service)
    unit_price, note = run.cost / order.quantity, ""
    if offer and abs(offer.price(order.quantity) - run.cost) < 0.005:
        unit_price, note = offer.cost, f"with {words.money(offer.setup_cost)} setup" if offer.setup_cost else ""
        note = "minimum charge" if offer.minimum_charge > offer.list_price(order.quantity) else note
    comes, goes = [], []
    for shipment in checked.shipments:
        if shipment.receiver is run:
            place = shipment.forwarded_from or shipment.origin
            comes.append(f"{words.brief(shipment.arrive)}, {'in ' if place == run.location else 'from '}{place}")
        elif shipment.sender is run:
            goes.append(shipment.destination)
    return Work(
        *(order.name, run.step, run.number, order.product.name, order.quantity, run.service),
        *(run.start, run.end, run.ready, unit_price, run.cost, note),
        comes=list(dict.fromkeys(comes)),
        goes=listed(
            dict.fromkeys(goes),
            "or" if any(s.chance < run.chance for s in checked.shipments if s.sender is run) else "and",
        ),
        change=_change(problem, checked, run, words),
        condition=f"If needed: {short_percent(run.chance)} chance" if run.chance < 1 else "",
    )


def _change(problem: Problem, checked: CheckedOrder, run: Run, words: Wording) -> str:
    booking = checked.order.history.bookings.get(run.name)
    if booking is None:
        return "New" if any(order.history.bookings for order in problem.orders) else ""
    if problem.services[booking.service].sme != problem.services[run.service].sme:
        return "New"
    was = words.brief(booking.start[0]) if booking.start else "any time"
    return {"retimed": f"Retimed from {was}", "moved": f"Moved from {booking.service}, {was}"}.get(run.state, "")


def _shipments(problem: Problem, shipments: list[Shipment], columns: tuple[str, ...]) -> Listing:
    return for_page(plan_tables.shipments_table(problem, shipments)).only(columns)

"""An SME's hand-out: a work order that it can act on. It is given nothing about any other firm."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from ..agreement.agreeing import paper_of, reference_of
from ..agreement.differences import Difference
from ..agreement.waits import Surroundings
from ..findings import listed
from ..model.orders import Order
from ..model.papers import SAME_AMOUNT
from ..model.plan import CheckedOrder, CheckedPlan, Run, Shipment
from ..model.problem import Problem
from ..results import plan_tables
from ..results.axis import weeks_ahead
from ..results.changes import Changes
from ..results.listing import Listing
from ..wording import Wording, counted, pieces_text, short_percent
from .charts.gantt import kinds_in, service_lanes
from .charts.time_axis import TimeAxis
from .plan_view import for_page
from .render import Context

WORK = ("Order", "Step", "Run", "Service", "Start", "End", "Start day", "End day", "Cost", "Chance")
ARRIVALS = ("Order", "To step", "From", "Route", "Arrive", "Arrive day", "Kg", "Chance")
TITLES = {
    **{"quantity": "Quantity", "price": "Price", "destination": "Destination", "retimed": "Retimed", "moved": "Moved"},
    **{"start": "Start", "finish": "Finish", "arrival": "Parts arrive", "dispatch": "Dispatch", "chance": "Chance"},
    **{"note": "Note", "product": "Product"},
}
FOLLOW_THE_START = ("start", "finish", "arrival")
"""These marks are left off a job that is retimed or moved, since its card shows the new times."""
DEPARTURES = ("Order", "From step", "To", "Route", "Depart", "Depart day", "Kg", "Chance")


class Mark(NamedTuple):
    """One thing that has changed."""

    title: str
    was: str
    now: str


class Dispatch(NamedTuple):
    """Parts that the firm holds and must send on, though it has no open job for them."""

    order: str
    destination: str
    leaves: float
    kg: float
    is_new: bool


class Work(NamedTuple):
    """One run, as its firm sees it."""

    order: str
    step: str
    number: int
    product: str
    part: str
    reference: str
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
    marks: list[Mark]
    """All that differs from what the firm was last told."""
    note: str
    is_agreed: bool
    is_under_way: bool
    company: str
    """The other orders in its load."""
    changeover: float
    changeover_cost: float

    @property
    def what(self) -> str:
        return pieces_text(self.quantity, self.part, self.product)


class Cancelled(NamedTuple):
    """A run that was agreed with the firm, and that it is no longer to do."""

    order: str
    step: str
    number: int
    service: str
    start: float | None
    reference: str


def work_orders(problem: Problem, plan: CheckedPlan, changes: Changes, words: Wording) -> Iterator[Context]:
    """Yield a template's context for each SME that has work to come, parts to send on, or has lost work."""
    runs, cancelled, dispatches, arriving, leaving = (defaultdict[str, list[Any]](list) for _ in range(5))
    differences: dict[tuple, list[Difference]] = defaultdict(list)
    papers = {paper.order: paper for paper in problem.agreement.cancelled}
    papers |= {order.name: order.history.paper for order in problem.orders if order.history.paper}
    for difference in (difference for difference in changes.differences if difference.role == "sme"):
        differences[difference.who, difference.order, difference.shipment or difference.run].append(difference)
        if difference.what == "cancelled" and difference.run:
            terms = papers[difference.order].runs[difference.run]
            cancelled[terms.sme].append(
                Cancelled(difference.order, *difference.run, terms.service, terms.start, terms.reference)
            )
    for order in plan.orders:
        for run in (run for run in order.runs if run.state != "done"):
            runs[problem.services[run.service].sme].append((run, order))
        told = paper_of(problem, order).shipments
        for shipment in (shipment for shipment in order.shipments if shipment.arrive >= problem.today):
            sender, receiver = (
                problem.services[r.service].sme if r else "" for r in (shipment.sender, shipment.receiver)
            )
            holder = told[shipment.name].holder
            sender = holder or ("" if shipment.forwarded_from else sender)
            if sender == receiver:
                continue
            arriving[receiver].append(shipment)
            leaving[sender].append(shipment)
            is_done = shipment.sender is not None and shipment.sender.state == "done"
            if sender and not shipment.left and (holder or is_done):
                about = shipment.name if holder else shipment.name[0]
                is_new = any(d.what == "destination" for d in differences[sender, order.name, about])
                if holder or is_new:
                    dispatches[sender].append(
                        Dispatch(order.name, shipment.destination, shipment.depart, shipment.kg, is_new)
                    )
    week_ends = _end_of_week(problem)
    table = for_page(plan_tables.steps_table(problem, plan.orders)).only(WORK)
    rows = dict(zip(plan.runs(), table.rows, strict=True))
    places = {s.sme: s.location for s in problem.services.values()}
    for sme in dict.fromkeys([*runs, *cancelled, *dispatches]):
        pairs = sorted(runs[sme], key=lambda pair: pair[0].start)
        firm_runs: list[Run] = [run for run, _ in pairs]
        first = min((r.start for r in firm_runs), default=problem.today)
        last = max((r.end for r in firm_runs), default=problem.today)
        shown_from = max(first, problem.today - problem.calendar_day)
        axis = TimeAxis(shown_from, max([last, *(run.ready for run in firm_runs)]), words, problem.today)
        lanes = service_lanes(problem, firm_runs, axis, lambda run: run.order)
        for lane in lanes:
            lane.bars = [bar._replace(run=None) for bar in lane.bars]
        yield {
            "sme": sme,
            "week_ends": week_ends,
            "location": places.get(sme, ""),
            "address": problem.party(sme).address,
            "today": problem.today,
            "value": sum(run.cost * run.chance for run in firm_runs),
            "uncertain": any(run.chance < 1 for run in firm_runs),
            "axis": axis,
            "lanes": lanes,
            "kinds": kinds_in(lanes),
            "items": [_work(changes.around, order, run, differences[sme, run.order, run.name]) for run, order in pairs],
            "dispatches": dispatches[sme],
            "cancelled": cancelled[sme],
            "arrivals": _shipments(problem, sorted(arriving[sme], key=lambda s: s.arrive), ARRIVALS),
            "departures": _shipments(problem, sorted(leaving[sme], key=lambda s: s.depart), DEPARTURES),
            # The rest is for a firm's own template.
            "jobs": len(firm_runs),
            "first": first,
            "last": last,
            "work": Listing(table.columns, [rows[run] for run in firm_runs]),
        }


def _end_of_week(problem: Problem) -> float:
    """Return when the week of Today ends."""
    weeks = weeks_ahead(problem, math.inf, 2).values()
    return next(end for start, end in weeks if end > start)


def _unit_price(around: Surroundings, order: Order, run: Run) -> tuple[float, str]:
    """Return the price of a piece, and what else makes up the run's price."""
    words = around.words
    offer = around.problem.offer(order, run.step, run.service)
    average = run.price / run.quantity
    if offer and run.load_size > 1:
        return offer.cost or average, "with its part of the load's price"
    if not offer or abs(offer.price(run.quantity) - run.price) >= SAME_AMOUNT:
        return average, ""
    if offer.minimum_charge > offer.list_price(run.quantity):
        return offer.cost or average, "minimum charge"
    extras = {
        f"{words.money(offer.setup_cost)} setup": offer.setup_cost,
        f"{counted(round(offer.loads(run.quantity)), 'load')} at {words.money(offer.load_cost)}": offer.load_cost,
        f"{words.span(run.days)} at your rate": offer.day_rate,
    }
    note = listed(text for text, amount in extras.items() if amount)
    return (offer.cost, note and f"with {note}") if offer.cost else (average, note)


def _work(around: Surroundings, checked: CheckedOrder, run: Run, differences: list[Difference]) -> Work:
    order, words = checked.order, around.words
    unit_price, note = _unit_price(around, order, run)
    comes = []
    goes = []
    for shipment in checked.shipments:
        if shipment.receiver is run:
            place = shipment.forwarded_from or shipment.origin
            where = ""
            if place:
                where = f", {'in' if place == run.location else 'from'} {place}"
            comes.append(f"{words.brief(shipment.arrive, ending=shipment.ends_a_span)}{where}")
        elif shipment.sender is run:
            goes.append(shipment.trips[0].destination)
    calls_first = sorted(differences, key=lambda difference: not difference.is_call)
    if any(difference.what in ("retimed", "moved") for difference in differences):
        calls_first = [difference for difference in calls_first if difference.what not in FOLLOW_THE_START]
    paper = order.history.paper
    return Work(
        *(order.name, run.step, run.number, order.product.name, run.part),
        *(reference_of(around.problem, order, run.name, run.service), run.quantity, run.service),
        *(run.start, run.end, run.ready, unit_price, run.price),
        price_note=note,
        comes=list(dict.fromkeys(comes)),
        goes=listed(
            dict.fromkeys(filter(None, goes)),
            "or" if any(s.chance < run.chance for s in checked.shipments if s.sender is run) else "and",
        ),
        change=_change(differences),
        marks=[Mark(TITLES[d.what], d.was, d.now) for d in calls_first if d.what in TITLES],
        note=order.note,
        is_agreed=paper is not None
        and not paper.is_untold
        and not any(difference.is_call for difference in differences),
        is_under_way=run.started,
        company=listed(dict.fromkeys(other.order for other in around.companions(run))),
        changeover=run.changeover,
        changeover_cost=run.changeover_cost,
        condition=f"If needed: {short_percent(run.chance)} chance" if run.chance < 1 else "",
    )


def _change(differences: list[Difference]) -> str:
    """Return the job's flag: the foremost of its changes."""
    for difference in differences:
        if difference.what == "new":
            return "New"
        if difference.what in ("retimed", "moved"):
            return f"{difference.what.capitalize()} from {difference.was}"
    return "Changed" if differences else ""


def _shipments(problem: Problem, shipments: list[Shipment], columns: tuple[str, ...]) -> Listing:
    """A firm is told of a shipment's last journey alone, so it comes from where it is forwarded."""
    last_journeys = [replace(shipment, trips=shipment.trips[-1:]) for shipment in shipments]
    return for_page(plan_tables.shipments_table(problem, last_journeys)).only(columns)

"""Reports for one SME or one customer. Their templates are given nothing that the reader may not see."""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from ..model.plan import CheckedOrder, CheckedPlan, Run, Shipment
from ..model.problem import Problem
from ..results import plan_tables
from ..results.listing import Listing
from ..results.wording import Wording, short_percent
from .charts.gantt import Bar, Lane, TimeAxis, service_lanes
from .plan_view import for_page

WORK = ("Order", "Step", "Run", "Service", "Start", "End", "Start day", "End day", "Cost", "Chance")
ARRIVALS = ("Order", "To step", "From", "Route", "Arrive", "Arrive day", "Kg", "Chance")
DEPARTURES = ("Order", "From step", "To", "Route", "Depart", "Depart day", "Kg", "Chance")


class HandOut(NamedTuple):
    file_name: str
    template: str
    context: dict[str, Any]


def sme_hand_outs(problem: Problem, plan: CheckedPlan, words: Wording) -> Iterator[HandOut]:
    runs, arriving, leaving = defaultdict(list), defaultdict(list), defaultdict(list)
    for run in sorted(plan.runs(), key=lambda run: run.start):
        runs[problem.services[run.service].sme].append(run)
    for shipment in plan.shipments():
        sender, receiver = (run and problem.services[run.service].sme for run in (shipment.sender, shipment.receiver))
        if sender != receiver:
            leaving[sender].append(shipment)
            arriving[receiver].append(shipment)
    work = for_page(plan_tables.steps_table(problem, plan.orders)).only(WORK)
    work_rows = dict(zip(plan.runs(), work.rows, strict=True))
    for sme, file_name in file_names("sme", runs).items():
        own: list[Run] = runs[sme]
        axis = TimeAxis(own[0].start, max(run.end for run in own), words)
        lanes = service_lanes(problem, own, axis, lambda run: run.order)
        for lane in lanes:
            lane.bars = [bar._replace(run=None) for bar in lane.bars]
        context = {
            "sme": sme,
            "location": own[0].location,
            "jobs": len(own),
            "first": own[0].start,
            "last": max(run.end for run in own),
            "value": sum(run.cost * run.chance for run in own),
            "uncertain": any(run.chance < 1 for run in own),
            "axis": axis,
            "lanes": lanes,
            "work": Listing(work.columns, [work_rows[run] for run in own]),
            "arrivals": _shipments(problem, sorted(arriving[sme], key=lambda s: s.arrive), ARRIVALS),
            "departures": _shipments(problem, sorted(leaving[sme], key=lambda s: s.depart), DEPARTURES),
        }
        yield HandOut(file_name, "sme.html.j2", context)


def customer_hand_outs(problem: Problem, plan: CheckedPlan, words: Wording) -> Iterator[HandOut]:
    names = file_names("order", (order.name for order in plan.orders))
    for checked in plan.orders:
        order, axis = checked.order, TimeAxis(checked.order.release, checked.worst_delivery, words)
        milestones = _milestones(checked)
        lanes = [Lane(name, note, [axis.bar(kind, start, end, name)]) for name, note, kind, start, end in milestones]
        lanes[-1].bars.append(Bar("delivery", axis.at(checked.delivery), 0))
        context = {
            "order": order.name,
            "product": order.product.name,
            "quantity": order.quantity,
            "destination": order.destination,
            "release": order.release,
            "deadline": order.deadline,
            "delivery": checked.delivery,
            "worst_delivery": checked.worst_delivery,
            "milestones": milestones,
            "axis": axis,
            "lanes": lanes,
        }
        yield HandOut(names[order.name], "customer.html.j2", context)


def file_names(prefix: str, names: Iterable[str]) -> dict[str, str]:
    """Letters, digits and dashes alone, and distinct even where the file system ignores case."""
    slugs = {name: re.sub(r"[\W_]+", "-", name.casefold())[:50].strip("-") for name in names}
    counts = Counter(slugs.values())
    for name, slug in slugs.items():
        if counts[slug] > 1 or not slug:
            slugs[name] = f"{slug}-{hashlib.sha256(name.encode()).hexdigest()[:8]}".lstrip("-")
    return {name: f"{prefix}-{slug}.html" for name, slug in slugs.items()}


class Milestone(NamedTuple):
    name: str
    note: str
    kind: str
    start: float
    end: float


def _milestones(order: CheckedOrder) -> list[Milestone]:
    runs = defaultdict(list)
    for run in order.runs:
        runs[run.step].append(run)
    found = []
    for step, own in runs.items():
        chance, passes = own[0].chance, len(own)
        notes = [f"{passes} passes"] * (passes > 1) + [f"if needed ({short_percent(chance)} chance)"] * (chance < 1)
        found.append(Milestone(step, ", ".join(notes), "run" if chance == 1 else "maybe", own[0].start, own[-1].end))
    leaves = min(shipment.depart for shipment in order.shipments if not shipment.receiver)
    return [*found, Milestone("On its way to you", "", "ship", leaves, order.worst_delivery)]


def _shipments(problem: Problem, shipments: list[Shipment], columns: tuple[str, ...]) -> Listing:
    return for_page(plan_tables.shipments_table(problem, shipments)).only(columns)

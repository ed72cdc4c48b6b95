"""A carrier's hand-out: departure by departure, what to collect where. It is given no price or customer's name."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ..agreement.agreeing import paper_of
from ..model.plan import CheckedPlan, Run
from ..model.problem import Problem
from ..results.changes import Changes
from .render import Context


class Load(NamedTuple):
    """One shipment, as its carrier sees it."""

    order: str
    what: str
    origin: str
    destination: str
    kg: float
    depart: float
    arrive: float
    is_sure: bool


def carrier_pages(problem: Problem, plan: CheckedPlan, changes: Changes) -> Iterator[Context]:
    """Yield a template's context for each carrier that has something to collect, or has lost it."""
    loads = defaultdict[str, list[Load]](list)
    for order in plan.orders:
        told = paper_of(problem, order).shipments
        for shipment in (shipment for shipment in order.shipments if not shipment.left):
            if not shipment.carrier:
                continue
            trip = shipment.trips[-1]
            sender = shipment.sender
            holder = told[shipment.name].holder or _firm(problem, sender, "The supplier")
            what = "Material"
            if sender is not None:
                what = f"Parts after {sender.step}"
            loads[shipment.carrier].append(
                Load(
                    order.name,
                    what if shipment.receiver else order.order.product.name,
                    f"{holder}, {trip.origin}",
                    f"{_firm(problem, shipment.receiver, 'The customer')}, {trip.destination}",
                    *(shipment.kg, trip.depart, trip.arrive, shipment.chance == 1),
                )
            )
    changed = defaultdict(list)
    for difference in sorted(changes.differences, key=lambda difference: difference.when):
        if difference.role == "carrier" and difference.who:
            changed[difference.who].append(difference)
    for carrier in {**loads, **changed}:
        departures = defaultdict(list)
        for load in sorted(loads[carrier], key=lambda load: (load.depart, load.origin)):
            departures[round(load.depart, 6)].append(load)
        yield {"carrier": carrier, "departures": list(departures.values()), "changed": changed[carrier]}


def _firm(problem: Problem, run: Run | None, otherwise: str) -> str:
    if run:
        return problem.services[run.service].sme
    return otherwise

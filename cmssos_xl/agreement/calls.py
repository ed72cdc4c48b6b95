"""Whom to ring: each difference from the record that is a call, with a reason that can be said on the phone."""

from typing import NamedTuple

from ..model.obstacles import Obstacles
from ..model.papers import Paper
from ..model.plan import CheckedPlan
from ..model.problem import Problem
from ..wording import Wording
from .agreeing import paper_of
from .causes import NOTICEABLE, REARRANGED, Causes
from .differences import Comparison, Difference

ANOTHER_WAY = "The order is now made another way"
UNNAMED = {"carrier": "Your carrier", "supplier": "The supplier", "customer": "The customer", "sme": ""}
TITLES = {
    "new": "New work",
    "cancelled": "Cancel",
    "quantity": "New quantity",
    "price": "New price",
    "destination": "New destination",
    "delivery": "New delivery day",
}


class Call(NamedTuple):
    """One thing to tell one party, in the words that sheets and pages show."""

    firm: str
    order: str
    step: str
    what: str
    was: str
    now: str
    why: str
    contact: str
    difference: Difference


def is_agreed(problem: Problem) -> bool:
    """Say whether anything is on record, so that there is something to differ from."""
    pending = any(not paper.is_called_off for paper in problem.agreement.cancelled)
    return pending or any(order.history.paper for order in problem.orders)


def compare(problem: Problem, plan: CheckedPlan, words: Wording) -> tuple[list[Call], list[Difference]]:
    """Return the calls, soonest first, and all differences, those that are only marked too."""
    if not is_agreed(problem):
        return [], []
    comparisons = [
        Comparison(problem, words, order.order.history.paper or _blank(order.name), paper_of(problem, order), order)
        for order in plan.orders
    ]
    for paper in (paper for paper in problem.agreement.cancelled if not paper.is_called_off):
        comparisons.append(Comparison(problem, words, paper, _blank(paper.order), None))
    obstacles = Obstacles(problem, plan.runs())
    contacts = {name: party.contact for name, party in problem.parties.items()}
    calls = []
    differences = []
    for comparison in comparisons:
        causes = None
        if comparison.checked:
            causes = Causes(problem, comparison.checked, obstacles, words)
        for difference in comparison.differences():
            differences.append(difference)
            if difference.is_call:
                contact = ""
                if difference.role == "sme":
                    contact = contacts.get(difference.who or "", "")
                calls.append(_call(comparison, difference, _reason(comparison, causes, difference), contact))
    return sorted(calls, key=lambda call: call.difference.when), differences


def step_text(difference: Difference) -> str:
    """Return the run that a difference is about."""
    if difference.role == "carrier" and difference.shipment:
        receiver = difference.shipment[1]
        return f"To {receiver[0] if receiver else 'the customer'}"
    if difference.run is None:
        return "Delivery"
    step, number = difference.run
    if number > 1:
        return f"{step} (run {number})"
    return step


def _blank(order: str) -> Paper:
    return Paper(order, {}, {}, 0.0)


def _call(comparison: Comparison, difference: Difference, why: str, contact: str) -> Call:
    what = TITLES.get(difference.what, difference.what.capitalize())
    if difference.role == "sme" and difference.what == "retimed" and difference.run:
        what = f"Retimed on {comparison.new.runs[difference.run].service}"
    if difference.shipment and difference.what in ("new", "destination"):
        is_forwarded = comparison.new.shipments[difference.shipment].is_forwarded
        what = "New shipment"
        if is_forwarded:
            what = "Forward"
    firm = difference.who or UNNAMED[difference.role]
    return Call(
        firm, difference.order, step_text(difference), what, difference.was, difference.now, why, contact, difference
    )


def _reason(comparison: Comparison, causes: Causes | None, difference: Difference) -> str:
    old = comparison.old
    new = comparison.new
    problem = comparison.problem
    if causes is None:
        is_split = any(order.part_of == old.order for order in problem.orders)
        if is_split:
            return "The order now goes in lots"
        return "The order is cancelled"
    order = causes.order.order
    if order.history.paper is None:
        if not order.part_of:
            return "It is a new order"
        return f"It is a separate lot of {order.part_of}"
    if difference.role == "customer":
        return causes.of_new_delivery(old.delivery or 0.0)
    if difference.role != "sme" or difference.what == "destination":
        return _reason_for_shipment(comparison, difference)
    assert difference.run
    if difference.run not in new.runs:
        is_alternative = difference.run[0] in order.product.steps or _is_made_another_way(comparison)
        if not is_alternative:
            return "The order no longer needs this step"
        return ANOTHER_WAY
    if difference.run not in old.runs:
        if not _is_made_another_way(comparison):
            return "The order now needs this step"
        return ANOTHER_WAY
    if difference.what == "new":
        return "We would like to move this work to you"
    if difference.what == "quantity":
        is_split = any(other.part_of == order.name for other in problem.orders)
        if is_split:
            return "Part of the order now goes as a lot of its own"
        return "The order's quantity has changed"
    if difference.what == "price":
        return "That is the price in your offer as we now have it"
    run = next(run for run in causes.order.runs if run.name == difference.run)
    if run.started:
        return "The work was started elsewhere"
    if difference.was.startswith("due out"):
        was_start = old.runs[difference.run].start
        if was_start is not None and abs(run.start - was_start) > NOTICEABLE:
            return f"It now starts {'sooner' if run.start < was_start else 'later'}, on {causes.words.brief(run.start)}"
        return "With its working hours and times as they now stand, it ends then"
    return causes.of_change(run)


def _is_made_another_way(comparison: Comparison) -> bool:
    """Say whether the plan has given up a member of an `either` that was agreed."""
    order = None
    if comparison.checked:
        order = comparison.checked.order
    if order is None or not order.product.decided or order.product.design is None:
        return False
    designed = {step.name for step in order.product.design.steps()}
    return any(step in designed - order.product.steps.keys() for step, _ in comparison.old.runs)


def _reason_for_shipment(comparison: Comparison, difference: Difference) -> str:
    old = comparison.old
    new = comparison.new
    name = difference.shipment
    if name is None:
        side = 1 if difference.role == "supplier" else 0
        names = [name for name in new.shipments if name[side] == difference.run]
        changed = (
            n for n in names if n not in old.shipments or old.shipments[n].destination != new.shipments[n].destination
        )
        name = next(changed, names[0] if names else None)
    if name is None or name not in new.shipments or name not in old.shipments:
        if not _is_made_another_way(comparison):
            return "The order's steps have changed"
        return ANOTHER_WAY
    was = old.shipments[name]
    now = new.shipments[name]
    if now.is_forwarded:
        return f"The parts had already left for {now.origin}, and are now needed in {now.destination}"
    if was.destination != now.destination:
        if name[1] is None:
            return f"The customer wants them in {now.destination}"
        return f"{name[1][0]} is now done in {now.destination}"
    if was.origin != now.origin:
        return f"The parts now come from {now.origin}"
    if difference.what == "retimed" and now.depart is not None and was.depart is not None:
        return f"The parts are ready to leave {'later' if now.depart > was.depart else 'sooner'}"
    if was.carrier != now.carrier:
        return f"The parts now go {'with another carrier' if now.carrier else 'by direct truck'}, to suit our new dates"
    return REARRANGED

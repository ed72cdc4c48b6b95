"""Whom to ring: each difference from the record that is a call, with a reason that can be said on the phone."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..model import freight
from ..model.materials import Material
from ..model.orders import Order
from ..model.papers import Paper
from ..model.plan import CheckedPlan
from ..model.problem import Problem
from ..model.settings import TOLERANCE
from ..wording import Wording
from .agreeing import paper_of
from .buying import ToBuy
from .causes import REARRANGED, Causes
from .differences import NOTHING, Comparison, Difference
from .promised import Promised
from .waits import NOTICEABLE, Surroundings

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
    is_soon: bool = True
    """Whether the party must be rung now. Otherwise it is enough that its paper shows the change."""


def is_agreed(problem: Problem) -> bool:
    """Say whether anything is on record, so that there is something to differ from."""
    pending = any(not paper.is_called_off for paper in problem.agreement.cancelled)
    return pending or any(order.history.paper for order in problem.orders)


def compare(
    around: Surroundings, plan: CheckedPlan, promised: Mapping[str, Promised], buying: Sequence[ToBuy]
) -> tuple[list[Call], list[Difference]]:
    """Return the calls, soonest first, and all differences, those that are only marked too."""
    problem, words = around.problem, around.words
    calls = [_purchase(problem, line, words) for line in buying if line.is_due]
    calls = [call for call in calls if problem.party(call.difference.who).is_rung]
    if not is_agreed(problem):
        return calls, []
    comparisons = [
        Comparison(problem, words, _as_told(order.order), paper_of(problem, order), order, promised.get(order.name))
        for order in plan.orders
    ]
    for paper in (paper for paper in problem.agreement.cancelled if not (paper.is_called_off or paper.is_untold)):
        comparisons.append(Comparison(problem, words, paper, _blank(paper.order), None))
    differences = []
    for comparison in comparisons:
        causes = Causes(around, comparison.checked) if comparison.checked else None
        for difference in comparison.differences():
            differences.append(difference)
            if difference.is_call:
                why = _reason(comparison, causes, difference)
                call = _call(problem, difference, _title(comparison, difference), why)
                if difference.role == "customer" and comparison.checked:
                    call = call._replace(contact=comparison.checked.order.contact)
                calls.append(call)
    return sorted(calls, key=lambda call: call.difference.when), differences


def supplier_of(material: Material) -> str:
    """Return who is rung for a material."""
    return material.supplier or f"The supplier of {material.name}"


def step_text(difference: Difference) -> str:
    """Return the run that a difference is about."""
    if difference.role == "carrier" and difference.shipment:
        receiver = difference.shipment[1]
        return f"To {receiver[0] if receiver else 'the customer'}"
    if difference.run is None:
        return "Delivery"
    step, number = difference.run
    return f"{step} (run {number})" if number > 1 else step


def _blank(order: str) -> Paper:
    return Paper(order, {}, {}, 0.0)


def _as_told(order: Order) -> Paper:
    """Return the paper that the parties know. It is blank after Accept, which books the work but tells nobody."""
    paper = order.history.paper
    return _blank(order.name) if paper is None or paper.is_untold else paper


def _call(problem: Problem, difference: Difference, what: str, why: str) -> Call:
    ahead = problem.settings.ring_ahead
    is_soon = ahead is None or difference.what in ("new", "cancelled") or difference.role == "customer"
    if ahead is not None and not is_soon:
        is_soon = problem.network.between(problem.today, difference.when) <= ahead + TOLERANCE
    firm = difference.who or UNNAMED[difference.role]
    if difference.role in ("customer", "supplier") and not difference.who:
        firm = f"{firm} of {difference.order}"
    about = difference.order, step_text(difference), what, difference.was, difference.now, why
    return Call(firm, *about, problem.party(difference.who).contact, difference, is_soon)


def _purchase(problem: Problem, line: ToBuy, words: Wording) -> Call:
    material = line.material
    now = f"{words.amount(line.quantity, material.unit)} of {material.name}, for delivery by {words.brief(line.needed)}"
    difference = Difference(
        "supplier", material.supplier or None, "new", line.orders[0], None, NOTHING, now, line.order_by
    )
    call = _call(problem, difference, "New purchase", "Our stock does not cover the work that is planned")
    return call._replace(step=material.name, firm=supplier_of(material))


def _title(comparison: Comparison, difference: Difference) -> str:
    if difference.role == "sme" and difference.what == "retimed" and difference.run:
        return f"Retimed on {comparison.new.runs[difference.run].service}"
    if difference.shipment and difference.what in ("new", "destination"):
        return "Forward" if comparison.new.shipments[difference.shipment].is_forwarded else "New shipment"
    return TITLES.get(difference.what, difference.what.capitalize())


def _reason(comparison: Comparison, causes: Causes | None, difference: Difference) -> str:
    old = comparison.old
    new = comparison.new
    problem = comparison.problem
    if causes is None:
        is_split = any(order.part_of == old.order for order in problem.orders)
        return "The order now goes in lots" if is_split else "The order is cancelled"
    order = causes.order.order
    if order.history.paper is None or (order.history.paper.is_untold and difference.role != "customer"):
        if order.only:
            return f"{order.only} must be made again"
        if not order.part_of:
            return "It is a new order"
        return f"It is a separate lot of {order.part_of}"
    if difference.role == "customer":
        return causes.of_new_delivery()
    if difference.role != "sme" or difference.what == "destination":
        return _reason_for_shipment(comparison, difference)
    assert difference.run
    if difference.run not in new.runs:
        is_alternative = difference.run[0] in order.product.steps or _is_made_another_way(comparison)
        return ANOTHER_WAY if is_alternative else "The order no longer needs this step"
    if difference.run not in old.runs:
        return ANOTHER_WAY if _is_made_another_way(comparison) else "The order now needs this step"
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
            way = "sooner" if run.start < was_start else "later"
            return f"It now starts {way}, on {causes.around.words.brief(run.start)}"
        return "With its working hours and times as they now stand, it ends then"
    return causes.of_change(run)


def _is_made_another_way(comparison: Comparison) -> bool:
    """Say whether the plan has given up a member of an `either` that was agreed."""
    order = comparison.checked.order if comparison.checked else None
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
        return ANOTHER_WAY if _is_made_another_way(comparison) else "The order's steps have changed"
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
    if freight.is_free(comparison.problem, now):
        return "The parts no longer need to be shipped"
    if was.carrier != now.carrier:
        return f"The parts now go {'with another carrier' if now.carrier else 'by direct truck'}, to suit our new dates"
    return REARRANGED

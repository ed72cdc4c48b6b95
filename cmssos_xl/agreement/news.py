"""What has happened since the plan was agreed: the events behind a morning's changes."""

from collections.abc import Iterator
from dataclasses import replace

from ..findings import listed
from ..model.checker import first_allowed_start
from ..model.plan import CheckedOrder, CheckedPlan, run_names
from ..model.problem import Problem
from ..model.settings import TOLERANCE
from ..wording import Wording
from .agreeing import paper_of
from .waits import NOTICEABLE, Surroundings

MOST_NAMES = 6


def news(around: Surroundings, plan: CheckedPlan) -> list[str]:
    """Return a sentence for each event."""
    problem, words = around.problem, around.words
    agreed = [order for order in plan.orders if order.order.history.paper]
    split = {order.part_of for order in problem.orders}
    gone = [paper.order for paper in problem.agreement.cancelled if not paper.is_called_off]
    named = {
        "New": [order.name for order in problem.orders if not order.history.paper or order.history.paper.is_untold],
        "Cancelled": [name for name in gone if name not in split],
        "Changed": [order.name for order in agreed if is_ordered_otherwise(problem, order)],
        "Not started as booked": [name for order in agreed for name in _not_started(problem, order)],
    }
    found = [f"{title}: {listed(names, most=MOST_NAMES)}." for title, names in named.items() if names]
    found += dict.fromkeys(sentence for order in agreed for sentence in _hindrances(around, order))
    found += _late_purchases(problem, words)
    return found + [sentence for order in agreed for sentence in _slips(order, words)]


def is_ordered_otherwise(problem: Problem, checked: CheckedOrder) -> bool:
    """Say whether what is ordered has changed, and not only how it is made."""
    old = checked.order.history.paper
    new = paper_of(problem, checked)
    order = checked.order
    assert old
    if old.product not in (None, new.product) or old.quantity not in (None, new.quantity):
        return True
    # Where an `either` is decided, other steps are the planning's doing.
    if order.history.dropped or (not order.product.decided and new.runs.keys() - old.runs.keys()):
        return True
    origins = {terms.origin for (sender, _), terms in old.shipments.items() if not (sender or terms.is_forwarded)}
    destinations = {terms.destination for (_, receiver), terms in old.shipments.items() if not receiver}
    return any(
        place and places - {place} for place, places in ((order.origin, origins), (order.destination, destinations))
    )


def _not_started(problem: Problem, order: CheckedOrder) -> Iterator[str]:
    for run, name in run_names(order).items():
        booking = order.order.history.bookings.get(run.name)
        if not run.started and booking and booking.start and booking.start[1] < problem.today - TOLERANCE:
            yield f"{name} of {order.name}"


def _hindrances(around: Surroundings, order: CheckedOrder) -> Iterator[str]:
    """Yield the rules, firms' words and busy periods that stand in the way of booked runs."""
    problem, words = around.problem, around.words
    paper = order.order.history.paper
    assert paper
    for run in (run for run in order.runs if not run.started):
        booking = order.order.history.bookings.get(run.name)
        if not booking or not booking.start or booking.service not in problem.services:
            continue
        agreed = paper.runs.get(run.name)
        allowed = first_allowed_start(problem, order.order, replace(run, service=booking.service))
        if agreed and agreed.start is not None and allowed > max(agreed.start, problem.today) + NOTICEABLE:
            yield f"{run.step} of {order.name} cannot start before {words.day(allowed, ending=False)}."
        end = problem.services[booking.service].hours.after(booking.start[0], booking.days or run.days)
        if run.state != "kept":
            for service in problem.held_by(order.order, run.step, booking.service):
                for first, last, *_ in (*problem.busy(service), *problem.absences(service)):
                    if first < end - TOLERANCE and last > max(booking.agreed_start, problem.today) + TOLERANCE:
                        yield f"{around.downtime(service, (first, last))}."


def _late_purchases(problem: Problem, words: Wording) -> Iterator[str]:
    for material in problem.materials.values():
        for purchase in material.purchases:
            if purchase.has_slipped and purchase.arrives > problem.today:
                day = words.day(purchase.arrives, ending=False)
                yield f"{material.name} ({purchase.reference}) now arrives on {day}."


def _slips(order: CheckedOrder, words: Wording) -> Iterator[str]:
    """Yield the started runs whose parts are ready at another time than was agreed."""
    paper = order.order.history.paper
    assert paper
    for run, name in run_names(order).items():
        agreed = paper.runs[run.name].ready if run.started and run.name in paper.runs else None
        if agreed is not None and abs(days := words.between(agreed, run.ready)) > NOTICEABLE:
            verb = "finished" if run.state == "done" else "will finish"
            yield f"{name} of {order.name} {verb} {words.span(abs(days))} {'late' if days > 0 else 'early'}."

"""Finds what is wrong or doubtful between an order and what was agreed for it."""

from collections.abc import Iterator

from ..model.history import Doubt, Fact, Period
from ..model.orders import Order
from ..model.outline import outline
from ..model.problem import Problem
from ..model.settings import TOLERANCE
from . import lots
from .agreeing import still_assumed
from .past import run_label

IF_ONLY_ASSUMED = "Type what really happened here, or clear its Started and Finished."


def doubts_about(problem: Problem) -> Iterator[Doubt]:
    """Yield the doubts about all orders. Their histories must be filled in."""
    for order in problem.orders:
        yield from _unstarted_runs(problem, order)
        yield from _assumed_while_busy(problem, order)
        for run, booking in order.history.dropped.items():
            message = f"{run_label(order, run)} is not among the steps that it has now, so it is cancelled."
            yield Doubt("warning", booking.row, "Step", message)
        if pair := order.steps_out_of_order():
            message = f"{order.name} was agreed with {pair[0]} before {pair[1]}, but the steps' order has changed."
            advice = "If Structure was sorted by mistake, put its rows back: their order is that of the work."
            yield Doubt("warning", 0, "Product", f"{message} {advice}", order.name)
    for family in lots.families(problem.orders):
        yield from _lots(problem, family)


def _unstarted_runs(problem: Problem, order: Order) -> Iterator[Doubt]:
    for run, booking in order.history.bookings.items():
        if run in order.history.facts or not order.quantity:
            continue
        label = run_label(order, run)
        service = booking.service
        if not problem.offer(order, run[0], service):
            yield Doubt("warning", booking.row, "Service", f"{service} has no offer for {label} now, so it is moved.")
        elif rule := next((rule for rule in problem.rules_for(order, run[0]) if rule.bars(service)), None):
            message = f"Row {rule.row} of Rules does not let {service} do {label}, so it is moved."
            yield Doubt("warning", booking.row, "Service", message)
        if booking.start and booking.start[1] < problem.today - TOLERANCE:
            advice = "If it went as booked, use Catch up; or type its Started."
            branches = outline(order.product.top, order.history.outcomes).runs.get(run, ())
            if choice := next((branch[:2] for branch in branches if branch.probability not in (None, 1.0)), None):
                advice = f"Which alternative happened in {run_label(order, choice)}? Type a Started for it."
            message = f"{label} was to start before Today, and is not reported, so it counts as not started. {advice}"
            yield Doubt("warning", booking.row, "Started", message)


def _assumed_while_busy(problem: Problem, order: Order) -> Iterator[Doubt]:
    """Warn where a row of Busy contradicts a Started or Finished that Catch up only assumed."""
    for run, fact in order.history.facts.items():
        assumed = still_assumed(order, run)
        for service in problem.held_by(order, run[0], fact.service) if assumed else ():
            for period in (*problem.busy(service), *_overbooked(problem, service, fact)):
                is_from_the_start = period[0] <= fact.start + TOLERANCE and "Started" in assumed
                column = "Started" if is_from_the_start or "Finished" not in assumed else "Finished"
                until = fact.end if fact.done else problem.today
                if min(until, period[1]) - max(fact.start, period[0]) > problem.minute + TOLERANCE:
                    cell = problem.services[service].busy_cells.get(period, "Busy")
                    what = f"Catch up only assumed that {run_label(order, run)} went as booked, but {service} was busy"
                    row = order.history.bookings[run].row
                    yield Doubt("warning", row, column, f"{what} then ({cell}). {IF_ONLY_ASSUMED}")


def _overbooked(problem: Problem, service: str, fact: Fact) -> Iterator[Period]:
    """Yield the rows of Busy that leave a service fewer machines than this run and others held at once."""
    slack = problem.minute + TOLERANCE
    absences = problem.absences(service)
    for absence in (absence for absence in absences if absence.start < fact.end and fact.start < absence.end):
        spans = {
            other.load or (order.name, run): (max(other.start, fact.start, absence.start) + slack, other.end)
            for order in problem.orders
            for run, other in order.history.facts.items()
            if service in problem.held_by(order, run[0], other.service)
        }
        for moment in (start for start, _ in spans.values() if start < min(fact.end, absence.end, problem.today)):
            away = sum(other.machines for other in absences if other.start <= moment < other.end)
            if away + sum(start <= moment < end for start, end in spans.values()) > problem.services[service].machines:
                yield absence[:2]
                break


def _lots(problem: Problem, family: list[Order]) -> Iterator[Doubt]:
    whole = family[0]
    for lot in family[1:]:
        if lot.after_step and (lot.after_step, 1) not in whole.history.facts:
            advice = "Type its Started in Bookings, or clear this, and the lot is made from the start."
            yield Doubt(
                "error", 0, "After step", f"{lot.after_step} of {whole.name} has not started. {advice}", lot.name
            )
    for members in (family, *([lot] for lot in family[1:])):
        if found := lots.shortfall(members):
            (step, _), started, needed = found
            order = members[0]
            missing = f"{needed - started:g}"
            remedy = f"add a row to Orders with Quantity {missing} and Part of {order.part_of or order.name}"
            if order.part_of:
                remedy = f"put its Quantity back to {started:g}, and add a row to Orders for the other {missing}"
            message = f"{order.name} needs {needed:g} now, but {step} was started with {started:g}: {missing} too few."
            yield Doubt("warning", 0, "Quantity", f"{message} To make them, {remedy}.", order.name)

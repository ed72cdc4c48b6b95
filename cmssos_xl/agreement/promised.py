"""The one day that a customer is promised, and when it moves."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..model.calendar import is_after, same_time
from ..model.outcome import Promise
from ..model.papers import Paper
from ..model.plan import CheckedOrder
from ..model.problem import Problem


class Promised(NamedTuple):
    day: float
    moved_from: float | None = None
    """The day on record, if that was another. The customer is then rung."""
    is_sure: bool = True
    """Whether the chance of keeping it reaches the Confidence."""


def promised_days(
    problem: Problem, orders: Sequence[CheckedOrder], promises: Mapping[str, Promise]
) -> dict[str, Promised]:
    """Return the day of each order that goes to a customer. It waits for its last step where that is made again."""
    remakes = [lot for lot in orders if lot.order.only and not lot.order.end_firms[1]]
    found = {}
    for checked in (checked for checked in orders if checked.order.goes_to_the_customer):
        parts = [checked, *(lot for lot in remakes if lot.order.part_of == checked.name)]
        last = max(parts, key=lambda part: part.held_delivery)
        whole = checked if last is checked else replace(last, order=checked.order)
        found[checked.name] = _promised_day(problem, whole, promises.get(last.name))
    return found


def _promised_day(problem: Problem, checked: CheckedOrder, promise: Promise | None) -> Promised:
    """Return the day on record, for as long as the Due is not retyped and the planned delivery does not pass it."""
    order = checked.order
    safe = max(checked.held_delivery, promise.safe_delivery if promise else checked.worst_delivery)
    day = order.due if order.due is not None and not checked.is_late else problem.day_of(safe, ending=True)[1]
    told, holds = _told(problem, checked, day)
    has_arrived = order.delivered is not None or (
        all(shipment.left for shipment in checked.shipments) and not is_after(checked.worst_delivery, problem.today)
    )
    if told is not None and (holds or has_arrived):
        day = told
    has_moved = told is not None and problem.day_of(told, ending=True) != problem.day_of(day, ending=True)
    return Promised(day, told if has_moved else None, not is_after(safe, day))


def is_due_retyped(problem: Problem, paper: Paper) -> bool:
    """Say whether Orders has another Due than was agreed. A Deadline that only counts as the Due is none."""
    return not same_time(paper.due, problem.dues.get(paper.order))


def _told(problem: Problem, checked: CheckedOrder, now: float) -> tuple[float | None, bool]:
    """Return the day that the customer has been told, and whether it holds."""
    paper = checked.order.history.paper
    due = checked.order.due
    if paper is None or (paper.promised is None and paper.delivery is None):
        return None, False
    if paper.promised is not None:
        return paper.promised, not (is_due_retyped(problem, paper) or is_after(checked.held_delivery, paper.promised))
    # Bookings that were typed, and never agreed, have no promised day. It is inferred from their delivery.
    assert paper.delivery is not None
    if due is not None and not is_after(paper.delivery, due):
        return due, not checked.is_late
    agreed = problem.day_of(paper.delivery, ending=True)[1]
    return (agreed, False) if is_after(checked.delivery, agreed) else (now, True)

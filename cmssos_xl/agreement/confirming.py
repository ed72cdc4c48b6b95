"""The work that a planner should ask a firm about: it is only assumed to be back, or is about to be."""

from typing import NamedTuple

from ..model.plan import CheckedOrder, CheckedPlan, Run
from ..model.problem import Problem
from ..model.settings import TOLERANCE
from ..wording import Wording
from .agreeing import still_assumed


class ToConfirm(NamedTuple):
    run: Run
    firm: str
    row: int
    """Its row in Bookings."""
    is_assumed: bool

    def text(self, words: Wording) -> str:
        state = "only assumed to be back" if self.is_assumed else "due back"
        return f"{state} from {self.firm} on {words.brief(self.run.ready, ending=True)}"


def to_confirm(problem: Problem, plan: CheckedPlan) -> list[ToConfirm]:
    """Return the runs to ask about, the longest overdue first. Firms that are not rung are left out."""
    soon = problem.working_day_ahead(1)[1] + TOLERANCE
    found = []
    for order in plan.orders:
        if order.order.delivered is not None:
            continue
        is_told = not (order.order.history.paper and order.order.history.paper.is_untold)
        known_back = _known_to_be_back(order)
        for run in order.runs:
            booking = order.order.history.bookings.get(run.name)
            firm = problem.services[run.service].sme
            if booking and booking.service == run.service and problem.party(firm).is_rung and run not in known_back:
                is_assumed = "Finished" in still_assumed(order.order, run.name)
                if is_assumed or (is_told and run.state != "done" and run.ready <= soon):
                    found.append(ToConfirm(run, firm, booking.row, is_assumed))
    return sorted(found, key=lambda item: item.run.ready)


def is_reported(order: CheckedOrder, run: Run, column: str) -> bool:
    """Say whether the planner has typed a run's Started or Finished."""
    booking = order.order.history.bookings.get(run.name)
    typed = booking and (booking.started if column == "Started" else booking.finished)
    return typed is not None and column not in still_assumed(order.order, run.name)


def _known_to_be_back(order: CheckedOrder) -> set[Run]:
    """Return the runs whose parts have reached one that the planner has reported."""
    found: set[Run] = set()
    for shipment in reversed(order.shipments):
        sender, receiver = shipment.sender, shipment.receiver
        if not (sender and receiver and receiver.started):
            continue
        if receiver in found or is_reported(order, receiver, "Started") or is_reported(order, receiver, "Finished"):
            found.add(sender)
    return found

"""Why a booking or a promised day has changed, in words for the party that is told."""

from dataclasses import dataclass, replace
from functools import cached_property

from ..model.chains import last_arrivals
from ..model.checker import first_allowed_start
from ..model.history import Period
from ..model.plan import CheckedOrder, Run, Shipment
from ..model.problem import Problem
from ..model.settings import TOLERANCE
from .past import run_label
from .promised import is_due_retyped
from .waits import NOTICEABLE, Surroundings

REARRANGED = "We have had to rearrange the work across our orders"


@dataclass
class Causes:
    """The reasons for the changes to one order."""

    around: Surroundings
    order: CheckedOrder

    @cached_property
    def last(self) -> dict[Run, Shipment]:
        return last_arrivals(self.order)

    def of_change(self, run: Run) -> str:
        """Say why a run is not as booked, in words for the firm that had it."""
        problem = self.around.problem
        order = self.order.order
        words = self.around.words
        booking = order.history.bookings.get(run.name)
        if booking is None or run.state == "kept":
            return REARRANGED
        terms = problem.terms(order, run.name, booking.service)
        if terms is None:
            return f"We have no offer from {booking.service} for it now"
        if any(rule.bars(booking.service) for rule in problem.rules_for(order, run.step)):
            return f"We have decided not to have it done on {booking.service}"
        if run.state == "moved" and booking.word and booking.word.service == booking.service:
            return "The start that you have named does not fit our plan"
        if booking.is_closed:
            return "Its booked start now lies outside working time"
        earliest, latest = booking.start or (run.start, run.start)
        start = max(earliest, problem.today)
        end = problem.services[booking.service].hours.after(start, terms.days)
        needs = problem.held_by(order, run.step, booking.service)[1:]
        as_booked = replace(run, service=booking.service, start=start, days=terms.days, needs=needs)
        for period in sorted(problem.busy(booking.service)):
            if period[0] < end - TOLERANCE and period[1] > max(latest, problem.today) + TOLERANCE:
                return self.around.downtime(booking.service, period)
        last = self.last[run]
        # Parts that are only waiting for Today to leave are not what has kept it from starting.
        is_awaited = last.left or (last.sender.leaves if last.sender else order.release) > latest + TOLERANCE
        there = last.depart if run.state == "moved" else last.arrive
        if there > latest + TOLERANCE and (is_awaited or latest >= problem.today - TOLERANCE):
            sender = last.sender and run_label(order, last.sender.name).removesuffix(f" of {order.name}")
            # Where the work has moved, the parts arrive at another firm.
            if run.state == "moved":
                what = f"The parts from {sender} can leave" if sender else "Its material can leave"
            else:
                what = f"The parts from {sender} arrive" if sender else "Its material arrives"
            return f"{what} only on {words.brief(there)}"
        if (allowed := first_allowed_start(problem, order, run)) > max(latest, problem.today) + TOLERANCE:
            return f"It cannot start before {words.brief(allowed).removesuffix(', 00:00')}"
        if latest < problem.today - TOLERANCE:
            return "It was not started as booked"
        if run.state == "retimed" and run.start < earliest:
            return self._of_bringing_forward()
        soonest, waited = self.around.obstacles.earliest_start(as_booked, start)
        if (shortage := self.around.obstacles.stock.shortage(run)) and shortage.until > latest + TOLERANCE:
            return f"We have enough {shortage.material} for it only on {words.brief(shortage.until)}"
        if (lot := self.around.remade.get((order.name, run.name))) and lot.worst_delivery > latest + TOLERANCE:
            return f"It waits for {lot.order.only}, which must be made again"
        if soonest > latest + TOLERANCE and (others := [o for o in waited if o.run is not run and (o.order or o.crew)]):
            return self.around.occupation(as_booked, others[0]).partition(" (")[0]
        if self.around.companions(run):
            told = order.history.paper.runs.get(run.name) if order.history.paper else None
            was_in_company = told and told.load_size > 1 and told.service == run.service
            return (
                "Its load now goes in at another time" if was_in_company else "It now goes in together with other work"
            )
        return REARRANGED

    def of_new_delivery(self) -> str:
        """Say why the delivery has moved, in words for the customer, who is told of no firm or other order."""
        paper = self.order.order.history.paper
        if paper and paper.promised is not None and is_due_retyped(self.around.problem, paper):
            if not self.order.is_late:
                return "The order's date has been changed"
            return "The order's date has been changed, and this is the first day that we can promise"
        if paper and paper.quantity not in (None, self.order.order.quantity):
            return "The order's quantity has changed"
        for run in self.order.runs:
            ready = paper.runs[run.name].ready if paper and run.name in paper.runs else None
            if ready is not None and run.ready > ready + NOTICEABLE:
                return f"{run.step} {'was' if run.state == 'done' else 'will be'} finished later than planned"
        return "The work and its shipping now take until then"

    def _of_bringing_forward(self) -> str:
        paper = self.order.order.history.paper
        due = self.order.order.wanted
        if self.order.order.steps_out_of_order():
            return "The order's steps now come in another sequence"
        agreed = paper.delivery if paper else None
        if self.order.is_late or (due is not None and agreed is not None and agreed > due + TOLERANCE):
            return "We need it sooner, for the customer's date"
        return "It can start sooner, and that helps our other work"


def where_it_was(problem: Problem, order: CheckedOrder, run: Run) -> Period | None:
    """Return when a run that is retimed or moved was booked to start and to end."""
    booking = order.order.history.bookings.get(run.name)
    if run.state not in ("retimed", "moved") or not booking or not booking.start:
        return None
    days = run.days if booking.days is None else booking.days
    return booking.agreed_start, problem.services[booking.service].hours.after(booking.agreed_start, days)

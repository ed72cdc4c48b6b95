"""Why a run waits, why a booking has changed, and why an order is late. Each cause is read off the plan itself."""

from dataclasses import dataclass, replace
from functools import cached_property

from ..findings import listed
from ..model.chains import chains, last_arrivals
from ..model.checker import first_allowed_start
from ..model.obstacles import Obstacle, Obstacles
from ..model.plan import CheckedOrder, Run, Shipment
from ..model.problem import Problem, Rule
from ..model.settings import TOLERANCE
from ..wording import Wording
from .past import run_label

NOTICEABLE = 0.005
"""Days. A shorter wait would be shown as 0.00."""
REARRANGED = "We have had to rearrange the work across our orders"


@dataclass
class Causes:
    """For one order."""

    problem: Problem
    order: CheckedOrder
    obstacles: Obstacles
    words: Wording

    @cached_property
    def last(self) -> dict[Run, Shipment]:
        return last_arrivals(self.order)

    def of_wait(self, run: Run) -> str:
        """Return why a run waits, as the end of a sentence such as "Paint waits 2 days"."""
        arrival = self.last[run].arrive
        allowed = first_allowed_start(self.problem, self.order.order, run)
        if run.started:
            return f"until it started on {self.words.brief(run.start)}"
        waited = self.obstacles.earliest_start(run, max(arrival, allowed))[1]
        if waited:
            others = dict.fromkeys(o.order for o in waited if o.order and o.order != run.order)
            same_order = dict.fromkeys(self._occupation(run, o) for o in waited if o.order not in others)
            doing = list(same_order)
            if others:
                doing.append(f"working for {listed(others, most=3)}")
            return f"while {run.service} is {listed(doing, most=3)}"
        opens = self.problem.services[run.service].hours.next_open(max(arrival, allowed))
        if run.start > opens + NOTICEABLE:
            return "for its agreed start"
        if self.problem.network.between(max(arrival, allowed), opens) > NOTICEABLE:
            return f"while {run.service} is closed, until {self.words.brief(opens)}"
        if allowed <= self.problem.today + TOLERANCE:
            return "as it has not been started"
        word = None
        if run.name in self.order.order.history.bookings:
            word = self.order.order.history.bookings[run.name].word
        if word and word.service == run.service and word.start >= allowed - TOLERANCE:
            return "for the start that its firm has named"
        rule = self._latest_rule(run)
        if rule.kind == "use":
            return "for the start that Rules fixes"
        return f"until row {rule.row} of Rules lets it start"

    def wait_for_carrier(self, shipment: Shipment) -> float:
        """Return the working days for which parts that are ready wait for their departure."""
        if shipment.sender:
            ready = shipment.sender.ready
        else:
            ready = self.order.order.release
        return max(0.0, self.problem.network.between(max(ready, self.problem.today), shipment.depart))

    def of_change(self, run: Run) -> str:
        """Say why a run is not as booked, in words for the firm that had it."""
        problem = self.problem
        order = self.order.order
        words = self.words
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
        as_booked = replace(run, service=booking.service, start=start, end=end, days=terms.days)
        for period in sorted(problem.busy(booking.service)):
            if period[0] < as_booked.end - TOLERANCE and period[1] > max(latest, problem.today) + TOLERANCE:
                return f"{booking.service} is busy until {words.brief(period[1], ending=True)}"
        last = self.last[run]
        # Parts that are only waiting for Today to leave are not what has kept it from starting.
        is_awaited = last.left or (last.sender.ready if last.sender else order.release) > latest + TOLERANCE
        if run.state == "moved":
            there = last.depart
        else:
            there = last.arrive
        if there > latest + TOLERANCE and (is_awaited or latest >= problem.today - TOLERANCE):
            sender = last.sender and run_label(order, last.sender.name).removesuffix(f" of {order.name}")
            what = "Its material arrives"
            if sender:
                what = f"The parts from {sender} arrive"
            return f"{what} only on {words.brief(last.arrive)}"
        if (allowed := first_allowed_start(problem, order, run)) > max(latest, problem.today) + TOLERANCE:
            return f"It cannot start before {words.brief(allowed).removesuffix(', 00:00')}"
        if latest < problem.today - TOLERANCE:
            return "It was not started as booked"
        if run.state == "retimed" and run.start < earliest:
            return self._of_bringing_forward()
        soonest, waited = self.obstacles.earliest_start(as_booked, start)
        if soonest > latest + TOLERANCE and (others := [o for o in waited if o.run is not run and o.order]):
            return f"{booking.service} is {self._occupation(run, others[0])}"
        return REARRANGED

    def of_new_delivery(self, agreed: float) -> str:
        """Say why the delivery has moved, in words for the customer, who is told of no firm or other order."""
        if self.order.delivery < agreed:
            return "The work can be finished sooner"
        paper = self.order.order.history.paper
        if paper and paper.quantity not in (None, self.order.order.quantity):
            return "The order's quantity has changed"
        for run in self.order.runs:
            ready = None
            if paper and run.name in paper.runs:
                ready = paper.runs[run.name].ready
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
        return "Its parts are there sooner, and it helps our other work if it starts then"

    def of_lateness(self) -> str:
        """Return the largest loss of time along the chain that sets the delivery."""
        if not self.order.days_late:
            return "It arrives after the working hours of its Due"
        chain = max((chain for chain, _ in chains(self.order)), key=lambda path: path[-1].arrive)
        days_between = self.problem.network.between
        losses = []
        for shipment in (shipment for shipment in chain if shipment.carrier and not shipment.left):
            wait = self.wait_for_carrier(shipment)
            parts = "Its material waits"
            if shipment.sender:
                parts = f"The parts from {shipment.sender.step} wait"
            losses.append((wait, f"{parts} {self.words.span(wait)} for the next departure of {shipment.carrier}"))
        for run in (shipment.receiver for shipment in chain if shipment.receiver):
            arrival = self.last[run].arrive
            # An order that is not agreed yet cannot have been started before Today.
            wait = days_between(max(arrival, self.problem.today) if run.state == "new" else arrival, run.start)
            if not run.started and (paused := days_between(run.start, run.end) - run.days) > NOTICEABLE:
                losses.append(
                    (paused, f"{run.step} pauses for {self.words.span(paused)} while {run.service} is closed")
                )
            verb = "waited" if run.started else "waits"
            losses.append((wait, f"{run.step} {verb} {self.words.span(wait)} {self.of_wait(run)}"))
            booking = self.order.order.history.bookings.get(run.name)
            if run.started and booking and booking.days is not None:
                over = run.days - booking.days
                losses.append((over, f"{run.step} at {run.service} takes {self.words.span(over)} longer than agreed"))
        days, text = max(losses, default=(0.0, ""))
        if days > max(NOTICEABLE, 0.2 * self.order.days_late):
            return text
        release = self.order.order.release
        today = self.problem.today
        if today > release and not any(run.started for run in self.order.runs):
            return f"Its work and shipping take that long, from Today, {self.words.brief(today)}"
        return f"Its work and shipping take that long, from its Release on {self.words.brief(release)}"

    def _latest_rule(self, run: Run) -> Rule:
        """Return the rule that holds the run back longest."""
        rules = self.problem.rules_for(self.order.order, run.step)
        dated = (rule for rule in rules if rule.start is not None and rule.applies_to_run(run.number))
        return max(dated, key=lambda rule: rule.start or 0)

    def _occupation(self, run: Run, obstacle: Obstacle) -> str:
        if obstacle.order is None:
            cell = self.problem.services[run.service].busy_cells.get((obstacle.start, obstacle.end))
            return f"busy until {self.words.brief(obstacle.end, ending=True)}{f' ({cell})' if cell else ''}"
        if obstacle.run and obstacle.order == run.order:
            return f"doing {obstacle.run.step}"
        return f"working for {obstacle.order}"

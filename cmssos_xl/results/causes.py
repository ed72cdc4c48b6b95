"""Why a run waits, why a booking has changed, and why an order is late. Each cause is read off the plan itself."""

from dataclasses import dataclass, replace
from functools import cached_property

from ..model.breakdown import chains, last_arrivals
from ..model.checker import first_allowed_start
from ..model.findings import listed
from ..model.obstacles import Obstacle, Obstacles
from ..model.plan import CheckedOrder, Run, Shipment
from ..model.problem import Problem
from ..model.settings import TOLERANCE
from .wording import Wording

NOTICEABLE = 0.005
"""Days. A shorter wait would be shown as 0.00."""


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
        """Ends a sentence such as "Paint waits 2 days"."""
        arrival, allowed = self.last[run].arrive, first_allowed_start(self.problem, self.order.order, run)
        if run.started:
            return "until it was started"
        waited = self.obstacles.earliest_start(run, max(arrival, allowed))[1]
        if waited:
            return f"while {run.service} is {listed(dict.fromkeys(self._occupation(run, o) for o in waited), most=3)}"
        if run.start > max(arrival, allowed) + NOTICEABLE:
            return "for its agreed start"
        if allowed <= self.problem.today + TOLERANCE:
            return "as it has not been started"
        rules = self.problem.rules_for(self.order.order, run.step)
        rule = max(
            (r for r in rules if r.start is not None and r.applies_to_run(run.number)), key=lambda r: r.start or 0
        )
        return (
            "for the start that Rules fixes" if rule.kind == "use" else f"until row {rule.row} of Rules lets it start"
        )

    def of_change(self, run: Run) -> str:
        """Why the run is not as booked."""
        problem, order, words = self.problem, self.order.order, self.words
        booking = order.history.bookings[run.name]
        offer = problem.offer(order, run.step, booking.service)
        if offer is None:
            return f"{booking.service} has no offer for it now"
        if rule := next((r for r in problem.rules_for(order, run.step) if r.bars(booking.service)), None):
            return f"Row {rule.row} of Rules bars {booking.service}"
        earliest, latest = booking.start or (run.start, run.start)
        if latest < problem.today - TOLERANCE:
            return "It was not started as booked"
        start = max(earliest, problem.today)
        as_booked = replace(run, service=booking.service, start=start, end=start + offer.length(order.quantity))
        for period in sorted(problem.busy(booking.service)):
            if period[0] < as_booked.end - TOLERANCE and period[1] > latest + TOLERANCE:
                return f"{booking.service} is {self._occupation(as_booked, Obstacle(*period))}"
        if first_allowed_start(problem, order, run) > latest + TOLERANCE:
            return f"Rules lets it start on {words.brief(first_allowed_start(problem, order, run))} at the earliest"
        last = self.last[run]
        if (last.depart if run.state == "moved" else last.arrive) > latest + TOLERANCE:
            what = f"The parts from {last.sender.step} arrive" if last.sender else "Its material arrives"
            return f"{what} only on {words.brief(last.arrive)}"
        if run.state == "retimed" and run.start < earliest:
            return "Brought forward, " + (
                "to cut lateness" if problem.settings.cost_of_a_change is None else "as that pays"
            )
        soonest, waited = self.obstacles.earliest_start(as_booked, start)
        if soonest > latest + TOLERANCE and (others := [o for o in waited if o.run is not run and o.order]):
            return f"{booking.service} is {self._occupation(run, others[0])}"
        return "It makes for a better plan as a whole"

    def of_lateness(self) -> str:
        """The largest loss of time along the chain that sets the delivery."""
        chain, losses = max((chain for chain, _ in chains(self.order)), key=lambda own: own[-1].arrive), []
        for run in (shipment.receiver for shipment in chain if shipment.receiver):
            wait = run.start - self.last[run].arrive
            verb = "waited" if run.started else "waits"
            losses.append((wait, f"{run.step} {verb} {self.words.span(wait)} {self.of_wait(run)}"))
            booking = self.order.order.history.bookings.get(run.name)
            if run.started and booking and booking.days is not None:
                over = run.end - run.start - booking.days
                losses.append((over, f"{run.step} at {run.service} takes {self.words.span(over)} longer than agreed"))
        days, text = max(losses, default=(0.0, ""))
        if days > max(NOTICEABLE, 0.2 * self.order.days_late):
            return text
        release = self.words.brief(self.order.order.release)
        return f"Its work and shipping take that long, from its Release on {release}"

    def _occupation(self, run: Run, obstacle: Obstacle) -> str:
        if obstacle.order is None:
            cell = self.problem.services[run.service].busy_cells.get((obstacle.start, obstacle.end))
            return f"busy until {self.words.brief(obstacle.end, ending=True)}{f' ({cell})' if cell else ''}"
        if obstacle.run and obstacle.order == run.order:
            return f"doing {obstacle.run.step}"
        return f"working for {obstacle.order}"

"""Why a run waits, why a booking has changed, and why an order is late. Each cause is read off the plan itself."""

from dataclasses import dataclass, replace
from functools import cached_property

from ..model.breakdown import chains, last_arrivals
from ..model.checker import first_allowed_start
from ..model.findings import listed
from ..model.obstacles import Obstacle, Obstacles
from ..model.past import run_label
from ..model.plan import CheckedOrder, Run, Shipment
from ..model.problem import Problem, Rule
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
            return f"and started only on {self.words.brief(run.start)}"
        waited = self.obstacles.earliest_start(run, max(arrival, allowed))[1]
        if waited:
            others = dict.fromkeys(o.order for o in waited if o.order and o.order != run.order)
            own = dict.fromkeys(self._occupation(run, o) for o in waited if o.order not in others)
            doing = [*own, f"working for {listed(others, most=3)}"] if others else own
            return f"while {run.service} is {listed(doing, most=3)}"
        if run.start > max(arrival, allowed) + NOTICEABLE:
            return "for its agreed start"
        if allowed <= self.problem.today + TOLERANCE:
            return "as it has not been started"
        rule = self._latest_rule(run)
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
        if (allowed := first_allowed_start(problem, order, run)) > latest + TOLERANCE:
            return f"Row {self._latest_rule(run).row} of Rules lets it start on {words.brief(allowed)} at the earliest"
        last = self.last[run]
        if (last.depart if run.state == "moved" else last.arrive) > latest + TOLERANCE:
            sender = last.sender and run_label(order, last.sender.name).removesuffix(f" of {order.name}")
            what = f"The parts from {sender} arrive" if sender else "Its material arrives"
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
            arrival = self.last[run].arrive
            # An order that is not agreed yet cannot have been started before Today.
            wait = run.start - (max(arrival, self.problem.today) if run.state == "new" else arrival)
            verb = "waited" if run.started else "waits"
            losses.append((wait, f"{run.step} {verb} {self.words.span(wait)} {self.of_wait(run)}"))
            booking = self.order.order.history.bookings.get(run.name)
            if run.started and booking and booking.days is not None:
                over = run.end - run.start - booking.days
                losses.append((over, f"{run.step} at {run.service} takes {self.words.span(over)} longer than agreed"))
        days, text = max(losses, default=(0.0, ""))
        if days > max(NOTICEABLE, 0.2 * self.order.days_late):
            return text
        release, today = self.order.order.release, self.problem.today
        if today > release and not any(run.started for run in self.order.runs):
            return f"Its work and shipping take that long, from Today, {self.words.brief(today)}"
        return f"Its work and shipping take that long, from its Release on {self.words.brief(release)}"

    def _latest_rule(self, run: Run) -> Rule:
        """The one that holds the run back longest."""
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

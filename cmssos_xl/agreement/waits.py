"""What a run or a shipment waits for. Each cause is read off the plan itself."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from ..findings import listed
from ..model.checker import first_allowed_start, remade_parts
from ..model.history import Period, RunName
from ..model.loads import Member, offered_prices
from ..model.obstacles import Obstacle, Obstacles
from ..model.orders import Order
from ..model.plan import CheckedOrder, Run, Shipment
from ..model.problem import Problem
from ..model.settings import TOLERANCE
from ..model.vans import van_of
from ..wording import Wording

NOTICEABLE = 0.005
"""Days. A shorter wait would be shown as 0.00."""
NOT_STARTED = "as it has not been started"


@dataclass(frozen=True)
class Surroundings:
    """All that a plan's runs and shipments can be waiting for."""

    problem: Problem
    words: Wording
    obstacles: Obstacles
    remade: dict[tuple[str | None, RunName], CheckedOrder]
    loads: dict[int, list[Run]]
    trips: dict[int, list[Shipment]]
    orders: dict[str, Order]

    @classmethod
    def of(cls, problem: Problem, orders: Sequence[CheckedOrder], words: Wording) -> "Surroundings":
        runs = [run for order in orders for run in order.runs]
        loads, trips = defaultdict(list), defaultdict(list)
        for run in runs:
            if run.load:
                loads[run.load].append(run)
        for shipment in (shipment for order in orders for shipment in order.shipments):
            if shipment.van_trip:
                trips[shipment.van_trip].append(shipment)
        by_name = {order.name: order.order for order in orders}
        return cls(problem, words, Obstacles(problem, runs), remade_parts(orders), loads, trips, by_name)

    def companions(self, run: Run) -> list[Run]:
        """Return the other runs of its load."""
        return [other for other in self.loads.get(run.load or 0, ()) if other is not run]

    def offered_prices(self, runs: Sequence[Run]) -> list[float]:
        """Return what Offers asks of each of these runs, which have not started, if they are one load."""
        members = (Member.of(self.problem, self.orders[run.order], run.name, run.service, run.chance) for run in runs)
        return offered_prices(list(filter(None, members)))

    def soonest(self, run: Run, ready: float) -> tuple[float, list[Obstacle]]:
        """Return when a run could start if it alone moved, and what it waits for. What follows it is never that."""
        start, waited = self.obstacles.earliest_start(run, ready)
        return min(start, run.start), [obstacle for obstacle in waited if obstacle.start < run.start]

    def wait_of(self, order: CheckedOrder, run: Run, arrival: float) -> str:
        """Return why a run waits, as the end of a sentence such as "Paint waits 2 days"."""
        problem, words = self.problem, self.words
        if run.started:
            return f"until it started on {words.brief(run.start)}"
        booking = order.order.history.bookings.get(run.name)
        is_overdue = booking and booking.start and booking.start[1] < problem.today - TOLERANCE
        before_and_after = words.between(arrival, problem.today), words.between(problem.today, run.start)
        if is_overdue and min(before_and_after) > NOTICEABLE:
            return f"{NOT_STARTED}, and then {self.wait_of(order, run, problem.today)}"
        allowed = first_allowed_start(problem, order.order, run)
        ready = max(arrival, allowed)
        lot = self.remade.get((order.name, run.name))
        remade = lot.worst_delivery if lot else ready
        if (shortage := self.obstacles.stock.shortage(run)) and shortage.until > max(ready, remade) + TOLERANCE:
            takers = listed(dict.fromkeys(other.order for other in shortage.takers), most=3)
            gone = f": what there is before then goes to {takers}" if takers else ""
            waits_on = problem.days_worked(run.service, shortage.until, run.start) > NOTICEABLE
            then = f"{';' if gone else ','} and then {self.wait_of(order, run, shortage.until)}" if waits_on else ""
            return f"for {shortage.material}, until {words.brief(shortage.until)}{gone}{then}"
        soonest, waited = self.soonest(run, max(ready, remade))
        opens = problem.services[run.service].hours.next_open(ready)
        is_closed = problem.network.between(ready, opens) > NOTICEABLE
        closed = f"while {run.service} is closed, until {words.brief(opens)}" if is_closed else ""
        if problem.days_worked(run.service, soonest, run.start) > NOTICEABLE:
            if run.changeover and run.prepares <= soonest + NOTICEABLE and not self.companions(run):
                first = self.while_taken(run, waited) if waited else closed
                return f"{first and f'{first}, and then '}for a changeover of {words.span(run.changeover)}"
            if shared := self._for_what_is_shared(order, run):
                return shared
            if run.state == "kept":
                return "for its agreed start"
        if waited:
            return self.while_taken(run, waited)
        if lot and remade > ready + TOLERANCE:
            return f"for {lot.order.only}, which {lot.name} makes again"
        if run.start > opens + NOTICEABLE:
            return "for its agreed start" if run.state == "kept" else f"for its turn on {run.service}"
        return closed or self._for_its_first_start(order, run, allowed)

    def wait_to_leave(self, shipment: Shipment) -> tuple[float, str]:
        """Return the working days for which parts that are ready wait to leave, and what for."""
        days = 0.0 if shipment.left else max(0.0, self.problem.network.between(shipment.ready, shipment.depart))
        van = van_of(self.problem, shipment)
        if van and van.leaves.next_open(shipment.ready) < shipment.depart - NOTICEABLE:
            if van.cost(shipment.kg) > shipment.trips[-1].cost + TOLERANCE:
                return days, f"for company on {van.carrier}, which saves {self.words.money(van.price)}"
            return days, f"for a later trip of {van.carrier}"
        return days, f"for the next departure of {shipment.carrier}" if shipment.carrier else "for its agreed day"

    def downtime(self, service: str, period: Period, *, with_cell: bool = False) -> str:
        """Say who is busy until when: the firm, where that holds for all its services."""
        problem = self.problem
        record = problem.services[service]
        cell = record.busy_cells.get(period)
        alike = [other for other in problem.services.values() if other.sme == record.sme]
        is_the_firm = alike[1:] and all(period in o.busy or (cell and cell in o.busy_cells.values()) for o in alike)
        is_in_part = any(absence[:2] == period for absence in record.absences)
        state = "short of hands or machines" if is_in_part else "busy"
        where = f" ({cell})" if cell and with_cell else ""
        who = record.sme if is_the_firm else service
        # One row of Busy ends at another hour for each service that keeps other hours.
        ends = (end for other in alike for (_, end), its_cell in other.busy_cells.items() if cell and its_cell == cell)
        until = self.words.brief(max([period[1], *ends]), ending=True)
        is_to_come = period[0] > problem.day_of(problem.today, ending=False)[1] - TOLERANCE
        since = f" from {self.words.brief(period[0])}" if is_to_come else ""
        return f"{who} is {state}{since} until {until}{where}"

    def occupation(self, run: Run, obstacle: Obstacle) -> str:
        """Say what takes a run's machine, or one of its With."""
        service = obstacle.crew or run.service
        if obstacle.order is None:
            return self.downtime(service, (obstacle.start, obstacle.end), with_cell=True)
        if obstacle.run and obstacle.order == run.order:
            return f"{service} is doing {obstacle.run.step}"
        return f"{service} is working for {obstacle.order}"

    def while_taken(self, run: Run, waited: list[Obstacle]) -> str:
        """Say what a run waits behind, beginning with "while"."""
        clauses = [self.occupation(run, obstacle) for obstacle in waited if obstacle.order in (None, run.order)]
        others: dict[str, dict[str, None]] = defaultdict(dict)
        for obstacle in waited:
            if obstacle.order not in (None, run.order):
                others[obstacle.crew or run.service][obstacle.order or ""] = None
        clauses += (f"{service} is working for {listed(orders, most=3)}" for service, orders in others.items())
        return f"while {listed(dict.fromkeys(clauses), most=3)}"

    def _for_what_is_shared(self, order: CheckedOrder, run: Run) -> str:
        offer = self.problem.offer(order.order, run.step, run.service)
        if others := self.companions(run):
            company = f"to go in with {listed(dict.fromkeys(other.order for other in others), most=3)}"
            apart = [*self.offered_prices([run]), *self.offered_prices(others)]
            return self._saving(company, sum(apart) - sum(each.price for each in (run, *others)))
        if offer and self.problem.services[run.service].keeps_setup and not run.changeover:
            setup = offer.changeover_cost + offer.changeover_days * offer.day_rate
            return self._saving(f"to follow work with the same setup on {run.service}", setup - run.changeover_cost)
        return ""

    def _saving(self, what: str, saved: float) -> str:
        return f"{what}, which saves {self.words.money(saved)}" if saved > TOLERANCE else what

    def _for_its_first_start(self, order: CheckedOrder, run: Run, allowed: float) -> str:
        if allowed <= self.problem.today + TOLERANCE:
            return NOT_STARTED
        booking = order.order.history.bookings.get(run.name)
        if (
            booking
            and booking.word
            and booking.word.service == run.service
            and booking.word.start >= allowed - TOLERANCE
        ):
            return "for the start that its firm has named"
        rules = self.problem.rules_for(order.order, run.step)
        rule = max(
            (r for r in rules if r.start is not None and r.applies_to_run(run.number)), key=lambda r: r.start or 0
        )
        return (
            "for the start that Rules fixes" if rule.kind == "use" else f"until row {rule.row} of Rules lets it start"
        )

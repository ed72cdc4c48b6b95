"""Works out from Bookings what has happened by Today: the runs that have started, and the outcomes of choices."""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

from ..findings import listed
from ..model import either
from ..model.calendar import clock_time
from ..model.history import Booking, ChoiceName, Doubt, Fact, History, RunName
from ..model.orders import Order
from ..model.outline import Outline, outline
from ..model.parts import Part
from ..model.problem import Problem
from ..model.settings import TOLERANCE
from ..model.shape import without_steps
from . import lots
from .agreeing import made_in_vain
from .journeys import trips_that_left
from .machines import earliest, latest, on_machines
from .overtaken import in_the_order_that_happened, with_loads_started
from .riders import with_vans_repriced


def with_past(problem: Problem, done_until: float, doubt: Callable[[Doubt], None]) -> Problem:
    """Fill in each order's history from its bookings and journeys. A Finished up to `done_until` is no forecast."""

    def with_history(order: Order) -> Order:
        if order.history.bookings or order.history.journeys or order.delivered is not None:
            return _Past(problem, order, done_until, doubt).order_with_history()
        return order

    problem = with_loads_started(problem)
    wholes = {order.name: with_history(order) for order in problem.orders if not order.part_of}
    orders = []
    for order in problem.orders:
        if order.part_of in wholes:
            order = with_history(lots.taking_over(problem, order, wholes[order.part_of]))
        orders.append(wholes.get(order.name, order))
    if problem.has_vans:
        orders = with_vans_repriced(problem, orders)
    return on_machines(replace(problem, orders=tuple(orders)), doubt)


def run_label(order: Order, run: RunName) -> str:
    """Return a run's name, as messages give it."""
    return f"{run[0]}{f' (run {run[1]})' if run[1] > 1 else ''} of {order.name}"


class _Past:
    """One order's bookings, read as facts."""

    def __init__(self, problem: Problem, order: Order, done_until: float, doubt: Callable[[Doubt], None]) -> None:
        self.problem = problem
        self.order = order
        self.done_until = done_until
        self.doubt = doubt
        self.bookings = order.history.bookings
        self.reported = {
            run for run, booking in self.bookings.items() if (booking.started, booking.finished) != (None, None)
        }
        self.facts: dict[RunName, Fact] = {}

    def order_with_history(self) -> Order:
        self.order = in_the_order_that_happened(self.order, self.reported)
        self._decide_either_groups()
        members = self._reported_members()
        outcomes = {
            choice: next(iter(started_members))
            for choice, started_members in members.items()
            if len(started_members) == 1
        }
        self._close_groups_that_dropped_out(outcomes)
        left_out = self._steps_that_came_too_late(outline(self.order.product.top, outcomes))
        if left_out:
            product = replace(self.order.product, top=without_steps(self.order.product.top, left_out))
            self.order = replace(self.order, product=product)
        shape = outline(self.order.product.top, outcomes)
        self._find_facts(shape)
        self._warn_of_open_choices(shape, outcomes, members)
        self.order = replace(self.order, history=replace(self.order.history, facts=self.facts))
        left = {name: trips for name in shape.shipments if (trips := trips_that_left(self.problem, self.order, name))}
        bookings = {run: booking for run, booking in self.bookings.items() if run in shape.runs}
        history = replace(self.order.history, bookings=bookings, outcomes=outcomes, left=left, left_out=left_out)
        return replace(self.order, history=self._with_freight_paid(history, shape))

    def _with_freight_paid(self, history: History, shape: Outline) -> History:
        if history.paper is None:
            return history
        fees = {hub: fee for hub, fee in history.paper.hub_fees.items() if hub in history.hubs_passed}
        given_up = made_in_vain(self.problem, self.order, shape.shipments)
        paid = {name: (terms.cost or 0.0) + terms.cost_before for name, terms in given_up.items()}
        for name, trips in history.left.items():
            if name in history.paper.shipments and shape.chance(*name) == 1:
                paid[name] = math.fsum(trip.cost for trip in trips)
        return replace(history, hub_fees=fees, paid=paid)

    def _decide_either_groups(self) -> None:
        """A started run decides for its member. A group that the order is past was made as it was booked."""
        if not self.order.product.has_either:
            return
        shape = outline(self.order.product.top, {})
        passed: set[RunName | None] = set() if self.order.delivered is None else {None}
        for run in (None, *reversed(shape.runs)):
            if run in passed or run in self.reported:
                passed.update(filter(None, shape.senders[run]))

        def first_report(run: RunName) -> float:
            booking = self.bookings[run]
            return min(time for time in (booking.started, booking.finished) if time is not None)

        def choose(group: Part) -> Part | None:
            member_of = {step.name: member for member in group.members for step in member.steps()}
            started = sorted(
                (run for run in self.reported if run[0] in member_of), key=lambda run: (first_report(run), run)
            )
            if others := [run for run in started if member_of[run[0]] is not member_of[started[0][0]]]:
                what = f"{run_label(self.order, started[0])} started first, so {group.name} is made that way"
                self._warn_of_the_past([self.bookings[others[0]]], "Started", f"{what}, and this run is left out.")
            if started:
                return member_of[started[0][0]]
            if not any(run and run[0] in member_of for run in passed):
                return None
            return next((member_of[step] for step, _ in self.bookings if step in member_of), group.members[0])

        self.order = either.with_members(self.order, choose)
        self.reported = {run for run in self.reported if run[0] in self.order.product.steps}

    def _close_groups_that_dropped_out(self, outcomes: dict[ChoiceName, str]) -> None:
        """An either group in an alternative that did not happen leaves nothing to decide."""
        if not (outcomes and self.order.product.has_either):
            return
        left = {step for step, _ in outline(self.order.product.top, outcomes).runs}
        self.order = either.with_members(
            self.order, lambda group: None if any(step.name in left for step in group.steps()) else group.members[0]
        )

    def _steps_that_came_too_late(self, shape: Outline) -> tuple[str, ...]:
        """Return the steps that the order was never agreed with, and that it is past."""
        history = self.order.history
        order = self.order
        shipments = history.paper.shipments if history.paper else {}
        known = {end[0] for name in (*history.journeys, *shipments) for end in name if end}
        is_told = bool(history.journeys) or any(terms.via is not None for terms in shipments.values())
        known.update(step for step, _ in (*self.bookings, *(history.paper.runs if history.paper else ())))
        has_gone = order.delivered is not None or self._has_left_for_the_customer()
        passed: set[RunName | None] = {None} if has_gone else set()
        for run in (None, *reversed(shape.runs)):
            if run in passed or run in self.reported:
                passed.update(filter(None, shape.senders[run]))
        steps = tuple(dict.fromkeys(run[0] for run in shape.runs if run in passed and run[0] not in known))
        if not (is_told or order.delivered is not None):
            return ()
        if new := [step for step in steps if not history.paper or step not in history.paper.left_out]:
            message = (
                f"{order.name} is past {listed(new)}, which it was not agreed with, so that is not planned for it."
            )
            self.doubt(Doubt("warning", 0, "Product", message, order.name))
        return steps

    def _has_left_for_the_customer(self) -> bool:
        last = [(sender, legs[-1]) for (sender, receiver), legs in self.order.history.journeys.items() if not receiver]
        finished = [(self.bookings[run].finished, journey) for run, journey in last if run in self.reported]
        return bool(finished) and all(
            ready is not None and max(ready, journey.depart) <= self.problem.today + TOLERANCE
            for ready, journey in finished
        )

    def _reported_members(self) -> dict[ChoiceName, dict[str, None]]:
        members: dict[ChoiceName, dict[str, None]] = defaultdict(dict)
        for run, branches in outline(self.order.product.top, {}).runs.items():
            if run in self.reported:
                for branch in branches:
                    if branch.probability is not None:
                        members[branch.group, branch.number][branch.member] = None
        return members

    def _find_facts(self, shape: Outline) -> None:
        """Work from the last run back, since the runs before a started run are over."""
        followers: dict[RunName, tuple[float, RunName]] = {}
        if self.order.delivered is not None:
            followers = {run: (self.order.delivered, run) for run in shape.senders[None] if run}
        for run in reversed(shape.runs):
            over_by, follower = followers.get(run, (math.inf, run))
            if run not in self.reported and run not in followers:
                continue
            if run not in self.bookings:
                what = f"{run_label(self.order, follower)} has started, so {run[0]} before it is over"
                message = f"{what}, but has no row here. Add one with the Service that did it."
                if follower in self.bookings:
                    self.doubt(Doubt("error", self.bookings[follower].row, "Started", message))
                else:
                    message = (
                        f"{run_label(self.order, run)} has no row in Bookings. Add one with the Service that did it."
                    )
                    self.doubt(Doubt("error", 0, "Delivered", message, self.order.name))
            elif fact := self._fact(run, over_by, follower):
                self.facts[run] = fact
                for sender in filter(None, shape.senders[run]):
                    followers[sender] = min(followers.get(sender, (math.inf, run)), (fact.start, run))

    def _fact(self, run: RunName, over_by: float, follower: RunName) -> Fact | None:
        booking = self.bookings[run]
        quantity = booking.quantity or self.order.pieces(run[0])
        offer = self.problem.offer(self.order, run[0], booking.service)
        cost = booking.cost
        days = booking.days
        lead = offer.lead_days if offer else 0.0
        if offer:
            if cost is None:
                cost = offer.price(quantity)
            if days is None:
                days = offer.length(quantity)
        if cost is None or days is None:
            message = f"{booking.service} has no offer for {run[0]} now. Type the Cost and Days of this started run."
            self.doubt(Doubt("error", booking.row, "Cost" if cost is None else "Days", message))
            return None
        start, ready = self._times(booking, days, lead, over_by)
        open_ended = booking.finished is None and over_by == math.inf
        # A date alone may be any time of that day, but a clock time after Today is a forecast.
        known_until = self.problem.today if clock_time(ready) else self.done_until
        done = not open_ended and (ready <= known_until + TOLERANCE or over_by < math.inf)
        if booking.finished is not None and booking.finished < start - self._slack:
            message = "Finished is before Started, so the run counts as taking no time. Correct one of them."
            self._warn_of_the_past([booking], "Finished", message)
        elif earliest(self.problem, ready) > latest(self.problem, over_by) + self._slack:
            what = "The order was Delivered"
            if follower != run:
                what = f"{run_label(self.order, follower)} started"
            message = f"{what} before this run was finished. Both stand as typed."
            column = "Started" if booking.finished is None else "Finished"
            self._warn_of_the_past([booking, self.bookings[follower]], column, message)
        end = max(self.problem.network.before(ready, lead) if lead else ready, start)
        on_time = self.problem.services[booking.service].hours.after(start, days)
        due_out = self.problem.network.after(on_time, lead)
        if lead and ready == due_out:
            end = on_time
        fact = Fact(booking.service, start, end, ready, cost, done, (due_out - start) * open_ended, quantity=quantity)
        return self._with_material(run, fact if done else self._with_buffers(fact, days, lead))

    def _with_buffers(self, fact: Fact, days: float, lead: float) -> Fact:
        """A run that overruns uses up its buffers. One that is forecast early takes them along."""
        if not (share := self.problem.buffer_share(fact.service)):
            return fact
        hours = self.problem.services[fact.service].hours
        free = min(hours.after(fact.start, days * (1 + share)), hours.after(fact.end, days * share))
        leaves = self.problem.network.after(free, lead * (1 + share))
        return replace(fact, buffered=(max(fact.end, free), max(fact.ready, leaves)))

    def _with_material(self, run: RunName, fact: Fact) -> Fact:
        """What was taken keeps the quantity and the cost that are on record."""
        paper = self.order.history.paper
        if paper and run in paper.runs and paper.runs[run].part:
            return replace(fact, takes=paper.runs[run].takes, material_cost=paper.runs[run].material_cost)
        takes = tuple((material, each * fact.quantity) for material, each in self.order.product.steps[run[0]].uses)
        return replace(fact, takes=takes, material_cost=self.problem.cost_of(takes))

    def _warn_of_the_past(self, bookings: list[Booking], column: str, message: str) -> None:
        if not all(booking.is_seen for booking in bookings):
            self.doubt(Doubt("warning", bookings[0].row, column, message, is_about_the_past=True))

    def _times(self, booking: Booking, days: float, lead: float, over_by: float) -> tuple[float, float]:
        """Return when the run started, and when its parts are ready."""
        hours = self.problem.services[booking.service].hours
        network = self.problem.network
        start = booking.started
        if start is None and booking.finished is None and booking.start:
            start = min(booking.agreed_start, over_by)
        elif start is None:
            start = hours.before(network.before(over_by if booking.finished is None else booking.finished, lead), days)
        if booking.finished is not None:
            return start, max(booking.finished, start)
        ready = network.after(hours.after(start, days), lead)
        return start, max(start, min(ready, over_by)) if over_by < math.inf else max(ready, self.problem.today)

    @property
    def _slack(self) -> float:
        return self.problem.minute + TOLERANCE

    def _warn_of_open_choices(
        self, shape: Outline, outcomes: dict[ChoiceName, str], members: dict[ChoiceName, dict[str, None]]
    ) -> None:
        passed = {}
        for run in self.facts:
            for branch in shape.runs[run]:
                if branch.probability not in (None, 1.0) and branch[:2] not in outcomes:
                    passed[branch.group, branch.number] = run
        for choice, first in passed.items():
            what = f"{listed(members[choice])} are all" if members.get(choice) else "none of its members is"
            advice = "Type a Started for the one member that happened, and for no other."
            message = f"Of {run_label(self.order, choice)}, {what} reported, so its probabilities stay. {advice}"
            self._warn_of_the_past([self.bookings[run] for run in (first, *self.reported)], "Started", message)

"""What a re-plan means for the morning: who is late, what differs from the agreed plan, and what that costs."""

import math
from dataclasses import dataclass
from operator import itemgetter
from typing import NamedTuple

from ..model import freight
from ..model.findings import listed
from ..model.history import RunName
from ..model.obstacles import Obstacles
from ..model.outcome import Outcome
from ..model.past import journeys_between, run_label
from ..model.plan import CheckedOrder, CheckedPlan, Run, Shipment
from ..model.problem import Problem
from .causes import Causes
from .listing import Listing
from .plan_tables import route_text
from .wording import Wording, capitalised, counted

MUCH_MONEY = 0.01
"""Of the plan's cost. What putting lateness first has cost is told from here on."""
CARRIERS = "Your carrier"


class Late(NamedTuple):
    """An order that misses its Due."""

    order: CheckedOrder
    cause: str


class Call(NamedTuple):
    """One thing to tell one firm."""

    firm: str
    order: str
    step: str
    what: str
    was: str
    now: str
    why: str


@dataclass(frozen=True)
class Changes:
    """A plan beside the agreed one."""

    late: list[Late]
    calls: list[Call]
    """Grouped by firm."""
    headline: str
    """Blank for a plan with no Due and nothing agreed."""
    notes: list[str]
    is_agreed: bool

    def late_table(self, words: Wording) -> Listing:
        return Listing.of(
            self.late,
            ("Order", "text", lambda late: late.order.name),
            ("Due", "text", lambda late: words.brief(late.order.order.due, ending=True)),
            ("Delivery", "text", lambda late: words.brief(late.order.held_delivery, ending=True)),
            ("Days late", "days", lambda late: late.order.days_late),
            ("Because", "text", lambda late: capitalised(late.cause)),
        )

    def calls_table(self) -> Listing:
        titles = ("Firm to ring", "Order", "Step", "Change", "Was", "Now", "Why")
        return Listing.of(self.calls, *((title, "text", itemgetter(i)) for i, title in enumerate(titles)))


def changes_of(problem: Problem, outcome: Outcome, words: Wording) -> Changes:
    """The outcome has a plan."""
    plan, late, calls = outcome.plan, [], []
    assert plan
    obstacles = Obstacles(problem, plan.runs())
    for order in (order for order in plan.orders if order.days_late or order.changes):
        causes = Causes(problem, order, obstacles, words)
        if order.days_late:
            late.append(Late(order, causes.of_lateness()))
        calls += [call for run in order.runs if run.state in ("retimed", "moved") for call in _calls(causes, run)]
        calls += [_route_call(order, shipment) for shipment in order.shipments if _needs_a_carrier(shipment)]
    late.sort(key=lambda own: -own.order.order.priority * own.order.days_late)
    calls.sort(key=lambda call: (call.firm == CARRIERS, call.firm))
    is_agreed = any(order.order.history.bookings for order in plan.orders)
    notes = [*(_notes_on_cost(problem, plan, words) if is_agreed else ()), *_price_of_punctuality(outcome, words)]
    return Changes(late, calls, _headline(plan, late, calls, words, is_agreed), notes, is_agreed)


def _headline(plan: CheckedPlan, late: list[Late], calls: list[Call], words: Wording, is_agreed: bool) -> str:
    sentences = []
    if late:
        worst = max(own.order.days_late for own in late)
        who = f"{late[0].order.name} is" if len(late) == 1 else f"{len(late)} orders are"
        sentences.append(f"{who} late, by {'up to ' * (len(late) > 1)}{words.span(worst)}.")
    elif any(order.order.due is not None for order in plan.orders):
        sentences.append("Every order is on time.")
    states = [run.state for run in plan.runs()]
    counts = {"retimed": states.count("retimed"), "moved": states.count("moved")}
    changed = [f"{counted(count, 'run')} {state}" for state, count in counts.items() if count]
    if rerouted := sum(shipment.rerouted for shipment in plan.shipments()):
        changed.append(f"{counted(rerouted, 'shipment')} rerouted")
    if changed:
        firms = {call.firm for call in calls} - {CARRIERS}
        sentences.append(listed(changed) + (f": {counted(len(firms), 'firm')} to ring." if firms else "."))
    elif is_agreed:
        sentences.append(
            "No agreed booking changes." if "new" in states else "Nothing has changed since the agreed plan."
        )
    return " ".join(sentences)


def _calls(causes: Causes, run: Run) -> list[Call]:
    problem, order, words = causes.problem, causes.order.order, causes.words
    booking, why = order.history.bookings[run.name], causes.of_change(run)
    step = run_label(order, run.name).removesuffix(f" of {order.name}")
    agreed, planned = words.brief(booking.start[0]) if booking.start else "any time", words.brief(run.start)
    old_firm, new_firm = (problem.services[service].sme for service in (booking.service, run.service))
    if run.state == "retimed":
        return [Call(new_firm, order.name, step, f"Retimed on {run.service}", agreed, planned, why)]
    was, now = f"{booking.service}, {agreed}", f"{run.service}, {planned}"
    if old_firm == new_firm:
        return [Call(new_firm, order.name, step, "Moved", was, now, why)]
    kinds = ((old_firm, "Cancel"), (new_firm, "New work"))
    return [Call(firm, order.name, step, what, was, now, why) for firm, what in kinds]


def _needs_a_carrier(shipment: Shipment) -> bool:
    return shipment.rerouted or (bool(shipment.forwarded_from) and not shipment.left)


def _route_call(order: CheckedOrder, shipment: Shipment) -> Call:
    step = f"To {shipment.receiver.step if shipment.receiver else 'the customer'}"
    now, agreed = f"{shipment.destination}, {route_text(shipment)}", order.order.history.agreed_journey(shipment.name)
    if shipment.rerouted and agreed:
        was = f"{agreed.destination}, {'via ' + ' and '.join(agreed.via) if agreed.via else 'direct'}"
        return Call(CARRIERS, order.name, step, "Rerouted", was, now, "It makes for a better plan as a whole")
    return Call(
        CARRIERS, order.name, step, "Forward", shipment.forwarded_from or "", now, "The parts have already left"
    )


def _notes_on_cost(problem: Problem, plan: CheckedPlan, words: Wording) -> list[str]:
    new = [order for order in plan.orders if any(run.state == "new" for run in order.runs)]
    agreed = [order for order in plan.orders if all(run.state != "new" for run in order.runs)]
    notes = []
    if agreed:
        now, before = math.fsum(o.cost for o in agreed), math.fsum(_agreed_cost(problem, o) for o in agreed)
        if abs(now - before) >= 0.005:
            more = f"{words.money(abs(now - before))} {'more' if now > before else 'less'}"
            notes.append(f"The agreed orders now cost {words.money(now)}, which is {more} than was agreed.")
        elif plan.changes:
            notes.append("The re-plan costs the same as the agreed plan.")
    if new:
        cost = words.money(math.fsum(order.cost for order in new))
        notes.append(f"Not agreed yet: {listed((order.name for order in new), most=5)}, at {cost}.")
    return notes


def _agreed_cost(problem: Problem, checked: CheckedOrder) -> float:
    """Of the bookings and the journeys on record."""
    order, bookings = checked.order, checked.order.history.bookings

    def place(run: RunName | None, outside: str) -> str:
        return problem.services[bookings[run].service].location if run else outside

    costs, hubs = [], set[str]()
    for run in checked.runs:
        booking = bookings[run.name]
        offer = problem.offer(order, run.step, booking.service)
        usual = offer.price(order.quantity) if offer and run.state == "moved" else run.cost
        costs.append(run.chance * (usual if booking.cost is None else booking.cost))
    for shipment in checked.shipments:
        ends = place(shipment.name[0], order.origin), place(shipment.name[1], order.destination)
        trips = [freight.trip(problem, j, shipment.kg) for j in journeys_between(problem, order, shipment.name, *ends)]
        if shipment.name not in order.history.journeys and ends == (shipment.origin, shipment.destination):
            trips = list(shipment.trips)
        costs += [shipment.chance * trip.cost for trip in trips if not math.isnan(trip.km)]
        hubs.update(hub for trip in trips for hub in trip.via)
    return math.fsum(costs) + math.fsum(problem.locations[hub].fee for hub in hubs)


def _price_of_punctuality(outcome: Outcome, words: Wording) -> list[str]:
    plan, thrifty = outcome.plan, outcome.thrifty
    if not plan or not thrifty or (saved := plan.figures.cost - thrifty.figures.cost) < MUCH_MONEY * plan.figures.cost:
        return []
    days = thrifty.lateness - plan.lateness
    cost, rate = (words.money(round(amount), short=True) for amount in (saved, saved / days))
    return [
        f"Putting lateness first costs at least {cost}: a plan that is cheaper by that much has {words.span(days)} "
        f"more lateness, which is {rate} a day. If a late day costs you less, set Cost of a late day in Settings."
    ]

"""Why a plan costs something other than the agreed one did."""

import math
from collections.abc import Iterator

from ..agreement.agreeing import called_off
from ..agreement.news import is_ordered_otherwise
from ..agreement.riders import Rider, with_agreed_company
from ..agreement.waits import Surroundings
from ..model.outcome import Outcome
from ..model.papers import SAME_AMOUNT
from ..model.plan import CheckedOrder, CheckedPlan
from ..model.problem import Problem
from ..wording import Wording, counted

MUCH_MONEY = 0.01
"""The cost of putting lateness first is mentioned only from this share of the plan's cost."""


def agreed_cost_of(problem: Problem) -> float:
    papers = [order.history.paper for order in problem.orders if order.history.paper]
    papers += [paper for paper in problem.agreement.cancelled if not paper.is_called_off]
    return math.fsum(paper.cost for paper in papers)


def money_notes(around: Surroundings, outcome: Outcome, agreed_cost: float | None) -> list[str]:
    """Return the sentences about money. `agreed_cost` is None where nothing is agreed."""
    problem, words = around.problem, around.words
    plan = outcome.plan
    assert plan
    notes = []
    if agreed_cost is not None:
        notes += _money_line(problem, plan, agreed_cost, words)
        notes += _still_owed(problem, words)
        if in_vain := math.fsum(order.spent_in_vain for order in plan.orders):
            notes.append(f"The cost includes {words.money(in_vain)} for journeys to work that was then given up.")
        notes += _on_new_offers(around, plan)
        notes += _on_the_price_of_a_change(problem, plan, words)
    return notes + _price_of_punctuality(outcome, words)


def _still_owed(problem: Problem, words: Wording) -> list[str]:
    """Say what cancelled orders had spent, since the plan's cost no longer has any of it."""
    divided = {order.part_of for order in problem.orders}
    gone = (paper for paper in problem.agreement.cancelled if not (paper.is_called_off or paper.order in divided))
    spent = math.fsum(rest.cost for paper in gone if (rest := called_off(problem, paper)))
    return [f"That leaves out {words.money(spent)} for cancelled work that had started."] if spent else []


def _on_new_offers(around: Surroundings, plan: CheckedPlan) -> list[str]:
    """Say where Offers now gives another price than the agreed one, which still holds."""
    problem, words = around.problem, around.words
    gaps = []
    for checked in plan.orders:
        paper = checked.order.history.paper
        for run in (run for run in checked.runs if run.state in ("kept", "retimed")):
            offer = problem.offer(checked.order, run.step, run.service)
            terms = paper.runs.get(run.name) if paper else None
            is_as_agreed = terms and abs((terms.price or 0.0) - run.price) < SAME_AMOUNT
            if offer and is_as_agreed and not checked.order.whole_quantity:
                company = around.companions(run)
                price = around.offered_prices([run, *company])[0] if company else offer.price(run.quantity)
                gaps.append(price - run.price)
    gaps = [gap for gap in gaps if abs(gap) >= SAME_AMOUNT]
    if not gaps:
        return []
    total = f"{words.money(abs(sum(gaps)))} {'more' if sum(gaps) > 0 else 'less'} in all"
    advice = "The agreed prices hold. To take a new one, clear its Cost in Bookings."
    return [f"For {counted(len(gaps), 'agreed run')}, Offers now gives another price: {total}. {advice}"]


def _price_changes(problem: Problem, checked: CheckedOrder, in_agreed_company: set[Rider]) -> Iterator[float]:
    """Yield by how much the same work, material or journey costs more than was agreed."""
    paper = checked.order.history.paper
    assert paper
    for run in checked.runs:
        terms = paper.runs.get(run.name)
        booking = checked.order.history.bookings.get(run.name)
        if terms and booking and terms.price is not None:
            is_retyped = booking.cost is None or abs(booking.cost - terms.price) >= SAME_AMOUNT
            if terms.service == run.service and (is_retyped or not run.load):
                yield run.chance * (run.price - terms.price)
            if terms.part and terms.takes == run.takes:
                yield run.chance * (run.material_cost - terms.material_cost)
    for hub in {hub for shipment in checked.shipments for hub in shipment.via} & paper.hub_fees.keys():
        yield problem.hub_fee(checked.order, hub) - paper.hub_fees[hub]
    for shipment in checked.shipments:
        told, trip = paper.shipments.get(shipment.name), shipment.trips[-1]
        is_same_way = told and (told.origin, told.destination, told.via, told.carrier) == (*trip[:3], trip.carrier)
        is_same_share = not shipment.van_trip or (checked.name, shipment.name) in in_agreed_company
        if told and is_same_way and told.cost is not None and is_same_share:
            yield shipment.chance * (trip.cost - told.cost)


def _money_line(problem: Problem, plan: CheckedPlan, agreed_cost: float, words: Wording) -> list[str]:
    """Explain the cost now: as agreed, plus or less each kind of change."""
    kinds = "new orders", "cancelled orders", "changed orders", "changed materials", "price changes", "the re-plan"
    parts = dict.fromkeys(kinds, 0.0)
    divided = {order.part_of for order in problem.orders if order.part_of and not order.history.paper}
    agreed = {order.name for order in problem.orders if order.history.paper}
    for gone in (paper for paper in problem.agreement.cancelled if not paper.is_called_off):
        agreed.add(gone.order)
        is_within_an_order = gone.order in divided or any(gone.part_of == order.name for order in problem.orders)
        parts["changed orders" if is_within_an_order else "cancelled orders"] -= gone.cost
    in_agreed_company = with_agreed_company(problem, plan)
    for checked in plan.orders:
        order = checked.order
        paper = checked.order.history.paper
        if paper is None:
            parts["changed orders" if order.part_of in agreed else "new orders"] += checked.cost
        elif is_ordered_otherwise(problem, checked):
            parts["changed orders"] += checked.cost - paper.cost
        else:
            repriced = math.fsum(_price_changes(problem, checked, in_agreed_company))
            parts["price changes"] += repriced
            told = ((run, paper.runs.get(run.name)) for run in checked.runs)
            materials = math.fsum(
                run.chance * (run.material_cost - terms.material_cost)
                for run, terms in told
                if terms and terms.takes != run.takes
            )
            parts["changed materials"] += materials
            parts["the re-plan"] += checked.cost - paper.cost - repriced - materials
    # The largest part takes the rounding, so that the line adds up as it is shown.
    parts = {name: round(amount, 2) for name, amount in parts.items() if abs(amount) >= SAME_AMOUNT}
    if parts:
        largest = max(parts, key=lambda name: abs(parts[name]))
        parts[largest] += round(plan.figures.cost, 2) - round(agreed_cost, 2) - math.fsum(parts.values())
    terms = [
        f"{'plus' if amount > 0 else 'less'} {words.money(abs(amount))} for {name}"
        for name, amount in parts.items()
        if abs(amount) >= SAME_AMOUNT
    ]
    if not terms:
        return ["The re-plan costs the same as the agreed plan."] if plan.changes else []
    return [f"Agreed {words.money(agreed_cost)}, {', '.join(terms)}, is now {words.money(plan.figures.cost)}."]


def _on_the_price_of_a_change(problem: Problem, plan: CheckedPlan, words: Wording) -> list[str]:
    settings = problem.settings
    if settings.prices_changes_itself and (plan.changes or plan.lateness):
        price = words.money(settings.cost_of_a_change or 0.0)
        return [f"Each change counts {price}, a tenth of a late day. To count another amount, set Cost of a change."]
    if settings.cost_of_a_late_day is not None and settings.cost_of_a_change is None and plan.lateness:
        return [
            "Cost of a change says first, so fewer changes go before less lateness. Give it a price to weigh the two."
        ]
    return []


def _price_of_punctuality(outcome: Outcome, words: Wording) -> list[str]:
    plan = outcome.plan
    thrifty = outcome.thrifty
    if not plan or not thrifty or (saved := plan.figures.cost - thrifty.figures.cost) < MUCH_MONEY * plan.figures.cost:
        return []
    days = thrifty.lateness - plan.lateness
    amounts = (round(amount, 0 if amount >= 10 else 2) for amount in (saved, saved / days))
    cost, rate = (words.money(amount, short=True) for amount in amounts)
    return [
        f"Putting lateness first costs at least {cost}: a plan that is cheaper by that much has {words.lateness(days)} "
        f"more lateness, which is {rate} a day. If a late day costs you less, set Cost of a late day in Settings."
    ]

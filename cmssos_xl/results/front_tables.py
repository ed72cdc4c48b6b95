"""A trade-off front as a table, and in words."""

import math
from collections.abc import Sequence
from itertools import pairwise

from ..findings import listed
from ..model.outcome import Front
from ..model.plan import CheckedPlan
from ..model.settings import TOLERANCE
from ..wording import Wording, counted, percent
from .listing import Column, Listing
from .verdict import Verdict

SOLVES_PICK = "Solve's pick"
MOST_SENTENCES = 10
MOST_STEP_COLUMNS = 40
NOTICEABLE_DAYS = 0.01


def front_verdict(front: Front) -> Verdict:
    """Return how many plans there are, and whether that is all."""
    plans = counted(len(front.plans), "plan")
    if front.complete:
        among = f", among those {front.scope}" * bool(front.scope)
        other = f"Any other plan{' among them' * bool(among)} is beaten by one of these, or equals it."
        return Verdict(f"{plans}, proven to be all{among}", other)
    return Verdict(
        f"{plans}, not proven to be all", "None of them beats another, but more time might find better ones."
    )


def late_orders(plan: CheckedPlan, words: Wording) -> str:
    """Name the orders that miss their Due, the latest first."""
    late = sorted((order for order in plan.orders if order.is_late), key=lambda order: -order.days_late)
    return listed((f"{order.name} {words.late(order.days_late)}" for order in late), most=4)


def front_table(front: Front, words: Wording, *, with_steps: bool = False) -> Listing:
    """Return a table with a row for each plan."""
    plans = front.plans
    extremes = {
        "cheapest": plans[0],
        "fastest": min(plans, key=lambda plan: round(plan.figures.time, 6)),
    }
    if any(plan.figures.quality < 1 for plan in plans):
        extremes["best quality"] = max(plans, key=lambda plan: round(plan.figures.quality, 6))
    if front.picked is not None:
        extremes[SOLVES_PICK] = plans[front.picked]
    columns = [
        Column("Plan", "whole"),
        Column("Cost", "money"),
        Column("Days", "days"),
        Column("Quality", "share"),
        Column("Note"),
    ]
    order = plans[0].orders[0].order
    steps = []
    if with_steps and len(plans[0].orders) == 1:
        steps = list(dict.fromkeys(step for plan in plans for step in plan.choices[order.name].services))
    if len(steps) > MOST_STEP_COLUMNS:
        steps = []

    def note(plan: CheckedPlan) -> str:
        titles = ", ".join(name for name, extreme in extremes.items() if extreme is plan)
        return "; ".join(filter(None, [titles, late_orders(plan, words)]))

    rows = [
        (
            number,
            *plan.figures,
            note(plan) or None,
            *(plan.choices[order.name].services.get(step) for step in steps),
        )
        for number, plan in enumerate(plans, 1)
    ]
    return Listing((*columns, *map(Column, steps)), rows)


def cheapest_by_time(plans: Sequence[CheckedPlan]) -> list[int]:
    """Return the positions of the plans that are the cheapest way to be so fast, slowest first."""
    found: list[int] = []
    for position, plan in enumerate(plans):
        if not found or plan.figures.time < plans[found[-1]].figures.time - TOLERANCE:
            found.append(position)
    return found


def price_of_speed(front: Front, words: Wording) -> list[str]:
    """Say in sentences what a sooner delivery costs.

    From the cheapest plan, each next one buys its days at the lowest price there is.
    """
    plans = front.plans
    stairs = cheapest_by_time(front.plans)
    marks = [0]
    first = plans[0].figures
    by_average = len(plans[0].orders) > 1 and first.time < max(order.delivery_day for order in plans[0].orders)
    while faster_ones := [position for position in stairs if position > marks[-1]]:
        marks.append(min(faster_ones, key=lambda position: _price_of_a_day(plans[marks[-1]], plans[position])))
    marks = list(dict.fromkeys([*marks[:: math.ceil(len(marks) / MOST_SENTENCES)], marks[-1]]))
    time = words.days(first.time) + (" for the average order" if by_average else "")
    has_quality = any(plan.figures.quality < 1 for plan in plans)
    figures = f"{words.money(first.cost)} and {time}" + f", at {percent(first.quality)} quality" * has_quality
    sentences = [f"The cheapest{' of these' * (not front.complete or bool(front.scope))} is plan 1: {figures}."]
    for slower, faster in pairwise(marks):
        before = plans[slower].figures
        after = plans[faster].figures
        gained = _days_gained(plans[slower], plans[faster])
        paid = after.cost - before.cost
        sooner = words.days(gained) if gained >= NOTICEABLE_DAYS else "under 0.01 days"
        rate = ""
        if gained >= NOTICEABLE_DAYS:
            rate = f", which is {words.money(round(paid / gained), short=True)} a day"
        if len(plans[0].orders) == 1:
            what = f"is {sooner} sooner than plan {slower + 1} for {words.money(paid)} more{rate}."
        else:
            bought = _what_is_bought(plans[slower], plans[faster], words)
            what = f"costs {words.money(paid)} more than plan {slower + 1}. {bought}"
            if rate:
                what += f" In all, deliveries are {sooner} sooner{rate} for one order."
        sentences.append(f"Plan {faster + 1} {what}" + f" Its quality is {percent(after.quality)}." * has_quality)
    return [*sentences, _no_faster(front)]


def _no_faster(front: Front) -> str:
    if not front.complete:
        return "No plan found is faster."
    return f"Of the plans {front.scope}, none is faster." if front.scope else "No plan is faster."


def _days_gained(slower: CheckedPlan, faster: CheckedPlan) -> float:
    """Return the days gained over all orders, since a day of their average is not something that can be bought."""
    return sum(a.delivery_day - b.delivery_day for a, b in zip(slower.orders, faster.orders, strict=True))


def _what_is_bought(slower: CheckedPlan, faster: CheckedPlan, words: Wording) -> str:
    gains = sorted(
        ((a.delivery_day - b.delivery_day, a.name) for a, b in zip(slower.orders, faster.orders, strict=True)),
        reverse=True,
    )
    sooner = [f"{name} by {words.span(days)}" for days, name in gains if days >= NOTICEABLE_DAYS]
    later = sum(days <= -NOTICEABLE_DAYS for days, _ in gains)
    delays = f", and delays {counted(later, 'order')}" if later else ""
    if not sooner:
        return "No delivery is noticeably sooner."
    return f"It brings forward {listed(sooner, most=4)}{delays}."


def _price_of_a_day(slower: CheckedPlan, faster: CheckedPlan) -> float:
    return (faster.figures.cost - slower.figures.cost) / (slower.figures.time - faster.figures.time)

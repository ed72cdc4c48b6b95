"""What a re-plan means for the morning: who is late, what differs from the agreed plan, and what that costs."""

import math
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from ..agreement.calls import Call, compare, is_agreed
from ..agreement.causes import Causes
from ..agreement.differences import Difference
from ..agreement.machines import cancelled_fact
from ..agreement.news import is_ordered_otherwise, news
from ..findings import listed
from ..model.obstacles import Obstacles
from ..model.outcome import Outcome
from ..model.papers import SAME_AMOUNT
from ..model.plan import CheckedOrder, CheckedPlan
from ..model.problem import Problem
from ..wording import Wording, capitalised, counted
from .listing import Listing
from .promises import at_risk

MUCH_MONEY = 0.01
"""Of the plan's cost. What putting lateness first has cost is told from here on."""


class Late(NamedTuple):
    """An order that misses its Due."""

    order: CheckedOrder
    cause: str


@dataclass(frozen=True)
class Changes:
    """A plan beside the agreed one."""

    late: list[Late]
    calls: list[Call]
    """Soonest first."""
    headline: str
    """Blank for a plan with no Due and nothing agreed."""
    notes: list[str]
    is_agreed: bool
    differences: list[Difference]
    """The calls, and what is only marked on work orders."""
    agreed_cost: float | None
    news: list[str]
    """What has happened since the plan was agreed."""

    def late_table(self, words: Wording) -> Listing:
        return Listing.of(
            self.late,
            ("Order", "text", lambda late: late.order.name),
            ("Due", "text", lambda late: words.limit(late.order.order.due)),
            ("Delivery", "text", lambda late: words.brief(late.order.held_delivery, ending=True)),
            ("Days late", "days", lambda late: late.order.days_late),
            ("Because", "text", lambda late: capitalised(late.cause)),
        )

    def calls_table(self) -> Listing:
        return Listing.of(
            self.calls,
            ("Firm to ring", "text", lambda call: f"{call.firm} ({call.contact})" if call.contact else call.firm),
            ("Order", "text", lambda call: call.order),
            ("Step", "text", lambda call: call.step),
            ("Change", "text", lambda call: call.what),
            ("Was", "text", lambda call: call.was),
            ("Now", "text", lambda call: call.now),
            ("Why", "text", lambda call: call.why),
        )


def changes_of(problem: Problem, outcome: Outcome, words: Wording) -> Changes:
    """Set the outcome's plan beside the record."""
    plan = outcome.plan
    assert plan
    obstacles = Obstacles(problem, plan.runs())
    late = [Late(o, Causes(problem, o, obstacles, words).of_lateness()) for o in plan.orders if o.is_late]
    late.sort(key=lambda item: -item.order.order.priority * item.order.days_late)
    calls, differences = compare(problem, plan, words)
    calls = [_with_safe_day(call, outcome, words) for call in calls]
    agreed_cost = None
    notes = []
    if is_agreed(problem):
        papers = [order.history.paper for order in problem.orders if order.history.paper]
        papers += [paper for paper in problem.agreement.cancelled if not paper.is_called_off]
        agreed_cost = math.fsum(paper.cost for paper in papers)
        notes += _money_line(problem, plan, agreed_cost, words)
        notes += _still_owed(problem, words)
        notes += _on_the_price_of_a_change(problem, plan, words)
    notes += _price_of_punctuality(outcome, words)
    sentences = [_on_lateness(plan, late, words), _on_calls(calls, differences, notes) if is_agreed(problem) else ""]
    if unsure := len(at_risk(problem, outcome)):
        sentences.insert(1, f"{counted(unsure, 'order')} {'is' if unsure == 1 else 'are'} at risk.")
    headline = " ".join(filter(None, sentences))
    events = []
    if is_agreed(problem):
        events = news(problem, plan, words)
    return Changes(late, calls, headline, notes, is_agreed(problem), differences, agreed_cost, events)


def _with_safe_day(call: Call, outcome: Outcome, words: Wording) -> Call:
    """The planned day may have almost no chance, so a customer is told the safe one too, as on their page."""
    promise = None
    if call.difference.role == "customer":
        promise = outcome.promises.get(call.order)
    if promise is None or (safe := words.day(promise.safe_delivery)) == call.now:
        return call
    return call._replace(why=f"{call.why}, and we can promise {safe}")


def _still_owed(problem: Problem, words: Wording) -> list[str]:
    """A cancelled order leaves the plan's cost whole, though some of it is spent."""
    divided = {order.part_of for order in problem.orders}
    gone = (paper for paper in problem.agreement.cancelled if not (paper.is_called_off or paper.order in divided))
    facts = (cancelled_fact(problem, paper, run) for paper in gone for run in paper.runs)
    spent = math.fsum(fact.cost for fact in facts if fact)
    if not spent:
        return []
    return [f"That leaves out {words.money(spent)} for cancelled work that had started."]


def _on_lateness(plan: CheckedPlan, late: list[Late], words: Wording) -> str:
    if not late:
        if any(order.order.due is not None for order in plan.orders):
            return "Every order is on time."
        return ""
    worst = max((item.order for item in late), key=lambda order: order.days_late)
    if len(late) == 1:
        who = f"{worst.name} is"
    else:
        who = f"{len(late)} orders are"
    if not worst.days_late:
        return f"{who} late, though by no working time."
    return f"{who} late, by {'up to ' * (len(late) > 1)}{words.span(worst.days_late)}."


def _on_calls(calls: list[Call], differences: list[Difference], notes: list[str]) -> str:
    if not calls:
        has_changed = any(difference.what in ("price", "start", "finish") for difference in differences)
        has_changed |= any(note.startswith("Agreed") for note in notes)
        if has_changed:
            return "Nobody needs to be rung."
        return "Nothing has changed since the agreed plan."
    kinds: dict[tuple, set[str]] = {}
    for difference in (call.difference for call in calls if call.difference.role == "sme"):
        kinds.setdefault((difference.order, difference.run), set()).add(difference.what)
    counts = Counter(map(_in_a_word, kinds.values()))
    changed = [
        f"{counted(counts[word], 'run')} {word}"
        for word in ("cancelled", "retimed", "moved", "changed", "new")
        if counts[word]
    ]
    parties = {
        role: {call.firm for call in calls if call.difference.role == role} for role in ("sme", "carrier", "supplier")
    }
    parties["customer"] = {call.difference.who or call.order for call in calls if call.difference.role == "customer"}
    whom = listed(counted(len(names), role.replace("sme", "firm")) for role, names in parties.items() if names)
    if changed:
        return f"{listed(changed)}: {whom} to ring."
    return f"{whom} to ring."


def _in_a_word(kinds: set[str]) -> str:
    if "moved" in kinds or {"new", "cancelled"} <= kinds:
        return "moved"
    return next((word for word in ("cancelled", "new", "retimed") if word in kinds), "changed")


def _money_line(problem: Problem, plan: CheckedPlan, agreed_cost: float, words: Wording) -> list[str]:
    """Explain the cost now: as agreed, plus new orders, less cancelled ones, plus changed orders, plus the re-plan."""
    parts = dict.fromkeys(("new orders", "cancelled orders", "changed orders", "the re-plan"), 0.0)
    divided = {order.part_of for order in problem.orders if order.part_of and not order.history.paper}
    agreed = {order.name for order in problem.orders if order.history.paper}
    for gone in (paper for paper in problem.agreement.cancelled if not paper.is_called_off):
        agreed.add(gone.order)
        is_within_an_order = gone.order in divided or any(gone.part_of == order.name for order in problem.orders)
        parts["changed orders" if is_within_an_order else "cancelled orders"] -= gone.cost
    for checked in plan.orders:
        order = checked.order
        paper = checked.order.history.paper
        if paper is None:
            parts["changed orders" if order.part_of in agreed else "new orders"] += checked.cost
        else:
            parts["changed orders" if is_ordered_otherwise(problem, checked) else "the re-plan"] += (
                checked.cost - paper.cost
            )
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
        if not plan.changes:
            return []
        return ["The re-plan costs the same as the agreed plan."]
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
    cost, rate = (words.money(round(amount), short=True) for amount in (saved, saved / days))
    return [
        f"Putting lateness first costs at least {cost}: a plan that is cheaper by that much has {words.span(days)} "
        f"more lateness, which is {rate} a day. If a late day costs you less, set Cost of a late day in Settings."
    ]

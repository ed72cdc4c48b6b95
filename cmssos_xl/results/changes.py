"""What a re-plan means for the morning: who is late, what differs from the agreed plan, and what that costs."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, get_args

from ..agreement.buying import ToBuy, needless_purchases, takes_of, to_buy
from ..agreement.calls import Call, compare, is_agreed
from ..agreement.confirming import ToConfirm, to_confirm
from ..agreement.differences import Difference, Role
from ..agreement.lateness import why_late
from ..agreement.news import news
from ..agreement.parties import PartyCall, by_party
from ..agreement.promised import Promised, promised_days
from ..agreement.waits import Surroundings
from ..findings import listed
from ..model.outcome import Outcome
from ..model.papers import SAME_AMOUNT
from ..model.plan import CheckedOrder, CheckedPlan
from ..model.problem import Problem
from ..wording import Wording, capitalised, counted
from .listing import Listing
from .money import earnings
from .money_notes import agreed_cost_of, money_notes
from .promises import at_risk

CHANGE_WORDS = ("cancelled", "retimed", "moved", "changed", "new")


class Late(NamedTuple):
    """An order that misses its Due."""

    order: CheckedOrder
    cause: str


@dataclass(frozen=True)
class Changes:
    """A plan beside the agreed one, and all else that needs the planner today."""

    around: Surroundings
    late: list[Late]
    """The worst first, by days late x Priority."""
    calls: list[Call]
    """Soonest first."""
    headline: str
    """Blank for a plan with no Due and nothing agreed."""
    alerts: list[str]
    """What must not be missed today."""
    notes: list[str]
    is_agreed: bool
    differences: list[Difference]
    """The calls, and what is only marked on papers."""
    agreed_cost: float | None
    news: list[str]
    """What has happened since the plan was agreed."""
    promised: dict[str, Promised]
    to_confirm: list[ToConfirm]
    to_buy: list[ToBuy]

    @cached_property
    def parties(self) -> list[PartyCall]:
        return by_party(self.calls)

    @property
    def to_ring(self) -> list[PartyCall]:
        """The parties that have a call which cannot wait."""
        return [party for party in self.parties if party.is_soon]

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
        """Return the details of the calls, party by party."""
        return Listing.of(
            (call for party in self.parties for call in party.calls),
            ("Firm to ring", "text", lambda call: call.firm + " (can wait)" * (not call.is_soon)),
            ("Order", "text", lambda call: call.order),
            ("Step", "text", lambda call: call.step),
            ("Change", "text", lambda call: call.what),
            ("Was", "text", lambda call: call.was),
            ("Now", "text", lambda call: call.now),
            ("Why", "text", lambda call: call.why),
        )

    def to_buy_table(self, words: Wording) -> Listing:
        return Listing.of(
            self.to_buy,
            ("Material", "text", lambda line: line.material.name),
            ("Quantity", "value", lambda line: line.quantity),
            ("Unit", "text", lambda line: line.material.unit or None),
            ("Order by", "text", lambda line: words.day(line.order_by, ending=False)),
            ("Needed", "text", lambda line: words.brief(line.needed)),
            ("Supplier", "text", lambda line: line.material.supplier or None),
            ("Cost", "money", lambda line: line.cost),
            ("For", "text", lambda line: listed(line.orders, most=8)),
        ).without_empty_columns()


def changes_of(problem: Problem, outcome: Outcome, words: Wording) -> Changes:
    """Set the outcome's plan beside the record."""
    plan = outcome.plan
    assert plan
    around = Surroundings.of(problem, plan.orders, words)
    late = [Late(order, why_late(around, order)) for order in plan.orders if order.is_late]
    late.sort(key=lambda item: -item.order.order.priority * item.order.days_late)
    promised = promised_days(problem, plan.orders, outcome.promises)
    buying = to_buy(problem, takes_of(plan.runs()))
    calls, differences = compare(around, plan, promised, buying)
    agreed_cost = agreed_cost_of(problem) if is_agreed(problem) else None
    notes = money_notes(around, outcome, agreed_cost)
    sentences = [_on_lateness(plan, late, words)]
    if unsure := len(at_risk(problem, outcome)):
        sentences.append(f"{counted(unsure, 'order')} {'is' if unsure == 1 else 'are'} at risk.")
    if is_agreed(problem) or calls:
        sentences.append(_on_calls(calls, differences, notes))
    return Changes(
        around=around,
        late=late,
        calls=calls,
        headline=" ".join(filter(None, sentences)),
        alerts=list(_alerts(problem, plan, buying, words)),
        notes=notes,
        is_agreed=is_agreed(problem),
        differences=differences,
        agreed_cost=agreed_cost,
        news=news(around, plan) if is_agreed(problem) else [],
        promised=promised,
        to_confirm=to_confirm(problem, plan),
        to_buy=buying,
    )


def _alerts(problem: Problem, plan: CheckedPlan, buying: list[ToBuy], words: Wording) -> Iterator[str]:
    if (
        problem.calendar
        and problem.clock_date
        and problem.calendar.to_moment(problem.today).date() < problem.clock_date
    ):
        today = words.day(problem.today, ending=False)
        yield f"This plan takes Today to be {today}, which is past. Clear Today in Settings, and it follows the clock."
    quantities = defaultdict[str, float](float)
    for line in (line for line in buying if line.is_due):
        quantities[line.material.name] += line.quantity
    if due := [f"{words.amount(total, problem.materials[name].unit)} of {name}" for name, total in quantities.items()]:
        yield f"Order today: {listed(due, most=5)}. Agree books {'them' if due[1:] else 'it'} into Purchases."
    for material, purchase in needless_purchases(problem, takes_of(plan.runs())):
        what = f"{words.amount(purchase.quantity, material.unit)} of {material.name} ({purchase.reference})"
        yield f"The purchase of {what} is no longer needed. If you call it off, delete its row in Purchases."
    losses = sorted((profit, name) for name, (_, profit) in earnings(plan.orders).items() if profit < -SAME_AMOUNT)
    if losses:
        names = listed((f"{name} ({words.money(-profit)})" for profit, name in losses), most=8)
        yield f"{'These orders lose' if losses[1:] else 'This order loses'} money: {names}."


def _on_lateness(plan: CheckedPlan, late: list[Late], words: Wording) -> str:
    if not late:
        if any(order.order.due is not None for order in plan.orders):
            return "Every order is on time."
        return ""
    worst = max((item.order for item in late), key=lambda order: order.days_late)
    who = f"{worst.name} is" if len(late) == 1 else f"{len(late)} orders are"
    if not worst.days_late:
        return f"{who} late, by under a working day."
    return f"{who} late, by {'up to ' * (len(late) > 1)}{words.span(worst.days_late)}."


def _on_calls(calls: list[Call], differences: list[Difference], notes: list[str]) -> str:
    soon = [call for call in calls if call.is_soon]
    if not soon:
        if calls:
            return "Nobody needs to be rung yet: the changes are to later work, and are marked on the papers."
        is_marked = any(difference.what not in ("note", "chance", "arrival", "dispatch") for difference in differences)
        if is_marked or any(note.startswith("Agreed") for note in notes):
            return "Nobody needs to be rung."
        return "Nothing has changed since the agreed plan."
    kinds: dict[tuple, set[str]] = {}
    rung = {call.firm for call in soon}
    for difference in (call.difference for call in calls if call.difference.role == "sme" and call.firm in rung):
        kinds.setdefault((difference.order, difference.run), set()).add(difference.what)
    counts = Counter(map(_in_a_word, kinds.values()))
    changed = [f"{counted(counts[word], 'run')} {word}" for word in CHANGE_WORDS if counts[word]]
    roles = Counter(party.role for party in by_party(soon))
    whom = listed(counted(roles[role], role.replace("sme", "firm")) for role in get_args(Role) if roles[role])
    return f"{listed(changed)}: {whom} to ring." if changed else f"{whom} to ring."


def _in_a_word(kinds: set[str]) -> str:
    if "moved" in kinds or {"new", "cancelled"} <= kinds:
        return "moved"
    return next((word for word in ("cancelled", "new", "retimed") if word in kinds), "changed")

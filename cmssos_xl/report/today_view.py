"""What the first screen of the plan report says: are we on time, and what needs the planner today."""

from typing import NamedTuple

from ..model.outcome import Outcome, Promise
from ..model.plan import CheckedOrder, Run
from ..model.problem import Problem
from ..results.changes import Changes
from ..results.promises import at_risk, culprits_text, cure_text, has_spread, risk_text
from ..wording import Wording, counted
from .charts.spread import Spread, spread_of
from .render import Context

MOST_PROMISES = 200


class Punctuality(NamedTuple):
    """The answer to whether we are on time."""

    text: str
    note: str
    mood: str


class PromiseView(NamedTuple):
    """One order's row in the table of promises."""

    order: CheckedOrder
    promise: Promise
    spread: Spread | None
    culprits: str


def today_context(problem: Problem, outcome: Outcome, changes: Changes, words: Wording) -> Context:
    """Return what the report shows of today's work and calls. The outcome must have a plan."""
    assert outcome.plan
    orders = outcome.plan.orders
    unsure = at_risk(problem, outcome)
    promises = []
    if has_spread(outcome):
        for order in orders:
            promise = outcome.promises[order.name]
            if order.worst_delivery > problem.today:
                spread = spread_of(promise, order.order.wanted) if promise.quantiles else None
                is_at_risk = order.name in unsure
                promises.append(
                    PromiseView(order, promise, spread, culprits_text(order.name, promise) if is_at_risk else "")
                )
    promises.sort(key=lambda view: 2.0 if view.promise.on_time is None else view.promise.on_time)
    return {
        "changes": changes,
        "punctuality": _punctuality(orders, changes, len(unsure), words),
        "unsure": [risk_text(name, promise, words) for name, promise in unsure.items()],  # For a firm's own template.
        "cures": {name: cure_text(name, promise, words) for name, promise in unsure.items()},
        "at_risk": unsure,
        "promises": promises[:MOST_PROMISES],
        "confidence": problem.settings.confidence,
        "starting": _starting_today(problem, orders, words) if changes.is_agreed else [],
        "today": problem.today,
    }


def _punctuality(orders: tuple[CheckedOrder, ...], changes: Changes, unsure: int, words: Wording) -> Punctuality | None:
    dated = [order for order in orders if order.order.wanted is not None]
    risk = f"{counted(unsure, 'order')} at risk" if unsure else ""
    if changes.late:
        worst = max((late.order for late in changes.late), key=lambda order: order.days_late)
        note = f"{'Latest: ' * (len(changes.late) > 1)}{worst.name}, by {words.span(worst.days_late)}. {risk}"
        return Punctuality(f"{len(changes.late)} of {len(orders)} late" if orders[1:] else "Late", note.strip(), "bad")
    if not dated:
        return None
    return Punctuality(
        "Yes", risk or ("Every date is met" if dated[1:] else "Its date is met"), "fair" if unsure else "good"
    )


def _starting_today(problem: Problem, orders: tuple[CheckedOrder, ...], words: Wording) -> list[Run]:
    today = words.day(problem.today, ending=False)
    soon = (
        run
        for order in orders
        for run in order.runs
        if not run.started and run.start < problem.today + 2 * problem.calendar_day
    )
    return sorted((run for run in soon if words.day(run.start, ending=False) == today), key=lambda run: run.start)

"""A plan's headline figures, and the tables of its summary."""

from typing import NamedTuple

from ..model.outcome import LimitName, Outcome
from ..model.plan import CheckedOrder, CheckedPlan
from ..model.problem import Problem
from ..wording import Wording, capitalised, percent, short_percent
from .breakdown import COST_PARTS, TIME_PARTS, cost_split, plan_time_split
from .listing import Column, Kind, Listing

EXTREMES = {"cost": "Cheapest", "time": "Fastest", "quality": "Best quality"}
TIGHT = 0.02
"""A limit with less than this share to spare is called tight."""


class Margin(NamedTuple):
    """How near an order is to one of its limits."""

    order: str
    limit: LimitName
    allowed: float
    reached: float
    used: float
    """The share of the room that is used up."""
    deadline: float = 0.0
    """For a Deadline: the limit as a time of the plan. `allowed` has it in working days."""

    @property
    def spare(self) -> float:
        return abs(self.allowed - self.reached)

    @property
    def tight(self) -> bool:
        return self.used >= 1 - TIGHT


class Headline(NamedTuple):
    """One of a plan's three figures, ready to show."""

    figure: str
    label: str
    value: float
    text: str
    note: str
    margin: Margin | None
    """Of the order that is nearest its limit."""


def margins(checked: CheckedOrder) -> list[Margin]:
    """Return the margin to each limit that the order has."""
    order = checked.order
    found = []
    if order.budget is not None:
        found.append(Margin(order.name, "Budget", order.budget, checked.cost, _used(checked.cost, order.budget)))
    if order.deadline is not None:
        release, delivery, deadline = map(
            checked.network.worked_by, (order.release, checked.held_delivery, order.deadline)
        )
        found.append(
            Margin(
                order.name,
                "Deadline",
                deadline,
                delivery,
                _used(delivery - release, deadline - release),
                order.deadline,
            )
        )
    if order.min_quality is not None:
        used = _used(order.min_quality, checked.quality)
        found.append(Margin(order.name, "Min quality", order.min_quality, checked.quality, used))
    return found


def margin_text(margin: Margin, words: Wording) -> str:
    """Return a margin in words, such as "2.00 days before the deadline of day 12"."""
    if margin.limit == "Budget":
        return f"{words.money(margin.spare)} under the budget of {words.money(margin.allowed, short=True)}"
    if margin.limit == "Deadline":
        return (
            f"{words.days(margin.spare)} before the deadline of {words.when(margin.deadline, ending=True, short=True)}"
        )
    return f"{100 * margin.spare:.1f} points above the minimum quality of {short_percent(margin.allowed)}"


def headlines(problem: Problem, plan: CheckedPlan, words: Wording) -> list[Headline]:
    """Return the report's three headlines: cost, delivery and quality."""
    cost, time, quality = plan.figures
    alone = len(plan.orders) == 1
    last = max(order.delivery for order in plan.orders)
    every = [margin for order in plan.orders for margin in margins(order)]

    def against(limit: LimitName) -> tuple[str, Margin | None]:
        of_limit = [margin for margin in every if margin.limit == limit]
        if not of_limit:
            return "", None
        tightest = max(of_limit, key=lambda margin: margin.used)
        if alone:
            return margin_text(tightest, words), tightest
        return f"Closest to its {limit.lower()}: {tightest.order}", tightest

    grade = f" (grade {problem.grade(quality)})" if problem.grade(quality) else ""
    note, margin = against("Deadline")
    if not alone:
        mean = sum(order.lead_time for order in plan.orders) / len(plan.orders)
        note = f"Average lead time {words.span(mean)}. {note}".strip()
    delivery = capitalised(words.when(last, ending=True))
    return [
        Headline("cost", "Cost", cost, words.money(cost), *against("Budget")),
        Headline("time", "Delivery" if alone else "Last delivery", time, delivery, note, margin),
        Headline(
            "quality",
            "Quality" if alone else "Average quality",
            quality,
            percent(quality) + grade,
            *against("Min quality"),
        ),
    ]


def time_label(problem: Problem) -> str:
    """Return the name for the plan's time, which depends on the Time objective."""
    if problem.settings.time_objective == "latest":
        return "Latest delivery (day)"
    if len(problem.orders) == 1:
        return "Lead time (days)"
    return "Average lead time (days)"


def cost_table(plan: CheckedPlan) -> Listing:
    """Return a table of where the money goes."""
    return _split_table(Column("Cost", "money"), COST_PARTS, cost_split(plan.orders))


def time_table(problem: Problem, plan: CheckedPlan) -> Listing:
    """Return a table of where the time goes."""
    return _split_table(Column("Days", "days"), TIME_PARTS, plan_time_split(problem.settings, plan))


def payoff_table(outcome: Outcome) -> Listing:
    """Return a table of the plan beside the three extremes. Cost includes any penalty."""
    assert outcome.plan
    rows = [(EXTREMES[figure], *figures) for figure, figures in outcome.extremes.items()]
    kinds: list[tuple[str, Kind]] = [("Plan", "text"), ("Cost", "money"), ("Days", "days"), ("Quality", "share")]
    return Listing(tuple(Column(*kind) for kind in kinds), [("This plan", *outcome.plan.scored_figures), *rows])


def _split_table(amount: Column, parts: tuple[str, ...], values: tuple[float, ...]) -> Listing:
    total = sum(values)
    used = [(part, value) for part, value in zip(parts, values, strict=True) if value or part == parts[0]]
    rows = [(part, value, value / total if total else 0.0) for part, value in used]
    return Listing((Column("Part"), amount, Column("Share", "share")), rows)


def _used(reached: float, allowed: float) -> float:
    return reached / allowed if allowed > 0 else 1.0

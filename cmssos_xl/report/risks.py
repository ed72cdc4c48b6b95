"""What a reader of the plan should worry about."""

from ..findings import listed
from ..model.plan import CheckedOrder, CheckedPlan
from ..model.problem import Problem
from ..model.settings import TOLERANCE
from ..results.breakdown import time_split
from ..results.summary import margin_text, margins
from ..wording import Wording, counted, percent

MOST_OF_A_KIND = 4
LOW_PASS_RATE = 0.7
MUCH_WAITING = 0.25


def risks(problem: Problem, plan: CheckedPlan, words: Wording) -> list[str]:
    """Return a sentence for each risk in the plan."""
    every = (margin for order in plan.orders for margin in margins(order))
    tight = sorted((margin for margin in every if margin.tight), key=lambda margin: -margin.used)
    found = _few([_late_in_the_worst_case(order, words) for order in plan.orders])
    found += _few([f"{margin.order}: only {margin_text(margin, words)}." for margin in tight])
    rates = {run.service: problem.services[run.service].pass_rate for run in plan.runs() if not run.started}
    if weak := sorted((name for name, rate in rates.items() if rate < LOW_PASS_RATE), key=rates.__getitem__):
        found.append(f"Low pass rate at {listed((f'{name} ({percent(rates[name], 0)})' for name in weak), most=5)}.")
    splits = [time_split(order) for order in plan.orders]
    waiting = sum(split.waiting for split in splits)
    whole = sum(map(sum, splits))
    if waiting > MUCH_WAITING * whole > 0:
        found.append(f"{percent(waiting / whole, 0)} of the lead time is spent waiting.")
    return found


def _late_in_the_worst_case(order: CheckedOrder, words: Wording) -> str:
    deadline = order.order.deadline
    if deadline is None or order.worst_delivery <= deadline + TOLERANCE:
        return ""
    when = words.when(order.worst_delivery, ending=True)
    late = words.span(words.between(deadline, order.worst_delivery))
    return f"{order.name} misses its deadline by {late} if its slowest alternative happens ({when})."


def _few(sentences: list[str]) -> list[str]:
    sentences = list(filter(None, sentences))
    rest = len(sentences) - MOST_OF_A_KIND
    if rest < 2:
        return sentences
    return [*sentences[:MOST_OF_A_KIND], f"The same holds in {counted(rest, 'more case')}."]

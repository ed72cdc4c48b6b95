"""How sure deliveries are, and where the network is tight, in words and tables."""

from typing import NamedTuple

from ..findings import listed
from ..model.outcome import Outcome, Promise
from ..model.plan import CheckedPlan
from ..model.problem import Problem
from ..wording import Wording, capitalised, chance_text
from .axis import weeks_ahead
from .listing import Column, Listing
from .loads import ServiceLoad, load_in, service_loads

MOST_BOTTLENECKS, MOST_WEEKS = 5, 10
NOTICEABLE_CHANCE = 0.03
LEAST_WAITING, LEAST_SHARE = 0.1, 0.1
"""A service is tight from so many days of waiting, and from this share of the longest."""


class Bottlenecks(NamedTuple):
    """The few services that make orders wait."""

    services: list[ServiceLoad]
    table: Listing
    """With their load week by week."""


def has_spread(outcome: Outcome) -> bool:
    """Say whether any delivery depends on an overrun or a choice."""
    return any(promise.quantiles for promise in outcome.promises.values())


def at_risk(problem: Problem, outcome: Outcome) -> dict[str, Promise]:
    """Return the orders that are planned on time, but less sure of it than Confidence asks.

    The least sure comes first.
    """
    if not outcome.plan:
        return {}
    orders = (order for order in outcome.plan.orders if not order.is_late)
    promises = ((order.name, outcome.promises.get(order.name)) for order in orders)
    unsure = [
        (name, p) for name, p in promises if p and p.on_time is not None and p.on_time < problem.settings.confidence
    ]
    return dict(sorted(unsure, key=lambda item: item[1].on_time or 0.0))


def culprits_text(order: str, promise: Promise) -> str:
    """Return the runs that most often make the order late."""
    names = []
    for culprit in (culprit for culprit in promise.culprits if culprit.share >= 0.1):
        whose = "" if culprit.order == order else f" of {culprit.order}"
        run = f", run {culprit.run[1]}" if culprit.run[1] > 1 else ""
        names.append(f"{culprit.run[0]}{run}{whose} ({chance_text(culprit.share)})")
    return listed(names)


def risk_text(order: str, promise: Promise, words: Wording) -> str:
    """Return the sentence about an order at risk."""
    culprits = culprits_text(order, promise)
    cause = f" When it is late, the cause is most often {culprits}." if culprits else ""
    chance = chance_text(promise.on_time or 0.0)
    return f"The chance that {order} is on time is {chance}.{cause} {cure_text(order, promise, words)}"


def cure_text(order: str, promise: Promise, words: Wording) -> str:
    """Say what would help an order at risk."""
    safe = f"{capitalised(words.day(promise.safe_delivery))} is safe to promise"
    if promise.if_on_time is None or promise.if_on_time < (promise.on_time or 0.0) + NOTICEABLE_CHANCE:
        return f"It needs more time: an earlier start, or a later date. {safe}."
    culprit = promise.culprits[0]
    run = culprit.run[0] + f" of {culprit.order}" * (culprit.order != order)
    return f"If {run} keeps to its time, the chance is {chance_text(promise.if_on_time)}. {safe}."


def bottlenecks(problem: Problem, plan: CheckedPlan) -> Bottlenecks:
    """Return the services that make orders wait, the longest waiting first."""
    loads = sorted(
        (service_load for service_load in service_loads(problem, plan) if service_load.load is not None),
        key=lambda service_load: -service_load.waiting,
    )
    least = max(LEAST_WAITING, LEAST_SHARE * loads[0].waiting) if loads else 0.0
    tight = [load for load in loads[:MOST_BOTTLENECKS] if load.waiting >= least]
    weeks = weeks_ahead(problem, max(order.worst_delivery for order in plan.orders), MOST_WEEKS)
    columns = (Column("Service"), Column("Machines", "whole"), Column("Days waited", "days"), Column("Load", "load"))
    rows = [
        (
            *(
                service_load.service,
                problem.services[service_load.service].machines,
                service_load.waiting,
                service_load.load,
            ),
            *(load_in(problem, service_load.service, service_load.runs, span) for span in weeks.values()),
        )
        for service_load in tight
    ]
    return Bottlenecks(tight, Listing((*columns, *(Column(title, "load") for title in weeks)), rows))

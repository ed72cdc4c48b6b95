"""Turns papers back into a plan's choices, and tests whether all that is reported went as they say."""

from collections.abc import Mapping

from ..model.orders import Order
from ..model.papers import Paper
from ..model.plan import OrderPlan, Plan
from ..model.problem import Problem
from ..model.settings import TOLERANCE


def plan_of_papers(problem: Problem, papers: Mapping[str, Paper]) -> Plan:
    """Return the plan of the orders that have one of these papers."""
    return {
        order.name: _choices(problem, order, papers[order.name]) for order in problem.orders if order.name in papers
    }


def agreed_plan(problem: Problem) -> Plan | None:
    """Return the plan on record, unless an order has none, or a report is of another service or day."""
    papers = {order.name: order.history.paper for order in problem.orders if order.history.paper}
    if len(papers) < len(problem.orders) or not all(
        _went_as_booked(problem, o, papers[o.name]) for o in problem.orders
    ):
        return None
    return plan_of_papers(problem, papers)


def _choices(problem: Problem, order: Order, paper: Paper) -> OrderPlan:
    facts = order.history.facts
    runs = {run: terms for run, terms in paper.runs.items() if run not in facts and terms.start is not None}
    shipments = {name: terms for name, terms in paper.shipments.items() if terms.via is not None}
    travelling = (name for name, terms in shipments.items() if terms.origin != terms.destination or terms.crosses_town)
    return OrderPlan(
        services={step: terms.service for (step, _), terms in paper.runs.items()}
        | {step: terms.service for (step, _), terms in runs.items()},
        starts={run: float(terms.start or 0.0) for run, terms in runs.items()},
        routes={name: terms.via or () for name, terms in shipments.items()},
        machines={run: terms.machine for run, terms in runs.items()},
        carriers={name: terms.carrier for name, terms in shipments.items() if terms.carrier},
        waits={
            name: float(shipments[name].depart or 0.0) for name in travelling if problem.settings.transport != "none"
        },
    )


def _went_as_booked(problem: Problem, order: Order, paper: Paper) -> bool:
    for run, fact in order.history.facts.items():
        terms = paper.runs.get(run)
        if terms is None or terms.service != fact.service or terms.start is None or terms.ready is None:
            return False
        pairs = (terms.start, fact.start, False), (terms.ready, fact.ready, True)
        for agreed, reported, ending in pairs:
            is_that_day = problem.day_of(agreed, ending=ending) == problem.day_of(reported, ending=ending)
            if abs(agreed - reported) > problem.minute + TOLERANCE and not (
                is_that_day and problem.settings.book_by == "day"
            ):
                return False
    return True

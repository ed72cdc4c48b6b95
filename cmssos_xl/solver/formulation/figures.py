"""The five figures as linear expressions."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import pulp

from .model import Model, Name, Term
from .variables import JobVariables


class FigureTerms(NamedTuple):
    """The figures of a plan or of one job, in the order of Totals."""

    cost: Term
    time: Term
    quality: Term
    lateness: Term
    changes: Term


def cost_of(order: JobVariables) -> Term:
    """An order costs what is spent, its picks, its freight, each hub's fee once, and its part of what it shares."""
    job = order.job
    terms = [(order.of_pick(step, lambda option: option.cost), 1.0) for step in range(len(job.options))]
    for link, legs in zip(job.links, order.legs, strict=True):
        for leg in legs or ():
            route = order.instance.routes.all[leg.route]
            is_shared = route.van >= 0 and not link.pays_alone
            terms.append(
                (leg.taken, link.kg * route.rate if is_shared else float(order.instance.freight(link, leg.route)))
            )
    for run in range(len(order.starts)):
        terms += [(pick, -option.sharing.least) for option, pick in order.options_of(run) if option.sharing]
    terms += ((cost, 1.0) for cost in order.shared_costs)
    terms += zip(order.hubs, order.instance.routes.fees, strict=True)
    return order.model.total([*terms, (order.model.one, job.past_cost)])


def held_delivery_of(order: JobVariables) -> Term:
    """Deadline and lateness go by the expected delivery, or else by the last arrival."""
    if not order.instance.by_worst_case:
        return order.gates[-1]
    arrivals = [order.arrival(link) for link in order.job.flow.outbound]
    return _latest(order.model, ("last_arrival", order.job.name), arrivals, order.instance.day(order.job.earliest))


def scored_delivery_of(order: JobVariables) -> Term:
    """An agreed order may earn nothing for arriving sooner than agreed."""
    agreed = order.job.no_gain_before
    if agreed == -math.inf:
        return order.gates[-1]
    return _latest(
        order.model, ("scored_delivery", order.job.name), [order.gates[-1], agreed * order.model.one], agreed
    )


def quality_of(order: JobVariables) -> Term:
    """An order's quality is the mean pass rate of its steps.

    Where an either group changes how many steps there are, failure x their weight is at least the sum of their
    failures. Each product of failure and a step being made is a variable that lies below both.
    """
    model = order.model
    job = order.job
    if not job.has_weights:
        return order.quality
    failure = model.number(("failure", job.name), 0, 1)
    products = [(failure, job.past_weight)]
    for step, name in enumerate(job.flow.steps):
        product = model.number(("failure", job.name, name), 0, 1)
        model.require(("failure_of_order", job.name, name), product <= failure)
        model.require(("failure_if_made", job.name, name), product <= order.of_pick(step, lambda o: not o.is_left_out))
        products.append((product, max(option.weight for option in job.options[step])))
    model.require(("mean_quality", job.name), model.total(products) >= 1 - order.quality)
    return model.one - failure


def lateness_of(order: JobVariables) -> Term:
    """An order's lateness is its priority x the days after its Due."""
    limits = order.job.limits
    if limits.due == math.inf:
        return order.model.total([])
    days_late = _latest(order.model, ("days_late", order.job.name), [held_delivery_of(order) - limits.due], 0.0)
    return order.model.total([(days_late, limits.priority)])


def changes_of(order: JobVariables) -> Term:
    """An order's changes are those of its picks and routes, and each agreed start and day that is missed."""
    job = order.job
    changes = order.instance.routes.changes
    terms = [order.of_pick(step, lambda option: option.changes) for step in range(len(order.picks))]
    terms.append(order.model.total((leg.taken, changes.item(leg.route)) for legs in order.legs for leg in legs or ()))
    for run, kept in order.kept.items():
        if wish := job.timings[run].wish:
            terms.append(wish.changes * (order.picks[job.flow.runs[run].step][wish.option] - kept))
    for link, kept in order.on_the_day.items():
        if day := job.links[link].wish:
            agreed = (leg.taken for leg in order.legs[link] or () if order.instance.routes.all[leg.route].is_agreed)
            terms.append(day.changes * (pulp.lpSum(agreed) - kept))
    return pulp.lpSum(terms)


def plan_figures(model: Model, orders: Sequence[JobVariables]) -> FigureTerms:
    """A plan's quality is its orders' mean, its time their mean lead time or latest delivery, and the rest add up."""
    share = 1 / len(orders)
    instance = orders[0].instance
    if instance.by_latest:
        first = instance.day(min(order.job.earliest for order in orders))
        time = _latest(model, ("latest_delivery",), list(map(scored_delivery_of, orders)), first)
    else:
        time = model.total((scored_delivery_of(order) - order.job.release * model.one, share) for order in orders)
    return FigureTerms(
        cost=pulp.lpSum([cost_of(order) for order in orders]),
        time=time,
        quality=model.total((quality_of(order), share) for order in orders),
        lateness=pulp.lpSum([lateness_of(order) for order in orders]),
        changes=pulp.lpSum([changes_of(order) for order in orders]),
    )


def job_figures(order: JobVariables) -> FigureTerms:
    """Return the figures of one order alone."""
    return FigureTerms(
        cost_of(order), held_delivery_of(order), quality_of(order), lateness_of(order), changes_of(order)
    )


def _latest(model: Model, name: Name, times: Sequence[Term], least: float) -> Term:
    latest = model.number(name, min(0.0, least))
    for time in times:
        model.require((f"{name[0]}_after", *name[1:]), latest >= time)
    return latest

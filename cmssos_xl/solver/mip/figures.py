"""Cost, time and quality as linear expressions."""

from collections.abc import Sequence

import pulp

from ..book import Book
from .variables import Model, OrderVariables, Term


def cost_of(book: Book, order: OrderVariables) -> Term:
    job = order.job
    making = [order.weighted(step, [option.cost for option in own]) for step, own in enumerate(job.options)]
    shipping = [
        (leg.taken, load * leg.route.cost) for load, legs in zip(job.loads, order.legs, strict=True) for leg in legs
    ]
    fees = list(zip(order.hubs, book.network.fees, strict=True))
    return pulp.lpSum(making) + order.model.total(shipping + fees)


def delivery_of(order: OrderVariables, *, worst_case: bool) -> Term:
    if worst_case:
        return _latest(order.model, [order.arrival(link) for link in order.job.flow.outbound])
    return order.gates[-1]


def quality_of(order: OrderVariables) -> Term:
    steps = enumerate(order.job.options)
    return pulp.lpSum([order.weighted(step, [option.quality for option in own]) for step, own in steps])


def plan_figures(model: Model, book: Book, orders: Sequence[OrderVariables]) -> tuple[Term, Term, Term]:
    share = 1 / len(orders)
    if book.by_latest:
        time = _latest(model, [order.gates[-1] for order in orders])
    else:
        time = model.total([(order.gates[-1] - order.job.order.release * model.one, share) for order in orders])
    cost = pulp.lpSum([cost_of(book, order) for order in orders])
    return cost, time, model.total([(quality_of(order), share) for order in orders])


def order_figures(book: Book, order: OrderVariables) -> tuple[Term, Term, Term]:
    return cost_of(book, order), delivery_of(order, worst_case=book.by_worst_case), quality_of(order)


def _latest(model: Model, times: Sequence[Term]) -> Term:
    latest = model.number(0)
    for time in times:
        model.require(latest >= time)
    return latest

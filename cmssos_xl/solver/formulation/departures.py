"""When shipments leave: with a carrier's departures, and on their agreed days."""

import pulp

from ..core.goal import SLACK
from ..core.unroll import OUTSIDE
from .model import Model
from .variables import Departure, JobVariables

BEFORE_THE_NEXT_DAY = 1e-5


def departure(model: Model, order: JobVariables) -> None:
    """A shipment by a carrier with departures takes one of them, once its parts are ready."""
    routes = order.instance.routes
    for index, wait in order.waits.items():
        link = order.job.links[index]
        about = order.link_name(index)
        name = ("departure", *about)
        first, last = _ready_between(order, index)
        carriers = [(leg, way) for leg in order.legs[index] or () if (way := routes.all[leg.route]).schedule >= 0]
        taken = order.departures[index] = []
        for schedule, van, is_agreed in sorted({(way.schedule, way.van, way.is_agreed) for _, way in carriers}):
            until = max(last, link.wish.planned) if is_agreed and link.wish else last
            if van >= 0:
                until = order.last_arrivals[index] if link.receiver == OUTSIDE else order.latest_ends[link.receiver]
            times = routes.schedules[schedule].openings(first, until)
            choices = [Departure(van, time, model.binary(("leaves", *about, n + 1))) for n, time in enumerate(times)]
            kind = schedule, van, is_agreed
            users = [leg.taken for leg, way in carriers if (way.schedule, way.van, way.is_agreed) == kind]
            model.require(name, pulp.lpSum([choice.taken for choice in choices]) == pulp.lpSum(users))
            taken += choices
        if not taken:
            continue
        other_way = model.one - pulp.lpSum([choice.taken for choice in taken])
        time = model.total((choice.taken, choice.time) for choice in taken)
        day = model.total((choice.taken, order.instance.day(choice.time)) for choice in taken)
        model.require(name, order.ready(index) + wait >= day + order.instance.day(first) * other_way)
        model.require(name, order.ready(index) <= day + order.instance.day(last) * other_way + SLACK)
        if link.sender != OUTSIDE:
            model.require(name, order.end(link.sender) <= time + last * other_way + SLACK)
        if link.receiver != OUTSIDE:
            model.require(name, order.starts[link.receiver].time >= time + first * other_way)


def agreed_day(model: Model, order: JobVariables) -> None:
    """A shipment is as agreed only if it goes its agreed way, and sets off on its agreed day."""
    instance = order.instance
    for index, wait in order.waits.items():
        wish = order.job.links[index].wish
        legs = [leg for leg in order.legs[index] or () if instance.routes.all[leg.route].is_agreed]
        if not (wish and legs):
            continue
        name = ("agreed_day", *order.link_name(index))
        kept = order.on_the_day[index] = model.binary(("on_the_day", *order.link_name(index)))
        model.require(name, kept <= pulp.lpSum([leg.taken for leg in legs]))
        route = instance.routes.all[legs[0].route]
        if route.schedule >= 0:
            that_day = (choice for choice in order.departures[index] if wish.first <= choice.time + SLACK < wish.last)
            model.require(name, kept <= model.total((choice.taken, 1) for choice in that_day))
            continue
        first, last = map(instance.day, _ready_between(order, index))
        closes = instance.day(wish.last) - (0.0 if route.carrier and instance.network else BEFORE_THE_NEXT_DAY)
        model.require(name, order.ready(index) + wait >= first + (instance.day(wish.first) - first) * kept)
        model.require(name, order.ready(index) <= last + (closes - last) * kept + SLACK / 10)


def _ready_between(order: JobVariables, index: int) -> tuple[float, float]:
    link = order.job.links[index]
    if link.sender == OUTSIDE:
        return link.departs, link.departs
    ends = order.latest_ends[link.sender]
    return order.heads[link.sender], max(option.ready(ends) for option in order.job.options_of(link.sender))

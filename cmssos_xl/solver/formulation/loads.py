"""Shared loads. The longest member leads a load: it alone takes a machine, and the others join it."""

from collections import defaultdict
from collections.abc import Sequence

import pulp

from ..core.goal import SLACK
from .model import Model, Term
from .takers import Taker, divide


def shared_loads(model: Model, takers: Sequence[Taker]) -> None:
    """A run leads a load or joins one of its family, which is filled to at most 1. They start and end together."""
    sharers = sorted((taker for taker in takers if taker.sharing.fill), key=lambda taker: -taker.option.days)
    for position, taker in enumerate(sharers):
        joins = [(leader, _join(model, taker, leader)) for leader in sharers[:position] if _can_share(taker, leader)]
        taker.leads = taker.pick - model.total((join, 1) for _, join in joins)
        taker.members[0] = taker, taker.leads
        model.require(("one_load", *taker.name), taker.leads >= 0)
        taker.order.joins[taker.run, taker.number] = [(leader.order, leader.run, join) for leader, join in joins]
        longer = ((join, leader.option.days - taker.option.days) for leader, join in joins)
        taker.order.longer[taker.run, taker.number] = model.total(longer)
    for leader in sharers:
        fill = model.total((is_in, member.sharing.fill) for member, is_in in leader.members)
        model.require(("load_fill", *leader.name), fill <= (1 + SLACK) * leader.leads)
        for _, is_in in leader.members[1:]:
            model.require(("load_is_led", *leader.name), is_in <= leader.leads)
        load_cost(model, leader)
    agreed_loads(model, sharers)


def load_cost(model: Model, leader: Taker) -> None:
    """Besides its pieces, a load costs the most that a member's offer asks for it, and reaches each Minimum charge."""
    rest = model.number(("load_cost", *leader.name), 0)
    pieces = model.total((is_in, member.sharing.pieces_cost) for member, is_in in leader.members)
    most = 0.0
    for member, is_in in leader.members:
        terms = member.sharing
        asked = terms.load_price + terms.rate * leader.sharing.load_days
        model.require(("load_cost", *leader.name), rest >= asked * is_in)
        if terms.minimum_charge:
            model.require(("load_minimum", *leader.name), rest + pieces >= terms.minimum_charge * is_in)
        most = max(most, asked, terms.minimum_charge)
    by_fills(model, "load", leader, rest, most)


def by_fills(model: Model, kind: str, leader: Taker, total: Term, most: float) -> None:
    """Divide an amount among the members of a load."""
    payers = [(member.order, is_in, member.sharing.fill or 1.0) for member, is_in in leader.members]
    divide(model, (kind, *leader.name), total, most, payers)


def agreed_loads(model: Model, sharers: Sequence[Taker]) -> None:
    """An agreed load's price holds if it has all the members that were agreed, and no others."""
    loads = defaultdict(list)
    for taker in (taker for taker in sharers if taker.sharing.agreed_load >= 0):
        loads[taker.sharing.agreed_load].append(taker)
    for leader, *others in loads.values():
        agreed = (leader, *others)
        holds = [is_in if member in agreed else 1 - is_in for member, is_in in leader.members]
        if sum(member in agreed for member, _ in leader.members) == leader.sharing.agreed_size:
            intact = model.number(("as_agreed", *leader.name), 0, 1)
            model.require(("as_agreed", *leader.name), intact >= pulp.lpSum(holds) - (len(holds) - 1))
            for condition in holds:
                model.require(("as_agreed", *leader.name), intact <= condition)
            for member in agreed:
                member.order.shared_costs.append(member.sharing.agreed_extra * intact)


def _can_share(taker: Taker, leader: Taker) -> bool:
    mine, theirs = taker.sharing, leader.sharing
    fits = mine.family == theirs.family and mine.fill + theirs.fill <= 1 + SLACK
    return fits and taker.relation(leader) == "parallel"


def _join(model: Model, taker: Taker, leader: Taker) -> Term:
    """Each big-M is the most by which the one can start after the other."""
    name = (*taker.name[:3], *leader.name)
    join = model.binary(("joins", *name))
    for one, other in ((taker, leader), (leader, taker)):
        most = max(0.0, one.window(None)[1] - other.window(None)[0])
        model.require(("start_together", *name), one.start(None) <= other.start(None) + most * (1 - join))
    leader.members.append((taker, join))
    return join

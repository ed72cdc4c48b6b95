"""Changeovers. The runs or loads of each machine form a chain, and each link of it has its days and its cost."""

from collections.abc import Sequence

from ..core.instance import Machines
from ..core.sharing import NO_FAMILY, OUT_OF_TURN
from ..core.time import ROUNDING, Calendar, worked_by
from .loads import by_fills
from .model import Model, Term
from .takers import Taker


def changeovers(model: Model, machines: Machines, takers: Sequence[Taker]) -> None:
    """Each run or load is its machine's first, or directly follows one other on the same machine."""
    table = machines.changeovers
    assert table
    clock = machines.calendar
    followers: dict[Taker | int, list[Term]] = {before: [] for before in (*takers, *range(machines.number))}
    for position, taker in enumerate(takers):
        ways = []
        for machine, is_there in taker.machines.items():
            is_first = model.binary(("first", *taker.name, machine + 1))
            model.require(("first_on_machine", *taker.name), is_first <= is_there)
            followers[machine].append(is_first)
            set_for = table.set_for[machine] if machine < len(table.set_for) else NO_FAMILY
            ways.append((is_first, *table.between(set_for, taker.sharing)))
        for other in (other for other in takers if _can_follow(taker, other)):
            days, cost = table.between(other.sharing.family, taker.sharing)
            followers[other].append(follows := _follows(model, clock, taker, other, days))
            ways.append((follows, days, cost))
            if not (days or taker.option.days or other.option.days):
                _in_turn(model, taker, other, follows, OUT_OF_TURN * (other in takers[position:]))
        model.require(("one_before", *taker.name), model.total((way, 1) for way, _, _ in ways) == taker.leads)
        taker.changeover_days = model.total((way, days) for way, days, _ in ways)
        prepares = taker.start(clock) - taker.changeover_days
        first = min(float(worked_by(clock, taker.sharing.set_up_from)), taker.window(clock)[0])
        model.require(("changeover_after_today", *taker.name), prepares >= first - ROUNDING)
        changeover_cost(model, taker, ways)
    for before, ways_on in followers.items():
        most = before.leads if isinstance(before, Taker) else 1
        model.require(("one_after", takers[0].option.service), model.total((way, 1) for way in ways_on) <= most)


def changeover_cost(model: Model, leader: Taker, ways: Sequence[tuple[Term, float, float]]) -> None:
    """It costs its Cost, plus its days at the greatest Rate in the load that follows."""
    paid = model.number(("changeover_cost", *leader.name), 0)
    most = 0.0
    for member, is_in in leader.members:
        prices = [(way, member.sharing.chance * (cost + days * member.sharing.rate)) for way, days, cost in ways]
        most = max([most, *(price for _, price in prices)])
        if member is leader or member.sharing.rate > leader.sharing.rate:
            spared = 0 if member is leader else most * (1 - is_in)
            model.require(("changeover_cost", *leader.name), paid >= model.total(prices) - spared)
    by_fills(model, "changeover", leader, paid, most)


def clear_of_taken_periods(model: Model, machines: Machines, takers: Sequence[Taker]) -> None:
    """A run or load, with its changeover, lies wholly before or after each period that takes its machine."""
    clock = machines.calendar
    for taker in takers:
        first, last = taker.window(clock)
        first -= _longest(taker)
        for machine, is_there in taker.machines.items():
            for period in machines.taken(machine):
                begins, ends = (float(worked_by(clock, time)) for time in period)
                if begins < last and ends > first:
                    name = ("clear_of_busy", *taker.name)
                    is_after = model.binary(("after_busy", *taker.name))
                    prepares = taker.start(clock) - taker.changeover_days
                    model.require(name, prepares >= ends - ROUNDING - (ends - first) * (2 - is_after - is_there))
                    model.require(
                        name, taker.end(clock) <= begins + ROUNDING + (last - begins) * (1 + is_after - is_there)
                    )


def _longest(taker: Taker) -> float:
    return 0.0 if isinstance(taker.changeover_days, float) else max(taker.changeover_days.values(), default=0.0)


def _can_follow(taker: Taker, other: Taker) -> bool:
    is_before = taker.relation(other) == "ordered" and taker.run <= other.run
    return not is_before and other.window(None)[0] < taker.window(None)[1]


def _in_turn(model: Model, taker: Taker, other: Taker, follows: Term, gap: float) -> None:
    """Runs of no length follow each other in closed time too, and never in a ring, where none would be set up."""
    most = max(0.0, other.window(None)[1] + gap - taker.window(None)[0])
    later = other.start(None) + gap - most * (1 - follows)
    model.require(("in_turn", *taker.name[:3], *other.name), taker.start(None) >= later)


def _follows(model: Model, clock: Calendar | None, taker: Taker, other: Taker, days: float) -> Term:
    name = (*taker.name[:3], *other.name)
    follows = model.binary(("follows", *name))
    most = max(0.0, other.window(clock)[1] + days - taker.window(clock)[0])
    model.require(("after_changeover", *name), taker.start(clock) >= other.end(clock) + days - most * (1 - follows))
    theirs = other.machines
    for machine, is_there in taker.machines.items() if len(theirs) > 1 else ():
        model.require(("same_machine", *name), is_there >= theirs[machine] + follows - 1)
    return follows

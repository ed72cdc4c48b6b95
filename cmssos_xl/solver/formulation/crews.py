"""People and tools. Each holder takes one member of a crew, and those of one member do not overlap.

Periods on a line can be coloured with as few colours as the most that overlap. So this holds exactly when no more are
held at any moment than there are.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from ..core.sharing import Crew
from ..core.time import ROUNDING, Calendar, worked_by
from .model import Model, Name, Term
from .takers import Taker


class Holder(NamedTuple):
    """A period in which one of a crew may be held."""

    name: Name
    holds: Term
    start: Term
    end: Term
    first: float
    last: float
    taker: Taker | None = None


def crew(model: Model, name: str, members: Crew, takers: Sequence[Taker], clock: Calendar | None) -> None:
    """At no moment do runs hold more of a crew than its Busy rows leave. `clock` is that of the service itself."""
    holders = list(_runs(model, name, takers, clock))
    last = max((holder.last for holder in holders), default=0.0)
    holders += (holder for holder in _given(model, name, members, clock) if holder.first < last)
    if len(holders) <= members.size:
        return
    takes = [_one_member(model, name, holder, min(members.size, at + 1)) for at, holder in enumerate(holders)]
    for (one, mine), (other, theirs) in combinations(zip(holders, takes, strict=True), 2):
        ahead, behind = one.last - other.first, other.last - one.first
        if min(ahead, behind) <= ROUNDING or _never_meet(one, other):
            continue
        about = ("crew", name, *one.name[:3], *other.name[:3])
        before, after = model.binary(("crew_before", *about[1:])), model.binary(("crew_after", *about[1:]))
        model.require(about, one.end <= other.start + ROUNDING + ahead * (1 - before))
        model.require(about, other.end <= one.start + ROUNDING + behind * (1 - after))
        for is_mine, is_theirs in zip(mine, theirs, strict=False):
            model.require(about, before + after >= is_mine + is_theirs - 1)


def _runs(model: Model, name: str, takers: Sequence[Taker], clock: Calendar | None) -> Iterator[Holder]:
    """A load holds a crew once if any member names it. A changeover holds only its own service."""
    for taker in takers:
        naming = [is_in for member, is_in in taker.members if name in member.option.crews and member.option.days]
        if not naming:
            continue
        holds = taker.leads
        if name not in taker.option.crews:
            holds = model.binary(("holds", name, *taker.name))
            for is_in in naming:
                model.require(("load_holds", name, *taker.name), holds >= is_in)
        start = taker.start(clock)
        first, last = taker.window(clock)
        is_on_its_clock = clock is not None or taker.option.calendar is None
        if name == taker.option.service and is_on_its_clock and not isinstance(taker.changeover_days, float):
            start, first = start - taker.changeover_days, first - max(taker.changeover_days.values(), default=0.0)
        yield Holder(taker.name, holds, start, taker.end(clock), first, last, taker)


def _given(model: Model, name: str, members: Crew, clock: Calendar | None) -> Iterator[Holder]:
    """Yield each stretch in which at least so many are taken, for each number."""
    for level in range(1, max((amount for *_, amount in members.taken), default=0) + 1):
        periods: list[list[float]] = []
        for start, end, _ in (period for period in members.taken if period[2] >= level):
            if periods and periods[-1][1] == start:
                periods[-1][1] = end
            else:
                periods.append([start, end])
        for period in periods:
            first, last = (float(worked_by(clock, time)) for time in period)
            yield Holder(("busy", level), model.one, first * model.one, last * model.one, first, last)


def _one_member(model: Model, name: str, holder: Holder, count: int) -> list[Term]:
    """Members are alike, so the first holder may as well take the first, the second one of the first two, and so on."""
    if count == 1:
        return [holder.holds]
    takes = [model.binary(("member_of", name, *holder.name, number + 1)) for number in range(count)]
    model.require(("one_of_crew", name, *holder.name), model.total((take, 1) for take in takes) == holder.holds)
    return takes


def _never_meet(one: Holder, other: Holder) -> bool:
    if not (one.taker and other.taker):
        return False
    is_one_run = one.taker.order is other.taker.order and one.taker.run == other.taker.run
    return is_one_run or one.taker.relation(other.taker) == "exclusive"

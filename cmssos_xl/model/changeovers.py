"""The rule of changeovers: what it takes to set a machine from one family to the next."""

from collections.abc import Sequence

from ..text import key
from .loads import Member
from .network import Service
from .parts import Family


def changeover(service: Service, before: Family | None, members: Sequence[Member]) -> tuple[float, float]:
    """Return the days and the cost of setting a machine for a run or a load.

    `before` is the family that it is set for, or None if it is set for none.
    """
    first = members[0]
    if not service.keeps_setup or (before and before == first.family and not first.order.is_enquiry):
        return 0.0, 0.0
    days, cost = first.offer.changeover_days, first.offer.changeover_cost
    ends = [family and key(family.name) for family in (before, first.family)]
    for row in service.changeovers:
        if row.fits(*ends):
            days, cost = row.days, row.cost
            break
    return days, cost + days * max(member.offer.day_rate for member in members)

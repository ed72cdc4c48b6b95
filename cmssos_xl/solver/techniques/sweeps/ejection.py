"""Gives a job that breaks its limits a wholly new plan, by taking other jobs out of its way."""

import random

from ...core.book import Book, Draft
from ...core.extents import Scale
from ...core.goal import Weights
from ...core.timetable import Timetable
from ...running.clock import Clock
from .aim import aim_within_limits
from .search import NARROWEST, Effort, OrderSearch

EJECTED = (0.25, 0.5, 0.75, 1.0)
"""Of the other jobs, at each try."""
EFFORT, SECONDS = Effort(sweeps=3, widest=NARROWEST), 0.5
HASTE = 4.0
"""Time weighs at random up to so many times more or less than cost, so that each call gives another plan."""


def make_room(book: Book, scale: Scale, draft: Draft, index: int, dice: random.Random) -> Draft | None:
    """The job keeps its limits. Those that were in its way keep their picks, and fit in around it."""
    job, clock = book.jobs[index], Clock.lasting(SECONDS)
    weights = Weights(cost=1 / scale.size.cost, time=HASTE ** dice.uniform(-1, 1) / scale.size.time)
    others = [other for other in range(len(book.jobs)) if other != index]
    for share in EJECTED:
        ejected = {other for other in others if dice.random() < share}
        search = OrderSearch(book, Timetable.around_fixed_starts(book))
        for other in set(others) - ejected:
            search.timetable.put_back(book.jobs[other], draft[other])
        if found := search.best(job, aim_within_limits(book, job, weights), clock, EFFORT).draft:
            search.timetable.put_back(job, found)
            drafts = [*draft[:index], found, *draft[index + 1 :]]
            for other in sorted(ejected, key=lambda other: book.jobs[other].limits.deadline):
                drafts[other] = search.timetable.add(book.jobs[other], draft[other])
            return drafts
    return None

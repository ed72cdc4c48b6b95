"""A good first plan: the jobs one by one, each at its best around those before it."""

from dataclasses import replace

from ....running.clock import Clock
from ...core.figures import appraise
from ...core.first_drafts import by_quotes, by_urgency
from ...core.goal import Cap, Weights
from ...core.instance import Job, JobDraft
from ...core.timetable import Timetable
from ...core.update import Update
from ...stage import Stage
from .aim import Aim, aim_within_limits
from .search import NARROWEST, Effort, OrderSearch

EFFORT = Effort(passes=4, widest=NARROWEST)


def start(stage: Stage, share: float = 0.5, *, gives_way: bool = False) -> None:
    """Insert the jobs, but for those that are as agreed and on time. When time is up, the rest go by their quotes.

    With `gives_way`, time is also up once the local search is running. If there is a plan by then, nothing is handed
    in, since that search needs the core more than a half-done draft.
    """
    instance = stage.instance
    clock = stage.clock.share(share)
    if gives_way:
        clock = replace(clock, done=lambda: stage.clock.over or stage.searching)
    drafts = {}
    for index, (job, draft) in enumerate(zip(instance.jobs, stage.start, strict=True)):
        if job.is_agreed:
            totals, _, broken = appraise(instance, job, draft)
            if not (totals.changes or totals.lateness or broken):
                drafts[index] = draft
    search = OrderSearch(instance, Timetable.around_fixed_starts(instance))
    for index, draft in drafts.items():
        search.timetable.put_back(instance.jobs[index], draft)
    for index in by_urgency(instance):
        if gives_way and stage.searching and stage.best:
            return
        if index not in drafts:
            drafts[index] = insert(search, instance.jobs[index], stage.order_guide, clock)
    stage.report(Update([drafts[index] for index in range(len(instance.jobs))]))


def insert(search: OrderSearch, job: Job, weights: Weights, clock: Clock, caps: tuple[Cap, ...] = ()) -> JobDraft:
    """Put the job on the timetable, without its limits if it cannot keep them."""
    for aim in dict.fromkeys([aim_within_limits(search.instance, job, weights, caps), Aim(weights)]):
        if not clock.over and (draft := search.best(job, aim, clock, EFFORT).draft):
            search.timetable.put_back(job, draft)
            return draft
    return search.timetable.add(job, by_quotes(search.instance, job, weights))

"""Drafts that take no search: each job as it was agreed, or else by its quotes alone."""

import math

from .goal import Weights
from .instance import ANY_MACHINE, Draft, Instance, Job, JobDraft, Option
from .timetable import Timetable

AFTER_THE_AGREED = 1e6
"""As a start, it only says where a run is in the sequence."""


def pushed_back(instance: Instance, weights: Weights) -> Draft:
    """Return the agreed runs in their sequence, each as late as it has to be, and the other jobs in the gaps.

    `weights` are one order's.
    """
    timetable = Timetable.around_fixed_starts(instance)
    drafts = [by_quotes(instance, job, weights) for job in instance.jobs]
    agreed = [index for index, job in enumerate(instance.jobs) if job.is_agreed]
    placed = timetable.add_all([instance.jobs[index] for index in agreed], [drafts[index] for index in agreed])
    for index, draft in zip(agreed, placed, strict=True):
        drafts[index] = draft
    for index in by_urgency(instance):
        if not instance.jobs[index].is_agreed:
            drafts[index] = timetable.add(instance.jobs[index], drafts[index])
    return drafts


def in_turn(instance: Instance, weights: Weights) -> Draft:
    """Return a draft for the board to settle: the agreed runs on their machines, and then the others by urgency."""
    drafts = [by_quotes(instance, job, weights) for job in instance.jobs]
    for turn, index in enumerate(by_urgency(instance)):
        job, draft = instance.jobs[index], drafts[index]
        # Rules may fix a start, and a lot must be made before the run that waits for it.
        later = AFTER_THE_AGREED + turn
        starts = (timing.latest if timing.latest < math.inf else timing.agreed for timing in job.timings)
        wishes = ((timing.wish, draft.picks[run.step]) for timing, run in zip(job.timings, job.flow.runs, strict=True))
        is_kept = [wish is not None and wish.option == pick for wish, pick in wishes]
        drafts[index] = draft._replace(
            starts=tuple(start if start > -math.inf else -math.inf if job.feeds else later for start in starts),
            machines=tuple(
                job.agreed_machines.get(run, ANY_MACHINE) if kept else ANY_MACHINE for run, kept in enumerate(is_kept)
            ),
        )
    return drafts


def by_urgency(instance: Instance) -> list[int]:
    """Return the jobs, beginning with those that have the least room to give way."""

    def urgency(index: int) -> tuple[bool, float, float, float]:
        job = instance.jobs[index]
        return not job.has_fixed_starts, job.limits.deadline, job.limits.due, job.release

    return sorted(range(len(instance.jobs)), key=urgency)


def by_quotes(instance: Instance, job: Job, weights: Weights) -> JobDraft:
    """Pick a job's options and routes by their quotes alone. The draft is not yet placed on a timetable."""

    def price(option: Option) -> float:
        days = option.days + option.lead
        return weights.of((option.cost, days, option.quality, days))

    if job.flow.groups:
        members = job.least(lambda option: price(option) + 1e9 * option.changes)[1]
        is_left_out = [options[members[step]].is_left_out for step, options in enumerate(job.options)]
        alike = (
            [i for i in allowed if job.options[step][i].is_left_out == is_left_out[step]]
            for step, allowed in enumerate(job.allowed)
        )
        job = job.narrowed(dict(enumerate(alike)))
    picked: dict[int, int] = {}
    # Steps with few options pick first, so that a parallel step does not take the only one.
    for step, allowed in sorted(enumerate(job.allowed), key=lambda item: len(item[1])):
        rivals = (other for pair in job.rivals if step in pair for other in pair if other in picked)
        taken = {job.options[other][picked[other]].service for other in rivals}
        ranked = []
        for index in allowed:
            option = job.options[step][index]
            ranked.append((option.service in taken, option.changes, price(option), index))
        picked[step] = min(ranked)[-1]

    def rank(number: int) -> tuple[float, bool, float]:
        route = instance.routes.all[number]
        return route.changes, route.tolls > 0, route.days

    picks = tuple(picked[step] for step in range(len(job.options)))
    routes = tuple(min(job.routes_of(link, picks), key=rank) for link in range(len(job.links)))
    starts = tuple(timing.agreed for timing in job.timings)
    return JobDraft(picks, routes, starts, (ANY_MACHINE,) * len(starts))

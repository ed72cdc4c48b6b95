"""Splits a job's options where a pass put two of its parallel runs on one machine."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import combinations, product
from typing import NamedTuple

from ...core.instance import ANY_MACHINE, Instance, Job, JobDraft
from ...core.timetable import SNUG


class Case(NamedTuple):
    """Part of a job's plans."""

    job: Job
    turns: tuple[tuple[int, int], ...] = ()
    """Pairs of runs on one service, of which the first ends before the second starts."""
    machines: Mapping[int, int] = {}
    """The runs that must be on a certain machine."""


def find_clash(instance: Instance, case: Case, draft: JobDraft) -> tuple[int, int] | None:
    """Return two runs that may not share their service, or that may be in each other's way on it."""
    return next(_clashes(instance, case, draft), None)


def without_clashes(instance: Instance, job: Job, draft: JobDraft) -> Job:
    """Return the job with one pick of each clash ruled out, where there is another. That may rule out its best plan."""
    allowed = {}
    for clash in _clashes(instance, Case(job), draft):
        steps = (job.flow.runs[run].step for run in reversed(clash))
        if (step := next((step for step in steps if len(job.allowed[step]) > 1), None)) is not None:
            allowed[step] = [option for option in job.allowed[step] if option != draft.picks[step]]
    return job.narrowed(allowed) if allowed else job


def _clashes(instance: Instance, case: Case, draft: JobDraft) -> Iterator[tuple[int, int]]:
    job = case.job
    on_service = defaultdict(list)
    for one, other in job.rivals:
        if job.options[one][draft.picks[one]].service == job.options[other][draft.picks[other]].service:
            yield job.flow.first_runs[one], job.flow.first_runs[other]
    for index, (run, start) in enumerate(zip(job.flow.runs, draft.starts, strict=True)):
        option = job.picked(index, draft.picks)
        if run.forks and instance.machines[option.service].queues:
            on_service[option.service].append((index, start, option.end(start)))
    for runs in on_service.values():
        for (one, start, end), (other, other_start, other_end) in combinations(runs, 2):
            machines = {case.machines.get(run, ANY_MACHINE) for run in (one, other)}
            apart = len(machines - {ANY_MACHINE}) == 2
            overlap = start < other_end - SNUG and other_start < end - SNUG
            if overlap and not apart and job.flow.relation(one, other) == "parallel":
                yield one, other


def split(instance: Instance, case: Case, draft: JobDraft, clash: tuple[int, int]) -> list[Case]:
    """Return cases that between them hold every valid plan of this one, but not the clash."""
    job = case.job
    (one, other) = clash
    first = job.flow.runs[one].step
    second = job.flow.runs[other].step
    without = {step: [i for i in job.allowed[step] if i != draft.picks[step]] for step in (first, second)}
    only = {step: [draft.picks[step]] for step in (first, second)}
    cases = [
        case._replace(job=job.narrowed({first: without[first]})),
        case._replace(job=job.narrowed({first: only[first], second: without[second]})),
    ]
    if (min(first, second), max(first, second)) not in job.rivals:
        shared = case._replace(job=job.narrowed(only))
        cases += [shared._replace(turns=(*case.turns, turn)) for turn in ((one, other), (other, one))]
        every = range(instance.machines[job.picked(one, draft.picks).service].number)
        for mine, theirs in product(*([case.machines[run]] if run in case.machines else every for run in clash)):
            if mine != theirs:
                cases.append(shared._replace(machines={**case.machines, one: mine, other: theirs}))
    return [case for case in cases if all(case.job.allowed)]

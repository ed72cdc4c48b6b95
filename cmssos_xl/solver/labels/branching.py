"""Splits an order's options where a sweep put two parallel runs on one service."""

from collections import defaultdict
from itertools import combinations
from typing import NamedTuple

from ..book import Choice, Job
from ..timetable import SNUG


class Case(NamedTuple):
    """Part of an order's options."""

    job: Job
    turns: tuple[tuple[int, int], ...] = ()
    """Pairs of runs on one service, the earlier first."""


def find_clash(job: Job, choice: Choice) -> tuple[int, int] | None:
    """Two runs that may not share their service as the choice has it."""
    for one, other in job.rivals:
        if choice.picks[one].service == choice.picks[other].service:
            return job.flow.first_runs[one], job.flow.first_runs[other]
    booked = defaultdict(list)
    for index, (run, start) in enumerate(zip(job.flow.runs, choice.starts, strict=True)):
        if run.forks:
            booked[choice.picks[run.step].service].append((index, start, start + choice.picks[run.step].days))
    for runs in booked.values():
        for (one, start, end), (other, other_start, other_end) in combinations(runs, 2):
            overlap = start < other_end - SNUG and other_start < end - SNUG
            if overlap and job.flow.relation(one, other) == "parallel":
                return one, other
    return None


def split(case: Case, choice: Choice, clash: tuple[int, int]) -> list[Case]:
    """Cases that between them hold every valid plan of this one, but not the clash."""
    job, (one, other) = case.job, clash
    first, second = job.flow.runs[one].step, job.flow.runs[other].step
    without = {step: [o for o in job.options[step] if o != choice.picks[step]] for step in (first, second)}
    only = {step: [choice.picks[step]] for step in (first, second)}
    cases = [
        Case(job.narrowed({first: without[first]}), case.turns),
        Case(job.narrowed({first: only[first], second: without[second]}), case.turns),
    ]
    if job.may_share:
        cases += [Case(job.narrowed(only), (*case.turns, turn)) for turn in ((one, other), (other, one))]
    return [case for case in cases if all(case.job.options)]

"""Puts runs on machines, each as early as it fits."""

import math
from bisect import bisect_left, insort
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from .figures import arrival, meets_wish
from .instance import ANY_MACHINE, Draft, Instance, Job, JobDraft, Option
from .unroll import OUTSIDE

SNUG = 1e-7
"""An overlap this small is rounding."""
BRIEF = 1e-4
"""Days by which a run that takes time comes after one that takes none and starts with it."""

Window = tuple[float, float]
"""The earliest and the latest start."""


class Slot(NamedTuple):
    """A period in which a machine is taken."""

    start: float
    end: float
    job: str = ""
    """Blank for what is not being planned."""
    run: int = OUTSIDE


@dataclass
class _Machine:
    """One machine's slots, in order of time."""

    slots: list[Slot] = field(default_factory=list)
    longest: float = 0.0

    def add(self, slot: Slot) -> None:
        insort(self.slots, slot)
        self.longest = max(self.longest, slot.end - slot.start)

    def after(self, time: float) -> Iterator[Slot]:
        """Yield all slots that end after this time, and a few that do not."""
        first = bisect_left(self.slots, (time - self.longest,))
        return map(self.slots.__getitem__, range(first, len(self.slots)))

    def first_fit(self, job: Job, run: int, option: Option, start: float) -> float:
        """Return the first start from this one at which the run fits. For OUTSIDE, no run of the job is in the way."""
        start = option.first_start(start)
        end = option.end(start)
        for slot in self.after(start):
            if slot.start >= end - SNUG:
                break
            is_own = slot.job == job.name and (
                run in (slot.run, OUTSIDE) or job.flow.relation(run, slot.run) == "exclusive"
            )
            if slot.end > start + SNUG and not is_own:
                start = option.first_start(slot.end)
                end = option.end(start)
        return start


class Timetable:
    """What takes each machine, and when."""

    def __init__(self, instance: Instance, *, keeps_starts: bool = False) -> None:
        """With `keeps_starts`, no run is placed before the start that its draft gives it."""
        self._instance = instance
        self._keeps_starts = keeps_starts
        self._machines: dict[tuple[str, int], _Machine] = {}

    @classmethod
    def around_fixed_starts(cls, instance: Instance) -> "Timetable":
        """Return a timetable with the time set aside that runs with a fixed start take in every plan."""
        timetable = cls(instance)
        for job in (job for job in instance.jobs if job.has_fixed_starts):
            for run, timing in enumerate(job.timings):
                option, *others = job.options_of(run)
                sure_end = option.end(option.first_start(timing.earliest))
                if timing.latest <= sure_end and not others and instance.machines[option.service].number == 1:
                    timetable._machine(option.service, 0).add(Slot(timing.latest, sure_end, job.name, run))
        return timetable

    def windows(self, job: Job, option: Option, machine: int = ANY_MACHINE) -> list[Window]:
        """Return when a run of this option can start, the job's own runs aside. In order, and apart."""
        machines = self._instance.machines[option.service]
        found = []
        if not machines.queues:
            return _windows((Slot(*period) for period in sorted(machines.busy)), job, option)
        for number in self._numbers(option.service, machine):
            found += _windows(self._machine(option.service, number).after(job.earliest), job, option)
        merged: list[Window] = []
        for earliest, latest in sorted(found):
            if merged and earliest <= merged[-1][1]:
                merged[-1] = (merged[-1][0], max(merged[-1][1], latest))
            else:
                merged.append((earliest, latest))
        return merged

    def first_free(self, job: Job, option: Option, ready: float) -> float:
        """Return the first time from `ready` at which a run of this option can start, the job's own runs aside."""
        ready = max(ready, job.earliest, option.earliest)
        machines = self._instance.machines[option.service]
        if not machines.queues:
            return next(max(ready, opens) for opens, last in self.windows(job, option) if last >= ready - SNUG)
        start = math.inf
        for number in range(machines.number):
            start = min(start, self._machine(option.service, number).first_fit(job, OUTSIDE, option, ready))
        return start

    def add(self, job: Job, draft: JobDraft) -> JobDraft:
        """Place a job's runs in the sequence that its starts suggest."""
        return self.add_all([job], [draft])[0]

    def add_all(self, jobs: Sequence[Job], draft: Draft) -> list[JobDraft]:
        """Place the runs of several jobs together, in the sequence that their starts suggest."""
        starts = [list(job_draft.starts) for job_draft in draft]
        machines = [list(job_draft.machines) for job_draft in draft]
        for position, run in in_sequence(jobs, draft):
            job = jobs[position]
            given = draft[position]
            placed = self._place(job, run, given, starts[position], given.machines[run])
            starts[position][run], machines[position][run] = placed
        return [
            job_draft._replace(starts=tuple(starts[i]), machines=tuple(machines[i]))
            for i, job_draft in enumerate(draft)
        ]

    def bar(self, service: str, moment: float) -> None:
        """Bar every run from being under way on the service at this moment."""
        for number in range(self._instance.machines[service].number):
            self._machine(service, number).add(Slot(moment, moment))

    def put_back(self, job: Job, draft: JobDraft) -> None:
        """Take the very slots that the draft has."""
        for run, start in enumerate(draft.starts):
            option = job.picked(run, draft.picks)
            self._machine(option.service, draft.machines[run]).add(Slot(start, option.end(start), job.name, run))

    def remove(self, job: Job, draft: JobDraft) -> None:
        """Free the job's slots."""
        for run in range(len(draft.starts)):
            self._remove_run(job, run, draft)

    def advance(self, job: Job, run: int, draft: JobDraft) -> JobDraft:
        """Return the draft with this one run as early as any machine allows."""
        self._remove_run(job, run, draft)
        start, machine = self._place(job, run, draft, draft.starts, ANY_MACHINE)
        return draft._replace(
            starts=(*draft.starts[:run], start, *draft.starts[run + 1 :]),
            machines=(*draft.machines[:run], machine, *draft.machines[run + 1 :]),
        )

    def _place(self, job: Job, run: int, draft: JobDraft, starts: Sequence[float], machine: int) -> tuple[float, int]:
        option = job.picked(run, draft.picks)
        timing = job.timings[run]
        ready = max(
            timing.earliest,
            option.earliest,
            *(arrival(self._instance, job, i, draft, starts) for i in job.flow.runs[run].inbound),
        )
        if timing.wish and meets_wish(job, run, draft):
            ready = max(ready, timing.wish.earliest)
        if self._keeps_starts and draft.starts[run] > ready + 10 * SNUG:
            ready = draft.starts[run]
        start = math.inf
        best = 0
        for number in self._numbers(option.service, machine):
            if (fit := self._machine(option.service, number).first_fit(job, run, option, ready)) < start - SNUG:
                start = fit
                best = number
            if start == ready or self._is_spare(option, number):
                break
        self._machine(option.service, best).add(Slot(start, option.end(start), job.name, run))
        return start, best

    def _is_spare(self, option: Option, number: int) -> bool:
        """Say whether nothing but busy periods take this machine, so that no other can be better."""
        return len(self._machines[option.service, number].slots) == len(self._instance.machines[option.service].busy)

    def _remove_run(self, job: Job, run: int, draft: JobDraft) -> None:
        option = job.picked(run, draft.picks)
        start = draft.starts[run]
        slots = self._machine(option.service, draft.machines[run]).slots
        del slots[bisect_left(slots, Slot(start, option.end(start), job.name, run))]

    def _numbers(self, service: str, machine: int) -> range:
        machines = self._instance.machines[service]
        if machine != ANY_MACHINE and machines.queues:
            return range(machine, machine + 1)
        return range(machines.number)

    def _machine(self, service: str, number: int) -> _Machine:
        if (service, number) not in self._machines:
            self._machines[service, number] = machine = _Machine()
            for start, end in self._instance.machines[service].taken(number):
                machine.add(Slot(start, end))
        return self._machines[service, number]


def left_shifted(instance: Instance, draft: Draft) -> Draft:
    """Return the same choices with no needless waiting, and free of a solver's rounding."""
    timetable = Timetable(instance)
    placed = timetable.add_all(instance.jobs, draft)
    # Each run has kept its machine so far, since on another it might take the place of one that is not placed yet.
    settled = not any(machines.queues and machines.number > 1 for machines in instance.machines.values())
    while not settled:
        settled = True
        for position, run in in_sequence(instance.jobs, placed):
            before = placed[position].starts[run]
            placed[position] = timetable.advance(instance.jobs[position], run, placed[position])
            settled = settled and placed[position].starts[run] > before - SNUG
    return placed


def _windows(slots: Iterator[Slot], job: Job, option: Option) -> list[Window]:
    found = []
    free_from = option.first_start(max(job.earliest, option.earliest))
    for slot in slots:
        if slot.job != job.name:
            if slot.start >= option.end(free_from) - SNUG:
                found.append((free_from, option.latest_start(slot.start)))
            free_from = option.first_start(max(free_from, slot.end))
    return [*found, (free_from, math.inf)]


def in_sequence(jobs: Sequence[Job], draft: Draft) -> list[tuple[int, int]]:
    """Return each job's position and run, by start, but never before a run that ships to it."""
    queue = []
    for position, (job, job_draft) in enumerate(zip(jobs, draft, strict=True)):
        turns = {OUTSIDE: -math.inf}
        for index, run in enumerate(job.flow.runs):
            option = job.picked(index, job_draft.picks)
            turn = -math.inf
            if not option.is_left_out:
                turn = job_draft.starts[index] + min(option.days, BRIEF) / 2
            turns[index] = max(turn, *(turns[job.links[link].sender] for link in run.inbound))
            queue.append((turns[index], position, index))
    return [(position, index) for _, position, index in sorted(queue)]

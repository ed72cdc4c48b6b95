"""The best plan of one job against a timetable: ever wider sweeps, split wherever runs clash."""

import heapq
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple

from ...core.book import Book, Job, JobDraft
from ...core.figures import appraise
from ...core.goal import TIME
from ...core.timetable import Timetable
from ...running.clock import Clock
from .aim import Aim
from .clashes import Case, find_clash, split, without_clashes
from .moves import chart_course
from .outlook import TooWide
from .sweep import OutOfTime, Sweep, Swept
from .tables import Tables

NARROWEST, WIDEST = 48, 48 * 4**5
WIDENING = 4
MOST_DODGES = 4


class Effort(NamedTuple):
    """How hard to search."""

    sweeps: float = math.inf
    narrowest: int = NARROWEST
    widest: int = WIDEST


class Found(NamedTuple):
    """A search's best draft, and what it has proven."""

    draft: JobDraft | None
    value: float
    bound: float


def _unreported(found: Found) -> None:
    """For a search whose end is all that matters."""


@dataclass(frozen=True)
class OrderSearch:
    """Plans one job at a time, around what a timetable holds."""

    book: Book
    timetable: Timetable

    def best(
        self,
        job: Job,
        aim: Aim,
        clock: Clock,
        effort: Effort,
        below: float = math.inf,
        report: Callable[[Found], None] = _unreported,
    ) -> Found:
        """The best draft with a value under `below`. The bound is proven even if the search is cut short."""
        found, given_up, tickets, done = Found(None, below, -math.inf), math.inf, count(), 0
        queue = [(-math.inf, next(tickets), effort.narrowest, Case(job))]
        while queue and queue[0][0] < _just_under(found.value) and done < effort.sweeps:
            bound, _, width, case = heapq.heappop(queue)
            done += 1
            try:
                swept = self.sweep(case, aim, _just_under(found.value), width, clock)
            except (TooWide, OutOfTime):
                given_up = min(given_up, bound)
                continue
            bound, clash = max(bound, min(swept.value, swept.floor, found.value)), None
            for draft in swept.drafts:
                placed, clash = self.place(case.job, draft), find_clash(self.book, case, draft)
                if (value := aim.value(appraise(self.book, job, placed))) < found.value:
                    found = Found(placed, value, found.bound)
            if bound < _just_under(found.value):
                if clash and (swept.floor >= swept.value or width >= effort.widest or found.value == math.inf):
                    for part in split(self.book, case, swept.drafts[0], clash):
                        heapq.heappush(queue, (bound, -next(tickets), width, part))
                elif width < effort.widest and swept.floor < swept.value:
                    heapq.heappush(queue, (bound, next(tickets), WIDENING * width, case))
                else:
                    given_up = min(given_up, bound)
            report(found._replace(bound=min([found.value, given_up, *(item[0] for item in queue[:1])])))
        return found._replace(bound=min([found.value, given_up, *(item[0] for item in queue[:1])]))

    def dive(self, job: Job, aim: Aim, widths: Iterable[int], clock: Clock) -> Iterator[JobDraft]:
        """Good drafts soon, and no bound: it dodges clashes, where `best` goes through their cases."""
        for width in widths:
            for _ in range(MOST_DODGES):
                try:
                    drafts = self.sweep(Case(job), aim, math.inf, width, clock).drafts
                except (TooWide, OutOfTime):
                    return
                if not drafts:
                    break
                yield self.place(job, drafts[0])
                job, before = without_clashes(self.book, job, drafts[0]), job
                if job is before:
                    break

    def blurred(self, job: Job, aim: Aim, blur: float, below: float, clock: Clock) -> Found:
        """A bound from one sweep that merges labels, and the draft that its best label suggests. Time must count."""
        # A merged label can stand for the others in one sum only.
        on_time = tuple(cap for cap in aim.caps if cap.weights == TIME)
        try:
            swept = self.sweep(Case(job), replace(aim, caps=on_time, blur=blur), below, WIDEST, clock)
        except (TooWide, OutOfTime):
            return Found(None, below, -math.inf)
        placed = self.place(job, swept.drafts[0]) if swept.drafts else None
        value = aim.value(appraise(self.book, job, placed)) if placed else math.inf
        return Found(placed if value < below else None, min(value, below), min(swept.value, swept.floor, below))

    def sweep(self, case: Case, aim: Aim, below: float, width: int, clock: Clock) -> Swept:
        """One sweep of one case, keeping at most `width` labels."""
        course = chart_course(case.job.flow, case.turns, worst_case=aim.worst_case)
        if course is None:
            return Swept([], math.inf, math.inf)
        return Sweep(course, Tables.of(self.book, case, self.timetable), aim).run(below, width, clock)

    def place(self, job: Job, draft: JobDraft) -> JobDraft:
        """The draft as it fits the timetable, with its own runs taking turns."""
        placed = self.timetable.add(job, draft)
        self.timetable.remove(job, placed)
        return placed


def _just_under(value: float) -> float:
    return value - 1e-9 - 1e-12 * abs(value) if math.isfinite(value) else value

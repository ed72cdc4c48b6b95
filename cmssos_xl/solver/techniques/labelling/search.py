"""The best plan of one job against a timetable: ever wider passes, split wherever runs clash."""

import heapq
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple

from ....running.clock import Clock
from ...core.figures import appraise
from ...core.goal import TIME
from ...core.instance import Instance, Job, JobDraft
from ...core.timetable import Timetable
from .aim import Aim
from .clashes import Case, find_clash, split, without_clashes
from .completion import GivenUp
from .label_pass import LabelPass, PassResult
from .moves import chart_course
from .tables import Tables

NARROWEST, WIDEST = 48, 48 * 4**5
WIDENING = 4
MOST_DODGES = 4


class Effort(NamedTuple):
    """How hard to search."""

    passes: float = math.inf
    narrowest: int = NARROWEST
    widest: int = WIDEST


class Found(NamedTuple):
    """A search's best draft, and what it has proven."""

    draft: JobDraft | None
    value: float
    bound: float


def _unreported(found: Found) -> None:
    """Ignore the progress of a search whose end is all that matters."""


@dataclass(frozen=True)
class OrderSearch:
    """Plans one job at a time, around what a timetable holds."""

    instance: Instance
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
        """Return the best draft with a value under `below`. The bound is proven even if the search is cut short."""
        found = Found(None, below, -math.inf)
        given_up = math.inf
        tickets = count()
        done = 0
        queue = [(-math.inf, next(tickets), effort.narrowest, Case(job))]
        while queue and queue[0][0] < _just_under(found.value) and done < effort.passes:
            bound, _, width, case = heapq.heappop(queue)
            done += 1
            result = self.label_pass(case, aim, _just_under(found.value), width, clock)
            if result.floor == -math.inf:
                given_up = min(given_up, bound)
                continue
            bound = max(bound, min(result.value, result.floor, found.value))
            clash = None
            for draft in result.drafts:
                placed = self.place(case.job, draft)
                clash = find_clash(self.instance, case, draft)
                if (value := aim.value(appraise(self.instance, job, placed))) < found.value:
                    found = Found(placed, value, found.bound)
            if bound < _just_under(found.value):
                if clash and (result.floor >= result.value or width >= effort.widest or found.value == math.inf):
                    for part in split(self.instance, case, result.drafts[0], clash):
                        heapq.heappush(queue, (bound, -next(tickets), width, part))
                elif width < effort.widest and result.floor < result.value:
                    heapq.heappush(queue, (bound, next(tickets), WIDENING * width, case))
                else:
                    given_up = min(given_up, bound)
            report(found._replace(bound=min([found.value, given_up, *(item[0] for item in queue[:1])])))
        return found._replace(bound=min([found.value, given_up, *(item[0] for item in queue[:1])]))

    def dive(self, job: Job, aim: Aim, width: int, clock: Clock) -> Iterator[tuple[JobDraft, float]]:
        """Yield good drafts soon, each with a bound. It dodges clashes, where `best` goes through their cases."""
        for dodges in range(MOST_DODGES):
            result = self.label_pass(Case(job), aim, math.inf, width, clock)
            if not result.drafts:
                return
            # A dodge rules out plans, so what follows one bounds nothing.
            yield self.place(job, result.drafts[0]), -math.inf if dodges else min(result.value, result.floor)
            job, before = without_clashes(self.instance, job, result.drafts[0]), job
            if job is before:
                return

    def relaxed(self, job: Job, aim: Aim, coarseness: float, below: float, clock: Clock) -> Found:
        """Return a bound from one pass that merges labels, and the draft that its best label suggests.

        Time must count.
        """
        # A merged label can stand for the others in one sum only.
        on_time = tuple(cap for cap in aim.caps if cap.weights == TIME)
        result = self.label_pass(Case(job), replace(aim, caps=on_time, coarseness=coarseness), below, WIDEST, clock)
        placed = self.place(job, result.drafts[0]) if result.drafts else None
        value = aim.value(appraise(self.instance, job, placed)) if placed else math.inf
        return Found(placed if value < below else None, min(value, below), min(result.value, result.floor, below))

    def label_pass(self, case: Case, aim: Aim, below: float, width: int, clock: Clock) -> PassResult:
        """Make one pass of one case, keeping at most `width` labels. One that is given up proves nothing."""
        course = chart_course(case.job.flow, case.turns, worst_case=aim.worst_case)
        if course is None:
            return PassResult([], math.inf, math.inf)
        try:
            return LabelPass(course, Tables.of(self.instance, case, self.timetable), aim).run(below, width, clock)
        except GivenUp:
            return PassResult([], math.inf, -math.inf)

    def place(self, job: Job, draft: JobDraft) -> JobDraft:
        """Return the draft as it fits the timetable, with its own runs taking turns."""
        placed = self.timetable.add(job, draft)
        self.timetable.remove(job, placed)
        return placed


def _just_under(value: float) -> float:
    return value - 1e-9 - 1e-12 * abs(value) if math.isfinite(value) else value

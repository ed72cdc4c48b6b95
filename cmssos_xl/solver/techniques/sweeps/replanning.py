"""Improves a plan by taking out a few jobs that compete, and inserting them again."""

import random
import time
from collections.abc import Sequence

from ...core.book import Book, JobDraft
from ...core.figures import Appraisal, appraise, plan_totals
from ...core.goal import SLACK, Cap
from ...core.timetable import Timetable
from ...core.update import Update
from ...stage import Stage
from .insertion import insert
from .search import OrderSearch

FEW_MEETINGS = 150
"""With fewer, the PuLP model is done before this could help."""
SHARE, SHARE_BEFORE_A_PROOF = 0.97, 0.1
"""Of the time, at most. The smaller is for a book that the PuLP model may soon prove."""
PROVABLE_MEETINGS = 3000
GROUP_SIZES = (1, 2, 2, 2, 3)
CANDIDATES = 30
"""A job's companions are picked among this many."""
REPORT_SECONDS, REPORT_SECONDS_A_RUN = 0.5, 0.001


class Replanning:
    """Needs no compiler, so it works until the local search is up to speed, or in its place."""

    def suits(self, stage: Stage) -> bool:
        crowded = len(stage.book.jobs) > 1 and stage.book.meetings > FEW_MEETINGS
        return crowded and not stage.searching and stage.goal.focus is None and not stage.queues_decide

    def start(self, stage: Stage) -> None:
        book, dice = stage.book, random.Random(0)
        clock = stage.clock.share(SHARE if book.meetings > PROVABLE_MEETINGS else SHARE_BEFORE_A_PROOF)
        search, drafts = OrderSearch(book, Timetable.around_fixed_starts(book)), list(stage.start)
        for job, draft in zip(book.jobs, drafts, strict=True):
            search.timetable.put_back(job, draft)
        appraisals = [appraise(book, job, draft) for job, draft in zip(book.jobs, drafts, strict=True)]
        reported, reported_at = _rank(stage, appraisals), time.monotonic()
        while not clock.over and not stage.searching:
            group, trial, new = _competing(book, drafts, appraisals, dice), list(appraisals), {}
            for index in group:
                search.timetable.remove(book.jobs[index], drafts[index])
            for index in group:
                new[index] = insert(search, book.jobs[index], stage.order_guide, clock, _caps(stage, trial, index))
                trial[index] = appraise(book, book.jobs[index], new[index])
            if _rank(stage, trial) <= _rank(stage, appraisals):
                appraisals, drafts = trial, [new.get(index, draft) for index, draft in enumerate(drafts)]
            else:
                for index in group:
                    search.timetable.remove(book.jobs[index], new[index])
                for index in group:
                    search.timetable.put_back(book.jobs[index], drafts[index])
            is_due = time.monotonic() > reported_at + REPORT_SECONDS + REPORT_SECONDS_A_RUN * book.run_count
            if (is_due or clock.over or stage.searching) and _rank(stage, appraisals) < reported:
                stage.report(Update(drafts))
                reported, reported_at = _rank(stage, appraisals), time.monotonic()


def _rank(stage: Stage, appraisals: Sequence[Appraisal]) -> tuple[int, float, float]:
    """Broken limits count first, then the excess over the caps, then the goal."""
    totals = plan_totals(stage.book, [appraisal.totals for appraisal in appraisals])
    excess = sum(max(0.0, cap.weights.of(totals) - cap.most - SLACK) for cap in stage.goal.caps)
    return sum(len(appraisal.broken) for appraisal in appraisals), excess, stage.guide.of(totals)


def _caps(stage: Stage, appraisals: Sequence[Appraisal], index: int) -> tuple[Cap, ...]:
    """What the other jobs leave of the caps on figures that simply add up."""
    caps = [cap for cap in stage.goal.caps if not (cap.weights.time or cap.weights.quality)]
    others = [appraisal.totals for other, appraisal in enumerate(appraisals) if caps and other != index]
    return tuple(Cap(weights, most - sum(map(weights.of, others))) for weights, most in caps)


def _competing(book: Book, drafts: list[JobDraft], appraisals: list[Appraisal], dice: random.Random) -> list[int]:
    """A job, likelier one in trouble, and after it some that hold machines that it could use."""
    jobs = range(len(book.jobs))
    first = max(dice.choices(jobs, k=3), key=lambda i: bool(appraisals[i].broken or appraisals[i].totals.lateness))
    job, wanted = book.jobs[first], {}
    for run, start in enumerate(drafts[first].starts):
        wanted.update({option.service: start for option in job.options_of(run)})

    def rivalry(index: int) -> float:
        other, draft, total = book.jobs[index], drafts[index], 0.0
        for run, start in enumerate(draft.starts):
            option = other.picked(run, draft.picks)
            if option.service in wanted:
                total += option.days / (option.days + abs(start - wanted[option.service]) + 1e-9)
        return total * dice.random()

    candidates = [index for index in dice.sample(jobs, min(len(jobs), CANDIDATES)) if index != first]
    return [first, *sorted(candidates, key=rivalry, reverse=True)[: dice.choice(GROUP_SIZES) - 1]]

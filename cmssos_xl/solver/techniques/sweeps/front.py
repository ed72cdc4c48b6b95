"""The whole trade-off of a single job in one sweep, split wherever runs clash."""

import math
from dataclasses import replace

from ...core.book import Book, JobDraft
from ...core.figures import appraise
from ...core.goal import SLACK, Cap, Totals, Weights
from ...core.timetable import Timetable
from ...running.clock import Clock
from .aim import aim_within_limits
from .clashes import Case, find_clash, split
from .outlook import TooWide
from .search import WIDEST, OrderSearch
from .sweep import OutOfTime


def sweep_front(
    book: Book, figures: tuple[Weights, ...], clock: Clock, caps: tuple[Cap, ...] = ()
) -> list[JobDraft] | None:
    """Every draft that none beats on all the figures, and some that are beaten. None where the job is too large."""
    if not book.possible:
        return []
    job, search = book.jobs[0], OrderSearch(book, Timetable(book))
    aim = replace(aim_within_limits(book, job, figures[0], caps), front=figures)
    cases, found = [Case(job)], list[tuple[JobDraft, Totals]]()

    def is_matched(totals: Totals) -> bool:
        return any(all(own.of(other) <= own.of(totals) + SLACK for own in figures) for _, other in found)

    while cases:
        case, clashing = cases.pop(), []
        try:
            drafts = search.sweep(case, aim, math.inf, WIDEST, clock).drafts
        except (TooWide, OutOfTime):
            return None
        for draft in drafts:
            placed = search.place(job, draft)
            if aim.value(appraisal := appraise(book, job, placed)) < math.inf:
                found.append((placed, appraisal.totals))
            if clash := find_clash(book, case, draft):
                clashing.append((draft, clash))
        for draft, clash in clashing:
            if not is_matched(appraise(book, job, draft).totals):
                cases += split(book, case, draft, clash)
                break
    return [draft for draft, _ in found]

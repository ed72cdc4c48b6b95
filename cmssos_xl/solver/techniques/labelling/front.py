"""The whole trade-off of a single job in one pass, split wherever runs clash."""

import math
from dataclasses import replace

from ....running.clock import Clock
from ...core.figures import appraise
from ...core.goal import SLACK, Cap, Totals, Weights
from ...core.instance import Instance, JobDraft
from ...core.timetable import Timetable
from .aim import aim_within_limits
from .clashes import Case, find_clash, split
from .search import WIDEST, OrderSearch


def label_front(
    instance: Instance, figures: tuple[Weights, ...], clock: Clock, caps: tuple[Cap, ...] = ()
) -> list[JobDraft] | None:
    """Return every draft that none beats on all the figures, and some that are beaten.

    None where the job is too large.
    """
    if not instance.possible:
        return []
    job = instance.jobs[0]
    search = OrderSearch(instance, Timetable(instance))
    aim = replace(aim_within_limits(instance, job, figures[0], caps), front=figures)
    cases = [Case(job)]
    found = list[tuple[JobDraft, Totals]]()

    def is_matched(totals: Totals) -> bool:
        return any(all(figure.of(other) <= figure.of(totals) + SLACK for figure in figures) for _, other in found)

    while cases:
        case = cases.pop()
        clashing = []
        result = search.label_pass(case, aim, math.inf, WIDEST, clock)
        if result.floor < math.inf:
            return None
        for draft in result.drafts:
            placed = search.place(job, draft)
            if aim.value(appraisal := appraise(instance, job, placed)) < math.inf:
                found.append((placed, appraisal.totals))
            if clash := find_clash(instance, case, draft):
                clashing.append((draft, clash))
        for draft, clash in clashing:
            if not is_matched(appraise(instance, job, draft).totals):
                cases += split(instance, case, draft, clash)
                break
    return [draft for draft, _ in found]

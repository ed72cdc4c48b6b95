"""A good first plan: the jobs one by one, each at its best around those before it."""

from ...core.book import Book, Draft, Job, JobDraft
from ...core.face_value import at_face_value, by_urgency
from ...core.figures import appraise
from ...core.goal import Cap, Weights
from ...core.timetable import Timetable
from ...core.update import Update
from ...running.clock import Clock
from ...stage import Stage
from .aim import Aim, aim_within_limits
from .search import NARROWEST, Effort, OrderSearch

EFFORT = Effort(sweeps=4, widest=NARROWEST)
SHARE = 0.5
"""Of the time. The jobs that are left then are taken at face value."""


class Insertion:
    """Jobs that are as agreed and on time stay where they are."""

    def suits(self, stage: Stage) -> bool:
        return len(stage.book.jobs) > 1 and not (stage.best and stage.goal.caps) and not stage.searching

    def start(self, stage: Stage) -> None:
        book, staying = stage.book, {}
        for index, (job, draft) in enumerate(zip(book.jobs, stage.start, strict=True)):
            if job.is_agreed:
                totals, _, broken = appraise(book, job, draft)
                if not (totals.changes or totals.lateness or broken):
                    staying[index] = draft
        stage.report(Update(insert_orders(book, stage.order_guide, stage.clock.share(SHARE), staying)))


def insert_orders(book: Book, weights: Weights, clock: Clock, staying: dict[int, JobDraft]) -> Draft:
    """`weights` are one order's."""
    search, drafts = OrderSearch(book, Timetable.around_fixed_starts(book)), dict(staying)
    for index, draft in staying.items():
        search.timetable.put_back(book.jobs[index], draft)
    for index in by_urgency(book):
        if index not in drafts:
            drafts[index] = insert(search, book.jobs[index], weights, clock)
    return [drafts[index] for index in range(len(book.jobs))]


def insert(search: OrderSearch, job: Job, weights: Weights, clock: Clock, caps: tuple[Cap, ...] = ()) -> JobDraft:
    """Put the job on the timetable, without its limits if it cannot keep them."""
    for aim in dict.fromkeys([aim_within_limits(search.book, job, weights, caps), Aim(weights)]):
        if not clock.over and (draft := search.best(job, aim, clock, EFFORT).draft):
            search.timetable.put_back(job, draft)
            return draft
    return search.timetable.add(job, at_face_value(search.book, job, weights))

"""The whole trade-off of a single order in one sweep, split wherever runs clash."""

from dataclasses import replace

from ...model.checker import check_plan
from ...model.plan import CheckedPlan
from ..book import Book
from ..clock import Clock
from ..goal import COST
from ..pareto import as_good
from ..timetable import Timetable, left_shifted, order_figures
from .branching import Case, find_clash, split
from .outlook import TooWide
from .search import WIDEST, OrderSearch, aim_within_limits
from .sweep import OutOfTime


def sweep_front(book: Book, clock: Clock) -> list[CheckedPlan] | None:
    """Every plan that none beats, and some that are beaten. None where the order is too large for this."""
    job, search, timetable = book.jobs[0], OrderSearch(book), Timetable(book)
    aim = replace(aim_within_limits(book, job, COST), whole_front=True)
    cases, found = [Case(job)] if all(job.options) else [], []
    while cases:
        case = cases.pop()
        try:
            choices = search.sweep(case, aim, timetable, WIDEST, clock).choices
        except (TooWide, OutOfTime):
            return None
        swept = [(choice, order_figures(book, job, choice)[0], find_clash(case.job, choice)) for choice in choices]
        found += [(choice, figures) for choice, figures, clash in swept if not clash]
        for choice, figures, clash in swept:
            if clash and not any(as_good(other, figures) for _, other in found):
                cases += split(case, choice, clash)
                break
    return [check_plan(book.problem, book.to_plan(left_shifted(book, [choice]))) for choice, _ in found]

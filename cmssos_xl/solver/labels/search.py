"""The best plan of one order against a timetable: ever wider sweeps, split wherever runs clash."""

import heapq
import math
from collections.abc import Callable, Iterator
from itertools import count
from typing import NamedTuple

from ..book import Book, Choice, Job
from ..clock import Clock
from ..goal import BUDGET_ROUNDING, COST, QUALITY, SLACK, TIME, Cap, Weights
from ..timetable import Timetable, arrival, order_figures
from .branching import Case, find_clash, split
from .moves import chart_course
from .outlook import TooWide
from .sweep import Aim, OutOfTime, Swept, sweep
from .tables import LegStore, Tables

NARROWEST, WIDEST = 48, 48 * 4**5
MANY_RUNS = 40
"""From here on hub fees are a small part of an order, and sweeps that waive them are far quicker."""


class Found(NamedTuple):
    choice: Choice | None
    value: float
    bound: float


def aim_within_limits(book: Book, job: Job, weights: Weights) -> Aim:
    order, caps = job.order, []
    if order.budget is not None:
        caps.append(Cap(COST, order.budget * BUDGET_ROUNDING))
    if order.deadline is not None:
        caps.append(Cap(TIME, order.deadline))
    if order.min_quality is not None:
        caps.append(Cap(QUALITY, -order.min_quality))
    held_to_worst = book.by_worst_case and order.deadline is not None
    return Aim(weights, tuple(caps), order.deadline or 0.0 if held_to_worst else math.inf)


class OrderSearch:
    def __init__(self, book: Book) -> None:
        self.book = book
        self._charged, self._waived = LegStore(book.network), LegStore(book.network_without_fees)

    def best(
        self,
        job: Job,
        aim: Aim,
        timetable: Timetable,
        clock: Clock,
        *,
        below: float = math.inf,
        sweeps: float = math.inf,
        narrowest: int = NARROWEST,
        widest: int = WIDEST,
        report: Callable[[Found], None] | None = None,
    ) -> Found:
        """The best choice with a value under `below`. The bound is proven even if the search is cut short."""
        best, best_value, given_up = None, below, math.inf
        tickets, done = count(), 0
        queue = [(-math.inf, next(tickets), narrowest, Case(job))]
        while queue and queue[0][0] < _just_under(best_value) and done < sweeps:
            bound, _, width, case = heapq.heappop(queue)
            done += 1
            try:
                for swept, exact in self._sweeps(case, aim, timetable, _just_under(best_value), width, clock):
                    bound = max(bound, min(swept.value, swept.floor, best_value))
                    for choice in swept.choices:
                        repaired, value = self._settle(case.job, aim, timetable, choice)
                        if value < best_value:
                            best, best_value = repaired, value
                    if bound >= _just_under(best_value):
                        break
                    clash = find_clash(case.job, swept.choices[0]) if swept.choices else None
                    if clash and (swept.floor >= swept.value or width >= widest or best_value == math.inf):
                        for part in split(case, swept.choices[0], clash):
                            heapq.heappush(queue, (bound, -next(tickets), width, part))
                        break
                    if exact and width < widest:
                        heapq.heappush(queue, (bound, next(tickets), 4 * width, case))
                    elif exact:
                        given_up = min(given_up, bound)
            except (TooWide, OutOfTime):
                given_up = min(given_up, bound)
            if report:
                report(Found(best, best_value, min([best_value, given_up, *(item[0] for item in queue[:1])])))
        return Found(best, best_value, min([best_value, given_up, *(item[0] for item in queue[:1])]))

    def sweep(self, case: Case, aim: Aim, timetable: Timetable, width: int, clock: Clock) -> Swept:
        return _sweep(case, self._charged, aim, timetable, math.inf, width, clock)

    def _settle(self, job: Job, aim: Aim, timetable: Timetable, choice: Choice) -> tuple[Choice, float]:
        """The choice with its own runs taking turns, and its value: infinite if it breaks a limit."""
        choice = timetable.book(job, choice)
        timetable.cancel(job, choice)
        picks, routes, starts = choice
        figures, worst = order_figures(self.book, job, choice)
        due = [(link, pin) for run, pin in job.pins.items() for link in job.flow.runs[run].inbound]
        broken = (
            worst > aim.last_arrival + SLACK
            or any(cap.weights.of(figures) > cap.most + SLACK for cap in aim.caps)
            or any(arrival(job, link, picks, routes[link], starts) > pin + SLACK for link, pin in due)
            or find_clash(job, choice)
        )
        return choice, math.inf if broken else aim.weights.of(
            figures._replace(time=worst) if aim.worst_case else figures
        )

    def _sweeps(
        self, case: Case, aim: Aim, timetable: Timetable, below: float, width: int, clock: Clock
    ) -> Iterator[tuple[Swept, bool]]:
        """Sweeps of relaxations, each a valid bound, and last the exact one."""
        if len(case.job.flow.runs) > MANY_RUNS and self.book.network.fees:
            yield _sweep(case, self._waived, aim, timetable, below, 4 * width, clock), False
        yield _sweep(case, self._charged, aim, timetable, below, width, clock), True


def _sweep(
    case: Case, store: LegStore, aim: Aim, timetable: Timetable, below: float, width: int, clock: Clock
) -> Swept:
    course = chart_course(case.job.flow, case.turns, worst_case=aim.worst_case)
    if course is None:
        return Swept([], math.inf, math.inf)
    return sweep(course, Tables(case.job, store, timetable), aim, below=below, width=width, clock=clock)


def _just_under(value: float) -> float:
    return value - 1e-9 - 1e-12 * abs(value) if math.isfinite(value) else value

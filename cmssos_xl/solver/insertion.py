"""A first plan: the orders one by one, each at its best against those already booked."""

from ..model.plan import Figures
from .book import Book, Choice, Draft, Job, Option
from .clock import Clock
from .goal import Weights
from .labels.search import NARROWEST, OrderSearch, aim_within_limits
from .labels.sweep import Aim
from .timetable import Timetable

SWEEPS = 6


def insert_orders(book: Book, search: OrderSearch, weights: Weights, clock: Clock) -> Draft:
    """`weights` are one order's. An order whose limits cannot be kept is booked without them."""
    timetable, choices = Timetable(book), {}
    for index in sorted(range(len(book.jobs)), key=lambda index: _urgency(book.jobs[index])):
        job, choice = book.jobs[index], None
        for aim in dict.fromkeys([aim_within_limits(book, job, weights), Aim(weights)]):
            if choice is None and not clock.over:
                choice = search.best(job, aim, timetable, clock, sweeps=SWEEPS, widest=NARROWEST).choice
        choices[index] = timetable.book(job, choice or _at_face_value(book, job, weights))
    return [choices[index] for index in range(len(book.jobs))]


def _urgency(job: Job) -> tuple[bool, float, float]:
    deadline = float("inf") if job.order.deadline is None else job.order.deadline
    return not job.pins, deadline, job.order.release


def _at_face_value(book: Book, job: Job, weights: Weights) -> Choice:
    """Each step's best offer by its quote alone, for when there is no time or room for a sweep."""
    picked: dict[int, Option] = {}
    # Steps with few offers pick first, so that a parallel step does not take the only one.
    for step, options in sorted(enumerate(job.options), key=lambda item: len(item[1])):
        taken = {picked[other].service for pair in job.rivals if step in pair for other in pair if other in picked}
        prices = [(o.service in taken, weights.of(Figures(o.cost, o.days, o.quality)), o) for o in options]
        picked[step] = min(prices)[-1]
    picks = [picked[step] for step in range(len(job.options))]
    routes = [
        min(book.network.routes(*job.ends(link, picks)), key=lambda route: (route.tolls > 0, route.days))
        for link in range(len(job.loads))
    ]
    return Choice(tuple(picks), tuple(routes), (0.0,) * len(job.flow.runs))

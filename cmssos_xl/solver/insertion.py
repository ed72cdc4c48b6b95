"""A first plan: the orders one by one, each at its best against those already booked."""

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
    picks: list[Option] = []
    for step, options in enumerate(job.options):
        taken = {picks[one].service for one, other in job.rivals if other == step}
        prices = [
            (o.service in taken, weights.cost * o.cost + weights.time * o.days - weights.quality * o.quality, o)
            for o in options
        ]
        picks.append(min(prices)[-1])
    routes = [
        min(book.network.routes(*job.ends(link, picks)), key=lambda route: (route.tolls > 0, route.days))
        for link in range(len(job.loads))
    ]
    return Choice(tuple(picks), tuple(routes), (0.0,) * len(job.flow.runs))

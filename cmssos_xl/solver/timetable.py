"""Books runs on services, each as early as it fits."""

import math
from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterable, Sequence

from ..model.plan import Figures
from .book import Book, Choice, Draft, Job, Option
from .network import Route
from .unroll import OUTSIDE

SNUG = 1e-7
"""An overlap this small is rounding."""

Slot = tuple[float, float, str, int]
"""Start, end, order and run. A busy period has no order."""


class Timetable:
    """Starts out with the busy periods and the runs whose start is fixed."""

    def __init__(self, book: Book) -> None:
        self._slots: dict[str, list[Slot]] = defaultdict(list)
        self._longest: dict[str, float] = defaultdict(float)
        for service in book.problem.services:
            for start, end in book.problem.busy(service):
                self._add(service, (start, end, "", OUTSIDE))
        for job in book.jobs:
            for run, start in job.pins.items():
                for option in job.options_of(run):
                    self._add(option.service, (start, start + option.days, job.order.name, run))

    def windows(self, job: Job, option: Option) -> list[tuple[float, float]]:
        """The earliest and latest start in each gap that fits the option, the job's own runs aside."""
        found, free_from = [], job.order.release
        for start, end, order, _ in self._from(option.service, free_from):
            if order != job.order.name:
                if start - option.days >= free_from - SNUG:
                    found.append((free_from, start - option.days))
                free_from = max(free_from, end)
        return [*found, (free_from, math.inf)]

    def place(self, job: Job, run: int, option: Option, ready: float) -> float:
        if run in job.pins:
            return job.pins[run]
        start = ready
        for begins, ends, order, other in self._from(option.service, ready):
            if begins >= start + option.days - SNUG:
                break
            if ends > start + SNUG and not (order == job.order.name and job.flow.relation(run, other) == "exclusive"):
                start = ends
        self._add(option.service, (start, start + option.days, job.order.name, run))
        return start

    def book(self, job: Job, choice: Choice) -> Choice:
        """Place an order's runs in the sequence that its starts suggest."""
        return _place_all(self, [job], [choice])[0]

    def cancel(self, job: Job, choice: Choice) -> None:
        for run, start in enumerate(choice.starts):
            if run not in job.pins:
                option = choice.picks[job.flow.runs[run].step]
                self._slots[option.service].remove((start, start + option.days, job.order.name, run))

    def _add(self, service: str, slot: Slot) -> None:
        insort(self._slots[service], slot)
        self._longest[service] = max(self._longest[service], slot[1] - slot[0])

    def _from(self, service: str, time: float) -> Iterable[Slot]:
        slots = self._slots[service]
        return slots[bisect_left(slots, (time - self._longest[service],)) :]


def left_shifted(book: Book, draft: Draft) -> Draft:
    """The same choices with no needless waiting, and free of a solver's rounding."""
    return _place_all(Timetable(book), book.jobs, draft)


def arrival(job: Job, link: int, picks: Sequence[Option], route: Route, starts: Sequence[float]) -> float:
    sender = job.flow.links[link].sender
    if sender == OUTSIDE:
        return job.order.release + route.days
    return starts[sender] + picks[job.flow.runs[sender].step].days + route.days


def order_figures(book: Book, job: Job, choice: Choice) -> tuple[Figures, float]:
    """Cost, expected delivery and quality; and the worst-case delivery."""
    picks, routes, starts = choice
    tolls, cost = 0, sum(pick.cost for pick in picks)
    for load, route in zip(job.loads, routes, strict=True):
        tolls |= book.network.tolls(route.via)
        cost += load * route.cost
    expected, worst = deliveries(job, [arrival(job, i, picks, routes[i], starts) for i in job.flow.outbound])
    return Figures(cost + book.network.fee(tolls), expected, sum(pick.quality for pick in picks)), worst


def deliveries(job: Job, arrivals: Sequence[float]) -> tuple[float, float]:
    """The expected and the worst delivery, given the arrival along each link to the customer."""
    first, values = job.flow.outbound.start, list[float]()
    for gate in job.flow.gates:
        inputs = [(arrivals[link - first], share) for link, share in gate.links]
        inputs += [(values[earlier], share) for earlier, share in gate.gates]
        values.append(sum(time * share for time, share in inputs) if gate.is_mean else max(inputs)[0])
    return values[-1], max(arrivals)


def _place_all(timetable: Timetable, jobs: Sequence[Job], draft: Draft) -> list[Choice]:
    queue = []
    for position, (job, choice) in enumerate(zip(jobs, draft, strict=True)):
        turns: list[float] = []
        for index, run in enumerate(job.flow.runs):
            # Midpoints keep a run of zero days on the right side of its neighbour.
            midpoint = choice.starts[index] + choice.picks[run.step].days / 2
            senders = (job.flow.links[link].sender for link in run.inbound)
            turns.append(max([midpoint, *(turns[sender] for sender in senders if sender != OUTSIDE)]))
            queue.append((turns[-1], position, index))
    starts = [[0.0] * len(job.flow.runs) for job in jobs]
    for _, position, index in sorted(queue):
        job, (picks, routes, _), own = jobs[position], draft[position], starts[position]
        run = job.flow.runs[index]
        ready = max(arrival(job, link, picks, routes[link], own) for link in run.inbound)
        own[index] = timetable.place(job, index, picks[run.step], ready)
    return [choice._replace(starts=tuple(own)) for choice, own in zip(draft, starts, strict=True)]

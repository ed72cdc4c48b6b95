"""The least and the most that anything can take, read straight off the data."""

from dataclasses import dataclass
from statistics import fmean

from ..model.plan import Figures
from .book import Book, Job
from .timetable import SNUG, Timetable, deliveries
from .unroll import OUTSIDE


@dataclass(frozen=True)
class Extent:
    """Of one order, whatever the other orders do."""

    best: Figures
    """Its time is the earliest expected delivery."""
    heads: tuple[float, ...]
    """By run: the earliest start."""
    tails: tuple[float, ...]
    """By run: the least time from its end to the worst-case delivery."""
    sure_tails: tuple[float, ...]
    """By run: the same for the expected delivery; minus infinity where that can come sooner."""
    longest: float
    """All its runs and shipments one after another, each at its slowest."""


def extents(book: Book) -> list[Extent]:
    timetable = Timetable(book)
    spans: dict[tuple[tuple[str, ...], tuple[str, ...]], tuple[float, float, float]] = {}

    def span(job: Job, link: int) -> tuple[float, float, float]:
        origins, destinations = key = job.sites(link)
        if key not in spans:
            routes = [r for a in set(origins) for b in set(destinations) for r in book.network.routes(a, b)]
            days = [route.days for route in routes]
            spans[key] = min(route.cost for route in routes), min(days), max(days)
        return spans[key]

    return [_extent(job, timetable, [span(job, i) for i in range(len(job.loads))]) for job in book.jobs]


def ideal(book: Book, found: list[Extent]) -> Figures:
    """No plan is better than this on any figure."""
    if book.by_latest:
        time = max(extent.best.time for extent in found)
    else:
        time = fmean(e.best.time - job.order.release for e, job in zip(found, book.jobs, strict=True))
    return Figures(sum(e.best.cost for e in found), time, fmean(e.best.quality for e in found))


def horizon(book: Book, found: list[Extent]) -> float:
    """No plan without needless waiting delivers later than this.

    Going back from any delivery, a chain of runs and shipments leads to a release or a fixed start.
    A busy period can hold that chain up once, and only if it begins before the chain is over.
    """
    work = sum(extent.longest for extent in found)
    latest = work + max(max([job.order.release, *job.pins.values()]) for job in book.jobs)
    slowest: dict[str, float] = {}
    for option in (option for job in book.jobs for options in job.options for option in options):
        slowest[option.service] = max(option.days, slowest.get(option.service, 0.0))
    periods = [(*period, days) for service, days in slowest.items() for period in book.problem.busy(service)]
    for start, end, days in sorted(periods):
        if start < latest:
            latest = min(latest + days + end - start, max(latest, end + work))
    return latest


def _extent(job: Job, timetable: Timetable, spans: list[tuple[float, float, float]]) -> Extent:
    flow = job.flow
    windows = [[timetable.windows(job, option) for option in options] for options in job.options]
    heads: list[float] = []
    ends = {OUTSIDE: job.order.release}
    for index, run in enumerate(flow.runs):
        ready = max(ends[flow.links[link].sender] + spans[link][1] for link in run.inbound)
        ready = max(ready, job.pins.get(index, ready))
        starts = [next(max(ready, lo) for lo, hi in own if hi >= ready - SNUG) for own in windows[run.step]]
        heads.append(min(starts))
        ends[index] = min(start + o.days for start, o in zip(starts, job.options[run.step], strict=True))
    delivery, _ = deliveries(job, [ends[flow.links[link].sender] + spans[link][1] for link in flow.outbound])
    cost = sum(min(option.cost for option in options) for options in job.options)
    cost += sum(load * span[0] for load, span in zip(job.loads, spans, strict=True))
    quality = sum(max(option.quality for option in options) for options in job.options)
    longest = sum(
        max(option.days for option in job.options[run.step]) + max(spans[link][2] for link in run.inbound)
        for run in flow.runs
    )
    tails = _tails(job, spans, sure=False), _tails(job, spans, sure=True)
    return Extent(Figures(cost, delivery, quality), tuple(heads), *tails, longest + max(s[2] for s in spans))


def _tails(job: Job, spans: list[tuple[float, float, float]], *, sure: bool) -> tuple[float, ...]:
    flow = job.flow
    tails = [-float("inf")] * len(flow.runs)
    for link in reversed(range(len(flow.links))):
        sender, receiver, _ = flow.links[link]
        if sender == OUTSIDE:
            continue
        if receiver != OUTSIDE:
            rest = min(option.days for option in job.options_of(receiver)) + tails[receiver]
        elif sure and any(fork.is_choice for fork in flow.runs[sender].forks):
            continue
        else:
            rest = 0.0
        tails[sender] = max(tails[sender], spans[link][1] + rest)
    return tuple(tails)

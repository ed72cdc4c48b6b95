"""The least and the most that anything can take, read straight off the instance."""

import math
from dataclasses import dataclass
from functools import cache
from statistics import fmean
from typing import NamedTuple

import numpy as np

from .figures import deliveries, lateness
from .goal import Totals, Weights
from .instance import Instance, Job
from .routes import NO_WAY, RouteTable
from .time import longest
from .timetable import Timetable
from .unroll import OUTSIDE


@dataclass(frozen=True)
class Extent:
    """Of one job, whatever the other jobs do."""

    best: Totals
    """Its time is the earliest expected delivery."""
    heads: tuple[float, ...]
    """By run: the earliest start."""
    tails: tuple[float, ...]
    """By run: the least time from its end to the worst-case delivery."""
    sure_tails: tuple[float, ...]
    """By run: the same for the expected delivery; minus infinity where that can come sooner."""
    longest: float
    """All its runs and shipments one after another, each at its slowest."""


class _Span(NamedTuple):
    """The extremes of a link's routes."""

    numbers: np.ndarray
    quickest: float
    slowest: float


class Scale(NamedTuple):
    """How much is typically at stake in one step of an instance."""

    size: Totals
    """A step's own figures."""
    spread: Totals
    """By how much its options differ."""
    steps: float
    """In a job."""

    def worth(self, weights: Weights) -> float:
        """Return what one step is worth, to weights on one order's figures."""
        return sum(weight * size for weight, size in zip(weights, self.size, strict=True))


def extents(instance: Instance) -> list[Extent]:
    """Return the extent of each job."""
    timetable = Timetable.around_fixed_starts(instance)
    routes = instance.routes

    @cache
    def span(table: RouteTable) -> _Span:
        numbers = np.unique(table.routes)
        if numbers[-1] != NO_WAY:
            numbers = numbers[numbers != NO_WAY]
        days = routes.days[numbers]
        waits = (longest(routes.schedules[number], 0.0) for number in set(routes.schedule[numbers].tolist()) - {-1})
        return _Span(numbers, float(days.min()), max(waits, default=0.0) + longest(instance.network, float(days.max())))

    return [_extent(instance, job, timetable, [span(link.table) for link in job.links]) for job in instance.jobs]


def scale_of(instance: Instance) -> Scale:
    """Estimate what is typically at stake, from a sample of the jobs. No size is 0."""
    jobs = [job for job in instance.jobs if job.options and all(job.options)][:50]
    steps = [[o for o in options if not o.is_left_out] or list(options) for job in jobs for options in job.options]
    columns = [[[getattr(option, name) for option in step] for step in steps] for name in ("cost", "days", "quality")]
    cost, days, quality = (fmean(map(fmean, column or [[0.0]])) or 1.0 for column in columns)
    priority = fmean([job.limits.priority for job in jobs] or [1.0]) or 1.0
    spread = Totals(*(fmean(map(_deviation, column or [[0.0]])) for column in columns))
    return Scale(Totals(cost, days, 0.3 * quality, priority * days, 1.0), spread, len(steps) / len(jobs) if jobs else 1)


def horizon(instance: Instance, found: list[Extent]) -> float:
    """Return a time by which every plan without needless waiting has delivered.

    Going back from any delivery, a chain of runs and shipments leads to a departure, or to a start that is set.
    A taken period can hold that chain up once, and only if it begins before the chain is over.
    """
    changeover = _longest_changeover(instance)
    # Each run may need a changeover. A load is as long as one of its members, whose time is counted already.
    work = sum(extent.longest for extent in found) + instance.run_count * changeover
    set_times = [link.departs for job in instance.jobs for link in job.links]
    set_times += [max(t.earliest, t.wish.earliest if t.wish else 0.0) for job in instance.jobs for t in job.timings]
    set_times += [option.earliest for job in instance.jobs for options in job.run_options for option in options]
    set_times += [link.wish.planned for job in instance.jobs for link in job.links if link.wish]
    set_times += [moment for limits in instance.supplies.values() for moment, _ in limits if moment < math.inf]
    set_times += [timing.agreed for job in instance.jobs for timing in job.timings]
    latest = work + max(set_times)
    slowest = dict[str, float]()
    for option in (option for job in instance.jobs for options in job.run_options for option in options):
        slowest[option.service] = max(longest(option.calendar, option.days), slowest.get(option.service, 0.0))
    periods = []
    for service, days in slowest.items():
        machines = instance.machines[service]
        periods += [(*period, days) for taken in (machines.busy, *machines.held.values()) for period in taken]
    any_run = max(slowest.values(), default=0.0) + changeover
    if instance.shares:
        periods = [(start, end, any_run) for start, end, _ in periods]
    periods += [(start, end, any_run) for crew in instance.crews.values() for start, end, _ in crew.taken]
    for start, end, days in sorted(periods):
        if start < latest:
            latest = min(latest + days + end - start, max(latest, end + work))
    return latest


def _longest_changeover(instance: Instance) -> float:
    options = (option for job in instance.jobs for options in job.run_options for option in options)
    offered = max((option.sharing.changeover_days for option in options if option.sharing), default=0.0)
    tables = ((machines.calendar, machines.changeovers) for machines in instance.machines.values())
    return max((longest(hours, max(offered, float(table.days.max()))) for hours, table in tables if table), default=0.0)


def _deviation(values: list[float]) -> float:
    mean = sum(values) / len(values)
    return math.sqrt(sum((value - mean) ** 2 for value in values) / len(values))


def _extent(instance: Instance, job: Job, timetable: Timetable, spans: list[_Span]) -> Extent:
    flow = job.flow
    heads = list[float]()
    ready = list[float]()

    def arrival(index: int) -> float:
        link = job.links[index]
        departs = link.departs if link.sender == OUTSIDE else ready[link.sender]
        if instance.network is None:
            return departs + spans[index].quickest
        return float(instance.routes.arrivals(spans[index].numbers, departs).min())

    slowest = max(span.slowest for span in spans)
    for index, run in enumerate(flow.runs):
        there = max(job.timings[index].earliest, *map(arrival, run.inbound))
        options = job.options_of(index)
        starts = [timetable.first_free(job, option, there) for option in options]
        heads.append(min(starts))
        ready.append(min(option.ready(start) for start, option in zip(starts, options, strict=True)))
        slowest += max(longest(o.calendar, o.days) + (o.lead and longest(o.network, o.lead)) for o in options)
        slowest += max(spans[link].slowest for link in run.inbound)
    expected, worst = deliveries(job, [instance.day(arrival(link)) for link in flow.outbound])
    freight = sum(
        float(instance.freight(link, span.numbers).min()) for link, span in zip(job.links, spans, strict=True)
    )
    best = Totals(
        cost=job.past_cost + freight + job.least(lambda option: option.cost)[0],
        time=max(expected, job.no_gain_before),
        quality=job.past_quality - job.least(lambda option: -option.quality)[0],
        lateness=lateness(job, worst if instance.by_worst_case else expected),
        changes=job.least(lambda option: option.changes)[0],
    )
    return Extent(best, tuple(heads), _tails(job, spans, sure=False), _tails(job, spans, sure=True), slowest)


def _tails(job: Job, spans: list[_Span], *, sure: bool) -> tuple[float, ...]:
    tails = [-math.inf] * len(job.flow.runs)
    leads = [min(option.lead for option in job.options_of(run)) for run in range(len(tails))]
    for link, span in zip(reversed(job.links), reversed(spans), strict=True):
        if link.sender == OUTSIDE:
            continue
        if link.receiver != OUTSIDE:
            rest = min(option.days for option in job.options_of(link.receiver)) + tails[link.receiver]
        elif sure and any(fork.is_choice for fork in job.flow.runs[link.sender].forks):
            continue
        else:
            rest = 0.0
        tails[link.sender] = max(tails[link.sender], leads[link.sender] + span.quickest + rest)
    return tuple(tails)

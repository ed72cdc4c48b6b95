"""What follows about all plans from the jobs' extents, without any search.

An extent is the best that one job's figures can be, with the least time before and after each of its runs.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from .extents import Extent
from .goal import SLACK, Cap, Goal, Totals
from .instance import Instance

MOST_ASSIGNMENTS = 40_000
"""Options of all runs. With more, the linear programme takes longer than a second."""


class Task(NamedTuple):
    """A run on one service, with the least time that passes before and after it."""

    head: float
    days: float
    tail: float
    run: tuple[int, int]
    is_sure: bool
    """Whether it has no other service."""


def tasks_by_service(instance: Instance, extents: Sequence[Extent]) -> dict[str, list[Task]]:
    """Return the runs that can queue for each service. Members of a choice may share a slot, and are left out."""
    found = defaultdict(list)
    for position, (job, extent) in enumerate(zip(instance.jobs, extents, strict=True)):
        for index, run in enumerate(job.flow.runs):
            options = job.options_of(index)
            tail = extent.sure_tails[index]
            if tail == -math.inf or any(fork.is_choice for fork in run.forks):
                continue
            for option in (option for option in options if instance.machines[option.service].queues):
                task = Task(extent.heads[index], option.days, tail, (position, index), len(options) == 1)
                found[option.service].append(task)
    return found


def bottleneck_bound(instance: Instance, extents: Sequence[Extent]) -> float:
    """Return a time before which the last order cannot be delivered, since some service has too much to do."""
    by_service = tasks_by_service(instance, extents)
    bounds = [-math.inf]
    for service, tasks in by_service.items():
        if sure := [task for task in tasks if task.is_sure]:
            bounds.append(_preemptive_bound(sure, instance.machines[service].number))
    count = sum(map(len, by_service.values()))
    if count < MOST_ASSIGNMENTS and any(not task.is_sure for tasks in by_service.values() for task in tasks):
        bounds.append(_assignment_bound(instance, by_service))
    return instance.day(max(bounds)) - SLACK / 1000


def latest_deliveries(
    instance: Instance, extents: Sequence[Extent], ideal: Totals, goal: Goal, value: float
) -> list[float]:
    """Return each job's latest expected delivery in a plan that keeps the goal's caps, and is as good as `value`.

    A job can be no later than if all else were at its best, and it alone used up what is left.
    """
    latest = [math.inf] * len(instance.jobs)
    if goal.focus is None:
        for weights, most in (*goal.caps, Cap(goal.weights, value)):
            spare = max(0.0, most - weights.of(ideal)) + 2 * SLACK + 1e-9 * abs(most)
            for index, (job, extent) in enumerate(zip(instance.jobs, extents, strict=True)):
                if weights.time and instance.by_latest:
                    latest[index] = min(latest[index], ideal.time + spare / weights.time)
                elif weights.time:
                    latest[index] = min(latest[index], extent.best.time + spare * len(instance.jobs) / weights.time)
                if weights.lateness and job.limits.priority:
                    days_late = (extent.best.lateness + spare / weights.lateness) / job.limits.priority
                    latest[index] = min(latest[index], job.limits.due + days_late)
    return latest


def _preemptive_bound(tasks: list[Task], machines: int) -> float:
    """Return the end of Jackson's preemptive schedule, with the machines as one that is so many times as fast.

    At each moment the waiting run with the longest tail is worked on. That is optimal where runs may be interrupted,
    so no plan ends sooner. It equals the largest least head + load + least tail of any subset (Carlier 1982).
    """
    coming = sorted(tasks, reverse=True)
    waiting: list[tuple[float, float]] = []
    time = end = -math.inf
    while coming or waiting:
        if not waiting:
            time = max(time, coming[-1].head)
        while coming and coming[-1].head <= time:
            task = coming.pop()
            heapq.heappush(waiting, (-task.tail, task.days / machines))
        minus_tail, left = heapq.heappop(waiting)
        if coming and coming[-1].head < time + left:
            heapq.heappush(waiting, (minus_tail, time + left - coming[-1].head))
            time = coming[-1].head
        else:
            time += left
            end = max(end, time - minus_tail)
    return end


def _assignment_bound(instance: Instance, by_service: dict[str, list[Task]]) -> float:
    """Return the optimum of a linear programme that shares each run among its services.

    On each service, the least head + its load a machine + the least tail is at most the end of all.
    """
    import highspy

    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("time_limit", 1.0)
    options = defaultdict(list)
    for row, (service, tasks) in enumerate(by_service.items()):
        highs.addRow(min(task.head for task in tasks) + min(task.tail for task in tasks), math.inf, 0, [], [])
        for task in tasks:
            options[task.run].append((row, task.days / instance.machines[service].number))
    highs.addCol(1.0, -math.inf, math.inf, len(by_service), list(range(len(by_service))), [1.0] * len(by_service))
    for (job, run), loads in options.items():
        if len(loads) == len(instance.jobs[job].options_of(run)):  # Otherwise it can go where nothing queues.
            highs.addRow(1.0, 1.0, 0, [], [])
            for row, load in loads:
                highs.addCol(0.0, 0.0, 1.0, 2, [row, highs.getNumRow() - 1], [-load, 1.0])
    highs.run()
    is_solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue() - 1e-7 if is_solved else -math.inf
